"""The snapshot store and its schedules."""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import batched, count

from custom_components.se_metering.protocol.clock import NOW
from custom_components.se_metering.protocol.commands import (
    GetSnapshot,
    PublishSnapshot,
    ScheduleSnapshot,
    ScheduleSnapshotResponse,
    SnapshotResponsePayload,
    SnapshotSchedulePayload,
    TakeSnapshot,
    TakeSnapshotResponse,
)
from custom_components.se_metering.protocol.datatypes import ZIGBEE_EPOCH
from custom_components.se_metering.protocol.snapshots import (
    ANY_CAUSE,
    MAX_FREQUENCY,
    BlockPayload,
    BlockPayloadNoBilling,
    Blocks,
    Payload,
    Snapshot,
    SnapshotBills,
    SnapshotCause,
    SnapshotConfirmation,
    SnapshotFrequencyType as Unit,
    SnapshotPayloadType,
    SnapshotSchedule,
    SnapshotScheduleConfirmation as Confirmation,
    SnapshotWildcard,
    TouPayload,
    TouPayloadNoBilling,
)
from custom_components.se_metering.protocol.zcl import HEADER_SIZE, Status

from ..cluster import Cluster
from ..frames import payload_limit
from ..request import Request
from ..timers import Timer
from .part import Part

TIERS_IN_USE = 0x0023
BLOCKS_IN_USE = 2
MAX_SCHEDULES = 4
_FRAGMENT_HEAD = 16


class Snapshots(Part):
    """Freezes the meter's registers on request and on schedule."""

    def __init__(
        self,
        cluster: Cluster,
        payload_types: Sequence[int] = (SnapshotPayloadType.TOU_DELIVERED_NO_BILLING,),
    ) -> None:
        """Take what a snapshot holds unless its schedule says otherwise."""
        super().__init__(cluster)
        self.payload_types = payload_types
        self.supported_causes = int(~SnapshotCause.DEBT_PAYMENT)
        self.stored: deque[list[Snapshot]] = deque(maxlen=255)
        self.schedules: dict[int, SnapshotSchedulePayload] = {}
        self._timers: dict[int, Timer] = {}
        self._ids = count(1)
        self.handle(TakeSnapshot, self._take)
        self.handle(GetSnapshot, self._get)
        self.handle(ScheduleSnapshot, self._schedule)

    def take(
        self,
        cause: int = SnapshotCause.GENERAL,
        payload_types: Sequence[int] = (),
        *,
        publish: bool = False,
    ) -> int:
        """Store a snapshot and return its id; with `publish`, send it unasked."""
        snapshot_id = next(self._ids)
        parts = [
            Snapshot(snapshot_id, self.now(), cause, kind, self._payload(kind))
            for kind in payload_types or self.payload_types
        ]
        self.stored.append(parts)
        if publish:
            room = payload_limit(self.cluster.encrypted) - HEADER_SIZE
            for fragment in _fragments(parts, 1, room):
                self.cluster.send(fragment.ID, fragment.encode())
        return snapshot_id

    def _supports(self, kind: int) -> bool:
        flow, blocks = kind & 1, kind & 2
        return (
            kind < 8
            and flow in self.cluster
            and (kind >= 4 or 0x0A00 + 0x10 * flow in self.cluster)
            and (not blocks or 0x0710 + 0x0200 * flow in self.cluster)
        )

    def _payload(self, kind: int) -> Payload | None:
        if kind == SnapshotPayloadType.DATA_UNAVAILABLE:
            return None
        flow, total = kind & 1, self.number(kind & 1)
        in_use = self.number(TIERS_IN_USE) if 0x0100 + flow in self.cluster else 0
        tiers = tuple(self.number(0x0100 + 2 * n + flow) for n in range(in_use))
        bills = SnapshotBills(
            *(self.number(0x0A00 + 0x10 * flow + n) for n in range(5))
        )
        if not kind & 2:
            if kind < 4:
                return TouPayload(total, bills, tiers)
            return TouPayloadNoBilling(total, tiers)
        blocks = Blocks(
            in_use << 4 | BLOCKS_IN_USE - 1,
            tuple(
                self.number(0x0710 + 0x0200 * flow + 16 * tier + block)
                for tier in range(in_use)
                for block in range(BLOCKS_IN_USE)
            ),
        )
        if kind < 4:
            return BlockPayload(total, bills, tiers, blocks)
        return BlockPayloadNoBilling(total, tiers, blocks)

    def _take(self, command: TakeSnapshot, _: Request) -> TakeSnapshotResponse:
        if command.snapshot_cause & ~self.supported_causes:
            return TakeSnapshotResponse(0, SnapshotConfirmation.CAUSE_NOT_SUPPORTED)
        snapshot_id = self.take(command.snapshot_cause)
        return TakeSnapshotResponse(snapshot_id, SnapshotConfirmation.ACCEPTED)

    def _get(self, command: GetSnapshot, request: Request) -> int | None:
        cause = command.snapshot_cause
        found = [
            parts
            for parts in self.stored
            if command.earliest_start_time <= parts[0].time < command.latest_end_time
            and (cause == ANY_CAUSE or parts[0].cause & cause)
        ]
        if command.snapshot_offset >= len(found):
            return Status.NOT_FOUND
        parts = found[command.snapshot_offset]
        for fragment in _fragments(parts, len(found), request.room):
            request.reply(fragment.ID, fragment.encode())
        return None

    def _schedule(
        self, command: ScheduleSnapshot, _: Request
    ) -> ScheduleSnapshotResponse:
        return ScheduleSnapshotResponse(
            command.issuer_event_id,
            tuple(
                SnapshotResponsePayload(each.snapshot_schedule_id, self._accept(each))
                for each in command.schedules
            ),
        )

    def _accept(self, schedule: SnapshotSchedulePayload) -> Confirmation:
        key = schedule.snapshot_schedule_id
        rule = unpack_schedule(schedule.snapshot_schedule)
        if not self._supports(schedule.snapshot_payload_type):
            return Confirmation.TYPE_NOT_SUPPORTED
        if schedule.snapshot_cause & ~self.supported_causes:
            return Confirmation.CAUSE_NOT_SUPPORTED
        if not rule.frequency or rule.frequency_type not in Unit:
            return Confirmation.SCHEDULE_NOT_CURRENTLY_AVAILABLE
        if len(self.schedules.keys() | {key}) > MAX_SCHEDULES:
            return Confirmation.INSUFFICIENT_SPACE
        if key in self._timers:
            self._timers[key].cancel()
        self.schedules[key] = schedule
        start = schedule.snapshot_start_time
        self._wait(schedule, _due_times(self.now() if start == NOW else start, rule))
        return Confirmation.ACCEPTED

    def _wait(self, schedule: SnapshotSchedulePayload, times: Iterator[int]) -> None:
        def run() -> None:
            kinds = [schedule.snapshot_payload_type]
            self.take(schedule.snapshot_cause, kinds, publish=True)
            self._wait(schedule, times)

        if (due := next((at for at in times if at >= self.now()), None)) is not None:
            timer = self.node.timers.later(due - self.now(), run)
            self._timers[schedule.snapshot_schedule_id] = timer


