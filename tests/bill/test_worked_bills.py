"""Bills worked out on paper.

Each crosses a billing day, a change of clocks, a restart and a spike.
"""

from datetime import UTC, datetime

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.energy.validate import async_validate
from homeassistant.setup import async_setup_component
import pytest

from simulator.metering import meter
from tests.user import change_settings, errors_logged

from .household import (
    EXPORTED,
    TIER_1,
    TIER_2,
    TOTAL,
    hours,
    last_bill,
    leap,
    move_in,
    shows,
    spike,
    until,
    use,
)

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
]


@pytest.mark.parametrize("start_time", [datetime(2026, 3, 8, 3, tzinfo=UTC)])
async def test_a_flat_tariff_with_a_standing_charge(rig, caplog):
    """New York. Midnight is 05:00 UTC, and the clocks go forward at 07:00."""
    node = await move_in(rig, meter(), "America/New_York", "USD")
    assert rig.entity_id(node, "cost") is rig.entity_id(node, "bill") is None
    tariff = {"standing_charge": 0.55, "billing_day": 8}
    await change_settings(rig, node, price_per_unit=0.2345, **tariff)
    assert await async_setup_component(rig.hass, "energy", {})
    grid = {
        "type": "grid",
        "stat_energy_from": rig.entity_id(node, TOTAL),
        "stat_cost": rig.entity_id(node, "cost"),
        "cost_adjustment_day": 0,
    }
    await (await async_get_manager(rig.hass)).async_update({"energy_sources": [grid]})

    await until(rig, "2026-03-08T03:30Z")
    await use(rig, node, 2000)
    await until(rig, "2026-03-08T04:40Z")
    await use(rig, node, 1500)
    # 3.5 kWh * 0.2345 = 0.82075, and a day at 0.55.
    shows(rig, node, cost="0.82075", bill="1.37", projected_bill=None)
    await until(rig, "2026-03-08T04:53Z")
    await spike(rig, node, 1200)
    await until(rig, "2026-03-08T05:20Z")
    await use(rig, node, 1000)
    await until(rig, "2026-03-08T05:40Z")
    await rig.restart(downtime=120)
    await until(rig, "2026-03-08T06:30Z")
    await use(rig, node, 3000)
    await change_settings(rig, node, price_per_unit=0.30, **tariff)
    await use(rig, node, 10)
    await until(rig, "2026-03-08T07:30Z")
    await use(rig, node, 2490)
    await until(rig, "2026-03-08T08:01Z")

    assert await hours(rig, node, "cost") == pytest.approx(
        {
            "03": 2 * 0.2345,
            "04": 1.5 * 0.2345,
            "05": 1 * 0.2345,
            "06": 3 * 0.2345 + 0.01 * 0.30,
            "07": 2.49 * 0.30,
        },
        abs=1e-4,
    )
    # 4 kWh * 0.2345 + 2.5 kWh * 0.30 = 1.688, and a day at 0.55.
    shows(rig, node, bill="2.24", cost="2.50875")
    assert last_bill(rig, node) == 1.37
    assert (await async_validate(rig.hass)).as_dict()["energy_sources"] == [[]]
    assert errors_logged(caplog) == []


@pytest.mark.parametrize("start_time", [datetime(2026, 10, 24, 19, tzinfo=UTC)])
async def test_french_peak_and_off_peak_on_the_recorded_zlinky(rig, shared):
    """Paris. Midnight is 22:00 UTC, and the clocks go back at 01:00."""
    await rig.hass.config.async_update(time_zone="Europe/Paris", currency="EUR")
    rig.zha_housekeeping = 1800
    await rig.start_zha()
    node = (await rig.join_file(shared("meters/lixee-zlinky-tic.json"))).node
    node.metering.reporting.sample_interval = 900
    await rig.add_integration()
    await rig.advance(120)
    await change_settings(
        rig,
        node,
        tier_1_name="Heures creuses",
        tier_1_price=0.1696,
        tier_2_name="Heures pleines",
        tier_2_price=0.2146,
        standing_charge=0.5398,
        billing_day=25,
    )
    assert rig.state(node, TIER_1).name.endswith(" Heures creuses imported")

    await until(rig, "2026-10-24T19:30Z")
    await use(rig, node, 4200, TOTAL, TIER_2)
    await until(rig, "2026-10-24T19:53Z")
    await spike(rig, node, 900, TIER_2)
    await until(rig, "2026-10-24T20:30Z")
    await use(rig, node, 10, TOTAL, TIER_2)
    await until(rig, "2026-10-24T21:30Z")
    await use(rig, node, 3100, TOTAL, TIER_1)
    await until(rig, "2026-10-24T23:10Z")
    await rig.restart(downtime=120)
    await until(rig, "2026-10-25T00:30Z")
    await use(rig, node, 5000, TOTAL, TIER_1)
    await until(rig, "2026-10-25T01:30Z")
    await use(rig, node, 2500, TOTAL, TIER_1)
    await use(rig, node, 700, TOTAL, TIER_2)
    await until(rig, "2026-10-25T02:01Z")

    assert await hours(rig, node, "cost") == pytest.approx(
        {
            "19": 4.2 * 0.2146,
            "20": 0.01 * 0.2146,
            "21": 3.1 * 0.1696,
            "00": 5 * 0.1696,
            "01": 2.5 * 0.1696 + 0.7 * 0.2146,
        },
        abs=1e-4,
    )
    # 4.21 * 0.2146 + 3.1 * 0.1696 + 0.5398 = 1.969026
    assert last_bill(rig, node) == 1.97
    # 7.5 * 0.1696 + 0.7 * 0.2146 + 0.5398 = 1.96202
    shows(rig, node, bill="1.96")


