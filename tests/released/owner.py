"""What the owner of a recorded home does and sees."""

import csv
from pathlib import Path
from types import SimpleNamespace

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er

from tests.user import errors_logged


async def start(rig):
    await rig.run(rig.hass.config_entries.async_setup(rig.entry.entry_id))
    assert rig.entry.state is ConfigEntryState.LOADED, rig.entry.reason
    await rig.advance(5)


async def open_twice(rig, home):
    """With every meter silent, so all that shows was stored and kept."""
    for node in home.nodes:
        node.online = False
    await start(rig)
    assert await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.flush_stores()
    await start(rig)


async def call(rig, node, action, **data):
    data |= {"device_id": rig.device_id(node)} if node else {}
    return await rig.run(
        rig.hass.services.async_call(
            "se_metering", action, data, blocking=True, return_response=True
        )
    )


async def exported(rig, node):
    export = await call(rig, node, "export_green_button", format="csv")
    text = await rig.hass.async_add_executor_job(Path(export["path"]).read_text)
    return [float(row["value"]) for row in csv.DictReader(text.splitlines())]


def assert_entities_kept(rig, recording, renamed=None):
    registry = er.async_get(rig.hass)
    for unique_id, was in recording.read("entities.json")["se_metering"].items():
        entity_id = (renamed or {}).get(was[0], was[0])
        entry = registry.async_get(entity_id)
        assert entry, f"{entity_id} is gone"
        assert (entry.unique_id, entry.disabled_by) == (unique_id, was[1])
        if not entry.disabled:
            state = rig.hass.states.get(entity_id)
            assert "restored" not in state.attributes, entity_id


def assert_no_errors(caplog):
    records = caplog.get_records("setup") + caplog.get_records("call")
    assert errors_logged(SimpleNamespace(records=records)) == []
