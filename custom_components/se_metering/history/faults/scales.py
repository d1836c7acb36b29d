"""Times in which a statistic was booked a power of ten too high or too low."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, takewhile
import math
from statistics import fmean, median, median_low, quantiles
from typing import NamedTuple

from .bookings import LONGEST_HEAVY_USE, Bookings, Slot, sample
from .fault import Correction, Fault, Kind
from .jumps import excursions

_NEARBY = 48
"""So many steps on each side of a change say how fast the register counted."""
_STEPS_TO_TELL = 6
_ROWS_FOR_A_MEDIAN = 100
_STEPS_OF_A_LIFETIME = 20
_SAME_PACE = math.log10(1.25)
_MOST_PLATEAUS = 3
"""What happens more often is a habit, such as a machine that runs on weekdays."""
_HOURS_TO_COMPARE = 6
_DAYS_TO_COMPARE = 7
_HIGH = 10


class _Change(NamedTuple):
    row: int
    exponent: int
    pace_agrees: bool | None
    """None if there are too few steps to tell."""


@dataclass(frozen=True)
class Stretch:
    """Rows with one scale. In the first the scale changed, unless that is row 0."""

    rows: range
    shown: int
    """The power of ten by which its readings are too high."""
    booked: int
    """The same for its use, which may have been corrected since."""
    certain: bool = False
    keeps_pace: bool = False
    """It counts as fast as the rows before it, as another meter would."""


def stretches(bookings: Bookings) -> list[Stretch]:
    """All rows by scale. Most statistics are one stretch."""
    changes = _changes(bookings)
    firsts = [0, *(each.row for each in changes), len(bookings.steps)]
    found, level = [], 0
    for (first, end), change in zip(
        pairwise(firsts), (_Change(0, 0, None), *changes), strict=True
    ):
        level += change.exponent
        rows = range(first, end)
        corrected = _corrected_by(bookings, rows) if changes else 0
        keeps_pace = change.pace_agrees is False
        found.append(Stretch(rows, level, level + corrected, keeps_pace=keeps_pace))
    if not changes:
        return found
    right = _right_level(bookings, found)
    found = [
        replace(each, shown=each.shown - right, booked=each.booked - right)
        for each in found
    ]
    return [
        replace(each, certain=_is_certain(bookings, found, index))
        for index, each in enumerate(found)
    ]


def at_right_scale(bookings: Bookings, found: Sequence[Stretch]) -> Bookings:
    """The same statistic, had it never changed its scale."""
    readings: list[float] = []
    booked: list[float] = []
    fine: dict[int, list[Slot]] = {}
    for each in found:
        rows = slice(each.rows.start, each.rows.stop)
        shown, used = 10.0**-each.shown, 10.0**-each.booked
        readings += [reading * shown for reading in bookings.readings[rows]]
        booked += [amount * used for amount in bookings.booked[rows]]
        if first := each.rows.start:
            booked[first] = max(readings[first] - readings[first - 1], 0)
        fine |= {
            row: [
                Slot(*s[:2], s.booked * used, s.step * shown, s.reading * shown)
                for s in slots
            ]
            for row, slots in bookings.fine.items()
            if row in each.rows and (row != first or not first)
        }
    changes = frozenset(each.rows.start for each in found[1:])
    return replace(
        bookings, readings=readings, booked=booked, fine=fine, judged=changes
    )


def _changes(bookings: Bookings) -> list[_Change]:
    leaps = [
        row
        for row, (before, after) in enumerate(pairwise(bookings.readings), 1)
        if (0 < 7 * before < after or 0 < 7 * after < before)
        and row not in bookings.new_cycles
    ]
    candidates = [each for row in leaps if (each := _change_in(bookings, row))]
    kept = {each for each in candidates if each.pace_agrees}
    for there, back in pairwise(candidates):
        if there.exponent == -back.exponent:
            kept |= {there, back}
    return sorted(kept, key=lambda each: each.row)


def _change_in(bookings: Bookings, row: int) -> _Change | None:
    before, after = bookings.readings[row - 1 : row + 1]
    exponent = round(math.log10(after / before))
    used = after / 10.0**exponent - before
    if not -before / 1000 <= used <= before / 4:
        return None
    index = bisect_left(bookings.moves, row)
    earlier = _steady_steps(
        bookings, bookings.moves[max(index - _NEARBY, 0) : index][::-1]
    )
    later = _steady_steps(bookings, bookings.moves[index + 1 : index + 1 + _NEARBY])
    # A counter that starts afresh may well be at a tenth, above all after a gap.
    least = _STEPS_OF_A_LIFETIME + 2 * (bookings.hours(row - 1, row) - 1)
    for steps, reading in ((earlier, before), (later, after)):
        if not steps or reading < least * fmean(steps):
            return None
    fastest = max(*earlier, max(later) / 10.0**exponent)
    if used > before / 100 + 10 * fastest * bookings.idle_hours(row):
        return None
    faster = math.log10(median(later) / median(earlier))
    enough = min(len(earlier), len(later)) >= _STEPS_TO_TELL
    if enough and abs(faster) < _SAME_PACE:
        return None  # Another meter, since no scale changes the reading alone.
    agrees = abs(faster - exponent) < abs(faster)
    return _Change(row, exponent, agrees if enough else None)


def _steady_steps(bookings: Bookings, rows: Sequence[int]) -> list[float]:
    """The steps of these rows, as far as the next jump."""
    steps, readings = bookings.steps, bookings.readings
    steady = takewhile(lambda row: 0 < steps[row] < readings[row] * 0.8, rows)
    found = [steps[row] for row in steady]
    # One of them may be a spike.
    return sorted(found)[:-1] if len(found) > _STEPS_TO_TELL else found


def _corrected_by(bookings: Bookings, rows: range) -> int:
    steps, booked = bookings.steps, bookings.booked
    ratios = [
        booked[row] / steps[row]
        for row in sample(rows[1:], _ROWS_FOR_A_MEDIAN)
        if steps[row] > 0 and booked[row] > 0
    ]
    return round(math.log10(median(ratios))) if ratios else 0


def _pace(bookings: Bookings, stretch: Stretch) -> float:
    """What an ordinary hour of it booked, of those that booked anything."""
    rates = [
        bookings.booked[row] / bookings.idle_hours(row)
        for row in sample(stretch.rows[1:], _ROWS_FOR_A_MEDIAN)
        if bookings.booked[row] > 0
    ]
    return median(rates) if rates else 0.0


def _right_level(bookings: Bookings, found: Sequence[Stretch]) -> int:
    """The one that a home can have and that the register returns to, else today's."""
    times: Counter[int] = Counter()
    hours: Counter[int] = Counter()
    too_fast = set()
    for each in found:
        times[each.booked] += len(each.rows) >= _STEPS_TO_TELL
        hours[each.booked] += len(each.rows)
        if _pace(bookings, each) > bookings.bounds.heavy:
            too_fast.add(each.booked)
    return max(
        hours,
        key=lambda level: (
            level not in too_fast,
            times[level],
            hours[level] if len(found) > 2 else level == found[-1].booked,
        ),
    )


