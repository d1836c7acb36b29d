"""The link to a meter that ZHA has on its network."""

from collections import defaultdict, deque
from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from contextlib import asynccontextmanager, contextmanager, suppress
from datetime import datetime
from itertools import count
import logging
import math
import re
import time
from typing import NamedTuple

from zigpy.device import ZigbeeDevice
from zigpy.profiles import zll
from zigpy.types import AddrMode, ZigbeePacket
from zigpy.zcl.clusters.general import OnOff
from zigpy.zdo.types import MultiAddress

from ....meter.link import LinkKind, NoAnswerError, UnreachableError
from ....meter.meter import Meter, Origin
from ....meter.scaling import MAIN_SCALE, SCALE_INPUTS
from ....meter.state import Discovery
from ....meter.zcl.link import BindingLink
from ....protocol import zcl
from ....protocol.attribute import Attribute, Pace
from ....protocol.attributes import ATTRIBUTES, STANDARD
from ....protocol.datatypes import MalformedError
from ....protocol.values import Raw, to_raw
from ....util.cleanup import Cleanup
from ....util.signal import Signal
from ....util.token_bucket import TokenBucket
from .clusters import ClusterView, follow_power
from .endpoints import MeterEndpoint
from .flood import PER_SECOND, TRICKLE, FloodGate

_LOGGER = logging.getLogger(__name__)

END_DEVICE_TIMEOUT = 28.0
DUPLICATE_WINDOW = 10.0
FRAMES_KEPT = 40
CACHE_LIFETIME = 1800.0
SLEEPY_CACHE_LIFETIME = 26 * 3600.0
_OPEN_REQUESTS = 32
_LATEST_ANSWER = 120.0
"""Seconds after which a sequence number may stand for another request."""
_FRAMES_PER_ANSWER = 32
_WARN_EVERY = 3600


class Traffic(NamedTuple):
    at: float
    outgoing: bool
    cluster: int
    frame: zcl.Frame


class _Request(NamedTuple):
    at: float
    turn: int
    manufacturer: int | None = None


@contextmanager
def sending_to(receiver: object) -> Iterator[None]:
    """Each radio library has its own errors for a lost frame or stick."""
    try:
        yield
    except Exception as error:
        _LOGGER.debug("Sending to %s failed", receiver, exc_info=True)
        raise NoAnswerError from error


def _as_makers(
    attribute: Attribute, record: zcl.AttributeRecord
) -> zcl.AttributeRecord:
    """The record under our id for it, and as a failure if it cannot be meant."""
    status = record.status
    if status == zcl.Status.SUCCESS:
        text = str(to_raw(attribute, record.value))
        if attribute.wire_id in STANDARD and attribute.cluster == zcl.METERING_CLUSTER:
            # A device that overlooks the code answers with the standard's attribute.
            if record.type is not attribute.type:
                status = zcl.Status.UNSUPPORTED_ATTRIBUTE
        elif attribute.form and not (
            record.type.is_text and re.fullmatch(attribute.form, text)
        ):
            status = zcl.Status.INVALID_VALUE
    return record._replace(id=attribute.id, status=status)


