"""Recorded devices and faults from bug reports, through real ZHA and real quirks."""

from decimal import Decimal
import json
from pathlib import Path

from homeassistant.const import EVENT_STATE_CHANGED
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.harness.shared import SHARED
from tests.user import booked, errors_logged

ROOT = Path(__file__).parents[2]
DEVICES = sorted(SHARED.glob("meters/*.json"))
FAULTS = sorted(SHARED.glob("meters/faults/*.json"))


def check(rig, node, endpoint, key, accepted, expected):
    state = rig.state(node, key, int(endpoint))
    if state is None or state.state in ("unknown", "unavailable"):
        assert None in accepted, (node.model, endpoint, key, state)
        return
    shown = state.state if expected["unit"] is None else Decimal(state.state)
    values = [
        each if isinstance(each, str) else Decimal(str(each))
        for each in accepted
        if each is not None
    ]
    assert shown in values, (node.model, endpoint, key)
    assert state.attributes.get("unit_of_measurement") == expected["unit"]
    if "device_class" in expected:
        assert state.attributes["device_class"] == expected["device_class"]


def test_the_files_are_there_and_no_model_is_named_in_the_code(shared):
    shared("meters")
    assert (len(DEVICES), len(FAULTS)) == (27, 10)
    source = "".join(
        path.read_text() for path in ROOT.glob("custom_components/**/*.py")
    )
    models = {json.loads(path.read_bytes())["model"] for path in DEVICES}
    assert [model for model in models if model in source] == []


@pytest.mark.usefixtures("all_entities_enabled")
@pytest.mark.parametrize("paths", [DEVICES[:9], DEVICES[9:18], DEVICES[18:]])
async def test_devices(rig, shared, caplog, paths):
    shared("meters")
    await rig.start_zha()
    recordings = [await rig.join_file(path) for path in paths]
    await rig.add_integration()
    await rig.advance(120)
    for _ in ("adopted", "restarted"):
        for recording in recordings:
            for endpoint, attributes in recording.device["expected"].items():
                for key, expected in attributes.items():
                    check(
                        rig,
                        recording.node,
                        endpoint,
                        key,
                        [expected["value"]],
                        expected,
                    )
        await rig.restart()
    assert errors_logged(caplog) == []


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize("path", FAULTS, ids=lambda path: path.stem)
async def test_faults(rig, caplog, path, all_entities_enabled):
    await rig.start_zha()
    recording = await rig.join_file(path)
    node, elapsed = recording.node, 0
    await rig.add_integration()
    await rig.settle(quiet=10)
    for step in recording.steps:
        await rig.advance(max(0, step["at"] - elapsed))
        changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
        recording.play(step)
        await rig.advance(1)
        elapsed = step["at"] + 1
        for expected in step.get("expect", ()):
            check(
                rig,
                node,
                expected["endpoint"],
                expected["attribute"],
                expected["accept"],
                expected,
            )
        assert len(changes) <= step.get("expect_max_state_changes", len(changes))
    assert errors_logged(caplog) == []
    if path.stem == "tier-drops-to-zero":
        assert await booked(rig, rig.entity_id(node, 0x0102)) == pytest.approx(0.01)
