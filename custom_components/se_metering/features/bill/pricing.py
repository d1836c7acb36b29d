"""Follows a meter's prices, wherever they come from, and notes each change."""

import time

from homeassistant.core import Event, EventStateChangedData, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)

from ...history.billing import Flow, Terms
from ...meter.meter import Meter
from ...meter.price_schedule import Schedule
from ...meter.tariff import UnitPrice
from ...protocol.currencies import currency_of
from ...protocol.scale import Dimension
from ...runtime.hub import Hub
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from .price_entity import price_of, unit_size
from .quote import ENTITY_KEYS, Quote, quote
from .store import Book

MANY_TERMS = 200
"""With so many not yet filed, the rates are noted only once a minute."""


class Pricing:
    def __init__(self, hub: Hub, meter: Meter, book: Book, stack: Cleanup) -> None:
        self._hub = hub
        self._meter = meter
        self._book = book
        self._following = Cleanup()
        self._entities: set[str] = set()
        self._proven: set[str] = set()
        """The entities that have had a price since we started."""
        self.quote: Quote = {}
        self.silent_since: dict[str, float] = {}
        """The price entities that have no price now."""
        self.changed: Signal[()] = Signal()
        stack.callback(self._following.close)

    def update(self) -> None:
        """The meter, its settings or a price entity is not as before."""
        meter, last, now = self._meter, self._book.last_prices, time.time()
        if meter.link and self.is_ours(meter.link.rates.currency):
            price, charge, _, per_volume = meter.link.rates
            dimension = Dimension.VOLUME if per_volume else Dimension.ENERGY
            if price is not None:
                last.published[Flow.COST] = UnitPrice(price, dimension)
            if charge is not None:
                last.standing_charge = float(charge)
        self._follow_entities()
        for entity_id in self._entities:
            if found := price_of(self._hub.hass, meter, entity_id):
                last.entities[entity_id] = found
                self._proven.add(entity_id)
                self.silent_since.pop(entity_id, None)
            elif self._is_no_price(entity_id):
                # What was stored from it is no price either, and waiting cannot help.
                last.entities.pop(entity_id, None)
                self.silent_since[entity_id] = 0
            else:
                self.silent_since.setdefault(entity_id, now)
        self._note(now)
        self.changed.emit()

    def take_schedule(self, schedule: Schedule) -> None:
        """Published prices hold from their start, also if we were not running then."""
        book, now = self._book, time.time()
        for period in schedule.periods:
            if period.start > now or not self.is_ours(currency_of(period.currency)):
                continue
            for flow, amount in (
                (Flow.COST, period.per_unit),
                (Flow.COMPENSATION, period.export_per_unit),
            ):
                if price := UnitPrice.per(amount, period.unit):
                    book.last_prices.published[flow] = price
            if book.billed_since and period.start > book.terms[-1].since:
                self._note(period.start)
        self.update()

    def _is_no_price(self, entity_id: str) -> bool:
        hass, meter = self._hub.hass, self._meter
        if entity_id in self._proven or not (state := hass.states.get(entity_id)):
            return False
        return meter.scale() is not None and unit_size(hass, meter, state) is None

    def is_ours(self, currency: str | None) -> bool:
        return currency in (None, self._hub.hass.config.currency)

    def _note(self, at: float) -> None:
        if self._meter.scale() is None:
            return
        self.quote = quote(self._meter, self._book.last_prices)
        rates = {
            flow: {key: float(rate) for key, rate in each.items() if rate is not None}
            for flow, each in self.quote.items()
        }
        note_terms(self._book, Terms(int(at), rates))

    def _follow_entities(self) -> None:
        hass, data = self._hub.hass, self._meter.settings.data
        wanted = {data[key] for key in ENTITY_KEYS.values() if key in data}
        if wanted == self._entities:
            return
        self._entities, self.silent_since = wanted, {}
        last = self._book.last_prices
        last.entities = {k: v for k, v in last.entities.items() if k in wanted}
        self._following.close()
        for unsubscribe in (
            async_track_state_change_event(hass, wanted, self._on_price),
            async_track_entity_registry_updated_event(hass, wanted, self._on_renamed),
        ):
            self._following.callback(unsubscribe)

    @callback
    def _on_price(self, _event: Event[EventStateChangedData]) -> None:
        self.update()

    @callback
    def _on_renamed(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        old, new = event.data.get("old_entity_id"), event.data["entity_id"]
        if old not in self._entities:
            return
        hub, known = self._hub, self._book.last_prices.entities
        if old in known:
            known[new] = known[old]
        subentry = hub.subentry(self._meter.id)
        keys = [key for key in ENTITY_KEYS.values() if subentry.data.get(key) == old]
        hub.hass.config_entries.async_update_subentry(
            hub.entry, subentry, data=subentry.data | dict.fromkeys(keys, new)
        )


def note_terms(book: Book, terms: Terms) -> None:
    if terms.rates == (book.terms[-1].rates if book.terms else {}):
        return
    least = 60 if len(book.terms) > MANY_TERMS else 1
    if book.terms and terms.since - book.terms[-1].since < least:
        book.terms[-1] = terms._replace(since=book.terms[-1].since)
    else:
        book.terms.append(terms)
