"""Frames on the simulated air, and the ZCL messages inside them."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Self

COORDINATOR = 0x0000
BROADCAST = 0xFFFD
FIRST_BROADCAST = 0xFFF8
ANY_ENDPOINT = 0xFF

ZDO_PROFILE = 0x0000
HOME_AUTOMATION = 0x0104
SMART_ENERGY = 0x0109

MAX_PAYLOAD = 82
MAX_ENCRYPTED_PAYLOAD = 73


def payload_limit(encrypted: bool) -> int:
    """Return how many bytes one radio frame carries, ZCL header included."""
    return MAX_ENCRYPTED_PAYLOAD if encrypted else MAX_PAYLOAD


class General(IntEnum):
    """The commands that every cluster has."""

    READ = 0x00
    READ_RESPONSE = 0x01
    WRITE = 0x02
    WRITE_RESPONSE = 0x04
    CONFIGURE_REPORTING = 0x06
    CONFIGURE_REPORTING_RESPONSE = 0x07
    READ_REPORTING = 0x08
    READ_REPORTING_RESPONSE = 0x09
    REPORT = 0x0A
    DEFAULT_RESPONSE = 0x0B
    DISCOVER = 0x0C
    DISCOVER_RESPONSE = 0x0D


_GENERAL_RESPONSES = frozenset({0x01, 0x04, 0x07, 0x09, 0x0B, 0x0D, 0x12, 0x14, 0x16})


@dataclass(frozen=True, slots=True, kw_only=True)
class Frame:
    """One APS data frame. Addresses are network (16-bit) addresses."""

    source: int
    destination: int
    source_endpoint: int
    destination_endpoint: int
    profile: int
    cluster: int
    data: bytes
    encrypted: bool = False

    @property
    def is_broadcast(self) -> bool:
        """Whether every node is addressed."""
        return self.destination >= FIRST_BROADCAST

    @property
    def is_zdo(self) -> bool:
        """Whether this is device management rather than ZCL."""
        return self.profile == ZDO_PROFILE

    @property
    def zcl(self) -> Message | None:
        """The ZCL message inside, or None for ZDO and for a cut-off header."""
        return None if self.is_zdo else Message.parse(self.data)


@dataclass(frozen=True, slots=True, kw_only=True)
class Message:
    """A ZCL header and its payload."""

    command: int
    payload: bytes = b""
    sequence: int = 0
    general: bool = False
    from_server: bool = False
    no_default_response: bool = False
    manufacturer: int | None = None

    @classmethod
    def parse(cls, data: bytes) -> Self | None:
        """Split a frame's data, or return None if the header is incomplete."""
        size = 5 if data and data[0] & 0x04 else 3
        if len(data) < size:
            return None
        return cls(
            command=data[size - 1],
            payload=data[size:],
            sequence=data[size - 2],
            general=not data[0] & 0x03,
            from_server=bool(data[0] & 0x08),
            no_default_response=bool(data[0] & 0x10),
            manufacturer=int.from_bytes(data[1:3], "little") if size == 5 else None,
        )

    def __bytes__(self) -> bytes:
        control = (
            (not self.general)
            | (self.manufacturer is not None) << 2
            | self.from_server << 3
            | self.no_default_response << 4
        )
        code = b"" if self.manufacturer is None else u16(self.manufacturer)
        tail = bytes([self.sequence, self.command])
        return bytes([control]) + code + tail + self.payload

    @property
    def is_general_response(self) -> bool:
        """Whether this answers a general command, or is a default response."""
        return self.general and self.command in _GENERAL_RESPONSES


def u16(value: int) -> bytes:
    """Return a 16-bit field as it goes over the air."""
    return value.to_bytes(2, "little")


def ieee_to_bytes(ieee: str) -> bytes:
    """Return an address written with colons as it goes over the air."""
    return bytes.fromhex(ieee.replace(":", ""))[::-1]


def ieee_from_bytes(data: bytes) -> str:
    """Return an address from the air in lower case with colons."""
    return data[::-1].hex(":")
