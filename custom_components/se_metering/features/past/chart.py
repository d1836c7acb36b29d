"""A statistic's whole history in a few dozen bars, before and after its fixes."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from itertools import pairwise
import math
from typing import Any

from homeassistant.util import dt as dt_util

from ...history.faults.fault import Fault
from ...history.sums import Rows
from .findings import local_time

MOST_BARS = 60


def _day(timestamp: float) -> date:
    return local_time(timestamp).date()


def _midnight(day: date) -> int:
    return int(dt_util.start_of_local_day(day).timestamp())


def changes_by_day(faults: Iterable[Fault]) -> dict[int, float]:
    """What fixing them adds to each day, by its midnight."""
    days: defaultdict[date, float] = defaultdict(float)
    for fault in faults:
        for start, booked, right in fault.hours:
            days[_day(start)] += right - booked
    return {_midnight(day): amount for day, amount in days.items()}


def chart(
    since: float,
    tables: tuple[Rows, Rows],
    sums_before: Callable[[list[int]], list[float]],
    fixed: Iterable[Mapping[int, float]],
    unfixed: Mapping[str, Mapping[int, float]],
) -> dict[str, Any]:
    """The use of each bar now, and what the fixes and each fault change of it.

    Of `tables`, only the last rows are needed.
    """
    filled = [rows for rows in tables if rows.starts]
    first = _day(since)
    count = (_day(max(rows.starts[-1] for rows in filled)) - first).days + 1
    length = math.ceil(count / MOST_BARS)
    days = [first + timedelta(each) for each in range(0, count, length)]
    starts = [_midnight(each) for each in days]
    newest = max(reversed(filled), key=lambda rows: rows.starts[-1]).sums[-1]
    sums = [0, *sums_before(starts[1:]), newest]

    def by_bar(*changes: Mapping[int, float]) -> list[tuple[int, float]]:
        bars: defaultdict[int, float] = defaultdict(float)
        for midnight, amount in (item for each in changes for item in each.items()):
            bars[max(bisect_right(starts, midnight) - 1, 0)] += amount
        return list(bars.items())

    return {
        "days": [each.isoformat() for each in days],
        "days_a_bar": length,
        "use": [after - before for before, after in pairwise(sums)],
        "fixed": by_bar(*fixed),
        "unfixed": {name: by_bar(each) for name, each in unfixed.items()},
    }
