"""Shows the next supply change that a meter will make by itself."""

from datetime import datetime
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.util import dt as dt_util

from ...meter.issued import IssuedCommands
from ...meter.meter import Meter
from ...meter.shown import shown_name
from ...protocol.commands import ChangeSupply
from ...protocol.enums import SupplyStatus
from ...runtime.entity import MeterEntity


class PendingSupplyChange(MeterEntity, SensorEntity):
    _attr_translation_key = "pending_supply_change"
    _attr_device_class = SensorDeviceClass.TIMESTAMP

    def __init__(self, meter: Meter, issued: IssuedCommands) -> None:
        super().__init__(meter, issued.changed)
        self._issued = issued

    @property
    def available(self) -> bool:
        """Always: the meter carries it out whether or not we can reach it."""
        return True

    @property
    def _next(self) -> ChangeSupply | None:
        pending = self._issued.pending
        return min(
            pending, key=lambda each: each.implementation_date_time, default=None
        )

    @property
    def native_value(self) -> datetime | None:
        if (change := self._next) is None:
            return None
        at = self.meter.to_unix(change.implementation_date_time)
        return dt_util.utc_from_timestamp(round(at))

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        change = self._next
        return {
            "status": change
            and shown_name(SupplyStatus, change.proposed_supply_status),
            "count": len(self._issued.pending),
        }
