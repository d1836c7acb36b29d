"""What a register can do, and how it can break."""

from enum import StrEnum, auto
from fractions import Fraction
import math
from typing import NamedTuple

from ...history.counter import CounterKind

type Count = int | Fraction

SHORTEST_CADENCE = 30.0
"""A register moves in steps, so a step may follow right on a repeat of the last."""
LONGEST_CADENCE = 3900.0
"""Some meters move a register only hourly, and repeat it in between."""
LATE = 60.0
"""A frame may be held up, and then the next seems to follow too soon."""
RESTART_BELOW = 0.9
"""As for Home Assistant's `total_increasing`."""
TURNS = 3
"""After so many, resets or rollbacks look like the way that a counter works."""
_BINARY_WRAPS = (1 << 16, 1 << 24, 1 << 31, 1 << 32, 1 << 48)
_WRAPS = sorted((*_BINARY_WRAPS, *(10**digits for digits in range(4, 15))))


class Break(StrEnum):
    """How a register lastingly left its course."""

    RESET = auto()
    ROLLBACK = auto()
    WRAP = auto()
    LEAP = auto()


class Limit(NamedTuple):
    """What is believable of one reading. All but `step` is in counts and seconds."""

    step: Fraction
    rate: float
    """Growth up to this is believed at once."""
    ceiling: float
    """Growth up to this is believed if it goes on. Beyond it nothing is."""
    counter: CounterKind = CounterKind.LIFETIME
    drawn: float = math.inf
    """The most that the power explains since the register was last seen to move."""
    slack: float = 0.0
    """What may have passed between two readings of the power."""
    borne: float = 0.0
    """What the power adds up to in that time, however doubtful it is."""
    trusts_power: bool = True
    """Otherwise a rise that the power denies is booked, and asked about."""
    learns: tuple[CounterKind, ...] = ()
    """What the readings may show it to be, if nobody has said how it counts."""

    def allows(self, rise: Count, seconds: float) -> bool:
        # One count may tick over at any moment, however coarse it is.
        return 0 <= rise <= self.rate * max(seconds, 0) + 1

    def might_allow(self, rise: Count, seconds: float) -> bool:
        return 0 <= rise <= self.ceiling * max(seconds, SHORTEST_CADENCE) + 1

    def power_denies(self, rise: Count) -> bool:
        return rise > self.drawn + self.slack + 2

    def power_refutes(self, rise: Count) -> bool:
        return self.trusts_power and self.power_denies(rise)

    def power_backs(self, rise: Count) -> bool:
        return 2 < rise <= 1.3 * self.borne + 1


def distance(one: Count, other: Count) -> Count:
    return one - other if one > other else other - one


def usual_rise(pace: float, seconds: float) -> float:
    """The most that an ordinary change of load makes of a pace."""
    return 3 * pace * seconds + 1


def classify_fall(
    top: Count, start: Count, limit: Limit, seconds: float, pace: float
) -> tuple[Break, Count]:
    """Name a fall from `top` to `start`, and say what was counted across it."""
    if start > top / 2:
        return Break.ROLLBACK, 0
    usual = usual_rise(pace, seconds)
    end = next((end for end in _WRAPS if end > top), top)
    across = end - top + start
    near_end = end - top <= end / (50 if end in _BINARY_WRAPS else 1000)
    # A long step across the end hardly ever lands on zero, where a reset does.
    is_step = start and across <= min(usual, end / 10)
    if (is_step and limit.might_allow(across, seconds)) or (
        near_end and limit.allows(across, seconds)
    ):
        return Break.WRAP, across
    # Far below the top, any ordinary load will do to explain the start.
    most = max(20 * usual, limit.ceiling * seconds / 20) if start <= top / 10 else usual
    from_zero = start <= most and limit.might_allow(start, seconds)
    return Break.RESET, start if from_zero else 0
