"""What the ledger keeps in its folder: above all, the use before and after a fix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
import logging
import math
from pathlib import Path
import time
from typing import Any, NamedTuple, Self

from homeassistant.util.ulid import ulid_now

from ..history.sums import Sums, clusters
from ..storage.codec import dump, load
from ..storage.journal import SUFFIX, Journal
from .rebooking import LedgerError, RebookingPlan
from .tables import Statistic, Tables

_LOGGER = logging.getLogger(__name__)


class SavedPeriod(NamedTuple):
    start: float
    end: float
    state: float | None
    """With the use, it tells the row from that of another statistic."""
    before: float
    after: float


type Lacks = dict[SavedPeriod, float | None]


@dataclass(slots=True)
class Change:
    """To one statistic."""

    statistic_id: str
    key: int
    unit: str | None
    periods: list[SavedPeriod]
    """Five-minute rows, and their hours for the time after the purge."""
    rounding: float

    @classmethod
    def of(cls, statistic: Statistic, amounts: Mapping[float, float]) -> Self:
        """What adding these amounts, by time, would do."""
        periods: dict[tuple[float, float], SavedPeriod] = {}
        largest = 0.0
        for times in clusters(amounts):
            sums = statistic.sums(times[0], times[-1])
            nearby = [(at, amounts[at]) for at in times]
            for table in (Sums(sums.hours, ()), sums):
                for index, amount in table.by_row(nearby).items():
                    if index < len(table.rows):
                        row, use = table.rows[index], table.use(index)
                        periods[row[:2]] = SavedPeriod(*row[:3], use, use + amount)
                        largest = max(largest, abs(row.sum), abs(use))
        # After an all-ones value a sum has few digits left for the use.
        rounding = 8 * math.ulp(largest + math.fsum(map(abs, amounts.values())))
        found = [*periods.values()]
        return cls(statistic.id, statistic.key, statistic.unit, found, rounding)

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


@dataclass(slots=True)
class Entry:
    """A fix of one total, which comes first, and of its followers."""

    changes: list[Change]
    calibrations: dict[str, float]
    """What it adds to the state of each utility meter."""
    at: float = field(default_factory=time.time)

    def compare(self, tables: Tables) -> RebookingPlan:
        """What is left to write. Followers stay as they are where the total does."""
        plan, (first, *others) = RebookingPlan(), self.changes
        if (found := first.find(tables)) is None:
            raise LedgerError("statistic_changed")
        total, lacks = found
        overwritten = {each.start for each, amount in lacks.items() if amount is None}
        if len(overwritten) == len(lacks):
            raise LedgerError("statistic_overwritten")
        plan.add(total, {each.start: amount or 0 for each, amount in lacks.items()})
        for statistic, own in filter(None, (each.find(tables) for each in others)):
            kept = (each for each in own if each.start not in overwritten)
            plan.add(statistic, {each.start: own[each] or 0 for each in kept})
        whole = sum(each.after - each.before for each in lacks)
        share = sum(filter(None, lacks.values())) / whole if whole else 0
        if plan.amounts:
            share = share if overwritten else 1
            plan.calibrations = {k: v * share for k, v in self.calibrations.items()}
        return plan


@dataclass(frozen=True, slots=True)
class Recheck:
    """A total's followers are to be held against its first row after a time."""

    statistic_id: str
    at: float
    calibrations: dict[str, float] = field(default_factory=dict)
    """What we added to utility meters then, which their statistics took for use."""
    is_later: bool = False
    """Only in the records of the first format."""


@dataclass(frozen=True, slots=True)
class SavedRows:
    """The rows that a reshaping replaces, by statistic."""

    statistic_id: str
    reason: str
    saved: dict[str, Any]
    at: float = field(default_factory=time.time)


def _append(path: Path, *records: object) -> None:
    Journal(path, dict, _LOGGER.error).append(map(dump, records))


class Files:
    """Everything here blocks."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._rechecks = folder / f"rechecks{SUFFIX}"

    def read[T](self, path: Path, kind: type[T]) -> list[T]:
        on_damage = partial(_LOGGER.error, "Setting aside the damaged %s")
        return Journal(path, partial(load, kind), on_damage).read()

    def write(self, path: Path, records: Sequence[object]) -> None:
        if records:
            Journal(path, dict, _LOGGER.error).write(map(dump, records))
        else:
            path.unlink(missing_ok=True)

    def path_of(self, fix_id: str) -> Path:
        return self.folder / "fixes" / f"{fix_id}{SUFFIX}"

    def entries(self, fix_id: str) -> list[Entry]:
        return self.read(self.path_of(fix_id), Entry)

    def add(self, fix_id: str, entry: Entry) -> None:
        _append(self.path_of(fix_id), entry)

    def mark_undone(self, fix_id: str) -> None:
        if (path := self.path_of(fix_id)).exists():
            path.replace(path.with_suffix(".undone"))

    def save(self, record: SavedRows, fix_id: str | None = None) -> None:
        """A step that is run again does not overwrite what it first found."""
        path = self.folder / "saved" / f"{fix_id or ulid_now()}{SUFFIX}"
        if record.saved:
            _append(path, record)

    def saved(self, fix_id: str) -> dict[str, Any]:
        found = self.read(self.folder / "saved" / f"{fix_id}{SUFFIX}", SavedRows)
        return found[0].saved if found else {}

    def rechecks(self) -> list[Recheck]:
        return self.read(self._rechecks, Recheck)

    def save_rechecks(self, rechecks: Sequence[Recheck]) -> None:
        self.write(self._rechecks, rechecks)
