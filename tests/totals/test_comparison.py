"""The rows come to what was used, whoever else has been at them."""

import time
from unittest.mock import patch

from homeassistant.components.recorder import get_instance
from homeassistant.util.dt import utc_from_timestamp
import pytest

from custom_components.se_metering.statistics.tables import Statistic
from tests.integration.household import PRICE, dashboard, purge, with_recorder
from tests.past.house import put, tables_of
from tests.user import change_settings, fix, repairs, statistics

from .house import START
from .scenarios import uses, wait

pytestmark = with_recorder


def adjust(house, minute, amount):
    name = house.rig.entity_id(house.node, 0x0000)
    start = utc_from_timestamp(house.noon + 60 * minute)
    get_instance(house.rig.hass).async_adjust_statistics(name, start, amount, "kWh")


async def hours(house, number):
    await house.until(60 * number + 6)
    name = house.rig.entity_id(house.node, 0x0000)
    return uses(await statistics(house.rig, name, "hour"))


@pytest.mark.parametrize("used_meanwhile", [0, 120])
async def test_a_meter_that_is_away_for_longer_than_the_purge(
    house, rig, used_meanwhile
):
    name = rig.entity_id(house.node, 0x0000)
    await dashboard(rig, name)
    await house.say((10, 1000), (20, 2000), (30, 3000))
    house.node.online = False
    await rig.until(lambda: rig.hass.states.get(name).state == "unavailable", 4 * 3600)
    await house.until(6 * 60)
    await purge(rig, time.time() - 1800)
    assert await statistics(rig, name) == []
    house.node.metering[0x0000] = START + 3000 + used_meanwhile
    house.node.online = True
    await house.say((362, 3000 + used_meanwhile), (372, 3240))
    found = await hours(house, 7)
    assert sum(found) == pytest.approx(3.24)
    assert min(found) >= 0
    cost = await statistics(rig, f"{name}_cost", "hour")
    assert cost[-1]["sum"] == pytest.approx(3.24 * PRICE)


@pytest.mark.parametrize("minute", [60, 65], ids=["in the hour", "in its five minutes"])
async def test_the_counter_returns_in_the_hour_that_the_user_has_put_right(
    house, minute
):
    await house.say((50, 3), (60, 6), (68, 5506))
    await house.until(72)
    adjust(house, minute, -5.5)
    await house.say((76, 7), (82, 9))
    assert await hours(house, 2) == [0.003, 0.006]


@pytest.mark.parametrize("amount", [2, -0.05, 1500])
async def test_an_adjustment_stands_beside_a_correction_and_a_restart(
    house, rig, amount
):
    await house.say((10, 100), (20, 200))
    adjust(house, 10, amount)
    await change_settings(rig, house.node, divisor=100)
    await house.until(32)
    await rig.restart()
    await house.say((40, 210))
    assert await hours(house, 1) == [pytest.approx(0.3 + amount)]


async def test_hours_that_the_user_has_filled_in_are_not_filled_again(house):
    """The register froze for two hours, and the user guessed 14 of the first's 15."""
    await house.say((55, 1000), (60, 2000))
    await house.until(130)
    adjust(house, 65, 14)
    await house.say((180, 32000), (185, 33000))
    assert await hours(house, 4) == pytest.approx([1, 15, 15, 1], abs=0.01)


@pytest.mark.parametrize("days", [0, 3])
async def test_a_database_from_before_a_correction(house, rig, days):
    """The recorder fills the time since the backup with the last state."""
    name = rig.entity_id(house.node, 0x0000)
    await house.say((20, 1000))
    await house.until(61)
    backup = await tables_of(rig.hass, name)
    await house.say((75, 2000))
    await change_settings(rig, house.node, divisor=100)
    await house.say((90, 2100))
    await wait(rig, days * 86400, stride=3600)
    end = (time.time() - house.noon) // 3600 * 60 + 240
    await house.say((end - 10, 2150))
    await house.until(end + 1)

    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    filled = [
        (starts, [5001] * len(starts), [1] * len(starts))
        for old, now in zip(backup, await tables_of(rig.hass, name), strict=True)
        for starts in ([each for each in now.starts if each > old.starts[-1]],)
    ]
    await put(rig.hass, name, filled)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await house.say((end + 2, 2150), (end + 20, 2160))
    found = await hours(house, end // 60 + 1)
    assert sum(found) == pytest.approx(1 + 1 + 1 + 0.5 + 0.1, abs=1e-4)
    assert min(found) >= 0
    assert max(found) < 1.5


@pytest.mark.parametrize("is_purged", [False, True])
async def test_a_question_that_is_answered_days_later(house, rig, is_purged):
    await house.say((25, 10), (30, 20), (35, 90020), (40, 90030), (70, 90130))
    await wait(rig, 2 * 86400, stride=3600)
    await rig.restart()
    await house.say((49 * 60 + 30, 90230))
    if is_purged:
        await purge(rig, time.time() - 3 * 3600)
    (asked,) = (e for e in repairs(rig) if e.data and e.data.get("asks"))
    await fix(rig, asked, "used")
    for _ in range(2):
        await rig.advance(620)
        await rig.restart()
    found = await hours(house, 50)
    assert (*found[:2], sum(found)) == pytest.approx((90.03, 0.1, 90.23))


async def test_a_total_that_only_counts_is_never_compared(house, rig, hass_storage):
    await house.until(11)
    with patch.object(Statistic, "sums", side_effect=AssertionError) as read:
        await house.say(*((minute, 10 * minute) for minute in range(12, 200, 4)))
    assert not read.called
    await rig.flush_stores()
    (stored,) = hass_storage["se_metering.meters"]["data"].values()
    assert len(stored["tallies"]["0"]["shown"]) <= 15


async def test_an_hourly_registers_first_hour_is_not_lost(house):
    """It belongs to the hour before the statistic began."""
    await house.say((8, 700), (62, 1000), (122, 1200))
    assert await hours(house, 2) == [1, 0.2]
