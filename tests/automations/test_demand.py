"""The demand triggers, on whatever power a meter has."""

import time

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events
from zigpy.zcl.foundation import DataTypeId

from simulator.metering import meter, on_off_cluster
from simulator.recordings import load_recordings
from tests.automations.user import automate, on
from tests.totals.test_power import APPARENT, ELECTRICAL, A, B, C, electrical
from tests.user import adopt, change_settings, enabled_keys

DEMAND = 0x0400


async def test_a_kettle_does_not_count(rig):
    node = await adopt(rig, meter({DEMAND: 300}))
    await change_settings(rig, node, demand_limit=5)
    fired = await automate(
        rig,
        high=on(rig, node, "demand_near_limit", percent=80, **{"for": 180}),
        low=on(rig, node, "demand_back_below", percent=50, **{"for": 300}),
    )
    for watts, seconds, names in (
        (300, 400, []),
        (4500, 170, []),
        (3000, 60, []),
        (4100, 100, []),
        (4900, 79, []),
        (4800, 2, ["high"]),
        (4700, 600, []),
        (2400, 299, []),
        (2400, 2, ["low"]),
    ):
        node.metering.push({DEMAND: watts})
        assert await fired(seconds) == names, watts

    # Time without readings is not time above the limit.
    node.metering.push({DEMAND: 4500})
    await rig.advance(100)
    await rig.unplug()
    assert await fired(200) == []
    await rig.replug()
    assert await fired(200) == ["high"]


async def test_by_the_window(rig):
    node = await adopt(rig, meter({DEMAND: 1000}))
    options = {"limit": 4, "percent": 100, "basis": "window"}
    fired = await automate(
        rig,
        over=on(rig, node, "demand_near_limit", **options),
        under=on(rig, node, "demand_back_below", **options),
    )
    await rig.advance(-time.time() % 900 + 300)
    node.metering.push({DEMAND: 8000})
    # Five minutes of 1 kW and 3.75 of 8 kW average 4 kW.
    assert await fired(220) == []
    assert await fired(25) == ["over"]
    node.metering.push({DEMAND: 500})
    assert await fired(60) == ["under"]


@pytest.mark.parametrize(
    ("low", "high", "shown"),
    [
        ({A: 1500, B: 1500, C: 0}, {A: 1500, B: 1500, C: 1600}, (4.6, 5, "kW")),
        ({APPARENT: 3000}, {APPARENT: 4600}, (4.6, 5, "kVA")),
        ({A: 0, APPARENT: 3000}, {A: 0, APPARENT: 4600}, (4.6, 5, "kVA")),
    ],
)
async def test_electrical_measurement(rig, low, high, shown):
    node = await adopt(rig, meter({DEMAND: None}, electrical(low)))
    await change_settings(rig, node, demand_limit=5)
    data = {key: f"{{{{ trigger.{key} }}}}" for key in ("power", "limit", "unit")}
    told = {"actions": {"event": "told", "event_data": data}}
    await automate(rig, high=on(rig, node, "demand_near_limit") | told)
    events = async_capture_events(rig.hass, "told")
    for values in (low, high):
        node.cluster(ELECTRICAL).push(values)
        await rig.advance(5)
    assert [tuple(each.data.values()) for each in events] == [shown]
    average = rig.state(node, "demand_average")
    assert average.attributes["unit_of_measurement"] == shown[2]


async def test_a_plug_with_only_a_total_gains_no_entity(rig):
    node = await adopt(rig, meter({DEMAND: None}, on_off_cluster()))
    fired = await automate(
        rig,
        high=on(rig, node, "demand_near_limit", limit=2),
        low=on(rig, node, "demand_back_below", limit=2),
    )
    for watts, minutes, names in ((600, 4, []), (2400, 2, ["high"])):
        for _ in range(minutes):
            await rig.advance(60)
            node.metering.push({0: node.metering[0] + watts // 60})
        assert await fired(0) == names
    # It says nothing when the use ends.
    assert await fired(240) == ["low"]
    assert enabled_keys(rig, node) == {"0x0000"}


async def test_a_zlinky_by_its_apparent_power(rig, shared):
    (recording,) = load_recordings(shared("meters/lixee-zlinky-tic.json"))
    cluster = recording.node.cluster(ELECTRICAL)
    cluster.define(APPARENT, DataTypeId.uint16, 900)
    node = await adopt(rig, recording.node)
    await change_settings(rig, node, demand_limit=6)
    fired = await automate(rig, high=on(rig, node, "demand_near_limit"))
    assert await fired(60) == []
    cluster[APPARENT] = 5500
    assert await fired(60) == ["high"]
    assert rig.state(node, "demand_headroom").attributes["unit_of_measurement"] == "kVA"
