"""Totals of other integrations, in a home that has neither ZHA nor a gateway."""

from datetime import UTC, datetime
import time
from unittest.mock import patch

from homeassistant.components.recorder import get_instance
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util.dt import utc_from_timestamp
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.se_metering.statistics.tables import Statistic
from simulator.gateways.zigbee2mqtt import Zigbee2MqttDevice
from tests.integration.household import (
    PRICE,
    assert_booked,
    call,
    purge,
    rename,
    uses,
    utility_meter,
    with_recorder,
)
from tests.past.house import put, until_now
from tests.totals.scenarios import wait
from tests.user import DOMAIN, booked, errors_logged, fix, repairs, statistics

from .user import (
    Sensor,
    change_meter,
    protect,
    put_on_dashboard,
    register,
    sensors_entry,
    sensors_form,
)

pytestmark = with_recorder


@pytest.fixture(autouse=True)
async def _quiet(rig, caplog):
    assert await async_setup_component(rig.hass, "sensor", {})
    yield
    others = ("total_increasing", "integration mqtt", "cannot be converted")
    logged = [r.getMessage() for r in caplog.get_records("call") if r.levelno >= 30]
    assert [e for e in logged if DOMAIN in e and "custom integration" not in e] == []
    assert [e for e in errors_logged(caplog) if not any(o in e for o in others)] == []


async def say(rig, sensor, *values, every=310):
    for each in values:
        sensor.say(each)
        await rig.advance(every)


@pytest.fixture
async def plug(rig):
    sensor = Sensor(rig.hass, "plug", "Plug").say(500)
    register(rig.hass, "Plug", "switch", "relay")
    await rig.advance(310)
    await protect(rig, sensor.entity_id)
    await rig.advance(310)
    return sensor


def device_of(rig, sensor):
    return er.async_get(rig.hass).async_get(sensor.entity_id).device_id


def kinds(rig):
    return [each.translation_key for each in repairs(rig)]


async def test_a_false_zero_is_kept_out_of_the_cost_and_a_utility_meter(rig, plug):
    cost = await put_on_dashboard(rig, plug.entity_id)
    await utility_meter(rig, plug.entity_id)
    await say(rig, plug, "500.0")
    registered = dict(er.async_get(rig.hass).entities)
    await say(rig, plug, 500.1, 0, 500.2, 500.3, 500.3)
    await assert_booked(rig, plug.entity_id, 0.3)
    await assert_booked(rig, cost, 0.3 * PRICE)
    await assert_booked(rig, "sensor.plug_monthly", 0.3)
    assert float(rig.hass.states.get("sensor.plug_monthly").state) == pytest.approx(0.3)
    assert dict(er.async_get(rig.hass).entities) == registered
    enabled = [
        e for e in registered.values() if e.platform == DOMAIN and not e.disabled
    ]
    assert [each.domain for each in enabled] == ["event"]


@pytest.mark.parametrize("end", ["remove", "delete", "disable", "none"])
@pytest.mark.parametrize("state_class", ["total_increasing", "total"])
@pytest.mark.parametrize(
    ("false", "lasts"), [(0, 1), (0, 300), (480, 1), (9000, 1), (9000, 300)]
)
async def test_a_false_reading_just_before_the_end_is_not_booked(
    rig, end, state_class, false, lasts
):
    sensor = Sensor(rig.hass, "plug", "Plug", state_class=state_class).say(500)
    cost = await put_on_dashboard(rig, sensor.entity_id)
    await utility_meter(rig, sensor.entity_id)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, "500.0", "500.00")
    await rig.advance(330 - time.time() % 300)
    await say(rig, sensor, 500.1, every=20)
    await say(rig, sensor, false, every=lasts)
    await say(rig, sensor, 500.2, 500.25, every=20)
    entries, entry = rig.hass.config_entries, sensors_entry(rig)
    if end == "delete":
        entries.async_remove_subentry(entry, next(iter(entry.subentries)))
    elif end == "disable":
        await rig.run(
            entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
        )
    elif end == "remove":
        await rig.run(entries.async_remove(entry.entry_id))
    await rig.advance(5)
    await say(rig, sensor, 500.3, 500.4, 500.4)
    await assert_booked(rig, sensor.entity_id, 0.4)
    await assert_booked(rig, cost, 0.4 * PRICE)
    await assert_booked(rig, "sensor.plug_monthly", 0.4)


