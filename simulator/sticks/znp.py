"""A Texas Instruments stick: a CC2652 with Koenkk's build of Z-Stack 3.

`af.c` is the source of Z-Stack's application framework, and "the patch" is what that
build changes in it.
"""

from collections.abc import Callable
from itertools import count
from typing import Any

from zigpy.zdo.types import Status as ZdoStatus
import zigpy_znp.commands as c
from zigpy_znp.exceptions import InvalidFrame
from zigpy_znp.frames import GeneralFrame, TransportFrame
import zigpy_znp.types as t

from simulator.frames import (
    ANY_ENDPOINT,
    BROADCAST,
    COORDINATOR,
    ZDO_PROFILE,
    Frame,
    payload_limit,
)
from simulator.log import Fate
from simulator.network import Network
from simulator.node import Node
from simulator.zdo import RESPONSE

from .base import LINK_QUALITY, Stick
from .firmware_zdo import DISCOVERY, respond, simple_descriptor
from .znp_nvram import Nvram

_START_OF_FRAME = b"\xfe"
# The start, the length, two bytes of command and the checksum.
_OVERHEAD = 5
_RELEASE = (2, 1, 2, 7, 1)
_BUILD = 20240710
_CAPABILITIES = t.MTCapabilities(0x0659)
_MANUFACTURER_CODE = 0x0000
_RADIUS = 29
_OK = (t.Status.SUCCESS,)
# Its 36 bytes tell zigpy-znp that this chip aligns its structures.
_NO_ASSOCIATION = b"\xff" * 5 + bytes(31)
_FORWARDED_PROFILES = range(0x0100, 0xFC02)
_CONFIRM_STATUS = {
    Fate.DELIVERED: t.Status.SUCCESS,
    Fate.LOST: t.Status.APS_NO_ACK,
    Fate.UNREACHABLE: t.Status.MAC_NO_ACK,
    Fate.ASLEEP: t.Status.MAC_TRANSACTION_EXPIRED,
}

type _Answer = tuple[Any, ...]