def _fragments(
    parts: Sequence[Snapshot], found: int, room: int
) -> Iterator[PublishSnapshot]:
    """Cut anywhere, and count across the payloads of one snapshot."""
    pieces = [
        (part, bytes(piece))
        for part in parts
        for piece in (
            batched(part.payload.encode(), room - _FRAGMENT_HEAD, strict=False)
            if part.payload
            else [()]
        )
    ]
    for index, (part, piece) in enumerate(pieces):
        yield PublishSnapshot(
            part.id,
            part.time,
            found,
            index,
            len(pieces),
            part.cause,
            part.payload_type,
            piece,
        )


def unpack_schedule(bits: int) -> SnapshotSchedule:
    """Split the 24-bit schedule into its three parts."""
    return SnapshotSchedule(bits & MAX_FREQUENCY, bits >> 20 & 3, bits >> 22 & 3)


def _due_times(start: int, rule: SnapshotSchedule) -> Iterator[int]:
    """Yield the Zigbee times of a schedule, for as long as they fit 32 bits."""
    first = origin = datetime.fromtimestamp(start + ZIGBEE_EPOCH, UTC)
    if rule.wildcard != SnapshotWildcard.NOT_USED:
        days_in = (0, first.weekday(), first.day - 1)[rule.frequency_type]
        origin = first.replace(hour=0, minute=0, second=0) - timedelta(days_in)
    at_the_end = rule.wildcard == SnapshotWildcard.END_OF
    for units in count(int(at_the_end), rule.frequency):
        if units > 50_000:
            return
        if rule.frequency_type == Unit.MONTH:
            years, month = divmod(origin.month - 1 + units, 12)
            due = origin.replace(origin.year + years, month + 1, min(origin.day, 28))
        else:
            due = origin + timedelta(units * (1, 7)[rule.frequency_type])
        if (at := int(due.timestamp()) - ZIGBEE_EPOCH - at_the_end) >= start:
            yield at
