"""The blueprints, loaded by Home Assistant and acting on a simulated meter."""

from pathlib import Path
import shutil
import time

from homeassistant.components.persistent_notification import (
    _async_get_or_create_notifications,
)
from homeassistant.setup import async_setup_component
import pytest

from simulator.metering import meter
from tests.harness.commands import Home, iso

BLUEPRINTS = Path(__file__).parents[2] / "custom_components/se_metering/blueprints"
HEATER, CHARGER = "input_boolean.heater", "input_boolean.charger"


@pytest.fixture
async def use(rig, tmp_path):
    hass = rig.hass
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints/automation/se_metering")

    async def use(name, **inputs):
        hass.config.config_dir = str(tmp_path)
        loads = {"heater": {"initial": True}, "charger": {"initial": False}}
        for domain, config in (
            ("homeassistant", {}),
            ("persistent_notification", {}),
            ("input_boolean", loads),
            (
                "automation",
                {
                    "use_blueprint": {
                        "path": f"se_metering/{name}.yaml",
                        "input": inputs,
                    }
                },
            ),
        ):
            assert await async_setup_component(hass, domain, {domain: config})
        assert [each.state for each in hass.states.async_all("automation")] == ["on"]

    yield use
    await hass.services.async_call(
        "automation", "turn_off", {"entity_id": "all"}, blocking=True
    )


def loads(rig):
    return [rig.hass.states.get(each).state for each in (HEATER, CHARGER)]


@pytest.mark.parametrize("source", ["meter", "own"])
async def test_shed_loads(rig, use, source):
    home = await Home.start(rig, meter({0x0601: 5000} if source == "meter" else {}))
    inputs = {"power_sensor": rig.entity_id(home.node, 0x0400)}
    if source == "own":
        inputs = {"power_sensor": "sensor.clamp", "limit": 5}

    async def draw(watts, seconds):
        home.metering.push({0x0400: 0x800000 if watts is None else watts})
        state = "unavailable" if watts is None else watts
        rig.hass.states.async_set("sensor.clamp", state, {"unit_of_measurement": "W"})
        await rig.advance(seconds)
        return loads(rig)

    await use("shed_loads", loads=[HEATER, CHARGER], **inputs)
    assert await draw(4400, 10) == ["on", "off"]
    assert await draw(4600, 10) == ["off", "off"]
    # Under the limit but not low; low but not for long; and not known.
    for watts, seconds in (
        (3500, 400),
        (4800, 10),
        (2000, 200),
        (3100, 10),
        (None, 400),
    ):
        assert await draw(watts, seconds) == ["off", "off"], watts
    assert await draw(2000, 290) == ["off", "off"]
    assert await draw(2000, 20) == ["on", "off"]
    assert await draw(4600, 10) == ["off", "off"]


async def test_notify_supply_or_alarm(rig, use):
    home = await Home.start(rig)
    await use("notify_supply_or_alarm", meters=[rig.device_id(home.node)])
    for status in (0, 1, 2, 1):
        # The status bit for a disconnection moves with the supply.
        home.server.supply.switch(status)
        home.metering.report(0x0200, 0x0014)
        await rig.advance(5)
    home.server.alarms.raise_alarm(0x1F)
    await rig.advance(5)
    notes = _async_get_or_create_notifications(rig.hass).values()
    assert [(each["title"], each["message"]) for each in notes] == [
        ("Simulated Meter", "The supply is off."),
        ("Simulated Meter", "The supply is off, and can be reconnected."),
        ("Simulated Meter", "Alarm: ground fault."),
    ]


async def test_notify_of_a_supply_that_was_not_restored(rig, use):
    home = await Home.start(rig, allow_supply_control=True)
    await home.call("change_supply", status="off")
    await use("notify_supply_or_alarm", meters=[rig.device_id(home.node)])
    for seconds in (600, 60):
        at = iso(time.time() + seconds)
        await home.call("change_supply", status="on", at=at, replace=True)
    home.server.supply._propose(None)
    await rig.advance(900)
    notes = _async_get_or_create_notifications(rig.hass).values()
    assert [each["message"] for each in notes] == [
        "The supply was to be restored, but that has not happened."
    ]


async def test_run_in_cheap_tier(rig, use):
    home = await Home.start(rig, meter({0x0020: 2}))
    await use("run_in_cheap_tier", meter=rig.device_id(home.node), appliance=[CHARGER])
    for tier, state in ((3, "off"), (1, "on"), (2, "off")):
        home.metering.push({0x0020: tier})
        await rig.advance(5)
        assert loads(rig) == ["on", state]


@pytest.mark.parametrize(
    ("appliance", "idle", "running"),
    [("switch.washer", "off", "on"), ("sensor.washer", "2", "1900")],
)
async def test_fast_poll_while_running(rig, use, appliance, idle, running):
    home = await Home.start(rig)

    async def reads_while(state, seconds):
        rig.hass.states.async_set(appliance, state)
        since = time.time()
        await rig.advance(seconds)
        requests = rig.log.where(since=since).requests
        return sum(each.read_ids == [0x0400] for each in requests)

    await use(
        "fast_poll_while_running",
        meter=rig.device_id(home.node),
        appliance=appliance,
        period=10,
    )
    assert await reads_while(idle, 60) <= 1
    assert await reads_while(running, 300) in range(29, 34)
    await reads_while(idle, 120)
    assert await reads_while(idle, 60) <= 1
    assert home.sent(0x03) == [b"\x0a\x02"] * 3


async def test_shed_loads_lets_a_kettle_pass(rig, use):
    home = await Home.start(rig, meter({0x0601: 5000}))
    power = rig.entity_id(home.node, 0x0400)
    await use(
        "shed_loads", power_sensor=power, loads=[HEATER], shed_after={"minutes": 3}
    )
    for watts, seconds, heater in (
        (6000, 170, "on"),
        (2000, 60, "on"),
        (6000, 170, "on"),
        (6100, 20, "off"),
    ):
        home.metering.push({0x0400: watts})
        await rig.advance(seconds)
        assert loads(rig)[0] == heater