async def test_the_form_offers_the_dashboards_totals(rig):
    hass = rig.hass
    grid, gas = Sensor(hass, "grid", "House").say(1), Sensor(hass, "gas")
    gas.say(2, device_class="gas", unit_of_measurement="m³")
    Sensor(hass, "elsewhere").say(3)
    await utility_meter(rig, grid.entity_id)
    await say(rig, grid, 1.1)
    await put_on_dashboard(rig, grid.entity_id, gas.entity_id, "sensor.house_monthly")
    form = await sensors_form(rig)
    assert form["data_schema"]({}) == {"entity_ids": ["sensor.gas", "sensor.grid"]}

    Sensor(hass, "power", device_class="power", unit_of_measurement="W").say(1)
    Sensor(hass, "level", state_class="measurement").say(1)
    for chosen, error in (
        ([], "no_sensor_chosen"),
        (["sensor.power"], "no_total"),
        (["sensor.level"], "no_total"),
        (["sensor.absent"], "no_total"),
        (["sensor.grid", "sensor.house_monthly"], "follows_a_total"),
        ([f"sensor.s{n}" for n in range(501)], "too_many_sensors"),
    ):
        form = await hass.config_entries.flow.async_configure(
            form["flow_id"], {"entity_ids": chosen}
        )
        assert form["errors"] == {"entity_ids": error}
    assert (await protect(rig))["type"] == "create_entry"
    assert len(sensors_entry(rig).subentries) == 2
    assert (await sensors_form(rig))["reason"] == "sensors_set_up"


async def add(rig, *entity_ids):
    flows = rig.hass.config_entries.subentries
    handler = sensors_entry(rig).entry_id, "meter"
    form = await flows.async_init(handler, context={"source": "user"})
    result = await flows.async_configure(form["flow_id"], {"entity_ids": [*entity_ids]})
    await rig.advance(1)
    return result


async def test_more_are_added_and_deleted_later(rig, plug):
    export = Sensor(rig.hass, "export", "Plug").say(90)
    source = Sensor(rig.hass, "source", "House").say(1)
    await utility_meter(rig, source.entity_id)
    await say(rig, source, 1.1)
    assert (await add(rig, plug.entity_id))["errors"] == {
        "entity_ids": "guarded_already"
    }
    added = await add(rig, export.entity_id, "sensor.house_monthly")
    assert added["reason"] == "sensors_added"
    refused = await add(rig, source.entity_id)
    assert refused["errors"] == {"entity_ids": "has_guarded_helper"}
    entry = sensors_entry(rig)
    rig.hass.config_entries.async_remove_subentry(entry, next(iter(entry.subentries)))
    for each in (0, 90.1):
        plug.say(each and 500.1)
        await say(rig, export, each)
    await assert_booked(rig, export.entity_id, 0.1)
    assert await booked(rig, plug.entity_id) == pytest.approx(500.1)

    await add(rig, plug.entity_id)
    await say(rig, plug, 500.2, 0, 500.3)
    assert await booked(rig, plug.entity_id) == pytest.approx(500.3)


async def test_one_from_yaml_gets_a_device_of_ours(rig):
    sensor = Sensor(rig.hass, friendly_name="Heat pump").say(800)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, 800, 801, 0, 802)
    await assert_booked(rig, sensor.entity_id, 2)
    (device,) = dr.async_entries_for_config_entry(
        dr.async_get(rig.hass), sensors_entry(rig).entry_id
    )
    assert device.name == "Heat pump"
    assert await call(rig, "check_statistics", device_id=device.id) == {"faults": []}


