"""A home with an Energy dashboard, for tests of what the recorder books."""

from itertools import pairwise

from homeassistant.components.energy import data as energy_data
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.tasks import PurgeTask
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util.dt import utc_from_timestamp
import pytest

from simulator.metering import meter
from tests.user import DOMAIN, statistics

START = 5_000_000
PRICE = 0.25

with_recorder = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]


async def count(rig, node, *counts, key=0x0000):
    """One reading in each of the recorder's periods."""
    for each in counts:
        node.metering.push({key: each})
        await rig.advance(310)


async def zha_then_us(rig, values=None):
    """A meter for which ZHA has booked 1 kWh alone, and then 0.5 kWh beside us."""
    rig.zha_housekeeping = 900
    await rig.start_zha()
    node = await rig.join(meter({0x0000: START} | (values or {})))
    await count(rig, node, START, START + 1000)
    await rig.add_integration()
    await count(rig, node, START + 1000, START + 1500)
    return node


async def zha_is_back(rig):
    await rig.advance(40)
    await rig.zha_ready()


async def dashboard(rig, grid=None, devices=()):
    """Set the Energy dashboard up, or only return its preferences."""
    assert await async_setup_component(rig.hass, "energy", {})
    manager = await energy_data.async_get_manager(rig.hass)
    if grid:
        source = {
            "type": "grid",
            "stat_energy_from": grid,
            "number_energy_price": PRICE,
            "cost_adjustment_day": 0,
        }
        await rig.advance(1)
        await manager.async_update(
            {
                "energy_sources": energy_data.ENERGY_SOURCE_SCHEMA([source]),
                "device_consumption": [{"stat_consumption": each} for each in devices],
            }
        )
        await rig.advance(1)
    return manager.data


async def restart_dashboard(rig):
    """Its cost sensors are built anew, as at a start of Home Assistant."""
    manager = await energy_data.async_get_manager(rig.hass)
    sources = manager.data["energy_sources"]
    await manager.async_update({"energy_sources": []})
    await manager.async_update({"energy_sources": sources})
    await rig.advance(1)


def cost_sensor(rig, total):
    return rig.hass.data["energy"]["cost_sensors"][total]


async def utility_meter(rig, source, **options):
    flows = rig.hass.config_entries.flow
    form = await flows.async_init("utility_meter", context={"source": "user"})
    answers = {"name": "Monthly", "source": source, "cycle": "monthly"} | options
    entry = (await flows.async_configure(form["flow_id"], answers))["result"]
    await rig.advance(1)
    return entry


async def rename(rig, old, new):
    er.async_get(rig.hass).async_update_entity(old, new_entity_id=new)
    await rig.advance(1)
    return new


async def uses(rig, statistic_id, period="5minute"):
    """What each row has booked."""
    sums = [0, *(row["sum"] for row in await statistics(rig, statistic_id, period))]
    return [after - before for before, after in pairwise(sums)]


async def assert_booked(rig, statistic_id, amount, most=1.01):
    """The sum is right, and no row holds a leap or its opposite."""
    for period in ("5minute", "hour"):
        rows = await uses(rig, statistic_id, period)
        limit = most if period == "5minute" else amount + 1e-6
        assert all(-1e-6 < each < limit for each in rows), (statistic_id, period, rows)
    rows = await uses(rig, statistic_id)
    assert sum(rows) == pytest.approx(amount, abs=1e-6), (statistic_id, rows)


async def call(rig, action, **data):
    return await rig.run(
        rig.hass.services.async_call(
            DOMAIN, action, data, blocking=True, return_response=True
        )
    )


async def purge(rig, before):
    """The recorder's nightly purge, for rows that need not be ten days old."""
    get_instance(rig.hass).queue_task(
        PurgeTask(utc_from_timestamp(before), False, False)
    )
    await rig.advance(10)
