"""A sensor for each attribute, and a binary sensor for each status bit."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from functools import partial
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import (
    BinarySensorDeviceClass as BitClass,
)
from homeassistant.components.sensor import SensorEntity
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import callback

from ...meter.defaults import (
    ALL_ENTITIES,
    is_essential,
    is_meaningful,
    shown_by_default,
)
from ...meter.meter import Meter
from ...meter.readings import (
    PROPOSED_STATUS,
    PROPOSED_TIME,
    RESERVED,
    guarded_total,
    reading,
    status_of,
)
from ...meter.scaling import RULES
from ...protocol import attributes as ids
from ...protocol.attribute import Attribute, AttributeSet, attribute_key
from ...protocol.attributes import ATTRIBUTES
from ...protocol.enums import EXTENDED_STATUS_BITS, STATUS_BITS, Commodity
from ...protocol.scale import to_digits
from ...runtime.entity import EntityPlan, MeterEntity, registry_entry
from ...runtime.feature import Feature
from ...runtime.settings import Setting, switch
from ...util.cleanup import Cleanup
from .descriptions import SensorDescription, can_be_shown, describe_sensor

BITS = {ids.STATUS: STATUS_BITS, ids.EXTENDED_STATUS: EXTENDED_STATUS_BITS}
_ALL_BITS = {
    attribute_id: list(
        dict.fromkeys(name for bits in variants.values() for name in bits.values())
    )
    for attribute_id, variants in BITS.items()
}
_BIT_CLASSES = {
    "low_battery": BitClass.BATTERY,
    "tamper_detect": BitClass.TAMPER,
    "meter_cover_removed": BitClass.TAMPER,
    "terminal_cover_removed": BitClass.TAMPER,
    "battery_cover_removed": BitClass.TAMPER,
    "strong_magnetic_field": BitClass.TAMPER,
    "tilt_tamper": BitClass.TAMPER,
    # States, not faults.
    "bidirectional_operation": None,
    "active_power_received": None,
}


class AttributeEntities(Feature):
    def can_wait(self, meter: Meter) -> bool:
        return meter.known.switches_load

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        if not meter.known.switches_load:
            stack.callback(meter.watch(ids.EXTENDED_STATUS, lambda: None))

    def settings(self, meter: Meter) -> Iterator[Setting]:
        yield Setting("advanced", ALL_ENTITIES, switch(), meter.known.switches_load)

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        currency = self.hass.config.currency
        derived = {ids.SUMMATION_RECEIVED} if meter.registers.derives_export else set()
        for attribute_id in sorted(meter.known.supported | derived):
            attribute = ATTRIBUTES[attribute_id]
            if attribute.maker and not self._has_sensor(meter, attribute):
                continue
            enabled = attribute_id in derived or shown_by_default(meter, attribute)
            if enabled is None or attribute.set is AttributeSet.GLOBAL:
                continue
            enabled &= attribute_id not in meter.stood_in_for
            if attribute_id in BITS:
                yield from _bit_plans(meter, attribute_id, enabled)
                enabled = False
            if can_be_shown(meter, attribute):
                build = partial(AttributeSensor, meter, attribute, currency)
                yield EntityPlan(
                    Platform.SENSOR,
                    attribute_key(attribute_id),
                    build,
                    enabled,
                    is_essential(meter, attribute),
                )

    def _has_sensor(self, meter: Meter, attribute: Attribute) -> bool:
        """A maker's amount, unless a quirk shows it. One that we have shown stays."""
        return attribute.quantity in RULES and bool(
            not self.hub.source.quirk_entity(meter, attribute.id)
            or registry_entry(
                self.hass, meter.id, Platform.SENSOR, attribute_key(attribute.id)
            )
        )


def _bit_plans(meter: Meter, attribute_id: int, enabled: bool) -> Iterator[EntityPlan]:
    bits = {name: bit for bit, name in BITS[attribute_id][meter.commodity].items()}
    for name in _ALL_BITS[attribute_id]:
        key = f"{attribute_key(attribute_id)}-{name}"
        if name not in bits:
            yield EntityPlan(Platform.BINARY_SENSOR, key, None)
            continue
        build = partial(StatusBit, meter, attribute_id, name, bits[name])
        # Unlikely faults would bury the page, so each shows once it has occurred.
        status = status_of(meter, attribute_id)
        occurs = status and status >> bits[name] & 1 and _BIT_CLASSES.get(name, True)
        wanted = bool(occurs) or (
            enabled and attribute_id == ids.STATUS and is_meaningful(meter, name)
        )
        yield EntityPlan(Platform.BINARY_SENSOR, key, build, wanted)