async def test_it_is_followed_through_a_rename_and_a_change_of_unit(rig, plug):
    await say(rig, plug, 500.1)
    old = plug.entity_id
    plug.say(0)
    plug.entity_id = await rename(rig, old, "sensor.freezer")
    rig.hass.states.async_remove(old)
    await say(rig, plug, 0, 500.2)
    plug.say(500_300, unit_of_measurement="Wh")
    await say(rig, plug, 500_300, 0, 500_400)
    await assert_booked(rig, "sensor.freezer", 400, most=101)
    assert kinds(rig) == []


async def test_discovery_deletes_it_and_makes_it_anew(rig, broker):
    device = Zigbee2MqttDevice(broker, has_power=True)
    await device.announce()
    await device.publish(energy=70, power=30)
    await rig.advance(310)
    await protect(rig, "sensor.plug_energy")
    await device.withdraw()
    await rig.advance(5)
    assert rig.hass.states.get("sensor.plug_energy") is None
    device.name = "Freezer"
    await device.announce()
    for each in (70.01, 0, 70.02):
        await device.publish(energy=each, power=31)
        await rig.advance(310)
    registry = er.async_get(rig.hass)
    name = registry.async_get_entity_id(
        "sensor", "mqtt", "0x025e000000007001_energy_zigbee2mqtt"
    )
    await assert_booked(rig, name, 0.02)
    assert kinds(rig) == []
    ours = er.async_entries_for_config_entry(registry, sensors_entry(rig).entry_id)
    assert {each.device_id for each in ours} == {registry.async_get(name).device_id}


async def test_the_power_refutes_a_leap_that_a_plug_could_draw(rig, broker):
    device = Zigbee2MqttDevice(broker, has_power=True)
    await device.announce()
    await device.publish(energy=2, power=33)
    await rig.advance(5)
    await protect(rig, "sensor.plug_energy")
    for minute in range(120):
        leap = 0.9 * (minute >= 70)
        await device.publish(energy=2 + minute * 0.00055 + leap, power=33 + minute % 2)
        await rig.advance(60)
    assert await booked(rig, "sensor.plug_energy") == pytest.approx(0.07, abs=0.011)


@pytest.mark.parametrize(("answer", "used"), [("earlier", 0.04), ("now", 30.01)])
async def test_a_lasting_power_of_ten_is_a_question(rig, answer, used):
    sensor = Sensor(rig.hass, "plug", "Plug").say(12)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, 12, 12.01, 12_010, 12_010, every=1200)
    assert kinds(rig) == []
    await say(rig, sensor, 12_020, 12_030, every=1200)
    await assert_booked(rig, sensor.entity_id, 0.03)
    (issue,) = (e for e in repairs(rig) if e.translation_key == "sensor_rescaled")
    assert issue.translation_placeholders["now"] == "12010 kWh"
    await fix(rig, issue, answer)
    await rig.restart()
    await say(rig, sensor, 12_030, 12_040, every=1200)
    await assert_booked(rig, sensor.entity_id, used, most=11)
    assert "sensor_rescaled" not in kinds(rig)


async def test_the_raw_count_at_first_is_found_in_the_past(rig):
    sensor = Sensor(rig.hass, "plug", "Plug").say(6000)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, *range(6000, 6500, 50), every=3600)
    await say(rig, sensor, *(round(6.5 + n / 20, 2) for n in range(10)), every=3600)
    assert await booked(rig, sensor.entity_id) == pytest.approx(450.45)
    (fault,) = (await call(rig, "check_statistics"))["faults"]
    await call(rig, "fix_statistics", faults=[fault["id"]])
    assert await booked(rig, sensor.entity_id) == pytest.approx(0.9, abs=0.051)


async def test_the_raw_count_for_a_while_is_no_question_afterwards(rig, plug):
    await say(rig, plug, 500.01, 500_020, 500_030, 500.04, 500.05)
    await assert_booked(rig, plug.entity_id, 0.05)
    assert kinds(rig) == []


