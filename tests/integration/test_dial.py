"""Matching a total to the meter's dial."""

from fractions import Fraction
from random import Random

from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component
import pytest
import voluptuous as vol

from custom_components.se_metering.features.dial import better_factor
from simulator.metering import meter
from tests.user import (
    DOMAIN,
    adopt,
    booked,
    change_settings,
    fix,
    number,
    repairs,
    subentry,
    submit_settings,
)

from .household import (
    PRICE,
    START,
    assert_booked,
    count,
    dashboard,
    utility_meter,
    zha_then_us,
)

DAY = 86400


async def set_reading(rig, node, reading, **more):
    data = {"device_id": rig.device_id(node), "reading": reading, **more}
    await rig.hass.services.async_call(DOMAIN, "set_reading", data, blocking=True)
    await rig.advance(1)


async def count_to(rig, node, pulses, after=600):
    await rig.advance(after)
    node.metering.push({0x0000: pulses})
    await rig.advance(1)


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize(
    ("settings", "total", "use"),
    [
        (None, 4711.35, 0.2),
        ({}, 4711.35, 0.2),
        ({"divisor": 100}, 4712.25, 1.1),
    ],
)
async def test_the_total_follows_the_dial_and_no_jump_is_booked(
    rig, settings, total, use
):
    node = await adopt(rig, meter({0x0000: 0, 0x0400: 600}))
    await count_to(rig, node, 100)
    await rig.advance(600)
    if settings is None:
        await set_reading(rig, node, 4711.25)
    else:
        await change_settings(rig, node, reading=4711.25, **settings)
        assert subentry(rig, node).data == settings
    await rig.restart()
    await count_to(rig, node, 200)
    assert float(number(rig, node, 0x0000)) == total
    assert await booked(rig, rig.entity_id(node, 0x0000)) == pytest.approx(use)
    assert repairs(rig) == []


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("enable_statistics", [True])
async def test_a_new_pulse_counter_is_set_up_in_one_go(rig):
    node = await adopt(rig, meter({0x0000: 3}))
    gas = {"commodity": "gas", "unit": "cubic_metre", "divisor": 100}
    await change_settings(rig, node, reading=8214.37, **gas)
    await count_to(rig, node, 13)
    assert float(number(rig, node, 0x0000)) == 8214.47
    assert await booked(rig, rig.entity_id(node, 0x0000)) == pytest.approx(0.1)


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("enable_statistics", [True])
async def test_no_cost_and_no_utility_meter_counts_the_jump(rig):
    node = await zha_then_us(rig)
    total = rig.entity_id(node, 0x0000)
    await dashboard(rig, total)
    await utility_meter(rig, total)
    await count(rig, node, START + 1500, START + 1501, START + 2001)
    await set_reading(rig, node, 81_234.5)
    await count(rig, node, START + 2001, START + 2501, START + 2501)
    assert float(number(rig, node, 0x0000)) == 81_235
    await assert_booked(rig, total, 1.501)
    await assert_booked(rig, f"{total}_cost", 1.001 * PRICE)
    states = rig.hass.states.async_all("sensor")
    (monthly,) = (each for each in states if each.entity_id.endswith("monthly"))
    assert float(monthly.state) == pytest.approx(1.001, abs=0.0011)


async def test_another_total_can_be_set_and_bad_calls_change_nothing(rig):
    node, mute = meter({0x0001: 5}), meter({0x0000: None})
    await adopt(rig, node, mute)
    await set_reading(rig, node, 70, attribute="current_summation_received")
    assert number(rig, node, 0x0001) == 70
    for attribute, key in (
        ("instantaneous_demand", "not_a_total"),
        ("0x0100", "no_total_yet"),
        ("dial", "unknown_attribute"),
    ):
        with pytest.raises(ServiceValidationError) as raised:
            await set_reading(rig, node, 1, attribute=attribute)
        assert raised.value.translation_key == key
    for reading in (-1, "nan", "inf", "much"):
        with pytest.raises(vol.Invalid):
            await set_reading(rig, node, reading)
    assert float(number(rig, node, 0x0000)) == 12345.678
    await count_to(rig, node, 99_345_678)
    with pytest.raises(ServiceValidationError, match="doubtful"):
        await set_reading(rig, node, 1)
    form = await submit_settings(rig, mute, reading=5)
    assert form["errors"] == {"scale": "no_total_yet"}


async def test_two_readings_suggest_the_divisor(rig):
    assert await async_setup_component(rig.hass, "repairs", {})
    rig.zha_housekeeping = DAY
    node = meter({0x0000: 0, 0x0400: None})
    node.metering.reporting.sample_interval = 3600
    await adopt(rig, node)
    await count_to(rig, node, 10)
    # A typing error, mended at once.
    await set_reading(rig, node, 471.2)
    await count_to(rig, node, 1000)
    await set_reading(rig, node, 4711.2)
    assert repairs(rig) == []

    await rig.restart()
    for pulses in range(1000, 13_031, 401):
        await count_to(rig, node, pulses, after=DAY / 30)
    await change_settings(rig, node, reading=4726.2)
    (issue,) = repairs(rig)
    assert issue.translation_placeholders | {"meter": ""} == {
        "meter": "",
        "used": "15 kWh",
        "counted": "12.03 kWh",
        "multiplier": "1",
        "divisor": "800",
    }
    await fix(rig, issue)
    assert float(number(rig, node, 0x0000)) == 4726.2
    await count_to(rig, node, 13_030 + 80)
    assert float(number(rig, node, 0x0000)) == 4726.3


@pytest.mark.parametrize(
    "per_unit", [Fraction(1, 10), 1, 10, 75, 100, 800, 3200, 10000]
)
def test_a_printed_pulse_rate_is_found_and_a_right_one_left_alone(per_unit):
    dice, truth, digit = Random(0), 1 / Fraction(per_unit), Fraction(1, 10)
    for _ in range(100):
        counts = dice.randrange(200, 900) * max(1, per_unit // 10)
        used = round(counts * truth / digit + dice.uniform(-0.5, 0.5)) * digit
        assert better_factor(Fraction(1, 1000), counts, used, digit) == truth
        assert better_factor(truth, counts, used, digit) is None


@pytest.mark.parametrize(("counts", "used"), [(0, 50), (500, 0), (500, -3), (500, 4)])
def test_too_little_use_suggests_nothing(counts, used):
    assert better_factor(Fraction(1, 1000), counts, Fraction(used), Fraction(1)) is None
