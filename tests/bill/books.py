"""An account on a bare meter, with no radio and no entities."""

import time
from types import SimpleNamespace

from homeassistant.config_entries import ConfigSubentryData
from homeassistant.helpers import issue_registry as ir
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.se_metering.features.bill.account import Account
from custom_components.se_metering.features.bill.store import BillStore
from custom_components.se_metering.meter.meter import Origin
from custom_components.se_metering.meter.settings import Settings
from custom_components.se_metering.util.cleanup import Cleanup

from .household import TOTAL, at
from .meters import meter

NOON = at("2026-06-15T12:00Z")


class Books:
    """One meter's account, with as much of a hub as that needs."""

    def __init__(self, hass, clock, metered, settings):
        self.clock, self.meter, self.store = clock, metered, BillStore(hass)
        subentry = ConfigSubentryData(
            data=settings, subentry_type="meter", title="Meter", unique_id=None
        )
        entry = MockConfigEntry(subentries_data=[subentry])
        entry.add_to_hass(hass)
        self.hub = SimpleNamespace(
            hass=hass,
            entry=entry,
            subentry=lambda _: next(iter(entry.subentries.values())),
            anonymous_id=str,
            title=str,
            scope="",
        )
        self.set(**settings)
        self.open()

    def open(self):
        self.stack, self.told = Cleanup(), []
        self.account = Account(self.hub, self.meter, self.store, self.stack)
        self.account.changed.subscribe(lambda: self.told.append("changed"))
        self.account.reshaped.subscribe(lambda: self.told.append("reshaped"))
        self.book = self.account.book
        self.account.pricing.update()

    async def away_until(self, text):
        self.stack.close()
        await self.clock.advance(at(text) - time.time())
        self.open()

    def set(self, **settings):
        self.meter.apply_settings(Settings.from_data(settings))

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
        return [(each.since - NOON, each.rates["cost"][0]) for each in self.book.terms]


@pytest.fixture
async def books(clock, hass):
    await hass.config.async_update(time_zone="UTC", currency="EUR", country="NL")

    def books(metered=None, **settings):
        return Books(hass, clock, metered or meter(values={TOTAL: 5000}), settings)

    return books
