"""The arithmetic that finds faults."""

import random

import pytest

from custom_components.se_metering.history.faults.bookings import (
    KILOWATT_HOURS,
    Rows,
)
from custom_components.se_metering.history.faults.finder import rescaling

from .series import (
    FIVE,
    HOUR,
    START,
    STATE_CLASSES,
    TOTAL,
    UP,
    as_rows,
    corrected,
    faults_of,
    fridge,
    home,
    recorded,
    register,
    summary,
    use_by_hour,
)

both_classes = pytest.mark.parametrize("state_class", STATE_CLASSES)


def plug(hours=200, reading=5500):
    return register([0.4] * hours, reading)


@pytest.mark.parametrize(
    ("state_class", "false", "fault"),
    [
        (UP, [[0, 5508]], ("lifetime_total", 19, 20, 5508, 0.4, True)),
        (UP, [0, 0], ("lifetime_total", 19, 22, 5508.8, 1.2, True)),
        (TOTAL, [0], ("lifetime_total", 19, 21, 0.8, 0.8, True)),
        (UP, [[0, 5508, 0, 5508]], ("lifetime_total", 19, 20, 11016, 0.4, True)),
        (UP, [[0, 5507.6]], ("lifetime_total", 19, 20, 5507.6, 0, True)),
        (TOTAL, [5400, 0], ("lifetime_total", 19, 22, 1.2, 1.2, True)),
        (TOTAL, [16777.215, 0], ("all_ones", 19, 22, 1.2, 1.2, True)),
        (UP, [[9000, 5508]], ("spike", 19, 20, 9000.4, 0.4, False)),
        (UP, [9000], ("spike", 19, 21, 9000.8, 0.8, True)),
        (TOTAL, [5513], ("spike", 19, 21, 0.8, 0.8, False)),
        (TOTAL, [5507], ("negative", 19, 21, 0.8, 0.8, False)),
        (UP, [16777.215], ("all_ones", 19, 21, 16778, 0.8, True)),
        (UP, [[4294967.295, 5508]], ("all_ones", 19, 20, 4294967.7, 0.4, True)),
    ],
)
def test_what_is_said_of_a_false_reading(state_class, false, fault):
    readings = plug()
    readings[19 : 19 + len(false)] = false
    assert summary(recorded(readings, state_class)) == [fault]


@pytest.mark.parametrize(
    ("state_class", "shift", "faults"),
    [
        (UP, 7000, [("spike", 19, 20, 7000.4, 0, False)]),
        (TOTAL, 80_000, [("spike", 19, 20, 80_000.4, 0, False)]),
        # Ten times the old reading, but it counts no faster.
        (UP, 49_572, [("spike", 19, 20, 49_572.4, 0, False)]),
        (UP, 60, [("spike", 19, 20, 60.4, 0, False)]),
        (UP, 7, []),
        (UP, -5507.6, []),
        (TOTAL, -5507.6, [("negative", 19, 20, -5507.2, 0, False)]),
        (UP, -3, [("negative", 19, 20, -2.6, 0, False)]),
    ],
)
def test_a_jump_that_lasts_may_be_another_meter(state_class, shift, faults):
    readings = plug()
    readings[19:] = [each + shift for each in readings[19:]]
    assert summary(recorded(readings, state_class)) == faults


def test_a_meter_that_was_idle_until_it_was_replaced_never_read_zero():
    tables = recorded([40] * 10 + [12_000] * 10, UP)
    assert summary(tables) == [("spike", 10, 11, 11_960, 0, False)]


@both_classes
def test_a_first_reading_of_zero_and_a_last_of_all_ones(state_class):
    tables = recorded([0, *plug(), 16777.215], state_class)
    assert summary(tables) == [
        ("lifetime_total", 1, 2, 5500.4, 0, False),
        ("all_ones", 201, 202, 11197.2, 0, True),
    ]


def test_what_may_be_a_users_adjustment_is_listed_and_not_certain():
    hours, fine = recorded(plug(3000), UP)
    hours.sums[2000:] = [each - 800 for each in hours.sums[2000:]]
    hours.sums[2500:] = [each + 500 for each in hours.sums[2500:]]
    assert summary((hours, fine)) == [
        ("negative", 2000, 2001, -799.6, 0.4, False),
        ("spike", 2500, 2501, 500.4, 0.4, False),
    ]


def test_a_fault_that_the_user_set_to_zero_is_left_alone():
    readings = plug()
    readings[19] = 0
    hours, fine = recorded(readings, UP)
    hours.sums[20:] = [each - 5508.4 for each in hours.sums[20:]]
    assert summary((hours, fine)) == []


