"""Values as responses and events show them."""

from datetime import UTC, datetime
from enum import IntEnum
from fractions import Fraction

from ...protocol.datatypes import DataType
from ...protocol.scale import Scale, to_decimal
from ..meter import Meter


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
