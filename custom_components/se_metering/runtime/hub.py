"""The entry's running state: its meters, their links and the features on top."""

import asyncio
from collections.abc import Iterator, Mapping
from contextlib import AsyncExitStack, ExitStack
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from hashlib import sha256
import logging
from types import MappingProxyType
from typing import Any, cast

from homeassistant.config_entries import ConfigEntry, ConfigEntryState, ConfigSubentry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import CoreState, Event, HomeAssistant, callback
from homeassistant.helpers import (
    device_registry as dr,
    entity_registry as er,
    issue_registry as ir,
)
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ..const import (
    CONF_ADOPT_NEW_METERS,
    CONF_SKIPPED,
    CONF_SOURCE,
    DOMAIN,
    SUBENTRY_METER,
)
from ..meter.defaults import only_counts
from ..meter.link import Link, MeterId
from ..meter.meter import Meter
from ..meter.scheduler import Scheduler
from ..meter.settings import Settings
from ..meter.zcl.poller import Poller
from ..protocol.codec import Command
from ..storage.meters import MeterStore
from ..storage.records import FileStore
from ..util.cleanup import Cleanup
from ..util.tasks import Tasks
from .contracts import FeatureHooks, SourceHooks
from .entity import EntityPlan
from .entity_sync import EntitySync

_LOGGER = logging.getLogger(__name__)

type MeteringConfigEntry = ConfigEntry[Hub]
type Parts = Mapping[type[FeatureHooks], tuple[type[FeatureHooks], ...]]
"""Features in order of their start, each with the earlier ones that it is handed."""


def scope_of(entry: ConfigEntry) -> str:
    """What ends the names of an entry's files. Without a source key, nothing."""
    return f".{entry.entry_id}" if CONF_SOURCE in entry.data else ""


@callback
def loaded_hubs(hass: HomeAssistant) -> list[Hub]:
    entries = hass.config_entries.async_loaded_entries(DOMAIN)
    return [each.runtime_data for each in entries]


@callback
def hub_of_device(hass: HomeAssistant, device_id: str) -> Hub | None:
    return next((hub for hub in loaded_hubs(hass) if hub.meters_of(device_id)), None)


@callback
def awaits_entry(hass: HomeAssistant, device_id: str) -> bool:
    """Whether a device has a meter that will be back once its entry has loaded.

    An entry that is starting, or has failed, is waited for. A disabled one is not,
    and an ignored discovery has no meter.
    """
    entities = er.async_entries_for_device(
        er.async_get(hass), device_id, include_disabled_entities=True
    )
    owners = {each.config_entry_id for each in entities}
    return any(
        entry.entry_id in owners and entry.state is not ConfigEntryState.LOADED
        for entry in hass.config_entries.async_entries(DOMAIN, include_disabled=False)
    )


def meter_title(
    device: dr.DeviceEntry | None, meter: Meter, fallback: str | None = None
) -> str:
    """The device's name, and the endpoint where it has several meters."""
    name = (
        (device and (device.name_by_user or device.name)) or fallback or meter.id.ieee
    )
    return f"{name} #{meter.id.endpoint}" if meter.known.one_of_several else name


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


@dataclass(slots=True)
class _Running:
    """A meter that is adopted, or watched until it holds a value and can be."""

    meter: Meter
    subentry_id: str | None = None
    was_away: bool = False
    stack: Cleanup = field(default_factory=Cleanup)
    waiting: list[FeatureHooks] = field(default_factory=list)
    """The features that have yet to be told of it."""

    def attach(self, *, everything: bool = False) -> None:
        meter = self.meter
        may_wait = not everything and only_counts(meter)
        # A feature that is told may have later ones told at once.
        for feature in tuple(self.waiting):
            if feature in self.waiting and not (may_wait and feature.can_wait(meter)):
                self.waiting.remove(feature)
                feature.meter_added(meter, self.stack)

    def on_command(self, command: Command) -> None:
        if self.waiting:
            wake = partial(self.attach, everything=True)
            self.meter.commands.catch_up(wake, command)


