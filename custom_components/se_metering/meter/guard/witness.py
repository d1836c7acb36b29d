"""A device's power, as a second opinion on its total. In kW, kWh and seconds."""

from dataclasses import dataclass
import math

from ...history.series import HOUR
from .limit import SHORTEST_CADENCE

MARGIN = 2
"""The total may grow this many times what the power says."""
LONGEST_GAP = 1500.0
"""A power that is older says nothing about the time since."""
STEADY_FOR = 900.0
"""A house whose power stays the same for longer has a reader that hangs."""


@dataclass(slots=True)
class Witness:
    """Adds up the power from one move of the total to the next."""

    demand: float = 0.0
    measured: float = 0.0
    """From Electrical Measurement. Of the two, the higher counts."""
    peak: float = 0.0
    gap: float = SHORTEST_CADENCE
    """The longest time between two readings."""
    _read_at: float = -math.inf
    _summed_at: float = -math.inf
    _since: float = -math.inf
    _drawn: float = 0.0
    _is_whole: bool = False
    """The power has been heard all the time since the total moved."""
    _unspent: float = 0.0
    """Drawn before the last move and not yet counted: a total may lag its power."""
    _varied: bool = False
    _agreed: bool = True

    def feed(self, demand: float, measured: float, now: float) -> None:
        before, power = max(self.demand, self.measured), max(demand, measured)
        if now - self._read_at > LONGEST_GAP:
            self._drawn, self._is_whole = self._drawn_until(now), False
        else:
            self._drawn += max(before, power) * (now - self._summed_at) / HOUR
            self.gap = max(self.gap, now - self._read_at)
        self._varied |= power != before
        self.peak = max(self.peak, power)
        self.demand, self.measured = demand, measured
        self._read_at = self._summed_at = now

    def most(self, now: float, *, may_idle: bool) -> float:
        """How far the total can have grown since it moved; infinite if unknown."""
        alive = may_idle or self._varied or now - self._since < STEADY_FOR
        if not (alive and self._agreed):
            return math.inf
        self.gap = max(self.gap, min(now - self._read_at, LONGEST_GAP))
        return MARGIN * self.borne(now) if self._knows_all(now) else math.inf

    def borne(self, now: float) -> float:
        """What it has drawn and the total not counted, if a silent power stood."""
        if not (self._agreed or self._varied):
            return 0.0  # The total has denied it, and it has not moved since: it hangs.
        return self._unspent + self._drawn_until(now)

    def moved(self, rise: float, step: float, now: float) -> None:
        """The total has truly grown by this much. A power that denies it is wrong."""
        drawn = self._drawn_until(now)
        if self._knows_all(now):
            self._agreed = rise <= MARGIN * (self._unspent + drawn) + 2 * step
            self._unspent = min(max(self._unspent + drawn - rise, 0.0), drawn)
        self._drawn, self._summed_at, self._since = 0.0, now, now
        self.peak = max(self.demand, self.measured)
        self.gap, self._varied = SHORTEST_CADENCE, False
        self._is_whole = True

    def _knows_all(self, now: float) -> bool:
        return self._is_whole and now - self._read_at <= LONGEST_GAP

    def _drawn_until(self, now: float) -> float:
        power = max(self.demand, self.measured)
        return self._drawn + (power and power * (now - self._summed_at) / HOUR)
