"""Turns a meter's readings into money as they come, and the money into a bill."""

from datetime import date, timedelta
from functools import partial
import logging
import time

from homeassistant.util import dt as dt_util

from ...history.billing import MONEY, Bill, Flow, billing_period
from ...history.series import DAY, HOUR
from ...meter.meter import Meter
from ...meter.readings import guarded_total
from ...meter.state import Seen
from ...meter.tariff import BILLING_DAY
from ...protocol.attributes import ATTRIBUTES
from ...protocol.scale import UNITS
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
        self._heard_at: dict[int, float | None] = {}
        self._terms = self.book.terms[-1:]
        self._today = date.min
        self.book.opened_at = self.book.opened_at or int(time.time())
        stack.callback(self._watch, set())
        stack.callback(self.pricing.changed.subscribe(self._on_priced))
        stack.callback(meter.changed.subscribe(self.on_meter_changed))

    def on_meter_changed(self) -> None:
        # A total that moves without a reading was corrected, not used.
        for register, heard_at in self._heard_at.items():
            if heard_at == self.meter.known.heard_at.get(register):
                self._count(register, is_reading=False)
        self.pricing.update()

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
        self._watch({register for rates in quote.values() for register in rates})
        for register in book.counted.keys() - self._heard_at.keys():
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
        self._heard_at = {k: v for k, v in self._heard_at.items() if k in registers}
        for register, in_use in wanted - self._watches.keys():
            count = partial(self._count, register, is_reading=True)
            self._watches[register, in_use] = meter.watch(register, count, poll=in_use)
            if register not in self.book.counted:
                self._count(register, is_reading=False)
            self._heard_at.setdefault(register, known.heard_at.get(register))
        for register, in_use in wanted:
            if not in_use:
                meter.read_once(register)

    def _count(self, register: int, *, is_reading: bool) -> None:
        meter, attribute, now = self.meter, ATTRIBUTES[register], time.time()
        self._heard_at[register] = meter.known.heard_at.get(register)
        shown, scale = guarded_total(meter, attribute), meter.scale(attribute.quantity)
        if shown is None or scale is None:
            return
        total = float(shown * UNITS[scale.unit].size)
        before, since = self.book.counted.setdefault(register, (total, now))
        if total == before:
            return
        self.book.counted[register] = total, now
        self.store.save_later(SAVE_DELAY)
        most = meter.max_rate(register) * (max(now - since, 0) / HOUR + 1)
        if is_reading and 0 < total - before <= most:
            self._charge(register, total - before, now)
        else:
            _LOGGER.debug("%s: the statistics decide on %s", meter.id, attribute.key)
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
