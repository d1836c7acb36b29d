"""Hours on end that book a hundred times the usual, with no jump to say why.

That is how a wrong scale looks in an import, or in a counter that restarts. A new
machine looks the same, so it is never certain.
"""

from collections import defaultdict
from itertools import groupby
import math
from statistics import median_low, quantiles

from .bookings import LONGEST_HEAVY_USE, Bookings, sample
from .excursions import excursions
from .fault import Correction, Fault, Kind

_MOST = 3
"""What happens more often is a habit, such as a machine that runs on weekdays."""
_HOURS_TO_COMPARE = 6
_DAYS_TO_COMPARE = 7
_HIGH = 10


def plateaus(bookings: Bookings) -> dict[range, Fault]:
    """Each by its rows."""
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
    found = found if len(found) <= _MOST else impossible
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
