"""The demo's town house: a Zigbee charger and boiler under their meter's limit."""

from collections import Counter
from datetime import UTC, datetime
from itertools import pairwise
import os
from statistics import fmean
import time

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.se_metering.sources import SOURCES
from simulator.appliances import TownHouse
from simulator.demo.loads import BOILER_SETTINGS, CHARGER_SETTINGS, METER_SETTINGS
from simulator.usage import MINUTES_A_WEEK, Usage
from tests.harness.manual import example
from tests.sources.test_plain_source import Dial
from tests.user import DOMAIN, change_settings, errors_logged, repairs, subentry

from .home import Home

LIMIT = 1000 * METER_SETTINGS["demand_limit"]
NOON = 720
# The evening has the oven. A whole day takes half a minute.
HOURS = 24 if os.environ.get("WHOLE_DAY") else 3


def using(watts, *peaks):
    """A steady use, with peaks of (minutes past Monday noon, minutes, more watts)."""
    rates = [watts] * MINUTES_A_WEEK
    for start, minutes, more in peaks:
        for minute in range(NOON + start, NOON + start + minutes):
            rates[minute] += more
    return Usage(rates)


class Town(TownHouse):
    async def join(self, rig, settings):
        """The meter has its limit, and there is no load yet."""
        rig.zha_housekeeping = 600
        self.rig = rig
        self.home = await Home.start(rig, self.meter, self.charger, self.boiler)
        self.current = self._entity(self.charger, "number")
        self.switch = self._entity(self.boiler, "switch")
        await change_settings(rig, self.meter, **settings)

    async def start(self, rig, owner=None, **settings):
        await self.join(rig, settings or METER_SETTINGS)
        home = self.home
        entry, meter = owner and await owner(), rig.device_id(self.meter)
        await home.add(self.current, entry, meter=meter, **CHARGER_SETTINGS)
        await home.add(self.switch, meter=meter, **BOILER_SETTINGS)
        return self

    def _entity(self, node, domain):
        registry, device_id = er.async_get(self.rig.hass), self.rig.device_id(node)
        entries = er.async_entries_for_device(registry, device_id)
        return next(each.entity_id for each in entries if each.domain == domain)

    async def at(self, minutes_past_noon):
        """Return what the two appliances themselves are doing then."""
        await self.rig.advance(60 * (NOON + minutes_past_noon) - time.time() % 86400)
        return self.amperes, self.is_heating

    async def averages(self, windows):
        """In W, from the meter's true total."""
        await self.rig.advance(-time.time() % 900)
        totals = [self.total()]
        for _ in range(windows):
            await self.rig.advance(900)
            totals.append(self.total())
        return [4 * (after - before) for before, after in pairwise(totals)]


@pytest.mark.parametrize("start_time", [datetime(2026, 6, 15, 17, 40, tzinfo=UTC)])
async def test_every_window_stays_under_the_limit(rig, caplog):
    town = Town()
    town.meter.metering.reporting.sample_interval = 30
    await town.start(rig)
    averages = await town.averages(4 * HOURS)
    moves = Counter(each.data["entity_id"] for each in town.home.events)
    print(f"Highest {max(averages)} W, mean {fmean(averages):.0f} W, {moves}")
    assert max(averages) <= LIMIT
    assert fmean(averages) > 0.85 * LIMIT, "Far more was shed than needed"
    assert 2 <= moves[town.switch] <= 14
    assert moves[town.current] <= 30
    assert errors_logged(caplog) == []


@pytest.mark.parametrize("start", [15, 28])
async def test_a_kettle_alone_sheds_nothing(rig, start):
    town = await Town(rest=using(600, (start, 3, 2200))).start(rig)
    await town.home.by_hand(town.switch, "off")
    await town.at(start + 1)
    assert town.power() > 1.25 * LIMIT
    assert await town.at(start + 9) == (16, False)
    assert town.home.events == []


async def test_loads_go_by_priority_and_come_back_one_at_a_time(rig):
    town = await Town(rest=using(300, (30, 30, 2400))).start(rig)
    home = town.home
    # 0.3 kW and the boiler's 2 kW leave 2.7 kW, which is 11 A.
    assert await town.at(29) in ((10, True), (11, True))
    assert home.shown(town.current)[1] == "shed"
    assert home.sensor(town.current).attributes["held_back"]
    assert home.shown(town.switch) == (100, "maximum")
    assert await town.at(40) == (6, False)
    assert home.shown(town.switch) == (0, "shed")
    assert not (await town.at(60))[1]
    assert await town.at(90) == (10, True)
    last = max(n for n, each in enumerate(home.changes()) if each[1] == "maximum")
    assert home.events[last].data["entity_id"] == town.switch
    raised = [each.time_fired.timestamp() for each in home.events[last:]]
    assert min(after - before for before, after in pairwise(raised)) >= 120


