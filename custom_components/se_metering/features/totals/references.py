"""Keeps what refers to a sensor working while another takes its entity id."""

from copy import deepcopy
from typing import Any, cast

from homeassistant.components.energy.data import async_get_manager
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ...storage.followers import dashboard_sources

_TOTALS = ("stat_energy_from", "stat_energy_to", "stat_consumption")
_COSTS = ("grid_cost", "grid_compensation", "gas_cost", "water_cost")


async def is_dashboard_source(hass: HomeAssistant, statistic_id: str) -> bool:
    """Only a source can have a cost; a device cannot."""
    return any(statistic_id in each.values() for each in await dashboard_sources(hass))


async def move_dashboard(hass: HomeAssistant, old: str, new: str) -> bool:
    """Have the Energy dashboard use another statistic. Say if it used only the old."""
    if "energy" not in hass.config.components:
        return False
    manager = await async_get_manager(hass)
    lists = cast(dict[str, list[dict[str, Any]]], deepcopy(manager.data or {}))
    items = [each for found in lists.values() for each in found]
    if not any(old in each.values() for each in items):
        return False
    used_both = any(new in each.values() for each in items)
    without = {
        name: [deepcopy(each) for each in found if old not in map(each.get, _TOTALS)]
        for name, found in lists.items()
    }
    for found in lists.values():
        # One meter twice in a list would count double, and the dashboard refuses it.
        twice = any(new in map(each.get, _TOTALS) for each in found)
        for each in list(found):
            for key in [key for key, value in each.items() if value == old]:
                each[key] = None if twice and key in _TOTALS else new
            if not any(map(each.get, _TOTALS)):
                found.remove(each)
    # In one step, the dashboard would add its cost sensor before it removed it.
    await manager.async_update(cast(Any, without))
    await manager.async_update(cast(Any, lists))
    return not used_both


@callback
def hand_over_costs(hass: HomeAssistant, giver: str, taker: str) -> None:
    """The dashboard names a cost sensor after its source's id in the registry."""
    registry = er.async_get(hass)
    for kind in _COSTS:
        old, new = f"{giver}_{kind}", f"{taker}_{kind}"
        in_use = registry.async_get_entity_id(Platform.SENSOR, "energy", old)
        if in_use is None:
            continue
        if idle := registry.async_get_entity_id(Platform.SENSOR, "energy", new):
            registry.async_update_entity(idle, new_unique_id=f"{new}_{idle}")
        registry.async_update_entity(in_use, new_unique_id=new)


@callback
def point_helpers(hass: HomeAssistant, olds: set[str], new: str) -> None:
    """A utility meter or other helper follows its source through a rename."""
    for entry in hass.config_entries.async_entries():
        moved = {
            key: new
            for key, value in entry.options.items()
            if isinstance(value, str) and value in olds
        }
        if moved:
            hass.config_entries.async_update_entry(entry, options=entry.options | moved)
            if not entry.disabled_by:
                hass.config_entries.async_schedule_reload(entry.entry_id)
