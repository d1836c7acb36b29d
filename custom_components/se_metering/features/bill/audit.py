"""Holds a meter's money against the statistics of its totals, and corrects it.

It compares what is with what should be, so it can be repeated or cut off at will.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from functools import partial
import logging
import math
import time
from typing import NamedTuple

from homeassistant.const import UnitOfEnergy
from homeassistant.exceptions import HomeAssistantError

from ...const import DOMAIN
from ...history.billing import BilledTotal
from ...history.hourly import hour_of
from ...history.prices import NOISE
from ...history.series import DAY, HOUR
from ...history.steps import at
from ...history.sums import FIVE_MINUTES
from ...meter.state import Seen
from ...meter.tally import period_of
from ...runtime.entity import first_enabled
from ...statistics.ledger import get_ledger
from ...statistics.recorder import is_recorded, tallies_of, total_id
from ...statistics.tables import Tables, reading, unit_factor
from ..tariffs.record import FILE_TROUBLE
from ..tariffs.tariff import local_date, midnight
from ..tariffs.terms import Pricer
from .account import Account, oldest_day
from .reckoning import Basis, within

_LOGGER = logging.getLogger(__name__)

TWO_PERIODS = 63 * DAY


class _Found(NamedTuple):
    end: float
    total: float
    days: dict[date, float]
    unpriced: dict[date, float]
    known_from: float
    repriced: dict[float, float]
    """What its statistic lacks where it has other prices, or no rows as yet."""
    corrected: dict[float, float]
    """And where the use is another, which its utility meters follow."""
    fine_from: float
    own_rows: tuple[float, float] | None
    factor: float
    """Of a unit of the flow, in that of its statistic."""


class Audit:
    def __init__(self, account: Account, basis: Callable[[], Basis]) -> None:
        self._account = account
        self._basis = basis
        self._hass = account.hub.hass
        self._meter = account.meter
        self._book = account.book
        self._reviewed_on = date.min

    async def run(self) -> None:
        """Its turn in a round. What cannot be checked now waits for the next."""
        account, book, now = self._account, self._book, time.time()
        if self._reviewed_on != (today := local_date(now)):
            self._reviewed_on = today
            account.check(now - TWO_PERIODS)
        elif (
            book.check_from
            or now % HOUR < FIVE_MINUTES
            or account.doubted_at >= period_of(now) - FIVE_MINUTES
        ):
            account.check(now - HOUR - FIVE_MINUTES)
        if (since := book.check_from) is None or not account.terms.totals:
            return
        asked = account.checks
        try:
            if await self._audit(since) and asked == account.checks:
                book.check_from = None
        except (HomeAssistantError, *FILE_TROUBLE) as error:
            _LOGGER.debug("%s: the bill's check waits: %r", self._meter.id, error)

    def _unsettled_from(self, basis: Basis) -> float:
        """From then on, the rows of its totals may still be corrected."""
        tallies = tallies_of(self._hass, self._meter)
        watched = {key for each in self._account.prices.values() for key in each}
        names = (e.statistic_id for key in watched for e in basis.origins.get(key, ()))
        found = filter(None, map(tallies.get, names))
        return min((each.check_from or math.inf for each in found), default=math.inf)

    async def _audit(self, since: float) -> bool:
        """Say whether every flow could be checked."""
        account, book, basis = self._account, self._book, self._basis()
        # The days before those in the book are known only as a whole.
        day = local_date(since)
        start = max(midnight(day) if day >= oldest_day() else 0, book.priced_from)
        pricer = Pricer(account.home.record, hour_of(start), time.time() + HOUR)
        seen, until = list(book.stale), math.inf
        for flow in basis.terms.totals:
            if flow in account.prices or flow in book.totals:
                until = min(until, await self._audit_flow(flow, basis, pricer))
        if until:
            until = max(until, time.time() - HOUR)
            left = [(max(start, until), end) for start, end in seen if end > until]
            book.stale[: len(seen)] = left
        account.store.save_later()
        account.changed.emit()
        return bool(until)

    def _is_recorded(self, registers: Iterable[int]) -> bool:
        hass, meter = self._hass, self._meter
        if meter.unshown and meter.registers.derives_export:
            return False  # The sensor's statistics are of import less export.
        return all(
            (name := total_id(hass, meter, each)) and is_recorded(hass, name)
            for each in registers
            if meter.known.seen.get(each) is Seen.IN_USE
        )

    async def _audit_flow(
        self, flow: BilledTotal, basis: Basis, pricer: Pricer
    ) -> float:
        """Return until when it is right; 0 if it has to be checked again."""
        hass, account, book = self._hass, self._account, self._book
        if not self._is_recorded(account.prices.get(flow, ())):
            return math.inf  # There is nothing to hold the live count against.
        # Asked twice, as a total may be corrected, or jump, while its rows are read.
        unsettled = self._unsettled_from(basis)
        found = await reading(hass, partial(_work_out, basis, pricer, flow))
        if found is None:
            return math.inf
        unsettled = min(unsettled, self._unsettled_from(basis))
        if found.end > unsettled or basis.terms.digest != book.priced_by:
            return 0
        jump = self._enter(flow, pricer.start, found)
        if has_leapt := abs(jump) > NOISE:
            # The recorder may have been about to book the state before it.
            account.doubted_at = now = time.time()
            book.stale.append((max(found.end, period_of(now) - FIVE_MINUTES), now + 1))
        if found.own_rows is None:
            name = first_enabled(hass, DOMAIN, [f"{self._meter.id}-{flow}"])
            return 0 if name and is_recorded(hass, name) else found.end
        own, ledger = basis.own[flow], get_ledger(hass)
        if has_leapt:
            await ledger.restate(own, jump * found.factor)
        if found.repriced:
            await ledger.reprice(own, found.repriced, found.fine_from)
            if min(found.repriced) < found.own_rows[0] and not self._is_whole(
                pricer.start
            ):
                account.check(0)
        await ledger.correct(own, found.corrected)
        return min(found.end, found.own_rows[1])

    def _is_whole(self, start: float) -> bool:
        return start <= self._book.priced_from

    def _enter(self, flow: BilledTotal, start: float, found: _Found) -> float:
        """Bring the book in line with the rows. Return by how much its total leaps."""
        account, book = self._account, self._book
        days, total = defaultdict(float, found.days), found.total
        for slot, amounts in book.unrecorded.items():
            if slot >= found.end:
                days[local_date(slot)] += amounts.get(flow, 0)
                total += amounts.get(flow, 0)
        before = book.totals.get(flow, 0)
        first = local_date(start if self._is_whole(start) else start + HOUR - 1)
        day, last = max(first, oldest_day()), local_date(found.end)
        while day <= last:
            known = account.day(day)
            account.add(flow, day, days[day] - known.amounts.get(flow, 0))
            if flow is BilledTotal.COST:
                known.unpriced = found.unpriced.get(day, 0)
            day += timedelta(1)
        if first < oldest_day():
            book.totals[flow] = total
        book.known_from = min(book.known_from, max(found.known_from, start))
        return book.totals.get(flow, 0) - before


def _work_out(
    basis: Basis, pricer: Pricer, flow: BilledTotal, tables: Tables
) -> _Found | None:
    if (reckoning := basis.reckon(tables, pricer, flow, by_row=True)) is None:
        return None
    times, costs, own = reckoning.times, reckoning.costs, reckoning.own
    days: dict[date, float] = defaultdict(float)
    unpriced: dict[date, float] = defaultdict(float)
    first = max(bisect_right(times, midnight(oldest_day())) - 1, 0)
    for index in range(first, len(times) - 1):
        is_billed = at(basis.terms.tariffs, times[index]) is not None
        for day, share in _by_day(times[index], times[index + 1]):
            days[day] += costs.amounts[index] * share
            unpriced[day] += costs.unpriced[index] * share if is_billed else 0
    statistic = tables.find(basis.own.get(flow, ""))
    factor = unit_factor(UnitOfEnergy.KILO_WATT_HOUR, statistic and statistic.unit) or 1
    stale = set(within(times, basis.stale))
    repriced: dict[float, float] = {}
    corrected: dict[float, float] = {}
    for index in range(bisect_right(times, own.end) - 1):
        is_new = index in stale or index not in reckoning.booked
        lacks = costs.amounts[index] - reckoning.booked.get(index, 0)
        if abs(lacks) > (NOISE / 1e5 if is_new else NOISE):
            (repriced if is_new else corrected)[times[index]] = lacks * factor
    return _Found(
        times[-1],
        math.fsum(costs.amounts),
        days,
        unpriced,
        reckoning.known_from,
        repriced,
        corrected,
        reckoning.fine_from,
        own.first_row and (own.first_row[0], own.end),
        factor,
    )


def _by_day(start: float, end: float) -> Iterator[tuple[date, float]]:
    """In some time zones an hour of the statistics lies on two days."""
    first, last = local_date(start), local_date(end - 1)
    share = 0 if first == last else (midnight(last) - start) / (end - start)
    yield first, share
    yield last, 1 - share
