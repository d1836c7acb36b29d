"""Shows how far a meter's clock is off."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory, Platform, UnitOfTime

from ...meter.meter import Meter
from ...meter.zcl.clock import MeterClock
from ...runtime.entity import EntityPlan
from .base import ClientFeature, ClientSensor

KEY = "clock_drift"


class Clock(ClientFeature[MeterClock]):
    client = MeterClock

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        if (clock := self.clients.get(meter.id)) and clock.utility.has_clock:
            enabled = not meter.known.switches_load
            yield EntityPlan(Platform.SENSOR, KEY, partial(DriftSensor, clock), enabled)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        return {KEY: self._store.get(meter.id).drift} if meter else {}


class DriftSensor(ClientSensor[MeterClock]):
    _attr_translation_key = KEY
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_device_class = SensorDeviceClass.DURATION
    _attr_state_class = SensorStateClass.MEASUREMENT
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS
    _attr_suggested_display_precision = 0

    @property
    def native_value(self) -> int | None:
        return self.client.utility.drift
