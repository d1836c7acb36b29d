"""The sensors of a meter's clock, message, prices and standing charge."""

from decimal import Decimal
from fractions import Fraction
import time
from typing import Any

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, UnitOfTime

from ...meter.link import Rates
from ...meter.meter import Meter
from ...meter.price_schedule import OPEN_END, PricePeriod
from ...meter.shown import shown_time
from ...meter.zcl.client import ClusterClient
from ...meter.zcl.clock import MeterClock
from ...meter.zcl.messages import Messages
from ...meter.zcl.prices import PriceClient
from ...protocol.currencies import currency_of
from ...protocol.enums import UnitOfMeasure
from ...protocol.scale import Scale, to_decimal
from ...runtime.entity import MeterEntity
from ...units import Shown, shown_total


class ClientSensor[E: ClusterClient](MeterEntity, SensorEntity):
    def __init__(self, client: E) -> None:
        super().__init__(client.meter, client.updated)
        self.client = client


class DriftSensor(ClientSensor[MeterClock]):
    _attr_translation_key = "clock_drift"
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_device_class = SensorDeviceClass.DURATION
    _attr_state_class = SensorStateClass.MEASUREMENT
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS
    _attr_suggested_display_precision = 0

    @property
    def native_value(self) -> int | None:
        return self.client.utility.drift


class MessageSensor(ClientSensor[Messages]):
    _attr_translation_key = "message"

    @property
    def native_value(self) -> str | None:
        message = self.client.current
        return message.public_text if message else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        message = self.client.current
        return self.client.describe(message) if message else None


class PriceSensor(ClientSensor[PriceClient]):
    _attr_translation_key = "price"
    _attr_state_class: SensorStateClass | None = SensorStateClass.MEASUREMENT
    _attr_suggested_display_precision = 4

    def _period(self) -> PricePeriod | None:
        return self.client.schedule.at(time.time())

    def _price(self, period: PricePeriod) -> Fraction | None:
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
    _attr_translation_key = "next_price"
    _attr_state_class = None

    def _period(self) -> PricePeriod | None:
        return self.client.schedule.after(time.time())


class ExportPriceSensor(PriceSensor):
    _attr_translation_key = "export_price"

    def _price(self, period: PricePeriod) -> Fraction | None:
        return period.export_per_unit


def rates_of(meter: Meter) -> Rates:
    return meter.link.rates if meter.link else Rates()


class StandingChargeSensor(MeterEntity, SensorEntity):
    _attr_translation_key = "standing_charge"
    _attr_suggested_display_precision = 4

    @property
    def native_unit_of_measurement(self) -> str:
        currency = rates_of(self.meter).currency or self.hass.config.currency
        return f"{currency}/{UnitOfTime.DAYS}"

    @property
    def native_value(self) -> Decimal | None:
        charge = rates_of(self.meter).standing_charge
        return None if charge is None else to_decimal(charge)
