"""Follows the prices that a meter publishes, and asks for those that it missed."""

from collections import deque
from contextlib import suppress
from dataclasses import replace
import time

from ...history.series import HOUR
from ...protocol.clock import NEVER, NOW, UNTIL_CHANGED
from ...protocol.codec import Command
from ...protocol.datatypes import ZIGBEE_EPOCH
from ...protocol.enums import BCD
from ...protocol.price import (
    ACKNOWLEDGEMENT_REQUIRED,
    RECEIVER_ALWAYS_ON,
    TIER_COUNT,
    GetCurrentPrice,
    GetScheduledPrices,
    PriceAcknowledgement,
    PublishPrice,
    PublishTierLabels,
)
from ...protocol.values import plain_text
from ...protocol.zcl import PRICE_CLUSTER
from ...util.cleanup import Cleanup
from ...util.tasks import Timer
from ..link import MeterError, NoAnswerError, RefusedError
from ..meter import Meter
from ..price_schedule import OPEN_END, PricePeriod
from ..scheduler import Priority
from ..utility import UtilityData
from .client import ClusterClient
from .exchange import NotFoundError, conversation, read_records

PRICES_AHEAD = 5
CLOCK_TOLERANCE = 5
"""Seconds that a frame's way and rounding can explain."""
_AFTER_A_CHANGE = 2 * CLOCK_TOLERANCE
_UNSENT_ACKNOWLEDGEMENTS = 8


