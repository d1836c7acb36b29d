"""Answers the meters that we mirror, and the devices that look for their mirrors."""

import struct
import time

from zigpy.config import CONF_ADDITIONAL_ENDPOINTS
from zigpy.device import ZigbeeDevice
from zigpy.types import ZigbeePacket
from zigpy.zdo.types import ZDOCmd

from ....protocol import commands, notifications, zcl
from ....protocol.codec import Command, decode_command
from ....protocol.datatypes import DataType, MalformedError
from ..radio.esi import Esi, Incoming, MatchRequest, is_question
from ..radio.profile import BASIC_CLUSTER, EZSP, MAIN_ENDPOINT, SHARED_ENDPOINTS
from .capacity import MAX_CAPACITY
from .mirror import MIRRORED_CLUSTERS, Mirror, is_token
from .store import Mirrors

PHYSICAL_ENVIRONMENT = 0x0011
_CLUSTER_REVISION = zcl.AttributeRecord(0xFFFD, DataType.UINT16, 2)
# What zigpy says of the coordinator: the ZCL's version, and a DC source.
_OUR_BASICS = (
    zcl.AttributeRecord(0x0000, DataType.UINT8, 8),
    zcl.AttributeRecord(0x0007, DataType.ENUM8, 4),
)
_LAST_REPORT = (notifications.REPORTING_STATUS, notifications.REPORTING_COMPLETE)
_COMMANDS = (
    commands.RequestMirror,
    commands.RemoveMirror,
    commands.ConfigureMirror,
    commands.ConfigureNotificationScheme,
    commands.ConfigureNotificationFlags,
    commands.GetNotifiedMessage,
)
# zigpy talks to a device's endpoint n from our endpoint n, so these are rare numbers.
_FIRST_ENDPOINT = 160
_METERING_DEVICE = 0x0501
_OF_COORDINATOR = b"\0\0"
_SUCCESS = b"\0"


def _is_display(incoming: Incoming) -> bool:
    endpoints = incoming.device.non_zdo_endpoints
    return any(zcl.METERING_CLUSTER in each.out_clusters for each in endpoints)


def _is_meter(incoming: Incoming) -> bool:
    endpoints = incoming.device.non_zdo_endpoints
    return any(zcl.METERING_CLUSTER in each.in_clusters for each in endpoints)


