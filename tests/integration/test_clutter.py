"""Which entities are in the registry, and when they leave it."""

import json

from homeassistant.helpers import device_registry as dr, entity_registry as er
import pytest

from simulator.household import plug, water_meter
from simulator.metering import meter, on_off_cluster
from tests.harness.twins import recorder_rows
from tests.user import adopt, change_settings, enabled_keys, number, subentry


def registered(rig, node):
    entries = er.async_entries_for_config_entry(
        er.async_get(rig.hass), rig.entry.entry_id
    )
    return {
        each.unique_id.split("-", 2)[2]
        for each in entries
        if each.unique_id.startswith(node.ieee)
    }


def status_bits(rig, node):
    keys = enabled_keys(rig, node)
    return {key.removeprefix("0x0200-") for key in keys if key.startswith("0x0200-")}


async def test_a_plug_has_its_long_tail_only_on_request_and_then_keeps_it(rig):
    node = await adopt(rig, plug())
    assert registered(rig, node) == {"0x0000", "0x0400", "events"}

    await change_settings(rig, node, all_entities=True)
    everything = registered(rig, node)
    assert {"0x0302", "0x0200-tamper_detect", "fast_poll"} < everything
    assert enabled_keys(rig, node) == {"0x0000"}

    await change_settings(rig, node)
    await rig.restart()
    assert registered(rig, node) == everything


async def test_recorded_plugs_register_at_most_four_entities(rig, shared):
    def is_plug(path):
        endpoints = json.loads(path.read_bytes())["endpoints"].values()
        metered = [each for each in endpoints if "0x0702" in each["in_clusters"]]
        return len(metered) == 1 and "0x0006" in metered[0]["in_clusters"]

    paths = list(filter(is_plug, sorted(shared("meters").glob("*.json"))))
    assert len(paths) >= 5
    await rig.start_zha()
    nodes = [(await rig.join_file(path)).node for path in paths]
    await rig.add_integration()
    await rig.advance(120)
    keys = {node.model: registered(rig, node) for node in nodes}
    assert {model: each for model, each in keys.items() if len(each) > 4} == {}


async def test_a_plug_shows_a_register_and_a_fault_once_they_are_in_use(rig):
    node = await adopt(rig, meter({0x0001: 0}, on_off_cluster()))
    assert "0x0001" not in registered(rig, node)
    node.metering.push({0x0001: 2, 0x0200: 1 << 2})
    await rig.advance(1)
    node.metering.push({0x0200: 1 << 4})
    await rig.advance(60)
    assert float(number(rig, node, 0x0001)) == 0.002
    assert status_bits(rig, node) == {"tamper_detect", "power_quality"}


async def test_status_bits_suit_the_kind_of_meter(rig):
    house, water = meter(), water_meter()
    await adopt(rig, house, water)
    await rig.advance(120)
    usual = {"check_meter", "tamper_detect", "power_failure", "power_quality"}
    assert status_bits(rig, house) == usual
    assert {"leak_detect", "low_battery"} < status_bits(rig, water)

    hub = rig.entry.runtime_data
    house.metering.push({0x0200: 1 << 1})
    await rig.advance(1)
    house.metering.push({0x0200: 0})
    await rig.advance(60)
    assert status_bits(rig, house) == usual | {"low_battery"}
    assert rig.entry.runtime_data is hub


@pytest.mark.parametrize("running", [True, False])
async def test_a_removed_device_leaves_no_entity_and_gets_them_back(rig, running):
    node, other = plug(), meter()
    await adopt(rig, node, other)
    await change_settings(rig, node, all_entities=True)
    registry, entries = er.async_get(rig.hass), rig.hass.config_entries
    registry.async_update_entity(
        rig.entity_id(node, 0x0302), disabled_by=None, new_entity_id="sensor.mine"
    )
    await change_settings(rig, node)
    await rig.advance(60)
    total, others = rig.entity_id(node, 0x0000), registered(rig, other)

    if not running:
        await entries.async_unload(rig.entry.entry_id)
    await rig.remove(node)
    if not running:
        await entries.async_setup(rig.entry.entry_id)
    await rig.advance(1)
    assert registered(rig, node) == set()
    assert rig.hass.states.get(total) is None
    assert registered(rig, other) == others

    await rig.join(node)
    await rig.advance(60)
    assert rig.entity_id(node, 0x0000) == total
    assert rig.hass.states.get("sensor.mine").state == "1000"


async def test_a_row_follows_its_device_until_the_user_names_it(rig):
    node = await adopt(rig, meter())
    entries = rig.hass.config_entries

    async def rename(name):
        dr.async_get(rig.hass).async_update_device(
            rig.device_id(node), name_by_user=name
        )
        await rig.advance(0)
        return subentry(rig, node).title

    first = subentry(rig, node).title
    assert [await rename(each) for each in ("Attic", "Shed", None)] == [
        "Attic",
        "Shed",
        first,
    ]
    await entries.async_unload(rig.entry.entry_id)
    await rename("Cellar")
    await entries.async_setup(rig.entry.entry_id)
    assert subentry(rig, node).title == "Cellar"
    entries.async_update_subentry(rig.entry, subentry(rig, node), title="Mine")
    assert await rename("Garage") == "Mine"


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("enable_statistics", [True])
async def test_a_takeover_adds_no_row_to_the_recorder(rig):
    with_us, alone = await recorder_rows(rig, plugs=2, hours=2)
    assert 0 < with_us <= alone
