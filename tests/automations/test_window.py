"""The demand window's sensors, against figures worked out by hand."""

from datetime import UTC, datetime
import time

import pytest

from simulator.metering import meter
from tests.past.house import act
from tests.user import adopt, change_settings, enabled_keys, errors_logged, number

KEYS = ("demand_average", "demand_headroom", "demand_peak")
TOTAL, DEMAND = 0x0000, 0x0400


class House:
    """Reports its total each minute, and its power, if it has one, at each change."""

    def __init__(self, rig, node, has_power):
        self.rig, self.node, self.has_power = rig, node, has_power
        self.watt_hours = node.metering[TOTAL]

    @classmethod
    async def start(cls, rig, has_power, zone="Europe/Brussels", **settings):
        await rig.hass.config.async_set_time_zone(zone)
        node = meter({DEMAND: 600})
        if not has_power:
            del node.metering.attributes[DEMAND]
        await adopt(rig, node)
        assert not enabled_keys(rig, node) & set(KEYS)
        await change_settings(rig, node, **settings)
        await rig.advance(-time.time() % 60)
        house = cls(rig, node, has_power)
        await house.draw(600, round(-time.time() % 900 / 60))
        return house

    async def draw(self, watts, minutes, lie=None):
        if self.has_power:
            self.node.metering.push({DEMAND: watts})
        for _ in range(minutes):
            await self.rig.advance(60 - (time.time() + 1) % 60 + 1)
            self.watt_hours += watts // 60
            self.node.metering.push({TOTAL: lie or self.watt_hours})
        await self.rig.advance(0.05)

    def figures(self):
        found = (number(self.rig, self.node, key) for key in KEYS)
        # One count of the total, spread over five minutes.
        return pytest.approx([each and float(each) for each in found], abs=0.0121)

    @property
    def peak_time(self):
        return self.rig.state(self.node, "demand_peak").attributes["time"]


both = pytest.mark.parametrize("has_power", [True, False], ids=["power", "total"])


@both
@pytest.mark.parametrize("start_time", [datetime(2026, 6, 14, 21, 20, tzinfo=UTC)])
@pytest.mark.parametrize("whose", ["meter", "home"])
async def test_across_the_midnight_of_a_billing_day(rig, caplog, has_power, whose):
    settings = {"demand_limit": 4, "demand_window": "15"}
    house = await House.start(rig, has_power, **settings)
    subentry = next(iter(rig.entry.subentries.values()))
    if whose == "home":
        await act(rig.hass, "set_tariff", commodity="electricity", billing_day=15)
    else:
        rig.hass.config_entries.async_update_subentry(
            rig.entry, subentry, data={**subentry.data, "billing_day": 15}
        )
    # 23:30. Five minutes of 6 kW are 0.5 of the 1 kWh allowed; 3 kW would use the rest.
    await house.draw(6000, 5)
    assert house.figures() == [6, -3, None]
    await house.draw(1200, 5)
    assert house.figures() == [3.6, 3.6, None]
    await house.draw(1200, 10)
    assert house.figures() == [1.2, 4.2, 2.8]
    assert house.peak_time == "2026-06-14T21:30:00+00:00"
    await house.draw(1200, 13)
    assert house.figures() == [1.2, 3.5, None]
    await house.draw(1200, 15)
    assert house.figures() == [1.2, 3.5, 1.2]
    assert house.peak_time == "2026-06-14T22:00:00+00:00"
    assert errors_logged(caplog) == []


@both
@pytest.mark.parametrize("start_time", [datetime(2026, 10, 24, 23, 50, tzinfo=UTC)])
async def test_the_hour_that_summer_time_repeats_is_two_windows(rig, has_power):
    house = await House.start(rig, has_power, demand_limit=3, demand_window="60")
    await house.draw(1200, 60)
    await house.draw(2400, 30)
    assert house.figures() == [2.4, 1.2, 1.2]
    await house.draw(2400, 40)
    assert house.figures() == [2.4, 0.72, 2.4]
    assert house.peak_time == "2026-10-25T01:00:00+00:00"


async def test_an_hour_is_that_of_the_local_clock(rig):
    house = await House.start(rig, True, "Asia/Kolkata", demand_window="60")
    attributes = rig.state(house.node, "demand_average").attributes
    assert attributes["window_end"] == "2026-06-15T12:30:00+00:00"
    assert rig.entity_id(house.node, "demand_headroom") is None


@both
async def test_across_a_restart(rig, has_power):
    house = await House.start(rig, has_power, demand_limit=4)
    await house.draw(3000, 15)
    await house.draw(1200, 3)
    began = time.time()
    # Four minutes of 9 kW that only the total tells of.
    house.watt_hours += 600
    house.node.metering[TOTAL] = house.watt_hours
    await rig.restart(downtime=200)
    await rig.advance(began + 240 - time.time())
    await house.draw(1200, 3)
    assert house.figures() == [4.32, 2.16, 3]
    await house.draw(1200, 8)
    assert house.figures() == [1.2, 3.5, 3.28]


