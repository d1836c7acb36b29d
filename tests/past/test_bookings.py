"""What a statistic's rows say of its meter, and how use is shared among them."""

import pytest

from custom_components.se_metering.history.faults.bookings import (
    KILOWATT_HOURS,
    Bookings,
    Rows,
    Slot,
    is_all_ones,
    sample,
)
from custom_components.se_metering.history.faults.fault import (
    Correction,
    Fault,
    Kind,
    spread,
)

from .series import FIVE, HOUR, START, as_rows, stepped


def bookings(steps, **options):
    return Bookings.of(*stepped(steps, **options), KILOWATT_HOURS)


def test_the_bounds_in_watt_hours():
    assert KILOWATT_HOURS.times(1000) == (100, 5000, 30_000, 150_000, 150_000)


def test_a_sample_of_ten_years_is_small_and_meets_every_hour_of_the_day():
    hours = sample(range(87_600))
    assert 2000 <= len(hours) < 2400
    assert len({each % 24 for each in hours}) == 24


@pytest.mark.parametrize(
    ("states", "is_register"),
    [
        ([9, 10, 11, 12, 13], True),
        ([9, 10, 1, 1, 13], True),
        ([9, 1, 1, 1, 13], False),
        ([9, 1.015, 1.015, 1.015, 13], True),
    ],
)
def test_states_that_mostly_repeat_their_hours_use_are_no_register(states, is_register):
    sums = [0, 1, 2, 3, 4, 4, 4, 4]
    states = [*states, 13, 13, 13]
    hours = Rows(range(START, START + 8 * HOUR, HOUR), states, sums)
    readings = Bookings.of(hours, Rows(), KILOWATT_HOURS).readings
    assert readings == (states if is_register else sums)


@pytest.mark.parametrize(
    ("state", "total"), [(2.0**50, 1), (5, 2.0**50), (5, -(2.0**50))]
)
def test_what_is_lost_in_the_last_digits_of_a_huge_number_is_negligible(state, total):
    """There a float counts in quarters, and each of two rows may be four off."""
    hours = Rows([START, START + HOUR], [4, state], [0, total])
    negligible = Bookings.of(hours, Rows(), KILOWATT_HOURS).negligible
    assert negligible == pytest.approx(2, abs=0.01)


def test_a_row_holds_the_use_since_the_register_last_moved():
    found = bookings([0, 1, 0, 0.00008, None, 1, 1])
    assert [found.idle_hours(row) for row in range(7)] == [1, 1, 2, 1, 2, 4, 1]
    assert found.slots(5) == [
        (START + 6 * HOUR, 2 * HOUR, 1, pytest.approx(1), pytest.approx(1002.00008))
    ]


@pytest.mark.parametrize(
    ("steps", "peak"),
    [
        ([0.5], 0.5),
        ([-3], 0),
        ([0.5, 900], 0.5),
        ([0, 0, 900], 0),
        ([-1, -1, -1], 0),
        ([1, 9, 1, 9, 1], 1),
        # Of 101 pairs of hours, the highest is left out.
        ([1] * 98 + [2, 3, 4, 4], 3),
        # In 40 hours, three pairs beyond any home are faults, and four a factory.
        ([1] * 35 + [200] * 4, 1),
        ([1] * 34 + [200] * 5, 200),
        ([1] * 34 + [200] * 4, 200),
    ],
)
def test_the_peak_is_a_step_that_is_kept_up(steps, peak):
    assert bookings(steps).peak == peak


@pytest.mark.parametrize(
    ("steps", "believable", "possible"),
    [
        # 4 kWh in 8 hours, without the 900. Four times the peak, then the mean.
        ([0.5, 0.5, 0.5, 2, None, 0.5, 900], [2, 6], [150, 210]),
        ([50] * 4, [200, 520], [800, 2080]),
    ],
)
def test_what_a_meter_can_count_in_one_hour_and_in_three(steps, believable, possible):
    found = bookings(steps)
    assert [found.believable(hours) for hours in (1, 3)] == believable
    assert [found.possible(hours) for hours in (1, 3)] == possible


