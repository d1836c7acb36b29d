"""Which loads to turn down, and when to let them back, under one meter's limit.

Pure arithmetic. Powers are in the unit of the meter's limit, kW or kVA.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .rules import MAXIMUM
from .steps import EPSILON, Steps

CUT_RESERVE, RAISE_RESERVE = 0.02, 0.05
"""Shares of the limit that a cut and a raise leave free. The gap stops flapping."""
WINDOW_RESERVE = 9
"""Seconds at the limit that a window leaves unused: 1 % of a quarter of an hour."""
SMALLEST_RAISE = 5.0
SMALLEST_POWER = 0.05
DOUBT = 0.75
TRUST = 3
"""One reading changes a measured power by no more than this factor."""
KETTLE_POWER = 3.5
LARGE_LOAD = 0.8
"""Of the limit. Such a load hardly ever fits for a whole window."""

# Seconds.
SETTLE, SETTLE_UNREAD = 20, 90
"""From a change until a reading shows it; until an earlier reading has to do."""
SHORT_PEAK, LONG_PEAK = 90, 250
REACTION = 75
"""The next reading and the load's response, on a meter that reports each minute."""
TOO_LATE = 30
"""With so little of a window left, its headroom swings wildly and no cut would tell."""
STEADY = 120
HOLD, LONGEST_HOLD = 300, 2400
RELAPSE = 900
DOUBT_AFTER = 7500
PASSED_OVER = 900
"""A load that has not fitted for so long lets those of lower priority go first."""
TURN_OF_LARGE_LOAD, TURN_OF_ANY_LOAD, SHORTEST_TURN = 900, 7200, 240


class Reading(NamedTuple):
    """What a meter knows of its limit."""

    limit: float
    power: float
    headroom: float
    read_at: float
    window_left: float | None = None
    """Seconds; None where the limit holds at every moment."""

    @property
    def allowed_power(self) -> float:
        """For the rest of the window, less a reserve for what readings miss."""
        allowed = self.power + self.headroom
        if self.window_left is None:
            return allowed
        return allowed - self.limit * WINDOW_RESERVE / max(self.window_left, LONG_PEAK)


@dataclass
class Shed:
    """The meter's hold on one load."""

    cap: float = MAXIMUM
    cut_at: float = 0
    raised_at: float = 0
    hold: float = HOLD
    seen_power: float | None = None
    """The power at full level, going by what the meter saw of a change."""
    is_guess: bool = True
    """No clean step has measured it. The first guess is all that the house drew."""
    is_confirmed: bool = False
    """The last step agreed with the one before, so no kettle was part of it."""


class Sheddable(NamedTuple):
    """A load that names the meter and is available."""

    key: str
    priority: int
    wanted: float
    """Its level but for the meter."""
    by_hand: bool
    """`wanted` is where the user put it, so the meter will see it without our doing."""
    steps: Steps
    power: float | None
    shed: Shed

    @property
    def is_guessed(self) -> bool:
        return not self.power and (self.shed.is_guess or not self.shed.seen_power)

    @property
    def level(self) -> float:
        return self.steps.floor(min(self.wanted, self.shed.cap))


