"""Time a Green Button export beside greenbutton-objects reading it.

Run with `python -m benchmarks.export`. The exit status says whether the bars hold.
"""

import asyncio
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
import gc
from pathlib import Path
import random
import sys
from tempfile import TemporaryDirectory
import time
from zoneinfo import ZoneInfo

from greenbutton_objects.parse import parse_feed  # type: ignore[import-untyped]

from custom_components.se_metering.features.backfill.exports import write_export
from custom_components.se_metering.features.backfill.intervals import IntervalStore
from custom_components.se_metering.history.espi import write_feed
from custom_components.se_metering.history.series import (
    DAY,
    HOUR,
    Channel,
    Run,
    readings,
)
from custom_components.se_metering.history.usage import Series, Usage
from custom_components.se_metering.protocol.enums import Commodity, UnitOfMeasure
from custom_components.se_metering.protocol.scale import Scale

END = int(datetime(2026, 6, 15, tzinfo=UTC).timestamp())
CHANNEL = Channel.CONSUMPTION_DELIVERED
SCALE = Scale(UnitOfMeasure.KWH, 1, 1000)
ROUNDS = 3


def fill(folder: Path, years: int) -> IntervalStore:
    """Store quarter hours as hourly imports leave them: a line for every four."""
    store = IntervalStore(folder, print)
    counts = random.Random(0)
    for first in range(END - years * 365 * DAY, END, 73 * DAY):
        # `add` would join neighbours, so every other hour goes in first.
        for offset in (0, HOUR):
            hours = range(first + offset, first + 73 * DAY, 2 * HOUR)
            store.add(
                CHANNEL,
                [Run(h, 900, counts.sample(range(900), 4), SCALE) for h in hours],
            )
    return store


def export(store: IntervalStore, path: Path) -> int:
    passes = partial(readings, store.runs(CHANNEL), lambda scale: scale.factor)
    series = Series(CHANNEL, SCALE.unit, passes, 10**6)
    zone = ZoneInfo("Europe/Berlin")
    usage = Usage("meter", "Meter", Commodity.ELECTRICITY, zone, END, [series])
    return write_export(path, partial(write_feed, usage=usage))


async def measure(job: Callable[[], object]) -> tuple[float, float]:
    """Return a job's processor time, and the longest that it kept the loop waiting."""
    gc.collect()
    started = last = time.process_time()
    running = asyncio.get_running_loop().run_in_executor(None, job)
    longest = 0.0
    while not running.done():
        await asyncio.sleep(0.001)
        # Processor time, so that other programs on the machine do not count.
        now = time.process_time()
        longest, last = max(longest, now - last), now
    running.result()
    return time.process_time() - started, longest


async def main() -> bool:
    with TemporaryDirectory() as name:
        folder = Path(name)
        year, decade = fill(folder / "1", 1), fill(folder / "10", 10)
        stored = sum(year.sizes(CHANNEL).values())
        jobs = {
            "year": partial(export, year, folder / "year.xml"),
            "parse": partial(parse_feed, folder / "year.xml"),
            "decade": partial(export, decade, folder / "decade.xml"),
        }
        results: dict[str, list[tuple[float, float]]] = {key: [] for key in jobs}
        for _ in range(ROUNDS):
            for key, job in jobs.items():
                results[key].append(await measure(job))
    seconds = {key: min(total for total, _ in runs) for key, runs in results.items()}
    hold = max(longest for _, longest in results["year"] + results["decade"])
    print(
        f"Export of a year {seconds['year']:.2f} s, of ten {seconds['decade']:.2f} s;"
        f" parsing the year {seconds['parse']:.2f} s; on disk {stored / 1000:.0f} kB"
    )
    figures = (
        ("A year's export / parsing it", seconds["year"] / seconds["parse"], 1),
        ("Ten years' export / a year's", seconds["decade"] / seconds["year"], 12),
        ("Longest hold of the event loop, ms", hold * 1000, 20),
    )
    for label, figure, bar in figures:
        print(f"{label:<36}{figure:>7.2f}  (at most {bar})")
    return all(figure <= bar for _, figure, bar in figures)


if __name__ == "__main__":
    sys.exit(not asyncio.run(main()))
