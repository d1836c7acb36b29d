"""Carries opaque data between a meter's tunnel and Home Assistant."""

from collections.abc import Mapping
from contextlib import ExitStack
import time
from typing import Any

from homeassistant.core import HomeAssistant
import voluptuous as vol

from ....meter.link import MeterId
from ....meter.meter import EventType, Meter
from ....meter.zcl.exchange import conversation
from ....protocol import tunneling, zcl
from ....protocol.codec import Command, decode_command
from ....protocol.datatypes import DataType, MalformedError
from ....runtime.actions import Action, ActionCall, Response, register
from ....runtime.fields import whole
from ....runtime.hub import Hub
from ..esi.attributes import answer_question, is_question
from ..esi.directory import SHARED_ENDPOINTS
from ..esi.endpoint import Incoming
from ..esi.feature import EsiEndpoint, EsiFeature
from .feature import Mirroring
from .tunnels import MAX_INCOMING, Tunnel

MAX_OUTGOING = zcl.ENCRYPTED_FRAME_SIZE - zcl.HEADER_SIZE - tunneling.TUNNEL_ID_SIZE
"""What one encrypted frame holds. No radio library splits a longer message."""
DUPLICATE_WINDOW = 10.0
_ATTRIBUTES = {
    tunneling.CLOSE_TUNNEL_TIMEOUT: zcl.Record(
        tunneling.CLOSE_TUNNEL_TIMEOUT, DataType.UINT16, 0xFFFF
    )
}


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
    found = [
        each
        for each in feature.tunnels.of(call.meter.id)
        if call.data.get("tunnel_id") in (None, each.id)
    ]
    if not found:
        raise call.failed("no_tunnel")
    if len(data) > (tunnel := found[-1]).most:
        raise call.failed("tunnel_data_too_long", limit=tunnel.most)
    frame = tunneling.DataToClient(tunnel.id, data).frame()
    async with conversation(
        call.meter, frame, cluster=tunneling.TUNNELING_CLUSTER
    ) as replies:
        reply = await replies.next(
            lambda each: (
                tunneling.ErrorToServer.is_in(each)
                or replies.status_in(each) == zcl.Status.SUCCESS
            )
        )
    if reply.cluster_specific:
        status = tunneling.ErrorToServer.decode(reply.payload).transfer_data_status
        if status == tunneling.TransferStatus.NO_SUCH_TUNNEL:
            feature.close(tunnel)
            raise call.failed("no_tunnel")
        raise call.failed("refused", status=f"{status:#04x}")
    return {"tunnel_id": tunnel.id}