@pytest.mark.parametrize(
    "change",
    [
        {"state_class": "measurement"},
        {"device_class": "water", "unit_of_measurement": "L"},
        {"unit_of_measurement": "W"},
    ],
)
async def test_one_that_changes_its_kind_is_left_alone(rig, plug, change):
    await say(rig, plug, 500.1)
    before = dict(plug.attributes)
    plug.say(3, **change)
    with patch.object(Statistic, "shift", side_effect=AssertionError):
        await say(rig, plug, 4, 5)
    assert kinds(rig) == ["sensor_changed"]
    plug.say(500.1, **before)
    await say(rig, plug, 500.2)
    assert kinds(rig) == []


async def test_a_deleted_one_raises_a_repair_and_keeps_its_statistics(rig, plug):
    await say(rig, plug, 500.1, "unavailable", every=1000)
    assert kinds(rig) == []
    er.async_get(rig.hass).async_remove(plug.entity_id)
    rig.hass.states.async_remove(plug.entity_id)
    await rig.advance(1000)
    assert kinds(rig) == ["sensor_gone"]
    await rig.restart()
    await rig.advance(1000)
    assert kinds(rig) == ["sensor_gone"]
    await assert_booked(rig, plug.entity_id, 0.1)
    await say(rig, Sensor(rig.hass, "plug", "Plug"), 500.2)
    assert kinds(rig) == []


async def test_a_deleted_one_is_missed_while_another_comes_and_goes(rig):
    gone, flaky = Sensor(rig.hass, "gone").say(1), Sensor(rig.hass, "flaky").say(2)
    await protect(rig, gone.entity_id, flaky.entity_id)
    rig.hass.states.async_remove(gone.entity_id)
    await say(rig, flaky, *("unavailable", 2) * 4, every=120)
    assert kinds(rig) == ["sensor_gone"]


async def test_an_idle_sensor_stays_available_and_costs_no_reading(rig, plug):
    with patch.object(Statistic, "sums", side_effect=AssertionError) as read:
        await rig.advance(5 * 3600)
        await say(rig, plug, *(500 + n / 1000 for n in range(600)), every=1)
        await rig.advance(310)
    assert not read.called
    assert sensors_entry(rig).runtime_data.all_meters()[0].available


async def test_a_new_cycle_that_keeps_its_number_is_no_use(rig):
    def reset():
        return datetime.now(UTC).isoformat()

    sensor = Sensor(rig.hass, state_class="total", last_reset=reset()).say(900)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, 900, 901)
    sensor.say(901.5, last_reset=reset())
    await say(rig, sensor, 902, 903)
    sensor.say(0.5, last_reset=reset())
    await say(rig, sensor, 1, 1)
    # The 0.5 kWh beside the false cycle are not known.
    await assert_booked(rig, sensor.entity_id, 3.5)


@pytest.mark.parametrize(
    "written", ["2020-01-01T01:00:00+01:00", "2020-01-01 00:00:00Z", "never", 0]
)
async def test_a_last_reset_that_names_no_other_time_is_no_new_cycle(rig, written):
    first = "2020-01-01T00:00:00+00:00"
    sensor = Sensor(rig.hass, state_class="total", last_reset=first).say(900)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, 900, 901)
    sensor.say(901.5, last_reset=written)
    await say(rig, sensor, 902, 903, 903)
    await assert_booked(rig, sensor.entity_id, 3)


@pytest.mark.parametrize("state_class", ["total", "total_increasing"])
@pytest.mark.parametrize(
    "while_off", [(), (0,), (0, 500.2), (500.15,), (500.15, 0)], ids=str
)
async def test_a_false_zero_around_a_start(rig, state_class, while_off):
    sensor = Sensor(rig.hass, "plug", "Plug", state_class=state_class).say(500)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, 500, 500.1)
    entries, entry = rig.hass.config_entries, sensors_entry(rig)
    await entries.async_unload(entry.entry_id)
    await rig.advance(900 - time.time() % 300 + 20)
    await say(rig, sensor, *while_off, every=5)
    await entries.async_setup(entry.entry_id)
    await say(rig, sensor, *([] if 0 in while_off else [0]), 500.2, 500.3, 500.3)
    await assert_booked(rig, sensor.entity_id, 0.3)