class Hub:
    """Adopts the meters that the entry's source finds, and runs the features."""

    def __init__(
        self, hass: HomeAssistant, entry: MeteringConfigEntry, parts: Parts
    ) -> None:
        """The first of the parts is the source."""
        self.hass = hass
        self.entry = entry
        self.scope = scope_of(entry)
        self.scheduler = Scheduler()
        create = partial(entry.async_create_background_task, hass, name=DOMAIN)
        self.tasks = Tasks(partial(create, eager_start=False))
        """Cancelled at unload."""
        self.awaited_tasks = Tasks(
            partial(entry.async_create_task, hass, eager_start=False)
        )
        """Work that must not be cut off: unloading waits for it."""
        self.started = asyncio.Event()
        """Set once the entities are there, and automations can act on them."""
        self.meters: dict[MeterId, Meter] = {}
        """The adopted meters."""
        self.entity_sync = EntitySync(
            hass, entry, self.awaited_tasks, self._plan, self.device, self.meters
        )
        self._stores: list[FileStore] = []
        self.store = self.add_store(MeterStore)
        self._running: dict[MeterId, _Running] = {}
        self._stack = ExitStack()
        self._while_finding = ExitStack()
        self._shutdown = AsyncExitStack()
        self._is_adopting = False
        """The entry changes by one meter, so nobody need look through all of them."""
        self.features: list[FeatureHooks] = []
        for kind, needs in parts.items():
            self.features.append(cast(Any, kind)(self, *map(self.feature, needs)))
        self.source = cast(SourceHooks, self.features[0])

    def feature[F: FeatureHooks](self, kind: type[F]) -> F:
        """For an action or a dialog to reach its feature. Raises LookupError."""
        for each in self.features:
            if isinstance(each, kind):
                return each
        raise LookupError(kind)

    def add_store[S: FileStore](self, kind: type[S]) -> S:
        """A store that is loaded, saved and removed with the entry."""
        self._stores.append(store := kind(self.hass, self.scope))
        return store

    def device(self, meter_id: MeterId) -> dr.DeviceEntry | None:
        return self.source.device(meter_id)

    def title(self, meter: Meter) -> str:
        own = self.source.own_device(meter.id)
        return self.source.title(meter) or meter_title(
            self.device(meter.id), meter, own.name if own else None
        )

    def subentry(self, meter_id: MeterId) -> ConfigSubentry:
        return self.entry.subentries[str(self._running[meter_id].subentry_id)]

    def store_settings(self, meter_id: MeterId, data: Mapping[str, Any]) -> None:
        """They replace all that the meter had."""
        entries, subentry = self.hass.config_entries, self.subentry(meter_id)
        entries.async_update_subentry(self.entry, subentry, data=data)

    def stack_of(self, meter: Meter) -> Cleanup:
        """That of `meter_added`, for what is built later."""
        return self._running[meter.id].stack

    def anonymous_id(self, meter_id: MeterId | str | None) -> str:
        """Stands for a meter, or for None the entry, where no address may show."""
        return sha256(
            f"{self.entry.created_at.timestamp()}{meter_id}".encode()
        ).hexdigest()[:12]

    def delete_issues(self, meter_id: MeterId | str | None) -> None:
        """The id of an issue ends in that of its meter, or else of its entry."""
        for domain, issue_id in list(ir.async_get(self.hass).issues):
            if domain == DOMAIN and issue_id.endswith(self.anonymous_id(meter_id)):
                ir.async_delete_issue(self.hass, DOMAIN, issue_id)

    def meters_of(self, device_id: str) -> list[Meter]:
        """The adopted meters on a device, by endpoint."""
        device = dr.async_get(self.hass).async_get(device_id)
        if not isinstance(device, dr.DeviceEntry):
            return []
        found = [each for each in self.meters if self.source.is_on(each, device)]
        return [self.meters[e] for e in sorted(found, key=lambda each: each.endpoint)]

    def stored_meter(self, meter_id: MeterId) -> Meter:
        """Also one that is deleted, or whose entry is, by what is stored of it."""
        return self.meters.get(meter_id) or Meter(
            meter_id, self.scheduler, Settings(), self.store.get(meter_id).known
        )

    def all_meters(self) -> list[Meter]:
        """The adopted meters, and the endpoints that may become one."""
        return [running.meter for running in self._running.values()]

    async def async_start(self) -> None:
        """If this fails, `async_stop` undoes as much as was done."""
        loads = (store.async_load() for store in self._stores)
        for outcome in await asyncio.gather(*loads, return_exceptions=True):
            if outcome:
                raise outcome
        for store in self._stores:
            self._shutdown.push_async_callback(store.async_close)
        self._shutdown.push_async_callback(self.awaited_tasks.wait)
        for feature in self.features:
            self._shutdown.push_async_callback(feature.async_stop)
            await feature.async_start(self._stack)
        self._follow_subentries()
        for unsubscribe in (
            self.hass.bus.async_listen(
                dr.EVENT_DEVICE_REGISTRY_UPDATED, self._on_device_updated
            ),
            self.hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._on_stop),
            self.entry.add_update_listener(self._on_entry_updated),
            self.entry.async_on_state_change(self._check_started),
            async_at_started(self.hass, self._check_started),
        ):
            self._stack.callback(unsubscribe)
        self.source.start_finding(self._while_finding)

    async def async_finish_start(self) -> None:
        """Once the platforms are there."""
        await self.entity_sync.async_start()
        for feature in self.features:
            feature.ready(self._stack)

    async def async_stop(self) -> None:
        """Let go of everything, whatever fails. The entities are gone by now."""
        async with self._shutdown as last_to_first:
            last_to_first.callback(self.tasks.cancel_all)
            last_to_first.callback(self._stack.close)
            for meter_id in self._running:
                last_to_first.callback(self._drop, meter_id)
            self._while_finding.close()

    async def async_remove(self) -> None:
        for feature in self.features:
            await feature.async_remove(self.hass, self.entry)
        for store in self._stores:
            await store.async_remove()
        self.delete_issues(None)
        for subentry in self.entry.subentries.values():
            self.delete_issues(subentry.unique_id)

    @callback
    def _check_started(self, *_: object) -> None:
        if (
            self.hass.state is CoreState.running
            and self.entry.state is ConfigEntryState.LOADED
        ):
            self.started.set()

    @callback
    def _on_stop(self, _event: Event) -> None:
        """Be part of the final write, which tells a stop from a crash."""
        self.store.save_later()

    @callback
    def offer(self, meter_id: MeterId) -> Meter | None:
        """The meter for a source to feed; None if the user does not want it."""
        wanted = meter_id in self._running or self._may_adopt(meter_id)
        return self._run(meter_id).meter if wanted else None

    @callback
    def connect(self, meter_id: MeterId, link: Link | None) -> None:
        """Give an offered meter its link, or None while it is out of reach."""
        if (running := self._running.get(meter_id)) is None:
            return
        meter = running.meter
        if link is meter.link:
            self._on_meter_changed(running)
            return
        meter.tasks.cancel(Poller)
        meter.set_link(link)
        if link:
            meter.tasks.start(Poller(meter, _next_midnight).run(), Poller)

    @callback
    def wake(self, meter: Meter) -> None:
        """Tell the features that could wait of a meter."""
        if running := self._running.get(meter.id):
            running.attach(everything=True)

    def _plan(self, meter: Meter) -> Iterator[EntityPlan]:
        # It may have been removed while its turn was coming.
        for feature in self.features if self.meters.get(meter.id) is meter else ():
            yield from feature.entities(meter)

    def _run(self, meter_id: MeterId) -> _Running:
        if meter_id not in self._running:
            kept = self.store.get(meter_id)
            meter = Meter(
                meter_id,
                self.scheduler,
                Settings(),
                kept.known,
                kept.presence,
                self.store.save_later,
            )
            meter.tasks = Tasks(self.tasks.create)
            running = self._running[meter_id] = _Running(meter)
            running.stack.callback(
                meter.changed.subscribe(partial(self._on_meter_changed, running))
            )
        return self._running[meter_id]

    def _drop(self, meter_id: MeterId) -> None:
        running = self._running[meter_id]
        running.waiting.clear()
        running.stack.close()
        if link := running.meter.link:
            link.close()
            self.connect(meter_id, None)
        running.meter.tasks.cancel_all()
        del self._running[meter_id]
        self.meters.pop(meter_id, None)

    def _follow_subentries(self) -> None:
        for meter_id in list(self.meters):
            if self._running[meter_id].subentry_id not in self.entry.subentries:
                self._drop(meter_id)
                for feature in self.features:
                    feature.meter_removed(meter_id)
                self.delete_issues(meter_id)
        for each in self.entry.get_subentries_of_type(SUBENTRY_METER):
            if not each.unique_id:
                continue
            running = self._run(MeterId.parse(each.unique_id))
            if running.subentry_id is None:
                self._adopt(running, each)
            elif each.data != running.meter.settings.data:
                running.meter.apply_settings(Settings.from_data(each.data))
                self.store.save_later(1)

    def _adopt(self, running: _Running, subentry: ConfigSubentry) -> None:
        meter = running.meter
        meter.adopt(Settings.from_data(subentry.data))
        running.subentry_id = subentry.subentry_id
        self.meters[meter.id] = meter
        if own := self.source.own_device(meter.id):
            dr.async_get(self.hass).async_get_or_create(
                config_entry_id=self.entry.entry_id,
                config_subentry_id=subentry.subentry_id,
                identifiers={self.source.identifier(meter.id)},
                **own._asdict(),
            )
        running.waiting = list(self.features)
        running.attach()
        running.stack.callback(meter.commands.subscribe(running.on_command))
        self.entity_sync.request(meter, subentry.subentry_id)

    async def _on_entry_updated(
        self, _hass: HomeAssistant, _entry: ConfigEntry
    ) -> None:
        if self._is_adopting:
            return
        self._follow_subentries()
        for feature in self.features:
            feature.options_changed()

    def _may_adopt(self, meter_id: MeterId) -> bool:
        return (
            bool(self.entry.options.get(CONF_ADOPT_NEW_METERS, True))
            and not self.store.get(meter_id).known.adopted
            and str(meter_id) not in self.entry.data.get(CONF_SKIPPED, ())
        )

    @callback
    def _on_device_updated(
        self, event: Event[dr.EventDeviceRegistryUpdatedData]
    ) -> None:
        """A device may come a moment after its meter, or get another name."""
        device = dr.async_get(self.hass).async_get(event.data["device_id"])
        if not isinstance(device, dr.DeviceEntry):
            return
        for running in list(self._running.values()):
            if self.source.is_on(running.meter.id, device):
                self._on_meter_changed(running)

    def _on_meter_changed(self, running: _Running) -> None:
        meter = running.meter
        if meter.away != running.was_away:
            running.was_away = meter.away
            _LOGGER.info(
                "%s is %s", self.title(meter), "unavailable" if meter.away else "back"
            )
        if running.subentry_id:
            running.attach()
            for feature in self.features:
                feature.meter_changed(meter)
            self.entity_sync.request(meter, running.subentry_id)
        elif (
            meter.link
            and meter.holds_a_value
            and self._may_adopt(meter.id)
            and (self.device(meter.id) or self.source.own_device(meter.id))
        ):
            subentry = ConfigSubentry(
                data=MappingProxyType({}),
                subentry_type=SUBENTRY_METER,
                title=self.title(meter),
                unique_id=str(meter.id),
            )
            self._is_adopting = True
            try:
                self.hass.config_entries.async_add_subentry(self.entry, subentry)
            finally:
                self._is_adopting = False
            self._adopt(running, subentry)
