"""Lets our totals take the place of ZHA's sensors, as `keep_history` asks."""

import asyncio
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, Platform
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.start import async_at_started

from ....const import ZHA_DOMAIN
from ....meter.link import MeterId
from ....meter.meter import Meter
from ....meter.scheduler import Scheduler
from ....meter.settings import Settings
from ....protocol import attributes as ids
from ....runtime.feature import Feature
from ....runtime.hub import Hub
from ....storage.meters import MeterStore
from ....storage.recorder import sensor_id
from ....util.cleanup import Cleanup
from ..registry import zha_device
from . import handover
from .store import Takeover, TakeoverStore

_LOGGER = logging.getLogger(__name__)

_ZHA_SUFFIXES = {
    ids.SUMMATION_DELIVERED: "-summation_delivered",
    ids.SUMMATION_RECEIVED: "-summation_received",
} | {
    ids.FIRST_TIER + 2 * index: f"-tier{index + 1}_summation_delivered"
    for index in range(6)
}
# ZHA rounds, and misses what only we have polled.
_ROUNDING, _LAG, _LARGEST_LAG = 0.001, 0.001, 1.0


def _pairs(
    hass: HomeAssistant, meter: Meter
) -> Iterator[tuple[int, er.RegistryEntry, State, State]]:
    """Each total that both ZHA and we show: its id, ZHA's entry, its state and ours."""
    device = zha_device(hass, meter.id.ieee)
    for entry in (
        er.async_entries_for_device(er.async_get(hass), device.id) if device else ()
    ):
        if entry.platform != ZHA_DOMAIN or not entry.unique_id.startswith(
            f"{meter.id}-"
        ):
            continue
        for attribute_id, suffix in _ZHA_SUFFIXES.items():
            ours = (
                sensor_id(hass, meter.id, attribute_id)
                if entry.unique_id.endswith(suffix)
                else None
            )
            if (
                ours
                and (our_state := hass.states.get(ours))
                and (state := hass.states.get(entry.entity_id))
            ):
                yield attribute_id, entry, state, our_state


@callback
def refusal(hass: HomeAssistant, meter: Meter) -> str | None:
    """Why the history cannot be taken over now, as a translated reason."""
    pairs = list(_pairs(hass, meter))
    if not pairs:
        return "no_zha_sensor"
    for attribute_id, _, theirs, ours in pairs:
        try:
            their_value, our_value = float(theirs.state), float(ours.state)
        except ValueError:
            return "no_value"
        if theirs.attributes.get(ATTR_UNIT_OF_MEASUREMENT) != ours.attributes.get(
            ATTR_UNIT_OF_MEASUREMENT
        ):
            return "units_differ"
        guard = meter.known.guards.get(attribute_id)
        tolerance = _ROUNDING + min(_LAG * our_value, _LARGEST_LAG)
        if guard is None or guard.offset or abs(their_value - our_value) > tolerance:
            return "values_differ"
    return None


def _plan(hass: HomeAssistant, meter: Meter) -> list[Takeover]:
    registry = er.async_get(hass)
    return [
        Takeover(
            str(meter.id),
            attribute_id,
            entry.unique_id,
            entity_id=entry.entity_id,
            own_id=ours.entity_id,
            parked_id=registry.async_get_available_entity_id(
                Platform.SENSOR, f"{state.object_id[:200]}_zha"
            ),
        )
        for attribute_id, entry, state, ours in _pairs(hass, meter)
    ]


def _forget_jumps(meter: Meter, takeover: Takeover) -> None:
    """They belong to statistics that are no longer this sensor's."""
    meter.known.jumps[:] = [
        jump for jump in meter.known.jumps if jump.attribute_id != takeover.attribute_id
    ]


async def _undo(
    hass: HomeAssistant, journal: TakeoverStore, takeover: Takeover, meter: Meter
) -> None:
    if not takeover.undoing:
        # The user may have renamed it since, and their dashboard with it.
        takeover.entity_id = (
            handover.our_sensor_id(hass, takeover) or takeover.entity_id
        )
        registry = er.async_get(hass)
        takeover.own_id = registry.async_get_available_entity_id(
            Platform.SENSOR, takeover.own_id.partition(".")[2]
        )
        takeover.last_row = await handover.row_for_zha(hass, takeover, meter)
        takeover.undoing = True
        _forget_jumps(meter, takeover)
        await journal.async_save()
    await handover.give_back(hass, takeover)
    if takeover.last_row:
        takeover.last_row = None
        await journal.async_save()


