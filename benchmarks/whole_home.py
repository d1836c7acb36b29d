"""Start-up and memory of a real `hass` with 200 plugs, without us and then with us.

Run with `python -m benchmarks.whole_home`, on Linux. It takes about twenty minutes,
nearly all of it the pauses between the requests that adopt the plugs.
"""

import asyncio
from collections.abc import Sequence
from itertools import batched
import os
from pathlib import Path
import re
from statistics import median
import sys
from tempfile import TemporaryDirectory

from simulator.demo import furnish
from simulator.demo.api import DOMAIN, Api, until
from simulator.metering import meter, on_off_cluster
from simulator.node import Node

from .real_home import RealHome, real_home

PLUGS = 200
STARTS = 3
SETTLING = 30
BAR = 1.25


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def resident_megabytes(pid: int) -> float:
    (kibibytes,) = re.findall(
        r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()
    )
    return int(kibibytes) * 1024 / 1e6


async def starts(home: RealHome, adopted: Sequence[Node]) -> tuple[float, float]:
    """Return the median processor time until started, and the memory soon after."""
    seconds, megabytes = [], []
    for _ in range(STARTS):
        home.start()
        async with Api.connect(home.url) as api:
            await furnish.wait_for_zha(api)
            await furnish.wait_for_totals(api, adopted)
            seconds.append(processor_seconds(home.pid))
            await asyncio.sleep(SETTLING)
            megabytes.append(resident_megabytes(home.pid))
        await home.stop()
    return median(seconds), median(megabytes)


async def adopt(api: Api) -> None:
    entry = (await api.run_flow(DOMAIN))["result"]["entry_id"]

    async def all_discovered() -> bool:
        await asyncio.sleep(SETTLING)
        download = await api.rest(f"/api/diagnostics/config_entry/{entry}")
        return all(each["discovery"] == "done" for each in download["data"]["meters"])

    await until(all_discovered, "the discovery", 3600)
    await asyncio.sleep(SETTLING)


async def main() -> bool:
    nodes = [meter({}, on_off_cluster()) for _ in range(PLUGS)]
    for node in nodes:
        node.metering.reporting.sample_interval = 60
    with TemporaryDirectory() as folder:
        async with real_home(Path(folder), 0) as home:
            home.start()
            async with Api.connect(home.url) as api:
                await furnish.wait_for_zha(api)
                for some in batched(nodes, 10, strict=True):
                    await furnish.pair(api, [home.network.add(each) for each in some])
                await asyncio.sleep(SETTLING)
            await home.stop()
            alone = await starts(home, ())

            home.start()
            async with Api.connect(home.url) as api:
                await furnish.wait_for_zha(api)
                await adopt(api)
            await home.stop()
            with_us = await starts(home, nodes)
    ratios = [ours / theirs for ours, theirs in zip(with_us, alone, strict=True)]
    for label, unit, ratio, ours, theirs in zip(
        ("Start-up", "Memory"), ("s", "MB"), ratios, with_us, alone, strict=True
    ):
        print(
            f"{label:<9}{ratio:.2f}  (at most {BAR})  {ours:.1f} / {theirs:.1f} {unit}"
        )
    return max(ratios) <= BAR


if __name__ == "__main__":
    sys.exit(not asyncio.run(main()))
