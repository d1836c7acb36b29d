"""A node's radio: its address, when it listens, and the frames that it exchanges."""

from abc import ABC, abstractmethod
import asyncio
from collections.abc import Callable, Mapping
from itertools import count
import time
from typing import Any, Protocol
import zlib

from .frames import COORDINATOR, Frame, ieee_to_bytes
from .sleep import Sleep
from .timers import Timers


class Air(Protocol):
    """What a node needs of its `Network`."""

    coordinator: Any
    link_keys: dict[str, bytes]

    @property
    def coordinator_ieee(self) -> str: ...
    @property
    def nodes(self) -> Mapping[str, Station]: ...
    def node_at(self, address: int) -> Station | None: ...
    def transmit(self, frame: Frame) -> None: ...


class EndpointDescriptor(Protocol):
    """What the layers below the clusters know of an `Endpoint`."""

    id: int
    profile: int
    device_type: int

    @property
    def node(self) -> Station: ...
    @property
    def servers(self) -> Mapping[int, object]: ...
    @property
    def clients(self) -> Mapping[int, object]: ...


class Station(ABC):
    """Sends and receives frames, without knowing what they say."""

    def __init__(self, ieee: str, poll_interval: float | None) -> None:
        self.ieee = ieee
        self.nwk = zlib.crc32(ieee_to_bytes(ieee)) % 0xFFF0 + 1
        self.endpoints: Mapping[int, EndpointDescriptor] = {}
        self.sleep = Sleep(poll_interval)
        self.timers = Timers()
        self.online = True
        self.joined = False
        self.clock_error = 0.0
        # Each sees every incoming frame first, and returns false to discard it.
        self.filters: list[Callable[[Frame], bool]] = []
        # The same for the frames that it would send.
        self.outgoing_filters: list[Callable[[Frame], bool]] = []
        self._network: Air | None = None
        self._sequence = count(0x80)
        self._waiters: dict[asyncio.Future[Frame], Callable[[Frame], bool]] = {}

    @property
    def network(self) -> Air:
        """The network within range."""
        if self._network is None:
            raise RuntimeError(f"{self} has not been added to a network")
        return self._network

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

    def power_up(self, network: Air) -> None:
        """Start the node's timers. Network.add calls this."""
        self._network = network
        self.timers.start()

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
        self.handle(frame)

    @abstractmethod
    def handle(self, frame: Frame) -> None:
        """Act on a frame that passed the filters, and that nothing was waiting for."""
