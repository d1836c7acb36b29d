"""Recorded devices, through real ZHA and real quirks."""

import json
from pathlib import Path

import pytest

from tests.harness.shared import SHARED
from tests.totals.scenarios import FILES, check
from tests.user import errors_logged

ROOT = Path(__file__).parents[2]
DEVICES = sorted(SHARED.glob("meters/*.json"))


def test_the_files_are_there_and_only_the_makers_table_names_a_model(shared):
    shared("meters")
    assert (len(DEVICES), len(FILES)) == (27, 29)
    source = "".join(
        path.read_text()
        for path in ROOT.glob("custom_components/**/*.py")
        if path.name != "makers.py"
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
