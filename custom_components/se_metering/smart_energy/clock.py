"""Tells meters the time, and shows how far their own clocks are off."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import partial
import time
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory, Platform, UnitOfTime
from homeassistant.util import dt as dt_util

from ..entity import EntityPlan
from ..esi.attributes import answer_question, is_question
from ..esi.clock import time_attributes
from ..esi_endpoint import EsiEndpoint
from ..meter.clock import MeterClock
from ..meter.meter import Meter
from ..protocol.clock import TIME_CLUSTER
from ..radio.esi import Incoming
from ..radio.neighbours import takes_our_time
from .base import ClientFeature, ErrandSensor

KEY = "clock_drift"
TIME_TO_SET_A_CLOCK = 5.0


class Clock(ClientFeature[MeterClock]):
    errand = MeterClock

    async def async_start(self, stack: ExitStack) -> None:
        await super().async_start(stack)
        esi = self.hub.feature(EsiEndpoint).esi
        stack.callback(esi.directory.advertise(servers=[TIME_CLUSTER]))
        stack.callback(esi.listen([TIME_CLUSTER], self._serve))

    def _serve(self, incoming: Incoming) -> None:
        frame, route = incoming.frame, incoming.route
        if (
            frame.to_client
            or frame.manufacturer is not None
            or not is_question(frame)
            or not takes_our_time(incoming.device, route.profile)
        ):
            return
        held = time_attributes(int(time.time()), dt_util.get_default_time_zone())
        incoming.reply(answer_question(frame, held, route.room(TIME_CLUSTER)))
        for meter_id, clock in self.errands.items():
            if meter_id.ieee == route.ieee and clock.notes.drift != 0:
                clock.ask_soon(TIME_TO_SET_A_CLOCK)

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        if (clock := self.errands.get(meter.id)) and clock.notes.has_clock:
            enabled = not meter.known.switches_load
            yield EntityPlan(Platform.SENSOR, KEY, partial(DriftSensor, clock), enabled)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        return {KEY: self.errands[meter.id].notes.drift} if meter else {}


class DriftSensor(ErrandSensor[MeterClock]):
    _attr_translation_key = KEY
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_device_class = SensorDeviceClass.DURATION
    _attr_state_class = SensorStateClass.MEASUREMENT
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS
    _attr_suggested_display_precision = 0

    @property
    def native_value(self) -> int | None:
        return self.errand.notes.drift
