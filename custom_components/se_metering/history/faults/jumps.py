"""Hours in which a register, or the sum made of it, jumped."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
import math

from .bookings import Bookings, Slot
from .fault import Correction, Fault, Kind

_ALL_ONES = [2**bits - 1 for bits in (24, 32, 48)]
_EDGES_TO_SEARCH = 16
_FALLS_OF_A_HABIT = 3
"""A register with so many falls that last starts afresh by design, or counts export."""
_HOURS_TO_KNOW_A_METER = 48
_LONGEST_HEAVY_USE = 12
_RESET = 0.9
"""Home Assistant starts a new cycle when a total falls below this share."""


def is_all_ones(amount: float) -> bool:
    """Whether it is a register of nothing but ones, under some power of ten."""
    return amount > 0 and any(
        abs(digits - round(digits)) < 1e-7 and -7 < digits < 4
        for digits in (math.log10(amount / ones) for ones in _ALL_ONES)
    )


@dataclass(frozen=True)
class _Excursion:
    """The register left its course in one row, and was back on it in another."""

    first: int
    last: int


class Jumps:
    """Compares what was booked with what the readings around it allow."""

    def __init__(
        self, bookings: Bookings, *, skip: frozenset[int] = frozenset()
    ) -> None:
        self._bookings = bookings
        self._skip = skip
        self._least = bookings.negligible
        self._excursions, lasting_falls = self._find_excursions()
        self._falls_by_design = (
            lasting_falls >= _FALLS_OF_A_HABIT or self._runs_backwards()
        )
        if self._falls_by_design:
            self._least = max(bookings.bounds.heavy, bookings.believable(1))
            self._excursions, _ = self._find_excursions()

    def faults(self) -> Iterator[Fault]:
        bookings, least = self._bookings, self._least
        explained = set(self._skip)
        for excursion in self._excursions:
            explained.update(range(excursion.first, excursion.last + 1))
            if fault := self._judge_excursion(excursion):
                yield fault
        most = max(bookings.believable(1), bookings.bounds.unusual)
        suspects = [
            row
            for row, (booked, step) in enumerate(
                zip(bookings.booked, bookings.steps, strict=True)
            )
            if not -least <= booked <= most or booked - step > least
        ]
        for row in sorted({*suspects, *bookings.fine}):
            if row in explained or bookings.was_rescaled(row):
                continue
            if fault := self._judge_hour(row) or self._judge_minutes(row):
                yield fault

    def _runs_backwards(self) -> bool:
        """Whether falls of an ordinary size are common, as on a net meter."""
        bookings = self._bookings
        most = max(bookings.believable(1), bookings.bounds.unusual)
        falls = sum(bookings.steps[row] >= -most for row in bookings.falls)
        return falls >= max(_FALLS_OF_A_HABIT, len(bookings.steps) / 50)

    def _find_excursions(self) -> tuple[list[_Excursion], int]:
        """Also counts the falls from which the register did not jump back."""
        steps, least = self._bookings.steps, self._least
        steep = max(least, 2 * self._bookings.peak)
        rows = {row for row, step in enumerate(steps) if not -least <= step <= steep}
        for fall in [row for row in rows if steps[row] < 0]:
            beside = (row for row in (fall - 1, fall + 1) if 0 < row < len(steps))
            rows.update(row for row in beside if steps[row] > -_RESET * steps[fall])
        edges = sorted(rows - {0})
        falls = [index for index, row in enumerate(edges) if steps[row] < 0]
        found, lasting, index = [], 0, 0
        while index < len(edges):
            # There is no way back without a fall.
            ahead = bisect_left(falls, index)
            if ahead == len(falls):
                break
            index = max(index, falls[ahead] - _EDGES_TO_SEARCH)
            if length := self._way_back(edges[index : index + _EDGES_TO_SEARCH + 1]):
                found.append(_Excursion(edges[index], edges[index + length]))
            else:
                lasting += steps[edges[index]] < 0
            index += length + 1
        return found, lasting

    def _way_back(self, edges: Sequence[int]) -> int:
        """Which of the edges undoes the first; 0 if none does."""
        bookings, first = self._bookings, edges[0]
        readings, size = bookings.readings, abs(bookings.steps[first])
        before = readings[first - 1]
        for count, last in enumerate(edges[1:], 1):
            lowest, highest = before - bookings.negligible, readings[last]
            away = (*edges[:count], last - 1)
            if highest < lowest or any(
                before <= readings[row] <= highest for row in away
            ):
                continue
            inner = [
                step
                for step in bookings.steps[first + 1 : last]
                if 0 < step < min(size / 2, bookings.possible(1) * 1000)
            ]
            hours = (
                bookings.idle_hours(first) + bookings.hours(first, last) - len(inner)
            )
            heavy = bookings.bounds.heavy * min(hours, _LONGEST_HEAVY_USE)
            unseen = highest - before - sum(inner)
            if unseen < -bookings.negligible:
                # It counted too fast while it was away, or else climbed back by use.
                if sum(inner) < min(size, abs(bookings.steps[last])) / 4:
                    return count
            elif unseen <= max(min(heavy, size), bookings.believable(hours)):
                return count
        return 0

    def _judge_excursion(self, excursion: _Excursion) -> Fault | None:
        bookings, first, last = self._bookings, excursion.first, excursion.last
        readings, steps = bookings.readings, bookings.steps
        before = readings[first - 1]
        used = max(readings[last] - before, 0)
        size = min(abs(steps[first]), abs(steps[last]))
        slots = [each for row in range(first, last + 1) for each in bookings.slots(row)]
        corrections = spread(slots, used, size, bookings)
        away = readings[first:last]
        rise = max(range(first, last + 1), key=steps.__getitem__)
        certain = self._is_proof(min(steps[rise], size), bookings.idle_hours(rise))
        if is_all_ones(max(away)):
            kind, certain = Kind.ALL_ONES, True
        elif steps[first] > 0:
            kind = Kind.SPIKE
        else:
            kind = Kind.LIFETIME_TOTAL if min(away) < _RESET * before else Kind.NEGATIVE
        return self._fault(kind, certain, corrections, min(used, size / 2))

    def _is_proof(self, size: float, hours: float) -> bool:
        """Whether a jump that the register takes back cannot have been use."""
        bookings = self._bookings
        if self._falls_by_design:
            return size > max(bookings.bounds.impossible, bookings.believable(hours))
        return size > bookings.believable(hours) and (
            size > bookings.bounds.heavy
            or len(bookings.moves) >= _HOURS_TO_KNOW_A_METER
        )

    def _judge_hour(self, row: int) -> Fault | None:
        bookings = self._bookings
        booked, step = bookings.booked[row], bookings.steps[row]
        reading, hours = bookings.readings[row], bookings.idle_hours(row)
        before = reading - step
        on_course = -bookings.negligible <= step <= bookings.possible(hours)
        excess = booked - step
        used = max(step, 0) if on_course else None
        if booked < 0:
            # A fall that lasts may be another meter. A sum that fell alone is not.
            kind, size = Kind.NEGATIVE, -booked
            certain = on_course and size > bookings.possible(1)
        elif on_course and excess > max(self._least, _RESET * before):
            # Home Assistant saw a fall within the hour, and counted up from zero.
            is_small = before <= max(step, bookings.negligible)
            if is_small and not self._stands_out(row, excess, 1):
                return None
            times = excess / reading if before > 0 and reading else 0
            again = 0 < math.ceil(times - 1e-9) * _RESET * before <= excess
            kind, size = Kind.LIFETIME_TOTAL if again else Kind.SPIKE, excess
            kind = Kind.ALL_ONES if is_all_ones(excess) else kind
            certain = self._is_proof(excess, 1)
        elif self._stands_out(row, booked, hours):
            # A rise that lasts may be another meter, however high it is.
            kind, size, certain = Kind.SPIKE, booked, False
            if is_all_ones(reading):
                kind, certain = Kind.ALL_ONES, True
            elif row and bookings.has_register and not before:
                kind, certain = Kind.LIFETIME_TOTAL, step > bookings.possible(hours)
            if excess <= self._least:
                used = None
        else:
            return None
        corrections = spread(bookings.slots(row), used, size, bookings)
        return self._fault(kind, certain, corrections, 0)

    def _judge_minutes(self, row: int) -> Fault | None:
        """A fall and its return within one hour spoil only the five-minute rows."""
        bookings = self._bookings
        slots, used = bookings.slots(row), max(bookings.booked[row], 0)
        fall = min(slots, key=lambda each: each.booked)
        if not abs(
            bookings.booked[row]
        ) < -fall.booked / 2 - self._least or not self._is_proof(-fall.booked, 1):
            return None
        rise = max(slots, key=lambda each: each.booked)
        kind = Kind.SPIKE if rise.start < fall.start else Kind.LIFETIME_TOTAL
        return Fault(kind, True, spread(slots, used, -fall.booked, bookings))

    def _stands_out(self, row: int, amount: float, hours: float) -> bool:
        """A car charges for hours on end; a false rise comes alone."""
        bookings = self._bookings
        if amount > bookings.possible(hours):
            return True
        bounds, believable = bookings.bounds, bookings.believable(hours)
        beside = [
            *bookings.booked[max(row - 1, 0) : row],
            *bookings.booked[row + 1 : row + 2],
        ]
        return (
            amount
            > max(believable, min(bounds.heavy, max(bounds.unusual, 12 * believable)))
            and max(beside, default=0) < amount / 10
        )

    def _fault(
        self, kind: Kind, certain: bool, corrections: list[Correction], leeway: float
    ) -> Fault | None:
        """None where somebody has put it right already, if only roughly."""
        fault = Fault(kind, certain, corrections)
        worst = max(abs(each.booked - each.right) for each in fault.hours)
        return fault if worst > max(leeway, self._bookings.negligible) else None


def spread(
    slots: Sequence[Slot], used: float | None, jump: float, bookings: Bookings
) -> list[Correction]:
    """Keep what sound rows booked, and give the rest of the use to the others.

    Where `used` is unknown, nothing is made up for them.
    """
    noise = bookings.negligible / 2
    jumped = [
        index
        for index, each in enumerate(slots)
        if not -noise
        <= min(each.booked, each.step)
        <= max(each.booked, each.step)
        < jump / 2
    ]
    stood = range(jumped[0], jumped[-1]) if jumped else ()
    blind = {*jumped, *(index for index in stood if not slots[index].step)}
    sound = [0.0 if index in blind else each.booked for index, each in enumerate(slots)]
    rest = 0.0 if used is None else used - math.fsum(sound)
    if rest < 0 and used is not None:
        factor = used / math.fsum(sound)
        right = [each * factor for each in sound]
    else:
        blind = blind or set(range(len(slots)))
        rate = rest / sum(slots[index].seconds for index in blind)
        right = [
            sound[index] + (rate * each.seconds if index in blind else 0)
            for index, each in enumerate(slots)
        ]
    return [
        Correction(slot.start, slot.booked, amount)
        for slot, amount in zip(slots, right, strict=True)
    ]
