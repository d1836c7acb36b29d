"""Carries out each hand-over that is asked for, and gives back what no longer is."""

import asyncio
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from enum import StrEnum, auto
import logging
import time
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.start import async_at_started
from homeassistant.util.ulid import ulid_now

from ...const import DOMAIN
from ...meter.link import MeterError, MeterId
from ...meter.meter import Meter
from ...meter.zcl.reads import read_all
from ...protocol.attribute import attribute_key
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.settings import Setting, switch
from ...statistics.leaps import unleap_own
from ...statistics.rebooking import LedgerError
from ...statistics.recorder import has_recorder, lacks_hooks, sensor_id
from ...statistics.rounds import Step, get_rounds
from ...statistics.tables import RecorderError, unit_factor
from ...units import BASE_UNITS
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from ..totals.feature import Totals
from .seats import entry_of, free_id, id_of, seat_of
from .store import Handover, HandoverStore, SuccessionStore
from .ways import SensorGoneError, Way

_LOGGER = logging.getLogger(__name__)

KEEP_HISTORY = "keep_history"


class Refusal(StrEnum):
    """As `take_over_history` answers them."""

    NO_SIBLING = "no_zha_sensor"
    NO_VALUE = auto()
    UNITS_DIFFER = auto()
    FAILED = auto()


class _Pair(NamedTuple):
    attribute_id: int
    theirs: er.RegistryEntry
    ours: str


