"""What counts along with a total: the Energy dashboard's costs, and utility meters."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
import math
from statistics import median
from typing import Any

from homeassistant.components.sensor import DATA_COMPONENT, SensorEntity
from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_ENTITY_ID,
    CONF_SOURCE,
    Platform,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.loader import async_get_config_flows
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..history.sums import Sums
from .dashboard import dashboard_sources

UTILITY_METER = "utility_meter"
PRICE_RANGE = 50
"""A row whose price is off the usual by this factor did not see what its total saw."""
_HELPERS_SOURCE = (CONF_SOURCE, CONF_ENTITY_ID, "source_entity", "source_entity_id")
_FLOWS = (
    ("stat_energy_from", "stat_cost", "cost", ""),
    ("stat_energy_to", "stat_compensation", "compensation", "_export"),
)


@dataclass(frozen=True, slots=True)
class Cost:
    statistic_id: str
    is_dashboards: bool
    """The dashboard works it out from the total's state, so it cannot know better."""
    price: float | None = None
    """The fixed price for a kWh, if there is one."""

    def corrections(
        self, total: Sums, cost: Sums, amounts: Mapping[int, float], kwh: float | None
    ) -> dict[float, float]:
        """By time, for amounts by row of the total, whose unit holds `kwh`."""
        paid = [cost.use_beside(row) for row in total.rows]
        # The first row only gives the sum that the others start from.
        prices = {
            index: money / total.use(index)
            for index, money in enumerate(paid)
            if money and abs(total.use(index)) > 1e-9 and (index or index in amounts)
        }
        others = [price for index, price in prices.items() if index not in amounts]
        usual = median(others) if others else self.price and kwh and self.price * kwh
        if not usual and prices:
            usual = prices[max(prices, key=lambda index: abs(total.use(index)))]
        found: dict[float, float] = {}
        for index, amount in amounts.items():
            money, price = paid[index], prices.get(index)
            if money is None or not usual:
                continue
            at = total.rows[index].end - 1
            if self.is_dashboards:
                found |= {
                    t: -each for t, each in cost.use_in_hole(total, index).items()
                }
            if price and total.use(index) < 0 and price * usual < 0:
                price = None  # The total's sum has started again, and the cost's not.
            if price and 1 / PRICE_RANGE < abs(price / usual) < PRICE_RANGE:
                found[at] = amount * price
            elif self.is_dashboards:
                found[at] = (total.use(index) + amount) * usual - money
        return found


@dataclass(frozen=True, slots=True)
class UtilityMeter:
    statistic_id: str
    unit: str | None
    has_tariff: bool
    collecting: bool
    reset_at: float

    def correction(self, counted: float, booked: float, right: float) -> float:
        """For a row in which its source booked one amount, and another is right."""
        if not self.has_tariff or math.isclose(counted, booked, abs_tol=1e-9):
            return right - counted if counted or not self.has_tariff else 0.0
        # It ran for a part of the row at most, and has ignored any fall.
        return min(0.0, max(right, 0.0) - counted)


async def costs_of(hass: HomeAssistant, statistic_id: str) -> list[Cost]:
    """Not our own cost sensors and series, which correct themselves."""
    registry, found = er.async_get(hass), {}
    keys = [entry.id] if (entry := registry.async_get(statistic_id)) else [statistic_id]
    if not entry:
        # Until the next start, the cost of a deleted sensor keeps its name.
        gone = registry.deleted_entities.values()
        keys += (each.id for each in gone if each.entity_id == statistic_id)
    for source in await dashboard_sources(hass):
        for total, money, suffix, flow in _FLOWS:
            if source.get(total) != statistic_id:
                continue
            if given := source.get(money):
                owner = registry.async_get(given)
                if (owner.platform if owner else given.split(":")[0]) != DOMAIN:
                    found[given] = Cost(given, is_dashboards=False)
                continue
            names = (f"{key}_{source['type']}_{suffix}" for key in keys)
            ids = (
                registry.async_get_entity_id(Platform.SENSOR, "energy", e)
                for e in names
            )
            if made := next(filter(None, ids), None):
                price = source.get(f"number_energy_price{flow}")
                found[made] = Cost(made, is_dashboards=True, price=price)
    return list(found.values())


