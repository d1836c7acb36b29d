"""A ConBee II: the deCONZ serial protocol over SLIP."""

from collections import deque
from collections.abc import Callable
import struct

from zigpy.zdo.types import ZDOCmd
from zigpy_deconz.api import CommandId, Status

from simulator.frames import COORDINATOR, Frame, ieee_from_bytes, u16
from simulator.log import Fate
from simulator.network import Network
from simulator.node import Node

from .base import LINK_QUALITY, SIGNAL_STRENGTH, Stick
from .deconz_memory import Memory
from .firmware_zdo import respond

_FIRMWARE_VERSION = 0x26780700
_MANUFACTURER_CODE = 0x1135
_OFFLINE, _CONNECTED = 0, 2
_HAS_CONFIRM, _HAS_INDICATION, _HAS_FREE_SLOTS = 0x04, 0x08, 0x20
_GROUP, _NWK, _IEEE = 1, 2, 3
_ENCRYPT, _ACKNOWLEDGE = 0x01, 0x04
_MAX_WAITING_FRAMES = 256
_CONFIRM_STATUS = {
    Fate.DELIVERED: 0x00,
    Fate.TOO_LONG: 0xA0,
    Fate.LOST: 0xA7,
    Fate.UNREACHABLE: 0xE9,
    Fate.ASLEEP: 0xF0,
}
# The host answers every other ZDO request.
_ANSWERED_BY_FIRMWARE = {
    ZDOCmd.Node_Desc_req,
    ZDOCmd.Simple_Desc_req,
    ZDOCmd.Active_EP_req,
}

type _Answer = tuple[int, bytes]


