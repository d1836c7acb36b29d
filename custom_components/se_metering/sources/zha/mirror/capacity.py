"""The option that says how many mirrors there may be."""

from collections.abc import Mapping
from typing import Any

CONF_MIRROR_CAPACITY = "mirror_capacity"
DEFAULT_CAPACITY = 8
MAX_CAPACITY = 32


def capacity_errors(options: Mapping[str, Any]) -> dict[str, str]:
    if options.get(CONF_MIRROR_CAPACITY, 0) not in range(MAX_CAPACITY + 1):
        return {CONF_MIRROR_CAPACITY: "mirror_capacity_not_whole"}
    return {}
