"""A tariff is its keys, as the user gave them."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from homeassistant.util import dt as dt_util

from ...history.billing import BilledTotal
from ...history.prices import Price
from ...meter.tariff import TIERS
from ...protocol.enums import UnitOfMeasure
from ...protocol.scale import UNITS, Dimension

type Tariff = dict[str, Any]

PRICE, PRICE_ENTITY = "price_per_unit", "price_entity"
EXPORT_PRICE, EXPORT_PRICE_ENTITY = "export_price_per_unit", "export_price_entity"
BANDS, SAME_AS, SURCHARGE, VAT = "bands", "same_as", "surcharge", "vat_percent"
STANDING_CHARGE, BILLING_DAY = "standing_charge", "billing_day"
CALORIFIC_VALUE, VOLUME_CORRECTION = "calorific_value", "volume_correction"
UNIT = "price_unit"
"""What its prices are for. A stored tariff always has one."""
AS_RECORDED = "as_recorded"
"""Its prices are those that an earlier release has noted for the meter."""
TIER_PRICES = {tier: f"tier_{tier}_price" for tier in TIERS}
TIER_NAMES = {tier: f"tier_{tier}_name" for tier in TIERS}

FIXED = {BilledTotal.COST: PRICE, BilledTotal.COMPENSATION: EXPORT_PRICE}
ENTITIES = {
    BilledTotal.COST: PRICE_ENTITY,
    BilledTotal.COMPENSATION: EXPORT_PRICE_ENTITY,
}
_BY_TIER = frozenset(TIER_PRICES.values())
PRICES = {
    BilledTotal.COST: _BY_TIER | {PRICE, PRICE_ENTITY, BANDS, SAME_AS, AS_RECORDED},
    BilledTotal.COMPENSATION: frozenset({EXPORT_PRICE, EXPORT_PRICE_ENTITY}),
    BilledTotal.GAS_ENERGY: frozenset({CALORIFIC_VALUE}),
}
"""The keys that give each flow a price."""
KEYS = frozenset(
    {SURCHARGE, VAT, STANDING_CHARGE, BILLING_DAY, VOLUME_CORRECTION}
).union(*PRICES.values())
MEGAJOULES_IN_KWH = 3.6


def has_price(tariff: Mapping[str, Any], flow: BilledTotal = BilledTotal.COST) -> bool:
    return not PRICES[flow].isdisjoint(tariff)


def has_tier_prices(tariff: Tariff) -> bool:
    return not _BY_TIER.isdisjoint(tariff)


def without(tariff: Mapping[str, Any], *keys: str) -> Tariff:
    return {key: each for key, each in tariff.items() if key not in keys}


def in_unit(tariff: Tariff, unit: UnitOfMeasure) -> Tariff:
    """With a calorific value, prices are for a kWh whatever the meter counts."""
    unit = UnitOfMeasure.KWH if CALORIFIC_VALUE in tariff else unit
    return {UNIT: unit.name.lower()} | tariff


def unit_of(tariff: Tariff) -> UnitOfMeasure:
    return UnitOfMeasure[tariff[UNIT].upper()]


def price_per(amount: float, unit: UnitOfMeasure) -> Price:
    return Price(amount / float(UNITS[unit].size), UNITS[unit].dimension)


def kwh_per_cubic_metre(tariff: Tariff) -> float | None:
    if CALORIFIC_VALUE not in tariff:
        return None
    correction = tariff.get(VOLUME_CORRECTION, 1)
    return float(tariff[CALORIFIC_VALUE] * correction / MEGAJOULES_IN_KWH)


def converted(tariff: Tariff, dimension: Dimension, price: Price) -> Price | None:
    """For what a meter counts. None if the price is for something else."""
    if price.dimension is dimension:
        return price
    is_gas = (price.dimension, dimension) == (Dimension.ENERGY, Dimension.VOLUME)
    kwh = kwh_per_cubic_metre(tariff) if is_gas else None
    return Price(price.amount * kwh, dimension, price.is_estimate) if kwh else None


def local_date(at: float) -> date:
    return dt_util.as_local(dt_util.utc_from_timestamp(at)).date()


def midnight(day: date) -> int:
    return int(dt_util.start_of_local_day(day).timestamp())
