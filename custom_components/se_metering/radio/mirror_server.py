"""Answers the meters that we mirror, and the devices that read their mirrors."""

from contextlib import ExitStack
from functools import partial
import time

from ..esi.attributes import answer_question, is_question
from ..esi.directory import MAIN_ENDPOINT
from ..esi.mirror import MIRRORED_CLUSTERS, Mirror
from ..esi.mirrors import Mirrors
from ..esi.pushes import BASIC_CLUSTER
from ..meter.link import MeterId
from ..protocol.codec import Command, decode_command
from ..protocol.commands import (
    NO_MIRROR,
    ConfigureMirror,
    ConfigureNotificationFlags,
    ConfigureNotificationScheme,
    GetNotifiedMessage,
    MirrorRemoved,
    MirrorReportAttributeResponse,
    RemoveMirror,
    RequestMirror,
    RequestMirrorResponse,
)
from ..protocol.datatypes import DataType, MalformedError
from ..protocol.notifications import (
    FLAG_WORDS,
    FUNCTIONAL,
    REPORTING_COMPLETE,
    REPORTING_STATUS,
)
from ..protocol.zcl import (
    METERING_CLUSTER,
    Frame,
    General,
    Record,
    Status,
    decode_ids,
    decode_records,
)
from .esi import Esi, Incoming
from .mirror_endpoints import profiles_of

PHYSICAL_ENVIRONMENT = 0x0011
_CLUSTER_REVISION = Record(0xFFFD, DataType.UINT16, 2)
# What zigpy says of the coordinator: the ZCL's version, and a DC source.
_OUR_BASICS = (Record(0x0000, DataType.UINT8, 8), Record(0x0007, DataType.ENUM8, 4))
_COMMANDS = (
    RequestMirror,
    RemoveMirror,
    ConfigureMirror,
    ConfigureNotificationScheme,
    ConfigureNotificationFlags,
    GetNotifiedMessage,
)


def _sender(incoming: Incoming) -> MeterId:
    return MeterId(incoming.route.ieee, incoming.route.endpoint)


def _is_display(incoming: Incoming) -> bool:
    endpoints = incoming.device.non_zdo_endpoints
    return any(METERING_CLUSTER in each.out_clusters for each in endpoints)


def _answer(incoming: Incoming, *held: Record) -> None:
    room = incoming.route.room(incoming.cluster)
    by_id = {each.id: each for each in held}
    incoming.reply(answer_question(incoming.frame, by_id, room))


