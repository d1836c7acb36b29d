"""Our own endpoints on the air: how devices find them, and how they speak."""

import asyncio
from collections import Counter
from collections.abc import Callable, Collection, Coroutine, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
import struct
from typing import Any, NamedTuple, Self

from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64, PacketPriority, ZigbeePacket
from zigpy.zdo.types import ZDOCmd

from ....meter.link import MeterId, NoAnswerError, UnreachableError
from ....protocol import zcl
from ....protocol.clock import TIME_CLUSTER
from ....protocol.codec import Command
from ....protocol.datatypes import MalformedError
from ....protocol.tunneling import TUNNELING_CLUSTER
from ....util.tasks import Tasks
from .gateway import Radio
from .link import sending_to
from .packets import unanswered
from .profile import (
    BASIC_CLUSTER,
    CLIENTS,
    MAIN_ENDPOINT,
    UNICAST,
    Z_STACK,
    is_listed,
    library_of,
    needs_encryption,
)

PROFILES = (zcl.HOME_AUTOMATION_PROFILE, zcl.SMART_ENERGY_PROFILE)
MAX_UNSENT_REPLIES = 32
"""Per device. One that asks faster than the radio can answer goes unanswered."""

_ZDO = 0
_RESPONSE = 0x8000
_ANY_ENDPOINT = 0xFF
_FIRST_BROADCAST = 0xFFF8
_ALWAYS_SERVED = {BASIC_CLUSTER, TIME_CLUSTER, TUNNELING_CLUSTER}
_ABSENT = zcl.Status.UNSUPPORTED_ATTRIBUTE
WRITE_UNDIVIDED = 0x03
QUESTIONS = (zcl.General.READ, zcl.General.WRITE, WRITE_UNDIVIDED, zcl.General.DISCOVER)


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


@dataclass(frozen=True, slots=True)
class Route:
    """A device's endpoint, and the one of ours that it talks to."""

    ieee: str
    endpoint: int
    profile: int
    our_endpoint: int

    def room(self, cluster: int) -> int:
        """Bytes of ZCL payload that fit one frame."""
        encrypted = needs_encryption(self.profile, cluster)
        size = zcl.ENCRYPTED_FRAME_SIZE if encrypted else zcl.FRAME_SIZE
        return size - zcl.HEADER_SIZE


def _is_unicast(packet: ZigbeePacket) -> bool:
    return packet.dst is None or packet.dst.addr_mode in UNICAST


class Incoming:
    """A ZCL frame from a joined device. zigpy gets it unless it is answered here."""

    def __init__(
        self, esi: Esi, device: ZigbeeDevice, packet: ZigbeePacket, frame: zcl.Frame
    ) -> None:
        self.device = device
        self.cluster = int(packet.cluster_id)
        self.frame = frame
        self.sender = MeterId(str(device.ieee), int(packet.src_ep or 0))
        asked = int(packet.dst_ep or MAIN_ENDPOINT)
        ours = MAIN_ENDPOINT if asked == _ANY_ENDPOINT else asked
        self.route = Route(*self.sender, int(packet.profile_id), ours)
        """The way back."""
        self.is_unicast = _is_unicast(packet)
        self.packet = packet
        self.for_zigpy: ZigbeePacket | None = packet
        self._esi = esi

    def swallow(self) -> None:
        self.for_zigpy = None
        # ZHA judges by this whether the device is there.
        self.device.last_seen = self.packet.timestamp

    def reply(self, frame: zcl.Frame) -> None:
        self.swallow()
        self._esi.reply(self.route, self.cluster, frame)

    def respond(self, command: Command) -> None:
        self.reply(command.frame(self.frame.sequence, default_response=False))

    def answer(self, *held: zcl.AttributeRecord) -> None:
        """Answer a frame that `is_question` from these attributes."""
        by_id, room = {each.id: each for each in held}, self.route.room(self.cluster)
        self.reply(answer_question(self.frame, by_id, room))

    def finish(self, status: int) -> None:
        """Swallow the frame, and send a Default Response if the ZCL asks for one."""
        self.swallow()
        frame = self.frame
        if (
            self.is_unicast
            and not frame.is_general(zcl.General.DEFAULT_RESPONSE)
            and (status != zcl.Status.SUCCESS or not frame.disable_default_response)
        ):
            self.reply(frame.default_response(status))

    def share(self, payload: bytes | None = None) -> None:
        """Let zigpy and the meter see an answered frame, or only `payload` of it."""
        payload = self.frame.payload if payload is None else payload
        self.for_zigpy = unanswered(self.packet, replace(self.frame, payload=payload))


