"""A set-up that fails says why, and leaves ZHA and the user's files as they were."""

import ast
from copy import deepcopy
import json
from pathlib import Path
import subprocess
import sys

from homeassistant.config_entries import SOURCE_USER, ConfigEntryState
import pytest

from custom_components.se_metering.features.backfill.feature import History
from custom_components.se_metering.features.handover.feature import Handovers
from custom_components.se_metering.meter.zcl.clock import MeterClock
from custom_components.se_metering.runtime.entity_sync import EntitySync
from custom_components.se_metering.sources.zha import hooks
from custom_components.se_metering.sources.zha.radio.gateway import Radio
from simulator.metering import meter
from tests.smart_energy.helpers import smart_meter, start
from tests.smart_energy.test_keys import stored
from tests.user import DOMAIN, adopt, number


@pytest.mark.parametrize(
    ("owner", "step"),
    [
        (History, "async_start"),
        (History, "meter_added"),
        (Radio, "endpoints"),
        (EntitySync, "async_start"),
        (Handovers, "ready"),
    ],
)
async def test_a_failure_unwinds_all_that_was_hooked(rig, monkeypatch, owner, step):
    node = await adopt(rig, meter({0x0000: 5000}))
    with monkeypatch.context() as broken:
        broken.setattr(owner, step, lambda *_: 1 / 0)
        await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    assert rig.entry.state is ConfigEntryState.SETUP_ERROR
    assert not {"packet_received", "send_packet"} & vars(rig.app).keys()

    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    await rig.settle()
    assert number(rig, node, 0x0000) == 5


@pytest.mark.parametrize(
    "name", ["meters", "history", "mirrors", "smart_energy", "operations", "takeovers"]
)
async def test_a_newer_store_is_named_and_left_alone(rig, hass_storage, name):
    await adopt(rig, meter())
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    key = f"{DOMAIN}.{name}"
    hass_storage[key] = {"version": 99, "key": key, "data": {"of": "the future"}}
    before = deepcopy({k: v for k, v in hass_storage.items() if DOMAIN in k})
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(600)
    assert rig.entry.state is ConfigEntryState.SETUP_ERROR
    assert f"{key} in .storage was written by a newer version" in rig.entry.reason
    assert {k: v for k, v in hass_storage.items() if DOMAIN in k} == before


async def test_newer_certificates_are_named_and_left_alone(rig):
    await adopt(rig, meter())
    stored(rig).parent.mkdir(exist_ok=True)
    stored(rig).write_text(text := json.dumps({"version": 2}))
    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    assert "certificates in .storage was written by a newer" in rig.entry.reason
    options = rig.hass.config_entries.options
    form = await options.async_init(rig.entry.entry_id)
    form = await options.async_configure(form["flow_id"], {})
    assert form["errors"] == {"certificate": "certificate_not_saved"}
    assert stored(rig).read_text() == text


def test_a_renamed_import_is_reported_like_a_missing_hook():
    script = """
import zha.application.gateway as gateway
import homeassistant.components.zha.helpers
del gateway.DeviceFullInitEvent
from custom_components.se_metering import SOURCES, config_flow
print(*SOURCES["zha"].missing())
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == "zha.application.gateway.DeviceFullInitEvent\n"


def test_every_private_name_of_zigpy_is_checked():
    folder, checked = Path(hooks.__file__).parent, " ".join(hooks._HOOKS.values())
    private = {
        node.attr
        for path in folder.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute)
        and node.attr[0] == "_" != node.attr[1]
        and getattr(node.value, "id", None) not in ("self", "cls")
    }
    assert "_fast_polling" in private
    checked += " " + " ".join(hooks._RADIO_HOOKS.values()).replace(".", " ")
    assert private - {*checked.split(), hooks.RADIO_API, "_replace"} == set()
    assert hooks.missing_hooks() == []


async def test_zha_has_one_entry_even_from_two_open_dialogs(rig):
    await rig.start_zha()
    flows = rig.hass.config_entries.flow
    first = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    await rig.unplug()
    second = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    await flows.async_configure(first["flow_id"], {})
    result = await flows.async_configure(second["flow_id"], {})
    assert result["reason"] == "single_instance_allowed"


async def test_a_list_of_meters_that_was_left_open_adds_no_second_entry(rig):
    await rig.start_zha()
    flows = rig.hass.config_entries.flow
    left_open = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    await rig.add_integration()
    result = await flows.async_configure(left_open["flow_id"], {"pair": True})
    assert result["reason"] == "single_instance_allowed"


async def test_a_client_asks_again_after_an_unexpected_error(rig, monkeypatch, caplog):
    with monkeypatch.context() as broken:
        broken.setattr(MeterClock, "ask", lambda *_: 1 / 0)
        node = await start(rig, smart_meter())
        await rig.until(lambda: "ZeroDivisionError" in caplog.text)
    await rig.until(lambda: number(rig, node, "clock_drift") == 0)
