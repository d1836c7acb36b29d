"""Checks statistics, fixes them through the ledger, and undoes that."""

import asyncio
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
import logging
import math
import time
from typing import Any

from homeassistant.const import EVENT_RECORDER_5MIN_STATISTICS_GENERATED
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.ulid import ulid_now

from ...const import DOMAIN
from ...history.faults.fault import Fault
from ...history.sums import FIVE_MINUTES, Rows
from ...runtime.hub import loaded_hubs
from ...statistics.ledger import Ledger, async_get_ledger
from ...statistics.rebooking import LedgerError
from ...statistics.recorder import sensor_id
from ...statistics.tables import reading
from ...util.signal import Signal
from .chart import changes_by_day, chart
from .findings import Finding
from .plans import ALWAYS, Period, changes_of, faults_within, rescaling_of
from .series import Series, counter_of, refusal
from .store import Fix, FixStore, Part, Remainder

_LOGGER = logging.getLogger(__name__)

SHOWN_FOR = 7 * 86400
"""How long the card offers to undo a fix. The action has no such limit."""
_GONE = ("unknown_correction", "statistic_changed")

type Uncompiled = Callable[[float, float], float]
"""From the end and the state of a statistic's last row, the use since."""


@dataclass(frozen=True, slots=True)
class Report:
    """A statistic that has faults, or was fixed lately."""

    unit: str
    findings: list[Finding]
    left: list[Finding]
    """Those that the user has left as they are, which only the card still shows."""
    fixes: dict[str, float]
    """The time of each, by its id."""
    chart: dict[str, Any]


