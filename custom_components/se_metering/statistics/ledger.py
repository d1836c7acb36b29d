"""The one way to change statistics that exist, each change in one transaction.

What a user asks for is saved first, and can be undone. The guard's corrections are
not: its tally says the same at any later time.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import partial, reduce
from itertools import batched
import logging
from operator import add
from pathlib import Path
import time
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR
from homeassistant.util.file import WriteError
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..history.series import DAY
from ..history.sums import FIVE_MINUTES, Sums
from ..storage.journal import NewerFormatError
from ..util.signal import Signal
from . import followers
from .files import Change, Entry, Files, Recheck, SavedRows
from .migration import migrate
from .rebooking import LedgerError, RebookingPlan, RebookingRequest
from .reshaping import Reshaping, SetAside
from .rounds import Step, get_rounds
from .tables import RecorderError, Statistic, Tables, in_transaction

_LOGGER = logging.getLogger(__name__)

LONGEST_RECHECK = 30 * DAY
ROWS_AT_ONCE = 1000
"""Few enough to hold the recorder up for well under half a second."""
_LEDGER: HassKey[Ledger] = HassKey(f"{DOMAIN}.ledger")

type _Amounts = Mapping[float, float]


class Ledger:
    """One for all entries. Every method raises LedgerError if it changed nothing."""

    def __init__(self, hass: HomeAssistant) -> None:
        self.hass = hass
        self.changed: Signal[str, float] = Signal()
        """A statistic's past is not as it was, from a time on."""
        self._files = Files(Path(hass.config.path(STORAGE_DIR, f"{DOMAIN}.ledger")))
        self._lock = asyncio.Lock()
        self._rechecks: list[Recheck] = []
        self._loaded = False

    async def correct(
        self, statistic_id: str, amounts: _Amounts, moves: _Amounts | None = None
    ) -> None:
        """Add what a comparison has found missing, by time and in the statistic's unit.

        Costs and utility meters follow.
        """
        if amounts or moves:
            async with self._turn():
                await self._correct(await self._request(statistic_id, amounts, moves))

    async def reprice(
        self, statistic_id: str, amounts: _Amounts, fine_from: float
    ) -> None:
        """Add to years of a cost of ours, a little at a time. Nothing else follows.

        Each turn takes back from the next turn's first row what it has added, so that
        no later row has to move before the last turn.
        """
        turns = [*batched(sorted(amounts), ROWS_AT_ONCE, strict=False)]
        carried = 0.0
        async with self._turn():
            for times in turns:
                fill = partial(Statistic.fill_since, times=times, fine_from=fine_from)
                await self._change(statistic_id, fill)
            for number, times in enumerate(turns, 1):
                added = {at: amounts[at] for at in times}
                added[times[0]] += carried
                carried = reduce(add, added.values())
                added |= {each[0]: -carried for each in turns[number : number + 1]}
                await self._change(
                    statistic_id, partial(Statistic.shift, amounts=added)
                )

    async def restate(self, statistic_id: str, amount: float) -> None:
        """A sensor of ours has leapt by this, which is no use of the running period."""
        async with self._turn():
            await self._change(statistic_id, partial(Statistic.restate, amount=amount))
            if followers.utility_meters_of(self.hass, statistic_id):
                self._rechecks.append(Recheck(statistic_id, time.time(), {}))
                await self._io(self._files.save_rechecks, self._rechecks)

    async def _change(self, name: str, change: Callable[[Statistic], None]) -> None:
        def work(tables: Tables) -> None:
            if statistic := tables.find(name):
                change(statistic)

        await in_transaction(self.hass, work)

    async def fix(self, fix_id: str, statistic_id: str, amounts: _Amounts) -> None:
        """The same, after saving the use that it replaces."""

        def plan(tables: Tables) -> Entry:
            found = request.plan(tables)
            changes = [Change.of(*each) for each in found.amounts.values()]
            return Entry(changes, found.calibrations)

        async with self._turn():
            request = await self._request(statistic_id, amounts)
            entry = await in_transaction(self.hass, plan)
            if entry.changes:
                await self._io(self._files.add, fix_id, entry)
                await self._write(statistic_id, entry.compare)

    async def undo(self, fix_id: str) -> bool:
        """Put back the use of each period that still holds what the fix wrote.

        Say if there was such a fix.
        """
        async with self._turn():
            entries = await self._io(self._files.entries, fix_id)
            refusals = []
            for entry in reversed(entries):
                try:
                    await self._undo(entry)
                except LedgerError as error:
                    refusals.append(error)
            if refusals and len(refusals) == len(entries):
                raise refusals[0]
            await self._io(self._files.mark_undone, fix_id)
        return bool(entries)

    async def _undo(self, entry: Entry) -> None:
        found = await in_transaction(self.hass, entry.changes[0].find)
        if found is None:
            raise LedgerError("statistic_changed")
        name = found[0].id
        # A utility meter that has begun a new cycle no longer shows any of it.
        calibrations = {
            each.statistic_id: -entry.calibrations[each.statistic_id]
            for each in followers.utility_meters_of(self.hass, name)
            if each.statistic_id in entry.calibrations and each.reset_at <= entry.at
        }
        back = Entry([each.reversed() for each in entry.changes], calibrations)
        await self._write(name, back.compare)

    async def open(self) -> None:
        """Bring what an older release left up to date, as every other method does."""
        async with self._turn():
            pass

    async def reshape(self, change: Reshaping) -> None:
        """Move or merge whole series, after saving the rows that this replaces.

        A reshaping looks at what is, so its caller can repeat it after a stop.
        """
        async with self._turn():
            saved = await in_transaction(self.hass, change.replaced_rows)
            if saved is None:
                return
            record = SavedRows(change.statistic_id, repr(change), saved)
            await self._io(self._files.save, record, change.fix_id)
            await in_transaction(self.hass, change.apply)
        self.changed.emit(change.statistic_id, 0)

    async def saved(self, fix_id: str) -> dict[str, Any]:
        """The rows that a reshaping with this id has saved."""
        async with self._turn():
            return await self._io(self._files.saved, fix_id)

    async def drop_rechecks(self, name: str) -> None:
        """A hand-over puts its followers right at once."""
        async with self._turn():
            await self._drop([e for e in self._rechecks if e.statistic_id == name])

    async def set_aside(self, statistic_id: str) -> None:
        """Free a statistic's id. Its rows stay, as a series of ours with a date."""
        await self.reshape(SetAside(statistic_id))

    @asynccontextmanager
    async def _turn(self) -> AsyncIterator[None]:
        async with self._lock:
            try:
                if not self._loaded:
                    await migrate(self.hass, self._files)
                    self._rechecks = await self._io(self._files.rechecks)
                    self._loaded = True
                yield
            except (OSError, WriteError, NewerFormatError, RecorderError) as error:
                _LOGGER.warning("A correction of the statistics has to wait: %r", error)
                raise LedgerError("correction_waits") from error

    async def _io[*Args, T](self, work: Callable[[*Args], T], *args: *Args) -> T:
        return await self.hass.async_add_executor_job(work, *args)

    async def _request(
        self, name: str, amounts: _Amounts, moves: _Amounts | None = None
    ) -> RebookingRequest:
        return RebookingRequest(
            name,
            amounts,
            moves or {},
            await followers.costs_of(self.hass, name),
            followers.utility_meters_of(self.hass, name),
            [e.at for e in self._rechecks if e.calibrations and e.statistic_id == name],
            {},
        )

    async def _correct(self, request: RebookingRequest) -> None:
        has_amounts = any((*request.amounts.values(), *request.moves.values()))
        if has_amounts or request.costs or request.utility_meters:
            await self._write(request.statistic_id, request.plan)

    async def _write(self, name: str, plan: Callable[[Tables], RebookingPlan]) -> None:
        def write(tables: Tables) -> tuple[dict[str, float], dict[str, float]]:
            rebooking = plan(tables)
            return rebooking.apply(), rebooking.calibrations

        changed, calibrations = await in_transaction(self.hass, write)
        for statistic_id, since in changed.items():
            _LOGGER.debug("%s is corrected from %.0f on", statistic_id, since)
            self.changed.emit(statistic_id, since)
        if calibrations:
            await self._calibrate(name, calibrations)

    async def _calibrate(self, name: str, amounts: Mapping[str, float]) -> None:
        """Set utility meters, and note that their next row will take it for use."""
        now, earlier = time.time(), None
        for each in self._rechecks:
            is_same_row = each.at // FIVE_MINUTES == now // FIVE_MINUTES
            if each.calibrations and each.statistic_id == name and is_same_row:
                earlier = each
        added = earlier.calibrations if earlier else {}
        for entity_id, amount in amounts.items():
            change = await followers.calibrate(self.hass, entity_id, amount)
            added[entity_id] = added.get(entity_id, 0) + change
        others = [each for each in self._rechecks if each is not earlier]
        self._rechecks = [*others, Recheck(name, now, added)]
        await self._io(self._files.save_rechecks, self._rechecks)

    async def _drop(self, done: list[Recheck]) -> None:
        if done:
            self._rechecks = [each for each in self._rechecks if each not in done]
            await self._io(self._files.save_rechecks, self._rechecks)

    async def hold_followers(self) -> None:
        """Hold them against their totals, in the rows in which they may have leapt."""
        async with self._turn():
            for each in list(self._rechecks):
                # At once, as a second recheck would set a utility meter again.
                if await self._recheck(each):
                    await self._drop([each])

    async def _recheck(self, each: Recheck) -> bool:
        """Say if it is done with."""
        name = each.statistic_id

        def read(tables: Tables) -> Sums | None:
            statistic = tables.find(name)
            return statistic.sums(each.at, each.at) if statistic else None

        sums = await in_transaction(self.hass, read)
        if not sums or time.time() - each.at > LONGEST_RECHECK:
            return True
        if sums.index(each.at) == len(sums.rows):
            return False
        request = await self._request(name, {each.at: 0})
        await self._correct(replace(request, calibrations=each.calibrations))
        return True


def get_ledger(hass: HomeAssistant) -> Ledger:
    if _LEDGER not in hass.data:
        hass.data[_LEDGER] = ledger = Ledger(hass)
        get_rounds(hass).join(Step.FOLLOWERS, ledger.hold_followers)
    return hass.data[_LEDGER]
