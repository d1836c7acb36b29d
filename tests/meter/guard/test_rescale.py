"""A meter that counted Wh states another scale. Counts come a minute apart."""

import pytest

from ..register import WH, Register

COARSE, FINE = 10 * WH, WH / 10


@pytest.mark.parametrize(
    ("before", "count", "step", "booked"),
    [
        pytest.param([90009], 9000, COARSE, 0, id="a part of a count lost"),
        pytest.param([90010], 9000, COARSE, None, id="a whole one"),
        pytest.param([90000] * 11, 9661, COARSE, 6610, id="since it last moved"),
        pytest.param([90000] * 11, 9662, COARSE, None, id="beyond the limit"),
        pytest.param([50], 50, COARSE, 0, id="rather relabelled"),
        pytest.param([1], 1, COARSE, 0, id="even than a part of a count"),
        pytest.param([5], 55, FINE, 0.5, id="rather converted"),
    ],
)
def test_the_smaller_believable_rise_is_booked(before, count, step, booked):
    register = Register(before[0]).feed(*before[1:]).feed(count, step=step)
    assert (None if register.guard.suspect else register.booked) == booked


def test_a_conversion_takes_the_dial_and_the_export_along():
    register = Register(90100, counter="net").feed(90000)
    register.guard.set_dial(1000 * WH)
    guard = register.feed(9000, step=COARSE).guard
    assert (guard.exported, guard.moves) == (10, [])
    assert register.feed(9060, step=COARSE).guard.pace == 1
    guard.correct(2 * COARSE)
    assert register.shown == 1000 + 60 * 20


@pytest.mark.parametrize(
    ("first", "count", "in_doubt"), [(0, 0, True), (0, 1, False), (5, 0, False)]
)
def test_a_first_zero_is_not_proven_by_a_new_scale(first, count, in_doubt):
    assert Register(first).feed(count, 90000, step=COARSE).guard.in_doubt is in_doubt


@pytest.mark.parametrize(
    ("start", "early", "step", "booked"),
    [
        pytest.param(90000, 900000, FINE, 2, id="no use"),
        pytest.param(90000, 899999, FINE, 11, id="a count short"),
        pytest.param(90000, 918001, FINE, 1802.1, id="a minute beyond when it showed"),
        pytest.param(90000, 918002, FINE, 11, id="more"),
        pytest.param(1000, 10999, FINE, 101.9, id="under a tenth of the leap"),
        pytest.param(1000, 11000, FINE, 11, id="a tenth"),
        pytest.param(90007, 9000, COARSE, 193, id="a part of a count lost"),
    ],
)
def test_a_break_that_the_new_scale_explains_was_none(start, early, step, booked):
    """If it stays a break, 10 counts are booked in each scale."""
    register = Register(start).feed(early, early + 10)
    register.feed(early + 20, step=step, every=120)
    assert float(register.booked) == booked


def relabelled(*counts, every=60):
    """The third reading after the new scale is the first of the second hour."""
    register = Register(90000, now=3360).feed(90000, step=COARSE)
    return register.feed(*counts, step=COARSE, every=every)


def test_a_scale_that_comes_back_corrects_each_hour_once():
    register = relabelled(90010, 90030, 90040, 90045, 90047)
    assert register.by_hour == [300, 170]
    assert register.feed(90047).by_hour == [30, 17]
    assert register.feed(90050).feed(90050, step=COARSE).by_hour == [30, 20]


def test_what_was_taken_back_in_the_wrong_scale_is_not_corrected_again():
    assert relabelled(90001, 90050, 90010).feed(90010).by_hour == [1, 9]


def test_a_third_scale_or_the_users_own_corrects_nothing():
    assert relabelled(90010).feed(90010, step=10 * COARSE).booked == 100
    register = relabelled(90010)
    register.guard.correct(10 * COARSE)
    assert register.feed(90010).booked == 100


@pytest.mark.parametrize(
    ("moves", "every", "booked"),
    [(1500, 300, 1500), (1501, 300, 15010), (1501, 9, 1501)],
)
def test_use_is_corrected_for_1500_periods(moves, every, booked):
    register = relabelled(*range(90001, 90001 + moves), every=every)
    assert register.feed(90000 + moves).booked == booked
