"""When a mirrored meter last reported, what waits for it, and its credit and debt."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.components.sensor.const import ATTR_STATE_CLASS
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from ....protocol.attribute import attribute_key
from ....protocol.currencies import currency_of
from ....protocol.prepayment import (
    CREDIT_STATUS,
    CURRENCY,
    PAYMENT_CONTROL,
    PREPAYMENT_CLUSTER,
    UNIT_BASED,
    Amount,
    CreditBit,
)
from ....protocol.scale import to_decimal
from ....runtime.entity import EntityPlan, MeterEntity
from ....units import Shown, shown_total
from .queue import Queue

_DEBTS = (Amount.DEBT_AMOUNT_1, Amount.DEBT_AMOUNT_2, Amount.DEBT_AMOUNT_3)


def mirror_plans(queue: Queue, home_currency: str) -> Iterator[EntityPlan]:
    for key, sensor in (("last_report", LastReport), ("pending", Pending)):
        build = partial(sensor, queue) if queue.mirror else None
        yield EntityPlan(Platform.SENSOR, key, build)
    # These outlast their mirror, so that a new one finds automations intact.
    held = queue.mirror.values.get(PREPAYMENT_CLUSTER, {}) if queue.mirror else {}
    for amount in Amount:
        if amount in held:
            build_amount = partial(AmountSensor, queue, amount, home_currency)
            yield EntityPlan(Platform.SENSOR, _key(amount), build_amount)
    for bit in CreditBit if CREDIT_STATUS in held else ():
        key = f"{_key(CREDIT_STATUS)}-{bit.name.lower()}"
        yield EntityPlan(Platform.BINARY_SENSOR, key, partial(CreditFlag, queue, bit))


class MirrorEntity(MeterEntity):
    def __init__(self, queue: Queue, **placeholders: str) -> None:
        super().__init__(queue.meter, queue.changed, **placeholders)
        self.queue = queue


class _AboutTheMirror(MirrorEntity, SensorEntity):
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @property
    def available(self) -> bool:
        """Always: these matter most when the meter has gone quiet."""
        return True


class LastReport(_AboutTheMirror):
    _attr_translation_key = "last_report"
    _attr_device_class = SensorDeviceClass.TIMESTAMP
    # The logbook leaves out a sensor with this attribute. Otherwise a line for each
    # report would bury the results of actions.
    _attr_extra_state_attributes = {ATTR_STATE_CLASS: None}  # noqa: RUF012

    @property
    def native_value(self) -> datetime | None:
        mirror = self.queue.mirror
        if mirror is None or mirror.last_report is None:
            return None
        return dt_util.utc_from_timestamp(mirror.last_report)


class Pending(_AboutTheMirror):
    _attr_translation_key = "pending"
    _unrecorded_attributes = frozenset({"requests"})

    @property
    def native_value(self) -> int:
        return len(self.queue.pending())

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        return {"requests": self.queue.pending()}


def _key(attribute_id: int) -> str:
    return f"{attribute_key(PREPAYMENT_CLUSTER)}-{attribute_key(attribute_id)}"


def _number(queue: Queue, attribute_id: int) -> int | None:
    mirror = queue.mirror
    return mirror.number(PREPAYMENT_CLUSTER, attribute_id) if mirror else None


def _shown(queue: Queue, home_currency: str) -> Shown | None:
    """The unit of the account and the worth of one count, or None if not known."""
    meter, money = queue.meter, queue.mirror and queue.mirror.money
    if (decimals := meter.settings.credit_decimals) is None:
        if (control := _number(queue, PAYMENT_CONTROL)) is None:
            return None
        if control & UNIT_BASED:
            if (scale := meter.scale()) is None or scale.bcd:
                return None
            unit, _, factor = shown_total(scale)
            return Shown(unit, None, factor * scale.multiplier / scale.divisor)
        if not money or (decimals := money.decimals) is None:
            return None
    code = _number(queue, CURRENCY) or (money and money.currency) or 0
    currency = currency_of(code) or home_currency
    return Shown(currency, SensorDeviceClass.MONETARY, Fraction(1, 10**decimals))


class AmountSensor(MirrorEntity, SensorEntity):
    def __init__(self, queue: Queue, amount: Amount, home_currency: str) -> None:
        if amount in _DEBTS:
            super().__init__(queue, number=str(_DEBTS.index(amount) + 1))
            self._attr_translation_key = "debt_amount"
        else:
            super().__init__(queue)
            self._attr_translation_key = amount.name.lower()
        if amount is Amount.LOW_CREDIT_WARNING_LEVEL:
            self._attr_entity_category = EntityCategory.DIAGNOSTIC
        self._amount = amount
        self._home_currency = home_currency
        self._shown = shown = _shown(queue, home_currency)
        if shown:
            self._attr_native_unit_of_measurement = shown.unit
            self._attr_device_class = shown.device_class
            self._attr_suggested_display_precision = 2

    def is_outdated(self) -> bool:
        return self._shown != _shown(self.queue, self._home_currency)

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.queue.changed.subscribe(self._renew_if_outdated))

    @callback
    def _renew_if_outdated(self) -> None:
        if self.is_outdated():
            self.meter.changed.emit()

    @callback
    def refresh(self) -> None:
        if self.queue.mirror is None:
            self.async_write_ha_state()
        else:
            super().refresh()

    @property
    def native_value(self) -> Decimal | None:
        count, declared = _number(self.queue, self._amount), self._amount.type
        if self._shown is None or count is None or count == declared.non_value:
            return None
        # A debit sent in an unsigned type cannot be told from a fortune.
        if declared.is_signed and count >= 1 << 31:
            return None
        return to_decimal(count * self._shown.factor)


class CreditFlag(MirrorEntity, BinarySensorEntity):
    _attr_device_class = BinarySensorDeviceClass.PROBLEM

    def __init__(self, queue: Queue, bit: CreditBit) -> None:
        super().__init__(queue)
        self._bit = bit
        self._attr_translation_key = bit.name.lower()

    @property
    def is_on(self) -> bool | None:
        status = _number(self.queue, CREDIT_STATUS)
        return None if status is None else bool(status >> self._bit & 1)
