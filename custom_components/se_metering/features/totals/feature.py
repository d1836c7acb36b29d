"""Keeps the statistics of each total to what was used, in the hour of its use."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, field
from itertools import batched
import math
import time

from homeassistant.core import Event, callback
from homeassistant.helpers import entity_registry as er

from ...history.hourly import hour_of
from ...history.series import DAY, HOUR
from ...history.sums import Sums
from ...meter.meter import Meter
from ...meter.protection import Protection
from ...meter.tally import Tally, period_of
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...statistics.gaps import Bridge, ProtectedBridge
from ...statistics.leaps import unleap_protected
from ...statistics.ledger import get_ledger
from ...statistics.rebooking import LedgerError
from ...statistics.reconciler import differences
from ...statistics.recorder import has_recorder, sensor_id, tallies_of
from ...statistics.rounds import Step, get_rounds
from ...statistics.tables import RecorderError, Tables, in_transaction, unit_factor
from ...units import BASE_UNITS
from ...util.cleanup import Cleanup
from .books import fold_in_books

LOOK_BACK = DAY
"""For when a total last moved before a gap."""
TOTALS_AT_ONCE = 10


@dataclass(slots=True)
class _Total:
    """A register whose rows may be wrong, and those rows in its base unit."""

    meter: Meter
    attribute_id: int
    tally: Tally
    entity_id: str
    protection: Protection | None = None
    """If the sensor is another integration's."""
    since: float = field(init=False)
    key: int | None = None
    sums: Sums | None = None
    to_base: float = 1.0

    def __post_init__(self) -> None:
        tally = self.tally
        since = tally.check_from or tally.since
        back = 0 if self.protection else LOOK_BACK
        self.since = hour_of(min(since, tally.since - back) if tally.gaps else since)

    def read(self, tables: Tables) -> None:
        if statistic := tables.find(self.entity_id):
            factor = unit_factor(statistic.unit, BASE_UNITS[self.tally.dimension])
            if factor and statistic.metadata["has_sum"]:
                self.sums = statistic.sums(self.since).scaled(factor)
                self.key, self.to_base = statistic.key, factor