class ZnpStick(Stick):
    """Speaks only through registered endpoints, and never tells a frame's profile."""

    radio_type = "znp"
    baudrate = 115200
    delimiter = b""

    def __init__(self, network: Network, port: int = 0) -> None:
        super().__init__(network, port)
        self._nvram = Nvram(network)
        self.endpoints: dict[int, bytes] = {}
        self._is_up = self._shows_zdo = False
        self._resets = 0
        self._aps_counter = count()
        self.commands: dict[Any, Callable[[Any], _Answer]] = {
            **self._nvram.commands,
            c.SYS.Ping.Req: lambda _: (_CAPABILITIES,),
            c.SYS.Version.Req: lambda _: (*_RELEASE, _BUILD),
            c.SYS.SetTxPower.Req: lambda _: _OK,
            c.UTIL.AssocFindDevice.Req: lambda _: (_NO_ASSOCIATION,),
            c.UTIL.AssocGetWithAddress.Req: lambda _: (
                c.util.Device.deserialize(_NO_ASSOCIATION, align=True)[0],
            ),
            c.UTIL.LEDControl.Req: lambda _: _OK,
            c.AF.Register.Req: self._register,
            c.AF.DataRequestExt.Req: self._send,
            c.AppConfig.BDBSetChannel.Req: lambda _: _OK,
            c.AppConfig.BDBStartCommissioning.Req: self._start,
            c.AppConfig.BDBAddInstallCode.Req: self._add_install_code,
            c.AppConfig.BDBSetJoinUsesInstallCodeKey.Req: self._demand_install_codes,
            c.ZDO.MsgCallbackRegister.Req: self._show_zdo,
            c.ZDO.MgmtPermitJoinReq.Req: self._permit,
            c.ZDO.MgmtNWKUpdateReq.Req: self._change_channel,
            c.ZDO.ExtRouteChk.Req: lambda _: (c.zdo.RoutingStatus.SUCCESS,),
            c.ZDO.ExtRouteDisc.Req: lambda _: _OK,
        }

    def split(self, data: bytes) -> list[bytes]:
        """Cut by each frame's length, since nothing marks its end."""
        frames: list[bytes] = []
        while (start := data.find(_START_OF_FRAME)) >= 0:
            data = data[start:]
            if len(data) < _OVERHEAD or len(data) < _OVERHEAD + data[1]:
                return [*frames, data]
            size = _OVERHEAD + data[1]
            frames.append(data[:size])
            data = data[size:]
        return [*frames, b""]

    def serial_frame_received(self, chunk: bytes) -> None:
        """Answer a command whose checksum is right."""
        try:
            frame = TransportFrame.deserialize(chunk)[0].payload
        except InvalidFrame:
            return
        kind = c.COMMANDS_BY_ID.get(frame.header)
        if kind is c.SYS.ResetReq.Req:
            self._reset()
        elif kind in self.commands:
            request = kind.from_frame(frame, align=True)
            self._emit(kind.Rsp, *self.commands[kind](request))
        else:
            unknown = c.rpc_error.ErrorCode.InvalidCommandId
            self._emit(c.RPCError.CommandNotRecognized.Rsp, unknown, frame.header)

    def frame_received(self, frame: Frame) -> None:
        """Answer discovery, and show the frame on the endpoints that it is for."""
        if not self._is_up:
            return
        if frame.is_zdo:
            if frame.cluster in DISCOVERY and (response := self._respond(frame)):
                self.network.transmit(response)
            self._zdo_received(frame)
            return
        # af.c drops a frame for an endpoint that nobody has registered. It would drop
        # one of another profile too, but the patch lets those through.
        for endpoint in self.endpoints:
            if (
                frame.destination_endpoint in (endpoint, ANY_ENDPOINT)
                and frame.profile in _FORWARDED_PROFILES
            ):
                self._emit(
                    c.AF.IncomingMsg.Callback,
                    *(0, frame.cluster, frame.source, frame.source_endpoint, endpoint),
                    *(frame.is_broadcast, LINK_QUALITY, frame.encrypted, 0),
                    *(next(self._aps_counter) % 256, frame.data, frame.source, _RADIUS),
                )

    def node_joined(self, node: Node) -> None:
        """Tell the host that a node joined."""
        if self._is_up:
            address = t.EUI64.convert(node.ieee)
            self._emit(c.ZDO.TCDevInd.Callback, node.nwk, address, COORDINATOR)

    def node_left(self, node: Node) -> None:
        """Tell the host that a node left."""
        if self._is_up:
            address = t.EUI64.convert(node.ieee)
            self._emit(c.ZDO.LeaveInd.Callback, node.nwk, address, False, False, False)

    def _emit(self, kind: Any, *values: Any) -> None:
        # A schema's last fields may be optional.
        fields = zip((field.name for field in kind.schema), values, strict=False)
        frame: GeneralFrame = kind(**dict(fields)).to_frame(align=True)
        self.write(TransportFrame(frame).serialize())

    def _emit_later(self, kind: Any, *values: Any) -> None:
        """Call back after the answer to the command in hand."""
        self.network.timers.later(0, lambda: self._emit(kind, *values))

    def _reset(self) -> None:
        """Endpoints and the demand for install codes are only in RAM (zigpy-znp)."""
        self._resets += 1
        self._is_up = self._shows_zdo = self.network.install_codes_only = False
        self.endpoints.clear()
        self._nvram.boot()
        self._emit(c.SYS.ResetInd.Callback, t.ResetReason.PowerUp, *_RELEASE)

    def _start(self, _: Any) -> _Answer:
        statuses = c.app_config.BDBCommissioningStatus
        modes = c.app_config.BDBCommissioningMode
        # Taking up a stored network is reported as a failure to form one (zigpy-znp).
        status = statuses.FormationFailure
        if not self.network.settings.formed:
            self._nvram.form_network()
            status = statuses.Success
        self._is_up = True

        def announce() -> None:
            started = t.DeviceState.StartedAsCoordinator
            self._emit(c.ZDO.StateChangeInd.Callback, started)
            notification = c.AppConfig.BDBCommissioningNotification.Callback
            self._emit(notification, status, modes.NwkFormation, modes.NONE)

        self.network.timers.later(0, announce)
        return _OK

    def _register(self, request: Any) -> _Answer:
        """This works at any time: zigpy-znp does it on a running network."""
        if request.Endpoint in self.endpoints:
            return (t.Status.APS_DUPLICATE_ENTRY,)
        self.endpoints[request.Endpoint] = simple_descriptor(
            request.Endpoint,
            request.ProfileId,
            request.DeviceId,
            request.InputClusters,
            request.OutputClusters,
        )
        return _OK

    def _add_install_code(self, request: Any) -> _Answer:
        self.network.link_keys[str(request.IEEE)] = bytes(request.InstallCode)
        return _OK

    def _demand_install_codes(self, request: Any) -> _Answer:
        self.network.install_codes_only = bool(request.BdbJoinUsesInstallCodeKey)
        return _OK

    def _show_zdo(self, _: Any) -> _Answer:
        self._shows_zdo = True
        return _OK

    def _permit(self, request: Any) -> _Answer:
        self.network.permit(request.Duration)
        source = (
            COORDINATOR if request.AddrMode == t.AddrMode.Broadcast else request.Dst
        )
        self._emit_later(c.ZDO.MgmtPermitJoinRsp.Callback, source, ZdoStatus.SUCCESS)
        return _OK

    def _change_channel(self, request: Any) -> _Answer:
        settings = self.network.settings
        settings.channel = next(iter(request.Channels))
        settings.update_id += 1
        return _OK

    def _send(self, request: Any) -> _Answer:
        """af.c takes the profile from the source endpoint, which has to exist."""
        address, options = request.DstAddrModeAddress, request.Options
        descriptor = self.endpoints.get(request.SrcEndpoint)
        if request.SrcEndpoint and descriptor is None:
            return (t.Status.INVALID_PARAMETER,)
        frame = Frame(
            source=COORDINATOR,
            destination=self._destination(address),
            source_endpoint=int(request.SrcEndpoint),
            destination_endpoint=int(request.DstEndpoint),
            profile=int.from_bytes(descriptor[1:3], "little")
            if descriptor
            else ZDO_PROFILE,
            cluster=int(request.ClusterId),
            data=bytes(request.Data),
            encrypted=c.af.TransmitOptions.ENABLE_SECURITY in options,
        )
        # So does af.c where it was built without fragmentation.
        if len(frame.data) > payload_limit(frame.encrypted):
            return (t.Status.INVALID_PARAMETER,)
        resets = self._resets

        def confirm(fate: Fate) -> None:
            if fate is Fate.LOST and c.af.TransmitOptions.ACK_REQUEST not in options:
                fate = Fate.DELIVERED
            # ZDO requests get no confirmation (zigpy-znp).
            if resets == self._resets and not frame.is_zdo:
                outcome = (_CONFIRM_STATUS[fate], request.SrcEndpoint, request.TSN)
                self._emit_later(c.AF.DataConfirm.Callback, *outcome)

        if address.mode == t.AddrMode.Group:
            confirm(Fate.DELIVERED)
        elif frame.destination == COORDINATOR:
            confirm(Fate.DELIVERED)
            is_request = frame.is_zdo and not frame.cluster & RESPONSE
            if is_request and (response := self._respond(frame)):
                self.network.timers.later(0, lambda: self._zdo_received(response))
        else:
            self.network.transmit(frame, confirm)
        return _OK

    def _destination(self, address: Any) -> int:
        if address.mode != t.AddrMode.IEEE:
            return int(address.address)
        node = self.network.nodes.get(str(address.address))
        return node.nwk if node else 0xFFF7

    def _respond(self, request: Frame) -> Frame | None:
        return respond(request, list(self.endpoints.values()), _MANUFACTURER_CODE)

    def _zdo_received(self, frame: Frame) -> None:
        if self._shows_zdo and frame.data:
            self._emit(
                c.ZDO.MsgCbIncoming.Callback,
                *(frame.source, frame.is_broadcast, frame.cluster, frame.encrypted),
                *(frame.data[0], BROADCAST if frame.is_broadcast else COORDINATOR),
                frame.data[1:],
            )
