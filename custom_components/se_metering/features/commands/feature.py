"""Registers the actions that send Metering commands, and adds their entities."""

from collections.abc import Iterable
from datetime import datetime
from functools import partial
from typing import Any

from homeassistant.components.button import ButtonEntity
from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import ATTR_DEVICE_ID, Platform
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ...const import DOMAIN
from ...meter.link import LinkKind
from ...meter.meter import Meter
from ...meter.readings import PROPOSED
from ...meter.zcl.supply import SupplyChange
from ...protocol import attributes as ids
from ...protocol.enums import SupplyStatus
from ...runtime.actions import ATTR_ENDPOINT, register
from ...runtime.entity import EntityPlan, MeterEntity
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from . import attributes, logs, supply
from .operations import MeterOperations, Operations


class Actions(Feature):
    def __init__(self, hub: Hub, operations: Operations) -> None:
        super().__init__(hub)
        self._operations = operations

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        for family in (attributes, logs, supply):
            register(hass, *family.ACTIONS)

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        build = None
        if self._operations.has_pending(meter) or meter.settings.allow_supply_control:
            build = partial(PendingSupplyChange, meter, self._operations.of(meter))
        yield EntityPlan(Platform.SENSOR, "pending_supply_change", build)
        if (link := meter.link) is None:
            return
        for key, button, needed, possible in (
            ("fast_poll", FastPollButton, ids.DEMAND, link.polls_fast),
            (
                "reconnect_supply",
                ReconnectButton,
                ids.SUPPLY_STATUS,
                link.kind is not LinkKind.LOCAL,
            ),
        ):
            if not possible:
                yield EntityPlan(Platform.BUTTON, key, None)
            elif meter.known.seen.get(needed):
                enabled = not meter.known.switches_load
                yield EntityPlan(Platform.BUTTON, key, partial(button, meter), enabled)


class ActionButton(MeterEntity, ButtonEntity):
    async def _call(self, action: str, **data: str) -> None:
        """Go through the action, for its permission check, queue and logbook entry."""
        target = {
            ATTR_DEVICE_ID: self.registry_entry and self.registry_entry.device_id,
            ATTR_ENDPOINT: self.meter.id.endpoint,
        }
        await self.hass.services.async_call(
            DOMAIN, action, target | data, blocking=True, context=self._context
        )


class FastPollButton(ActionButton):
    _attr_translation_key = "fast_poll"

    async def async_press(self) -> None:
        await self._call("request_fast_poll")


class ReconnectButton(ActionButton):
    _attr_translation_key = "reconnect_supply"

    @property
    def available(self) -> bool:
        status = self.meter.known.values.get(ids.SUPPLY_STATUS)
        return super().available and status == SupplyStatus.OFF_ARMED

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.meter.watch(ids.SUPPLY_STATUS, self.refresh))

    async def async_press(self) -> None:
        await self._call("local_change_supply", status="on")


class PendingSupplyChange(MeterEntity, SensorEntity):
    """The next supply change that a meter holds, or that waits for its wake."""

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
