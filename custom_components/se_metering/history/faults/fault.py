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
    def telling(self) -> Correction:
        """The whole or, where a rise and a fall cancel in it, the worst hour or row."""
        row, hour = max(self.corrections, key=_error), max(self.hours, key=_error)
        return next(e for e in (self.whole, hour, row) if _error(e) >= _error(row) / 2)


def _error(correction: Correction) -> float:
    return abs(correction.booked - correction.right)


def _together(start: float, rows: Sequence[Correction]) -> Correction:
    return Correction(
        start,
        math.fsum(each.booked for each in rows),
        math.fsum(each.right for each in rows),
    )
