"""What can never fire raises a repair, which goes with its cause."""

from homeassistant.helpers import area_registry as ar, device_registry as dr

from simulator.metering import meter, on_off_cluster
from tests.automations.user import automate, on, problems, switch_automations
from tests.user import adopt, change_settings, repairs, subentry


async def test_each_problem_comes_and_goes(rig):
    bare = meter({0x0100: 5, 0x0102: 5})
    plug, water = meter({}, on_off_cluster()), meter({0x0300: 7, 0x0306: 2})
    await adopt(rig, bare, plug, water)
    rig.hass.states.async_set("sensor.clamp", "5", {"unit_of_measurement": "W"})
    by_window = on(rig, bare, "demand_near_limit", basis="window", limit=3)
    by_window["triggers"]["target"] = {"entity_id": "sensor.clamp"}
    await automate(
        rig,
        no_limit=on(rig, bare, "demand_near_limit"),
        twice=on(rig, bare, "demand_back_below"),
        no_supply=on(rig, bare, "meter_silent", ("supply_is", {"status": "on"})),
        no_such_tier=on(rig, bare, "tier_changed", tier="Night"),
        disabled=on(rig, plug, "meter_silent"),
        no_power=on(rig, water, "demand_near_limit", limit=3),
        no_tiers=on(rig, water, "tier_changed"),
        no_window=by_window,
    )
    mended = ["events_disabled", "no_limit", "no_such_tier"]
    lasting = ["no_power", "no_supply_status", "no_tiers", "no_window"]
    assert problems(rig) == sorted(mended + lasting)
    created = [each.created for each in repairs(rig)]
    await rig.restart()
    assert [each.created for each in repairs(rig)] == created

    await change_settings(rig, bare, demand_limit=6, tier_2_name="night")
    await change_settings(rig, plug, silent_after=30)
    assert problems(rig) == lasting

    rig.hass.config_entries.async_remove_subentry(
        rig.entry, subentry(rig, water).subentry_id
    )
    await rig.advance(1)
    assert problems(rig) == ["no_meter_in_target", "no_supply_status", "no_window"]
    await switch_automations(rig, "turn_off")
    assert problems(rig) == ["no_supply_status"]


async def test_one_meter_that_works_is_enough_for_an_area(rig):
    nodes = meter(), meter({0x0014: 2})
    await adopt(rig, *nodes)
    area = ar.async_get(rig.hass).async_create("Cellar")
    config = on(rig, nodes[0], "supply_changed")
    config["triggers"]["target"] = {"area_id": area.id}
    await automate(rig, cut=config)
    assert problems(rig) == ["no_meter_in_target"]
    for node, left in zip(nodes, (["no_supply_status"], []), strict=True):
        dr.async_get(rig.hass).async_update_device(rig.device_id(node), area_id=area.id)
        await rig.advance(1)
        assert problems(rig) == left
