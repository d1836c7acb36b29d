"""The Energy dashboard: its sources, and the truth behind each of their sensors."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
import math
import time
from typing import Any

from simulator.registers import HouseholdMetering
from simulator.usage import EXPORT_PRICE, Usage

from . import wifi_plug
from .api import Api, until
from .home import DemoMeter
from .past import Series
from .spoiled import NAME as SPOILED_PLUG, zha_total
from .state import HOUR

IMPORTED, EXPORTED, DEMAND, PRICE = "0x0000", "0x0001", "0x0400", "price"
PAID = "export_price"
CURRENCY = "EUR"
RAW_PER_UNIT = 1000

type States = dict[str, dict[str, Any]]


def _entity_id(states: States, meter: DemoMeter, key: str) -> str | None:
    state = states.get(f"{meter.node.ieee}-1-{key}")
    return state["entity_id"] if state else None


async def set_up_energy(api: Api, meters: Sequence[DemoMeter]) -> None:
    """Choose the meters' totals as the dashboard's sources."""

    async def with_grid_sensors() -> States | None:
        states = await api.states()
        grid = (meter for meter in meters if meter.energy == "grid")
        needed = (EXPORTED, DEMAND, PRICE, PAID)
        found = all(_entity_id(states, meter, key) for meter in grid for key in needed)
        return states if found else None

    states = await until(with_grid_sensors, "the grid meter's sensors")
    sources: list[dict[str, Any]] = []
    devices: list[dict[str, str | None]] = [
        {"stat_consumption": await zha_total(api), "name": SPOILED_PLUG}
    ]
    if await wifi_plug.is_there(api):
        devices.append({"stat_consumption": wifi_plug.TOTAL})
    for meter in meters:
        total = _entity_id(states, meter, IMPORTED)
        if meter.energy == "device":
            devices.append({"stat_consumption": total, "name": meter.node.model})
        elif meter.energy == "solar":
            sources.append(
                {
                    "type": "solar",
                    "stat_energy_from": total,
                    "stat_rate": _entity_id(states, meter, DEMAND),
                }
            )
        elif meter.energy:
            source: dict[str, object] = {
                "type": meter.energy,
                "stat_energy_from": total,
                "entity_energy_price": _entity_id(states, meter, PRICE),
                "number_energy_price": meter.price,
            }
            if meter.energy == "grid":
                source |= {
                    "stat_energy_to": _entity_id(states, meter, EXPORTED),
                    "entity_energy_price_export": _entity_id(states, meter, PAID),
                    "power_config": {"stat_rate": _entity_id(states, meter, DEMAND)},
                    "cost_adjustment_day": 0,
                }
            sources.append(source)
    await api.command(
        "energy/save_prefs", energy_sources=sources, device_consumption=devices
    )

    async def has_cost_sensors() -> bool:
        costs = (await api.command("energy/info"))["cost_sensors"]
        return all(
            source["stat_energy_from"] in costs
            for source in sources
            if source.get("entity_energy_price") or source.get("number_energy_price")
        )

    await until(has_cost_sensors, "the Energy dashboard's cost sensors")


async def true_series(api: Api, meters: Sequence[DemoMeter]) -> list[Series]:
    """Return the truth for each total, its cost, and the power of grid and panels."""
    states = await api.states()
    costs = (await api.command("energy/info"))["cost_sensors"]
    return [series for meter in meters for series in _series(meter, states, costs)]


def _series(
    meter: DemoMeter, states: States, costs: dict[str, str]
) -> Iterator[Series]:
    truth = meter.node.metering if 1 in meter.node.endpoints else None
    if not isinstance(truth, HouseholdMetering):
        return

    def import_price(when: int) -> float:
        return meter.price or truth.prices[truth.tier_at(when)] / 100

    for key, usage, price in (
        (IMPORTED, truth.delivered, import_price),
        (EXPORTED, truth.received, lambda _: EXPORT_PRICE / 100),
    ):
        state = states.get(f"{meter.node.ieee}-1-{key}")
        if usage is None or state is None or not _shows(state, usage):
            return
        yield _total(state, usage)
        if cost_sensor := costs.get(state["entity_id"]):
            yield _cost(cost_sensor, usage, price)
    power = _entity_id(states, meter, DEMAND)
    if power and meter.energy in ("grid", "solar"):
        yield _net_power(power, truth)


def _shows(state: dict[str, Any], usage: Usage) -> bool:
    """Whether the sensor still shows the register, with no setting of the user's."""
    earliest = usage.total(time.time() - 30 * 24 * HOUR)
    try:
        shown = float(state["state"]) * RAW_PER_UNIT
    except ValueError:
        shown = math.nan
    return earliest <= round(shown, 1) <= usage.total(time.time())


def _total(state: dict[str, Any], usage: Usage) -> Series:
    attributes = state["attributes"]
    return Series(
        state["entity_id"],
        attributes["unit_of_measurement"],
        "energy" if attributes["device_class"] == "energy" else "volume",
        lambda start, end: usage.between(start, end) / RAW_PER_UNIT,
        lambda when: usage.total(when) / RAW_PER_UNIT,
    )


def _cost(entity_id: str, usage: Usage, price: Callable[[int], float]) -> Series:
    @cache
    def in_hour(start: int, end: int) -> float:
        return usage.between(start, end) / RAW_PER_UNIT * price(start)

    def between(start: int, end: int) -> float:
        return sum(in_hour(h, min(h + HOUR, end)) for h in range(start, end, HOUR))

    # The dashboard's cost sensors start from zero whenever Home Assistant does.
    return Series(entity_id, CURRENCY, None, between, lambda _: 0)


def _net_power(entity_id: str, truth: HouseholdMetering) -> Series:
    def mean(start: int, end: int) -> float:
        net = truth.delivered.between(start, end)
        net -= truth.received.between(start, end) if truth.received else 0
        return net / RAW_PER_UNIT * HOUR / (end - start)

    return Series(entity_id, "kW", "power", mean, None)
