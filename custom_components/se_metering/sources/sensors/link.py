"""Turns a sensor's states, and those of its device's power, into readings."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
import math
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE, UnitOfPower
from homeassistant.core import Event, EventStateChangedData, State, callback
from homeassistant.util import dt as dt_util

from ...history.series import HOUR
from ...history.sums import FIVE_MINUTES
from ...meter.guard import Guard
from ...meter.guard.limit import LATE, usual_rise
from ...meter.link import Link
from ...meter.meter import Meter, Origin
from ...meter.protection import SensorTotal
from ...meter.tally import period_of
from ...protocol.attributes import SUMMATION_DELIVERED
from ...protocol.enums import MeteringDeviceType
from ...statistics.recorder import in_base_unit, recorded_total
from ...statistics.tables import unit_factor
from ...util.tasks import Timer
from ..gateway.report import DIVISOR
from .registry import kind_of, unit_of

LEAST_TO_SCALE = 100
"""Counts. Anything less can grow tenfold by chance."""
ROUNDING = 10
"""Counts. Many states have two decimals."""


@dataclass(slots=True)
class Counting:
    """What makes one register of a sensor's states."""

    last_reset: float | None = None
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
        """`on_change` is told when `counting`, `fits` or having a `total` changes."""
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
        self._taken: State | None = None
        self._size = 0.0
        """Of its unit, in counts. Zero while no state may wait."""
        self._waiting: State | None = None
        self._waits_until = 0.0
        self._timer = Timer(self._catch_up)

    @callback
    def on_total(self, event: Event[EventStateChangedData]) -> None:
        state = event.data["new_state"]
        if not (state and state.attributes is self._attributes and self._waits(state)):
            self.take_total(state)

    @callback
    def on_power(self, event: Event[EventStateChangedData]) -> None:
        self.take_power(event.data["new_state"])

    def _waits(self, state: State) -> bool:
        """Of the plain rises in a period, the guard needs only the last."""
        last, meter, at = (
            self._waiting or self._taken,
            self._meter,
            state.last_updated_timestamp,
        )
        guard = meter.known.guards.get(SUMMATION_DELIVERED)
        if not (last and guard and self._size) or guard.doubts or meter.is_followed:
            return False
        try:
            rise = (float(state.state) - float(last.state)) * self._size
        except ValueError:
            return False
        seconds = at - last.last_updated_timestamp
        if not 0 < rise <= usual_rise(guard.pace, seconds) + ROUNDING:
            return False
        if at >= self._waits_until:
            self._catch_up()
            self._waits_until = period_of(at) + FIVE_MINUTES
            self._timer.set(self._waits_until - at)
        self._waiting = state
        return True

    def _catch_up(self) -> None:
        waiting, self._waiting, self._waits_until = self._waiting, None, 0
        self._timer.cancel()
        if waiting:
            self._take(waiting)

    def close(self) -> None:
        self._timer.cancel()

    def take_total(self, state: State | None) -> None:
        self._catch_up()
        before = self.fits, self.total is None
        self._take(state)
        if before != (self.fits, self.total is None):
            self._on_change()

    def _take(self, state: State | None) -> None:
        meter, guard = self._meter, self._meter.known.guards.get(SUMMATION_DELIVERED)
        is_there = state is not None and state.state != STATE_UNAVAILABLE
        if state and is_there and state.attributes is not self._attributes:
            self._attributes, self.fits = state.attributes, kind_of(state) is self._kind
        total = recorded_total(state) if self.fits else None
        if state and total and not total.is_increasing:
            total = self._through_cycles(state, total)
        self.total, self._taken, self._size = total, state, 0.0
        if self.see:
            self.see(total)
        meter.set_away(not (is_there and self.fits))
        if state is None or total is None:
            return
        meter.heard()
        count, at = self._at_first_scale(total), total.at
        if not self._counting.exponent and (unit := in_base_unit(unit_of(state))):
            self._size = unit[1] * DIVISOR
        if count == self._count:
            # A cached value that is published again proves nothing.
            meter.protect(SUMMATION_DELIVERED)
            return
        if guard and self._count is None:
            # At a start, a sensor shows what it had before.
            at = guard.read_at if count == guard.count else max(at, guard.read_at)
        if guard and self._has_got_its_divisor(guard, count):
            guard.jump_to(count, guard.step)
            if protection := meter.known.protections.get(SUMMATION_DELIVERED):
                protection.is_refuted = True
        self._count = count
        meter.receive({SUMMATION_DELIVERED: count}, Origin.REPORT, at)

    def take_power(self, state: State | None) -> None:
        unit = unit_of(state) if state else None
        try:
            power = float(state.state if state else "")
            power *= unit_factor(unit, UnitOfPower.KILO_WATT) or math.nan
        except ValueError:
            power = math.nan
        self._meter.receive_power(power if math.isfinite(power) else None, None)

    def _through_cycles(self, state: State, total: SensorTotal) -> SensorTotal:
        counting, text = self._counting, state.attributes.get("last_reset")
        began = counting.last_reset
        if isinstance(text, str):
            with suppress(ValueError):  # The recorder ignores it too.
                began = dt_util.as_timestamp(text)
        if began != counting.last_reset:
            known = self._meter.known.protections.get(SUMMATION_DELIVERED)
            counting.before = known.states[-1].value if known and known.states else 0.0
            counting.last_reset = began
            self._on_change()
        return total._replace(
            value=total.value + counting.before, earlier_cycles=counting.before
        )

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
        used = scaled - guard.count
        is_exact = -ROUNDING <= used <= min(most, guard.count / 100) + ROUNDING
        if digits < 0 or not is_exact or 0 < count - guard.count <= most:
            return count
        counting.exponent, counting.since = digits, total.at
        counting.is_answered = False
        self._is_scale_new = True
        self._on_change()
        return scaled

    def _has_got_its_divisor(self, guard: Guard, count: int) -> bool:
        """Whole numbers, and then the same with a point, as 6,653 and 6.65 kWh."""
        if not LEAST_TO_SCALE <= count < guard.count / 90 or not self._size:
            return False
        before = (guard.count, *(each.start for each in guard.moves[-1:]))
        scaled = guard.count / 10 ** round(math.log10(guard.count / count))
        return (
            not any(each % self._size for each in before)
            and count % self._size > 0
            and -ROUNDING <= count - scaled <= ROUNDING + scaled / 100
            and guard.kind is None
        )

    @property
    def doubts_scale(self) -> bool:
        """It has counted on at another power of ten."""
        counting = self._counting
        return counting.exponent > 0 and not (
            counting.is_answered or self._is_scale_new
        )
