"""What goes into an export: a period's readings, from a log and from statistics."""

from collections.abc import Callable, Iterable, Iterator, Sequence
import csv
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from fractions import Fraction
from io import TextIOBase

from ..protocol.enums import Commodity, UnitOfMeasure
from ..protocol.scale import UNITS, to_decimal
from .billing import rounded
from .hourly import hour_of
from .series import (
    HOUR,
    ONE,
    Channel,
    IntervalReading,
    Quality,
    Run,
    Span,
    Worth,
    fill,
    readings,
)


@dataclass(frozen=True, slots=True)
class ExportedChannel:
    channel: Channel
    unit: UnitOfMeasure
    readings: Callable[[], Iterator[IntervalReading]]
    """Starts a pass over the readings, which are never all in memory at once."""
    step: int
    """The meter's resolution, as an amount."""
    cost: Callable[[IntervalReading], float | None] | None = None
    """What a reading has cost or, if it is exported, earned."""


@dataclass(frozen=True, slots=True)
class Usage:
    meter: str
    """Ids derive from this, but it does not appear in the file."""
    name: str
    commodity: Commodity
    zone: tzinfo
    created: int
    series: Sequence[ExportedChannel]
    currency: str | None = None


def combined(
    runs: Sequence[Run], worth: Worth, recorded: Iterator[IntervalReading]
) -> Iterator[IntervalReading]:
    """Return readings in which the finest source counts, and the next fills it up."""
    fine = readings((run for run in runs if run.seconds <= HOUR), worth)
    coarse = readings((run for run in runs if run.seconds > HOUR), worth)
    return fill(fill(fine, recorded), coarse)


def of_period(
    series: Iterable[IntervalReading], start: int, end: int
) -> Iterator[IntervalReading]:
    """Return what statistics book to the hours that start in a period.

    Periods in a row share nothing. A long interval of the log is cut at their edges;
    a reading that spans a silence belongs to its last hour.
    """
    first, last = hour_of(start + HOUR - 1), hour_of(end + HOUR - 1)
    for reading in series:
        if reading.start >= last:
            return
        if reading.end - reading.start <= HOUR:
            if start <= reading.start < end:
                yield reading
        elif _spans_a_silence(reading):
            if first < reading.end <= last:
                yield reading._replace(start=max(reading.start, first))
        elif first <= reading.start and reading.end <= last:
            yield reading
        elif (since := max(reading.start, first)) < (until := min(reading.end, last)):
            quality = max(reading.quality, Quality.ESTIMATED)
            yield IntervalReading(since, until, reading.share(since, until), quality)


def _spans_a_silence(reading: IntervalReading) -> bool:
    return reading.end - reading.start > HOUR and (
        reading.quality is Quality.DERIVED or reading.amount < 0
    )


@dataclass(slots=True)
class Coverage:
    """What some readings cover."""

    start: int
    end: int
    total: int = 0
    gaps: list[Span] = field(default_factory=list)
    """Times with no reading of their own."""


def coverage(series: Iterable[IntervalReading]) -> Coverage | None:
    found = None
    for reading in series:
        found = found or Coverage(reading.start, reading.start)
        since = reading.end - HOUR if _spans_a_silence(reading) else reading.start
        if since > found.end:
            found.gaps.append((found.end, since))
        found.end = reading.end
        found.total += reading.amount
    return found


def write_csv(out: TextIOBase, usage: Usage) -> int:
    """Write a row per reading, in local time, and return the number of readings.

    No cell holds text from a meter or a user.
    """
    writer = csv.writer(out)
    writer.writerow(("start", "end", "channel", "value", "unit", "quality", "cost"))
    count = 0
    for series in usage.series:
        for reading in series.readings():
            start, end, amount, quality = reading
            cost = series.cost(reading) if series.cost else None
            count += 1
            writer.writerow(
                (
                    datetime.fromtimestamp(start, usage.zone).isoformat(),
                    datetime.fromtimestamp(end, usage.zone).isoformat(),
                    series.channel,
                    f"{to_decimal(Fraction(amount, ONE)):f}",
                    UNITS[series.unit].total,
                    quality.name.lower(),
                    "" if cost is None else f"{rounded(cost).normalize():f}",
                )
            )
    return count