class Handovers(Feature):
    def __init__(self, hub: Hub, totals: Totals) -> None:
        super().__init__(hub)
        self.reconciled: Signal[()] = Signal()
        self._totals = totals
        self._store = hub.add_store(HandoverStore)
        self._lock = asyncio.Lock()
        self._started = self._due = self._failed = False

    async def async_start(self, stack: ExitStack) -> None:
        await (old := SuccessionStore(self.hass, self.hub.scope)).async_load()
        if old.content():
            for each in old.handovers:
                each.fix_id = ulid_now()
            self._store.restore(old.content())
            await self._store.async_save()
        await old.async_remove()

    def ready(self, stack: ExitStack) -> None:
        # The recorder does nothing until Home Assistant has started.
        stack.callback(async_at_started(self.hass, self._on_started))
        listen = self.hass.bus.async_listen
        stack.callback(listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_registry))
        stack.callback(get_rounds(self.hass).join(Step.HANDOVERS, self._retry))

    async def async_stop(self) -> None:
        started, self._started = self._started, False
        if started and self.hub.entry.disabled_by:
            await self._carry_on(last_chance=True)

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        for each in (self._store, self.hub.store):
            await each.async_load()
        await self._carry_on(last_chance=True)

    def stand_down(self) -> None:
        """The entry cannot start. Until it can, the other sensors have to record."""
        entry, rounds = self.hub.entry, get_rounds(self.hass)

        async def give_back(_hass: HomeAssistant | None = None) -> None:
            async with entry.setup_lock:
                is_ours = getattr(entry, "runtime_data", None) is self.hub
                if is_ours and entry.state is ConfigEntryState.SETUP_ERROR:
                    await self._carry_on()
                if not (is_ours and self._failed):
                    stack.close()

        stack = ExitStack()
        stack.callback(rounds.join(Step.HANDOVERS, give_back))
        async_at_started(self.hass, give_back)

    def settings(self, meter: Meter) -> Iterator[Setting]:
        yield Setting("totals", KEEP_HISTORY, switch(), self.hub.source.HAS_SIBLINGS)

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        if meter.settings.keep_history or not after.settings.keep_history:
            return {}
        reason = self.refusal(meter, after)
        return {KEEP_HISTORY: reason.value} if reason else {}

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        taken = self._taken(meter.id)
        if meter.settings.keep_history != bool(taken) or (
            taken and meter.known.guards.keys() & self.hub.source.siblings(meter).keys()
        ):
            self._schedule()

    def meter_removed(self, meter_id: MeterId) -> None:
        self._schedule()

    def refusal(self, meter: Meter, after: Meter | None = None) -> Refusal | None:
        """Why the history cannot be taken over now, or with other settings."""
        if not self.hub.source.siblings(meter):
            return Refusal.NO_SIBLING
        found, scale = self._pairs(meter), (after or meter).scale()
        if not found or not scale or not meter.available:
            return Refusal.NO_VALUE
        unit = BASE_UNITS[scale.dimension]
        if not all(unit_factor(e.theirs.unit_of_measurement, unit) for e in found):
            return Refusal.UNITS_DIFFER
        return None

    def obstacle(self, meter: Meter) -> Refusal | None:
        """Why a meter's history is not taken over, if it was asked for."""
        if taken := self._taken(meter.id):
            return None if all(each.done for each in taken) else Refusal.FAILED
        return self.refusal(meter) or Refusal.FAILED

    async def async_take(self, meters: list[Meter]) -> None:
        """Turn `keep_history` on, and wait for what can be done now."""
        for subentry in (self.hub.subentry(meter.id) for meter in meters):
            self.hass.config_entries.async_update_subentry(
                self.hub.entry, subentry, data={**subentry.data, KEEP_HISTORY: True}
            )
        await self.hub.awaited_tasks.start(self._reconcile())

    async def async_replace(self, meter: Meter, attribute_id: int, old: str) -> str:
        """Return the id that undoes it. What fails is tried again in each round."""
        await self.hub.entity_sync.async_wait()
        ours, fix_id = str(sensor_id(self.hass, meter.id, attribute_id)), ulid_now()
        parked = ours if ":" in old else free_id(self.hass, old, "_replaced")
        record = Handover(
            str(meter.id), attribute_id, old, ours, parked, done=False, fix_id=fix_id
        )
        self._store.handovers.append(record)
        await self._store.async_save()
        await self._finish(record)
        return fix_id

    async def async_undo(self, fix_id: str) -> bool:
        """Say if it is one of our replacements. Raises why it cannot be undone."""
        async with self._lock:
            found = (e for e in self._store.handovers if e.fix_id == fix_id)
            record = next((e for e in found if e.done and not e.undoing), None)
            if record is None:
                return False
            seat = entry_of(self.hass, record.ours)
            if seat is None or seat.id != record.seat:
                raise LedgerError("replacement_moved")
            await self._way(record).prepare_back()
            await self._store.async_save()
        await self._finish(record)
        return True

    async def _finish(self, record: Handover) -> None:
        await self.hub.awaited_tasks.start(self._reconcile())
        if not record.done:
            raise LedgerError("handover_waits")

    def _taken(self, meter_id: MeterId) -> list[Handover]:
        return [
            each
            for each in self._store.handovers
            if each.meter == str(meter_id) and not each.fix_id and not each.undoing
        ]

    def _pairs(self, meter: Meter) -> list[_Pair]:
        """Each total that both another integration and we show."""
        return [
            _Pair(attribute_id, theirs, ours)
            for attribute_id, theirs in self.hub.source.siblings(meter).items()
            if attribute_id in meter.known.guards
            and (ours := sensor_id(self.hass, meter.id, attribute_id))
            and (self.hass.states.get(ours) or attribute_id in meter.stood_in_for)
        ]

    @callback
    def _on_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """The other sensor for a new meter may come after ours."""
        entry = er.async_get(self.hass).async_get(event.data["entity_id"])
        if event.data["action"] == "create" and entry and entry.device_id:
            is_anothers = entry.config_entry_id != self.hub.entry.entry_id
            for meter in self.hub.meters_of(entry.device_id) if is_anothers else ():
                self.meter_changed(meter)

    async def _retry(self) -> None:
        if self._failed:
            await self.hub.awaited_tasks.start(self._reconcile())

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
        await self.hub.entity_sync.async_wait()
        self._due = False
        if self._started:
            await self._carry_on()
            self.reconciled.emit()

    async def _carry_on(self, *, last_chance: bool = False) -> None:
        async with self._lock:
            self._failed = False
            await self._leave_totals(last_chance=last_chance)
            for record in list(self._store.handovers):
                await self._advance(record, last_chance=last_chance)
            await self.hub.entity_sync.async_wait()
            new = [e for meter in self.hub.meters.values() for e in self._plan(meter)]
            if new:
                anew = {each.ours for each in new}
                self._store.handovers = new + [
                    e for e in self._store.handovers if e.fix_id or e.ours not in anew
                ]
                await self._store.async_save()
            for record in new:
                await self._advance(record, last_chance=last_chance)
            await self.hub.entity_sync.async_wait()

    async def _leave_totals(self, *, last_chance: bool) -> None:
        """A total that is deleted, and not given back, must leave no leap behind."""
        hass, hub = self.hass, self.hub
        gone = hub.store.all().keys() - (() if last_chance else hub.meters)
        for meter in map(hub.stored_meter, gone if has_recorder(hass) else ()):
            taken = {each.attribute_id for each in self._taken(meter.id)}
            for key, tally in meter.known.tallies.items():
                name = id_of(hass, (DOMAIN, f"{meter.id}-{attribute_key(key)}"))
                if name and key not in taken and tally.has_just_leapt(time.time()):
                    with suppress(LedgerError, RecorderError):
                        async with self._totals.handing_over(meter, key, name):
                            await unleap_own(hass, name, tally)

    def _plan(self, meter: Meter) -> list[Handover]:
        if not meter.settings.keep_history or self.refusal(meter):
            return []
        busy = {
            each.attribute_id
            for each in self._store.handovers
            if each.meter == str(meter.id)
            and not (each.done and (each.undoing or each.fix_id))
        }
        return [
            Handover(
                str(meter.id),
                attribute_id,
                entity_id=theirs.entity_id,
                own_id=ours,
                parked_id=free_id(self.hass, theirs.entity_id, f"_{theirs.platform}"),
                done=False,
                theirs=(theirs.platform, theirs.unique_id),
                former_ids=(theirs.entity_id,),
            )
            for attribute_id, theirs, ours in self._pairs(meter)
            if attribute_id not in busy
        ]

    def _way(self, record: Handover) -> Way:
        meter = self.hub.stored_meter(record.meter_id)
        sibling = self.hub.source.sibling_total(meter, record.attribute_id)
        return Way(self.hass, record, meter, None if record.fix_id else sibling)

    async def _advance(self, record: Handover, *, last_chance: bool) -> None:
        meter = self.hub.meters.get(record.meter_id)
        is_wanted = not record.undoing and bool(
            record.fix_id or (meter and meter.settings.keep_history)
        )
        if record.done and (is_wanted or record.undoing):
            return
        if lacks_hooks(self.hass) and not last_chance:
            return  # The entity id would move without its history.
        try:
            if meter and not record.fix_id:
                await _confirm(meter, record.attribute_id)
            way = self._way(record)
            name = id_of(self.hass, record.ours)
            async with self._totals.handing_over(way.meter, record.attribute_id, name):
                if is_wanted:
                    await way.there()
                elif not await self._give_back(way, last_chance=last_chance):
                    self._failed = True
                    return
            record.done = True
        except SensorGoneError:
            self._store.handovers.remove(record)
            _LOGGER.error("Cannot hand over %s: our sensor is gone", record.entity_id)
        except (LookupError, ValueError, LedgerError, RecorderError) as error:
            self._failed = True
            _LOGGER.error("Cannot hand over %s yet: %r", record.entity_id, error)
        await self._store.async_save()
        if meter and meter.id in self.hub.meters:
            self.hub.entity_sync.request(meter, self.hub.subentry(meter.id).subentry_id)

    async def _give_back(self, way: Way, *, last_chance: bool) -> bool:
        if way.must_wait():
            _LOGGER.info(
                "%s is given back once the recorder runs", way.record.entity_id
            )
            if last_chance:
                await way.record_beside()
            return False
        if not way.record.undoing:
            await way.prepare_back()
            await self._store.async_save()
        await way.back(we_stay=way.meter.id in self.hub.meters)
        return True


async def _confirm(meter: Meter, attribute_id: int) -> None:
    """After a start, the stored total may be older than the other sensor's."""
    guard, link = meter.known.guards.get(attribute_id), meter.link
    if guard and guard.resumed and link and not link.sleepy and meter.available:
        with suppress(MeterError):
            await read_all(meter, [attribute_id])


def _registry_lags(hass: HomeAssistant, record: Handover) -> bool:
    """It is saved some seconds after a change, and a crash may come between."""
    ours, theirs = entry_of(hass, record.ours), seat_of(hass, record.theirs)
    if ours is None or theirs is None:
        return False
    found = ours.entity_id, theirs.entity_id
    if record.undoing:
        return found == (record.entity_id, record.parked_id)
    return found == (record.own_id, record.entity_id)
