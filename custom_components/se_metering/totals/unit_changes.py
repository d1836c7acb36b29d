"""Statistics stop when kWh become m³. This offers to start them afresh."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from homeassistant.components.recorder.statistics import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
)
from homeassistant.components.repairs import RepairsFlow
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.helpers.recorder import get_instance

from ..feature import Feature
from ..hub import Hub
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..protocol.scale import UNITS
from .notices import ConfirmFix, clear_issue, raise_issue
from .recorded import has_recorder, metadata_of, sensor_id

KIND = "unit_class_changed"


async def _stopped_statistics(hub: Hub, meter: Meter) -> list[str]:
    """The meter's statistics whose unit does not convert to their sensor's."""
    stopped = []
    for attribute_id in list(meter.wanted):
        entity_id = sensor_id(hub.hass, meter.id, attribute_id)
        if (
            entity_id
            and (state := hub.hass.states.get(entity_id))
            and (metadata := await metadata_of(hub.hass, entity_id))
        ):
            unit, recorded = (
                state.attributes.get(ATTR_UNIT_OF_MEASUREMENT),
                metadata["unit_of_measurement"],
            )
            converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(recorded)
            if unit not in (
                converter.VALID_UNITS if converter and recorded else (recorded,)
            ):
                stopped.append(entity_id)
    return stopped


async def _clear(hub: Hub, meter: Meter) -> None:
    get_instance(hub.hass).async_clear_statistics(await _stopped_statistics(hub, meter))


class UnitChanges(Feature):
    def meter_added(self, meter: Meter, stack: ExitStack) -> None:
        last = meter.scale()

        def check() -> None:
            nonlocal last
            scale = meter.scale()
            if (
                scale
                and last
                and scale.dimension is not last.dimension
                and has_recorder(self.hass)
            ):
                self.hub.entry.async_create_background_task(
                    self.hass, self._offer(meter), KIND
                )
            last = scale or last

        stack.callback(meter.changed.subscribe(check))

    def meter_removed(self, meter_id: MeterId) -> None:
        clear_issue(self.hub, KIND, meter_id)

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return ConfirmFix(_clear) if data.get("kind") == KIND else None

    async def _offer(self, meter: Meter) -> None:
        await self.hub.entity_sync.async_wait()
        if (scale := meter.scale()) and await _stopped_statistics(self.hub, meter):
            raise_issue(self.hub, KIND, meter, {"unit": UNITS[scale.unit].total or "-"})
        else:
            clear_issue(self.hub, KIND, meter.id)
