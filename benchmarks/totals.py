"""What the recorder books for a lying meter, left alone and under the guard.

These run on the tests' rig, so pytest starts them: see scripts/bench.
"""

from collections.abc import Iterator

import pytest

from simulator.gateways.glow import Broker
from tests.harness.rig import Rig
from tests.protect.conftest import broker, paho_in_virtual_time, power_up  # noqa: F401
from tests.protect.ways import SCENARIOS, bounds, replay
from tests.totals.scenarios import ROWS, play_row

pytest_plugins = ["tests.conftest"]
pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]


type Table = dict[str, list[str]]

COLUMNS = {
    "zha alone": "ZHA alone",
    "ours": "Our sensor",
    "zha": "ZHA's, protected",
    "mqtt alone": "MQTT alone",
    "mqtt": "MQTT, protected",
}


@pytest.fixture(scope="module")
def table(request: pytest.FixtureRequest) -> Iterator[Table]:
    rows: Table = {}
    yield rows
    capture = request.config.pluginmanager.get_plugin("capturemanager")
    assert capture
    with capture.global_and_fixture_disabled():
        print(f"\n| Scenario | Right | {' | '.join(COLUMNS.values())} |")
        for name, cells in rows.items():
            print(f"| {name} | {' | '.join(cells)} |")


def digits(amount: float) -> str:
    return f"{round(amount, 3) + 0:,.3f}".rstrip("0").rstrip(".")


def cell(booked: float, least: float, most: float) -> str:
    return digits(booked) if least <= booked <= most else f"**{digits(booked)}**"


@pytest.mark.parametrize("way", COLUMNS)
@pytest.mark.parametrize("name", SCENARIOS)
async def measure_totals_of_files(
    rig: Rig,
    broker: Broker,  # noqa: F811
    table: Table,
    name: str,
    way: str,
) -> None:
    """Each in a home of its own: one that is alone has never had the integration."""
    scenario = SCENARIOS[name]
    right = " to ".join(dict.fromkeys(map(digits, (scenario.least, scenario.most))))
    found = await replay(rig, broker, scenario, way)
    booked = cell(sum(found[0]), *bounds(scenario, way)) if found else "no sensor"
    table.setdefault(name, [right]).append(booked)


@pytest.mark.parametrize("ours", [False, True], ids=["zha", "ours"])
@pytest.mark.parametrize("name", ROWS)
async def measure_totals_of_rows(rig: Rig, table: Table, name: str, ours: bool) -> None:
    rows, used = await play_row(rig, ROWS[name], ours=ours), ROWS[name].used
    booked = cell(rows[-1]["sum"], used - 1e-6, used + 1e-6)
    table.setdefault(name, [digits(used)]).append(booked)