class PriceClient(ClusterClient):
    CLUSTER = PRICE_CLUSTER

    def __init__(self, meter: Meter, utility: UtilityData) -> None:
        super().__init__(meter, utility)
        self.schedule = utility.schedule
        self._next_change = Timer(self._update)
        self._labels_read: set[int] = set()
        self._last_published: PricePeriod | None = None
        self._unsent: deque[PublishPrice] = deque(maxlen=_UNSENT_ACKNOWLEDGEMENTS)

    def start(self, stack: Cleanup) -> None:
        stack.callback(self._next_change.cancel)
        stack.callback(self._unsent.clear)
        stack.callback(self.meter.commands.subscribe(self._on_command))
        super().start(stack)
        if self.schedule.periods:
            self._update()

    def start_over(self) -> None:
        super().start_over()
        self._labels_read.clear()

    def label_of(self, period: PricePeriod) -> str | None:
        return self.utility.tier_labels.get(period.tier or 0) or period.rate_label

    async def ask(self, priority: Priority) -> float:
        await self._ask_current(priority)
        await self.subscribe(priority)
        with suppress(NoAnswerError, RefusedError):
            scheduled = GetScheduledPrices(NOW, PRICES_AHEAD)
            await self.ask_to_publish(scheduled, priority, PublishPrice)
        with suppress(NoAnswerError):
            await self._read_labels(priority)
        now = time.time()
        return min(HOUR, self.schedule.next_change(now) - now + _AFTER_A_CHANGE)

    async def _ask_current(self, priority: Priority) -> None:
        """The answer overrules what we held: a reset meter counts its ids anew."""
        asked_at, current = time.time(), None
        self._last_published = None
        with suppress(NotFoundError):
            question = GetCurrentPrice(RECEIVER_ALWAYS_ON)
            await self.ask_to_publish(question, priority, PublishPrice)
            current = self._last_published
            if not (current and current.covers(time.time())):
                return
        held = self.schedule.at(time.time())
        if held and held.heard_at < asked_at:
            stale = [each for each in self.schedule.periods if each.heard_at < asked_at]
            self.schedule.end(stale, int(time.time()))
            if current:
                self.schedule.add(current)
            self._update()

    async def _read_labels(self, priority: Priority) -> None:
        tiers = {each.tier for each in self.schedule.periods if each.tier}
        for tier in sorted(tiers - self._labels_read):
            with suppress(RefusedError):
                records = await read_records(
                    self.meter, [tier - 1], priority, cluster=PRICE_CLUSTER
                )
                for record in records:
                    if isinstance(record.value, bytes):
                        self._label(record.id + 1, record.value)
            self._labels_read.add(tier)

    def _label(self, tier: int, label: bytes | None) -> None:
        if 1 <= tier <= TIER_COUNT:
            self.utility.tier_labels[tier] = plain_text(label)

    def _on_command(self, command: Command) -> None:
        match command:
            case PublishPrice():
                self._take(command)
            case PublishTierLabels(labels=labels):
                for each in labels:
                    self._label(each.tier_id, each.tier_label)
            case _:
                return
        self._update()

    def _take(self, price: PublishPrice) -> None:
        utility, now = self.utility, time.time()
        self._follow_clock(price.current_time, now)
        period = self._period(price, now)
        same = [each for each in self.schedule.periods if each.is_event(period)]
        if (price.price_control or 0) & ACKNOWLEDGEMENT_REQUIRED and not (
            same and self.meter.presence.asking
        ):
            self._unsent.append(price)
            if not self.meter.tasks.running("acknowledge"):
                self.meter.tasks.start(self._acknowledge(), "acknowledge")
        if price.start_time == NEVER:
            self.schedule.end(same, int(now))
            if any(each.end > now for each in same):
                self.ask_soon()
            return
        if price.start_time == NOW and same and same[-1].per_unit == period.per_unit:
            period = replace(period, start=min(period.start, same[-1].start))
        self.schedule.add(period)
        self._last_published = period
        if period.export_per_unit is not None and not utility.has_export_price:
            utility.has_export_price = True
            self.meter.changed.emit()

    def _follow_clock(self, meter_time: int, now: float) -> None:
        """The meter changes its price, and bills, by its own clock."""
        lead = self.meter.clock_drift
        if meter_time not in (NOW, NEVER):
            lead = meter_time + ZIGBEE_EPOCH - int(now)
        if abs(lead - self.utility.price_lead) > CLOCK_TOLERANCE:
            self.utility.price_lead = round(lead)
            if self.schedule.periods:
                self.schedule.end(self.schedule.periods, int(now))
                self.ask_soon()

    def _period(self, price: PublishPrice, now: float) -> PricePeriod:
        start = price.start_time + ZIGBEE_EPOCH - self.utility.price_lead
        if price.start_time == NOW:
            start = int(now)
        open_ended = price.duration == UNTIL_CHANGED
        return PricePeriod(
            price.provider_id,
            price.issuer_event_id,
            start,
            OPEN_END if open_ended else start + 60 * price.duration,
            price.unit_of_measure & ~BCD,
            price.currency,
            price.per_unit,
            price.export_per_unit,
            price.tier,
            plain_text(price.rate_label) or None,
            now,
        )

    async def _acknowledge(self) -> None:
        while self._unsent:
            price = self._unsent.popleft()
            acknowledgement = PriceAcknowledgement(
                price.provider_id,
                price.issuer_event_id,
                min(max(self.meter.to_meter_time(time.time()), 0), NEVER),
                price.price_control or 0,
            )
            with suppress(MeterError):
                async with conversation(
                    self.meter,
                    acknowledgement.frame(default_response=False),
                    Priority.AWAKE,
                    cluster=PRICE_CLUSTER,
                ):
                    pass

    def _update(self) -> None:
        now = time.time()
        shown = self.schedule.at(now) or self.schedule.after(now)
        if shown and self.utility.priced_in != (shown.unit, shown.currency):
            self.utility.priced_in = shown.unit, shown.currency
            self.meter.changed.emit()
        self.updated.emit()
        self.schedule.forget(now - HOUR)
        change = self.schedule.next_change(now)
        if change < OPEN_END:
            self.ask_soon(change - now + _AFTER_A_CHANGE)
        if self.schedule.periods:
            # Timers do not follow the host's clock when that is set.
            self._next_change.set(min(change - now, HOUR))
