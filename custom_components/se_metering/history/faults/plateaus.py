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

_SHORTEST = 6
_MOST = 3
"""What happens more often is a habit, such as a machine that runs on weekdays."""
_HOURS_TO_COMPARE = 24
_DAYS_TO_COMPARE = 5
_HIGH = 15


def plateaus(bookings: Bookings) -> dict[range, Fault]:
    """Each by its rows."""
    booked, bounds = bookings.booked, bookings.bounds
    used = [row for row, each in enumerate(booked) if each > bookings.rounding]
    if len(used) < _HOURS_TO_COMPARE + _SHORTEST:
        return {}
    usual = _usual_by_hour(bookings, used)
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
        if len(run) < _SHORTEST or len(used) - len(high) < _HOURS_TO_COMPARE:
            continue
        exponent = round(math.log10(median(ratios)))
        pace = max(booked[row] / bookings.hours(row - 1, row) for row in run)
        is_long = len(run) > LONGEST_HEAVY_USE and (pace > bounds.unusual or exponent > 2)
        rows = range(run[0], run[-1] + 1)
        if exponent > 1 and (pace > bounds.heavy or is_long) and _is_even(bookings, rows):
            corrections = [
                Correction(slot.start, slot.booked, slot.booked / 10**exponent)
                for row in rows
                for slot in bookings.slots(row)
            ]
            found[rows] = Fault(Kind.WRONG_SCALE, False, corrections)
            if pace > bounds.impossible:
                impossible[rows] = found[rows]
    return found if len(found) <= _MOST else impossible


def _hour(bookings: Bookings, row: int) -> int:
    return int(bookings.starts[row] // HOUR % 24)


def _usual_by_hour(bookings: Bookings, used: list[int]) -> list[float]:
    """What each hour of the day books, when it books anything."""
    amounts = defaultdict(list)
    for row in sample(used):
        amounts[_hour(bookings, row)].append(bookings.booked[row])
    overall = median_low(each for hour in amounts.values() for each in hour)
    return [
        median_low(each) if len(each := amounts[hour]) >= _DAYS_TO_COMPARE else overall
        for hour in range(24)
    ]


def _is_even(bookings: Bookings, rows: range) -> bool:
    """Whether it holds no jumps of the register, which are another kind of fault."""
    booked, steps = bookings.booked, bookings.steps
    used = [booked[row] for row in rows if booked[row] > bookings.rounding]
    odd = sum(
        steps[row] < -bookings.negligible
        or not math.isclose(booked[row], steps[row], rel_tol=0.01)
        for row in rows
    )
    return odd < len(used) / 2 and max(used) < 100 * median(used)
