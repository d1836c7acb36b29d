"""Reads and changes what the Energy dashboard lists."""

from collections.abc import Callable
from copy import deepcopy
from itertools import product
from typing import Any, cast

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from .hooks import async_get_manager
from .recorder import has_recorder, lacks_hooks

type DashboardItem = dict[str, Any]
"""A source, a device or whatever else it lists."""

_TOTALS = ("stat_energy_", "stat_consumption")
"""How the keys of an item's totals begin."""
_RATE, _PARENT = "stat_rate", "included_in_stat"
_COSTS = ("grid_cost", "grid_compensation", "gas_cost", "water_cost")


async def dashboard_lists(hass: HomeAssistant) -> dict[str, list[DashboardItem]]:
    """Its own lists, which must not be changed."""
    if "energy" not in hass.config.components or lacks_hooks(hass):
        return {}
    data = cast(DashboardItem, (await async_get_manager(hass)).data or {})
    return {name: each for name, each in data.items() if isinstance(each, list)}


async def dashboard_sources(hass: HomeAssistant) -> list[DashboardItem]:
    return (await dashboard_lists(hass)).get("energy_sources", [])


async def is_dashboard_source(hass: HomeAssistant, statistic_id: str) -> bool:
    """Only a source can have a cost; a device cannot."""
    return any(statistic_id in each.values() for each in await dashboard_sources(hass))


async def dashboard_totals(hass: HomeAssistant) -> set[str]:
    lists = (await dashboard_lists(hass)).values()
    return {item[key] for items in lists for item in items for key in _totals(item)}


async def follow_dashboard(hass: HomeAssistant, on_saved: Callable[[], None]) -> None:
    """Once only, as the dashboard never lets a listener go."""

    async def tell() -> None:
        on_saved()

    if has_recorder(hass):
        (await async_get_manager(hass)).async_listen_updates(tell)


async def change_sources(
    hass: HomeAssistant, change: Callable[[DashboardItem], DashboardItem]
) -> bool:
    """Say whether any of them is not as before."""
    manager = await async_get_manager(hass)
    sources = cast(
        list[DashboardItem], manager.data["energy_sources"] if manager.data else []
    )
    if (changed := [*map(change, sources)]) != sources:
        await manager.async_update(cast(Any, {"energy_sources": changed}))
    return changed != sources


async def move_total(hass: HomeAssistant, old: str, new: str) -> bool:
    """Have the Energy dashboard use another statistic. Say if it used only the old."""
    lists = await dashboard_lists(hass)
    moved = {k: _moved(each, old, new) for k, each in lists.items() if _uses(each, old)}
    if moved:
        await _update(hass, lists, moved, old)
    return bool(moved) and not _uses(list(lists.values()), new)


async def restore_total(
    hass: HomeAssistant, before: dict[str, list[DashboardItem]], old: str, new: str
) -> bool:
    """Undo `move_total`, unless the user has changed those lists since."""
    lists = await dashboard_lists(hass)
    before = {name: each for name, each in before.items() if _uses(each, old)}
    if not before or any(
        lists.get(k) != _moved(v, old, new) for k, v in before.items()
    ):
        return False
    await _update(hass, lists, deepcopy(before), new)
    return True


async def _update(
    hass: HomeAssistant, lists: DashboardItem, changed: DashboardItem, old: str
) -> None:
    manager, sources = await async_get_manager(hass), lists["energy_sources"]
    # In one step, the dashboard would add its cost sensor before it removed it.
    idle = [
        each | {key: None for key in _totals(each) if each[key] == old}
        for each in sources
    ]
    try:
        if "energy_sources" in changed:
            await manager.async_update(cast(Any, {"energy_sources": idle}))
    finally:
        await manager.async_update(cast(Any, {"energy_sources": sources} | changed))


def _renamed(value: Any, old: str, new: str, key: str = "") -> Any:
    """A copy. Only some keys hold a statistic: a name may equal its id."""
    if isinstance(value, dict):
        return {k: _renamed(each, old, new, k) for k, each in value.items()}
    if isinstance(value, list):
        return [_renamed(each, old, new, key) for each in value]
    return new if value == old and "stat" in key.split("_") else value


def _uses(items: list[Any], statistic_id: str) -> bool:
    return bool(_renamed(items, statistic_id, "") != items)


def _totals(item: DashboardItem) -> list[str]:
    return [key for key in item if key.startswith(_TOTALS) and item[key]]


def _moved(items: list[DashboardItem], old: str, new: str) -> list[DashboardItem]:
    """One meter twice in one role would count double, and the dashboard refuses it."""
    moved: list[DashboardItem] = _renamed(items, old, new)
    spare = []
    for before, after in zip(items, moved, strict=True):
        if after != before and after.get(_PARENT, "") == after.get("stat_consumption"):
            del after[_PARENT]
        for key, (other, twin) in product(
            _totals(before), zip(items, moved, strict=True)
        ):
            is_twin = other.get(key) == new and other.get("type") == before.get("type")
            if before[key] != old or not is_twin:
                continue
            if before.get("type") == "grid":
                after[key] = None
                if not _totals(after) and not after.get(_RATE):
                    spare.append(after)
            elif _totals(before) == [key]:
                spare.append(after)
                if _RATE in after:
                    twin.setdefault(_RATE, after[_RATE])
            else:
                # A battery cannot do without this total, and has another to keep.
                after[key] = old
    return [each for each in moved if not any(each is gone for gone in spare)]


@callback
def hand_over_costs(hass: HomeAssistant, giver: str, taker: str) -> None:
    """The dashboard names a cost sensor after its source's id in the registry."""
    registry = er.async_get(hass)
    for kind in _COSTS:
        old, new = f"{giver}_{kind}", f"{taker}_{kind}"
        in_use = registry.async_get_entity_id(Platform.SENSOR, "energy", old)
        if in_use is None or old == new:
            continue
        if idle := registry.async_get_entity_id(Platform.SENSOR, "energy", new):
            registry.async_update_entity(idle, new_unique_id=f"{new}_{idle}")
        registry.async_update_entity(in_use, new_unique_id=new)
