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
SMALLEST_RAISE = 5.0
SMALLEST_POWER = 0.05
KETTLE_POWER = 3.5
LARGE_LOAD = 0.8
"""Of the limit. Such a load hardly ever fits for a whole window."""

# Seconds.
SETTLE, SETTLE_UNREAD = 20, 90
"""From a change until a reading shows it; until an earlier reading has to do."""
SHORT_PEAK, LONG_PEAK = 90, 300
REACTION = 75
"""The next reading and the load's response, on a meter that reports each minute."""
STEADY = 120
HOLD, LONGEST_HOLD = 300, 2400
RELAPSE = 900
TURN_OF_LARGE_LOAD, TURN_OF_ANY_LOAD, SHORTEST_TURN = 900, 7200, 240


class Reading(NamedTuple):
    """What a meter knows of its limit."""

    limit: float
    power: float
    headroom: float
    read_at: float
    window_left: float | None = None
    """Seconds; None where the limit holds at every moment."""


@dataclass
class Shed:
    """The meter's hold on one load."""

    cap: float = MAXIMUM
    cut_at: float = 0
    raised_at: float = 0
    hold: float = HOLD
    seen_power: float | None = None
    """The power at full level, going by what the meter saw of a change."""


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
        excess = power - (demand.power + demand.headroom)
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
        return demand.read_at >= self._changed_at and waited >= SETTLE_UNREAD

    def _take_reading(self, demand: Reading, loads: Sequence[Sheddable]) -> None:
        changed = [load for load in loads if self._unread_share(load)]
        if self._changed_at is not None and len(changed) == 1:
            (load,) = changed
            seen = (demand.power - self._power) / self._unread_share(load)
            # Other appliances blur the step, so one reading counts only so far.
            believed = self._full_power(load)
            load.shed.seen_power = min(max(seen, believed / 3), believed * 3)
        for load in loads:
            # The stated power is doubted only while cuts fail, as on an idle charger.
            if load.power and demand.headroom >= 0:
                load.shed.seen_power = None
        self._changed_at = None
        self._power = demand.power
        self._levels_read = {load.key: load.level for load in loads}

    def _unread_share(self, load: Sheddable) -> float:
        read = self._levels_read.get(load.key, load.level)
        return load.steps.share(load.level) - load.steps.share(read)

    def _full_power(self, load: Sheddable) -> float:
        known = [each for each in (load.power, load.shed.seen_power) if each]
        return max(min(known, default=self._power), SMALLEST_POWER)

    def _expected_power(self, loads: Sequence[Sheddable]) -> float:
        """The reading, with the changes that it cannot show yet."""
        return self._power + sum(
            self._unread_share(load) * self._full_power(load)
            for load in loads
            if load.power or load.shed.seen_power
        )

    def _draw(self, load: Sheddable) -> float:
        return load.steps.share(load.level) * self._full_power(load)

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
        if left is None or left <= REACTION or lasted >= LONG_PEAK:
            return False
        later = excess * left / (left - REACTION)
        if lasted >= SHORT_PEAK:
            # Waiting longer must not cost a load of higher priority anything.
            first = [load for load, _ in self._cuts(loads, excess)]
            reserve = CUT_RESERVE * demand.limit
            return later + reserve <= sum(map(self._draw, first))
        relief = min(sum(map(self._draw, loads)), demand.power)
        # Should such a peak stay, no cut could save the window, however early.
        is_beyond_relief = relief < excess <= KETTLE_POWER and left > LONG_PEAK
        return later <= relief or is_beyond_relief

    def _cut(self, now: float, load: Sheddable, cap: float) -> None:
        shed = load.shed
        if not (load.power or shed.seen_power):
            shed.seen_power = self._full_power(load)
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
        held = [load for load in loads if load.shed.cap < MAXIMUM]
        if not held or self._changed_at is not None or self._room[0][0] > now - STEADY:
            return
        load = held[-1]
        shed, steps, power = load.shed, load.steps, self._full_power(load)
        if (waited := now - shed.cut_at) < shed.hold:
            return
        least = min(steps.ceil(load.level + SMALLEST_RAISE), steps.floor(load.wanted))
        # What a window has saved is gone when it ends, so only a load that would
        # otherwise never run takes a turn on it.
        is_large = steps.share(least) * power > LARGE_LOAD * demand.limit
        takes_turn = (
            not load.level
            and waited >= (TURN_OF_LARGE_LOAD if is_large else TURN_OF_ANY_LOAD)
            and (demand.window_left or 0) >= SHORTEST_TURN
        )
        room = headroom if takes_turn else min(room for _, room in self._room)
        free = room - RAISE_RESERVE * demand.limit
        cap = steps.level_for((self._draw(load) + free) / power)
        if cap >= least - EPSILON:
            shed.cap = MAXIMUM if cap >= steps.floor(load.wanted) else cap
            shed.raised_at = now
