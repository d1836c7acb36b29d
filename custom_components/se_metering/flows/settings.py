"""A meter's settings form, and what a change would do."""

from collections.abc import Mapping
import math
from typing import Any

from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import voluptuous as vol

from ..meter.meter import Meter
from ..meter.settings import Settings
from ..meter.state import MeterState
from ..protocol.enums import OPTIONS, Commodity
from ..protocol.scale import Dimension

MAX_FACTOR = 10**9
MIN_POLL_INTERVAL = 5
_WHOLE = (
    "multiplier",
    "divisor",
    "demand_divisor",
    "poll_interval",
    "credit_decimals",
    "provider_id",
)
_FITTING = {
    Commodity.ELECTRICITY: (Dimension.ENERGY, Dimension.REACTIVE_ENERGY),
    Commodity.GAS: (Dimension.VOLUME, Dimension.ENERGY),
    Commodity.WATER: (Dimension.VOLUME,),
    Commodity.HEAT: (Dimension.ENERGY, Dimension.VOLUME),
    Commodity.COOLING: (Dimension.ENERGY, Dimension.VOLUME),
}


def _number(least: float, most: float, *, whole: bool = True) -> NumberSelector:
    return NumberSelector(
        NumberSelectorConfig(
            min=least, max=most, step=1 if whole else "any", mode=NumberSelectorMode.BOX
        )
    )


def _choice(key: str, options: list[str]) -> SelectSelector:
    return SelectSelector(
        SelectSelectorConfig(
            options=options, translation_key=key, mode=SelectSelectorMode.DROPDOWN
        )
    )


SCHEMA = vol.Schema(
    {
        vol.Optional("multiplier"): _number(1, MAX_FACTOR),
        vol.Optional("divisor"): _number(1, MAX_FACTOR),
        vol.Optional("demand_divisor"): _number(1, MAX_FACTOR),
        vol.Optional("unit"): _choice("unit", list(OPTIONS["UnitOfMeasure"].values())),
        vol.Optional("commodity"): _choice(
            "commodity", [each.value for each in _FITTING]
        ),
        vol.Optional("max_rate"): _number(0.001, 10**9, whole=False),
        vol.Optional("poll_interval"): _number(MIN_POLL_INTERVAL, 86400),
        vol.Optional("price_per_unit"): _number(0, 10**6, whole=False),
        vol.Optional("export_price_per_unit"): _number(0, 10**6, whole=False),
        vol.Optional("credit_decimals"): _number(0, 15),
        vol.Optional("keep_history"): BooleanSelector(),
        vol.Optional("provider_id"): _number(0, 0xFFFFFFFF),
        vol.Optional("allow_supply_control"): BooleanSelector(),
    }
)


def input_errors(user_input: Mapping[str, Any]) -> dict[str, str]:
    """The number selector lets fractions and "nan" through."""
    errors = {key: "not_whole" for key in _WHOLE if user_input.get(key, 0) % 1}
    return errors | {
        key: "not_a_number"
        for key, value in user_input.items()
        if isinstance(value, float) and math.isnan(value)
    }


def as_data(user_input: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: int(value) if key in _WHOLE else value for key, value in user_input.items()
    }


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
