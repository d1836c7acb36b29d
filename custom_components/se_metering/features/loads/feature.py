"""Runs an entry's loads, as their subentries come, change and go."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID, Platform
from homeassistant.core import Event, HomeAssistant, callback, split_entity_id
from homeassistant.helpers import entity_registry as er
from homeassistant.util.hass_dict import HassKey

from ...const import DOMAIN
from ...meter.meter import Meter
from ...runtime.feature import Feature
from ...runtime.hub import Hub, loaded_hubs
from ...storage.codec import as_records, dump, load as load_record
from ...storage.records import FileStore
from .actions import register_actions
from .config import CONF_SCHEDULE, SUBENTRY_LOAD, LoadConfig
from .driver import release
from .load import LevelSensor, Load
from .shedding import Shed
from .state import LoadState
from .supervisor import Supervisor

_SUPERVISORS: HassKey[dict[str, Supervisor]] = HassKey(f"{DOMAIN}_load_supervisors")


class LoadStore(FileStore):
    NAME = "loads"

    states: dict[str, LoadState]
    """By the id of the load's subentry."""

    def restore(self, stored: Any) -> None:
        self.states = {}
        for key, record in as_records(stored, self.key).items():
            if "damaged" in key:
                self.damaged[key] = record
                continue
            with self.setting_aside(key, record):
                self.states[key] = load_record(LoadState, record)

    def content(self) -> dict[str, Any]:
        return self.damaged | {key: dump(each) for key, each in self.states.items()}


class Loads(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.loads: dict[str, Load] = {}
        """By the id of the subentry."""
        self._store = hub.add_store(LoadStore)
        self._is_ready = False

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        hass.data[_SUPERVISORS] = {}
        register_actions(hass, partial(find_load, hass))

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        await self._store.async_load()
        for state in self._store.states.values():
            _release(hass, state)

    def ready(self, stack: ExitStack) -> None:
        self._is_ready = True
        stack.callback(
            self.hass.bus.async_listen(
                er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_renamed, _is_rename
            )
        )
        registry = er.async_get(self.hass)
        for subentry in self._subentries().values():
            if registered := registry.async_get(str(subentry.unique_id)):
                self._rename(subentry.data[CONF_ENTITY_ID], registered.entity_id)
        self.options_changed()

    async def async_stop(self) -> None:
        self._is_ready = False
        for load in self.loads.values():
            self._stop(load)
            if self.hub.entry.disabled_by:
                _release(self.hass, replace(load.state))
                load.state.position = None

    def options_changed(self) -> None:
        if not self._is_ready:
            return
        subentries, states = self._subentries(), self._store.states
        for key in states.keys() - subentries.keys():
            if load := self.loads.pop(key, None):
                self._stop(load)
            _release(self.hass, states.pop(key))
            self._store.save_at_once()
        for key, subentry in subentries.items():
            config = LoadConfig.of(subentry)
            if (load := self.loads.get(key)) is None:
                self._add(subentry, config)
            elif config != load.config or subentry.title != load.name:
                self._stop(load)
                load.name, load.config = subentry.title, config
                self._start(load)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter or not self.loads:
            return {}
        return {"loads": [*map(_describe, self.loads.values())]}

    def _subentries(self) -> dict[str, ConfigSubentry]:
        subentries = self.hub.entry.get_subentries_of_type(SUBENTRY_LOAD)
        return {each.subentry_id: each for each in subentries}

    def _add(self, subentry: ConfigSubentry, config: LoadConfig) -> None:
        key, hub = subentry.subentry_id, self.hub
        state = self._store.states.setdefault(key, LoadState())
        load = Load(
            self.hass, key, subentry.title, config, state, self._store, hub.tasks
        )
        self.loads[key] = load
        self._start(load)
        platform = hub.entity_sync.platforms[Platform.SENSOR]
        hub.awaited_tasks.start(
            platform.async_add_entities(
                [LevelSensor(load, key)], config_subentry_id=key
            )
        )

    def _start(self, load: Load) -> None:
        if device_id := load.config.meter:
            supervisors = self.hass.data[_SUPERVISORS]
            if device_id not in supervisors:
                supervisors[device_id] = Supervisor(self.hass, device_id)
            supervisors[device_id].loads.append(load)
            load.ask_meter = supervisors[device_id].update
        else:
            load.state.shed, load.state.meter_is_silent = Shed(), False
        load.start()

    def _stop(self, load: Load) -> None:
        load.stop()
        load.ask_meter = None
        if device_id := load.config.meter:
            supervisors = self.hass.data[_SUPERVISORS]
            supervisors[device_id].loads.remove(load)
            if not supervisors[device_id].loads:
                supervisors.pop(device_id).stop()

    @callback
    def _on_renamed(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        data: Mapping[str, Any] = event.data
        self._rename(data["old_entity_id"], data["entity_id"])

    def _rename(self, old: str, new: str) -> None:
        for subentry in self._subentries().values():
            data = dict(subentry.data)
            data |= {
                k: new for k in (CONF_ENTITY_ID, CONF_SCHEDULE) if data.get(k) == old
            }
            self.hass.config_entries.async_update_subentry(
                self.hub.entry, subentry, data=data
            )


def find_load(hass: HomeAssistant, entity_id: str) -> Load | None:
    loads = (
        each for hub in loaded_hubs(hass) for each in hub.feature(Loads).loads.values()
    )
    return next((each for each in loads if each.config.entity_id == entity_id), None)


@callback
def _is_rename(data: er.EventEntityRegistryUpdatedData) -> bool:
    return "old_entity_id" in data


def _release(hass: HomeAssistant, state: LoadState) -> None:
    """It outlives the entry, as the entity may be away for a while."""
    hass.async_create_background_task(release(hass, state), f"{DOMAIN} release")


def _describe(load: Load) -> dict[str, Any]:
    return {
        **dump(load.state),
        "entity_id": split_entity_id(load.config.entity_id)[0],
        "has_schedule": bool(load.config.schedule),
        "has_meter": bool(load.config.meter),
        "priority": load.config.priority,
        "power": load.config.power,
    }
