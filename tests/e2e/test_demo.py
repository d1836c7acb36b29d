"""`scripts/demo`, from its flags to Ctrl-C and the next start."""

import asyncio
from datetime import UTC, datetime, timedelta
import json
import socket
import subprocess
from urllib.parse import urlsplit

import pytest

from simulator.demo import furnish
from simulator.demo.api import DOMAIN, Api
from simulator.demo.home import demo_meters
from simulator.recordings import load_recordings

from .running_demo import COMMAND

pytestmark = [pytest.mark.xdist_group("demo"), pytest.mark.timeout(600)]


def true_grid_meter(demo):
    offset = json.loads((demo.config / "demo.json").read_text())["utc_offset"]
    return next(m.node for m in demo_meters(offset) if m.energy == "grid")


async def test_the_energy_dashboard_takes_the_totals_and_is_filled(demo):
    grid = true_grid_meter(demo)
    end = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    start = end - timedelta(days=7)
    async with Api.connect(demo.url) as api:
        sources = (await api.command("energy/get_prefs"))["energy_sources"]
        issues = await api.command("energy/validate")
        statistics_issues = await api.command("recorder/validate_statistics")
        total = (await api.states())[f"{grid.ieee}-1-0x0000"]["entity_id"]
        week = await api.command(
            "recorder/statistic_during_period",
            statistic_id=total,
            fixed_period={"start_time": start.isoformat(), "end_time": end.isoformat()},
        )

    assert {source["type"] for source in sources} == {"grid", "solar", "gas", "water"}
    assert total in [source["stat_energy_from"] for source in sources]
    assert issues["energy_sources"] == [[]] * len(sources)
    assert issues["device_consumption"] == [[], [], []]
    assert statistics_issues == {}
    used = grid.metering.delivered.between(start.timestamp(), end.timestamp())
    assert week["change"] == pytest.approx(used / 1000, abs=0.002)
    assert demo.problems == []


def test_a_mistake_gets_one_clear_line_and_touches_nothing(demo, tmp_path):
    (tmp_path / "notes.txt").write_text("not a meter")
    port, new = str(urlsplit(demo.url).port), tmp_path / "new"
    mistakes = {
        "'80a' is not a number from 0 to 65535": ("--port", "80a"),
        f"Port {port} is in use": ("--port", port),
        "notes.txt: not JSON": ("--meter", tmp_path / "notes.txt"),
        "holds files that are not the demo's": ("--config", tmp_path),
        "Another demo is running": ("--config", demo.config),
    }
    for message, flags in mistakes.items():
        result = subprocess.run(
            [COMMAND, "--port", "0", "--config", new, *flags],
            env=demo.environment,
            capture_output=True,
            text=True,
        )
        assert result.returncode in (1, 2)
        assert message in result.stderr.splitlines()[-1]
        assert "Traceback" not in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


async def test_ctrl_c_stops_all_and_the_next_start_keeps_the_data_and_takes_files(
    demo, shared
):
    download = demo.folder / "download.json"
    plug = shared("meters/innr-sp-240.json")
    valve = shared("meters/tze200-81isopgh-ts0601.json")
    async with Api.connect(demo.url) as api:
        before = {
            key: state["entity_id"] for key, state in (await api.states()).items()
        }
        entry = (await api.entry(DOMAIN))["entry_id"]
        stick = (await api.command("zha/network/settings"))["device"]["path"]
        diagnostics = await api.rest(f"/api/diagnostics/config_entry/{entry}")
    meters = diagnostics["data"]["meters"]
    meters[:] = [each for each in meters if "img" in each["device"]["model"]]
    download.write_text(json.dumps(diagnostics))

    assert await asyncio.to_thread(demo.stop) == 0
    for url in (demo.url, stick):
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", urlsplit(url).port))
    assert demo.problems == []

    await asyncio.to_thread(demo.start, download, plug, valve)

    nodes = [load_recordings(path)[0].node for path in (download, plug, valve)]
    assert f"Pairing {', '.join(node.model for node in nodes)}\n" in demo.output
    async with Api.connect(demo.url) as api:
        await furnish.wait_for_totals(api, [*nodes, true_grid_meter(demo)])
        after = await api.states()
        assert (await api.entry(DOMAIN))["entry_id"] == entry
    assert {key: after[key]["entity_id"] for key in before} == before
    totals = [after[f"{node.ieee}-1-0x0000"]["state"] for node in nodes]
    assert totals == ["1234.567", "0.143", "0"]
    assert demo.problems == []
