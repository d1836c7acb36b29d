"""Checks statistics, fixes them through the ledger, and undoes that."""

import asyncio
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
import math
import time
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton
from homeassistant.loader import async_get_loaded_integration
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.ulid import ulid_now

from ...const import DOMAIN
from ...history.faults.fault import Fault
from ...history.faults.finder import rescaling
from ...history.hourly import hour_of
from ...history.series import HOUR
from ...history.sums import FIVE_MINUTES
from ...meter.tally import Verdict
from ...statistics.followers import utility_meters_of
from ...statistics.ledger import get_ledger
from ...statistics.rebooking import LedgerError
from ...statistics.recorder import committed, watch_edits
from ...statistics.tables import Tables, reading
from ...storage.codec import DAMAGE, as_records, dump, load
from ...storage.records import FileStore
from ...util.signal import Signal
from .checks import ALWAYS, Check, CheckStore, Search, TimeRange
from .findings import Finding, changes_by_day, chart
from .series import Series, counter_of, refusal, series_among, tally_of

SHOWN_FOR = 7 * 86400
"""How long the card offers to undo a fix. The action has no such limit."""


@dataclass(slots=True)
class FixedStatistic:
    """What a fix has done to one statistic."""

    statistic_id: str
    series_key: int
    days: dict[int, float] = field(default_factory=dict)
    """What it added to each spoiled day, by its midnight, while the card shows that."""


@dataclass(slots=True)
class Remainder:
    """An amount for a period that the recorder has yet to write."""

    statistic_id: str
    series_key: int
    at: float
    amount: float


@dataclass(slots=True)
class Fix:
    at: float
    parts: list[FixedStatistic] = field(default_factory=list)
    remainders: list[Remainder] = field(default_factory=list)


class FixStore(FileStore):
    """The fixes that can be undone, and the faults that the user has left alone."""

    NAME = "fixes"
    VERSION = 2

    fixes: dict[str, Fix]
    left: set[str]
    adjusted: dict[str, set[float]]
    """By statistic, the hours that somebody has adjusted while we ran."""

    def migrate(self, version: int, stored: Any) -> Any:
        """In version 1, the ledger had an id of its own for each part."""
        for record in stored.values() if isinstance(stored, dict) else ():
            with suppress(*DAMAGE):
                for part in record["parts"]:
                    del part["entry_id"]
        return stored

    def restore(self, stored: Any) -> None:
        self.fixes, self.left, self.adjusted = {}, set(), {}
        for name, record in as_records(stored, self.key).items():
            if "damaged" in name:
                self.damaged[name] = record
                continue
            with self.setting_aside(name, record):
                if name == "left":
                    self.left = load(set[str], record)
                elif name == "adjusted":
                    self.adjusted = load(dict[str, set[float]], record)
                else:
                    self.fixes[name] = load(Fix, record)

    def content(self) -> Any:
        adjusted = {"adjusted": dump(self.adjusted)} if self.adjusted else {}
        return self.damaged | dump(self.fixes) | {"left": dump(self.left)} | adjusted


@dataclass(frozen=True, slots=True)
class FaultReport:
    """A statistic that has faults, or was fixed lately."""

    series: Series
    findings: list[Finding]
    left: list[Finding]
    """Those that the user has left as they are, which only the card still shows."""
    fixes: dict[str, float]
    """The time of each, by its id."""
    chart: dict[str, Any]


