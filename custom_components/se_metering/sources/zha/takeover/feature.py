"""Lets our totals take the place of ZHA's sensors, as `keep_history` asks."""

import asyncio
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
import logging
import time

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_RECORDER_5MIN_STATISTICS_GENERATED
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.start import async_at_started

from ....const import ZHA_DOMAIN
from ....features.totals import handover
from ....features.totals.feature import Totals
from ....meter.link import MeterId
from ....meter.meter import Meter
from ....meter.scheduler import Scheduler
from ....meter.settings import Settings
from ....runtime.feature import Feature
from ....runtime.hub import Hub
from ....runtime.settings import Setting, switch
from ....statistics.rebooking import LedgerError
from ....statistics.tables import RECORDER_FAILURES
from ....storage.meters import MeterStore
from ....util.cleanup import Cleanup
from ....util.signal import Signal
from . import undo
from .pairs import ZHA_SUFFIXES, Refusal, pairs, refusal
from .store import Takeover, TakeoverStore

_LOGGER = logging.getLogger(__name__)

KEEP_HISTORY = "keep_history"


class Takeovers(Feature):
    def __init__(self, hub: Hub, totals: Totals) -> None:
        super().__init__(hub)
        self.reconciled: Signal[()] = Signal()
        self._totals = totals
        self._store = hub.add_store(TakeoverStore)
        self._lock = asyncio.Lock()
        self._sharing: dict[MeterId, Cleanup] = {}
        self._started = self._due = self._failed = False

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        store, meters = TakeoverStore(hass), MeterStore(hass)
        for each in (store, meters):
            await each.async_load()
        for takeover in store.handovers:
            with _logging_failure(takeover, []):
                await _undo(store, takeover, _stored_meter(meters, takeover))

    def settings(self, meter: Meter) -> Iterator[Setting]:
        yield Setting("totals", KEEP_HISTORY, switch())

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        if meter.settings.keep_history or not after.settings.keep_history:
            return {}
        reason = refusal(self.hass, meter, after)
        return {KEEP_HISTORY: reason.value} if reason else {}

    def ready(self, stack: ExitStack) -> None:
        # The recorder does nothing until Home Assistant has started.
        stack.callback(async_at_started(self.hass, self._on_started))
        listen = self.hass.bus.async_listen
        stack.callback(listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_registry))
        stack.callback(listen(EVENT_RECORDER_5MIN_STATISTICS_GENERATED, self._retry))

    async def async_stop(self) -> None:
        started, self._started = self._started, False
        if started and self.hub.entry.disabled_by:
            async with self._lock:
                await self._carry_on()

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)

    def meter_removed(self, meter_id: MeterId) -> None:
        if self._sharing.pop(meter_id, None):
            self._schedule()

    def taken(self, meter: Meter) -> list[Takeover]:
        name = str(meter.id)
        return [e for e in self._store.handovers if e.meter == name and not e.undoing]

    def obstacle(self, meter: Meter) -> Refusal | None:
        """Why a meter's history is not taken over, if it was asked for."""
        if taken := self.taken(meter):
            return None if all(each.done for each in taken) else Refusal.FAILED
        return refusal(self.hass, meter) or Refusal.FAILED

    async def async_take(self, meters: list[Meter]) -> None:
        """Turn `keep_history` on, and wait for what can be done now."""
        for meter in meters:
            self.wish(meter)
        await asyncio.sleep(0)
        await self.hub.awaited_tasks.start(self._reconcile())

    def wish(self, meter: Meter) -> None:
        subentry = self.hub.subentry(meter.id)
        self.hass.config_entries.async_update_subentry(
            self.hub.entry, subentry, data={**subentry.data, KEEP_HISTORY: True}
        )

    def meter_changed(self, meter: Meter) -> None:
        if not meter.settings.keep_history:
            if sharing := self._sharing.pop(meter.id, None):
                sharing.close()
                self._schedule()
            return
        if meter.id not in self._sharing:
            sharing = self._sharing[meter.id] = Cleanup()
            # ZHA's sensor comes back with its cached value, which must not be old.
            for each in ZHA_SUFFIXES:
                share = partial(_share_with_zha, meter, each)
                sharing.callback(meter.watch(each, share, poll=False))
        taken = {each.attribute_id for each in self.taken(meter)}
        if (meter.known.guards.keys() & ZHA_SUFFIXES.keys()) - taken or not taken:
            self._schedule()

    @callback
    def _on_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """ZHA's sensor for a new meter may come after ours."""
        if self._sharing and event.data["action"] == "create":
            entry = er.async_get(self.hass).async_get(event.data["entity_id"])
            if entry and entry.platform == ZHA_DOMAIN:
                self._schedule()

    @callback
    def _retry(self, _event: Event) -> None:
        if self._failed:
            self._schedule()

    @callback
    def _on_started(self, _hass: HomeAssistant) -> None:
        for each in self._store.handovers:
            each.done = each.done and not _registry_lags(self.hass, each)
        self._started = True
        self._schedule()

    def _schedule(self) -> None:
        if self._started and not self._due:
            self._due = True
            self.hub.awaited_tasks.start(self._reconcile())

    async def _reconcile(self) -> None:
        async with self._lock:
            await self.hub.entity_sync.async_wait()
            self._due = False
            if not self._started:
                return
            failed = await self._carry_on()
            new = [
                each
                for meter in self.hub.meters.values()
                if meter.settings.keep_history
                for each in self._plan(meter)
            ]
            if new:
                anew = {(each.meter, each.attribute_id) for each in new}
                self._store.handovers = new + [
                    each
                    for each in self._store.handovers
                    if (each.meter, each.attribute_id) not in anew
                ]
                await self._store.async_save()
                failed = await self._carry_on()
            self._failed = bool(failed)
        self.reconciled.emit()

    def _plan(self, meter: Meter) -> list[Takeover]:
        busy = {
            each.attribute_id
            for each in self._store.handovers
            if each.meter == str(meter.id) and not (each.undoing and each.done)
        }
        found = [
            each for each in pairs(self.hass, meter) if each.attribute_id not in busy
        ]
        if not found or refusal(self.hass, meter):
            return []
        return [
            Takeover(
                str(meter.id),
                attribute_id,
                entity_id=theirs.entity_id,
                own_id=ours,
                parked_id=handover.free_id(self.hass, theirs.entity_id, "_zha"),
                done=False,
                zha_unique_id=theirs.unique_id,
                former_ids=(theirs.entity_id,),
            )
            for attribute_id, theirs, ours in found
        ]

    async def _carry_on(self) -> list[Takeover]:
        """Return those that have to wait."""
        failed: list[Takeover] = []
        for each in list(self._store.handovers):
            meter = self.hub.meters.get(MeterId.parse(each.meter))
            with _logging_failure(each, failed):
                if meter and meter.settings.keep_history and not each.undoing:
                    await self._take(each)
                elif not each.undoing or not each.done:
                    await self._totals.async_settle()
                    stored = meter or _stored_meter(self.hub.store, each)
                    await _undo(self._store, each, stored, we_stay=bool(meter))
        return failed

    async def _take(self, takeover: Takeover) -> None:
        if takeover.done:
            return
        if takeover.own_since is None:
            since = await handover.first_row_at(self.hass, takeover.own_id)
            takeover.own_since = since or time.time()
        takeover.dashboard_followed |= await handover.take(
            self.hass, takeover, er.RegistryEntryDisabler.INTEGRATION, ours_win=True
        )
        takeover.done = True
        self._store.save_at_once()


