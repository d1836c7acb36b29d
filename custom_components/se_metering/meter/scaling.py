"""Which scale applies to an attribute, from the meter's answers and the settings."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from fractions import Fraction

from ..protocol import attributes as ids
from ..protocol.attribute import Attribute, Quantity
from ..protocol.enums import (
    BCD,
    Commodity,
    TemperatureUnit,
    UnitOfMeasure,
    commodity_of,
)
from ..protocol.scale import UNITS, Dimension, Formatting, Scale
from ..protocol.values import Raw
from .guard import CounterKind
from .settings import Settings

COUNTER = "counter"
"""The setting that holds a `CounterKind`."""
HISTORICAL_FORMATTING = 0x0305
CARRIER_UNIT = 0x0309
TEMPERATURE_UNIT = 0x030C
ALTERNATIVE_UNIT = 0x0312
FLOW_UNIT, FLOW_MULTIPLIER, FLOW_DIVISOR = 0x0B11, 0x0B12, 0x0B13
TRAILING_DIGITS = (0x0A04, 0x0A14)

MAIN_SCALE = (ids.UNIT_OF_MEASURE, ids.MULTIPLIER, ids.DIVISOR, ids.DEVICE_TYPE)


@dataclass(frozen=True, slots=True)
class Rule:
    """The attributes that explain one kind of quantity."""

    unit: int
    formatting: int | None
    is_rate: bool = False
    multiplier: int = ids.MULTIPLIER
    divisor: int = ids.DIVISOR
    fixed_unit: UnitOfMeasure | None = None


RULES = {
    Quantity.SUMMATION: Rule(ids.UNIT_OF_MEASURE, ids.SUMMATION_FORMATTING),
    Quantity.CONSUMPTION: Rule(ids.UNIT_OF_MEASURE, HISTORICAL_FORMATTING),
    Quantity.INTERVAL: Rule(ids.UNIT_OF_MEASURE, HISTORICAL_FORMATTING),
    Quantity.DEMAND: Rule(ids.UNIT_OF_MEASURE, ids.DEMAND_FORMATTING, is_rate=True),
    Quantity.ALT_CONSUMPTION: Rule(ALTERNATIVE_UNIT, 0x0314),
    Quantity.ALT_INTERVAL: Rule(ALTERNATIVE_UNIT, 0x0314),
    Quantity.ALT_DEMAND: Rule(ALTERNATIVE_UNIT, 0x0313, is_rate=True),
    Quantity.CARRIER_SUMMATION: Rule(CARRIER_UNIT, 0x030A),
    Quantity.CARRIER_DEMAND: Rule(CARRIER_UNIT, 0x030B, is_rate=True),
    Quantity.ACTIVE_ENERGY: Rule(
        ids.UNIT_OF_MEASURE, ids.SUMMATION_FORMATTING, fixed_unit=UnitOfMeasure.KWH
    ),
    Quantity.REACTIVE_ENERGY: Rule(
        ids.UNIT_OF_MEASURE, ids.SUMMATION_FORMATTING, fixed_unit=UnitOfMeasure.KVARH
    ),
    Quantity.TEMPERATURE: Rule(
        TEMPERATURE_UNIT, 0x030D, fixed_unit=UnitOfMeasure.UNITLESS
    ),
    Quantity.FLOW_THRESHOLD: Rule(
        FLOW_UNIT, None, is_rate=True, multiplier=FLOW_MULTIPLIER, divisor=FLOW_DIVISOR
    ),
}

SCALE_INPUTS = frozenset(
    attribute_id
    for rule in RULES.values()
    for attribute_id in (rule.unit, rule.formatting, rule.multiplier, rule.divisor)
    if attribute_id is not None
) | {ids.DEVICE_TYPE, *TRAILING_DIGITS}


class Device(StrEnum):
    """What an electricity meter is built into."""

    METER = auto()
    RELAY = auto()
    SOCKET = auto()


# In the base unit of the dimension per hour. At 230 V: 3 x 100 A, 63 A and 20 A.
_ELECTRIC_RATES = {Device.METER: "70", Device.RELAY: "15", Device.SOCKET: "4.6"}
_SWITCHED_CEILING = 45
"""Three phases of 63 A. Many relays for the fuse box call themselves a socket."""
_CEILING_FACTOR = 4
_ELECTRIC = (Dimension.ENERGY, Dimension.REACTIVE_ENERGY)
_WATER_RATE = 50
_OTHER_RATES = {Dimension.VOLUME: 100, Dimension.COUNT: 100_000}
_OTHER_POWER = 1000


def trailing_digit_of(attribute: Attribute) -> int:
    return TRAILING_DIGITS[attribute.id >> 4 & 1]


def inputs_of(attribute: Attribute) -> tuple[int, ...]:
    """The attributes without which this one cannot be shown properly."""
    if attribute.quantity is Quantity.MONEY:
        return (trailing_digit_of(attribute),)
    if (rule := RULES.get(attribute.quantity)) is None:
        return ()
    formatting = () if rule.formatting is None else (rule.formatting,)
    return (rule.unit, rule.multiplier, rule.divisor, *formatting)


@dataclass(frozen=True, slots=True)
class Scaling:
    """Answers questions of scale. None always means: not known, so show no number."""

    values: Mapping[int, Raw]
    unsupported: Container[int]
    settings: Settings

    def _number(self, attribute_id: int, default: int | None = None) -> int | None:
        if attribute_id in self.unsupported:
            return default
        value = self.values.get(attribute_id)
        return value if isinstance(value, int) else None

    def _factor(self, attribute_id: int, override: int | None) -> int | None:
        if override and attribute_id in MAIN_SCALE:
            return override
        value = self._number(attribute_id, default=1)
        return 1 if value == 0 else value

    def _unit_code(self, attribute_id: int) -> int | None:
        if attribute_id != ids.UNIT_OF_MEASURE:
            return self._number(
                attribute_id, 0 if attribute_id == ALTERNATIVE_UNIT else None
            )
        if self.settings.unit is not None:
            return self.settings.unit + BCD * bool(self.settings.bcd)
        # The standard's default of kWh would be a guess for gas or water.
        electric = self._declared_commodity() in (None, Commodity.ELECTRICITY)
        return self._number(attribute_id, UnitOfMeasure.KWH if electric else None)

    def _declared_commodity(self) -> Commodity | None:
        device_type = self._number(ids.DEVICE_TYPE)
        if self.settings.commodity or device_type is None:
            return self.settings.commodity
        return commodity_of(device_type)

    @property
    def commodity(self) -> Commodity:
        commodity = self._declared_commodity() or Commodity.ELECTRICITY
        code = self._unit_code(ids.UNIT_OF_MEASURE)
        if commodity is not Commodity.ELECTRICITY or code is None:
            return commodity
        # Many pulse counters call themselves electric, whatever they count.
        facts = UNITS.get(code & ~BCD)  # type: ignore[call-overload]
        electric = facts and facts.dimension in (
            Dimension.ENERGY,
            Dimension.REACTIVE_ENERGY,
        )
        return commodity if electric else Commodity.OTHER

    @property
    def divisor(self) -> int:
        """That of the totals, also while their unit is not known."""
        return self._factor(ids.DIVISOR, self.settings.divisor) or 1

    def scale(self, quantity: Quantity) -> Scale | None:
        rule, settings = RULES[quantity], self.settings
        own_divisor = settings.demand_divisor if quantity is Quantity.DEMAND else None
        multiplier = self._factor(rule.multiplier, settings.multiplier)
        divisor = self._factor(rule.divisor, own_divisor or settings.divisor)
        code = self._unit_code(rule.unit)
        known = TemperatureUnit if quantity is Quantity.TEMPERATURE else UnitOfMeasure
        if (
            multiplier is None
            or divisor is None
            or code is None
            or code & ~BCD not in known
        ):
            return None
        unit = (
            UnitOfMeasure(code & ~BCD) if rule.fixed_unit is None else rule.fixed_unit
        )
        return Scale(unit, multiplier, divisor, self.commodity, bcd=bool(code & BCD))

    def formatting(self, quantity: Quantity) -> Formatting | None:
        attribute_id = RULES[quantity].formatting
        byte = None if attribute_id is None else self._number(attribute_id)
        return None if byte is None else Formatting.decode(byte)

    @property
    def temperature_unit(self) -> TemperatureUnit | None:
        code = self._number(TEMPERATURE_UNIT)
        if code is None or code & ~BCD not in TemperatureUnit:
            return None
        return TemperatureUnit(code & ~BCD)

    def money_decimals(self, attribute: Attribute) -> int | None:
        byte = self._number(trailing_digit_of(attribute))
        return None if byte is None else byte >> 4 & 0x0F

    @property
    def counter(self) -> CounterKind | None:
        """What the user has said, if anything."""
        told = self.settings.data.get(COUNTER)
        return CounterKind(told) if told else None

    def max_rates(self, scale: Scale, device: Device) -> tuple[Fraction, Fraction]:
        """How fast a total is believed to grow at once, and if it keeps that up.

        Both are in its base unit per hour.
        """
        if scale.commodity is Commodity.ELECTRICITY and scale.dimension in _ELECTRIC:
            rate = Fraction(_ELECTRIC_RATES[device])
        elif scale.commodity is Commodity.WATER and scale.dimension is Dimension.VOLUME:
            rate, device = Fraction(_WATER_RATE), Device.METER
        else:
            rate = Fraction(_OTHER_RATES.get(scale.dimension, _OTHER_POWER))
            device = Device.METER
        main = self.scale(Quantity.SUMMATION)
        if self.settings.max_rate and main and main.dimension is scale.dimension:
            chosen = self.settings.max_rate * hourly_size(main.unit)
            return chosen, _CEILING_FACTOR * chosen
        switched = device is not Device.METER
        return rate, Fraction(_SWITCHED_CEILING) if switched else _CEILING_FACTOR * rate


def hourly_size(unit: UnitOfMeasure) -> Fraction:
    """What a rate of one adds up to in an hour, in the base unit of the dimension."""
    return UNITS[unit].size * (3600 if unit is UnitOfMeasure.MEGAJOULE else 1)
