"""Shows the daily charge that a meter's gateway passes on."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial

from homeassistant.components.sensor import SensorEntity
from homeassistant.const import Platform, UnitOfTime

from ...meter.link import Rates
from ...meter.meter import Meter
from ...protocol.scale import to_decimal
from ...runtime.entity import EntityPlan, MeterEntity
from ...runtime.feature import Feature

KEY = "standing_charge"


class StandingCharge(Feature):
    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        if _rates(meter).standing_charge is not None:
            yield EntityPlan(Platform.SENSOR, KEY, partial(StandingChargeSensor, meter))


def _rates(meter: Meter) -> Rates:
    return meter.link.rates if meter.link else Rates()


class StandingChargeSensor(MeterEntity, SensorEntity):
    _attr_translation_key = KEY
    _attr_suggested_display_precision = 4

    @property
    def native_unit_of_measurement(self) -> str:
        currency = _rates(self.meter).currency or self.hass.config.currency
        return f"{currency}/{UnitOfTime.DAYS}"

    @property
    def native_value(self) -> Decimal | None:
        charge = _rates(self.meter).standing_charge
        return None if charge is None else to_decimal(charge)
