"""Cuts an EMU-2's serial stream into its XML fragments."""

import logging
import re
from xml.etree.ElementTree import Element

from ..gateway.errors import RubbishError
from ..gateway.rainforest import parse

_LOGGER = logging.getLogger(__name__)

MAX_FRAGMENT = 4096
"""Characters. The longest that the manual describes has about 1,000."""

DEMAND = "instantaneousdemand"
SUMMATION = "currentsummationdelivered"
PRICE = "pricecluster"
MESSAGE = "messagecluster"
PROFILE = "profiledata"
FAST_POLL = "fastpollstatus"
DEVICE_INFO = "deviceinfo"
METER_LIST = "meterlist"
METER_INFO = "meterinfo"
STATES = ("networkinfo", "connectionstatus")

_NAMES = (
    *(DEMAND, SUMMATION, PRICE, MESSAGE, PROFILE, FAST_POLL),
    *(DEVICE_INFO, METER_LIST, METER_INFO, *STATES),
)
_EDGE = re.compile(f"<(/?)({'|'.join(_NAMES)})>", re.IGNORECASE | re.ASCII)
_LONGEST_EDGE = len(f"</{max(_NAMES, key=len)}>")


class FragmentReader:
    """Skips whatever is not a whole fragment that we know."""

    def __init__(self) -> None:
        self._buffer = ""

    def feed(self, data: bytes) -> list[Element]:
        text = self._buffer + data.decode("cp1252", errors="replace")
        fragments, opening, used = [], None, 0
        for edge in _EDGE.finditer(text):
            used = edge.end()
            if not edge[1]:
                opening = edge
                continue
            if opening and used - opening.start() <= MAX_FRAGMENT:
                try:
                    fragments.append(_whole(text[opening.start() : used]))
                except RubbishError as error:
                    _LOGGER.debug("Skipping a %s: %s", edge[2], error)
            opening = None
        if opening and len(text) - opening.start() < MAX_FRAGMENT:
            self._buffer = text[opening.start() :]
        else:
            self._buffer = text[max(used, len(text) - _LONGEST_EDGE) :]
        return fragments


def _whole(text: str) -> Element:
    fragment = parse(text)
    tags = [field.tag for field in fragment]
    if fragment.tag in (DEMAND, SUMMATION, PRICE) and len(set(tags)) < len(tags):
        raise RubbishError("it is the head of one fragment and the tail of another")
    return fragment
