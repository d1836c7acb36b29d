"""The settings that need no feature of their own, and which meters they apply to."""

from collections.abc import Iterator

from ..meter.defaults import is_plain_plug
from ..meter.link import LinkKind
from ..meter.meter import Meter
from ..meter.settings import MAX_FACTOR
from ..protocol.attributes import DEMAND
from ..protocol.enums import OPTIONS, Commodity
from ..protocol.scale import UNITS, Dimension
from ..runtime.settings import Setting, choice, number, switch, whole_number

MIN_POLL_INTERVAL = 5
_FITTING = {
    Commodity.ELECTRICITY: (Dimension.ENERGY, Dimension.REACTIVE_ENERGY),
    Commodity.GAS: (Dimension.VOLUME, Dimension.ENERGY),
    Commodity.WATER: (Dimension.VOLUME,),
    Commodity.HEAT: (Dimension.ENERGY, Dimension.VOLUME),
    Commodity.COOLING: (Dimension.ENERGY, Dimension.VOLUME),
}


def common_settings(meter: Meter) -> Iterator[Setting]:
    scale, known, plug = meter.scale(), meter.known, is_plain_plug(meter)
    kind = meter.link.kind if meter.link else None
    may_be_anything = not plug or scale is None
    has_supply = kind is not LinkKind.LOCAL and not plug

    factor = whole_number(1, MAX_FACTOR)
    units = choice("unit", OPTIONS["UnitOfMeasure"].values())
    commodities = choice("commodity", map(str, _FITTING))
    rate = number(0.001, 10**9, UNITS[scale.unit].rate if scale else None)
    seconds = whole_number(MIN_POLL_INTERVAL, 86400, "s")
    decimals = whole_number(0, 15)

    yield Setting("scale", "divisor", factor)
    yield Setting("scale", "multiplier", factor)
    yield Setting("scale", "demand_divisor", factor, DEMAND in known.supported)
    yield Setting("scale", "commodity", commodities, may_be_anything)
    yield Setting("scale", "unit", units, may_be_anything)
    yield Setting("totals", "max_rate", rate)
    yield Setting("advanced", "poll_interval", seconds, kind in (LinkKind.LIVE, None))
    yield Setting("advanced", "credit_decimals", decimals, kind is LinkKind.MIRRORED)
    yield Setting("advanced", "provider_id", whole_number(0, 0xFFFFFFFF), has_supply)
    yield Setting("advanced", "allow_supply_control", switch(), has_supply)


def scale_errors(after: Meter) -> dict[str, str]:
    scale, commodity = after.scale(), after.settings.commodity
    if scale and commodity and scale.dimension not in _FITTING[commodity]:
        return {"unit": "unit_does_not_fit"}
    return {}
