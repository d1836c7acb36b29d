"""The ZCL data types, and how one value of each is laid out."""

from enum import IntEnum
from functools import cached_property
import struct

type WireValue = int | float | bytes | None
"""A value as sent: text and keys stay bytes; None is an invalid string or no data."""

ZIGBEE_EPOCH = 946_684_800
"""Unix time of 2000-01-01T00:00:00Z, from which Zigbee counts its seconds."""


class MalformedError(ValueError):
    """The peer sent bytes that do not fit their declared layout."""


class DataType(IntEnum):
    """Type ids of the ZCL. Collections are absent: no meter attribute uses them."""

    NO_DATA = 0x00
    DATA8, DATA16, DATA24, DATA32, DATA40, DATA48, DATA56, DATA64 = range(0x08, 0x10)
    BOOL = 0x10
    MAP8, MAP16, MAP24, MAP32, MAP40, MAP48, MAP56, MAP64 = range(0x18, 0x20)
    UINT8, UINT16, UINT24, UINT32, UINT40, UINT48, UINT56, UINT64 = range(0x20, 0x28)
    INT8, INT16, INT24, INT32, INT40, INT48, INT56, INT64 = range(0x28, 0x30)
    ENUM8, ENUM16 = 0x30, 0x31
    SEMI, SINGLE, DOUBLE = 0x38, 0x39, 0x3A
    OCTSTR, STRING, OCTSTR16, STRING16 = range(0x41, 0x45)
    TIME_OF_DAY, DATE, UTC = range(0xE0, 0xE3)
    CLUSTER_ID, ATTRIBUTE_ID, BACNET_OID = range(0xE8, 0xEB)
    EUI64, KEY128 = 0xF0, 0xF1

    @cached_property
    def width(self) -> int:
        """Bytes of the value or, for text, of its length prefix."""
        return _WIDTHS[self]

    @cached_property
    def is_signed(self) -> bool:
        return DataType.INT8 <= self <= DataType.INT64

    @cached_property
    def is_text(self) -> bool:
        return DataType.OCTSTR <= self <= DataType.STRING16

    @cached_property
    def is_analog(self) -> bool:
        """Whether a reporting configuration carries a reportable change."""
        return (
            DataType.UINT8 <= self <= DataType.INT64
            or self in _FLOATS
            or DataType.TIME_OF_DAY <= self <= DataType.UTC
        )

    @cached_property
    def non_value(self) -> int | None:
        """The integer that means "no value"; bitmaps and text have none."""
        return _NON_VALUES.get(self)


_FLOATS = {DataType.SEMI: "<e", DataType.SINGLE: "<f", DataType.DOUBLE: "<d"}
# From DATA8 to INT64, the low three bits of the id count the bytes.
_WIDTHS = {kind: (kind & 7) + 1 for kind in DataType if kind <= DataType.INT64} | {
    DataType(type_id): width
    for width, type_ids in {
        0: (0x00,),
        1: (0x30, 0x41, 0x42),
        2: (0x31, 0x38, 0x43, 0x44, 0xE8, 0xE9),
        4: (0x39, 0xE0, 0xE1, 0xE2, 0xEA),
        8: (0x3A, 0xF0),
        16: (0xF1,),
    }.items()
    for type_id in type_ids
}
_NON_VALUES = {
    kind: -(1 << 8 * kind.width - 1) if kind.is_signed else (1 << 8 * kind.width) - 1
    for kind in DataType
    if DataType.UINT8 <= kind <= DataType.ENUM16
    or kind in (DataType.BOOL, DataType.UTC)
}


def decode_value(kind: DataType, data: bytes, start: int = 0) -> tuple[WireValue, int]:
    """Return the value at `start`, and the position after it."""
    end = start + kind.width
    if end > len(data):
        raise MalformedError(f"{kind.name} is cut short")
    if kind is DataType.NO_DATA:
        return None, end
    if kind is DataType.KEY128:
        # As a number, it would be the only one that no stored file can hold.
        return data[start:end], end
    if kind in _FLOATS:
        return struct.unpack_from(_FLOATS[kind], data, start)[0], end
    number = int.from_bytes(data[start:end], "little", signed=kind.is_signed)
    if not kind.is_text:
        return number, end
    if number == (1 << 8 * kind.width) - 1:
        return None, end
    if end + number > len(data):
        raise MalformedError(f"{kind.name} is cut short")
    return data[end : end + number], end + number


def encode_value(kind: DataType, value: WireValue) -> bytes:
    """Return the bytes of a value; None gives the type's non-value."""
    if kind.is_text:
        if value is None:
            return b"\xff" * kind.width
        if not isinstance(value, bytes) or len(value) >= (1 << 8 * kind.width) - 1:
            raise ValueError(f"{value!r} does not fit {kind.name}")
        return len(value).to_bytes(kind.width, "little") + value
    if kind in _FLOATS:
        return struct.pack(_FLOATS[kind], float("nan") if value is None else value)
    if kind is DataType.KEY128 and isinstance(value, bytes) and len(value) == 16:
        return value
    if value is None:
        value = kind.non_value or 0
    if not isinstance(value, int):
        raise ValueError(f"{value!r} does not fit {kind.name}")
    try:
        return value.to_bytes(kind.width, "little", signed=kind.is_signed)
    except OverflowError:
        raise ValueError(f"{value} does not fit {kind.name}") from None
