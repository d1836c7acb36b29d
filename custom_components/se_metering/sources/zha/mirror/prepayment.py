"""The credit and debt of a prepayment meter."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import callback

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
from ....runtime.entity import EntityPlan
from ....units import Shown, shown_total
from .sensors import MirrorEntity
from .view import MirrorView

_DEBTS = (Amount.DEBT_AMOUNT_1, Amount.DEBT_AMOUNT_2, Amount.DEBT_AMOUNT_3)


def _key(attribute_id: int) -> str:
    return f"{attribute_key(PREPAYMENT_CLUSTER)}-{attribute_key(attribute_id)}"


def _number(view: MirrorView, attribute_id: int) -> int | None:
    return view.mirror.number(PREPAYMENT_CLUSTER, attribute_id) if view.mirror else None


def prepayment_plans(view: MirrorView, home_currency: str) -> Iterator[EntityPlan]:
    """An entity outlasts its mirror, so that a new one finds automations intact."""
    held = view.mirror.values.get(PREPAYMENT_CLUSTER, {}) if view.mirror else {}
    for amount in Amount:
        if amount in held:
            build = partial(AmountSensor, view, amount, home_currency)
            yield EntityPlan(Platform.SENSOR, _key(amount), build)
    for bit in CreditBit if CREDIT_STATUS in held else ():
        key = f"{_key(CREDIT_STATUS)}-{bit.name.lower()}"
        yield EntityPlan(Platform.BINARY_SENSOR, key, partial(CreditFlag, view, bit))


def _shown(view: MirrorView, home_currency: str) -> Shown | None:
    """The unit of the account and the worth of one count, or None if not known."""
    meter, money = view.meter, view.mirror and view.mirror.money
    if (decimals := meter.settings.credit_decimals) is None:
        if (control := _number(view, PAYMENT_CONTROL)) is None:
            return None
        if control & UNIT_BASED:
            if (scale := meter.scale()) is None or scale.bcd:
                return None
            unit, _, factor = shown_total(scale)
            return Shown(unit, None, factor * scale.multiplier / scale.divisor)
        if not money or (decimals := money.decimals) is None:
            return None
    code = _number(view, CURRENCY) or (money and money.currency) or 0
    currency = currency_of(code) or home_currency
    return Shown(currency, SensorDeviceClass.MONETARY, Fraction(1, 10**decimals))


class AmountSensor(MirrorEntity, SensorEntity):
    def __init__(self, view: MirrorView, amount: Amount, home_currency: str) -> None:
        if amount in _DEBTS:
            super().__init__(view, number=str(_DEBTS.index(amount) + 1))
            self._attr_translation_key = "debt_amount"
        else:
            super().__init__(view)
            self._attr_translation_key = amount.name.lower()
        if amount is Amount.LOW_CREDIT_WARNING_LEVEL:
            self._attr_entity_category = EntityCategory.DIAGNOSTIC
        self._amount = amount
        self._home_currency = home_currency
        self._shown = shown = _shown(view, home_currency)
        if shown:
            self._attr_native_unit_of_measurement = shown.unit
            self._attr_device_class = shown.device_class
            self._attr_suggested_display_precision = 2

    def is_outdated(self) -> bool:
        return self._shown != _shown(self.view, self._home_currency)

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.view.changed.subscribe(self._renew_if_outdated))

    @callback
    def _renew_if_outdated(self) -> None:
        if self.is_outdated():
            self.meter.changed.emit()

    @callback
    def refresh(self) -> None:
        if self.view.mirror is None:
            self.async_write_ha_state()
        else:
            super().refresh()

    @property
    def native_value(self) -> Decimal | None:
        count, declared = _number(self.view, self._amount), self._amount.type
        if self._shown is None or count is None or count == declared.non_value:
            return None
        # A debit sent in an unsigned type cannot be told from a fortune.
        if declared.is_signed and count >= 1 << 31:
            return None
        return to_decimal(count * self._shown.factor)


class CreditFlag(MirrorEntity, BinarySensorEntity):
    _attr_device_class = BinarySensorDeviceClass.PROBLEM

    def __init__(self, view: MirrorView, bit: CreditBit) -> None:
        super().__init__(view)
        self._bit = bit
        self._attr_translation_key = bit.name.lower()

    @property
    def is_on(self) -> bool | None:
        status = _number(self.view, CREDIT_STATUS)
        return None if status is None else bool(status >> self._bit & 1)
