"""Decides which falls of a counter are by design, before any fault is sought."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, chain, islice, pairwise

from ..counter import CounterKind
from .bookings import LONGEST_HEAVY_USE, MARGIN, RESET, Bookings, sample

_FALLS_OF_A_SUNNY_DAY = 4
_FALLS_TO_LOOK_AT = 500
_GAINS_OF_A_COURSE = 6
_HOURS_OF_A_NEW_METER = 48
_MOVES_TO_RETURN = 16
_RESTARTS_OF_A_SCHEDULE = 3
_ROWS_TO_LOOK_AT = 10_000


def as_it_counts(bookings: Bookings, told: CounterKind | None) -> Bookings:
    """`last_reset` always counts. Then the user's word does, and else the rows."""
    if not bookings.has_register:
        return replace(bookings, runs_backwards=_Counting(bookings).exports())
    counting = _Counting(bookings)
    exports = told is CounterKind.NET or (not told and counting.exports())
    restarts = [row for row in bookings.new_cycles if counting.may_be_fresh(row)]
    if not (restarts or exports) and (
        told is CounterKind.RESTARTS or (not told and counting.starts_afresh())
    ):
        restarts = counting.restarts()
    if not (restarts or exports):
        return bookings
    return replace(bookings, restarts=frozenset(restarts), runs_backwards=exports)


class _Counting:
    def __init__(self, bookings: Bookings) -> None:
        self._bookings = bookings
        self._readings = bookings.readings

    def exports(self) -> bool:
        """Export goes on for hours, or is common, and no jump undoes it."""
        bookings, readings = self._bookings, self._readings
        falls = [
            row
            for row in bookings.falls[-_FALLS_TO_LOOK_AT:]
            if -bookings.bounds.export < bookings.booked[row] < 0
            and abs(bookings.booked[row] - bookings.steps[row]) <= bookings.rounding
        ]
        # Under passing clouds, use makes up for each fall. Later days tell more.
        lows = {readings[row] for row in falls if readings[row] > readings[row - 1] / 2}
        is_new = len(readings) <= _HOURS_OF_A_NEW_METER
        if is_new and len(lows) >= _FALLS_OF_A_SUNNY_DAY:
            return True
        lasting = [row for row in falls if self._back_at(row) is None]
        if sum(later - row == 1 for row, later in pairwise(lasting)) >= 2:
            return True
        slight = [row for row in lasting if readings[row] > readings[row - 1] / 2]
        since = bisect_left(bookings.moves, slight[0]) if slight else 0
        return len(slight) >= max(5, (len(bookings.moves) - since) / 30)

    def starts_afresh(self) -> bool:
        """A lifetime total jumps back from a zero, and has a course to return to."""
        bookings, resets = self._bookings, self._resets[-_FALLS_TO_LOOK_AT:]
        if not resets:
            return False
        afresh = sum(
            self._back_at(row) is None
            for row in resets
            if self._schedule
            or self._readings[row] <= MARGIN * self._usual * bookings.idle_hours(row)
        )
        if afresh >= max(2, 0 if self._schedule else len(resets) / 4):
            return True
        tops = pairwise(accumulate(self._readings, max))
        gains = chain(
            (new for old, new in pairwise(self._readings) if 0 < new - old < new / 50),
            (new for old, new in tops if 0 < new - old < new / 4),
        )
        has_course = len([*islice(gains, _GAINS_OF_A_COURSE)]) == _GAINS_OF_A_COURSE
        runs = [row for row in resets if self._readings[row - 1] <= self._most(row - 1)]
        return not has_course and len(runs) >= (2 if self._readings[0] else 1)

    def restarts(self) -> list[int]:
        """Those at the counter's hour of the day, if it has one."""
        bookings, resets = self._bookings, self._resets
        if self._schedule:
            resets = [
                row
                for earlier, row in pairwise([0, *resets])
                if self._is_on_schedule(earlier, row)
            ]
            days = bookings.hours(0, len(bookings.starts) - 1) / 24
            if len(resets) >= days / 2:
                # The recorder misses one that ends its hour near the old reading.
                falls = filter(self.may_be_fresh, bookings.falls)
                missed = (e for e in falls if bookings.hour_of_day(e) in self._schedule)
                return [*resets, *missed]
        return [row for row in resets if not self._is_blink(row)]

    def may_be_fresh(self, row: int) -> bool:
        """Whether a counter can have got there from zero."""
        return abs(self._readings[row]) <= self._most(row)

    def _most(self, row: int) -> float:
        bookings = self._bookings
        hours = bookings.idle_hours(row)
        heavy = bookings.bounds.heavy * min(hours, LONGEST_HEAVY_USE)
        return max(heavy, MARGIN * self._usual * hours)

    @cached_property
    def _usual(self) -> float:
        """What a busy hour books."""
        bookings = self._bookings
        amounts = sample(bookings.booked[1:], _ROWS_TO_LOOK_AT)
        if not (used := sorted(each for each in amounts if each > bookings.rounding)):
            return 0.0
        # Among a few hours of use, more than a tenth may be faults.
        most = max(bookings.bounds.heavy, used[len(used) // 4])
        homely = bisect_right(used, MARGIN * most)
        return used[int(0.9 * (homely - 1))]

    @cached_property
    def _schedule(self) -> set[int]:
        """The hour of the day in which most resets are, or two with summer time."""
        hours = Counter(map(self._bookings.hour_of_day, self._resets))
        pairs = ((hour, (hour + 1) % 24) for hour in range(24))
        times, pair = max((hours[a] + hours[b], (a, b)) for a, b in pairs)
        if times < max(_RESTARTS_OF_A_SCHEDULE, 0.75 * len(self._resets)):
            return set()
        return {hour for hour in pair if hours[hour] >= min(times / 2, 3)}

    @cached_property
    def _resets(self) -> list[int]:
        """The rows in which it began again near zero, or the recorder thought so."""
        bookings, readings = self._bookings, self._readings
        booked, steps = bookings.booked, bookings.steps
        hidden = (row for row in bookings.off_course if booked[row] > steps[row])
        return [
            row
            for row in sorted({*bookings.falls, *hidden})
            if readings[row] >= 0
            and (
                readings[row] < RESET * readings[row - 1]
                or booked[row] >= readings[row] - bookings.rounding
            )
            and self.may_be_fresh(row)
        ]

    def _back_at(self, row: int) -> int | None:
        """The row in which its next rise takes it back to where it fell from."""
        bookings, readings = self._bookings, self._readings
        before = readings[row - 1] - bookings.rounding
        if readings[row] >= before:
            return row
        index = bisect_right(bookings.moves, row)
        for later in bookings.moves[index : index + _MOVES_TO_RETURN]:
            if bookings.steps[later] > 0:
                return later if readings[later] >= before else None
        return None

    def _is_blink(self, row: int) -> bool:
        """Whether it undoes a jump that is beyond its use, or is undone by one."""
        bookings, readings = self._bookings, self._readings
        most, back = 2 * self._usual, self._back_at(row)
        if back and readings[row - 1] > most * bookings.hours(back - 1, back):
            return True
        index = bisect_left(bookings.moves, row)
        rise = bookings.moves[index - 1] if index else 0
        return bookings.steps[rise] > 2 * most and readings[row] >= readings[rise - 1]

    def _is_on_schedule(self, earlier: int, row: int) -> bool:
        """A counter that was away or silent at its hour restarts with its next row."""
        bookings = self._bookings
        idle = min(bookings.idle_hours(row), bookings.hours(earlier, row))
        now = bookings.hour_of_day(row)
        return any((now - hour) % 24 < idle for hour in self._schedule)