class StatusBit(MeterEntity, BinarySensorEntity):
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    def __init__(self, meter: Meter, attribute_id: int, name: str, bit: int) -> None:
        super().__init__(meter)
        self._attribute_id = attribute_id
        self._bit = bit
        self._attr_translation_key = name
        self._attr_device_class = _BIT_CLASSES.get(name, BitClass.PROBLEM)
        if name == "low_battery" and meter.commodity is Commodity.ELECTRICITY:
            # It backs up a clock; the class would put a battery on the device's page.
            self._attr_device_class = BitClass.PROBLEM

    @property
    def is_on(self) -> bool | None:
        status = status_of(self.meter, self._attribute_id)
        return None if status is None else bool(status >> self._bit & 1)

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(
            self.meter.watch(self._attribute_id, self.async_write_ha_state)
        )


class AttributeSensor(MeterEntity, SensorEntity):
    _unrecorded_attributes = frozenset({"formatted"})

    def __init__(self, meter: Meter, attribute: Attribute, currency: str) -> None:
        super().__init__(
            meter, **{key: str(number) for key, number in attribute.numbers.items()}
        )
        self._attribute = attribute
        self._currency = currency
        self._outdated = False
        self._unit_known = True
        self._value: int | str | datetime | None = None
        self._extra: dict[str, Any] = {}
        self._description = described = describe_sensor(
            meter, attribute, currency
        ) or SensorDescription(attribute.family)
        self._is_converted = described.shown.factor != 1
        self._attr_translation_key = described.translation_key
        if described.tier_name:
            self._attr_translation_placeholders = {
                **self._attr_translation_placeholders,
                "name": described.tier_name,
            }
        self._attr_entity_category = described.category
        self._attr_device_class = described.shown.device_class
        self._attr_native_unit_of_measurement = described.shown.unit
        self._attr_state_class = described.state_class
        self._attr_suggested_display_precision = described.precision
        self._attr_options = list(described.options) if described.options else None

    @property
    def native_value(self) -> int | str | datetime | None:
        return self._value

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        return self._extra

    def is_outdated(self) -> bool:
        return self._outdated

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.meter.watch(self._attribute.id, self._on_reading))
        if self._attribute.id == PROPOSED_STATUS:
            self.async_on_remove(self.meter.watch(PROPOSED_TIME, self._on_reading))
        self._check_description()
        if self._outdated:
            self.meter.changed.emit()
        else:
            self._take_value()

    @callback
    def refresh(self) -> None:
        self._check_description()
        self._on_reading()

    def _check_description(self) -> None:
        described = describe_sensor(self.meter, self._attribute, self._currency)
        self._unit_known = described is not None
        if (
            described
            and replace(described, formatting=self._description.formatting)
            == self._description
        ):
            self._description, self._outdated = described, False
        else:
            self._outdated = described is not None

    @callback
    def _on_reading(self) -> None:
        # A value under a new unit must never be written with the old one.
        if not self._outdated:
            self._take_value()
            self.async_write_ha_state()

    def _take_value(self) -> None:
        meter, attribute, described = self.meter, self._attribute, self._description
        extra: dict[str, Any] = {}
        value = (
            (guarded_total if described.guarded else reading)(meter, attribute)
            if self._unit_known
            else None
        )
        tally = meter.known.tallies.get(attribute.id)
        if tally and (value is None or not self.available):
            tally.is_hidden = True
        if isinstance(value, Fraction):
            on_display = (
                self._account_for_guard(value, extra) if described.guarded else value
            )
            if described.formatting:
                extra["formatted"] = described.formatting.display(on_display)
            self._value = to_digits(
                value * described.shown.factor if self._is_converted else value
            )
        else:
            if value == RESERVED and described.options:
                extra["raw"] = meter.known.values[attribute.id]
            self._value = value
        self._extra = extra

    def _account_for_guard(self, total: Fraction, extra: dict[str, Any]) -> Fraction:
        """Return the number on the meter, and note any jump that is about to show."""
        guard = self.meter.known.guards[self._attribute.id]
        if self.available:
            self.meter.note_shown(self._attribute.id)
        if (
            not guard.has_offset
            or (scale := self.meter.scale(self._attribute.quantity)) is None
        ):
            return total
        offset = guard.offset * scale.factor / scale.step
        extra["offset"] = float(offset * self._description.shown.factor)
        return total - offset
