"""Keeps a lifetime register's lies out of the statistics. Pure: no I/O, no clock.

Amounts are in the base unit of the register's dimension; times are Unix seconds.
"""

from dataclasses import dataclass
from enum import StrEnum, auto
from fractions import Fraction
from typing import NamedTuple

from ..protocol.scale import Dimension

type Count = int | Fraction

SHORTEST_CADENCE = 30.0
"""A register moves in steps, so a step may follow right on a repeat of the last."""
LONGEST_CADENCE = 3900.0
"""Some meters move a register only hourly, and repeat it in between."""
FAST_STEPS = 5
"""Rises in a row after which a register is believed to outrun the limit."""
_BINARY_WRAPS = (1 << 16, 1 << 24, 1 << 31, 1 << 32, 1 << 48)
_WRAPS = sorted((*_BINARY_WRAPS, *(10**digits for digits in range(5, 15))))
_ZERO = Fraction(0)


class Break(StrEnum):
    """How a register lastingly left its course."""

    RESET = auto()
    ROLLBACK = auto()
    WRAP = auto()
    LEAP = auto()


class _Pace(NamedTuple):
    step: Fraction
    max_rate: Fraction

    def allows(self, rise: Count, seconds: float) -> bool:
        # One count may tick over at any moment, however coarse it is.
        excess = float(rise - 1) * float(self.step)
        return rise >= 0 and excess * 3600 <= float(self.max_rate) * max(seconds, 0)


@dataclass(slots=True)
class Suspect:
    """A doubtful reading, and the too quick rises that have followed it."""

    first: Count
    latest: Count
    changed_at: float
    read_at: float
    steps: int = 0