def _share_with_zha(meter: Meter, attribute_id: int) -> None:
    if meter.link:
        meter.link.share(attribute_id)


def _registry_lags(hass: HomeAssistant, takeover: Takeover) -> bool:
    """It is saved some seconds after a change, and a crash may come between."""
    if (theirs := takeover.zha_entry(hass)) is None:
        return False
    if takeover.undoing:
        return theirs.disabled_by is er.RegistryEntryDisabler.INTEGRATION and (
            theirs.entity_id == takeover.parked_id
        )
    return takeover.our_id(hass) == takeover.own_id and (
        theirs.entity_id == takeover.entity_id
    )


@contextmanager
def _logging_failure(takeover: Takeover, failed: list[Takeover]) -> Iterator[None]:
    try:
        yield
    except (ValueError, LedgerError, *RECORDER_FAILURES) as error:
        failed.append(takeover)
        _LOGGER.error("Cannot hand over %s yet: %r", takeover.entity_id, error)


async def _undo(
    store: TakeoverStore,
    takeover: Takeover,
    meter: Meter,
    *,
    we_stay: bool = False,
) -> None:
    if not takeover.undoing:
        await undo.prepare(store.hass, takeover, meter)
        await store.async_save()
    if not takeover.done:
        await undo.give_back(store.hass, takeover, we_stay=we_stay)
        takeover.done = True
        await store.async_save()


def _stored_meter(store: MeterStore, takeover: Takeover) -> Meter:
    meter_id = MeterId.parse(takeover.meter)
    return Meter(meter_id, Scheduler(), Settings(), store.get(meter_id).known)
