"""Which clusters our endpoints offer, and the answer to a Match Descriptor request."""

from collections.abc import Callable, Iterable
import struct
from typing import NamedTuple, Self

from ....protocol.datatypes import MalformedError
from ....protocol.zcl import HOME_AUTOMATION_PROFILE, SMART_ENERGY_PROFILE
from ..radio.listed_endpoint import LISTED_ENDPOINT

MAIN_ENDPOINT = 1
"""The one endpoint that every radio has."""
SHARED_ENDPOINTS = (MAIN_ENDPOINT, LISTED_ENDPOINT)
"""Both serve everything, to every device that speaks to them."""
PROFILES = (HOME_AUTOMATION_PROFILE, SMART_ENERGY_PROFILE)


class MatchRequest(NamedTuple):
    sequence: int
    address: int
    profile: int
    servers: frozenset[int]
    clients: frozenset[int]

    @classmethod
    def decode(cls, data: bytes) -> Self:
        try:
            sequence, address, profile, count = struct.unpack_from("<BHHB", data)
            *servers, client_count = struct.unpack_from(f"<{count}HB", data, 6)
            clients = struct.unpack_from(f"<{client_count}H", data, 7 + 2 * count)
        except struct.error:
            raise MalformedError("Match Descriptor request is cut short") from None
        return cls(sequence, address, profile, frozenset(servers), frozenset(clients))

    def response(self, endpoints: list[int]) -> bytes:
        """Success, from the coordinator's address."""
        return bytes([self.sequence, 0, 0, 0, len(endpoints), *endpoints])


class _Offer(NamedTuple):
    endpoint: int
    profiles: frozenset[int]
    servers: frozenset[int]
    clients: frozenset[int]


class Directory:
    def __init__(self) -> None:
        self._offers: list[_Offer] = []

    def advertise(
        self,
        *,
        servers: Iterable[int] = (),
        clients: Iterable[int] = (),
        profiles: Iterable[int] = PROFILES,
        endpoint: int = MAIN_ENDPOINT,
    ) -> Callable[[], None]:
        """Let devices find these clusters, until the returned function is called."""
        offer = _Offer(
            endpoint, frozenset(profiles), frozenset(servers), frozenset(clients)
        )
        self._offers.append(offer)
        return lambda: self._offers.remove(offer)

    def match(self, request: MatchRequest) -> list[int]:
        return sorted(
            {
                offer.endpoint
                for offer in self._offers
                if request.profile in offer.profiles
                and (offer.servers & request.servers or offer.clients & request.clients)
            }
        )
