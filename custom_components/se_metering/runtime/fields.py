"""Validators of fields. Each gives a JSON-safe value that it accepts again."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from enum import Enum
import math
import re
from typing import Any

from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util
import voluptuous as vol

from ..protocol.attributes import TIER_COUNT

type Fields = Mapping[vol.Marker, Any]

_ZIGBEE_YEARS = range(2000, 2136)
_LONGEST_TIER_NAME = 64
_TIER_NAME = re.compile(r"(?!0x).*[^\W\d_]", re.IGNORECASE)
"""It has a letter, and is no hexadecimal number."""


def one_device(value: object) -> str:
    """A device id. Written under `target:`, it arrives as a list."""
    ids = cv.ensure_list(value)
    if len(ids) != 1:
        raise vol.Invalid("expected exactly one device")
    return cv.string(ids[0])


def moment(value: object) -> str:
    """A date and time, local unless it names a zone; `ActionCall.time` reads it."""
    try:
        when = cv.datetime(value.isoformat() if isinstance(value, date) else value)
    except ValueError as error:
        raise vol.Invalid(f"not a date and time: {error}") from None
    if when.year not in _ZIGBEE_YEARS:
        raise vol.Invalid("Zigbee times lie between the years 2000 and 2135")
    return datetime.isoformat(dt_util.as_utc(when))


def number(lowest: float, highest: float) -> Callable[[Any], float]:
    def validate(value: Any) -> float:
        try:
            is_hex = isinstance(value, str) and value.lower().startswith("0x")
            result = float(int(value, 16) if is_hex else value)
        except TypeError, ValueError, OverflowError:
            result = math.nan
        if isinstance(value, bool) or not lowest <= result <= highest:
            raise vol.Invalid(f"expected a number from {lowest} to {highest}")
        return result

    return validate


def whole(lowest: int, highest: int) -> Callable[[Any], int]:
    """A whole number. 2.0 and "0x02" are; 2.5 is refused rather than rounded."""

    def validate(value: Any) -> int:
        if not (result := number(lowest, highest)(value)).is_integer():
            raise vol.Invalid("expected a whole number")
        return int(result)

    return validate


def choice(members: Iterable[Enum]) -> Callable[[Any], str]:
    """The public name of a member. YAML reads a bare on or off as a boolean."""
    names = [member.name.lower() for member in members]

    def validate(value: Any) -> str:
        name = ("off", "on")[value] if isinstance(value, bool) else str(value).lower()
        if name not in names:
            raise vol.Invalid(f"expected one of {', '.join(names)}")
        return name

    return validate


def several(item: Callable[[Any], Any], most: int = 1000) -> Callable[[Any], Any]:
    """A list, or one item that stands for a list of one."""
    return vol.All(cv.ensure_list, vol.Length(max=most), [item])


def tier(value: object) -> int | str:
    """A number, a name from the meter's settings, or the meter's own text."""
    if not isinstance(value, str) or not _TIER_NAME.match(value):
        return whole(0, TIER_COUNT)(value)
    if len(value) > _LONGEST_TIER_NAME:
        raise vol.Invalid(f"expected a name of at most {_LONGEST_TIER_NAME} characters")
    return value
