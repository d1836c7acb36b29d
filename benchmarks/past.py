"""Checking years of hours, beside the recorder's own reading of them."""

from functools import partial
import random

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.core import HomeAssistant
from homeassistant.setup import async_setup_component
from homeassistant.util.dt import utc_from_timestamp
import pytest
from sqlalchemy import insert

from benchmarks.figures import Check, timed
from custom_components.se_metering.history.sums import Rows
from custom_components.se_metering.statistics.tables import Tables, in_transaction
from tests.past.house import act, put, until_now
from tests.past.series import home, register, spoil

pytest_plugins = ["tests.conftest", "benchmarks.figures"]

ROUNDS = 3
FAULTS_A_YEAR = 12


async def fill(hass: HomeAssistant, years: int) -> str:
    """A home with a car and a heat pump, whose meter lies once a month."""
    dice, name = random.Random(years), f"sensor.years_{years}"
    readings = register(home(dice, years * 8760, car=True, heat_pump=True), 5000, 12)
    spoil(dice, readings, 12, FAULTS_A_YEAR * years)
    both = until_now(readings, per_hour=12, fine_hours=240)
    await put(hass, name, (Rows(), Rows()))

    def write(tables: Tables) -> None:
        key = tables.find(name).key
        for table, rows in zip((Statistics, StatisticsShortTerm), both, strict=True):
            values = [
                {"metadata_id": key, "start_ts": start, "state": state, "sum": total}
                for start, state, total in zip(*rows[:3], strict=True)
            ]
            tables.session.execute(insert(table), values)

    await in_transaction(hass, write)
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