@pytest.mark.parametrize("start_time", [datetime(2026, 10, 24, 20, tzinfo=UTC)])
async def test_an_hourly_price_with_negative_hours_and_export(rig):
    """Amsterdam. Midnight is 22:00 UTC, and the clocks go back at 01:00."""

    async def hour(start, euros_per_mwh):
        if start:
            await until(rig, start)
        unit = {"unit_of_measurement": "EUR/MWh"}
        rig.hass.states.async_set("sensor.spot", euros_per_mwh, unit)
        await rig.advance(60)

    node = await move_in(rig, meter({EXPORTED: 500_000}), "Europe/Amsterdam")
    await hour(None, 312.5)
    await change_settings(
        rig,
        node,
        price_entity="sensor.spot",
        export_price_per_unit=0.07,
        standing_charge=1.1,
        billing_day=25,
    )
    await use(rig, node, 2400)
    await hour("2026-10-24T21:00Z", 180)
    await use(rig, node, 1000)
    await use(rig, node, 3000, EXPORTED)
    await hour("2026-10-24T22:00Z", -45)
    await use(rig, node, 6000)
    # It rises at one price, and falls at another.
    await until(rig, "2026-10-24T22:55Z")
    await leap(rig, node, 500)
    shows(rig, node, cost="0.6375")
    await hour("2026-10-24T23:00Z", 95)
    await leap(rig, node, -500)
    await rig.advance(300)
    await use(rig, node, 200)
    await hour("2026-10-25T00:00Z", -120)
    await use(rig, node, 5000)
    await rig.restart(downtime=120)
    await hour("2026-10-25T01:00Z", 60)
    await use(rig, node, 1500)
    await use(rig, node, 500, EXPORTED)
    await until(rig, "2026-10-25T02:01Z")

    assert await hours(rig, node, "cost") == {
        "20": 0.75,  # 2.4 * 0.3125
        "21": 0.18,
        "22": -0.27,  # 6 * -0.045
        "23": 0.019,  # 0.2 * 0.095
        "00": -0.6,  # 5 * -0.12
        "01": 0.09,  # 1.5 * 0.06
    }
    assert await hours(rig, node, "compensation") == {"21": 0.21, "01": 0.035}
    # 0.75 + 0.18 - 0.21 + 1.1
    assert last_bill(rig, node) == 1.82
    # -0.27 + 0.019 - 0.6 + 0.09 - 0.035 + 1.1 = 0.304
    shows(rig, node, bill="0.30", cost="0.169", compensation="0.245")


@pytest.mark.parametrize("start_time", [datetime(2026, 10, 24, 21, tzinfo=UTC)])
async def test_british_gas(rig):
    """London. Midnight is 23:00 UTC, and the clocks go back at 01:00."""
    node = await move_in(rig, meter({0x0300: 1, 0x0306: 1}), "Europe/London", "GBP")
    tariff = {
        "price_per_unit": 0.0629,
        "standing_charge": 0.3403,
        "billing_day": 25,
        "volume_correction": 1.02264,
    }
    await change_settings(rig, node, calorific_value=39.2, **tariff)
    await until(rig, "2026-10-24T21:30Z")
    await use(rig, node, 1800)
    await until(rig, "2026-10-24T21:55Z")
    await spike(rig, node, 600)
    await until(rig, "2026-10-24T22:30Z")
    await use(rig, node, 200)
    await until(rig, "2026-10-24T23:30Z")
    await rig.restart(downtime=120)
    await until(rig, "2026-10-25T00:20Z")
    await use(rig, node, 1000)
    # 3 m³ * 1.02264 * 39.2 / 3.6
    shows(rig, node, gas_energy="33.40624")
    await change_settings(rig, node, calorific_value=40.1, **tariff)
    shows(rig, node, gas_energy="33.40624")
    await until(rig, "2026-10-25T01:30Z")
    await use(rig, node, 2500)
    await until(rig, "2026-10-25T02:01Z")

    before, after = (1.02264 * value / 3.6 for value in (39.2, 40.1))
    kwh = {"21": 1.8 * before, "22": 0.2 * before, "00": before, "01": 2.5 * after}
    assert await hours(rig, node, "gas_energy") == pytest.approx(kwh, abs=1e-4)
    assert await hours(rig, node, "cost") == pytest.approx(
        {hour: each * 0.0629 for hour, each in kwh.items()}, abs=1e-4
    )
    # 22.270827 kWh * 0.0629 + 0.3403 = 1.741135
    assert last_bill(rig, node) == 1.74
    # (11.135413 + 28.477683) kWh * 0.0629 + 0.3403 = 2.831964
    shows(rig, node, bill="2.83")
