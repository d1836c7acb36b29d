"""An account on a bare meter, with no radio and no entities."""

import time
from types import SimpleNamespace

from homeassistant.helpers import issue_registry as ir
import pytest

from custom_components.se_metering.features.bill.audit import Audit
from custom_components.se_metering.features.bill.feature import Bills
from custom_components.se_metering.features.tariffs.feature import Tariffs
from custom_components.se_metering.features.tariffs.home import async_get_home
from custom_components.se_metering.features.tariffs.terms import Pricer
from custom_components.se_metering.history.billing import BilledTotal
from custom_components.se_metering.meter.meter import Origin
from custom_components.se_metering.meter.settings import Settings
from custom_components.se_metering.util.cleanup import Cleanup

from .household import TOTAL, at
from .meters import meter

NOON = at("2026-06-15T12:00Z")


class Books:
    """One meter's account, with as much of a hub as that needs."""

    def __init__(self, hass, home, clock, metered, settings):
        self.clock, self.meter, self.home = clock, metered, home
        self.hub = SimpleNamespace(
            hass=hass,
            meters={metered.id: metered},
            source=SimpleNamespace(sensors_of=lambda _: {}),
            subentry=lambda _: SimpleNamespace(
                data=self.meter.settings.data, subentry_id=1
            ),
            store_settings=lambda _, data: self.set(**data),
            entity_sync=SimpleNamespace(request=lambda *_: None),
            add_store=lambda kind: kind(hass),
            stack_of=lambda _: self.stack,
            anonymous_id=str,
            title=str,
        )
        home.hubs[:] = [self.hub]
        self.tariffs = Tariffs(self.hub, SimpleNamespace(of=lambda _: None))
        self.tariffs.home = home
        home.changed.subscribe(lambda: self.tariffs.meter_changed(self.meter))
        self.bills = Bills(self.hub, self.tariffs)
        self.set(**settings)
        self.open()

    def open(self):
        self.stack, self.told = Cleanup(), []
        self.hub.meters = {self.meter.id: self.meter}
        self.bills.meter_added(self.meter, self.stack)
        self.account = self.bills._accounts[self.meter.id]
        self.account.changed.subscribe(lambda: self.told.append("changed"))
        self.book = self.account.book

    def audit(self):
        return Audit(self.account, lambda: self.bills.basis(self.meter))

    def date_back(self, since):
        """As if the tariff had been set then, and we had been running ever since."""
        timeline = self.home.store.timeline(self.meter.id)
        timeline.tariffs = [(since, timeline.tariffs[0][1])]
        self.book.priced_by = self.home.terms(self.hub, self.meter).digest
        self.book.priced_from = self.book.known_from = since
        self.account.refresh()

    async def away_until(self, text):
        self.stack.close()
        await self.clock.advance(at(text) - time.time())
        self.open()

    def set(self, **settings):
        self.meter.apply_settings(Settings.from_data(settings))
        self.tariffs.meter_changed(self.meter)

    async def use(self, counts, *registers, seconds=600):
        await self.clock.advance(seconds)
        known = self.meter.known.values
        values = {each: known[each] + counts for each in registers or [TOTAL]}
        self.meter.receive(values, Origin.REPORT)

    @property
    def cost(self):
        return round(self.book.totals.get("cost", 0), 6)

    @property
    def repairs(self):
        issues = ir.async_get(self.hub.hass).issues.values()
        return [(each.translation_key, each.severity) for each in issues]

    @property
    def prices(self):
        """Each with the seconds after noon from which it holds."""
        pricer = Pricer(self.home.record, NOON, time.time() + 1)
        steps = pricer.quoted(self.home.terms(self.hub, self.meter), BilledTotal.COST)
        return [(since - NOON, each and each.amount) for since, each in steps]


@pytest.fixture
async def books(clock, hass):
    await hass.config.async_update(time_zone="UTC", currency="EUR", country="NL")

    home = await async_get_home(hass)

    def books(metered=None, **settings):
        return Books(
            hass, home, clock, metered or meter(values={TOTAL: 5000}), settings
        )

    return books
