"""Verdicts. Counts are Wh and come a minute apart; the limit is 10 a second."""

import pytest

from custom_components.se_metering.meter.guard import Break

from ..register import LIMIT, Register


def table(rows):
    return pytest.mark.parametrize(
        ("counts", "booked", "is_held"), rows.values(), ids=rows
    )


def verdict(counts, **kind):
    register = Register(counts[0], **kind).feed(*counts[1:])
    return register.booked, register.guard.suspect is not None


@table(
    {
        "nearer its start": ([90000, 90500, 90249], 249, False),
        "half way": ([90000, 90500, 90250], 500, True),
        "usual": ([90000, 90100, 90200, 90110], 200, True),
        "usual, and it stands": ([90000, 90100, 90200, 90110, 90110], 110, False),
        "stands half way": ([90000, 90100, 90200, 90150, 90150], 200, True),
        "of two counts": ([90000, 90002, 90000, 90000], 0, False),
        "of one is jitter": ([90000, 90001, 90000, 90000], 1, True),
        "two falls": ([90000, 90500, 90400, 90350, 90360], 360, False),
        "a run backwards": ([90000, 90500, 90450, 90400, 90350, 90360], 510, False),
        "a reset": ([100, 300, 0, 200], 400, False),
    }
)
def test_when_a_rise_is_taken_back(counts, booked, is_held):
    assert verdict(counts) == (booked, is_held)


@table(
    {
        "after three moves": ([90000, 0, 5, 10, 15, 90030], 30, False),
        "after four": ([90000, 0, 5, 10, 15, 20, 90030], 20, True),
        "and it stands": ([90000, 0, 5, 10, 15, 20, 90030, 90030], 30, False),
        "passed soon": ([1000, 900, 910, 920, 930, 1200], 200, False),
        "passed later": ([1000, 900, 910, 920, 930, 940, 1200], 300, False),
        "a run backwards": ([1000, 950, 900, 850, 860, 1100], 250, False),
        "passed at the old pace": ([100, 300, 0, 200, 400], 600, False),
        "by a late rise": ([1000, 1600, 0, 600, 1700, 1700], 2300, False),
        "by one too large": ([1000, 1600, 0, 600, 1900, 1900], 900, False),
        "which goes on": ([1000, 1600, 0, 600, 1900, 2400], 3000, False),
        "or does not": ([1000, 1600, 0, 600, 1900, 1910], 910, False),
    }
)
def test_when_a_fall_is_taken_back(counts, booked, is_held):
    assert verdict(counts) == (booked, is_held)


@table(
    {
        "at the pace after it": ([1000, 181, 241], 241, False),
        "beyond it": ([1000, 182, 242], 60, False),
        "since it last moved": ([1000, 1000, 361, 421], 421, False),
    }
)
def test_what_is_counted_from_zero_across_a_reset(counts, booked, is_held):
    assert verdict(counts) == (booked, is_held)


@table(
    {
        "below nine tenths": ([1000, 899], 899, False),
        "not below": ([1000, 900], 0, True),
        "two minutes' worth": ([90000, 1201], 1201, False),
        "more": ([90000, 1202], 0, True),
        "and passes its old number": ([500, 0, 520], 520, False),
    }
)
def test_a_counter_that_restarts(counts, booked, is_held):
    assert verdict(counts, counter="restarts") == (booked, is_held)


@pytest.mark.parametrize(
    ("cadence", "every", "most"), [(30, 60, 601), (30, 0, 301), (3900, 60, 1801)]
)
def test_a_net_meter_falls_no_faster_than_the_limit(cadence, every, most):
    for fall, exported in ((most, most), (most + 1, 0)):
        register = Register(90000, counter="net").feed(90000)
        register.guard.cadence = cadence
        assert register.feed(90000 - fall, every=every).guard.exported == exported


@table(
    {
        "ten times the next": ([0, 20, 0, 22], 22, False),
        "more": ([0, 21, 0, 23], 2, False),
        "ten times its pace": ([*[0] * 10, 100, 0, 102], 102, False),
        "more than that": ([*[0] * 10, 101, 0, 103], 2, False),
        "among noise": ([0, 500, 10**9, 0, 502], 2, False),
        "only once": ([0, 500, 0, 502, 0, 504], 4, False),
        "no zero at first": ([5, 500, 0, 502], 497, False),
    }
)
def test_a_first_zero_is_withdrawn_if_zeros_blink(counts, booked, is_held):
    assert verdict(counts) == (booked, is_held)


