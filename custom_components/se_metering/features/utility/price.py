"""The price sensors, and the prices' way into the bill and imported history."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
import time
from typing import Any

from homeassistant.components.sensor import SensorStateClass
from homeassistant.const import Platform

from ...history.series import HOUR
from ...meter.meter import Meter
from ...meter.price_schedule import OPEN_END, Period
from ...meter.shown import shown_time
from ...meter.tariff import PRICE_ENTITY, UnitPrice, per_meter_unit
from ...meter.zcl.prices import Prices
from ...protocol.currencies import currency_of
from ...protocol.enums import UnitOfMeasure
from ...protocol.scale import Scale, to_decimal
from ...runtime.entity import EntityPlan
from ...runtime.hub import Hub
from ...units import Shown, shown_total
from ...util.cleanup import Cleanup
from ..backfill.feature import History
from ..bill.feature import Bills
from .base import ClientFeature, ClientSensor, Utility


class Price(ClientFeature[Prices]):
    client = Prices

    def __init__(
        self, hub: Hub, utility: Utility, history: History, bills: Bills
    ) -> None:
        super().__init__(hub, utility)
        self._history = history
        self._bills = bills

    def prepare(self, client: Prices, stack: Cleanup) -> None:
        costs = CostFeed(self._history, client)
        stack.callback(client.updated.subscribe(costs.feed))
        stack.callback(client.meter.changed.subscribe(costs.feed))
        stack.callback(
            client.updated.subscribe(
                partial(self._bills.take_schedule, client.meter, client.schedule)
            )
        )

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        if (prices := self.clients.get(meter.id)) and prices.utility.priced_in:
            kinds = [PriceSensor, NextPriceSensor]
            if prices.utility.has_export_price:
                kinds.append(ExportPriceSensor)
            for kind in kinds:
                yield EntityPlan(Platform.SENSOR, kind.KEY, partial(kind, prices))

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None or not (utility := self._store.get(meter.id)).priced_in:
            return {}
        return {
            "price": {
                "unit_and_currency": utility.priced_in,
                "periods": len(utility.schedule.periods),
                "clock_lead": utility.price_lead,
            }
        }


class CostFeed:
    """History cannot take a price back, so it hears of one only shortly ahead."""

    def __init__(self, history: History, prices: Prices) -> None:
        self._history = history
        self._prices = prices
        self._fed_until: dict[tuple[int, Fraction, int], int] = {}

    def feed(self) -> None:
        meter, now = self._prices.meter, time.time()
        before, self._fed_until = self._fed_until, {}
        for period in self._prices.schedule.periods:
            price = per_meter_unit(meter, UnitPrice.per(period.per_unit, period.unit))
            if (
                period.start > now
                or price is None
                or PRICE_ENTITY in meter.settings.data
            ):
                continue
            # One "until changed" may have been changed since we last heard of it.
            sure_at = period.heard_at if period.end == OPEN_END else now
            end = min(period.end, (int(sure_at) // HOUR + 3) * HOUR)
            key = period.start, price, period.currency
            start = before.get(key, period.start)
            self._fed_until[key] = end
            if start < end:
                currency = currency_of(period.currency)
                self._history.record_price(meter, start, end, price, currency)


class PriceSensor(ClientSensor[Prices]):
    KEY = "price"
    _attr_state_class: SensorStateClass | None = SensorStateClass.MEASUREMENT
    _attr_suggested_display_precision = 4

    def __init__(self, prices: Prices) -> None:
        super().__init__(prices)
        self._attr_translation_key = self.KEY

    def _period(self) -> Period | None:
        return self.client.schedule.at(time.time())

    def _price(self, period: Period) -> Fraction | None:
        return period.per_unit

    def _terms(self) -> tuple[str, Shown | None]:
        """The last known ones while no price holds, so that statistics carry on."""
        period = self._period()
        unit, number = (
            (period.unit, period.currency)
            if period
            else self.client.utility.priced_in or (0, 0)
        )
        currency = currency_of(number) or self.hass.config.currency
        if unit not in UnitOfMeasure:
            return currency, None
        scale = Scale(UnitOfMeasure(unit), commodity=self.meter.commodity)
        return currency, shown_total(scale)

    @property
    def native_unit_of_measurement(self) -> str:
        currency, shown = self._terms()
        return f"{currency}/{shown.unit}" if shown and shown.unit else currency

    @property
    def native_value(self) -> Decimal | None:
        period, (_, shown) = self._period(), self._terms()
        if period is None or shown is None or (price := self._price(period)) is None:
            return None
        return to_decimal(price / shown.factor)

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        if (period := self._period()) is None:
            return None
        return {
            "currency": self._terms()[0],
            "tier": period.tier,
            "tier_label": self.client.label_of(period),
            "starts_at": shown_time(period.start),
            "ends_at": None if period.end == OPEN_END else shown_time(period.end),
        }


class NextPriceSensor(PriceSensor):
    KEY = "next_price"
    _attr_state_class = None

    def _period(self) -> Period | None:
        return self.client.schedule.after(time.time())


class ExportPriceSensor(PriceSensor):
    KEY = "export_price"

    def _price(self, period: Period) -> Fraction | None:
        return period.export_per_unit
