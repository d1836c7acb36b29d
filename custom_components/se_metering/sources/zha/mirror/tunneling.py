"""Carries opaque data between a meter's tunnel and Home Assistant."""

from collections import deque
from collections.abc import Mapping
from contextlib import ExitStack
import time
from typing import Any

from homeassistant.core import HomeAssistant
import voluptuous as vol
from zigpy.application import ControllerApplication

from ....meter.link import MeterId
from ....meter.meter import EventType, Meter
from ....meter.zcl.exchange import conversation
from ....protocol import tunneling, zcl
from ....protocol.codec import Command, decode_command
from ....protocol.datatypes import DataType, MalformedError
from ....protocol.tunneling import (
    NO_TUNNEL,
    TUNNELING_CLUSTER,
    ErrorToClient,
    TransferStatus,
    TunnelStatus,
)
from ....runtime.actions import Action, ActionCall, Response, register
from ....runtime.fields import whole
from ....runtime.hub import Hub
from ..radio.esi import Incoming, is_question
from ..radio.profile import SHARED_ENDPOINTS
from ..source import ZhaFeature, ZhaSource
from .feature import Mirroring
from .store import Tunnel

MAX_TUNNELS = 64
MAX_PER_DEVICE = 2
MAX_PER_MINUTE = 60
"""Transfers from one meter."""
MAX_INCOMING = 1500
"""Bytes of one transfer, and the standard's default for what a client can take."""
MAX_OUTGOING = zcl.ENCRYPTED_FRAME_SIZE - zcl.HEADER_SIZE - tunneling.TUNNEL_ID_SIZE
"""What one encrypted frame holds. No radio library splits a longer message."""
DUPLICATE_WINDOW = 10.0
_MINUTE = 60.0
_TIMEOUT = zcl.AttributeRecord(tunneling.CLOSE_TUNNEL_TIMEOUT, DataType.UINT16, 0xFFFF)


def _hex_data(value: object) -> str:
    # YAML reads 1234 as a number and 0012 as another, so only text will do.
    if not isinstance(value, str):
        raise vol.Invalid("expected hex digits in quotes")
    try:
        data = bytes.fromhex(value[: 4 * MAX_INCOMING])
    except ValueError:
        raise vol.Invalid("expected pairs of hex digits") from None
    if not 0 < len(data) <= MAX_OUTGOING or len(value) > 4 * MAX_INCOMING:
        raise vol.Invalid(f"expected 1 to {MAX_OUTGOING} bytes")
    return data.hex()


async def _send(call: ActionCall) -> Response:
    feature, data = call.feature(Tunneling), bytes.fromhex(call.data["data"])
    wanted = call.data.get("tunnel_id")
    found = [each for each in feature.of(call.meter.id) if wanted in (None, each.id)]
    if not found:
        raise call.failed("no_tunnel")
    if len(data) > (tunnel := found[-1]).most:
        raise call.failed("tunnel_data_too_long", limit=tunnel.most)
    frame = tunneling.DataToClient(tunnel.id, data).frame()
    async with conversation(call.meter, frame, cluster=TUNNELING_CLUSTER) as replies:
        reply = await replies.next(
            lambda each: (
                tunneling.ErrorToServer.is_in(each)
                or replies.status_in(each) == zcl.Status.SUCCESS
            )
        )
    if reply.cluster_specific:
        status = tunneling.ErrorToServer.decode(reply.payload).transfer_data_status
        if status == TransferStatus.NO_SUCH_TUNNEL:
            feature.close(tunnel)
            raise call.failed("no_tunnel")
        raise call.failed("refused", status=f"{status:#04x}")
    return {"tunnel_id": tunnel.id}