def _is_certain(bookings: Bookings, found: Sequence[Stretch], index: int) -> bool:
    """Of two scales that a home can have, only the dial can say which is right.

    That one of them comes back proves nothing: the wrong one may do so too.
    """
    before, after = (
        sum(len(each.rows) for each in side if not each.booked)
        for side in (found[:index], found[index + 1 :])
    )
    stretch, bounds = found[index], bookings.bounds
    pace = _pace(bookings, stretch)
    is_brief = len(stretch.rows) < min(_STEPS_TO_TELL, (before + after) / 10)
    if before and after and (is_brief or pace > bounds.heavy):
        return bookings.has_register and (is_brief or stretch.booked > 0)
    return pace > bounds.impossible > pace / 10.0**stretch.booked * 5


def plateaus(bookings: Bookings) -> dict[range, Fault]:
    """Hours on end that book a hundred times the usual, with no jump to say why.

    That is how a wrong scale looks in an import, or in a counter that restarts. A new
    machine looks the same, so it is never certain.
    """
    booked, bounds = bookings.booked, bookings.bounds
    if bookings.runs_backwards:
        booked = list(map(abs, booked))
    used = [row for row, each in enumerate(booked) if each > bookings.rounding]
    if len(used) <= _HOURS_TO_COMPARE:
        return {}
    usual = _usual_by_hour(
        [(bookings.hour_of_day(row), booked[row]) for row in sample(used)]
    )
    least = _HIGH * min(usual)
    surely = _HIGH**2 * quantiles(booked[row] for row in sample(used))[0]
    high = [
        (index, row, ratio)
        for index, row in enumerate(used)
        if booked[row] > least
        for ratio in (booked[row] / usual[bookings.hour_of_day(row)],)
        if ratio > _HIGH or booked[row] > surely
    ]
    found, impossible = {}, {}
    for _, members in groupby(enumerate(high), lambda pair: pair[1][0] - pair[0]):
        _, run, ratios = zip(*(each for _, each in members), strict=True)
        # An idle hour is compared with a busy one, where a meter has no daily round.
        exponent = round(math.log10(sorted(ratios)[3 * (len(run) - 1) // 4]))
        if len(run) < 2 or exponent < 2:
            continue
        paces = sorted(booked[row] / bookings.hours(row - 1, row) for row in run)
        # One high hour is a jump. A car charges for some, but not for a day.
        most = bounds.heavy
        if len(run) > LONGEST_HEAVY_USE:
            most = bounds.unusual if exponent == 2 else bounds.negligible
        rows = range(run[0], run[-1] + 1)
        if paces[-2] > most and _was_counted(bookings, rows, len(run)):
            corrections = [
                Correction(slot.start, slot.booked, slot.booked / 10**exponent)
                for row in rows
                for slot in bookings.slots(row)
            ]
            found[rows] = Fault(Kind.WRONG_SCALE, False, corrections)
            if paces[-2] > bounds.impossible:
                impossible[rows] = found[rows]
    found = found if len(found) <= _MOST_PLATEAUS else impossible
    # A reading that jumped and came back is another kind of fault.
    away = (
        {row for each in excursions(bookings) for row in each.rows} if found else set()
    )
    return {rows: each for rows, each in found.items() if away.isdisjoint(rows)}


def _usual_by_hour(used: list[tuple[int, float]]) -> list[float]:
    """What each hour of the day books, when it books anything."""
    amounts = defaultdict(list)
    for hour, amount in used:
        amounts[hour].append(amount)
    overall = median_low(amount for _, amount in used)
    return [
        median_low(each) if len(each := amounts[hour]) >= _DAYS_TO_COMPARE else overall
        for hour in range(24)
    ]


def _was_counted(bookings: Bookings, rows: range, used: int) -> bool:
    """Whether the register bears it out."""
    booked, steps = bookings.booked, bookings.steps
    lowest = -math.inf if bookings.runs_backwards else -bookings.negligible
    odd = sum(
        steps[row] < lowest or not math.isclose(booked[row], steps[row], rel_tol=0.01)
        for row in rows
    )
    # Rises and the fall that undoes them are jumps.
    amounts = booked[rows.start : rows.stop]
    largest = max(map(abs, amounts))
    is_undone = used <= _HOURS_TO_COMPARE and abs(sum(amounts)) < largest / 4
    return odd < used / 2 and not is_undone
