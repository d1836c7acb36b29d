"""Reads prices from another integration's entity, now and in the past."""

import re

from homeassistant.components.sensor.const import (
    ATTR_STATE_CLASS,
    SensorDeviceClass,
    SensorStateClass,
)
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    Platform,
    UnitOfEnergy,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.util.unit_conversion import EnergyConverter, VolumeConverter

from ...history.prices import Price
from ...history.series import HOUR
from ...history.steps import Steps, filled, tidy
from ...history.sums import FIVE_MINUTES
from ...protocol.currencies import CURRENCIES
from ...protocol.scale import Dimension
from ...statistics.tables import Tables
from ...units import BASE_UNITS
from .money import plain, worth

MAX_PRICE = 10**6
_MOMENT = 10
_PER = re.compile(r"/|\s(?:per|pro|par|pr\.?)\s", re.IGNORECASE)
_CONVERTERS = {Dimension.ENERGY: EnergyConverter, Dimension.VOLUME: VolumeConverter}
_UNITS = {
    plain(unit): (dimension, unit)
    for dimension, converter in _CONVERTERS.items()
    for unit in map(str, converter.VALID_UNITS)
    # Nothing is priced by the milliwatt-hour, so "mwh" is a megawatt-hour.
    if unit != UnitOfEnergy.MILLIWATT_HOUR
} | dict.fromkeys(("квтч", "квтгод"), (Dimension.ENERGY, "kWh"))
_TOTALS = (SensorStateClass.TOTAL, SensorStateClass.TOTAL_INCREASING)


def unit_size(hass: HomeAssistant, state: State) -> Price | None:
    """What a state of 1 stands for. None unless it is a price in the home's money."""
    said, currency = state.attributes, hass.config.currency
    named = str(said.get("currency")).upper()
    if named != currency and named in CURRENCIES.values():
        return None
    if not (unit := str(said.get(ATTR_UNIT_OF_MEASUREMENT) or "").strip()):
        is_bare = (
            said.get(ATTR_DEVICE_CLASS) in (None, SensorDeviceClass.MONETARY)
            and said.get(ATTR_STATE_CLASS) not in _TOTALS
        )
        return Price(1.0) if is_bare else None
    money, *per = _PER.split(unit, maxsplit=1)
    if (amount := worth(money, currency)) is None:
        return None
    if not per:
        # A sensor in plain money is a cost; a number is what the user typed.
        return None if state.domain == Platform.SENSOR else Price(float(amount))
    if plain(per[0]) not in _UNITS:
        return None
    dimension, name = _UNITS[plain(per[0])]
    in_base_unit = _CONVERTERS[dimension].convert(1, BASE_UNITS[dimension], name)
    return Price(float(amount) * in_base_unit, dimension)


def holds_text(state: State) -> bool:
    try:
        float(state.state)
    except ValueError:
        return state.state not in (STATE_UNAVAILABLE, STATE_UNKNOWN)
    return False


def price_of(hass: HomeAssistant, state: State) -> Price | None:
    try:
        return _times(unit_size(hass, state), float(state.state))
    except ValueError:
        return None


def _times(size: Price | None, value: float) -> Price | None:
    if size is None or not abs(value) <= MAX_PRICE:
        return None
    return Price(size.amount * value, size.dimension, size.is_estimate)


def changed_at(at: float) -> float:
    """An integration takes a moment to show the price of a new quarter of an hour."""
    late = at % FIVE_MINUTES
    return at - late if late < _MOMENT else at


def recorded_states(
    tables: Tables, entity_id: str, start: float, end: float
) -> Steps[Price]:
    """This blocks."""
    return tidy(
        (
            changed_at(at),
            price_of(tables.recorder.hass, State(entity_id, str(text), said)),
        )
        for at, text, said in tables.states(entity_id, start, end)
    )


def recorded_prices(
    tables: Tables, entity_id: str, start: float, end: float
) -> Steps[Price]:
    """Its states or, once those are purged, its statistic's means. This blocks."""
    steps = recorded_states(tables, entity_id, start, end)
    if (statistic := tables.find(entity_id)) is None:
        return steps
    unit = {ATTR_UNIT_OF_MEASUREMENT: statistic.unit}
    size = unit_size(tables.recorder.hass, State(entity_id, "", unit))
    for span in (FIVE_MINUTES, HOUR):
        worth = size and size._replace(is_estimate=span == HOUR)
        means = tidy(
            step
            for at, mean in statistic.means(span, start, end)
            for step in ((at, _times(worth, mean)), (at + span, None))
        )
        steps = filled(steps, means)
    return steps
