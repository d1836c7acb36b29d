"""Statistics stop when kWh become m³. This offers to start them afresh."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.repairs import RepairsFlow
from homeassistant.components.sensor.const import ATTR_STATE_CLASS, SensorStateClass
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...protocol.scale import UNITS, Dimension
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.issues import ConfirmFix, clear_issue, raise_issue
from ...statistics.ledger import get_ledger
from ...statistics.recorder import begin_series, has_recorder, metadata_of, sensor_id
from ...statistics.tables import unit_factor
from ...util.cleanup import Cleanup

KIND = "unit_class_changed"


def _recorded_states(hub: Hub, meter: Meter) -> list[State]:
    """The meter's sensors for which statistics are kept."""
    entity_ids = (sensor_id(hub.hass, meter.id, each) for each in meter.wanted)
    states = (hub.hass.states.get(each) for each in entity_ids if each)
    return [each for each in states if each and ATTR_STATE_CLASS in each.attributes]


async def _is_stopped(hass: HomeAssistant, state: State) -> bool:
    """Without a series, the recorder would take the period's first unit: the old."""
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    if metadata := await metadata_of(hass, state.entity_id):
        return not unit_factor(metadata["unit_of_measurement"], unit)
    is_total = state.attributes[ATTR_STATE_CLASS] != SensorStateClass.MEASUREMENT
    await begin_series(hass, state.entity_id, unit, is_total=is_total)
    return False


async def _start_afresh(hub: Hub, meter: Meter) -> None:
    for state in _recorded_states(hub, meter):
        while await _is_stopped(hub.hass, state):
            await get_ledger(hub.hass).set_aside(state.entity_id)


class UnitChanges(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._dimensions: dict[MeterId, Dimension] = {}

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        if scale := meter.scale():
            last = self._dimensions.get(meter.id, scale.dimension)
            self._dimensions[meter.id] = scale.dimension
            if last is not scale.dimension and has_recorder(self.hass):
                meter.tasks.start(self._offer(meter))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return ConfirmFix(_start_afresh) if data.get("kind") == KIND else None

    async def _offer(self, meter: Meter) -> None:
        await self.hub.entity_sync.async_wait()
        states = _recorded_states(self.hub, meter)
        stopped = [each for each in states if await _is_stopped(self.hass, each)]
        if stopped and (scale := meter.scale()):
            raise_issue(self.hub, KIND, meter, {"unit": UNITS[scale.unit].total or "-"})
        else:
            clear_issue(self.hub, KIND, meter.id)
