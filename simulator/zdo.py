"""A node's device object: descriptors, bindings, announcing and leaving."""

from collections.abc import Callable, Iterable, Sequence
import struct
from typing import Any, NamedTuple

from zigpy.zdo.types import Status, ZDOCmd

from .frames import (
    BROADCAST,
    COORDINATOR,
    MAX_PAYLOAD,
    ZDO_PROFILE,
    Frame,
    ieee_from_bytes,
    ieee_to_bytes,
    u16,
)
from .station import Station

# A sleepy device stays awake this long after joining, to be interviewed.
COMMISSIONING_TIME = 30.0
RESPONSE = 0x8000
_SUCCESS = bytes([Status.SUCCESS])
_IEEE_ADDRESSING = 3
_REJOIN = 0x80
_ADDRESS_REQUESTS = (ZDOCmd.NWK_addr_req, ZDOCmd.IEEE_addr_req)


class Binding(NamedTuple):
    """Where an endpoint sends what one of its clusters has to say."""

    endpoint: int
    cluster: int
    target: str
    target_endpoint: int


def cluster_list(ids: Iterable[int]) -> bytes:
    """Return cluster ids with their count in front."""
    fields = [u16(cluster) for cluster in ids]
    return bytes([len(fields)]) + b"".join(fields)


class ZigbeeDevice(Station):
    """A station with a device object: it joins, leaves and describes itself."""

    def __init__(
        self,
        ieee: str,
        poll_interval: float | None,
        manufacturer_code: int,
        *,
        end_device: bool,
    ) -> None:
        super().__init__(ieee, poll_interval)
        self.manufacturer_code = manufacturer_code
        self.end_device = end_device
        # Zigbee 3.0 began with revision 21.
        self.stack_revision = 22
        # Whether it then asks for a new link key as it joins, as Zigbee 3.0 demands.
        self.swaps_key = True
        self.zdo = Zdo(self)
        self.searching = False
        self.on_join: list[Callable[[], object]] = []
        self.on_leave: list[Callable[[], object]] = []

    def join(self, nwk: int | None = None) -> None:
        """Enter the network and announce it: a rejoin, which needs no permit."""
        self.nwk = self.nwk if nwk is None else nwk
        # Among two hundred nodes, two may draw the same address.
        while nwk is None and self.network.node_at(self.nwk) not in (None, self):
            self.nwk = self.nwk % 0xFFF0 + 1
        self.joined, self.searching = True, False
        self.sleep.stay_awake(COMMISSIONING_TIME)
        if (coordinator := self.network.coordinator) is not None:
            coordinator.node_joined(self)
        self.zdo.announce()
        for callback in list(self.on_join):
            callback()

    def leave(self) -> None:
        """Leave the network, and forget bindings."""
        self.joined = False
        self.zdo.bindings.clear()
        if (coordinator := self.network.coordinator) is not None:
            coordinator.node_left(self)
        for callback in list(self.on_leave):
            callback()


