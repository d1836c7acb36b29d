"""The entry's running state: its meters, their links and the features on top."""

import asyncio
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import timedelta
from hashlib import sha256
import logging
from types import MappingProxyType

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.util import dt as dt_util

from .const import CONF_ADOPT_NEW_METERS, CONF_SKIPPED, DOMAIN, SUBENTRY_METER
from .entity import EntityPlan
from .entity_sync import EntitySync
from .feature import Feature
from .meter.cleanup import Cleanup
from .meter.link import Link, MeterId
from .meter.meter import Meter
from .meter.poller import Poller
from .meter.scheduler import Scheduler
from .meter.settings import Settings
from .radio.endpoints import MeterEndpoint
from .radio.gateway import Radio, zha_device
from .radio.link import ZhaLink
from .storage.meters import MeterStore

_LOGGER = logging.getLogger(__name__)

type MeteringConfigEntry = ConfigEntry[Hub]


@callback
def loaded_hub(hass: HomeAssistant) -> Hub | None:
    entries: list[MeteringConfigEntry] = hass.config_entries.async_loaded_entries(
        DOMAIN
    )
    return entries[0].runtime_data if entries else None


@callback
def meter_title(hass: HomeAssistant, meter_id: MeterId, one_of_several: bool) -> str:
    """The device's name, and the endpoint where it has several meters."""
    device = zha_device(hass, meter_id.ieee)
    name = (device and (device.name_by_user or device.name)) or meter_id.ieee
    return f"{name} #{meter_id.endpoint}" if one_of_several else name


