"""A simulated Zigbee device and its endpoints."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
import time
from typing import TYPE_CHECKING, Any, ClassVar
import zlib

from zigpy.util import convert_install_code
from zigpy.zcl.foundation import DataTypeId, Status

from .cluster import Cluster
from .frames import (
    ANY_ENDPOINT,
    COORDINATOR,
    HOME_AUTOMATION,
    Frame,
    Message,
    ieee_to_bytes,
)
from .request import Request
from .sleep import Sleep
from .timers import Timers
from .zdo import Zdo

if TYPE_CHECKING:
    from .network import Network

BASIC = 0x0000
METERING = 0x0702
METER_INTERFACE = 0x0053
MAINS, BATTERY = 0x01, 0x03
# A sleepy device stays awake this long after joining, to be interviewed.
COMMISSIONING_TIME = 30.0


@dataclass(eq=False)
class Endpoint:
    """An application on a node, with its server and client clusters by id."""

    node: Node
    id: int
    profile: int
    device_type: int
    servers: dict[int, Cluster] = field(default_factory=dict)
    clients: dict[int, Cluster] = field(default_factory=dict)

    def add[C: Cluster](self, cluster: C) -> C:
        """Add a cluster, in place of any with the same id and side."""
        (self.clients if cluster.client else self.servers)[cluster.id] = cluster
        cluster.attach(self)
        return cluster

    def receive(self, frame: Frame, message: Message) -> None:
        """Pass a message to its cluster."""
        side = self.clients if message.from_server else self.servers
        request = Request(self, frame, message)
        if (cluster := side.get(frame.cluster)) is None:
            request.finish(Status.UNSUPPORTED_CLUSTER)
        else:
            cluster.receive(request)


class Node:
    """A device that joins, describes itself and hosts clusters."""

    _numbers: ClassVar[count[int]] = count(1)

    def __init__(
        self,
        model: str | None = "Meter",
        *,
        manufacturer: str | None = "Simulated",
        ieee: str | None = None,
        manufacturer_code: int = 0xFFF1,
        poll_interval: float | None = None,
        end_device: bool = False,
        install_code: bytes | None = None,
    ) -> None:
        """Make a node. With a poll_interval it is a sleepy end device."""
        self.model = model
        self.manufacturer = manufacturer
        self.manufacturer_code = manufacturer_code
        self.ieee = ieee or simulated_ieee(next(self._numbers))
        self.nwk = zlib.crc32(ieee_to_bytes(self.ieee)) % 0xFFF0 + 1
        self.end_device = end_device
        # With its two checksum bytes. The node joins with this code's key only.
        self.install_code = install_code
        self.endpoints: dict[int, Endpoint] = {}
        self.sleep = Sleep(poll_interval)
        self.timers = Timers()
        self.zdo = Zdo(self)
        self.online = True
        self.joined = False
        self.searching = False
        self.clock_error = 0.0
        # Each sees every incoming frame first, and returns false to discard it.
        self.filters: list[Callable[[Frame], bool]] = []
        # The same for the frames that it would send.
        self.outgoing_filters: list[Callable[[Frame], bool]] = []
        self.on_join: list[Callable[[], object]] = []
        self.on_leave: list[Callable[[], object]] = []
        self._network: Network | None = None
        self._sequence = count(0x80)
        self._waiters: dict[asyncio.Future[Frame], Callable[[Frame], bool]] = {}

    def __repr__(self) -> str:
        return f"<Node {self.model} {self.ieee}>"

    @classmethod
    def restart_numbering(cls) -> None:
        """Hand out default addresses from the first again."""
        Node._numbers = count(1)

    @property
    def network(self) -> Network:
        """The network within range."""
        if self._network is None:
            raise RuntimeError(f"{self} has not been added to a network")
        return self._network

    @property
    def link_key(self) -> bytes | None:
        """The key of the install code; None stands for the well-known key."""
        if self.install_code is None:
            return None
        if (key := convert_install_code(self.install_code)) is None:
            raise ValueError(f"The install code of {self} has a wrong checksum")
        return bytes(key)

    @property
    def metering(self) -> Cluster:
        """The first Metering server."""
        return self.cluster(METERING)

    def cluster(self, cluster: int, endpoint: int | None = None) -> Cluster:
        """Return a server cluster, by default from the first endpoint that has it."""
        for candidate in self.endpoints.values():
            if endpoint in (None, candidate.id) and cluster in candidate.servers:
                return candidate.servers[cluster]
        raise KeyError(f"{self} has no server cluster 0x{cluster:04x}")

    def add_endpoint(
        self,
        number: int = 1,
        *clusters: Cluster,
        profile: int = HOME_AUTOMATION,
        device_type: int = METER_INTERFACE,
        basic: bool = True,
    ) -> Endpoint:
        """Add an endpoint with these clusters and, unless told not to, Basic."""
        endpoint = self.endpoints[number] = Endpoint(self, number, profile, device_type)
        if basic:
            endpoint.add(self._basic())
        for cluster in clusters:
            endpoint.add(cluster)
        return endpoint

    def _basic(self) -> Cluster:
        basic = Cluster(BASIC)
        basic.define(0x0000, DataTypeId.uint8, 8)
        for attribute, text in ((0x0004, self.manufacturer), (0x0005, self.model)):
            if text is not None:
                basic.define(attribute, DataTypeId.string, text)
        basic.define(
            0x0007, DataTypeId.enum8, lambda: BATTERY if self.sleep.is_sleepy else MAINS
        )
        return basic

    def now(self) -> float:
        """Return Unix time as this node's own clock has it."""
        return time.time() + self.clock_error

    def sleep_deeply(self, wake_every: float | None = None) -> None:
        """Hear and report nothing between wakes: these, or node.sleep.wake()."""
        self.sleep.deep = True
        if self.joined:
            self.sleep.doze_off()
        if wake_every is not None:
            self.timers.every(wake_every, self.sleep.wake)

    def power_up(self, network: Network) -> None:
        """Start the node's timers. Network.add calls this."""
        self._network = network
        self.timers.start()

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
        """Leave the network, and forget bindings and reporting."""
        self.joined = False
        self.zdo.bindings.clear()
        for cluster in self._servers().values():
            cluster.reporting.clear()
        if (coordinator := self.network.coordinator) is not None:
            coordinator.node_left(self)
        for callback in list(self.on_leave):
            callback()

    def next_sequence(self) -> int:
        """Return a transaction sequence number for a frame of the node's own."""
        return next(self._sequence) % 256

    def send(
        self,
        cluster: int,
        data: bytes,
        *,
        endpoint: int = 1,
        to: tuple[int, int] = (COORDINATOR, 1),
        profile: int | None = None,
        encrypted: bool = False,
    ) -> None:
        """Send any bytes to an address and endpoint, if the node is on the air."""
        if not (self.joined and self.online):
            return
        self.sleep.stay_awake()
        frame = Frame(
            source=self.nwk,
            destination=to[0],
            source_endpoint=endpoint,
            destination_endpoint=to[1],
            profile=self.endpoints[endpoint].profile if profile is None else profile,
            cluster=cluster,
            data=data,
            encrypted=encrypted,
        )
        if all(accepts(frame) for accepts in self.outgoing_filters):
            self.network.transmit(frame)

    async def expect(
        self, matches: Callable[[Frame], bool], timeout: float = 10
    ) -> Frame:
        """Wait for a frame, which then goes to no handler, or raise TimeoutError."""
        future: asyncio.Future[Frame] = asyncio.get_running_loop().create_future()
        self._waiters[future] = matches
        try:
            async with asyncio.timeout(timeout):
                return await future
        finally:
            del self._waiters[future]

    def receive(self, frame: Frame) -> None:
        """Take a frame from the air."""
        if not self.online or not all(accepts(frame) for accepts in self.filters):
            return
        self.sleep.stay_awake()
        for future, matches in self._waiters.items():
            if not future.done() and matches(frame):
                future.set_result(frame)
                return
        if frame.is_zdo:
            self.zdo.receive(frame)
        elif (message := frame.zcl) is not None:
            for endpoint in list(self.endpoints.values()):
                if frame.destination_endpoint in (endpoint.id, ANY_ENDPOINT):
                    endpoint.receive(frame, message)

    def _servers(self) -> dict[str, Cluster]:
        return {
            f"{endpoint.id}-0x{cluster.id:04x}": cluster
            for endpoint in self.endpoints.values()
            for cluster in endpoint.servers.values()
        }

    def save(self) -> dict[str, Any]:
        """Return membership, bindings and reporting as JSON."""
        return {
            "joined": self.joined,
            "nwk": self.nwk,
            "bindings": [list(binding) for binding in self.zdo.bindings],
            "reporting": {
                key: cluster.reporting.save()
                for key, cluster in self._servers().items()
            },
        }

    def restore(self, state: dict[str, Any]) -> None:
        """Take up what save() returned."""
        self.joined, self.nwk = state["joined"], state["nwk"]
        self.searching = self.searching and not self.joined
        self.zdo.restore(state["bindings"])
        for key, cluster in self._servers().items():
            cluster.reporting.restore(state["reporting"].get(key, []))


def simulated_ieee(number: int) -> str:
    """Return a locally administered address, which no real device has."""
    return (b"\x02\x5e" + number.to_bytes(6)).hex(":")