class Auditor:
    """One for all entries. It does one thing at a time, so nothing is fixed twice."""

    def __init__(self, hass: HomeAssistant, ledger: Ledger, store: FixStore) -> None:
        self.hass = hass
        self.ledger = ledger
        self.reports: dict[str, Report] = {}
        """By statistic, as of its last `review`."""
        self.changed: Signal[()] = Signal()
        self._store = store
        self._lock = asyncio.Lock()
        hass.bus.async_listen(
            EVENT_RECORDER_5MIN_STATISTICS_GENERATED, self._on_compiled
        )

    async def check(
        self, all_series: Iterable[Series], period: Period = ALWAYS
    ) -> list[Finding]:
        async with self._lock:
            return [
                finding
                for series in all_series
                for finding, _ in await self._faults(series, period)
            ]

    async def review(self, series: Series) -> None:
        """Bring a statistic's report up to date."""
        async with self._lock:
            await self._find_entries()
            since = time.time() - SHOWN_FOR
            fixes = {
                name: (fix.at, days)
                for name, fix in self._store.fixes.items()
                if fix.at > since
                and (days := [p.days for p in fix.parts if p.series_key == series.key])
            }
            left, find = set(self._store.left), self._finder(series, ALWAYS)

            def report(tables: tuple[Rows, Rows]) -> Report | None:
                found = find(tables)
                if not (found or fixes) or not any(rows.starts for rows in tables):
                    return None
                fixed = [each for _, days in fixes.values() for each in days]
                return Report(
                    series.unit,
                    [each for each, _ in found if each.id not in left],
                    [each for each, _ in found if each.id in left],
                    {name: at for name, (at, _) in fixes.items()},
                    chart(
                        tables,
                        fixed,
                        {each.id: changes_by_day([fault]) for each, fault in found},
                    ),
                )

            self._note(series.statistic_id, await self._with_rows(series, report))

    def forget(self, statistic_id: str) -> None:
        self._note(statistic_id, None)

    async def leave(self, fault_ids: Collection[str]) -> None:
        """The repair is not to mention these again."""
        if fault_ids:
            self._store.left.update(fault_ids)
            await self._store.async_save()

    async def fix(
        self,
        all_series: Sequence[Series],
        fault_ids: Collection[str] | None = None,
        period: Period = ALWAYS,
    ) -> tuple[str | None, list[Finding]]:
        """Fix these faults, or else the certain ones. Return the fix's id, and them."""
        async with self._lock:
            # A correction that was cut off must be in the rows before they are judged.
            await self.ledger.finish_pending()
            chosen = {
                series: [
                    (finding, fault)
                    for finding, fault in await self._faults(series, period)
                    if (
                        finding.certain
                        if fault_ids is None
                        else finding.id in fault_ids
                    )
                ]
                for series in all_series
            }
            findings = [finding for found in chosen.values() for finding, _ in found]
            if stale := set(fault_ids or ()) - {each.id for each in findings}:
                raise refusal("stale_fault", fault=min(stale))
            fix_id, fix = ulid_now(), Fix(time.time())
            for series, found in chosen.items():
                await self._rebook(fix_id, fix, series, [fault for _, fault in found])
        return fix_id if fix.parts else None, findings

    async def rescale(self, totals: dict[Series, Uncompiled], factor: float) -> None:
        """Multiply the use so far, which was counted at a wrong scale until now."""
        fix_id, fix = ulid_now(), Fix(time.time())
        async with self._lock:
            for series, uncompiled in totals.items():
                fault, last = await self._with_rows(
                    series, partial(rescaling_of, series, factor)
                )
                if last and (use := uncompiled(*last)) > 0:
                    fix.remainders.append(
                        Remainder(
                            series.statistic_id, series.key, fix.at, use * (factor - 1)
                        )
                    )
                await self._rebook(fix_id, fix, series, [fault] if fault else [])
            if fix.remainders:
                await self._keep(fix_id, fix)

    async def undo(self, fix_id: str) -> None:
        async with self._lock:
            await self._find_entries()
            if (fix := self._store.fixes.get(fix_id)) is None:
                raise refusal("unknown_fix")
            fix.remainders.clear()
            gone: list[LedgerError] = []
            count = len(fix.parts)
            while fix.parts:
                try:
                    await self.ledger.undo(str(fix.parts[-1].entry_id))
                except LedgerError as error:
                    if error.translation_key not in _GONE:
                        raise
                    gone.append(error)
                fix.parts.pop()
            del self._store.fixes[fix_id]
            await self._store.async_save()
            if gone and len(gone) == count:
                raise gone[0]

    def _note(self, statistic_id: str, report: Report | None) -> None:
        if self.reports.pop(statistic_id, None) or report:
            if report:
                self.reports[statistic_id] = report
            self.changed.emit()

    def _settled_until(self, series: Series) -> float:
        """From then on, our own sensor has jumps that are about to be taken back."""
        return min(
            (
                jump.at
                for hub in loaded_hubs(self.hass)
                for meter in hub.meters.values()
                for jump in meter.known.jumps
                if sensor_id(self.hass, meter.id, jump.attribute_id)
                == series.statistic_id
            ),
            default=math.inf,
        )

    def _finder(
        self, series: Series, period: Period
    ) -> Callable[[tuple[Rows, Rows]], list[tuple[Finding, Fault]]]:
        told = counter_of(self.hass, series.statistic_id)
        return partial(faults_within, series, period, self._settled_until(series), told)

    async def _faults(
        self, series: Series, period: Period
    ) -> list[tuple[Finding, Fault]]:
        return await self._with_rows(series, self._finder(series, period))

    async def _with_rows[T](
        self, series: Series, work: Callable[[tuple[Rows, Rows]], T]
    ) -> T:
        return await reading(self.hass, lambda tables: work(series.read(tables)))

    async def _rebook(
        self, fix_id: str, fix: Fix, series: Series, faults: list[Fault]
    ) -> None:
        if not faults:
            return
        amounts, days = await self.hass.async_add_executor_job(changes_of, faults)
        fix.parts.append(Part(series.statistic_id, series.key, days=days))
        await self._keep(fix_id, fix)
        fix.parts[-1].entry_id = await self.ledger.rebook(
            series.statistic_id, amounts, reason=fix_id
        )
        await self._find_entries()
        await self._store.async_save()

    async def _find_entries(self) -> None:
        """A fix that was cut off is either finished by the ledger, or was not begun."""
        for fix_id, fix in list(self._store.fixes.items()):
            for part in [each for each in fix.parts if not each.entry_id]:
                entries = await self.ledger.standing(part.statistic_id)
                part.entry_id = next(
                    (e.id for e in entries if e.reason == fix_id), None
                )
                if not part.entry_id:
                    fix.parts.remove(part)
            if not fix.parts and not fix.remainders:
                del self._store.fixes[fix_id]

    async def _keep(self, fix_id: str, fix: Fix) -> None:
        self._store.fixes[fix_id] = fix
        for old in self._store.fixes.values():
            for part in old.parts if old.at < time.time() - SHOWN_FOR else ():
                part.days = {}
        await self._store.async_save()

    @callback
    def _on_compiled(self, _event: Event) -> None:
        if any(fix.remainders for fix in self._store.fixes.values()):
            self.hass.async_create_background_task(self._book_remainders(), DOMAIN)

    async def _book_remainders(self) -> None:
        # One period more, in which the jump of the same row is taken back.
        due = time.time() - 2 * FIVE_MINUTES
        async with self._lock:
            for fix_id, fix in self._store.fixes.items():
                for each in [each for each in fix.remainders if each.at < due]:
                    with suppress(LedgerError):
                        await self._book_remainder(fix_id, fix, each)

    async def _book_remainder(self, fix_id: str, fix: Fix, each: Remainder) -> None:
        key, entry_id = f"{fix_id} {each.series_key}", None
        try:
            if not await self.ledger.settled([key]):
                entry_id = await self.ledger.rebook(
                    each.statistic_id, {each.at: each.amount}, reason=fix_id, keys=[key]
                )
        except LedgerError as error:
            if error.translation_key not in _GONE:
                raise
            _LOGGER.debug("%s is gone before its fix is finished", each.statistic_id)
        fix.remainders.remove(each)
        if entry_id:
            fix.parts.append(Part(each.statistic_id, each.series_key, entry_id))
        await self._store.async_save()


@singleton(HassKey[Auditor](f"{DOMAIN}.auditor"), async_=True)
async def async_get_auditor(hass: HomeAssistant) -> Auditor:
    store = FixStore(hass)
    await store.async_load()
    return Auditor(hass, await async_get_ledger(hass), store)
