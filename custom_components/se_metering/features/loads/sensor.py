"""A load's level, with the reason for it."""

from typing import Any

from homeassistant.components.sensor import SensorEntity
from homeassistant.const import PERCENTAGE
from homeassistant.core import callback

from .load import Load, iso_time, percent_of


class LevelSensor(SensorEntity):
    """It has no device: on the load's own, pickers would offer that as a meter."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _attr_translation_key = "load_level"
    _attr_native_unit_of_measurement = PERCENTAGE
    _attr_suggested_display_precision = 0
    _unrecorded_attributes = frozenset({"load", "meter"})

    def __init__(self, load: Load, subentry_id: str) -> None:
        self._load = load
        self._attr_unique_id = f"{subentry_id}-level"
        self._attr_translation_placeholders = {"load": load.name}
        self._read()

    async def async_added_to_hass(self) -> None:
        self.async_on_remove(self._load.changed.subscribe(self._on_change))
        self._read()

    @callback
    def _on_change(self) -> None:
        before = self._shown
        self._read()
        if self._shown != before:
            self.async_write_ha_state()

    @property
    def _shown(self) -> tuple[Any, ...]:
        return self._attr_native_value, self._attr_extra_state_attributes

    def _read(self) -> None:
        load, level = self._load, self._load.state.level
        self._attr_native_value = percent_of(level)
        self._attr_extra_state_attributes = {
            "reason": level.reason.value,
            "until": iso_time(level.until),
            "held_back": load.state.is_held_back,
            "load": load.config.entity_id,
            "meter": load.config.meter,
        }
