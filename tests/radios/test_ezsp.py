"""The keys and the repairs of an EZSP stick."""

from decimal import Decimal
import logging

import pytest

from simulator.cluster import Cluster
from simulator.node import Node
from simulator.sticks import STICKS
from tests.smart_energy.helpers import SE, TIME, pair_in_flow, smart_meter, start
from tests.user import number, repairs, subentry

from .helpers import coded_meter, follow_repair, old_smart_meter

pytestmark = pytest.mark.parametrize("radio", ["ezsp"])


def owners(rig):
    return [str(owner) for owner, _ in rig.stick.stack.keys.table.values()]


async def is_heard(rig, node):
    watts = node.metering[0x0400] + 100
    node.metering.report_records([(0x0400, 0x2A, watts)])
    node.metering[0x0400] = watts
    await rig.advance(10)
    return number(rig, node, 0x0400) == Decimal(watts) / 1000


async def test_the_key_is_kept_while_the_first_dialog_waits(rig, caplog):
    await rig.start_zha()
    node = old_smart_meter()
    # Its stack is new enough to swap the key, so it is given the time to.
    node.stack_revision, node.swaps_key = 22, False
    result = await pair_in_flow(rig, node)
    caplog.clear()
    with caplog.at_level(logging.DEBUG):
        await rig.advance(40)
    await rig.advance(600)
    await rig.finish_flow(result)
    await rig.settle()

    assert await is_heard(rig, node)
    assert "now keeps the key" in caplog.text
    assert node.link_key.hex() not in caplog.text.replace(":", "")


async def test_an_old_meter_outlives_a_restart_just_after_pairing(rig):
    await start(rig)
    await pair_in_flow(rig, node := old_smart_meter())
    await rig.advance(2)
    await rig.restart()
    await rig.settle()
    assert await is_heard(rig, node)


async def test_only_a_smart_energy_meter_that_keeps_its_code_takes_an_entry(rig):
    keeps, swaps, plain = old_smart_meter(), old_smart_meter(), coded_meter()
    swaps.stack_revision, plain.stack_revision = 22, 0
    await start(rig, keeps, swaps, plain, smart_meter())
    await rig.advance(400)
    keeps.join()
    await rig.advance(60)
    assert owners(rig) == [keeps.ieee]
    assert await is_heard(rig, keeps)
    assert await is_heard(rig, swaps)
    assert not repairs(rig)

    await rig.remove(keeps)
    assert owners(rig) == []


async def test_a_full_table_harms_no_key_and_the_repair_makes_room(rig):
    *earlier, late = (old_smart_meter() for _ in range(5))
    await start(rig, *earlier)
    await rig.advance(60)
    await pair_in_flow(rig, late)
    await rig.advance(400)
    assert sorted(owners(rig)) == [each.ieee for each in earlier]
    assert not await is_heard(rig, late)

    assert "Simulated Meter goes on using the key" in await follow_repair(rig)
    assert repairs(rig)
    late.leave()
    assert (await pair_in_flow(rig, late))["reason"] == "paired"
    await rig.advance(400)
    assert not repairs(rig)
    assert await is_heard(rig, late)
    assert await is_heard(rig, earlier[0])


async def test_firmware_that_cannot_show_the_key_gets_the_repair(rig):
    del rig.stick.commands["exportTransientKeyByEui"]
    keeps, swaps = old_smart_meter(model="[Old](x)"), old_smart_meter()
    swaps.stack_revision = 22
    await start(rig, keeps, swaps)
    await rig.advance(60)
    (issue,) = repairs(rig)
    assert issue.translation_placeholders["name"] == r"Simulated \[Old\](x)"

    await rig.remove(keeps)
    assert not repairs(rig)


async def test_only_a_meter_that_searches_in_vain_raises_the_repair(rig):
    thermostat, node = Node("Thermostat"), smart_meter()
    load_control = Cluster(0x0701, client=True)
    thermostat.add_endpoint(1, load_control, profile=SE, device_type=0x0503)
    for each in (thermostat, node):
        # Each asks once, before its interview.
        each.on_join.append(lambda n=each: n.timers.spawn(n.zdo.match(SE, [TIME])))
    await start(rig)
    rig.network.add(thermostat)
    await rig.app.permit(10)
    await rig.advance(100)
    assert not repairs(rig)

    await rig.join(node)
    await rig.settle()
    await rig.restart()
    assert [each.issue_id for each in repairs(rig)] == ["stick_lacks_endpoint"]
    assert repairs(rig)[0].is_persistent

    await follow_repair(rig)
    assert not repairs(rig)
    assert await rig.run(node.zdo.match(SE, [TIME])) == [159]
    # The stick, which now lists Metering, has not become a meter.
    assert list(rig.entry.subentries.values()) == [subentry(rig, node)]


@pytest.mark.parametrize("ending", ["another stick", "integration removed"])
async def test_the_repair_goes_with_its_cause(rig, ending):
    node = await start(rig, smart_meter())
    assert await rig.run(node.zdo.match(SE, [TIME])) == []
    assert repairs(rig)

    entries = rig.hass.config_entries
    if ending == "integration removed":
        await entries.async_remove(rig.entry.entry_id)
    else:
        await entries.async_unload(rig.zha_entry.entry_id)
        await rig.stick.stop()
        rig.stick = STICKS["znp"](rig.network)
        await rig.stick.start()
        entries.async_update_entry(rig.zha_entry, data=rig.stick.zha_entry_data)
        await rig.reload_zha()
        await rig.settle()
        assert await rig.run(node.zdo.match(SE, [TIME])) == [159]
    assert not repairs(rig)
