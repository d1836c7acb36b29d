"""Gives each meter that has sensors of money its account."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from functools import partial
import time
from typing import Any

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant

from ...const import DOMAIN
from ...history.billing import BilledTotal
from ...history.series import HOUR
from ...meter import tariff as registers
from ...meter.link import MeterId, Rates
from ...meter.meter import Meter
from ...protocol.scale import Dimension
from ...runtime.entity import EntityPlan
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...statistics.recorder import committed, has_recorder
from ...statistics.rounds import Step, get_rounds
from ...util.cleanup import Cleanup
from ..handover.seats import id_of
from ..past.auditor import async_get_auditor
from ..tariffs.feature import Tariffs
from ..tariffs.home import CHANNELS, log_id
from ..tariffs.record import series_of
from ..tariffs.tariff import Tariff
from .account import Account
from .audit import Audit
from .costs import register_get_costs
from .dashboard import use_cost_for_price
from .reckoning import Basis
from .sensors import BillSensor, FlowSensor, ProjectedBillSensor
from .store import BillStore

_SENSORS = {
    **{flow.value: (flow, FlowSensor) for flow in BilledTotal},
    "bill": (BilledTotal.COST, BillSensor),
    "projected_bill": (BilledTotal.COST, ProjectedBillSensor),
}


class Bills(Feature):
    def __init__(self, hub: Hub, tariffs: Tariffs) -> None:
        super().__init__(hub)
        self._tariffs = tariffs
        self.store = hub.add_store(BillStore)
        self._accounts: dict[MeterId, Account] = {}
        self._audits: dict[MeterId, Audit] = {}

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        register_get_costs(hass, lambda hub, *more: hub.feature(cls).basis(*more))

    async def async_start(self, stack: ExitStack) -> None:
        auditor = await async_get_auditor(self.hass)
        for unsubscribe in (
            auditor.edited.subscribe(self.on_past_changed),
            get_rounds(self.hass).join(Step.BILLS, self._take_turn),
            self._tariffs.home.changed.subscribe(self._on_tariffs),
        ):
            stack.callback(unsubscribe)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        home, hub = self._tariffs.home, self.hub
        is_priced = (
            home.store.tariffs(meter.id)
            or home.store.tariffs(meter.commodity)
            or registers.counts_gas_in_kwh(meter)
        )
        if meter.id in self._accounts or not (
            self.store.has(meter.id) or (is_priced and home.has_sensors(hub, meter))
        ):
            return
        stack = hub.stack_of(meter)
        account = self._accounts[meter.id] = Account(
            hub, meter, home, self.store, stack
        )
        self._audits[meter.id] = Audit(account, partial(self.basis, meter))
        stack.callback(self._accounts.pop, meter.id)
        stack.callback(self._audits.pop, meter.id)
        account.reshaped.subscribe(partial(self._sync_entities, meter))
        account.reshaped.subscribe(get_rounds(self.hass).request)
        account.refresh()

    def meter_removed(self, meter_id: MeterId) -> None:
        self.store.get(meter_id).counted = {}
        self.store.save_later()

    def _sync_entities(self, meter: Meter) -> None:
        self.hub.entity_sync.request(meter, self.hub.subentry(meter.id).subentry_id)

    def _on_tariffs(self) -> None:
        oldest = time.time() - 3 * HOUR
        for meter in list(self.hub.meters.values()):
            self.meter_changed(meter)
            if account := self._accounts.get(meter.id):
                book = account.book
                book.unrecorded = {
                    k: v for k, v in book.unrecorded.items() if k > oldest
                }
                self._sync_entities(meter)

    def basis(self, meter: Meter, instead: Tariff | None = None) -> Basis:
        """What its costs rest on now, or would under another tariff."""
        home, hub = self._tariffs.home, self.hub
        terms = home.terms(hub, meter, instead)
        wanted = {*terms.totals.values()}
        wanted.update(map(registers.tier_register, registers.tiers_in_use(meter)))
        wanted.update([registers.GAS_IN_KWH] * terms.counts_gas_in_kwh)
        origins = {each: home.origins(hub, meter, each) for each in wanted}
        if instead:
            return Basis(terms, origins, {}, (), {})
        account = self._accounts.get(meter.id)
        # The statistic of a sensor that has gone with its tariff follows too.
        ids = {e: id_of(self.hass, (DOMAIN, f"{meter.id}-{e}")) for e in BilledTotal}
        logs = {e: log_id(meter.id, CHANNELS[key]) for e, key in terms.totals.items()}
        return Basis(
            terms,
            origins,
            {flow: name for flow, name in ids.items() if name and account},
            list(account.book.stale) if account else (),
            {
                flow: name
                for flow, name in logs.items()
                if name in home.priced_logs and flow is not BilledTotal.GAS_ENERGY
            },
        )

    async def _take_turn(self) -> None:
        if not self._accounts or not has_recorder(self.hass):
            return
        await self.hub.entity_sync.async_wait()
        # The recorder tells of its rows before it has committed them.
        await committed(self.hass)
        for meter_id in list(self._accounts):
            if account := self._accounts.get(meter_id):
                await account.meter.tasks.finish(self._check(account))

    async def _check(self, account: Account) -> None:
        meter = account.meter
        await self._audits[meter.id].run()
        if not registers.measures_gas_volume(meter):
            return
        # A sensor may have been enabled, or the meter's price have come late.
        published = account.home.record.latest.get(
            series_of(meter.id, BilledTotal.COST), []
        )
        is_per_kwh = any(e and e.dimension is Dimension.ENERGY for _, e in published)
        rates = meter.link.rates if meter.link else Rates()
        is_foreign = not self._tariffs.is_ours(rates.currency)
        if is_foreign or (is_per_kwh and BilledTotal.COST in account.prices):
            await use_cost_for_price(self.hub, meter, is_foreign=is_foreign)

    def on_past_changed(self, statistic_id: str, since: float) -> None:
        for account in self._accounts.values():
            origins = self.basis(account.meter).origins.values()
            if any(statistic_id == e.statistic_id for each in origins for e in each):
                account.check(since)
                self.store.save_later(1)
                get_rounds(self.hass).request()

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if (account := self._accounts.get(meter.id)) and meter.scale():
            is_billed = account.home.has_bill(meter, account.terms.now)
            for key, (flow, kind) in _SENSORS.items():
                is_due = flow in account.prices and (kind is FlowSensor or is_billed)
                build = partial(kind, account, key) if is_due else None
                yield EntityPlan(Platform.SENSOR, key, build)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None or (account := self._accounts.get(meter.id)) is None:
            return {}
        return {"bill": {"check_from": account.book.check_from}}
