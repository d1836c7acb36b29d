"""Hours on end that book a hundred times the usual, with no jump to say why.

That is how a wrong scale looks in an import, or in a counter that restarts. A new
machine looks the same, so it is never certain.
"""

from collections import defaultdict
from itertools import groupby
import math
from statistics import median, median_low

from ..series import HOUR
from .bookings import Bookings, sample
from .excursions import LONGEST_HEAVY_USE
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
    usual = _usual_by_hour([(_hour(bookings, row), booked[row]) for row in sample(used)])
    least = _HIGH * min(usual)
    high = [
        (index, row, ratio)
        for index, row in enumerate(used)
        if booked[row] > least
        and (ratio := booked[row] / usual[_hour(bookings, row)]) > _HIGH
    ]
    found, impossible = {}, {}
    for _, members in groupby(enumerate(high), lambda pair: pair[1][0] - pair[0]):
        _, run, ratios = zip(*(each for _, each in members), strict=True)
        if len(run) < 2 or (exponent := round(math.log10(median(ratios)))) < 2:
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
    return found if len(found) <= _MOST else impossible


def _hour(bookings: Bookings, row: int) -> int:
    return int(bookings.starts[row] // HOUR % 24)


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
    """Whether the register bears it out. Its jumps are another kind of fault."""
    booked, steps = bookings.booked, bookings.steps
    lowest = -math.inf if bookings.runs_backwards else -bookings.negligible
    odd = sum(
        steps[row] < lowest or not math.isclose(booked[row], steps[row], rel_tol=0.01)
        for row in rows
    )
    return odd < used / 2