class Esi:
    """The coordinator as an energy service interface."""

    def __init__(self, radio: Radio) -> None:
        self.finders: list[Callable[[MatchRequest], Iterable[int]]] = []
        """Each names the endpoints at which a feature has what a device looks for."""
        self._radio = radio
        self._replies = Tasks()
        self._unsent: Counter[str] = Counter()
        radio.detaching.subscribe(self._replies.cancel_all)
        radio.tap.zdo_filters[ZDOCmd.Match_Desc_req] = self._match

    def listen(
        self,
        clusters: Collection[int],
        handler: Callable[[Incoming], None],
        ignores: Callable[[ZigbeePacket], bool] = lambda _: False,
    ) -> None:
        """Be shown each ZCL frame of these clusters, under either profile."""

        def show(device: ZigbeeDevice, packet: ZigbeePacket) -> ZigbeePacket | None:
            if packet.profile_id not in PROFILES or ignores(packet):
                return packet
            try:
                frame = zcl.Frame.decode(packet.data.serialize())
            except MalformedError:
                return packet
            handler(incoming := Incoming(self, device, packet, frame))
            return incoming.for_zigpy

        self._radio.tap.add_filter(show, clusters)

    def device(self, ieee: str) -> ZigbeeDevice:
        """Raises UnreachableError if ZHA is down or does not have the device."""
        app = self._radio.app
        device = app.devices.get(EUI64.convert(ieee)) if app else None
        if not isinstance(device, ZigbeeDevice):
            raise UnreachableError
        return device

    def next_sequence(self, ieee: str) -> int:
        return int(self.device(ieee).get_sequence())

    async def send(self, route: Route, cluster: int, frame: zcl.Frame) -> None:
        """Send a frame once. Raises NoAnswerError if the radio says it was lost."""
        await self._transmit(route, cluster, frame.encode())

    def reply(
        self,
        route: Route,
        cluster: int,
        frame: zcl.Frame,
        on_delivery: Callable[[], None] = lambda: None,
    ) -> None:
        """Send in the background. If that fails, the device has to ask again."""

        async def send() -> None:
            await self.send(route, cluster, frame)
            on_delivery()

        self._spawn(route.ieee, send())

    def answer_zdo(self, device: ZigbeeDevice, request: int, response: bytes) -> None:
        route = Route(str(device.ieee), _ZDO, _ZDO, _ZDO)
        self._spawn(route.ieee, self._transmit(route, request | _RESPONSE, response))

    async def _transmit(self, route: Route, cluster: int, data: bytes) -> None:
        device = self.device(route.ieee)
        with sending_to(route.ieee):
            await device.request(
                profile=route.profile,
                cluster=cluster,
                src_ep=route.our_endpoint,
                dst_ep=route.endpoint,
                sequence=device.get_sequence(),
                data=data,
                expect_reply=False,
                ask_for_ack=True,
                # A battery device listens only briefly, so this must not wait behind
                # requests that it has slept through.
                priority=PacketPriority.CRITICAL,
                retries=0,
                aps_encryption=needs_encryption(route.profile, cluster),
            )

    def _spawn(self, ieee: str, sending: Coroutine[Any, Any, None]) -> None:
        if self._unsent[ieee] >= MAX_UNSENT_REPLIES:
            sending.close()
            return

        def done(task: asyncio.Task[None]) -> None:
            self._unsent -= Counter((ieee,))
            with suppress(asyncio.CancelledError, NoAnswerError, UnreachableError):
                task.result()

        self._unsent[ieee] += 1
        self._replies.start(sending).add_done_callback(done)

    def _find(self, request: MatchRequest) -> list[int]:
        found = {each for find in self.finders for each in find(request)}
        wanted = request.servers & _ALWAYS_SERVED or request.clients & set(CLIENTS)
        if wanted and request.profile in PROFILES:
            found.add(MAIN_ENDPOINT)
        return sorted(found)

    def _match(self, device: ZigbeeDevice, packet: ZigbeePacket) -> ZigbeePacket | None:
        """zigpy names endpoint 1 for all of Home Automation, and none for the rest."""
        try:
            request = MatchRequest.decode(packet.data.serialize())
        except MalformedError:
            return packet
        if 0 < request.address < _FIRST_BROADCAST:
            return packet
        found, stock = self._find(request), []
        if request.profile == zcl.SMART_ENERGY_PROFILE:
            if is_listed(device.application):
                return None
            if found and _is_unicast(packet):
                self._radio.repairs.note_search(device)
        elif request.profile == zcl.HOME_AUTOMATION_PROFILE:
            # On Z-Stack zigpy never sees the request.
            stock = [] if library_of(device.application) == Z_STACK else [MAIN_ENDPOINT]
            asked = request.servers | request.clients
            if not any(each in zcl.SMART_ENERGY_CLUSTERS for each in asked):
                return packet
            if not all(each in zcl.SMART_ENERGY_CLUSTERS for each in asked):
                found = sorted({*found, MAIN_ENDPOINT})
        if found == stock:
            return packet
        if found or _is_unicast(packet):
            self.answer_zdo(device, ZDOCmd.Match_Desc_req, request.response(found))
        return None


