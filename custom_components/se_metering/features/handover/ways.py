"""Puts our total in the place of another sensor, and gives that place back.

The registry and the recorder are written at different moments, so a stop can leave
any mix of before and after. Each step looks at what is, and can be run again.
"""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
import math
import time

from homeassistant.components import persistent_notification
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations

from ...const import DOMAIN
from ...history.merging import SameRegister, Successor
from ...history.series import HOUR
from ...meter.meter import Meter
from ...meter.tally import RECENT, Confirmation, Gap, Tally, period_of
from ...runtime.contracts import SiblingTotal
from ...statistics import dashboard, followers
from ...statistics.leaps import CountOn, Former, unleap_followers
from ...statistics.ledger import get_ledger
from ...statistics.rebooking import LedgerError
from ...statistics.recorder import has_recorder
from ...statistics.reshaping import Fork, Merge, Reshaping, Unmerge, set_aside_from
from ...statistics.tables import Tables, in_transaction
from ...units import BASE_UNITS
from . import seats
from .store import Handover

_BY = er.RegistryEntryDisabler
_NOBODY = "nobody"
"""The platform of a sensor that had no entry in the registry."""


class SensorGoneError(Exception):
    """Our sensor has been deleted, so there is nothing to hand over to."""


@dataclass(slots=True)
class Way:
    hass: HomeAssistant
    record: Handover
    meter: Meter
    sibling: SiblingTotal | None
    """What the other sensor shows, if it reads the same register."""

    def _tally(self) -> Tally | None:
        """A copy, for the recorder's thread."""
        return deepcopy(self.meter.known.tallies.get(self.record.attribute_id))

    def _max_rate(self) -> float:
        return float(self.meter.max_rate(self.record.attribute_id))

    def _same_register(self) -> SameRegister | None:
        guard = self.meter.known.guards.get(self.record.attribute_id)
        if not (guard and self.sibling):
            return None
        return SameRegister(self._max_rate(), float(guard.step / self.sibling.step))

    def _our_seat(self) -> er.RegistryEntry:
        if ours := seats.entry_of(self.hass, self.record.ours):
            return ours
        raise SensorGoneError

    async def _reshape(self, change: Reshaping) -> None:
        if has_recorder(self.hass):
            await get_ledger(self.hass).reshape(change)

    async def _leave(self, entity_id: str) -> None:
        """Correct its followers now, since no later round will look at this id."""
        if has_recorder(self.hass) and (tally := self._tally()):
            await unleap_followers(self.hass, entity_id, tally)

    async def there(self) -> None:
        hass, record, ours = self.hass, self.record, self._our_seat()
        wanted, own = record.entity_id, record.own_id
        record.recorded = has_recorder(hass)
        if record.own_since is None:
            record.own_since = await _first_row_at(hass, own) or time.time()
            if record.fix_id:
                record.own_since = max(record.own_since, ours.created_at.timestamp())
        if record.fix_id and record.dashboard is None:
            record.dashboard = deepcopy(await dashboard.dashboard_lists(hass))
        if record.is_import:
            rule, record.seat = Successor(is_same_meter=True), ours.id
            await self._reshape(
                Merge(own, wanted, own, rule, keeps_theirs=True, fix_id=record.fix_id)
            )
            await self._count_on(own, None)
            record.dashboard_followed |= await dashboard.move_total(hass, wanted, own)
            return
        theirs, unseen = seats.holder_of(hass, wanted), self._seen_by_protection()
        if ours.entity_id != wanted:
            await self._leave(ours.entity_id)
            await _find_cost(hass, wanted)
            await self._merge(ours.entity_id, record.fix_id)
            await self._sit_down()
        # What the recorder has compiled meanwhile, or a stop has left behind.
        await self._merge(record.parked_id)
        await self._count_on(wanted, seats.unit_of(theirs), unseen)
        if not er.async_get(hass).async_is_registered(own):
            await self._merge(own)
            record.dashboard_followed |= await dashboard.move_total(hass, own, wanted)

    def _seen_by_protection(self) -> Callable[[float, float], float] | None:
        """From a time on, the use that a protected sensor has seen and ours has not.

        Our total may have been off until now.
        """
        key, ours = self.record.attribute_id, self._tally()
        protection = self.meter.known.protections.get(key)
        if not self.sibling or self.meter.protected.get(key) != self.record.entity_id:
            return None
        if not (
            ours and protection and all(e.confirmed for e in protection.tally.gaps)
        ):
            return None
        theirs = partial(deepcopy(protection).used_since, self._max_rate())
        return lambda start, state: theirs(start, state) - ours.used_since(start)

    async def _merge(self, ours: str, fix_id: str | None = None) -> None:
        hass, record, wanted = self.hass, self.record, self.record.entity_id
        guard = self.meter.known.guards.get(record.attribute_id)
        own_costs = await followers.costs_of(hass, record.own_id)
        costs = await followers.costs_of(hass, wanted)
        merge = Merge(
            wanted,
            wanted,
            ours,
            self._same_register() or Successor(since=record.own_since or 0),
            BASE_UNITS[guard.dimension] if guard else None,
            costs=[each for each in costs if each.is_dashboards],
            our_cost=own_costs[0].statistic_id if own_costs else None,
            fix_id=fix_id,
        )
        await self._reshape(merge)

    async def _sit_down(self) -> None:
        hass, record, wanted = self.hass, self.record, self.record.entity_id
        registry = er.async_get(hass)
        if registry.async_is_registered(record.parked_id):
            # A stop has cut an earlier release off.
            registry.async_update_entity(record.parked_id, new_entity_id=wanted)
        holder = seats.holder_of(hass, wanted)
        record.theirs = (holder.platform, holder.unique_id) if holder else None
        is_source = partial(dashboard.is_dashboard_source, hass)
        has_cost = await is_source(wanted) or not await is_source(record.own_id)
        await seats.unload(hass, wanted, self._our_seat().entity_id)
        await followers.start_afresh(hass, wanted)
        ours = self._our_seat()
        with seats.seated(hass, record.theirs or (_NOBODY, wanted), wanted) as seat:
            seats.swap(hass, seat, ours, record.parked_id)
            by = seat.disabled_by or (_BY.USER if record.fix_id else _BY.INTEGRATION)
            registry.async_update_entity(record.parked_id, disabled_by=by)
        record.seat = seat.id
        dashboard.hand_over_costs(hass, wanted if has_cost else ours.id, seat.id)
        await followers.point_helpers(hass, {record.parked_id, ours.id}, wanted)

    async def _count_on(
        self,
        name: str,
        recorded_in: str | None,
        unseen: Callable[[float, float], float] | None = None,
    ) -> None:
        """The recorder's next row holds what we have counted since its last."""
        record, now = self.record, time.time()
        if (tally := self._tally()) is None:
            return

        def used(start: float, state: float) -> float:
            return tally.used_since(start) + (unseen(start, state) if unseen else 0)

        guard, former = self.meter.known.guards.get(record.attribute_id), None
        if self.sibling and not unseen and (same := self._same_register()):
            former = Former(self.sibling.total, same.max_rate, same.factor)
        # A stored total that the meter has not confirmed may be behind their rows.
        is_stale = bool(guard and guard.resumed and self.sibling)
        if not is_stale:
            unit = BASE_UNITS[tally.dimension]
            await self._reshape(
                CountOn(name, tally.total, unit, recorded_in, now, used, former)
            )
        if live := self.meter.known.tallies.get(record.attribute_id):
            live.entity_id = name
            _go_on_from_rows(live, tally, now, is_confirmed=not is_stale)

    def must_wait(self) -> bool:
        """Whether the state would leap while we cannot keep that out of the rows."""
        tally, sibling = self._tally(), self.sibling
        leaps = not (tally and sibling and math.isclose(tally.total, sibling.total))
        return leaps and self.record.recorded and not has_recorder(self.hass)

    async def record_beside(self) -> None:
        """Enable the other sensor under its parked id. The old would book a leap."""
        hass, language = self.hass, self.hass.config.language
        if theirs := seats.entry_of(hass, self.record.theirs):
            self._enable(theirs.entity_id)
            texts = await async_get_translations(hass, language, "selector", {DOMAIN})
            text = texts[f"component.{DOMAIN}.selector.notice.options.not_given_back"]
            message = text.format(old=self.record.entity_id, new=theirs.entity_id)
            persistent_notification.async_create(hass, message, "SE Metering")

    async def prepare_back(self) -> None:
        """Note all that `back` needs, for the caller to store first.

        Raises LedgerError for a replacement whose rows have changed since.
        """
        hass, record = self.hass, self.record
        wanted, own = record.entity_id, record.own_id
        ours = seats.seat_of(hass, record.ours)
        # The user may have renamed it since, and their dashboard with it.
        if ours and record.done and record.is_import:
            own = ours.entity_id
        elif ours and record.done:
            wanted = ours.entity_id
        if not record.is_import and (record.done or not ours or ours.entity_id != own):
            own = seats.free_id(hass, own)
        if record.fix_id:
            if not has_recorder(hass):
                raise LedgerError("correction_waits")
            part = await self._part(wanted, own)
            if part.saved and not await in_transaction(hass, part.replaced_rows):
                raise LedgerError("replacement_changed")
        record.entity_id, record.own_id = wanted, own
        record.undoing, record.done = True, False

    async def _part(self, wanted: str, own: str) -> Unmerge:
        saved = await get_ledger(self.hass).saved(str(self.record.fix_id))
        return Unmerge(own if self.record.is_import else wanted, own, saved)

    async def back(self, *, we_stay: bool) -> None:
        """If `we_stay`, our sensor goes on under its own id, with statistics."""
        hass, record = self.hass, self.record
        wanted, own = record.entity_id, record.own_id
        follows = we_stay and record.dashboard_followed
        ours = seats.seat_of(hass, record.ours)
        if ours and ours.entity_id == wanted:
            await self._leave(wanted)
            await self._get_up(follows=follows)
        else:
            self._enable(wanted)
        if has_recorder(hass):
            await self._return_statistics(seats.unit_of(ours), we_stay=we_stay)
        old, new = (wanted, own) if record.is_import else (own, wanted)
        before = record.dashboard or {}
        if not await dashboard.restore_total(hass, before, old, new) and follows:
            await dashboard.move_total(hass, new, old)

    async def _get_up(self, *, follows: bool) -> None:
        hass, record = self.hass, self.record
        wanted, own, registry = record.entity_id, record.own_id, er.async_get(hass)
        await seats.unload(hass, wanted, record.parked_id)
        await followers.start_afresh(hass, wanted)
        record.left_at = time.time()
        theirs = record.theirs or (_NOBODY, wanted)
        with (
            seats.seated(hass, record.ours, wanted) as seat,
            seats.seated(hass, theirs, record.parked_id) as other,
        ):
            # If another sensor has got the id since, it carries the history on.
            record.entity_id = wanted = seat.entity_id
            if record.seat:
                seats.swap(hass, seat, other, own)
            else:
                registry.async_update_entity(wanted, new_entity_id=own)
            self._enable(wanted)
        taker = seats.holder_of(hass, own if follows else wanted)
        taker_id = taker.id if taker and taker.platform != _NOBODY else wanted
        dashboard.hand_over_costs(hass, seat.id, taker_id)
        await followers.point_helpers(hass, {own}, wanted)

    def _enable(self, wanted: str) -> None:
        """Enabling the other sensor reloads its integration, which adds it again."""
        registry = er.async_get(self.hass)
        if theirs := seats.entry_of(self.hass, self.record.theirs):
            name = theirs.entity_id if registry.async_is_registered(wanted) else wanted
            registry.async_update_entity(
                theirs.entity_id, new_entity_id=name, disabled_by=_BY.INTEGRATION
            )
            registry.async_update_entity(name, disabled_by=None)

    async def _return_statistics(
        self, recorded_in: str | None, *, we_stay: bool
    ) -> None:
        record, tally, sibling = self.record, self._tally(), self.sibling
        wanted, own = record.entity_id, record.own_id
        unit = BASE_UNITS[each.dimension] if (each := sibling or tally) else None
        count_on = partial(
            CountOn, wanted, unit=unit, recorded_in=recorded_in, at=record.left_at
        )
        if record.fix_id:
            if not record.parted:
                await self._reshape(await self._part(wanted, own))
                record.parted = True
            if not record.is_import:
                await self._reshape(count_on(None))
            await self._count_on(own, None)
            return
        if not record.seat:
            await self._reshape(
                Merge(wanted, own, wanted, Successor(is_same_meter=True))
            )
        since = 0 if record.dashboard_followed else record.own_since or time.time()
        await self._reshape(Fork(own, wanted, since if we_stay else math.inf, unit))
        # After a change from kWh to m³, what the other can count on was set aside.
        find = partial(set_aside_from, (wanted, *record.former_ids), unit)
        for name in await in_transaction(self.hass, find):
            await self._reshape(Merge(wanted, name, wanted, Successor()))
        if sibling:
            # It knows no offset or correction, and would book the difference as use.
            fits = tally if tally and tally.dimension is sibling.dimension else None
            rate, former = self._max_rate(), None
            used = partial(_used_since, fits, rate, float(sibling.step))
            # Rows that were held against the tally lack just what it says.
            is_compared = fits and any(e.since and e.is_compared for e in fits.gaps)
            if (
                fits
                and not is_compared
                and fits.change_since(time.time() - RECENT)[1] is None
            ):
                former = Former(fits.total, rate)
            await self._reshape(count_on(sibling.total, used_since=used, former=former))


