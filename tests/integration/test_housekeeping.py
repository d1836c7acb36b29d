"""No step of housekeeping books what was not used, or loses a row."""

from copy import deepcopy
from datetime import timedelta
import time

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import session_scope
from homeassistant.util import dt as dt_util
import pytest

from custom_components.se_metering.statistics.recorder import metadata_of
from simulator.metering import meter
from tests.user import (
    DOMAIN,
    adopt,
    change_settings,
    errors_logged,
    fix,
    repairs,
    statistics,
    subentry,
)

from .household import (
    PRICE,
    START,
    assert_booked,
    cost_sensor,
    count,
    dashboard,
    rename,
    restart_dashboard,
    uses,
    utility_meter,
    with_recorder,
    zha_is_back,
    zha_then_us,
)

pytestmark = with_recorder


@pytest.fixture
async def node(rig, caplog):
    yield await zha_then_us(rig)
    caplog.handler.records[:] = caplog.get_records("call")
    assert errors_logged(caplog) == []


@pytest.fixture
def theirs(rig, node):
    return rig.zha_state(node).entity_id


@pytest.fixture
def ours(rig, node):
    return rig.entity_id(node, 0x0000)


@pytest.mark.parametrize("end", ["remove", "delete", "disable"])
async def test_a_leap_just_before_our_total_goes_is_not_booked(rig, node, ours, end):
    await dashboard(rig, ours)
    cost = cost_sensor(rig, ours)
    await count(rig, node, START + 1600)
    await rig.advance(330 - time.time() % 300)
    node.metering.push({0x0000: START + 1700})
    await rig.advance(1)
    await change_settings(rig, node, divisor=100)
    entries, entry_id = rig.hass.config_entries, rig.entry.entry_id
    if end == "delete":
        entries.async_remove_subentry(rig.entry, subentry(rig, node).subentry_id)
    elif end == "disable":
        await rig.run(entries.async_set_disabled_by(entry_id, ConfigEntryDisabler.USER))
    else:
        await rig.run(entries.async_remove(entry_id))
    await rig.advance(620)
    if end == "disable":
        await rig.run(entries.async_set_disabled_by(entry_id, None))
        await count(rig, node, START + 1700, START + 1700)
    # The recorder makes no last row for any sensor that has been deleted.
    await assert_booked(rig, ours, 0.7 if end == "disable" else 0.6)
    await assert_booked(rig, cost, 0.2 * PRICE)


async def with_a_year_of_history(rig, statistic_id):
    hour = dt_util.utcnow().replace(minute=0, second=0, microsecond=0)
    rows = [
        {"start": hour - timedelta(days=day), "state": 5000, "sum": 0}
        for day in range(365, 0, -1)
    ]
    async_import_statistics(rig.hass, await metadata_of(rig.hass, statistic_id), rows)
    await rig.advance(1)
    return await statistics(rig, statistic_id, "hour")


async def test_the_former_id_can_be_taken_again(rig, node, theirs, ours):
    year = await with_a_year_of_history(rig, theirs)
    await change_settings(rig, node, keep_history=True)
    await rename(rig, theirs, ours)
    await rig.restart()
    await count(rig, node, START + 2000)
    assert rig.entity_id(node, 0x0000) == ours
    assert (await statistics(rig, ours, "hour"))[:365] == year
    await assert_booked(rig, ours, 2)


async def test_a_dashboard_on_our_sensor_follows_there_and_back(
    rig, node, theirs, ours
):
    await dashboard(rig, ours, devices=[ours, theirs])
    cost = cost_sensor(rig, ours)
    # Only ZHA books the false zero, and our rows are the ones that stay.
    await count(rig, node, 0, START + 2000)
    await change_settings(rig, node, keep_history=True)
    preferences = await dashboard(rig)
    assert preferences["energy_sources"][0]["stat_energy_from"] == theirs
    assert preferences["device_consumption"] == [{"stat_consumption": theirs}]
    await count(rig, node, START + 2500)
    await assert_booked(rig, theirs, 2.5)
    assert cost_sensor(rig, theirs) == cost
    await assert_booked(rig, cost, PRICE)