@pytest.mark.parametrize(
    ("booked", "is_rescaled"),
    [
        ({3: 10, 2: 10}, True),
        ({3: 10, 4: 10}, True),
        ({2: 10, 1: 10}, True),
        ({3: 10, 1: 10}, False),
        ({3: 10, 5: 10}, False),
    ],
)
def test_a_rescaled_hour_books_the_same_multiple_as_a_neighbour(booked, is_rescaled):
    assert (
        bookings([1] * 6, booked=booked).was_rescaled(next(iter(booked))) is is_rescaled
    )


def test_five_minute_rows_follow_on_from_the_hour_before():
    def rows(*each):
        return as_rows((START + 60 * minute, *rest) for minute, *rest in each)

    hours = rows((0, 103, 3.00008), (60, 104, 4), (180, 109, 10), (240, 110, 50))
    fine = rows(
        (50, 101, 1),
        (55, 103, 3),
        (125, 104, 4),  # Its hour was deleted.
        (185, 105, 6),
        (195, 109, 10),
        (240, 110, 11),  # An import has overwritten its hour.
        (300, 111, 51),  # The running hour.
    )
    assert Bookings.of(hours, fine, KILOWATT_HOURS).fine == {
        0: [(START + 3000, FIVE, 1, 1, 101), (START + 3300, FIVE, 2, 2, 103)],
        2: [(START + 11_100, 4200, 2, 1, 105), (START + 11_700, 600, 4, 4, 109)],
        4: [(START + 18_000, FIVE, 1, 1, 111)],
    }
    assert Bookings.of(Rows(), rows((5, 101, 1)), KILOWATT_HOURS).booked == [1]


@pytest.mark.parametrize(
    ("amount", "is_ones"),
    [
        (16.777215, True),
        (1.6777215, False),
        (16_777_215_000, True),
        (167_772_150_000, False),
        (16_777.216, True),
        (16_777.22, False),
        (0, False),
    ],
)
def test_all_ones_under_a_scale_that_a_meter_can_have(amount, is_ones):
    assert is_all_ones(amount) is is_ones


@pytest.mark.parametrize(
    ("rows", "used", "right"),
    [
        # The rows that jumped share the rest with those that stood still between.
        ([0, 1, -100, 0, 2, 104, 0], 9, [0, 1, 2, 2, 2, 2, 0]),
        ([1, 100, 2], None, [1, 0, 2]),
        ([49, 50], None, [49, 0]),
        ([-0.05, -0.06, 100], None, [-0.05, 0, 0]),
        ([(100, 1), (1, 100), 1], 5, [2, 2, 1]),
        # The others booked twice the use.
        ([2, 100, 6], 4, [1, 0, 3]),
        ([1, 2], 5, [2, 3]),
    ],
)
def test_use_is_shared_around_a_jump_of_a_hundred(rows, used, right):
    """A row is what it booked and how far the register moved, or both in one."""
    pairs = (each if isinstance(each, tuple) else (each, each) for each in rows)
    slots = [Slot(START, FIVE, *each, 0) for each in pairs]
    shared = spread(slots, used, 100, bookings([1]))
    assert [each.right for each in shared] == pytest.approx(right)


@pytest.mark.parametrize(
    ("booked", "telling"),
    [
        ({0: 101, 60: -49}, (0, 52, 2)),
        ({0: 3, 60: -1}, (0, 3, 1)),
        ({0: 1, 60: 101, 65: 2, 120: -59}, (60, 103, 2)),
        ({0: 1, 65: 101, 70: -98}, (65, 101, 1)),
    ],
)
def test_a_rise_and_fall_that_cancel_are_told_by_the_worst_hour_or_row(booked, telling):
    """By the minute. Each row should have booked 1."""
    rows = [Correction(60 * minute, each, 1) for minute, each in booked.items()]
    start, *amounts = Fault(Kind.SPIKE, True, rows).summary
    assert (start / 60, *amounts) == telling
