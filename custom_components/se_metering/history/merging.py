"""One series of two: another sensor's, which stands, and ours.

What ours changes in it are amounts, each by the end of its row.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
import math

from .faults.bookings import is_all_ones
from .hourly import hour_of
from .series import HOUR
from .sums import Row, Sums

_NOISE = 1e-6
_MOST_RESETS = 3
"""In one row. Any other excess may be an adjustment."""

type Amounts = dict[float, float]


@dataclass(frozen=True, slots=True)
class SameRegister:
    """Both have counted it. Their rows stand, except where the readings refute them."""

    max_rate: float
    """What the meter can believably count in an hour."""
    factor: float
    """Our scale over theirs, which is not 1 if the user has corrected it."""

    def amounts(self, theirs: Sums, ours: Sums) -> Amounts:
        found = _before(theirs, ours) | _after(ours, self.ours_from(theirs))
        beside: dict[int, float] = {}
        refuted: list[float] = []
        adjusted: dict[int, float] = {}
        # They may lag, and then book at once all that we have counted meanwhile.
        owed = 0.0
        for index, row in enumerate(ours.rows):
            use, at = ours.use(index), theirs.index(row.start)
            owed += max(use, 0)
            if at == len(theirs.rows) or theirs.rows[at][:2] != row[:2]:
                continue
            booked = theirs.use(at)
            most = owed + self.max_rate * (row.end - row.start) / HOUR
            # Where both agree, ours was copied from theirs, adjustment and all.
            if abs(booked - use) > _NOISE and (
                by_hand := _adjustment(theirs, at, most)
            ):
                if not 0 <= booked - by_hand <= most:
                    continue  # Somebody has taken its leap out already.
                adjusted[index] = by_hand
                booked -= by_hand
            is_rescaled = self.factor != 1 and math.isclose(booked * self.factor, use)
            if booked and (is_rescaled or not min(use, 0) - 1e-9 <= booked <= most):
                refuted.append(row.end)
            elif not index or ours.rows[index - 1].end < row.start:
                # We were not there for all of it.
                continue
            beside[index], owed = booked, 0.0 if booked else owed
        # The guard may have held the readings around a false one for a while.
        for index, booked in beside.items():
            end = ours.rows[index].end
            if bisect_left(refuted, end - HOUR) < bisect_right(refuted, end + HOUR):
                found[end] = ours.use(index) - booked
        cancelled = {}
        # An adjustment stands, unless it was made for what is now taken out.
        for index, amount in adjusted.items():
            hour = hour_of(ours.rows[index].start)
            taken = sum(v for end, v in found.items() if hour < end <= hour + HOUR)
            if taken and 1 / 2 <= amount / taken <= 2:
                cancelled[ours.rows[index].end] = -amount
        return {
            end: found.get(end, 0) + cancelled.get(end, 0) for end in found | cancelled
        }

    def ours_from(self, theirs: Sums) -> float:
        """Later rows have our states."""
        return theirs.rows[-1].end


@dataclass(frozen=True, slots=True)
class Successor:
    """All that ours has counted is added, but not what they have counted too."""

    is_same_meter: bool = False
    """If not, the rows tell."""
    since: float = 0
    """When our sensor came. It may have got the id, and the rows, of a deleted one."""

    def amounts(self, theirs: Sums, ours: Sums) -> Amounts:
        last = theirs.rows[theirs.index(theirs.last_used() - 1)]
        if not self.is_same_meter and not _count_alike(theirs, ours, last):
            first = ours.index(self.since)
            is_anothers = first < len(ours.rows) and (
                abs(ours.rise(first) - ours.use(first)) > _NOISE
            )
            return _after(ours, self.since if is_anothers else 0)
        # Their last row may cover only the beginning of its period.
        missed = (ours.use_beside(last) or 0) - (theirs.use_beside(last) or 0)
        later = {last.end: max(missed, 0)} | _after(ours, last.end)
        return _before(theirs, ours) | later

    def ours_from(self, theirs: Sums) -> float:
        return theirs.last_used()


def _adjustment(sums: Sums, index: int, most: float) -> float:
    """What a row books beyond anything that the recorder makes of its states."""
    before, state = sums.state_before(index), sums.rows[index].state
    if before is None or before.state is None or state is None:
        return 0.0
    excess = sums.use(index) - (state - before.state)
    # At a fall it counts from zero, which books an earlier reading once more.
    times = round(excess / before.state) if before.state > 0 else 0
    is_again = abs(excess - times * before.state) <= times * min(
        most, before.state / 10
    )
    is_reset = is_all_ones(excess) or (0 < times <= _MOST_RESETS and is_again)
    is_new_sum = sums.rows[index].sum == 0
    return 0.0 if is_reset or is_new_sum or abs(excess) < _NOISE else excess


def _before(theirs: Sums, ours: Sums) -> Amounts:
    earlier = range(ours.index(theirs.rows[0].start))
    return {ours.rows[index].end: ours.use(index) for index in earlier}


def _after(ours: Sums, at: float) -> Amounts:
    later = range(ours.index(at), len(ours.rows))
    return {ours.rows[index].end: ours.use(index) for index in later}


def _count_alike(theirs: Sums, ours: Sums, last: Row) -> bool:
    """Whether they showed the same number, or used the same while both ran."""
    mine = ours.state_before(ours.index(last.end))
    if mine is None or mine.state is None:
        return False
    both = last._replace(start=max(ours.rows[0].end, theirs.rows[0].end))
    used = theirs.use_beside(both) or math.nan, ours.use_beside(both) or math.nan
    return math.isclose(mine.state, last.state or math.nan, rel_tol=0.01) or (
        both.start < both.end and math.isclose(*used, rel_tol=0.1)
    )


def merged(
    theirs: Sums, ours: Sums, amounts: Mapping[float, float], ours_from: float
) -> Sums:
    """A row for each period of either, with their use and the amounts."""
    ends = sorted(amounts)
    added = [*accumulate((amounts[end] for end in ends), initial=0.0)]

    def table(their_rows: Sequence[Row], our_rows: Sequence[Row]) -> list[Row]:
        rows = {row.start: row._replace(state=None) for row in our_rows}
        rows |= {row.start: row for row in their_rows}
        rows |= {row.start: row for row in our_rows if row.end > ours_from}
        return [
            row._replace(
                sum=theirs.sum_at(row.end) + added[bisect_right(ends, row.end)]
            )
            for _, row in sorted(rows.items())
        ]

    return Sums(table(theirs.hours, ours.hours), table(theirs.minutes, ours.minutes))


def priced(
    amounts: Amounts, pairs: Sequence[tuple[Sums, Sums]], usual: float
) -> Amounts:
    """At the price of the first total and cost that have one then, or else the last."""
    prices: dict[float, float] = {}
    for total, cost in reversed(pairs):
        for index, row in enumerate(total.rows):
            if (money := cost.use_beside(row)) and abs(use := total.use(index)) > 1e-9:
                prices[row.end] = money / use
    ends = sorted(prices)
    known = [usual, *(prices[end] for end in ends)]
    return {end: use * known[bisect_right(ends, end)] for end, use in amounts.items()}


def shifted(sums: Sums, offset: float, after: float) -> Sums:
    """The rows that end after a time, with another sum."""
    hours, minutes = (
        [row._replace(sum=row.sum + offset) for row in rows if row.end > after]
        for rows in (sums.hours, sums.minutes)
    )
    return Sums(hours, minutes)


def followed_by(first: Sums, later: Sums, share: float) -> Sums:
    """With a share of the later use, whose sums start from 0."""
    start = first.sum_at(math.inf)
    hours, minutes = (
        [*rows, *(row._replace(sum=start + share * row.sum) for row in more)]
        for rows, more in ((first.hours, later.hours), (first.minutes, later.minutes))
    )
    return Sums(hours, minutes)
