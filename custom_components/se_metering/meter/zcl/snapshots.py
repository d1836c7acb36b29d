"""Taking, scheduling and fetching snapshots, and hearing those that come unasked."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
import time
from typing import Any

from ...protocol import attributes as ids, commands
from ...protocol.attribute import Quantity
from ...protocol.currencies import currency_of
from ...protocol.datatypes import DataType, MalformedError
from ...protocol.scale import UNITS
from ...protocol.snapshots import (
    ANY_CAUSE,
    Blocks,
    Fragments,
    Snapshot,
    SnapshotBills,
    SnapshotCause,
    SnapshotConfirmation,
    SnapshotPayloadType,
    SnapshotScheduleConfirmation,
)
from ...protocol.zcl import METERING_CLUSTER, PRICE_CLUSTER, Frame
from ..issued import IssuedCommands
from ..link import NoAnswerError
from ..meter import EventType, Meter
from ..shown import shown_count, shown_meter_time, shown_name, shown_number
from .exchange import (
    ATTEMPTS,
    NotFoundError,
    OperationError,
    Replies,
    ask,
    conversation,
)
from .reads import require_scale

OPEN_END = 0xFFFFFFFE
"""The latest valid time. It takes in every snapshot, whatever the meter's clock."""
MOST_FOUND = 0xFF

_MANUAL = SnapshotCause.MANUALLY_TRIGGERED_FROM_CLIENT
_STRAGGLERS = 120.0
"""Seconds for which more fragments of a snapshot may turn up."""
_LINGER = 0.5
_MOST_FRAGMENTS = 1024
_MOST_UNFINISHED = 4
_WAITS_FOR_A_NEW_ONE = (0, 2, 8, 20)
_RECENT = 120
_NEAR_THE_ENDS = 4

type _Key = tuple[int, int, int]


def _key(snapshot: Snapshot) -> _Key:
    return snapshot.time, snapshot.id, snapshot.payload_type


def _which(fragment: commands.PublishSnapshot) -> tuple[int, int]:
    return fragment.snapshot_id, fragment.snapshot_time


async def schedule_snapshot(
    meter: Meter, issued: IssuedCommands, schedule: commands.SnapshotSchedulePayload
) -> None:
    """Set a schedule. It replaces the one with its id, so it is safe to repeat."""
    command = commands.ScheduleSnapshot(issued.next_event_id(), 0, 1, (schedule,))
    reply = await ask(meter, command, commands.ScheduleSnapshotResponse)
    for each in reply.confirmations:
        if each.snapshot_schedule_id == schedule.snapshot_schedule_id:
            answer = each.snapshot_schedule_confirmation
            if answer == SnapshotScheduleConfirmation.ACCEPTED:
                return
            if name := shown_name(SnapshotScheduleConfirmation, answer):
                raise OperationError(f"snapshot_{name}")
    raise MalformedError("the schedule is neither accepted nor refused")


