"""The Time cluster."""

from enum import IntEnum

from .datatypes import DataType

TIME_CLUSTER = 0x000A

MASTER = 0x01
MASTER_OF_ZONE_AND_DST = 0x04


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

NOW = 0
"""As a start time."""
NEVER = 0xFFFF_FFFF
"""As a time: invalid. As a start time: cancel."""
UNTIL_CHANGED = 0xFFFF
"""As a duration in minutes."""