async def async_setup_platform_entry(
    hass: HomeAssistant,
    entry: MeteringConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up any of our platforms: entities come as the meters show what they have."""
    platform = async_get_current_platform()
    entry.runtime_data.entity_sync.platforms[Platform(platform.domain)] = platform


def _next_midnight(after: float) -> float:
    day = dt_util.as_local(dt_util.utc_from_timestamp(after)).date()
    return dt_util.start_of_local_day(day + timedelta(days=1)).timestamp()


@dataclass
class _Running:
    """A meter that is adopted, or watched until it holds a value and can be."""

    meter: Meter
    subentry_id: str | None = None
    zha_link: ZhaLink | None = None
    poller: asyncio.Task[None] | None = None
    was_away: bool = False
    stack: Cleanup = field(default_factory=Cleanup)


class Hub:
    def __init__(
        self,
        hass: HomeAssistant,
        entry: MeteringConfigEntry,
        features: Iterable[type[Feature]],
    ) -> None:
        self.hass = hass
        self.entry = entry
        self.radio = Radio(hass)
        self.scheduler = Scheduler()
        self.store = MeterStore(hass)
        self.meters: dict[MeterId, Meter] = {}
        """The adopted meters."""
        self.entity_sync = EntitySync(hass, entry, self._plan)
        self._running: dict[MeterId, _Running] = {}
        self._stack = ExitStack()
        self._adopted_new = self._adopts_new
        self.features = [feature(self) for feature in features]

    def feature[F: Feature](self, kind: type[F]) -> F:
        return next(each for each in self.features if isinstance(each, kind))

    def device(self, meter_id: MeterId) -> dr.DeviceEntry | None:
        return zha_device(self.hass, meter_id.ieee)

    def title(self, meter: Meter) -> str:
        return meter_title(self.hass, meter.id, meter.known.one_of_several)

    def subentry(self, meter_id: MeterId) -> ConfigSubentry:
        return self.entry.subentries[str(self._running[meter_id].subentry_id)]

    def anonymous_id(self, meter_id: MeterId) -> str:
        """Stands for a meter where its address must not show, as in an issue id."""
        return sha256(
            f"{self.entry.created_at.timestamp()}{meter_id}".encode()
        ).hexdigest()[:12]

    def meters_of(self, device_id: str) -> list[Meter]:
        """The adopted meters on one of ZHA's devices, by endpoint."""
        device = dr.async_get(self.hass).async_get(device_id)
        identifiers = device.identifiers if isinstance(device, dr.DeviceEntry) else ()
        return [
            self.meters[each]
            for each in sorted(self.meters)
            if ("zha", each.ieee) in identifiers
        ]

    def zha_link(self, meter_id: MeterId) -> ZhaLink | None:
        running = self._running.get(meter_id)
        return running.zha_link if running else None

    def all_meters(self) -> list[Meter]:
        """The adopted meters, and the endpoints that may become one."""
        return [running.meter for running in self._running.values()]

    async def async_start(self) -> None:
        await self.store.async_load()
        for feature in self.features:
            await feature.async_start(self._stack)
        self._follow_subentries()
        for unsubscribe in (
            self.radio.found.subscribe(self._on_found),
            self.radio.removed.subscribe(self._disconnect_all),
            self.radio.detaching.subscribe(self._disconnect_all),
            self.hass.bus.async_listen(
                dr.EVENT_DEVICE_REGISTRY_UPDATED, self._on_device_updated
            ),
            self.hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._on_stop),
            self.entry.add_update_listener(self._on_entry_updated),
        ):
            self._stack.callback(unsubscribe)
        self.radio.start()

    async def async_finish_start(self) -> None:
        """Once the platforms are there."""
        await self.entity_sync.async_start()
        for feature in self.features:
            feature.ready(self._stack)

    async def async_stop(self) -> None:
        """Let go of everything. The entities are gone by now."""
        self.radio.stop()
        for meter_id in list(self._running):
            self._drop(meter_id)
        self._stack.close()
        for feature in self.features:
            await feature.async_stop()
        await self.store.async_close()

    @callback
    def _on_stop(self, _event: Event) -> None:
        """Be part of the final write, which tells a stop from a crash."""
        self.store.save_later()

    @callback
    def relink(self, meter_id: MeterId) -> None:
        """Give a meter the link that the features now make of ZHA's."""
        if (running := self._running.get(meter_id)) is None:
            return
        link: Link | None = running.zha_link
        for feature in self.features:
            link = feature.wrap_link(running.meter, link) if link else None
        if running.poller:
            running.poller.cancel()
            running.poller = None
        running.meter.set_link(link)
        if link:
            poller = Poller(running.meter, _next_midnight)
            running.poller = self.entry.async_create_background_task(
                self.hass, poller.run(), f"poll {meter_id}", eager_start=False
            )

    def _plan(self, meter: Meter) -> Iterator[EntityPlan]:
        for feature in self.features:
            yield from feature.entities(meter)

    def _run(self, meter_id: MeterId) -> _Running:
        if meter_id not in self._running:
            meter = Meter(
                meter_id, self.scheduler, Settings(), *self.store.get(meter_id)
            )
            running = self._running[meter_id] = _Running(meter)
            running.stack.callback(meter.dirty.subscribe(self.store.save_later))
            running.stack.callback(
                meter.changed.subscribe(lambda: self._on_meter_changed(running))
            )
        return self._running[meter_id]

    def _drop(self, meter_id: MeterId) -> None:
        running = self._running[meter_id]
        running.stack.close()
        self._disconnect(running)
        del self._running[meter_id]
        self.meters.pop(meter_id, None)

    def _follow_subentries(self) -> None:
        subentries = {
            MeterId.parse(each.unique_id): each
            for each in self.entry.subentries.values()
            if each.subentry_type == SUBENTRY_METER and each.unique_id
        }
        for meter_id in self.meters.keys() - subentries.keys():
            self._drop(meter_id)
            for feature in self.features:
                feature.meter_removed(meter_id)
        for meter_id, subentry in subentries.items():
            running, settings = self._run(meter_id), Settings.from_data(subentry.data)
            meter = running.meter
            if running.subentry_id is None:
                meter.adopt(settings)
                running.subentry_id = subentry.subentry_id
                self.meters[meter_id] = meter
                for feature in self.features:
                    feature.meter_added(meter, running.stack)
                self.entity_sync.request(meter, subentry.subentry_id)
            elif settings != meter.settings:
                meter.apply_settings(settings)
                self.store.save_later(1)

    async def _on_entry_updated(
        self, _hass: HomeAssistant, _entry: ConfigEntry
    ) -> None:
        before = set(self._running)
        self._follow_subentries()
        for feature in self.features:
            feature.options_changed()
        if self._running.keys() != before or self._adopts_new != self._adopted_new:
            self._adopted_new = self._adopts_new
            for endpoint in self.radio.endpoints():
                self._on_found(endpoint, fresh=False)

    @property
    def _adopts_new(self) -> bool:
        return bool(self.entry.options.get(CONF_ADOPT_NEW_METERS, True))

    def _may_adopt(self, meter_id: MeterId) -> bool:
        known, _ = self.store.get(meter_id)
        return (
            self._adopts_new
            and not known.adopted
            and str(meter_id) not in self.entry.data.get(CONF_SKIPPED, ())
        )

    def _on_found(self, endpoint: MeterEndpoint, fresh: bool) -> None:
        if endpoint.id not in self._running and not self._may_adopt(endpoint.id):
            return
        running = self._run(endpoint.id)
        if running.zha_link and running.zha_link.endpoint == endpoint and not fresh:
            self._on_meter_changed(running)
            return
        if running.zha_link:
            self.radio.disconnect(running.zha_link)
        if fresh:
            running.meter.known.start_over()
        running.zha_link = self.radio.connect(endpoint, running.meter)
        self.relink(endpoint.id)

    def _disconnect(self, running: _Running) -> None:
        if running.zha_link:
            self.radio.disconnect(running.zha_link)
            running.zha_link = None
            self.relink(running.meter.id)

    def _disconnect_all(self, ieee: str | None = None) -> None:
        for running in list(self._running.values()):
            if ieee in (None, running.meter.id.ieee):
                self._disconnect(running)

    @callback
    def _on_device_updated(
        self, event: Event[dr.EventDeviceRegistryUpdatedData]
    ) -> None:
        """ZHA's device may come a moment after its meter, or get another name."""
        device = dr.async_get(self.hass).async_get(event.data["device_id"])
        if not isinstance(device, dr.DeviceEntry):
            return
        for running in list(self._running.values()):
            if ("zha", running.meter.id.ieee) in device.identifiers:
                self._on_meter_changed(running)

    def _on_meter_changed(self, running: _Running) -> None:
        meter = running.meter
        if meter.away != running.was_away:
            running.was_away = meter.away
            _LOGGER.info(
                "%s is %s", self.title(meter), "unavailable" if meter.away else "back"
            )
        if running.subentry_id:
            self.entity_sync.request(meter, running.subentry_id)
        elif (
            meter.link
            and meter.holds_a_value
            and self._may_adopt(meter.id)
            and self.device(meter.id)
        ):
            subentry = ConfigSubentry(
                data=MappingProxyType({}),
                subentry_type=SUBENTRY_METER,
                title=self.title(meter),
                unique_id=str(meter.id),
            )
            self.hass.config_entries.async_add_subentry(self.entry, subentry)
            self._follow_subentries()
