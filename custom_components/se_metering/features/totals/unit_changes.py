"""Statistics stop when kWh become m³. This offers to start them afresh."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.recorder.models import (
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
    async_import_statistics,
)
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
from ...statistics.ledger import async_get_ledger
from ...statistics.recorder import has_recorder, metadata_of, sensor_id
from ...util.cleanup import Cleanup

KIND = "unit_class_changed"


def _recorded_states(hub: Hub, meter: Meter) -> list[State]:
    """The meter's sensors for which statistics are kept."""
    entity_ids = (sensor_id(hub.hass, meter.id, each) for each in meter.wanted)
    states = (hub.hass.states.get(each) for each in entity_ids if each)
    return [each for each in states if each and ATTR_STATE_CLASS in each.attributes]


def _converts(state: State, metadata: StatisticMetaData) -> bool:
    recorded = metadata["unit_of_measurement"]
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(recorded) if recorded else None
    units = converter.VALID_UNITS if converter else (recorded,)
    return state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) in units


def _begin_series(hass: HomeAssistant, state: State) -> None:
    """The recorder would take the unit of the period's first state: the old one."""
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
    is_total = state.attributes[ATTR_STATE_CLASS] != SensorStateClass.MEASUREMENT
    metadata = StatisticMetaData(
        statistic_id=state.entity_id,
        source="recorder",
        name=None,
        has_sum=is_total,
        mean_type=StatisticMeanType.NONE if is_total else StatisticMeanType.ARITHMETIC,
        unit_class=converter.UNIT_CLASS if converter else None,
        unit_of_measurement=unit,
    )
    async_import_statistics(hass, metadata, [])


async def _start_afresh(hub: Hub, meter: Meter) -> None:
    for state in _recorded_states(hub, meter):
        metadata = await metadata_of(hub.hass, state.entity_id)
        if metadata and not _converts(state, metadata):
            await (await async_get_ledger(hub.hass)).set_aside(state.entity_id)
            _begin_series(hub.hass, state)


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
        stopped = False
        for state in _recorded_states(self.hub, meter):
            if metadata := await metadata_of(self.hass, state.entity_id):
                stopped |= not _converts(state, metadata)
            else:
                _begin_series(self.hass, state)
        if stopped and (scale := meter.scale()):
            raise_issue(self.hub, KIND, meter, {"unit": UNITS[scale.unit].total or "-"})
        else:
            clear_issue(self.hub, KIND, meter.id)
