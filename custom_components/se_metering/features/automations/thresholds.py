"""Watches a meter's demand, or any power sensor, cross a share of its limit."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
import math
from typing import Any, NamedTuple

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import (
    ATTR_DEVICE_ID,
    ATTR_ENTITY_ID,
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_FOR,
    Platform,
    UnitOfApparentPower,
    UnitOfPower,
)
from homeassistant.core import (
    CoreState,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_call_later, async_track_state_change_event
from homeassistant.helpers.target import SelectedEntities
from homeassistant.helpers.trigger import TriggerActionRunner
from homeassistant.util.unit_conversion import ApparentPowerConverter, PowerConverter

from ...const import DOMAIN
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...protocol import attributes as ids
from ...protocol.attribute import attribute_key
from ...runtime.entity import first_enabled, meter_of
from ...runtime.hub import Hub, hub_of_device
from ...util.cleanup import Cleanup
from ..demand.demand import counts_energy, limit_of
from ..demand.feature import AVERAGE, Demands, unit_of
from .needs import Need
from .watch import Problem, TargetWatch

_POWER_CLASSES = (SensorDeviceClass.POWER, SensorDeviceClass.APPARENT_POWER)
_PER_KILO: dict[str | None, float] = {
    unit: converter.convert(1, kilo, unit)
    for converter, kilo in (
        (PowerConverter, UnitOfPower.KILO_WATT),
        (ApparentPowerConverter, UnitOfApparentPower.KILO_VOLT_AMPERE),
    )
    for unit in converter.VALID_UNITS
}


class _Level(NamedTuple):
    """In kW or kVA."""

    power: float
    limit: float
    unit: str
    state: State | None
    device_id: str | None


@dataclass(slots=True)
class _Crossing:
    armed: bool
    """It has been on the other side since the trigger last fired."""
    level: _Level
    from_state: State | None = None
    cancel: Callable[[], None] | None = None

    def stop_waiting(self) -> None:
        if self.cancel:
            self.cancel()
            self.cancel = None


class _DemandNeed(Need):
    def lack(self, hub: Hub, meter: Meter) -> str | None:
        if not counts_energy(meter):
            return "no_power"
        return None if self._options.get("limit") or limit_of(meter) else "no_limit"


def _unit(state: State | None) -> str | None:
    return state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None


class ThresholdWatch(TargetWatch):
    """It goes by the last valid reading, so an outage neither fires nor rearms it."""

    def __init__(
        self,
        hass: HomeAssistant,
        target: Mapping[str, Any],
        options: Mapping[str, Any],
        run_action: TriggerActionRunner,
        *,
        rising: bool,
    ) -> None:
        super().__init__(hass, target, _DemandNeed(options))
        self._options = options
        self._run_action = run_action
        self._rising = rising
        self._by_window = options["basis"] == "window"
        self._sensors: set[str] = set()
        self._crossings: dict[MeterId | str, _Crossing] = {}
        self._missed_the_start = hass.state is not CoreState.running

    @callback
    def stop(self) -> None:
        super().stop()
        self.meters = {}
        for crossing in self._crossings.values():
            crossing.stop_waiting()

    def select(self, selected: SelectedEntities) -> dict[Meter, Hub]:
        """A named power sensor is taken as it is. A meter counts once."""
        registry = er.async_get(self.hass)
        self._sensors = set(filter(self._is_taken_as_it_is, selected.referenced))
        selected.referenced -= self._sensors
        for each in self._sensors.copy() if self._by_window else ():
            if (entry := registry.async_get(each)) and self._meter_beside(each):
                self._sensors.remove(each)
                selected.referenced_devices.add(str(entry.device_id))
        self._sensors |= {
            each
            for each in selected.indirectly_referenced
            if (entry := registry.async_get(each))
            and entry.domain == Platform.SENSOR
            and (entry.device_class or entry.original_device_class) in _POWER_CLASSES
            and not self._meter_beside(each)
        }
        return super().select(selected)

    def _is_taken_as_it_is(self, entity_id: str) -> bool:
        entry = er.async_get(self.hass).async_get(entity_id)
        if entry is None or entry.platform != DOMAIN:
            return entity_id.startswith(f"{Platform.SENSOR}.")
        return (
            entry.original_device_class in _POWER_CLASSES
            and not entry.unique_id.endswith(attribute_key(ids.DEMAND))
            and not self._by_window
        )

    def _meter_beside(self, entity_id: str) -> Meter | None:
        """A sensor's own meter, or the first of energy on its device."""
        entry = er.async_get(self.hass).async_get(entity_id)
        device_id = entry.device_id if entry else None
        if not (device_id and (hub := hub_of_device(self.hass, device_id))):
            return None
        own = meter_of(self.hass, entity_id)
        meters = (each for each in hub.meters_of(device_id) if own in (None, each.id))
        return next(filter(counts_energy, meters), None)

    def _limit_of_sensor(self, entity_id: str) -> float | None:
        if limit := self._options.get("limit"):
            return float(limit)
        meter = self._meter_beside(entity_id)
        return limit_of(meter) if meter else None

    def follow(self, stack: Cleanup) -> None:
        present = {*self._sensors, *(meter.id for meter in self.meters)}
        for key in self._crossings.keys() - present:
            self._crossings[key].stop_waiting()
        for meter, hub in self.meters.items():
            if counts_energy(meter):
                # The sensors are written after us, and a condition may read them.
                judge = partial(self.hass.loop.call_soon, self._judge_meter, meter)
                stack.callback(hub.feature(Demands).of(meter).follow(judge))
                self._judge_meter(meter)
        if self._by_window:
            return
        stack.callback(
            async_track_state_change_event(self.hass, self._sensors, self._on_state)
        )
        for each in self._sensors:
            self._judge_sensor(each, self.hass.states.get(each))
            if beside := self._meter_beside(each):
                stack.callback(beside.changed.subscribe(self.refresh_soon))

    def verdicts(self) -> Iterator[tuple[Problem, bool]]:
        yield from super().verdicts()
        for each in self._sensors:
            state, kind = self.hass.states.get(each), ""
            if _unit(state) and _unit(state) not in _PER_KILO:
                kind = "no_power"
            elif self._by_window:
                kind = "no_window"
            elif not self._limit_of_sensor(each):
                kind = "no_limit"
            name = state.name if state else each
            yield Problem(kind, each, name), each in self.selection.entity_ids

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        self._judge_sensor(event.data["entity_id"], event.data["new_state"])

    def _judge_sensor(self, entity_id: str, state: State | None) -> None:
        unit, level = _unit(state), None
        try:
            value = float(state.state if state else "nan") / _PER_KILO[unit]
        except ValueError, KeyError:
            value = math.nan
        if math.isfinite(value) and (limit := self._limit_of_sensor(entity_id)):
            entry = er.async_get(self.hass).async_get(entity_id)
            device_id = entry.device_id if entry else None
            level = _Level(value, limit, str(unit), state, device_id)
        self._judge(entity_id, level)

    def _judge_meter(self, meter: Meter) -> None:
        hub = self.meters.get(meter)
        if hub is None or hub.meters.get(meter.id) is not meter:
            return
        demand, level = hub.feature(Demands).of(meter), None
        value, before = (
            (demand.average, demand.average_before)
            if self._by_window
            else (demand.power, demand.power_before)
        )
        if value is not None and (limit := self._options.get("limit") or demand.limit):
            state, device = self._state_beside(hub, meter), hub.device(meter.id)
            unit = _unit(state) if _unit(state) in _PER_KILO else unit_of(demand)
            level = _Level(
                value, limit, str(unit), state, device.id if device else None
            )
        self._judge(meter.id, level, before if self._missed_the_start else None)

    def _state_beside(self, hub: Hub, meter: Meter) -> State | None:
        """That of the sensor which shows what is being judged, if there is one."""
        key = AVERAGE.key if self._by_window else attribute_key(ids.DEMAND)
        entity_id = first_enabled(self.hass, DOMAIN, [f"{meter.id}-{key}"])
        if not self._by_window and hub.feature(Demands).of(meter).apparent:
            return None
        if entity_id is None and not self._by_window:
            entity_id = hub.source.demand_sensors(meter).best
        return self.hass.states.get(entity_id) if entity_id else None

    def _is_met(self, value: float, limit: float) -> bool:
        threshold = limit * self._options["percent"] / 100
        return (value > threshold or math.isclose(value, threshold)) == self._rising

    def _judge(
        self, key: MeterId | str, level: _Level | None, before: float | None = None
    ) -> None:
        crossing = self._crossings.get(key)
        if level is None or self.hass.state is not CoreState.running:
            if crossing:
                crossing.stop_waiting()
            return
        if crossing is None:
            first = level.power if before is None else before
            armed = not self._is_met(first, level.limit)
            crossing = self._crossings[key] = _Crossing(armed, level)
        previous, crossing.level = crossing.level, level
        if not self._is_met(level.power, level.limit):
            crossing.armed = True
            crossing.stop_waiting()
        elif crossing.armed and crossing.cancel is None:
            crossing.from_state = previous.state
            if duration := self._options.get(CONF_FOR):
                fire = partial(self._fire, crossing)
                crossing.cancel = async_call_later(self.hass, duration, fire)
            else:
                self._fire(crossing)

    @callback
    def _fire(self, crossing: _Crossing, _now: object = None) -> None:
        crossing.armed, crossing.cancel = False, None
        value, limit, unit, state, device_id = crossing.level
        variables = {
            ATTR_DEVICE_ID: device_id,
            ATTR_ENTITY_ID: state and state.entity_id,
            "from_state": crossing.from_state,
            "to_state": state,
            "power": round(value * _PER_KILO[unit], 3),
            "limit": round(limit * _PER_KILO[unit], 9),
            "unit": unit,
            CONF_FOR: self._options.get(CONF_FOR),
        }
        description = f"demand of {state.entity_id if state else 'a meter'}"
        self._run_action(variables, description, state.context if state else None)
