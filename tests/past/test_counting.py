"""Each rule that says how a counter counts, from both sides of its limit."""

import pytest

from custom_components.se_metering.history.counter import CounterKind
from custom_components.se_metering.history.faults.bookings import (
    CUBIC_METRES,
    KILOWATT_HOURS,
    Bookings,
)
from custom_components.se_metering.history.faults.counting import as_it_counts

from .series import TOTAL, UP, Cycle, faults_of, recorded, register, stepped, summary

DAY = [[0, 0.5], *register([0.5] * 23, 0.5)]


def counted(tables, told=None, bounds=KILOWATT_HOURS):
    return as_it_counts(Bookings.of(*tables, bounds), told)


@pytest.mark.parametrize(
    ("readings", "restarts"),
    [
        # One fall is a new meter, and two are a habit.
        (DAY * 2, []),
        (DAY * 3, [24, 48]),
        # A total that always jumps back has not restarted.
        ([e for each in register([0.5] * 20, 9) for e in (each, 0)], []),
        # It has no course to return to: from zero one run will do, else two.
        ([0, 0, 8, 0, 0], [3]),
        ([8, 8, 0, 0, 8], []),
        ([8, 8, 0, 0, 8, 0], [2, 5]),
        # One that restarts as a run begins hides that within the hour.
        ([0, 8, 8, [0, 8], 8, 8, [0, 9], 9, 9.5, 9.9], [3, 6]),
        # No counter gets from zero to 900 in an hour.
        ([5000, 5000.5, 900, 900.5, 901, 80, 80.5], []),
        # A fall at another hour than its own is no restart.
        ([*DAY * 4, 0.5, 1, 1.5, 0, 2.5, 3], [24, 48, 72, 96]),
        ([*DAY * 4, *DAY[:1], None, None, 1.5, 2], [24, 48, 72, 96]),
        ([*DAY * 4, None, None, 1.5, 2], [24, 48, 72, 96]),
        # Summer time.
        ([*DAY * 4, 12.5, *DAY * 3], [24, 48, 72, 97, 121, 145]),
        # Without such an hour, nor is one that a jump beyond its use undoes.
        ([*DAY, *DAY[:9], *DAY[:15], 0, 8.5], [24, 33]),
    ],
)
def test_which_falls_are_restarts(readings, restarts):
    assert sorted(counted(recorded(readings, UP)).restarts) == restarts


@pytest.mark.parametrize(
    ("steps", "exports"),
    [
        # Twice, two hours on end.
        ([-1, -1, 0.5] * 1, False),
        ([-1, -1, 0.5] * 2, True),
        ([-150, -150, 0.5] * 2, False),
        # Five single hours, and one in thirty.
        ([-1, 0.5] * 4, False),
        ([-1, 0.5] * 5, True),
        ([-1, *[0.5] * 29] * 5, True),
        ([-1, *[0.5] * 30] * 5, False),
        # A reading that jumps back has given nothing back.
        ([-1, -1, 2.5] * 9, False),
    ],
)
def test_which_falls_are_export(steps, exports):
    tables = stepped([0.5] * 48 + steps)
    assert counted(tables).runs_backwards is exports
    assert not counted(tables, bounds=CUBIC_METRES).runs_backwards


@pytest.mark.parametrize(
    ("steps", "exports"),
    [
        ([-1, 1.5] * 4, True),
        ([-1, 1.5] * 3, False),
        # It keeps falling back to one old total.
        ([-1, 1] * 4, False),
    ],
)
def test_four_falls_in_a_meters_first_two_days_are_export(steps, exports):
    assert counted(stepped([0.5] * 9 + steps)).runs_backwards is exports


def test_the_users_word_overrules_the_rows():
    days, export = recorded(DAY * 3, UP), stepped([-1, -1, 0.5] * 2)
    assert not counted(days, CounterKind.LIFETIME).restarts
    assert not counted(export, CounterKind.LIFETIME).runs_backwards
    assert counted(recorded(DAY * 2, UP), CounterKind.RESTARTS).restarts == {24}
    assert counted(stepped([0.5] * 9), CounterKind.NET).runs_backwards
    assert faults_of(stepped([0.5] * 9), told=CounterKind.RESTARTS) == []


@pytest.mark.parametrize("told", [None, *CounterKind])
def test_a_new_last_reset_is_a_restart_whatever_the_user_says(told):
    readings = [*DAY, [Cycle(1), 0, 0.5], *DAY[1:]]
    assert counted(recorded(readings, TOTAL), told).restarts == {24}


