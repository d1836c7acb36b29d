"""Snapshots: their nine payloads, their schedules, and joining their fragments."""

from dataclasses import dataclass
from enum import IntEnum, IntFlag, auto
from typing import Annotated, NamedTuple

from .codec import U8, U32, U48, LengthPrefix, Struct, Utc
from .commands import PublishSnapshot
from .datatypes import MalformedError

ANY_CAUSE = 0xFFFFFFFF
MAX_FREQUENCY = 0xFFFFF


class SnapshotCause(IntFlag):
    GENERAL = auto()
    END_OF_BILLING_PERIOD = auto()
    END_OF_BLOCK_PERIOD = auto()
    CHANGE_OF_TARIFF_INFORMATION = auto()
    CHANGE_OF_PRICE_MATRIX = auto()
    CHANGE_OF_BLOCK_THRESHOLDS = auto()
    CHANGE_OF_CALORIFIC_VALUE = auto()
    CHANGE_OF_CONVERSION_FACTOR = auto()
    CHANGE_OF_CALENDAR = auto()
    CRITICAL_PEAK_PRICING = auto()
    MANUALLY_TRIGGERED_FROM_CLIENT = auto()
    END_OF_RESOLVE_PERIOD = auto()
    CHANGE_OF_TENANCY = auto()
    CHANGE_OF_SUPPLIER = auto()
    CHANGE_OF_METER_MODE = auto()
    DEBT_PAYMENT = auto()
    SCHEDULED_SNAPSHOT = auto()
    OTA_FIRMWARE_DOWNLOAD = auto()


class SnapshotPayloadType(IntEnum):
    TOU_DELIVERED = 0
    TOU_RECEIVED = 1
    BLOCK_DELIVERED = 2
    BLOCK_RECEIVED = 3
    TOU_DELIVERED_NO_BILLING = 4
    TOU_RECEIVED_NO_BILLING = 5
    BLOCK_DELIVERED_NO_BILLING = 6
    BLOCK_RECEIVED_NO_BILLING = 7
    DATA_UNAVAILABLE = 128

    @property
    def flow(self) -> str | None:
        if self is SnapshotPayloadType.DATA_UNAVAILABLE:
            return None
        return "received" if self & 1 else "delivered"


class SnapshotConfirmation(IntEnum):
    ACCEPTED = 0
    CAUSE_NOT_SUPPORTED = 1


class SnapshotScheduleConfirmation(IntEnum):
    ACCEPTED = 0
    TYPE_NOT_SUPPORTED = 1
    CAUSE_NOT_SUPPORTED = 2
    SCHEDULE_NOT_CURRENTLY_AVAILABLE = 3
    SCHEDULES_NOT_SUPPORTED = 4
    INSUFFICIENT_SPACE = 5


class SnapshotFrequencyType(IntEnum):
    DAY = 0
    WEEK = 1
    MONTH = 2


class SnapshotWildcard(IntEnum):
    START_OF = 0
    END_OF = 1
    NOT_USED = 2


class SnapshotSchedule(NamedTuple):
    """The three parts of the 24-bit schedule."""

    frequency: int
    frequency_type: int
    wildcard: int

    def pack(self) -> int:
        return self.frequency | self.frequency_type << 20 | self.wildcard << 22


class SnapshotBills(Struct):
    bill_to_date: U32
    bill_to_date_time_stamp: Utc
    projected_bill: U32
    projected_bill_time_stamp: Utc
    bill_trailing_digit: U8


class Block(NamedTuple):
    """A block register. Tier 0 is "no tier"; None is "the layout is not known"."""

    tier: int | None
    block: int | None
    summation: int


class Blocks(Struct):
    tiers_and_block_thresholds: U8
    tier_block_summations: tuple[U48, ...]

    def labelled(self) -> list[Block]:
        """Meters disagree on the first byte, so the count decides what it means."""
        values = self.tier_block_summations
        tiers, thresholds = divmod(self.tiers_and_block_thresholds, 16)
        per_tier = thresholds + 1
        if len(values) == max(tiers, 1) * per_tier:
            return [
                Block(index // per_tier + 1 if tiers else 0, index % per_tier + 1, raw)
                for index, raw in enumerate(values)
            ]
        if len(values) == self.tiers_and_block_thresholds:
            return [Block(0, number, raw) for number, raw in enumerate(values, 1)]
        return [Block(None, None, raw) for raw in values]


Tiers = Annotated[tuple[U48, ...], LengthPrefix()]


class TouPayload(Struct):
    current_summation: U48
    bills: SnapshotBills
    tier_summations: Tiers


class BlockPayload(TouPayload):
    blocks: Blocks


class TouPayloadNoBilling(Struct):
    current_summation: U48
    tier_summations: Tiers


class BlockPayloadNoBilling(TouPayloadNoBilling):
    blocks: Blocks


type Payload = TouPayload | TouPayloadNoBilling

# Each layout serves two types: delivered, then received.
_LAYOUTS = (TouPayload, BlockPayload, TouPayloadNoBilling, BlockPayloadNoBilling)


def decode_payload(payload_type: int, data: bytes) -> Payload | None:
    """Return None for "data unavailable" and for a reserved type."""
    if payload_type >= 2 * len(_LAYOUTS):
        return None
    return _LAYOUTS[payload_type // 2].decode(data)


@dataclass(frozen=True, slots=True)
class Snapshot:
    """One payload of a snapshot. A producer's meter may give two under one id."""

    id: int
    time: int
    cause: int
    payload_type: int
    payload: Payload | None


class Fragments:
    """Collects the fragments of one snapshot, in any order and with repeats."""

    def __init__(self) -> None:
        self._held: dict[tuple[int, int], PublishSnapshot] = {}

    def add(self, fragment: PublishSnapshot) -> None:
        if fragment.command_index >= max(fragment.total_commands, 1):
            raise MalformedError("a fragment's index is past the last one")
        key = (fragment.snapshot_payload_type, fragment.command_index)
        self._held[key] = fragment

    @property
    def complete(self) -> bool:
        """Meters count their fragments either for each type or across the types."""
        held = list(self._held.values())
        return bool(held) and (
            _is_whole(held) or all(map(_is_whole, self._by_type().values()))
        )

    def join(self) -> list[Snapshot]:
        """Decode what is held, once it is complete."""
        return [
            Snapshot(
                parts[0].snapshot_id,
                parts[0].snapshot_time,
                parts[0].snapshot_cause,
                kind,
                decode_payload(kind, b"".join(part.sub_payload for part in parts)),
            )
            for kind, parts in self._by_type().items()
        ]

    def _by_type(self) -> dict[int, list[PublishSnapshot]]:
        groups: dict[int, list[PublishSnapshot]] = {}
        for (kind, _), fragment in sorted(self._held.items()):
            groups.setdefault(kind, []).append(fragment)
        return groups


def _is_whole(fragments: list[PublishSnapshot]) -> bool:
    count = len(fragments)
    return len({each.command_index for each in fragments}) == count and all(
        max(each.total_commands, 1) == count for each in fragments
    )
