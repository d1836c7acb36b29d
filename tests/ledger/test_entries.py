"""A fix saves the use that it replaces, and its undo restores only that."""

from pathlib import Path

from homeassistant.components.energy.data import ENERGY_SOURCE_SCHEMA, async_get_manager
from homeassistant.components.recorder import get_instance
from homeassistant.setup import async_setup_component
import pytest

from custom_components.se_metering.history.merging import Successor
from custom_components.se_metering.history.sums import Row, Sums
from custom_components.se_metering.statistics.ledger import Ledger
from custom_components.se_metering.statistics.rebooking import LedgerError
from custom_components.se_metering.statistics.reshaping import Merge
from custom_components.se_metering.statistics.tables import in_transaction
from custom_components.se_metering.storage.journal import Journal
from tests.past.house import put, tables_of

from .books import PLUG, at, book, booked, with_recorder

pytestmark = with_recorder
COST = "sensor.cost"


@pytest.fixture
async def ledger(recorder_mock, hass):
    await book(hass, PLUG, [1, 5, 1])
    return Ledger(hass)


@pytest.fixture
def folder(hass):
    return Path(hass.config.path(".storage", "se_metering.ledger"))


def names(folder):
    return sorted(str(each.relative_to(folder)) for each in folder.rglob("*.*"))


async def refusal(step):
    with pytest.raises(LedgerError) as error:
        await step
    return error.value.translation_key


async def with_cost(hass):
    await book(hass, COST, [2, 10, 2], "EUR")
    assert await async_setup_component(hass, "energy", {})
    source = {"type": "gas", "stat_energy_from": PLUG, "stat_cost": COST}
    manager = await async_get_manager(hass)
    await manager.async_update({"energy_sources": ENERGY_SOURCE_SCHEMA([source])})


async def test_only_a_fix_that_changes_a_row_leaves_a_file(hass, ledger, folder):
    await ledger.fix("a", PLUG, {at(1.2): 4, at(1.4): -4})
    await ledger.set_aside("sensor.unknown")
    await ledger.correct(PLUG, {at(1): -4})
    assert (names(folder), await booked(hass, PLUG)) == ([], [1, 1, 1])
    assert await ledger.undo("a") is False


async def test_a_correction_tells_from_when_the_past_has_changed(hass, ledger):
    told = []
    ledger.changed.subscribe(lambda *change: told.append(change))
    await ledger.correct(PLUG, {at(2): 1, at(1): -4, at(0): 0})
    assert await booked(hass, PLUG) == [1, 1, 2]
    await ledger.set_aside(PLUG)
    assert told == [(PLUG, at(1)), (PLUG, 0)]


async def test_an_undo_is_made_once_also_after_a_restart_and_a_rename(hass, ledger):
    await ledger.fix("a", PLUG, {at(1): -4})
    recorder = get_instance(hass)
    recorder.async_update_statistics_metadata(PLUG, new_statistic_id="sensor.kettle")
    await book(hass, PLUG, [1, 1, 1], states=[1, 6, 7])
    assert [await Ledger(hass).undo("a") for _ in range(2)] == [True, False]
    assert await booked(hass, "sensor.kettle") == [1, 5, 1]
    assert await booked(hass, PLUG) == [1, 1, 1]


async def test_a_period_that_somebody_has_changed_stays_with_its_cost(hass, ledger):
    await with_cost(hass)
    await ledger.fix("a", PLUG, {at(1): -4, at(2): 2})
    assert await booked(hass, COST) == [2, 2, 6]
    await put(hass, PLUG, [((), (), ()), ([at(2)], [7], [9])])
    await ledger.undo("a")
    assert await booked(hass, PLUG) == [1, 5, 7]
    assert await booked(hass, COST) == [2, 10, 6]


async def test_two_fixes_of_one_period_are_undone_last_first(hass, ledger):
    await ledger.fix("a", PLUG, {at(1): -3})
    await ledger.fix("b", PLUG, {at(1): -1})
    assert await refusal(ledger.undo("a")) == "statistic_overwritten"
    assert await booked(hass, PLUG) == [1, 1, 1]
    for each in "ba":
        await ledger.undo(each)
    assert await booked(hass, PLUG) == [1, 5, 1]


async def test_an_undo_is_not_for_another_unit_or_a_new_series(hass, ledger):
    await ledger.fix("a", PLUG, {at(1): -4})
    for unit, states in (("Wh", [1, 6, 7]), ("kWh", None)):
        get_instance(hass).async_clear_statistics([PLUG])
        await book(hass, PLUG, [1, 1, 1], unit, states)
        assert await refusal(ledger.undo("a")) == "statistic_changed"
        assert await booked(hass, PLUG) == [1, 1, 1]


async def test_an_undo_spares_a_follower_that_is_gone(hass, ledger):
    await with_cost(hass)
    await ledger.fix("a", PLUG, {at(1): -4})
    get_instance(hass).async_clear_statistics([COST])
    await ledger.undo("a")
    assert await booked(hass, PLUG) == [1, 5, 1]


async def test_an_undo_after_the_purge_restores_the_hour(hass, ledger):
    await put(hass, PLUG, [([at(0)], [7], [7]), ((), (), ())])
    await ledger.fix("a", PLUG, {at(1): -4})
    purged = Sums([Row(at(0), at(12), 7, 3)], [])
    await in_transaction(hass, lambda tables: tables.find(PLUG).replace(purged))
    await ledger.undo("a")
    assert (await tables_of(hass, PLUG))[0].sums == [7]


async def test_a_fix_that_cannot_be_saved_is_not_made(hass, ledger, folder):
    folder.mkdir(parents=True)
    (folder / "fixes").touch()
    assert await refusal(ledger.fix("a", PLUG, {at(1): -4})) == "correction_waits"
    assert await booked(hass, PLUG) == [1, 5, 1]


async def test_a_reshaping_saves_the_rows_that_it_replaces(hass, ledger, folder):
    await book(hass, "sensor.new", [None, None, 1, 2], states=[7, 9])
    await ledger.reshape(Merge(PLUG, PLUG, "sensor.new", Successor()))
    assert await booked(hass, PLUG) == [1, 5, 1, 2]
    (name,) = names(folder)
    assert name.startswith("saved/")
    (entry,) = Journal(folder / name, dict, None).read()
    assert [row[3] for row in entry["saved"][PLUG]["ours"]["five_minutes"]] == [1, 3]