def test_a_new_last_reset_on_a_lifetime_total_books_it_again():
    readings = register([0.5] * 99, 5000)
    readings[50] = [Cycle(1), readings[50]]
    assert summary(recorded(readings, TOTAL)) == [
        ("lifetime_total", 50, 51, 5025.5, 0.5, False)
    ]


@pytest.mark.parametrize("told", [None, *CounterKind])
def test_a_valve_keeps_its_runs_whatever_the_user_says(told):
    tables = recorded([0, *[*[0] * 6, 0.2, *[0] * 65] * 25], UP)
    assert not any(each.certain for each in faults_of(tables, CUBIC_METRES, told))


def test_a_daily_total_without_last_reset_loses_each_day():
    assert summary(recorded(DAY * 3, TOTAL)) == [
        ("negative", hour, hour + 1, -11.5, 0.5, False) for hour in (24, 48)
    ]


@pytest.mark.parametrize("state_class", [UP, TOTAL])
def test_a_monthly_counter_with_a_gap_across_its_restart(state_class):
    """It is back at a tenth of its reading, and then near the old one."""
    month = register([0.5] * 720, 0)
    restart = [Cycle(1)] * (state_class == TOTAL)
    for gap in (71, 719):
        readings = [*month, *[None] * gap, [*restart, month[gap]], *month[gap + 1 :]]
        assert not any(
            each.certain for each in faults_of(recorded(readings, state_class))
        )


def days(*amounts):
    """A daily counter that gains each amount in its first hour, then 1 Wh an hour."""
    return [
        said for each in amounts for said in ([0, each], *register([0.001] * 23, each))
    ]


def test_a_car_that_charges_as_the_day_begins_is_no_total_booked_again():
    tables = recorded(days(20, 21, 22, 1, 21, 22, 23, 24, 1, 22, 23, 24, 25), UP)
    assert sorted(counted(tables).restarts) == list(range(24, 13 * 24, 24))
    assert summary(tables) == []


def test_a_restart_that_the_recorder_missed_loses_the_days_use():
    readings = days(1, 20, 1, 20, 1, 20, 20, 19, 1)
    readings[7 * 24] = 19
    assert summary(recorded(readings, UP)) == [("negative", 168, 169, -1, 19, False)]


@pytest.mark.parametrize("hour", [1, 5, 23])
def test_a_daily_counter_that_blinks_at_another_hour_books_its_day_again(hour):
    readings = DAY * 9
    readings[96 + hour] = [0, 0.5 * (hour + 1)]
    assert summary(recorded(readings, UP)) == [
        ("lifetime_total", 96 + hour, 97 + hour, 0.5 * (hour + 1), 0.5, False)
    ]


def test_a_zero_at_another_hour_is_listed_whatever_was_used_meanwhile():
    readings = [*DAY * 5, *DAY[:4], 0, 11, 11.5]
    assert summary(recorded(readings, UP)) == [
        ("lifetime_total", 124, 126, 11, 9, False)
    ]


def test_a_spike_on_a_valve_is_no_run():
    readings = [0, *[0, 8, 0] * 20, 40, 0, 8, 0]
    assert [each[:3] for each in summary(recorded(readings, UP))] == [("spike", 61, 63)]


SUN = [0.5] * 9 + [-2] * 6 + [0.5] * 9


@pytest.mark.parametrize(
    ("steps", "faults"),
    [
        # Four times the 2 kWh that it keeps giving back.
        ([-8, 0.5], []),
        ([-8.5, 0.5], [("negative", 0, 1, -8.5, 0, False)]),
        # It may have given back while it was away, up to a quarter of the jump.
        ([400, -402], [("spike", 0, 2, -2, -2, True)]),
        ([400, -2, -2, -400], [("spike", 0, 4, -4, -4, True)]),
        ([-100, 99], [("lifetime_total", 0, 2, -1, -1, False)]),
    ],
)
def test_faults_of_a_net_meter(steps, faults):
    assert summary(stepped(SUN * 9 + steps + SUN, 800), 9 * 24 + 1) == faults


def test_a_net_meter_does_not_run_to_exactly_zero():
    steps = SUN * 9 + [-3.25, 3.75] + SUN
    assert summary(stepped(steps, 31.25)) == []
    assert summary(stepped(steps, 30.25)) == [
        ("lifetime_total", 217, 219, 0.5, 0.5, False)
    ]


def test_a_thousand_times_too_fast_on_a_net_meter():
    steps = SUN * 9 + [1000 * each for each in SUN] + SUN * 9
    assert summary(stepped(steps, 90_000)) == [
        ("wrong_scale", 217, 241, -3000, -3, False)
    ]
