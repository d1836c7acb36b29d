"""Which attributes a homeowner wants to see without asking for them."""

from ..protocol import attributes as ids
from ..protocol.attribute import Attribute, AttributeSet
from ..protocol.enums import Commodity
from .meter import Meter
from .state import Seen
from .tariff import GAS_IN_KWH, counts_gas_in_kwh

ALL_ENTITIES = "all_entities"

_WHEN_VALID = frozenset(
    {
        ids.SUMMATION_DELIVERED,
        ids.DEMAND,
        ids.STATUS,
        ids.EXTENDED_STATUS,
        ids.SUPPLY_STATUS,
        0x0017,  # inlet temperature
        0x0018,  # outlet temperature
        0x0201,  # battery
        0x0401,  # today
        0x0403,  # yesterday
        0x0A00,  # bill to date
        0x0A02,  # projected bill
        *(each.id for each in ids.ATTRIBUTES.values() if "phase" in each.numbers),
    }
)
_OF_EXPORT = (0x0402, 0x0404, 0x0A10)
"""Today, yesterday and the credit, which are zero at night or on the first."""
# A home without panels, or without a tariff, answers zero to these.
_WHEN_IN_USE = frozenset(
    {
        ids.SUMMATION_RECEIVED,
        ids.ACTIVE_TIER_DELIVERED,
        ids.DEMAND_LIMIT,
        0x000E,  # current block
        *_OF_EXPORT,
    }
)
ON_WHEN = dict.fromkeys(_WHEN_VALID, Seen.ZERO) | dict.fromkeys(
    _WHEN_IN_USE, Seen.IN_USE
)
_SCANNED_SETS = frozenset(
    {AttributeSet.TOU, AttributeSet.BLOCK_DELIVERED, AttributeSet.BLOCK_RECEIVED}
)


def is_plain_plug(meter: Meter) -> bool:
    """Plugs and bulbs come by the dozen, so they are offered only what matters."""
    return meter.known.switches_load and not meter.settings.data.get(ALL_ENTITIES)


def only_counts(meter: Meter) -> bool:
    """A plug that is not set up for more, or a meter of which nothing is known yet."""
    unknown = meter.link is None and not meter.known.seen
    as_it_came = meter.settings.data.keys() <= {"keep_history", "protect"}
    return as_it_came and (meter.known.switches_load or unknown)


def needed_to_show(meter: Meter, attribute: Attribute) -> Seen | None:
    """What an attribute must have held to be on by default; None if it never is."""
    if meter.known.switches_load:
        if attribute.id == ids.SUMMATION_DELIVERED:
            return Seen.ZERO
        counts = attribute.id == ids.SUMMATION_RECEIVED or is_scanned(attribute)
        return Seen.IN_USE if counts else None
    if attribute.id == GAS_IN_KWH and counts_gas_in_kwh(meter):
        return Seen.IN_USE
    exports = meter.known.seen.get(ids.SUMMATION_RECEIVED) is Seen.IN_USE
    if exports and attribute.id in _OF_EXPORT:
        return Seen.ZERO
    return Seen.IN_USE if is_scanned(attribute) else ON_WHEN.get(attribute.id)


def shown_by_default(meter: Meter, attribute: Attribute) -> bool | None:
    """None while that depends on a value which has not been read yet."""
    if (needed := needed_to_show(meter, attribute)) is None:
        return False
    seen = meter.known.seen.get(attribute.id)
    return None if seen is None else seen >= needed


def is_essential(meter: Meter, attribute: Attribute) -> bool:
    """The demand, and any register that is not known to be idle."""
    seen = meter.known.seen.get(attribute.id, Seen.IN_USE)
    return attribute.id == ids.DEMAND or (attribute.lifetime and seen is Seen.IN_USE)


def is_meaningful(meter: Meter, status_bit: str) -> bool:
    """Whether a meter of this kind can be expected to set a bit of Status."""
    if meter.known.switches_load:
        return False
    electric = meter.commodity is Commodity.ELECTRICITY
    match status_bit:
        case "leak_detect":
            return not electric and meter.commodity is not Commodity.OTHER
        case "low_battery":
            return not electric or bool(meter.link and meter.link.sleepy)
        case "service_disconnect":
            return ids.SUPPLY_STATUS in meter.known.supported
    return True


def is_scanned(attribute: Attribute) -> bool:
    return attribute.id >> 8 in _SCANNED_SETS
