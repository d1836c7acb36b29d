"""The shedder on a house of pure arithmetic. Powers are in kW, times in seconds."""

from collections import Counter
from itertools import pairwise
import random

import pytest

from custom_components.se_metering.features.loads.rules import Levels
from custom_components.se_metering.features.loads.shedding import (
    LimitStatus,
    Shed,
    Shedder,
)

from .model import Appliance, House, boiler, charger

HOUR = 3600
NOW = 86400


def with_peak(rest, start, seconds, more):
    return lambda now: rest + more * (start <= now - 86400 < start + seconds)


def random_days(seed):
    """Ovens and kettles that come and go, and never pass 3 kW together."""
    dice, rates = random.Random(seed), []
    while len(rates) < 2 * 1440:
        rates += [dice.uniform(0.2, 0.6)] * dice.randint(5, 90)
        rates += [dice.uniform(1.2, 3)] * dice.choice((1, 2, 3, 4, 20, 60))
    return lambda now: rates[now // 60 % len(rates)]


@pytest.mark.parametrize("is_stated", [True, False])
@pytest.mark.parametrize("window", [900, HOUR])
@pytest.mark.parametrize("seed", range(2))
def test_a_random_day_stays_under_the_limit_without_flapping(seed, window, is_stated):
    loads = charger(is_stated=is_stated), boiler(is_stated=is_stated)
    house = House(5, random_days(seed), *loads, window=window)
    house.run(24 * HOUR)
    assert house.highest <= 5
    assert sum(house.averages.values()) / len(house.averages) > 4.3
    switched = [(at, level) for at, name, level in house.moves if name == "boiler"]
    rests = [on - off for (off, _), (on, level) in pairwise(switched) if level]
    assert min(rests, default=300) >= 300
    assert (
        max(Counter(name for _, name, _ in house.moves).values()) < 72
    )  # Three an hour


@pytest.mark.parametrize("start", range(0, 900, 120))
def test_a_kettle_sheds_nothing_wherever_it_falls_in_the_window(start):
    house = House(5, with_peak(0.5, 900 + start, 180, 2.2), charger())
    house.run(HOUR)
    assert house.moves == []


@pytest.mark.parametrize("is_stated", [True, False])
def test_a_minutes_kettle_sheds_nothing_that_could_not_have_helped(is_stated):
    small = Appliance("towel rail", 0.5, is_stated=is_stated)
    house = House(3, with_peak(2.2, 900, 60, 2.2), small)
    house.run(HOUR)
    assert house.moves == []


def test_a_load_is_cut_only_as_far_as_needed():
    """5.98 kW are 0.98 too many, and 0.1 stay free: five steps of 0.23 kW."""
    house = House(5, 0.3, charger(), boiler(), window=None)
    assert house.run(15) == [50, 100]
    assert house.run(3 * HOUR) == [50, 100]


def test_the_lowest_priority_goes_first_and_comes_back_last():
    loads = [Appliance(name, 1, priority=int(name)) for name in "213"]
    house = House(4, with_peak(0.5, 0, 600, 2), *loads, window=None)
    house.run(HOUR)
    assert house.moves == [(0, "2", 0), (0, "1", 0), (720, "2", 100), (855, "1", 100)]


def test_a_load_rests_five_minutes():
    house = House(3, with_peak(0.5, 0, 60, 2), boiler(), window=None)
    house.run(HOUR)
    assert house.moves == [(0, "boiler", 0), (300, "boiler", 100)]


def test_a_load_that_is_shed_again_soon_rests_twice_as_long():
    house = House(3, 2.5, boiler(), window=None)
    rests = []
    for _ in range(6):
        house.rest = 2.5
        assert house.run(60) == [0]
        house.rest, since = 0.5, house.now - 60
        while house.run(60) == [0]:
            pass
        rests.append((house.now - 60 - since) // 60)
    assert rests == [5, 10, 20, 40, 40, 40]


def test_a_load_returns_only_with_room_to_spare():
    """The boiler's 2 kW, and 5 % of the limit."""
    house = House(4, 3, boiler(), window=None)
    house.run(60)
    house.rest = 1.81
    assert house.run(3 * HOUR) == [0]
    house.rest = 1.79
    assert house.run(105) == [0]
    assert house.run(30) == [100]


def test_an_idle_load_is_no_help_so_the_next_one_goes():
    house = House(3, 1.5, charger(is_idle=True), boiler(), window=None)
    assert house.run(240) == [0, 0]


def test_a_load_that_does_not_fit_lets_others_by_and_then_takes_its_room_back():
    small, large = Appliance("small", 1), Appliance("large", 3, priority=1)
    house = House(4, 3.5, small, large, window=None)
    assert house.run(60) == [0, 0]
    house.rest = 2
    assert house.run(825) == [0, 0]
    assert house.run(60) == [100, 0]
    house.rest = 0.5
    assert house.run(600) == [0, 100]
    assert house.highest <= 4


def test_a_load_as_large_as_the_limit_takes_turns():
    house = House(2.5, 0.3, Appliance("heater", 3))
    house.run(6 * HOUR)
    assert house.highest <= 2.5
    assert sum(1 for *_, level in house.moves if level) >= 4


def test_a_load_that_is_about_to_rise_is_held_before_it_does():
    house = House(5, 2.3, charger(wanted=0))
    house.run(900)
    house.appliances[0].wanted = 100
    assert house.run(15) == [50]


def test_an_unstated_power_is_learnt():
    house = House(4, with_peak(1, 0, 600, 2), boiler(is_stated=False), window=None)
    house.run(120)
    assert house.appliances[0].shed.seen_power == pytest.approx(2)
    assert house.run(900) == [100]


@pytest.mark.parametrize("kettle", [1.5, 2, 2.5])
def test_a_kettle_that_ends_with_the_cut_is_not_counted_into_the_load(kettle):
    """The house drew 3 kW before it, so the fall of 3.5 or more is not the boiler's."""
    load = boiler(is_stated=False)
    house = House(4, with_peak(1, 60, 60, kettle), load, window=None)
    house.run(HOUR)
    assert house.moves == [(60, "boiler", 0), (360, "boiler", 100)]
    assert load.shed.seen_power == pytest.approx(2)


def test_a_load_that_makes_the_peak_itself_keeps_its_whole_step():
    """Its thermostat starts it, and a fridge of 0.2 kW stops at the cut."""
    load = Appliance("heater", 4, is_stated=False, is_idle=True)
    house = House(4, with_peak(0.4, 0, 120, 0.2), load, window=None)
    house.run(60)
    load.is_idle = False
    house.run(3 * HOUR)
    assert house.moves == [(60, "heater", 0)]


def test_a_learnt_power_that_does_not_fit_is_not_tried():
    house = House(4, 2.5, boiler(is_stated=False), window=None)
    house.run(2 * HOUR)
    assert [level for *_, level in house.moves] == [0]


def test_nothing_is_cut_in_the_last_seconds_of_a_window():
    house = House(5, with_peak(2.5, 885, 15, 30), boiler(), read_every=15)
    house.run(HOUR)
    assert house.moves == []


def test_nothing_is_raised_on_an_old_reading():
    house = House(3, with_peak(0.5, 0, 60, 2), boiler(), window=None)
    house.run(120)
    house.read_every = 10**9
    assert house.run(HOUR) == [0]


def first_cut(house, seconds=900):
    house.run(seconds)
    return house.moves[0][0]


def test_an_oven_is_waited_for_no_longer_than_a_kettle_takes():
    assert first_cut(House(5, 1.6, charger())) == 255


def test_each_peak_gets_its_own_wait():
    house = House(5, lambda now: 0.5 + 2.2 * (now % 900 < 120), charger())
    house.run(HOUR)
    assert house.moves == []


def test_waiting_costs_a_load_of_higher_priority_nothing():
    house = House(5, 3.3, Appliance("heater", 1), Appliance("boiler", 1.4, priority=1))
    house.run(900)
    assert house.moves == [(90, "heater", 0)]


def test_a_guessed_power_is_not_relied_on_for_a_late_cut():
    house = House(5, 4.4, boiler(is_stated=False))
    assert first_cut(house) < 240
    assert house.highest <= 5


def test_far_more_than_a_kettle_is_not_waited_for():
    assert first_cut(House(5, 7, boiler())) == 0


def test_late_in_a_window_nothing_that_cannot_be_made_up_is_waited_for():
    house = House(5, with_peak(2.9, 660, 240, 2.6), boiler())
    assert first_cut(house) == 660


def test_the_next_load_is_spared_when_part_of_the_first_is_enough():
    dimmed = Appliance("heater", 4, Levels(10))
    assert House(5, 0.5, dimmed, boiler(), window=None).run(15) == [60, 100]


def test_a_cut_leaves_two_percent_free():
    dimmed = Appliance("heater", 10, Levels(1))
    assert House(10, 1, dimmed, window=None).run(15) == [88]


def test_a_raise_is_of_five_percent_at_least():
    house = House(10, 3, Appliance("heater", 10, Levels(1)), window=None)
    assert house.run(15) == [68]
    house.rest = 2.3
    assert house.run(900) == [68]
    house.rest = 2.2
    assert house.run(900) == [73]


def test_a_load_that_is_no_longer_wanted_is_no_longer_held():
    house = House(3, with_peak(0.5, 0, 60, 2), boiler(), window=None)
    house.run(120)
    house.appliances[0].wanted = 0
    house.run(15)
    house.appliances[0].wanted = 100
    assert house.run(15) == [100]


def test_a_rise_counts_until_a_reading_shows_it():
    house = House(5, 2, boiler(wanted=0), Appliance("heater", 2, wanted=0), window=None)
    house.run(15)
    for each in house.appliances:
        each.wanted = 100
        house.run(15)
    assert house.levels == [100, 0]


@pytest.mark.parametrize("read_every", [15, 60, 180])
def test_a_cut_is_not_repeated_before_a_reading_can_show_it(read_every):
    house = House(5, 0.3, charger(), boiler(), window=None, read_every=read_every)
    house.run(HOUR)
    assert house.moves == [(0, "charger", 50)]


@pytest.mark.parametrize(("limit", "rest"), [(4, 3.5), (3, 1.5)])
def test_of_two_loads_cut_together_the_unknown_one_is_learnt(limit, rest):
    known, unknown = Appliance("heater", 1), boiler(is_stated=False)
    House(limit, rest, known, unknown, window=None).run(120)
    assert unknown.shed.seen_power == pytest.approx(2)
    assert not unknown.shed.is_guess


def test_a_stated_power_is_doubted_only_while_cuts_fail():
    idle = charger(is_idle=True)
    house = House(3, 3.2, idle, window=None)
    house.run(120)
    assert idle.shed.seen_power == pytest.approx(3.68 / 3)
    house.rest = 2.5
    house.run(60)
    assert idle.shed.seen_power is None


def test_a_load_that_never_fits_takes_a_turn_after_two_hours():
    house = House(3, 1.5, boiler())
    house.run(3 * HOUR)
    (off, _, _), (on, _, _), *_ = house.moves
    assert 2 * HOUR <= on - off <= 2 * HOUR + 900
    assert house.highest <= 3


def after(readings, *loads):
    """The levels once the shedder has seen each reading at its time."""
    shedder = Shedder()
    for now, reading in readings:
        shedder.update(now, reading, [each.sheddable() for each in loads])
    return [each.level for each in loads]


def steady(limit, power, headroom, window_left=None, until=(NOW,)):
    """The same reading, from two minutes before now."""
    return [
        (at, LimitStatus(limit, power, headroom, at, window_left))
        for at in (NOW - 120, *until)
    ]


@pytest.mark.parametrize(("seen", "level"), [(5, 70), (20, 80)])
def test_a_cut_counts_on_the_lower_of_the_stated_and_the_seen_power(seen, level):
    """1.1 kW have to go: 22 % of 5 kW, or 11 % of the stated 10."""
    heater = Appliance("heater", 10, Levels(10), shed=Shed(seen_power=seen))
    assert after([(NOW, LimitStatus(5, 6, -1, NOW))], heater) == [level]


def test_part_of_a_small_load_is_enough_for_a_small_excess():
    """50 W of the lamp's 60 have to go."""
    lamp = Appliance("lamp", 0.06, Levels(1))
    assert after([(NOW, LimitStatus(1, 1.03, -0.03, NOW))], lamp, boiler()) == [16, 100]


def test_the_cut_of_an_unknown_load_is_waited_for_before_the_next_one_goes():
    unknown = boiler(is_stated=False, priority=0)
    house = House(4, 2.5, unknown, Appliance("heater", 1, priority=1), window=None)
    assert house.run(45) == [0, 100]


def test_a_reading_from_before_a_rise_is_not_taken_to_show_it():
    house = House(5, 2, boiler(wanted=0), Appliance("heater", 2, wanted=0), window=None)
    house.run(15)
    house.appliances[0].wanted = 100
    house.run(30)
    house.appliances[1].wanted = 100
    assert house.run(15) == [100, 0]


@pytest.mark.parametrize(
    ("read_after", "waited", "level"),
    [(19, 19, 100), (20, 20, 0), (5, 89, 100), (5, 90, 0)],
)
def test_a_cut_has_failed_if_nothing_shows_it_after_20_seconds_or_none_in_90(
    read_after, waited, level
):
    readings = [
        (NOW, LimitStatus(5, 5.5, -0.5, NOW)),
        (NOW + waited, LimitStatus(5, 5.5, -0.5, NOW + read_after)),
    ]
    assert after(readings, Appliance("heater", 1), boiler()) == [0, level]


@pytest.mark.parametrize(("left", "level"), [(29, 100), (30, 0)])
def test_half_a_minute_of_a_window_is_still_worth_a_cut(left, level):
    assert after([(NOW, LimitStatus(5, 6, -1, NOW, left))], boiler()) == [level]


@pytest.mark.parametrize(("ran", "rest"), [(899, 600), (900, 300)])
def test_a_load_that_ran_for_a_quarter_of_an_hour_rests_no_longer(ran, rest):
    load = boiler(shed=Shed(raised_at=NOW - ran))
    after([(NOW, LimitStatus(5, 6, -1, NOW))], load)
    assert load.shed.hold == rest


@pytest.mark.parametrize(
    ("waited", "left", "headroom", "level"),
    [
        (900, 240, 3.31, 100),
        (899, 240, 3.31, 0),
        (900, 239, 3.31, 0),
        (900, 240, 3.29, 0),
    ],
)
def test_when_a_large_load_takes_its_turn(waited, left, headroom, level):
    """It needs its 3 kW, 5 % of the limit, and 9 s of the limit in 250: 3.301 kW."""
    heater = Appliance("heater", 3, shed=Shed(cap=0, cut_at=NOW - waited))
    assert after(steady(3.5, 1, headroom, left), heater) == [level]


def test_a_load_that_is_as_high_as_it_can_be_set_is_no_longer_held():
    """There is room for 52 %, and 55 % are wanted, in steps of 10."""
    heater = Appliance("heater", 10, Levels(10), wanted=55, shed=Shed(cap=0))
    assert after(steady(10, 4.3, 5.7), heater) == [50]
    assert heater.shed.cap == 100


def test_a_power_that_two_steps_agree_on_is_not_doubted():
    shed = Shed(0, NOW - 86400, seen_power=4, is_guess=False, is_confirmed=True)
    assert after(steady(5, 1, 4), boiler(is_stated=False, shed=shed)) == [0]