class Tunneling(EsiFeature):
    def __init__(self, hub: Hub, endpoint: EsiEndpoint, mirroring: Mirroring) -> None:
        super().__init__(hub, endpoint)
        self._store = mirroring.store
        self.tunnels = mirroring.store.tunnels
        self._latest: dict[MeterId, tuple[zcl.Frame, float]] = {}

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        fields = {
            vol.Required("data"): _hex_data,
            vol.Optional("tunnel_id"): whole(0, tunneling.NO_TUNNEL - 1),
        }
        register(
            hass, Action(name="send_tunnel_data", fields=fields, run=_send, admin=True)
        )

    async def async_start(self, stack: ExitStack) -> None:
        esi = self._esi
        stack.callback(esi.directory.advertise(servers=[tunneling.TUNNELING_CLUSTER]))
        stack.callback(esi.listen([tunneling.TUNNELING_CLUSTER], self._on_frame))
        stack.callback(self._radio.removed.subscribe(self._on_device_removed))
        stack.callback(self._radio.attached.subscribe(self._on_attached))

    def meter_removed(self, meter_id: MeterId) -> None:
        self.close(*self.tunnels.of(meter_id))

    def close(self, *tunnels: Tunnel) -> None:
        for tunnel in tunnels:
            self.tunnels.close(tunnel)
            self._store.save_soon()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        tunnels = self.tunnels.of(meter.id) if meter else []
        return {"tunnel_protocols": [t.protocol for t in tunnels]} if tunnels else {}

    def _on_attached(self) -> None:
        esi = self._esi
        self.close(*(each for each in self.tunnels if not esi.has(each.owner.ieee)))

    def _on_device_removed(self, ieee: str) -> None:
        self.close(*(each for each in self.tunnels if each.owner.ieee == ieee))

    def _on_frame(self, incoming: Incoming) -> None:
        frame, route = incoming.frame, incoming.route
        owner = MeterId(route.ieee, route.endpoint)
        # Other devices, such as some thermostats, use the cluster with their own quirk.
        if (
            frame.to_client
            or frame.manufacturer is not None
            or route.our_endpoint not in SHARED_ENDPOINTS
            or not incoming.is_unicast
            or not self._is_meter(owner)
            or frame.is_general(zcl.General.DEFAULT_RESPONSE)
        ):
            return
        if is_question(frame):
            room = route.room(tunneling.TUNNELING_CLUSTER)
            incoming.reply(answer_question(frame, _ATTRIBUTES, room))
            return
        try:
            command = decode_command(tunneling.TUNNELING_CLUSTER, frame)
        except MalformedError:
            incoming.finish(zcl.Status.MALFORMED_COMMAND)
            return
        answer = self._obey(owner, frame, command)
        if isinstance(answer, Command):
            incoming.reply(answer.frame(frame.sequence, default_response=False))
        else:
            incoming.finish(answer)
        if isinstance(command, tunneling.ErrorToServer):
            incoming.share()

    def _is_meter(self, owner: MeterId) -> bool:
        mirrors = self._store.mirrors
        return bool(self._zha_link(owner) or mirrors.get(owner))

    def _listened_to(self, owner: MeterId) -> Meter | None:
        """Until a meter has its event entity, its data would have nowhere to go."""
        meter = self.hub.meters.get(owner)
        return meter if meter is not None and meter.events else None

    def _obey(
        self, owner: MeterId, frame: zcl.Frame, command: Command | None
    ) -> Command | int:
        """Return the reply, or the status of the Default Response."""
        match command:
            case tunneling.RequestTunnel():
                return self._open(owner, command)
            case tunneling.DataToServer():
                return self._receive(owner, frame, command)
            case tunneling.CloseTunnel():
                found = self.tunnels.find(owner, command.tunnel_id)
                if isinstance(found, Tunnel):
                    self.close(found)
                    return zcl.Status.SUCCESS
                is_anothers = found is tunneling.TransferStatus.WRONG_DEVICE
                return (
                    zcl.Status.NOT_AUTHORIZED if is_anothers else zcl.Status.NOT_FOUND
                )
            case tunneling.ErrorToServer():
                return zcl.Status.SUCCESS
        if frame.cluster_specific:
            return zcl.Status.UNSUP_CLUSTER_COMMAND
        return zcl.Status.UNSUP_GENERAL_COMMAND

    def _open(
        self, owner: MeterId, request: tunneling.RequestTunnel
    ) -> tunneling.RequestTunnelResponse:
        if self._listened_to(owner) is None:
            return tunneling.RequestTunnelResponse(
                tunneling.NO_TUNNEL, tunneling.TunnelStatus.BUSY, MAX_OUTGOING
            )
        tunnel_id, status = self.tunnels.open(owner, request)
        self._store.save_soon()
        return tunneling.RequestTunnelResponse(tunnel_id, status, MAX_OUTGOING)

    def _receive(
        self, owner: MeterId, frame: zcl.Frame, transfer: tunneling.DataToServer
    ) -> Command | int:
        now = time.monotonic()
        earlier, at = self._latest.get(owner, (None, 0.0))
        if frame == earlier and now - at < DUPLICATE_WINDOW:
            return zcl.Status.SUCCESS
        found = self.tunnels.accept(owner, transfer, now)
        if not isinstance(found, Tunnel):
            return tunneling.ErrorToClient(transfer.tunnel_id, found)
        if (meter := self._listened_to(owner)) is None:
            return tunneling.ErrorToClient(
                found.id, tunneling.TransferStatus.DATA_OVERFLOW
            )
        self._latest[owner] = frame, now
        data = {
            "tunnel_id": found.id,
            "protocol": found.protocol,
            "data": transfer.data.hex(),
        }
        meter.events.emit(EventType.TUNNEL_DATA, data)
        return zcl.Status.SUCCESS
