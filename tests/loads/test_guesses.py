"""A load whose power was left empty is never kept down by a wrong guess at it."""

import pytest

from custom_components.se_metering.features.loads.shedding import Shed
from simulator.demo.loads import BOILER_SETTINGS, CHARGER_SETTINGS, METER_SETTINGS
from tests.user import DOMAIN

from .model import Appliance, House, boiler, charger
from .test_house import LIMIT, Town, using
from .test_shedding import HOUR


def stored_boiler(hass_storage, town):
    records = hass_storage[f"{DOMAIN}.loads"]["data"].values()
    return next(each for each in records if each["entity_id"] == town.switch)


@pytest.mark.parametrize("delay", [0, 10, 40])
async def test_a_load_that_is_added_just_after_a_cut(rig, hass_storage, delay):
    """The oven is on until minute 25."""
    town = Town(rest=using(210, (0, 25, 3000)))
    await town.join(rig, METER_SETTINGS)
    meter = rig.device_id(town.meter)
    await town.home.add(town.current, meter=meter, **CHARGER_SETTINGS)
    await rig.until(lambda: town.amperes == 6, 300)
    await rig.advance(delay)
    await town.home.add(town.switch, meter=meter, **BOILER_SETTINGS)
    assert await town.at(24) == (6, False)
    await rig.flush_stores()
    assert stored_boiler(hass_storage, town)["shed"]["seen_power"] == pytest.approx(2)
    await rig.until(lambda: town.is_heating or town.amperes > 6, 600)
    assert (town.amperes, town.is_heating) == (6, True)
    assert max(await town.averages(2)) <= LIMIT


async def test_a_wrong_guess_in_the_store_is_tried_and_corrected(rig, hass_storage):
    town = Town(rest=using(210, (0, 10, 3000)))
    await town.start(rig, demand_limit=5)
    assert await town.at(9) == (6, False)
    assert await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    stored_boiler(hass_storage, town)["shed"] |= {"seen_power": 5.89, "is_guess": True}
    assert await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await town.home.boost(60, town.switch)
    assert (await town.at(18))[1]
    # 0.21 kW and the boiler's 2 leave 2.54 below the reserve, which is 11 A.
    assert await town.at(25) == (11, True)
    await rig.flush_stores()
    assert stored_boiler(hass_storage, town)["shed"]["seen_power"] == pytest.approx(2)


async def test_a_restart_between_the_cut_and_its_reading(rig):
    town = Town(rest=using(210, (10, 10, 3000)))
    await town.start(rig, demand_limit=6.2)
    await rig.until(lambda: not town.is_heating, 900)
    await rig.restart(downtime=60)
    assert await town.at(35) == (16, True)


@pytest.mark.parametrize("every", [10, 60])
async def test_a_power_from_a_total_is_waited_for_until_it_shows_the_cut(rig, every):
    """Three amperes less make room for the oven, so the boiler stays on."""
    town = Town(rest=using(300, (10, 20, 1500)))
    metering = town.meter.metering
    del metering.attributes[0x0400]
    await town.start(rig, demand_limit=7)
    for _ in range(25 * 60 // every):
        await rig.advance(every)
        metering.push({0x0000: town.total()})
        metering[0x0000] = town.total
    assert {each.data["entity_id"] for each in town.home.events} == {town.current}
    assert town.amperes >= 12
    assert town.power() <= 7000


def unstated(kilowatts, name="heater", **options):
    return Appliance(name, kilowatts, is_stated=False, **options)


@pytest.mark.parametrize("kilowatts", [0.2, 0.5, 2, 4])
def test_one_step_corrects_a_guess_of_any_size(kilowatts):
    load = unstated(kilowatts)
    House(5, 5.5, load, window=None).run(120)
    assert load.shed.seen_power == pytest.approx(kilowatts)


def test_one_step_corrects_a_guess_that_was_far_too_low():
    load = unstated(3, shed=Shed(cap=0, seen_power=0.2))
    house = House(4, 2, load, window=None)
    house.run(HOUR)
    assert [level for *_, level in house.moves] == [100, 0]
    assert load.shed.seen_power == pytest.approx(3)


def test_a_guess_is_tried_later_in_less_room():
    """0.75 kW of room are an eighth of the guess, which takes 8 times five minutes."""
    load = unstated(0.5, shed=Shed(cap=0, cut_at=86400, seen_power=6))
    house = House(5, 4, load, window=None)
    assert house.run(39 * 60) == [0]
    assert house.run(180) == [100]
    assert load.shed.seen_power == pytest.approx(0.5)


def test_lower_priorities_make_room_before_a_guess_is_tried():
    load = boiler(is_stated=False, shed=Shed(cap=0, seen_power=5.89))
    house = House(5, 0.3, charger(), load, window=None)
    for _ in range(60):
        house.run(15)
        assert house.power <= 5
    assert house.levels == [40, 100]


def test_a_step_that_two_unknown_loads_share_measures_neither():
    """The small one is not left with half of it."""
    small, large = unstated(0.5, "small", priority=1), unstated(3.5, "large")
    house = House(5, 3.5, small, large)
    house.averages[house.now // 900] = 6
    assert house.run(15) == [0, 0]
    assert house.run(1800) == [100, 0]
    assert small.shed.seen_power == pytest.approx(0.5)


def test_a_power_that_is_emptied_is_a_guess_again():
    load = Appliance("heater", 0.5)
    house = House(5, lambda now: 4 + 1.5 * (now % HOUR < 300), load, window=None)
    assert house.run(HOUR) == [100]
    load.is_stated = False
    assert house.run(900) == [100]
