"""Changes to the Energy dashboard's sources."""

from collections.abc import Callable
from typing import Any, cast

from homeassistant.core import HomeAssistant

from .hooks import async_get_manager
from .recorder import has_recorder

type Source = dict[str, Any]


async def follow_dashboard(hass: HomeAssistant, on_saved: Callable[[], None]) -> None:
    """Once only, as the dashboard never lets a listener go."""

    async def tell() -> None:
        on_saved()

    if has_recorder(hass):
        (await async_get_manager(hass)).async_listen_updates(tell)


async def change_sources(
    hass: HomeAssistant, change: Callable[[Source], Source]
) -> bool:
    """Say whether any of them is not as before."""
    manager = await async_get_manager(hass)
    sources = cast(list[Source], manager.data["energy_sources"] if manager.data else [])
    if (changed := [*map(change, sources)]) != sources:
        await manager.async_update(cast(Any, {"energy_sources": changed}))
    return changed != sources
