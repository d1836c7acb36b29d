"""Leaks and bursts, from the total alone."""

import time

import pytest

from simulator.metering import meter
from tests.automations.user import automate, on, problems, restart
from tests.user import adopt, change_settings, enabled_keys

LITRES = {0x0300: 7, 0x0302: 1, 0x0400: None}
WATER, GAS = LITRES | {0x0306: 2}, LITRES | {0x0306: 1}


@pytest.fixture
def start(rig):
    rig.zha_housekeeping = 3600

    async def start(values):
        node = await adopt(rig, meter(values))
        fired = await automate(
            rig,
            leak=on(rig, node, "alarm", alarm="continuous_flow"),
            burst=on(rig, node, "alarm", alarm="burst_flow"),
        )

        async def flow(per_hour, minutes, every=1):
            for _ in range(minutes // every):
                await rig.advance(60 * every)
                node.metering.push({0: node.metering[0] + per_hour * every // 60})
            return await fired(0)

        return node, flow

    return start


async def test_water_by_default(rig, start):
    node, flow = await start(WATER)
    shower, hose = await flow(900, 20), await flow(1500, 60)
    assert shower == hose == await flow(0, 90, 15) == []
    assert await flow(2400, 7) == ["burst"]
    assert rig.state(node, "burst_flow").state == "on"
    assert await flow(0, 90, 15) == []
    assert rig.state(node, "burst_flow").state == "off"

    assert await flow(12, 23 * 60, 30) == []
    await restart(rig, 300)
    assert await flow(12, 120, 30) == ["leak"]
    await restart(rig, 300)
    assert await flow(12, 60, 30) == []
    assert rig.state(node, "continuous_flow").state == "on"
    assert await flow(0, 90, 15) == []
    assert rig.state(node, "continuous_flow").state == "off"


async def test_one_false_reading_is_no_burst(rig, start):
    node, flow = await start(WATER)
    await flow(600, 10)
    true = node.metering[0]
    for error in (400, 10**8):
        node.metering[0] += error
        assert await flow(0, 3) == []
        node.metering[0] = true = true + 30
        assert await flow(600, 10) == []
        true += 100


async def test_gas_only_once_it_is_set(rig, start):
    node, flow = await start(GAS)
    assert await flow(6000, 10) == []
    assert not enabled_keys(rig, node) & {"continuous_flow", "burst_flow"}
    assert problems(rig) == ["no_such_alarm"]
    await change_settings(rig, node, continuous_flow_hours=6, burst_flow=5000)
    assert problems(rig) == []
    assert await flow(12, 380, 20) == ["leak"]
    assert await flow(6000, 10) == ["burst"]
    await change_settings(rig, node, continuous_flow_hours=0, burst_flow=5000)
    assert "continuous_flow" not in enabled_keys(rig, node)


async def test_a_dial_that_is_set_twice_is_no_burst(rig, start):
    node, flow = await start(WATER)
    for reading in (1_000_000, 2_000_000, 3_000_000):
        await change_settings(rig, node, reading=reading)
        assert await flow(600, 3) == []


async def test_a_leak_goes_on_from_version_1_of_its_store(rig, start, hass_storage):
    node, flow = await start(WATER)

    def store_as_version_1():
        now = time.time()
        old = {"total": 90.1, "read_at": now, "rose_at": now, "span_total": 90.1}
        old |= {"flowing_since": now - 23 * 3600, "span_start": now}
        record = {"flow": old, "raised": [], "step": "1/1000", "offset": "0"}
        hass_storage["se_metering.flow"] = {
            "version": 1,
            "data": {f"{node.ieee}-1": record},
        }

    await restart(rig, 0, store_as_version_1)
    assert await flow(12, 30, 30) == []
    assert await flow(12, 90, 30) == ["leak"]