class MirrorServer:
    """A shared endpoint also takes every ordinary meter's frames, which pass on."""

    def __init__(self, esi: Esi, mirrors: Mirrors) -> None:
        self._esi = esi
        self._mirrors = mirrors

    def start(self) -> None:
        self._esi.listen(MIRRORED_CLUSTERS, self._on_frame, self._is_plain_report)
        self._esi.finders.append(self._find)

    def _find(self, request: MatchRequest) -> list[int]:
        # A meter that looks for our Basic cluster must find only the main endpoint.
        if request.servers.isdisjoint(set(MIRRORED_CLUSTERS) - {BASIC_CLUSTER}):
            return []
        mirrors = self._mirrors
        return [each.endpoint for each in mirrors if request.profile in each.profiles]

    def describe(
        self, device: ZigbeeDevice, packet: ZigbeePacket
    ) -> ZigbeePacket | None:
        """Answer a request for our endpoints, or for the descriptor of a mirror's."""
        data, request = packet.data.serialize(), packet.cluster_id
        if data[1:3] != _OF_COORDINATOR:
            return packet
        coordinator = self._esi.device(str(device.application.state.node_info.ieee))
        stock = coordinator.endpoints.keys() - {0}
        ours = {
            each.endpoint: each
            for each in self._mirrors
            if each.endpoint not in (MAIN_ENDPOINT, *stock)
        }
        if request == ZDOCmd.Active_EP_req and ours:
            answer = bytes(sorted(stock | ours.keys()))
        elif request == ZDOCmd.Simple_Desc_req and data[3:] and data[3] in ours:
            head = (data[3], ours[data[3]].profile, _METERING_DEVICE, 0)
            clusters = (3, *MIRRORED_CLUSTERS, 1, zcl.METERING_CLUSTER)
            answer = struct.pack("<BHHBB3HBH", *head, *clusters)
        else:
            return packet
        response = data[:1] + _SUCCESS + _OF_COORDINATOR + bytes([len(answer)]) + answer
        self._esi.answer_zdo(device, request, response)
        return None

    def _is_plain_report(self, packet: ZigbeePacket) -> bool:
        """Most homes have no mirror, and this is nearly all that they hear."""
        return (
            self._mirrors.are_unused
            and packet.dst_ep in SHARED_ENDPOINTS
            and zcl.is_report(packet.data.serialize())
        )

    def _on_frame(self, incoming: Incoming) -> None:
        frame, route, mirrors = incoming.frame, incoming.route, self._mirrors
        ours = route.our_endpoint
        # A reply to zigpy comes to the endpoint with the sender's own number.
        if ours not in SHARED_ENDPOINTS and (
            ours not in mirrors.own_endpoints
            or (ours == route.endpoint and not mirrors.at(ours))
        ):
            return
        if mirror := self._own_mirror(incoming):
            mirrors.wakes(mirror).heard()
        if not incoming.is_unicast or frame.manufacturer is not None:
            return
        if frame.is_general(zcl.General.REPORT):
            self._on_report(incoming, mirror)
        elif not frame.to_client:
            self._serve(incoming)
        elif incoming.cluster != zcl.METERING_CLUSTER:
            return
        elif is_question(frame):
            self._serve_flags(incoming, mirror)
        elif any(each.is_in(frame) for each in _COMMANDS):
            self._on_command(incoming, mirror)

    def _own_mirror(self, incoming: Incoming) -> Mirror | None:
        """The sender's mirror, unless the frame is addressed to another's."""
        candidates = [
            each
            for each in self._mirrors.of_device(incoming.sender.ieee)
            if incoming.route.our_endpoint in (*SHARED_ENDPOINTS, each.endpoint)
        ]
        if (own := self._mirrors.get(incoming.sender)) in candidates:
            return own
        # A device has one Basic cluster, which may sit on any of its endpoints.
        if incoming.cluster == BASIC_CLUSTER and candidates:
            return candidates[0]
        return None

    def _refuse(self, incoming: Incoming) -> None:
        """The sender has no mirror here. An endpoint with no mirror is silent."""
        ours = incoming.route.our_endpoint
        is_silent = ours not in SHARED_ENDPOINTS and not self._mirrors.at(ours)
        if self._announce_removal(incoming) or is_silent:
            incoming.swallow()
        else:
            incoming.finish(zcl.Status.NOT_AUTHORIZED)

    def _announce_removal(self, incoming: Incoming) -> bool:
        """Tell a meter that its mirror has gone, until its radio confirms that."""
        sender, mirrors = incoming.sender, self._mirrors
        if mirrors.pending_removals.get(sender) != incoming.route.our_endpoint:
            return False

        def told() -> None:
            mirrors.pending_removals.pop(sender, None)
            mirrors.configured.emit()

        command = commands.MirrorRemoved(incoming.route.our_endpoint)
        sequence = self._esi.next_sequence(sender.ieee)
        frame = command.frame(sequence, default_response=False)
        self._esi.reply(incoming.route, zcl.METERING_CLUSTER, frame, told)
        return True

    def _on_report(self, incoming: Incoming, mirror: Mirror | None) -> None:
        frame, cluster = incoming.frame, incoming.cluster
        ours = incoming.route.our_endpoint
        if mirror is None or mirror.endpoint != ours:
            if ours in SHARED_ENDPOINTS:
                self._announce_removal(incoming)
            else:
                self._refuse(incoming)
            return
        # It may have asked for the mirror before its interview showed the profile.
        if incoming.route.profile == zcl.SMART_ENERGY_PROFILE:
            self._mirrors.secure(mirror)
        records = zcl.decode_records(frame.payload)
        kept = [each for each in records if not is_token(cluster, each)]
        status = mirror.take_report(cluster, kept, time.time())
        is_last = _LAST_REPORT in ((each.id, each.value) for each in records)
        if is_last and mirror.sends_flags:
            self._send_flags(incoming, mirror, status)
        else:
            incoming.finish(status if records else zcl.Status.MALFORMED_COMMAND)
        # ZHA's sensors, the quirk and the meter's own link take the values from here.
        incoming.share(None if kept == records else zcl.encode_records(kept))
        self._mirrors.updated.emit(mirror)

    def _send_flags(self, incoming: Incoming, mirror: Mirror, status: int) -> None:
        words, scheme = self._mirrors.wakes(mirror).tell(), mirror.scheme
        command = commands.MirrorReportAttributeResponse(
            scheme.id, tuple(words[each] for each in scheme.words)
        )
        if incoming.cluster != zcl.METERING_CLUSTER or status != zcl.Status.SUCCESS:
            incoming.finish(status)
        frame = command.frame(incoming.frame.sequence, default_response=False)
        self._esi.reply(incoming.route, zcl.METERING_CLUSTER, frame)

    def _serve_flags(self, incoming: Incoming, mirror: Mirror | None) -> None:
        frame, words = incoming.frame, [0] * notifications.FLAG_WORDS
        if mirror is None and incoming.route.our_endpoint not in SHARED_ENDPOINTS:
            self._refuse(incoming)
            return
        if mirror and frame.command == zcl.General.READ:
            asked = zcl.decode_ids(frame.payload)
            if any(each < notifications.FLAG_WORDS for each in asked):
                wakes = self._mirrors.wakes(mirror)
                words = wakes.tell(functional=notifications.FUNCTIONAL in asked)
                self._mirrors.updated.emit(mirror)
        flags = (
            zcl.AttributeRecord(at, DataType.MAP32, word)
            for at, word in enumerate(words)
        )
        incoming.answer(*flags, _CLUSTER_REVISION)

    def _serve(self, incoming: Incoming) -> None:
        """A frame for the server side of a cluster."""
        frame, cluster, route = incoming.frame, incoming.cluster, incoming.route
        mirror = self._mirrors.at(route.our_endpoint)
        if route.our_endpoint in SHARED_ENDPOINTS:
            if (
                cluster == BASIC_CLUSTER
                and frame.is_general(zcl.General.READ)
                and PHYSICAL_ENVIRONMENT in zcl.decode_ids(frame.payload)
            ):
                free = int(self._mirrors.has_room_for(incoming.sender))
                capacity = zcl.AttributeRecord(
                    PHYSICAL_ENVIRONMENT, DataType.ENUM8, free
                )
                incoming.answer(capacity, *_OUR_BASICS)
                return
            # Any other device means the coordinator, or has the direction wrong.
            if not _is_display(incoming) or (cluster == BASIC_CLUSTER and not mirror):
                return
            if not is_question(frame) and (
                cluster == BASIC_CLUSTER or _is_meter(incoming)
            ):
                return
        if mirror is None or frame.is_general(zcl.General.DEFAULT_RESPONSE):
            incoming.swallow()
        elif route.profile not in mirror.profiles:
            incoming.finish(zcl.Status.NOT_AUTHORIZED)
        elif is_question(frame):
            incoming.answer(*mirror.served(cluster).values())
        elif frame.cluster_specific:
            incoming.finish(zcl.Status.UNSUP_CLUSTER_COMMAND)
        else:
            incoming.finish(zcl.Status.UNSUP_GENERAL_COMMAND)

    def _on_command(self, incoming: Incoming, mirror: Mirror | None) -> None:
        mirrors = self._mirrors
        try:
            command = decode_command(zcl.METERING_CLUSTER, incoming.frame)
        except MalformedError:
            incoming.finish(zcl.Status.MALFORMED_COMMAND)
            return
        if isinstance(command, commands.RequestMirror):
            granted = mirrors.grant(incoming.sender, incoming.route)
            endpoint = granted.endpoint if granted else commands.NO_MIRROR
            incoming.respond(commands.RequestMirrorResponse(endpoint))
        elif mirror is None:
            self._refuse(incoming)
        elif isinstance(command, commands.RemoveMirror):
            mirrors.remove(mirror)
            incoming.respond(commands.MirrorRemoved(mirror.endpoint))
        elif isinstance(command, commands.GetNotifiedMessage):
            self._on_request_for_messages(incoming, mirror, command)
        else:
            incoming.finish(self._configure(mirror, command))
            mirrors.configured.emit()
            mirrors.updated.emit(mirror)

    def _configure(self, mirror: Mirror, command: Command | None) -> int:
        if isinstance(command, commands.ConfigureMirror):
            return mirror.configure(command)
        if isinstance(command, commands.ConfigureNotificationScheme):
            return mirror.define_scheme(command)
        assert isinstance(command, commands.ConfigureNotificationFlags)
        return mirror.allocate_flags(command)

    def _on_request_for_messages(
        self, incoming: Incoming, mirror: Mirror, command: commands.GetNotifiedMessage
    ) -> None:
        """The waiting commands are the answer."""
        word = command.notification_flag_attribute_id
        if word >= notifications.FLAG_WORDS:
            incoming.finish(zcl.Status.INVALID_FIELD)
        elif self._mirrors.wakes(mirror).ask(word, command.notification_flags):
            incoming.swallow()
        else:
            incoming.finish(zcl.Status.NOT_FOUND)


def spare_endpoints(library: str, config: dict[str, object]) -> list[int]:
    """The endpoints that a radio library receives on and sends from."""
    if library == "zigpy_ziggurat":
        return list(range(_FIRST_ENDPOINT, _FIRST_ENDPOINT + MAX_CAPACITY))
    additional = config.get(CONF_ADDITIONAL_ENDPOINTS)
    if library != EZSP or not isinstance(additional, list):
        return []
    return [
        int(each.endpoint)
        for each in additional
        if zcl.METERING_CLUSTER in each.input_clusters
        and each.endpoint not in SHARED_ENDPOINTS
    ]
