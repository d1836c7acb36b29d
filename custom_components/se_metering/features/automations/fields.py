"""The validator of a tier, which triggers and conditions share."""

import re

import voluptuous as vol

from ...protocol.attributes import TIER_COUNT
from ...runtime.fields import whole

LONGEST_NAME = 64
_NAME = re.compile(r"(?!0x).*[^\W\d_]", re.IGNORECASE)
"""It has a letter, and is no hexadecimal number."""


def tier(value: object) -> int | str:
    """A number, a name from the meter's settings, or the meter's own text."""
    if not isinstance(value, str) or not _NAME.match(value):
        return whole(0, TIER_COUNT)(value)
    if len(value) > LONGEST_NAME:
        raise vol.Invalid(f"expected a name of at most {LONGEST_NAME} characters")
    return value
