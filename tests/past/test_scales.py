"""Each rule for a wrong scale, from both sides of its limit."""

from itertools import accumulate

import pytest

from custom_components.se_metering.history.faults.bookings import (
    KILOWATT_HOURS,
    Bookings,
)
from custom_components.se_metering.history.faults.scales import stretches

from .series import (
    TOTAL,
    UP,
    corrected,
    faults_of,
    recorded,
    register,
    stepped,
    summary,
    use_by_hour,
)

SCALE = "wrong_scale"
H = [0.5]
"""An ordinary hour."""


def shown(*parts, reading=1000):
    """The readings of a meter that shows each part's steps times the part's factor."""
    factors = [factor for factor, steps in parts for _ in steps]
    _, *true = accumulate((s for _, steps in parts for s in steps), initial=reading)
    return [each * factor for each, factor in zip(true, factors, strict=True)]


def scales(*parts, **options):
    tables = recorded(shown(*parts, **options), TOTAL)
    return stretches(Bookings.of(*tables, KILOWATT_HOURS))


@pytest.mark.parametrize(
    ("reading", "before", "after", "is_scale"),
    [
        # Six steps on each side show that it also counts ten times as fast.
        (1000, H * 7, H * 7, True),
        (1000, H * 6, H * 7, False),
        (1000, H * 7, H * 6, False),
        (1000, [*H * 3, -5, *H * 6], H * 7, True),
        (1000, H * 7, [0.2] * 7, True),
        (1000, H * 7, [0.15] * 7, False),
        (1000, [9] * 60 + H * 40, H * 7, True),
        (1000, H * 7, H * 40 + [0.01] * 60, True),
        # Among more than six, one may be a spike.
        (1000, [0.5, 1000, *H * 6], H * 7, True),
        (1000, [0.5, 1000, *H * 5], H * 7, False),
        # A lifetime total holds twenty steps at least.
        (6.5, H * 7, H * 7, True),
        (6, H * 7, H * 7, False),
        # From 1,000 kWh it may lose a thousandth in that hour.
        (996.5, H * 7, [-1, *H * 6], True),
        (996.5, H * 7, [-1.25, *H * 6], False),
        # It may gain a hundredth, and ten of its fastest steps for each hour.
        (996.5, H * 7, [15, *H * 6], True),
        (996.5, H * 7, [15.25, *H * 6], False),
        (996.5, H * 7 + [0, 0], [25, *H * 6], True),
        (996.5, H * 7, [30, *H * 5, 2], True),
        (996.5, H * 7, [30.25, *H * 5, 2], False),
        # But never more than a quarter.
        (825, [25] * 7, [250] + [25] * 6, True),
        (825, [25] * 7, [251] + [25] * 6, False),
    ],
)
def test_when_ten_times_the_reading_is_a_new_scale(reading, before, after, is_scale):
    assert len(scales((1, before), (10, after), reading=reading)) == 1 + is_scale


@pytest.mark.parametrize(
    ("step", "hours", "too_high", "certain"),
    [
        # Today's, unless it counts more than a home keeps up.
        (H, [(1, 7), (10, 7)], [-1, 0], None),
        ([3], [(1, 7), (10, 7)], [-1, 0], None),
        ([0, 0, 0, 7], [(1, 7), (10, 7)], [-1, 0], None),
        ([0, 0, 0, 16], [(1, 7), (10, 7)], [0, 1], None),
        ([0.05, 0.05, 0.05, 4], [(1, 7), (10, 7)], [-1, 0], None),
        ([25], [(0.0001, 7), (0.00001, 7)], [1, 0], None),
        ([15], [(1, 7), (10, 7)], [0, 1], None),
        # Nobody uses over 150 kWh an hour, and a home uses less than a fifth of that.
        ([25], [(1, 7), (10, 7)], [0, 1], 1),
        ([30], [(1, 7), (10, 7)], [0, 1], None),
        # The one that it returns to for six hours, else the longest.
        (H, [(1, 6), (10, 120), (1, 6)], [0, 1, 0], None),
        # Between right ones, what no home keeps up is certain, and so are five hours.
        ([3], [(1, 6), (10, 120), (1, 6)], [0, 1, 0], None),
        ([3.25], [(1, 6), (10, 120), (1, 6)], [0, 1, 0], 1),
        (H, [(1, 40), (10, 5), (1, 40)], [0, 1, 0], 1),
        (H, [(1, 40), (10, 6), (1, 40)], [0, 1, 0], None),
        (H, [(1, 5), (10, 30), (1, 6)], [-1, 0, -1], None),
        ([0.125], [(1, 7), (10, 20), (100, 7)], [-1, 0, 1], None),
        # A return needs no more than one step to go by.
        (H, [(1, 2), (10, 2), (1, 2)], [0, 1, 0], None),
        (H, [(1, 3), (10, 3), (100, 3)], [0], None),
    ],
)
def test_which_scale_is_the_right_one(step, hours, too_high, certain):
    found = scales(*((factor, step * count) for factor, count in hours), reading=5000)
    assert [each.booked for each in found] == too_high
    assert [each.certain for each in found] == [n == certain for n in range(len(found))]


