"""The rows come to what was used, whoever else has been at them."""

import time

from homeassistant.components.recorder import get_instance
from homeassistant.util.dt import utc_from_timestamp
import pytest

from tests.integration.household import PRICE, dashboard, purge
from tests.user import change_settings, statistics

from .scenarios import uses
from .test_hours import START, house, pytestmark  # noqa: F401


def adjust(house, minute, amount):  # noqa: F811
    name = house.rig.entity_id(house.node, 0x0000)
    start = utc_from_timestamp(house.noon + 60 * minute)
    get_instance(house.rig.hass).async_adjust_statistics(name, start, amount, "kWh")


async def hours(house, number):  # noqa: F811
    await house.until(60 * number + 6)
    name = house.rig.entity_id(house.node, 0x0000)
    return uses(await statistics(house.rig, name, "hour"))


@pytest.mark.parametrize("used_meanwhile", [0, 120])
async def test_a_meter_that_is_away_for_longer_than_the_purge(
    house,  # noqa: F811
    rig,
    used_meanwhile,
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
    house,  # noqa: F811
    minute,
):
    await house.say((50, 3), (60, 6), (68, 5506))
    await house.until(72)
    adjust(house, minute, -5.5)
    await house.say((76, 7), (82, 9))
    assert await hours(house, 2) == [0.003, 0.006]


@pytest.mark.parametrize("amount", [2, -0.05, 1500])
async def test_an_adjustment_stands_beside_a_correction_and_a_restart(
    house,  # noqa: F811
    rig,
    amount,
):
    await house.say((10, 100), (20, 200))
    adjust(house, 10, amount)
    await change_settings(rig, house.node, divisor=100)
    await house.until(32)
    await rig.restart()
    await house.say((40, 210))
    assert await hours(house, 1) == [pytest.approx(0.3 + amount)]


async def test_hours_that_the_user_has_filled_in_are_not_filled_again(house):  # noqa: F811
    """The register froze for two hours, and the user guessed 14 of the first's 15."""
    await house.say((55, 1000), (60, 2000))
    await house.until(130)
    adjust(house, 65, 14)
    await house.say((180, 32000), (185, 33000))
    assert await hours(house, 4) == pytest.approx([1, 15, 15, 1], abs=0.01)