def test_a_first_zero_is_withdrawn_in_its_own_hour():
    assert Register(0, now=3480).feed(500, 0, 502).by_hour == [0, 2]


def test_a_pace_is_measured_over_a_second_at_least():
    assert Register(1000).feed(400).feed(403, every=0).booked == 403
    assert Register(0).feed(500).feed(0, 501, every=0).booked == 501
    guard = Register(90000).feed(90001).feed(90101, 90163, every=0).guard
    assert guard.peak == pytest.approx(144)


@pytest.mark.parametrize(("count", "booked"), [(601, 601), (602, 0)])
def test_a_restart_right_after_a_move_holds_a_late_minute(count, booked):
    assert Register(90000, counter="restarts").feed(count, every=0).booked == booked


def test_a_first_zero_that_was_counted_on_from_is_in_no_doubt():
    assert not Register(0).feed(5, 90000).guard.in_doubt


def test_a_new_start_has_the_pace_of_its_own_readings():
    assert Register(0).feed(90000, 90060).guard.pace == 1


def test_the_number_before_a_small_move_is_held():
    assert Register(90000).feed(90050).feed(90000, every=2).guard.suspect


def test_the_number_that_a_register_flips_to_is_no_course_to_return_to():
    register = Register(5).feed(7, 90000, 7, 90010, 7, 90020)
    assert register.feed(7, 7).guard.count == 90020


def test_a_restart_leaves_half_a_minute_and_the_moves():
    register = Register(90000)
    register.restart()
    assert register.feed(90301, every=0).booked == 301
    assert register.feed(90010).booked == 10


@pytest.mark.parametrize(
    ("moved", "now", "is_held"),
    [(3720, 7800, False), (3720, 7801, True), (4800, 7800, True)],
)
def test_an_hours_use_is_believed_at_once_when_it_is_due(moved, now, is_held):
    register = Register(90000).at((moved, 90100), (now - 60, 90100), (now, 95100))
    assert bool(register.guard.suspect) is is_held


@pytest.mark.parametrize(
    ("first", "second", "more", "most"),
    [
        pytest.param(60, 60, 500, 1500, id="three times the next"),
        pytest.param(60, 120, 2000, 4801, id="the ceiling, for the time after"),
        pytest.param(120, 60, 2000, 4801, id="or the time before"),
    ],
)
def test_a_rise_beyond_the_limit_is_use_if_it_goes_on(first, second, more, most):
    for rise, booked in ((most, most + more), (most + 1, more)):
        register = Register(90000).feed(90000 + rise, every=first)
        assert register.feed(90000 + rise + more, every=second).booked == booked


@pytest.mark.parametrize(
    ("rise", "more", "seconds", "cadence", "kilowatts"),
    [
        pytest.param(1500, 661, 60, 60, 0, id="steps, six seconds late"),
        pytest.param(10**5, 70000, 7200, 3900, 0, id="of 65 minutes at most"),
        pytest.param(1500, 662, 60, 30, 49.65, id="a quarter above its rate"),
        pytest.param(1500, 2400, 60, 30, 144, id="up to the ceiling"),
    ],
)
def test_what_two_like_rises_teach(rise, more, seconds, cadence, kilowatts):
    register = Register(90000).feed(90000 + rise)
    guard = register.feed(90000 + rise + more, every=seconds).guard
    assert (guard.cadence, guard.peak) == (cadence, pytest.approx(kilowatts))


def test_a_rate_is_unlearnt_with_its_rises_and_not_with_a_fall():
    assert Register(90000).feed(91500, 93900, 90010, 90020).guard.peak == 0
    guard = Register(90000).feed(91500, 93900, 0, 5, 93910).guard
    assert (guard.count, guard.peak) == (93910, pytest.approx(144))


