"""What the ledger keeps in its folder."""

from collections.abc import Sequence
from dataclasses import dataclass, field
import logging
from pathlib import Path
import time
from typing import Any

from homeassistant.util.ulid import ulid_now

from ..storage.codec import dump, load
from ..storage.journal import SUFFIX, Journal
from .changes import Change
from .rebooking import LedgerError, Rebooking
from .tables import Tables

_LOGGER = logging.getLogger(__name__)


@dataclass(slots=True)
class Entry:
    """A fix of one total, which comes first, and of its followers."""

    changes: list[Change]
    calibrations: dict[str, float]
    """What it adds to the state of each utility meter."""
    at: float = field(default_factory=time.time)

    def compare(self, tables: Tables) -> Rebooking:
        """What is left to write. Followers stay as they are where the total does."""
        plan, (first, *others) = Rebooking(), self.changes
        if (found := first.find(tables)) is None:
            raise LedgerError("statistic_changed")
        total, lacks = found
        overwritten = {each.start for each, amount in lacks.items() if amount is None}
        if len(overwritten) == len(lacks):
            raise LedgerError("statistic_overwritten")
        plan.add(total, {each.start: amount or 0 for each, amount in lacks.items()})
        for statistic, own in filter(None, (each.find(tables) for each in others)):
            plan.add(
                statistic,
                {
                    e.start: n
                    for e, n in own.items()
                    if n and e.start not in overwritten
                },
            )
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
class Saved:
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
        def damaged(aside: Path) -> None:
            _LOGGER.error("Setting aside the damaged %s", aside)

        return Journal(path, lambda record: load(kind, record), damaged).read()

    def write(self, path: Path, records: Sequence[object]) -> None:
        path.unlink(missing_ok=True)
        if records:
            _append(path, *records)

    def path_of(self, fix_id: str) -> Path:
        return self.folder / "fixes" / f"{fix_id}{SUFFIX}"

    def entries(self, fix_id: str) -> list[Entry]:
        return self.read(self.path_of(fix_id), Entry)

    def add(self, fix_id: str, entry: Entry) -> None:
        _append(self.path_of(fix_id), entry)

    def mark_undone(self, fix_id: str) -> None:
        if (path := self.path_of(fix_id)).exists():
            path.replace(path.with_suffix(".undone"))

    def save(self, record: Saved, fix_id: str | None = None) -> None:
        """A step that is run again does not overwrite what it first found."""
        path = self.folder / "saved" / f"{fix_id or ulid_now()}{SUFFIX}"
        if record.saved:
            _append(path, record)

    def saved(self, fix_id: str) -> dict[str, Any]:
        found = self.read(self.folder / "saved" / f"{fix_id}{SUFFIX}", Saved)
        return found[0].saved if found else {}

    def rechecks(self) -> list[Recheck]:
        return self.read(self._rechecks, Recheck)

    def save_rechecks(self, rechecks: Sequence[Recheck]) -> None:
        self.write(self._rechecks, rechecks)
