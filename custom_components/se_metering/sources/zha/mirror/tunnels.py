"""The tunnels that meters hold open to us. What they carry is not ours to read."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ....meter.link import MeterId
from ....protocol.tunneling import (
    NO_TUNNEL,
    DataToServer,
    RequestTunnel,
    TransferStatus,
    TunnelStatus,
)

MAX_TUNNELS = 64
MAX_PER_DEVICE = 2
MAX_INCOMING = 1500
"""Bytes of one transfer, and the standard's default for what a client can take."""
MAX_PER_MINUTE = 60
"""Transfers from one meter."""
_MINUTE = 60.0


class Tunnel(NamedTuple):
    owner: MeterId
    id: int
    protocol: int
    manufacturer: int
    most: int
    """The bytes that the meter can take in one transfer."""


class Tunnels:
    def __init__(self) -> None:
        self._open: dict[int, Tunnel] = {}
        self._transfers: dict[MeterId, deque[float]] = {}

    def __iter__(self) -> Iterator[Tunnel]:
        return iter(list(self._open.values()))

    def of(self, owner: MeterId) -> list[Tunnel]:
        """The oldest first."""
        return [each for each in self if each.owner == owner]

    def restore(self, tunnels: Iterable[Tunnel]) -> None:
        self._open |= {each.id: each for each in tunnels}

    def open(self, owner: MeterId, request: RequestTunnel) -> tuple[int, TunnelStatus]:
        """A repeated request gets the same id, as the first answer may be lost."""
        if request.flow_control_support:
            return NO_TUNNEL, TunnelStatus.FLOW_CONTROL_NOT_SUPPORTED
        kind = request.protocol_id, request.manufacturer_code
        same = [
            each.id
            for each in self.of(owner)
            if (each.protocol, each.manufacturer) == kind
        ]
        held = sum(each.owner.ieee == owner.ieee for each in self)
        free = (each for each in range(MAX_TUNNELS) if each not in self._open)
        tunnel_id = same[0] if same else next(free, None)
        if tunnel_id is None or (not same and held >= MAX_PER_DEVICE):
            return NO_TUNNEL, TunnelStatus.NO_MORE_TUNNEL_IDS
        most = request.maximum_incoming_transfer_size or MAX_INCOMING
        self._open[tunnel_id] = Tunnel(owner, tunnel_id, *kind, most)
        return tunnel_id, TunnelStatus.SUCCESS

    def find(self, owner: MeterId, tunnel_id: int) -> Tunnel | TransferStatus:
        if (tunnel := self._open.get(tunnel_id)) is None:
            return TransferStatus.NO_SUCH_TUNNEL
        return tunnel if tunnel.owner == owner else TransferStatus.WRONG_DEVICE

    def accept(
        self, owner: MeterId, transfer: DataToServer, now: float
    ) -> Tunnel | TransferStatus:
        """The tunnel that the data came through, or why the data is refused."""
        if not isinstance(found := self.find(owner, transfer.tunnel_id), Tunnel):
            return found
        times = self._transfers.setdefault(owner, deque(maxlen=MAX_PER_MINUTE))
        too_fast = len(times) == MAX_PER_MINUTE and now - times[0] < _MINUTE
        if too_fast or len(transfer.data) > MAX_INCOMING:
            return TransferStatus.DATA_OVERFLOW
        times.append(now)
        return found

    def close(self, tunnel: Tunnel) -> None:
        self._open.pop(tunnel.id, None)
