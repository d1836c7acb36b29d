"""What benchmarks/kills.py found in a real `hass`, held in place on the rig."""

from contextlib import ExitStack
from copy import deepcopy
from decimal import Decimal
from itertools import pairwise
import time
from unittest.mock import patch

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.helpers.recorder import get_instance
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.se_metering.runtime.entity_sync import EntitySync
from custom_components.se_metering.runtime.hub import Hub
from simulator.metering import meter
from tests.user import adopt, change_settings, number, repairs, statistics

KEY = "se_metering.meters"


async def crash(rig, hass_storage, downtime=0):
    """Start again with the store as it was, and not as an unload leaves it."""
    entries, on_disk = rig.hass.config_entries, deepcopy(hass_storage[KEY])
    await entries.async_unload(rig.entry.entry_id)
    hass_storage[KEY] = on_disk
    await rig.advance(downtime)
    await entries.async_setup(rig.entry.entry_id)


async def test_a_total_that_the_store_had_not_caught_up_with_is_not_shown_again(
    rig, hass_storage
):
    began = time.time()
    node = meter({0x0000: lambda: 1000 + int(time.time() - began)})
    node.metering.misbehaviour.reporting = "never_sent"
    await adopt(rig, node)
    await change_settings(rig, node, poll_interval=10)
    await rig.advance(200)
    last = number(rig, node, 0x0000)
    stored = hass_storage[KEY]["data"][f"{node.ieee}-1"]["guards"]["0"]["count"]
    assert stored < last * 1000

    changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
    await crash(rig, hass_storage)
    await rig.advance(5)
    shown = [
        Decimal(each.data["new_state"].state)
        for each in changes
        if each.data["entity_id"] == rig.entity_id(node, 0x0000)
        and each.data["new_state"].state not in ("unknown", "unavailable")
    ]
    assert min(shown) >= last


async def test_after_a_clean_stop_the_total_needs_no_reading(rig, hass_storage):
    node = await adopt(rig, meter())
    node.online = False
    await rig.restart()
    assert number(rig, node, 0x0000) == Decimal("12345.678")
    await rig.advance(1)
    await crash(rig, hass_storage)
    assert number(rig, node, 0x0000) is None

    node.online = True
    await rig.until(lambda: number(rig, node, 0x0000))
    await rig.hass.async_stop(force=True)
    assert hass_storage[KEY]["data"][f"{node.ieee}-1"]["unconfirmed"] == []


@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize("persistent_database", [True])
async def test_a_jump_is_taken_back_where_the_recorder_saw_it(
    rig, hass_storage, recorder_mock
):
    node = await adopt(rig, meter())
    await rig.advance(700)
    # The last seconds' states die with the process, and no row is written after it.
    get_instance(rig.hass).set_enable(False)
    await change_settings(rig, node, divisor=100)
    await crash(rig, hass_storage, downtime=900)
    get_instance(rig.hass).set_enable(True)
    await rig.advance(1)
    await rig.restart()
    await rig.advance(620)
    rows = await statistics(rig, rig.entity_id(node, 0x0000))
    assert (rows[0]["state"], rows[-1]["state"]) == (12345.678, 123456.78)
    assert max(abs(row["sum"]) for row in rows) < 1e-6


@pytest.mark.parametrize("counter", [None, "restarts"])
async def test_each_restart_of_a_counter_outlasts_a_crash(rig, hass_storage, counter):
    """Afterwards it has passed its last reading, so nothing else shows the restart."""
    node = await adopt(rig, meter({0x0000: 0, 0x0400: None}))
    if counter:
        await change_settings(rig, node, counter=counter)
    for runs in range(1, 8):
        for count in (100, 200, 300, 0, 10, 20):
            await rig.advance(61 if count > 20 else 2)
            node.metering.push({0x0000: count})
        await rig.advance(1)
        node.online, node.metering[0x0000] = False, 90
        await crash(rig, hass_storage, downtime=60)
        node.online = True
        node.metering.report(0x0000)
        await rig.advance(1)
        assert number(rig, node, 0x0000) == Decimal("0.3") * runs + Decimal("0.09")


