"""Gives each meter that has a tariff its account."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
import shutil
import time
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_change

from ...history.billing import Flow, Terms
from ...history.series import HOUR
from ...meter import tariff
from ...meter.link import MeterId, Rates
from ...meter.meter import Meter
from ...meter.price_schedule import Schedule
from ...protocol.scale import Dimension
from ...runtime.entity import EntityPlan
from ...runtime.feature import Feature
from ...runtime.hub import Hub, scope_of
from ...runtime.settings import Setting
from ...statistics.ledger import get_ledger
from ...statistics.recorder import committed, has_recorder
from ...statistics.rounds import Step, get_rounds
from ...util.cleanup import Cleanup
from ..backfill.feature import History
from .account import Account
from .audit import Audit
from .dashboard import use_cost_for_price
from .pricing import note_terms
from .sensors import BillSensor, FlowSensor, ProjectedBillSensor
from .settings import has_tariff, is_costed, tariff_errors, tariff_settings
from .store import BillStore, terms_folder

_SENSORS = {
    **{flow.value: (flow, FlowSensor) for flow in Flow},
    "bill": (Flow.COST, BillSensor),
    "projected_bill": (Flow.COST, ProjectedBillSensor),
}


class Bills(Feature):
    def __init__(self, hub: Hub, history: History) -> None:
        super().__init__(hub)
        self._history = history
        self._store = hub.add_store(BillStore)
        self._accounts: dict[MeterId, Account] = {}
        self._audits: dict[MeterId, Audit] = {}
        self._schedules: dict[MeterId, Schedule] = {}

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        folder = terms_folder(hass, scope_of(entry))
        await hass.async_add_executor_job(
            partial(shutil.rmtree, folder, ignore_errors=True)
        )

    def settings(self, meter: Meter) -> Iterable[Setting]:
        return tariff_settings(meter, self.hass.config.currency)

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        return tariff_errors(self.hass, after)

    async def async_start(self, stack: ExitStack) -> None:
        hass, ledger = self.hass, get_ledger(self.hass)
        for unsubscribe in (
            ledger.changed.subscribe(self._on_past_changed),
            get_rounds(hass).join(Step.BILLS, self._take_turn),
            hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_hour),
            async_track_time_change(hass, self._on_hour, minute=0, second=0),
        ):
            stack.callback(unsubscribe)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        stack.callback(meter.changed.subscribe(partial(self._open, meter, stack)))
        self._open(meter, stack)

    def meter_removed(self, meter_id: MeterId) -> None:
        """Its tariff has gone with its settings."""
        self._schedules.pop(meter_id, None)
        book = self._store.get(meter_id)
        note_terms(book, Terms(int(time.time()), {}))
        book.billed_since, book.counted = None, {}
        self._store.save_later()

    def take_schedule(self, meter: Meter, schedule: Schedule) -> None:
        """The meter has published a price, or the next one has begun."""
        self._schedules[meter.id] = schedule
        if account := self._accounts.get(meter.id):
            account.pricing.take_schedule(schedule)

    def _open(self, meter: Meter, stack: Cleanup) -> None:
        if meter.id in self._accounts or not (
            is_costed(meter) or tariff.CALORIFIC_VALUE in meter.settings.data
        ):
            return
        hub = self.hub
        account = self._accounts[meter.id] = Account(hub, meter, self._store, stack)
        self._audits[meter.id] = Audit(account)
        stack.callback(self._accounts.pop, meter.id)
        stack.callback(self._audits.pop, meter.id)
        account.reshaped.subscribe(
            lambda: hub.entity_sync.request(meter, hub.subentry(meter.id).subentry_id)
        )
        account.reshaped.subscribe(get_rounds(self.hass).request)
        account.pricing.changed.subscribe(partial(self._price_history, account))
        account.pricing.take_schedule(self._schedules.get(meter.id, Schedule()))

    async def _take_turn(self) -> None:
        if not self._accounts or not has_recorder(self.hass):
            return
        # The recorder tells of its rows before it has committed them.
        await committed(self.hass)
        for meter_id in list(self._accounts):
            if account := self._accounts.get(meter_id):
                await account.meter.tasks.finish(self._check(account))

    async def _check(self, account: Account) -> None:
        meter, price = account.meter, account.book.last_prices.published.get(Flow.COST)
        await self._audits[meter.id].run()
        # A sensor may have been enabled, or the meter's price have come late.
        is_per_kwh = price and price.dimension is Dimension.ENERGY
        rates = meter.link.rates if meter.link else Rates()
        is_foreign = not (account.pricing.is_ours(rates.currency) or rates.per_volume)
        if tariff.measures_gas_volume(meter) and (
            is_foreign or (is_per_kwh and Flow.COST in account.flows)
        ):
            await self.hub.entity_sync.async_wait()
            await use_cost_for_price(self.hub, meter, is_foreign=is_foreign)

    def _price_history(self, account: Account) -> None:
        """An entity's price is that of the imported series too, until it is renewed."""
        meter, now = account.meter, time.time()
        entity_id = meter.settings.data.get(tariff.PRICE_ENTITY, "")
        price = account.book.last_prices.entities.get(entity_id)
        amount = tariff.per_meter_unit(meter, price)
        if amount is not None and self._history.of(meter).channels:
            self._history.record_price(
                meter, now, (now // HOUR + 2) * HOUR, amount, None
            )

    @callback
    def _on_hour(self, _when: object) -> None:
        for meter_id, account in self._accounts.items():
            account.pricing.update()
            if not account.meter.tasks.running(account):
                account.meter.tasks.start(self._audits[meter_id].tidy(), account)

    def _on_past_changed(self, statistic_id: str, since: float) -> None:
        for audit in self._audits.values():
            audit.on_past_changed(statistic_id, since)

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if (account := self._accounts.get(meter.id)) and meter.scale():
            for key, (flow, kind) in _SENSORS.items():
                is_due = flow in account.flows and (
                    kind is FlowSensor or has_tariff(meter)
                )
                build = partial(kind, account, key) if is_due else None
                yield EntityPlan(Platform.SENSOR, key, build)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None or (account := self._accounts.get(meter.id)) is None:
            return {}
        book = account.book
        rates = book.terms[-1].rates if book.terms else {}
        return {"bill": {"rates": rates, "check_from": book.check_from}}
