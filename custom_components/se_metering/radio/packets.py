"""Sees each received packet before zigpy does, and leaves most of them alone."""

from collections.abc import Callable, Iterable
from dataclasses import replace
import logging

from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64, SerializableBytes, ZigbeePacket

from ..meter.signal import Unsubscribe
from ..protocol.datatypes import MalformedError
from ..protocol.zcl import METERING_CLUSTER, SMART_ENERGY_PROFILE, Frame
from .link import ZhaLink

_LOGGER = logging.getLogger(__name__)

type PacketFilter = Callable[[ZigbeeDevice, ZigbeePacket], ZigbeePacket | None]
"""Returns the packet to go on with, changed or not, or None to swallow it."""


class PacketTap:
    """Wraps `packet_received` on ZHA's application object, for as long as it lives."""

    def __init__(self) -> None:
        self.links: dict[tuple[EUI64, int], ZhaLink] = {}
        self._clusters = {METERING_CLUSTER}
        self._filters: list[PacketFilter] = []

    def follow(self, *clusters: int) -> None:
        """Have these clusters' frames from a meter's endpoint reach `Meter.frames`."""
        self._clusters.update(clusters)

    def add_filter(
        self,
        packet_filter: PacketFilter,
        clusters: Iterable[int] = (),
        *,
        first: bool = False,
    ) -> Unsubscribe:
        """Filter the packets of joined devices.

        A filter sees every followed cluster, `clusters` among them (ZDO's ids too),
        and the whole Smart Energy profile. It must pass on what is not its business.
        """
        self.follow(*clusters)
        self._filters.insert(0 if first else len(self._filters), packet_filter)
        return lambda: self._filters.remove(packet_filter)

    def wrap(self, app: ControllerApplication) -> Unsubscribe:
        stock, clusters = app.packet_received, self._clusters
        was_wrapped = "packet_received" in vars(app)
        active = True

        def packet_received(packet: ZigbeePacket) -> None:
            if active and (
                packet.cluster_id in clusters
                or packet.profile_id == SMART_ENERGY_PROFILE
            ):
                self._handle(app, stock, packet)
            else:
                stock(packet)

        def unwrap() -> None:
            nonlocal active
            # If somebody has wrapped ours in turn, it must stay, and just pass on.
            active = False
            if vars(app).get("packet_received") is packet_received:
                del vars(app)["packet_received"]
                if was_wrapped:
                    vars(app)["packet_received"] = stock

        vars(app)["packet_received"] = packet_received
        return unwrap

    def _handle(
        self,
        app: ControllerApplication,
        stock: Callable[[ZigbeePacket], None],
        packet: ZigbeePacket,
    ) -> None:
        passed_on = False

        def pass_on(final: ZigbeePacket) -> None:
            nonlocal passed_on
            passed_on = True
            stock(final)

        try:
            remaining = self._route(app, packet, pass_on)
        except Exception:
            _LOGGER.exception(
                "Error while handling a packet of cluster %#06x", packet.cluster_id
            )
            remaining = None if passed_on else packet
        if remaining is not None:
            stock(remaining)

    def _route(
        self,
        app: ControllerApplication,
        packet: ZigbeePacket,
        pass_on: Callable[[ZigbeePacket], None],
    ) -> ZigbeePacket | None:
        """Return the packet if zigpy has yet to get it."""
        try:
            device = app.get_device_with_address(packet.src) if packet.src else None
        except KeyError:
            device = None
        if not isinstance(device, ZigbeeDevice):
            return packet
        for packet_filter in self._filters:
            if (filtered := packet_filter(device, packet)) is None:
                return None
            packet = filtered
        link = self.links.get((device.ieee, packet.src_ep or 0))
        if link is None or packet.cluster_id not in self._clusters:
            return packet
        try:
            frame = Frame.decode(packet.data.serialize())
        except MalformedError:
            return packet
        if not frame.disable_default_response and link.answers_us(frame):
            quiet = replace(frame, disable_default_response=True)
            packet = packet.replace(data=SerializableBytes(quiet.encode()))
        link.receive(packet.cluster_id, frame, lambda: pass_on(packet))
        return None
