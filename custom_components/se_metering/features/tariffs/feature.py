"""Keeps a meter's own tariff in step with its settings, and notes what it publishes."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from itertools import zip_longest
import time
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_change

from ...const import DOMAIN
from ...history.billing import BilledTotal
from ...history.prices import Price
from ...history.steps import Steps, at
from ...history.sums import FIVE_MINUTES
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.price_schedule import OPEN_END, Schedule
from ...protocol.currencies import currency_of
from ...protocol.enums import UnitOfMeasure
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.settings import Setting
from ...statistics.rounds import Step, get_rounds
from ...util.cleanup import Cleanup
from ..tier import ActiveTier, Tiers
from . import tariff as keys
from .actions import register_actions
from .checks import meter_on, refusal
from .fields import tariff_settings
from .home import Home, async_get_home
from .record import TIER, series_of
from .tariff import Tariff, in_unit, price_per, without


def typed(meter: Meter) -> Tariff | None:
    """The tariff in its settings. Its scale must be known."""
    data, scale = meter.settings.data, meter.scale()
    tariff = {key: data[key] for key in keys.KEYS & data.keys()}
    return in_unit(tariff, scale.unit) if tariff and scale else None


class Tariffs(Feature):
    home: Home

    def __init__(self, hub: Hub, tiers: Tiers) -> None:
        super().__init__(hub)
        self._tiers = tiers
        self._schedules: dict[MeterId, Schedule] = {}
        self._tiered: set[MeterId] = set()

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        register_actions(hass)

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.home = await async_get_home(hass)
        others = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        if all(each is entry for each in others):
            await self.home.async_remove()
            return
        await self.hub.store.async_load()
        for meter_id in self.hub.store.all():
            self._end_tariff(meter_id)
        await self.home.async_close()

    def settings(self, meter: Meter) -> Iterable[Setting]:
        return tariff_settings(meter, self.hass.config.currency)

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        tariff = {
            key: each for key, each in after.settings.data.items() if key in keys.KEYS
        }
        before = dict(meter.settings.data)
        return refusal(
            self.home, tariff, after.commodity, [after], is_own=True, before=before
        )

    async def async_start(self, stack: ExitStack) -> None:
        hass = self.hass
        home = self.home = await async_get_home(hass)
        home.hubs.append(self.hub)
        for unsubscribe in (
            partial(home.hubs.remove, self.hub),
            home.changed.subscribe(self._sync_all),
            # Saving the dashboard starts a round.
            get_rounds(hass).join(Step.TARIFFS, home.async_read_dashboard),
            hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_hour),
            async_track_time_change(hass, self._on_hour, minute=0, second=0),
        ):
            stack.callback(unsubscribe)
        await home.async_read_dashboard()

    async def async_stop(self) -> None:
        if hasattr(self, "home"):
            await self.home.async_close()

    def ready(self, stack: ExitStack) -> None:
        self.home.refresh()

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)
        if self.hub.started.is_set():
            self.hass.loop.call_soon(self.home.refresh)

    def meter_changed(self, meter: Meter) -> None:
        self._sync(meter)
        if (link := meter.link) and link.rates.standing_charge is not None:
            charge = Price(float(link.rates.standing_charge))
            name = series_of(meter.id, keys.STANDING_CHARGE)
            is_ours = self.is_ours(link.rates.currency)
            self.home.record.note_now(name, charge if is_ours else None)
        if meter.id not in self._tiered and (active := self._tiers.of(meter)):
            self._follow_tier(meter, active)

    def meter_removed(self, meter_id: MeterId) -> None:
        self._schedules.pop(meter_id, None)
        self._end_tariff(meter_id)
        self.home.refresh()

    def _end_tariff(self, meter_id: MeterId) -> None:
        """It ends with the settings. The earlier ones still price the meter's past."""
        if timeline := self.home.store.timelines.get(str(meter_id)):
            timeline.take_typed(None)
            self.home.store.save_at_once()

    def billing_day(self, meter: Meter) -> int:
        """That of its `Terms`, but cheap enough for every reading."""
        own, homes = meter.settings.data, None
        if not keys.has_price(own):
            homes = at(self.home.store.tariffs(meter.commodity), time.time())
        return int(own.get(keys.BILLING_DAY) or (homes or {}).get(keys.BILLING_DAY, 1))

    def is_ours(self, currency: str | None) -> bool:
        return currency in (None, self.hass.config.currency)

    def take_schedule(self, meter_id: MeterId, schedule: Schedule) -> None:
        """Published prices hold from their start, also if we were not running then."""
        self._schedules[meter_id] = schedule
        for flow in keys.FIXED:
            steps: Steps[Price] = [*self._published(schedule, flow)]
            if not steps or steps[0][0] > time.time():
                steps.insert(0, (time.time(), None))
            self.home.record.note(series_of(meter_id, flow), steps)

    def _published(
        self, schedule: Schedule, flow: BilledTotal
    ) -> Iterator[tuple[float, Price | None]]:
        for period, following in zip_longest(schedule.periods, schedule.periods[1:]):
            amount = (
                period.per_unit if flow is BilledTotal.COST else period.export_per_unit
            )
            if (
                amount is not None
                and period.unit in UnitOfMeasure
                and self.is_ours(currency_of(period.currency))
            ):
                yield period.start, price_per(float(amount), UnitOfMeasure(period.unit))
            else:
                yield period.start, None
            # A meter may take a moment to publish its next price.
            next_start = following.start if following else OPEN_END
            if next_start - period.end > FIVE_MINUTES:
                yield period.end, None

    def _follow_tier(self, meter: Meter, active: ActiveTier) -> None:
        record, name = self.home.record, series_of(meter.id, TIER)

        def note() -> None:
            tier = active.now and active.now.number
            record.note_now(name, Price(tier) if tier else None)

        self._tiered.add(meter.id)
        stack = self.hub.stack_of(meter)
        stack.callback(self._tiered.remove, meter.id)
        stack.callback(record.note_now, name, None)
        stack.callback(active.changed.subscribe(note))
        stack.callback(meter.changed.subscribe(note))
        if meter.known.listened_until and not self.hub.started.is_set():
            record.note(name, [(meter.known.listened_until, None)])
        note()

    def _sync_all(self) -> None:
        for meter in list(self.hub.meters.values()):
            self._sync(meter)

    def _sync(self, meter: Meter) -> None:
        """Its settings show its own tariff, and a change there is a new one."""
        store, data = self.home.store, meter.settings.data
        is_plain = keys.KEYS.isdisjoint(data) and str(meter.id) not in store.timelines
        if is_plain or meter.scale() is None:
            return
        timeline, tariff = store.timeline(meter.id), typed(meter)
        if tariff != timeline.typed:
            before = timeline.tariffs
            timeline.take_typed(tariff)
            if timeline.tariffs is before:
                # Not before the settings are saved, or a kill would bring the old back.
                store.save_later(10)
                return
            device_id = data.get(keys.SAME_AS)
            if device_id and (other := meter_on(self.home, device_id, meter.commodity)):
                store.names[device_id] = str(other.id)
            self.home.save()
        elif (holding := at(timeline.tariffs, time.time())) != tariff:
            stored = without(self.hub.subentry(meter.id).data, *keys.KEYS)
            shown = without(holding or {}, keys.UNIT, keys.AS_RECORDED)
            self.hub.store_settings(meter.id, stored | shown)

    @callback
    def _on_hour(self, _when: object) -> None:
        """A tariff may begin, and the currency or the time zone may be another."""
        for meter_id, schedule in self._schedules.items():
            self.take_schedule(meter_id, schedule)
        if self.home.hubs[0] is self.hub:
            self.home.refresh()
            self.hub.awaited_tasks.start(self.home.record.async_file())

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        tariff = self.home.terms(self.hub, meter).now if meter else None
        hidden = (keys.SAME_AS, *keys.ENTITIES.values())
        shown = {k: k in hidden or each for k, each in (tariff or {}).items()}
        return {"tariff": shown} if shown else {}
