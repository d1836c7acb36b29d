"""Triggers and conditions in real automations."""

from homeassistant.helpers import (
    condition,
    device_registry as dr,
    entity_registry as er,
    trigger,
)
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events
import voluptuous as vol

from custom_components.se_metering.meter.changes import all_alarms
from simulator.metering import meter
from tests.harness.commands import Home
from tests.user import repairs

WATTS = {"unit_of_measurement": "W", "device_class": "power"}


async def watch(rig, **triggers):
    """Return a function that names the triggers fired since its last call."""
    automations = [
        {
            "triggers": {
                "trigger": f"se_metering.{kind}",
                "target": target,
                "options": options,
            },
            "actions": {"event": "fired", "event_data": {"name": name}},
            "mode": "queued",
        }
        for name, (kind, target, options) in triggers.items()
    ]
    assert await async_setup_component(
        rig.hass, "automation", {"automation": automations}
    )
    states = rig.hass.states.async_all("automation")
    assert [each.state for each in states] == ["on"] * len(triggers)
    events = async_capture_events(rig.hass, "fired")

    async def fired(seconds=10):
        await rig.advance(seconds)
        names = sorted(event.data["name"] for event in events)
        events.clear()
        return names

    return fired


async def outages(rig, home):
    await home.reload()
    await rig.restart(downtime=60)
    await rig.unplug()
    await rig.replug()
    await rig.advance(120)


async def test_event_triggers(rig):
    home = await Home.start(rig, meter({0x0020: 1}))
    other = await rig.join(meter({0x0020: 1}))
    await rig.settle()
    device = {"device_id": rig.device_id(home.node)}
    entity = {"entity_id": rig.entity_id(home.node, "events")}
    fired = await watch(
        rig,
        supply=("supply_changed", device, {}),
        lost=("supply_changed", entity, {"status": [False, "off_armed"]}),
        alarm=("alarm", device, {"alarm": []}),
        tamper=("alarm", device, {"alarm": "tamper_detect"}),
        tier=("tier_changed", device, {}),
        peak=("tier_changed", {"entity_id": rig.entity_id(home.node, 0)}, {"tier": 3}),
    )
    for values, names in (
        ({0x0014: 0}, ["lost", "supply"]),
        ({0x0014: 2}, ["supply"]),
        ({0x0200: 0x06}, ["alarm", "alarm", "tamper"]),
        ({0x0200: 0x00}, []),
        ({0x0020: 2}, ["tier"]),
        ({0x0020: 3}, ["peak", "tier"]),
    ):
        home.metering.push(values)
        assert await fired() == names, values
    other.metering.push({0x0020: 3})
    await outages(rig, home)
    assert await fired() == []


async def test_demand_near_the_meters_limit(rig):
    home = await Home.start(rig, meter({0x0601: 9200}))
    device = {"device_id": rig.device_id(home.node)}
    zhas = {"entity_id": rig.zha_state(home.node, "1794").entity_id}
    fired = await watch(
        rig,
        meter=("demand_near_limit", device, {}),
        own=("demand_near_limit", device, {"limit": 4, "percent": 50}),
        zha=("demand_near_limit", zhas, {"limit": 0, "percent": 100}),
    )
    for watts, names in (
        (1999, []),
        (2000, ["own"]),
        (8279, []),
        (8280, ["meter"]),
        (9200, ["zha"]),
        (-9000, []),
        (9000, ["meter", "own"]),
    ):
        home.metering.push({0x0400: watts})
        assert await fired() == names, watts
    await outages(rig, home)
    assert await fired() == []

    home.metering.push({0x0400: 100})
    await rig.advance(1)
    await rig.unplug()
    home.metering[0x0400] = 2500
    await rig.replug()
    assert await fired(120) == ["own"]


async def test_demand_of_any_power_sensor(rig):
    home = await Home.start(rig, meter({0x0601: 0}))
    hass = rig.hass
    clamp = dr.async_get(hass).async_get_or_create(
        config_entry_id=rig.zha_entry.entry_id, identifiers={("other", "clamp")}
    )
    er.async_get(hass).async_get_or_create(
        "sensor",
        "other",
        "1",
        device_id=clamp.id,
        original_device_class="power",
        suggested_object_id="clamp",
    )
    hass.states.async_set("sensor.clamp", "500", WATTS)
    named = {"entity_id": ["sensor.clamp", "sensor.later"]}
    fired = await watch(
        rig,
        named=("demand_near_limit", named, {"limit": 1}),
        device=("demand_near_limit", {"device_id": clamp.id}, {"limit": 2}),
        no_limit=("demand_near_limit", named, {}),
        unset=("demand_near_limit", {"device_id": rig.device_id(home.node)}, {}),
    )
    for state, attributes, names in (
        ("900", WATTS, ["named"]),
        ("unavailable", WATTS, []),
        ("950", WATTS, []),
        ("inf", WATTS, []),
        ("5", {"unit_of_measurement": "A"}, []),
        ("1.9", WATTS | {"unit_of_measurement": "kW"}, ["device"]),
    ):
        hass.states.async_set("sensor.clamp", state, attributes)
        assert await fired() == names, state
    hass.states.async_set("sensor.later", "5000", WATTS)
    home.metering.push({0x0400: 50000})
    assert await fired() == []
    assert sorted(each.translation_placeholders["name"] for each in repairs(rig)) == [
        "Simulated Meter",
        "clamp",
        "sensor.later",
    ]


async def test_conditions(rig):
    home = await Home.start(rig, meter({0x0020: 2}))

    async def holds(kind, **options):
        config = {
            "condition": f"se_metering.{kind}",
            "target": {"device_id": rig.device_id(home.node)},
            "options": options,
        }
        config = await condition.async_validate_condition_config(rig.hass, config)
        checker = await condition.async_from_config(rig.hass, config)
        try:
            return checker.async_check()
        finally:
            checker.async_unload()

    assert await holds("supply_is", status=True, behavior="all")
    assert not await holds("supply_is", status=["off", "off_armed"])
    assert await holds("tier_is", tier=[1, 2])
    assert not await holds("tier_is", tier=1)
    home.metering.push({0x0014: 1})
    await rig.advance(30)
    assert await holds("supply_is", status="off_armed", **{"for": 20})
    assert not await holds("supply_is", status="off_armed", **{"for": 40})
    for bad in ({}, {"tier": 49}, {"tier": []}):
        with pytest.raises(vol.Invalid):
            await holds("tier_is", **bad)
    await rig.unplug()
    assert not await holds("supply_is", status="off_armed")
    assert not await holds("supply_is", status="off_armed", behavior="all")

    # The editor gets every trigger and condition, with its fields.
    assert await async_setup_component(rig.hass, "automation", {})
    described = await trigger.async_get_all_descriptions(rig.hass)
    described |= await condition.async_get_all_descriptions(rig.hass)
    ours = {
        key: each.get("fields", {}) for key, each in described.items() if "se_m" in key
    }
    assert {
        key.removeprefix("se_metering."): list(each) for key, each in ours.items()
    } == {
        "supply_changed": ["status"],
        "alarm": ["alarm"],
        "meter_silent": [],
        "tier_changed": ["tier", "previous"],
        "demand_near_limit": ["percent", "for", "basis", "limit"],
        "demand_back_below": ["percent", "for", "basis", "limit"],
        "supply_is": ["status", "behavior", "for"],
        "tier_is": ["tier", "behavior", "for"],
    }
    alarms = ours["se_metering.alarm"]["alarm"]["selector"]["select"]["options"]
    assert alarms == all_alarms()