@pytest.mark.parametrize(
    ("factors", "reading", "jump"),
    [
        # It may be a new meter. Its use is that of the lower scale.
        ((10, 1), 16, (-175, 0.5, False)),
        ((1, 10), 13, (153.5, 0.5, False)),
    ],
)
def test_the_hour_in_which_the_scale_changed_for_good(factors, reading, jump):
    readings = shown(*((each, H * 7) for each in factors), reading=reading)
    assert summary(recorded(readings, TOTAL))[1:] == [(SCALE, 7, 8, *jump)]


@pytest.mark.parametrize(("booked", "faults"), [(500, 1), (501, 2)])
def test_that_hour_is_left_alone_once_it_books_half_the_reading_or_less(booked, faults):
    steps = [*H * 6, 9005, *[5] * 6]
    assert len(summary(stepped(steps, 997, {7: booked}))) == faults


def test_a_wrong_scale_that_comes_to_less_than_a_tenth_is_not_reported():
    """Seven hours of 1.5 Wh that should be 15, and a jump from 110 Wh to 1,120."""
    readings = shown((1, [0.0015] * 7), (10, [0.0015] * 7), reading=0.1)
    assert summary(recorded(readings, TOTAL)) == [(SCALE, 7, 8, 1, 0, False)]


def test_other_faults_are_told_at_the_scale_that_they_were_booked_in():
    readings = shown((1, H * 7), (10, H * 7), (1, H * 7))
    readings[0], readings[8] = [0, readings[0]], [0, readings[8]]
    assert [each for each in summary(recorded(readings, UP)) if each[0] != SCALE] == [
        ("spike", 0, 1, 1000.5, 0, False),
        ("lifetime_total", 8, 9, 10_045, 5, True),
    ]


def test_a_fault_that_ends_as_the_scale_changes_leaves_that_hour_to_the_scale():
    parts = (1, [*H * 6, 5]), (10, [-4, *H * 6]), (1, H * 7)
    first, *others = summary(recorded(shown(*parts, reading=10_000), TOTAL))
    assert first == ("spike", 6, 7, 5, 1, False)
    assert [each[:3] for each in others] == [
        (SCALE, 7, 8),
        (SCALE, 8, 14),
        (SCALE, 14, 15),
    ]


def test_hours_that_the_user_set_to_zero_do_not_hide_a_change_of_scale():
    booked = dict.fromkeys(range(8, 14), 0) | {14: 1}
    tables = stepped([*H * 6, 9005, *[5] * 6, 0], 997, booked)
    found = stretches(Bookings.of(*tables, KILOWATT_HOURS))
    assert [each.booked for each in found] == [-1, 0]


def test_five_minute_rows_keep_their_shape_from_the_first_on():
    use = [0.05, 0.15] * 180
    readings = register(use, 1000)
    readings[:120] = [each * 1000 for each in readings[:120]]
    readings[30] = 0
    tables = recorded(readings, TOTAL, 12, 30)
    _, fine = corrected(tables, faults_of(tables))
    use[30:32] = 0.1, 0.1
    assert list(use_by_hour(fine).values())[1:120] == pytest.approx(use[1:120])


