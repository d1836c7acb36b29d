"""The settings that every meter has, and what a change would do."""

from collections.abc import Iterator

from ..meter.meter import Meter
from ..meter.settings import Settings
from ..meter.state import MeterState
from ..protocol.enums import OPTIONS, Commodity
from ..protocol.scale import Dimension
from ..runtime.settings import Setting, choice, number, switch, whole_number

MAX_FACTOR = 10**9
MIN_POLL_INTERVAL = 5
_FITTING = {
    Commodity.ELECTRICITY: (Dimension.ENERGY, Dimension.REACTIVE_ENERGY),
    Commodity.GAS: (Dimension.VOLUME, Dimension.ENERGY),
    Commodity.WATER: (Dimension.VOLUME,),
    Commodity.HEAT: (Dimension.ENERGY, Dimension.VOLUME),
    Commodity.COOLING: (Dimension.ENERGY, Dimension.VOLUME),
}


def common_settings(meter: Meter) -> Iterator[Setting]:
    factor = whole_number(1, MAX_FACTOR)
    yield Setting("scale", "multiplier", factor)
    yield Setting("scale", "divisor", factor)
    yield Setting("scale", "demand_divisor", factor)
    yield Setting("scale", "unit", choice("unit", OPTIONS["UnitOfMeasure"].values()))
    yield Setting("scale", "commodity", choice("commodity", map(str, _FITTING)))
    yield Setting("totals", "max_rate", number(0.001, 10**9))
    yield Setting(
        "advanced", "poll_interval", whole_number(MIN_POLL_INTERVAL, 86400, "s")
    )
    yield Setting("advanced", "credit_decimals", whole_number(0, 15))
    yield Setting("advanced", "provider_id", whole_number(0, 0xFFFFFFFF))
    yield Setting("advanced", "allow_supply_control", switch())


def with_settings(meter: Meter, settings: Settings) -> Meter:
    """A stand-in that shows the meter's latest counts under other settings."""
    known = meter.known
    values = dict(known.values)
    return Meter(
        meter.id,
        meter.scheduler,
        settings,
        MeterState(values=values, unsupported=known.unsupported),
    )


def scale_errors(after: Meter) -> dict[str, str]:
    scale, commodity = after.scale(), after.settings.commodity
    if scale and commodity and scale.dimension not in _FITTING[commodity]:
        return {"unit": "unit_does_not_fit"}
    return {}
