"""The rules of the auxiliary proportional controller (ESMETS 5.29.1).

Pure: commands and a time go in, a level comes out. Levels are percentages, and
times are Unix times. Roman numerals name the standard's clauses.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
import math
from typing import NamedTuple, Self

MAXIMUM = 100.0
EPSILON = 1e-6
LONGEST_PERIOD = 24 * 3600
MOST_PERIODS = 48
"""Of one kind, that may wait for their start."""


class Reason(StrEnum):
    """What decides a load's level."""

    MAXIMUM = "maximum"
    SCHEDULE = "schedule"
    SETTING = "setting"
    BOOST = "boost"
    LIMIT = "limit"
    SHED = "shed"
    METER_SILENT = "meter_silent"


class Level(NamedTuple):
    percent: float
    reason: Reason
    until: float | None = None


NO_CALENDAR = Level(MAXIMUM, Reason.MAXIMUM)


class Levels(NamedTuple):
    """Levels from 0 to 100, `size` apart. The default is a switch."""

    size: float = MAXIMUM
    lowest_share: float = 0
    """Of the full power, at level 0: a charger of 6 to 16 A still draws 6/16."""

    def floor(self, level: float) -> float:
        """The highest level that the entity can take without passing this one."""
        if level >= MAXIMUM - EPSILON:
            return MAXIMUM
        return max(0, math.floor(level / self.size + EPSILON)) * self.size

    def ceil(self, level: float) -> float:
        return min(MAXIMUM, math.ceil(level / self.size - EPSILON) * self.size)

    def share(self, level: float) -> float:
        """How much of the full power is drawn at a level, above that of level 0."""
        return (1 - self.lowest_share) * self.floor(level) / MAXIMUM

    def level_for(self, share: float) -> float:
        """The highest level that draws no more than a share."""
        return self.floor(MAXIMUM * share / (1 - self.lowest_share))


class LevelPeriod(NamedTuple):
    """A limit or a setting. It includes its start, and not its end."""

    start: float
    end: float
    level: float


class CommandRejectedError(Exception):
    """A command that changes nothing. `reason` is the key of its text."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Controller:
    """One load's periods at `now`, in order of their start. None has ended."""

    now: float = 0
    limits: tuple[LevelPeriod, ...] = ()
    settings: tuple[LevelPeriod, ...] = ()
    boost_left: float = 0
    """Seconds."""
    shed_fully: bool = False
    """The meter's limit leaves the load nothing, which also pauses a boost."""

    @property
    def limit(self) -> Level | None:
        """The lowest of the running limits."""
        if not (running := self._running(self.limits)):
            return None
        lowest = min(running, key=lambda each: (each.level, -each.end))
        return Level(lowest.level, Reason.LIMIT, lowest.end)

    @property
    def setting(self) -> LevelPeriod | None:
        return next(iter(self._running(self.settings)), None)

    @property
    def next_change(self) -> float | None:
        """When a period next starts or ends."""
        periods = self.limits + self.settings
        moments = [
            each.start if each.start > self.now else each.end for each in periods
        ]
        if (boost_end := self._boost_end) is not None:
            moments.append(boost_end)
        return min(moments, default=None)

    def planned(self, calendar: Level = NO_CALENDAR) -> Level:
        """The level that the load would have without a limit or a boost."""
        if setting := self.setting:
            return Level(setting.level, Reason.SETTING, setting.end)
        return calendar

    def level(self, calendar: Level = NO_CALENDAR) -> Level:
        wanted, limit = self.planned(calendar), self.limit
        if self.boost_left:
            wanted = Level(MAXIMUM, Reason.BOOST, self._boost_end)
        return limit if limit and limit.percent <= wanted.percent else wanted

    def at(self, now: float) -> Self:
        """Let time pass."""
        if now < self.now:
            return self._set_back(now)
        state = self
        while (moment := state.next_change) is not None and moment < now:
            state = state._step_to(moment)
        return state._step_to(now)

    def with_limit(self, period: LevelPeriod) -> Self:
        state = replace(self, limits=self._add(self.limits, period))
        return state._end_setting() if state.limit else state

    def with_setting(self, period: LevelPeriod) -> Self:
        settings = self._add(self.settings, period)
        if self.limit:
            raise CommandRejectedError("load_is_limited")
        if self.boost_left:
            raise CommandRejectedError("load_is_boosted")
        return replace(self, settings=settings)

    def with_boost(self, seconds: float) -> Self:
        if not 0 <= seconds <= LONGEST_PERIOD:
            raise CommandRejectedError("load_bad_duration")
        return replace(self, boost_left=seconds)

    def with_calendar_entry(self) -> Self:
        """A block of the calendar begins or ends now (vi)."""
        return self._end_setting() if self.limit else self

    @property
    def _boost_end(self) -> float | None:
        is_running = self.boost_left and not (self.limit or self.shed_fully)
        return self.now + self.boost_left if is_running else None

    def _running(self, periods: tuple[LevelPeriod, ...]) -> list[LevelPeriod]:
        return [each for each in periods if each.start <= self.now]

    def _end_setting(self) -> Self:
        waiting = tuple(each for each in self.settings if each.start > self.now)
        return replace(self, settings=waiting)

    def _add(
        self, periods: tuple[LevelPeriod, ...], new: LevelPeriod
    ) -> tuple[LevelPeriod, ...]:
        """End the running period, and replace one that has the same start."""
        if not 0 <= new.level <= MAXIMUM:
            raise CommandRejectedError("load_bad_level")
        if new.end < new.start:
            raise CommandRejectedError("load_end_before_start")
        if new.end - new.start > LONGEST_PERIOD:
            raise CommandRejectedError("load_period_too_long")
        kept = [each for each in periods if self.now < each.start != new.start]
        if new.end > max(new.start, self.now):
            if new.start > self.now and len(kept) >= MOST_PERIODS:
                raise CommandRejectedError("load_too_many_periods")
            kept.append(new)
        return tuple(sorted(kept))

    def _set_back(self, now: float) -> Self:
        """A clock that is set back leaves the running periods running."""

        def moved(periods: tuple[LevelPeriod, ...]) -> tuple[LevelPeriod, ...]:
            return tuple(
                each._replace(start=min(each.start, now))
                if each.start <= self.now
                else each
                for each in periods
            )

        return replace(
            self, now=now, limits=moved(self.limits), settings=moved(self.settings)
        )

    def _step_to(self, now: float) -> Self:
        """Go to a time that is no later than the next change."""
        boost_left = self.boost_left
        if (boost_end := self._boost_end) is not None:
            boost_left = boost_end - now
        started = [each for each in self.settings if each.start <= now]
        state = replace(
            self,
            now=now,
            boost_left=boost_left,
            limits=tuple(each for each in self.limits if each.end > now),
            settings=tuple(
                each
                for each in self.settings
                if each.end > now and each not in started[:-1]
            ),
        )
        limit_starts = any(self.now < each.start <= now for each in self.limits)
        return state._end_setting() if limit_starts else state