@both
@pytest.mark.parametrize("lie", [1, 900_000_000])
async def test_across_a_reading_that_the_guard_held(rig, has_power, lie):
    house = await House.start(rig, has_power, demand_limit=4)
    await house.draw(2400, 13)
    await house.draw(2400, 4, lie)
    await house.draw(2400, 3)
    assert house.figures() == [2.4, 2.4, 2.4]


async def test_the_meters_own_limit_and_peak_win(rig):
    own = {0x0601: 6000, 0x0002: 7250, 0x0008: 834_000_000, DEMAND: 1000}
    node = await adopt(rig, meter(own))
    await change_settings(rig, node, demand_window="30")
    await rig.advance(60)
    assert rig.state(node, "demand_headroom").attributes["limit"] == 6
    peak = rig.state(node, "demand_peak")
    assert (peak.state, peak.attributes["time"]) == (
        "7.25",
        "2026-06-05T18:40:00+00:00",
    )
    await change_settings(rig, node)
    assert not enabled_keys(rig, node) & set(KEYS)


async def test_a_frozen_total_that_catches_up_is_no_peak(rig):
    house = await House.start(rig, False, demand_limit=4)
    await house.draw(2400, 15)
    await house.draw(2400, 120, lie=house.watt_hours)
    await house.draw(2400, 20)
    assert number(rig, house.node, 0) * 1000 == house.watt_hours
    assert house.figures() == [2.4, 2.4, 2.4]


async def test_a_false_rise_that_is_taken_back_leaves_no_peak(rig):
    house = await House.start(rig, True, demand_limit=4)
    await house.draw(2400, 13)
    await house.draw(2400, 3, lie=house.watt_hours + 500)
    await house.draw(2400, 4)
    assert house.figures() == [2.4, 2.4, 2.4]


async def count(rig, node, *minutes):
    """Report the total after each minute, risen by so many counts."""
    for counts in minutes:
        await rig.advance(60 - (time.time() + 1) % 60 + 1)
        node.metering.push({TOTAL: node.metering[TOTAL] + counts})
    await rig.advance(0.05)


async def total_only(rig, values=None):
    """A meter that has not been seen to move, with the next window just begun."""
    node = meter({DEMAND: None} | (values or {}))
    await adopt(rig, node)
    await change_settings(rig, node, demand_limit=5, demand_window="15")
    await rig.advance(-time.time() % 60)
    await count(rig, node, *[0] * round(-time.time() % 900 / 60))
    return node


BEFORE = {
    "never moved": [],
    "moved once": [0, 0, 10, *[0] * 12],
    "moved each minute": [10] * 5 + [0] * 10,
    "paused for two minutes": [10] * 13 + [0] * 2,
    "crept": ([1] + [0] * 9) * 6,
    "stood for hours": [0] * 135,
}


@pytest.mark.parametrize("before", BEFORE)
async def test_a_rise_is_not_spread_over_a_standstill(rig, before):
    """6 kW for five minutes and 3 kW for ten are 1 kWh."""
    rig.zha_housekeeping = 3600
    node = await total_only(rig)
    await count(rig, node, *BEFORE[before], *[100] * 5)
    assert float(number(rig, node, "demand_average")) == pytest.approx(6)
    await count(rig, node, *[50] * 10, 0)
    assert float(number(rig, node, "demand_peak")) == pytest.approx(4)


@pytest.mark.parametrize("every", [10, 30, 150, 300])
@pytest.mark.parametrize("times", [1, 3])
async def test_a_standstill_at_any_pace_of_reports(rig, every, times):
    node = await total_only(rig)
    total = node.metering[TOTAL]
    for second in range(every, 1800, every):
        await rig.advance(every)
        used = 6 * min(second, 300) + 3 * min(max(second - 300, 0), 600)
        node.metering.push({TOTAL: total + round(times * used / 3.6)})
    peak = float(number(rig, node, "demand_peak"))
    assert peak == pytest.approx(4 * times, abs=0.01)


async def test_a_standstill_across_a_restart(rig):
    node = await total_only(rig)
    await count(rig, node, *[10] * 5, *[0] * 5)
    await rig.restart()
    await count(rig, node, *[0] * round(-time.time() % 900 / 60))
    await count(rig, node, *[100] * 5, *[50] * 10, 0)
    assert float(number(rig, node, "demand_peak")) == pytest.approx(4)


async def test_a_register_that_lags_does_not_stand_still(rig):
    """It moves each ten minutes, by 3 kW's worth, and is repeated in between."""
    node = await total_only(rig)
    await count(rig, node, *([0] * 9 + [500]) * 6)
    assert float(number(rig, node, "demand_peak")) == pytest.approx(3)


async def test_one_count_after_a_pause_is_no_surge(rig):
    """It counts 0.1 kWh: each minute at 6 kW, and each twenty at 0.3 kW."""
    node = await total_only(rig, {0x0302: 10})
    await count(rig, node, *[1] * 10, *[0] * 19, 1)
    assert float(number(rig, node, "demand_average")) == pytest.approx(0.3)
