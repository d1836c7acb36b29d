"""Opens the ledger's first format, which kept amounts and not the use they replaced."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
import re
import shutil
from typing import Any

from homeassistant.core import HomeAssistant

from ..storage.journal import SUFFIX
from .files import Change, Entry, Files, SavedRows
from .rebooking import LedgerError
from .tables import Statistic, Tables, in_transaction

_FIX_ID = re.compile(r"[0-9A-Z]{26}")


@dataclass(slots=True)
class _Shift:
    statistic_id: str
    key: int
    unit: str | None
    amounts: list[tuple[float, float]]
    witness: tuple[float, float, float]
    """A time, and the sum there before and after."""

    def find(self, tables: Tables) -> Statistic | None:
        found = tables.find_by_key(self.key)
        return found if found and found.unit == self.unit else None

    def is_done(self, statistic: Statistic, *, was_filed: bool) -> bool:
        at, before, after = self.witness
        now = statistic.sums(at, at).sum_at(at)
        # Any later correction of an earlier hour has moved that sum as well.
        return abs(now - before) > (1e-9 if was_filed else abs(now - after))


@dataclass(slots=True)
class _Rebooking:
    shifts: list[_Shift]
    calibrations: dict[str, float]


@dataclass(slots=True)
class _Entry:
    statistic_id: str
    reason: str
    at: float
    id: str
    rebooking: _Rebooking
    keys: list[str]
    undoes: str | None
    saved: dict[str, Any] = field(default_factory=dict)


async def migrate(hass: HomeAssistant, files: Files) -> None:
    """The guard's and the bill's entries go, since a comparison finds those again."""
    filed, pending = await hass.async_add_executor_job(_read, files)
    if filed or pending:
        fixes, left = await in_transaction(hass, partial(_convert, filed, pending))
        await hass.async_add_executor_job(_write, files, fixes, pending)
        for entry in left:
            await in_transaction(hass, partial(_finish, entry))
        await hass.async_add_executor_job(_remove, files)


def _read(files: Files) -> tuple[list[_Entry], list[_Entry]]:
    paths = [
        p for each in ("kept", "recent") for p in files.folder.glob(f"{each}/*.log")
    ]
    filed = [each for path in paths for each in files.read(path, _Entry)]
    return filed, files.read(files.folder / f"pending{SUFFIX}", _Entry)


def _convert(
    filed: list[_Entry], pending: list[_Entry], tables: Tables
) -> tuple[dict[str, list[Entry]], list[Entry]]:
    """Return the entries of each fix, and those that were cut off."""
    fixes: dict[str, list[Entry]] = defaultdict(list)
    left: list[Entry] = []
    later: dict[tuple[int, float, float], float] = defaultdict(float)
    for old in sorted((*filed, *pending), key=lambda each: each.id, reverse=True):
        if not _FIX_ID.fullmatch(old.reason):
            continue
        entry = Entry([], old.rebooking.calibrations, old.at)
        for shift in old.rebooking.shifts:
            if statistic := shift.find(tables):
                is_done = shift.is_done(statistic, was_filed=old not in pending)
                change = Change.of(statistic, dict(shift.amounts))
                for index, each in enumerate(change.periods):
                    # The row holds this fix, and the later ones that have been seen.
                    key = shift.key, each.start, each.end
                    later[key] += (each.after - each.before) * is_done
                    change.periods[index] = each._replace(
                        before=each.before - later[key], after=each.after - later[key]
                    )
                entry.changes.append(change)
            elif not entry.changes:
                break
        if entry.changes:
            fixes[old.reason].insert(0, entry)
            left += [entry] if old in pending else []
    return fixes, left


def _finish(entry: Entry, tables: Tables) -> None:
    with suppress(LedgerError):
        entry.compare(tables).apply()


def _write(files: Files, fixes: dict[str, list[Entry]], pending: list[_Entry]) -> None:
    for fix_id, entries in fixes.items():
        files.write(files.path_of(fix_id), entries)
    for each in pending:
        files.save(SavedRows(each.statistic_id, each.reason, each.saved, each.at))


def _remove(files: Files) -> None:
    (files.folder / f"pending{SUFFIX}").unlink(missing_ok=True)
    shutil.rmtree(files.folder / "recent", ignore_errors=True)
    if (kept := files.folder / "kept").exists():
        kept.replace(files.folder / "kept.v1")
