"""How a feature declares a field of a meter's settings form."""

from collections.abc import Iterable
from dataclasses import dataclass
import math
from typing import Any, Literal

from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    Selector,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    TextSelector,
)
import voluptuous as vol

from ..protocol.scale import exact, to_decimal

type Section = Literal["scale", "totals", "demand", "tariff", "advanced"]
SECTIONS: tuple[Section, ...] = ("scale", "totals", "demand", "tariff", "advanced")


@dataclass(frozen=True, slots=True)
class Setting:
    section: Section
    key: str
    selector: Selector[Any]
    applies: bool = True
    """If not, it is shown only while it holds a value, so that it can be emptied."""
    stored: bool = True
    """If not, it is a request that `async_settings_saved` carries out once."""
    present: object = None
    """What the device itself is set to, which is shown while nothing is stored."""


class SettingError(vol.Invalid):
    """An answer that will not do, by the key of the text that says why."""

    def __init__(self, reason: str, **limits: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.limits = limits


class _Number(NumberSelector):
    """Home Assistant's own lets fractions and "nan" through, and refuses tersely."""

    def __call__(self, data: Any) -> float:
        try:
            value = float(data)
        except TypeError, ValueError, OverflowError:
            value = math.nan
        if math.isnan(value):
            raise SettingError("not_a_number")
        least, most = self.config["min"], self.config["max"]
        if not least <= value <= most:
            raise SettingError("out_of_range", least=_plain(least), most=_plain(most))
        if self.config["step"] == "any":
            return value
        if value % 1:
            raise SettingError("not_whole")
        return int(value)


class _Text(TextSelector):
    def __init__(self, longest: int) -> None:
        super().__init__()
        self._longest = longest

    def __call__(self, data: Any) -> str:
        text = " ".join(str(super().__call__(data)).split())
        if len(text) > self._longest:
            raise SettingError("too_long", most=str(self._longest))
        return text


def _plain(value: float) -> str:
    return f"{to_decimal(exact(value)):f}"


def _box(
    least: float, most: float, step: Literal[1, "any"], unit: str | None
) -> NumberSelector:
    config = NumberSelectorConfig(
        min=least, max=most, step=step, mode=NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return _Number(config)


def number(least: float, most: float, unit: str | None = None) -> NumberSelector:
    """Stored as a float."""
    return _box(least, most, "any", unit)


def whole_number(least: int, most: int, unit: str | None = None) -> NumberSelector:
    """Stored as an int."""
    return _box(least, most, 1, unit)


def choice(key: str, options: Iterable[str]) -> SelectSelector:
    """The texts of the options are under `selector.<key>.options`."""
    return SelectSelector(
        SelectSelectorConfig(
            options=list(options), translation_key=key, mode=SelectSelectorMode.DROPDOWN
        )
    )


def text(longest: int = 40) -> TextSelector:
    """One line."""
    return _Text(longest)


def switch() -> BooleanSelector:
    return BooleanSelector()
