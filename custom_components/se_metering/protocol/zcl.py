"""ZCL frames, and the general commands that carry attributes."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
import struct
from typing import NamedTuple, Self

from .datatypes import DataType, MalformedError, WireValue, decode_value, encode_value

METERING_CLUSTER = 0x0702
PRICE_CLUSTER = 0x0700
HOME_AUTOMATION_PROFILE = 0x0104
SMART_ENERGY_PROFILE = 0x0109
SMART_ENERGY_CLUSTERS = range(0x0700, 0x0801)
ENCRYPTED_CLUSTERS = frozenset({0x000A, 0x0019, *range(0x0700, 0x0800)})
"""Time, OTA, and Smart Energy's but for Key Establishment: they need the link key."""

FRAME_SIZE = 82
"""Bytes of ZCL, header included, that fit one radio frame."""
ENCRYPTED_FRAME_SIZE = 73
HEADER_SIZE = 3
_TYPES = {int(each): each for each in DataType}


class Status(IntEnum):
    """ZCL statuses. Records keep a plain int, as a peer may send any other."""

    SUCCESS = 0x00
    FAILURE = 0x01
    NOT_AUTHORIZED = 0x7E
    MALFORMED_COMMAND = 0x80
    UNSUP_CLUSTER_COMMAND = 0x81
    UNSUP_GENERAL_COMMAND = 0x82
    UNSUP_MANUF_CLUSTER_COMMAND = 0x83
    UNSUP_MANUF_GENERAL_COMMAND = 0x84
    INVALID_FIELD = 0x85
    UNSUPPORTED_ATTRIBUTE = 0x86
    INVALID_VALUE = 0x87
    READ_ONLY = 0x88
    INSUFFICIENT_SPACE = 0x89
    NOT_FOUND = 0x8B
    INVALID_DATA_TYPE = 0x8D
    UNSUPPORTED_CLUSTER = 0xC3


class General(IntEnum):
    """Commands that every cluster has."""

    READ = 0x00
    READ_RESPONSE = 0x01
    WRITE = 0x02
    WRITE_RESPONSE = 0x04
    CONFIGURE_REPORTING = 0x06
    CONFIGURE_REPORTING_RESPONSE = 0x07
    REPORT = 0x0A
    DEFAULT_RESPONSE = 0x0B
    DISCOVER = 0x0C
    DISCOVER_RESPONSE = 0x0D


@dataclass(frozen=True, slots=True)
class Frame:
    """One ZCL frame, with its payload still encoded."""

    command: int
    payload: bytes = b""
    cluster_specific: bool = False
    to_client: bool = False
    sequence: int = 0
    manufacturer: int | None = None
    disable_default_response: bool = False

    @classmethod
    def decode(cls, data: bytes) -> Self:
        has_manufacturer = bool(data and data[0] & 0x04)
        size = HEADER_SIZE + 2 * has_manufacturer
        if len(data) < size or data[0] & 0x02:
            raise MalformedError("not a ZCL header")
        return cls(
            command=data[size - 1],
            payload=data[size:],
            cluster_specific=bool(data[0] & 0x01),
            to_client=bool(data[0] & 0x08),
            sequence=data[size - 2],
            manufacturer=data[1] | data[2] << 8 if has_manufacturer else None,
            disable_default_response=bool(data[0] & 0x10),
        )

    def encode(self) -> bytes:
        control = (
            self.cluster_specific
            | (self.manufacturer is not None) << 2
            | self.to_client << 3
            | self.disable_default_response << 4
        )
        code = (
            b"" if self.manufacturer is None else struct.pack("<H", self.manufacturer)
        )
        return bytes([control, *code, self.sequence, self.command]) + self.payload

    def is_general(self, command: General) -> bool:
        return not self.cluster_specific and self.command == command

    def default_status(self, command: int) -> int | None:
        """The status, if this is the Default Response to `command`."""
        if (
            self.is_general(General.DEFAULT_RESPONSE)
            and len(self.payload) >= 2
            and self.payload[0] == command
        ):
            return self.payload[1]
        return None

    def reply(
        self, command: int, payload: bytes = b"", *, cluster_specific: bool = False
    ) -> Frame:
        """Build the frame that answers this one."""
        return Frame(
            command,
            payload,
            cluster_specific=cluster_specific,
            to_client=not self.to_client,
            sequence=self.sequence,
            manufacturer=self.manufacturer,
            disable_default_response=True,
        )

    def default_response(self, status: int) -> Frame:
        return self.reply(General.DEFAULT_RESPONSE, bytes([self.command, status]))


