"""Values as they are kept, before any scaling: raw numbers, and text."""

from .attribute import Attribute, Quantity
from .datatypes import DataType, WireValue

type Raw = int | float | str | None
"""None is the non-value. Floats come from quirks and from meters that send them."""

MAX_TEXT = 255


def as_text(data: bytes) -> str:
    """Printable text as it is; anything else as hex digits."""
    try:
        text = data.rstrip(b"\0").decode()
    except UnicodeDecodeError:
        return data.hex()[:MAX_TEXT]
    return (text if text.isprintable() else data.hex())[:MAX_TEXT]


def to_raw(
    attribute: Attribute, value: WireValue | str, sent_as: DataType | None = None
) -> Raw:
    """Accept a value of any type that holds it, and turn non-values into None."""
    if isinstance(value, bytes | str):
        return as_text(value.encode() if isinstance(value, str) else value)
    # Nothing measured lies beyond 64 bits, and Home Assistant could not store it.
    if value is None or not -(1 << 63) <= value < 1 << 64:
        return None
    # zigpy's own number types would leak their names into states and storage.
    number = int(value) if value == int(value) else float(value)
    declared = attribute.type
    if sent_as and declared.is_signed and _is_untyped(sent_as, declared):
        number = int.from_bytes(int(number).to_bytes(sent_as.width), signed=True)
    if number == declared.non_value or (number < 0 and not declared.is_signed):
        return None
    if attribute.quantity is Quantity.ENUM and number == DataType.ENUM8.non_value:
        return None
    if sent_as is None or sent_as is declared or attribute.quantity is Quantity.BITMAP:
        return number
    if number == sent_as.non_value:
        return None
    if declared.is_signed and _looks_negative(number, sent_as, declared):
        return None
    return number


def _is_untyped(sent_as: DataType, declared: DataType) -> bool:
    """Plain bytes that are wide enough mean what the attribute declares."""
    return (
        DataType.DATA8 <= sent_as <= DataType.DATA64 and sent_as.width >= declared.width
    )


def _looks_negative(number: float, sent_as: DataType, declared: DataType) -> bool:
    """An export sent in an unsigned type cannot be told from a huge import."""
    return (
        DataType.UINT8 <= sent_as <= DataType.UINT64
        and sent_as.width >= declared.width
        and number >= 1 << 8 * sent_as.width - 1
    )


def from_bcd(number: float) -> int | None:
    """Read hex digits as decimal. No source settles how a negative one is sent."""
    digits = f"{number:x}" if isinstance(number, int) else ""
    return int(digits) if digits.isdecimal() else None


def plain_text(data: bytes | None) -> str:
    """One line for people. Bad UTF-8 is marked, and control characters are spaces."""
    text = (data or b"").decode(errors="replace")
    printable = "".join(each if each.isprintable() else " " for each in text)
    return " ".join(printable.split())[:MAX_TEXT]