async def test_what_was_used_while_we_were_off_is_booked_once(rig, plug):
    entries, entry = rig.hass.config_entries, sensors_entry(rig)
    await entries.async_unload(entry.entry_id)
    await say(rig, plug, 500.1, 500.2, 500.3)
    plug.say(0)
    await entries.async_setup(entry.entry_id)
    await say(rig, plug, 0, 500.4, 500.5)
    await assert_booked(rig, plug.entity_id, 0.5, most=0.11)


async def test_a_sum_that_the_purge_has_lost_goes_on(rig, plug):
    await say(rig, plug, 500.1, 500.3, "unavailable")
    await rig.advance(3 * 3600)
    await purge(rig, time.time() - 1800)
    await say(rig, plug, 500.35, 500.4)
    assert await booked(rig, plug.entity_id) == pytest.approx(0.4)


@pytest.mark.parametrize("state_class", ["total", "total_increasing"])
async def test_it_is_still_protected_after_a_register_of_ones(rig, state_class):
    sensor = Sensor(rig.hass, state_class=state_class).say(500)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, 500, 500.1, 281_474_976_710.655, 500.2, "nan", 500.3)
    await say(rig, sensor, 0, 500.4, 500.5)
    assert await booked(rig, sensor.entity_id) == pytest.approx(0.5, abs=1e-3)
    assert min(await uses(rig, sensor.entity_id)) > -1e-3


async def test_a_false_reading_among_a_state_each_second(rig):
    sensor = Sensor(rig.hass).say(9000)
    await protect(rig, sensor.entity_id)
    for second in range(1, 1001):
        lie = {333: 0, 600: 90_000, 601: 9000}.get(second)
        await say(rig, sensor, 9000 + second / 100 if lie is None else lie, every=1)
    await rig.advance(310)
    await assert_booked(rig, sensor.entity_id, 10, most=3.05)


async def test_the_users_adjustment_stands(rig, plug):
    await say(rig, plug, 500.1, 0, 500.2)
    at = utc_from_timestamp((await statistics(rig, plug.entity_id))[-1]["start"])
    get_instance(rig.hass).async_adjust_statistics(plug.entity_id, at, 7, "kWh")
    await rig.restart()
    await say(rig, plug, 0, 500.3)
    assert await booked(rig, plug.entity_id) == pytest.approx(7.3)


async def test_a_corrected_scale_reaches_its_past_and_its_cost(rig, plug):
    cost = await put_on_dashboard(rig, plug.entity_id)
    await say(rig, plug, 500.1, 500.2)
    await say(rig, plug, 500.3, every=1)
    await change_meter(rig, {"correct_past": True}, divisor=10_000)
    await say(rig, plug, 500.4, 500.5)
    entries, entry = rig.hass.config_entries, sensors_entry(rig)
    await entries.async_unload(entry.entry_id)
    await say(rig, plug, 500.6, 500.7)
    await entries.async_setup(entry.entry_id)
    await say(rig, plug, 500.8, 500.8)
    await assert_booked(rig, plug.entity_id, 0.08, most=0.021)
    await assert_booked(rig, cost, 0.08 * PRICE)


@pytest.mark.parametrize("state_class", ["total_increasing", "total"])
@pytest.mark.parametrize(
    ("after", "counted", "lost"),
    [([100.6, 101.1, 101.6], 1.6, 0.9), ([101.1, 101.6], 1.6, 0.4)],
)
async def test_what_a_power_cut_has_lost_is_booked_once_the_user_says_so(
    rig, state_class, after, counted, lost
):
    sensor = Sensor(rig.hass, state_class=state_class).say(100)
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, 100, 100.5, 101, 101.5, *after)
    assert await booked(rig, sensor.entity_id) == pytest.approx(counted)
    (issue,) = (each for each in repairs(rig) if each.data.get("asks"))
    await fix(rig, issue, "used")
    await rig.advance(310)
    assert await booked(rig, sensor.entity_id) == pytest.approx(counted + lost)


