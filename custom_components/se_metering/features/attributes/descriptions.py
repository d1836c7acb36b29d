"""How an attribute's sensor presents itself: name, unit, classes and precision."""

from dataclasses import dataclass, replace

from homeassistant.components.sensor import (
    SensorDeviceClass as DeviceClass,
    SensorStateClass as StateClass,
)
from homeassistant.const import (
    PERCENTAGE,
    EntityCategory,
    UnitOfTemperature,
    UnitOfTime,
)

from ...meter.meter import Meter
from ...meter.readings import RESERVED, is_guarded
from ...meter.scaling import RULES
from ...meter.tariff import GAS_IN_KWH, tier_name
from ...protocol import attributes as ids
from ...protocol.attribute import Attribute, Pace, Quantity
from ...protocol.currencies import currency_of
from ...protocol.enums import OPTIONS, Commodity
from ...protocol.scale import Dimension, Formatting, Scale, display_precision
from ...units import Shown, shown_rate, shown_total

_NO_UNIT = Shown(None)


@dataclass(frozen=True, slots=True)
class SensorDescription:
    """All that is fixed when a sensor is built. If it changes, so does the sensor."""

    translation_key: str
    category: EntityCategory | None = None
    shown: Shown = _NO_UNIT
    state_class: StateClass | None = None
    precision: int | None = None
    options: tuple[str, ...] | None = None
    formatting: Formatting | None = None
    guarded: bool = False
    is_text: bool = False
    tier_name: str | None = None


NAMED_BY_COMMODITY = frozenset({ids.SUMMATION_DELIVERED, ids.DEMAND})
NAMED_AS_USE = frozenset(
    {
        "current_summation_received",
        "current_tier_n_summation_delivered",
        "current_tier_n_block_n_summation_delivered",
        "current_no_tier_block_n_summation_delivered",
        *(
            f"{period}_consumption_delivered"
            for span in ("day", "week", "month")
            for period in (f"current_{span}", f"previous_{span}", f"previous_{span}_n")
        ),
    }
)
"""Electricity is imported and exported; these have another name for what is used."""

_NAMED_TIERS = {
    "current_tier_n_summation_delivered": "named_tier_delivered",
    "current_tier_n_summation_received": "named_tier_received",
    "current_tier_n_summation_delivered_use": "named_tier_use",
}
_PLAIN = {
    Quantity.POWER_FACTOR: Shown(None, DeviceClass.POWER_FACTOR),
    Quantity.PERCENT: Shown(PERCENTAGE, DeviceClass.BATTERY),
    Quantity.DURATION_DS: Shown(UnitOfTime.SECONDS, DeviceClass.DURATION),
    Quantity.DURATION_S: Shown(UnitOfTime.SECONDS, DeviceClass.DURATION),
    Quantity.DURATION_MIN: Shown(UnitOfTime.MINUTES, DeviceClass.DURATION),
    Quantity.DURATION_H: Shown(UnitOfTime.HOURS, DeviceClass.DURATION),
    Quantity.DURATION_D: Shown(UnitOfTime.DAYS, DeviceClass.DURATION),
    Quantity.UTC_TIME: Shown(None, DeviceClass.TIMESTAMP),
    Quantity.ENUM: Shown(None, DeviceClass.ENUM),
}
_DECIMALS = {Quantity.POWER_FACTOR: 2, Quantity.DURATION_DS: 1}
_TEMPERATURE_UNITS = (
    UnitOfTemperature.KELVIN,
    UnitOfTemperature.CELSIUS,
    UnitOfTemperature.FAHRENHEIT,
)
_MEASURED_NOW = frozenset({0x001A, 0x001B, 0x0017, 0x0018, 0x0019, 0x0006, 0x0201})
_FOR_EVERY_DAY = frozenset(
    {
        ids.SUPPLY_STATUS,
        ids.ACTIVE_TIER_DELIVERED,
        0x0021,
        0x000E,
        0x001E,
        0x0006,
        0x0207,
    }
)
_CARRIERS = (Quantity.CARRIER_SUMMATION, Quantity.CARRIER_DEMAND)
_SETTINGS = frozenset({0x0012, 0x0B10})


