"""The XML that Rainforest's gateways speak, which is not always well-formed."""

from collections.abc import Mapping
import re
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.sax.saxutils import escape

from .base import RubbishError

type XmlFields = Mapping[str, str | XmlFields]

ALL_ONES = 0xFFFF_FFFF
"""Stands for a total or a price that the gateway does not have."""
_DECLARATION = re.compile(r"<!(?!--|\[CDATA\[)")
_TAG_NAME = re.compile(r"</?[A-Za-z][\w.]*")
_BARE_AMPERSAND = re.compile(
    r"&(?!(?:amp|lt|gt|quot|apos|#\d{2,5}|#x[\da-fA-F]{2,4});)"
)
_BARE_LESS_THAN = re.compile(r"<(?![A-Za-z/?!])")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"0x([0-9a-f]{1,16})|([0-9]{1,19})")


def parse(text: str) -> Element:
    """Return the root, with every tag in lower case. Entities are refused."""
    if _DECLARATION.search(text):
        raise RubbishError("the XML has a document type or declares entities")
    text = _TAG_NAME.sub(lambda name: name[0].lower(), _NOT_XML.sub(" ", text))
    # A utility's message is passed on as it came.
    text = _BARE_LESS_THAN.sub("&lt;", _BARE_AMPERSAND.sub("&amp;", text))
    try:
        return fromstring(text.strip())
    except ParseError as error:
        raise RubbishError("the XML is cut short or malformed") from error


def text_of(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def to_number(text: str | None) -> int | None:
    """A whole number in hex or decimal; None for anything else."""
    if match := _NUMBER.fullmatch((text or "").strip().lower()):
        return int(match[1], 16) if match[1] else int(match[2])
    return None


def number_of(element: Element, path: str) -> int | None:
    return to_number(element.findtext(path))


def is_yes(text: str) -> bool:
    return text.lower() in ("y", "yes", "true")


def command(name: str, fields: XmlFields) -> str:
    return _elements({"Command": {"Name": name, **fields}})


def _elements(fields: XmlFields) -> str:
    return "".join(f"<{tag}>{_content(value)}</{tag}>" for tag, value in fields.items())


def _content(value: str | XmlFields) -> str:
    return escape(value) if isinstance(value, str) else _elements(value)
