"""Intervals as a meter logged them, and the readings that they add up to.

Times are Unix seconds. Amounts are whole billionths of a unit, so sums are exact
and do not depend on their order.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum, StrEnum, auto
from fractions import Fraction
from functools import partial
import heapq
from itertools import groupby
from typing import NamedTuple

from ..protocol.scale import MAX_DECIMALS, Scale

HOUR = 3600
DAY = 24 * HOUR
ONE: int = 10**MAX_DECIMALS
"""One unit, as an amount."""
_KEPT_UP = 10

type Span = tuple[int, int]
type Worth = Callable[[Scale], Fraction | None]
"""What one count of a scale is worth in the wanted unit; None if it has no such."""


class Channel(StrEnum):
    """A meter's logs, in the order of their numbers on the wire."""

    CONSUMPTION_DELIVERED = auto()
    CONSUMPTION_RECEIVED = auto()
    REACTIVE_CONSUMPTION_DELIVERED = auto()
    REACTIVE_CONSUMPTION_RECEIVED = auto()

    @property
    def is_reactive(self) -> bool:
        return self.startswith("reactive")

    @property
    def is_received(self) -> bool:
        return self.endswith("received")


class Quality(IntEnum):
    """How far a reading can be trusted, best first."""

    MEASURED = 0
    DERIVED = 1
    """The difference of two readings of a total."""
    ESTIMATED = 2
    """A share of a longer interval."""
    UNCERTAIN = 3
    """The meter's clock was off, its scale changed around then, or a total fell."""


class Run(NamedTuple):
    """Intervals of one length that follow each other with no gap."""

    start: int
    seconds: int
    counts: Sequence[int]
    scale: Scale
    """As the meter declared it, before the user's corrections."""
    uncertain: bool = False

    @property
    def end(self) -> int:
        return self.start + self.seconds * len(self.counts)

    def split(self, counts: Iterable[int | None]) -> Iterator[Run]:
        """Return runs of these counts in our time slots, broken at each None."""
        start = self.start
        for is_gap, group in groupby(counts, lambda count: count is None):
            slots = [count or 0 for count in group]
            if not is_gap:
                yield self._replace(start=start, counts=slots)
            start += len(slots) * self.seconds

    def where(self, keep: Callable[[int], bool]) -> Iterator[Run]:
        """Return the intervals whose start passes a test."""
        starts = range(self.start, self.end, self.seconds)
        return self.split(
            count if keep(start) else None
            for start, count in zip(starts, self.counts, strict=True)
        )


class IntervalReading(NamedTuple):
    start: int
    end: int
    amount: int
    quality: Quality = Quality.MEASURED

    def share(self, start: int, end: int) -> int:
        """The part of the amount between two times. Shares add up to the whole."""
        return self._until(end) - self._until(start)

    def _until(self, time: int) -> int:
        length = self.end - self.start
        return self.amount * min(max(time - self.start, 0), length) // length


def novel(stored: Iterable[Run], arriving: Iterable[Run]) -> list[Run]:
    """Return the arriving intervals that are not stored yet.

    A drifting clock moves an interval a little from one import to the next, so one
    of the same length that starts within half that length is the same interval.
    """
    known: defaultdict[int, list[int]] = defaultdict(list)
    for run in stored:
        known[run.seconds] += range(run.start, run.end, run.seconds)
    for starts in known.values():
        starts.sort()

    def claim(start: int, seconds: int) -> bool:
        starts = known[seconds]
        index = bisect_left(starts, start - seconds / 2)
        if index < len(starts) and starts[index] < start + seconds / 2:
            return False
        insort(starts, start)
        return True

    found: list[Run] = []
    for run in arriving:
        found += run.where(partial(claim, seconds=run.seconds))
    return found


def joined(runs: Iterable[Run]) -> list[Run]:
    """Return the same intervals in as few runs as possible, oldest first."""
    result: list[Run] = []
    counts: list[int] = []
    for run in sorted(runs, key=lambda run: (run.seconds, run.start)):
        last = result[-1] if result else None
        if (
            last
            and last.end == run.start
            and (last.seconds, last.scale, last.uncertain)
            == (run.seconds, run.scale, run.uncertain)
        ):
            counts += run.counts
        else:
            counts = list(run.counts)
            result.append(run._replace(counts=counts))
    return sorted(result, key=lambda run: run.start)


def spans(runs: Iterable[Run]) -> list[Span]:
    """Return the stretches of time that have intervals, oldest first."""
    result: list[Span] = []
    for start, end in sorted((run.start, run.end) for run in runs):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(result[-1][1], end)
        else:
            result.append((start, end))
    return result


