"""A later check reads only the end of a long past, and still misses nothing."""

import random

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics
from homeassistant.util.dt import utc_from_timestamp
import pytest
from sqlalchemy import update

from custom_components.se_metering.features.past.checks import Search
from custom_components.se_metering.features.past.series import series_named
from custom_components.se_metering.statistics import tables
from tests.user import DOMAIN, change_settings

from .house import act, hours_ago, put, spoiled_issue, until_now
from .series import (
    HOUR,
    SPOILERS,
    STATE_CLASSES,
    Rows,
    recorded,
    register,
    some_use,
)
from .test_meters import open_repair, with_a_past

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]

HOURS = 200 * 24
DAY = 24 * HOUR


def true_readings():
    return register([0.4] * HOURS, 5540 - 0.4 * HOURS)


@pytest.fixture
def most_rows(monkeypatch):
    """Return the most rows of one query, since this was last asked."""
    counts, read_rows = [], tables.read_rows

    def counted(*args):
        counts.append(len((rows := read_rows(*args)).starts))
        return rows

    def most():
        found = max(counts)
        counts.clear()
        return found

    monkeypatch.setattr(tables, "read_rows", counted)
    return most


async def restart(rig):
    """As Home Assistant's own restart does, with nothing left in memory."""
    entries = rig.hass.config_entries
    await entries.async_unload(rig.entry.entry_id)
    await rig.flush_stores()
    del rig.hass.data[f"{DOMAIN}.auditor"]
    await entries.async_setup(rig.entry.entry_id)
    await rig.advance(1)


async def lines(rig):
    return [*(await open_repair(rig))[1].values()] if spoiled_issue(rig) else []


def adjust(rig, name, hours, amount):
    get_instance(rig.hass).async_adjust_statistics(
        name, utc_from_timestamp(hours_ago(hours)), amount, "kWh"
    )


async def test_an_unchanged_past_is_not_read_again_and_keeps_its_faults(
    rig, open_card, most_rows
):
    readings = true_readings()
    readings[100] = [0, readings[100]]
    node, _ = await with_a_past(rig, readings)
    assert most_rows() >= HOURS
    (line,) = await lines(rig)
    assert line.endswith("3,660 kWh booked, 0.4 used")
    shown = (await open_card(node)).shown["past"]
    assert sum(shown[0]["chart"]["use"]) == pytest.approx(0.4 * (HOURS - 1) + 3660)

    await restart(rig)
    assert (await open_card(node)).shown["past"] == shown
    assert most_rows() < 400
    await rig.restart(downtime=DAY)
    await rig.advance(1)
    assert most_rows() < 400
    assert await lines(rig) == [line]


async def test_a_correction_reads_no_old_rows(rig, most_rows):
    node, _ = await with_a_past(rig, true_readings())
    await change_settings(rig, node, price_per_unit=0.25)
    await rig.advance(400)
    most_rows()
    await change_settings(rig, node, price_per_unit=0.25, divisor=100)
    await rig.advance(700)
    assert most_rows() < 400
    assert await lines(rig) == []


@pytest.mark.parametrize("hours", [2, 100, HOURS - 10])
async def test_an_adjustment_is_noticed_even_if_another_cancels_it(rig, hours):
    _, name = await with_a_past(rig, true_readings())
    adjust(rig, name, hours + 1, 900)
    adjust(rig, name, hours, -900)
    await rig.advance(330)
    assert "900 kWh booked" in (await lines(rig))[0]


async def test_an_import_into_the_middle_is_noticed(rig):
    _, name = await with_a_past(rig, true_readings())
    hour = Rows([hours_ago(3000)], [9000], [9000 - 3620])
    await put(rig.hass, name, (hour, Rows()))
    await rig.advance(330)
    assert len(await lines(rig)) == 1