@pytest.mark.parametrize("factor", [100, 0.1])
def test_five_minute_rows_at_the_wrong_scale_are_put_right(factor):
    readings = register([1.2] * 30, 1000, 12)
    readings[120:240] = [each * factor for each in readings[120:240]]
    tables = recorded(readings, TOTAL, 12, 30)
    hours, fine = (
        list(use_by_hour(each).values())
        for each in corrected(tables, faults_of(tables))
    )
    assert hours[1:] == pytest.approx([1.2] * 29)
    # In the two hours in which the scale changed, only the whole hour is known.
    assert fine[1:120] + fine[132:240] + fine[252:] == pytest.approx([0.1] * 335)


@pytest.mark.parametrize(
    ("steps", "faults"),
    [
        # Two hours on end that no home keeps up.
        (H * 24 + [50] * 2, [(25, 27, 100, 1)]),
        (H * 24 + [30] * 12, []),
        (H * 24 + [15] + [50] * 5, [(25, 31, 265, 2.6)]),
        (H * 24 + [None, 35, 35], []),
        # Some hundred times the usual.
        ([1.5] * 24 + [40] * 6, []),
        (H * 400 + [155] * 6, [(401, 407, 930, 9.3)]),
        # For longer than a car charges, over 5 kWh or a thousand times the usual.
        ([0.05] * 99 + [5.5] * 13, [(100, 113, 71.5, 0.7)]),
        ([0.05] * 99 + [4.5] * 13, []),
        ([0.001] * 99 + [1] * 13, [(100, 113, 13, 0)]),
    ],
)
def test_hours_on_end_at_a_hundred_times_the_usual(steps, faults):
    assert summary(stepped(steps, 90_000)) == [(SCALE, *each, False) for each in faults]


@pytest.mark.parametrize(
    ("steps", "booked", "kinds"),
    [
        ((H * 8 + [50] * 6) * 3, {}, [SCALE] * 3),
        ((H * 8 + [50] * 6) * 4, {}, []),
        ((H * 8 + [500] * 6) * 4, {}, [SCALE] * 4),
        (H * 24 + [5000, 50, -5000], {}, ["spike"]),
        # The register bears out more than half of the hours.
        (H * 24 + [50] * 4 + [49.25] * 2, dict.fromkeys((29, 30), 50), [SCALE]),
        (H * 24 + [50] * 3 + [49.25] * 3, dict.fromkeys((28, 29, 30), 50), []),
        # Faults just before and after it are their own.
        (
            H * 24 + [0.5, *[50] * 6, 0.5],
            {25: -9, 32: -9},
            ["negative", SCALE, "negative"],
        ),
    ],
)
def test_a_habit_or_a_jump_is_no_wrong_scale(steps, booked, kinds):
    assert [each[0] for each in summary(stepped(steps, 90_000, booked))] == kinds


def test_each_hour_of_the_day_is_compared_with_its_like():
    """The evening before is twenty times the night, and is not part of it."""
    day = [0.05] * 18 + [1] * 6
    steps = day * 9 + [1000 * each for each in day] + day * 9
    assert summary(stepped(steps)) == [(SCALE, 217, 241, 6900, 6.9, False)]


@pytest.mark.parametrize(
    ("reading", "step", "use", "certain"),
    [
        # The jumps are more than a home keeps up.
        (3.25, 0.001, 0.001, False),
        (3.5, 0.001, 0.001, True),
        # The reading is ten times the old one, to within some hundredths.
        (1000, 5, 23, True),
        (1000, 5, 26, False),
    ],
)
def test_the_jumps_of_a_scale_that_comes_back(reading, step, use, certain):
    steps = [step] * 7
    readings = shown((1, steps), (10, [use, *steps]), (1, steps), reading=reading)
    assert summary(recorded(readings, TOTAL))[0][-1] is certain


@pytest.mark.parametrize(("gap", "is_scale"), [(0, True), (9, False)])
def test_after_a_gap_a_tenth_of_the_reading_may_be_a_restart(gap, is_scale):
    readings = shown((10, H * 7), (1, H * 7), reading=12)
    readings[7:7] = [None] * gap
    found = stretches(Bookings.of(*recorded(readings, UP), KILOWATT_HOURS))
    assert len(found) == 1 + is_scale
