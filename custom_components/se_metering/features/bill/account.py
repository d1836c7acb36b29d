"""Turns a meter's readings into money as they come, and the money into a bill."""

from collections.abc import Mapping
from datetime import date, timedelta
import logging
import time

from ...history.billing import MONEY, Bill, BilledTotal, billing_period
from ...history.prices import FREE, Prices, rate
from ...history.series import DAY, HOUR
from ...history.steps import at, differing, spans
from ...history.sums import FIVE_MINUTES
from ...meter.guard import Use
from ...meter.meter import Meter
from ...meter.state import Seen
from ...meter.tally import period_of
from ...protocol.scale import Dimension
from ...runtime.hub import Hub
from ...runtime.issues import clear_issue, raise_issue
from ...util.cleanup import Cleanup
from ...util.signal import Signal, Unsubscribe
from ...util.text import as_markdown_text
from ..tariffs import tariff as keys
from ..tariffs.home import Home
from ..tariffs.record import series_of
from ..tariffs.tariff import local_date, midnight
from ..tariffs.terms import Pricer
from .store import BillStore, Day

_LOGGER = logging.getLogger(__name__)

PRICE_MISSING, PRICE_ENTITY_SILENT = "price_missing", "price_entity_silent"
DAYS_KEPT = 100
PROJECTION_DAYS = 7
SAVE_DELAY = 900
"""A crash loses nothing by this: the registers and the statistics still have it."""


def oldest_day() -> date:
    return local_date(time.time()) - timedelta(DAYS_KEPT)


