"""When a mirrored meter last reported, and what waits for it."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import EntityCategory, Platform
from homeassistant.util import dt as dt_util

from ....runtime.entity import EntityPlan, MeterEntity
from .view import MirrorView


def mirror_plans(view: MirrorView) -> Iterator[EntityPlan]:
    for key, sensor in (("last_report", LastReport), ("pending", Pending)):
        build = partial(sensor, view) if view.mirror else None
        yield EntityPlan(Platform.SENSOR, key, build)


class MirrorEntity(MeterEntity):
    def __init__(self, view: MirrorView, **placeholders: str) -> None:
        super().__init__(view.meter, view.changed, **placeholders)
        self.view = view


class _AboutTheMirror(MirrorEntity, SensorEntity):
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @property
    def available(self) -> bool:
        """Always: these matter most when the meter has gone quiet."""
        return True


class LastReport(_AboutTheMirror):
    _attr_translation_key = "last_report"
    _attr_device_class = SensorDeviceClass.TIMESTAMP

    @property
    def native_value(self) -> datetime | None:
        mirror = self.view.mirror
        if mirror is None or mirror.last_report is None:
            return None
        return dt_util.utc_from_timestamp(mirror.last_report)


class Pending(_AboutTheMirror):
    _attr_translation_key = "pending"
    _unrecorded_attributes = frozenset({"requests"})

    @property
    def native_value(self) -> int:
        return len(self.view.pending())

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        return {"requests": self.view.pending()}
