"""Keeps the statistics of each total to what was used, in the hour of its use."""

import asyncio
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import batched
import time

from homeassistant.const import (
    EVENT_HOMEASSISTANT_STOP,
    EVENT_RECORDER_5MIN_STATISTICS_GENERATED,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.start import async_at_started

from ...history.hourly import hour_of
from ...history.series import HOUR
from ...history.sums import Sums
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.state import Jump
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...statistics.ledger import async_get_ledger
from ...statistics.rebooking import LedgerError
from ...statistics.recorder import has_recorder, sensor_id
from ...statistics.tables import RECORDER_FAILURES, Tables, in_transaction, unit_factor
from ...units import BASE_UNITS
from ...util.cleanup import Cleanup
from .seams import Seams
from .settlement import Settlement
from .store import Booked, BookStore, Register

LONGEST_WAIT = 400 * 24 * HOUR
"""For a jump's row, which a disabled sensor never gets."""
MOST_WAITING = 2000
MOST_BOOKED = 20
LOOK_BACK = 24 * HOUR
"""For when a total last moved before a seam."""
TOTALS_AT_ONCE = 10


@dataclass(slots=True)
class _Total:
    """A register that has something to settle."""

    meter: Meter
    attribute_id: int
    register: Register
    entity_id: str
    sums: Sums | None = None
    to_base: float = 1.0

    @property
    def jumps(self) -> list[Jump]:
        return [
            j for j in self.meter.known.jumps if j.attribute_id == self.attribute_id
        ]

    def key(self, jump: Jump) -> str:
        return (
            f"{self.meter.id} {self.attribute_id} {jump.at} {jump.amount} {jump.since}"
        )

    def read(self, since: float, tables: Tables) -> None:
        if statistic := tables.find(self.entity_id):
            factor = unit_factor(statistic.unit, BASE_UNITS[self.register.dimension])
            if factor and statistic.metadata["has_sum"]:
                self.sums, self.to_base = statistic.sums(since).scaled(factor), factor

    def earliest(self) -> float:
        seam = self.register.seam
        times = [each.since or hour_of(each.at) for each in self.jumps]
        return min([*times, seam.opened_at - LOOK_BACK] if seam else times)


class Jumps(Feature):
    """The recorder has to book a change before it can be taken back."""

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.store = hub.add_store(BookStore)
        self._seams: dict[MeterId, Seams] = {}
        self._started_at = time.time()
        self._lock = asyncio.Lock()

    async def async_start(self, stack: ExitStack) -> None:
        listen = self.hass.bus.async_listen
        stack.callback(
            listen(EVENT_RECORDER_5MIN_STATISTICS_GENERATED, self._on_compiled)
        )
        stack.callback(listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_renamed))
        stack.callback(listen(EVENT_HOMEASSISTANT_STOP, self._on_stop))

    def ready(self, stack: ExitStack) -> None:
        stack.callback(async_at_started(self.hass, self._on_compiled))

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        seams = Seams(meter, self.store.get(meter.id), self._started_at)
        self._seams[meter.id] = seams
        stack.callback(seams.close)
        stack.callback(meter.jumped.subscribe(partial(self._on_jump, meter)))

    def meter_changed(self, meter: Meter) -> None:
        if seams := self._seams.get(meter.id):
            seams.on_changed()

    def meter_removed(self, meter_id: MeterId) -> None:
        del self._seams[meter_id]

    def not_use(self, meter_id: MeterId, attribute_id: int, since: float) -> float:
        """How much of a total's change from a time on was a jump, in its base unit."""
        known = self.hub.store.get(meter_id).known
        return self.store.get(meter_id).not_use(known, attribute_id, since)

    def _on_jump(self, meter: Meter) -> None:
        jumps = meter.known.jumps
        del jumps[: -MOST_WAITING if has_recorder(self.hass) else None]
        self._seams[meter.id].on_changed()
        self.hub.store.save_later(0)

    @callback
    def _on_stop(self, _event: Event) -> None:
        self.store.save_later()

    @callback
    def _on_renamed(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if "old_entity_id" not in event.data:
            return
        entry = er.async_get(self.hass).async_get(event.data["entity_id"])
        for meter_id, seams in self._seams.items():
            if entry and entry.unique_id.startswith(f"{meter_id}-"):
                for each in seams.meter.known.guards:
                    if sensor_id(self.hass, meter_id, each) == entry.entity_id:
                        seams.on_renamed(each)

    @callback
    def _on_compiled(self, _: Event | HomeAssistant) -> None:
        if has_recorder(self.hass) and not self._lock.locked():
            self.hub.tasks.start(self.async_settle())

    def _unsettled(self) -> list[_Total]:
        found, registry = [], er.async_get(self.hass)
        for meter in self.hub.meters.values():
            registers, jumps = self.store.get(meter.id).registers, meter.known.jumps
            jumps[:] = [
                each
                for each in jumps
                if (register := registers.get(each.attribute_id))
                and register.dimension is each.dimension
                and each.at > time.time() - LONGEST_WAIT
            ]
            for attribute_id, register in registers.items():
                if register.seam or any(j.attribute_id == attribute_id for j in jumps):
                    name = sensor_id(self.hass, meter.id, attribute_id)
                    if name and not registry.entities[name].disabled:
                        found.append(_Total(meter, attribute_id, register, name))
        return found

    async def async_settle(self) -> None:
        """What cannot be written now waits for the recorder's next rows."""
        async with self._lock:
            for totals in batched(self._unsettled(), TOTALS_AT_ONCE, strict=False):
                with suppress(LedgerError, *RECORDER_FAILURES):
                    await self._settle_some(totals)

    async def _settle_some(self, totals: Sequence[_Total]) -> None:
        # A correction that was cut off has to be in the rows that we judge by.
        await (await async_get_ledger(self.hass)).finish_pending()
        reads = [partial(each.read, each.earliest()) for each in totals]
        await in_transaction(self.hass, lambda tables: [read(tables) for read in reads])
        for total in totals:
            self._note_owner(total)
            if total.sums and total.sums.rows:
                with suppress(LedgerError):
                    await self._settle(total, total.sums)

    def _note_owner(self, total: _Total) -> None:
        if total.register.entity_id == total.entity_id:
            return
        for meter_id, books in self.store.all().items():
            for other in books.registers.values():
                if other.entity_id == total.entity_id:
                    other.entity_id = None
                    if total.register.seam and meter_id != total.meter.id:
                        total.register.seam.foreign = True
        total.register.entity_id = total.entity_id
        self.store.save_later()

    async def _settle(self, total: _Total, sums: Sums) -> None:
        meter, register = total.meter, total.register
        ledger = await async_get_ledger(self.hass)
        jumps = total.jumps
        done = await ledger.settled([*map(total.key, jumps)]) if jumps else set()
        self._retire(total, [each for each in jumps if total.key(each) in done])
        jumps = [each for each in jumps if total.key(each) not in done]
        guard = meter.known.guards.get(total.attribute_id)
        if not guard or total.entity_id != sensor_id(
            self.hass, meter.id, total.attribute_id
        ):
            return
        rate, seam = float(meter.max_rate(total.attribute_id)), register.seam
        as_judged = seam and replace(seam)
        plan = Settlement(sums, rate, float(guard.step), self._started_at)
        plan.settle(jumps, seam, register.booked)
        await ledger.rebook(
            total.entity_id,
            {at: amount / total.to_base for at, amount in plan.amounts.items()},
            spreads=[replace(e, amount=e.amount / total.to_base) for e in plan.spreads],
            reason="not use",
            keys=[*map(total.key, plan.settled)] or ["seam"],
        )
        self._retire(total, plan.settled)
        if seam:
            seam.checked_until = sums.rows[-1].end
            if plan.seam_closed and as_judged and seam.read_at == as_judged.read_at:
                register.seam = None
            self.store.save_later()

    def _retire(self, total: _Total, jumps: list[Jump]) -> None:
        for each in jumps:
            with suppress(ValueError):
                total.meter.known.jumps.remove(each)
            if each.since is None:
                total.register.booked.append(Booked.of(each))
        if jumps:
            del total.register.booked[:-MOST_BOOKED]
            self.hub.store.save_later(0)
            self.store.save_later(0)