@pytest.mark.parametrize("hours_late", [-1, 1, 30])
@pytest.mark.parametrize("false", ["leap", "zero"])
def test_a_fault_that_the_user_took_out_of_another_hour_stays_out(false, hours_late):
    readings = plug()
    if false == "leap":
        readings[60:] = [each + 5524 for each in readings[60:]]
    else:
        readings[60] = [0, readings[60]]
    hours, fine = recorded(readings, UP)
    row = 60 + hours_late
    hours.sums[row:] = [each - 5524 for each in hours.sums[row:]]
    (fault,) = faults_of((hours, fine))
    assert not fault.certain
    used = list(use_by_hour(corrected((hours, fine), [fault])[0]).values())
    assert used[1:] == pytest.approx([0.4] * 199)


@both_classes
def test_ten_times_too_high_then_right_then_too_high_again(state_class):
    true = register([0.03] * 600, 500)
    readings = [each * (1 if 200 <= h < 400 else 10) for h, each in enumerate(true)]
    tables = recorded(readings, state_class)
    fixed = corrected(tables, [each for each in faults_of(tables) if each.certain])
    used = list(use_by_hour(fixed[0]).values())
    assert used[1:] == pytest.approx([0.3] * 199 + [0.03] * 201 + [0.3] * 199)


def test_of_two_jumps_that_cancel_the_default_fix_never_takes_one_alone():
    """On a young meter, the use between them is as large as they are."""
    true = register([0.4] * 300, 20)
    readings = [each * (10 if 40 <= h < 200 else 1) for h, each in enumerate(true)]
    jumps = [e for e in summary(recorded(readings, TOTAL)) if e[2] - e[1] == 1]
    assert [each[-1] for each in jumps] == [False, False]


def test_a_new_plugs_small_total_is_found_too():
    readings = register(fridge(random.Random(1), 200), 0)
    readings[150] = [0, readings[150]]
    (fault,) = faults_of(recorded(readings, UP))
    assert fault.certain
    assert fault.whole[1:] == pytest.approx((readings[150][1], 0.03), abs=0.01)


@both_classes
def test_a_register_that_is_zero_every_other_hour(state_class):
    true = plug(201)
    tables = recorded(
        [0 if h % 2 else each for h, each in enumerate(true)], state_class
    )
    faults = faults_of(tables)
    assert [each.certain for each in faults] == [True] * 100
    assert corrected(tables, faults)[0].sums == pytest.approx(
        recorded(true, UP)[0].sums
    )


@pytest.mark.parametrize("states", ["none", "use"])
def test_an_imported_series_has_no_register(states):
    use = home(random.Random(0), 300)
    use[100] = 4000
    hours, fine = recorded(register(use, 0), TOTAL)
    hours = hours._replace(states=use if states == "use" else [None] * 300)
    assert summary((hours, fine)) == [("spike", 100, 101, 4000, 0, False)]


def test_five_minute_rows_keep_their_use_and_show_the_running_hour():
    readings = register([1.2] * 100, 5000, 12)[:-4]
    readings[-3:] = [each + 7000 for each in readings[-3:]]
    hours, fine = recorded(readings, UP, 12, 48)
    (fault,) = faults_of((Rows(*(each[:-1] for each in hours)), fine))
    wrong = [each for each in fault.corrections if each.booked != each.right]
    assert [each.start for each in wrong] == [START + 99 * HOUR + 25 * 60]
    assert fault.whole[1:] == pytest.approx((7000.8, 0.7))


@both_classes
@pytest.mark.parametrize("factor", [1000, 10, 0.1])
def test_a_change_of_scale_that_lasts(state_class, factor):
    readings = plug()
    readings[120:] = [each * factor for each in readings[120:]]
    tables = recorded(readings, state_class)
    faults = faults_of(tables)
    assert {each.kind for each in faults} == {"wrong_scale"}
    # Nobody uses 400 kWh an hour. Otherwise today's scale is taken for the right one.
    hourly = 0.4 if factor == 1000 else 0.4 * factor
    assert [each.certain for each in faults] == (
        [True] if factor == 1000 else [False] * 2
    )
    for order in (faults, faults[::-1]):
        fixed = corrected(tables, order[:1])
        rest = faults_of(fixed)
        assert len(rest) == len(faults) - 1
        fixed = corrected(fixed, rest)
        assert list(use_by_hour(fixed[0]).values())[1:] == pytest.approx([hourly] * 199)
        assert faults_of(fixed) == []


@both_classes
def test_a_zero_within_a_stretch_at_the_wrong_scale(state_class):
    readings = plug()
    readings[60:120] = [each * 100 for each in readings[60:120]]
    readings[90] = 0
    tables = recorded(readings, state_class)
    faults = faults_of(tables)
    assert [each.kind for each in faults] == ["wrong_scale", "lifetime_total"]
    for first in (faults, faults[:1], faults[1:]):
        fixed = corrected(tables, first)
        fixed = corrected(fixed, faults_of(fixed))
        assert list(use_by_hour(fixed[0]).values())[1:] == pytest.approx([0.4] * 199)


