"""Loads in a running home: entities of each kind, hands, restarts and bad input."""

import random
import time

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service
import voluptuous as vol

from custom_components.se_metering.diagnostics import async_get_config_entry_diagnostics
from custom_components.se_metering.features.loads.rules import LevelPeriod
from tests.user import errors_logged

from .home import BATTERY, BOILER, CHARGER, SCHEDULE, Home, in_minutes
from .test_rules import Limits

WALLBOX, AMPERES = "number.wallbox", {"min": 6, "max": 16, "step": 1}


@pytest.fixture
async def home(rig):
    home = await Home.start(rig)
    await home.add(CHARGER)
    await home.add(BOILER)
    return home


async def wallbox(home):
    """Another integration's entity, which does only what the test has it do."""
    home.hass.states.async_set(WALLBOX, "16", AMPERES)
    await home.add(WALLBOX)
    return async_mock_service(home.hass, "number", "set_value")


async def show(home, value, after=1):
    home.hass.states.async_set(WALLBOX, str(value), AMPERES)
    await home.rig.advance(after)


def values(calls):
    return [each.data["value"] for each in calls]


async def test_no_kind_of_entity_is_rounded_above_a_limit(home):
    dims, speeds = {"supported_color_modes": ["brightness"]}, {"supported_features": 1}
    full, half = (dims | {"brightness": each} for each in (255, 128))
    tenths = {"min": 0, "max": 1, "step": 0.1}
    three = speeds | {"percentage": 100, "percentage_step": 100 / 3}
    both_ways = {"min": -3000, "max": 5000, "step": 100}
    for number, (domain, state, attributes, level, action, data) in enumerate(
        (
            ("switch", "on", {}, 99.9, "turn_off", {}),
            ("light", "on", {}, 99, "turn_off", {}),
            ("light", "on", full, 50, "turn_on", {"brightness": 127}),
            ("light", "on", half, 50, "turn_on", {"brightness": 127}),
            ("light", "on", dims, 0.3, "turn_off", {}),
            ("fan", "on", {}, 99, "turn_off", {}),
            ("fan", "on", three, 99, "set_percentage", {"percentage": 66}),
            ("fan", "on", three, 66, "set_percentage", {"percentage": 33}),
            ("number", "16", AMPERES, 59, "set_value", {"value": 11}),
            ("number", "16", AMPERES, 0, "set_value", {"value": 6}),
            ("number", "1", tenths, 30, "set_value", {"value": 0.3}),
            ("number", "5000", both_ways, 51, "set_value", {"value": 2500}),
            ("number", "-3000", both_ways, 51, "set_value", {"value": -1500}),
        )
    ):  # fmt: skip
        entity_id = f"{domain}.number_{number}"
        home.hass.states.async_set(entity_id, state, attributes)
        await home.add(entity_id, direction="input" if "-" in state else "output")
        calls = async_mock_service(home.hass, domain, action)
        assert await home.limit(level, end=10, entity_id=entity_id) == level
        assert [each.data for each in calls] == [{"entity_id": entity_id, **data}]


async def test_bad_input_gets_a_clear_error_and_changes_nothing(home):
    await home.limit(50, end=30)
    for command, key in (
        (lambda: home.limit(101, end=10), "load_bad_level"),
        (lambda: home.limit("nan", end=10), "load_bad_level"),
        (lambda: home.set_level(-1, end=10), "load_bad_level"),
        (lambda: home.limit(10, end=1441), "load_period_too_long"),
        (lambda: home.limit(10, start=20, end=10), "load_end_before_start"),
        (lambda: home.limit(10, end=-5), "load_end_before_start"),
        (lambda: home.boost(1441), "load_bad_duration"),
        (lambda: home.boost("-inf"), "load_bad_duration"),
        (lambda: home.limit(10, end=10, entity_id=BATTERY), "not_a_load"),
        (lambda: home.boost(10, "switch.missing"), "not_a_load"),
        (lambda: home.boost(10, home.sensor().entity_id), "not_a_load"),
    ):
        assert await home.refusal(command()) == key
    for entity_id, data in (
        (CHARGER, {"level": "half"}),
        (CHARGER, {"level": True}),
        (CHARGER, {"end": "tomorrow"}),
        ([CHARGER, BOILER], {}),
    ):
        fields = {"level": 10, "end": in_minutes(10)} | data
        with pytest.raises(vol.Invalid):
            await home.call("limit_load", entity_id, **fields)
    assert home.changes() == [(50, "limit")]
    assert await home.value_after(29) == 50


