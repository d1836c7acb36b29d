"""Lets a new meter carry on under the entity id and statistics of the one before."""

import asyncio
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
import logging
from typing import Any

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.selector import StatisticSelector
from homeassistant.helpers.start import async_at_started
import voluptuous as vol

from ...meter.meter import Meter
from ...protocol import attributes as ids
from ...runtime.actions import Action, ActionCall, register
from ...runtime.feature import Feature
from ...runtime.fields import Fields
from ...runtime.hub import Hub
from ...runtime.settings import Setting
from ...statistics.rebooking import LedgerError
from ...statistics.recorder import has_recorder, metadata_of, sensor_id
from ...statistics.reshaping import Merge
from ...statistics.tables import RECORDER_FAILURES, unit_factor
from ...units import BASE_UNITS
from .handover import Handover, HandoverStore, free_id, reshape, take
from .references import move_dashboard

_LOGGER = logging.getLogger(__name__)

REPLACES = "replaces"


class _Store(HandoverStore[Handover]):
    NAME = "successions"


async def _continue_history(call: ActionCall) -> None:
    successions, old = call.feature(Successions), call.data["statistic_id"]
    if reason := await successions.refusal(call.meter, old):
        raise call.invalid(reason, statistic_id=old)
    await successions.async_continue(call.meter, old)


class Successions(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(_Store)
        self._lock = asyncio.Lock()

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        fields: Fields = {
            vol.Required("statistic_id"): vol.All(cv.string, vol.Length(max=255))
        }
        register(
            hass,
            Action(
                name="continue_history",
                run=_continue_history,
                fields=fields,
                admin=True,
                on_air=False,
            ),
        )

    def ready(self, stack: ExitStack) -> None:
        if self._store.handovers:
            stack.callback(async_at_started(self.hass, self._resume))

    def settings(self, meter: Meter) -> Iterator[Setting]:
        applies = ids.SUMMATION_DELIVERED in meter.known.guards
        yield Setting("totals", REPLACES, StatisticSelector(), applies, stored=False)

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        old = after.settings.data.get(REPLACES)
        reason = old and await self.refusal(meter, old, after)
        return {REPLACES: reason} if reason else {}

    async def async_settings_saved(
        self, meter: Meter, before: Meter, answers: Mapping[str, Any]
    ) -> None:
        if old := answers.get(REPLACES):
            await self.hub.entity_sync.async_wait()
            await self.async_continue(meter, old)

    async def refusal(
        self, meter: Meter, old: str, after: Meter | None = None
    ) -> str | None:
        hass, scale = self.hass, (after or meter).scale()
        ours = sensor_id(hass, meter.id, ids.SUMMATION_DELIVERED)
        if not ours or not scale:
            return "replaces_too_early"
        metadata = await metadata_of(hass, old) if has_recorder(hass) else None
        is_sensor = old.startswith(f"{Platform.SENSOR}.")
        if not metadata or not metadata["has_sum"] or not (is_sensor or ":" in old):
            return "replaces_no_total"
        entry, device = er.async_get(hass).async_get(old), self.hub.device(meter.id)
        own = (ours, *self.hub.source.sibling_statistics(meter))
        if entry and device and entry.device_id == device.id and old not in own:
            return "replaces_itself"
        if not unit_factor(
            metadata["unit_of_measurement"], BASE_UNITS[scale.dimension]
        ):
            return "replaces_other_unit"
        if is_sensor and not entry and not hass.states.async_available(old):
            return "replaces_in_use"
        return None

    async def async_continue(self, meter: Meter, old: str) -> None:
        hass = self.hass
        ours = str(sensor_id(hass, meter.id, ids.SUMMATION_DELIVERED))
        if old in self.hub.source.sibling_statistics(meter):
            # The new device's other sensor has been given the old one's id.
            await self.hub.source.async_take_over(meter)
            return
        if old == ours:
            return
        parked = ours if ":" in old else free_id(hass, old, "_replaced")
        self._store.handovers.append(
            Handover(str(meter.id), ids.SUMMATION_DELIVERED, old, ours, parked, False)
        )
        await self._store.async_save()
        await self.hub.awaited_tasks.start(self._carry_on())

    async def _resume(self, _hass: HomeAssistant) -> None:
        try:
            await self.hub.awaited_tasks.start(self._carry_on())
        except LedgerError as error:
            _LOGGER.error("A history cannot be continued yet: %s", error)

    async def _carry_on(self) -> None:
        async with self._lock:
            while self._store.handovers:
                try:
                    await self._hand_over(self._store.handovers[0])
                except RECORDER_FAILURES as error:
                    raise LedgerError("correction_waits") from error
                except ValueError as error:
                    _LOGGER.error("A history cannot be continued: %s", error)
                del self._store.handovers[0]
                await self._store.async_save()

    async def _hand_over(self, plan: Handover) -> None:
        if ":" not in plan.entity_id:
            await take(self.hass, plan, er.RegistryEntryDisabler.USER, ours_win=False)
            return
        # An imported series has no entity id to hand on, and stays as it is.
        merge = Merge(plan.own_id, plan.entity_id, source_wins=True, keep_source=True)
        await reshape(self.hass, merge)
        await move_dashboard(self.hass, plan.entity_id, plan.own_id)
