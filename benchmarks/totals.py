"""What the recorder books for a lying meter, under stock ZHA and under the guard.

These run on the tests' rig, so pytest starts them: see scripts/bench.
"""

from collections.abc import Iterator
from pathlib import Path

import pytest

from tests.harness.rig import Rig
from tests.totals.scenarios import FILES, ROWS, play_file, play_row

pytest_plugins = ["tests.conftest"]
pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]

SCENARIOS: dict[str, Path | None] = dict.fromkeys(ROWS) | {
    path.stem: path for path in FILES if "expect_statistics_growth" in path.read_text()
}

type Table = dict[str, list[str]]


@pytest.fixture(scope="module")
def table(request: pytest.FixtureRequest) -> Iterator[Table]:
    rows: Table = {}
    yield rows
    capture = request.config.pluginmanager.get_plugin("capturemanager")
    assert capture
    with capture.global_and_fixture_disabled():
        print("\n| Scenario | Right | Stock ZHA | SE Metering |\n|---|---|---|---|")
        for name, cells in rows.items():
            print(f"| {name} | {' | '.join(cells)} |")


def digits(amount: float) -> str:
    return f"{round(amount, 3) + 0:,.3f}".rstrip("0").rstrip(".")


@pytest.mark.parametrize("ours", [False, True], ids=["zha", "ours"])
@pytest.mark.parametrize("name", SCENARIOS)
async def measure_totals(rig: Rig, table: Table, name: str, ours: bool) -> None:
    """Each in a home of its own: the stock one has never had the integration."""
    if path := SCENARIOS[name]:
        rows, bounds = await play_file(rig, path, ours=ours)
        least, most = bounds["min"], bounds["max"]
    else:
        rows = await play_row(rig, ROWS[name], ours=ours)
        least = most = ROWS[name].used
    is_right = bool(rows) and least - 1e-6 <= rows[-1]["sum"] <= most + 1e-6
    booked = digits(rows[-1]["sum"]) if rows else "no sensor"
    right = " to ".join(dict.fromkeys(map(digits, (least, most))))
    table.setdefault(name, [right]).append(booked if is_right else f"**{booked}**")
    assert is_right or not ours
