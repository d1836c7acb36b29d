"""The Energy dashboard offers a price per kWh for gas in m³, and cannot apply it."""

import logging
from typing import Any, cast

from homeassistant.components.energy.data import async_get_manager
from homeassistant.core import HomeAssistant
from homeassistant.helpers.dispatcher import async_dispatcher_send

from ...const import DOMAIN
from ...meter.meter import Meter
from ...protocol.attribute import attribute_key
from ...protocol.attributes import SUMMATION_DELIVERED
from ...runtime.targets import first_enabled

_LOGGER = logging.getLogger(__name__)

DASHBOARD_SAVED = f"{DOMAIN}_dashboard_saved"


async def follow_dashboard(hass: HomeAssistant) -> None:
    """Once only, as the dashboard never lets a listener go."""

    async def tell() -> None:
        async_dispatcher_send(hass, DASHBOARD_SAVED)

    (await async_get_manager(hass)).async_listen_updates(tell)


async def use_cost_for_price(hass: HomeAssistant, meter: Meter) -> None:
    """Where a meter's volume has its price per kWh, put in the cost that was meant."""
    manager = await async_get_manager(hass)
    volume, price, cost = (
        first_enabled(hass, DOMAIN, [f"{meter.id}-{key}"])
        for key in (attribute_key(SUMMATION_DELIVERED), "price", "cost")
    )
    if not (manager.data and volume and price and cost):
        return
    sources = cast(list[dict[str, Any]], manager.data["energy_sources"])
    wrong = {"type": "gas", "stat_energy_from": volume, "entity_energy_price": price}
    mended = [
        each | {"entity_energy_price": None, "stat_cost": cost}
        if wrong.items() <= each.items() and not each.get("stat_cost")
        else each
        for each in sources
    ]
    if mended != sources:
        _LOGGER.info("The Energy dashboard now takes %s for %s", cost, volume)
        await manager.async_update(cast(Any, {"energy_sources": mended}))
