"""Adds, renews and removes a meter's entities by comparing them with the plan."""

import asyncio
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import count
from weakref import WeakKeyDictionary

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.entity_platform import EntityPlatform

from ..const import DOMAIN, SUBENTRY_METER
from ..meter.defaults import is_plain_plug
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..util.tasks import Tasks
from .entity import EntityPlan, MeterEntity, registry_entry

BATCH_SIZE = 20
"""Entities added before the event loop gets a turn.

At a start a radio fills each turn with its polling, and Home Assistant waits for us.
"""


@callback
def enable_quietly(hass: HomeAssistant, entity_id: str) -> None:
    """Home Assistant reloads the entry of an entity that is enabled, if it has one."""
    registry = er.async_get(hass)
    entry = registry.entities[entity_id]
    registry.async_update_entity(
        entity_id, config_entry_id=None, config_subentry_id=None, disabled_by=None
    )
    registry.async_update_entity(
        entity_id,
        config_entry_id=entry.config_entry_id,
        config_subentry_id=entry.config_subentry_id,
    )


class EntitySync:
    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        tasks: Tasks,
        plan: Callable[[Meter], Iterable[EntityPlan]],
        device: Callable[[MeterId], dr.DeviceEntry | None],
        meters: Mapping[MeterId, Meter],
    ) -> None:
        self.platforms: dict[Platform, EntityPlatform] = {}
        self._hass = hass
        self._entry = entry
        self._plan = plan
        self._registry = er.async_get(hass)
        self._waiting: dict[MeterId, tuple[Meter, str]] = {}
        self._subentries: WeakKeyDictionary[Meter, str] = WeakKeyDictionary()
        self._tasks = tasks
        self._device = device
        self._meters = meters
        self._names: WeakKeyDictionary[Meter, set[Hashable]] = WeakKeyDictionary()
        """Those of a meter's entities, where its device has several meters."""
        self._running = False
        self._renewed = count(1)

    @callback
    def request(self, meter: Meter, subentry_id: str) -> None:
        self._waiting[meter.id] = meter, subentry_id
        if meter.known.one_of_several:
            self._subentries[meter] = subentry_id
        if self._running and not self._tasks.running(self):
            self._tasks.start(self._work(), self)

    async def async_start(self) -> None:
        """Begin, once the platforms are there."""
        await self._work()
        self._running = True

    async def async_wait(self) -> None:
        """Return when every change requested so far has been made."""
        await asyncio.sleep(0)
        if task := self._tasks.running(self):
            await asyncio.wait([task])

    async def async_stop(self) -> None:
        self._running = False
        self._waiting.clear()
        await self.async_wait()

    @callback
    def remove_orphans(self) -> None:
        """Home Assistant leaves them when it deletes a device that is not ours."""
        subentries = self._entry.subentries
        for each in er.async_entries_for_config_entry(
            self._registry, self._entry.entry_id
        ):
            subentry = subentries.get(each.config_subentry_id or "")
            if (
                each.device_id is None
                and subentry
                and subentry.subentry_type == SUBENTRY_METER
                and not self._device(MeterId.parse(str(subentry.unique_id)))
            ):
                self._registry.async_remove(each.entity_id)

    async def _work(self) -> None:
        while self._waiting:
            await self._sync(*self._waiting.pop(next(iter(self._waiting))))

    async def _sync(self, meter: Meter, subentry_id: str) -> None:
        if (device := self._device(meter.id)) is None:
            return
        taken = self._taken_names(meter) if meter.known.one_of_several else set()
        needed = [
            plan
            for plan in self._plan(meter)
            if self._needs_work(meter, plan, device, taken)
        ]
        devices = dr.async_get(self._hass)
        for plan in needed:
            if subentry_id not in self._entry.subentries or not devices.async_get(
                device.id
            ):
                return
            await self._renew(meter, plan, device, subentry_id, taken)
            if not next(self._renewed) % BATCH_SIZE:
                await asyncio.sleep(0)

    def _planned_names(self, meter: Meter) -> set[Hashable]:
        return {
            plan.build().plain_name
            for plan in self._plan(meter)
            if plan.build and self._is_worth_registering(meter, plan)
        }

    def _taken_names(self, meter: Meter) -> set[Hashable]:
        """Those that the other meters on its device have for their entities."""
        before, self._names[meter] = self._names.get(meter), self._planned_names(meter)
        taken: set[Hashable] = set()
        for other in self._meters.values():
            if other.id.ieee != meter.id.ieee or other is meter:
                continue
            if other not in self._names:
                self._names[other] = self._planned_names(other)
            elif before != self._names[meter] and other in self._subentries:
                self.request(other, self._subentries[other])
            taken |= self._names[other]
        return taken

    def _is_worth_registering(self, meter: Meter, plan: EntityPlan) -> bool:
        if plan.enabled or plan.essential or not is_plain_plug(meter):
            return True
        # What the user had turned on comes back when a plug is paired again.
        former = self._registry.deleted_entities.get(
            (plan.platform, DOMAIN, f"{meter.id}-{plan.key}")
        )
        return former is not None and former.disabled_by is None

    def _needs_work(
        self,
        meter: Meter,
        plan: EntityPlan,
        device: dr.DeviceEntry,
        taken: set[Hashable],
    ) -> bool:
        registered = registry_entry(self._hass, meter.id, plan.platform, plan.key)
        if plan.build is None:
            return registered is not None
        if registered is None:
            return self._is_worth_registering(meter, plan)
        if registered.device_id != device.id:
            self._registry.async_update_entity(
                registered.entity_id, device_id=device.id
            )
        if registered.disabled:
            return (
                plan.enabled
                and registered.disabled_by is er.RegistryEntryDisabler.INTEGRATION
                and not self._entry.pref_disable_new_entities
            )
        entity = self._loaded(plan, registered)
        if entity is None or entity.is_outdated():
            return True
        return entity.is_numbered != bool(taken and entity.plain_name in taken)

    async def _renew(
        self,
        meter: Meter,
        plan: EntityPlan,
        device: dr.DeviceEntry,
        subentry_id: str,
        taken: set[Hashable],
    ) -> None:
        registered = registry_entry(self._hass, meter.id, plan.platform, plan.key)
        if plan.build is None:
            if registered:
                self._registry.async_remove(registered.entity_id)
            return
        if registered and (old := self._loaded(plan, registered)):
            await old.async_remove()
        if registered and registered.disabled:
            enable_quietly(self._hass, registered.entity_id)
        entity = plan.build()
        if taken and entity.plain_name in taken:
            entity.add_number()
        entity._attr_unique_id = f"{meter.id}-{plan.key}"
        entity._attr_entity_registry_enabled_default = plan.enabled
        entity.device_entry = device
        await self.platforms[plan.platform].async_add_entities(
            [entity], config_subentry_id=subentry_id
        )

    def _loaded(
        self, plan: EntityPlan, registered: er.RegistryEntry
    ) -> MeterEntity | None:
        entity = self.platforms[plan.platform].entities.get(registered.entity_id)
        return entity if isinstance(entity, MeterEntity) else None