async def test_an_end_of_now_lifts_a_limit(home):
    await home.limit(50, end=30)
    assert await home.limit(50, end=-0.01) == 100


async def test_the_caller_needs_the_right_to_control_the_entity(
    home, hass_read_only_user
):
    user = Context(user_id=hass_read_only_user.id)
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {BOILER: True}}})
    with pytest.raises(Unauthorized):
        await home.call("boost_load", CHARGER, user, duration=5)
    with pytest.raises(UnknownUser):
        await home.call("boost_load", BOILER, Context(user_id="gone"), duration=5)
    assert home.events == []
    assert await home.call("boost_load", BOILER, user, duration=5) == 100
    assert home.events[0].context is user


async def test_a_hand_is_overruled_only_above_a_limit(home):
    await home.set_level(30, end=10)
    await home.by_hand(CHARGER, 80)
    assert await home.value_after(9) == 80
    assert await home.value_after(2) == 100
    await home.limit(50, end=10)
    await home.by_hand(CHARGER, 70)
    assert home.value() == 50
    await home.by_hand(CHARGER, 20)
    assert await home.value_after(11) == 20


async def test_periods_survive_a_restart(home):
    await home.limit(0, start=40, end=50, entity_id=BOILER)
    await home.limit(50, end=30)
    await home.boost(10)
    await home.rig.restart(downtime=600)
    assert (home.value(), home.shown()) == (50, (50, "limit"))
    await home.rig.restart(downtime=1500)
    assert (home.value(), home.shown()) == (100, (100, "boost"))
    assert await home.value_at(12, 41, BOILER) == "off"
    await home.rig.restart(downtime=3600)
    assert home.value(BOILER) == "on"
    assert home.changes()[-1] == (100, "maximum")


async def test_no_entity_exceeds_a_limit_over_random_commands_and_restarts(home):
    dice, limits, held = random.Random(7), Limits(), 0
    for _ in range(150):
        level, start = dice.randrange(101), dice.choice((0, 0, 5, 20))
        end, now = start + dice.choice((3, 11, 47)), time.time()
        try:
            match dice.randrange(9):
                case 0 | 1:
                    await home.limit(level, end, start)
                    limits.add(
                        now, LevelPeriod(now + 60 * start, now + 60 * end, level)
                    )
                case 2 | 3:
                    await home.set_level(level, end, start)
                case 4:
                    await home.boost(start)
                case 5 | 6:
                    await home.by_hand(CHARGER, level)
                case 7:
                    entries, entry = home.hass.config_entries, home.rig.entry
                    await entries.async_unload(entry.entry_id)
                    await home.by_hand(CHARGER, level)
                    await home.rig.advance(60 * start)
                    await entries.async_setup(entry.entry_id)
        except HomeAssistantError:
            pass
        await home.rig.advance(dice.choice((13, 101, 407)))
        assert max(home.value(), home.shown()[0]) <= limits.at(time.time())
        held += home.value() == limits.at(time.time()) < 100
    assert held > 20


async def test_a_load_that_was_unavailable_gets_its_level_when_it_returns(home):
    calls = await wallbox(home)
    await show(home, "unavailable")
    assert await home.limit(50, end=10, entity_id=WALLBOX) == 50
    await show(home, 16)
    await show(home, 11)
    await show(home, "unavailable", after=600)
    await show(home, 11)
    assert values(calls) == [11, 16]


async def test_late_and_partial_answers_are_not_taken_for_a_hand(home):
    calls = await wallbox(home)
    await home.limit(20, end=10, entity_id=WALLBOX)
    await home.limit(50, end=10, entity_id=WALLBOX)
    for value in (8, 9.5, 11):
        await show(home, value)
    await home.value_after(10)
    assert values(calls) == [8, 11, 16]


async def test_a_load_that_does_not_obey_is_tried_again(home, caplog):
    await wallbox(home)
    error = HomeAssistantError("No answer")
    calls = async_mock_service(home.hass, "number", "set_value", raise_exception=error)
    await home.limit(50, end=120, entity_id=WALLBOX)
    await home.value_after(60)
    assert values(calls) == [11] * 10
    assert f"{WALLBOX} does not go to 50 %" in errors_logged(caplog)
    await show(home, 11, after=3 * 3600)
    assert values(calls)[10:] == [16] * 6