class Snapshots:
    """One meter's snapshots. Give `on_frame` every frame that it sends."""

    def __init__(self, meter: Meter, home_currency: Callable[[], str]) -> None:
        self._meter = meter
        self._home_currency = home_currency
        self._asked: dict[int, float] = {}
        """When we sent a GetSnapshot, by sequence number."""
        self._fetching = 0
        self._arrivals: deque[tuple[int, commands.PublishSnapshot]] = deque(
            maxlen=_MOST_FRAGMENTS
        )
        self._unfinished: dict[tuple[int, int], Fragments] = {}
        self._fetched: deque[tuple[int, int]] = deque(maxlen=MOST_FOUND)
        self._announced: deque[_Key] = deque(maxlen=32)

    def describe(self, snapshot: Snapshot) -> dict[str, Any]:
        """A snapshot in the meter's unit. Without a scale it shows no number."""
        meter, payload = self._meter, snapshot.payload
        scale = meter.scale(Quantity.SUMMATION)
        bills: SnapshotBills | None = getattr(payload, "bills", None)
        blocks: Blocks | None = getattr(payload, "blocks", None)

        def amount(raw: int) -> float | None:
            if scale is None or raw == DataType.UINT48.non_value:
                return None
            return shown_count(scale, raw)

        def money(raw: int, trailing_digit: int) -> float | None:
            if raw == DataType.UINT32.non_value:
                return None
            return shown_number(Fraction(raw, 10 ** (trailing_digit >> 4)))

        tiers = [amount(raw) for raw in payload.tier_summations] if payload else []
        # The Price cluster may name another currency than the home's.
        unasked = meter.known.currency is None and bool(
            meter.link and PRICE_CLUSTER in meter.link.clusters
        )
        currency = currency_of(meter.known.currency) or self._home_currency()
        return {
            "id": snapshot.id,
            "time": shown_meter_time(meter, snapshot.time),
            "causes": [
                str(each.name).lower()
                for each in SnapshotCause
                if each & snapshot.cause
            ],
            "flow": payload and SnapshotPayloadType(snapshot.payload_type).flow,
            "unit": scale and UNITS[scale.unit].total,
            "total": payload and amount(payload.current_summation),
            "tiers": tiers,
            "tier_totals": [
                {"tier": tier, "value": value} for tier, value in enumerate(tiers, 1)
            ],
            "blocks": [
                {"tier": tier, "block": block, "value": amount(raw)}
                for tier, block, raw in (blocks.labelled() if blocks else ())
            ],
            "bill_to_date": bills
            and money(bills.bill_to_date, bills.bill_trailing_digit),
            "projected_bill": bills
            and money(bills.projected_bill, bills.bill_trailing_digit),
            "currency": currency if bills and not unasked else None,
        }

    def on_frame(self, cluster: int, frame: Frame) -> None:
        if cluster != METERING_CLUSTER or not commands.PublishSnapshot.is_in(frame):
            return
        with suppress(MalformedError):
            fragment = commands.PublishSnapshot.decode(frame.payload)
            self._arrivals.append((frame.sequence, fragment))
        self._sort_arrivals()

    def _sort_arrivals(self) -> None:
        """Tell answers from news. During a fetch it is too early to know."""
        if self._fetching:
            return
        arrivals = list(self._arrivals)
        self._arrivals.clear()
        for sequence, fragment in arrivals:
            asked = time.time() - self._asked.get(sequence, 0) < _STRAGGLERS
            if asked and _which(fragment) not in self._fetched:
                self._fetched.append(_which(fragment))
        for _, fragment in arrivals:
            if _which(fragment) not in self._fetched:
                with suppress(MalformedError):
                    self._collect(fragment)

    def _collect(self, fragment: commands.PublishSnapshot) -> None:
        which = _which(fragment)
        fragments = self._unfinished.setdefault(which, Fragments())
        if len(self._unfinished) > _MOST_UNFINISHED:
            del self._unfinished[next(iter(self._unfinished))]
        fragments.add(fragment)
        if fragments.complete:
            del self._unfinished[which]
            self._announce(fragments.join())

    def _announce(self, snapshots: list[Snapshot]) -> None:
        for snapshot in snapshots:
            if _key(snapshot) not in self._announced:
                self._announced.append(_key(snapshot))
                self._meter.events.emit(EventType.SNAPSHOT, self.describe(snapshot))

    async def take(self, causes: int = 0) -> list[Snapshot]:
        """Have the meter take a snapshot, and fetch it."""
        meter = self._meter
        await require_scale(meter, Quantity.SUMMATION)
        recent = max(0, meter.to_meter_time(time.time()) - _RECENT)
        # Each repeat would store another, and might push an older one out.
        command = commands.TakeSnapshot(int(causes | _MANUAL))
        reply = await ask(meter, command, commands.TakeSnapshotResponse, attempts=1)
        if reply.snapshot_confirmation != SnapshotConfirmation.ACCEPTED:
            raise OperationError("snapshot_cause_not_supported")
        for wait in _WAITS_FOR_A_NEW_ONE:
            await asyncio.sleep(wait)
            # Its clock may be behind.
            for start in (recent, 0):
                if found := await self._find(reply.snapshot_id, start):
                    self._announce(found)
                    return found
        raise OperationError("snapshot_not_found", snapshot_id=reply.snapshot_id)

    async def _find(self, snapshot_id: int, start: int) -> list[Snapshot]:
        """A new snapshot is at one end of the list; meters differ on which."""
        query = commands.GetSnapshot(start, OPEN_END, 0, int(_MANUAL))
        total, snapshots = await self._fetch(query)
        offsets = range(1, total)
        for offset in sorted({*offsets[:_NEAR_THE_ENDS], *offsets[-_NEAR_THE_ENDS:]}):
            snapshots += (await self._fetch(replace(query, snapshot_offset=offset)))[1]
        found = {_key(each): each for each in snapshots if each.id == snapshot_id}
        return [found[key] for key in sorted(found)]

    async def get(self, start: int, end: int, causes: int) -> list[Snapshot]:
        """Every snapshot from `start` until before `end`, oldest first."""
        await require_scale(self._meter, Quantity.SUMMATION)
        for _ in range(2):
            found = await self._page_through(
                commands.GetSnapshot(start, end, 0, causes)
            )
            if found is not None:
                return [
                    each
                    for each in sorted(found, key=_key)
                    if (end == OPEN_END or each.time < end)
                    and each.time >= start
                    and (causes == ANY_CAUSE or each.cause & causes)
                ]
        raise OperationError("snapshots_changed")

    async def _page_through(self, query: commands.GetSnapshot) -> list[Snapshot] | None:
        """Return None if the meter's list moved under us: offsets are positions."""
        total, first = await self._fetch(query)
        if total == MOST_FOUND:
            raise OperationError("too_much_data", limit=MOST_FOUND - 1)
        found = {_key(each): each for each in first}
        for offset in range(1, total):
            still, more = await self._fetch(replace(query, snapshot_offset=offset))
            if still != total or all(_key(each) in found for each in more):
                return None
            found |= {_key(each): each for each in more}
        # A full store drops its oldest for a new one, and the total stays the same.
        if total > 1 and await self._fetch(query) != (total, first):
            return None
        return list(found.values())

    async def _fetch(self, query: commands.GetSnapshot) -> tuple[int, list[Snapshot]]:
        """Return how many match, and the one at the query's offset."""
        # Kept between attempts, each of which may bring other fragments.
        held: dict[tuple[int, int], Fragments] = {}
        self._fetching += 1
        try:
            for _ in range(ATTEMPTS):
                with suppress(NoAnswerError):
                    async with conversation(self._meter, query.frame()) as replies:
                        self._asked[replies.request.sequence] = time.time()
                        return await self._gather(replies, held)
        except NotFoundError:
            return 0, []
        finally:
            self._fetching -= 1
            self._sort_arrivals()
        raise OperationError("snapshot_incomplete") if held else NoAnswerError

    async def _gather(
        self, replies: Replies, held: dict[tuple[int, int], Fragments]
    ) -> tuple[int, list[Snapshot]]:
        """Only one fragment need carry our sequence number; its id tells the rest."""
        ours: commands.PublishSnapshot | None = None
        whole: list[Snapshot] = []
        for _ in range(_MOST_FRAGMENTS):
            try:
                frame = await replies.next(
                    commands.PublishSnapshot.is_in, _LINGER if whole else None
                )
            except NoAnswerError:
                if ours and whole:
                    return ours.total_snapshots_found, whole
                raise
            fragment = commands.PublishSnapshot.decode(frame.payload)
            held.setdefault(_which(fragment), Fragments()).add(fragment)
            if frame.sequence == replies.request.sequence:
                ours = ours or fragment
            if ours:
                fragments = held[_which(ours)]
                whole = fragments.join() if fragments.complete else []
                if whole and not self._export_may_follow(whole):
                    return ours.total_snapshots_found, whole
        raise OperationError("snapshot_incomplete")

    def _export_may_follow(self, parts: list[Snapshot]) -> bool:
        """A meter that counts fragments by payload does not say that two will come."""
        exports = ids.SUMMATION_RECEIVED in self._meter.known.supported
        return exports and len(parts) == 1
