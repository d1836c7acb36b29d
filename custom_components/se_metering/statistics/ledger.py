"""The one way to change statistics that exist: journalled first, checked, undoable.

An entry is written to `pending.log`, carried out in one transaction, and then filed.
Whoever comes next finishes a pending one, so a stop at any point loses nothing.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Collection, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
import logging
from pathlib import Path
import re
import time
from typing import Any

from homeassistant.const import EVENT_RECORDER_5MIN_STATISTICS_GENERATED
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import STORAGE_DIR
from homeassistant.util.file import WriteError
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.ulid import ulid_now

from ..const import DOMAIN
from ..history.sums import FIVE_MINUTES, Sums
from ..storage.codec import dump, load
from ..storage.journal import SUFFIX, Journal, NewerFormatError
from ..util.signal import Signal
from . import followers
from .rebooking import LedgerError, Rebooking, Request, Spread
from .reshaping import Reshaping, SetAside
from .tables import RECORDER_FAILURES, Tables, in_transaction

_LOGGER = logging.getLogger(__name__)

RECENT_DAYS = 30
MOST_RECENT = 2000
"""The guard's own corrections are kept so long, and so many. All others stay."""
_TOTALS_FIRST = 3
"""Seconds for a total to be corrected, before its followers are held against it."""
_ID = re.compile(r"[0-9A-Z]{26}")


@dataclass(slots=True)
class Entry:
    statistic_id: str
    reason: str
    at: float = field(default_factory=time.time)
    id: str = field(default_factory=ulid_now)
    rebooking: Rebooking = field(default_factory=Rebooking)
    keys: list[str] = field(default_factory=list)
    """The caller's names for what this settles, so that it is not settled twice."""
    undoes: str | None = None
    saved: dict[str, Any] = field(default_factory=dict)
    """The rows that a reshaping replaces, by statistic."""


@dataclass(frozen=True, slots=True)
class _Recheck:
    """A total's followers are to be held against its first row after a time."""

    statistic_id: str
    at: float
    calibrations: dict[str, float] = field(default_factory=dict)
    """What we added to utility meters then, which their statistics took for use."""
    is_later: bool = False


class _Files:
    """Everything here blocks."""

    def __init__(self, folder: Path) -> None:
        self.pending = folder / f"pending{SUFFIX}"
        self.rechecks = folder / f"rechecks{SUFFIX}"
        self._recent, self._kept = folder / "recent", folder / "kept"
        self._saved = folder / "saved"

    def read[T](self, path: Path, kind: type[T]) -> list[T]:
        def damaged(aside: Path) -> None:
            _LOGGER.error("Setting aside the damaged %s", aside)

        return Journal(path, lambda record: load(kind, record), damaged).read()

    def write(self, path: Path, records: Sequence[object]) -> None:
        path.unlink(missing_ok=True)
        if records:
            Journal(path, dict, _LOGGER.error).append(map(dump, records))

    def path_of(self, entry_id: str) -> Path:
        name = f"{entry_id}{SUFFIX}"
        return (
            self._recent / name if (self._recent / name).exists() else self._kept / name
        )

    def file_away(self, entry: Entry) -> None:
        if entry.undoes and (undone := self.path_of(entry.undoes)).exists():
            undone.rename(undone.with_suffix(".undone"))
        folder = self._recent if entry.keys else self._kept
        folder = folder if entry.rebooking.shifts or entry.keys else self._saved
        folder.mkdir(exist_ok=True)
        self.pending.replace(folder / f"{entry.id}{SUFFIX}")

    def kept(self, statistic_id: str, key: int | None) -> list[Entry]:
        paths = sorted(self._kept.glob(f"*{SUFFIX}"))
        entries = (entry for path in paths for entry in self.read(path, Entry))
        return [
            each
            for each in entries
            if not each.undoes
            and (
                each.statistic_id == statistic_id or each.rebooking.shifts[0].key == key
            )
        ]

    def recent_keys(self) -> set[str]:
        keys: set[str] = set()
        oldest = time.time() - RECENT_DAYS * 86400
        for number, path in enumerate(sorted(self._recent.glob("*"), reverse=True)):
            entries = self.read(path, Entry) if number < MOST_RECENT else []
            if entries and entries[0].at > oldest:
                keys.update(entries[0].keys)
            else:
                path.unlink()
        return keys