async def test_a_tier_that_is_heard_first_does_not_repeat_the_totals_zero(
    rig, hass_storage
):
    """Or else the total would seem to leap back to where it was before its restart."""
    node = await adopt(rig, meter({0x0000: 3000, 0x0100: 3000, 0x0400: None}))
    await change_settings(rig, node, counter="restarts")
    for count in (3100, 0):
        await rig.advance(300)
        node.metering.push({0x0000: count, 0x0100: count})
    await rig.advance(1)
    node.online = False
    await crash(rig, hass_storage, downtime=2000)
    node.online = True
    for key in (0x0100, 0x0000):
        node.metering.push({key: 11_000})
    await rig.advance(1)
    assert number(rig, node, 0x0000) == Decimal("14.1")


@pytest.mark.parametrize("first", [{0x0000: 0}, {0x0100: 3000}, {0x0100: 3050}])
async def test_a_sum_of_tiers_gets_the_use_of_each_across_an_outage(
    rig, hass_storage, first
):
    node = await adopt(rig, meter({0x0000: 0, 0x0100: 3000, 0x0102: 5000}))
    await rig.advance(300)
    node.metering.push({0x0102: 5200})
    await rig.advance(300)
    node.online = False
    await crash(rig, hass_storage, downtime=2000)
    node.online = True
    node.metering.push(first)
    for count in (16_200, 16_210):
        node.metering.push({0x0102: count})
        await rig.advance(5)
    assert number(rig, node, 0x0000) * 1000 == first.get(0x0100, 3000) + 16_210
    assert repairs(rig) == []


@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize("persistent_database", [True])
@pytest.mark.parametrize("got_to", ["the store", "a reading"])
@pytest.mark.parametrize("restarts", [0, 1])
async def test_a_start_that_is_cut_short_moves_no_use(
    rig, hass_storage, recorder_mock, got_to, restarts
):
    """3.6 kW are 0.3 kWh in each five minutes, whether we run or not.

    With restarts, the readings are judged anew once they show the kind of counter.
    """
    zero = time.time() - 1000
    node = await adopt(rig, meter({0x0000: lambda: int(time.time() - zero)}))

    async def count_on(runs):
        nonlocal zero
        for _ in range(runs):
            for seconds in (100, 100, 100, 1, 2, 2, 2):
                zero = time.time() if seconds == 1 else zero
                await rig.advance(seconds)
                node.metering.report(0x0000)
        await rig.advance(900)

    await count_on(restarts)
    node.metering.report(0x0000)
    await rig.advance(1)
    await rig.flush_stores()
    with ExitStack() as stack:
        stack.enter_context(patch.object(EntitySync, "async_start"))
        for name in ("offer", "_follow_subentries") if got_to == "the store" else ():
            stack.enter_context(patch.object(Hub, name, return_value=None))
        await crash(rig, hass_storage, downtime=580)
        node.metering.report(0x0000)
        await rig.advance(1)
        await rig.flush_stores()
    await crash(rig, hass_storage, downtime=1200)
    await count_on(4 * restarts)
    await rig.advance(320)
    rows = await statistics(rig, rig.entity_id(node, 0x0000))
    uses = [later["sum"] - row["sum"] for row, later in pairwise(rows)]
    assert uses[:11] == pytest.approx([0.3] * 11, abs=0.04)


@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize("persistent_database", [True])
async def test_the_first_row_gets_its_share_of_an_outage_once(
    rig, hass_storage, recorder_mock
):
    """It has no row before it whose state would tell what the recorder booked."""
    await rig.advance(2700)
    zero = time.time() - 1000
    node = await adopt(rig, meter({0x0000: lambda: int(time.time() - zero)}))
    began = time.time()
    for downtime in (1200, 900, 900):
        await rig.flush_stores()
        await crash(rig, hass_storage, downtime=downtime)
        await rig.advance(2 * 3600)
    rows = await statistics(rig, rig.entity_id(node, 0x0000))
    assert rows[0]["sum"] == pytest.approx((rows[0]["end"] - began) / 1000, abs=0.01)
