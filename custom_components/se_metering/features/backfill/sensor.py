"""Shows how the import of a meter's log stands."""

from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import EntityCategory

from ...meter.shown import shown_time
from ...runtime.entity import MeterEntity
from .importer import Importer

KEY = "history_import"
UP_TO_DATE, IMPORTING, WAITING = "up_to_date", "importing", "waiting"


class ImportSensor(MeterEntity, SensorEntity):
    _attr_translation_key = KEY
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_device_class = SensorDeviceClass.ENUM
    _unrecorded_attributes = frozenset(
        {"channel", "reached", "intervals_added", "statistic_ids"}
    )

    def __init__(self, importer: Importer) -> None:
        archive = importer.archive
        super().__init__(archive.meter, importer.progressed, archive.changed)
        self._importer = importer
        self._attr_options = [UP_TO_DATE, IMPORTING, WAITING]

    @property
    def native_value(self) -> str:
        archive = self._importer.archive
        if self._importer.progress:
            return IMPORTING
        states = [archive.channel(each) for each in archive.channels]
        behind = self._importer.due_in < 0 or any(state.misses for state in states)
        return WAITING if behind or archive.state.clock.stale_since else UP_TO_DATE

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        archive, progress = self._importer.archive, self._importer.progress
        attributes: dict[str, Any] = {
            "statistic_ids": [archive.statistic_id(each) for each in archive.channels],
            "clock_correction": -archive.state.clock.shift,
        }
        if archive.state.repricings:
            attributes["fix_id"] = archive.state.repricings[-1].id
        if progress and progress.reached:
            attributes["channel"] = progress.channel.value
            attributes["reached"] = shown_time(progress.reached)
            attributes["intervals_added"] = progress.added
        return attributes
