"""What statistics have booked between any times. Everything here blocks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import compress, count, pairwise
import math
from operator import is_none, sub
from typing import Any, NamedTuple

from ..history.series import HOUR
from ..history.sums import FIVE_MINUTES
from .tables import Statistic, Tables, unit_factor


class SourceStatistic(NamedTuple):
    statistic_id: str
    direction: int = 0
    """If it is of import less export: 1 for its rises, and -1 for its falls."""


class _Part:
    """A statistic, with the times that its two tables cover."""

    def __init__(self, statistic: Statistic, factor: float, direction: int) -> None:
        self.statistic, self.factor, self.direction = statistic, factor, direction
        hours, slots = (statistic.columns(e, 0, 0).starts for e in (HOUR, FIVE_MINUTES))
        slots_from = slots[0] if slots else math.inf
        has_past = bool(hours) and hours[0] + HOUR <= slots_from
        self.hourly_until = slots_from if has_past else -math.inf
        self.begin = hours[0] if has_past else slots_from
        self.first_end = self.begin + (HOUR if has_past else FIVE_MINUTES)
        span = FIVE_MINUTES if slots else HOUR
        self.end = max(statistic.columns(span, math.inf).starts, default=-span) + span
        # The purge leaves only a part of an hour.
        whole_from = math.ceil(min(slots_from, self.end) / HOUR) * HOUR
        self.coarse_until: float = whole_from if has_past else 0
        self.since, self.until = -math.inf, math.inf
        """When it is the one that counts."""

    def uses(self, times: Sequence[float]) -> list[float]:
        split = bisect_right(times, self.hourly_until)
        sums = self._sums(HOUR, times[:split]) + self._sums(FIVE_MINUTES, times[split:])
        uses = [*map(sub, sums[1:], sums, strict=False)]
        if self.direction:
            return [max(each * self.direction * self.factor, 0) for each in uses]
        return uses if self.factor == 1 else [each * self.factor for each in uses]

    def _sums(self, span: int, times: Sequence[float]) -> list[float]:
        """Within a row, its use is spread evenly."""
        if not times:
            return []
        wanted = [each - span for each in times]
        sums = self.statistic.sums_of(span, wanted)
        starts = list(sums)

        def between(since: float) -> float:
            """The sum a row's length after a time at which no row starts."""
            index = bisect_right(starts, since)
            before = sums[starts[index - 1]] if index else 0.0
            if index == len(starts) or (part := since + span - starts[index]) <= 0:
                return before
            return before + (sums[starts[index]] - before) * part / span

        found: list[Any] = [*map(sums.get, wanted)]
        for index in compress(count(), map(is_none, found)):
            found[index] = between(wanted[index])
        return found


class Recorded:
    """A total's use. Each of its statistics stands in before the earlier one began."""

    def __init__(
        self,
        tables: Tables,
        origins: Iterable[SourceStatistic],
        unit: str | None,
        start: float,
    ) -> None:
        """Nothing before `start` will be asked for."""
        parts: list[_Part] = []
        for name, direction in origins:
            if parts and parts[-1].first_end <= start:
                break
            statistic = tables.find(name)
            if not (statistic and (factor := unit_factor(statistic.unit, unit))):
                continue
            part = _Part(statistic, factor, direction)
            if part.begin >= (parts[-1].begin if parts else math.inf):
                continue
            if parts:
                # A statistic lacks what came before its first state.
                newer = parts[-1]
                cut = newer.first_end if part.end >= newer.first_end else newer.begin
                newer.since = part.until = cut
            parts.append(part)
        self._parts = parts
        self.first_row = (parts[-1].begin, parts[-1].first_end) if parts else None
        self.end = max((min(each.end, each.until) for each in parts), default=0.0)
        self.is_net = any(each.direction for each in parts)
        self.coarse_until = max(
            (min(e.coarse_until, e.until) for e in parts), default=0.0
        )
        """From then on it has five-minute rows."""

    def uses(self, times: Sequence[float]) -> list[float]:
        """Between each time and the next."""
        found = [0.0] * (len(times) - 1)
        for part in self._parts:
            since, until = max(part.since, times[0]), min(part.until, times[-1])
            if since < until:
                first, last = bisect_right(times, since), bisect_left(times, until)
                uses = part.uses([since, *times[first:last], until])
                uses[0] += found[first - 1]
                uses[-1] += found[last - 1] if last > first else 0
                found[first - 1 : last] = uses
        return found


def periods(
    start: float, end: float, fine_from: float, edges: Iterable[float] | None = None
) -> list[float]:
    """The times between the recorder's rows: all, or at least those around edges."""
    fine_from = math.ceil(fine_from / HOUR) * HOUR
    ordered, times = sorted(edges or ()), [start]
    for span, (since, until) in zip(
        (HOUR, FIVE_MINUTES),
        pairwise((start, min(max(fine_from, start), end), end)),
        strict=True,
    ):
        rows: Sequence[float] = range(
            math.ceil(since / span) * span, math.floor(until) + 1, span
        )
        inside = ordered[bisect_left(ordered, since) : bisect_left(ordered, until)]
        if edges is not None and 2 * len(inside) < len(rows):
            around = {each // span * span for each in inside}
            rows = sorted(around.union(-(-each // span) * span for each in inside))
        times += rows[bisect_right(rows, times[-1]) : bisect_left(rows, end)]
    return [*times, end]
