"""Our own endpoints on the air: how devices find them, and how they speak."""

import asyncio
from collections import Counter
from collections.abc import Callable, Collection, Coroutine
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
import logging
from typing import Any

from zigpy.device import ZigbeeDevice
from zigpy.types import (
    EUI64,
    AddrMode,
    PacketPriority,
    SerializableBytes,
    ZigbeePacket,
)
from zigpy.zdo.types import ZDOCmd

from ....meter.link import NoAnswerError, UnreachableError
from ....protocol import zcl
from ....protocol.datatypes import MalformedError
from ....util.signal import Signal, Unsubscribe
from ....util.tasks import Tasks
from ..radio.gateway import Radio
from ..radio.listed_endpoint import is_listed
from ..radio.profile import Z_STACK, library_of
from .directory import MAIN_ENDPOINT, PROFILES, Directory, MatchRequest

_LOGGER = logging.getLogger(__name__)

MAX_UNSENT_REPLIES = 32
"""Per device. One that asks faster than the radio can answer goes unanswered."""

_ZDO = 0
_RESPONSE = 0x8000
_ANY_ENDPOINT = 0xFF
_FIRST_BROADCAST = 0xFFF8


def needs_encryption(profile: int, cluster: int) -> bool:
    return profile == zcl.SMART_ENERGY_PROFILE and cluster in zcl.ENCRYPTED_CLUSTERS


@dataclass(frozen=True, slots=True)
class Route:
    """A device's endpoint, and the one of ours that it talks to."""

    ieee: str
    endpoint: int
    profile: int
    our_endpoint: int = MAIN_ENDPOINT

    def room(self, cluster: int) -> int:
        """Bytes of ZCL payload that fit one frame."""
        encrypted = needs_encryption(self.profile, cluster)
        return (
            zcl.ENCRYPTED_FRAME_SIZE if encrypted else zcl.FRAME_SIZE
        ) - zcl.HEADER_SIZE


def route_of(device: ZigbeeDevice, packet: ZigbeePacket) -> Route:
    """The way back to a packet's sender."""
    ours = int(packet.dst_ep or MAIN_ENDPOINT)
    return Route(
        str(device.ieee),
        int(packet.src_ep or 0),
        int(packet.profile_id),
        MAIN_ENDPOINT if ours == _ANY_ENDPOINT else ours,
    )


def _is_unicast(packet: ZigbeePacket) -> bool:
    return packet.dst is None or packet.dst.addr_mode in (AddrMode.NWK, AddrMode.IEEE)


class Incoming:
    """A ZCL frame from a joined device. zigpy gets it unless it is answered here."""

    def __init__(
        self, esi: Esi, device: ZigbeeDevice, packet: ZigbeePacket, frame: zcl.Frame
    ) -> None:
        self.device = device
        self.cluster = int(packet.cluster_id)
        self.frame = frame
        self.route = route_of(device, packet)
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

    def finish(self, status: int = zcl.Status.SUCCESS) -> None:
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
        quiet = replace(self.frame, payload=payload, disable_default_response=True)
        self.for_zigpy = self.packet.replace(data=SerializableBytes(quiet.encode()))


class Esi:
    """The coordinator as an energy service interface."""

    def __init__(self, radio: Radio) -> None:
        self.directory = Directory()
        self.searched: Signal[str] = Signal()
        """A device has asked the stick alone for one of our Smart Energy clusters."""
        self._radio = radio
        self._replies = Tasks()
        self._unsent: Counter[str] = Counter()

    def start(self, stack: ExitStack) -> None:
        stack.callback(self._replies.cancel_all)
        stack.callback(self._radio.detaching.subscribe(self._replies.cancel_all))
        stack.callback(
            self._radio.tap.add_zdo_filter(self._match, ZDOCmd.Match_Desc_req)
        )

    def listen(
        self,
        clusters: Collection[int],
        handler: Callable[[Incoming], None],
        ignores: Callable[[ZigbeePacket], bool] = lambda _: False,
    ) -> Unsubscribe:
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

        return self._radio.tap.add_filter(show, clusters)

    def device(self, ieee: str) -> ZigbeeDevice:
        """Raises UnreachableError if ZHA is down or does not have the device."""
        app = self._radio.app
        device = app.devices.get(EUI64.convert(ieee)) if app else None
        if not isinstance(device, ZigbeeDevice):
            raise UnreachableError
        return device

    def has(self, ieee: str) -> bool:
        app = self._radio.app
        return app is not None and EUI64.convert(ieee) in app.devices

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
        try:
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
        except Exception as error:
            # Each radio library has its own errors for a lost frame or stick.
            _LOGGER.debug("Sending to %s failed", route.ieee, exc_info=True)
            raise NoAnswerError from error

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

    def _match(self, device: ZigbeeDevice, packet: ZigbeePacket) -> ZigbeePacket | None:
        """zigpy names endpoint 1 for all of Home Automation, and none for the rest."""
        try:
            request = MatchRequest.decode(packet.data.serialize())
        except MalformedError:
            return packet
        if 0 < request.address < _FIRST_BROADCAST:
            return packet
        found, stock = self.directory.match(request), []
        if request.profile == zcl.SMART_ENERGY_PROFILE:
            if is_listed(device.application):
                return None
            if found and _is_unicast(packet):
                self.searched.emit(str(device.ieee))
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