async def test_the_lowest_limit_holds(rig):
    town = await Town(rest=using(300)).start(rig)
    home = town.home
    shed, _ = await town.at(29)
    assert await home.limit(90, end=60, entity_id=town.current) == 10 * (shed - 6)
    assert await home.limit(15, end=10, entity_id=town.current) == 15
    assert await town.at(35) == (7, True)
    assert max(await town.averages(2)) <= LIMIT
    assert town.amperes > 7


async def test_a_boost_waits_while_the_load_is_shed(rig):
    town = await Town(rest=using(300, (0, 40, 3000))).start(rig)
    await town.home.by_hand(town.switch, "off")
    await town.at(16)
    await town.home.boost(30, town.switch)
    assert not (await town.at(25))[1]
    await town.at(40)
    await rig.until(lambda: town.is_heating, 900)
    assert await town.home.value_after(20, town.switch) == "on"
    assert await town.home.value_after(11, town.switch) == "off"


@pytest.mark.parametrize("turned_off_at", [1, 20])
async def test_the_end_of_a_shed_leaves_off_what_the_user_turned_off(
    rig, turned_off_at
):
    town = await Town(rest=using(300, (5, 25, 3000))).start(rig)
    await town.at(turned_off_at)
    assert town.is_heating == (turned_off_at == 1)
    await town.home.by_hand(town.switch, "off")
    assert await town.at(70) == (16, False)


async def test_a_plain_limit_waits_for_nothing(rig):
    town = Town(rest=using(300, (20, 3, 2200)))
    await town.start(rig, demand_limit=7)
    assert await town.at(19) == (16, True)
    await town.at(21)
    assert town.power() <= 7000
    assert await town.at(32) == (16, True)


async def test_a_shed_survives_a_restart_and_then_ends(rig):
    town = await Town(rest=using(300, (0, 40, 3000))).start(rig)
    assert await town.at(20) == (6, False)
    await rig.restart(downtime=120)
    assert await town.at(39) == (6, False)
    assert await town.at(70) == (10, True)


async def test_while_the_meter_is_silent_no_load_is_raised(rig):
    town = await Town(rest=using(300)).start(rig, demand_limit=7, demand_window="15")
    home = town.home
    await home.limit(20, end=10, entity_id=town.current)
    town.meter.online = False
    assert await town.at(25) == (8, True)
    assert home.shown(town.current) == (20, "meter_silent")
    (repair,) = repairs(rig)
    assert repair.translation_key == "load_meter_silent"
    assert "Boiler" in repair.translation_placeholders["loads"]

    assert await home.limit(10, end=1, entity_id=town.current) == 10
    assert await town.at(30) == (7, True)
    await home.by_hand(town.current, 9)
    assert await town.at(35) == (9, True)
    assert await home.boost(600, town.current) == 30
    town.meter.online = True
    assert await town.at(55) == (16, True)
    assert repairs(rig) == []


@pytest.mark.parametrize("gone", ["limit", "meter", "naming"])
async def test_without_a_limit_to_stay_under_the_loads_run_freely(rig, gone):
    town = await Town(rest=using(3300)).start(rig)
    assert await town.at(20) == (6, False)
    if gone == "limit":
        await change_settings(rig, town.meter)
    elif gone == "meter":
        key = subentry(rig, town.meter).subentry_id
        rig.hass.config_entries.async_remove_subentry(rig.entry, key)
    else:
        await town.home.reconfigure(town.current)
        await town.home.reconfigure(town.switch)
    assert await town.at(22) == (16, True)
    await town.at(40)
    expected = [] if gone == "naming" else ["load_meter_without_limit"]
    assert [each.translation_key for each in repairs(rig)] == expected


async def test_a_load_may_name_the_meter_of_another_entry(rig, monkeypatch):
    entries = rig.hass.config_entries
    other = MockConfigEntry(domain=DOMAIN, data={"source": "dial"})

    async def add_other():
        monkeypatch.setitem(SOURCES, "dial", Dial)
        other.add_to_hass(rig.hass)
        assert await entries.async_setup(other.entry_id)
        return other

    town = await Town(rest=using(300)).start(rig, add_other)
    amperes, is_heating = await town.at(29)
    assert amperes < 12
    assert is_heating

    assert await entries.async_unload(rig.entry.entry_id)
    assert await town.at(50) == (amperes, True)
    assert [each.translation_key for each in repairs(rig)] == ["load_meter_silent"]
    assert await entries.async_setup(rig.entry.entry_id)
    await town.home.by_hand(town.switch, "off")
    assert await town.at(65) == (16, False)
    assert repairs(rig) == []
    await entries.async_remove(other.entry_id)


async def test_the_manuals_example(rig):
    town = await Town(rest=using(300)).start(rig, demand_limit=9)
    await town.home.by_hand(town.switch, "off")
    text = example("limit.md", "limit_load")
    text = text.replace("number.charger_current", town.current)
    script = parse_yaml(text.replace("switch.boiler", town.switch))
    assert await async_setup_component(rig.hass, "script", {"script": {"it": script}})
    await rig.hass.services.async_call("script", "it", blocking=True)
    assert await town.at(1) == (11, True)
    assert await town.at(47) == (11, False)
