"""Start-up and memory of a real `hass` with 200 plugs, without us and with us.

Each is the best of three starts, since other programs and compiling only add to it.

Run with `python -m benchmarks.whole_home`, on Linux. Building the two homes takes a
quarter of an hour, nearly all of it the pauses between the requests that adopt the
plugs. With `--keep FOLDER` that is done once, and goes on where it was interrupted.
"""

import argparse
import asyncio
from collections.abc import AsyncIterator
import compileall
from contextlib import asynccontextmanager
from itertools import batched
import json
import os
from pathlib import Path
import re
import shutil
import sys
from tempfile import TemporaryDirectory

from scripts.generate import INTEGRATION
from simulator.demo import furnish
from simulator.demo.api import DOMAIN, Api, until
from simulator.metering import meter, on_off_cluster
from simulator.node import Node, simulated_ieee

from .figures import show
from .real_home import RealHome, real_home

PLUGS = 200
STARTS = 3
SETTLING = 30
BAR = 1.08
NETWORK, ADOPTED = "plugs.json", "adopted"


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def resident_megabytes(pid: int) -> float:
    (kibibytes,) = re.findall(
        r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()
    )
    return int(kibibytes) * 1024 / 1e6


@asynccontextmanager
async def running(folder: Path) -> AsyncIterator[tuple[RealHome, Api]]:
    async with real_home(folder, 0) as home:
        if (folder / NETWORK).exists():
            for number in range(PLUGS):
                home.network.add(plug(number))
            home.network.restore(json.loads((folder / NETWORK).read_text()))
        home.start()
        async with Api.connect(home.url) as api:
            await furnish.wait_for_zha(api)
            yield home, api


def plug(number: int) -> Node:
    """It has the same address at every start."""
    node = meter({}, on_off_cluster(), ieee=simulated_ieee(number + 1))
    node.metering.reporting.sample_interval = 60
    return node


async def pair(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    async with running(folder) as (home, api):
        for some in batched(range(PLUGS), 10, strict=True):
            await furnish.pair(api, [home.network.add(plug(n)) for n in some])
        await asyncio.sleep(SETTLING)
    (folder / NETWORK).write_text(json.dumps(home.network.save()))


async def adopt(folder: Path) -> None:
    async with running(folder) as (_, api):
        entry = await api.entry(DOMAIN)
        entry = entry or (await api.run_flow(DOMAIN, user={"protect": False}))["result"]

        async def all_discovered() -> bool:
            await asyncio.sleep(SETTLING)
            path = f"/api/diagnostics/config_entry/{entry['entry_id']}"
            meters = (await api.rest(path))["data"]["meters"]
            return [each["discovery"] for each in meters] == ["done"] * PLUGS

        await until(all_discovered, "the discovery", 3600)
        await asyncio.sleep(SETTLING)
    (folder / ADOPTED).touch()


async def start(folder: Path) -> tuple[float, float]:
    """Return the processor time until started, and the memory soon after."""
    async with running(folder) as (home, api):
        # Both homes are asked for their states, since answering costs them too.
        ours = list(home.network.nodes.values()) if (folder / ADOPTED).exists() else []
        await furnish.wait_for_totals(api, ours)
        seconds = processor_seconds(home.pid)
        await asyncio.sleep(SETTLING)
        return seconds, resident_megabytes(home.pid)


async def main(folder: Path) -> bool:
    # As in any home after its first start, whatever this shell says about bytecode.
    compileall.compile_dir(INTEGRATION, quiet=1)
    stock, ours = folder / "whole-home-stock", folder / "whole-home-ours"
    if not (stock / NETWORK).exists():
        await pair(stock)
    if not ours.exists():
        shutil.copytree(stock, ours, symlinks=True)
    if not (ours / ADOPTED).exists():
        await adopt(ours)
    # In turns, so that a change in the machine's load strikes both.
    runs = [(await start(ours), await start(stock)) for _ in range(STARTS)]
    holds = True
    for index, (label, unit) in enumerate((("Start-up", "s"), ("Memory", "MB"))):
        with_us, alone = (min(run[side][index] for run in runs) for side in (0, 1))
        holds &= show(
            f"{label} of hass, {PLUGS} plugs / ZHA alone",
            with_us / alone,
            BAR,
            f"{with_us:.1f} / {alone:.1f} {unit}",
        )
    return holds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    with TemporaryDirectory() as temporary:
        folder = (parser.parse_args().keep or Path(temporary)).resolve()
        sys.exit(not asyncio.run(main(folder)))
