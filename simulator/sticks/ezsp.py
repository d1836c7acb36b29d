"""A Silicon Labs stick: EmberZNet 7.4, which speaks EZSP 13 over ASH."""

from collections.abc import Callable
from itertools import count
from typing import Any

from bellows.ezsp.v13.commands import COMMANDS
import bellows.types as t
from zigpy.zdo.types import NwkUpdate, ZDOCmd

from simulator.frames import COORDINATOR, Frame, payload_limit, u16
from simulator.log import Fate
from simulator.network import GIVE_UP_AFTER, Network
from simulator.node import Node
from simulator.zdo import RESPONSE

from .ash import AshLink
from .base import LINK_QUALITY, SIGNAL_STRENGTH, Stick
from .ezsp_keys import Answer
from .ezsp_stack import Stack
from .firmware_zdo import DISCOVERY, respond

_NAMES = {command[0]: name for name, command in COMMANDS.items()}
_PROTOCOL_VERSION, _MESH_STACK, _STACK_VERSION = 13, 2, 0x7440
_RESPONSE, _CALLBACK, _EXTENDED_FORMAT = 0x80, 0x90, 0x01
_MANUFACTURER_CODE = 0x1049
_NO_INDEX = 0xFF
_MAX_WAITING_FRAMES = 250
_ZDO_FLAGS = t.EzspConfigId.CONFIG_APPLICATION_ZDO_FLAGS
_SHOWS_REQUESTS = t.EmberZdoConfigurationFlags.APP_RECEIVES_SUPPORTED_ZDO_REQUESTS


