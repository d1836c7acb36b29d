"""A statistic hour by hour, and what is ordinary for it."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
import math
from operator import sub
from typing import Any, NamedTuple

from ..hourly import hour_of
from ..series import HOUR
from ..sums import Rows

_SAMPLE_SIZE = 2000
_STEPS_OF_A_FACTORY = 4
_ALL_ONES = [2**bits - 1 for bits in (24, 32, 48)]

MARGIN = 4
"""How many times its usual use a meter may count before that needs explaining."""
LONGEST_HEAVY_USE = 12
RESET = 0.9
"""Home Assistant starts a new cycle when a total falls below this share."""


class Bounds(NamedTuple):
    """Amounts in one hour that mean the same in every home."""

    negligible: float
    """Less than this is not worth a correction."""
    unusual: float
    """More than this is worth a look, on a meter that never comes near it."""
    heavy: float
    """The most that a home keeps up for hours: a fast car charger, a burst pipe."""
    impossible: float
    export: float
    """The most that a home gives back."""

    def times(self, factor: float) -> Bounds:
        return Bounds(*(each * factor for each in self))


KILOWATT_HOURS = Bounds(0.1, 5, 30, 150, 150)
CUBIC_METRES = Bounds(0.01, 2, 20, 100, 0)


class Slot(NamedTuple):
    """The finest row that there is for a time: five minutes, or else an hour."""

    start: float
    seconds: float
    booked: float
    step: float
    """How far the register moved."""
    reading: float

    @property
    def excess(self) -> float:
        return self.booked - self.step


def is_all_ones(amount: float) -> bool:
    """Whether it is a register of nothing but ones, under some power of ten."""
    return amount > 0 and any(
        abs(digits - round(digits)) < 1e-7 and -7 < digits < 4
        for digits in (math.log10(amount / ones) for ones in _ALL_ONES)
    )


def steps_of(values: Sequence[float], first: float = 0.0) -> list[float]:
    """How much each value is above the one before; `first` is the first one's."""
    return [first, *map(sub, values[1:], values, strict=False)]


