"""Reads the price from another integration's entity."""

from fractions import Fraction
import math
import re

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State
from homeassistant.util.unit_conversion import EnergyConverter, VolumeConverter

from ...meter.meter import Meter
from ...meter.tariff import UnitPrice, own_price
from ...protocol.scale import Dimension, exact
from ...units import BASE_UNITS

MAX_PRICE = 10**6
_HUNDREDTHS = re.compile(
    r"(€|euro? ?)?(c|ct|cts|cents?)\.?€?|¢|p|pence|(?-i:GBp)|gbx|[öø]re|rp\.?|gr|snt",
    re.IGNORECASE,
)
_CONVERTERS = {Dimension.ENERGY: EnergyConverter, Dimension.VOLUME: VolumeConverter}
_NOT_MONEY = {
    *EnergyConverter.VALID_UNITS,
    *VolumeConverter.VALID_UNITS,
    "W",
    "kW",
    "%",
}


def unit_size(hass: HomeAssistant, meter: Meter, state: State) -> UnitPrice | None:
    """What a state of 1 stands for; None for another currency or an unknown unit."""
    unit = str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "")
    money, _, per = (part.strip() for part in unit.partition("/"))
    is_cents = bool(_HUNDREDTHS.fullmatch(money))
    is_foreign = re.fullmatch("[A-Z]{3}", money) and money != hass.config.currency
    if money in _NOT_MONEY or (is_foreign and not is_cents):
        return None
    amount = Fraction(1, 100 if is_cents else 1)
    if not per:
        return own_price(meter, amount)
    per = {"m3": "m³", "kwh": "kWh"}.get(per.lower(), per)
    for dimension, converter in _CONVERTERS.items():
        if per in converter.VALID_UNITS:
            in_base_unit = converter.convert(1, BASE_UNITS[dimension], per)
            return UnitPrice(amount * exact(in_base_unit), dimension)
    return None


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
