"""Notices that a total grows ten, a hundred or more times off its demand. Pure."""

from dataclasses import dataclass
import math

WINDOW = 2 * 3600.0
WINDOWS_TO_AGREE = 2
LONGEST_DEMAND_GAP = 1500.0
"""A demand that is older says nothing about the time since."""
LEAST_COUNTS = 10
"""Of growth in the total, before a window is judged."""
TOLERANCE = 0.15
"""In powers of ten: about 40 %."""
LARGEST_EXPONENT = 6
"""A total that is further off runs away, and no divisor would put it right."""


@dataclass(slots=True)
class PowerOfTenCheck:
    """Amounts are in one unit, and demands in that unit per hour."""

    _demand: float = 0.0
    _demand_at: float = -math.inf
    _summed_until: float = 0.0
    _expected: float = 0.0
    _start: tuple[float, float] | None = None
    _last_total: float = 0.0
    _exponent: int = 0
    _windows: int = 0

    def feed_demand(self, demand: float, now: float) -> None:
        self._sum_up(now)
        self._demand, self._demand_at = max(demand, 0.0), now

    def feed_total(self, total: float, step: float, now: float) -> int | None:
        """Return n once the total has for hours grown 10**n times the demand.

        Zero means that they agree, None that it is too early to say.
        """
        self._sum_up(now)
        fell, self._last_total = total < self._last_total, total
        if self._start is None or fell:
            self._start, self._expected = (now, total), 0.0
            return None
        started_at, started_from = self._start
        growth, expected = total - started_from, self._expected
        if now - started_at < WINDOW or growth < LEAST_COUNTS * step:
            return None
        self._start, self._expected = (now, total), 0.0
        power = math.log10(growth / expected) if expected else math.inf
        if (
            abs(power) > LARGEST_EXPONENT + TOLERANCE
            or abs(power - round(power)) > TOLERANCE
        ):
            self._windows = 0
            return None
        self._windows = self._windows + 1 if round(power) == self._exponent else 1
        self._exponent = round(power)
        return self._exponent if self._windows >= WINDOWS_TO_AGREE else None

    def _sum_up(self, now: float) -> None:
        if now - self._demand_at > LONGEST_DEMAND_GAP:
            self._start = None
        else:
            self._expected += self._demand * max(now - self._summed_until, 0) / 3600
        self._summed_until = now
