"""The ledger's entries: what is kept, for how long, and what a stop leaves to do."""

from pathlib import Path

from homeassistant.components.recorder import get_instance
from homeassistant.const import EVENT_RECORDER_5MIN_STATISTICS_GENERATED
import pytest

from custom_components.se_metering.statistics.ledger import Ledger
from custom_components.se_metering.statistics.rebooking import LedgerError, Spread
from custom_components.se_metering.statistics.reshaping import Merge
from custom_components.se_metering.statistics.tables import Statistic
from custom_components.se_metering.storage.journal import Journal

from .books import PLUG, at, book, booked, with_recorder

pytestmark = with_recorder
DAY = 86400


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


async def test_nothing_to_correct_makes_no_entry(ledger, folder):
    for name, amounts in (
        ("sensor.unknown", {}),
        ("sensor.unknown", {at(1): 0}),
        (PLUG, {at(1.2): 4, at(1.4): -4}),
    ):
        assert await ledger.rebook(name, amounts, reason="test") is None
    await ledger.set_aside("sensor.unknown")
    await ledger.recheck_followers(PLUG)
    assert names(folder) == []


async def test_a_correction_tells_from_when_the_past_has_changed(hass, ledger):
    told = []
    ledger.changed.subscribe(lambda *change: told.append(change))
    await ledger.rebook(PLUG, {at(2): 1, at(1): -4, at(0): 0}, reason="test")
    await ledger.rebook(PLUG, {}, spreads=[Spread(at(2), 2, at(0))], reason="test")
    assert await booked(hass, PLUG) == [2, 2, 0]
    await ledger.set_aside(PLUG)
    assert told == [(PLUG, at(1)), (PLUG, at(1) - 1), (PLUG, 0)]


async def test_keys_are_known_for_30_days_and_other_entries_for_good(
    hass, clock, ledger, folder
):
    await ledger.rebook(PLUG, {at(1): -1}, reason="guard", keys=["a"])
    kept = await ledger.rebook(PLUG, {at(1): -1}, reason="user")
    assert await ledger.settled(["a", "b"]) == {"a"}
    clock.step_wall_clock(30 * DAY - 1)
    assert await Ledger(hass).settled(["a", "b"]) == {"a"}
    clock.step_wall_clock(1)
    assert await Ledger(hass).settled(["a", "b"]) == set()
    assert names(folder) == [f"kept/{kept}.log"]


async def test_of_entries_with_keys_the_latest_2000_stay(hass, ledger, folder):
    latest = await ledger.rebook(PLUG, {at(1): -1}, reason="guard", keys=["a"])
    recent = folder / "recent"
    for number in range(2000):
        (recent / f"{number:026}.log").hardlink_to(recent / f"{latest}.log")
    await Ledger(hass).finish_pending()
    left = sorted(each.stem for each in recent.iterdir())
    assert (len(left), int(left[0]), left[-1]) == (2000, 1, latest)


async def test_an_entry_stands_under_its_old_name_and_its_new_one(hass, ledger):
    await book(hass, "sensor.other", [1, 5])
    await ledger.rebook("sensor.other", {at(1): -1}, reason="user")
    await ledger.rebook(PLUG, {at(1): -1}, reason="guard", keys=["a"])
    entry_id = await ledger.rebook(PLUG, {at(1): -1}, reason="user")
    recorder = get_instance(hass)
    recorder.async_update_statistics_metadata(PLUG, new_statistic_id="sensor.kettle")
    for name in (PLUG, "sensor.kettle"):
        assert [each.id for each in await ledger.standing(name)] == [entry_id]
    await ledger.undo(entry_id)
    assert await ledger.standing("sensor.kettle") == []


@pytest.mark.parametrize("keys", [[], ["a"]])
async def test_only_a_correction_is_undone_and_only_once(hass, ledger, folder, keys):
    entry_id = await ledger.rebook(PLUG, {at(1): -4}, reason="test", keys=keys)
    for wrong in (f"../kept/{entry_id}", "0" * 26):
        assert await refusal(ledger.undo(wrong)) == "unknown_correction"
    await ledger.undo(entry_id)
    (undo,) = folder.glob("kept/*.log")
    for wrong in (entry_id, undo.stem):
        assert await refusal(ledger.undo(wrong)) == "unknown_correction"
    assert await booked(hass, PLUG) == [1, 5, 1]


async def test_a_reshaping_saves_the_rows_that_it_replaces(hass, ledger, folder):
    await book(hass, "sensor.new", [None, None, 1, 2], states=[7, 9])
    await ledger.reshape(Merge(PLUG, "sensor.new", source_wins=True))
    assert await booked(hass, PLUG) == [1, 5, 1, 2]
    (name,) = names(folder)
    assert name.startswith("saved/")
    (entry,) = Journal(folder / name, dict, None).read()
    assert [row[3] for row in entry["saved"]["sensor.new"]["five_minutes"]] == [1, 3]
    assert await ledger.standing(PLUG) == []


async def cut_off(ledger, monkeypatch):
    """Leave an entry pending, by a database that takes a change and loses it."""
    with monkeypatch.context() as patch:
        patch.setattr(Statistic, "shift", lambda *_: None)
        step = ledger.rebook(PLUG, {at(1): -4}, reason="test")
        assert await refusal(step) == "correction_waits"
        assert await refusal(ledger.finish_pending()) == "correction_waits"


async def test_a_pending_entry_is_finished_after_a_restart(hass, ledger, monkeypatch):
    await cut_off(ledger, monkeypatch)
    await Ledger(hass).finish_pending()
    assert await booked(hass, PLUG) == [1, 1, 1]


async def test_a_pending_entry_is_finished_with_the_recorders_next_rows(
    hass, clock, ledger, monkeypatch
):
    await cut_off(ledger, monkeypatch)
    hass.bus.async_fire(EVENT_RECORDER_5MIN_STATISTICS_GENERATED)
    for seconds, uses in ((2, [1, 5, 1]), (2, [1, 1, 1])):
        await clock.advance(seconds)
        assert await booked(hass, PLUG) == uses


async def test_a_pending_entry_goes_with_its_statistic(
    hass, ledger, folder, monkeypatch
):
    await cut_off(ledger, monkeypatch)
    get_instance(hass).async_clear_statistics([PLUG])
    await ledger.finish_pending()
    assert names(folder) == []


async def test_an_entry_that_cannot_be_filed_is_not_done_twice(hass, ledger, folder):
    folder.mkdir(parents=True)
    (folder / "kept").touch()
    step = ledger.rebook(PLUG, {at(1): -4}, reason="test")
    assert await refusal(step) == "correction_waits"
    (folder / "kept").unlink()
    assert len(await ledger.standing(PLUG)) == 1
    assert await booked(hass, PLUG) == [1, 1, 1]
