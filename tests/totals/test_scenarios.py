"""Faults from bug reports, judged by what the real recorder has booked."""

import pytest

from tests.harness.shared import SHARED
from tests.user import errors_logged, repairs

from .scenarios import FILES, ROWS, play_file, play_row, uses

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
async def test_files(rig, caplog, path, request):
    if path.parent.name == "faults":
        request.getfixturevalue("all_entities_enabled")
    rows, bounds = await play_file(rig, path)
    if bounds:
        assert bounds["min"] - 1e-6 <= rows[-1]["sum"] <= bounds["max"] + 1e-6
        assert min(uses(rows)) >= 0
    assert errors_logged(caplog) == []


async def test_a_valve_needs_no_setting(rig):
    path = SHARED / "meters/totals/water-total-restarts-each-run.json"
    rows, _ = await play_file(rig, path, with_settings=False)
    assert [each for each in uses(rows) if each] == pytest.approx([8, 7, 8, 8])
    assert not repairs(rig)


async def test_a_meter_that_freezes_is_a_repair_until_it_moves(rig):
    path = SHARED / "meters/odd/meter-freezes-but-still-answers.json"
    rows, _ = await play_file(rig, path)
    assert rows[-1]["sum"] == pytest.approx(0.9)
    assert not repairs(rig)


@pytest.mark.parametrize("row", ROWS.values(), ids=ROWS)
async def test_rows(rig, caplog, row):
    rows = await play_row(rig, row)
    assert rows[-1]["sum"] == pytest.approx(row.used, abs=1e-6)
    assert min(uses(rows)) >= 0
    assert errors_logged(caplog) == []
