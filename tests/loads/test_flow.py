"""Adding a load, and changing it."""

from homeassistant.data_entry_flow import InvalidData
from homeassistant.helpers import entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from simulator.metering import meter, on_off_cluster
from tests.user import change_settings, repairs

from .home import BATTERY, BOILER, CHARGER, SCHEDULE, Home


def switch_of(rig, node):
    entries = er.async_entries_for_device(er.async_get(rig.hass), rig.device_id(node))
    return next(each.entity_id for each in entries if each.domain == "switch")


async def test_what_the_form_refuses(rig):
    house, plug, other_plug = meter(), *(meter({}, on_off_cluster()) for _ in "ab")
    breaker = meter({0x0014: 2}, on_off_cluster())
    home = await Home.start(rig, house, plug, other_plug, breaker)
    await change_settings(rig, other_plug, demand_limit=3)
    await home.add(CHARGER, meter=rig.device_id(other_plug))
    await home.add(switch_of(rig, plug))
    states, registry = rig.hass.states, er.async_get(rig.hass)
    states.async_set("switch.away", "unavailable")
    states.async_set("number.flat", "1", {"min": 1, "max": 1, "step": 1})
    states.async_set("sensor.power", "1")
    states.async_set("switch.all", "on", {"entity_id": ["switch.all", "switch.some"]})
    states.async_set("switch.some", "on", {"entity_id": [switch_of(rig, breaker)]})
    registry.async_get_or_create(
        "number", "zha", "n", device_id=rig.device_id(house), suggested_object_id="own"
    )
    on_house, on_plug = {"meter": rig.device_id(house)}, {"meter": rig.device_id(plug)}

    before = dict(rig.entry.subentries)
    for entity_id, fields, errors in (
        (CHARGER, {}, {"entity_id": "already_a_load"}),
        (switch_of(rig, breaker), {}, {"entity_id": "is_supply"}),
        (switch_of(rig, other_plug), {}, {"entity_id": "is_supply"}),
        ("number.own", {}, {"entity_id": "is_supply"}),
        ("switch.all", {}, {"entity_id": "is_supply"}),
        ("sensor.power", {}, {"entity_id": "not_controllable"}),
        ("switch.away", {}, {"entity_id": "no_level"}),
        ("switch.missing", {}, {"entity_id": "no_level"}),
        ("number.flat", {}, {"entity_id": "no_level"}),
        (BOILER, {"schedule": "schedule.missing"}, {"schedule": "no_schedule"}),
        (BOILER, {"meter": "nothing"}, {"meter": "not_a_meter"}),
        (BOILER, on_house, {"meter": "meter_without_limit"}),
        (BOILER, on_plug, {"meter": "meter_is_a_load"}),
        (BATTERY, {"direction": "input", **on_house}, {"meter": "input_with_meter"}),
    ):
        result = await home.submit(entity_id, **fields)
        assert result.get("errors") == errors, (entity_id, fields)
    for fields in ({"priority": -1}, {"power": 0}, {"schedule": BOILER}):
        with pytest.raises(InvalidData):
            await home.submit(BOILER, **fields)
    assert rig.entry.subentries == before


async def test_adding_a_load_leaves_it_as_it_is(rig):
    home = await Home.start(rig)
    await home.by_hand(BOILER, "off")
    await home.add(BOILER)
    assert (home.value(BOILER), home.events) == ("off", [])
    assert home.shown(BOILER) == (100, "maximum")
    assert home.sensor(BOILER).entity_id == "sensor.boiler_level"


async def test_changing_a_load_keeps_its_periods(rig):
    home = await Home.start(rig, blocks=[("12:00", "13:00", 30)])
    await home.add(CHARGER, priority=3)
    await home.limit(50, end=30)

    result = await home.reconfigure(CHARGER, schedule="schedule.missing")
    assert result["errors"] == {"schedule": "no_schedule"}
    result = await home.reconfigure(CHARGER, schedule=SCHEDULE)
    assert result["reason"] == "reconfigure_successful"
    assert home.value() == 30
    (subentry,) = rig.entry.subentries.values()
    kept = {"entity_id": CHARGER, "direction": "output"}
    assert subentry.data == kept | {"schedule": SCHEDULE}

    await home.reconfigure(CHARGER)
    assert home.value() == 50
    assert await home.value_after(30) == 100
    await home.close()


async def test_a_supply_that_joins_a_group_later_is_not_switched(rig, caplog):
    breaker = meter({0x0014: 2}, on_off_cluster())
    home = await Home.start(rig, breaker)
    rig.hass.states.async_set("switch.all", "on", {"entity_id": []})
    await home.add("switch.all")
    rig.hass.states.async_set(
        "switch.all", "on", {"entity_id": [switch_of(rig, breaker)]}
    )
    calls = async_mock_service(rig.hass, "switch", "turn_off")
    await home.limit(0, end=10, entity_id="switch.all")
    assert calls == []
    assert "switch.all is a meter's supply, and is left on" in caplog.text


@pytest.mark.parametrize(
    ("gone", "repair", "level"),
    [
        (BOILER, "load_entity_gone", "unavailable"),
        (SCHEDULE, "load_schedule_gone", "100"),
    ],
)
async def test_what_a_load_needs_is_deleted(rig, gone, repair, level):
    home = await Home.start(rig)
    await home.add(BOILER, schedule=SCHEDULE)
    state = rig.hass.states.get(gone)
    er.async_get(rig.hass).async_remove(gone)
    for _ in range(2):
        await rig.advance(1)
        assert [each.translation_key for each in repairs(rig)] == [repair]
        assert home.sensor(BOILER).state == level
        await rig.restart()
    rig.hass.states.async_set(gone, state.state)
    await rig.advance(1)
    assert (repairs(rig), home.sensor(BOILER).state) == ([], "100")
    rig.hass.states.async_remove(gone)
    await home.remove(BOILER)
    assert repairs(rig) == []
    await home.close()
