"""Reads the price from another integration's entity."""

from fractions import Fraction
import math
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

from ...meter.meter import Meter
from ...meter.tariff import UnitPrice, own_price
from ...protocol.currencies import CURRENCIES
from ...protocol.scale import Dimension, exact
from ...units import BASE_UNITS
from .money import plain, worth

MAX_PRICE = 10**6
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


def unit_size(hass: HomeAssistant, meter: Meter, state: State) -> UnitPrice | None:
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
        return own_price(meter, Fraction(1)) if is_bare else None
    money, *per = _PER.split(unit, maxsplit=1)
    if (amount := worth(money, currency)) is None:
        return None
    if not per:
        # A sensor in plain money is a cost; a number is what the user typed.
        return None if state.domain == Platform.SENSOR else own_price(meter, amount)
    if plain(per[0]) not in _UNITS:
        return None
    dimension, name = _UNITS[plain(per[0])]
    in_base_unit = _CONVERTERS[dimension].convert(1, BASE_UNITS[dimension], name)
    return UnitPrice(amount * exact(in_base_unit), dimension)


def holds_text(state: State) -> bool:
    try:
        float(state.state)
    except ValueError:
        return state.state not in (STATE_UNAVAILABLE, STATE_UNKNOWN)
    return False


def price_of(hass: HomeAssistant, meter: Meter, entity_id: str) -> UnitPrice | None:
    if (state := hass.states.get(entity_id)) is None:
        return None
    try:
        value = float(state.state)
    except ValueError:
        return None
    size = unit_size(hass, meter, state)
    if size is None or math.isnan(value) or abs(value) > MAX_PRICE:
        return None
    return size._replace(amount=size.amount * exact(value))
