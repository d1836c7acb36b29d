"""Changes to whole series: merging two, parting them again, and setting one aside."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
import math
import time
from typing import Any

from homeassistant.const import UnitOfEnergy
from homeassistant.util import dt as dt_util, slugify

from ..const import DOMAIN
from ..history.hourly import hour_of
from ..history.merging import (
    SameRegister,
    Successor,
    followed_by,
    merged,
    priced,
    shifted,
)
from ..history.sums import FIVE_MINUTES, Row, Sums
from .followers import Cost
from .tables import Statistic, Tables, unit_factor

type Saved = dict[str, Any]

NO_ROWS = Sums((), ())


def saved_rows(sums: Sums, since: float = 0) -> Saved:
    rows = {"hours": sums.hours, "five_minutes": sums.minutes}
    return {k: [list(row) for row in v if row.end > since] for k, v in rows.items()}


def _loaded(saved: Saved) -> Sums:
    return Sums(*([Row(*row) for row in saved[k]] for k in ("hours", "five_minutes")))


def _copy_as(
    source: Statistic, statistic_id: str, name: str | None = None
) -> Statistic:
    """An empty series like the source."""
    metadata = source.metadata.copy()
    metadata["statistic_id"], metadata["name"] = statistic_id, name
    metadata["source"] = DOMAIN if ":" in statistic_id else "recorder"
    return source.tables.create(metadata)


def _move(source: Statistic, statistic_id: str, name: str | None = None) -> None:
    if ":" not in source.id + statistic_id:
        tables = source.tables
        tables.manager.update_statistic_id(
            tables.session, "recorder", source.id, statistic_id
        )
    else:
        source.hand_rows_to(_copy_as(source, statistic_id, name))
        source.drop()


def _archive_id(statistic_id: str, number: int) -> str:
    return f"{DOMAIN}:earlier_{number}_{slugify(statistic_id)[:200].strip('_')}"


def _set_aside(statistic: Statistic) -> None:
    names = (_archive_id(statistic.id, number) for number in count(1))
    free = next(name for name in names if not statistic.tables.find(name))
    label = statistic.metadata["name"] or statistic.id
    _move(statistic, free, f"{label} (until {dt_util.now().date()})")


def set_aside_from(
    former_ids: Sequence[str], unit: str | None, tables: Tables
) -> list[str]:
    """The series that were set aside from some ids and fit a unit, the latest first."""
    known = {e.id: e for e in tables.find_all() if e.metadata["source"] == DOMAIN}
    return [
        name
        for former in dict.fromkeys(former_ids)
        for number in range(len(known), 0, -1)
        if (name := _archive_id(former, number)) in known
        and unit_factor(known[name].unit, unit)
    ]


@dataclass(frozen=True)
class Reshaping(ABC):
    statistic_id: str
    fix_id: str | None = field(default=None, kw_only=True)
    """Under which the saved rows can be found again."""

    def replaced_rows(self, tables: Tables) -> Saved | None:
        """What has to be saved first; None if there is nothing to do."""
        return {} if tables.find(self.statistic_id) else None

    @abstractmethod
    def apply(self, tables: Tables) -> None:
        """In one transaction."""


@dataclass(frozen=True)
class SetAside(Reshaping):
    def apply(self, tables: Tables) -> None:
        if statistic := tables.find(self.statistic_id):
            _set_aside(statistic)


@dataclass(frozen=True, slots=True)
class _Merged:
    """A total or a cost, before and after, in the unit of the statistic."""

    name: str
    unit: str | None
    source: str | None
    theirs: Sums
    ours: Sums
    after: Sums
    since: float


@dataclass(frozen=True)
class Merge(Reshaping):
    """Make one of two series, under the id of either. The other is then gone.

    Ours is set aside instead if its unit is of another kind.
    """

    theirs: str
    ours: str
    rule: SameRegister | Successor
    unit: str | None = None
    """That of the rule's amounts."""
    keeps_theirs: bool = False
    costs: Sequence[Cost] = ()
    """Those of their total."""
    our_cost: str | None = None

    def _plan(self, tables: Tables) -> Iterator[_Merged]:
        theirs, ours = tables.find(self.theirs), tables.find(self.ours)
        if theirs is None:
            return
        unit = (tables.find(self.statistic_id) or theirs).unit
        old, new = sums_in(theirs, unit), sums_in(ours, unit)
        if self.keeps_theirs:
            old = _as_far_as_compiled(old, new)
        rule, to_rule = self.rule, unit_factor(unit, self.unit) or 1
        if old.rows:
            found = rule.amounts(old.scaled(to_rule), new.scaled(to_rule))
            amounts = {end: each / to_rule for end, each in found.items() if each}
            after = merged(old, new, amounts, rule.ours_from(old))
        else:
            amounts, after = {}, new
        changed = [*(row.end for row in (*new.rows[:1], *old.rows[-1:])), *amounts]
        in_place = changed and self.statistic_id == self.theirs
        since = hour_of(min(changed) - 1) if in_place else 0
        yield _Merged(self.statistic_id, unit, self.ours, old, new, after, since)
        own = tables.find(self.our_cost) if self.our_cost else None
        own_paid = own.sums() if own else NO_ROWS
        kwh = unit_factor(unit, UnitOfEnergy.KILO_WATT_HOUR) or 0
        for cost in self.costs:
            if statistic := tables.find(cost.statistic_id):
                paid = statistic.sums()
                pairs = (new, own_paid), (old, paid)
                money = priced(amounts, pairs, (cost.price or 0) * kwh)
                yield _Merged(
                    cost.statistic_id,
                    statistic.unit,
                    self.our_cost if own else None,
                    paid,
                    own_paid,
                    merged(paid, new, money, math.inf),
                    since,
                )

    def replaced_rows(self, tables: Tables) -> Saved | None:
        other = self.theirs if self.statistic_id == self.ours else self.ours
        if not self.fix_id and not tables.find(other):
            return None
        return {
            each.name: {
                "unit": each.unit,
                "since": each.since,
                "sum": each.theirs.sum_at(each.since),
                "source": each.source,
                "theirs": saved_rows(each.theirs, each.since),
                "ours": saved_rows(each.ours),
                "merged": saved_rows(each.after, each.since),
            }
            for each in self._plan(tables)
        }

    def apply(self, tables: Tables) -> None:
        theirs, ours = tables.find(self.theirs), tables.find(self.ours)
        if theirs and ours and not unit_factor(ours.unit, theirs.unit):
            _set_aside(ours)
            ours = None
        other = theirs if self.statistic_id == self.ours else ours
        if other is None:
            return
        if not (theirs and ours) and not self.keeps_theirs:
            _move(other, self.statistic_id)
            return
        for each in [*self._plan(tables)]:
            target = tables.find(each.name) or _copy_as(other, each.name)
            target.replace(each.after, each.since)
        if not self.keeps_theirs:
            other.drop()


