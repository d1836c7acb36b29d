"""A meter's readings and scale in words, under its settings or under others."""

from collections.abc import Mapping
from copy import deepcopy
from fractions import Fraction
from typing import Any

from homeassistant.components.sensor.const import UNIT_CONVERTERS
from homeassistant.const import CONF_UNIT_OF_MEASUREMENT, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..meter.meter import Meter
from ..meter.readings import guarded_total, reading
from ..meter.settings import Settings
from ..protocol.attributes import ATTRIBUTES, DEMAND, SUMMATION_DELIVERED
from ..protocol.scale import UNITS, exact, to_decimal
from ..statistics.recorder import sensor_id
from ..units import Shown, shown_rate, shown_total

UNKNOWN = "…"


def stand_in(meter: Meter, settings: Settings) -> Meter:
    """The meter as it would be with these settings. Nobody listens to this copy."""
    copy = Meter(meter.id, meter.scheduler, meter.settings, deepcopy(meter.known))
    copy.apply_settings(settings)
    return copy


def readings_in_words(hass: HomeAssistant, meter: Meter) -> str:
    """The total and the demand, also in their sensors' units if those differ."""
    words = (_in_words(hass, meter, each) for each in (SUMMATION_DELIVERED, DEMAND))
    return ", ".join(filter(None, words)) or UNKNOWN


def scale_in_words(meter: Meter) -> dict[str, str]:
    """Placeholders that show how the total comes about."""
    scale, raw = meter.scale(), meter.known.values.get(SUMMATION_DELIVERED)
    count = scale.count(raw) if scale and isinstance(raw, int | float) else raw
    factors = f"× {scale.multiplier} ÷ {scale.divisor}" if scale else UNKNOWN  # noqa: RUF001
    return {
        "count": _digits(exact(str(count))) if _is_number(count) else UNKNOWN,
        "scale": factors,
        "divisor": str(divisor := meter.scaling.divisor),
        "tenfold_divisor": str(divisor * 10),
    }


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Fraction)


def _digits(value: Fraction) -> str:
    return f"{to_decimal(value):f}"


def _in_words(hass: HomeAssistant, meter: Meter, attribute_id: int) -> str | None:
    attribute = ATTRIBUTES[attribute_id]
    scale, value = meter.scale(attribute.quantity), guarded_total(meter, attribute)
    amount = reading(meter, attribute) if value is None else value
    if scale is None or not isinstance(amount, Fraction):
        return None
    facts, is_total = UNITS[scale.unit], attribute.lifetime
    own_unit = facts.total if is_total else facts.rate
    native = shown_total(scale) if is_total else shown_rate(scale)
    words = f"{_digits(amount)} {own_unit or ''}".strip()
    unit = _sensor_unit(hass, sensor_id(hass, meter.id, attribute_id), native)
    shown = amount * native.factor
    if unit != native.unit:
        converter = UNIT_CONVERTERS[native.device_class]
        shown = exact(f"{converter.convert(float(shown), native.unit, unit):.12g}")
    return words if shown == amount else f"{words} = {_digits(shown)} {unit}"


def _sensor_unit(
    hass: HomeAssistant, entity_id: str | None, native: Shown
) -> str | None:
    """Home Assistant keeps a sensor in the unit that it had, if it can convert."""
    entry = er.async_get(hass).async_get(entity_id) if entity_id else None
    converter = UNIT_CONVERTERS.get(native.device_class)
    if entry is None or converter is None:
        return native.unit
    options: Mapping[str, Mapping[str, Any]] = entry.options
    chosen = options.get(Platform.SENSOR, {}).get(CONF_UNIT_OF_MEASUREMENT)
    pinned = options.get(f"{Platform.SENSOR}.private", {})
    kept = pinned.get("suggested_unit_of_measurement", entry.unit_of_measurement)
    units = (each for each in (chosen, kept) if each and each in converter.VALID_UNITS)
    return next(units, native.unit)
