"""Time a Green Button export beside greenbutton-objects reading it.

Run with `python -m benchmarks.export`. The exit status says whether the bars hold.
"""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from datetime import UTC, datetime
from fractions import Fraction
from functools import partial
from pathlib import Path
import random
import sys
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from greenbutton_objects.parse import parse_feed  # type: ignore[import-untyped]
from homeassistant import loader
from homeassistant.config_entries import ConfigEntries
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import async_initialize_recorder
from homeassistant.setup import async_setup_component

from custom_components.se_metering.features.backfill.download import export_folder, save
from custom_components.se_metering.features.backfill.export import covered, one_pass
from custom_components.se_metering.features.backfill.recorder import (
    ImportedStatistic,
    sensor_changes,
)
from custom_components.se_metering.features.backfill.store import (
    RETENTION,
    IntervalStore,
)
from custom_components.se_metering.history.espi import write_feed
from custom_components.se_metering.history.export import ExportedChannel, Usage
from custom_components.se_metering.history.hourly import from_changes
from custom_components.se_metering.history.series import (
    DAY,
    HOUR,
    ONE,
    Channel,
    IntervalReading,
    Run,
    believable,
)
from custom_components.se_metering.protocol.enums import Commodity, UnitOfMeasure
from custom_components.se_metering.protocol.scale import Scale

from .figures import show, timed

END = int(datetime(2026, 6, 15, tzinfo=UTC).timestamp())
CHANNEL = Channel.CONSUMPTION_DELIVERED
SCALE = Scale(UnitOfMeasure.KWH, 1, 1000)
STEP = 10**6
STATISTIC = "se_metering:meter"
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


async def start_recorder(folder: Path) -> HomeAssistant:
    """With a year of hourly statistics, of which a month lies before the log."""
    hass = HomeAssistant(str(folder))
    loader.async_setup(hass)
    hass.config_entries = ConfigEntries(hass, {})
    async_initialize_recorder(hass)
    assert await async_setup_component(hass, "recorder", {"recorder": {}})
    await hass.async_start()
    hours = range(END - 395 * DAY, END - 30 * DAY, HOUR)
    await ImportedStatistic(hass, STATISTIC, "Meter", "kWh").write(
        dict.fromkeys(hours, ONE)
    )
    return hass


async def export(hass: HomeAssistant, store: IntervalStore, name: str) -> None:
    """The steps of the action, from the files and the database to the feed."""
    run = hass.async_add_executor_job
    hours, changes = await sensor_changes(hass, STATISTIC, END - RETENTION, END, "kWh")
    runs = await run(
        lambda: list(believable(store.runs(CHANNEL), worth, Fraction(100)))
    )

    def recorded() -> Iterator[IntervalReading]:
        amounts = (round(change * ONE) for change in changes)
        return from_changes(zip(hours, amounts, strict=True), STEP)

    passes = partial(one_pass, runs, worth, recorded, 0, END)
    series = ExportedChannel(CHANNEL, SCALE.unit, passes, STEP)
    zone = ZoneInfo("Europe/Berlin")
    usage = Usage("meter", "Meter", Commodity.ELECTRICITY, zone, END, [series])
    await run(covered, usage)
    await run(save, hass, name, partial(write_feed, usage=usage))


def worth(scale: Scale) -> Fraction:
    return scale.factor


async def main() -> bool:
    with TemporaryDirectory() as name:
        folder = Path(name)
        year, decade = fill(folder / "1", 1), fill(folder / "10", 10)
        stored = sum(year.sizes(CHANNEL).values())
        hass = await start_recorder(folder)
        feed = export_folder(hass) / "year.xml"
        jobs: dict[str, Callable[[], Awaitable[object]]] = {
            "year": partial(export, hass, year, feed.name),
            "parse": partial(hass.async_add_executor_job, parse_feed, feed),
            "decade": partial(export, hass, decade, "decade.xml"),
        }
        results: dict[str, list[tuple[float, float]]] = {key: [] for key in jobs}
        for _ in range(ROUNDS):
            for key, job in jobs.items():
                results[key].append(await timed(job))
        await hass.async_stop()
    seconds = {key: min(total for total, _ in runs) for key, runs in results.items()}
    hold = max(longest for _, longest in results["year"] + results["decade"])
    print(
        f"Export of a year {seconds['year']:.2f} s, of ten {seconds['decade']:.2f} s;"
        f" parsing the year {seconds['parse']:.2f} s; on disk {stored / 1000:.0f} kB"
    )
    figures = (
        ("A year's export / parsing it", seconds["year"] / seconds["parse"], 1),
        ("Ten years' export / a year's", seconds["decade"] / seconds["year"], 12),
        ("Longest hold during an export, ms", hold * 1000, 20),
    )
    holds = [show(*each) for each in figures]
    return all(holds)


if __name__ == "__main__":
    sys.exit(not asyncio.run(main()))