class Takeovers(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._journal = hub.add_store(TakeoverStore)
        self._lock = asyncio.Lock()
        self._wishes: dict[MeterId, bool] = {}
        self._started = False

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        journal, meters = TakeoverStore(hass), MeterStore(hass)
        await journal.async_load()
        await meters.async_load()
        for takeover in journal.takeovers:
            await _undo(hass, journal, takeover, _stored_meter(meters, takeover))

    def check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        if meter.settings.keep_history or not after.settings.keep_history:
            return {}
        rescales = meter.scale() != after.scale()
        reason = "take_over_first" if rescales else refusal(self.hass, meter)
        return {"keep_history": reason} if reason else {}

    def ready(self, stack: ExitStack) -> None:
        # The recorder does nothing until Home Assistant has started.
        stack.callback(async_at_started(self.hass, self._on_started))

    async def async_stop(self) -> None:
        self._started = False

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        def on_change() -> None:
            if self._wishes[meter.id] != meter.settings.keep_history:
                self._wishes[meter.id] = meter.settings.keep_history
                self._schedule()

        self._wishes[meter.id] = meter.settings.keep_history
        stack.callback(meter.changed.subscribe(on_change))
        for attribute_id in _ZHA_SUFFIXES:
            share = partial(self._share_with_zha, meter, attribute_id)
            stack.callback(meter.watch(attribute_id, share, poll=False))

    def _share_with_zha(self, meter: Meter, attribute_id: int) -> None:
        """ZHA's sensor comes back with its cached value, which must not be old."""
        if meter.settings.keep_history and meter.link:
            meter.link.share(attribute_id)

    def meter_removed(self, meter_id: MeterId) -> None:
        if self._wishes.pop(meter_id, False):
            self._schedule()

    @callback
    def _on_started(self, _hass: HomeAssistant) -> None:
        self._started = True
        self._schedule()

    def _schedule(self) -> None:
        if self._started:
            self.hub.awaited_tasks.start(self._reconcile())

    async def _reconcile(self) -> None:
        async with self._lock:
            if not self._started:
                return
            for takeover in list(self._journal.takeovers):
                try:
                    await self._carry_on(takeover)
                except (TimeoutError, ValueError) as error:
                    _LOGGER.error(
                        "Cannot hand over %s, which is in use: %r",
                        takeover.entity_id,
                        error,
                    )
            taken = {each.meter for each in self._journal.takeovers if not each.undoing}
            for meter in list(self.hub.meters.values()):
                if meter.settings.keep_history and str(meter.id) not in taken:
                    await self._begin(meter)

    async def _carry_on(self, takeover: Takeover) -> None:
        meter = self.hub.meters.get(MeterId.parse(takeover.meter))
        if meter and meter.settings.keep_history and not takeover.undoing:
            await handover.take(self.hass, takeover)
        else:
            await _undo(
                self.hass,
                self._journal,
                takeover,
                meter or _stored_meter(self.hub.store, takeover),
            )

    async def _begin(self, meter: Meter) -> None:
        await self.hub.entity_sync.async_wait()
        if reason := refusal(self.hass, meter):
            _LOGGER.warning(
                "The history of %s is not taken over: %s", self.hub.title(meter), reason
            )
            return
        plan = _plan(self.hass, meter)
        self._journal.takeovers = [
            *(each for each in self._journal.takeovers if each.meter != str(meter.id)),
            *plan,
        ]
        await self._journal.async_save()
        for takeover in plan:
            _forget_jumps(meter, takeover)
            await handover.take(self.hass, takeover)


def _stored_meter(store: MeterStore, takeover: Takeover) -> Meter:
    meter_id = MeterId.parse(takeover.meter)
    return Meter(meter_id, Scheduler(), Settings(), store.get(meter_id).known)
