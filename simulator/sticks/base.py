"""What all virtual sticks share: a serial port that is a loopback socket."""

from abc import ABC, abstractmethod
import asyncio
from typing import ClassVar, cast

from simulator.frames import Frame
from simulator.network import Network
from simulator.node import Node

HOST = "127.0.0.1"
LINK_QUALITY = 200
SIGNAL_STRENGTH = -55
QUIET_CHANNEL_RSSI = -90
WELL_KNOWN_KEY = b"ZigBeeAlliance09"
# More than any frame: a foreign probe never sends our delimiter.
_MAX_BUFFER = 4096


class _Port(asyncio.Protocol):
    """One connection, cut into the stick's serial frames."""

    transport: asyncio.Transport

    def __init__(self, stick: Stick) -> None:
        self._stick = stick
        self._buffer = b""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self._stick.ports.append(self.transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stick.ports.remove(self.transport)

    def data_received(self, data: bytes) -> None:
        *chunks, rest = self._stick.split(self._buffer + data)
        self._buffer = rest[-_MAX_BUFFER:]
        for chunk in filter(None, chunks):
            self._stick.serial_frame_received(chunk)


class Stick(ABC):
    """A coordinator that a radio library drives over `socket://`."""

    radio_type: ClassVar[str]
    baudrate: ClassVar[int]
    delimiter: ClassVar[bytes]

    def __init__(self, network: Network, port: int = 0) -> None:
        """Make a stick for a network. Port 0 picks a free one, and keeps it."""
        self.network = network
        self.port = port
        self.ports: list[asyncio.Transport] = []
        self._server: asyncio.Server | None = None
        network.coordinator = self

    @property
    def path(self) -> str:
        """The serial port to give ZHA."""
        return f"socket://{HOST}:{self.port}"

    @property
    def zha_entry_data(self) -> dict[str, object]:
        """The data of a ZHA config entry (version 5.2) for this stick."""
        device = {"path": self.path, "baudrate": self.baudrate, "flow_control": None}
        return {"device": device, "radio_type": self.radio_type}

    async def start(self) -> None:
        """Plug the stick in."""
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(lambda: _Port(self), HOST, self.port)
        self.port = self._server.sockets[0].getsockname()[1]

    async def stop(self) -> None:
        """Pull the stick out. It remembers its network."""
        if (server := self._server) is not None:
            self._server = None
            server.close()
            server.close_clients()
            await server.wait_closed()

    def split(self, data: bytes) -> list[bytes]:
        """Return the whole serial frames in what was received, and then the rest."""
        return data.split(self.delimiter)

    def write(self, chunk: bytes) -> None:
        """Send a serial frame to the host that connected last, if there is one."""
        if self.ports and not self.ports[-1].is_closing():
            self.ports[-1].write(self.delimiter + chunk + self.delimiter)

    @abstractmethod
    def serial_frame_received(self, chunk: bytes) -> None:
        """Handle one serial frame, and ignore a foreign one."""

    @abstractmethod
    def frame_received(self, frame: Frame) -> None:
        """Pass a node's frame to the host."""

    @abstractmethod
    def node_joined(self, node: Node) -> None:
        """Tell the host that a node joined."""

    @abstractmethod
    def node_left(self, node: Node) -> None:
        """Tell the host that a node left."""
