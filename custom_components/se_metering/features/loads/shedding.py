"""Which loads to turn down, and when to let them back, under one meter's limit.

Pure arithmetic. Powers are in the unit of the meter's limit, kW or kVA.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .rules import EPSILON, MAXIMUM, Levels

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
TRY = 2 * REACTION
"""From raising a load that turns out too large until it is down again."""
DOUBT_AFTER = 86400
"""A power that has not fitted even at night may be wrong, if one step showed it."""
PASSED_OVER = 900
"""A load that has not fitted for so long lets those of lower priority go first."""
TURN_OF_LARGE_LOAD, TURN_OF_ANY_LOAD, SHORTEST_TURN = 900, 7200, 240


class LimitStatus(NamedTuple):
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
    most: float = 0
    """What a raise needs room for: the last clean step's power, or else a bound."""
    is_measured: bool = False
    """`most` is from a clean step."""


class Sheddable(NamedTuple):
    """A load that names the meter and is available."""

    key: str
    priority: int
    wanted: float
    """Its level but for the meter."""
    by_hand: bool
    """`wanted` is where the user put it, so the meter will see it without our doing."""
    steps: Levels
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
        self._calm: float | None = None
        """The last such power that was within the limit, at the same levels."""
        self._over_since: float | None = None
        self._room: deque[tuple[float, float]] = deque()

    def update(
        self, now: float, demand: LimitStatus, loads: Sequence[Sheddable]
    ) -> None:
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

    def _has_settled(self, now: float, demand: LimitStatus) -> bool:
        if self._changed_at is None or demand.read_at >= self._changed_at + SETTLE:
            return True
        # A meter that reports only changes has no more to say.
        waited = now - self._changed_at
        return demand.read_at > self._changed_at and waited >= SETTLE_UNREAD

    def _take_reading(self, demand: LimitStatus, loads: Sequence[Sheddable]) -> None:
        changed = [load for load in loads if self._unread_share(load)]
        if self._changed_at is not None:
            self._learn(self._step(demand.power), changed)
        if demand.power <= demand.limit:
            self._calm = demand.power
        elif changed:
            self._calm = None
        for load in loads:
            # The stated power is doubted only while cuts fail, as on an idle charger.
            if load.power and demand.headroom >= 0:
                load.shed.seen_power = None
        self._changed_at = None
        self._power = demand.power
        self._levels_read = {load.key: load.level for load in loads}

    def _step(self, power: float) -> float:
        """The change in the power, less a kettle that has ended with a cut.

        A fall of more than the house drew before the peak is not of a load that ran
        then. The load is the peak, or what fell besides it: take the larger.
        """
        fall, calm = self._power - power, self._calm
        if calm is not None and fall > calm >= 0:
            fall = min(fall, max(self._power - calm, calm - power))
        return -fall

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
            if is_clean:
                load.shed.most, load.shed.is_measured = load.shed.seen_power, True
            elif load.shed.is_measured:
                load.shed.most = max(load.shed.most, load.shed.seen_power)
            elif is_whole:
                # Any one of them may have made all of the step.
                load.shed.most = abs(step / self._unread_share(load))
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

    def _power_to_fit(self, load: Sheddable) -> float:
        """A blurred step lowers what a cut is counted on for, but not this."""
        if load.power:
            return self._full_power(load)
        least = SMALLEST_POWER if load.shed.is_measured else self._full_power(load)
        return max(load.shed.most, least)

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
        self, now: float, demand: LimitStatus, loads: Sequence[Sheddable], excess: float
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
            shed.most = shed.most or shed.seen_power
        relapsed = not cap and now - shed.raised_at < RELAPSE
        shed.hold = min(2 * shed.hold, LONGEST_HOLD) if relapsed else HOLD
        shed.cap, shed.cut_at = cap, now

    def _note_room(self, now: float, room: float) -> None:
        self._room.append((now, room))
        while len(self._room) > 1 and self._room[1][0] <= now - STEADY:
            self._room.popleft()

    def _raise_one(
        self,
        now: float,
        demand: LimitStatus,
        loads: Sequence[Sheddable],
        headroom: float,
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
            power = self._power_to_fit(load)
            share = steps.share(load.level)
            more, room = steps.share(least) - share, free + spare
            is_try = 0 < room < more * power and _may_try(
                demand, load, waited, more * power, room, makes_room=spare > 0
            )
            if is_try:
                power = room / more
            if _takes_turn(demand, load, waited, steps.share(least) * power):
                free = max(free, headroom - RAISE_RESERVE * demand.limit)
            missing = more * power - free
            if missing <= EPSILON:
                if is_try:
                    shed.most = self._power_to_fit(load)
                    shed.seen_power, shed.is_guess = power, True
                cap = max(steps.level_for(share + free / power), least)
                shed.cap, shed.raised_at = MAXIMUM if cap >= highest else cap, now
                return
            if missing <= spare + EPSILON:
                # It is raised once the meter has shown that this made room.
                for each, cap in self._cuts(lower, missing):
                    self._cut(now, each, cap)
                return
            if waited < PASSED_OVER:
                return


def _may_try(
    demand: LimitStatus,
    load: Sheddable,
    waited: float,
    need: float,
    room: float,
    *,
    makes_room: bool,
) -> bool:
    """Whether to raise a load that does not seem to fit: nothing else measures it."""
    if load.power or (load.shed.is_confirmed and not load.is_guessed):
        return False
    if (left := demand.window_left) is not None:
        # The window's average stays within the limit even if it needs all that.
        patience = HOLD if load.is_guessed else PASSED_OVER
        left -= makes_room * (REACTION + STEADY)
        return need <= room * min(waited / patience, left / TRY)
    # Here a try may pass the limit, so it is only for a load that would never return.
    is_unknown = load.is_guessed and not load.shed.is_measured
    never_fits = is_unknown and need > LARGE_LOAD * demand.limit
    return room >= demand.limit / 2 and (never_fits or waited >= DOUBT_AFTER)


def _takes_turn(
    demand: LimitStatus, load: Sheddable, waited: float, draw: float
) -> bool:
    """Whether a load that would otherwise never run may use what a window has saved."""
    is_large = draw > LARGE_LOAD * demand.limit
    return (
        not load.level
        and waited >= (TURN_OF_LARGE_LOAD if is_large else TURN_OF_ANY_LOAD)
        and (demand.window_left or 0) >= SHORTEST_TURN
    )