@pytest.mark.parametrize(("is_plug", "steps", "hours"), [(False, 8, 5), (True, 2, 27)])
async def test_a_total_that_hangs_across_a_restart_is_a_repair(
    rig, is_plug, steps, hours
):
    sensor = Sensor(rig.hass, "energy", "Heater").say(10)
    watts = {"state_class": "measurement", "unit_of_measurement": "W"}
    power = Sensor(rig.hass, "power", "Heater", device_class="power", **watts).say(600)
    if is_plug:
        register(rig.hass, "Heater", "switch", "relay")
    await protect(rig, sensor.entity_id)
    await say(rig, sensor, *(10 + n / 10 for n in range(steps)), every=600)
    await rig.restart()
    for each, value in ((sensor, 10 + (steps - 1) / 10), (power, 600)):
        each.hass = rig.hass
        each.say(value)
    await wait(rig, (hours - 2) * 3600)
    assert kinds(rig) == []
    await wait(rig, 2 * 3600)
    assert kinds(rig) == ["total_stands_still"]


async def test_a_question_is_asked_and_its_answer_booked(rig, plug):
    await say(rig, plug, 500.01, 500.02, 520.02, 520.03, 520.04)
    await assert_booked(rig, plug.entity_id, 0.04)
    (issue,) = repairs(rig)
    await fix(rig, issue, "used")
    assert await booked(rig, plug.entity_id) == pytest.approx(20.04)
    assert min(await uses(rig, plug.entity_id)) > -1e-9


async def fresh_token(hass):
    user = await hass.auth.async_create_system_user("card", group_ids=["system-admin"])
    return hass.auth.async_create_access_token(
        await hass.auth.async_create_refresh_token(user)
    )


GAS = {"device_class": "gas", "unit_of_measurement": "m³"}


