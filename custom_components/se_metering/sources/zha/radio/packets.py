"""Sees each received packet before zigpy does, and leaves most of them alone."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
import logging

from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64, SerializableBytes, ZigbeePacket

from ....protocol import zcl
from ....protocol.datatypes import MalformedError
from ....util.signal import Signal, Unsubscribe
from .flood import FloodGate, sound_reading
from .link import ZhaLink
from .profile import (
    LISTED_ENDPOINT,
    Z_STACK,
    Encryption,
    device_at,
    for_zigpy,
    library_of,
    may_be_smart_energy,
    replace_method,
    with_real_profile,
)

_LOGGER = logging.getLogger(__name__)

type PacketFilter = Callable[[ZigbeeDevice, ZigbeePacket], ZigbeePacket | None]
"""Returns the packet to go on with, changed or not, or None to swallow it."""


def unanswered(packet: ZigbeePacket, frame: zcl.Frame) -> ZigbeePacket:
    """The packet with this frame, to which zigpy sends no Default Response."""
    quiet = replace(frame, disable_default_response=True)
    return packet.replace(data=SerializableBytes(quiet.encode()))


class PacketTap:
    """Wraps `packet_received` on ZHA's application object, for as long as it lives."""

    def __init__(self) -> None:
        self._links: dict[tuple[bytes, int | None], ZhaLink] = {}
        """By address and endpoint. zigpy hashes an address by printing it."""
        self.encryption = Encryption()
        self.smart_energy_heard: Signal[ZigbeeDevice] = Signal()
        self._clusters = {zcl.METERING_CLUSTER}
        self._inspected = {*zcl.ENCRYPTED_CLUSTERS}
        """The followed clusters, and those that may have to come encrypted."""
        self._filters: dict[int, list[PacketFilter]] = {}
        self.zdo_filters: dict[int, PacketFilter] = {}
        """By ZDO request, whose ids are also those of clusters."""
        self._gates: defaultdict[EUI64, FloodGate] = defaultdict(FloodGate)
        """For what comes from no meter. A meter's gate is on its link."""

    def follow(self, *clusters: int) -> None:
        """Have these clusters' frames from a meter's endpoint reach `Meter.frames`."""
        self._clusters.update(clusters)
        self._inspected.update(clusters)

    def add_link(self, link: ZhaLink) -> None:
        """Hand it the frames of its endpoints, until it is closed."""
        for endpoint in set(map(link.endpoint_of, link.clusters)):
            key = bytes(link.endpoint.device.ieee), endpoint
            self._links[key] = link
            link.on_close.callback(self._links.pop, key, None)

    def add_filter(
        self, packet_filter: PacketFilter, clusters: Collection[int]
    ) -> None:
        """Filter the ZCL packets of these clusters from joined devices.

        A filter must pass on what is not its business. Packets come with their real
        profile, and only if encrypted as they must be.
        """
        self.follow(*clusters)
        for cluster in clusters:
            self._filters.setdefault(cluster, []).append(packet_filter)

    def overhear(self, app: ControllerApplication, packet: ZigbeePacket) -> None:
        """Show the filters a ZDO request that is not for zigpy."""
        if packet.cluster_id in self.zdo_filters:
            self._handle(app, lambda _: None, packet)

    def wrap(self, app: ControllerApplication) -> Unsubscribe:
        stock, clusters, zdo = app.packet_received, self._inspected, self.zdo_filters
        active = True

        def packet_received(packet: ZigbeePacket) -> None:
            if active and (
                packet.cluster_id in (clusters if packet.profile_id else zdo)
                or packet.profile_id == zcl.SMART_ENERGY_PROFILE
            ):
                self._handle(app, stock, packet)
            else:
                stock(packet)

        undo = replace_method(app, "packet_received", packet_received)
        stop_encrypting = self.encryption.wrap(app)

        def unwrap() -> None:
            nonlocal active
            # If somebody has wrapped ours in turn, it must stay, and just pass on.
            active = False
            undo()
            stop_encrypting()
            self.encryption.refusals.cancel_all()

        return unwrap

    def _handle(
        self,
        app: ControllerApplication,
        stock: Callable[[ZigbeePacket], None],
        packet: ZigbeePacket,
    ) -> None:
        passed_on = False

        def pass_on(final: ZigbeePacket) -> bool:
            """Return whether zigpy got to the end of it."""
            nonlocal passed_on
            passed_on = True
            try:
                stock(final)
            except Exception:
                # zigpy raises at half a header, or at a value of an unexpected type.
                # Were that to escape, zigpy-deconz would stop receiving.
                _LOGGER.debug("zigpy gave up on a packet", exc_info=True)
                return False
            return True

        try:
            remaining = self._route(app, packet, pass_on)
        except Exception:
            _LOGGER.exception(
                "Error while handling a packet of cluster %#06x", packet.cluster_id
            )
            remaining = None if passed_on else packet
        if remaining is not None:
            pass_on(remaining)

    def _route(
        self,
        app: ControllerApplication,
        packet: ZigbeePacket,
        pass_on: Callable[[ZigbeePacket], bool],
    ) -> ZigbeePacket | None:
        """Return the packet if zigpy has yet to get it."""
        if (device := device_at(app, packet.src)) is None:
            return packet
        if not packet.profile_id:
            if not self._gates[device.ieee].admits():
                return packet
            return self.zdo_filters[packet.cluster_id](device, packet)
        # Z-Stack shows a frame for "any endpoint" once more for the one we have added.
        if (
            packet.dst_ep == LISTED_ENDPOINT
            and library_of(app) == Z_STACK
            and not may_be_smart_energy(device)
        ):
            return packet
        packet = with_real_profile(device, packet)
        if is_smart_energy := packet.profile_id == zcl.SMART_ENERGY_PROFILE:
            self.smart_energy_heard.emit(device)
            if self.encryption.refuses(device, packet):
                return None
        cluster, sender = packet.cluster_id, (bytes(device.ieee), packet.src_ep)
        link = self._links.get(sender)
        if cluster in self._clusters and not (
            link.admits(packet) if link else self._gates[device.ieee].admits()
        ):
            if link is None and cluster not in zcl.SMART_ENERGY_CLUSTERS:
                return for_zigpy(device, packet)
            # ZHA's own sensors lose nothing.
            if reading := sound_reading(packet.data.serialize()):
                pass_on(for_zigpy(device, unanswered(packet, reading)))
            return None
        for packet_filter in self._filters.get(cluster, ()):
            if (filtered := packet_filter(device, packet)) is None:
                return None
            packet = filtered
        if is_smart_energy:
            packet = for_zigpy(device, packet)
        # A filter may have found a meter there.
        link = self._links.get(sender)
        if (
            link is None
            or cluster not in self._clusters
            or link.endpoint_of(cluster) != packet.src_ep
        ):
            return packet
        try:
            frame = zcl.Frame.decode(packet.data.serialize())
        except MalformedError:
            return packet
        if not frame.disable_default_response and link.answers_us(frame):
            packet = unanswered(packet, frame)
        link.receive(cluster, frame, partial(pass_on, packet))
        return None
