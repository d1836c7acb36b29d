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
    shed = stored_boiler(hass_storage, town)["shed"]
    shed |= {"seen_power": 5.89, "is_guess": True}
    del shed["most"], shed["is_measured"]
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
    """Room for under a quarter of the guess takes over 4 times five minutes."""
    load = unstated(0.5, shed=Shed(cap=0, cut_at=86400 + 600, seen_power=3))
    house = House(5, 4, load)
    assert house.run(30 * 60) == [0]
    assert house.run(180) == [100]
    assert load.shed.seen_power == pytest.approx(0.5)


def test_without_a_window_a_guess_that_can_never_fit_waits_for_half_the_limit():
    load = unstated(0.5, shed=Shed(cap=0, cut_at=86400, seen_power=6))
    house = House(5, 2.3, load, window=None)
    assert house.run(3 * HOUR) == [0]
    house.rest = 2.2
    assert house.run(240) == [100]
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
    assert house.run(2100) == [100, 0]
    assert large.shed.seen_power == pytest.approx(3.5)
    assert small.shed.seen_power == pytest.approx(0.5)


def test_a_power_that_is_emptied_is_a_guess_again():
    load = Appliance("heater", 0.5)
    house = House(5, lambda now: 4 + 1.5 * (now % HOUR < 300), load, window=None)
    assert house.run(HOUR) == [100]
    load.is_stated = False
    assert house.run(900) == [100]


async def highest_power(town, minutes):
    powers = []
    for _ in range(6 * minutes):
        await town.rig.advance(10)
        powers.append(town.power())
    return max(powers)


async def test_a_load_whose_step_does_not_fit_stays_down(rig):
    """The oven is on from minute 5 to 65, and leaves 1.3 kW for a boiler of 2."""
    town = Town(rest=using(300, (5, 60, 2020)))
    await town.start(rig, demand_limit=5)
    assert await town.at(10) == (6, False)
    assert await highest_power(town, 54) <= 5000
    assert (await town.at(80))[1]


@pytest.mark.parametrize("rest", [1.2, 2.5])
def test_a_step_that_does_not_fit_is_believed_all_day(rest):
    house = House(4, rest, unstated(3), window=None)
    house.run(23 * HOUR)
    assert house.moves == [(0, "heater", 0)]


def test_a_step_that_has_not_fitted_for_a_day_is_tried_only_once():
    house = House(4, 1.2, unstated(3), window=None)
    house.run(72 * HOUR)
    assert [level for *_, level in house.moves] == [0, 100, 0]


def test_a_cut_that_shows_no_step_does_not_undo_a_measured_power():
    """A hob of 2 kW comes on just as the heater of 2 kW goes off."""
    house = House(4, 2.5, unstated(2), window=None)
    house.run(120)
    house.rest = 0.5
    assert house.run(HOUR) == [100]
    house.rest = 2.5
    assert house.run(15) == [0]
    house.rest = 4.5
    house.run(120)
    house.rest = 2.5
    house.moves.clear()
    house.run(3 * HOUR)
    assert house.moves == []


def test_a_first_cut_that_shows_no_step_leaves_the_bound_at_the_whole_house():
    house = House(5, 2.7, unstated(2.5), window=None)
    assert house.run(15) == [0]
    house.rest = 5.2
    house.run(120)
    house.rest = 2.7
    house.run(3 * HOUR)
    assert house.moves == [(0, "heater", 0)]
    house.rest = 0.5
    assert house.run(300) == [100]


@pytest.mark.parametrize("start", range(0, 900, 180))
def test_a_try_is_made_only_where_the_window_can_take_it(start):
    load = unstated(12, shed=Shed(cap=0, cut_at=86400 + start, seen_power=12))
    house = House(5, 0.3, Appliance("stove", 4.4, priority=-1), load)
    house.run(2 * HOUR)
    assert any(level for *_, level in house.moves)
    assert house.highest <= 5


def test_no_try_is_made_that_no_window_can_take():
    """Two minutes of 7 kW are more than the 0.8 kW that are free for fifteen."""
    house = House(5, 4.2, unstated(7, shed=Shed(0, 86400 + 720, seen_power=7)))
    house.run(4 * HOUR)
    assert house.moves == []
