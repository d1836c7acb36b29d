"""A power from the growth of a total. No I/O, no clock.

A register moves in steps, some only once an hour, and is repeated in between. So a
rise is measured from the rise before it, never from a repeat.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

_LONGEST_CADENCE = 3900.0
_PROMPT_CADENCE = 330.0
_INTERVALS_KEPT = 4
_MISSED_STEPS = 2.5
_LEAST_IDLE = 150.0
# A power is measured over enough time, or enough counts, not to be rounding noise.
_SHORTEST_SPAN, _AMPLE_SPAN, _AMPLE_COUNTS = 25.0, 120.0, 10


class Mark(NamedTuple):
    """A moment at which the total had this value."""

    at: float
    total: float


@dataclass(slots=True)
class Growth:
    """Follows a total in kWh, and has its power in kW."""

    resolution: float
    intervals: list[float] = field(default_factory=list)
    """The latest times from one rise to the next."""
    power: float | None = None
    _rise: Mark | None = None
    """The latest rise or, before there was one, the first reading."""
    _has_risen: bool = False
    _power_from: Mark | None = None
    _unconfirmed: list[Mark] = field(default_factory=list)

    @property
    def cadence(self) -> float:
        return min((*self.intervals, _LONGEST_CADENCE))

    @property
    def idle_at(self) -> float | None:
        """From when a repeat of the total means that nothing is being used."""
        wait = min(max(_MISSED_STEPS * self.cadence, _LEAST_IDLE), _LONGEST_CADENCE)
        return self._rise and self._rise.at + wait

    def interrupt(self) -> None:
        """Readings were missed, or one was taken back."""
        self.power = self._rise = self._power_from = None
        self._has_risen, self._unconfirmed = False, []

    def read(self, at: float, total: float) -> list[Mark]:
        """Take a reading, and return the marks that it establishes."""
        mark, last = Mark(at, total), self._rise
        if last is None or total < last.total or at < last.at:
            self.interrupt()
            self._rise = mark
            if self.cadence <= _PROMPT_CADENCE:
                return self._measure([mark])
            self._unconfirmed = [mark]
            return []
        if total == last.total:
            return self._repeat(at, last)
        if self._has_risen:
            self.intervals = [*self.intervals[1 - _INTERVALS_KEPT :], at - last.at]
        self._rise, self._has_risen = mark, True
        if self._unconfirmed and not self.intervals:
            self._unconfirmed.append(mark)
            return []
        marks, self._unconfirmed = [*self._unconfirmed, mark], []
        # The first reading may have been most of a step old.
        if len(marks) > 1 and marks[1].at - marks[0].at < 0.9 * self.cadence:
            del marks[0]
        return self._measure(marks)

    def _repeat(self, at: float, last: Mark) -> list[Mark]:
        if at < (self.idle_at or 0):
            return []
        self.power, self._unconfirmed = 0.0, []
        self._power_from = Mark(max(at - self.cadence, last.at), last.total)
        return [self._power_from]

    def _measure(self, marks: list[Mark]) -> list[Mark]:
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
