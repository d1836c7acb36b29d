"""What use costs. Whatever is priced, `rate` does it.

Amounts are floats here, as in the statistics that they are held against.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, tzinfo
from functools import cache, lru_cache, partial, reduce
from itertools import pairwise, starmap
import math
from operator import add, mul
from typing import Any, NamedTuple

from ..protocol.clock import offset_at, offset_changes
from ..protocol.scale import Dimension
from .series import DAY, HOUR, IntervalReading
from .steps import Steps, during, spans, tidy
from .sums import FIVE_MINUTES

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
NOISE = 1e-4
"""A row that is off by less than this is not worth a correction."""

type Band = Mapping[str, Any]


class Price(NamedTuple):
    amount: float
    dimension: Dimension | None = None
    """The amount is for its base unit, a kWh or a m³. None is a plain number."""
    is_estimate: bool = False


FREE = Price(0.0)
"""That of a register whose use is charged on another."""


class Rate(NamedTuple):
    """What a unit costs in a period."""

    mean: float
    estimated: float
    """The share of the period whose price is not known exactly."""
    unpriced: float
    least: float
    most: float


class Prices:
    """Those that many meters may share, so that each period is worked out once."""

    def __init__(self, steps: Steps[Price]) -> None:
        self.steps = steps
        rate_of = cache(partial(rate, steps))
        self.rates: Callable[[tuple[float, ...]], list[tuple[float, ...]]] = lru_cache(
            maxsize=2
        )(lambda times: [*zip(*starmap(rate_of, pairwise(times)), strict=True)])
        """For each field of `Rate`, its values in the periods between some times."""


def rate(steps: Steps[Price], start: float, end: float) -> Rate:
    """Use is taken to be even between the two times."""
    mean = estimated = unpriced = 0.0
    least, most = math.inf, -math.inf
    for since, until, price in spans(steps, start, end):
        share, amount = (until - since) / (end - start), price.amount if price else 0.0
        mean += share * amount
        least, most = min(least, amount), max(most, amount)
        if price is None:
            unpriced += share
        elif price.is_estimate:
            estimated += share
    if least != most and end - start > FIVE_MINUTES:
        estimated = 1 - unpriced
    return Rate(mean, estimated, unpriced, least, most)


class Costs(NamedTuple):
    """By period: its money, and how much of its use has no exact price, or none."""

    amounts: list[float]
    estimated: list[float]
    unpriced: list[float]


def costs(
    times: Sequence[float],
    registers: Sequence[tuple[Sequence[float], Prices]],
    booked: Mapping[int, float],
    lacking: Collection[int] = (),
) -> Costs:
    """Price each register's use in the periods between some times.

    `booked` is what finer readings have made of a period, and stands if any split of
    the use explains it: 2 kWh in an hour of 0.10 and 0.30 cost from 0.20 to 0.60.
    It also stands where no price is known, or where the use is `lacking`.
    """
    rated = [(uses, each.rates(tuple(times))) for uses, each in registers]

    def column(field: int) -> list[float]:
        parts = (map(mul, uses, each[field], strict=True) for uses, each in rated)
        return [*reduce(partial(map, add), parts)]

    amounts, estimated, unpriced = found = Costs(*map(column, range(3)))
    for index, money in booked.items():
        if abs(money - amounts[index]) <= NOISE:
            continue
        row = [(uses[index], Rate(*(e[index] for e in by))) for uses, by in rated]
        bounds = [sorted((use * each.least, use * each.most)) for use, each in row]
        least, most = map(sum, zip(*bounds, strict=True))
        if index in lacking:
            amounts[index] = money
        elif any(use and each.unpriced == 1 for use, each in row) and money:
            amounts[index] = money
            estimated[index], unpriced[index] = estimated[index] + unpriced[index], 0
        elif least - NOISE <= money <= most + NOISE:
            amounts[index], estimated[index] = min(max(money, least), most), 0
    return found


def priced(
    series: Iterable[IntervalReading], steps: Steps[Price], size: float
) -> Iterator[IntervalReading]:
    """The cost of each reading's part in each hour, for a unit of some size."""
    for reading in series:
        hours = range((reading.start // HOUR + 1) * HOUR, reading.end, HOUR)
        for start, end in pairwise((reading.start, *hours, reading.end)):
            if (found := rate(steps, start, end)).unpriced < 1:
                money = reading.share(start, end) * size * found.mean
                yield IntervalReading(start, end, round(money))


def seconds_of(time_of_day: str) -> int:
    return int(time_of_day[:2]) * 3600 + int(time_of_day[3:5]) * 60


def day_of_bands(bands: Sequence[Band], weekday: int, month: int) -> Steps[int]:
    """Which band holds when, in seconds after midnight. The first that matches does."""
    fitting = [
        (number, seconds_of(band["from"]), seconds_of(band["to"]))
        for number, band in enumerate(bands)
        if WEEKDAYS[weekday] in band.get("days", WEEKDAYS)
        and month in band.get("months", (month,))
    ]

    def holding(second: int) -> Iterator[int]:
        for number, start, end in fitting:
            if (second - start) % DAY < ((end - start) % DAY or DAY):
                yield number

    edges = sorted({0, *(edge % DAY for each in fitting for edge in each[1:])})
    return tidy((edge, next(holding(edge), None)) for edge in edges)


def bands_during(
    bands: Sequence[Band], zone: tzinfo, start: float, end: float
) -> Steps[int]:
    """By the clock on the wall, so an hour that comes twice has its band twice."""
    day_of = cache(partial(day_of_bands, bands))
    found: Steps[int] = []
    first, last = math.floor(start), math.ceil(end)
    for since, until in pairwise((first, *offset_changes(zone, first, last), last)):
        offset = offset_at(zone, since)
        for midnight in range(since - (since + offset) % DAY, until, DAY):
            day = datetime.fromtimestamp(midnight + offset, UTC)
            steps = day_of(day.weekday(), day.month)
            part = during(steps, max(since - midnight, 0), until - midnight)
            found += ((midnight + second, number) for second, number in part)
    return tidy(found)
