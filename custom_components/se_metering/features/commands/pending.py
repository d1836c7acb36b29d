"""Shows the next supply change that a meter holds, or that waits for its wake."""

from datetime import datetime
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.util import dt as dt_util

from ...meter.meter import Meter
from ...meter.readings import PROPOSED
from ...meter.zcl.supply import SupplyChange
from ...runtime.entity import MeterEntity
from .operations import MeterOperations


class PendingSupplyChange(MeterEntity, SensorEntity):
    _attr_translation_key = "pending_supply_change"
    _attr_device_class = SensorDeviceClass.TIMESTAMP

    def __init__(self, meter: Meter, operations: MeterOperations) -> None:
        self._supply = operations.supply
        super().__init__(meter, operations.issued.changed, self._supply.queue_changed)

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        for each in PROPOSED:
            self.async_on_remove(self.meter.watch(each, self.refresh, poll=False))

    @property
    def available(self) -> bool:
        """Always: the meter carries it out whether or not we can reach it."""
        return True

    @property
    def _changes(self) -> list[SupplyChange]:
        """The earliest first."""
        changes = filter(None, (self._supply.held, *self._supply.queued))
        return sorted(changes, key=lambda each: each.at or 0)

    @property
    def native_value(self) -> datetime | None:
        if (changes := self._changes) and (at := changes[0].at):
            return dt_util.utc_from_timestamp(round(at))
        return None

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        changes = self._changes
        return {
            "status": changes[0].status if changes else None,
            "count": len(changes),
            "queued": bool(changes) and changes[0] != self._supply.held,
        }
