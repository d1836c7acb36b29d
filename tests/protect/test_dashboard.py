"""Every total of the Energy dashboard is checked, whether it is guarded or not."""

from homeassistant.components.energy.data import async_get_manager
from homeassistant.setup import async_setup_component
import pytest

from tests.integration.household import (
    PRICE,
    assert_booked,
    utility_meter,
    with_recorder,
)
from tests.past.house import act, put, spoiled_issue, until_now
from tests.past.series import register
from tests.user import DOMAIN, booked

from .test_sensors import say
from .user import Sensor, protect, put_on_dashboard

pytestmark = with_recorder


def spoiled():
    readings = register([0.4] * 100, 5500)
    readings[19] = [0, readings[19]]
    return until_now(readings)


@pytest.fixture
async def guarded(rig):
    assert await async_setup_component(rig.hass, "sensor", {})
    sensor = Sensor(rig.hass, "guarded").say(1)
    await put_on_dashboard(rig, sensor.entity_id)
    for name in ("sensor.fridge", "maker:imported", "sensor.not_shown"):
        await put(rig.hass, name, spoiled())
    return sensor


async def show(rig, *devices):
    manager = await async_get_manager(rig.hass)
    listed = [{"stat_consumption": each} for each in devices]
    await manager.async_update({"device_consumption": listed})
    await rig.advance(5)


async def test_both_actions_cover_it(rig, guarded):
    await show(rig, "sensor.fridge", "maker:imported", "sensor.gone")
    assert await async_setup_component(rig.hass, DOMAIN, {})
    found = (await act(rig.hass, "check_statistics"))["faults"]
    assert [e["statistic_id"] for e in found] == ["maker:imported", "sensor.fridge"]
    fixed = await act(rig.hass, "fix_statistics")
    assert fixed["faults"] == found
    assert await act(rig.hass, "check_statistics") == {"faults": []}
    await act(rig.hass, "undo_statistics_fix", fix_id=fixed["fix_id"])
    assert (await act(rig.hass, "check_statistics"))["faults"] == found


async def test_the_repair_follows_the_dashboard(rig, guarded):
    await protect(rig)
    assert spoiled_issue(rig) is None
    await show(rig, "sensor.fridge")
    assert spoiled_issue(rig)
    await rig.start_zha()
    await rig.add_integration()
    await rig.restart()
    await rig.advance(310)
    assert spoiled_issue(rig)
    await show(rig)
    assert spoiled_issue(rig) is None


async def test_a_utility_meter_beside_its_total_is_fixed_once(rig, guarded):
    house = Sensor(rig.hass, "house").say(5000)
    cost = await put_on_dashboard(rig, house.entity_id)
    await utility_meter(rig, house.entity_id)
    await show(rig, "sensor.monthly")
    await say(rig, house, *(5000 + n / 10 for n in range(40)), 0, 5004, 5004.1)
    await rig.advance(3600)
    assert await async_setup_component(rig.hass, DOMAIN, {})
    faults = (await act(rig.hass, "check_statistics"))["faults"]
    assert {each["statistic_id"] for each in faults} == {
        "sensor.house",
        "sensor.monthly",
    }
    await act(rig.hass, "fix_statistics", faults=[each["id"] for each in faults])
    await assert_booked(rig, house.entity_id, 4.1)
    await assert_booked(rig, cost, 4.1 * PRICE)
    assert await booked(rig, "sensor.monthly") == pytest.approx(4.1)
