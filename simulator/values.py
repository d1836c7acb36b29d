"""ZCL values to and from bytes.

zigpy's types do the work, so a mistake in the integration's own codec cannot
cancel itself out against the simulator.
"""

from functools import cache
from typing import Any, cast

from zigpy.zcl.foundation import DataClass, DataType, DataTypeId

type Value = int | float | bytes | str

_STRING_LENGTH_BYTES = {0x41: 1, 0x42: 1, 0x43: 2, 0x44: 2}
_SIGNED = range(0x28, 0x30)
_FLOATS = range(0x38, 0x3B)


@cache
def _data_type(type_id: int) -> Any:
    try:
        return DataType.from_type_id(cast(DataTypeId, type_id))
    except KeyError:
        raise ValueError(f"0x{type_id:02x} is not a ZCL data type") from None


@cache
def _width(type_id: int) -> int:
    python_type = _data_type(type_id).python_type
    size = getattr(python_type, "_size", None) or getattr(python_type, "_length", None)
    if size is None:
        raise ValueError(f"ZCL data type 0x{type_id:02x} is not simulated")
    return int(size)


def is_analog(type_id: int) -> bool:
    """Return whether reporting of this type has a reportable change."""
    return bool(_data_type(type_id).type_class is DataClass.Analog)


def is_string(type_id: int) -> bool:
    """Return whether this is an octet or character string."""
    return type_id in _STRING_LENGTH_BYTES


def encode_value(type_id: int, value: Value) -> bytes:
    """Return a value's bytes. A signed type also takes its raw bits (0x800000)."""
    if is_string(type_id):
        if not isinstance(value, (str, bytes)):
            value = str(value)
        text = value.encode() if isinstance(value, str) else value
        return len(text).to_bytes(_STRING_LENGTH_BYTES[type_id], "little") + text
    if isinstance(value, bytes):
        return value
    if type_id in _FLOATS and not isinstance(value, str):
        return bytes(_data_type(type_id).python_type(value).serialize())
    if not isinstance(value, int):
        raise ValueError(f"{value!r} is not a value of ZCL type 0x{type_id:02x}")
    try:
        signed = type_id in _SIGNED and value < 0
        return value.to_bytes(_width(type_id), "little", signed=signed)
    except OverflowError:
        raise ValueError(f"{value} does not fit ZCL type 0x{type_id:02x}") from None


def decode_value(type_id: int, data: bytes) -> tuple[Value, bytes]:
    """Return the value at the start of data, and the rest. Strings are bytes."""
    if type_id in _FLOATS:
        number, rest = _data_type(type_id).python_type.deserialize(data)
        return float(number), rest
    start = _STRING_LENGTH_BYTES.get(type_id, 0)
    size = int.from_bytes(data[:start], "little") if start else _width(type_id)
    if len(data) < start + size:
        raise ValueError("The value is cut short")
    field, rest = data[start : start + size], data[start + size :]
    if start:
        return field, rest
    return int.from_bytes(field, "little", signed=type_id in _SIGNED), rest


def encode_record(attribute: int, type_id: int, value: Value) -> bytes:
    """Return one record of a report or a write."""
    head = attribute.to_bytes(2, "little") + bytes([type_id])
    return head + encode_value(type_id, value)


def decode_records(payload: bytes) -> list[tuple[int, int, Value]]:
    """Return id, type and value of each record of a report or a write."""
    records = []
    while payload:
        if len(payload) < 3:
            raise ValueError("The record is cut short")
        attribute, type_id = int.from_bytes(payload[:2], "little"), payload[2]
        value, payload = decode_value(type_id, payload[3:])
        records.append((attribute, type_id, value))
    return records


def decode_read_response(payload: bytes) -> dict[int, tuple[int, Value] | None]:
    """Return type and value by id, with None for an attribute that was refused."""
    records: dict[int, tuple[int, Value] | None] = {}
    while payload:
        attribute = int.from_bytes(payload[:2], "little")
        if payload[2]:
            records[attribute], payload = None, payload[3:]
            continue
        type_id = payload[3]
        value, payload = decode_value(type_id, payload[4:])
        records[attribute] = (type_id, value)
    return records
