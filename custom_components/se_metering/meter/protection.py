"""Holds what the recorder books of another integration's sensor against the guard.

Its rows stand unless the readings refute them. Amounts are in the base unit.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
import math
from typing import NamedTuple

from ..history.series import HOUR
from ..protocol.scale import Dimension
from .guard import Guard, Rebooking
from .guard.limit import LATE, RESTART_BELOW
from .tally import RECENT, Confirmation, Tally, Verdict, period_of

MOST_LEFT = 200
_SMALL_RUN = {Dimension.VOLUME: 0.1}
"""A run below this, or below 1 kWh, can end near the last one by chance."""


class SensorTotal(NamedTuple):
    """A state of the sensor, as the recorder takes it."""

    at: float
    value: float
    """Counted on through each change of `last_reset`."""
    is_increasing: bool
    resolution: float
    dimension: Dimension
    earlier_cycles: float = 0.0
    """The part of `value` that the state does not show."""

    def booking(self, before: float) -> float:
        is_reset = self.is_increasing and self.value < RESTART_BELOW * before
        return self.value if is_reset else self.value - before


@dataclass(slots=True)
class Protection:
    """One sensor's statistic. An episode lasts until the guard believes a reading."""

    tally: Tally
    """What it has as shown is what the recorder books."""
    entity_id: str
    states: list[SensorTotal] = field(default_factory=list)
    """The last that was compared, and any since."""
    guarded: float | None = None
    """The guard's total, when it was last counted."""
    exported: float = 0.0
    factor: float = 1.0
    """Our scale over the sensor's."""
    largest: float = 0.0
    """Of its plain rises."""
    restarts: bool = False
    left: list[int] = field(default_factory=list)
    """The periods in which the recorder's arithmetic stood against the guard's."""
    bookings: dict[int, float] = field(default_factory=dict)
    """The episode's, by period, unless they are taken out already."""
    uses: list[Verdict] = field(default_factory=list)
    """The same by the guard."""
    fell_from: float | None = None
    is_refuted: bool = False
    gap_factor: float = 1.0
    """The factor, if it was the same on both sides of a time without us."""
    overruled_by: float | None = None
    """The factor of the first episode after such a time, if that was refuted."""
    false_in: set[int] = field(default_factory=set)
    """The periods with false states, until their followers have been put right.

    A fall and its return cancel in a row, but a utility meter counts only the return.
    """

    @property
    def dimension(self) -> Dimension:
        return self.tally.dimension

    def see(self, state: SensorTotal | None, now: float) -> None:
        """None while the sensor has no number."""
        if state is None:
            self.tally.is_hidden = True
            return
        states = self.states
        booked = state.booking(states[-1].value) if states else 0.0
        # What it showed before we listened is booked by now.
        at = now if self._is_resuming else max(state.at, self.tally.shown_at)
        self.tally.show(state.value, booked, at)
        if not states or state.value != states[-1].value:
            states.append(state)
            del states[1:-MOST_LEFT]
            period = period_of(at)
            self.bookings[period] = self.bookings.get(period, 0) + booked

    def count(self, guard: Guard, rebookings: list[Rebooking], now: float) -> None:
        """The guard's total is being shown, with what it has to put right."""
        total, exported = float(guard.total), float(guard.exported * guard.step)
        if self.guarded is not None:
            change = total - self.guarded
            if self.states and not self.states[-1].is_increasing:
                change -= max(exported - self.exported, 0)
            self._add_use(now, change, None, now)
            for at, amount, since, seen in rebookings:
                if not seen:
                    self._add_use(at, float(amount), since, now)
                elif self.tally.gaps:  # Across a gap, the rows tell when that was.
                    self._add_use(now, float(amount), None, now)
                else:
                    self._add_use(seen, float(amount), None, now)
        self.guarded, self.exported = total, exported

    def compare(
        self, guard: Guard, rate: Callable[[], float | None], now: float
    ) -> bool:
        """Say if a row is refuted. `rate` gives what is believable for an hour.

        That is None where the user's word leaves no room for a restart or an export.
        """
        is_held = (held := guard.suspect) is not None
        if not self.states or self.tally.is_hidden or (guard.resumed and not is_held):
            return False
        if held and held.fits and not held.refuted and self.factor == 1:
            return False  # It may well be catching up.
        state, used = self.states[-1], sum(each.amount for each in self.uses)
        if (self.bookings or self._is_resuming) and not is_held:
            before = self.factor
            self._compare_scales(float(guard.reading), state)
            if self._is_resuming and math.isclose(before, self.factor, rel_tol=0.01):
                self.gap_factor = self.factor
        booked = sum(self.bookings.values())
        agrees = (
            not is_held
            and abs(booked - used) <= state.resolution
            and not any(each.since for each in self.uses)
        )
        if self.factor != 1:
            self.is_refuted = True
        elif agrees:
            self.largest = max(self.largest, min(booked, used))
        elif not (self.bookings or self.is_refuted):
            return False  # The sensor has yet to show what the guard knows.
        elif not self._may_be_true(guard, rate()):
            self.is_refuted = True
        elif not is_held:
            self.left = [*self.left, *self.bookings][-MOST_LEFT:]
        del self.states[:-1]
        is_news = self.is_refuted and self._overrule(now)
        if not is_held:
            self._end_episode(used, state, now)
        return is_news and self.factor == 1

    def used_since(self, max_rate: float, start: float, state: float) -> float:
        """The use after a row that ended with this state, before it has its own."""
        used = self.tally.used_since(start)
        for gap in self.tally.gaps:
            if not (first := gap.confirmed) or first.at < start:
                continue
            rise = max(first.reading - state, 0)
            if gap.since is None:
                # What came before our first state stands as it was shown.
                most = max_rate * (first.at - start + RECENT) / HOUR
                used += rise if rise <= most else 0
            elif gap.since < start:
                # The guard has counted from an older state than the row's.
                used -= max(first.total - rise * self.factor, 0)
        return used

    @property
    def _is_resuming(self) -> bool:
        return bool(self.tally.gaps) and not self.tally.gaps[-1].confirmed

    def _add_use(
        self, at: float, amount: float, since: float | None, now: float
    ) -> None:
        if self._is_resuming:
            # The recorder may have booked that time without us.
            at, since = now, None
        if not amount or (at != now and period_of(at) in self.left):
            return
        if since is None:
            at = period_of(at)
            if self.uses and self.uses[-1][::2] == (at, None):
                amount += self.uses.pop().amount
        self.uses.append(Verdict(at, amount, since, now))

    def _compare_scales(self, reading: float, state: SensorTotal) -> None:
        if abs(reading - state.value) > state.resolution:
            self.factor = reading / state.value if state.value else self.factor
        elif abs(state.value) > 10 * state.resolution:
            self.factor = 1.0

    def _may_be_true(self, guard: Guard, rate: float | None) -> bool:
        """Whether a counter that restarts, or runs backwards, has these states."""
        if rate is None or (guard.suspect and guard.suspect.refuted):
            return False
        for before, after in pairwise(self.states):
            most = rate * (after.at - before.at + LATE) / HOUR + after.resolution
            rise = after.value - before.value
            if not after.is_increasing:
                # A first zero may follow a fall that the recorder has booked.
                is_possible = abs(rise) <= most or not (guard.proven or before.value)
            elif rise < 0:
                self.fell_from = self.fell_from or before.value
                is_possible = after.value <= most
            else:
                if not before.value:
                    self.fell_from = self.fell_from or 0.0
                is_possible = rise <= most and self._may_be_a_run(rise, after.value)
            if not is_possible:
                return False
        return True

    def _may_be_a_run(self, rise: float, value: float) -> bool:
        """A total of small steps that is back in one, as it left, never restarted."""
        if self.restarts or self.fell_from is None:
            return self.restarts
        small = _SMALL_RUN.get(self.dimension, 1)
        is_back = 0 <= value - self.fell_from <= max(4 * self.largest, value / 100)
        return not (is_back and self.largest and rise > max(20 * self.largest, small))

    def _overrule(self, now: float) -> bool:
        amounts: dict[float, float] = defaultdict(float)
        for period, booked in self.bookings.items():
            amounts[period] -= booked
        for each in self.uses:
            amounts[period_of(each.at)] += each.amount
        verdicts = [
            *(Verdict(at, n, None, now) for at, n in amounts.items() if abs(n) > 1e-9),
            *(each._replace(made_at=now) for each in self.uses if each.since),
        ]
        for each in verdicts:
            self.tally.join(each)
        if periods := self.bookings.keys():
            self.false_in = {*sorted(self.false_in | periods)[-MOST_LEFT:]}
            self.tally.check(min(periods), now)
        self.bookings, self.uses = {}, []
        return bool(verdicts or periods)

    def _end_episode(self, used: float, state: SensorTotal, now: float) -> None:
        if self._is_resuming:
            self.overruled_by = self.factor if self.is_refuted else None
            self.tally.gaps[-1].confirmed = Confirmation(now, used, state.value, 0)
            self.tally.check(now, now)
        self.restarts |= self.fell_from is not None and not self.is_refuted
        self.bookings.clear()
        self.uses.clear()
        self.fell_from, self.is_refuted = None, False
