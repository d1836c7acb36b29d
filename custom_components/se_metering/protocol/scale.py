"""Exact scaling of counts, and the digits that a meter's display shows."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum, auto
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

from .enums import Commodity, UnitOfMeasure as Unit
from .values import from_bcd

MAX_DECIMALS = 9
"""Where a value that never ends, such as a third, is rounded."""
USEFUL_DECIMALS = 3
_FINEST: int = 10**MAX_DECIMALS


class Dimension(StrEnum):
    """What a unit measures. Units of one dimension convert into each other."""

    ENERGY = auto()
    REACTIVE_ENERGY = auto()
    VOLUME = auto()
    PRESSURE = auto()
    COUNT = auto()


class UnitFacts(NamedTuple):
    dimension: Dimension
    size: Fraction
    """One unit in its dimension's base: kWh, kvarh, m³ or kPa."""
    total: str | None
    rate: str | None


_CUBIC_FOOT = Fraction("0.028316846592")
_ONE = Fraction(1)
UNITS = {
    Unit.KWH: UnitFacts(Dimension.ENERGY, _ONE, "kWh", "kW"),
    Unit.CUBIC_METRE: UnitFacts(Dimension.VOLUME, _ONE, "m³", "m³/h"),
    Unit.CUBIC_FOOT: UnitFacts(Dimension.VOLUME, _CUBIC_FOOT, "ft³", "ft³/h"),
    Unit.CCF: UnitFacts(Dimension.VOLUME, 100 * _CUBIC_FOOT, "CCF", "CCF/h"),
    Unit.US_GALLON: UnitFacts(
        Dimension.VOLUME, Fraction("0.003785411784"), "US gal", "US gal/h"
    ),
    Unit.IMPERIAL_GALLON: UnitFacts(
        Dimension.VOLUME, Fraction("0.00454609"), "imp gal", "imp gal/h"
    ),
    Unit.BTU: UnitFacts(
        Dimension.ENERGY, Fraction("1.05505585262") / 3600, "BTU", "BTU/h"
    ),
    Unit.LITRE: UnitFacts(Dimension.VOLUME, Fraction(1, 1000), "L", "L/h"),
    Unit.KPA_GAUGE: UnitFacts(Dimension.PRESSURE, _ONE, "kPa", "kPa"),
    Unit.KPA_ABSOLUTE: UnitFacts(Dimension.PRESSURE, _ONE, "kPa", "kPa"),
    Unit.MCF: UnitFacts(Dimension.VOLUME, 1000 * _CUBIC_FOOT, "MCF", "MCF/h"),
    Unit.UNITLESS: UnitFacts(Dimension.COUNT, _ONE, None, None),
    Unit.MEGAJOULE: UnitFacts(Dimension.ENERGY, Fraction(5, 18), "MJ", "MJ/s"),
    Unit.KVARH: UnitFacts(Dimension.REACTIVE_ENERGY, _ONE, "kvarh", "kvar"),
}


def exact(number: float | str) -> Fraction:
    """The number that was meant: 0.1 is a tenth, not the float nearest to it."""
    return Fraction(number if isinstance(number, int) else str(number))


def times(step: Fraction, count: int | Fraction) -> Fraction:
    """Their product. The operator takes twice as long, and each report needs this."""
    numerator, denominator = step.as_integer_ratio()
    return Fraction(numerator * count, denominator)


def to_decimal(value: Fraction) -> Decimal:
    """The value with no trailing zeros, rounded only past MAX_DECIMALS."""
    return Decimal(to_digits(value))


def to_digits(value: Fraction) -> str:
    """The same as text, which never has an exponent."""
    numerator, denominator = value.as_integer_ratio()
    doubled = 2 * abs(numerator) * _FINEST // denominator
    whole, rest = divmod((doubled + 1) // 2, _FINEST)
    sign = "-" if numerator < 0 and (whole or rest) else ""
    if not rest:
        return f"{sign}{whole}"
    return f"{sign}{whole}.{str(rest).zfill(MAX_DECIMALS).rstrip('0')}"


def decimals_of(step: Fraction) -> int:
    """The decimals needed to see a value move by `step`."""
    return next(
        (n for n in range(MAX_DECIMALS) if 10**n % step.denominator == 0), MAX_DECIMALS
    )


@dataclass(frozen=True)
class Scale:
    """How a meter's counts become a quantity. Its parts only ever change together."""

    unit: Unit
    multiplier: int = 1
    divisor: int = 1
    commodity: Commodity = Commodity.ELECTRICITY
    bcd: bool = False

    @cached_property
    def factor(self) -> Fraction:
        """One count in the meter's unit."""
        return Fraction(self.multiplier, self.divisor)

    @cached_property
    def step(self) -> Fraction:
        """One count in the base unit of the dimension."""
        return self.factor * UNITS[self.unit].size

    @cached_property
    def dimension(self) -> Dimension:
        return UNITS[self.unit].dimension

    @cached_property
    def float_step(self) -> float:
        return float(self.step)

    @cached_property
    def is_in_base_unit(self) -> bool:
        return UNITS[self.unit].size == 1

    @cached_property
    def is_electric_energy(self) -> bool:
        return (self.commodity, self.dimension) == (
            Commodity.ELECTRICITY,
            Dimension.ENERGY,
        )

    def count(self, raw: float) -> int | Fraction | None:
        """The count that a raw number stands for; None if it is not valid BCD."""
        if self.bcd:
            return from_bcd(raw)
        return raw if isinstance(raw, int) else exact(raw)

    def apply(self, raw: float) -> Fraction | None:
        """A raw number in the meter's unit."""
        count = self.count(raw)
        return None if count is None else times(self.factor, count)


class Formatting(NamedTuple):
    """A formatting byte. It is a hint for display and never scales or cuts a value."""

    left: int
    right: int
    suppress_zeros: bool

    @classmethod
    def decode(cls, byte: int) -> Self:
        return cls(byte >> 3 & 0x0F, byte & 0x07, bool(byte & 0x80))

    def display(self, value: Fraction) -> str:
        """The meter's own digits: what does not fit is cut at both ends."""
        left, right, suppress_zeros = self
        numerator, denominator = value.as_integer_ratio()
        whole, rest = divmod(abs(numerator) * 10**right // denominator, 10**right)
        if left:
            whole %= 10**left
        text = str(whole) if suppress_zeros else str(whole).zfill(left)
        if right:
            text += f".{str(rest).zfill(right)}"
        return f"-{text}" if numerator < 0 and (whole or rest) else text


def display_precision(step: Fraction, formatting: Formatting | None) -> int:
    """Decimals to show. Many meters ask for none beside a divisor of 1000."""
    return max(
        formatting.right if formatting else 0, min(USEFUL_DECIMALS, decimals_of(step))
    )