async def test_an_automation_that_fights_back_floods_nothing(home):
    target = {"entity_id": BOILER}
    automation = {
        "triggers": {"trigger": "state", "to": "off", **target},
        "actions": {"action": "input_boolean.turn_on", "target": target},
        "mode": "queued",
    }
    await async_setup_component(home.hass, "automation", {"automation": automation})
    fired = []
    home.hass.bus.async_listen("automation_triggered", fired.append)
    await home.limit(0, end=5, entity_id=BOILER)
    await home.value_after(6)
    assert 30 <= len(fired) <= 43


async def test_a_rename_loses_nothing(rig):
    home = await Home.start(rig, blocks=[("12:20", "13:00", 30)])
    await home.add(CHARGER, schedule=SCHEDULE)
    await home.limit(50, end=10)
    rename = er.async_get(rig.hass).async_update_entity
    rename(CHARGER, new_entity_id="input_number.car")
    rename(SCHEDULE, new_entity_id="schedule.car")
    assert await home.value_after(11, "input_number.car") == 100
    assert await home.value_after(10, "input_number.car") == 30

    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert await home.refusal(home.boost(5, "input_number.car")) == "not_loaded"
    rename("input_number.car", new_entity_id="input_number.van")
    await rig.advance(1)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await home.limit(10, end=10, entity_id="input_number.van")
    assert home.value("input_number.van") == 10
    rename("schedule.car", new_entity_id=SCHEDULE)
    await rig.advance(1)
    await home.close()


async def test_a_block_with_a_bad_level_is_ignored_with_one_warning(rig, caplog):
    blocks = [
        ("12:10", "12:20", "40%"),
        ("12:20", "12:30", "low"),
        ("12:30", "13:00", 101),
    ]
    home = await Home.start(rig, blocks=blocks)
    await home.add(CHARGER, schedule=SCHEDULE)
    assert [await home.value_at(12, m) for m in (10, 20, 50)] == [40, 100, 100]
    assert len(errors_logged(caplog)) == 2
    await home.close()


@pytest.mark.parametrize("how", ["load", "while unloaded", "entry", "disabled"])
async def test_removal_lifts_our_limit(home, how, hass_storage):
    entries, entry_id = home.hass.config_entries, home.rig.entry.entry_id
    sensor = home.sensor().entity_id
    await home.by_hand(BOILER, "off")
    await home.limit(0, end=60, entity_id=BOILER)
    await home.limit(50, end=60)
    if how == "entry":
        await entries.async_remove(entry_id)
        assert "se_metering.loads" not in hass_storage
    elif how == "disabled":
        await entries.async_set_disabled_by(entry_id, ConfigEntryDisabler.USER)
    else:
        if how == "while unloaded":
            await entries.async_unload(entry_id)
        await home.remove(CHARGER)
        await home.remove(BOILER)
        if how == "while unloaded":
            await entries.async_setup(entry_id)
    assert (await home.value_after(1), home.value(BOILER)) == (100, "off")
    if how == "disabled":
        await entries.async_set_disabled_by(entry_id, None)
        assert await home.value_after(1) == 50
    else:
        assert home.hass.states.get(sensor) is None


async def test_a_removed_load_is_released_when_it_returns(home):
    calls = await wallbox(home)
    await home.limit(50, end=60, entity_id=WALLBOX)
    await show(home, 11)
    await show(home, "unavailable")
    await home.remove(WALLBOX)
    await show(home, 11)
    assert values(calls) == [11, 16]


async def test_a_damaged_record_costs_only_its_own_load(home, hass_storage):
    await home.limit(50, end=60)
    await home.limit(0, end=60, entity_id=BOILER)
    entries, entry_id = home.hass.config_entries, home.rig.entry.entry_id
    await entries.async_unload(entry_id)
    stored = hass_storage["se_metering.loads"]["data"]
    next(each for each in stored.values() if each["entity_id"] == BOILER)["shed"] = 7
    await entries.async_setup(entry_id)
    await home.rig.restart()
    assert (home.shown(), home.shown(BOILER)) == ((50, "limit"), (100, "maximum"))
    assert len(hass_storage["se_metering.loads"]["data"]) == 3


async def test_diagnostics_tell_the_periods_but_no_name(home):
    await home.limit(50, end=60)
    found = await async_get_config_entry_diagnostics(home.hass, home.rig.entry)
    assert found["loads"][0]["controller"]["limits"][0][2] == 50
    assert "charger" not in str(found).lower()