class ZhaLink(BindingLink):
    """Sends through zigpy's device, and takes values from the wire or the quirk."""

    def __init__(
        self, endpoint: MeterEndpoint, meter: Meter, follow: Callable[[int], None]
    ) -> None:
        self.endpoint = endpoint
        self.traffic: deque[Traffic] = deque(maxlen=FRAMES_KEPT)
        self.wire_types: dict[int, int] = {}
        """Attributes sent with another type than the standard's."""
        self.before_quirk: dict[int, Raw] = {}
        """The wire's value of each attribute that the quirk may have changed."""
        self.announced = Signal()
        self._neighbours = endpoint.neighbours()
        self._meter = meter
        self._follow = follow
        self._rows: dict[tuple[int, int | None], Mapping[int, Attribute]] = {
            (zcl.METERING_CLUSTER, None): STANDARD
        }
        """What the ids of a frame mean, by its cluster and its manufacturer code."""
        for row in endpoint.maker_rows:
            follow(row.cluster)
            for key in ((row.cluster, row.maker), (row.cluster, None)):
                self._rows[key] = {row.wire_id: row, **self._rows.get(key, {})}
        self.view = view = ClusterView(endpoint.cluster) if endpoint.cluster else None
        self._open_requests: dict[int, _Request] = {}
        self._turns = count(1)
        """Puts our requests and the meter's frames in order."""
        self._newest: dict[int, int] = {}
        """The turn of each attribute's reading; for an answer, its request's."""
        self._from_quirk: dict[int, Raw] | None = None
        self._non_values: set[int] = set()
        self._answers_left = 0
        self._gate = FloodGate(self._on_flood)
        self._quirk_gates: defaultdict[int, FloodGate] = defaultdict(
            lambda: FloodGate(self._on_flood)
        )
        self._flood_warnings = TokenBucket(1, _WARN_EVERY)
        self._closed = False
        self.on_close = Cleanup()

        node = endpoint.device.node_desc
        self.kind = LinkKind.LOCAL if view and view.is_local else LinkKind.LIVE
        self.sleepy = node is not None and not node.is_receiver_on_when_idle
        self.comes_set_up = endpoint.profile != zcl.SMART_ENERGY_PROFILE
        self.bound = endpoint.is_first or not self.comes_set_up
        self.clusters = endpoint.servers.union(self._neighbours)
        self.constants = view.constants() if view else {}
        if self.sleepy:
            self.reply_timeout = END_DEVICE_TIMEOUT
        if not self.comes_set_up:
            self.frame_size = zcl.ENCRYPTED_FRAME_SIZE

    def endpoint_of(self, cluster: int) -> int:
        neighbour = self._neighbours.get(cluster)
        return neighbour.endpoint_id if neighbour else self.endpoint.id.endpoint

    def open(self) -> None:
        self.endpoint.device.add_listener(self)
        self.endpoint.device.zdo.add_listener(self)
        if self.view:
            self.view.listen(self._on_quirk_value, self.on_close)
        follow_power(self.endpoint, self._meter, self.on_close)
        self.take_from_cache()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self.endpoint.device.remove_listener(self)
            self.endpoint.device.zdo.remove_listener(self)
            self.on_close.close()

    def device_last_seen_updated(self, _last_seen: datetime) -> None:
        """Called by zigpy for every frame of the device."""
        self._meter.heard()

    def device_announce(self, _device: ZigbeeDevice) -> None:
        """Called by zigpy. The meter may have been reset, and forgotten its reports."""
        if not self.comes_set_up:
            self._meter.known.asked_to_report.clear()
            self._meter.needs_work.emit()
        self.announced.emit()

    def take_from_cache(self, *, any_age: bool = False) -> None:
        """Start from what ZHA has read, where that is recent and newer than ours."""
        meter, now = self._meter, time.time()
        known = meter.known
        known.switches_load = OnOff.cluster_id in self.endpoint.servers
        known.is_socket = self.endpoint.is_socket
        known.one_of_several = self.endpoint.one_of_several
        known.supported |= {e.id for e in self.endpoint.maker_rows} - known.unsupported
        last_seen = self.endpoint.device.last_seen or now
        meter.presence.heard_at = max(meter.presence.heard_at, last_seen)
        meter.receive(self.constants, Origin.CACHE)
        if (view := self.view) is None:
            return
        lifetime = SLEEPY_CACHE_LIFETIME if self.sleepy else CACHE_LIFETIME
        if any_age or view.is_local:
            lifetime = math.inf
        newer: dict[float, dict[int, Raw]] = {}
        # Looking up all that zigpy defines would be a fifth of a start.
        complete = known.discovery is Discovery.DONE and not view.rewrites
        among = known.supported if complete and not view.is_local else ATTRIBUTES
        for attribute_id, value, cached_at in view.cached(among):
            at = min(cached_at or now, now)
            if (
                attribute_id in self.constants
                or at <= known.heard_at.get(attribute_id, 0) + 1
            ):
                continue
            if attribute_id in SCALE_INPUTS:
                # Only the meter may change a scale that we have had from the meter.
                usable = view.is_local or attribute_id not in known.seen
            elif ATTRIBUTES[attribute_id].pace is Pace.LIVE:
                usable = view.is_local or (
                    not view.rewrites and now - at < CACHE_LIFETIME
                )
            else:
                usable = now - at < lifetime
            if usable:
                newer.setdefault(at, {})[attribute_id] = value
        for at, values in sorted(newer.items()):
            meter.receive(values, Origin.CACHE, at)
        meter.refuse(
            each for each in MAIN_SCALE if each not in known.seen and view.lacks(each)
        )

    def share(self, attribute_id: int) -> None:
        """Let ZHA's sensor show our latest reading, which our reads alone do not."""
        if self.view:
            self.view.share(attribute_id, self._meter.known.values.get(attribute_id))

    def next_sequence(self) -> int:
        sequence = int(self.endpoint.device.get_sequence())
        self._open_requests.pop(sequence, None)
        self._open_requests[sequence] = _Request(time.time(), next(self._turns))
        self._answers_left = _FRAMES_PER_ANSWER
        if len(self._open_requests) > _OPEN_REQUESTS:
            del self._open_requests[next(iter(self._open_requests))]
        return sequence

    def answers_us(self, frame: zcl.Frame) -> bool:
        """zigpy does not know our requests, and would acknowledge their replies."""
        asked = self._open_requests.get(frame.sequence)
        return (
            asked is not None
            and time.time() - asked.at < 2 * self.reply_timeout
            and not frame.is_general(zcl.General.REPORT)
        )

    def admits(self, packet: ZigbeePacket) -> bool:
        """Whether a frame is within the limits. The answers to us do not count."""
        if self._answers_left and self._meter.presence.asking:
            with suppress(MalformedError):
                if self.answers_us(zcl.Frame.decode(packet.data.serialize())):
                    self._answers_left -= 1
                    return True
        return self._gate.admits()

    def _on_flood(self) -> None:
        if self._flood_warnings.take():
            _LOGGER.warning(
                "%s sends more than %d frames a second; until it slows down, only one "
                "in %d seconds is used",
                self.endpoint.id,
                PER_SECOND,
                TRICKLE,
            )

    async def send(self, cluster: int, frame: zcl.Frame) -> None:
        if self._closed or self.kind is LinkKind.LOCAL:
            raise UnreachableError
        self._follow(cluster)
        if frame.manufacturer and (asked := self._open_requests.get(frame.sequence)):
            self._open_requests[frame.sequence] = asked._replace(
                manufacturer=frame.manufacturer
            )
        self.traffic.append(Traffic(time.time(), True, cluster, frame))
        endpoint = self.endpoint
        neighbour = self._neighbours.get(cluster)
        profile = neighbour.profile_id if neighbour else endpoint.profile
        if profile == zll.PROFILE_ID:
            profile = zcl.HOME_AUTOMATION_PROFILE
        with sending_to(endpoint.id):
            await endpoint.device.request(
                profile=profile,
                cluster=cluster,
                src_ep=self.endpoint_of(cluster),
                dst_ep=self.endpoint_of(cluster),
                sequence=frame.sequence,
                data=frame.encode(),
                expect_reply=False,
                # The reply is the acknowledgement, as for zigpy's own requests.
                ask_for_ack=False,
                retries=0,
            )

    async def bind(self, cluster: int) -> None:
        if self._closed or self.kind is LinkKind.LOCAL:
            raise UnreachableError
        device = self.endpoint.device
        us = MultiAddress(
            addrmode=AddrMode.IEEE,
            ieee=device.application.state.node_info.ieee,
            endpoint=device.application.get_endpoint_id(cluster),
        )
        with sending_to(self.endpoint.id):
            await device.zdo.Bind_req(
                device.ieee, self.endpoint_of(cluster), cluster, us, retries=0
            )

    @asynccontextmanager
    async def keep_awake(self) -> AsyncIterator[None]:
        # zigpy's public fast_poll_mode() costs two requests that a sleeper cannot hear.
        device = self.endpoint.device
        ours = self.sleepy and not device._fast_polling
        if ours:
            device._fast_polling = True
        try:
            yield
        finally:
            if ours:
                device._fast_polling = False

    def receive(
        self, cluster: int, frame: zcl.Frame, to_zigpy: Callable[[], bool]
    ) -> None:
        """Handle a frame, and let zigpy handle it exactly once in the meantime."""
        now = time.time()
        is_report = frame.is_general(zcl.General.REPORT)
        has_values = is_report or frame.is_general(zcl.General.READ_RESPONSE)
        since = now - (DUPLICATE_WINDOW if is_report else _LATEST_ANSWER)
        repeated = has_values and self._is_duplicate(cluster, frame, since)
        self.traffic.append(Traffic(now, False, cluster, frame))
        from_quirk: dict[int, Raw] = {}
        self._from_quirk = from_quirk
        try:
            completed = to_zigpy()
            rows = self._rows_in(cluster, frame, is_report) if has_values else {}
            if (rows or from_quirk) and not repeated:
                # One value of an unexpected type makes zigpy drop the rest of a report.
                had_them = is_report and completed
                self._take_values(frame, rows, from_quirk, zigpy_had_them=had_them)
        finally:
            self._from_quirk = None
        if not repeated:
            self._meter.receive_frame(cluster, frame)

    def _is_duplicate(self, cluster: int, frame: zcl.Frame, since: float) -> bool:
        for earlier in reversed(self.traffic):
            if earlier.at < since:
                break
            same_number = earlier.frame.sequence == frame.sequence
            if same_number and earlier[1:] == (False, cluster, frame):
                return True
        return False

    def _rows_in(
        self, cluster: int, frame: zcl.Frame, is_report: bool
    ) -> Mapping[int, Attribute]:
        # A wrong direction is common, and ambiguous only where it is a client too.
        if not frame.to_client and cluster in self.endpoint.clients:
            return {}
        code = frame.manufacturer
        if code is None and not is_report and self.answers_us(frame):
            # Without its code, an interface mode would pass for the divisor.
            code = self._open_requests[frame.sequence].manufacturer
        return self._rows.get((cluster, code), {})

    def _turn_of_answer(self, frame: zcl.Frame) -> int:
        """An answer that was held up on its way is as old as its question."""
        asked = self._open_requests.get(frame.sequence)
        if asked and time.time() - asked.at < _LATEST_ANSWER:
            return asked.turn
        return next(self._turns)

    def _take_values(
        self,
        frame: zcl.Frame,
        rows: Mapping[int, Attribute],
        from_quirk: dict[int, Raw],
        *,
        zigpy_had_them: bool,
    ) -> None:
        is_report = frame.is_general(zcl.General.REPORT)
        values: dict[int, Raw] = {}
        refused = []
        turn = next(self._turns) if is_report else self._turn_of_answer(frame)
        newest = self._newest
        records = zcl.decode_records(frame.payload, with_status=not is_report)
        for sent in records if rows else ():
            attribute, record = rows.get(sent.id), sent
            if attribute and attribute.maker:
                record = _as_makers(attribute, sent)
            if (
                attribute is None
                or record.id in self.constants
                or newest.get(record.id, 0) > turn
            ):
                continue
            newest[record.id] = turn
            if record.status != zcl.Status.SUCCESS:
                if record.status == zcl.Status.UNSUPPORTED_ATTRIBUTE:
                    refused.append(record.id)
                continue
            if record.type is not attribute.type and not attribute.maker:
                self.wire_types[record.id] = record.type
            raw = to_raw(attribute, record.value, record.type)
            if not (self.view and self.view.decides(record.id)):
                values[record.id] = raw
                continue
            self.before_quirk[record.id] = raw
            if raw is None or isinstance(raw, str):
                # A quirk would rescale the non-value into a number.
                self._non_values.add(record.id)
                from_quirk.pop(record.id, None)
                values[record.id] = raw
            else:
                self._non_values.discard(record.id)
                unseen = not zigpy_had_them and (is_report or self.answers_us(frame))
                if unseen and record.id not in from_quirk:
                    self.view.offer(record.id, raw)
        if refused:
            self._meter.refuse(refused)
        if values or from_quirk:
            self._meter.receive(
                values | from_quirk, Origin.REPORT if is_report else Origin.READ
            )

    def _on_quirk_value(self, attribute_id: int, value: Raw) -> None:
        if attribute_id in self.constants:
            return
        if self._from_quirk is not None:
            self._from_quirk[attribute_id] = value
        elif (
            attribute_id not in self._non_values
            and self._quirk_gates[attribute_id].admits()
        ):
            self._meter.receive({attribute_id: value}, Origin.READ)