class Totals(Feature):
    """The recorder has to book a period before it can be compared."""

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._lock = asyncio.Lock()

    async def async_start(self, stack: ExitStack) -> None:
        await fold_in_books(self.hub)
        # The ledger takes up what it had left to check before the last stop.
        get_ledger(self.hass)
        stack.callback(get_rounds(self.hass).join(Step.TOTALS, self.async_settle))
        listen = self.hass.bus.async_listen
        stack.callback(listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_renamed))

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        for tally in meter.known.tallies.values():
            tally.resume(time.time())
        stack.callback(meter.jumped.subscribe(lambda: self.hub.store.save_later(0)))

    @callback
    def _on_renamed(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if "old_entity_id" in event.data:
            for meter, attribute_id, tally in self._tallies():
                if (
                    sensor_id(self.hass, meter.id, attribute_id)
                    == event.data["entity_id"]
                ):
                    tally.note_rename(time.time())
                    self.hub.store.save_later(0)

    def _tallies(self) -> Iterator[tuple[Meter, int, Tally]]:
        for meter in self.hub.meters.values():
            for attribute_id, tally in meter.known.tallies.items():
                yield meter, attribute_id, tally

    def _due(self) -> Iterator[_Total]:
        registry = er.async_get(self.hass)
        for meter, attribute_id, tally in self._tallies():
            if tally.check_from is None:
                continue
            name = sensor_id(self.hass, meter.id, attribute_id)
            if name and not registry.entities[name].disabled:
                yield _Total(meter, attribute_id, tally, name)
        for meter in self.hub.meters.values():
            for attribute_id, name in meter.protected.items():
                each = meter.known.protections.get(attribute_id)
                if each and each.tally.check_from is not None:
                    yield _Total(meter, attribute_id, each.tally, name, each)

    async def async_settle(self) -> None:
        """What cannot be written now is found again in the next round."""
        async with self._lock:
            due = [*self._due()] if has_recorder(self.hass) else []
            for totals in batched(due, TOTALS_AT_ONCE, strict=False):
                await self._settle_some(totals)

    @asynccontextmanager
    async def handing_over(
        self, meter: Meter, attribute_id: int, entity_id: str | None
    ) -> AsyncIterator[None]:
        """Settle a total, and compare nothing while it moves to another statistic.

        The meter or the entry may be gone already.
        """
        async with self._lock:
            if has_recorder(self.hass):
                due = (e for e in self._due() if e.protection and e.meter is meter)
                await self._settle_some(tuple(due))
            tally = meter.known.tallies.get(attribute_id)
            if tally and tally.check_from and entity_id and has_recorder(self.hass):
                total = _Total(meter, attribute_id, tally, entity_id)
                await in_transaction(self.hass, total.read)
                await self._settle(total)
            if tally:
                tally.note_rename(time.time())
            yield

    async def end_protections(
        self, meter: Meter, protections: dict[int, Protection]
    ) -> None:
        """Write what is due, as no later round will. The meter may be gone already."""
        for key, each in protections.items():
            if each.tally.check_from is None or not has_recorder(self.hass):
                continue
            total = _Total(meter, key, each.tally, each.entity_id, each)
            rate = float(meter.max_rate(key))
            async with self._lock:
                with suppress(LedgerError, RecorderError):
                    await in_transaction(self.hass, total.read)
                    await self._settle(total)
                    await unleap_protected(self.hass, each, rate)

    async def _settle_some(self, totals: tuple[_Total, ...]) -> None:
        def read(tables: Tables) -> None:
            for each in totals:
                each.read(tables)

        if not totals:
            return
        await in_transaction(self.hass, read)
        for total in totals:
            meter = total.meter
            is_current = (
                tallies_of(self.hass, meter).get(total.entity_id) is total.tally
            )
            if is_current and self.hub.meters.get(meter.id) is meter:
                with suppress(LedgerError):
                    await self._settle(total)
        self.hub.store.save_later()

    async def _settle(self, total: _Total) -> None:
        tally, sums, now = total.tally, total.sums, time.time()
        guard = total.meter.known.guards.get(total.attribute_id)
        asked, until = tally.check_until, 0.0
        if guard and sums and sums.rows:
            step = min(float(guard.step), 1e-3 if total.protection else math.inf)
            is_new = tally.statistic is None
            crossed = self._cross_gaps(total, sums, step, now)
            if crossed is not None:
                asked, until = tally.check_until, sums.rows[-1].end
                found = differences(
                    tally,
                    sums,
                    total.since,
                    step / 10,
                    now,
                    is_new=is_new,
                    protection=total.protection,
                )
                # A follower may have missed the use across a gap, or counted a lie.
                false_in = total.protection.false_in if total.protection else set()
                lies = {at for at in false_in if at < until}
                times = (*crossed, *(at for at in lies if at >= sums.rows[0].start))
                found.amounts.update({at: found.amounts[at] for at in times})
                await get_ledger(self.hass).correct(
                    total.entity_id,
                    {at: each / total.to_base for at, each in found.amounts.items()},
                    {at: each / total.to_base for at, each in found.moves.items()},
                )
                false_in -= lies
        if tally.check_until != asked:
            return
        # A sensor that is not recorded never gets the row.
        if asked < max(until, now - HOUR):
            tally.settle(guard, now, None)
        elif until:
            tally.settle(guard, now, until)

    def _cross_gaps(
        self, total: _Total, sums: Sums, step: float, now: float
    ) -> list[float] | None:
        """Return the rows in which gaps ended; None if other rows are needed first."""
        tally = total.tally
        if tally.renamed_at and tally.statistic != total.key:
            tally.forget(period_of(tally.renamed_at))
            for gap in tally.gaps:
                gap.since = None
        tally.statistic = total.key
        rate = float(total.meter.max_rate(total.attribute_id))
        if total.protection:
            ProtectedBridge(total.protection, sums, rate, now).cross()
            return []
        bridge = Bridge(tally, sums, rate, step, self._was_anothers(total))
        crossed: list[float] = []
        for gap in list(tally.gaps):
            if not bridge.cross(gap, now):
                return None
            if (tally.check_from or now) < total.since:
                get_rounds(self.hass).request()
                return None
            if gap.confirmed and gap.confirmed.at < sums.rows[-1].end:
                tally.gaps.remove(gap)
                crossed.append(sums.rows[sums.index(gap.confirmed.at)].start)
                self._own(total)
        return crossed

    def _others(self, total: _Total) -> list[Tally]:
        """Those of other meters, also deleted ones, that had this entity id."""
        return [
            tally
            for meter_id, stored in self.hub.store.all().items()
            for tally in stored.known.tallies.values()
            if tally.entity_id == total.entity_id and meter_id != total.meter.id
        ]

    def _was_anothers(self, total: _Total) -> bool:
        return total.tally.entity_id != total.entity_id and bool(self._others(total))

    def _own(self, total: _Total) -> None:
        if total.tally.entity_id != total.entity_id:
            for other in self._others(total):
                other.entity_id = None
            total.tally.entity_id = total.entity_id
