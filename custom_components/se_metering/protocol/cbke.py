"""Certificate-based key establishment: implicit certificates (ECQV) and ECMQV.

Everything here is big-endian, addresses too. The arithmetic takes a fraction of a
second, so it belongs in a worker thread.
"""

from dataclasses import dataclass, field
from json import detect_encoding
import re
import struct
from typing import NamedTuple, Self

from zigpy.util import aes_mmo_hash

from .curves import SECT163K1, SECT283K1, Curve, Point
from .datatypes import MalformedError

SUITE_2_LAYOUT = struct.Struct(">B8sBB8s5sI8sB37s")
IMPLICIT, SECT283K1_ID, AES_MMO_ID, KEY_AGREEMENT = 0x00, 0x0D, 0x08, 0x08
NO_EXPIRY = 0xFFFF_FFFF

MAX_FILE_SIZE = 8192
_LINE = re.compile(r"([a-z][a-z _-]*)\"?\s*[:=]\s*\"?((?:[0-9a-f]{2}){16,})\b")


class Suite(NamedTuple):
    bit: int
    curve: Curve
    certificate_size: int


SUITES = {1: Suite(1, SECT163K1, 48), 2: Suite(2, SECT283K1, 74)}


def digest(data: bytes) -> bytes:
    return bytes(aes_mmo_hash(data))


def _keyed_digest(key: bytes, message: bytes) -> bytes:
    inner, outer = (bytes(byte ^ pad for byte in key) for pad in (0x36, 0x5C))
    return digest(outer + digest(inner + message))


@dataclass(frozen=True, slots=True)
class Certificate:
    suite: Suite
    data: bytes
    subject: bytes
    issuer: bytes
    reconstruction_point: bytes
    is_for_key_agreement: bool = True
    valid: range | None = None
    """Unix times, if it expires."""

    @classmethod
    def parse(cls, data: bytes) -> Self:
        if len(data) == SUITES[1].certificate_size:
            return cls(SUITES[1], data, data[22:30], data[30:38], data[:22])
        if len(data) != SUITES[2].certificate_size:
            raise MalformedError("a certificate has 48 or 74 bytes")
        kind, _, curve, hashed, issuer, since, seconds, subject, usage, point = (
            SUITE_2_LAYOUT.unpack(data)
        )
        fits = (kind, curve, hashed) == (IMPLICIT, SECT283K1_ID, AES_MMO_ID)
        start = int.from_bytes(since)
        valid = None if seconds == NO_EXPIRY else range(start, start + seconds)
        usable = fits and bool(usage & KEY_AGREEMENT)
        return cls(SUITES[2], data, subject, issuer, point, usable, valid)

    def is_usable(self, now: float) -> bool:
        return self.is_for_key_agreement and (
            self.valid is None or int(now) in self.valid
        )

    def public_key(self, authority: bytes) -> Point:
        """Only the subject has the private key for this, and only if it is genuine."""
        curve = self.suite.curve
        hashed = int.from_bytes(digest(self.data))
        key = curve.add(
            curve.times(hashed, curve.decompress(self.reconstruction_point)),
            curve.decompress(authority),
        )
        if key is None:
            raise MalformedError("the certificate gives no key")
        return key


@dataclass(frozen=True, slots=True)
class Credentials:
    """What an authority gives one device."""

    authority: bytes
    certificate: Certificate
    private_key: int = field(repr=False)

    def belong_together(self) -> bool:
        curve = self.certificate.suite.curve
        try:
            public_key = self.certificate.public_key(self.authority)
        except MalformedError:
            return False
        return curve.times(self.private_key, curve.generator) == public_key


@dataclass(frozen=True, slots=True, repr=False)
class Agreement:
    shared_secret: bytes
    link_key: bytes
    our_mac: bytes
    their_mac: bytes


class Party:
    """One side of one exchange."""

    def __init__(
        self, ours: Credentials, theirs: Certificate, ephemeral_key: int
    ) -> None:
        """Raises MalformedError if their certificate holds no valid point."""
        self._ours, self._theirs = ours, theirs
        self._curve = curve = ours.certificate.suite.curve
        self._their_key = theirs.public_key(ours.authority)
        self._ephemeral_key = ephemeral_key % curve.order
        self.ephemeral_data = curve.compress(
            curve.times(self._ephemeral_key, curve.generator)
        )

    def agree(self, their_data: bytes, *, initiator: bool) -> Agreement:
        """Raises MalformedError if their ephemeral data is no valid point."""
        curve, our_data = self._curve, self.ephemeral_data
        their_point = curve.add(
            curve.decompress(their_data),
            curve.times(self._associate(their_data), self._their_key),
        )
        ours = self._ephemeral_key + self._associate(our_data) * self._ours.private_key
        shared = curve.times(curve.cofactor * (ours % curve.order), their_point)
        secret = curve.compress(shared)[1:]
        mac_key, link_key = (digest(secret + n.to_bytes(4)) for n in (1, 2))
        us, them = self._ours.certificate.subject, self._theirs.subject
        our_tag, their_tag = (b"\x02", b"\x03") if initiator else (b"\x03", b"\x02")
        return Agreement(
            secret,
            link_key,
            _keyed_digest(mac_key, our_tag + us + them + our_data + their_data),
            _keyed_digest(mac_key, their_tag + them + us + their_data + our_data),
        )

    def _associate(self, point: bytes) -> int:
        """The lower half of x, with the next bit set."""
        half = 1 << (self._curve.order.bit_length() + 1) // 2
        return int.from_bytes(point[1:]) % half + half


def read_credentials(data: bytes) -> Credentials:
    """Take lines such as "CA Public Key: 0200fd…". Raises MalformedError."""
    if len(data) > MAX_FILE_SIZE:
        raise MalformedError("the file is too large")
    found: dict[str, bytes] = {}
    # Windows tools write UTF-16.
    text = data.decode(detect_encoding(data), errors="replace")
    for line in text.lower().splitlines():
        if (match := _LINE.match(line.lstrip(' \t"\ufeff'))) and (
            kind := _kind(match[1])
        ):
            if kind in found:
                raise MalformedError(f"the file has more than one {kind}")
            found[kind] = bytes.fromhex(match[2])
    if len(found) < 3:
        raise MalformedError("a line is missing")
    certificate = Certificate.parse(found["certificate"])
    if len(found["private key"]) != certificate.suite.curve.size:
        raise MalformedError("the private key is of another suite")
    return Credentials(
        found["authority"], certificate, int.from_bytes(found["private key"])
    )


def write_credentials(credentials: Credentials) -> str:
    size = credentials.certificate.suite.curve.size
    return (
        f"CA Public Key: {credentials.authority.hex()}\n"
        f"Device Implicit Cert: {credentials.certificate.data.hex()}\n"
        f"Device Private Key: {credentials.private_key.to_bytes(size).hex()}\n"
    )


def _kind(label: str) -> str | None:
    words = re.split(r"[ _-]+", label)
    if "ca" in words:
        return "authority" if "private" not in words else None
    if "private" in words:
        return "private key"
    return "certificate" if {"cert", "certificate"}.intersection(words) else None