class Auditor:
    """One for all entries, as a statistic may be anybody's.

    It does one thing at a time, so nothing is fixed twice.
    """

    def __init__(
        self, hass: HomeAssistant, store: FixStore, checks: CheckStore
    ) -> None:
        self.hass = hass
        self._ledger = get_ledger(hass)
        self.reports: dict[str, FaultReport] = {}
        """By statistic, as of its last `review`."""
        self.changed: Signal[()] = Signal()
        self.edited: Signal[str, float] = Signal()
        """A statistic's rows are not as they were from a time on, by anyone's doing."""
        self._store = store
        self._checks = checks
        self._edits: dict[str, float] = {}
        """The same, since each statistic's last review began."""
        self._ledger.changed.subscribe(self._on_edited)
        watch_edits(hass, self._on_edited, self._on_adjusted)
        self._lock = asyncio.Lock()

    async def check(self, series: Series, period: TimeRange) -> list[Finding]:
        async with self._lock:
            return [finding for finding, _ in await self._faults(series, period)]

    async def review(self, series: Series) -> None:
        """Bring a statistic's report up to date."""
        hass, name, checks = self.hass, series.statistic_id, self._checks.checks
        async with self._lock:
            if self._edits.pop(name, None) is not None:
                await committed(hass)
            reporter = self._reporter(self._search(series), checks.get(name))
            check, report = await reading(hass, reporter)
            check.doubt(self._edits.get(name, math.inf))
            if checks.pop(name, None) or check.marks:
                checks |= {name: check} if check.marks else {}
                self._checks.save_later()
            self._note(name, report)

    def _reporter(
        self, search: Search, last: Check | None
    ) -> Callable[[Tables], tuple[Check, FaultReport | None]]:
        series, since = search.series, time.time() - SHOWN_FOR
        fixes = {
            name: (fix.at, days)
            for name, fix in self._store.fixes.items()
            if fix.at > since
            and (days := [p.days for p in fix.parts if p.series_key == series.key])
        }
        left = set(self._store.left)

        def report(tables: Tables) -> tuple[Check, FaultReport | None]:
            if (statistic := tables.find(series.statistic_id)) is None:
                return Check("", []), None
            check, rows = search.run(statistic, last)
            if not (check.found or fixes) or not any(each.starts for each in rows):
                return check, None
            return check, FaultReport(
                series,
                [each for each in check.found if each.id not in left],
                [each for each in check.found if each.id in left],
                {name: at for name, (at, _) in fixes.items()},
                chart(
                    min([*statistic.columns(HOUR, 0, 0).starts, *rows[1].starts[:1]]),
                    rows,
                    statistic.sums_before,
                    [each for _, days in fixes.values() for each in days],
                    {each.id: each.days for each in check.found},
                ),
            )

        return report

    def _on_edited(self, statistic_id: str, since: float) -> None:
        self._edits[statistic_id] = min(since, self._edits.get(statistic_id, since))
        check = self._checks.checks.get(statistic_id)
        if check and since < max(check.marks, default=0):
            check.doubt(since)
            self._checks.save_later(0)
        self.edited.emit(statistic_id, since)

    def _on_adjusted(self, statistic_id: str, at: float) -> None:
        self._store.adjusted.setdefault(statistic_id, set()).add(hour_of(at))
        self._store.save_later(0)
        self._on_edited(statistic_id, at)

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
        period: TimeRange = ALWAYS,
    ) -> tuple[str | None, list[tuple[Series, Finding]]]:
        """Fix these faults, or else the certain ones. Return the fix's id, and them."""

        async def choose(series: Series) -> list[tuple[Finding, Fault]]:
            return [
                (finding, fault)
                for finding, fault in await self._faults(series, period)
                if (finding.certain if fault_ids is None else finding.id in fault_ids)
            ]

        async with self._lock:
            # A fix that an older release left half-way has to be in the rows.
            await self._ledger.open()
            chosen = {series: await choose(series) for series in all_series}
            findings = [
                (series, each) for series in chosen for each, _ in chosen[series]
            ]
            if stale := set(fault_ids or ()) - {each.id for _, each in findings}:
                raise refusal("stale_fault", fault=min(stale))
            fix_id, fix = ulid_now(), Fix(time.time())
            helpers = {
                each.statistic_id
                for series in chosen
                for each in utility_meters_of(self.hass, series.statistic_id)
            }
            for series in sorted(chosen, key=lambda e: e.statistic_id in helpers):
                # A utility meter has just been corrected with its total.
                is_helper = series.statistic_id in helpers
                found = await choose(series) if is_helper else chosen[series]
                await self._rebook(fix_id, fix, series, [fault for _, fault in found])
        return fix_id if fix.parts else None, findings

    async def rescale(
        self, totals: Sequence[Series], factor: float, since: float
    ) -> None:
        """Multiply the use so far, which was counted at a wrong scale until now."""

        def find(series: Series, tables: Tables) -> tuple[Fault | None, float | None]:
            hours, minutes = series.read(tables)
            end = minutes.starts[-1] + FIVE_MINUTES if minutes.starts else None
            return rescaling(hours, minutes, series.bounds, factor, since), end

        fix_id, fix = ulid_now(), Fix(time.time())
        async with self._lock:
            for series in totals:
                fault, end = await reading(self.hass, partial(find, series))
                await self._rebook(fix_id, fix, series, [fault] if fault else [])
                name = series.statistic_id
                if end and (found := tally_of(self.hass, name, series.unit)):
                    rest = found[0].used_since(end) * (factor - 1) / found[1]
                    fix.remainders.append(Remainder(name, series.key, fix.at, rest))
            await self._keep(fix_id, fix)
            await self.tell_remainders()

    async def tell_remainders(self) -> None:
        """The recorder has yet to write their period, so they go by the tallies."""
        for fix in list(self._store.fixes.values()):
            for each in fix.remainders if fix.at > time.time() - SHOWN_FOR else ():
                await self._tell(each, each.amount, each.at)

    async def _tell(self, remainder: Remainder, amount: float, made_at: float) -> None:
        for series in await series_among(self.hass, [remainder.statistic_id]):
            if found := tally_of(self.hass, series.statistic_id, series.unit):
                tally, to_base = found
                verdict = Verdict(remainder.at, amount * to_base, None, made_at)
                if verdict not in tally.verdicts:
                    tally.add(verdict)

    async def undo(self, fix_id: str) -> None:
        async with self._lock:
            if (fix := self._store.fixes.get(fix_id)) is None:
                raise refusal("unknown_fix")
            was_written = await self._ledger.undo(fix_id)
            for each in fix.remainders:
                await self._tell(each, -each.amount, time.time())
            del self._store.fixes[fix_id]
            await self._store.async_save()
            for part in fix.parts:
                self._ledger.changed.emit(part.statistic_id, time.time())
            if not was_written and not fix.remainders:
                raise refusal("unknown_fix")

    def _note(self, statistic_id: str, report: FaultReport | None) -> None:
        if self.reports.pop(statistic_id, None) or report:
            if report:
                self.reports[statistic_id] = report
            self.changed.emit()

    def _search(self, series: Series) -> Search:
        hass, name = self.hass, series.statistic_id
        told, found = counter_of(hass, name), tally_of(hass, name, series.unit)
        version = async_get_loaded_integration(hass, DOMAIN).version
        basis = f"{version} {hass.config.time_zone} {series.key} {series.unit} {told}"
        until = found[0].unsettled_from if found else math.inf
        return Search(series, basis, told, until, [*self._store.adjusted.get(name, ())])

    async def _faults(
        self, series: Series, period: TimeRange
    ) -> list[tuple[Finding, Fault]]:
        find = partial(self._search(series).faults, period=period)
        found = await reading(self.hass, lambda tables: find(series.read(tables)))
        last = self._checks.checks.get(series.statistic_id)
        ids = {each.id for each, _ in found}
        # A search of the whole past overrules what was kept of an earlier one.
        if last and period == ALWAYS and ids != {each.id for each in last.found}:
            self._on_edited(series.statistic_id, 0)
        return found

    async def _rebook(
        self, fix_id: str, fix: Fix, series: Series, faults: list[Fault]
    ) -> None:
        if not faults:
            return
        amounts, days = await self.hass.async_add_executor_job(_changes_of, faults)
        fix.parts.append(FixedStatistic(series.statistic_id, series.key, days=days))
        await self._keep(fix_id, fix)
        try:
            await self._ledger.fix(fix_id, series.statistic_id, amounts)
        except LedgerError:
            fix.parts.pop()
            await self._keep(fix_id, fix)
            raise

    async def _keep(self, fix_id: str, fix: Fix) -> None:
        self._store.fixes[fix_id] = fix
        if not fix.parts and not fix.remainders:
            del self._store.fixes[fix_id]
        for old in self._store.fixes.values():
            for part in old.parts if old.at < time.time() - SHOWN_FOR else ():
                part.days = {}
        await self._store.async_save()


def _changes_of(faults: list[Fault]) -> tuple[dict[float, float], dict[int, float]]:
    """What fixing them adds to each row, and to each day."""
    amounts: dict[float, float] = {}
    for fault in faults:
        for start, booked, right in fault.corrections:
            if booked != right:
                amounts[start] = amounts.get(start, 0) + right - booked
    return amounts, changes_by_day(faults)


@singleton(HassKey[Auditor](f"{DOMAIN}.auditor"), async_=True)
async def async_get_auditor(hass: HomeAssistant) -> Auditor:
    store, checks = FixStore(hass), CheckStore(hass)
    await store.async_load()
    await checks.async_load()
    return Auditor(hass, store, checks)
