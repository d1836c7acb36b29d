"""An attribute's value as a person reads it, in the meter's own unit."""

from datetime import UTC, datetime
from fractions import Fraction

from ..protocol.attribute import Attribute, Quantity
from ..protocol.attributes import (
    ATTRIBUTES,
    DEMAND,
    SUMMATION_DELIVERED,
    UNIT_OF_MEASURE,
)
from ..protocol.enums import BCD, OPTIONS, UnitOfMeasure
from ..protocol.scale import UNITS, Dimension, exact, to_decimal
from .meter import Meter
from .scaling import RULES

type Reading = Fraction | int | str | datetime | None

RESERVED = "reserved"
"""Stands for any value that its enumeration does not list."""

PROPOSED_TIME, PROPOSED_STATUS = PROPOSED = (0x0B00, 0x0B01)
"""The one supply change that a meter lists as pending."""

_PLAIN_FACTORS = {
    Quantity.POWER_FACTOR: Fraction(1, 100),
    Quantity.DURATION_DS: Fraction(1, 10),
}
_PERCENTAGES = (Quantity.PERCENT, Quantity.POWER_FACTOR)


def is_guarded(meter: Meter, attribute: Attribute) -> bool:
    """Whether this is a lifetime total. A pressure meter's "summation" is not."""
    scale = meter.scale(attribute.quantity) if attribute.lifetime else None
    return scale is not None and scale.dimension is not Dimension.PRESSURE


def guarded_total(meter: Meter, attribute: Attribute) -> Fraction | None:
    """A lifetime total as it may be booked: doubts held back, the offset added."""
    guard, scale = meter.known.guards.get(attribute.id), meter.scale(attribute.quantity)
    if (
        guard is None
        or scale is None
        or guard.in_doubt
        or meter.may_lag(attribute.id)
        or guard.dimension is not scale.dimension
    ):
        return None
    return (
        guard.total if scale.is_in_base_unit else guard.total / UNITS[scale.unit].size
    )


def status_of(meter: Meter, attribute_id: int) -> int | None:
    """A meter that states rubbish for its unit does so for its status too."""
    value, unit = (meter.known.values.get(e) for e in (attribute_id, UNIT_OF_MEASURE))
    is_rubbish = isinstance(unit, int) and unit & ~BCD not in UnitOfMeasure
    return value if isinstance(value, int) and not is_rubbish else None


def reading(meter: Meter, attribute: Attribute) -> Reading:
    """What the meter last said, unguarded. None where no value may be shown."""
    raw, quantity = meter.known.values.get(attribute.id), attribute.quantity
    if raw is None or isinstance(raw, str):
        return raw
    # A meter clears only the time of a change that is cancelled or carried out.
    if attribute.id == PROPOSED_STATUS and not meter.known.values.get(PROPOSED_TIME):
        return None
    if quantity in RULES:
        scale = meter.scale(quantity)
        return scale.apply(raw) if scale else None
    if quantity in _PERCENTAGES and abs(raw) > 100:
        return None
    match quantity:
        case Quantity.MONEY:
            decimals = meter.scaling.money_decimals(attribute)
            return None if decimals is None else exact(raw) / 10**decimals
        case Quantity.UTC_TIME:
            # Zero means "never set".
            return (
                datetime.fromtimestamp(round(meter.to_unix(int(raw))), UTC)
                if 0 < raw < 1 << 32
                else None
            )
        case Quantity.TIME_OF_DAY:
            hour, minute = divmod(int(raw), 256)
            return f"{hour:02}:{minute:02}" if hour < 24 and minute < 60 else None
        case Quantity.ENUM:
            return OPTIONS[str(attribute.meaning)].get(int(raw), RESERVED)
        case Quantity.TEXT:
            return str(raw)
    if quantity in _PLAIN_FACTORS:
        return exact(raw) * _PLAIN_FACTORS[quantity]
    return raw if isinstance(raw, int) else exact(raw)


def in_words(meter: Meter, attribute_id: int, times: Fraction | int = 1) -> str | None:
    """A total or a demand with its unit, as on the meter's own display."""
    attribute = ATTRIBUTES[attribute_id]
    value, scale = reading(meter, attribute), meter.scale(attribute.quantity)
    if not isinstance(value, Fraction) or scale is None:
        return None
    facts = UNITS[scale.unit]
    unit = facts.rate if RULES[attribute.quantity].is_rate else facts.total
    return f"{to_decimal(value * times):f} {unit or ''}".strip()


def summary(meter: Meter) -> str:
    """The total and the demand, for a dialog."""
    readings = (in_words(meter, each) for each in (SUMMATION_DELIVERED, DEMAND))
    return ", ".join(filter(None, readings)) or "…"
