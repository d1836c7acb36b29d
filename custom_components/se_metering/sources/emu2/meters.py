"""Which of an EMU-2's meters is the electricity meter, and which the gas meter."""

import time
from xml.etree.ElementTree import Element

from ..gateway.rainforest import Fields
from ..gateway.report import ELECTRICITY, GAS
from .fragments import address_of, meter_type, to_address

MAX_METERS = 8
REPLACED_AFTER = 300
"""Seconds of silence after which an unlisted meter gives way to another."""
_MIRRORED = 0x7F
_ENDPOINTS = {0: ELECTRICITY, 1: GAS, _MIRRORED: ELECTRICITY, _MIRRORED + 1: GAS}


class Meters:
    """The first of each kind is read. Two meters' totals must never be mixed."""

    def __init__(self) -> None:
        self.listed: list[str] = []
        self._kinds: dict[str, int | None] = {}
        self._unlisted: dict[int, tuple[str, float]] = {}

    @property
    def of_unknown_kind(self) -> list[str]:
        return [each for each in self.listed if each not in self._kinds]

    @property
    def endpoints(self) -> list[int]:
        return [ELECTRICITY, GAS] if GAS in self._kinds.values() else [ELECTRICITY]

    def take_list(self, fragment: Element) -> None:
        found = (to_address(each.text) for each in fragment.findall("metermacid"))
        self.listed = list(dict.fromkeys(filter(None, found)))[:MAX_METERS]

    def take_info(self, fragment: Element) -> None:
        if address := address_of(fragment, "metermacid"):
            self._kinds[address] = _ENDPOINTS.get(meter_type(fragment))
            if len(self._kinds) > 2 * MAX_METERS:
                del self._kinds[next(iter(self._kinds))]

    def endpoint_of(self, fragment: Element) -> int | None:
        """None for a meter that is not read."""
        if (address := address_of(fragment, "metermacid")) is None:
            if len(self.listed) != 1:
                return None if self.listed else ELECTRICITY
            address = self.listed[0]
        if (endpoint := self._kind(address)) is None:
            return None
        if (chosen := self._first_listed(endpoint)) is None:
            now = time.monotonic()
            chosen, heard_at = self._unlisted.get(endpoint, (address, now))
            if chosen == address or now - heard_at > REPLACED_AFTER:
                chosen, _ = self._unlisted[endpoint] = address, now
        return endpoint if chosen == address else None

    def naming(self, endpoint: int) -> Fields:
        """The field that tells a command which meter is meant."""
        return naming(self._first_listed(endpoint))

    def _kind(self, address: str) -> int | None:
        """A lone meter that has not said what it counts is taken for electric."""
        return self._kinds.get(address, ELECTRICITY if len(self.listed) < 2 else None)

    def _first_listed(self, endpoint: int) -> str | None:
        return next(
            (each for each in self.listed if self._kind(each) == endpoint), None
        )


def naming(address: str | None) -> Fields:
    return {"MeterMacId": f"0x{address.replace(':', '')}"} if address else {}
