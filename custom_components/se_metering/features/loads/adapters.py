"""How each kind of entity shows a level, and is given one."""

from collections.abc import Callable
import math
from typing import Any

from homeassistant.components.fan.const import FanEntityFeature
from homeassistant.components.light.helper import brightness_supported
from homeassistant.const import (
    ATTR_SUPPORTED_FEATURES,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
    STATE_OFF,
    STATE_ON,
)
from homeassistant.core import State

from .rules import EPSILON, MAXIMUM, Levels

NUMBER_DOMAINS = ("number", "input_number")
FULL_BRIGHTNESS = 255


type Call = tuple[str, dict[str, Any]]
"""An action of the entity's own domain, and its data."""


class Adapter:
    """An available entity in one state. This one is on or off."""

    steps = Levels()
    tolerance = EPSILON
    """How far the level that it shows may lie from the one that it was given."""

    def __init__(self, state: State) -> None:
        self.level = MAXIMUM if state.state == STATE_ON else 0.0

    def shows(self, level: float) -> bool:
        is_near = abs(self.level - level) <= self.tolerance
        return is_near and (self.level > EPSILON) == (level > EPSILON)

    def call_for(self, level: float) -> Call:
        """What gives the entity a level, which is one of its steps."""
        return SERVICE_TURN_ON if level else SERVICE_TURN_OFF, {}


class _Dimmer(Adapter):
    steps = Levels(MAXIMUM / FULL_BRIGHTNESS)
    # Many lights count in percent, or to 254.
    tolerance = 1.0

    def __init__(self, state: State) -> None:
        super().__init__(state)
        if self.level and (brightness := state.attributes.get("brightness")):
            self.level = MAXIMUM * brightness / FULL_BRIGHTNESS

    def call_for(self, level: float) -> Call:
        if not level:
            return super().call_for(level)
        return SERVICE_TURN_ON, {"brightness": round(level / self.steps.size)}


class _SpeedFan(Adapter):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._speeds = round(MAXIMUM / (state.attributes.get("percentage_step") or 1))
        self.steps = Levels(MAXIMUM / self._speeds)
        if self.level and (percentage := state.attributes.get("percentage")):
            self.level = self.steps.ceil(percentage)

    def call_for(self, level: float) -> Call:
        # Home Assistant calls the first of three speeds 33, and reads 34 as the second.
        percentage = round(level / self.steps.size) * 100 // self._speeds
        return "set_percentage", {"percentage": percentage}


class _Number(Adapter):
    """A range that reaches below zero counts from zero: up, or down for an input."""

    def __init__(self, state: State, is_input: bool) -> None:
        low, high, step = (float(state.attributes[k]) for k in ("min", "max", "step"))
        self._bounds = low, high
        if low < 0:
            low, high = (min(high, 0), low) if is_input or high <= 0 else (0, high)
        self._low, self._span, value = low, high - low, float(state.state)
        if not (self._span and high and step > 0 and math.isfinite(value + self._span)):
            raise ValueError("no range")
        self.steps = Levels(MAXIMUM * step / abs(self._span), low / high)
        self.level = min(max(MAXIMUM * (value - low) / self._span, 0), MAXIMUM)

    def call_for(self, level: float) -> Call:
        value = self._low + self._span * level / MAXIMUM
        lowest, highest = self._bounds
        return "set_value", {"value": min(max(round(value, 9), lowest), highest)}


def _light(state: State) -> Adapter:
    dims = brightness_supported(state.attributes.get("supported_color_modes"))
    return _Dimmer(state) if dims else Adapter(state)


def _fan(state: State) -> Adapter:
    features = state.attributes.get(ATTR_SUPPORTED_FEATURES, 0)
    return _SpeedFan(state) if features & FanEntityFeature.SET_SPEED else Adapter(state)


_SWITCHED: dict[str, Callable[[State], Adapter]] = {
    "switch": Adapter,
    "input_boolean": Adapter,
    "light": _light,
    "fan": _fan,
}
DOMAINS = (*_SWITCHED, *NUMBER_DOMAINS)


def adapter_for(state: State | None, is_input: bool = False) -> Adapter | None:
    """None while the entity is missing or unavailable, or shows no level."""
    if state is None:
        return None
    if state.domain in NUMBER_DOMAINS:
        try:
            return _Number(state, is_input)
        except KeyError, TypeError, ValueError:
            return None
    is_known = state.state in (STATE_ON, STATE_OFF)
    return _SWITCHED[state.domain](state) if is_known else None
