"""Hourly amounts and running sums, as long-term statistics need them.

Hours are those of UTC, so clock changes and half-hour time zones move nothing.
"""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
import math

from .series import HOUR, ONE, IntervalReading, Quality
from .sums import Row

_FLOAT_NOISE = ONE // 10**6


def hour_of[T: (int, float)](time: T) -> T:
    return time - time % HOUR


def to_amount(number: float) -> int:
    return round(Fraction(repr(number)) * ONE)


def hourly(series: Iterable[IntervalReading], since: int = 0) -> dict[int, int]:
    """Return the amount of each hour that has one. Longer readings spread evenly."""
    hours: dict[int, int] = {}
    first = hour_of(since)
    for reading in series:
        for hour in range(max(hour_of(reading.start), first), reading.end, HOUR):
            hours[hour] = hours.get(hour, 0) + reading.share(hour, hour + HOUR)
    return hours


def partial_hours(series: Iterable[IntervalReading]) -> set[int]:
    """Return the hours of which the readings cover some part, but not all."""
    covered = hourly(
        IntervalReading(start, end, end - start) for start, end, *_ in series
    )
    return {hour for hour, seconds in covered.items() if seconds < HOUR}


def changed_rows(
    hours: Mapping[int, int], existing: Iterable[Row], total: float
) -> list[Row]:
    """Return the rows to write, so that the sums run on from `total`.

    A row's state is its hour's amount. All are whole numbers, as `to_amount` gives.
    An existing row keeps its amount where `hours` has none: its intervals may be
    past their retention, or in a damaged file. One whose sum rose by something else
    than its amount was adjusted by the user, and that stands.
    """
    old = {int(row.start): row for row in existing}
    rows, old_total = [], total
    for start in sorted(hours.keys() | old.keys()):
        amount: float = hours.get(start, 0)
        change = amount
        if before := old.get(start):
            booked, old_total, had = (
                before.sum - old_total,
                before.sum,
                before.state or 0,
            )
            if abs(booked - had) > _FLOAT_NOISE + 4 * math.ulp(old_total):
                amount, change = had, booked
            elif start not in hours:
                amount = change = had
        total += change
        if (row := Row(start, start + HOUR, amount, total)) != before:
            rows.append(row)
    return rows


def from_changes(
    changes: Iterable[tuple[int, int]], step: int, *, with_falls: bool = False
) -> Iterator[IntervalReading]:
    """Turn the (hour, change) rows of a sensor's statistic into readings.

    What was used while no row was written shows up in the next row, so that reading
    spans the whole silence. A sum that falls is no reading or, `with_falls`, a
    negative one, so that the readings add up to the statistic.
    """
    start = None
    for hour, change in changes:
        # The recorder's sums are floats; the meter counts in whole steps.
        whole_steps = (change + step // 2) // step * step
        amount = whole_steps if abs(change - whole_steps) < _FLOAT_NOISE else change
        if amount >= 0 or with_falls:
            quality = Quality.DERIVED if amount >= 0 else Quality.UNCERTAIN
            yield IntervalReading(start or hour, hour + HOUR, amount, quality)
        start = hour + HOUR