@pytest.mark.parametrize("states", ["none", "register", "daily"])
@pytest.mark.parametrize("factor", [1000, 100])
def test_use_at_the_wrong_scale_without_a_jump(states, factor):
    true = home(random.Random(0), 600)
    use = [each * (factor if 100 <= h < 172 else 1) for h, each in enumerate(true)]
    days = [register(use[day : day + 24], 0) for day in range(0, 600, 24)]
    readings = (
        [e for day in days for e in day] if states == "daily" else register(use, 0)
    )
    hours, fine = recorded(readings, UP)
    tables = (hours._replace(states=[None] * 600) if states == "none" else hours, fine)
    (fault,) = faults_of(tables)
    assert (fault.kind, fault.certain) == ("wrong_scale", False)
    fixed = corrected(tables, [fault])
    assert list(use_by_hour(fixed[0]).values())[1:] == pytest.approx(
        true[1:], abs=0.002
    )
    assert faults_of(fixed) == []


def test_rescaling_reaches_back_to_the_last_change_of_scale():
    readings = plug()
    whole = rescaling(*recorded(readings, UP), KILOWATT_HOURS, 0.1)
    assert whole.certain
    assert whole.whole == pytest.approx((START, 79.6, 7.96))
    readings[120:] = [each * 10 for each in readings[120:]]
    since = rescaling(*recorded(readings, UP), KILOWATT_HOURS, 0.1)
    assert since.whole == pytest.approx((START + 121 * HOUR, 316, 31.6))


@pytest.mark.parametrize("factor", [1000, 3.6, 0.001])
def test_a_past_that_was_rescaled_has_no_faults(factor):
    use = home(random.Random(3), 300, car=True)
    tables = recorded([each / factor for each in register(use, 0)], TOTAL)
    fixed = corrected(tables, [rescaling(*tables, KILOWATT_HOURS, factor)])
    assert fixed[0].sums[-1] == pytest.approx(sum(use[1:]), abs=0.01)
    assert faults_of(fixed) == []


def test_rows_that_fill_an_outage_have_no_state():
    readings = plug()
    readings[100] = [0, readings[100]]
    hours, fine = recorded(readings, UP)
    hours.states[20:92] = [None] * 72
    assert summary((hours, fine)) == [("lifetime_total", 100, 101, 5540.4, 0.4, True)]


def test_no_rows_and_no_use_are_no_faults():
    for tables in ((Rows(), Rows()), recorded([7], UP), recorded([0] * 50, UP)):
        assert faults_of(tables) == []
        assert rescaling(*tables, KILOWATT_HOURS, 10) is None


@pytest.mark.parametrize("last", [0, 0.02])
@pytest.mark.parametrize(("run", "kinds"), [(3, []), (3000, ["spike"])])
def test_a_counter_that_ends_its_hours_near_zero(last, run, kinds):
    readings = [[3, 0.05], [3, 0.05], [run, last], [3, 0.05]]
    assert [each[0] for each in summary(recorded([0.05, *readings], UP))] == kinds


def any_rows(dice):
    """Zeros, falls, holes and sums that fit no state, as any import may leave."""
    amounts = (0, 0, 0, 0.001, 0.5, 0.5, 3, 40, 1000, 10**6, 4294967.295)
    rows, at, state, total = [], START, dice.choice(amounts), 0
    wild = dice.choice((0.02, 0.2, 1))
    for _ in range(dice.choice((1, 2, 3, 8, 30, 120))):
        at += dice.choice((FIVE, HOUR, HOUR, HOUR, HOUR, 30 * HOUR))
        before, use = state, dice.choice((0, 0.5, 0.5))
        state += use
        if dice.random() < wild:
            odd = dice.choice(amounts) * dice.choice((1, -1))
            state = dice.choice((0, odd, state + odd, state * 10, state / 1000))
            use = dice.choice((0, state - before, state - before, state, odd))
        total += use
        rows.append((at, None if dice.random() < wild / 10 else state, total))
    hours = {at // HOUR * HOUR: rest for at, *rest in rows}
    fine = dice.choice(([], rows[-3:], rows))
    return as_rows((at, *rest) for at, rest in hours.items()), as_rows(fine)


def test_any_rows_get_faults_within_their_own_time():
    for seed in range(1500):
        hours, fine = any_rows(random.Random(seed))
        for fault in faults_of((hours, fine)):
            assert hours.starts[0] <= fault.start < fault.end, seed
            assert fault.end <= hours.starts[-1] + HOUR, seed
