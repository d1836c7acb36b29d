"""Kill a real `hass` at random moments under load, and see what it comes back with.

Run with `python -m benchmarks.kills --kills 20`. The exit status says whether nothing
was lost and nothing booked wrongly.
"""

import argparse
import asyncio
from contextlib import suppress
from pathlib import Path
import random
import re
import sys
from tempfile import TemporaryDirectory
import time

import aiohttp

from simulator.demo import furnish
from simulator.demo.api import Api

from .kill_subjects import (
    LONGEST_DOWNTIME,
    Intervals,
    Mirrors,
    Offsets,
    Settings,
    Subject,
)
from .real_home import RealHome, real_home

LONGEST_LIFE = 20
DURING_START = 0.2
"""The share of kills that come while Home Assistant is starting."""


class Trial:
    def __init__(self, home: RealHome, seed: int) -> None:
        self.home = home
        self.dice = random.Random(seed)
        self.faults: list[str] = []
        self.subjects: list[Subject] = [
            kind(home, self.dice, self._fault)
            for kind in (Intervals, Offsets, Settings, Mirrors)
        ]
        self.nodes = [node for subject in self.subjects for node in subject.nodes]

    def _fault(self, text: str) -> None:
        self.faults.append(text)
        print(f"  FAULT: {text}")

    async def set_up(self) -> None:
        """End with a clean stop, since Home Assistant saves its registries late."""
        self.home.start()
        async with Api.connect(self.home.url) as api:
            await self.home.furnish(api, self.nodes)
            for subject in self.subjects:
                await subject.begin(api)
        await self.home.stop()

    async def live_and_die(self) -> str:
        """Start, check, work and be killed. Return when that happened."""
        home, dice = self.home, self.dice
        home.set_time(time.time() + dice.uniform(0, LONGEST_DOWNTIME))
        home.start()
        if dice.random() < DURING_START:
            await self._be_starting()
            await home.kill()
            return "while starting"
        async with Api.connect(home.url) as api:
            await self._check(api)
            loads = [
                asyncio.create_task(work)
                for each in self.subjects
                for work in (each.chatter(), each.load(api))
            ]
            for subject in dice.sample(self.subjects, len(self.subjects)):
                await asyncio.sleep(dice.uniform(0, LONGEST_LIFE / len(self.subjects)))
                await subject.change(api)
            # Mostly so soon after a change that its writes are still under way.
            await asyncio.sleep(wait := dice.expovariate(1))
            await home.kill()
            for each in self.subjects:
                each.killed_at = time.time()
            for load in loads:
                load.cancel()
                with suppress(asyncio.CancelledError, aiohttp.ClientError):
                    await load
        return f"{wait:.2f} s after a change of {type(subject).__name__.lower()}"

    async def _be_starting(self) -> None:
        """Wait until ZHA opens the stick, about when the integration loads."""
        opened = asyncio.Event()

        def tap(frame: object) -> None:
            if getattr(frame, "is_request", False):
                opened.set()

        self.home.network.taps.append(tap)
        await asyncio.wait_for(opened.wait(), 240)
        self.home.network.taps.remove(tap)
        await asyncio.sleep(self.dice.uniform(0, 2))

    async def _check(self, api: Api) -> None:
        await furnish.wait_for_zha(api)
        await furnish.wait_for_totals(api, self.nodes)
        for subject in self.subjects:
            await subject.check(api)

    def read_log(self) -> None:
        """The next start overwrites the log, so an error comes with its traceback."""
        for record in re.split(r"\n(?=\d{4}-\d\d-\d\d )", self.home.log):
            if " ERROR " in record:
                self._fault(record)

    async def finish(self) -> None:
        """Start once more, and then let the recorder book everything."""
        self.home.start()
        async with Api.connect(self.home.url) as api:
            await self._check(api)
            await asyncio.sleep(5)
        await self.home.stop()
        self.read_log()
        self.home.set_time(time.time() + 600)
        self.home.start()
        async with Api.connect(self.home.url) as api:
            await self._check(api)
            for subject in self.subjects:
                print(await subject.verdict(api))
        self.read_log()


async def main(folder: Path, port: int, kills: int, seed: int) -> bool:
    async with real_home(folder, port) as home:
        trial = Trial(home, seed)
        await trial.set_up()
        for number in range(1, kills + 1):
            print(f"Kill {number}: {await trial.live_and_die()}")
            trial.read_log()
        await trial.finish()
    print(f"{len(trial.faults)} faults in {kills} kills")
    return not trial.faults


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=20, metavar="N")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder")
    given = parser.parse_args()
    if given.keep and given.keep.exists():
        parser.error(f"{given.keep} exists already")
    with TemporaryDirectory() as temporary:
        config = (given.keep or Path(temporary)).absolute()
        passed = asyncio.run(main(config, given.port, given.kills, given.seed))
    sys.exit(not passed)