async def test_a_change_behind_the_recorders_back_is_noticed_at_the_next_start(rig):
    _, name = await with_a_past(rig, true_readings())

    def change(transaction):
        later = Statistics.start_ts >= hours_ago(3000)
        ours = Statistics.metadata_id == transaction.find(name).key
        statement = update(Statistics).where(ours, later)
        transaction.session.execute(statement.values(sum=Statistics.sum + 900))

    await tables.in_transaction(rig.hass, change)
    await restart(rig)
    assert "900 kWh booked" in (await lines(rig))[0]


async def test_the_action_reads_everything_and_the_repair_follows_it(rig):
    _, name = await with_a_past(rig, true_readings())

    def change(transaction):
        hour = Statistics.start_ts == hours_ago(3000)
        ours = Statistics.metadata_id == transaction.find(name).key
        statement = update(Statistics).where(ours, hour)
        transaction.session.execute(statement.values(state=9000, sum=9000 - 3620))

    await tables.in_transaction(rig.hass, change)
    found = await act(rig.hass, "check_statistics", statistic_id=name)
    await rig.advance(1)
    assert len(found["faults"]) == len(await lines(rig)) == 1


async def test_a_fix_that_moves_no_later_sum_is_noticed_and_so_is_its_undo(rig):
    readings = true_readings()
    readings[100] += 900
    _, name = await with_a_past(rig, true_readings())
    await put(rig.hass, name, until_now(readings, "total"))
    await restart(rig)
    before = await lines(rig)
    fix = await act(rig.hass, "fix_statistics", statistic_id=name)
    await restart(rig)
    assert (len(before), await lines(rig)) == (1, [])
    await act(rig.hass, "undo_statistics_fix", fix_id=fix["fix_id"])
    await rig.advance(1)
    assert await lines(rig) == before


async def test_another_kind_of_counter_is_noticed(rig):
    readings = true_readings()
    readings[:100] = [each + 1.4 for each in readings[:100]]
    node, _ = await with_a_past(rig, readings)
    assert len(await lines(rig)) == 1
    await change_settings(rig, node, counter="net")
    await rig.advance(1)
    assert await lines(rig) == []


async def test_a_damaged_note_only_costs_a_search(rig, hass_storage):
    readings = true_readings()
    readings[100] = [0, readings[100]]
    _, name = await with_a_past(rig, readings)
    await rig.flush_stores()
    hass_storage[f"{DOMAIN}.checks"]["data"][name]["found"] = [["damaged"]]
    await restart(rig)
    assert len(await lines(rig)) == 1


@pytest.mark.parametrize("state_class", STATE_CLASSES)
@pytest.mark.parametrize("spoiler", SPOILERS)
async def test_a_new_fault_is_found_as_by_a_whole_search(
    hass, clock, spoiler, state_class
):
    """The rows come a day at a time, and nothing tells of them."""
    dice, hours = random.Random(f"{spoiler.__name__} {state_class}"), 45 * 24
    readings = register(some_use(dice, hours), dice.uniform(500, 20_000))
    first = hours - 24 * 4 + dice.randrange(24)
    spoiler(dice, readings, first, dice.randint(1, 30))
    rows, check = recorded(readings, state_class)[0], None
    for end in range(hours - 24 * 5, hours + 1, 24):
        new = Rows(*(each[end - 24 if check else 0 : end] for each in rows[:4]))
        await put(hass, "sensor.plug", (new, Rows()))
        series = await series_named(hass, "sensor.plug")

        def search(transaction, series=series, last=check):
            run, statistic = (
                Search(series, "", None, 1e11).run,
                transaction.find("sensor.plug"),
            )
            return run(statistic, last)[0], run(statistic, None)[0]

        check, whole = await tables.reading(hass, search)
        assert check.found == whole.found
        assert bool(check.found) <= (end > first)
    # A false reading that is gone within its period leaves a `total` unspoiled.
    assert check.found or (spoiler.__name__, state_class) == ("blink", "total")
