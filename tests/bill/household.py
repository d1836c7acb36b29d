"""A meter that counts what a test tells it to, and the money that was booked for it."""

from datetime import datetime
from decimal import Decimal
import time

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from simulator.metering import meter
from tests.smart_energy.helpers import start
from tests.user import change_settings, number

HOUR = 3600
TOTAL, EXPORTED, TIER_1, TIER_2, TIER_3 = 0x0000, 0x0001, 0x0100, 0x0102, 0x0104


async def move_in(rig, node, zone="UTC", currency="EUR"):
    await rig.hass.config.async_update(time_zone=zone, currency=currency)
    node.metering.reporting.sample_interval = 900
    return await start(rig, node)


async def priced(rig, node=None, **settings):
    node = await move_in(rig, node or meter())
    await change_settings(rig, node, **(settings or {"price_per_unit": 0.25}))
    await rig.advance(400)
    return node


def at(text):
    return datetime.fromisoformat(text).timestamp()


async def until(rig, text):
    assert at(text) > time.time()
    await rig.advance(at(text) - time.time())


async def use(rig, node, counts, *registers):
    """The total, or these registers, rise at 12 kW or 12 m³/h at most."""
    for done in range(0, counts, 500):
        step = min(counts - done, 500)
        await rig.advance(step * 0.3)
        await leap(rig, node, step, *registers)


async def leap(rig, node, counts, *registers):
    registers = registers or (TOTAL,)
    node.metering.push({each: node.metering[each] + counts for each in registers})
    await rig.advance(1)


async def spike(rig, node, counts, *registers):
    """For ten minutes the meter shows too much."""
    await leap(rig, node, counts, *registers)
    await rig.advance(600)
    await leap(rig, node, -counts, *registers)


async def hours(rig, node, key):
    """What the recorder has booked, by the hour in UTC. Idle hours are left out."""
    await rig.advance(0)
    name = rig.entity_id(node, key)
    found = await get_instance(rig.hass).async_add_executor_job(
        statistics_during_period,
        rig.hass,
        dt_util.utc_from_timestamp(0),
        None,
        {name},
        "hour",
        None,
        {"change"},
    )
    return {
        f"{dt_util.utc_from_timestamp(row['start']):%H}": change
        for row in found[name]
        if (change := round(row["change"], 4))
    }


def shows(rig, node, **expected):
    found = {key: number(rig, node, key) for key in expected}
    wanted = {key: text and Decimal(text) for key, text in expected.items()}
    assert found == wanted, found


def last_bill(rig, node):
    return rig.state(node, "bill").attributes["last_bill"]
