"""The tariff section of a meter's settings."""

from collections.abc import Iterator
import re

from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import EntitySelector, EntitySelectorConfig

from ...meter import tariff
from ...meter.meter import Meter
from ...protocol.scale import UNITS
from ...runtime.settings import Setting, number, text, whole_number
from .price_entity import MAX_PRICE, holds_text, unit_size

PRICE, EXPORT_PRICE = "price_per_unit", "export_price_per_unit"
_TIER_PRICE = re.compile(r"tier_\d+_price")
_BILLING = {
    PRICE,
    EXPORT_PRICE,
    tariff.PRICE_ENTITY,
    tariff.EXPORT_PRICE_ENTITY,
    tariff.STANDING_CHARGE,
    tariff.BILLING_DAY,
}


def has_tier_prices(meter: Meter) -> bool:
    return any(map(_TIER_PRICE.fullmatch, meter.settings.data))


def has_tariff(meter: Meter) -> bool:
    return not _BILLING.isdisjoint(meter.settings.data) or has_tier_prices(meter)


def is_costed(meter: Meter) -> bool:
    """Gas in m³ at a price per kWh needs no tariff: the dashboard cannot cost it."""
    return has_tariff(meter) or tariff.counts_gas_in_kwh(meter)


def tariff_settings(meter: Meter, currency: str) -> Iterator[Setting]:
    scale, is_gas = meter.scale(), tariff.measures_gas_volume(meter)
    # A gas's price changes its unit when a calorific value is given in this form.
    unit = None if is_gas or scale is None else UNITS[scale.unit].total
    price = number(-MAX_PRICE, MAX_PRICE, f"{currency}/{unit}" if unit else currency)
    entity = EntitySelector(
        EntitySelectorConfig(domain=["sensor", "input_number", "number"])
    )
    exports = tariff.counts_export(meter)
    tiers = tariff.tiers_in_use(meter)
    yield Setting("tariff", PRICE, price)
    yield Setting("tariff", tariff.PRICE_ENTITY, entity)
    for tier in tariff.TIERS:
        yield Setting("tariff", f"tier_{tier}_name", text(), tier in tiers)
        yield Setting("tariff", f"tier_{tier}_price", price, tier in tiers)
    yield Setting("tariff", EXPORT_PRICE, price, exports)
    yield Setting("tariff", tariff.EXPORT_PRICE_ENTITY, entity, exports)
    yield Setting("tariff", tariff.STANDING_CHARGE, number(0, MAX_PRICE, currency))
    yield Setting("tariff", tariff.BILLING_DAY, whole_number(1, 28))
    yield Setting("tariff", tariff.CALORIFIC_VALUE, number(15, 150, "MJ/m³"), is_gas)
    yield Setting("tariff", tariff.VOLUME_CORRECTION, number(0.5, 10), is_gas)


def tariff_errors(hass: HomeAssistant, after: Meter) -> dict[str, str]:
    data, scale = after.settings.data, after.scale()
    if tariff.VOLUME_CORRECTION in data and tariff.CALORIFIC_VALUE not in data:
        return {tariff.CALORIFIC_VALUE: "needs_calorific_value"}
    if (
        tariff.CALORIFIC_VALUE in data
        and scale
        and not tariff.measures_gas_volume(after)
    ):
        return {tariff.CALORIFIC_VALUE: "not_a_gas_volume"}
    for key, has_other in (
        (tariff.PRICE_ENTITY, PRICE in data or has_tier_prices(after)),
        (tariff.EXPORT_PRICE_ENTITY, EXPORT_PRICE in data),
    ):
        if key not in data:
            continue
        if has_other:
            return {key: "price_given_twice"}
        state = hass.states.get(data[key])
        if state is None or holds_text(state):
            return {key: "not_a_price"}
        if scale and tariff.rated(after, unit_size(hass, after, state))[1] is None:
            return {key: "not_a_price"}
    return {}
