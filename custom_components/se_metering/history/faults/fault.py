"""What is wrong with a statistic, and what puts it right."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
import math
from typing import NamedTuple

from ..hourly import hour_of
from ..series import HOUR
from .bookings import Bookings, Slot


class Kind(StrEnum):
    LIFETIME_TOTAL = "lifetime_total"
    SPIKE = "spike"
    ALL_ONES = "all_ones"
    NEGATIVE = "negative"
    WRONG_SCALE = "wrong_scale"


class Correction(NamedTuple):
    """What the row that starts at a Unix time booked, and what it should have."""

    start: float
    booked: float
    right: float

    @property
    def size(self) -> float:
        return abs(self.booked - self.right)


@dataclass(frozen=True)
class Fault:
    kind: Kind
    certain: bool
    corrections: Sequence[Correction]
    """One for each row of the spoiled hours, oldest first."""

    @cached_property
    def hours(self) -> list[Correction]:
        rows: defaultdict[float, list[Correction]] = defaultdict(list)
        for each in self.corrections:
            rows[hour_of(each.start)].append(each)
        return [_together(hour, each) for hour, each in rows.items()]

    @cached_property
    def whole(self) -> Correction:
        return _together(self.start, self.corrections)

    @property
    def error(self) -> float:
        """What it adds to the sum for good."""
        return self.whole.booked - self.whole.right

    @property
    def start(self) -> float:
        return hour_of(self.corrections[0].start)

    @property
    def end(self) -> float:
        return hour_of(self.corrections[-1].start) + HOUR

    @property
    def summary(self) -> Correction:
        """The whole or, where a rise and a fall cancel in it, the worst hour or row."""
        row = max(self.corrections, key=lambda each: each.size)
        hour = max(self.hours, key=lambda each: each.size)
        return next(e for e in (self.whole, hour, row) if e.size >= row.size / 2)


def _together(start: float, rows: Sequence[Correction]) -> Correction:
    return Correction(
        start,
        math.fsum(each.booked for each in rows),
        math.fsum(each.right for each in rows),
    )


def spread(
    slots: Sequence[Slot], used: float | None, jump: float, bookings: Bookings
) -> list[Correction]:
    """Share the true use among the rows that a jump has spoiled.

    Sound rows keep what they booked. Where `used` is unknown, the others get nothing.
    """
    exports = bookings.runs_backwards
    lowest = -jump / 2 if exports else -bookings.negligible / 2
    jumped = [
        index
        for index, each in enumerate(slots)
        if not lowest
        <= min(each.booked, each.step)
        <= max(each.booked, each.step)
        < jump / 2
    ]
    stood = range(jumped[0], jumped[-1]) if jumped else ()
    blind = {*jumped, *(index for index in stood if not slots[index].step)}
    sound = [0.0 if index in blind else each.booked for index, each in enumerate(slots)]
    if used is not None and not exports:
        used = max(used, 0)
    rest = 0.0 if used is None else used - math.fsum(sound)
    if rest < 0 and used is not None and not exports:
        factor = used / math.fsum(sound)
        right = [each * factor for each in sound]
    else:
        blind = blind or set(range(len(slots)))
        seconds = sum(slots[index].seconds for index in blind)
        right = [
            sound[index] + (rest * each.seconds / seconds if index in blind else 0)
            for index, each in enumerate(slots)
        ]
    return [
        Correction(slot.start, slot.booked, amount)
        for slot, amount in zip(slots, right, strict=True)
    ]
