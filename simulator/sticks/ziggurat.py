"""A Ziggurat stick: its control protocol, tunnelled through Spinel over HDLC."""

from functools import partial
import struct
from typing import Any, cast

from aiospinel import CommandID, HDLCLiteFrame
import zigpy.types as t
from zigpy_ziggurat.zigbee import protocol as p
from zigpy_ziggurat.zigbee.transport import PROP_VENDOR_ZIGGURAT

from simulator.frames import COORDINATOR, Frame, ieee_to_bytes, payload_limit, u16
from simulator.log import Fate
from simulator.network import Network
from simulator.node import Node

from .base import (
    LINK_QUALITY,
    QUIET_CHANNEL_RSSI,
    SIGNAL_STRENGTH,
    WELL_KNOWN_KEY,
    Stick,
)

_PROPERTY = PROP_VENDOR_ZIGGURAT.serialize()
_UNSOLICITED = 0x80
_NO_ADDRESS = 0xFFFE
_SEND_STATUS = {
    Fate.DELIVERED: p.SendStatus.SUCCESS,
    Fate.LOST: p.SendStatus.APS_ACK_TIMEOUT,
    Fate.UNREACHABLE: p.SendStatus.NWK_NO_ACK,
    Fate.ASLEEP: p.SendStatus.INDIRECT_EXPIRED,
}


class RefusedError(Exception):
    """The firmware answers a request with an error status."""

    def __init__(self, status: int) -> None:
        self.status = status