@pytest.mark.parametrize(
    ("attributes", "hours", "usual", "leap"), [({}, 1, 0.6, 60), (GAS, 24, 9, 900)]
)
async def test_a_rise_far_beyond_its_history_is_asked_about(
    rig, attributes, hours, usual, leap
):
    """An hourly house meter, and a gas meter that is read daily."""
    sensor = Sensor(rig.hass, **attributes)
    readings = [4000 + hour // hours * usual for hour in range(1, 481)]
    unit = sensor.attributes["unit_of_measurement"]
    await put(rig.hass, sensor.entity_id, until_now(readings, fine_hours=2), unit)
    before = (await statistics(rig, sensor.entity_id, "hour"))[-1]["sum"]
    sensor.say(top := readings[-1])
    await protect(rig, sensor.entity_id)
    for each in (top + usual, top + usual + leap, top + 2 * usual + leap):
        await wait(rig, 3600 * hours, stride=3600)
        await say(rig, sensor, each, every=1)
    assert await booked(rig, sensor.entity_id) == pytest.approx(
        before + 2 * usual + leap
    )
    (issue,) = (each for each in repairs(rig) if each.data and each.data.get("asks"))
    await fix(rig, issue, "not_used")
    assert await booked(rig, sensor.entity_id) == pytest.approx(before + 2 * usual)
    assert min(await uses(rig, sensor.entity_id, "hour")) > -1e-9


@pytest.mark.parametrize("runs", [(200, 195, 205, 198, 202), (200,) * 5])
async def test_a_valves_runs_stand(rig, runs):
    valve = Sensor(rig.hass, device_class="water", unit_of_measurement="L").say(0)
    await protect(rig, valve.entity_id)
    with patch.object(Statistic, "shift", side_effect=AssertionError) as written:
        await say(
            rig, valve, 0, *(each for run in runs for each in (run, 0)), every=900
        )
    assert (await booked(rig, valve.entity_id), written.called) == (1000, False)


@pytest.mark.parametrize(
    ("state_class", "kilowatts"),
    [("total_increasing", (0, 50, 12, 50)), ("total", (-9, 8, -12, 0.1, -0.3, 11))],
    ids=["inverter", "battery"],
)
async def test_true_readings_cost_no_write(rig, state_class, kilowatts):
    """The inverter has a switch, and is unavailable at night."""
    sensor, total = Sensor(rig.hass, "yield", "Inverter", state_class=state_class), 4
    register(rig.hass, "Inverter", "switch", "on")
    for name in ("today", "month"):
        Sensor(rig.hass, name, "Inverter")
    await protect(rig, sensor.say(total).entity_id)
    with patch.object(Statistic, "shift", side_effect=AssertionError) as written:
        for power in kilowatts:
            for _ in range(100):
                await rig.advance(10)
                sensor.say(round(total := total + power / 360, 2))
            await say(rig, sensor, "unavailable", every=1800)
            sensor.say(round(total, 2))
    assert await booked(rig, sensor.entity_id) == pytest.approx(total - 4, abs=0.01)
    assert (written.called, kinds(rig)) == (False, [])


async def test_a_net_total_pays_for_its_import_and_is_paid_for_its_export(rig):
    sensor, total = Sensor(rig.hass, "net", "House", state_class="total"), 100
    await protect(rig, sensor.say(total).entity_id)
    for number, step in enumerate(
        (*[-0.2] * 5, *[0.1] * 20, *[-0.2] * 20, *[0.1] * 20)
    ):
        if number == 5:  # By now it is known to export.
            await change_meter(rig, price_per_unit=0.3, export_price_per_unit=0.1)
        await rig.advance(200)
        sensor.say(round(total := total + step, 2))
    await rig.advance(4000)
    assert await booked(rig, sensor.entity_id) == pytest.approx(-1)
    assert await booked(rig, "sensor.house_cost") == pytest.approx(4 * 0.3)
    assert await booked(rig, "sensor.house_compensation") == pytest.approx(4 * 0.1)


async def test_the_entry_has_nothing_to_reconfigure(rig, plug):
    context = {"source": "reconfigure", "entry_id": sensors_entry(rig).entry_id}
    result = await rig.hass.config_entries.flow.async_init(DOMAIN, context=context)
    assert (result["type"], result["reason"]) == ("abort", "sensors_set_up")


async def test_it_is_a_meter_like_any_other(rig, plug, hass_ws_client):
    hass, target = rig.hass, {"device_id": device_of(rig, plug)}
    power = Sensor(
        hass,
        "power",
        "Plug",
        device_class="power",
        state_class="measurement",
        unit_of_measurement="W",
    ).say(100)
    await change_meter(rig, price_per_unit=0.5, demand_window="15", demand_limit=2)
    calls = async_mock_service(hass, "test", "note")
    triggers = [
        {"trigger": f"{DOMAIN}.demand_near_limit", "target": target},
    ]
    automation = {"triggers": triggers, "actions": {"action": "test.note"}}
    assert await async_setup_component(hass, "automation", {"automation": automation})
    for number, each in enumerate((500.1, 0, 500.2, 0.1, 0.2, 0.3, 0.3)):
        power.say(1900 + number)
        await say(rig, plug, each)
    await rig.advance(3600)
    assert len(calls) == 1
    await assert_booked(rig, plug.entity_id, 0.5)
    assert await booked(rig, "sensor.plug_cost") == pytest.approx(0.25)
    assert float(
        hass.states.get("sensor.plug_bill_this_period").state
    ) == pytest.approx(0.25)

    card = await hass_ws_client(hass, await fresh_token(hass))
    await card.send_json_auto_id({"type": f"{DOMAIN}/subscribe_meter"} | target)
    told = {}
    while "chart" not in told:
        told |= (await card.receive_json()).get("event", {})
    await card.close()
    shown = told["meter"]["entities"]
    assert (shown["total"], shown["demand"]) == (plug.entity_id, power.entity_id)
    assert "demand_average" in shown
    assert told["chart"]["series"][0]["total"] == pytest.approx(0.5)
    exported = await call(rig, "export_green_button", **target)
    assert exported["totals"]["consumption_delivered"]["amount"] == pytest.approx(0.5)
