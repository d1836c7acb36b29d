"""Install codes and QR texts, as people type or scan them."""

import re
from typing import NamedTuple
import unicodedata

import voluptuous as vol
from zha.application.helpers import qr_to_install_code
from zigpy.types import EUI64, KeyData
from zigpy.util import convert_install_code

MAX_LENGTH = 512
_CODE_DIGITS = (16, 20, 28, 36)
_ADDRESS_DIGITS = 16
_SEPARATORS = re.compile(r"0X|[\s:.,_\-\u2010-\u2015\u2212\u200b\ufeff]")
# Labels have no letters but A to F, so these can only be misread digits.
_LOOK_ALIKES = str.maketrans("OIL", "011")
_QR_TEXTS = (
    re.compile(r"\$A:(?P<address>[0-9A-F]{16}).*\$I:(?P<code>[0-9A-F]+)"),
    re.compile(r"Z:(?P<address>[0-9A-F]{16})\$I:(?P<code>[0-9A-F]+)"),
    re.compile(r"^(?P<address>[0-9A-F]{16})\|(?P<code>[0-9A-F]+)$"),
)


class InvalidCodeError(ValueError):
    """Names the form's field and the translated reason."""

    def __init__(self, field: str, reason: str) -> None:
        super().__init__(reason)
        self.field = field
        self.reason = reason


class JoinKey(NamedTuple):
    address: EUI64
    key: KeyData


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().upper()


def _digits(text: str) -> str | None:
    digits = _SEPARATORS.sub("", text).translate(_LOOK_ALIKES)
    return digits if re.fullmatch("[0-9A-F]+", digits) else None


def _address(text: str) -> EUI64:
    digits = _digits(text)
    if digits is None or len(digits) != _ADDRESS_DIGITS:
        raise InvalidCodeError("address", "invalid_address")
    return EUI64.convert(digits)


def _key(text: str) -> KeyData:
    if (digits := _digits(text)) is None:
        raise InvalidCodeError("install_code", "invalid_code")
    if len(digits) not in _CODE_DIGITS:
        raise InvalidCodeError("install_code", "wrong_length")
    try:
        return KeyData(convert_install_code(bytes.fromhex(digits)))
    except ValueError:
        raise InvalidCodeError("install_code", "wrong_checksum") from None


def _from_qr(text: str) -> JoinKey | None:
    for pattern in _QR_TEXTS:
        if match := pattern.search(text):
            return JoinKey(_address(match["address"]), _key(match["code"]))
    if not text.startswith("RB01SG"):
        return None
    try:
        return JoinKey(*qr_to_install_code(text))
    except vol.Invalid:
        raise InvalidCodeError("install_code", "invalid_code") from None
    except ValueError:
        raise InvalidCodeError("install_code", "wrong_checksum") from None


def parse_join_key(code: str, address: str) -> JoinKey | None:
    """The key that a meter will join with; None if the user gave no code."""
    if len(code) > MAX_LENGTH or len(address) > MAX_LENGTH:
        raise InvalidCodeError("install_code", "wrong_length")
    code, address = _tidy(code), _tidy(address)
    typed_address = _address(address) if address else None
    if not code:
        return None
    if scanned := _from_qr(code):
        if typed_address not in (None, scanned.address):
            raise InvalidCodeError("address", "address_mismatch")
        return scanned
    key = _key(code)
    if typed_address is None:
        raise InvalidCodeError("address", "address_required")
    return JoinKey(typed_address, key)
