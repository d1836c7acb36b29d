"""The running totals of money and of a gas's energy, and the bill."""

from decimal import Decimal
from typing import Any

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorStateClass,
)
from homeassistant.const import UnitOfEnergy
from homeassistant.util.dt import utc_from_timestamp

from ...history.billing import MONEY, BilledTotal, rounded
from ...runtime.entity import MeterEntity
from .account import Account

CENTS = 2


class AccountSensor(MeterEntity, SensorEntity):
    _attr_device_class = SensorDeviceClass.MONETARY
    _attr_suggested_display_precision = CENTS

    def __init__(self, account: Account, key: str) -> None:
        super().__init__(account.meter, account.changed)
        self._account = account
        self._attr_translation_key = key

    @property
    def available(self) -> bool:
        """What is owed stays owed, and grows by the day, while the meter is silent."""
        return True

    @property
    def native_unit_of_measurement(self) -> str:
        if self.device_class is SensorDeviceClass.ENERGY:
            return UnitOfEnergy.KILO_WATT_HOUR
        return self._account.hub.hass.config.currency


class FlowSensor(AccountSensor):
    _attr_state_class = SensorStateClass.TOTAL

    def __init__(self, account: Account, key: str) -> None:
        super().__init__(account, key)
        self._flow = BilledTotal(key)
        # A new book starts from zero, which older statistics must not take for a fall.
        self._attr_last_reset = utc_from_timestamp(account.book.opened_at)
        if self._flow not in MONEY:
            self._attr_device_class = SensorDeviceClass.ENERGY

    @property
    def native_value(self) -> float:
        return float(rounded(self._account.book.totals.get(self._flow, 0)))


class BillSensor(AccountSensor):
    _unrecorded_attributes = frozenset(
        {"cost", "compensation", "standing_charges", "unpriced"}
    )

    @property
    def native_value(self) -> Decimal | None:
        bill = self._account.bill()
        return rounded(bill.total, CENTS) if bill else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        if (bill := self._account.bill()) is None:
            return None
        last = self._account.bill(previous=True)
        return {
            "period_start": bill.start.isoformat(),
            "period_end": bill.end.isoformat(),
            "counted_from": bill.counted_from.isoformat(),
            "cost": _money(bill.cost),
            "compensation": _money(bill.compensation),
            "standing_charges": _money(bill.standing_charges),
            "unpriced": float(rounded(bill.unpriced, 3)),
            "last_bill": last and _money(last.total),
            "last_counted_from": last and last.counted_from.isoformat(),
        }


class ProjectedBillSensor(AccountSensor):
    @property
    def native_value(self) -> Decimal | None:
        projection = self._account.projection()
        return None if projection is None else rounded(projection, CENTS)


def _money(amount: float) -> float:
    return float(rounded(amount, CENTS))
