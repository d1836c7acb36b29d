"""A plug that said zero for a moment, when only ZHA was there to believe it."""

import time

from simulator import household
from simulator.node import BASIC, Node, simulated_ieee
from simulator.registers import HouseholdMetering

from .api import Api, until
from .past import Series
from .state import HOUR

NAME = "Freezer plug"
IEEE = simulated_ieee(0x4103)
MODEL = 0x0005
DAY = 24 * HOUR
WH_PER_KWH = 1000


def spoiled_plug(utc_offset: int) -> Node:
    """Return the plug, which tells the truth today."""
    node = household.plug(utc_offset, ieee=IEEE)
    node.model = node.cluster(BASIC)[MODEL] = NAME
    return node


async def zha_total(api: Api) -> str:
    """Return the id of ZHA's total for the plug."""

    async def find() -> str | None:
        wanted = f"{IEEE}-1-1794-summation_delivered"
        entities = await api.command("config/entity_registry/list")
        return next(
            (e["entity_id"] for e in entities if e["unique_id"] == wanted), None
        )

    return await until(find, f"ZHA's total of the {NAME}")


async def spoiled_series(api: Api, plug: Node) -> Series:
    """Return what ZHA's total booked: the whole reading again, yesterday at 14:20."""
    assert isinstance(plug.metering, HouseholdMetering)
    usage = plug.metering.delivered
    midnight = (int(time.time()) + usage.utc_offset) // DAY * DAY - usage.utc_offset
    at = midnight - DAY + 14 * HOUR + 20 * 60

    def booked(start: int, end: int) -> float:
        again = usage.total(at) if start <= at < end else 0
        return (usage.between(start, end) + again) / WH_PER_KWH

    return Series(
        await zha_total(api),
        "kWh",
        "energy",
        booked,
        lambda at: usage.total(at) / WH_PER_KWH,
    )