class Tunneling(ZhaFeature):
    def __init__(self, hub: Hub, source: ZhaSource, mirroring: Mirroring) -> None:
        super().__init__(hub, source)
        self._store = mirroring.store
        self._tunnels = mirroring.store.tunnels
        self._transfers: dict[MeterId, deque[float]] = {}
        self._latest: dict[MeterId, tuple[zcl.Frame, float]] = {}

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        fields = {
            vol.Required("data"): _hex_data,
            vol.Optional("tunnel_id"): whole(0, NO_TUNNEL - 1),
        }
        register(
            hass, Action(name="send_tunnel_data", fields=fields, run=_send, admin=True)
        )

    async def async_start(self, stack: ExitStack) -> None:
        self._esi.listen([TUNNELING_CLUSTER], self._on_frame)
        self._radio.removed.subscribe(self._on_device_removed)
        self._radio.attached.subscribe(self._on_attached)

    def meter_removed(self, meter_id: MeterId) -> None:
        self.close(*self.of(meter_id))

    def of(self, owner: MeterId) -> list[Tunnel]:
        """The oldest first."""
        return [each for each in self._tunnels.values() if each.owner == owner]

    def close(self, *tunnels: Tunnel) -> None:
        for tunnel in tunnels:
            self._tunnels.pop(tunnel.id, None)
            self._store.save_soon()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        tunnels = self.of(meter.id) if meter else []
        return {"tunnel_protocols": [t.protocol for t in tunnels]} if tunnels else {}

    def _of_device(self, ieee: str) -> list[Tunnel]:
        return [each for each in self._tunnels.values() if each.owner.ieee == ieee]

    def _on_attached(self, app: ControllerApplication) -> None:
        present = set(map(str, app.devices))
        self.close(*(t for t in self._tunnels.values() if t.owner.ieee not in present))

    def _on_device_removed(self, ieee: str) -> None:
        self.close(*self._of_device(ieee))

    def _on_frame(self, incoming: Incoming) -> None:
        frame, owner = incoming.frame, incoming.sender
        # Other devices, such as some thermostats, use the cluster with their own quirk.
        if (
            frame.to_client
            or frame.manufacturer is not None
            or incoming.route.our_endpoint not in SHARED_ENDPOINTS
            or not incoming.is_unicast
            or not (owner in self._source.links or self._store.mirrors.get(owner))
            or frame.is_general(zcl.General.DEFAULT_RESPONSE)
        ):
            return
        if is_question(frame):
            incoming.answer(_TIMEOUT)
            return
        try:
            command = decode_command(TUNNELING_CLUSTER, frame)
        except MalformedError:
            incoming.finish(zcl.Status.MALFORMED_COMMAND)
            return
        answer = self.obey(owner, frame, command)
        if isinstance(answer, Command):
            incoming.respond(answer)
        else:
            incoming.finish(answer)
        if isinstance(command, tunneling.ErrorToServer):
            incoming.share()

    def obey(
        self, owner: MeterId, frame: zcl.Frame, command: Command | None
    ) -> Command | int:
        """Return the reply, or the status of the Default Response."""
        match command:
            case tunneling.RequestTunnel():
                tunnel_id, status = self._open(owner, command)
                return tunneling.RequestTunnelResponse(tunnel_id, status, MAX_OUTGOING)
            case tunneling.DataToServer():
                return self._receive(owner, frame, command)
            case tunneling.CloseTunnel():
                if (tunnel := self._tunnels.get(command.tunnel_id)) is None:
                    return zcl.Status.NOT_FOUND
                if tunnel.owner != owner:
                    return zcl.Status.NOT_AUTHORIZED
                self.close(tunnel)
                return zcl.Status.SUCCESS
            case tunneling.ErrorToServer():
                return zcl.Status.SUCCESS
        if frame.cluster_specific:
            return zcl.Status.UNSUP_CLUSTER_COMMAND
        return zcl.Status.UNSUP_GENERAL_COMMAND

    def _open(
        self, owner: MeterId, request: tunneling.RequestTunnel
    ) -> tuple[int, TunnelStatus]:
        if owner not in self.hub.meters:
            return NO_TUNNEL, TunnelStatus.BUSY
        if request.flow_control_support:
            return NO_TUNNEL, TunnelStatus.FLOW_CONTROL_NOT_SUPPORTED
        kind = request.protocol_id, request.manufacturer_code
        # A repeated request gets the same id, as the first answer may be lost.
        ids = [t.id for t in self.of(owner) if (t.protocol, t.manufacturer) == kind]
        if len(self._of_device(owner.ieee)) < MAX_PER_DEVICE:
            ids += [each for each in range(MAX_TUNNELS) if each not in self._tunnels]
        if not ids:
            return NO_TUNNEL, TunnelStatus.NO_MORE_TUNNEL_IDS
        most = request.maximum_incoming_transfer_size or MAX_INCOMING
        self._tunnels[ids[0]] = Tunnel(owner, ids[0], *kind, most)
        self._store.save_soon()
        return ids[0], TunnelStatus.SUCCESS

    def _receive(
        self, owner: MeterId, frame: zcl.Frame, transfer: tunneling.DataToServer
    ) -> Command | int:
        now = time.monotonic()
        earlier, at = self._latest.get(owner, (None, 0.0))
        if frame == earlier and now - at < DUPLICATE_WINDOW:
            return zcl.Status.SUCCESS
        if (tunnel := self._tunnels.get(transfer.tunnel_id)) is None:
            return ErrorToClient(transfer.tunnel_id, TransferStatus.NO_SUCH_TUNNEL)
        if tunnel.owner != owner:
            return ErrorToClient(tunnel.id, TransferStatus.WRONG_DEVICE)
        times = self._transfers.setdefault(owner, deque(maxlen=MAX_PER_MINUTE))
        too_fast = len(times) == MAX_PER_MINUTE and now - times[0] < _MINUTE
        if too_fast or len(transfer.data) > MAX_INCOMING:
            return ErrorToClient(tunnel.id, TransferStatus.DATA_OVERFLOW)
        times.append(now)
        if (meter := self.hub.meters.get(owner)) is None:
            return ErrorToClient(tunnel.id, TransferStatus.DATA_OVERFLOW)
        self._latest[owner] = frame, now
        data = {
            "tunnel_id": tunnel.id,
            "protocol": tunnel.protocol,
            "data": transfer.data.hex(),
        }
        meter.events.emit(EventType.TUNNEL_DATA, data)
        return zcl.Status.SUCCESS
