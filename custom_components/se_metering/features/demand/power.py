"""What a meter itself says of its power, its limit and its peak, in kW."""

from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from ...meter.demand import Peak
from ...meter.meter import Meter
from ...meter.readings import reading
from ...meter.scaling import hourly_size
from ...meter.state import Seen
from ...protocol import attributes as ids
from ...protocol.attribute import Quantity
from ...protocol.scale import Dimension

DEMAND_DELIVERED = 0x0600
MAX_DEMAND, MAX_DEMAND_TIME = 0x0002, 0x0008


class Measured(NamedTuple):
    power: float | None
    """None while the meter gives its non-value."""
    at: float
    apparent: bool = False


def counts_energy(meter: Meter) -> bool:
    scale = meter.scale()
    return scale is not None and scale.dimension is Dimension.ENERGY


def kilowatts(meter: Meter, attribute_id: int) -> float | None:
    value = reading(meter, ids.ATTRIBUTES[attribute_id])
    scale = meter.scale(Quantity.DEMAND)
    if not isinstance(value, Fraction) or scale is None or not counts_energy(meter):
        return None
    return float(value * hourly_size(scale.unit))


def demand_attribute(meter: Meter) -> int:
    seen = meter.known.seen
    if not seen.get(ids.DEMAND) and DEMAND_DELIVERED in meter.known.supported:
        return DEMAND_DELIVERED
    return ids.DEMAND


def measured(meter: Meter, has_been_active: bool = False) -> Measured | None:
    """The best power that it measures. One that has only ever been 0 may be a dummy."""
    attribute_id = demand_attribute(meter)
    if meter.known.seen.get(attribute_id) is Seen.IN_USE:
        at = meter.known.heard_at.get(attribute_id, 0.0)
        return Measured(kilowatts(meter, attribute_id), at)
    if (power := meter.power) is None:
        return None
    trusts_zero = has_been_active or power.apparent is None or meter.known.switches_load
    if power.active or (power.active is not None and trusts_zero):
        return Measured(power.active, power.at)
    if power.apparent is not None:
        return Measured(power.apparent, power.at, apparent=True)
    return None


def limit_of(meter: Meter) -> float | None:
    own = kilowatts(meter, ids.DEMAND_LIMIT)
    return own or float(meter.settings.data.get("demand_limit") or 0) or None


def own_peak(meter: Meter) -> Peak | None:
    if not (power := kilowatts(meter, MAX_DEMAND)):
        return None
    at = reading(meter, ids.ATTRIBUTES[MAX_DEMAND_TIME])
    return Peak(power, at.timestamp() if isinstance(at, datetime) else None)
