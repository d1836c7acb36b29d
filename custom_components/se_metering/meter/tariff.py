"""What a meter's settings say of its tariff."""

from fractions import Fraction
from typing import NamedTuple

from ..protocol import attributes as ids
from ..protocol.enums import Commodity, UnitOfMeasure
from ..protocol.scale import UNITS, Dimension, exact
from .meter import Meter
from .state import Seen

PRICE_ENTITY, EXPORT_PRICE_ENTITY = "price_entity", "export_price_entity"
STANDING_CHARGE, BILLING_DAY = "standing_charge", "billing_day"
CALORIFIC_VALUE, VOLUME_CORRECTION = "calorific_value", "volume_correction"
TIERS = range(1, ids.TIER_COUNT + 1)
GAS_IN_KWH = 0x0D01
"""The register of energy taken, where a gas meter that counts a volume has its kWh."""
_MEGAJOULES_IN_KWH = Fraction(36, 10)


class UnitPrice(NamedTuple):
    """For the base unit of a dimension: a kWh or a m³."""

    amount: Fraction
    dimension: Dimension

    @classmethod
    def per(cls, amount: Fraction | None, unit: int) -> UnitPrice | None:
        if amount is None or unit not in UnitOfMeasure:
            return None
        facts = UNITS[UnitOfMeasure(unit)]
        return cls(amount / facts.size, facts.dimension)


def tier_register(tier: int) -> int:
    return ids.FIRST_TIER + 2 * (tier - 1)


def tiers_in_use(meter: Meter) -> list[int]:
    seen = meter.known.seen
    return [each for each in TIERS if seen.get(tier_register(each)) is Seen.IN_USE]


def counts_export(meter: Meter) -> bool:
    """In a register of its own or, on a net meter, by running backwards."""
    known = meter.known
    return ids.SUMMATION_RECEIVED in known.seen.keys() | known.guards.keys()


def tier_name(meter: Meter, tier: int) -> str | None:
    return meter.settings.data.get(f"tier_{tier}_name") or None


def number_setting(meter: Meter, key: str) -> Fraction | None:
    value = meter.settings.data.get(key)
    return None if value is None else exact(value)


def measures_gas_volume(meter: Meter) -> bool:
    scale = meter.scale()
    return (
        scale is not None
        and scale.dimension is Dimension.VOLUME
        and meter.commodity is Commodity.GAS
    )


def counts_gas_in_kwh(meter: Meter) -> bool:
    in_use = meter.known.seen.get(GAS_IN_KWH) is Seen.IN_USE
    return in_use and measures_gas_volume(meter)


def kwh_per_cubic_metre(meter: Meter) -> Fraction | None:
    calorific_value = number_setting(meter, CALORIFIC_VALUE)
    if not calorific_value or not measures_gas_volume(meter):
        return None
    correction = number_setting(meter, VOLUME_CORRECTION) or 1
    return calorific_value * correction / _MEGAJOULES_IN_KWH


def own_price(meter: Meter, amount: Fraction | None) -> UnitPrice | None:
    """A price that the user gave: for the meter's unit, or a kWh of gas."""
    if kwh_per_cubic_metre(meter):
        return UnitPrice.per(amount, UnitOfMeasure.KWH)
    scale = meter.scale()
    return UnitPrice.per(amount, scale.unit) if scale else None


def per_base_unit(meter: Meter, price: UnitPrice | None) -> Fraction | None:
    """What a kWh or m³ on the meter costs; None if the price is for something else."""
    if price is None or (scale := meter.scale()) is None:
        return None
    if price.dimension is scale.dimension:
        return price.amount
    if price.dimension is Dimension.ENERGY and (kwh := kwh_per_cubic_metre(meter)):
        return price.amount * kwh
    return None


def rated(meter: Meter, price: UnitPrice | None) -> tuple[int, Fraction | None]:
    """The total that a price of use applies to, and what a kWh or m³ on it costs."""
    rate = per_base_unit(meter, price)
    if (
        rate is None
        and price
        and price.dimension is Dimension.ENERGY
        and counts_gas_in_kwh(meter)
    ):
        return GAS_IN_KWH, price.amount
    return ids.SUMMATION_DELIVERED, rate


def per_meter_unit(meter: Meter, price: UnitPrice | None) -> Fraction | None:
    amount, scale = per_base_unit(meter, price), meter.scale()
    return None if amount is None or scale is None else amount * UNITS[scale.unit].size
