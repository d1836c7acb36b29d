"""One event entity per meter."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from homeassistant.components.event import EventEntity
from homeassistant.const import Platform
from homeassistant.core import callback

from ..meter.meter import EventType, Meter
from ..runtime.entity import EntityPlan, MeterEntity
from ..runtime.feature import Feature


class Events(Feature):
    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        yield EntityPlan(
            Platform.EVENT,
            "events",
            partial(MeterEvents, meter),
            not meter.known.switches_load,
            essential=True,
        )


class MeterEvents(MeterEntity, EventEntity):
    _attr_translation_key = "events"
    _attr_event_types = [each.value for each in EventType]  # noqa: RUF012
    # A queued action's response may be far more than the recorder keeps of a state.
    _unrecorded_attributes = frozenset({"response"})

    @property
    def available(self) -> bool:
        """Always: coming back must not look like an event, and silence may be one."""
        return True

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.meter.events.subscribe(self._on_event))

    @callback
    def _on_event(self, event_type: EventType, data: Mapping[str, Any]) -> None:
        self._trigger_event(event_type.value, dict(data))
        self.async_write_ha_state()