def is_report(data: bytes) -> bool:
    """Whether an encoded frame reports standard attributes."""
    return len(data) >= HEADER_SIZE and not data[0] & 0x07 and data[2] == General.REPORT


class AttributeRecord(NamedTuple):
    """An attribute in a report, a write or a read response."""

    id: int
    type: DataType = DataType.NO_DATA
    value: WireValue = None
    status: int = Status.SUCCESS


class Reporting(NamedTuple):
    """When a device should report one attribute."""

    id: int
    type: DataType
    min_interval: int
    max_interval: int
    change: int = 1


def decode_records(
    payload: bytes, *, with_status: bool = False
) -> list[AttributeRecord]:
    """Decode a report or a write or, `with_status`, a read response.

    Nothing after a cut or an unknown type can be located, so decoding stops there
    and keeps the records before it.
    """
    records = []
    position = 0
    while position + 3 <= len(payload):
        attribute_id = payload[position] | payload[position + 1] << 8
        position += 2
        if with_status:
            status = payload[position]
            position += 1
            if status != Status.SUCCESS:
                records.append(AttributeRecord(attribute_id, status=status))
                continue
        try:
            kind = _TYPES[payload[position]]
            value, position = decode_value(kind, payload, position + 1)
        except LookupError, ValueError:
            break
        records.append(AttributeRecord(attribute_id, kind, value))
    return records


def encode_records(
    records: Iterable[AttributeRecord], *, with_status: bool = False
) -> bytes:
    """Encode a report or a write or, `with_status`, a read response."""
    data = bytearray()
    for record in records:
        data += struct.pack("<H", record.id)
        if with_status:
            data.append(record.status)
        if record.status == Status.SUCCESS:
            data.append(record.type)
            data += encode_value(record.type, record.value)
    return bytes(data)


def encode_ids(attribute_ids: Iterable[int]) -> bytes:
    """Encode the payload of Read Attributes."""
    return b"".join(struct.pack("<H", attribute_id) for attribute_id in attribute_ids)


def decode_ids(payload: bytes) -> list[int]:
    """Decode the payload of Read Attributes."""
    return list(struct.unpack_from(f"<{len(payload) // 2}H", payload))


def encode_discover(first_id: int, count: int) -> bytes:
    return struct.pack("<HB", first_id, count)


def decode_discover_response(payload: bytes) -> tuple[bool, dict[int, int]]:
    """Return whether the list is complete, and the type id of each attribute."""
    if not payload:
        raise MalformedError("empty Discover Attributes Response")
    count, cut = divmod(len(payload) - 1, 3)
    found = dict(struct.iter_unpack("<HB", payload[1 : 1 + 3 * count]))
    return bool(payload[0]) and not cut, found


def encode_reporting(configurations: Iterable[Reporting]) -> bytes:
    """Encode the payload of Configure Reporting."""
    return b"".join(
        struct.pack(
            "<BHBHH", 0, each.id, each.type, each.min_interval, each.max_interval
        )
        + (encode_value(each.type, each.change) if each.type.is_analog else b"")
        for each in configurations
    )


def decode_write_failures(payload: bytes) -> dict[int, int]:
    """Return the status of each attribute that a Write Attributes Response refuses."""
    if payload == bytes([Status.SUCCESS]):
        return {}
    if not payload or len(payload) % 3:
        raise MalformedError("Write Attributes Response is cut short")
    return {
        attribute_id: status
        for status, attribute_id in struct.iter_unpack("<BH", payload)
        if status != Status.SUCCESS
    }
