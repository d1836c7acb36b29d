"""Checking years of hours, beside the recorder's own reading of them."""

from bisect import bisect_left
from functools import partial
from itertools import cycle
import math
from operator import itemgetter
import random
import time
from typing import Any

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.core import HomeAssistant
from homeassistant.setup import async_setup_component
from homeassistant.util.dt import utc_from_timestamp
import pytest
from sqlalchemy import insert

from benchmarks.figures import Check, timed
from custom_components.se_metering.features.past.auditor import async_get_auditor
from custom_components.se_metering.features.past.series import series_among
from custom_components.se_metering.history.sums import Rows
from custom_components.se_metering.statistics.ledger import get_ledger
from custom_components.se_metering.statistics.tables import Tables, in_transaction
from tests.bill.books import books
from tests.bill.test_audit import record
from tests.past.house import act, hours_ago, put, until_now
from tests.past.series import HOUR, home, register, spoil

pytest_plugins = ["tests.conftest", "benchmarks.figures"]

__all__ = ["books"]

ROUNDS = 3
STATISTICS = 100
FIVE_YEARS = 5 * 8760
FAULTS_A_YEAR = 12


def past(seed: int, hours: int, faults: int) -> tuple[Rows, Rows]:
    """A home with a car and a heat pump, whose meter may lie."""
    dice = random.Random(seed)
    readings = register(home(dice, hours, car=True, heat_pump=True), 5000, 12)
    if faults:
        spoil(dice, readings, 12, faults)
    return until_now(readings, per_hour=12, fine_hours=240)


async def write(
    hass: HomeAssistant, pasts: dict[str, tuple[Rows, Rows]], since: float, until: float
) -> None:
    """Period by period, so that the statistics' rows lie mixed as in a real home."""

    def add(tables: Tables) -> None:
        keys = {name: tables.find(name).key for name in pasts}
        for index, table in enumerate((Statistics, StatisticsShortTerm)):
            values = [
                {
                    "metadata_id": keys[name],
                    "start_ts": at,
                    "state": state,
                    "sum": total,
                }
                for name, both in pasts.items()
                for rows in [both[index]]
                for part in [
                    slice(*(bisect_left(rows.starts, e) for e in (since, until)))
                ]
                for at, state, total in zip(*(e[part] for e in rows[:3]), strict=True)
            ]
            if values:
                values.sort(key=itemgetter("start_ts"))
                tables.session.connection().execute(insert(table), values)

    await in_transaction(hass, add)


async def fill(hass: HomeAssistant, years: int) -> str:
    name = f"sensor.years_{years}"
    await put(hass, name, (Rows(), Rows()))
    rows = past(years, years * 8760, FAULTS_A_YEAR * years)
    await write(hass, {name: rows}, 0, math.inf)
    return name


@pytest.mark.usefixtures("recorder_mock", "enable_custom_integrations")
@pytest.mark.parametrize("persistent_database", [True])
async def measure_a_check_of_ten_years(hass: HomeAssistant, check: Check) -> None:
    hass.loop.set_debug(False)
    assert await async_setup_component(hass, "se_metering", {})
    year, decade = await fill(hass, 1), await fill(hass, 10)
    own = (utc_from_timestamp(0), None, {decade}, "hour", None, {"state", "sum"})
    in_executor = get_instance(hass).async_add_executor_job
    jobs = {
        "year": partial(act, hass, "check_statistics", statistic_id=year),
        "decade": partial(act, hass, "check_statistics", statistic_id=decade),
        "recorder": partial(in_executor, statistics_during_period, hass, *own),
    }
    found = len((await jobs["decade"]())["faults"])
    assert found >= 9 * FAULTS_A_YEAR
    runs: dict[str, list[tuple[float, float]]] = {key: [] for key in jobs}
    for _ in range(ROUNDS):
        for key, job in jobs.items():
            runs[key].append(await timed(job))
    seconds = {key: min(total for total, _ in each) for key, each in runs.items()}
    hold = max(longest for _, longest in runs["year"] + runs["decade"])
    ours = seconds["decade"]
    for label, key, bar in (
        ("Checking ten years / the recorder's reading", "recorder", 2),
        ("Checking ten years / one year", "year", 12),
    ):
        check(label, ours / seconds[key], bar, f"{ours:.3f} s / {seconds[key]:.3f} s")
    check("Longest hold of the loop in a check, ms", hold * 1000, 50, f"{found} faults")


@pytest.mark.usefixtures("recorder_mock", "enable_custom_integrations")
@pytest.mark.parametrize("persistent_database", [True])
async def measure_later_checks(hass: HomeAssistant, check: Check) -> None:
    """Half are sound, four in ten have a fault, and one in ten has one a month."""
    hass.loop.set_debug(False)
    assert await async_setup_component(hass, "se_metering", {})
    faults = [0] * 5 + [1] * 4 + [5 * FAULTS_A_YEAR]
    kinds = [past(seed, FIVE_YEARS, count) for seed, count in enumerate(faults)]
    names = [f"sensor.meter_{each}" for each in range(STATISTICS)]
    pasts, yesterday = dict(zip(names, cycle(kinds))), hours_ago(24)
    for name in names:
        await put(hass, name, (Rows(), Rows()))
    for hours in range(FIVE_YEARS + 24, 24, -730):
        await write(hass, pasts, hours_ago(hours), hours_ago(hours - 730))

    async def review() -> None:
        auditor = await async_get_auditor(hass)
        for series in await series_among(hass, names):
            await auditor.review(series)
        assert len(auditor.reports) >= 0.3 * STATISTICS

    seconds = {"first": (await timed(review))[0]}
    await hass.data.pop("se_metering.auditor")._checks.async_save()
    seconds["A check after a restart"] = (await timed(review))[0]
    await write(hass, pasts, yesterday, math.inf)
    seconds["A check with another day's rows"] = (await timed(review))[0]
    for name in names:
        await get_ledger(hass).correct(name, {hours_ago(2): 0.01})
    seconds["A check after a correction of each"] = (await timed(review))[0]
    first = seconds.pop("first")
    for label, later in seconds.items():
        check(f"{label}, %", 100 * later / first, 5, f"{later:.3f} s / {first:.1f} s")


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("persistent_database", [True])
async def measure_a_bills_audit(hass: HomeAssistant, books: Any, check: Check) -> None:
    """After a correction of the last hour, beside one of the first."""
    hass.loop.set_debug(False)
    ours, begin = books(price_per_unit=0.25), int(hours_ago(FIVE_YEARS))
    book, audit = ours.book, ours.audit()
    ours.date_back(begin)
    await record(hass, "0x0000")
    await write(hass, {"sensor.0x0000": past(0, FIVE_YEARS, 0)}, 0, math.inf)
    await audit.run()
    seconds = []
    for since in (begin, time.time() - HOUR):
        ours.bills.on_past_changed("sensor.0x0000", since)
        seconds.append((await timed(audit.run))[0])
        assert book.check_from is None
    whole, later = seconds
    detail = f"{later:.3f} s / {whole:.3f} s"
    check("A bill's audit after a correction, %", 100 * later / whole, 5, detail)
