"""Use lands in the hour in which it was used. The clock starts at noon."""

from decimal import Decimal
import random

from homeassistant.components.recorder import get_instance
from homeassistant.util.dt import utc_from_timestamp
import pytest

from tests.integration.household import dashboard
from tests.user import fix, number, repairs, statistics

from .house import START
from .scenarios import uses

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]


async def test_a_false_rise_leaves_the_hour_that_was_compiled_with_it(house, rig):
    await house.say((50, 10), (55, 5000))
    assert await house.hours(1) == [5]
    await rig.restart()
    await house.say((70, 30), (75, 40))
    assert await house.hours(2) == [0.01, 0.03]
    assert "offset" not in rig.state(house.node, 0x0000).attributes
    assert not repairs(rig)


@pytest.mark.parametrize("minute", [0, 55], ids=["in the hour", "in its five minutes"])
async def test_a_false_rise_that_the_user_took_back_is_not_taken_twice(
    house, rig, minute
):
    await house.say((50, 10), (55, 5000))
    assert await house.hours(1) == [5]
    name = rig.entity_id(house.node, 0x0000)
    start = utc_from_timestamp(house.noon + 60 * minute)
    get_instance(rig.hass).async_adjust_statistics(name, start, -4.9, "kWh")
    await house.say((70, 30), (75, 40))
    await house.until(126)
    assert uses(await statistics(rig, name, "hour")) == [0.1, 0.03]


async def test_a_false_rise_takes_its_cost_along(house, rig):
    """A kWh costs 0.25."""
    await dashboard(rig, rig.entity_id(house.node, 0x0000))
    await house.say((50, 100), (55, 5000))
    assert await house.hours(1, "_cost") == [1.25]
    await house.say((67, 5100), (72, 300), (77, 400))
    assert await house.hours(2) == [0.1, 0.3]
    assert await house.hours(2, "_cost") == [0.025, 0.075]


async def test_a_false_reset_takes_its_cost_along(house, rig):
    """It counts 400 Wh from zero, and comes back only 100 Wh above where it left."""
    await dashboard(rig, rig.entity_id(house.node, 0x0000))
    await house.say((40, 200), (45, -START), (50, 400 - START))
    assert await house.hours(1, "_cost") == [0.15]
    await house.say((70, 300), (75, 500))
    assert await house.hours(2) == [0.3, 0.2]
    assert await house.hours(2, "_cost") == [0.075, 0.05]


async def test_an_hourly_register_is_booked_to_the_hour_that_ended(house):
    await house.say((62, 700), (122, 30700), (182, 31000))
    assert await house.hours(3) == [0.7, 30, 0.3]


async def test_an_outage_is_spread_and_a_false_reading_after_it_goes(house, rig):
    await house.say((59, 100))
    await house.until(60)
    house.node.timers.later(
        60, lambda: house.node.metering.define(0, 0x25, START + 60100)
    )
    await rig.restart(downtime=7190)
    await house.say((180, 60100))
    assert await house.hours(3) == pytest.approx([0.1, 30, 30], abs=0.3)
    await house.say((190, 110), (195, 120))
    assert await house.hours(4) == pytest.approx([0.1, 0, 0, 0.02], abs=1e-6)


async def test_a_frozen_registers_catch_up_is_spread_over_the_freeze(house, rig):
    await house.say((25, 1000), (30, 2000), (150, 32000), (155, 33000))
    assert await house.hours(3) == pytest.approx([9.5, 15, 8.5], abs=0.01)
    assert not repairs(rig)


@pytest.mark.parametrize(("answer", "kwh"), [("used", 90), ("not_used", 0)])
async def test_the_user_settles_a_leap(house, rig, answer, kwh):
    await house.say((25, 10), (30, 20), (35, 90020), (40, 90030))
    await rig.restart()
    (issue,) = repairs(rig)
    words = {"amount": "90 kWh", "booked": "0 kWh"}
    assert words.items() <= issue.translation_placeholders.items()
    assert await house.hours(1) == [0.03]
    await fix(rig, issue, answer)
    await house.until(72)
    entity_id = rig.entity_id(house.node, 0x0000)
    assert uses(await statistics(rig, entity_id, "hour")) == [kwh + 0.03]
    assert (await statistics(rig, entity_id))[-1]["sum"] == pytest.approx(kwh + 0.03)
    assert number(rig, house.node, 0x0000) == Decimal("5090.03")
    assert not repairs(rig)


async def test_seeded_faults_and_restarts_leave_the_sum_true(house, rig):
    dice, count, minutes = random.Random(0), 0, 5
    for fault in ["spike", "dip", "zero", "restart", "freeze"] * 3:
        lie = {
            "spike": count + int(10 ** dice.uniform(1, 9)),
            "dip": count - int(10 ** dice.uniform(0, 6)),
            "zero": -START,
        }.get(fault, count)
        await house.say((minutes := minutes + 2, lie))
        if fault == "restart":
            await rig.restart()
        for _ in range(2):
            count += dice.randint(1, 300)
            await house.say((minutes := minutes + 2, count))
    assert sum(await house.hours(2)) == pytest.approx(count / 1000)
