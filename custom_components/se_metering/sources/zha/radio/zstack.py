"""Lets a Z-Stack stick speak the Smart Energy profile.

Z-Stack sends a frame under the profile of our endpoint, and zigpy-znp sends all from
endpoint 1. So meters get an endpoint of their own, which this firmware takes at any
time. It stays until the stick's next reset, and no other device's frames use it.
"""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from contextvars import ContextVar
import logging
from typing import Any

from zigpy.device import ZigbeeDevice
from zigpy.endpoint import Status
from zigpy.types import (
    AddrMode,
    AddrModeAddress,
    BroadcastAddress,
    SerializableBytes,
    ZigbeePacket,
)
from zigpy.zdo.types import ZDOCmd

from ....protocol.zcl import SMART_ENERGY_PROFILE
from .profile import (
    DESCRIPTOR,
    LISTED_ENDPOINT,
    device_at,
    is_listed,
    is_smart_energy,
    may_be_smart_energy,
    replace_method,
)

_LOGGER = logging.getLogger(__name__)

_to_meter: ContextVar[bool] = ContextVar("to_meter", default=False)


class ZStack:
    """Lives as long as one application is attached."""

    def __init__(self, app: Any, overhear: Callable[[ZigbeePacket], None]) -> None:
        self._app = app
        self._overhear = overhear
        self._registration: asyncio.Task[None] | None = None

    def start(self, stack: ExitStack) -> None:
        from zigpy_znp.commands import ZDO

        app, znp = self._app, self._app._znp
        send, find = app.send_packet, app._find_endpoint

        async def send_packet(packet: ZigbeePacket) -> None:
            to_meter = (
                packet.profile_id == SMART_ENERGY_PROFILE
                and (device := device_at(app, packet.dst)) is not None
                and may_be_smart_energy(device)
            )
            if to_meter:
                await asyncio.wait([self._register()])
            with _to_meter.set(to_meter and is_listed(app)):
                await send(packet)

        def find_endpoint(*args: int, **kwargs: int) -> int:
            return LISTED_ENDPOINT if _to_meter.get() else int(find(*args, **kwargs))

        stack.callback(replace_method(app, "send_packet", send_packet))
        stack.callback(replace_method(app, "_find_endpoint", find_endpoint))
        searches = ZDO.MsgCbIncoming.Callback(
            ClusterId=ZDOCmd.Match_Desc_req, partial=True
        )
        stack.callback(
            znp.remove_listener, znp.callback_for_response(searches, self._on_search)
        )
        devices = app.devices.values()
        if any(isinstance(d, ZigbeeDevice) and is_smart_energy(d) for d in devices):
            self._register()

    def _on_search(self, message: Any) -> None:
        """zigpy-znp passes no ZDO request on, and a mirror has to be found."""
        sender = AddrModeAddress(addr_mode=AddrMode.NWK, address=message.Src)
        everyone = AddrModeAddress(
            addr_mode=AddrMode.Broadcast, address=BroadcastAddress.RX_ON_WHEN_IDLE
        )
        device = device_at(self._app, sender)
        profile = int.from_bytes(message.Data[2:4], "little")
        if device and profile == SMART_ENERGY_PROFILE and may_be_smart_energy(device):
            self._register()
        self._overhear(
            ZigbeePacket(
                src=sender,
                dst=everyone if message.IsBroadcast else None,
                cluster_id=message.ClusterId,
                data=SerializableBytes(bytes([message.TSN]) + message.Data),
            )
        )

    def _register(self) -> asyncio.Task[None]:
        # zigpy's task, since a reload of ours must not cut it off half-way.
        if self._registration is None:
            self._registration = self._app.create_task(self._add_endpoint())
        return self._registration

    async def _add_endpoint(self) -> None:
        app = self._app
        if is_listed(app):
            return
        try:
            await app.add_endpoint(DESCRIPTOR)
        except Exception as error:
            _LOGGER.warning(
                "The stick did not take endpoint %d, so a Smart Energy meter may not "
                "hear us until ZHA is reloaded: %r",
                LISTED_ENDPOINT,
                error,
            )
            return
        # zigpy-znp looks the profile of a received frame up here.
        endpoint = app.devices[app.state.node_info.ieee].add_endpoint(LISTED_ENDPOINT)
        endpoint.profile_id = DESCRIPTOR.profile
        endpoint.device_type = DESCRIPTOR.device_type
        endpoint.status = Status.ZDO_INIT
