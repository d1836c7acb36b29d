"""Tells a tally what only its statistic knows. Pure arithmetic, in the base unit.

After a plain restart or a kill there is nothing to tell. But the store may be new or
older than the database, and the database may be older than the store.
"""

from dataclasses import dataclass
import math

from ..history.series import HOUR
from ..history.sums import FIVE_MINUTES, Sums
from ..meter.guard.course import SHORTEST_SPREAD
from ..meter.protection import Protection
from ..meter.tally import (
    LONGEST_SILENCE,
    RECENT,
    Confirmation,
    Gap,
    Tally,
    Verdict,
    period_of,
)
from ..storage.records import USUAL_DELAY
from .rebooking import NOISE
from .reconciler import accounts_of

ABSURD = 10
"""Times the believable rate."""
STORE_LAG = USUAL_DELAY + 30
"""A kill loses no more of what was shown."""


@dataclass(frozen=True, slots=True)
class Bridge:
    tally: Tally
    sums: Sums
    max_rate: float
    """What the meter can believably count in an hour."""
    step: float
    is_foreign: bool
    """The statistic was another meter's."""

    def cross(self, gap: Gap, now: float) -> bool:
        """Say if the rows can be compared. The gap is done with once it has its row."""
        tally, sums = self.tally, self.sums
        end = sums.index(gap.until)
        last = sums.state_before(end)
        if last is None or last.state is None:
            return True
        moved = self._last_move(end)
        if not gap.is_compared and self._was_written_since(gap.since, end):
            gap.since = None
        gap.is_compared = True
        if gap.since is None:
            if gap.confirmed and gap.confirmed.at >= sums.rows[-1].end:
                return False
            self._go_on_from_rows(gap, moved, last.state, last.end)
        elif gap is tally.gaps[0] and sums.rows[moved].end <= tally.since:
            self._make_up_for_rows(moved, last.state, now)
        return True

    def _last_move(self, end: int) -> int:
        """The recorder repeats the last state for as long as we are not running."""
        earlier = reversed(range(1, end))
        return next((e for e in earlier if abs(self.sums.rise(e)) > self.step / 2), 0)

    def _was_written_since(self, stored_at: float | None, end: int) -> bool:
        """Whether the rows show a run of ours that the store knows nothing of."""
        if stored_at is None:
            return True
        sums = self.sums
        judged = {sums.index(at) for e in self.tally.verdicts for at, _ in e.shares()}
        for index in range(max(sums.index(stored_at), 1), end):
            rise, least = sums.rise(index), self.step / 2
            is_later = sums.rows[index].end - FIVE_MINUTES >= stored_at + STORE_LAG
            if is_later and abs(rise) > least and not sums.is_new_sum(index):
                return True
            is_explained = index in judged or sums.is_new_sum(index)
            if abs(sums.use(index) - rise) > least and not is_explained:
                return True
        return False

    def _most(self, since: float, until: float) -> float:
        return self.step + self.max_rate * (until - since + RECENT) / HOUR

    def _go_on_from_rows(self, gap: Gap, moved: int, state: float, end: float) -> None:
        """The rows stand, and the use across the gap is counted from their state."""
        tally, sums, confirmed = self.tally, self.sums, gap.confirmed
        row, use = sums.rows[moved], sums.use(moved)
        most = ABSURD * self._most(sums.rows[self._last_move(moved)].end, row.end)
        # A leap from the last minutes before a stop, which nobody has taken back.
        is_leap = math.isclose(use, sums.rise(moved)) and not -self.step <= use <= most
        tally.since = row.start if is_leap else end
        for index in filter(sums.is_new_sum, range(moved, sums.index(end))):
            tally.since = min(tally.since, sums.rows[index].start)
        until = confirmed.at if confirmed else math.inf
        was_deaf = any(
            e.since and gap.until <= e.made_at <= until for e in tally.verdicts
        )
        tally.verdicts = [each for each in tally.verdicts if each.made_at > until]
        tally.hours = set()
        tally.shown = {k: v for k, v in tally.shown.items() if k + FIVE_MINUTES > until}
        if not confirmed:
            return
        most = self._most(row.end, until)
        across = 0 if self.is_foreign else confirmed.use_since(state, most, self.step)
        period = period_of(until)
        tally.shown[period] = tally.shown.get(period, 0) - confirmed.shown + across
        # Without the guard's word, only a hole shows that we were not listening.
        since = row.end if was_deaf else end
        if across and period - since >= SHORTEST_SPREAD:
            tally.verdicts.insert(0, Verdict(until, across, since, until))

    def _make_up_for_rows(self, moved: int, state: float, now: float) -> None:
        """A restored database lacks what was shown since, which was partly use."""
        tally, until = self.tally, self.tally.since
        recent = math.fsum(
            v for at, v in tally.shown.items() if at + FIVE_MINUTES > until
        )
        if abs(missed := tally.total - recent - state) <= self.step / 2:
            return
        if (tally.check_from or now) > now - LONGEST_SILENCE / 2:
            # It may have stood still for longer than these rows reach.
            tally.check(now - LONGEST_SILENCE, now)
            return
        since = self.sums.rows[moved].end
        lost = [each for each in tally.verdicts if since <= each.at < until]
        use = missed + math.fsum(each.amount for each in lost if each.since is None)
        use = use if 0 < use <= self._most(since, until) else 0.0
        tally.verdicts = [each for each in tally.verdicts if each not in lost]
        tally.shown = {
            at: each
            for at, each in tally.shown.items()
            if not since <= at <= until - FIVE_MINUTES
        }
        period, tally.since = period_of(until), since
        tally.shown[period] = tally.shown.get(period, 0) + missed
        tally.add(Verdict(until, use - missed, None, now))
        if until > since:
            tally.add(Verdict(until, use, since, now))


