"""How long a fix keeps the recorder from its own work. See `scripts/databases`."""

from functools import partial
import time

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics
from homeassistant.core import HomeAssistant
from homeassistant.setup import async_setup_component
from homeassistant.util.dt import utc_from_timestamp
import pytest
from sqlalchemy import insert

from benchmarks.figures import Check
from custom_components.se_metering.history.sums import Rows
from custom_components.se_metering.statistics import tables
from custom_components.se_metering.statistics.tables import Tables, in_transaction
from tests.past.house import act, put, tables_of, until_now
from tests.past.series import register

pytest_plugins = ["tests.conftest", "benchmarks.figures"]

HOURS = 10 * 8760 + 200
NAME = "sensor.decade"


def write(rows: Rows, found: Tables) -> None:
    key = found.find(NAME).key
    values = [
        {"metadata_id": key, "start_ts": start, "state": state, "sum": total}
        for start, state, total in zip(*rows[:3], strict=True)
    ]
    found.session.execute(insert(Statistics), values)


@pytest.mark.usefixtures("recorder_mock", "enable_custom_integrations")
@pytest.mark.parametrize("persistent_database", [True])
async def measure_a_fix_of_two_faults_ten_years_apart(
    hass: HomeAssistant, check: Check, monkeypatch: pytest.MonkeyPatch
) -> None:
    hass.loop.set_debug(False)
    assert await async_setup_component(hass, "se_metering", {})
    readings = register([0.4] * HOURS, 5000)
    for hour in (100, HOURS - 100):
        readings[hour] = [0, readings[hour]]
    await put(hass, NAME, (Rows(), Rows()))
    await in_transaction(hass, partial(write, until_now(readings)[0]))
    holds, run = [], tables._Transaction.run

    def timed_run(*arguments: object) -> None:
        began = time.perf_counter()
        run(*arguments)
        holds.append(time.perf_counter() - began)

    monkeypatch.setattr(tables._Transaction, "run", timed_run)
    await act(hass, "fix_statistics", statistic_id=NAME)
    sums = (await tables_of(hass, NAME))[0].sums
    ours = max(holds)
    assert sums[-1] == pytest.approx(0.4 * (HOURS - 1))

    began, recorder = time.perf_counter(), get_instance(hass)
    recorder.async_adjust_statistics(NAME, utc_from_timestamp(0), 1, "kWh")
    await in_transaction(hass, lambda _: None)
    own = time.perf_counter() - began
    detail = f"{ours:.3f} s / {own:.3f} s"
    check("A fix's longest hold / one adjustment by hand", ours / own, 1.5, detail)
    check("A fix's longest hold of the recorder, s", ours, 0.5, recorder.dialect_name)
