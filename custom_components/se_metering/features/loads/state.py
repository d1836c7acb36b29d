"""Where a load should stand, given the rules, the meter and the user's own hand.

Pure, like the rules. The *level* is what the rules allow. The *position* is where
the entity is to be: the same, unless the user has moved it since.
"""

from dataclasses import dataclass, field, replace

from .rules import (
    EPSILON,
    MAXIMUM,
    NO_CALENDAR,
    CommandRejectedError,
    Controller,
    Level,
    LevelPeriod,
    Levels,
    Reason,
)
from .shedding import Shed


@dataclass
class LoadState:
    """All of it is stored."""

    entity_id: str = ""
    is_input: bool = False
    steps: Levels = field(default_factory=Levels)
    controller: Controller = field(default_factory=Controller)
    calendar: Level = NO_CALENDAR
    shed: Shed = field(default_factory=Shed)
    meter_is_silent: bool = False
    planned: Level = NO_CALENDAR
    by_hand: float | None = None
    """Where the user has put the entity since the planned level last changed."""
    is_boosting: bool = False
    """A boost runs or is paused, and the user has not overruled it."""
    position: float | None = None
    """None until the entity has first been seen."""
    is_delivered: bool = True
    """The entity has shown the position."""
    announced: Level = NO_CALENDAR

    @property
    def wanted(self) -> float:
        """The position without any limit."""
        if self.is_boosting:
            return MAXIMUM
        return self.planned.percent if self.by_hand is None else self.by_hand

    @property
    def allowed(self) -> float:
        """The position but for the meter."""
        limit = self.controller.limit
        return min(self.wanted, limit.percent if limit else MAXIMUM)

    @property
    def released(self) -> float:
        """The position once we let go of the load."""
        return MAXIMUM if self.by_hand is None else self.by_hand

    @property
    def is_held_back(self) -> bool:
        return self._target() < self._on_a_step(self.wanted)

    @property
    def level(self) -> Level:
        if (target := self._target()) < self._under_the_cap():
            return Level(target, Reason.METER_SILENT)
        if target < self._on_a_step(self.allowed):
            return Level(target, Reason.SHED)
        return self.controller.level(self.calendar)

    def advance(self, now: float, calendar: Level) -> None:
        self.controller = self.controller.at(now)
        if calendar[:2] != self.calendar[:2]:
            self.controller = self.controller.with_calendar_entry()
        self.calendar = calendar
        self._follow_the_plan()

    def limit(self, period: LevelPeriod) -> None:
        self.controller = self.controller.with_limit(period)
        self._follow_the_plan()

    def set_level(self, period: LevelPeriod) -> None:
        self.controller = self.controller.with_setting(period)
        if self.controller.setting:
            self.by_hand = None
        self._follow_the_plan()

    def boost(self, seconds: float) -> None:
        if self.is_input:
            raise CommandRejectedError("load_is_input")
        self.controller = self.controller.with_boost(seconds)
        self.is_boosting |= bool(seconds)
        self._follow_the_plan()

    def move_by_hand(self, shown: float) -> None:
        self.by_hand = self.position = shown
        self.is_boosting, self.is_delivered = False, True

    def appear(self, shown: float, is_in_position: bool) -> None:
        """The entity is there, for the first time or again."""
        if self.position is None:
            self.position = shown
            if self.planned.reason is Reason.MAXIMUM:
                self.by_hand = shown
        elif not is_in_position:
            is_planned = self.by_hand is None and self.planned.reason != Reason.MAXIMUM
            is_ours = is_planned or self.is_boosting or (self.is_held_back and shown)
            if self.is_delivered and not is_ours:
                self.move_by_hand(shown)
            else:
                self.is_delivered = False

    def settle(self) -> None:
        """Take up the position that now follows."""
        if self.position is None:
            return
        target = self._target()
        if abs(target - self.position) > EPSILON:
            self.position, self.is_delivered = target, False
        is_starved = not target and self.level.reason in _BY_THE_METER
        if is_starved != self.controller.shed_fully:
            self.controller = replace(self.controller, shed_fully=is_starved)

    def _follow_the_plan(self) -> None:
        before, planned = self.planned, self.controller.planned(self.calendar)
        self.planned = planned
        is_new = (
            planned.percent != before.percent
            if planned.reason is Reason.MAXIMUM
            else planned[:2] != before[:2]
            or (planned.reason is Reason.SETTING and planned != before)
        )
        # A limit that ends a setting must not turn on what the user has turned off.
        if is_new and not (before.reason is Reason.SETTING and self.controller.limit):
            self.by_hand = None
        if self.is_boosting and not self.controller.boost_left:
            self.is_boosting = False
            if planned.reason is not Reason.MAXIMUM:
                self.by_hand = None

    def _on_a_step(self, level: float) -> float:
        """The user's own position needs no rounding."""
        return level if level == self.by_hand else self.steps.floor(level)

    def _under_the_cap(self) -> float:
        return self._on_a_step(min(self.allowed, self.shed.cap))

    def _target(self) -> float:
        if self.meter_is_silent and self.position is not None:
            return min(self._under_the_cap(), self.position)
        return self._under_the_cap()


_BY_THE_METER = (Reason.SHED, Reason.METER_SILENT)