class Ledger:
    """One for all entries. Every method raises LedgerError if it changed nothing."""

    def __init__(self, hass: HomeAssistant) -> None:
        self.hass = hass
        self.changed: Signal[str, float] = Signal()
        """A statistic's past is not as it was, from a time on."""
        self._files = _Files(Path(hass.config.path(STORAGE_DIR, f"{DOMAIN}.ledger")))
        self._lock = asyncio.Lock()
        self._keys: set[str] = set()
        self._rechecks: list[_Recheck] = []
        self._loaded = False
        self._may_be_pending = True
        hass.bus.async_listen(
            EVENT_RECORDER_5MIN_STATISTICS_GENERATED, self._on_compiled
        )

    async def rebook(
        self,
        statistic_id: str,
        amounts: Mapping[float, float],
        *,
        reason: str,
        spreads: Sequence[Spread] = (),
        keys: Collection[str] = (),
    ) -> str | None:
        """Add amounts, in the statistic's unit, to the use at their times.

        Costs and utility meters follow. Return the entry's id; None if all was right.
        """
        if not amounts and not spreads:
            return None
        async with self._turn():
            entry = Entry(statistic_id, reason, keys=list(keys))
            return await self._rebook(entry, amounts, spreads)

    async def undo(self, entry_id: str) -> None:
        async with self._turn():
            if not _ID.fullmatch(entry_id):
                raise LedgerError("unknown_correction")
            files = self._files
            found = await self._io(lambda: files.read(files.path_of(entry_id), Entry))
            if not found or found[0].undoes or not found[0].rebooking.shifts:
                raise LedgerError("unknown_correction")
            done = found[0]
            back = await in_transaction(self.hass, done.rebooking.reversed)
            name = back.shifts[0].statistic_id
            # A utility meter that has begun a new cycle no longer shows any of it.
            back.calibrations = {
                each.statistic_id: back.calibrations[each.statistic_id]
                for each in followers.utility_meters_of(self.hass, name)
                if each.statistic_id in back.calibrations and each.reset_at <= done.at
            }
            await self._enter(Entry(name, "undo", rebooking=back, undoes=entry_id))

    async def standing(self, statistic_id: str) -> list[Entry]:
        """The entries without keys that can be undone, oldest first."""
        async with self._turn():
            found = await in_transaction(self.hass, lambda t: t.find(statistic_id))
            key = found.key if found else None
            return await self._io(self._files.kept, statistic_id, key)

    async def finish_pending(self) -> None:
        """Carry out an entry that was cut off, as every other method first does."""
        async with self._turn():
            pass

    async def settled(self, keys: Collection[str]) -> set[str]:
        """Those of the keys that an entry has dealt with."""
        async with self._turn():
            return self._keys.intersection(keys)

    async def reshape(self, change: Reshaping) -> None:
        """Move or merge whole series, after saving the rows that this replaces.

        A reshaping looks at what is, so its caller can repeat it after a stop.
        """
        async with self._turn():
            saved = await in_transaction(self.hass, change.replaced_rows)
            if saved is None:
                return
            entry = Entry(change.statistic_id, repr(change), saved=saved)
            await self._io(self._files.write, self._files.pending, [entry])
            await self._io(self._files.file_away, entry)
            await in_transaction(self.hass, change.apply)
        self.changed.emit(change.statistic_id, 0)

    async def set_aside(self, statistic_id: str) -> None:
        """Free a statistic's id. Its rows stay, as a series of ours with a date."""
        await self.reshape(SetAside(statistic_id))

    async def recheck_followers(self, statistic_id: str) -> None:
        """A state is about to leap in a way that the statistic itself will not book."""
        costs = await followers.costs_of(self.hass, statistic_id)
        if not costs and not followers.utility_meters_of(self.hass, statistic_id):
            return
        async with self._turn():
            await self._note(_Recheck(statistic_id, time.time()))

    @asynccontextmanager
    async def _turn(self) -> AsyncIterator[None]:
        async with self._lock:
            try:
                if not self._loaded:
                    files = self._files
                    self._keys = await self._io(files.recent_keys)
                    self._rechecks = await self._io(
                        files.read, files.rechecks, _Recheck
                    )
                    self._loaded = True
                if self._may_be_pending:
                    await self._finish_pending()
                yield
            except (OSError, WriteError, NewerFormatError, *RECORDER_FAILURES) as error:
                _LOGGER.warning("A correction of the statistics has to wait: %r", error)
                raise LedgerError("correction_waits") from error

    async def _io[*Args, T](self, work: Callable[[*Args], T], *args: *Args) -> T:
        return await self.hass.async_add_executor_job(work, *args)

    async def _finish_pending(self) -> None:
        files = self._files
        for entry in await self._io(files.read, files.pending, Entry):
            try:
                await self._carry_out(entry)
            except LedgerError as error:
                if error.translation_key != "statistic_changed":
                    raise
                _LOGGER.warning("%s is gone, and is not corrected", entry.statistic_id)
        await self._io(files.write, files.pending, [])
        self._may_be_pending = False

    async def _rebook(
        self,
        entry: Entry,
        amounts: Mapping[float, float],
        spreads: Sequence[Spread],
        recheck: _Recheck | None = None,
    ) -> str | None:
        name = entry.statistic_id
        request = Request(
            name,
            amounts,
            spreads,
            await followers.costs_of(self.hass, name),
            followers.utility_meters_of(self.hass, name),
            [e.at for e in self._rechecks if e.calibrations and e.statistic_id == name],
            recheck.calibrations if recheck else {},
        )
        if not (
            any(amounts.values()) or spreads or request.costs or request.utility_meters
        ):
            return None
        entry.rebooking = await in_transaction(self.hass, request.plan)
        if not entry.rebooking.shifts and not entry.rebooking.calibrations:
            return None
        await self._enter(entry)
        return entry.id

    async def _enter(self, entry: Entry) -> None:
        self._may_be_pending = True
        await self._io(self._files.write, self._files.pending, [entry])
        await self._carry_out(entry)
        self._may_be_pending = False

    async def _carry_out(self, entry: Entry) -> None:
        shifts = entry.rebooking.shifts

        def apply(tables: Tables) -> None:
            for shift in shifts:
                shift.apply(tables)

        await in_transaction(self.hass, apply)
        await self._io(self._files.file_away, entry)
        self._keys.update(entry.keys)
        _LOGGER.debug("%s: %s, as %s", entry.statistic_id, entry.reason, entry.id)
        if entry.rebooking.calibrations:
            await self._calibrate(entry)
        for shift in shifts:
            self.changed.emit(shift.statistic_id, shift.amounts[0][0])

    async def _calibrate(self, entry: Entry) -> None:
        now, name = time.time(), entry.statistic_id
        same_row = (
            each
            for each in self._rechecks
            if each.calibrations
            and (each.statistic_id, each.at // FIVE_MINUTES)
            == (name, now // FIVE_MINUTES)
        )
        if recheck := next(same_row, None):
            self._rechecks.remove(recheck)
        added = recheck.calibrations if recheck else {}
        for entity_id, amount in entry.rebooking.calibrations.items():
            change = await followers.calibrate(self.hass, entity_id, amount)
            added[entity_id] = added.get(entity_id, 0) + change
        await self._note(_Recheck(name, now, added))

    async def _note(self, recheck: _Recheck) -> None:
        self._rechecks.append(recheck)
        await self._io(self._files.write, self._files.rechecks, self._rechecks)

    @callback
    def _on_compiled(self, _event: Event) -> None:
        if self._may_be_pending or self._rechecks:
            self.hass.async_create_background_task(self._catch_up(), f"{DOMAIN} ledger")

    async def _catch_up(self) -> None:
        await asyncio.sleep(_TOTALS_FIRST)
        with suppress(LedgerError):
            async with self._turn():
                before = list(self._rechecks)
                for each in list(before):
                    following = await self._recheck(each)
                    self._rechecks = [e for e in self._rechecks if e is not each]
                    self._rechecks += [following] if following else []
                if self._rechecks != before:
                    files = self._files
                    await self._io(files.write, files.rechecks, self._rechecks)

    async def _recheck(self, each: _Recheck) -> _Recheck | None:
        """Return what is left to check."""
        name = each.statistic_id

        def read(tables: Tables) -> Sums | None:
            statistic = tables.find(name)
            return statistic.sums(each.at) if statistic else None

        sums = await in_transaction(self.hass, read)
        if not sums or time.time() - each.at > RECENT_DAYS * 86400:
            return None
        if (index := sums.index(each.at)) == len(sums.rows):
            return each
        await self._rebook(
            Entry(name, "followers", keys=[repr(each)]), {each.at: 0}, (), each
        )
        # A utility meter that was reloaded sees the leap only with the next change.
        if each.calibrations or not followers.utility_meters_of(self.hass, name):
            return None
        if each.is_later and sums.use(index):
            return None
        return replace(each, at=sums.rows[index].end, is_later=True)


@singleton(HassKey[Ledger](f"{DOMAIN}.ledger"), async_=True)
async def async_get_ledger(hass: HomeAssistant) -> Ledger:
    return Ledger(hass)
