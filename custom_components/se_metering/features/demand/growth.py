"""A power from the growth of a total. No I/O, no clock.

A register moves in steps, some only once an hour, and is repeated in between. So a
rise is measured from the rise before it, unless the repeats show that steps were left
out: then the total stood still.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

_LONGEST_CADENCE = 3900.0
_PROMPT_CADENCE = 330.0
_INTERVALS_KEPT = 4
_STILL_STEPS, _MISSED_STEPS = 1.5, 2.5
_LEAST_IDLE = 150.0
# A power is measured over enough time, or enough counts, not to be rounding noise.
_SHORTEST_SPAN, _AMPLE_SPAN, _AMPLE_COUNTS = 25.0, 120.0, 10


class TotalAt(NamedTuple):
    """A moment at which the total had this value."""

    at: float
    total: float


class _Step(NamedTuple):
    """From one rise to the next."""

    start: TotalAt
    repeated_at: float
    end: TotalAt


@dataclass(slots=True)
class Growth:
    """Follows a total in kWh, and has its power in kW."""

    resolution: float
    intervals: list[float] = field(default_factory=list)
    """The latest times from one rise to the next."""
    power: float | None = None
    _rise: TotalAt | None = None
    """The latest rise or, before there was one, the first reading."""
    _repeated_at: float = 0.0
    _steps: list[_Step] = field(default_factory=list)
    """The latest two."""
    _power_from: TotalAt | None = None
    _unconfirmed: list[TotalAt] = field(default_factory=list)

    @property
    def cadence(self) -> float:
        return min((*self.intervals, _LONGEST_CADENCE))

    @property
    def has_begun(self) -> bool:
        return self._rise is not None

    def was_idle_after(self, at: float) -> bool:
        return self.power == 0 and self._repeated_at > at + 1

    @property
    def idle_at(self) -> float | None:
        """From when a repeat of the total means that nothing is being used."""
        wait = min(max(_MISSED_STEPS * self.cadence, _LEAST_IDLE), _LONGEST_CADENCE)
        return self._rise and self._rise.at + wait

    @property
    def standstills(self) -> list[TotalAt]:
        """Until when the total stood still before its latest rises.

        A rise at 12:01, after repeats until 12:00, may be that of a slow register.
        Only the next one, at 12:02, shows that it was all used after 12:00.
        """
        return [mark for step in self._steps if (mark := self._standstill(step))]

    def _standstill(self, step: _Step) -> TotalAt | None:
        start, repeated_at, end = step
        # A single count may have been building up all the time.
        is_one_count = end.total - start.total < 1.5 * self.resolution
        if is_one_count or repeated_at - start.at < _STILL_STEPS * self.cadence:
            return None
        return TotalAt(min(repeated_at, end.at - self.cadence), start.total)

    def interrupt(self) -> None:
        """Readings were missed, or one was taken back."""
        self.power = self._rise = self._power_from = None
        self._steps, self._unconfirmed, self._repeated_at = [], [], 0.0

    def read(self, at: float, total: float) -> list[TotalAt]:
        """Take a reading, and return the marks that it establishes."""
        mark, last = TotalAt(at, total), self._rise
        if last is None or total < last.total or at < last.at:
            self.interrupt()
            self._rise = mark
            if self.cadence <= _PROMPT_CADENCE:
                return self._measure([mark])
            self._unconfirmed = [mark]
            return []
        if total == last.total:
            return self._repeat(at, last)
        if self._steps:
            self.intervals = [*self.intervals[1 - _INTERVALS_KEPT :], at - last.at]
        step = _Step(last, self._repeated_at, mark)
        self._rise, self._steps = mark, [*self._steps[-1:], step]
        self._power_from = self._standstill(step) or self._power_from
        if self._unconfirmed and not self.intervals:
            self._unconfirmed.append(mark)
            return []
        marks, self._unconfirmed = [*self._unconfirmed, mark], []
        # The first reading may have been most of a step old.
        if len(marks) > 1 and marks[1].at - marks[0].at < 0.9 * self.cadence:
            del marks[0]
        return self._measure(marks)

    def _repeat(self, at: float, last: TotalAt) -> list[TotalAt]:
        self._repeated_at = at
        if at < (self.idle_at or 0):
            return []
        self.power, self._power_from, self._unconfirmed = 0.0, last, []
        return [TotalAt(max(at - self.cadence, last.at), last.total)]

    def _measure(self, marks: list[TotalAt]) -> list[TotalAt]:
        for mark in marks:
            if (since := self._power_from) is None:
                self._power_from = mark
                continue
            seconds, rise = mark.at - since.at, mark.total - since.total
            if seconds >= _AMPLE_SPAN or (
                seconds >= _SHORTEST_SPAN and rise >= _AMPLE_COUNTS * self.resolution
            ):
                self.power, self._power_from = rise * 3600 / seconds, mark
        return marks