class ZigguratStick(Stick):
    """Has no endpoints of its own: the host may use any, at any time."""

    radio_type = "ziggurat"
    baudrate = 460800
    delimiter = b"\x7e"

    def __init__(self, network: Network, port: int = 0) -> None:
        super().__init__(network, port)
        self._key_table: dict[str, Any] = {}

    def serial_frame_received(self, chunk: bytes) -> None:
        """Acknowledge a Spinel frame, and run the request that it carries."""
        try:
            spinel = HDLCLiteFrame.from_bytes(chunk).data
        except ValueError:
            return
        if not spinel[2:].startswith(_PROPERTY):
            return
        self._write_spinel(spinel[0], b"")
        if spinel[1] == CommandID.PROP_VALUE_SET:
            self._run(spinel[2 + len(_PROPERTY) + 2 :])

    def frame_received(self, frame: Frame) -> None:
        """Pass a node's frame to the host."""
        head = struct.pack(
            "<HH3xHHBBBbH",
            frame.source,
            frame.destination,
            frame.profile,
            frame.cluster,
            frame.source_endpoint,
            frame.destination_endpoint,
            LINK_QUALITY,
            SIGNAL_STRENGTH,
            len(frame.data),
        )
        self._notify(p.NotificationCommand.RECEIVED_APS, head + frame.data)

    def node_joined(self, node: Node) -> None:
        """Tell the host that a node joined."""
        is_end_device = node.end_device or node.sleep.is_sleepy
        flags = (not node.sleep.is_sleepy) | (2 if is_end_device else 1) << 1
        body = struct.pack(
            "<H8sHB", node.nwk, ieee_to_bytes(node.ieee), COORDINATOR, flags
        )
        self._notify(p.NotificationCommand.DEVICE_JOINED, body)

    def node_left(self, node: Node) -> None:
        """Tell the host that a node announced its leaving."""
        body = struct.pack("<HB8s11x", node.nwk, 1, ieee_to_bytes(node.ieee))
        self._notify(p.NotificationCommand.DEVICE_LEFT, body)

    def _write_spinel(self, header: int, value: bytes) -> None:
        spinel = bytes([header, CommandID.PROP_VALUE_IS]) + _PROPERTY + value
        self.write(HDLCLiteFrame(spinel).serialize()[1:-1])

    def _emit(self, kind: int, command: int, request_id: int, body: bytes) -> None:
        frame = bytes([command]) + u16(request_id << 2 | kind) + body
        self._write_spinel(_UNSOLICITED, u16(len(frame)) + frame)

    def _notify(self, command: int, body: bytes, request_id: int = 0) -> None:
        self._emit(p.FrameType.NOTIFICATION, command, request_id, body)

    def _run(self, frame: bytes) -> None:
        header, body = p.Header.deserialize(frame)
        try:
            request_type = p.REQUESTS.get(cast(p.RequestCommand, header.command))
            if request_type is None:
                raise RefusedError(p.Status.UNKNOWN_COMMAND)
            request = request_type.deserialize(body)[0]
            answer = bytes([p.Status.OK]) + self._answer(request, header.request_id)
        except RefusedError as error:
            answer = bytes([error.status])
        self._emit(p.FrameType.RESPONSE, header.command, header.request_id, answer)

    def _answer(self, request: Any, request_id: int) -> bytes:
        network, settings = self.network, self.network.settings
        event = partial(self._emit, p.FrameType.EVENT, request.command, request_id)
        match request:
            case p.SendUnicast():
                self._send_unicast(request, request_id)
            case p.SendBroadcast() | p.SendGroupcast():
                if isinstance(request, p.SendBroadcast):
                    network.transmit(_frame(request, request.destination))
                confirm = p.NotificationCommand.BROADCAST_CONFIRM
                self._notify(confirm, bytes([p.SendStatus.SUCCESS]), request_id)
            case p.GetFirmwareInfo():
                return bytes([p.PROTOCOL_VERSION]) + u16(9) + b"simulated"
            case p.GetHwAddress():
                return ieee_to_bytes(settings.ieee)
            case p.GetNetworkInfo():
                return self._network_info()
            case p.Configure():
                self._configure(request.state)
            case p.LoadKeyTable():
                for entry in request.entries:
                    self._key_table[str(entry.partner_ieee)] = entry
                    network.link_keys[str(entry.partner_ieee)] = bytes(entry.key)
            case p.Shutdown():
                settings.formed = False
            case p.ScanKeyTable():
                for entry in self._key_table.values():
                    event(entry.serialize())
                return u16(len(self._key_table))
            case p.ScanChildren() | p.ScanAddressCache() | p.ScanRouteTable():
                return u16(0)
            case p.CancelRequest():
                return b"\x00"
            case p.PermitJoins():
                network.permit(request.duration)
            case p.SetProvisionalKey():
                network.link_keys[str(request.ieee)] = bytes(request.key)
            case p.SetChannel():
                settings.channel = int(request.channel)
            case p.SetNwkUpdateId():
                settings.update_id = int(request.nwk_update_id)
            case p.EnergyScan():
                for channel in request.channels:
                    event(struct.pack("<Bb", channel, QUIET_CHANNEL_RSSI))
        return b""

    def _send_unicast(self, request: Any, request_id: int) -> None:
        destination = request.destination
        if destination == _NO_ADDRESS:
            if (node := self.network.nodes.get(str(request.destination_eui64))) is None:
                raise RefusedError(p.Status.NO_ROUTE)
            destination = node.nwk
        frame = _frame(request, destination, bool(request.aps_encryption))
        if len(frame.data) > payload_limit(frame.encrypted):
            raise RefusedError(p.Status.PAYLOAD_TOO_LONG)

        def confirm(fate: Fate) -> None:
            command = p.NotificationCommand.SEND_CONFIRM
            if request.aps_ack:
                command = p.NotificationCommand.APS_ACK_CONFIRM
            elif fate is Fate.LOST:
                # Without an acknowledgement only the first hop is known to work.
                fate = Fate.DELIVERED
            if connection in self.ports:
                self._notify(command, bytes([_SEND_STATUS[fate]]), request_id)

        # Request ids start again with each connection.
        connection = self.ports[-1]
        self.network.transmit(frame, confirm)

    def _network_info(self) -> bytes:
        settings = self.network.settings
        if not settings.formed:
            raise RefusedError(p.Status.NOT_CONFIGURED)
        state: Any = p.NetworkState
        return bytes(
            state(
                channel=settings.channel,
                nwk_update_id=settings.update_id,
                pan_id=settings.pan_id,
                extended_pan_id=t.ExtendedPanId.convert(settings.extended_pan_id),
                nwk_address=COORDINATOR,
                ieee_address=t.EUI64.convert(settings.ieee),
                network_key=t.KeyData(bytes.fromhex(settings.network_key)),
                network_key_seq=0,
                network_key_tx_counter=settings.frame_counter,
                tc_link_key=t.KeyData(WELL_KNOWN_KEY),
                has_tclk_seed=False,
                tclk_seed=t.KeyData(bytes(16)),
                tclk_flavor=p.TclkFlavorId.EZSP,
                tx_power=8,
                aps_frame_counter=0,
            ).serialize()
        ) + struct.pack("<H?", len(self._key_table), True)

    def _configure(self, state: Any) -> None:
        settings = self.network.settings
        settings.formed = True
        settings.ieee = str(state.ieee_address)
        settings.extended_pan_id = str(state.extended_pan_id)
        settings.pan_id = int(state.pan_id)
        settings.channel = int(state.channel)
        settings.update_id = int(state.nwk_update_id)
        settings.network_key = bytes(state.network_key).hex()
        settings.frame_counter = int(state.network_key_tx_counter)
        while self._key_table:
            self.network.link_keys.pop(self._key_table.popitem()[0], None)


def _frame(request: Any, destination: int, encrypted: bool = False) -> Frame:
    return Frame(
        source=COORDINATOR,
        destination=int(destination),
        source_endpoint=int(request.src_ep),
        destination_endpoint=int(request.dst_ep),
        profile=int(request.profile_id),
        cluster=int(request.cluster_id),
        data=bytes(request.asdu),
        encrypted=encrypted,
    )
