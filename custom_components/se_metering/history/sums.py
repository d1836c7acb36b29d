"""A statistic's running sums, and the use between them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest
import math
from typing import NamedTuple

from .series import DAY, HOUR

FIVE_MINUTES = 300


class Row(NamedTuple):
    """A period of a statistic. One that was only filled in has no state."""

    start: float
    end: float
    state: float | None
    sum: float
    last_reset: float | None = None


class Rows(NamedTuple):
    """The same as columns, oldest first: years of them are then a few objects."""

    starts: Sequence[float] = ()
    states: Sequence[float | None] = ()
    sums: Sequence[float] = ()
    last_resets: Sequence[float | None] = ()
    """May be empty, where the sensor has none."""
    without_sum: Sequence[float] = ()
    """The starts of the rows that have no sum, which are in no other column."""

    def each(self, span: int) -> Iterator[Row]:
        for start, state, total, last_reset in zip_longest(*self[:4]):
            yield Row(start, start + span, state, total, last_reset)

    def uses(
        self, since: float, until: float = math.inf
    ) -> Iterator[tuple[int, float]]:
        """The start and the use of each row that starts in a time."""
        before = 0.0
        for start, total in zip(self.starts, self.sums, strict=True):
            if since <= start < until:
                yield int(start), total - before
            before = total


class Sums:
    """Both tables as one run of rows: hours, until the five-minute rows begin."""

    def __init__(self, hours: Sequence[Row], minutes: Sequence[Row]) -> None:
        self.hours, self.minutes = hours, minutes
        begin = minutes[0].start if minutes else math.inf
        self.rows = [*(row for row in hours if row.end <= begin), *minutes]
        self._ends = [row.end for row in self.rows]

    def index(self, at: float) -> int:
        """Of the row that books what happens at a time; past the last if none does."""
        return bisect_right(self._ends, at)

    def use(self, index: int) -> float:
        return self.rows[index].sum - (self.rows[index - 1].sum if index else 0)

    def rise(self, index: int) -> float:
        """Of the state; not a number if it is missing at one end."""
        return _rise(self.state_before(index), self.rows[index])

    def is_new_sum(self, index: int) -> bool:
        """The recorder starts at zero once the last five-minute row is purged."""
        if not index or not self.minutes or self.rows[index] is not self.minutes[0]:
            return False
        row, rise = self.rows[index], self.rise(index)
        follows_a_hole = self.rows[index - 1].end < row.start
        # The new sum is what the state has done within the row.
        is_whole = math.isclose(row.sum, rise) or row.sum == 0
        is_part = 0 < row.sum < rise and self.use(index) < 0
        is_odd = not math.isclose(self.use(index), rise)
        return follows_a_hole and is_odd and (is_whole or is_part)

    def by_row(self, amounts: Iterable[tuple[float, float]]) -> dict[int, float]:
        rows: dict[int, float] = defaultdict(float)
        for at, amount in amounts:
            rows[self.index(at)] += amount
        return rows

    def lacks(self, start: float, seconds: float) -> bool:
        """Whether no row reaches into a time."""
        index = self.index(start)
        return index == len(self.rows) or self.rows[index].start >= start + seconds

    def sum_at(self, at: float) -> float:
        index = self.index(at)
        return self.rows[index - 1].sum if index else 0.0

    def use_beside(self, row: Row) -> float | None:
        """In the period of another statistic's row; None if nothing was recorded."""
        if self.index(row.start) == self.index(row.end):
            return None
        return self.sum_at(row.end) - self.sum_at(row.start)

    def rise_beside(self, row: Row) -> float:
        """The same for the state; not a number if one of its ends is missing."""
        before, after = (self.state_before(self.index(at)) for at in row[:2])
        return _rise(before, after)

    def use_in_hole(self, total: Sums, index: int) -> dict[float, float]:
        """By time, in the hole that another statistic has before one of its rows."""
        first = self.index(total.rows[index - 1].end) if index else len(self.rows)
        inside = range(first, self.index(total.rows[index].start))
        return {self.rows[each].end - 1: self.use(each) for each in inside}

    def state_before(self, index: int) -> Row | None:
        """The last earlier row that has a state."""
        earlier = (self.rows[each] for each in reversed(range(index)))
        return next((row for row in earlier if row.state is not None), None)

    def last_used(self) -> float:
        """The end of the last row with any use, or else of the first."""
        used = (each for each in reversed(range(len(self.rows))) if self.use(each))
        return self.rows[next(used, 0)].end if self.rows else 0.0

    def scaled(self, factor: float) -> Sums:
        def scale(rows: Sequence[Row]) -> list[Row]:
            return [
                row._replace(
                    state=row.state and row.state * factor, sum=row.sum * factor
                )
                for row in rows
            ]

        return self if factor == 1 else Sums(scale(self.hours), scale(self.minutes))


def clusters(times: Iterable[float]) -> list[list[float]]:
    """In order, and parted wherever a day lies between two."""
    found: list[list[float]] = []
    for at in sorted(times):
        if not found or at - found[-1][-1] > DAY:
            found.append([])
        found[-1].append(at)
    return found


def spread(amount: float, since: float, until: float) -> Iterator[tuple[float, float]]:
    """Even shares, each with a time in its period. Long spans go by the hour."""
    step = FIVE_MINUTES if until - since <= 48 * HOUR else HOUR
    inner = range(math.floor(since / step + 1) * step, math.ceil(until), step)
    for start, end in pairwise((since, *inner, until)):
        yield max(start, end - 1), amount * (end - start) / (until - since)


def _rise(before: Row | None, after: Row | None) -> float:
    if before is None or after is None or before.state is None or after.state is None:
        return math.nan
    return after.state - before.state
