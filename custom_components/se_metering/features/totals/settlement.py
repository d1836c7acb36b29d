"""What a total's statistics need, given its jumps and its seam. Pure arithmetic.

Amounts are in the base unit of the total's dimension.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, combinations, groupby
import math

from ...history.hourly import hour_of
from ...history.series import HOUR
from ...history.sums import FIVE_MINUTES, Row, Sums
from ...meter.guard.course import SHORTEST_SPREAD
from ...meter.state import Jump
from ...statistics.rebooking import Spread
from .store import Booked, Seam

ABSURD = 10
"""Times the believable rate."""


@dataclass(slots=True)
class Settlement:
    sums: Sums
    max_rate: float
    """What the meter can believably count in an hour."""
    step: float
    started_at: float
    """Jumps from before this may come from a store that is older than the database."""
    amounts: dict[float, float] = field(default_factory=lambda: defaultdict(float))
    spreads: list[Spread] = field(default_factory=list)
    settled: list[Jump] = field(default_factory=list)
    seam_closed: bool = False
    _lump: float = 0.0
    """The use across the seam."""
    _unexplained: set[int] = field(default_factory=set)
    """The seam's rows that are left with no use, since their state fits nothing."""

    def settle(
        self, jumps: Sequence[Jump], seam: Seam | None, booked: Sequence[Booked]
    ) -> None:
        """Deal with all that the recorder has written a row for."""
        sums = self.sums
        ready = [each for each in jumps if sums.index(each.at) < len(sums.rows)]
        self.settled = sorted(ready, key=lambda each: each.at)
        leaps = [each for each in self.settled if each.since is None]
        wishes = [
            Spread(each.at, float(each.amount), each.since)
            for each in self.settled
            if each.since is not None
        ]
        if seam:
            leaps, wishes = self._with_seam(seam, leaps, wishes, booked)
        leaps = [
            each
            for hour, group in groupby(leaps, lambda each: hour_of(each.at))
            for each in self._unless_user_was_first(hour, list(group), booked)
        ]
        for index, in_row in groupby(leaps, lambda each: sums.index(each.at)):
            self._take_back(index, list(in_row))
        for wish in wishes:
            if amount := min(wish.amount, self._left_beside(wish.at)):
                self.spreads.append(replace(wish, amount=amount))

    def _left_beside(self, at: float) -> float:
        """The use in a row that can be spread. Others may have filled the gap."""
        index_of, index = self.sums.index, self.sums.index(at)
        added = (each for at, each in self.amounts.items() if index_of(at) == index)
        moved = (each.amount for each in self.spreads if index_of(each.at) == index)
        return max(self.sums.use(index) + sum(added) - sum(moved), 0)

    def _with_seam(
        self,
        seam: Seam,
        leaps: list[Jump],
        wishes: list[Spread],
        booked: Sequence[Booked],
    ) -> tuple[list[Jump], list[Spread]]:
        """Set the seam's rows, and return what is left to do."""
        sums, read_at = self.sums, seam.read_at or math.inf
        last_moved = self._stood_since(sums.index(seam.opened_at))
        # A guard from an older store finds again what the statistics have already.
        stale = seam.stored_at is not None and seam.stored_at < last_moved

        def is_known(at: float) -> bool:
            return stale and last_moved <= at <= read_at

        def is_placed(jump: Jump | Booked) -> bool:
            return not stale and self._is_placed(jump, seam)

        shown = [e for e in booked if e.at < seam.opened_at or not is_placed(e)]
        shown += [Booked.of(each) for each in leaps if not is_placed(each)]
        joined = self._join(seam, shown)
        left = [
            each
            for each in leaps
            if is_placed(each)
            or not (sums.index(each.at) in joined or is_known(each.at))
        ]
        kept = [each for each in wishes if not is_known(each.at)]
        for each in kept:
            if sums.index(each.at) in self._unexplained:
                self.amounts[each.at] += each.amount
        index = sums.index(read_at)
        if index in joined and self._lump and not kept:
            # Without the guard's word, only a hole shows that we were not listening.
            since = last_moved + FIVE_MINUTES if wishes else sums.rows[index - 1].end
            if sums.rows[index].start - since >= SHORTEST_SPREAD:
                kept.append(Spread(read_at, self._lump, since))
        return left, kept

    def _is_placed(self, jump: Jump | Booked, seam: Seam) -> bool:
        """Whether it moves use to a time at which the state did not change."""
        sums, index = self.sums, self.sums.index(jump.at)
        if not jump.backdated or index == len(sums.rows):
            return False
        row, use = sums.rows[index], sums.use(index)
        if jump.at < row.start:
            return abs(use - jump.amount) >= abs(use)
        stood = row.state is None or not sums.rise_beside(row)
        return stood and row.end <= (seam.read_at or math.inf)

    def _unless_user_was_first(
        self, hour: float, leaps: list[Jump], booked: Sequence[Booked]
    ) -> list[Jump]:
        """An hour's leaps; none if their rise is gone already, and not by our doing."""
        sums, end = self.sums, hour + HOUR
        use = sums.use_beside(Row(hour, end, None, 0))
        false = sum(each.amount for each in leaps)
        if use is None or not -self.step < use < false - self.step:
            return leaps
        if any(e.since is not None and hour <= e.at < end for e in self.settled):
            return leaps
        # The first row of a series has no state before it.
        rise = sums.rise_beside(Row(max(hour, sums.rows[0].end), end, None, 0))
        ours = sum(each.amount for each in booked if hour <= each.at < end)
        return [] if rise - ours - use > false / 2 else leaps

    def _take_back(self, index: int, jumps: list[Jump]) -> None:
        row, before = self.sums.rows[index], self.sums.state_before(index)
        use, amounts = self.sums.use(index), [float(each.amount) for each in jumps]
        if not index:
            # A series starts from its first state: jumps before that were never booked.
            jumps = [each for each in jumps if each.at >= row.start]
            amounts = [float(each.amount) for each in jumps]
            skips = range(len(jumps) + 1)
            jumps = jumps[min(skips, key=lambda n: abs(use - sum(amounts[n:]))) :]
        elif jumps[-1].at < self.started_at and before and row.state is not None:
            corrected = use - (row.state - (before.state or 0))
            if abs(corrected + sum(amounts)) < self.step / 2 < abs(corrected):
                return
        for each in jumps:
            # A leap in a hole of the series was booked by the row after it.
            shows = abs(use - each.amount) < abs(use)
            at = max(each.at, row.start) if shows else each.at
            self.amounts[at] -= float(each.amount)

    def _join(self, seam: Seam, jumps: Sequence[Booked]) -> range:
        """Set the use of the seam's rows, and return which those are."""
        sums = self.sums
        first = sums.index(seam.opened_at)
        last = len(sums.rows) if seam.read_at is None else sums.index(seam.read_at)
        self.seam_closed = last < len(sums.rows)
        rows = range(first, min(last + 1, len(sums.rows)))
        before = sums.state_before(first)
        state, since = (before.state, before.end) if before else (None, 0.0)
        foreign = seam.foreign
        in_seam = sorted((e for e in jumps if e.at >= since), key=lambda e: e.at)

        def jumped(start: float, end: float) -> float:
            return sum(each.amount for each in jumps if start <= each.at < end)

        if first > 1 and since > seam.checked_until:
            self._drop_forgotten_leap(first - 1, jumps)
        for index in rows:
            row = sums.rows[index]
            if row.state is None:
                continue
            if row.state == state and index != last:
                if row.end > seam.checked_until and abs(sums.use(index)) > self.step:
                    self.amounts[row.end - 1] -= sums.use(index)
                continue
            shown, at, tied = row.state, row.end, 0.0
            if index == last and seam.read_at is not None:
                shown, at, tied = seam.total, seam.read_at, seam.jumped
            across = None
            if state is not None and not foreign:
                so_far = [each.amount for each in in_seam if each.at < at]
                most = self._most_use(first, at, seam)
                # With an older store, the database may have seen the jumps or not, or
                # a realignment.
                shifts = [jumped(since, at) + tied, 0, seam.offset]
                shifts += _runs_above(most, [*so_far, tied])
                starts = [state + each for each in shifts]
                across = self._use_across(starts, shown, most, seam)
                if across is None and row.end > seam.checked_until:
                    self._unexplained.add(index)
            self._lump = across or 0
            right = (across or 0) + row.state - shown - jumped(at, row.end) + tied
            # A stored total that the statistics have passed is no place to go on from.
            if across is not None or state is None or foreign:
                state, since, foreign = row.state, row.end, False
            error = right - sums.use(index)
            if row.end > seam.checked_until and (error or index == last):
                self.amounts[row.end - 1] += error if abs(error) > self.step / 10 else 0
        checked = sums.index(seam.checked_until)
        return range(max(rows.start, checked), rows.stop)

    def _drop_forgotten_leap(self, index: int, jumps: Sequence[Booked]) -> None:
        """One from the last minutes before a stop, whose record was lost since."""
        row, use = self.sums.rows[index], self.sums.use(index)
        hours = (row.end - self._stood_since(index)) / HOUR
        if (
            not -self.step <= use <= ABSURD * self.max_rate * hours + self.step
            and math.isclose(use, self.sums.rise_beside(row))
            and all(self.sums.index(each.at) != index for each in jumps)
        ):
            self.amounts[row.end - 1] -= use

    def _most_use(self, first: int, at: float, seam: Seam) -> float:
        """What can have been used across a seam that opens in the row `first`."""
        hours = (at - self._stood_since(first)) / HOUR
        return self.step + max(
            self.max_rate * hours, seam.gained + self.max_rate * 2 * FIVE_MINUTES / HOUR
        )

    def _use_across(
        self, starts: Sequence[float], shown: float, most: float, seam: Seam
    ) -> float | None:
        """From the first start that fits to a state of ours; None if that is no use."""
        for start in starts:
            use = shown - start
            rescaled = use > seam.gained + self.step and _is_power_of_ten(shown, start)
            if -self.step / 10 < use <= most and not (
                rescaled and use > 100 * self.step
            ):
                return max(use, 0.0)
        return None

    def _stood_since(self, index: int) -> float:
        """The recorder repeats the last state for as long as we are not running."""
        rows = self.sums.rows
        while index > 1 and rows[index - 2].state == rows[index - 1].state:
            index -= 1
        return rows[max(index - 1, 0)].start


def _runs_above(least: float, jumps: Sequence[float]) -> list[float]:
    """Sums of jumps in a row: after a kill, the database sees one later than we did."""
    edges = combinations(accumulate(jumps, initial=0.0), 2)
    return [end - start for start, end in edges if abs(end - start) > least]


def _is_power_of_ten(one: float, other: float) -> bool:
    if one <= 0 or other <= 0:
        return False
    digits = math.log10(one / other)
    return round(digits) != 0 and abs(digits - round(digits)) < 0.001
