"""From a statistic's rows to what the ledger is asked. It belongs in an executor."""

import math

from ...history.counter import CounterKind
from ...history.faults.fault import Fault
from ...history.faults.finder import find_faults, rescaling
from ...history.sums import FIVE_MINUTES, Rows
from .chart import changes_by_day
from .findings import Finding
from .series import Series

type Period = tuple[float, float]

ALWAYS: Period = (-math.inf, math.inf)


def faults_within(
    series: Series,
    period: Period,
    until: float,
    told: CounterKind | None,
    tables: tuple[Rows, Rows],
) -> list[tuple[Finding, Fault]]:
    return [
        (Finding.of(series, fault), fault)
        for fault in find_faults(*tables, series.bounds, told)
        if period[0] < fault.end <= until and fault.start < period[1]
    ]


def rescaling_of(
    series: Series, factor: float, tables: tuple[Rows, Rows]
) -> tuple[Fault | None, float | None]:
    """Also the end of the last row."""
    recent = tables[1].starts
    end = recent[-1] + FIVE_MINUTES if recent else None
    return rescaling(*tables, series.bounds, factor), end


def changes_of(faults: list[Fault]) -> tuple[dict[float, float], dict[int, float]]:
    amounts: dict[float, float] = {}
    for fault in faults:
        for start, booked, right in fault.corrections:
            if booked != right:
                amounts[start] = amounts.get(start, 0) + right - booked
    return amounts, changes_by_day(faults)