def sums_in(statistic: Statistic | None, unit: str | None) -> Sums:
    factor = statistic and unit_factor(statistic.unit, unit)
    return statistic.sums().scaled(factor) if statistic and factor else NO_ROWS


def _as_far_as_compiled(imported: Sums, ours: Sums) -> Sums:
    """If the recorder finds a row of the hour that it compiles, all sensors lose it."""
    period = time.time() // FIVE_MINUTES * FIVE_MINUTES
    until = ours.minutes[-1].end if ours.minutes else period - FIVE_MINUTES
    running = [
        row._replace(start=until - FIVE_MINUTES, end=until)
        for row in imported.hours
        if row.start < until < row.end
    ]
    return Sums([row for row in imported.hours if row.end <= until], running[-1:])


@dataclass(frozen=True)
class Unmerge(Reshaping):
    """Put back what a `Merge` has saved. All that was counted since goes to ours."""

    ours: str
    saved: Saved

    def replaced_rows(self, tables: Tables) -> Saved | None:
        """None unless the total's rows are still as the merge left them."""
        found = {
            each.id: saved_rows(each.sums(), saved["since"])
            for statistic, source, saved in self._intact(tables)
            for each in (statistic, tables.find(source or ""))
            if each
        }
        return found if self.statistic_id in found else None

    def _intact(self, tables: Tables) -> Iterator[tuple[Statistic, str | None, Saved]]:
        """The total comes first, and may have been renamed."""
        for number, (name, saved) in enumerate(self.saved.items()):
            statistic = tables.find(name if number else self.statistic_id)
            if not statistic or statistic.unit != saved["unit"]:
                continue
            now, written = statistic.sums(saved["since"]), _loaded(saved["merged"])
            # A fix of an earlier time moves all sums, and five-minute rows are purged.
            offset = now.sum_at(saved["since"]) - saved["sum"]
            kept = now.minutes[0].start if now.minutes else math.inf
            rows = (*written.hours, *(e for e in written.minutes if e.start >= kept))
            sums = {row[:2]: row.sum - offset for row in (*now.hours, *now.minutes)}
            if all(abs(sums.get(e[:2], math.inf) - e.sum) < 1e-6 for e in rows):
                yield statistic, saved["source"] if number else self.ours, saved

    def apply(self, tables: Tables) -> None:
        for statistic, source, saved in [*self._intact(tables)]:
            since, ours = saved["since"], _loaded(saved["ours"])
            now, written = statistic.sums(since), _loaded(saved["merged"]).rows
            at = written[-1].end if written else since
            later = shifted(now, -now.sum_at(at), at)
            if source != statistic.id:
                offset = now.sum_at(since) - saved["sum"]
                back = shifted(_loaded(saved["theirs"]), offset, 0)
                if source != self.ours:
                    # The cost's sensor runs on, and counts from its last row's state.
                    back = followed_by(back, later, 0)
                statistic.replace(back, since)
            if source:
                own = tables.find(source) or _copy_as(statistic, source)
                own.replace(followed_by(ours, later, 1))


@dataclass(frozen=True)
class Fork(Reshaping):
    """Give our sensor, if it has no series, that of `source` from a time on."""

    source: str
    since: float
    unit: str | None
    """If the source does not fit it, it is ours alone."""

    def replaced_rows(self, tables: Tables) -> Saved | None:
        wanted = tables.find(self.source) and not tables.find(self.statistic_id)
        return {} if wanted else None

    def apply(self, tables: Tables) -> None:
        if (source := tables.find(self.source)) and not tables.find(self.statistic_id):
            if not unit_factor(source.unit, self.unit):
                _move(source, self.statistic_id)
            elif self.since < math.inf:
                sums = source.sums(self.since)
                rows = shifted(sums, -sums.sum_at(self.since), self.since)
                _copy_as(source, self.statistic_id).replace(rows)
