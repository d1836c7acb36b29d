"""Use from a time when we were not listening is booked once, in its own hours."""

import time

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import States
from homeassistant.helpers.recorder import session_scope
import pytest

from simulator.metering import meter
from tests.user import adopt, booked, change_settings, statistics, subentry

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


async def lose_states(rig, since):
    """The recorder commits every few seconds, so a kill costs it the last states."""
    recorder = get_instance(rig.hass)

    def blank():
        with session_scope(hass=rig.hass) as session:
            lost = session.query(States).filter(States.last_updated_ts >= since)
            lost.update({"state": "unavailable"})

    await recorder.async_block_till_done()
    await recorder.async_add_executor_job(blank)


@pytest.mark.parametrize("divisor_saved", [True, False])
@pytest.mark.parametrize("besides", ["nothing", "a restart before", "a reading after"])
async def test_a_jump_that_a_kill_kept_from_the_recorder_is_not_taken_back(
    rig, besides, divisor_saved
):
    node = await adopt(rig, meter({0x0000: START}))
    total, entries = rig.entity_id(node, 0x0000), rig.hass.config_entries
    await count(rig, node, START, START + 100)
    await rig.advance(600 - time.time() % 300 + 10)
    if besides == "a restart before":
        await entries.async_reload(rig.entry.entry_id)
    await rig.advance(20)
    node.metering.report(0x0000)
    await rig.advance(0.1)
    changed_at = time.time()
    await change_settings(rig, node, divisor=500)
    if besides == "a reading after":
        await rig.advance(3)
        node.metering.report(0x0000)
        await rig.advance(0.1)
    await entries.async_unload(rig.entry.entry_id)
    await lose_states(rig, changed_at)
    if not divisor_saved:
        entries.async_update_subentry(rig.entry, subentry(rig, node), data={})
    node.metering[0x0000] = START + 200
    await rig.advance(620)
    await entries.async_setup(rig.entry.entry_id)
    await count(rig, node, START + 200, START + 300)
    assert await booked(rig, total) == pytest.approx(0.5 if divisor_saved else 0.3)
    assert min(await uses(rig, total)) >= 0