class Account:
    """Counts plain rises at once. All else is left to the `Audit` of the statistics."""

    def __init__(
        self, hub: Hub, meter: Meter, home: Home, store: BillStore, stack: Cleanup
    ) -> None:
        self.hub = hub
        self.meter = meter
        self.home = home
        self.store = store
        book = self.book = store.get(meter.id)
        self.changed: Signal[()] = Signal()
        self.reshaped: Signal[()] = Signal()
        """It has other flows than before, or its past has other prices."""
        self.doubted_at = time.time()
        """The statistics' row of this time may not agree with the book."""
        self.terms = home.terms(hub, meter)
        self.prices: dict[BilledTotal, dict[int, Prices]] = {}
        """Those of now, by register, for each flow that has a sensor."""
        self.checks = 0
        """How many have been asked for."""
        self._period = (0.0, 0.0)
        self._charges: dict[date, float] = {}
        self._watches: dict[tuple[int, bool], Unsubscribe] = {}
        if not book.opened_at:
            book.opened_at = book.priced_from = book.known_from = int(time.time())
        stack.callback(self._watch, set())
        stack.callback(home.changed.subscribe(self.refresh))
        stack.callback(home.record.changed.subscribe(self._on_price))
        stack.callback(meter.changed.subscribe(self.refresh))
        stack.callback(meter.watch_use(self._on_used))

    def refresh(self) -> None:
        """The meter or a tariff may not be as before."""
        book, now = self.book, int(time.time())
        if self.meter.scale() is None:
            return
        self.terms = self.home.terms(self.hub, self.meter)
        if self.terms.digest != book.priced_by:
            changed = differing(book.priced_by, self.terms.digest)
            book.priced_by = self.terms.digest
            self.store.save_later(1)
            if past := [
                (start, min(end, now)) for start, end in changed if start < now
            ]:
                book.stale += past
                book.priced_from = min(book.priced_from, past[0][0])
                self.check(past[0][0])
                self.reshaped.emit()
        self._quote()

    def check(self, since: float) -> None:
        """Have the statistics looked at again from a time on."""
        book = self.book
        self.checks += 1
        book.check_from = max(min(since, book.check_from or since), book.priced_from)

    def _on_price(self, series: str, since: float) -> None:
        if self.terms.follows(series) and self.meter.scale():
            if since < time.time() - FIVE_MINUTES:
                self.check(since)
            self._quote()

    def _quote(self) -> None:
        book, terms, record, now = self.book, self.terms, self.home.record, time.time()
        self._period = int(now), int(now) + HOUR
        pricer, flows = Pricer(record, *self._period), self.prices.keys()
        self.prices = {
            flow: pricer.by_register(terms, flow)
            for flow in terms.totals
            if self._has_sensor(flow)
        }
        days = Pricer(record, midnight(oldest_day()), now + 1)
        self._charges = days.standing_charges(terms, only_billed=True)
        oldest = oldest_day().isoformat()
        book.days = {name: day for name, day in book.days.items() if name >= oldest}
        self._watch(priced := {key for each in self.prices.values() for key in each})
        for register in book.counted.keys() - priced:
            del book.counted[register]
        if all(
            at(prices.steps, now) or (register, False) in self._watches
            for each in self.prices.values()
            for register, prices in each.items()
        ):
            clear_issue(self.hub, PRICE_MISSING, self.meter.id)
        if not self._silent():
            clear_issue(self.hub, PRICE_ENTITY_SILENT, self.meter.id)
        if flows != self.prices.keys():
            self.reshaped.emit()
        self.changed.emit()

    def _has_sensor(self, flow: BilledTotal) -> bool:
        terms, tariff = self.terms, self.terms.now
        if not self.home.has_sensors(self.hub, self.meter):
            return False
        if keys.has_price(tariff, flow):
            return flow in MONEY or terms.dimension is Dimension.VOLUME
        if flow is BilledTotal.COST and keys.STANDING_CHARGE in tariff:
            return True
        published = self.home.record.latest.get(series_of(terms.meter, flow), [])
        last = next((price for _, price in reversed(published) if price), FREE)
        return bool(
            (tariff and keys.converted(tariff, terms.dimension, last))
            # The Energy dashboard cannot put a price per kWh on m³.
            or (terms.counts_gas_in_kwh and last.dimension)
        )

    def _silent(self) -> dict[str, float]:
        silent, terms = self.home.entities.silent_since, self.terms
        tariffs = (each.now for each in (terms, *terms.same_as.values()))
        named = {e.get(key) for e in tariffs for key in keys.ENTITIES.values()}
        return {name: since for name, since in silent.items() if name in named}

    def _watch(self, registers: set[int]) -> None:
        """Idle registers are not polled, but looked at now and then."""
        meter, known = self.meter, self.meter.known
        wanted = {(each, known.seen.get(each) is not Seen.ZERO) for each in registers}
        for register, in_use in self._watches.keys() - wanted:
            self._watches.pop((register, in_use))()
        for register, in_use in wanted - self._watches.keys():
            watch = meter.watch(register, lambda: None, poll=in_use)
            self._watches[register, in_use] = watch
            if (guard := known.guards.get(register)) and not meter.may_lag(register):
                counted = float(guard.total), time.time()
                self.book.counted.setdefault(register, counted)
        for register, in_use in wanted:
            if not in_use:
                meter.read_once(register)

    def _on_used(self, uses: Mapping[int, Use]) -> None:
        for register in uses.keys() & {each for each, _ in self._watches}:
            self._count(register, uses[register])

    def _count(self, register: int, use: Use) -> None:
        meter, amount, now = self.meter, use.amount, time.time()
        before, since = self.book.counted.setdefault(register, (use.total, now))
        if use.total == before:
            return
        self.book.counted[register] = use.total, now
        self.store.save_later(SAVE_DELAY)
        if amount is not None and amount != (missed := use.total - before):
            # After a crash the book may be older than the meter's store, or newer.
            most = meter.max_rate(register) * (max(now - since, 0) / HOUR + 1)
            amount = missed if missed <= most else None
        if amount and amount > 0:
            self._charge(register, amount, int(now))
        else:
            _LOGGER.debug("%s: the statistics decide on %#06x", meter.id, register)
            self.doubted_at = now

    def _charge(self, register: int, amount: float, now: int) -> None:
        if not self._period[0] <= now < self._period[1]:
            self._quote()
        today, silent = local_date(now), self._silent()
        for flow, prices in self.prices.items():
            if register not in prices:
                continue
            found = rate(prices[register].steps, now, now + 1)
            if found.unpriced and not silent:
                raise_issue(self.hub, PRICE_MISSING, self.meter, {}, is_error=True)
            if found.unpriced and flow is BilledTotal.COST:
                self.day(today).unpriced += amount
            if worth := amount * found.mean:
                self.add(flow, today, worth)
                slot = self.book.unrecorded.setdefault(period_of(now), {})
                slot[flow] = slot.get(flow, 0) + worth
        for entity_id, since in silent.items():
            if now - since > HOUR:
                words = {"entity": as_markdown_text(entity_id)}
                raise_issue(
                    self.hub, PRICE_ENTITY_SILENT, self.meter, words, is_error=True
                )
        self.changed.emit()

    def day(self, day: date) -> Day:
        return self.book.days.setdefault(day.isoformat(), Day())

    def add(self, flow: BilledTotal, day: date, amount: float) -> None:
        for sums in (self.book.totals, self.day(day).amounts):
            sums[flow] = sums.get(flow, 0) + amount

    def bill(self, *, previous: bool = False) -> Bill | None:
        """That of the running period, or of the one before. None with no day in it."""
        billing_day = int(self.terms.now.get(keys.BILLING_DAY, 1))
        start, end = billing_period(local_date(time.time()), billing_day)
        if previous:
            start, end = billing_period(start - timedelta(1), billing_day)
        return self._sum(start, end)

    def _sum(self, start: date, end: date) -> Bill | None:
        charges = {
            day: each for day, each in self._charges.items() if start <= day < end
        }
        known_from = local_date(self.book.known_from)
        if not charges or known_from >= end:
            return None
        days = [*filter(None, (self.book.days.get(e.isoformat()) for e in charges))]
        return Bill(
            start,
            end,
            max(min(charges), known_from),
            sum(day.amounts.get(BilledTotal.COST, 0) for day in days),
            sum(day.amounts.get(BilledTotal.COMPENSATION, 0) for day in days),
            sum(charges.values()),
            sum(day.unpriced for day in days),
        )

    def projection(self) -> float | None:
        """The bill so far, and the rest of the period at the pace of the last week."""
        book, now, bill = self.book, time.time(), self.bill()
        today = local_date(now)
        since = max(book.known_from, midnight(today - timedelta(PROJECTION_DAYS)))
        for _, until, tariff in spans(self.terms.tariffs, since, now):
            since = since if tariff else until
        week = self._sum(local_date(since), today + timedelta(1))
        is_used = any(book.totals.get(each) for each in MONEY)
        if not (bill and week and is_used) or now - since < DAY:
            return None
        pace = (week.cost - week.compensation) / (now - since)
        charges = self._charges.get(today, 0) * ((bill.end - today).days - 1)
        return bill.total + pace * (midnight(bill.end) - now) + charges
