"""A correction happens once, whatever stops it, and can be undone."""

from pathlib import Path

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.tasks import RecorderTask
import pytest
from sqlalchemy.exc import OperationalError

from custom_components.se_metering.statistics import tables
from custom_components.se_metering.statistics.ledger import get_ledger
from simulator.metering import meter
from tests.user import DOMAIN, adopt, change_settings, statistics

from .household import (
    PRICE,
    START,
    assert_booked,
    count,
    dashboard,
    rename,
    restart_dashboard,
    uses,
    with_recorder,
)
from .test_housekeeping import stores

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


@pytest.mark.parametrize("is_corrected", [False, True])
@pytest.mark.parametrize("is_saved", [False, True])
async def test_a_kill_before_or_after_a_correction(
    rig, node, total, hass_storage, is_saved, is_corrected
):
    await rig.flush_stores()
    on_disk = stores(hass_storage)
    await change_settings(rig, node, divisor=100)
    await rig.flush_stores()
    on_disk = stores(hass_storage) if is_saved else on_disk
    if is_corrected:
        await rig.advance(310)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.advance(310)
    assert (max(await uses(rig, total)) > 1000) is not is_corrected
    # The process is gone, with all that it had not written.
    hass_storage.update(on_disk)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(5)
    await restart_dashboard(rig)
    await finish(rig, node, total)


async def test_with_the_disk_full_it_waits(rig, node, total, monkeypatch, caplog):
    real_shift = tables.Statistic.shift

    def fails_at_the_cost(statistic, amounts):
        real_shift(statistic, amounts)
        if statistic.unit != "kWh":
            raise OperationalError("UPDATE", (), Exception("database or disk is full"))

    with monkeypatch.context() as patch:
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


async def test_an_undo_restores_the_rows_also_after_a_rename(rig, node, total):
    book, cost = get_ledger(rig.hass), f"{total}_cost"
    before = [await statistics(rig, each) for each in (total, cost)]
    await rig.run(book.fix("a", total, {before[0][-1]["start"]: -0.25}))
    await assert_booked(rig, total, 0.25)
    await assert_booked(rig, cost, 0.25 * PRICE)

    renamed = await rename(rig, total, "sensor.kettle")
    await rig.run(book.undo("a"))
    assert [await statistics(rig, each) for each in (renamed, cost)] == before


async def test_the_guards_corrections_leave_no_files(rig, node, total):
    for divisor in (100, 10, 10_000, 100):
        await change_settings(rig, node, divisor=divisor)
        await rig.advance(310)
    await finish(rig, node, total)
    folder = Path(rig.hass.config.path(".storage", f"{DOMAIN}.ledger"))
    assert await rig.hass.async_add_executor_job(folder.exists) is False