async def test_a_dashboard_that_followed_comes_back(rig, node, theirs, ours):
    await dashboard(rig, ours)
    cost = cost_sensor(rig, ours)
    await change_settings(rig, node, keep_history=True)
    await count(rig, node, START + 2000)
    await change_settings(rig, node)
    await zha_is_back(rig)
    await count(rig, node, START + 2500)
    assert cost_sensor(rig, ours) == cost
    for each, amount in ((ours, 2.5), (theirs, 2.5), (cost, PRICE)):
        await assert_booked(rig, each, amount)


async def test_the_cost_and_a_utility_meter_carry_on(rig, node, theirs):
    await dashboard(rig, theirs)
    helper = await utility_meter(rig, theirs, periodically_resetting=False)
    # Its first two states have one time on this clock, which confuses the recorder.
    node.metering.push({0x0000: START + 1501})
    await rig.advance(1)
    await count(rig, node, START + 1502, START + 1502)
    await change_settings(rig, node, keep_history=True, divisor=100)
    await count(rig, node, START + 1502)
    await restart_dashboard(rig)
    await count(rig, node, START + 1551)
    await change_settings(rig, node)
    await zha_is_back(rig)
    await count(rig, node, START + 1551)
    await restart_dashboard(rig)
    await count(rig, node, START + 2051, START + 2051)
    assert cost_sensor(rig, theirs) == f"{theirs}_cost"
    assert helper.options["source"] == theirs
    await assert_booked(rig, theirs, 2.492)
    await assert_booked(rig, f"{theirs}_cost", 0.992 * PRICE)
    (monthly,) = er.async_entries_for_config_entry(
        er.async_get(rig.hass), helper.entry_id
    )
    await assert_booked(rig, monthly.entity_id, 0.992)
    assert float(rig.hass.states.get(monthly.entity_id).state) == pytest.approx(0.992)


async def test_zha_gets_its_energy_back_after_a_spell_as_gas(
    rig, node, theirs, ours, caplog
):
    await change_settings(rig, node, keep_history=True)
    await change_settings(
        rig, node, keep_history=True, unit="cubic_metre", commodity="gas"
    )
    await fix(rig, *repairs(rig))
    await count(rig, node, START + 1500, START + 1500, START + 1600)
    await change_settings(rig, node, unit="cubic_metre", commodity="gas")
    await zha_is_back(rig)
    await count(rig, node, START + 1800)
    await assert_booked(rig, theirs, 1.7)
    await assert_booked(rig, ours, 0.3)
    # Home Assistant itself remarks on the period in which the unit changed.
    caplog.get_records("call")[:] = []


async def test_a_correction_between_takeover_and_undo(rig, node, theirs, ours):
    node.metering.push({0x0000: START + 1600})
    await change_settings(rig, node, keep_history=True)
    await change_settings(rig, node, keep_history=True, divisor=10)
    await change_settings(rig, node, divisor=10)
    await zha_is_back(rig)
    await count(rig, node, START + 1601)
    await assert_booked(rig, theirs, 1.601)
    await assert_booked(rig, ours, 0.7)


@pytest.mark.parametrize("step", ["rename", "clear"])
async def test_an_undo_is_not_replayed(rig, node, theirs, ours, step):
    await change_settings(rig, node, keep_history=True)
    await change_settings(rig, node)
    await zha_is_back(rig)
    await count(rig, node, START + 2000)
    if step == "rename":
        theirs = await rename(rig, theirs, "sensor.kettle")
    else:
        get_instance(rig.hass).async_clear_statistics([theirs])
    await rig.restart()
    await count(rig, node, START + 2000, START + 2500)
    assert rig.zha_state(node).entity_id == theirs
    await assert_booked(rig, theirs, 2.5 if step == "rename" else 0.5)
    await assert_booked(rig, ours, 1.5)


