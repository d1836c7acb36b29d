"""The Time cluster, times in commands, and the offsets of a time zone."""

from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from enum import IntEnum

from .datatypes import DataType

TIME_CLUSTER = 0x000A

MASTER = 0x01
MASTER_OF_ZONE_AND_DST = 0x04

NOW = 0
"""As a time in a command: at once, or the newest."""
NEVER = 0xFFFF_FFFF
"""An invalid time. In a command, it cancels the earlier one with the same id."""
UNTIL_CHANGED = 0xFFFF
"""As a duration in minutes."""
WEEK = 7 * 86400


class TimeAttribute(IntEnum):
    TIME = 0x0000
    TIME_STATUS = 0x0001
    TIME_ZONE = 0x0002
    DST_START = 0x0003
    DST_END = 0x0004
    DST_SHIFT = 0x0005
    STANDARD_TIME = 0x0006
    LOCAL_TIME = 0x0007
    LAST_SET_TIME = 0x0008
    VALID_UNTIL_TIME = 0x0009


TIME_TYPES: dict[int, DataType] = {
    TimeAttribute.TIME: DataType.UTC,
    TimeAttribute.TIME_STATUS: DataType.MAP8,
    TimeAttribute.TIME_ZONE: DataType.INT32,
    TimeAttribute.DST_START: DataType.UINT32,
    TimeAttribute.DST_END: DataType.UINT32,
    TimeAttribute.DST_SHIFT: DataType.INT32,
    TimeAttribute.STANDARD_TIME: DataType.UINT32,
    TimeAttribute.LOCAL_TIME: DataType.UINT32,
    TimeAttribute.LAST_SET_TIME: DataType.UTC,
    TimeAttribute.VALID_UNTIL_TIME: DataType.UTC,
}


def offset_at(zone: tzinfo, time: int) -> int:
    """The seconds by which a zone is ahead of UTC at a Unix time."""
    offset = datetime.fromtimestamp(time, zone).utcoffset() or timedelta()
    return int(offset.total_seconds())


def offset_changes(zone: tzinfo, start: int, end: int) -> Iterator[int]:
    """The first second of each new offset. It finds one a week at most."""
    for week in range(start, end, WEEK):
        early, late = week, min(week + WEEK, end)
        if (before := offset_at(zone, early)) == offset_at(zone, late):
            continue
        while late - early > 1:
            middle = (early + late) // 2
            same = offset_at(zone, middle) == before
            early, late = (middle, late) if same else (early, middle)
        yield late
