"""Stop a real `hass` for three days, and look at the Energy dashboard afterwards.

Run with `python -m benchmarks.downtime FOLDER`. It leaves screenshots there, and the
exit status says whether each hour equals the simulated meters' truth.
"""

import argparse
import asyncio
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from pathlib import Path
import sys
from tempfile import TemporaryDirectory
import time

from simulator import household
from simulator.demo.api import Api, until
from simulator.node import Node
from simulator.server import true_totals
from simulator.server.profile import LoadProfile
from tests.e2e.browser import browse

from .real_home import RealHome, change_settings, real_home, statistic_id

HOUR, DAY = 3600, 86400
CHANNELS = ("consumption_delivered", "consumption_received")
LEAD = 120
"""Each run begins this long before a full hour, so the live sensors get a row too."""
PRICES = {"grid": 0.25, "gas": 1.15, "water": 2.1}


async def run_past_the_hour(api: Api, hour: int, nodes: Mapping[str, Node]) -> None:
    """Wait for the import that follows the full hour. Nobody asks for it."""

    async def is_imported() -> bool:
        # A battery meter is asked when it speaks up, which could take 15 minutes.
        await asyncio.sleep(10)
        for node in nodes.values():
            node.metering.report(0x0000)
        names = [statistic_id(node) for node in nodes.values()]
        rows = await api.command(
            "recorder/statistics_during_period",
            start_time=datetime.fromtimestamp(hour - HOUR, UTC).isoformat(),
            statistic_ids=names,
            period="hour",
        )
        states = await api.states()
        return (
            time.time() > hour + 130
            and len(rows) == len(names)
            and all(
                states[f"{node.ieee}-1-history_import"]["state"] == "up_to_date"
                for node in nodes.values()
            )
        )

    await until(is_imported, "the import", 600)


async def show(
    home: RealHome,
    nodes: Mapping[str, Node],
    source: Callable[[Node, int], str],
    path: Path,
) -> None:
    sources = []
    for kind, node in nodes.items():
        names = {"stat_energy_from": source(node, 0)}
        if kind == "grid":
            names["stat_energy_to"] = source(node, 1)
        for key, cost in zip(
            list(names), ("stat_cost", "stat_compensation"), strict=False
        ):
            if ":" in names[key]:
                names[cost] = f"{names[key]}_cost"
        extra = {"cost_adjustment_day": 0} if kind == "grid" else {}
        sources.append({"type": kind, **names, **extra})
    async with browse(home.url, timezone_id="UTC") as browser:
        await browser.api.command("energy/save_prefs", energy_sources=sources)
        await browser.page.clock.install(time=time.time())
        await browser.open("/energy/electricity")
        await browser.screenshot(path, settle=8)
        await browser.page.get_by_role("button", name="Previous").click()
        await browser.screenshot(path.with_stem(f"{path.stem}-day-before"), settle=5)


def wrong_hours(home: RealHome, node: Node, start: int, end: int) -> int:
    wrong = 0
    for channel, total in true_totals(node).items():
        booked = home.changes(statistic_id(node, CHANNELS[channel]))
        errors = [
            abs(booked.get(hour, -1) - (total(hour + HOUR) - total(hour)) / 1000)
            for hour in range(start, end, HOUR)
        ]
        print(f"{node.model}, {CHANNELS[channel]}: largest error {max(errors):.0e}")
        wrong += sum(error > 1e-9 for error in errors)
    return wrong


async def main(screenshots: Path, port: int) -> bool:
    back = int(time.time()) // DAY * DAY - 2 * HOUR
    away = back - HOUR - 3 * DAY
    nodes = {
        "grid": household.solar_home(),
        "gas": household.gas_meter(),
        "water": household.water_meter(),
    }
    logs = [LoadProfile(n.metering, true_totals(n), days=1) for n in nodes.values()]
    with TemporaryDirectory() as folder:
        async with real_home(Path(folder), port) as home:
            home.set_time(away - LEAD)
            home.start()
            async with Api.connect(home.url) as api:
                await home.furnish(api, list(nodes.values()))
                await api.command("config/core/update", time_zone="UTC")
                for kind, node in nodes.items():
                    export = {"export_price_per_unit": 0.08} if kind == "grid" else {}
                    await change_settings(
                        api, node, price_per_unit=PRICES[kind], **export
                    )
                await run_past_the_hour(api, away, nodes)
            await home.stop()

            for log in logs:
                log.days = 35
            home.set_time(back - LEAD)
            home.start()
            async with Api.connect(home.url) as api:
                await run_past_the_hour(api, back, nodes)
                states = await api.states()
            wrong = sum(
                wrong_hours(home, node, away, away + 3 * DAY) for node in nodes.values()
            )
            print(f"{wrong} hours of the three days are wrong")

            def series(node: Node, channel: int) -> str:
                return statistic_id(node, CHANNELS[channel])

            def sensor(node: Node, channel: int) -> str:
                return str(states[f"{node.ieee}-1-{channel:#06x}"]["entity_id"])

            await show(home, nodes, series, screenshots / "from-the-log.png")
            await show(home, nodes, sensor, screenshots / "from-the-sensor.png")
    return not wrong


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("screenshots", type=Path, metavar="FOLDER")
    parser.add_argument("--port", type=int, default=0)
    arguments = parser.parse_args()
    sys.exit(not asyncio.run(main(arguments.screenshots, arguments.port)))
