"""Turns a sensor's states, and those of its device's power, into readings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
import math
from typing import Any

from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    UnitOfPower,
)
from homeassistant.core import State

from ...history.series import HOUR
from ...meter.guard.doubts import LATE
from ...meter.link import Link
from ...meter.meter import Meter, Origin
from ...meter.protection import SensorTotal
from ...protocol.attributes import SUMMATION_DELIVERED
from ...protocol.enums import MeteringDeviceType
from ...statistics.recorder import recorded_total
from ...statistics.tables import unit_factor
from ..gateway.report import DIVISOR
from .registry import kind_of

LEAST_TO_SCALE = 100
"""Counts. Anything less can grow tenfold by chance."""


@dataclass(slots=True)
class Counting:
    """What makes one register of a sensor's states."""

    last_reset: str | None = None
    before: float = 0.0
    """What it has counted in its earlier cycles."""
    exponent: int = 0
    """The power of ten by which its states are above those that it began with."""
    since: float = 0.0
    """When they went there."""
    is_answered: bool = False


class SensorLink(Link):
    judges_presence = True

    def __init__(
        self,
        meter: Meter,
        kind: MeteringDeviceType,
        counting: Counting,
        on_change: Callable[[], None],
    ) -> None:
        """`on_change` is told when `counting` or `fits` is not as before."""
        self.fits = True
        """The sensor is still the kind of total that was chosen."""
        self.total: SensorTotal | None = None
        self.see: Callable[[SensorTotal | None], None] | None = None
        self._meter = meter
        self._kind = kind
        self._counting = counting
        self._on_change = on_change
        self._attributes: Mapping[str, Any] | None = None
        self._count: int | None = None
        self._is_scale_new = False

    def take_total(self, state: State | None) -> None:
        meter = self._meter
        is_there = state is not None and state.state != STATE_UNAVAILABLE
        if state and is_there and state.attributes is not self._attributes:
            self._check_kind(state)
        total = recorded_total(state) if self.fits else None
        if state and total and not total.is_increasing:
            total = self._through_cycles(state, total)
        self.total = total
        if self.see:
            self.see(total)
        meter.set_away(not (is_there and self.fits))
        if total is None:
            return
        meter.heard()
        # A cached value that is published again proves nothing.
        if (count := self._at_first_scale(total)) != self._count:
            at = self._first_seen(total, count) if self._count is None else None
            self._count = count
            meter.receive({SUMMATION_DELIVERED: count}, Origin.REPORT, at)
        else:
            meter.protect(SUMMATION_DELIVERED)

    def _first_seen(self, total: SensorTotal, count: int) -> float:
        """At a start, a sensor shows what it had before."""
        guard = self._meter.known.guards.get(SUMMATION_DELIVERED)
        if guard is None:
            return total.at
        return guard.read_at if count == guard.count else max(total.at, guard.read_at)

    def take_power(self, state: State | None) -> None:
        unit = state and state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
        try:
            power = float(state.state if state else "")
            power *= unit_factor(unit, UnitOfPower.KILO_WATT) or math.nan
        except ValueError:
            power = math.nan
        self._meter.receive_power(power if math.isfinite(power) else None, None)

    def _check_kind(self, state: State) -> None:
        self._attributes = state.attributes
        if (fits := kind_of(state) is self._kind) != self.fits:
            self.fits = fits
            self._on_change()

    def _through_cycles(self, state: State, total: SensorTotal) -> SensorTotal:
        counting, last_reset = self._counting, state.attributes.get("last_reset")
        if last_reset is not None and str(last_reset) != counting.last_reset:
            known = self._meter.known.protections.get(SUMMATION_DELIVERED)
            counting.before = known.states[-1].value if known and known.states else 0.0
            counting.last_reset = str(last_reset)
            self._on_change()
        return total._replace(value=total.value + counting.before)

    def _at_first_scale(self, total: SensorTotal) -> int:
        """Zigbee2MQTT publishes the raw count for as long as it lacks the divisor."""
        counting, meter = self._counting, self._meter
        count: int = round(total.value * DIVISOR / 10**counting.exponent)
        guard = meter.known.guards.get(SUMMATION_DELIVERED)
        if guard is None or min(guard.count, count * 10**counting.exponent) < (
            LEAST_TO_SCALE
        ):
            return count
        if guard.count / 9 < count < 9 * guard.count:
            if self._is_scale_new and count != self._count:
                self._is_scale_new = False
                self._on_change()
            return count
        digits = round(math.log10(total.value * DIVISOR / guard.count))
        scaled: int = round(total.value * DIVISOR / 10**digits)
        hours = (total.at - guard.changed_at + LATE) / HOUR
        most = meter.max_rate(SUMMATION_DELIVERED) * hours / guard.step
        # States are often rounded to ten counts.
        is_exact = -10 <= scaled - guard.count <= min(most, guard.count / 100) + 10
        if digits < 0 or not is_exact or 0 < count - guard.count <= most:
            return count
        counting.exponent, counting.since = digits, total.at
        counting.is_answered = False
        self._is_scale_new = True
        self._on_change()
        return scaled

    @property
    def doubts_scale(self) -> bool:
        """It has counted on at another power of ten."""
        counting = self._counting
        return counting.exponent > 0 and not (
            counting.is_answered or self._is_scale_new
        )