def _utility_states(hass: HomeAssistant, entity_id: str) -> Iterator[State]:
    entry = er.async_get(hass).async_get(entity_id)
    names = (entity_id, entry.id if entry else entity_id)
    # Only the integration's own data lists those from YAML beside the others.
    for key, info in hass.data.get(UTILITY_METER, {}).items():
        helper = hass.config_entries.async_get_entry(key)
        config = helper.options if helper else info
        if config.get(CONF_SOURCE) in names and not config.get("delta_values"):
            for sensor in info.get("utility_meter_sensors", ()):
                if sensor.entity_id and (state := hass.states.get(sensor.entity_id)):
                    yield state


def utility_meters_of(hass: HomeAssistant, entity_id: str) -> list[UtilityMeter]:
    found = []
    for state in _utility_states(hass, entity_id):
        reset = dt_util.parse_datetime(state.attributes.get("last_reset") or "")
        found.append(
            UtilityMeter(
                state.entity_id,
                state.attributes.get(ATTR_UNIT_OF_MEASUREMENT),
                has_tariff="tariff" in state.attributes,
                collecting=state.attributes.get("status") == "collecting",
                reset_at=reset.timestamp() if reset else 0.0,
            )
        )
    return found


def running_sensor(hass: HomeAssistant, entity_id: str) -> SensorEntity | None:
    component = hass.data.get(DATA_COMPONENT)
    return component.get_entity(entity_id) if component else None


def shown_by(hass: HomeAssistant, entity_id: str) -> float | None:
    """Also by a utility meter that is unavailable, as it is without its source."""
    value: Any = getattr(running_sensor(hass, entity_id), "native_value", None)
    return None if value is None else float(value)


def reset_at(hass: HomeAssistant, entity_id: str) -> float:
    sensor = running_sensor(hass, entity_id)
    return sensor.last_reset.timestamp() if sensor and sensor.last_reset else 0.0


async def start_afresh(hass: HomeAssistant, entity_id: str) -> None:
    """Have a total's followers take its next state as their zero."""
    costs = [e.statistic_id for e in await costs_of(hass, entity_id) if e.is_dashboards]
    for each in (*costs, *(e.statistic_id for e in utility_meters_of(hass, entity_id))):
        sensor = running_sensor(hass, each)
        for name in ("_last_energy_sensor_state", "_last_valid_state"):
            if hasattr(sensor, name):
                setattr(sensor, name, None)


async def calibrate(hass: HomeAssistant, entity_id: str, amount: float) -> float:
    """Add an amount to what a follower shows, and return what was added."""
    if (shown := shown_by(hass, entity_id)) is None:
        return 0.0
    value = shown + amount
    sensor: Any = running_sensor(hass, entity_id)
    if sensor.platform.platform_name == UTILITY_METER:
        value = value if shown < 0 else max(value, 0.0)
        await sensor.async_calibrate(str(round(value, 9)))
    else:
        sensor._attr_native_value = value
        sensor.async_write_ha_state()
    return value - shown


async def point_helpers(hass: HomeAssistant, olds: set[str], new: str) -> None:
    """A utility meter or other helper follows its source through a rename."""
    helpers = await async_get_config_flows(hass, "helper")
    for entry in hass.config_entries.async_entries():
        moved = {
            key: new
            for key in _HELPERS_SOURCE
            if isinstance(value := entry.options.get(key), str) and value in olds
        }
        if moved and entry.domain in helpers:
            hass.config_entries.async_update_entry(entry, options=entry.options | moved)
            if not entry.disabled_by:
                hass.config_entries.async_schedule_reload(entry.entry_id)
