"""Faults as users are told of them: one by one, in a few lines, and in a chart."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from hashlib import sha256
from itertools import pairwise
import math
from typing import Any, NamedTuple

from homeassistant.util import dt as dt_util

from ...history.faults.fault import Correction, Fault, Kind
from ...history.sums import Rows
from .series import Series

_DECIMALS = 4
_MOST_BARS = 60
_MOST_LINES = 6


def local_time(timestamp: float) -> datetime:
    return dt_util.as_local(dt_util.utc_from_timestamp(timestamp))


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


class Finding(NamedTuple):
    """A fault without its rows, of which there may be years. It is stored."""

    id: str
    kind: Kind
    certain: bool
    end: float
    whole: Correction
    summary: Correction
    days: dict[int, float]
    """What fixing it adds to each day."""

    @classmethod
    def of(cls, series: Series, fault: Fault) -> Finding:
        name = f"{series.key} {fault.kind} {fault.start} {fault.certain}"
        return cls(
            sha256(name.encode()).hexdigest()[:12],
            fault.kind,
            fault.certain,
            fault.end,
            fault.whole,
            fault.summary,
            changes_by_day([fault]),
        )

    def as_response(self, series: Series) -> dict[str, Any]:
        return {
            "id": self.id,
            "statistic_id": series.statistic_id,
            "kind": self.kind.value,
            "start": local_time(self.whole.start).isoformat(),
            "end": local_time(self.end).isoformat(),
            "booked": round(self.whole.booked, _DECIMALS),
            "right": round(self.whole.right, _DECIMALS),
            "unit": series.unit,
            "certain": self.certain,
        }


@dataclass(frozen=True, slots=True)
class RepairLine:
    """One line with a tick: a finding, or the many lesser ones of a statistic."""

    series: Series
    findings: list[Finding]

    @property
    def first(self) -> Finding:
        return self.findings[0]

    @property
    def amounts(self) -> Correction:
        if len(self.findings) == 1:
            return self.first.summary
        return Correction(
            self.first.whole.start,
            sum(each.summary.booked for each in self.findings),
            sum(each.summary.right for each in self.findings),
        )

    @property
    def ids(self) -> list[str]:
        return [each.id for each in self.findings]


def items_of(series: Series, findings: list[Finding]) -> list[RepairLine]:
    """A plug that is zero every night has hundreds of faults, and gets a few lines."""
    if len(findings) <= _MOST_LINES:
        return [RepairLine(series, [each]) for each in findings]
    by_size = sorted(findings, key=lambda each: -each.summary.size)
    worst = {each.id for each in by_size[: _MOST_LINES - 2]}
    groups = [[each] for each in findings if each.id in worst]
    for certain in (True, False):
        groups += [[e for e in findings if e.id not in worst and e.certain is certain]]
    return [RepairLine(series, each) for each in groups if each]


def chart(
    since: float,
    tables: tuple[Rows, Rows],
    sums_before: Callable[[list[int]], list[float]],
    fixed: Iterable[Mapping[int, float]],
    unfixed: Mapping[str, Mapping[int, float]],
) -> dict[str, Any]:
    """The whole history in a few dozen bars, and what each fix or fault changes.

    Of `tables`, only the last rows are needed.
    """
    filled = [rows for rows in tables if rows.starts]
    first = _day(since)
    count = (_day(max(rows.starts[-1] for rows in filled)) - first).days + 1
    length = math.ceil(count / _MOST_BARS)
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
