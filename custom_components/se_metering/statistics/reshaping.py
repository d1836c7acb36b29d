"""Changes to whole series: merging two, parting them again, and setting one aside."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import count
from typing import Any

from homeassistant.components.recorder.const import DOMAIN as RECORDER
from homeassistant.util import dt as dt_util, slugify

from ..const import DOMAIN
from ..history.sums import Row, Sums, merge
from .tables import Statistic, Tables, unit_factor

type Saved = dict[str, Any]


def _saved(statistic: Statistic, since: float = 0) -> Saved:
    sums = statistic.sums(since)
    rows = {"hours": sums.hours, "five_minutes": sums.minutes}
    table = {name: [list(row) for row in each] for name, each in rows.items()}
    return {statistic.metadata["statistic_id"]: {"unit": statistic.unit, **table}}


def _copy_as(
    source: Statistic, statistic_id: str, name: str | None = None
) -> Statistic:
    """An empty series like the source."""
    metadata = source.metadata.copy()
    metadata["statistic_id"], metadata["name"] = statistic_id, name
    metadata["source"] = DOMAIN if ":" in statistic_id else RECORDER
    return source.tables.create(metadata)


def _move(source: Statistic, statistic_id: str, name: str | None = None) -> None:
    manager = source.tables.recorder.statistics_meta_manager
    old = source.metadata["statistic_id"]
    if ":" not in old + statistic_id:
        manager.update_statistic_id(source.tables.session, RECORDER, old, statistic_id)
    else:
        source.hand_rows_to(_copy_as(source, statistic_id, name))
        source.drop()


def _archive_id(statistic_id: str, number: int) -> str:
    return f"{DOMAIN}:earlier_{number}_{slugify(statistic_id)[:200].strip('_')}"


def _set_aside(statistic: Statistic) -> None:
    old = statistic.metadata["statistic_id"]
    names = (_archive_id(old, number) for number in count(1))
    free = next(name for name in names if not statistic.tables.find(name))
    label = statistic.metadata["name"] or old
    _move(statistic, free, f"{label} (until {dt_util.now().date()})")


@dataclass(frozen=True)
class Reshaping(ABC):
    statistic_id: str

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


@dataclass(frozen=True)
class Merge(Reshaping):
    """Bring `source` into the statistic. One of another kind of unit is set aside."""

    source: str
    source_wins: bool
    """Where both have rows. If not, it still gives all after the other's last use."""
    keep_source: bool = False

    def replaced_rows(self, tables: Tables) -> Saved | None:
        target, source = tables.find(self.statistic_id), tables.find(self.source)
        if source is None or self.source == self.statistic_id:
            return None
        if target is None:
            return {}
        return _saved(source) | _saved(target, _begin(source.sums()))

    def apply(self, tables: Tables) -> None:
        target, source = tables.find(self.statistic_id), tables.find(self.source)
        if source is None:
            return
        if target is None and not self.keep_source:
            _move(source, self.statistic_id)
            return
        target = target or _copy_as(source, self.statistic_id)
        if (factor := unit_factor(source.unit, target.unit)) is None:
            if not self.keep_source:
                _set_aside(source)
            return
        new, old = source.sums().scaled(factor), target.sums()
        merged = (
            merge(old, new) if self.source_wins else merge(new, old, old.last_used())
        )
        target.replace(merged, _begin(new))
        if not self.keep_source:
            source.drop()


@dataclass(frozen=True)
class CopySince(Reshaping):
    """Give the statistic, if it has nothing yet, the use of `source` from a time on."""

    source: str
    since: float

    def replaced_rows(self, tables: Tables) -> Saved | None:
        wanted = tables.find(self.source) and not tables.find(self.statistic_id)
        return {} if wanted else None

    def apply(self, tables: Tables) -> None:
        if (source := tables.find(self.source)) and not tables.find(self.statistic_id):
            sums = source.sums(self.since)
            before = sums.sum_at(self.since)
            hours, minutes = (
                [row._replace(sum=row.sum - before) for row in rows]
                for rows in (sums.hours, sums.minutes)
            )
            _copy_as(source, self.statistic_id).replace(
                Sums(hours, minutes), self.since
            )


@dataclass(frozen=True)
class BringBack(Reshaping):
    """Merge in the series that were set aside from some ids, if they fit a unit."""

    unit: str | None
    former_ids: tuple[str, ...]

    def _merges(self, tables: Tables) -> list[Merge]:
        known = tables.recorder.statistics_meta_manager.get_many(
            tables.session, statistic_source=DOMAIN
        )
        names = [
            _archive_id(former, number)
            for former in dict.fromkeys(self.former_ids)
            for number in range(len(known), 0, -1)
        ]
        return [
            Merge(self.statistic_id, name, source_wins=False)
            for name in names
            if name in known
            and unit_factor(known[name][1]["unit_of_measurement"], self.unit)
        ]

    def replaced_rows(self, tables: Tables) -> Saved | None:
        found = [each.replaced_rows(tables) or {} for each in self._merges(tables)]
        return {k: v for each in found for k, v in each.items()} if found else None

    def apply(self, tables: Tables) -> None:
        for each in self._merges(tables):
            each.apply(tables)


@dataclass(frozen=True)
class Restate(Reshaping):
    """Have the recorder count on from another state than that of the last row."""

    state: float
    unit: str | None
    """None stands for that of the statistic."""
    until: float
    """A series that has rows after this is counting on already."""

    def replaced_rows(self, tables: Tables) -> Saved | None:
        statistic = tables.find(self.statistic_id)
        return _saved(statistic, dt_util.utcnow().timestamp()) if statistic else None

    def apply(self, tables: Tables) -> None:
        now = dt_util.utcnow().timestamp()
        statistic = tables.find(self.statistic_id)
        factor = statistic and unit_factor(self.unit or statistic.unit, statistic.unit)
        if not statistic or not factor:
            return
        sums = statistic.sums(now)
        if (rows := sums.rows) and rows[-1].end <= self.until:
            # Without a five-minute row, the recorder would start its sum from 0.
            last = Row(
                rows[-1].end - 300, rows[-1].end, self.state * factor, rows[-1].sum
            )
            statistic.replace(Sums(sums.hours, [last]), last.start)


def _begin(sums: Sums) -> float:
    return sums.rows[0].start if sums.rows else dt_util.utcnow().timestamp()
