"""From a statistic's rows to what the ledger is asked. It belongs in an executor."""

import math

from ...history.faults.fault import Fault
from ...history.faults.finder import rescaling
from ...history.sums import FIVE_MINUTES, Rows
from .chart import changes_by_day
from .series import Series

type Period = tuple[float, float]

ALWAYS: Period = (-math.inf, math.inf)


def rescaling_of(
    series: Series, factor: float, since: float, tables: tuple[Rows, Rows]
) -> tuple[Fault | None, float | None]:
    """Also the end of the last row."""
    recent = tables[1].starts
    end = recent[-1] + FIVE_MINUTES if recent else None
    return rescaling(*tables, series.bounds, factor, since), end


def changes_of(faults: list[Fault]) -> tuple[dict[float, float], dict[int, float]]:
    amounts: dict[float, float] = {}
    for fault in faults:
        for start, booked, right in fault.corrections:
            if booked != right:
                amounts[start] = amounts.get(start, 0) + right - booked
    return amounts, changes_by_day(faults)
