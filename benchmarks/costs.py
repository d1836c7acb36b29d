"""`get_costs` beside the recorder's own reading, and the pricing of ten years.

scripts/bench runs it.
"""

from functools import partial
from itertools import accumulate
import math
import random
import time
from types import SimpleNamespace

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
import pytest

from benchmarks.figures import Check, timed
from benchmarks.past import write
from custom_components.se_metering.history.sums import Rows
from custom_components.se_metering.statistics import tables
from tests.past.house import act, hours_ago, put
from tests.protect.user import Sensor, register
from tests.tariffs import home

pytest_plugins = ["tests.conftest", "benchmarks.figures"]
pytestmark = [
    pytest.mark.usefixtures("recorder_mock", "enable_custom_integrations"),
    pytest.mark.parametrize("persistent_database", [True]),
]

HOUR, YEAR, ROUNDS = 3600, 8760, 3
PEAK = {"from": "16:30", "to": "21:00", "days": ["mon", "tue", "wed"], "price": 0.5}
TARIFFS = {
    "one price": {"price_per_unit": 0.3, "standing_charge": 0.5},
    "bands": {"price_per_unit": 0.3, "bands": [PEAK]},
    "spot price": {"price_entity": "sensor.spot", "surcharge": 0.1, "vat_percent": 21},
}


def past(seed: int, hours: int) -> tuple[Rows, Rows]:
    """With ten days of five-minute rows."""
    dice, first = random.Random(seed), hours_ago(hours)
    fine = [*accumulate(dice.random() / 12 for _ in range(12 * hours))]
    starts = [first + 300 * each for each in range(len(fine))]
    return (
        Rows(starts[::12], fine[11::12], fine[11::12]),
        Rows(starts[-2880:], fine[-2880:], fine[-2880:]),
    )


async def move_in(hass: HomeAssistant, count: int, hours: int) -> list[str]:
    """A house meter and its plugs, and a spot price."""
    hass.loop.set_debug(False)
    pasts = {}
    for number in range(count):
        rows = past(number, hours)
        name = Sensor(hass, f"m{number}", f"m{number}").say(rows[0].sums[-1]).entity_id
        if number:
            register(hass, f"m{number}", "switch", f"s{number}")
        await put(hass, name, (Rows(), Rows()))
        pasts[name] = rows
    await write(hass, pasts, 0, math.inf)
    dice = random.Random(0)
    means = [{"start_ts": at, "mean": dice.random()} for at in rows[0].starts]
    await home.write(hass, "sensor.spot", "EUR/kWh", means)
    hass.states.async_set("sensor.spot", 0.2, {"unit_of_measurement": "EUR/kWh"})
    flows = hass.config_entries.flow
    flow_id = (await flows.async_init("se_metering", context={"source": "user"}))[
        "flow_id"
    ]
    await flows.async_configure(flow_id, {"next_step_id": "sensors"})
    await flows.async_configure(flow_id, {"entity_ids": list(pasts)})
    await hass.async_block_till_done(wait_background_tasks=False)
    return list(pasts)


async def set_tariff(hass: HomeAssistant, hours: int, tariff: dict) -> None:
    day = dt_util.as_local(dt_util.utc_from_timestamp(hours_ago(hours))).date()
    await act(hass, "set_tariff", commodity="electricity", valid_from=day, **tariff)


async def measure_the_costs_of_fifty_meters(hass: HomeAssistant, check: Check) -> None:
    names = await move_in(hass, 50, YEAR)
    start, half, end = (
        dt_util.utc_from_timestamp(hours_ago(e)) for e in (YEAR, YEAR // 2, -1)
    )
    own = partial(
        statistics_during_period, hass, start, None, set(names), "hour", None, {"sum"}
    )
    jobs = {
        "recorder": partial(get_instance(hass).async_add_executor_job, own),
        "year": partial(act, hass, "get_costs", start=start, end=end),
        "half": partial(act, hass, "get_costs", start=half, end=end),
    }
    for label, tariff in TARIFFS.items():
        await set_tariff(hass, YEAR, tariff)
        found = (await jobs["year"]())["meters"]
        assert len(found) == 50
        assert all(each["cost"] > 1000 and each["unpriced"] < 1 for each in found)
        runs = [
            {key: await timed(job) for key, job in jobs.items()} for _ in range(ROUNDS)
        ]
        best = {key: min(run[key][0] for run in runs) for key in jobs}
        ours = best["year"]
        for what, key, bar in (
            ("the recorder", "recorder", 1),
            ("half a year", "half", 2.2),
        ):
            detail = f"{ours:.2f} s / {best[key]:.2f} s"
            check(f"Costs, {label}, beside {what}", ours / best[key], bar, detail)
        hold = max(run["year"][1] for run in runs)
        check(f"Costs, {label}, longest hold of the loop, ms", 1000 * hold, 20, "")


async def measure_the_pricing_of_ten_years(
    hass: HomeAssistant, check: Check, monkeypatch: pytest.MonkeyPatch
) -> None:
    """Once into a cost sensor without a past, and then twice anew."""
    hours, holds, run = 10 * YEAR, [], tables._Transaction.run

    def timing(self, instance) -> None:
        began = time.perf_counter()
        run(self, instance)
        holds.append(time.perf_counter() - began)

    await move_in(hass, 1, hours)
    await act(hass, "set_tariff", commodity="electricity", price_per_unit=1)
    cost = next(e for e in hass.states.async_entity_ids() if e.endswith("_cost"))
    await put(hass, cost, (Rows(), Rows([hours_ago(0) - 300], [0], [0])), "EUR")
    monkeypatch.setattr(tables._Transaction, "run", timing)
    for label, tariff in TARIFFS.items():
        holds.clear()
        seconds, _ = await timed(partial(set_tariff, hass, hours, tariff))
        assert len(await home.booked_by_hour(SimpleNamespace(hass=hass), cost)) == hours
        detail = f"{seconds:.1f} s in all"
        check(f"Ten years, {label}, recorder's hold, s", max(holds), 0.5, detail)