@pytest.mark.parametrize("ending", ["renamed", "out of ZHA", "disabled"])
async def test_zha_gets_all_back_however_it_ends(rig, node, theirs, ending):
    entries = rig.hass.config_entries
    await change_settings(rig, node, keep_history=True)
    if ending == "renamed":
        theirs = await rename(rig, theirs, "sensor.kettle")
    await count(rig, node, START + 2000)
    if ending == "out of ZHA":
        await rig.remove(node)
    if ending == "disabled":
        await rig.run(
            entries.async_set_disabled_by(rig.entry.entry_id, ConfigEntryDisabler.USER)
        )
    else:
        entries.async_remove_subentry(rig.entry, subentry(rig, node).subentry_id)
    await zha_is_back(rig)
    if ending == "out of ZHA":
        await rig.join(node)
    await count(rig, node, START + 2500)
    assert rig.zha_state(node).entity_id == theirs
    await assert_booked(rig, theirs, 2.5)
    if ending == "disabled":
        await rig.run(entries.async_set_disabled_by(rig.entry.entry_id, None))
        await count(rig, node, START + 2500, 0, START + 3000)
        assert rig.entity_id(node, 0x0000) == theirs
        await assert_booked(rig, theirs, 3)


@pytest.mark.parametrize("wait", [1, 620])
async def test_a_correction_that_is_removed_with_the_integration(rig, node, ours, wait):
    await change_settings(rig, node, divisor=10_000)
    await rig.advance(wait)
    await rig.run(rig.hass.config_entries.async_remove(rig.entry.entry_id))
    await rig.advance(wait)
    await rig.add_integration()
    await count(rig, node, START + 2000)
    await assert_booked(rig, ours, 1)


@pytest.mark.parametrize("first_count", [300, START + 1800])
async def test_a_new_plug_under_the_old_entity_id(rig, node, ours, first_count):
    await rig.remove(node)
    rig.hass.config_entries.async_remove_subentry(
        rig.entry, subentry(rig, node).subentry_id
    )
    await rig.advance(900)
    new = await rig.join(meter({0x0000: first_count}))
    await count(rig, new, first_count, first_count + 100)
    assert rig.entity_id(new, 0x0000) == ours
    await assert_booked(rig, ours, 0.6)


def stores(hass_storage):
    return deepcopy({k: v for k, v in hass_storage.items() if k.startswith(DOMAIN)})


async def restore_stores(rig, hass_storage, backup):
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    for key in stores(hass_storage):
        del hass_storage[key]
    hass_storage.update(deepcopy(backup))
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(1)


async def restore_database(rig, at):
    recorder = get_instance(rig.hass)

    def forget():
        with session_scope(hass=rig.hass) as session:
            for table, span in ((Statistics, 3600), (StatisticsShortTerm, 300)):
                session.query(table).filter(table.start_ts > at - span).delete()

    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.advance(620)
    await recorder.async_add_executor_job(forget)
    # A start of Home Assistant forgets which rows were the last.
    rig.hass.data[
        "recorder_short_term_statistics_run_cache"
    ]._latest_id_by_metadata_id.clear()
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)


@pytest.mark.parametrize("restored", ["no store", "older store", "older database"])
async def test_a_store_and_a_database_of_different_ages(
    rig, node, ours, hass_storage, restored
):
    await rig.restart()
    backup, backed_up_at = stores(hass_storage), time.time()
    await count(rig, node, 0, 100, 200, 300)
    if restored == "older database":
        for issue in repairs(rig):
            await fix(rig, issue)
        await count(rig, node, 300)
        await restore_database(rig, backed_up_at)
    else:
        await restore_stores(
            rig, hass_storage, {} if restored == "no store" else backup
        )
    await count(rig, node, 300, 400, 500, 600)
    await assert_booked(rig, ours, 1.1)


@pytest.mark.parametrize("divisor", [10, 100_000])
async def test_a_store_lost_before_a_leap_was_taken_back(
    rig, node, ours, hass_storage, divisor
):
    await change_settings(rig, node, divisor=divisor)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.advance(620)
    await restore_stores(rig, hass_storage, {})
    await count(rig, node, START + 1500)
    await assert_booked(rig, ours, 0.5)


