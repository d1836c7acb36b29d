"""Bills worked out on paper, for 2025: both changes of the clock, and one of price."""

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.tasks import PurgeTask
from homeassistant.util import dt as dt_util
import pytest

from simulator.metering import meter
from tests.bill.household import TOTAL, leap, until
from tests.integration.household import with_recorder
from tests.protect.user import protect
from tests.user import errors_logged

from .home import (
    booked_by_hour,
    booked_in,
    costs,
    give_past,
    hours_since,
    live_in,
    local,
    ours,
    sensor,
    set_tariff,
    write,
)

pytestmark = with_recorder

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
SUMMER = [6, 7, 8, 9]


async def assert_bill(rig, device_id, found, due):
    """The action says so, and so does the recorder of the cost sensor."""
    assert round(found["cost"], 2) == round(due, 2)
    await rig.advance(620)
    assert await booked_in(rig, ours(rig, device_id)["cost"]) == round(due, 2)


async def test_californian_time_of_use_with_seasons(rig, caplog):
    await live_in(rig, "America/Los_Angeles", "USD")
    house = await sensor(
        rig, "House", lambda at: 3 if at.weekday() < 5 and 17 <= at.hour < 20 else 1
    )
    await protect(rig, house.entity_id)
    peak = {"from": "17:00", "to": "20:00", "days": WEEKDAYS}
    for day, (summer_peak, summer, winter_peak, winter) in {
        "2025-01-01": (0.56, 0.43, 0.47, 0.44),
        "2025-07-01": (0.58, 0.45, 0.49, 0.46),
    }.items():
        bands = [
            peak | {"months": SUMMER, "price": summer_peak},
            peak | {"price": winter_peak},
            {"from": "00:00", "to": "24:00", "months": SUMMER, "price": summer},
        ]
        await set_tariff(
            rig, day, bands=bands, price_per_unit=winter, standing_charge=-0.33
        )

    # A weekday has 3 hours of 3 kWh at the peak, and every other hour has 1 kWh.
    due = (
        # January to May: 108 weekdays in 151 days, less the hour lost on 9 March.
        (108 * 9 * 0.47 + (151 * 24 - 1 - 108 * 3) * 0.44)
        # June: 21 weekdays.
        + (21 * 9 * 0.56 + (30 * 24 - 21 * 3) * 0.43)
        # July to September: 66 weekdays in 92 days.
        + (66 * 9 * 0.58 + (92 * 24 - 66 * 3) * 0.45)
        # October to December: as many, and the hour gained on 2 November.
        + (66 * 9 * 0.49 + (92 * 24 + 1 - 66 * 3) * 0.46)
    )
    found = (await costs(rig))["House"]
    assert (found["use"], found["estimated"], found["unpriced"]) == (
        8760 + 261 * 6,
        0,
        0,
    )
    assert found["standing_charges"] == pytest.approx(365 * -0.33)
    await assert_bill(rig, house.device_id, found, due)
    assert errors_logged(caplog) == []


async def test_a_dutch_quarter_hour_spot_price_with_surcharge_and_vat(rig):
    def mean(at):
        return (
            -20
            if 4 <= at.month <= 9 and 12 <= at.hour < 14
            else 80
            if at.hour < 6
            else 120
        )

    def publish(euros_per_mwh):
        said = {"unit_of_measurement": "EUR/MWh", "state_class": "measurement"}
        rig.hass.states.async_set("sensor.spot", euros_per_mwh, said)

    await live_in(rig, "Europe/Amsterdam")
    house = await sensor(rig, "House", lambda _: 0.5)
    fridge = await sensor(rig, "Fridge", lambda _: 0.05, plug=True)
    means = [
        {"start_ts": at, "mean": mean(t)} for at, t in hours_since("2025-01-01").items()
    ]
    await write(rig.hass, "sensor.spot", "EUR/MWh", means)
    publish(100)
    await protect(rig, house.entity_id, fridge.entity_id)
    for day, surcharge in (("2025-01-01", 0.12), ("2025-07-01", 0.11)):
        await set_tariff(
            rig, day, price_entity="sensor.spot", surcharge=surcharge, vat_percent=21
        )

    # Hours at night, at a summer's noon, and the others.
    first = 1085 * (0.08 + 0.12) + 182 * (-0.02 + 0.12) + 3076 * (0.12 + 0.12)
    second = 1105 * (0.08 + 0.11) + 184 * (-0.02 + 0.11) + 3128 * (0.12 + 0.11)
    found = await costs(rig)
    assert [found[each]["estimated"] for each in ("House", "Fridge")] == [4380, 438]
    assert round(found["Fridge"]["cost"], 2) == round(0.05 * (first + second) * 1.21, 2)
    await assert_bill(
        rig, house.device_id, found["House"], 0.5 * (first + second) * 1.21
    )

    # From now on each quarter of an hour has its own price.
    total = 100_000
    for minute, price, kwh in (
        (0, 200, 0.1),
        (15, 40, 0.9),
        (30, -50, 0.6),
        (45, 90, 0.2),
    ):
        await until(rig, f"2026-06-15T13:{minute:02}:02Z")
        publish(price)
        await rig.advance(420)
        for each in (house, fridge):
            each.say(total + kwh)
        total += kwh
    await until(rig, "2026-06-15T14:01Z")
    due = (0.1 * 0.31 + 0.9 * 0.15 + 0.6 * 0.06 + 0.2 * 0.20) * 1.21
    hour = {"start": "2026-06-15 15:00", "end": "2026-06-15 16:00"}
    for each in (await costs(rig, **hour)).values():
        assert (each["cost"], each["estimated"]) == (pytest.approx(due, abs=1e-6), 0)

    # The house's cost has kept what the purge takes away; the fridge has only the hour.
    get_instance(rig.hass).queue_task(PurgeTask(dt_util.utcnow(), False, False))
    await rig.restart()
    await rig.advance(620)
    found = await costs(rig, **hour)
    booked = await booked_by_hour(rig, ours(rig, house.device_id)["cost"])
    assert booked[local(hour["start"])] == pytest.approx(due) == found["House"]["cost"]
    assert found["Fridge"]["cost"] == pytest.approx(1.8 * (0.07 + 0.11) * 1.21)
    assert [found[each]["estimated"] for each in ("House", "Fridge")] == [0, 1.8]


