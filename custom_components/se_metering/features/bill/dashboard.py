"""The Energy dashboard offers a price per kWh for gas in m³, and cannot apply it."""

import logging

from ...const import DOMAIN
from ...meter.meter import Meter
from ...protocol.attribute import attribute_key
from ...protocol.attributes import SUMMATION_DELIVERED
from ...runtime.entity import first_enabled
from ...runtime.hub import Hub
from ...runtime.issues import clear_issue, raise_issue
from ...statistics.dashboard import DashboardItem, change_sources

_LOGGER = logging.getLogger(__name__)

FOREIGN_PRICE = "foreign_price"


async def use_cost_for_price(hub: Hub, meter: Meter, *, is_foreign: bool) -> None:
    """Where a meter's volume has its price per kWh, put in the cost that was meant.

    A price in another currency has no cost, and none is better than 0.00.
    """
    hass = hub.hass
    volume, price, cost = (
        first_enabled(hass, DOMAIN, [f"{meter.id}-{key}"])
        for key in (attribute_key(SUMMATION_DELIVERED), "price", "cost")
    )
    if is_foreign:
        cost = None
    else:
        clear_issue(hub, FOREIGN_PRICE, meter.id)
    if not (volume and price and (cost or is_foreign)):
        return
    wrong = {"type": "gas", "stat_energy_from": volume, "entity_energy_price": price}

    def mended(source: DashboardItem) -> DashboardItem:
        if wrong.items() <= source.items() and not source.get("stat_cost"):
            return source | {"entity_energy_price": None, "stat_cost": cost}
        return source

    if await change_sources(hass, mended):
        _LOGGER.info("The Energy dashboard now takes %s for %s", cost, volume)
        if is_foreign:
            raise_issue(hub, FOREIGN_PRICE, meter, {}, is_error=True)