async def test_a_store_from_before_the_last_readings(rig, node, ours, hass_storage):
    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    backup = stores(hass_storage)
    await count(rig, node, START + 2000, START + 2500)
    node.online = False
    await restore_stores(rig, hass_storage, backup)
    await rig.advance(900)
    node.online = True
    await count(rig, node, START + 2600)
    await assert_booked(rig, ours, 1.6)


@pytest.mark.parametrize("step", ["larger", "smaller", "realign"])
async def test_cost_and_utility_meters_do_not_count_a_correction(rig, node, ours, step):
    await dashboard(rig, ours)
    await utility_meter(rig, ours)
    await utility_meter(rig, ours, name="Rates", tariffs=["day", "night"])
    await count(rig, node, START + 1500, START + 1501, START + 2001)
    if step == "realign":
        await count(rig, node, 0, 100, 200)
        await fix(rig, *repairs(rig))
        await count(rig, node, 200, 500, 500)
    else:
        await change_settings(rig, node, divisor=100 if step == "larger" else 10_000)
        more = 50 if step == "larger" else 5000
        await count(rig, node, START + 2001, START + 2001 + more, START + 2001 + more)
    await assert_booked(rig, ours, 1.501)
    await assert_booked(rig, f"{ours}_cost", 1.001 * PRICE)
    for name, amount in (("monthly", 1.001), ("rates_day", 1.001), ("rates_night", 0)):
        (state,) = (
            e for e in rig.hass.states.async_all("sensor") if e.entity_id.endswith(name)
        )
        assert float(state.state) == pytest.approx(amount, abs=0.0011), name
        rows = await uses(rig, state.entity_id)
        assert sum(rows) == pytest.approx(amount, abs=0.0011), (name, rows)
        assert max(map(abs, rows)) < 0.6


async def test_a_unit_that_is_taken_back_for_a_divisor(rig, node, ours, caplog):
    await change_settings(rig, node, unit="cubic_metre", commodity="gas")
    await rig.advance(20)
    await change_settings(rig, node, divisor=100)
    await count(rig, node, START + 1550)
    await assert_booked(rig, ours, 1)
    assert not repairs(rig)
    caplog.get_records("call")[:] = []


async def test_statistics_of_another_unit_are_set_aside_whole(rig, node, ours, caplog):
    before = await statistics(rig, ours)
    await change_settings(rig, node, unit="cubic_metre", commodity="gas")
    await fix(rig, *repairs(rig))
    aside = f"{DOMAIN}:earlier_1_{ours.replace('.', '_')}"
    assert await statistics(rig, aside) == before
    assert (await metadata_of(rig.hass, aside))["name"] == f"{ours} (until 2026-06-15)"


async def test_a_sensor_that_is_displayed_in_watt_hours(rig, node, theirs):
    er.async_get(rig.hass).async_update_entity_options(
        theirs, "sensor", {"unit_of_measurement": "Wh"}
    )
    await count(rig, node, START + 1600)
    await change_settings(rig, node, keep_history=True)
    await count(rig, node, 0, START + 2000)
    assert rig.entity_id(node, 0x0000) == theirs
    assert float(rig.hass.states.get(theirs).state) == START + 2000
    rows = await statistics(rig, theirs)
    assert rows[-1]["sum"] == pytest.approx(2000)


async def test_a_series_whose_five_minute_rows_were_purged(rig):
    """The recorder itself would start the sum from 0 again."""
    node = await adopt(rig, meter({0x0000: START}))
    ours = rig.entity_id(node, 0x0000)
    rig.zha_housekeeping = 900
    await count(rig, node, START, START + 500)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.advance(3 * 3600)
    purge = {"keep_days": 0}
    await rig.hass.services.async_call("recorder", "purge", purge, blocking=True)
    await rig.advance(10)
    assert await statistics(rig, ours) == []
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await count(rig, node, START + 500, START + 700)
    assert (await statistics(rig, ours))[-1]["sum"] == pytest.approx(0.7)