class MirrorServer:
    """The main endpoint also takes every ordinary meter's frames, which pass on."""

    def __init__(self, esi: Esi, mirrors: Mirrors) -> None:
        self._esi = esi
        self._mirrors = mirrors

    def start(self, stack: ExitStack) -> None:
        stack.callback(self._esi.listen(MIRRORED_CLUSTERS, self._on_frame))

    def _on_frame(self, incoming: Incoming) -> None:
        frame, route, mirrors = incoming.frame, incoming.route, self._mirrors
        ours = route.our_endpoint
        # A reply to zigpy comes to the endpoint with the sender's own number.
        if ours != MAIN_ENDPOINT and (
            ours not in mirrors.own_endpoints
            or (ours == route.endpoint and not mirrors.at(ours))
        ):
            return
        if mirror := self._own_mirror(incoming):
            mirrors.wakes(mirror).heard()
        if not incoming.is_unicast or frame.manufacturer is not None:
            return
        if frame.is_general(General.REPORT):
            self._on_report(incoming, mirror)
        elif not frame.to_client:
            self._serve(incoming)
        elif incoming.cluster != METERING_CLUSTER:
            return
        elif is_question(frame):
            self._serve_flags(incoming, mirror)
        elif any(each.is_in(frame) for each in _COMMANDS):
            self._on_command(incoming, mirror)

    def _own_mirror(self, incoming: Incoming) -> Mirror | None:
        """The sender's mirror, unless the frame is addressed to another's."""
        sender, ours = _sender(incoming), incoming.route.our_endpoint
        candidates = [
            each
            for each in self._mirrors.of_device(sender.ieee)
            if ours in (MAIN_ENDPOINT, each.endpoint)
        ]
        if exact := next((each for each in candidates if each.owner == sender), None):
            return exact
        # A device has one Basic cluster, which may sit on any of its endpoints.
        if incoming.cluster == BASIC_CLUSTER and candidates:
            return candidates[0]
        return None

    def _refuse(self, incoming: Incoming) -> None:
        """The sender has no mirror here. An endpoint with no mirror is silent."""
        ours = incoming.route.our_endpoint
        if self._say_farewell(incoming):
            incoming.swallow()
        elif ours == MAIN_ENDPOINT or self._mirrors.at(ours):
            incoming.finish(Status.NOT_AUTHORIZED)
        else:
            incoming.swallow()

    def _say_farewell(self, incoming: Incoming) -> bool:
        """Tell a meter that its mirror has gone, until its radio confirms that."""
        sender, mirrors = _sender(incoming), self._mirrors
        if mirrors.farewells.get(sender) != incoming.route.our_endpoint:
            return False

        def told() -> None:
            mirrors.farewells.pop(sender, None)
            mirrors.configured.emit()

        command = MirrorRemoved(incoming.route.our_endpoint)
        sequence = self._esi.next_sequence(sender.ieee)
        frame = command.frame(sequence, default_response=False)
        self._esi.reply(incoming.route, METERING_CLUSTER, frame, told)
        return True

    def _on_report(self, incoming: Incoming, mirror: Mirror | None) -> None:
        frame, cluster = incoming.frame, incoming.cluster
        ours = incoming.route.our_endpoint
        if mirror is None or mirror.endpoint != ours:
            if ours == MAIN_ENDPOINT:
                self._say_farewell(incoming)
            else:
                self._refuse(incoming)
            return
        records = decode_records(frame.payload)
        status = mirror.take_report(cluster, records, time.time())
        is_last = any(
            (each.id, each.value) == (REPORTING_STATUS, REPORTING_COMPLETE)
            for each in records
        )
        if is_last and mirror.sends_flags:
            self._send_flags(incoming, mirror, status)
        else:
            incoming.finish(status if records else Status.MALFORMED_COMMAND)
        # ZHA's sensors, the quirk and the meter's own link take the values from here.
        incoming.share()
        self._mirrors.updated.emit(mirror)

    def _send_flags(self, incoming: Incoming, mirror: Mirror, status: int) -> None:
        words, scheme = self._mirrors.wakes(mirror).tell(), mirror.scheme
        command = MirrorReportAttributeResponse(
            scheme.id, tuple(words[each] for each in scheme.words)
        )
        if incoming.cluster != METERING_CLUSTER or status != Status.SUCCESS:
            incoming.finish(status)
        self._esi.reply(
            incoming.route, METERING_CLUSTER, self._reply_to(incoming, command)
        )

    def _reply_to(self, incoming: Incoming, command: Command) -> Frame:
        return command.frame(incoming.frame.sequence, default_response=False)

    def _serve_flags(self, incoming: Incoming, mirror: Mirror | None) -> None:
        frame, words = incoming.frame, [0] * FLAG_WORDS
        if mirror is None and incoming.route.our_endpoint != MAIN_ENDPOINT:
            self._refuse(incoming)
            return
        if mirror and frame.command == General.READ:
            asked = decode_ids(frame.payload)
            if any(each < FLAG_WORDS for each in asked):
                wakes = self._mirrors.wakes(mirror)
                words = wakes.tell(functional=FUNCTIONAL in asked)
                self._mirrors.updated.emit(mirror)
        flags = (Record(at, DataType.MAP32, word) for at, word in enumerate(words))
        _answer(incoming, *flags, _CLUSTER_REVISION)

    def _serve(self, incoming: Incoming) -> None:
        """A frame for the server side of a cluster."""
        frame, cluster, route = incoming.frame, incoming.cluster, incoming.route
        mirror = self._mirrors.at(route.our_endpoint)
        if route.our_endpoint == MAIN_ENDPOINT:
            if (
                cluster == BASIC_CLUSTER
                and frame.is_general(General.READ)
                and PHYSICAL_ENVIRONMENT in decode_ids(frame.payload)
            ):
                free = int(self._mirrors.has_room_for(_sender(incoming)))
                capacity = Record(PHYSICAL_ENVIRONMENT, DataType.ENUM8, free)
                _answer(incoming, capacity, *_OUR_BASICS)
                return
            # Any other device means the coordinator, or has the direction wrong.
            if not _is_display(incoming) or (cluster == BASIC_CLUSTER and not mirror):
                return
            if not is_question(frame) and (
                cluster == BASIC_CLUSTER or self._is_meter(incoming)
            ):
                return
        if mirror is None or frame.is_general(General.DEFAULT_RESPONSE):
            incoming.swallow()
        elif route.profile not in profiles_of(mirror):
            incoming.finish(Status.NOT_AUTHORIZED)
        elif is_question(frame):
            _answer(incoming, *mirror.served(cluster).values())
        elif frame.cluster_specific:
            incoming.finish(Status.UNSUP_CLUSTER_COMMAND)
        else:
            incoming.finish(Status.UNSUP_GENERAL_COMMAND)

    def _is_meter(self, incoming: Incoming) -> bool:
        endpoints = incoming.device.non_zdo_endpoints
        return any(METERING_CLUSTER in each.in_clusters for each in endpoints)

    def _on_command(self, incoming: Incoming, mirror: Mirror | None) -> None:
        mirrors, reply = self._mirrors, partial(self._reply_to, incoming)
        try:
            command = decode_command(METERING_CLUSTER, incoming.frame)
        except MalformedError:
            incoming.finish(Status.MALFORMED_COMMAND)
            return
        if isinstance(command, RequestMirror):
            granted = mirrors.grant(_sender(incoming), incoming.route.profile)
            endpoint = granted.endpoint if granted else NO_MIRROR
            incoming.reply(reply(RequestMirrorResponse(endpoint)))
        elif mirror is None:
            self._refuse(incoming)
        elif isinstance(command, RemoveMirror):
            mirrors.remove(mirror)
            incoming.reply(reply(MirrorRemoved(mirror.endpoint)))
        elif isinstance(command, GetNotifiedMessage):
            self._on_request_for_messages(incoming, mirror, command)
        else:
            incoming.finish(self._configure(mirror, command))
            mirrors.configured.emit()
            mirrors.updated.emit(mirror)

    def _configure(self, mirror: Mirror, command: Command | None) -> int:
        if isinstance(command, ConfigureMirror):
            return mirror.configure(command)
        if isinstance(command, ConfigureNotificationScheme):
            return mirror.define_scheme(command)
        assert isinstance(command, ConfigureNotificationFlags)
        return mirror.allocate_flags(command)

    def _on_request_for_messages(
        self, incoming: Incoming, mirror: Mirror, command: GetNotifiedMessage
    ) -> None:
        """The waiting commands are the answer."""
        word = command.notification_flag_attribute_id
        if word >= FLAG_WORDS:
            incoming.finish(Status.INVALID_FIELD)
        elif self._mirrors.wakes(mirror).ask(word, command.notification_flags):
            incoming.swallow()
        else:
            incoming.finish(Status.NOT_FOUND)