def translation_key(attribute: Attribute, commodity: Commodity) -> str:
    if commodity is Commodity.ELECTRICITY:
        return attribute.family
    if (attribute.id, commodity) == (GAS_IN_KWH, Commodity.GAS):
        return "gas_in_kwh"
    if attribute.id in NAMED_BY_COMMODITY:
        return f"{attribute.family}_{commodity}"
    return (
        f"{attribute.family}_use"
        if attribute.family in NAMED_AS_USE
        else attribute.family
    )


def can_be_shown(meter: Meter, attribute: Attribute) -> bool:
    """A sensor's unit reaches the registry and the statistics, so it is waited for."""
    if attribute.quantity is Quantity.MONEY:
        return meter.known.currency is not None
    return (
        attribute.quantity not in RULES
        or meter.scale(attribute.quantity) is not None
        or _holds_text(meter, attribute)
    )


def describe_sensor(
    meter: Meter, attribute: Attribute, home_currency: str
) -> SensorDescription | None:
    """None while the attribute's unit is not known."""
    if not can_be_shown(meter, attribute):
        return None
    quantity = attribute.quantity
    measured = quantity in RULES or quantity in (Quantity.MONEY, Quantity.PRESSURE)
    primary = (
        measured and attribute.id not in _SETTINGS
    ) or attribute.id in _FOR_EVERY_DAY
    described = SensorDescription(
        translation_key(attribute, meter.commodity),
        None if primary else EntityCategory.DIAGNOSTIC,
    )
    if (key := _NAMED_TIERS.get(described.translation_key)) and (
        name := tier_name(meter, attribute.numbers["tier"])
    ):
        described = replace(described, translation_key=key, tier_name=name)
    if _holds_text(meter, attribute):
        return replace(described, is_text=True)
    if attribute.pace is Pace.LIVE or attribute.id in _MEASURED_NOW:
        described = replace(described, state_class=StateClass.MEASUREMENT)
    if quantity in RULES and (scale := meter.scale(quantity)):
        return _with_scale(described, meter, attribute, scale)
    if quantity is Quantity.MONEY:
        unit = currency_of(meter.known.currency) or home_currency
        return replace(described, shown=Shown(unit, DeviceClass.MONETARY), precision=2)
    if quantity is Quantity.ENUM:
        described = replace(
            described, options=(*OPTIONS[str(attribute.meaning)].values(), RESERVED)
        )
    shown = _PLAIN.get(quantity, described.shown)
    return replace(
        described,
        shown=shown,
        precision=_DECIMALS.get(quantity, 0 if shown.unit else None),
    )


def _holds_text(meter: Meter, attribute: Attribute) -> bool:
    """Text where a number belongs. A total that has had numbers waits for the next."""
    return (
        isinstance(meter.known.values.get(attribute.id), str)
        and attribute.id not in meter.known.guards
    )


def _with_scale(
    described: SensorDescription, meter: Meter, attribute: Attribute, scale: Scale
) -> SensorDescription:
    quantity, scaling = attribute.quantity, meter.scaling
    if quantity is Quantity.TEMPERATURE:
        shown = Shown(
            _TEMPERATURE_UNITS[scaling.temperature_unit or 0], DeviceClass.TEMPERATURE
        )
    elif RULES[quantity].is_rate:
        shown = shown_rate(scale)
    else:
        # What carries heat is not drinking water.
        shown = shown_total(
            replace(scale, commodity=Commodity.OTHER)
            if quantity in _CARRIERS
            else scale
        )
    guarded = is_guarded(meter, attribute)
    state_class = described.state_class
    if guarded:
        state_class = StateClass.TOTAL
    elif attribute.lifetime and scale.dimension is Dimension.PRESSURE:
        state_class = StateClass.MEASUREMENT
    formatting = scaling.formatting(quantity)
    precision = display_precision(scale.factor * shown.factor, formatting)
    return replace(
        described,
        shown=shown,
        state_class=state_class,
        precision=precision,
        formatting=formatting,
        guarded=guarded,
    )
