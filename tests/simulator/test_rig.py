"""Stock ZHA on the virtual stick, in virtual time."""

from datetime import UTC, datetime, timedelta
import time

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.helpers.event import async_track_utc_time_change
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
import pytest

from simulator.metering import meter


def total(rig, node):
    return rig.zha_state(node).state


@pytest.mark.parametrize("radio", ["ziggurat", "deconz"])
async def test_zha_follows_a_meter_through_its_whole_life(rig):
    await rig.start_zha()
    node = await rig.join(meter())
    assert total(rig, node) == "12345.678"
    assert node.zdo.destinations(1, 0x0702) == [(0x0000, 1)]

    async def counts_on():
        node.metering[0x0000] += 1000
        await rig.advance(30)
        assert float(total(rig, node)) == node.metering[0x0000] / 1000

    await counts_on()
    await rig.reload_zha()
    await counts_on()
    await rig.unplug()
    assert total(rig, node) == "unavailable"
    await rig.replug()
    await counts_on()
    await rig.restart(downtime=600)
    await counts_on()
    before = rig.zigpy_device(node)
    await rig.reinterview(node)
    assert rig.zigpy_device(node) is not before
    await counts_on()
    await rig.remove(node)
    assert not node.joined
    assert rig.zha_state(node) is None
    await rig.join(node)
    await counts_on()


async def test_every_clock_moves_together(rig, start_time):
    fired = []
    stop = async_track_utc_time_change(rig.hass, fired.append, minute=0, second=0)
    monotonic = time.monotonic()

    await rig.advance(3 * 86400 + 60)
    stop()

    end = start_time + timedelta(days=3, seconds=60)
    assert dt_util.utcnow() == datetime.now(UTC) == end
    assert time.time() == end.timestamp()
    assert time.monotonic() - monotonic == pytest.approx(3 * 86400 + 60)
    hours = [moment.replace(microsecond=0) for moment in fired]
    assert hours[-72:] == [start_time + timedelta(hours=h) for h in range(1, 73)]


@pytest.mark.parametrize("enable_statistics", [True])
async def test_a_restart_writes_stores_and_the_recorder_keeps_up(
    rig, recorder_mock, hass_storage, start_time
):
    await rig.start_zha()
    node = await rig.join(meter())
    store = Store(rig.hass, 1, "pending")
    store.async_delay_save(lambda: {"saved": True}, 86400)
    await rig.restart()
    assert hass_storage["pending"]["data"] == {"saved": True}

    for _ in range(4):
        await rig.advance(330)
        node.metering[0x0000] += 1000
    await rig.advance(330)

    entity_id = rig.zha_state(node).entity_id
    rows = await recorder_mock.async_add_executor_job(
        statistics_during_period,
        *(rig.hass, start_time, None, {entity_id}, "5minute", None, {"sum"}),
    )
    assert [row["sum"] for row in rows[entity_id]] == pytest.approx([0, 1, 2, 3, 4])
