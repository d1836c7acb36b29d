"""Protects another integration's sensors of a meter in place."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
import time

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.settings import PROTECT
from ...protocol.attributes import SUMMATION_DELIVERED, SUMMATION_RECEIVED
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.settings import Setting, switch
from ...statistics.recorder import in_base_unit, sensor_id
from ...util.cleanup import Cleanup
from ...util.tasks import Timer
from .feature import Totals

GRACE = 60.0
"""Seconds in which the other integration may still be making a new plug's sensor."""


class Protections(Feature):
    def __init__(self, hub: Hub, totals: Totals) -> None:
        super().__init__(hub)
        self._totals = totals
        self._following: dict[MeterId, Cleanup] = {}
        self._new: set[MeterId] = set()
        self._grace = Timer(self._end_grace)

    async def async_start(self, stack: ExitStack) -> None:
        listen = self.hass.bus.async_listen
        stack.callback(listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_registry))
        stack.callback(self._grace.cancel)

    async def async_stop(self) -> None:
        if self.hub.entry.disabled_by:
            await self._end_all()

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        await self.hub.store.async_load()
        await self._end_all()

    def meter_removed(self, meter_id: MeterId) -> None:
        self._end_soon(self.hub.stored_meter(meter_id))

    async def _end_all(self) -> None:
        for meter in map(self.hub.stored_meter, self.hub.store.all()):
            protections, meter.known.protections = meter.known.protections, {}
            await self._totals.end_protections(meter, protections)

    def _end_soon(self, meter: Meter) -> None:
        protections, meter.known.protections = meter.known.protections, {}
        if protections and not meter.settings.keep_history:
            self.hub.awaited_tasks.start(
                self._totals.end_protections(meter, protections)
            )

    def settings(self, meter: Meter) -> Iterator[Setting]:
        yield Setting("totals", PROTECT, switch(), self.hub.source.HAS_SIBLINGS)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        if not meter.known.protections:
            self._new.add(meter.id)
            self._grace.set(GRACE)
        stack.callback(self._follow, meter, {})
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        source, settings = self.hub.source, meter.settings
        is_wanted = settings.protect or source.READS_SENSORS
        if not (is_wanted or meter.protected or meter.known.protections):
            return
        sensors = source.sensors_of(meter) if is_wanted else {}
        meter.stood_in_for = set()
        if source.READS_SENSORS:
            meter.stood_in_for = {SUMMATION_DELIVERED, SUMMATION_RECEIVED}
        elif is_wanted and meter.known.switches_load and not settings.keep_history:
            awaited = [SUMMATION_DELIVERED] if meter.id in self._new else []
            usable = (k for k, name in sensors.items() if self._fits(meter, name))
            meter.stood_in_for = {*usable, *awaited}
        meter.unshown = {each for each in sensors if self._is_unshown(meter, each)}
        if sensors != meter.protected:
            self._follow(meter, sensors)
        if not is_wanted:
            self._end_soon(meter)

    def _fits(self, meter: Meter, entity_id: str) -> bool:
        """Not if its integration has missed the unit, or has another one."""
        entry, scale = er.async_get(self.hass).entities[entity_id], meter.scale()
        unit = in_base_unit(entry.unit_of_measurement)
        return not scale or bool(unit and unit[0] is scale.dimension)

    def _is_unshown(self, meter: Meter, attribute_id: int) -> bool:
        if ours := sensor_id(self.hass, meter.id, attribute_id):
            return er.async_get(self.hass).entities[ours].disabled
        return attribute_id in meter.stood_in_for

    def _follow(self, meter: Meter, sensors: dict[int, str]) -> None:
        if stack := self._following.pop(meter.id, None):
            stack.close()
        meter.protected = sensors
        if not sensors:
            return
        stack = self._following[meter.id] = Cleanup()
        for attribute_id, entity_id in sensors.items():
            if protection := meter.known.protections.get(attribute_id):
                protection.tally.resume(time.time())
                if protection.entity_id != entity_id:
                    protection.entity_id = entity_id
                    protection.tally.note_rename(time.time())
            see = partial(meter.see_sensor, attribute_id)
            self.hub.source.follow_sensor(meter, attribute_id, see, stack)
            meter.protect(attribute_id)

    def _end_grace(self) -> None:
        new, self._new = self._new, set()
        for meter in filter(None, map(self.hub.meters.get, new)):
            self._update(meter)

    @callback
    def _on_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        name = event.data.get("old_entity_id", event.data["entity_id"])
        entry = er.async_get(self.hass).async_get(event.data["entity_id"])
        if entry and entry.device_id and entry.domain == "sensor":
            meters = self.hub.meters_of(entry.device_id)
        else:
            every = self.hub.meters.values()
            meters = [each for each in every if name in each.protected.values()]
        for meter in meters:
            self._update(meter)

    def _update(self, meter: Meter) -> None:
        before = meter.stood_in_for
        self.meter_changed(meter)
        if meter.stood_in_for != before:
            meter.changed.emit()
