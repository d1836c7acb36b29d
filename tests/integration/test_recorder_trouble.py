"""A database that fails, and a Home Assistant that lacks a name of the recorder."""

import asyncio
import subprocess
import sys
import time

from homeassistant.components.energy.data import EnergyManager
from homeassistant.components.recorder import Recorder, get_instance
from homeassistant.components.recorder.table_managers.statistics_meta import (
    StatisticsMetaManager,
)
from homeassistant.exceptions import HomeAssistantError
import pytest
from sqlalchemy.exc import SQLAlchemyError

from custom_components.se_metering.statistics.tables import PATIENCE
from scripts.generate import ROOT
from tests.bill.household import TOTAL, priced, shows, use
from tests.past.house import act, put, until_now
from tests.past.series import register
from tests.user import booked, change_settings, errors_logged, repairs

from .household import count, zha_then_us

with_recorder = pytest.mark.parametrize("enable_statistics", [True])


def fail_commits(monkeypatch, hass, times):
    """Return the list of the failures that are still to come."""
    recorder, failures = get_instance(hass), [SQLAlchemyError("No room")] * times
    commit = recorder._commit_event_session_or_retry

    def failing():
        if failures:
            raise failures.pop()
        commit()

    monkeypatch.setattr(recorder, "_commit_event_session_or_retry", failing)
    return failures


async def spoiled_plug(rig):
    await priced(rig)
    readings = register([0.4] * 100, 5500)
    readings[19] = [0, readings[19]]
    await put(rig.hass, "sensor.plug", until_now(readings))
    return {"statistic_id": "sensor.plug"}


@with_recorder
async def test_a_check_is_answered_though_a_commit_fails(
    recorder_mock, rig, monkeypatch
):
    plug = await spoiled_plug(rig)
    failures = fail_commits(monkeypatch, rig.hass, 1)
    (fault,) = (await act(rig.hass, "check_statistics", **plug))["faults"]
    assert (fault["booked"], fault["right"], failures) == (5508, 0.4, [])


@with_recorder
@pytest.mark.parametrize("action", ["check_statistics", "fix_statistics"])
async def test_a_database_that_stays_down_is_an_error(
    recorder_mock, rig, monkeypatch, action
):
    plug, began = await spoiled_plug(rig), time.time()
    failures = fail_commits(monkeypatch, rig.hass, 10_000)
    with pytest.raises(HomeAssistantError, match="Check that the recorder is running"):
        await asyncio.wait_for(act(rig.hass, action, **plug), 10 * PATIENCE)
    assert time.time() - began < 200
    failures.clear()
    assert len((await act(rig.hass, action, **plug))["faults"]) == 1


@with_recorder
@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (StatisticsMetaManager, "delete"),
        (EnergyManager, "async_listen_updates"),
        (Recorder, "async_adjust_statistics"),
    ],
)
async def test_without_a_hook_the_meter_is_recorded_and_a_repair_says_why(
    recorder_mock, rig, monkeypatch, caplog, owner, name
):
    monkeypatch.delattr(owner, name)
    node = await priced(rig)
    await use(rig, node, 4000)
    assert await booked(rig, rig.entity_id(node, TOTAL)) == pytest.approx(4)
    shows(rig, node, bill="1")
    (issue,) = repairs(rig)
    assert issue.translation_key == "incompatible_recorder"
    assert issue.translation_placeholders == {"missing": f"{owner.__name__}.{name}"}
    with pytest.raises(HomeAssistantError, match="recorder"):
        await act(rig.hass, "check_statistics", device_id=rig.device_id(node))
    assert errors_logged(caplog) == []


@with_recorder
async def test_without_a_hook_a_takeover_waits_for_an_update(
    recorder_mock, rig, monkeypatch, caplog
):
    with monkeypatch.context() as without:
        without.delattr(StatisticsMetaManager, "delete")
        node = await zha_then_us(rig)
        theirs, ours = rig.zha_state(node).entity_id, rig.entity_id(node, TOTAL)
        await change_settings(rig, node, keep_history=True)
        before = await booked(rig, theirs)
        await count(rig, node, node.metering[TOTAL] + 100)
        assert (rig.zha_state(node).entity_id, rig.entity_id(node, TOTAL)) == (
            theirs,
            ours,
        )
        assert await booked(rig, theirs) == pytest.approx(before + 0.1)

    del rig.hass.data["se_metering.incompatible_recorder"]
    await rig.restart()
    await rig.advance(15)
    assert rig.entity_id(node, TOTAL) == theirs
    assert await booked(rig, theirs) == pytest.approx(before + 0.1)
    assert errors_logged(caplog) == []


def test_the_integration_loads_though_an_import_is_gone():
    program = """
import homeassistant.components.energy.data
from homeassistant.components.recorder import statistics
del statistics.ShortTermStatisticsRunCache
import custom_components.se_metering.config_flow
from custom_components.se_metering.statistics.hooks import missing_hooks
print(*missing_hooks())
"""
    shown = subprocess.check_output(
        [sys.executable, "-c", program], cwd=ROOT, text=True
    )
    assert shown.strip().endswith("recorder.statistics.ShortTermStatisticsRunCache")