@pytest.mark.parametrize(("stood", "cadence"), [(3900, 3900), (3901, 30)])
def test_a_catch_up_within_65_minutes_is_the_registers_cadence(stood, cadence):
    register = Register(90000).feed(90000, every=stood - 60)
    assert register.feed(95000, 95000).guard.cadence == cadence


@pytest.mark.parametrize(
    ("rise", "drawn", "booked", "asked"),
    [
        pytest.param(9001, None, True, False, id="a quarter of an hour at the limit"),
        pytest.param(9002, None, True, True, id="more"),
        pytest.param(60000, 60000, True, False, id="backed by the power"),
        pytest.param(60000, 10, False, True, id="by a power that is wrong"),
        pytest.param(25920001, None, False, True, id="30 days at the limit"),
        pytest.param(25920002, None, False, False, id="more than that"),
    ],
)
def test_when_the_user_is_asked_of_a_rise_after_two_hours(rise, drawn, booked, asked):
    register = Register(90000).feed(90001).feed(90001, every=7140)
    register.drawn = drawn or register.drawn
    register.feed(90001 + rise, 90004 + rise)
    assert register.booked == 4 + rise * booked
    assert bool(register.guard.questions) is asked


def test_a_catch_up_with_nothing_to_compare_is_no_question():
    register = Register(90000).feed(90000, every=7140).feed(150000, 150000)
    assert (register.booked, register.guard.questions) == (60000, [])


def test_a_leap_keeps_its_times_through_a_later_catch_up():
    register = Register(90000).feed(700000, 700100)
    guard = register.feed(700100, every=600).feed(703000, 703000).guard
    (question,) = guard.questions
    assert (question.since, question.at, guard.broke_at) == (1800, 1860, 1920)
    assert (register.booked, register.breaks) == (3000, [Break.LEAP])


def test_of_too_many_questions_only_unbooked_ones_are_joined():
    register = Register(0).feed(1)
    for leap in range(1, 12):
        guard = register.feed(10**5 * leap, 10**5 * leap + 1).guard
        guard.questions[0].booked = True
    sizes = [each.amount * 1000 / 99999 for each in guard.questions]
    assert sizes == [1, 2, *[1] * 8]
    assert guard.questions[0].since == 1860
    assert guard.condition[1] == [guard.questions[9]]


@pytest.mark.parametrize(("restarts", "moved"), [(False, 600), (True, 0)])
def test_setting_the_clock_moves_only_the_times_since_the_start(restarts, moved):
    register = Register(90000).feed(90010)
    if restarts:
        register.restart()
    register.guard.stop_listening(1870)
    register.guard.listen_again(1880)
    guard = register.feed(95000).guard
    guard.step_clock(600, LIMIT)
    earlier = (
        guard.moves[0].changed_at,
        guard.changed_at,
        guard.read_at,
        guard.deaf_since,
    )
    assert [each - moved for each in earlier] == [1800, 1860, 1860, 1870]
    assert (guard.deaf_until, guard.suspect.at) == (2480, 2520)
    assert guard.suspect.fits is restarts


@pytest.mark.parametrize(
    ("rise", "seconds", "window", "fits"),
    [(6601, 600, 660, True), (6602, 600, 660, False), (700, -600, 0, False)],
)
def test_setting_the_clock_gives_a_held_rise_its_time(rise, seconds, window, fits):
    register = Register(90000)
    register.restart()
    register.feed(90000 + rise).guard.step_clock(seconds, LIMIT)
    held = register.guard.suspect
    assert (held.window, held.fits) == (window, fits)


@pytest.mark.parametrize(
    ("seconds", "limit", "restarts_again", "booked"),
    [
        pytest.param(3940, LIMIT, False, 40010, id="time enough"),
        pytest.param(3939, LIMIT, False, 10, id="too little"),
        pytest.param(3940, None, False, 10, id="no scale"),
        pytest.param(3940, LIMIT, True, 10, id="an earlier start's"),
    ],
)
def test_setting_the_clock_answers_a_question(seconds, limit, restarts_again, booked):
    register = Register(90000)
    register.restart()
    register.feed(130000, 130010)
    if restarts_again:
        register.restart()
    register.guard.step_clock(seconds, limit)
    assert register.booked == booked
