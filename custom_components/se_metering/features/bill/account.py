"""Turns a meter's readings into money as they come, and the money into a bill."""

from collections.abc import Mapping
from datetime import date, timedelta
import logging
import time

from homeassistant.util import dt as dt_util

from ...history.billing import MONEY, Bill, Flow, billing_period
from ...history.series import DAY, HOUR
from ...meter.guard import Use
from ...meter.meter import Meter
from ...meter.state import Seen
from ...meter.tariff import BILLING_DAY
from ...runtime.hub import Hub
from ...runtime.issues import clear_issue, raise_issue
from ...util.cleanup import Cleanup
from ...util.signal import Signal, Unsubscribe
from ...util.text import as_markdown_text
from .pricing import Pricing
from .quote import standing_charge
from .store import BillStore, Day

_LOGGER = logging.getLogger(__name__)

PRICE_MISSING, PRICE_ENTITY_SILENT = "price_missing", "price_entity_silent"
SLOT = 300
"""The length of the recorder's shortest rows."""
DAYS_KEPT = 100
PROJECTION_DAYS = 7
SAVE_DELAY = 900
"""A crash loses nothing by this: the registers and the statistics still have it."""


def local_date(at: float) -> date:
    return dt_util.as_local(dt_util.utc_from_timestamp(at)).date()


def midnight(day: date) -> int:
    return int(dt_util.start_of_local_day(day).timestamp())


class Account:
    """Counts plain rises at once. All else is left to the `Audit` of the statistics."""

    def __init__(
        self, hub: Hub, meter: Meter, store: BillStore, stack: Cleanup
    ) -> None:
        self.hub = hub
        self.meter = meter
        self.store = store
        self.book = store.get(meter.id)
        self.changed: Signal[()] = Signal()
        self.reshaped: Signal[()] = Signal()
        """It has other flows than before."""
        self.doubted_at = time.time()
        """The statistics' row of this time may not agree with the book."""
        self.flows: set[Flow] = set()
        self.pricing = Pricing(hub, meter, self.book, stack)
        self._watches: dict[tuple[int, bool], Unsubscribe] = {}
        self._terms = self.book.terms[-1:]
        self._today = date.min
        self.book.opened_at = self.book.opened_at or int(time.time())
        stack.callback(self._watch, set())
        stack.callback(self.pricing.changed.subscribe(self._on_priced))
        stack.callback(meter.changed.subscribe(self.pricing.update))
        stack.callback(meter.watch_use(self._on_used))

    def _on_priced(self) -> None:
        book, meter, quote = self.book, self.meter, self.pricing.quote
        if meter.scale() is None:
            return
        self.turn_day()
        if Flow.COST not in quote:
            book.billed_since, book.standing_charge = None, 0
        else:
            book.billed_since = book.billed_since or int(time.time())
            book.standing_charge = standing_charge(meter, book.last_prices)
            self.day(local_date(time.time())).standing_charge = book.standing_charge
        self._watch(priced := {each for rates in quote.values() for each in rates})
        for register in book.counted.keys() - priced:
            del book.counted[register]
        if book.terms[-1:] != self._terms:
            self._terms = book.terms[-1:]
            self.store.save_later(1)
            clear_issue(self.hub, PRICE_MISSING, meter.id)
        else:
            self.store.save_later(SAVE_DELAY)
        if not self.pricing.silent_since:
            clear_issue(self.hub, PRICE_ENTITY_SILENT, meter.id)
        if self.flows != quote.keys():
            self.flows = set(quote)
            self.reshaped.emit()
        self.changed.emit()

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
            self._charge(register, amount, now)
        else:
            _LOGGER.debug("%s: the statistics decide on %#06x", meter.id, register)
            self.doubted_at = now

    def _charge(self, register: int, amount: float, now: float) -> None:
        self.turn_day()
        for flow, rates in self.pricing.quote.items():
            if (rate := rates.get(register, 0)) is None:
                if not self.pricing.silent_since:
                    raise_issue(self.hub, PRICE_MISSING, self.meter, {}, is_error=True)
            elif rate:
                worth = amount * float(rate)
                self.add(flow, local_date(now), worth)
                slot = self.book.unrecorded.setdefault(int(now) // SLOT * SLOT, {})
                slot[flow] = slot.get(flow, 0) + worth
        for entity_id, since in self.pricing.silent_since.items():
            if now - since > HOUR:
                words = {"entity": as_markdown_text(entity_id)}
                raise_issue(
                    self.hub, PRICE_ENTITY_SILENT, self.meter, words, is_error=True
                )
        self.changed.emit()

    def day(self, day: date) -> Day:
        return self.book.days.setdefault(day.isoformat(), Day())

    def add(self, flow: Flow, day: date, amount: float) -> None:
        for sums in (self.book.totals, self.day(day).amounts):
            sums[flow] = sums.get(flow, 0) + amount

    def turn_day(self) -> None:
        """Each day that has begun owes the standing charge, watched or not."""
        book, today = self.book, local_date(time.time())
        if today == self._today:
            return
        self._today = today
        oldest = today - timedelta(DAYS_KEPT)
        book.days = {k: v for k, v in book.days.items() if k >= oldest.isoformat()}
        if book.billed_since:
            day = max(oldest, local_date(book.billed_since))
            for each in (day + timedelta(n) for n in range((today - day).days + 1)):
                if self.day(each).standing_charge is None:
                    self.day(each).standing_charge = book.standing_charge

    def bill(self, *, previous: bool = False) -> Bill | None:
        """That of the running period, or of the one before. None with no day in it."""
        billing_day = int(self.meter.settings.data.get(BILLING_DAY) or 1)
        start, end = billing_period(local_date(time.time()), billing_day)
        if previous:
            start, end = billing_period(start - timedelta(1), billing_day)
        return self._sum(start, end)

    def _sum(self, start: date, end: date) -> Bill | None:
        first, last = start.isoformat(), end.isoformat()
        days = {
            name: day
            for name, day in self.book.days.items()
            if first <= name < last and day.standing_charge is not None
        }
        if not days:
            return None
        return Bill(
            start,
            end,
            date.fromisoformat(min(days)),
            sum(day.amounts.get(Flow.COST, 0) for day in days.values()),
            sum(day.amounts.get(Flow.COMPENSATION, 0) for day in days.values()),
            sum(day.standing_charge or 0 for day in days.values()),
        )

    def projection(self) -> float | None:
        """The bill so far, and the rest of the period at the pace of the last week."""
        book, now, bill = self.book, time.time(), self.bill()
        if bill is None or not book.billed_since or now - book.billed_since < DAY:
            return None
        today = local_date(now)
        since = max(book.billed_since, midnight(today - timedelta(PROJECTION_DAYS)))
        week = self._sum(local_date(since), today + timedelta(1))
        if week is None or not any(book.totals.get(each) for each in MONEY):
            return None
        pace = (week.cost - week.compensation) / (now - since)
        days_to_come = (bill.end - today).days - 1
        to_come = (
            pace * (midnight(bill.end) - now) + book.standing_charge * days_to_come
        )
        return bill.total + to_come
