"""The Energy dashboard offers a price per kWh for gas in m³, and cannot apply it."""

import logging

from homeassistant.core import HomeAssistant

from ...const import DOMAIN
from ...meter.meter import Meter
from ...protocol.attribute import attribute_key
from ...protocol.attributes import SUMMATION_DELIVERED
from ...runtime.targets import first_enabled
from ...statistics.dashboard import Source, change_sources

_LOGGER = logging.getLogger(__name__)


async def use_cost_for_price(hass: HomeAssistant, meter: Meter) -> None:
    """Where a meter's volume has its price per kWh, put in the cost that was meant."""
    volume, price, cost = (
        first_enabled(hass, DOMAIN, [f"{meter.id}-{key}"])
        for key in (attribute_key(SUMMATION_DELIVERED), "price", "cost")
    )
    if not (volume and price and cost):
        return
    wrong = {"type": "gas", "stat_energy_from": volume, "entity_energy_price": price}

    def mended(source: Source) -> Source:
        if wrong.items() <= source.items() and not source.get("stat_cost"):
            return source | {"entity_energy_price": None, "stat_cost": cost}
        return source

    if await change_sources(hass, mended):
        _LOGGER.info("The Energy dashboard now takes %s for %s", cost, volume)
