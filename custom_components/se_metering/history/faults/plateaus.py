"""Hours on end that book a hundred times the usual, with no jump to say why.

That is how a wrong scale looks in an import, or in a counter that restarts.
"""

from itertools import groupby
import math
from statistics import median, quantiles

from .bookings import Bookings, sample
from .fault import Correction, Fault, Kind

_SHORTEST = 6
_MOST = 3
"""What happens more often is a habit, such as a machine that runs on weekdays."""
_HOURS_TO_COMPARE = 24
_HIGH = 20


def plateaus(bookings: Bookings) -> dict[range, Fault]:
    """Each by its rows."""
    booked, bounds = bookings.booked, bookings.bounds
    used = [each for each in sample(booked) if each > bookings.rounding]
    if len(used) < _HOURS_TO_COMPARE + _SHORTEST:
        return {}
    high = _HIGH * quantiles(used)[0]
    ordinary = [each for each in used if each <= high]
    rows = [row for row, each in enumerate(booked) if each > high]
    found = {}
    for _, members in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        run = [row for _, row in members]
        if len(run) < _SHORTEST or len(ordinary) < _HOURS_TO_COMPARE:
            continue
        level = median(booked[row] for row in run)
        exponent = round(math.log10(level / median(ordinary)))
        pace = level * len(run) / bookings.hours(run[0] - 1, run[-1])
        if exponent > 1 and pace > bounds.heavy and _is_even(bookings, run, level):
            corrections = [
                Correction(slot.start, slot.booked, slot.booked / 10**exponent)
                for row in run
                for slot in bookings.slots(row)
            ]
            certain = pace > bounds.impossible and max(ordinary) < bounds.heavy
            found[range(run[0], run[-1] + 1)] = Fault(
                Kind.WRONG_SCALE, certain, corrections
            )
    return found if len(found) <= _MOST else {}


def _is_even(bookings: Bookings, run: list[int], level: float) -> bool:
    """Whether it holds no jump of the register, which is another kind of fault."""
    booked, steps = bookings.booked, bookings.steps
    counted = sum(math.isclose(booked[row], steps[row], rel_tol=0.01) for row in run)
    return counted > len(run) / 2 and max(booked[row] for row in run) < 100 * level