async def test_french_tempo_with_three_plugs_behind_it(rig):
    """The past is in ZHA's sensors, as we have only just been installed."""

    def is_night(at):
        return not 6 <= at.hour < 22

    def tier(at):
        """22 red days from 6 January, and 43 white ones from 1 February."""
        day = (at.month, at.day)
        colour = 2 if (1, 6) <= day <= (1, 27) else int((2, 1) <= day <= (3, 15))
        return 2 * colour + (1 if is_night(at) else 2)

    await live_in(rig, "Europe/Paris")
    registers = {number: 0x0100 + 2 * (number - 1) for number in range(1, 7)}
    node = meter(
        dict.fromkeys((TOTAL, *registers.values()), 90_000_000) | {0x0020: 2},
        model="ZLinky_TIC",
    )
    await rig.start_zha()
    await rig.join(node)
    await give_past(rig.hass, rig.zha_state(node).entity_id, lambda _: 2)
    for number in registers:
        name = rig.zha_state(node, f"1794-tier{number}_summation_delivered").entity_id
        await give_past(rig.hass, name, lambda at, n=number: 2 * (tier(at) == n))
    plugs = [
        await sensor(rig, "Fridge", lambda _: 0.05, plug=True),
        await sensor(rig, "Boiler", lambda at: 1.5 * is_night(at), plug=True),
        await sensor(rig, "Television", lambda at: 0.1 * (not is_night(at)), plug=True),
    ]
    await rig.add_integration(protect=True)
    await protect(rig, *(each.entity_id for each in plugs))
    await rig.advance(120)
    linky = rig.device_id(node)
    for day, prices in {
        "2025-01-01": (0.1288, 0.1552, 0.1447, 0.1792, 0.1518, 0.6586),
        "2025-08-01": (0.1232, 0.1494, 0.1391, 0.1730, 0.1460, 0.6468),
    }.items():
        by_tier = {
            f"tier_{number}_price": each for number, each in enumerate(prices, 1)
        }
        await set_tariff(rig, day, device_id=linky, standing_charge=0.58, **by_tier)
    await set_tariff(rig, "2025-01-01", same_as=linky)

    # Until July 147 blue days, and 153 since. A night has 8 hours, or one less or more.
    nights = 1175 * 0.1288 + 43 * 8 * 0.1447 + 22 * 8 * 0.1518 + 1225 * 0.1232
    days = 147 * 16 * 0.1552 + 43 * 16 * 0.1792 + 22 * 16 * 0.6586 + 153 * 16 * 0.1494
    found = await costs(rig)
    house = found.pop("Simulated ZLinky_TIC")
    assert {name: round(each["cost"], 2) for name, each in found.items()} == {
        "Fridge": round(0.05 * (nights + days), 2),
        "Boiler": round(1.5 * nights, 2),
        "Television": round(0.1 * days, 2),
    }
    for key in ("standing_charges", "estimated", "unpriced"):
        assert {each[key] for each in found.values()} == {0}
    assert house["standing_charges"] == pytest.approx(365 * 0.58)
    await assert_bill(rig, linky, house, 2 * (nights + days))

    # The meter names a red day's peak, and counts nothing, as the sun shines.
    await until(rig, "2026-06-15T13:00Z")
    node.metering.push({0x0020: 6})
    await rig.advance(600)
    plugs[0].say(100_000.1)
    await until(rig, "2026-06-15T13:30Z")
    node.metering.push({0x0020: 1})
    await leap(rig, node, 1, TOTAL, registers[1])
    await until(rig, "2026-06-15T14:01Z")
    found = await costs(rig, start="2026-06-15 15:00", end="2026-06-15 16:00")
    assert found["Fridge"]["cost"] == pytest.approx(0.1 * 0.6468)


async def test_a_band_that_begins_on_the_half_hour(rig):
    await live_in(rig, "Europe/London", "GBP")
    house = await sensor(rig, "House", lambda _: 1)
    await protect(rig, house.entity_id)
    for day, night, price in (("2025-01-01", 0.085, 0.27), ("2025-10-01", 0.07, 0.29)):
        band = {"from": "00:30", "to": "04:30", "price": night}
        await set_tariff(rig, day, bands=[band], price_per_unit=price)

    # The band has four hours, but three on 30 March and five on 26 October.
    due = (273 * 4 - 1) * 0.085 + 273 * 20 * 0.27 + (92 * 4 + 1) * 0.07 + 92 * 20 * 0.29
    found = (await costs(rig))["House"]
    # Nobody knows how the two hours at its ends were split.
    assert found["estimated"] == 2 * 365
    assert found["cost"] == pytest.approx(due)
    await rig.advance(620)
    booked = await booked_in(rig, ours(rig, house.device_id)["cost"])
    assert booked == pytest.approx(due, abs=0.00501)