def sample[T](values: Sequence[T], size: int = _SAMPLE_SIZE) -> Sequence[T]:
    # An odd step that 3 does not divide meets every hour of the day.
    return values[:: 6 * (len(values) // (6 * size)) + 1]


def _without_holes(states: Sequence[float | None]) -> list[float]:
    """A row that was added later has no state. Empty if no row has one."""
    if not any(states):
        return []
    last = next(each for each in states if each is not None)
    return [last := last if each is None else each for each in states]


def _register(rows: Rows, booked: Sequence[float]) -> list[float] | None:
    """The states, if they are a register. An import may put anything there."""
    if not (states := _without_holes(rows.states)):
        return None
    used = [row for row in sample(range(1, len(booked))) if booked[row] > 0]
    # After a zero, a register too books all that it shows.
    own_use = sum(
        bool(states[row - 1]) and math.isclose(states[row], booked[row], rel_tol=0.01)
        for row in used
    )
    return states if own_use <= len(used) / 2 else None


@dataclass(frozen=True)
class Bookings:
    """What each hour booked, beside the readings that it was booked from."""

    starts: Sequence[float]
    readings: Sequence[float]
    """The register at the end of each hour, or the sum where there is no such thing."""
    booked: Sequence[float]
    sums: Sequence[float]
    bounds: Bounds
    rounding: float
    """How far two amounts can differ and still be the same."""
    fine: dict[int, list[Slot]]
    """The five-minute rows of each hour that still has them."""
    has_register: bool
    new_cycles: frozenset[int]
    """The rows in which `last_reset` changed."""
    after_empty: frozenset[int]
    """The rows that follow one without a sum."""
    restarts: frozenset[int] = frozenset()
    """The rows in which the counter started afresh, as it is meant to."""
    runs_backwards: bool = False
    judged: frozenset[int] = frozenset()
    """Rows at a wrong scale, which say nothing of what is ordinary."""

    @classmethod
    def of(cls, hours: Rows, five_minutes: Rows, bounds: Bounds) -> Bookings:
        rows = _with_running_hours(hours, five_minutes)
        booked = steps_of(rows.sums, rows.sums[0])
        register = _register(rows, booked)
        readings = register or rows.sums
        # After an all-ones value a sum has few digits left for the use.
        largest = max(max(rows.sums), -min(rows.sums), max(readings))
        rounding = bounds.negligible / 1000 + 4 * math.ulp(largest)
        states = (register and _without_holes(five_minutes.states)) or five_minutes.sums
        fine = zip(five_minutes.starts, states, five_minutes.sums, strict=True)
        slots = _slots_by_hour(rows, readings, fine, rounding)
        return cls(
            rows.starts,
            readings,
            booked,
            rows.sums,
            bounds,
            rounding,
            slots,
            has_register=bool(register),
            new_cycles=_changes_in(rows.last_resets),
            after_empty=frozenset(
                bisect_left(rows.starts, each) for each in hours.without_sum
            ),
        )

    def slots(self, row: int) -> list[Slot]:
        return self.fine.get(row) or [
            Slot(
                self.starts[row],
                self.hours(row - 1, row) * HOUR,
                self.booked[row],
                self.steps[row],
                self.readings[row],
            )
        ]

    def hours(self, since_row: int, row: int) -> float:
        """From the end of one row to the end of another."""
        before = self.starts[since_row] if since_row >= 0 else self.starts[0] - HOUR
        return (self.starts[row] - before) / HOUR

    @cached_property
    def steps(self) -> list[float]:
        """How far the register counted in each row, through any restart."""
        steps = steps_of(self.readings, self.booked[0])
        for row in self.restarts:
            booked = self.booked[row]
            steps[row] = (
                booked if self.runs_backwards else max(booked, self.readings[row])
            )
        return steps

    @cached_property
    def negligible(self) -> float:
        return max(self.bounds.negligible, 2 * self.rounding)

    @cached_property
    def moves(self) -> list[int]:
        """The rows in which the register moved."""
        least = self.bounds.negligible / 1000
        steps = enumerate(self.steps[1:], 1)
        return [row for row, step in steps if step > least or step < -least]

    @cached_property
    def off_course(self) -> list[int]:
        """The rows that booked another amount than the register counted."""
        least = self.negligible
        excesses = map(sub, self.booked, self.steps, strict=True)
        return [row for row, each in enumerate(excesses) if not -least <= each <= least]

    @cached_property
    def falls(self) -> list[int]:
        least = -self.negligible
        return [row for row, step in enumerate(self.steps) if step < least]

    def hour_of_day(self, row: int) -> int:
        return int(self.starts[row] // HOUR % 24)

    def idle_hours(self, row: int) -> float:
        """The time whose use a row may hold: since the register last moved."""
        earlier = bisect_left(self.moves, row)
        return self.hours(self.moves[earlier - 1] if earlier else -(not row), row)

    def was_rescaled(self, row: int) -> bool:
        """Whether it and a neighbour book the same multiple of their steps."""
        index, steps, booked = bisect_left(self.moves, row), self.steps, self.booked
        is_other = abs(booked[row] - steps[row]) > self.rounding + steps[row] / 10_000
        return is_other and any(
            math.isclose(
                booked[row] * steps[other], booked[other] * steps[row], rel_tol=1e-7
            )
            for other in self.moves[max(index - 1, 0) : index + 2]
            if other != row and steps[row] > 0 and steps[other] > 0
        )

    def is_recorders(self, slot: Slot, low: float, high: float) -> bool:
        """Whether the recorder books that, of true readings between two bounds.

        At each reset it books the reading that it fell from once more.
        """
        if abs(slot.excess) <= self.rounding or is_all_ones(slot.excess):
            return True
        again = slot.booked - slot.reading + self.rounding
        times = again // low if low > 0 else 0
        # Before it fell, it may have counted as much too fast as it stood too high.
        scale = max((slot.reading - slot.step) / low, 1) if low > 0 else 1
        spare = (times + scale) * (high - low + 2 * self.rounding)
        return again >= 0 and again - times * low <= spare

    @cached_property
    def peak(self) -> float:
        """A high step that is kept up. A false one stands alone, or beside a fall."""
        steps, moves = self.steps, self.moves
        pairs = (moves[index - 1 : index + 1] for index in sample(range(1, len(moves))))
        kept_up = sorted(
            max(min(pair), -max(pair)) if self.runs_backwards else min(pair)
            for rows in pairs
            if self.judged.isdisjoint(rows)
            for pair in ([min(steps[row], self.booked[row]) for row in rows],)
        )
        if len(steps) <= 2:
            return max(*steps, 0)
        # Two faults may follow each other, but only a factory keeps that up.
        homely = bisect_left(kept_up, self.bounds.impossible)
        if len(kept_up) - homely < _STEPS_OF_A_FACTORY <= len(steps) / 10:
            kept_up = kept_up[:homely]
        return max(kept_up[int(0.99 * (len(kept_up) - 1))], 0) if kept_up else 0.0

    @cached_property
    def _hourly_mean(self) -> float:
        steps, most = sample(self.steps), MARGIN * self.peak
        mean_step = sum(each for each in steps if 0 < each <= most) / len(steps)
        return mean_step * len(self.steps) / self.hours(-1, len(self.steps) - 1)

    def believable(self, hours: float) -> float:
        """Use of up to this much in so many hours needs no explanation."""
        return MARGIN * (self.peak + self._hourly_mean * (hours - 1))

    def possible(self, hours: float) -> float:
        """More than this nobody can have used."""
        homes = self.bounds.impossible + self.bounds.heavy * (hours - 1)
        return max(homes, MARGIN * self.believable(hours))


def _changes_in(last_resets: Sequence[float | None]) -> frozenset[int]:
    if not any(last_resets):
        return frozenset()
    known = ((row, each) for row, each in enumerate(last_resets) if each is not None)
    first = [] if last_resets[0] else [(0, None)]
    return frozenset(
        row for (_, old), (row, new) in pairwise([*first, *known]) if old != new
    )


def _with_running_hours(hours: Rows, five_minutes: Rows) -> Rows:
    """Add the hours that have only five-minute rows so far."""
    since = hours.starts[-1] + HOUR if hours.starts else -math.inf
    last_of_hour = {
        hour_of(start): row
        for row, start in enumerate(five_minutes.starts)
        if start >= since
    }
    if not last_of_hour:
        return hours
    rows = last_of_hour.values()
    joined: list[list[Any]] = [
        [*old, *(new[row] for row in rows if new)]
        for old, new in zip(hours[1:4], five_minutes[1:4], strict=True)
    ]
    return Rows([*hours.starts, *last_of_hour], *joined)


def _slots_by_hour(
    hours: Rows,
    readings: Sequence[float],
    five_minutes: Iterable[tuple[float, float, float]],
    rounding: float,
) -> dict[int, list[Slot]]:
    slots: dict[int, list[Slot]] = {}
    ends_at: dict[int, float] = {}
    for start, state, total in five_minutes:
        row = bisect_left(hours.starts, hour_of(start))
        if row == len(hours.starts) or hours.starts[row] > start:
            continue
        if row not in slots:
            slots[row] = []
            before = (
                (
                    hours.starts[row - 1] + HOUR - 300,
                    readings[row - 1],
                    hours.sums[row - 1],
                )
                if row
                else (start - 300, state - total, 0.0)
            )
        slots[row].append(
            Slot(start, start - before[0], total - before[2], state - before[1], state)
        )
        before, ends_at[row] = (start, state, total), total
    # An import overwrites hours and leaves their five-minute rows behind.
    return {
        row: each
        for row, each in slots.items()
        if abs(ends_at[row] - hours.sums[row]) <= rounding
    }