@dataclass(slots=True)
class Guard:
    """One register. `total` is what may be shown."""

    count: Count
    """The last reading that was believed."""
    step: Fraction
    """The amount of one count, as it was for that reading."""
    dimension: Dimension
    read_at: float
    changed_at: float
    offset: Fraction = _ZERO
    """How far `total` is above the number on the meter."""
    jump: Fraction = _ZERO
    """Changes of `total` that were not use, for the statistics to take back."""
    proven: bool = True
    """False for a first reading of zero, until the register counts on from it."""
    cadence: float = SHORTEST_CADENCE
    broke_at: float | None = None
    suspect: Suspect | None = None
    dial: Count | None = None
    """The count at which the user gave the dial's number. The offset is then wanted."""

    @classmethod
    def start(
        cls, count: Count, step: Fraction, dimension: Dimension, now: float
    ) -> Guard:
        return cls(count, step, dimension, now, now, proven=count != 0)

    @property
    def reading(self) -> Fraction:
        """The number on the meter."""
        return self.step * self.count

    @property
    def total(self) -> Fraction:
        return self.reading + self.offset if self.offset else self.reading

    @property
    def in_doubt(self) -> bool:
        """Neither a first zero nor what contradicts it can be shown."""
        return not self.proven and self.suspect is not None

    def realign(self) -> None:
        """Show the number on the meter again."""
        if self.dial is None:
            self.jump -= self.offset
            self.offset = _ZERO

    @property
    def astray(self) -> bool:
        """Whether the total is off the number that the user sees on the meter."""
        return self.dial is None and bool(self.offset)

    def set_dial(self, amount: Fraction) -> None:
        """A pulse counter's register is not the number on the meter that it reads."""
        self.jump += amount - self.total
        self.offset = amount - self.reading
        self.dial = self.count if self.offset else None

    def correct(self, step: Fraction) -> None:
        """The same count means another amount than we thought."""
        if step != self.step:
            self._jump_to(self.count, step, used=_ZERO)

    def feed(
        self, count: Count, step: Fraction, max_rate: Fraction, now: float
    ) -> Break | None:
        """Judge a reading, with `max_rate` per hour. Return a break once proven."""
        pace = _Pace(step, max_rate)
        window = max(now - self.read_at, min(now - self.changed_at, self.cadence))
        if step is not self.step and step != self.step:
            followed = self._follow_new_scale(count, pace, window)
        else:
            followed = self._follow(count, pace, window, now)
        if followed:
            self.read_at, self.suspect = now, None
            return None
        return self._doubt(count, pace, now)

    def _follow(self, count: Count, pace: _Pace, window: float, now: float) -> bool:
        if count == self.count:
            return True
        if (suspect := self.suspect) and count >= suspect.latest > self.count:
            # The time spent repeating a doubtful rise does not make it believable.
            if count == suspect.latest:
                return False
            window -= suspect.read_at - suspect.changed_at
        if not pace.allows(count - self.count, window):
            # A register that comes back to the course it left needs no offset.
            if not self.offset or not pace.allows(
                count - self.total / self.step, window
            ):
                return False
            self.offset = _ZERO
        self.count, self.changed_at, self.proven = count, now, True
        return True

    def _follow_new_scale(self, count: Count, pace: _Pace, window: float) -> bool:
        """The meter has either converted its register, or only relabelled it."""
        converted = count - self.reading / pace.step
        # Converting to a coarser scale drops a part of one count.
        if -1 < converted < 0:
            converted = _ZERO
        rises = [
            rise
            for rise in (converted, count - self.count)
            if pace.allows(rise, window)
        ]
        if not rises:
            return False
        if min(rises) == converted:
            self.jump += min(_ZERO, count * pace.step - self.reading)
            self.count, self.step = count, pace.step
        else:
            self._jump_to(count, pace.step, used=min(rises) * pace.step)
        self.proven = self.proven or count != 0
        return True

    def _doubt(self, count: Count, pace: _Pace, now: float) -> Break | None:
        suspect = self.suspect
        if suspect is None or count < suspect.latest:
            self.suspect = Suspect(count, count, now, now)
            return None
        if count == suspect.latest:
            suspect.read_at = now
            return None
        cadence = LONGEST_CADENCE if suspect.latest > self.count else self.cadence
        window = max(now - suspect.read_at, min(now - suspect.changed_at, cadence))
        if pace.allows(count - suspect.latest, window):
            waited = min(suspect.changed_at - self.changed_at, LONGEST_CADENCE)
            on_course = pace.allows(suspect.latest - self.count, waited)
            if on_course:
                self.cadence = max(self.cadence, waited)
            return self._believe(suspect.latest, count, pace, now, on_course=on_course)
        if suspect.steps + 1 < FAST_STEPS:
            suspect.latest, suspect.changed_at, suspect.read_at = count, now, now
            suspect.steps += 1
            return None
        on_course = 0 <= suspect.first - self.count <= count - suspect.first
        return self._believe(suspect.first, count, pace, now, on_course=on_course)

    def _believe(
        self, start: Count, count: Count, pace: _Pace, now: float, *, on_course: bool
    ) -> Break | None:
        """The register has counted on from the doubtful `start` to `count`."""
        used, found = (count - start) * pace.step, None
        if on_course and pace.step == self.step:
            self.count = count
        elif pace.step != self.step or not self.proven:
            self._jump_to(count, pace.step, used)
        else:
            found, across = self._classify(start, pace, now)
            total = self.total + used + across * pace.step
            self.count, self.broke_at = count, now
            self.offset = total - self.reading
        self.read_at = self.changed_at = now
        self.proven, self.suspect = True, None
        return found

    def _classify(self, start: Count, pace: _Pace, now: float) -> tuple[Break, Count]:
        """Name the break, and say what was counted across it."""
        if start > self.count:
            return Break.LEAP, 0
        if start > self.count / 2:
            return Break.ROLLBACK, 0
        top = next((top for top in _WRAPS if top > self.count), 0)
        across = top - self.count + start
        if 0 < top - self.count <= top / 1000 and pace.allows(
            across, now - self.read_at
        ):
            return Break.WRAP, across
        return Break.RESET, 0

    def _jump_to(self, count: Count, step: Fraction, used: Fraction) -> None:
        offset = _ZERO
        if self.dial is not None:
            offset = self.offset + self.dial * (self.step - step)
        self.jump += count * step + offset - self.total - used
        self.count, self.step, self.offset = count, step, offset
