"""Hours in which a register, or the sum made of it, jumped.

A fault is certain only where the recorder's arithmetic made its rows, and no use,
restart, export or new meter leaves the same ones.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import nlargest
from itertools import pairwise
import math
from typing import NamedTuple

from .bookings import LONGEST_HEAVY_USE, MARGIN, RESET, Bookings, is_all_ones
from .fault import Correction, Fault, Kind, spread

_EDGES_TO_SEARCH = 16
_HOURS_TO_KNOW_A_METER = 48
_TIMES_OF_A_HABIT = 4
_HOURS_TO_A_PURGE = 24


class Excursion(NamedTuple):
    """A time in which a register left its course, and then jumped back onto it."""

    first: int
    last: int
    """The row in which it was back."""
    is_tight: bool
    """Whether it is back so closely that this cannot be chance."""

    @property
    def rows(self) -> range:
        return range(self.first, self.last + 1)


def _least_fall(bookings: Bookings) -> float:
    """A fall of more than this needs explaining."""
    if bookings.runs_backwards:
        return max(bookings.believable(1), bookings.bounds.unusual)
    return bookings.negligible


def _near_enough(bookings: Bookings, jump: float, hours: float) -> float:
    """How far from where it left a register may land, if that is not to be chance."""
    near = bookings.believable(hours)
    if jump > bookings.possible(1):
        near = max(near, jump / 10)
    return min(near, jump / 4)


def excursions(bookings: Bookings) -> Iterator[Excursion]:
    """Oldest first. None reaches across a restart."""
    edges, restarts = _edges(bookings), sorted(bookings.restarts)
    falls = [index for index, row in enumerate(edges) if bookings.steps[row] < 0]
    index = 0
    # There is no way back without a fall.
    while (ahead := bisect_left(falls, index)) < len(falls):
        index = max(index, falls[ahead] - _EDGES_TO_SEARCH)
        cycle = bisect_left(restarts, edges[index])
        nearby = [
            row
            for row in edges[index : index + _EDGES_TO_SEARCH + 1]
            if bisect_right(restarts, row) == cycle
        ]
        found = _way_back(bookings, nearby)
        if found and not _is_use_before_a_fall(bookings, found, nearby):
            yield found
            index += nearby.index(found.last)
        index += 1


def _is_use_before_a_fall(
    bookings: Bookings, found: Excursion, edges: Sequence[int]
) -> bool:
    """Of a rise, a fall and the same rise again, the first may be the true one."""
    high, low = bookings.readings[found.last - 1 : found.last + 1]
    is_from_zero = 0 <= 10 * low < high <= bookings.possible(1)
    return (
        is_from_zero or 0 < bookings.steps[found.first] <= 2 * bookings.peak
    ) and bool(_way_back(bookings, edges[edges.index(found.last) :]))


def _edges(bookings: Bookings) -> list[int]:
    """The rows in which it may have left its course, or have come back."""
    steps, moves, least = bookings.steps, bookings.moves, _least_fall(bookings)
    falls = [row for row in bookings.falls if steps[row] < -least]
    if bookings.runs_backwards:
        # No meter runs to exactly zero, from either side.
        falls += [
            row
            for pair in pairwise(moves)
            if not bookings.readings[pair[0]]
            for row in pair
        ]
    if not falls:
        return []
    steep = max(least, 2 * bookings.peak)
    rows = {*falls, *(row for row in moves if steps[row] > steep)}
    for fall in falls:
        index = bisect_left(moves, fall)
        beside = moves[max(index - 1, 0) : index + 2]
        rows.update(row for row in beside if steps[row] > -RESET * steps[fall])
    return sorted(rows - {0} - bookings.restarts)


def _way_back(bookings: Bookings, edges: Sequence[int]) -> Excursion | None:
    """As far as the edge that undoes the first."""
    readings, steps, first = bookings.readings, bookings.steps, edges[0]
    size, before = abs(steps[first]), readings[first - 1]
    export = _least_fall(bookings) if bookings.runs_backwards else 0
    most = min(size / 2, bookings.possible(1))
    for count, last in enumerate(edges[1:], 1):
        after, away = readings[last], (*edges[:count], last - 1)
        slack = bookings.negligible + export * bookings.hours(first - 1, last)
        slack = min(slack, max(bookings.negligible, size / 4))
        low, high = min(before, after), max(before, after)
        if after < before - slack or any(
            (low if export else before) <= readings[row] <= high for row in away
        ):
            continue
        counted = [
            step
            for step in steps[first + 1 : last]
            if step and -min(export, most) < step < most
        ]
        hours = bookings.idle_hours(first) + bookings.hours(first, last) - len(counted)
        unseen, believable = after - before - sum(counted), bookings.believable(hours)
        heavy = bookings.bounds.heavy * min(hours, LONGEST_HEAVY_USE)
        if not (bookings.restarts and 0 <= readings[first] < before / 10):
            # Else it is a restart at the wrong hour, whatever was used since.
            heavy = min(heavy, size)
        if unseen < -slack and sum(counted) < min(size, abs(steps[last])) / 4:
            # It counted too fast while it was away, or these are three meters.
            return Excursion(first, last, is_tight=False)
        if -slack <= unseen <= max(heavy, believable):
            near = _near_enough(
                bookings, min(size, abs(steps[last]), abs(after)), hours
            )
            if counted:
                # Two meters that replaced each other would both have counted.
                near = min(believable, size / 100)
            return Excursion(first, last, abs(unseen) <= near)
    return None


class Jumps:
    """Compares what was booked with what the readings around it allow."""

    def __init__(self, bookings: Bookings) -> None:
        self._bookings = bookings
        self._least_fall = _least_fall(bookings)
        self.by_hand: list[float] = []
        """What somebody may have added to an hour, or taken off."""
        found = list(excursions(bookings))
        self._explained = explained = bookings.judged.union(*(e.rows for e in found))
        judged = [
            *map(self._judge_excursion, found),
            *(
                self._judge_hour(row) or self._judge_minutes(row)
                for row in self._suspects()
                if row not in explained and not bookings.was_rescaled(row)
            ),
        ]
        self.faults = [each for each in judged if each]

    @cached_property
    def _rises(self) -> list[float]:
        """What each hour that lasted has used, or booked if that is unclear."""
        bookings, explained = self._bookings, self._explained
        steps, booked, most = bookings.steps, bookings.booked, bookings.believable(1)
        rises = []
        for row in bookings.moves:
            if row in explained:
                continue
            if 0 < steps[row] <= most:
                rises.append(steps[row])
            elif 0 < booked[row] <= bookings.possible(bookings.idle_hours(row)):
                rises.append(booked[row])
        return rises

    @cached_property
    def _highest(self) -> list[float]:
        heavy = self._bookings.bounds.heavy
        return nlargest(_TIMES_OF_A_HABIT, [e for e in self._rises if e <= heavy])

    @cached_property
    def _pace(self) -> float:
        bookings = self._bookings
        return sum(self._rises) / bookings.hours(-1, len(bookings.starts) - 1)

    def _suspects(self) -> list[int]:
        bookings = self._bookings
        most = max(bookings.believable(1), bookings.bounds.unusual)
        lowest, rows = -self._least_fall, enumerate(bookings.booked)
        odd = [row for row, each in rows if not lowest <= each <= most]
        return sorted({*odd, *bookings.off_course, *bookings.fine})

    def _judge_excursion(self, excursion: Excursion) -> Fault | None:
        bookings, first, last = self._bookings, excursion.first, excursion.last
        readings, steps = bookings.readings, bookings.steps
        before, away = readings[first - 1], readings[first:last]
        used = readings[last] - before
        size = min(abs(steps[first]), abs(steps[last]))
        slots = [each for row in excursion.rows for each in bookings.slots(row)]
        own = [s for s in slots if not bookings.is_recorders(s, before, readings[last])]
        # A figure that somebody has put right stands.
        most = min(size / 2, abs(used) + bookings.believable(1))
        kept = {each for each in own if 0 <= each.booked <= most}
        odd = [each.excess for each in own if each not in kept]
        self.by_hand += odd
        rest = used - sum(each.booked for each in kept)
        corrections = [
            *(Correction(each.start, each.booked, each.booked) for each in kept),
            *spread([each for each in slots if each not in kept], rest, size, bookings),
        ]
        if steps[first] > 2 * bookings.peak:
            kind = Kind.SPIKE
        else:
            kind = Kind.LIFETIME_TOTAL if min(away) < RESET * before else Kind.NEGATIVE
        if is_all_ones(max(away)):
            kind = Kind.ALL_ONES
        certain = not odd and (kind is Kind.ALL_ONES or self._is_proof(excursion, size))
        leeway = min(abs(used), size / 2) if own else 0
        return self._fault(kind, certain, sorted(corrections), leeway)

    def _is_proof(self, excursion: Excursion, size: float) -> bool:
        bookings, steps = self._bookings, self._bookings.steps
        rise = max(excursion.rows, key=steps.__getitem__)
        fall = min(excursion.rows, key=steps.__getitem__)
        hours = bookings.idle_hours(rise)
        if rise < fall:
            hours = min(hours, LONGEST_HEAVY_USE)
        else:
            # A new meter that sticks may also catch up on the silence before it.
            hours += min(bookings.idle_hours(fall), hours) - 1
        # No meter runs back to exactly zero, and a reset is no export.
        is_reset = (
            not bookings.readings[fall] or bookings.booked[fall] > steps[fall] / 2
        )
        is_watched = bookings.hours(rise - 1, rise) == 1
        if rise < fall:
            # It may have been a run, and the start of the next.
            is_reset &= bookings.readings[fall] >= size
        elif bookings.readings[fall]:
            # It may have been a new meter, and its first heavy use.
            is_reset &= hours <= LONGEST_HEAVY_USE
        return (
            bookings.has_register
            and excursion.is_tight
            and not self._may_be_fresh(excursion.last)
            and self._is_no_use(min(steps[rise], size), hours, is_reset and is_watched)
        )

    @property
    def _is_lifetime(self) -> bool:
        """Whether it has shown for long enough that it only counts up."""
        bookings = self._bookings
        return len(self._rises) >= _HOURS_TO_KNOW_A_METER and not (
            bookings.restarts or bookings.runs_backwards
        )

    def _may_be_fresh(self, row: int) -> bool:
        """Whether a counter that restarted can have got this far."""
        bookings = self._bookings
        hours, reading = bookings.idle_hours(row), bookings.readings[row]
        if self._is_lifetime:
            return abs(reading) <= bookings.believable(hours)
        return abs(reading) <= bookings.possible(hours)

    def _is_no_use(self, size: float, hours: float, is_reset: bool) -> bool:
        """Whether nobody can have used it, or else not this meter's home."""
        bookings = self._bookings
        return size > bookings.possible(hours) or (
            self._is_lifetime
            and size > max(bookings.believable(hours), MARGIN * self._pace * hours)
            and size > MARGIN * max(self._highest, default=0)
            and (is_reset or size > bookings.bounds.heavy * hours)
        )

    def _judge_hour(self, row: int) -> Fault | None:
        bookings = self._bookings
        booked, step = bookings.booked[row], bookings.steps[row]
        reading, hours = bookings.readings[row], bookings.idle_hours(row)
        before, excess, least = reading - step, booked - step, bookings.negligible
        on_course = -self._least_fall <= step <= bookings.possible(hours)
        used = step if on_course else None
        is_zeroed = row > 0 and bookings.sums[row] == 0 != bookings.sums[row - 1]
        has_fallen = booked < -least and row not in bookings.restarts
        if excess < -least and (has_fallen or is_zeroed):
            kind, size = Kind.NEGATIVE, -excess
            if not (certain := on_course and self._is_new_sum(row)):
                self.by_hand.append(excess)
        elif booked < -self._least_fall:
            # A fall that lasts may be another meter.
            kind, size, certain = Kind.NEGATIVE, -booked, False
            if bookings.runs_backwards and size <= bookings.believable(hours):
                return None
        elif on_course and excess > least:
            # Home Assistant saw a fall within the hour, and counted up from zero.
            slots = bookings.slots(row)
            is_recorders = all(bookings.is_recorders(s, before, reading) for s in slots)
            # An unknown counter may have restarted, and passed its old reading.
            is_known = self._is_lifetime or bookings.restarts
            again = is_recorders and before > (least if is_known else max(step, least))
            # Nobody adds by hand what a home does not use in decades.
            is_absurd = excess > max(1000 * bookings.possible(1), 10 * abs(reading))
            certain = (
                is_all_ones(excess)
                or (is_absurd and bookings.has_register)
                or (again and self._is_total_again(row))
            )
            if not certain:
                self.by_hand.append(excess)
                if not (again or is_zeroed or self._stands_out(row, excess, 1)):
                    return None
            is_high = any(each.reading > reading + excess / 10 for each in slots)
            kind = Kind.LIFETIME_TOTAL if again and not is_high else Kind.SPIKE
            kind, size = Kind.ALL_ONES if is_all_ones(excess) else kind, excess
        elif self._stands_out(row, booked, hours):
            # A rise that lasts may be another meter, however high it is.
            kind, size, certain = Kind.SPIKE, booked, False
            if is_all_ones(reading):
                kind, certain = Kind.ALL_ONES, abs(excess) <= least
            elif row and bookings.has_register and not before and not bookings.restarts:
                kind = Kind.LIFETIME_TOTAL
            used = None
        else:
            return None
        corrections = spread(bookings.slots(row), used, size, bookings)
        return self._fault(kind, certain, corrections, 0)

    def _is_new_sum(self, row: int) -> bool:
        """Whether the recorder began again at zero, after a time without sums.

        It does so when the last five-minute row is purged, or is empty.
        """
        bookings = self._bookings
        total, step = bookings.sums[row], bookings.steps[row]
        taken = step - bookings.booked[row]
        # A new sum holds at most the use of its own hour, never that of the gap.
        old = bookings.sums[row - 1]
        most = min(bookings.believable(1), step - bookings.rounding, old / 10)
        is_purged = bookings.hours(row - 1, row) > _HOURS_TO_A_PURGE
        return (
            bookings.has_register
            and (is_purged or row in bookings.after_empty)
            # Below zero, it is somebody's work already.
            and (old > 0 or bookings.runs_backwards)
            and bookings.readings[row] > total + bookings.negligible
            and (total == 0 or (0 < total < most and not _looks_typed(taken)))
        )

    def _is_total_again(self, row: int) -> bool:
        """Whether an excess is the reading too exactly to be somebody's figure."""
        bookings = self._bookings
        step, reading = bookings.steps[row], bookings.readings[row]
        before, excess = reading - step, bookings.booked[row] - step
        is_exact = min(abs(excess - before), abs(excess - reading)) <= bookings.rounding
        hours = bookings.hours(row - 1, row)
        band = excess / before * (step + 2 * bookings.rounding)
        # Each further multiple is one more band that a figure can hit by chance.
        times = max(round(excess / before), 1)
        is_close = (
            hours == 1 and band * times**2 <= before / 100 and not _looks_typed(excess)
        )
        is_seen = any(each.step < -before / 10 for each in bookings.slots(row))
        # A run can match a reading of two digits by chance.
        is_match = (is_exact or is_close) and before > 10 * bookings.negligible
        return (
            (is_seen or (is_match and not self._is_the_dial(row)))
            and row not in bookings.new_cycles
            and step <= _near_enough(bookings, before, bookings.idle_hours(row))
            and self._is_no_use(before, hours, hours == 1)
        )

    def _is_the_dial(self, row: int) -> bool:
        """Some people add what makes the sum the number on the meter."""
        bookings = self._bookings
        booked, steps = bookings.booked, bookings.steps
        excess = booked[row] - steps[row]
        first = bookings.readings[0] - bookings.sums[0]
        # They may have adjusted an earlier hour since.
        since = (booked[e] - steps[e] for e in bookings.off_course if e < row)
        above = bookings.sums[row] - bookings.readings[row]
        misses = (above, excess - first, *(above - each for each in since))
        return min(map(abs, misses)) <= bookings.rounding

    def _judge_minutes(self, row: int) -> Fault | None:
        """A fall and its return within one hour spoil only the five-minute rows."""
        bookings = self._bookings
        slots, used = bookings.slots(row), bookings.booked[row]
        fall = min(slots, key=lambda each: each.booked)
        size = -fall.booked
        if (
            abs(used) >= size / 2 - self._least_fall
            or abs(fall.excess) > bookings.rounding
            or not self._is_no_use(size, 1, not fall.reading)
        ):
            return None
        rise = max(slots, key=lambda each: each.booked)
        kind = Kind.SPIKE if rise.start < fall.start else Kind.LIFETIME_TOTAL
        return Fault(kind, bookings.has_register, spread(slots, used, size, bookings))

    def _stands_out(self, row: int, amount: float, hours: float) -> bool:
        """A car charges for hours, and a boiler daily. A false rise comes alone."""
        bookings = self._bookings
        if amount > bookings.possible(hours):
            return True
        bounds, believable = bookings.bounds, bookings.believable(hours)
        habit = self._highest[-1] if len(self._highest) == _TIMES_OF_A_HABIT else 0
        beside = [
            *bookings.booked[max(row - 1, 0) : row],
            *bookings.booked[row + 1 : row + 2],
        ]
        rare = min(bounds.heavy, max(bounds.unusual, 12 * believable, MARGIN * habit))
        return amount > max(believable, rare) and max(beside, default=0) < amount / 10

    def _fault(
        self, kind: Kind, certain: bool, corrections: list[Correction], leeway: float
    ) -> Fault | None:
        """None where somebody has put it right already, if only roughly."""
        fault = Fault(kind, certain, corrections)
        worst = max(each.size for each in fault.hours)
        return fault if worst > max(leeway, self._bookings.negligible) else None


def _looks_typed(amount: float) -> bool:
    """Whether it has three digits at most, as 1,500 has."""
    return math.isclose(amount, float(f"{amount:.3g}"), rel_tol=1e-7)