@dataclass(frozen=True, slots=True)
class ProtectedBridge:
    """The same for a protected sensor, which the recorder has booked without us."""

    protection: Protection
    sums: Sums
    max_rate: float
    now: float

    def cross(self) -> None:
        """As far as there are rows."""
        protection, sums = self.protection, self.sums
        tally = protection.tally
        for gap in list(tally.gaps):
            start, confirmed = sums.index(gap.until), gap.confirmed
            factor = protection.overruled_by if gap is tally.gaps[-1] else None
            accounts = accounts_of(tally, sums)
            for index in range(sums.index(gap.since or gap.until), start):
                self._take_up(gap, index, [e.amount for e in accounts[index].uses])
            if start == len(sums.rows):
                return
            if confirmed or protection.is_refuted:
                uses = [each.amount for each in accounts[start].uses]
                self._take_up(gap, start, uses, stands=bool(confirmed and not factor))
            if confirmed and confirmed.at < sums.rows[-1].end:
                tally.gaps.remove(gap)
                if factor:
                    self._count_from_rows(gap, confirmed, factor)
        if not tally.gaps:
            protection.gap_factor = 1.0

    def _most(self, index: int) -> float:
        rows = self.sums.rows
        seconds = rows[index].end - rows[max(index - 1, 0)].end + RECENT
        return self.max_rate * seconds / HOUR

    def _take_up(
        self, gap: Gap, index: int, uses: list[float], *, stands: bool = True
    ) -> None:
        """What a row holds beyond the tally stands, unless the readings refute it."""
        sums, tally, factor = (
            self.sums,
            self.protection.tally,
            self.protection.gap_factor,
        )
        row, most = sums.rows[index], self._most(index)
        if sums.is_new_sum(index) or not tally.knows(row.start):
            return
        booked, rise, state = sums.use(index), sums.rise(index), row.state or 0
        unseen = min((booked - each for each in uses), key=abs)
        is_whole = row.start > (gap.since or math.inf)
        # The factor is that of the last gap, and may have come in an earlier one's row.
        is_shared = gap is not tally.gaps[-1] and row.end > (tally.gaps[-1].since or 0)
        if not stands:
            unseen, wanted = booked - uses[0], uses[-1]
        elif is_whole and not is_shared and factor != 1 and math.isclose(booked, rise):
            unseen = booked - uses[0]
            wanted = rise * factor if 0 <= rise * factor <= most else booked
        elif 0 <= rise <= most < state and state - rise <= unseen <= state:
            wanted = rise  # A false zero, in the moments before we started.
        else:
            wanted = uses[-1] + unseen
        start = int(row.start)
        if abs(unseen) > NOISE:
            tally.shown[start] = tally.shown.get(start, 0) + unseen
        if abs(lack := wanted - uses[-1] - unseen) > NOISE:
            tally.add(Verdict(start, lack, None, self.now))

    def _count_from_rows(
        self, gap: Gap, confirmed: Confirmation, factor: float
    ) -> None:
        """The guard has counted from an older state than the rows, or from none."""
        start = self.sums.index(gap.until)
        if last := self.sums.state_before(start):
            rise = confirmed.reading - (last.state or 0)
            use, most = rise * factor, confirmed.total
            if gap.since is None:
                # What came before our first state stands as it was booked.
                use, most = rise + most - most / factor, self._most(start)
            if 0 <= use <= most and abs(use - confirmed.total) > 1e-6:
                verdict = Verdict(confirmed.at, use - confirmed.total, None, self.now)
                self.protection.tally.add(verdict)