class Shedder:
    """Moves the caps of one meter's loads, after each reading."""

    def __init__(self) -> None:
        self._levels: dict[str, float] = {}
        self._changed_at: float | None = None
        # The last power that was read with the loads at rest, and their levels then.
        self._power = 0.0
        self._levels_read: dict[str, float] = {}
        self._over_since: float | None = None
        self._room: deque[tuple[float, float]] = deque()

    def update(self, now: float, demand: Reading, loads: Sequence[Sheddable]) -> None:
        loads = sorted(loads, key=lambda load: (load.priority, load.key))
        for load in loads:
            if load.wanted <= load.shed.cap:
                load.shed.cap = MAXIMUM
            # A load that has just been added was part of the last reading too.
            self._levels_read.setdefault(load.key, load.level)
        moved = [
            load
            for load in loads
            if not load.by_hand and self._levels.get(load.key, load.level) != load.level
        ]
        rising = any(load.level > self._levels[load.key] for load in moved)
        if moved:
            self._changed_at = now
        elif self._has_settled(now, demand):
            self._take_reading(demand, loads)
        power = self._expected_power(loads)
        excess = power - demand.allowed_power
        before = [load.level for load in loads]
        self._note_room(now, min(-excess, demand.limit - power))
        if excess <= EPSILON:
            self._over_since = None
            self._raise_one(now, demand, loads, -excess)
        elif rising or not self._can_wait(now, demand, loads, excess):
            for load, cap in self._cuts(loads, excess + CUT_RESERVE * demand.limit):
                self._cut(now, load, cap)
        if before != [load.level for load in loads]:
            self._changed_at = now
            self._room.clear()
        self._levels = {load.key: load.level for load in loads}

    def _has_settled(self, now: float, demand: Reading) -> bool:
        if self._changed_at is None or demand.read_at >= self._changed_at + SETTLE:
            return True
        # A meter that reports only changes has no more to say.
        waited = now - self._changed_at
        return demand.read_at > self._changed_at and waited >= SETTLE_UNREAD

    def _take_reading(self, demand: Reading, loads: Sequence[Sheddable]) -> None:
        changed = [load for load in loads if self._unread_share(load)]
        if self._changed_at is not None:
            self._learn(demand.power - self._power, changed)
        for load in loads:
            # The stated power is doubted only while cuts fail, as on an idle charger.
            if load.power and demand.headroom >= 0:
                load.shed.seen_power = None
        self._changed_at = None
        self._power = demand.power
        self._levels_read = {load.key: load.level for load in loads}

    def _learn(self, step: float, changed: Sequence[Sheddable]) -> None:
        """Put a step in the power down to the loads that we know least about."""
        guessed = [load for load in changed if load.is_guessed]
        doubted = guessed or changed
        step -= self._unread_power([load for load in changed if load not in doubted])
        if abs(expected := self._unread_power(doubted)) < SMALLEST_POWER:
            return
        # Other appliances blur a step, so it moves a measured power only so far. A
        # guess has nothing for it: 5.9 kW become 0.5 if the meter fell by that.
        seen = step / expected
        is_whole = guessed and seen > 0 and abs(step) >= SMALLEST_POWER
        factor = seen if is_whole else min(max(seen, 1 / TRUST), TRUST)
        is_clean = factor == seen <= TRUST and len(guessed) <= 1
        agrees = is_clean and DOUBT <= seen <= 1 / DOUBT
        for load in doubted:
            load.shed.seen_power = factor * self._full_power(load)
            # Before the first raise there is only the house's power to agree with.
            load.shed.is_confirmed = agrees and load.shed.raised_at > 0
            load.shed.is_guess = not is_clean

    def _unread_power(self, loads: Sequence[Sheddable]) -> float:
        return sum(self._unread_share(load) * self._full_power(load) for load in loads)

    def _unread_share(self, load: Sheddable) -> float:
        read = self._levels_read[load.key]
        return load.steps.share(load.level) - load.steps.share(read)

    def _full_power(self, load: Sheddable) -> float:
        known = [each for each in (load.power, load.shed.seen_power) if each]
        return max(min(known, default=self._power), SMALLEST_POWER)

    def _expected_power(self, loads: Sequence[Sheddable]) -> float:
        """The reading, with the changes that it cannot show yet."""
        known = [load for load in loads if load.power or load.shed.seen_power]
        return self._power + self._unread_power(known)

    def _draw(self, load: Sheddable) -> float:
        return load.steps.share(load.level) * self._full_power(load)

    def _relief(self, loads: Sequence[Sheddable]) -> float:
        """What cutting them can be counted on for."""
        return sum(
            self._draw(load) / (TRUST if load.is_guessed else 1) for load in loads
        )

    def _cuts(
        self, loads: Sequence[Sheddable], excess: float
    ) -> list[tuple[Sheddable, float]]:
        """The caps that remove an excess, from the lowest priority up."""
        cuts = []
        for load in loads:
            if excess > EPSILON and (draw := self._draw(load)):
                power = self._full_power(load)
                cap = load.steps.level_for((draw - excess) / power)
                cuts.append((load, cap))
                excess -= draw - load.steps.share(cap) * power
        return cuts

    def _can_wait(
        self, now: float, demand: Reading, loads: Sequence[Sheddable], excess: float
    ) -> bool:
        """Whether the excess may be a kettle, and a later cut would still do."""
        if self._over_since is None:
            self._over_since = now
        lasted, left = now - self._over_since, demand.window_left
        if left is not None and left < TOO_LATE:
            return True
        if left is None or left <= REACTION or lasted >= LONG_PEAK:
            return False
        later = excess * left / (left - REACTION)
        if lasted >= SHORT_PEAK:
            # Waiting longer must not cost a load of higher priority anything.
            first = [load for load, _ in self._cuts(loads, excess)]
            reserve = CUT_RESERVE * demand.limit
            return later + reserve <= self._relief(first)
        relief = min(self._relief(loads), demand.power)
        # Should such a peak stay, no cut could save the window, however early.
        is_beyond_relief = relief < excess <= KETTLE_POWER and left > LONG_PEAK
        return later <= relief or is_beyond_relief

    def _cut(self, now: float, load: Sheddable, cap: float) -> None:
        shed = load.shed
        if load.is_guessed:
            shed.seen_power, shed.is_guess = self._full_power(load), True
        relapsed = not cap and now - shed.raised_at < RELAPSE
        shed.hold = min(2 * shed.hold, LONGEST_HOLD) if relapsed else HOLD
        shed.cap, shed.cut_at = cap, now

    def _note_room(self, now: float, room: float) -> None:
        self._room.append((now, room))
        while len(self._room) > 1 and self._room[1][0] <= now - STEADY:
            self._room.popleft()

    def _raise_one(
        self, now: float, demand: Reading, loads: Sequence[Sheddable], headroom: float
    ) -> None:
        """Raise the held load of the highest priority, into room that has lasted."""
        is_steady = self._changed_at is None and self._room[0][0] <= now - STEADY
        if not is_steady or now - demand.read_at > STEADY:
            return
        lasting = min(room for _, room in self._room) - RAISE_RESERVE * demand.limit
        for load in reversed(loads):
            shed, steps = load.shed, load.steps
            if shed.cap == MAXIMUM:
                continue
            if (waited := now - shed.cut_at) < shed.hold:
                return
            highest = steps.floor(load.wanted)
            least = min(steps.ceil(load.level + SMALLEST_RAISE), highest)
            lower = [each for each in loads if each.priority < load.priority]
            spare, free = sum(map(self._draw, lower)), lasting
            if load.is_guessed or not (load.power or shed.is_confirmed):
                self._fit_guess(load, least, free + spare, waited)
            power = self._full_power(load)
            if _takes_turn(demand, load, waited, steps.share(least) * power):
                free = max(free, headroom - RAISE_RESERVE * demand.limit)
            missing = steps.share(least) * power - self._draw(load) - free
            if missing <= EPSILON:
                cap = max(steps.level_for((self._draw(load) + free) / power), least)
                shed.cap, shed.raised_at = MAXIMUM if cap >= highest else cap, now
                return
            if missing <= spare + EPSILON:
                # It is raised once the meter has shown that this made room.
                for each, cap in self._cuts(lower, missing):
                    self._cut(now, each, cap)
                return
            if waited >= DOUBT_AFTER and not load.power:
                # A power that was learnt too high would keep the load down for good.
                shed.seen_power, shed.cut_at = power * DOUBT, now - PASSED_OVER
            if waited < PASSED_OVER:
                return

    def _fit_guess(
        self, load: Sheddable, level: float, room: float, waited: float
    ) -> None:
        """Only a raise can measure a load that is down, so a guess yields in time.

        One of 6 kW is tried in 3 kW of room after 10 minutes, and in 1 kW after 30.
        A power that only one step has shown takes three times as long.
        """
        patience = HOLD if load.is_guessed else PASSED_OVER
        share = load.steps.share(level) - load.steps.share(load.level)
        if 0 < room < share * self._full_power(load) <= room * waited / patience:
            load.shed.seen_power, load.shed.is_guess = room / share, True


def _takes_turn(demand: Reading, load: Sheddable, waited: float, draw: float) -> bool:
    """Whether a load that would otherwise never run may use what a window has saved."""
    is_large = draw > LARGE_LOAD * demand.limit
    return (
        not load.level
        and waited >= (TURN_OF_LARGE_LOAD if is_large else TURN_OF_ANY_LOAD)
        and (demand.window_left or 0) >= SHORTEST_TURN
    )
