"""Use from a time when we were not listening is booked once, in its own hours."""

import pytest

from simulator.metering import meter
from tests.user import adopt, statistics

from .household import (
    PRICE,
    START,
    count,
    dashboard,
    restart_dashboard,
    uses,
    with_recorder,
)

pytestmark = with_recorder


@pytest.mark.parametrize("stop", ["restart", "stick"])
async def test_four_hours_are_spread_with_their_cost(rig, stop):
    rig.zha_housekeeping = 900
    node = await adopt(rig, meter({0x0000: START}))
    total = rig.entity_id(node, 0x0000)
    await dashboard(rig, total)
    await count(rig, node, START, START + 100)
    if stop == "stick":
        await rig.unplug()
    else:
        await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    node.metering[0x0000] = START + 8100
    await rig.advance(4 * 3600)
    if stop == "stick":
        await rig.replug()
    else:
        await rig.hass.config_entries.async_setup(rig.entry.entry_id)
        await rig.advance(30)
        await restart_dashboard(rig)
    await count(rig, node, START + 8100, START + 8100)
    for name, each in ((total, 1), (f"{total}_cost", PRICE)):
        assert (await statistics(rig, name))[-1]["sum"] == pytest.approx(8.1 * each)
        hours = await uses(rig, name, "hour")
        assert hours[1:4] == pytest.approx([2 * each] * 3, rel=0.15), name


async def test_an_hourly_register_across_a_restart_is_booked_once(rig):
    rig.zha_housekeeping = 900
    node = await adopt(rig, meter({0x0000: START}))
    total, now = rig.entity_id(node, 0x0000), rig.clock.monotonic
    began = now()
    for hour in range(1, 5):
        await rig.advance(began + 3600 * hour - 700 - now())
        if hour == 4:
            node.online = False
            await rig.restart()
        await rig.advance(began + 3600 * hour + 20 - now())
        node.online = True
        node.metering.push({0x0000: START + 300 * hour})
    await rig.advance(620)
    assert await uses(rig, total, "hour") == pytest.approx([0.3] * 4)
    assert (await statistics(rig, total))[-1]["sum"] == pytest.approx(1.2)