def believable(
    runs: Iterable[Run], worth: Worth, max_rate: Fraction, instead: int | None = None
) -> Iterator[Run]:
    """Leave out, or replace, the intervals that exceed a rate per hour.

    One count more is forgiven, since a coarse register steps all at once. So is a
    load that is not far above the rate, if a neighbouring interval has it too.
    """
    for run in runs:
        step = worth(run.scale)
        most = int(max_rate * run.seconds / HOUR / step) + 1 if step else None
        if most is None or max(run.counts, default=0) <= most:
            yield run
            continue
        high = [False, *(most < n <= _KEPT_UP * most for n in run.counts), False]
        yield from run.split(
            n if n <= most or (high[i + 1] and (high[i] or high[i + 2])) else instead
            for i, n in enumerate(run.counts)
        )


def readings(runs: Iterable[Run], worth: Worth) -> Iterator[IntervalReading]:
    """Return readings that do not overlap, oldest first.

    Where logs of two interval lengths cover the same time, the finer one counts,
    and the coarser adds only what the finer leaves unexplained.
    """
    by_length: defaultdict[int, list[Run]] = defaultdict(list)
    for run in runs:
        by_length[run.seconds].append(run)
    result: Iterator[IntervalReading] | None = None
    for seconds in sorted(by_length):
        level = _one_length(by_length[seconds], worth)
        result = level if result is None else fill(result, level)
    return result or iter(())


def _one_length(runs: list[Run], worth: Worth) -> Iterator[IntervalReading]:
    previous_end: int | None = None
    for run in sorted(runs, key=lambda run: run.start):
        if (step := worth(run.scale)) is None:
            continue
        doubled, denominator = 2 * step.numerator * ONE, step.denominator
        quality = Quality.UNCERTAIN if run.uncertain else Quality.MEASURED
        start, end = run.start, run.start + run.seconds
        # Neighbours that miss each other slightly are a clock that was adjusted,
        # or a day of 23 or 25 hours.
        if previous_end is not None and start - previous_end <= run.seconds / 2:
            start = previous_end
        for count in run.counts:
            amount = (count * doubled // denominator + 1) // 2
            if start < end:
                yield IntervalReading(start, end, amount, quality)
                start = previous_end = end
            end += run.seconds


def fill(
    fine: Iterator[IntervalReading], coarse: Iterator[IntervalReading]
) -> Iterator[IntervalReading]:
    """Return the fine readings, and what they leave unexplained of the coarse."""
    current = next(fine, None)
    for reading in coarse:
        while current and current.end <= reading.start:
            yield current
            current = next(fine, None)
        inside: list[IntervalReading] = []
        while current and current.end <= reading.end:
            inside.append(current)
            current = next(fine, None)
        covered = sum(each.end - max(each.start, reading.start) for each in inside)
        if covered == reading.end - reading.start:
            yield from inside
            continue
        straddling = [current] if current and current.start < reading.end else []
        yield from heapq.merge(inside, _remainder(reading, inside + straddling))
    if current:
        yield current
        yield from fine


def _remainder(
    whole: IntervalReading, parts: list[IntervalReading]
) -> Iterator[IntervalReading]:
    """Spread what the parts leave of a reading over the time that they leave."""
    if not parts:
        yield whole
        return
    starts = [whole.start, *(part.end for part in parts)]
    ends = [*(part.start for part in parts), whole.end]
    holes = [
        (start, end) for start, end in zip(starts, ends, strict=True) if start < end
    ]
    left = whole.amount - sum(part.share(whole.start, whole.end) for part in parts)
    rest = IntervalReading(0, sum(end - start for start, end in holes), max(left, 0))
    elapsed = 0
    for start, end in holes:
        amount = rest.share(elapsed, elapsed + end - start)
        elapsed += end - start
        yield IntervalReading(start, end, amount, max(whole.quality, Quality.ESTIMATED))


class Summary(NamedTuple):
    intervals: int = 0
    gaps: int = 0
    """Intervals that are missing between the first and the last."""
    estimated: int = 0
    """Intervals whose amount, or whose place among the hours, is not certain."""
    first: int | None = None
    last: int | None = None


def summarise(series: Iterable[IntervalReading]) -> Summary:
    intervals = gaps = estimated = 0
    first = last = None
    for start, end, _, quality in series:
        intervals += 1
        estimated += quality > Quality.DERIVED or start // HOUR != (end - 1) // HOUR
        if last is None:
            first = start
        elif start > last:
            gaps += max(1, round((start - last) / (end - start)))
        last = end
    return Summary(intervals, gaps, estimated, first, last)