def is_question(frame: zcl.Frame) -> bool:
    """Whether `answer_question` has an answer to this."""
    return not frame.cluster_specific and frame.command in QUESTIONS


def answer_question(
    frame: zcl.Frame, held: Mapping[int, zcl.AttributeRecord], room: int
) -> zcl.Frame:
    """Answer a read, a write or a discovery in at most `room` bytes of payload."""
    if frame.manufacturer is not None:
        held, room = {}, room - 2
    if frame.command == zcl.General.READ:
        return frame.reply(zcl.General.READ_RESPONSE, _read(frame.payload, held, room))
    if frame.command == zcl.General.DISCOVER:
        if len(frame.payload) < 3:
            return frame.default_response(zcl.Status.MALFORMED_COMMAND)
        listing = _discover(frame.payload, held, room)
        return frame.reply(zcl.General.DISCOVER_RESPONSE, listing)
    if not (written := zcl.decode_records(frame.payload)):
        return frame.default_response(zcl.Status.MALFORMED_COMMAND)
    refusals = b""
    for each in written[: room // 3]:
        status = zcl.Status.READ_ONLY if each.id in held else _ABSENT
        refusals += struct.pack("<BH", status, each.id)
    return frame.reply(zcl.General.WRITE_RESPONSE, refusals)


def _read(payload: bytes, held: Mapping[int, zcl.AttributeRecord], room: int) -> bytes:
    """As many records as fit; the reader asks again for the rest."""
    answer = b""
    for attribute_id in zcl.decode_ids(payload):
        absent = zcl.AttributeRecord(attribute_id, status=_ABSENT)
        record = zcl.encode_records([held.get(attribute_id, absent)], with_status=True)
        if len(record) > room:
            too_long = zcl.AttributeRecord(
                attribute_id, status=zcl.Status.INSUFFICIENT_SPACE
            )
            record = zcl.encode_records([too_long], with_status=True)
        if len(answer) + len(record) > room:
            break
        answer += record
    return answer


def _discover(
    payload: bytes, held: Mapping[int, zcl.AttributeRecord], room: int
) -> bytes:
    first, wanted = struct.unpack_from("<HB", payload)
    remaining = sorted(each for each in held if each >= first)
    listed = remaining[: min(wanted, (room - 1) // 3)]
    records = (struct.pack("<HB", each, held[each].type) for each in listed)
    return bytes([listed == remaining]) + b"".join(records)
