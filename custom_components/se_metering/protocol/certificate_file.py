"""The text in which an authority hands out a certificate and its keys."""

from json import detect_encoding
import re

from .cbke import Certificate, Credentials
from .datatypes import MalformedError

MAX_FILE_SIZE = 8192
_LINE = re.compile(r"([a-z][a-z _-]*)\"?\s*[:=]\s*\"?((?:[0-9a-f]{2}){16,})\b")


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
