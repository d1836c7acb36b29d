"""Values as responses and events show them."""

from collections.abc import Mapping
from datetime import UTC, datetime
from enum import IntEnum
from fractions import Fraction
from typing import Any

from ..protocol.attribute import attribute_key
from ..protocol.attributes import ATTRIBUTES, IDENTIFYING
from ..protocol.datatypes import DataType
from ..protocol.scale import Scale, to_decimal
from ..protocol.values import Raw
from .meter import Meter

REDACTED = "**REDACTED**"


def shown_time(unix_time: float) -> str:
    return datetime.fromtimestamp(round(unix_time), UTC).isoformat()


def shown_meter_time(meter: Meter, meter_time: int) -> str | None:
    if meter_time == DataType.UTC.non_value:
        return None
    return shown_time(meter.to_unix(meter_time))


def shown_number(value: Fraction | None) -> float | None:
    return None if value is None else float(to_decimal(value))


def shown_count(scale: Scale, raw: int | None) -> float | None:
    return None if raw is None else shown_number(scale.apply(raw))


def shown_name(members: type[IntEnum], value: object) -> str | None:
    """The public name of a value; None for a reserved one."""
    return next((each.name.lower() for each in members if each == value), None)


def redacted(values: Mapping[int, Raw]) -> dict[str, Raw]:
    """Attributes for a diagnostics download, without those that name somebody."""
    return {
        attribute_key(each): _scrub(each, value)
        for each, value in sorted(values.items())
        if not ATTRIBUTES[each].maker
        and (value is not None or ATTRIBUTES[each].type.non_value is not None)
    }


def anonymous(event: Mapping[str, Any]) -> dict[str, Any]:
    """A copy in which an action's response names neither customer nor premises."""
    if not (read := event.get("response", {}).get("attributes")):
        return dict(event)
    hidden = {
        key: each | {"raw": REDACTED, "value": REDACTED}
        for key, each in read.items()
        if int(each["id"], 16) in IDENTIFYING
    }
    return {**event, "response": event["response"] | {"attributes": read | hidden}}


def _scrub(attribute_id: int, value: Raw) -> Raw:
    if value is None:
        return ATTRIBUTES[attribute_id].type.non_value
    if attribute_id in IDENTIFYING:
        return REDACTED if isinstance(value, str) else 0
    return value