def _go_on_from_rows(
    live: Tally, was: Tally, now: float, *, is_confirmed: bool
) -> None:
    """The rows stand, and their last state has the leaps of `was` in it."""
    period, gap = period_of(now), Gap(None, now)
    leaps = sum(e.amount for e in was.verdicts if e.at >= period and e.since is None)
    live.shown[period] = live.shown.get(period, 0) + leaps
    if is_confirmed:
        shown = was.shown.get(period, 0) + leaps
        gap.confirmed = Confirmation(
            max(period, now - 1e-3), was.total, was.total, shown
        )
    live.verdicts = [each for each in live.verdicts if each not in was.verdicts]
    live.gaps = [gap]
    live.check(now, now)


async def _find_cost(hass: HomeAssistant, entity_id: str) -> None:
    """The dashboard loses sight of a cost when the sensor of its source is deleted."""
    holder = er.async_get(hass).async_get(entity_id)
    gone = seats.deleted_from(hass, entity_id)
    if gone and not (holder and await followers.costs_of(hass, entity_id)):
        dashboard.hand_over_costs(hass, gone.id, holder.id if holder else entity_id)


def _used_since(
    tally: Tally | None, rate: float, step: float, start: float, state: float
) -> float:
    """The use after a row that ended with this state."""
    if tally is None:
        return 0.0
    gap = tally.gaps[-1] if tally.gaps else None
    if gap and gap.since is None and (known := gap.confirmed) and known.at >= start:
        # What the total did before then, the rows may have already.
        most = rate * (known.at - start + RECENT) / HOUR
        rise = tally.change_since(period_of(known.at))[0] - known.shown
        later = (e for e in tally.verdicts if e.at > known.at and e.since is None)
        used = rise + math.fsum(each.amount for each in later)
        return max(used, 0) + known.use_since(state, most, step)
    return max(tally.used_since(start), 0)


async def _first_row_at(hass: HomeAssistant, statistic_id: str) -> float | None:
    def read(tables: Tables) -> float | None:
        statistic = tables.find(statistic_id)
        rows = statistic.sums(0, 0).rows if statistic else ()
        return rows[0].start if rows else None

    return await in_transaction(hass, read) if has_recorder(hass) else None
