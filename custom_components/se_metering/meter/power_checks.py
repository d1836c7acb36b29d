"""Notices that a total grows far off its power, or stands still beside it. Pure.

Amounts are in one unit, and demands in that unit per hour.
"""

from dataclasses import dataclass, field
from fractions import Fraction
import math

from ..history.series import HOUR

WINDOW = 2 * HOUR
WINDOWS_TO_AGREE = 2
WINDOWS_OF_A_PART = 6
"""For a power that may be of one phase, or of the other direction."""
LONGEST_DEMAND_GAP = 1500.0
"""A demand that is older says nothing about the time since."""
LEAST_COUNTS = 10
"""Of growth in the total, before a window is judged."""
TOLERANCE = 0.15
"""In powers of ten: about 40 %."""
STEADY = 1.15
"""How far the windows' ratios may be apart, if they are no power of ten."""
LEAST_FACTOR = 4
"""Three phases, or the power factor, explain less."""
LARGEST_EXPONENT = 6
"""A total that is further off runs away, and no divisor would put it right."""
SHORTEST_STRETCH = 500.0
STRETCHES_TO_TRUST = 3
SHORTEST_STANDSTILL = 4 * HOUR
LONGEST_DAY = 26 * HOUR
"""A total that we have not seen keep step may move only daily."""


@dataclass(slots=True)
class PowerOfTenCheck:
    """Compares the two over windows of hours."""

    _demand: float = 0.0
    _demand_at: float = -math.inf
    _summed_until: float = 0.0
    _expected: float = 0.0
    _start: tuple[float, float] | None = None
    _last_total: float = 0.0
    _windows: list[tuple[float, float]] = field(default_factory=list)
    """The ratio and the mean demand of the last ones."""

    def feed_demand(self, demand: float, now: float) -> None:
        self._sum_up(now)
        self._demand, self._demand_at = max(demand, 0.0), now

    def feed_total(
        self, total: float, step: float, now: float, *, is_whole: bool = True
    ) -> Fraction | None:
        """Return how many times the demand the total has grown for hours.

        One means that they agree, None that it is too early to say. `is_whole` says
        that the demand is sure to measure the same as the total.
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
        ratio = growth / expected if expected else math.inf
        if abs(math.log10(ratio)) > LARGEST_EXPONENT + TOLERANCE:
            self._windows.clear()
            return None
        self._windows.append((ratio, expected / (now - started_at)))
        del self._windows[:-WINDOWS_OF_A_PART]
        return self._verdict(is_whole=is_whole)

    def _verdict(self, *, is_whole: bool) -> Fraction | None:
        needed = WINDOWS_TO_AGREE if is_whole else WINDOWS_OF_A_PART
        if len(self._windows) < needed:
            return None
        ratios, demands = zip(*self._windows[-needed:], strict=True)
        exponent = round(math.log10(ratios[-1]))
        is_ten = all(abs(math.log10(each) - exponent) <= TOLERANCE for each in ratios)
        if is_ten and (is_whole or not exponent):
            return Fraction(10) ** exponent
        ratio = math.fsum(ratios) / needed
        # Under a steady load, one phase is a steady share of the total too.
        is_phase = not is_whole and ratio > 1 and max(demands) < 1.5 * min(demands)
        factor = max(ratio, 1 / ratio)
        if is_phase or max(ratios) > STEADY * min(ratios) or factor < LEAST_FACTOR:
            return None
        if is_ten:
            return Fraction(10) ** exponent
        rounded = Fraction(f"{factor:.2g}")
        return rounded if ratio > 1 else 1 / rounded

    def _sum_up(self, now: float) -> None:
        if now - self._demand_at > LONGEST_DEMAND_GAP:
            self._start = None
        else:
            self._expected += self._demand * max(now - self._summed_until, 0) / HOUR
        self._summed_until = now


@dataclass(slots=True)
class Lag:
    """How a total has kept step with its power. It is stored."""

    agreed: int = 0
    disagreed: int = 0
    longest: float = 0.0
    """The most seconds with a demand that it has stood for."""
    largest: float = 0.0
    """The most that was drawn meanwhile."""


@dataclass(slots=True)
class StandstillCheck:
    """A power stands until the next is heard, since a meter that hangs sends none."""

    _lag: Lag = field(default_factory=Lag)
    _demand: float = 0.0
    _summed_until: float = 0.0
    _drawn: float = 0.0
    _busy: float = 0.0
    """The seconds with a demand. Both are sums over all the time."""
    _moved: tuple[float, float, float] | None = None
    """The total, and those two sums when it last changed."""
    _stretch: tuple[float, float, float] | None = None

    def feed_demand(self, demand: float, now: float) -> None:
        self._sum_up(now)
        self._demand = max(demand, 0.0)

    def feed_total(self, total: float, step: float, now: float) -> bool:
        """Say if it has moved."""
        if (moved := self._moved) and total == moved[0]:
            return False
        was_behind, lag = self.is_behind(now), self._lag
        self._moved = total, self._drawn, self._busy
        lag.largest = max(lag.largest, step)
        if moved is None or was_behind or self._stretch is None:
            # The power may not have been heard yet.
            self._stretch = self._moved if self._demand else None
            return moved is not None
        lag.largest = max(lag.largest, self._drawn - moved[1])
        lag.longest = max(lag.longest, self._busy - moved[2])
        start, drawn, busy = self._stretch
        growth, drawn = abs(total - start), self._drawn - drawn
        if self._busy - busy >= SHORTEST_STRETCH and growth > 5 * step:
            agrees = drawn / 1.5 < growth < 1.5 * drawn
            lag.agreed += agrees
            lag.disagreed += not agrees
            self._stretch = self._moved
        return True

    def is_behind(self, now: float, *, is_whole: bool = False) -> bool:
        """Whether the total lacks far more than it has ever lagged by.

        Unless the power `is_whole`, the total must have kept step with it before.
        """
        self._sum_up(now)
        lag = self._lag
        trusts = lag.agreed >= max(STRETCHES_TO_TRUST, 4 * lag.disagreed)
        if not (self._moved and (trusts or is_whole)):
            return False
        drawn, busy = self._drawn - self._moved[1], self._busy - self._moved[2]
        shortest = SHORTEST_STANDSTILL if trusts else LONGEST_DAY
        return busy > max(shortest, 3 * lag.longest) and drawn > 5 * lag.largest

    def _sum_up(self, now: float) -> None:
        if self._demand:
            self._drawn += self._demand * (now - self._summed_until) / HOUR
            self._busy += now - self._summed_until
        self._summed_until = now
