"""A British meter's tunnel to its hub, with the rules for getting one."""

from collections import deque
import struct

from ..cluster import Cluster
from ..request import Request
from .client import ESI, TUNNEL_MESSAGE, MirrorClient

TUNNELING = 0x0704
REQUEST_TUNNEL, CLOSE_TUNNEL, DATA_TO_HUB, ERROR_TO_HUB = range(4)
DATA_TO_METER = 0x01
SUCCESS, BUSY, NO_MORE_IDS = range(3)
NO_SUCH_TUNNEL = 0
GB_PROTOCOL = 6
FIRST_TUNNEL_ALERT = bytes.fromhex("8f69")
"""The alert's code alone: the signed message around it is not simulated."""


class TunnelClient:
    def __init__(self, mirror: MirrorClient) -> None:
        self.tunnel_id: int | None = None
        self.earlier_ids: list[int] = []
        """Tunnels that the hub may still hold open for it."""
        self.outbox: deque[bytes] = deque()
        self.received: list[bytes] = []
        self._mirror = mirror
        self._ever_open = self._asked = False
        self._wanted = True
        cluster = mirror.node.metering.endpoint.add(Cluster(TUNNELING, client=True))
        cluster.commands[DATA_TO_METER] = self._on_data
        mirror.after_reports.append(self._after_reports)
        mirror.on_flags.append(self._on_flags)

    def lose_tunnel(self) -> None:
        """No longer trust the tunnel, as after a rejoin."""
        if self.tunnel_id is not None:
            self.earlier_ids.append(self.tunnel_id)
        self.tunnel_id = None

    async def _after_reports(self) -> None:
        self._asked = False
        if self._wanted or self.outbox:
            await self._open()
        await self._empty_outbox()

    async def _on_flags(self) -> None:
        if self._mirror.flags[0] & TUNNEL_MESSAGE:
            await self._open()
            await self._empty_outbox()

    async def _ask(self, command: int, payload: bytes) -> bytes | None:
        """Return the payload of a reply; None for a Default Response."""
        reply = await self._mirror.ask(
            TUNNELING, command, payload, as_client=True, to=ESI
        )
        return None if reply.general else reply.payload

    async def _open(self) -> None:
        """A hub that is busy is asked again at the next wake, not in this one."""
        if self.tunnel_id is not None or self._asked:
            return
        self._asked = self._wanted = True
        if await self._request() == NO_MORE_IDS:
            while self.earlier_ids:
                await self._ask(CLOSE_TUNNEL, struct.pack("<H", self.earlier_ids[0]))
                del self.earlier_ids[0]
            await self._request()

    async def _request(self) -> int | None:
        payload = struct.pack("<BH?H", GB_PROTOCOL, 0xFFFF, False, 1500)
        if (reply := await self._ask(REQUEST_TUNNEL, payload)) is None:
            return None
        tunnel_id, status = struct.unpack_from("<HB", reply)
        if status == SUCCESS:
            self.tunnel_id, self._wanted = tunnel_id, False
            if not self._ever_open:
                self._ever_open = True
                self.outbox.appendleft(FIRST_TUNNEL_ALERT)
        return int(status)

    async def _empty_outbox(self) -> None:
        while self.outbox and self.tunnel_id is not None:
            payload = struct.pack("<H", self.tunnel_id) + self.outbox[0]
            if (error := await self._ask(DATA_TO_HUB, payload)) is None:
                self.outbox.popleft()
            elif error[2] == NO_SUCH_TUNNEL:
                self.tunnel_id = None
                await self._open()
            else:
                return

    def _on_data(self, request: Request) -> None:
        (tunnel_id,) = struct.unpack_from("<H", request.payload)
        if tunnel_id == self.tunnel_id:
            self.received.append(request.payload[2:])
        else:
            request.reply(ERROR_TO_HUB, struct.pack("<HB", tunnel_id, NO_SUCH_TUNNEL))
