"""Readings that are held back. Counts are Wh, and come a minute apart."""

from itertools import accumulate
from math import inf

import pytest

from custom_components.se_metering.meter.guard import Break
from custom_components.se_metering.meter.guard.doubts import Doubts, Held, is_odd

from ..register import DAY, LIMIT, WH, Register

NOW = 10**7
MILLIONS = range(10**6, 13 * 10**6, 10**6)


@pytest.mark.parametrize(
    ("counts", "suggests", "runs_away"),
    [
        pytest.param([90010], None, False, id="true"),
        pytest.param(MILLIONS[:4], None, False, id="four leaps"),
        pytest.param(MILLIONS[:5], None, True, id="five"),
        pytest.param([0, *MILLIONS[:5]], None, True, id="five after a zero"),
        pytest.param([10**9, *MILLIONS[:4]], None, False, id="noise"),
        pytest.param([10**6, 90000, *MILLIONS[1:5]], None, False, id="one flipped"),
        pytest.param([0, 50] * 2, None, False, id="two restarts"),
        pytest.param([80000, 80005, 70000, 70005], None, False, id="two rollbacks"),
        pytest.param([80000, 80005, 70000, 70005, 60000, 60005], "net", False, id="3"),
    ],
)
def test_what_the_user_is_told_of_a_pattern(counts, suggests, runs_away):
    condition = Register(90000).feed(*counts).guard.condition
    assert condition[2:4] == (suggests, runs_away)


@pytest.mark.parametrize(
    ("steady", "unsteady"),
    [
        pytest.param([100, 100, 100], [100, 100], id="three"),
        pytest.param([5000, 100, 100, 100], [5000, 100, 100], id="the last three"),
        pytest.param([2, 2, 2], [1, 1, 1], id="more than jitter"),
        pytest.param([100, 400, 100], [100, 401, 100], id="of a like size"),
        pytest.param([601, 601, 601], [601, 602, 601], id="within the limit"),
    ],
)
def test_steady_falls_suggest_a_net_meter(steady, unsteady):
    for falls, suggests in ((steady, "net"), (unsteady, None)):
        register = Register(90000, counter="lifetime")
        register.feed(*(90000 - n for n in accumulate(falls)))
        assert register.guard.doubts.suggests == suggests


@pytest.mark.parametrize(
    ("found", "apart", "suggests"),
    [
        pytest.param(Break.ROLLBACK, 3 * DAY, "net", id="rollbacks"),
        pytest.param(Break.ROLLBACK, 3 * DAY + 1, None, id="rare rollbacks"),
        pytest.param(Break.RESET, 60, None, id="resets are counted elsewhere"),
        pytest.param(Break.WRAP, 60, None, id="wraps"),
    ],
)
def test_three_turns_within_three_days_of_each_other(found, apart, suggests):
    doubts, told = Doubts(), []
    for now in range(NOW, NOW + 3 * apart, apart):
        doubts.note_break(found, now)
        told.append(doubts.suggests)
    assert told == [None, None, suggests]
    is_turn = found is Break.ROLLBACK
    assert doubts.release(now + 3 * DAY - 1, keep=False) is is_turn
    assert not doubts.release(now + 3 * DAY, keep=False)


def test_the_first_doubt_and_the_last_seven_are_kept():
    held = Register(90000).feed(*MILLIONS).guard.doubts.held
    assert [each.count // 10**6 for each in held] == [1, 6, 7, 8, 9, 10, 11, 12]


def test_a_repeat_clears_a_doubt_only_after_an_hour():
    register = Register(90000).feed(10**6).feed(90000, every=3599)
    assert register.guard.doubts
    assert not register.guard.suspect
    assert not register.feed(90000, every=1).guard.doubts
    assert Register(90000).feed(10**6, 90000, 10**6).guard.suspect


def test_time_makes_no_reading_believable_that_was_not():
    assert Register(90000).feed(95000, *[0] * 20, 95000, 95000).booked == 0
    assert Register(90000).feed(10**9, *[90000] * 20, 95000, 95000).booked == 5000


@pytest.mark.parametrize(
    ("last_took", "took", "most"),
    [(30, 0, 601), (30, 60, 1201), (120, 300, 4201), (600, 300, 6001)],
)
def test_a_rise_may_hold_what_the_last_move_was_short_of(last_took, took, most):
    for rise, booked in ((most, most), (most + 1, 0)):
        register = Register(90000).feed(90301, every=last_took)
        register.feed(90301 + rise, every=took)
        assert register.feed(90301 + rise, every=59).booked == 301
        assert register.feed(90301 + rise, every=1).booked == 301 + booked


@pytest.mark.parametrize(
    ("fall", "pace", "step", "most"),
    [
        pytest.param(1000, 0, WH, 500, id="half of the fall"),
        pytest.param(1000, 5, WH, 800, id="and the usual pace"),
        pytest.param(1000, 10, WH, 899, id="but not nine tenths"),
        pytest.param(1000, 0, 10 * WH, 2401, id="in another scale, the ceiling"),
        pytest.param(-1000, 0, WH, 2401, id="as after a rise"),
    ],
)
def test_how_far_a_register_counts_on_from_a_doubtful_number(fall, pace, step, most):
    course, limit = Register(90000).guard, LIMIT._replace(step=step)
    course.pace = pace
    for rise in (most, most + 1):
        doubts = Doubts([Held(90000 - fall, NOW, 60)])
        chain = doubts.hold(course, 90000 - fall + rise, limit, 60, NOW + 60)
        assert bool(chain) is (rise == most)


def test_a_rise_does_not_count_on_from_a_dip_of_one_count():
    assert Register(90000).feed(89999, 91500).breaks == []


def test_only_a_net_meter_counts_on_downwards():
    assert Register(90000, counter="net").feed(80000, 79990).breaks == [Break.ROLLBACK]
    assert Register(90000).feed(80000, 79990).breaks == []


@pytest.mark.parametrize(
    ("refuted", "count", "drawn", "stays"),
    [
        (True, 1102, 150, True),
        (True, 1103, 150, False),
        (True, 1103, inf, True),
        (False, 1102, 150, False),
    ],
)
def test_a_power_refutes_only_if_it_explains_the_next(refuted, count, drawn, stays):
    first = Held(1000, NOW, 60, refuted=refuted, drawn=50)
    assert first.is_refuted_with(Held(count, NOW + 60, 60, drawn=drawn)) is stays


@pytest.mark.parametrize(
    ("stood", "next_after", "most"),
    [
        pytest.param(30, None, 300, id="the last move, of 15"),
        pytest.param(600, None, 3000, id="its pace"),
        pytest.param(30, 60, 600, id="the next move, of 30"),
        pytest.param(600, 60, 6000, id="that one's pace"),
        pytest.param(60, 0, 36000, id="which takes a second at least"),
    ],
)
def test_a_rise_is_odd_beyond_twenty_times_its_neighbours(stood, next_after, most):
    register = Register(90000).feed(90010, 90500, 90515)
    for rise in (most, most + 1):
        first = Held(90515 + rise, register.now + stood, 60)
        second = None
        if next_after is not None:
            second = Held(first.count + 30, first.at + next_after, 60)
        assert is_odd(register.guard, first, second) is (rise > most)