class Zdo:
    """Answers management requests, and makes the node's own."""

    def __init__(self, node: ZigbeeDevice) -> None:
        self._node = node
        self.bindings: list[Binding] = []
        # Each takes a request's payload and returns the response's, or None.
        self.handlers: dict[int, Callable[[bytes], bytes | None]] = {
            ZDOCmd.NWK_addr_req: self._address_by_ieee,
            ZDOCmd.IEEE_addr_req: self._address_by_nwk,
            ZDOCmd.Node_Desc_req: self._node_descriptor,
            ZDOCmd.Simple_Desc_req: self._simple_descriptor,
            ZDOCmd.Active_EP_req: self._active_endpoints,
            ZDOCmd.Match_Desc_req: self._match_descriptor,
            ZDOCmd.Bind_req: self._bind,
            ZDOCmd.Unbind_req: self._unbind,
            ZDOCmd.Mgmt_Leave_req: self._leave,
            ZDOCmd.Mgmt_Permit_Joining_req: lambda _: _SUCCESS,
        }

    def receive(self, frame: Frame) -> None:
        """Answer a request."""
        if frame.cluster & RESPONSE or not frame.data:
            return
        handler = self.handlers.get(frame.cluster)
        try:
            answer = handler(frame.data[1:]) if handler else None
        except IndexError, struct.error:
            return
        if frame.is_broadcast:
            matched = frame.cluster == ZDOCmd.Match_Desc_req and answer and answer[3]
            if not matched and frame.cluster not in _ADDRESS_REQUESTS:
                return
        elif handler is None:
            answer = bytes([Status.NOT_SUPPORTED])
        if answer is not None:
            self._send(frame.cluster | RESPONSE, frame.data[:1] + answer, frame.source)

    async def request(
        self, command: int, payload: bytes, to: int = COORDINATOR, timeout: float = 10
    ) -> bytes:
        """Send a request, and return the first response's payload."""
        sequence = bytes([self._node.next_sequence()])
        self._send(command, sequence + payload, to)
        reply = await self._node.expect(
            lambda frame: (
                frame.is_zdo
                and frame.cluster == command | RESPONSE
                and frame.data[:1] == sequence
            ),
            timeout,
        )
        return reply.data[1:]

    async def match(
        self,
        profile: int,
        servers: Sequence[int] = (),
        clients: Sequence[int] = (),
        to: int = COORDINATOR,
    ) -> list[int]:
        """Return the endpoints that Match_Desc finds for these clusters."""
        payload = u16(to) + u16(profile) + cluster_list(servers) + cluster_list(clients)
        reply = await self.request(ZDOCmd.Match_Desc_req, payload, to)
        return list(reply[4:]) if reply[0] == Status.SUCCESS else []

    def announce(self) -> None:
        """Broadcast a Device_annce."""
        node = self._node
        data = bytes([node.next_sequence()]) + u16(node.nwk) + ieee_to_bytes(node.ieee)
        self._send(ZDOCmd.Device_annce, data + bytes([self.capabilities]), BROADCAST)

    def destinations(self, endpoint: int, cluster: int) -> list[tuple[int, int]]:
        """Return address and endpoint of everything bound to a cluster."""
        found = []
        for binding in self.bindings:
            if binding[:2] == (endpoint, cluster):
                other = self._node.network.nodes.get(binding.target)
                address = other.nwk if other else COORDINATOR
                found.append((address, binding.target_endpoint))
        return found

    def restore(self, bindings: list[list[Any]]) -> None:
        """Take up saved bindings."""
        self.bindings = [Binding(*binding) for binding in bindings]

    @property
    def capabilities(self) -> int:
        """The MAC capability flags."""
        if self._node.sleep.is_sleepy:
            return 0x80
        return 0x8C if self._node.end_device else 0x8E

    def _send(self, command: int, data: bytes, to: int) -> None:
        self._node.send(command, data, endpoint=0, to=(to, 0), profile=ZDO_PROFILE)

    def _about_me(self, body: bytes, status: int = Status.SUCCESS) -> bytes:
        return bytes([status]) + u16(self._node.nwk) + body

    def _addresses(self) -> bytes:
        return _SUCCESS + ieee_to_bytes(self._node.ieee) + u16(self._node.nwk)

    def _address_by_ieee(self, payload: bytes) -> bytes | None:
        is_me = ieee_from_bytes(payload[:8]) == self._node.ieee
        return self._addresses() if is_me else None

    def _address_by_nwk(self, payload: bytes) -> bytes | None:
        return self._addresses() if payload[:2] == u16(self._node.nwk) else None

    def _node_descriptor(self, _: bytes) -> bytes:
        is_router = self.capabilities & 0x02
        return self._about_me(
            struct.pack(
                "<BBBHBHHHB",
                1 if is_router else 2,
                0x40,  # 2.4 GHz
                self.capabilities,
                self._node.manufacturer_code,
                MAX_PAYLOAD,
                MAX_PAYLOAD,
                self._node.stack_revision << 9,
                MAX_PAYLOAD,
                0,
            )
        )

    def _active_endpoints(self, _: bytes) -> bytes:
        return self._about_me(bytes([len(self._node.endpoints), *self._node.endpoints]))

    def _simple_descriptor(self, payload: bytes) -> bytes:
        if (endpoint := self._node.endpoints.get(payload[2])) is None:
            return self._about_me(b"\x00", Status.NOT_ACTIVE)
        descriptor = (
            struct.pack("<BHHB", endpoint.id, endpoint.profile, endpoint.device_type, 1)
            + cluster_list(endpoint.servers)
            + cluster_list(endpoint.clients)
        )
        return self._about_me(bytes([len(descriptor)]) + descriptor)

    def _match_descriptor(self, payload: bytes) -> bytes:
        profile, server_count = struct.unpack_from("<HB", payload, 2)
        servers = struct.unpack_from(f"<{server_count}H", payload, 5)
        rest = payload[5 + 2 * server_count :]
        clients = struct.unpack_from(f"<{rest[0]}H", rest, 1)
        found = [
            endpoint.id
            for endpoint in self._node.endpoints.values()
            if endpoint.profile == profile
            and (endpoint.servers.keys() & servers or endpoint.clients.keys() & clients)
        ]
        return self._about_me(bytes([len(found), *found]))

    def _bind(self, payload: bytes) -> bytes:
        if payload[11] != _IEEE_ADDRESSING:
            return bytes([Status.NOT_SUPPORTED])
        binding = _parse_binding(payload)
        if binding.endpoint not in self._node.endpoints:
            return bytes([Status.INVALID_EP])
        if binding not in self.bindings:
            self.bindings.append(binding)
        return _SUCCESS

    def _unbind(self, payload: bytes) -> bytes:
        if (binding := _parse_binding(payload)) not in self.bindings:
            return bytes([Status.NO_ENTRY])
        self.bindings.remove(binding)
        return _SUCCESS

    def _leave(self, payload: bytes) -> bytes:
        node = self._node
        node.timers.later(0.1, node.join if payload[8] & _REJOIN else node.leave)
        return _SUCCESS


def _parse_binding(payload: bytes) -> Binding:
    endpoint, cluster, target, target_endpoint = struct.unpack("<8xBHx8sB", payload)
    return Binding(endpoint, cluster, ieee_from_bytes(target), target_endpoint)
