"""A correction happens once, whatever stops it, and can be undone."""

import asyncio
from pathlib import Path
import time

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.tasks import RecorderTask
import pytest
from sqlalchemy.exc import OperationalError

from custom_components.se_metering.statistics import ledger, tables
from custom_components.se_metering.statistics.ledger import async_get_ledger
from custom_components.se_metering.statistics.rebooking import LedgerError
from custom_components.se_metering.storage import journal
from simulator.metering import meter
from tests.user import DOMAIN, adopt, change_settings, statistics

from .household import (
    PRICE,
    START,
    assert_booked,
    count,
    dashboard,
    rename,
    uses,
    with_recorder,
)

pytestmark = with_recorder


@pytest.fixture
async def node(rig):
    rig.zha_housekeeping = 900
    node = await adopt(rig, meter({0x0000: START}))
    await dashboard(rig, rig.entity_id(node, 0x0000))
    await count(rig, node, START, START + 500)
    return node


@pytest.fixture
def total(rig, node):
    return rig.entity_id(node, 0x0000)


async def finish(rig, node, total):
    await count(rig, node, START + 550)
    await assert_booked(rig, total, 1)
    await assert_booked(rig, f"{total}_cost", PRICE)


class Killed(asyncio.CancelledError):
    pass


@pytest.mark.parametrize("after", ["write", "commit", "file_away"])
async def test_a_kill_in_the_middle(rig, node, total, monkeypatch, hass_storage, after):
    await change_settings(rig, node, divisor=100)
    await rig.flush_stores()
    on_disk = {k: v for k, v in hass_storage.items() if k.startswith(DOMAIN)}
    real_io, killed = ledger.Ledger._io, []

    async def io(self, work, *args):
        name = getattr(work, "__name__", "")
        if killed or (after == "commit" and name == "file_away"):
            killed.append(name)
            raise Killed
        result = await real_io(self, work, *args)
        if name == after and args[-1]:
            killed.append(name)
            raise Killed
        return result

    with monkeypatch.context() as patch:
        patch.setattr(ledger.Ledger, "_io", io)
        await rig.until(lambda: killed, 400)
        await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert (max(await uses(rig, total)) > 1000) is (after == "write")
    # The process is gone, with all that it had not written.
    dead = rig.hass.data.pop(f"{DOMAIN}.ledger")
    await dead._lock.acquire()
    hass_storage.update(on_disk)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await finish(rig, node, total)


@pytest.mark.parametrize("trouble", ["journal", "database"])
async def test_with_the_disk_full_it_waits(
    rig, node, total, monkeypatch, caplog, trouble
):
    real_shift = tables.Statistic.shift

    def no_room(*_):
        raise OSError(28, "No space left on device")

    def fails_at_the_cost(statistic, amounts):
        real_shift(statistic, amounts)
        if statistic.unit != "kWh":
            raise OperationalError("UPDATE", (), Exception("database or disk is full"))

    with monkeypatch.context() as patch:
        if trouble == "journal":
            patch.setattr(journal, "_replace", no_room)
        else:
            patch.setattr(tables.Statistic, "shift", fails_at_the_cost)
        await change_settings(rig, node, divisor=100)
        await rig.advance(620)
        assert max(await uses(rig, total)) > 1000
        assert "has to wait" in caplog.text
    await finish(rig, node, total)


async def test_with_the_recorder_down_it_waits(rig, node, total, monkeypatch):
    recorder, held = get_instance(rig.hass), []
    queue = recorder.queue_task

    def stalled(task: RecorderTask):
        (held.append if isinstance(task, tables._Transaction) else queue)(task)

    with monkeypatch.context() as patch:
        patch.setattr(recorder, "queue_task", stalled)
        await change_settings(rig, node, divisor=100)
        await rig.advance(620)
        await rig.run(rig.hass.config_entries.async_reload(rig.entry.entry_id))
    assert held
    for task in held:
        queue(task)
    await rig.advance(tables.PATIENCE)
    await finish(rig, node, total)


async def test_an_undo_restores_the_rows_once_also_after_a_rename(rig, node, total):
    book, cost = await async_get_ledger(rig.hass), f"{total}_cost"
    before = [await statistics(rig, each) for each in (total, cost)]
    at = before[0][-1]["start"]
    entry_id = await rig.run(book.rebook(total, {at: -0.25}, reason="test"))
    await assert_booked(rig, total, 0.25)
    await assert_booked(rig, cost, 0.25 * PRICE)
    assert [each.id for each in await rig.run(book.standing(total))] == [entry_id]

    renamed = await rename(rig, total, "sensor.kettle")
    await rig.run(book.undo(entry_id))
    assert [await statistics(rig, each) for each in (renamed, cost)] == before
    assert await rig.run(book.standing(renamed)) == []
    for unknown in (entry_id, "../pending"):
        with pytest.raises(LedgerError, match="no such correction"):
            await rig.run(book.undo(unknown))


async def test_what_cannot_be_corrected_is_refused(rig, node, total):
    book = await async_get_ledger(rig.hass)
    with pytest.raises(LedgerError, match="not written that period"):
        await rig.run(book.rebook(total, {time.time(): 1}, reason="test"))
    entry_id = await rig.run(book.rebook(total, {time.time() - 400: 1}, reason="test"))
    get_instance(rig.hass).async_clear_statistics([total])
    for step in (book.undo(entry_id), book.rebook(total, {0: 1}, reason="test")):
        with pytest.raises(LedgerError, match="has been deleted"):
            await rig.run(step)
    folder = Path(rig.hass.config.path(".storage", f"{DOMAIN}.ledger"))
    assert not await rig.hass.async_add_executor_job((folder / "pending.log").exists)
