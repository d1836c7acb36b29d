"""What the last search of a statistic found, so that the next reads only its end.

A change to the past moves all later sums, so a few of those vouch for it. A change
that does not, such as an import, is told to `Check.doubt`.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
import math
import time
from typing import Any

from ...history.counter import CounterKind
from ...history.faults.fault import Fault
from ...history.faults.finder import find_faults
from ...history.series import DAY, HOUR
from ...history.sums import FIVE_MINUTES, Rows
from ...statistics.tables import Statistic
from ...storage.codec import DAMAGE, as_records, dump, load
from ...storage.records import FileStore
from .findings import Finding
from .series import Series

type TimeRange = tuple[float, float]

ALWAYS: TimeRange = (-math.inf, math.inf)
CONTEXT = 14 * DAY
"""What is read before the new rows, to know what is ordinary."""
_MARKS = (0, DAY, 7 * DAY, 60 * DAY)
"""Before the last hour. A correction costs the rows since the mark before it."""
_KEPT_FOR = 60 * DAY


@dataclass(slots=True)
class Check:
    basis: str
    """All but the rows that the findings depend on."""
    found: list[Finding]
    marks: dict[int, float] = field(default_factory=dict)
    """The sum before each of some times."""
    at: float = field(default_factory=time.time)

    def doubt(self, since: float) -> None:
        self.marks = {at: total for at, total in self.marks.items() if at <= since}


@dataclass(frozen=True, slots=True)
class Search:
    """Of one statistic. All of this blocks."""

    series: Series
    basis: str
    told: CounterKind | None
    until: float
    """Later rows are still to be corrected."""
    adjusted: Collection[float] = ()
    """The times of the rows that we have seen somebody adjust."""

    def run(
        self, statistic: Statistic, last: Check | None
    ) -> tuple[Check, tuple[Rows, Rows]]:
        """Also the rows that were read, which reach to the end."""
        if last and (tables := self._end_if_nothing_is_new(statistic, last)):
            check = Check(self.basis, last.found)
        else:
            tables = statistic.columns(HOUR), statistic.columns(FIVE_MINUTES)
            check = Check(self.basis, [each for each, _ in self.faults(tables)])
        # A short past is read as quickly as its end.
        if (starts := tables[0].starts) and (last or starts[-1] - starts[0] > CONTEXT):
            end = int(min(starts[-1] + HOUR, self.until) // HOUR * HOUR)
            times = [end - each for each in _MARKS]
            check.marks = dict(zip(times, statistic.sums_before(times), strict=True))
        return check, tables

    def faults(
        self, tables: tuple[Rows, Rows], period: TimeRange = ALWAYS
    ) -> list[tuple[Finding, Fault]]:
        found = (
            # An adjustment can copy the recorder's arithmetic to the last digit.
            replace(each, certain=False)
            if any(each.start <= at < each.end for at in self.adjusted)
            else each
            for each in find_faults(*tables, self.series.bounds, self.told)
            if period[0] < each.end <= self.until and each.start < period[1]
        )
        return [(Finding.of(self.series, each), each) for each in found]

    def _end_if_nothing_is_new(
        self, statistic: Statistic, last: Check
    ) -> tuple[Rows, Rows] | None:
        """The end only says whether to search: a fault is judged by the whole past."""
        if last.basis != self.basis or not last.marks:
            return None
        since, times = 0, sorted(last.marks)
        for at, total in zip(times, statistic.sums_before(times), strict=True):
            if total != last.marks[at]:
                break
            since = at
        if not since or any(each.end > since for each in last.found):
            return None
        hours = statistic.columns(HOUR, since - CONTEXT)
        tables = hours, statistic.columns(FIVE_MINUTES, since)
        if not hours.starts:
            return None
        # Else the first row would seem to book all that came before it.
        first, second = (
            rows._replace(sums=[each - hours.sums[0] for each in rows.sums])
            for rows in tables
        )
        seen = {(each.end, each.kind) for each, _ in self.faults((first, second))}
        # New rows can also acquit: a second restart shows that the first was meant.
        known = {(e.end, e.kind) for e in last.found if e.end > since - CONTEXT / 2}
        return tables if known <= seen and all(e <= since for e, _ in seen) else None


class CheckStore(FileStore):
    """Losing any of it only costs a search."""

    NAME = "checks"

    checks: dict[str, Check]

    def restore(self, stored: Any) -> None:
        self.checks = {}
        for name, record in as_records(stored, self.key).items():
            with suppress(*DAMAGE):
                if (check := load(Check, record)).at > time.time() - _KEPT_FOR:
                    self.checks[name] = check

    def content(self) -> Any:
        return dump(self.checks)