class EzspStick(Stick):
    """Sends and receives on any endpoint, but answers discovery from its own list."""

    radio_type = "ezsp"
    baudrate = 115200
    delimiter = b"\x7e"

    def __init__(self, network: Network, port: int = 0) -> None:
        super().__init__(network, port)
        self._link = AshLink(self.write, self._reset, self._run)
        self.stack = Stack(network, self._notify_later)
        # Any other is invalid, as `customFrame` and `getTokenData` are in firmware
        # that was built without them (bellows).
        self.commands: dict[str, Callable[..., Answer]] = self.stack.commands | {
            "version": lambda _: (_PROTOCOL_VERSION, _MESH_STACK, _STACK_VERSION),
            "sendUnicast": self._send_unicast,
            "sendBroadcast": self._send_broadcast,
            "sendMulticast": lambda *_: (t.EmberStatus.SUCCESS, 0),
        }
        self._sequence = self._resets = 0
        self._aps_counter = count()

    def serial_frame_received(self, chunk: bytes) -> None:
        """Pass the bytes to the serial link."""
        self._link.receive(chunk)

    def frame_received(self, frame: Frame) -> None:
        """Answer discovery, and then show the frame to the host."""
        if not (self.ports and self.stack.is_up and self._has_key_for(frame)):
            return
        # bellows asks to see these requests, not to answer them in the stack's place
        # (EmberZdoConfigurationFlags).
        if frame.is_zdo and frame.cluster in DISCOVERY:
            if response := respond(frame, self.stack.endpoints, _MANUFACTURER_CODE):
                self.network.transmit(response)
            if not self.stack.configuration.get(_ZDO_FLAGS, 0) & _SHOWS_REQUESTS:
                return
        if self._link.backlog < _MAX_WAITING_FRAMES:
            self._show(frame)

    def node_joined(self, node: Node) -> None:
        """Tell the host, whose key table entry for a new member is out of date."""
        # A node that joins with an install code has none of the network's keys.
        is_new = node.link_key is None or node.ieee in self.network.link_keys
        self._tell_of(
            node,
            t.EmberDeviceUpdate.STANDARD_SECURITY_UNSECURED_JOIN
            if is_new and self.network.permitting
            else t.EmberDeviceUpdate.STANDARD_SECURITY_SECURED_REJOIN,
        )
        self.stack.keys.node_joined(node)

    def node_left(self, node: Node) -> None:
        """Tell the host that a node left."""
        self._tell_of(node, t.EmberDeviceUpdate.DEVICE_LEFT)

    def _tell_of(self, node: Node, update: int) -> None:
        if self.stack.is_up:
            address = t.EUI64.convert(node.ieee)
            decision = t.EmberJoinDecision.USE_PRECONFIGURED_KEY
            event = (node.nwk, address, update, decision, COORDINATOR)
            self._emit(_CALLBACK, "trustCenterJoinHandler", event)

    def _reset(self) -> None:
        self._resets += 1
        self.stack.reset()

    def _run(self, data: bytes) -> None:
        self._sequence = data[0]
        if data[2] != _EXTENDED_FORMAT:
            # A host that does not know the version yet asks in the legacy format.
            version = bytes([_PROTOCOL_VERSION, _MESH_STACK]) + u16(_STACK_VERSION)
            self._link.send(bytes([data[0], _RESPONSE, 0x00]) + version)
            return
        name = _NAMES.get(int.from_bytes(data[3:5], "little"), "")
        if name not in self.commands:
            refusal = (t.EzspStatus.ERROR_INVALID_FRAME_ID,)
            self._emit(_RESPONSE, "invalidCommand", refusal)
            return
        arguments = t.deserialize_dict(data[5:], COMMANDS[name][1])[0]
        self._emit(_RESPONSE, name, self.commands[name](*arguments.values()))

    def _emit(self, control: int, name: str, values: Answer) -> None:
        """A callback carries the sequence number of the last command."""
        frame_id, _, schema = COMMANDS[name]
        head = bytes([self._sequence, control, _EXTENDED_FORMAT]) + u16(frame_id)
        self._link.send(head + t.serialize_dict(values, {}, schema))

    def _notify_later(self, name: str, *values: Any, delay: float = 0) -> None:
        """Call back after the answer to the command in hand, unless reset by then."""
        resets = self._resets

        def notify() -> None:
            if resets == self._resets:
                self._emit(_CALLBACK, name, values)

        self.network.timers.later(delay, notify)

    def _show(self, frame: Frame) -> None:
        kinds, options = t.EmberIncomingMessageType, t.EmberApsOption
        aps = t.EmberApsFrame(
            profileId=frame.profile,
            clusterId=frame.cluster,
            sourceEndpoint=frame.source_endpoint,
            destinationEndpoint=frame.destination_endpoint,
            options=options.APS_OPTION_ENCRYPTION if frame.encrypted else options(0),
            groupId=0,
            sequence=next(self._aps_counter) % 256,
        )
        kind = (
            kinds.INCOMING_BROADCAST if frame.is_broadcast else kinds.INCOMING_UNICAST
        )
        signal = (LINK_QUALITY, SIGNAL_STRENGTH)
        message = (kind, aps, *signal, frame.source, _NO_INDEX, _NO_INDEX, frame.data)
        self._emit(_CALLBACK, "incomingMessageHandler", message)

    def _has_key_for(self, frame: Frame) -> bool:
        if not frame.encrypted:
            return True
        node = self.network.node_at(frame.source or frame.destination)
        return node is None or self.stack.keys.shared_with(node)

    def _send_unicast(
        self, kind: int, destination: int, aps: Any, tag: int, data: bytes
    ) -> Answer:
        frame, resets = _frame(destination, aps, data), self._resets
        if not self.stack.is_up:
            return t.EmberStatus.NETWORK_DOWN, 0
        if len(data) > payload_limit(frame.encrypted):
            return t.EmberStatus.MESSAGE_TOO_LONG, 0

        def confirm(fate: Fate, delay: float = 0) -> None:
            # Without APS retries only the first hop is known to work.
            unnoticed = t.EmberApsOption.APS_OPTION_RETRY not in aps.options
            status = t.EmberStatus.DELIVERY_FAILED
            if fate is Fate.DELIVERED or (fate is Fate.LOST and unnoticed):
                status = t.EmberStatus.SUCCESS
            if resets == self._resets:
                outcome = (kind, destination, aps, tag, status, b"")
                self._notify_later("messageSentHandler", *outcome, delay=delay)

        if destination == COORDINATOR:
            confirm(Fate.DELIVERED)
            self.network.timers.later(0, lambda: self._answer_host(frame))
        elif self._has_key_for(frame):
            self.network.transmit(frame, confirm)
        else:
            confirm(Fate.LOST, GIVE_UP_AFTER)
        return t.EmberStatus.SUCCESS, aps.sequence

    def _send_broadcast(
        self, destination: int, aps: Any, _radius: int, _tag: int, data: bytes
    ) -> Answer:
        self.network.transmit(_frame(destination, aps, data))
        return t.EmberStatus.SUCCESS, aps.sequence

    def _answer_host(self, request: Frame) -> None:
        """The stack treats a ZDO request from the host like any other."""
        if not request.is_zdo or request.cluster & RESPONSE:
            return
        if request.cluster == ZDOCmd.Mgmt_NWK_Update_req:
            update = NwkUpdate.deserialize(request.data[1:])[0]
            if update.ScanDuration == NwkUpdate.CHANNEL_CHANGE_REQ:
                self.network.settings.channel = next(iter(update.ScanChannels))
                self.network.settings.update_id = int(update.nwkUpdateId)
        if response := respond(request, self.stack.endpoints, _MANUFACTURER_CODE):
            self._show(response)


def _frame(destination: int, aps: Any, data: bytes) -> Frame:
    return Frame(
        source=COORDINATOR,
        destination=int(destination),
        source_endpoint=int(aps.sourceEndpoint),
        destination_endpoint=int(aps.destinationEndpoint),
        profile=int(aps.profileId),
        cluster=int(aps.clusterId),
        data=bytes(data),
        encrypted=t.EmberApsOption.APS_OPTION_ENCRYPTION in aps.options,
    )