class DeconzStick(Stick):
    """Holds three endpoints of its own. Its library sends only from endpoint 1."""

    radio_type = "deconz"
    baudrate = 38400
    delimiter = b"\xc0"

    def __init__(self, network: Network, port: int = 0) -> None:
        super().__init__(network, port)
        self.memory = Memory(network)
        self._offline = False
        self._indications: deque[bytes] = deque(maxlen=_MAX_WAITING_FRAMES)
        self._confirms: deque[bytes] = deque()
        self._commands: dict[int, Callable[[bytes], _Answer]] = {
            CommandId.version: self._version,
            CommandId.device_state: lambda _: (
                Status.SUCCESS,
                self._state() + bytes(2),
            ),
            CommandId.change_network_state: self._change_network_state,
            CommandId.read_parameter: self._read_parameter,
            CommandId.write_parameter: self._write_parameter,
            CommandId.update_neighbor: lambda body: (Status.SUCCESS, body),
            CommandId.aps_data_request: self._data_request,
            CommandId.aps_data_confirm: lambda _: self._take(self._confirms),
            CommandId.aps_data_indication: lambda _: self._take(self._indications),
        }

    def serial_frame_received(self, chunk: bytes) -> None:
        """Answer a command whose checksum and length are right."""
        data = chunk.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
        data, checksum = data[:-2], data[-2:]
        if checksum != _checksum(data) or data[3:5] != u16(len(data)):
            return
        handler = self._commands.get(data[0])
        status, body = handler(data[5:]) if handler else (Status.UNSUPPORTED, b"")
        self._write_frame(data[0], data[1], status, body)

    def frame_received(self, frame: Frame) -> None:
        """Queue a frame for the host to fetch, unless the firmware answers it."""
        if frame.is_zdo and frame.cluster in _ANSWERED_BY_FIRMWARE:
            self._answer_zdo(frame)
        elif self.ports and not self._offline:
            head = struct.pack(
                "<BHBBHBHHH",
                _NWK,
                frame.destination,
                frame.destination_endpoint,
                _NWK,
                frame.source,
                frame.source_endpoint,
                frame.profile,
                frame.cluster,
                len(frame.data),
            )
            tail = struct.pack("<2xB4xb", LINK_QUALITY, SIGNAL_STRENGTH)
            self._queue(self._indications, head + frame.data + tail)

    def node_joined(self, node: Node) -> None:
        """Say nothing: the host learns of a join from the node's announcement."""

    def node_left(self, node: Node) -> None:
        """Say nothing: this protocol has no message for it."""

    def _write_frame(
        self, command: int, sequence: int, status: int, body: bytes
    ) -> None:
        data = bytes([command, sequence, status]) + u16(5 + len(body)) + body
        data += _checksum(data)
        self.write(data.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc"))

    def _state(self) -> bytes:
        connected = self.network.settings.formed and not self._offline
        state = _HAS_FREE_SLOTS | (_CONNECTED if connected else _OFFLINE)
        state |= _HAS_CONFIRM if self._confirms else 0
        state |= _HAS_INDICATION if self._indications else 0
        return bytes([state])

    def _announce_state(self) -> None:
        # Sequence number 0 is never that of a request.
        body = self._state() + b"\x00"
        self._write_frame(CommandId.device_state_changed, 0, Status.SUCCESS, body)

    def _queue(self, queue: deque[bytes], item: bytes) -> None:
        queue.append(item)
        # After the answer to the command in hand, whose state would overwrite it.
        self.network.timers.later(0, self._announce_state)

    def _take(self, queue: deque[bytes]) -> _Answer:
        if not queue:
            return Status.ERROR, _sized(self._state())
        item = queue.popleft()
        self.network.timers.later(0, self._announce_state)
        return Status.SUCCESS, _sized(self._state() + item)

    def _version(self, _: bytes) -> _Answer:
        # A host asks this first, and wants nothing meant for the one before.
        self._indications.clear()
        self._confirms.clear()
        return Status.SUCCESS, struct.pack("<I", _FIRMWARE_VERSION)

    def _change_network_state(self, body: bytes) -> _Answer:
        self._offline = body[0] != _CONNECTED
        self.network.timers.later(0, self._announce_state)
        return Status.SUCCESS, body[:1]

    def _read_parameter(self, body: bytes) -> _Answer:
        value = self.memory.read(body[2], body[3:])
        status = Status.UNSUPPORTED if value is None else Status.SUCCESS
        return status, _sized(body[2:3] + (value or b""))

    def _write_parameter(self, body: bytes) -> _Answer:
        self.memory.write(body[2], body[3:])
        return Status.SUCCESS, _sized(body[2:3])

    def _data_request(self, body: bytes) -> _Answer:
        request_id, mode = body[2:3], body[4]
        end = 5 + {_GROUP: 2, _NWK: 3, _IEEE: 9}[mode]
        address = body[4:end]
        profile, cluster, source_endpoint, size = struct.unpack_from("<HHBH", body, end)
        data, options = body[end + 7 : end + 7 + size], body[end + 7 + size]
        destination = int.from_bytes(address[1:3], "little")
        if mode == _IEEE:
            node = self.network.nodes.get(ieee_from_bytes(address[1:9]))
            destination = node.nwk if node else 0xFFF7
        frame = Frame(
            source=COORDINATOR,
            destination=destination,
            source_endpoint=source_endpoint,
            destination_endpoint=address[-1],
            profile=profile,
            cluster=cluster,
            data=data,
            encrypted=bool(options & _ENCRYPT),
        )
        connection = self.ports[-1]

        def confirm(fate: Fate) -> None:
            if fate is Fate.LOST and not options & _ACKNOWLEDGE:
                fate = Fate.DELIVERED
            if connection in self.ports:
                tail = bytes([source_endpoint, _CONFIRM_STATUS[fate]]) + bytes(4)
                self._queue(self._confirms, request_id + address + tail)

        if mode == _GROUP:
            confirm(Fate.DELIVERED)
        elif destination == COORDINATOR:
            confirm(Fate.DELIVERED)
            if frame.is_zdo:
                self._answer_zdo(frame)
        else:
            self.network.transmit(frame, confirm)
        return Status.SUCCESS, _sized(self._state() + request_id)

    def _answer_zdo(self, request: Frame) -> None:
        response = respond(request, self.memory.endpoints, _MANUFACTURER_CODE)
        if response is None:
            return
        if request.source == COORDINATOR:
            self.frame_received(response)
        else:
            self.network.transmit(response)


def _sized(body: bytes) -> bytes:
    return u16(len(body)) + body


def _checksum(data: bytes) -> bytes:
    return u16(-sum(data) & 0xFFFF)
