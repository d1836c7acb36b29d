"""Makes a meter of each chosen sensor, and follows it through renames."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from homeassistant.components.repairs import RepairsFlow
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import ATTR_RESTORED, Platform
from homeassistant.core import Event, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event

from ...features.past.feature import Past
from ...features.totals.mismatches import rescale
from ...meter.link import MeterId
from ...meter.meter import Meter, Origin
from ...meter.protection import SensorTotal
from ...meter.readings import in_words
from ...meter.state import Discovery
from ...protocol.attributes import SUMMATION_DELIVERED
from ...protocol.enums import MeteringDeviceType, UnitOfMeasure
from ...runtime.contracts import DemandSensors, OwnDevice
from ...runtime.feature import Source
from ...runtime.hub import Hub
from ...runtime.issues import MenuFix, clear_issue, raise_issue
from ...storage.codec import load
from ...storage.records import RecordStore
from ...util.cleanup import Cleanup
from ...util.tasks import Timer
from ..gateway.report import scale_values
from .link import Counting, SensorLink
from .registry import SOURCE, Sensor, power_of, switches_load

GONE, CHANGED, RESCALED = "sensor_gone", "sensor_changed", "sensor_rescaled"
PATIENCE = 600
"""Seconds for a sensor to come back, as it does after a start or a rename."""


def sensors_in(entry: ConfigEntry) -> dict[MeterId, Sensor]:
    """Also those whose meters were deleted."""
    stored = load(dict[str, Sensor], entry.data[SOURCE])
    return {MeterId.parse(name): each for name, each in stored.items()}


class CountingStore(RecordStore[Counting]):
    NAME = "sensors"
    KIND = Counting


@dataclass(slots=True)
class _Followed:
    link: SensorLink
    patience: Timer
    total: str | None = None
    power: str | None = None
    device_id: str | None = None
    listening: Cleanup = field(default_factory=Cleanup)


class SensorsSource(Source):
    READS_SENSORS = True

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(CountingStore)
        self._sensors: dict[MeterId, Sensor] = {}
        self._followed: dict[MeterId, _Followed] = {}

    async def async_start(self, stack: ExitStack) -> None:
        listen = self.hass.bus.async_listen
        stack.callback(listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_registry))

    def _sensor(self, meter_id: MeterId) -> Sensor:
        if meter_id not in self._sensors:
            self._sensors = sensors_in(self.hub.entry)
        return self._sensors[meter_id]

    def device(self, meter_id: MeterId) -> dr.DeviceEntry | None:
        sensor = self._sensor(meter_id)
        return (
            sensor.device(self.hass)
            if sensor.is_on_device
            else super().device(meter_id)
        )

    def is_on(self, meter_id: MeterId, device: dr.DeviceEntry) -> bool:
        if self._sensor(meter_id).is_on_device:
            return self._followed[meter_id].device_id == device.id
        return super().is_on(meter_id, device)

    def own_device(self, meter_id: MeterId) -> OwnDevice | None:
        if self._sensor(meter_id).is_on_device:
            return None
        return OwnDevice(self.hub.subentry(meter_id).title)

    def title(self, meter: Meter) -> str:
        return self.hub.subentry(meter.id).title

    def sensors_of(self, meter: Meter) -> dict[int, str]:
        followed = self._followed.get(meter.id)
        return (
            {SUMMATION_DELIVERED: followed.total} if followed and followed.total else {}
        )

    def demand_sensors(self, meter: Meter) -> DemandSensors:
        return DemandSensors(self._followed[meter.id].power)

    def follow_sensor(
        self,
        meter: Meter,
        attribute_id: int,
        see: Callable[[SensorTotal | None], None],
        stack: Cleanup,
    ) -> None:
        link = self._followed[meter.id].link
        link.see = see
        see(link.total)
        stack.callback(setattr, link, "see", None)
        stack.callback(meter.watch(attribute_id, lambda: None))

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        kind, on_change = self._sensor(meter.id).kind, partial(self._on_change, meter)
        link = SensorLink(meter, kind, self._store.get(meter.id), on_change)
        patience = Timer(partial(self._tell_if_missing, meter))
        followed = self._followed[meter.id] = _Followed(link, patience)
        stack.callback(patience.cancel)
        stack.callback(self._followed.pop, meter.id)
        stack.callback(followed.listening.close)
        is_energy = kind is MeteringDeviceType.ELECTRIC
        unit = UnitOfMeasure.KWH if is_energy else UnitOfMeasure.CUBIC_METRE
        meter.known.discovery = Discovery.DONE
        meter.known.one_of_several = meter.id.endpoint > 1
        meter.receive(scale_values(kind, unit), Origin.CACHE)
        self._follow(meter)
        self.hub.connect(meter.id, link)

    def meter_removed(self, meter_id: MeterId) -> None:
        self._sensors.pop(meter_id, None)

    def _follow(self, meter: Meter) -> None:
        """Look the sensor up anew."""
        hass, sensor, followed = (
            self.hass,
            self._sensor(meter.id),
            self._followed[meter.id],
        )
        entry, link, known = sensor.entry(hass), followed.link, meter.known
        power = None
        if entry and sensor.kind is MeteringDeviceType.ELECTRIC:
            power = power_of(hass, entry)
            known.switches_load = known.is_socket = switches_load(hass, entry)
        now = sensor.current_id(hass), power, entry.device_id if entry else None
        meter.registers.forget_limits()
        if now != (followed.total, followed.power, followed.device_id):
            followed.total, followed.power, followed.device_id = now
            followed.listening.close()
            for name, on_state in ((power, link.on_power), (now[0], link.on_total)):
                if name:
                    stop = async_track_state_change_event(hass, name, on_state)
                    followed.listening.callback(stop)
            if power:
                link.take_power(hass.states.get(power))
            if meter.protected.get(SUMMATION_DELIVERED) != followed.total:
                link.take_total(None)
            meter.changed.emit()
        link.take_total(hass.states.get(followed.total or ""))
        self._on_change(meter)

    @callback
    def _on_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        name = event.data["entity_id"]
        if not name.startswith((Platform.SENSOR, Platform.SWITCH, Platform.LIGHT)):
            return
        entry = er.async_get(self.hass).async_get(name)
        names = {name, event.data.get("old_entity_id", name)}
        for meter_id, each in list(self._followed.items()):
            sensor = self._sensor(meter_id)
            if names & {each.total, each.power} or (
                entry
                and (
                    (entry.platform, entry.unique_id) == sensor[1:3]
                    or (entry.device_id and entry.device_id == each.device_id)
                )
            ):
                self._follow(self.hub.meters[meter_id])

    def _tell_if_missing(self, meter: Meter) -> None:
        state = self.hass.states.get(self._followed[meter.id].total or "")
        if state is None or state.attributes.get(ATTR_RESTORED):
            raise_issue(self.hub, GONE, meter, {}, is_error=True)

    def _on_change(self, meter: Meter) -> None:
        link, hub = self._followed[meter.id].link, self.hub
        if link.total:
            clear_issue(hub, GONE, meter.id)
        else:
            self._followed[meter.id].patience.set(PATIENCE)
        if link.fits:
            clear_issue(hub, CHANGED, meter.id)
        else:
            raise_issue(hub, CHANGED, meter, {}, is_error=True)
        if self._store.has(meter.id):
            self._store.save_later(0)
        if not link.doubts_scale:
            clear_issue(hub, RESCALED, meter.id)
            return
        factor = 10 ** self._store.get(meter.id).exponent
        words = {
            "factor": str(factor),
            "earlier": in_words(meter, SUMMATION_DELIVERED) or "",
            "now": in_words(meter, SUMMATION_DELIVERED, factor) or "",
        }
        raise_issue(hub, RESCALED, meter, words)

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        if data.get("kind") != RESCALED:
            return None
        return MenuFix(earlier=partial(_answer, False), now=partial(_answer, True))

    def answer(self, meter: Meter, *, is_right_now: bool) -> None:
        counting = self._store.get(meter.id)
        counting.is_answered = True
        self._store.save_later(0)
        factor = Fraction(10**counting.exponent)
        if is_right_now and rescale(self.hub, meter, factor, Fraction(1)):
            past = self.hub.feature(Past)
            self.hub.awaited_tasks.start(
                past.async_rescale(meter, float(factor), counting.since)
            )


def _answer(is_right_now: bool, hub: Hub, meter: Meter) -> None:
    hub.feature(SensorsSource).answer(meter, is_right_now=is_right_now)
