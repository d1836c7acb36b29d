"""The sensors of the demand window."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import UnitOfApparentPower, UnitOfPower

from ...meter.demand import Demand
from ...meter.meter import Meter
from ...meter.shown import shown_time
from ...runtime.entity import MeterEntity


@dataclass(frozen=True, kw_only=True)
class WindowDescription(SensorEntityDescription):
    value: Callable[[Demand], float | None]
    attributes: Callable[[Demand], dict[str, Any]]


def _of_window(demand: Demand) -> dict[str, Any]:
    end = demand.window and shown_time(demand.window[1])
    return {"window_end": end, "partial": demand.partial}


def _of_peak(demand: Demand) -> dict[str, Any]:
    start = demand.peak.start if demand.peak else None
    return {"time": start and shown_time(start)}


AVERAGE = WindowDescription(
    key="demand_average",
    state_class=SensorStateClass.MEASUREMENT,
    value=lambda demand: demand.average,
    attributes=_of_window,
)
HEADROOM = WindowDescription(
    key="demand_headroom",
    value=lambda demand: demand.headroom,
    attributes=lambda demand: {"limit": demand.limit},
)
PEAK = WindowDescription(
    key="demand_peak",
    state_class=SensorStateClass.MEASUREMENT,
    value=lambda demand: demand.peak.power if demand.peak else None,
    attributes=_of_peak,
)


def unit_of(demand: Demand) -> str:
    if demand.apparent:
        return UnitOfApparentPower.KILO_VOLT_AMPERE
    return UnitOfPower.KILO_WATT


class WindowSensor(MeterEntity, SensorEntity):
    entity_description: WindowDescription
    _attr_suggested_display_precision = 2
    _unrecorded_attributes = frozenset({"window_end"})

    def __init__(
        self, meter: Meter, demand: Demand, description: WindowDescription
    ) -> None:
        super().__init__(meter, demand.changed)
        self._demand = demand
        self.entity_description = description
        self._attr_translation_key = description.key
        self._attr_native_unit_of_measurement = unit_of(demand)
        self._attr_device_class = (
            SensorDeviceClass.APPARENT_POWER
            if demand.apparent
            else SensorDeviceClass.POWER
        )

    def is_outdated(self) -> bool:
        return self._attr_native_unit_of_measurement != unit_of(self._demand)

    @property
    def native_value(self) -> float | None:
        value = self.entity_description.value(self._demand)
        return None if value is None else round(value, 3) + 0.0

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        return self.entity_description.attributes(self._demand)
