"""The use of some periods before and after a correction, which can be made again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
import math
from typing import NamedTuple, Self

from ..history.sums import Sums, clusters
from .tables import Statistic, Tables


class Period(NamedTuple):
    start: float
    end: float
    state: float | None
    """With the use, it tells the row from that of another statistic."""
    before: float
    after: float


type Lacks = dict[Period, float | None]


@dataclass(slots=True)
class Change:
    """To one statistic."""

    statistic_id: str
    key: int
    unit: str | None
    periods: list[Period]
    """Five-minute rows, and their hours for the time after the purge."""
    rounding: float

    @classmethod
    def of(cls, statistic: Statistic, amounts: Mapping[float, float]) -> Self:
        """What adding these amounts, by time, would do."""
        periods: dict[tuple[float, float], Period] = {}
        largest = 0.0
        for times in clusters(amounts):
            sums = statistic.sums(times[0], times[-1])
            for table in (Sums(sums.hours, ()), sums):
                for index, amount in table.by_row(
                    (t, amounts[t]) for t in times
                ).items():
                    if index < len(table.rows):
                        row, use = table.rows[index], table.use(index)
                        periods[row[:2]] = Period(*row[:3], use, use + amount)
                        largest = max(largest, abs(row.sum), abs(use))
        # After an all-ones value a sum has few digits left for the use.
        rounding = 8 * math.ulp(largest + math.fsum(map(abs, amounts.values())))
        name = statistic.metadata["statistic_id"]
        return cls(name, statistic.key, statistic.unit, [*periods.values()], rounding)

    def reversed(self) -> Self:
        back = [e._replace(before=e.after, after=e.before) for e in self.periods]
        return replace(self, periods=back)

    def find(self, tables: Tables) -> tuple[Statistic, Lacks] | None:
        """Also after a rename or a hand-over. Either may have got another's rows."""
        for each in tables.find_by_key(self.key), tables.find(self.statistic_id):
            if each and each.unit == self.unit and (lacks := self._compare(each)):
                return each, lacks
        return None

    def _compare(self, statistic: Statistic) -> Lacks:
        """What each period lacks of `after`; None if it does not hold `before` either.

        Periods whose row is gone, or has another state, are left out.
        """
        rows = {}
        for times in clusters(each.start for each in self.periods):
            sums = statistic.sums(times[0], times[-1])
            for index in range(sums.index(times[0]), len(sums.rows)):
                rows[sums.rows[index][:3]] = sums.use(index), sums.rows[index].sum
        found: Lacks = {}
        for each in self.periods:
            if each[:3] not in rows:
                continue
            use, total = rows[each[:3]]
            least = 1e-9 + self.rounding + 8 * math.ulp(total)
            if abs(use - each.after) <= least:
                found[each] = 0
            else:
                is_held = abs(use - each.before) <= least
                found[each] = each.after - use if is_held else None
        return found
