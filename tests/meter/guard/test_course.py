"""Where use is booked and taken back. Counts are Wh, and come a minute apart."""

import pytest

from ..register import DAY, WH, Register


@pytest.mark.parametrize(
    ("before", "after", "hours"),
    [
        pytest.param([90500], [90010], [0, 10], id="a spike"),
        pytest.param([90100, 90400], [90020, 90030], [20, 10], id="two"),
        pytest.param([90100], [90400, 90020, 90030], [0, 30], id="one in each hour"),
        pytest.param([0, 1], [2, 90000], [0, 0], id="of one count"),
        pytest.param([0, 5, 500], [20], [5, 15], id="a spike after a true reset"),
        pytest.param([0, 5], [90020], [5, 15], id="use during a false reset"),
        pytest.param([90500], [90200, 90010], [0, 10], id="in two steps"),
        pytest.param(
            range(90500, 90590, 10), [90100, 90110], [80, 30], id="counted on"
        ),
        pytest.param(range(0, 110, 10), [90005, 90010], [5, 5], id="forgotten moves"),
        pytest.param(
            [90400, 90410, 90200],
            [90210, 90020, 90030],
            [10, 20],
            id="a rest that was shown late",
        ),
        pytest.param([91000], [92000], [1000, 1000], id="true, and believed late"),
    ],
)
def test_a_revised_verdict_changes_the_hour_that_had_the_use(before, after, hours):
    register = Register(90000, now=3540 - 60 * len(before))
    assert register.feed(*before, *after).by_hour == hours


def test_true_readings_need_no_correction():
    register = Register(90000).feed(90010, 90010, 90020)
    assert (register.corrections, register.guard.has_offset) == (0, False)


@pytest.mark.parametrize(("spike", "shown"), [(90242, 90242), (90243, 90061)])
def test_a_rise_above_three_times_the_pace_is_undone_at_once(spike, shown):
    assert Register(90000).feed(90060, spike, 90061).shown == shown


def test_two_readings_at_once_count_as_a_second_apart():
    assert Register(90000).feed(90001, every=0).guard.pace == 1


def test_a_net_meters_falls_are_export():
    register = Register(90000, counter="net").feed(89900, 89950, 89700)
    assert (register.booked, register.guard.exported) == (50, 350)
    assert not any(each.is_break for each in register.guard.moves)


def test_what_is_left_of_a_false_rise_is_no_break():
    guard = Register(90000).feed(90400, 90410, 90200, 90210).guard
    assert [each.is_break for each in guard.moves] == [False, False]


def test_nothing_is_spread_over_no_time():
    register = Register(90000).feed(700000, 700005)
    (question,) = register.guard.questions
    question.since = question.at
    register.guard.settle(question, used=True)
    assert register.booked == 610005


def test_a_return_keeps_the_users_choice_of_number():
    register = Register(90000).feed(0, 5, 10, 500, 20)
    assert (register.shown, register.booked, register.guard.has_offset) == (
        90020,
        20,
        True,
    )
    register = Register(90000).feed(0, 5)
    register.guard.realign()
    assert (register.feed(90020).shown, register.booked) == (90020, 20)


def test_the_dials_number_holds_and_only_later_counts_are_rescaled():
    register = Register(1000)
    register.guard.set_dial(5000 * WH)
    register.feed(1010).guard.realign()
    assert (register.shown, register.guard.has_offset) == (5010, False)
    register.guard.correct(10 * WH)
    assert (register.shown, register.booked) == (5100, 10)


def test_a_settled_leap_moves_the_dials_number():
    register = Register(90000)
    register.guard.set_dial(1000 * WH)
    guard = register.feed(700000, 700005).guard
    guard.settle(guard.questions[0], used=True)
    assert (register.shown, register.booked) == (611005, 610005)


def test_a_question_goes_with_its_leap_and_not_with_a_later_spike():
    assert not Register(90000).feed(700000, 700005, 90020, 90025).guard.questions
    assert Register(90000).feed(700000, 700500, 700010).guard.questions


def test_a_spike_right_after_a_settled_leap_can_still_be_undone():
    register = Register(90000).feed(700000, 700500)
    register.guard.settle(register.guard.questions[0], used=True)
    assert (register.feed(700010).booked, register.shown) == (610010, 700010)


def test_no_move_is_undone_in_another_scale():
    register = Register(90000).feed(90500)
    register.guard.correct(10 * WH)
    assert register.feed(90000, step=10 * WH).booked == 500


def test_use_that_nothing_showed_is_booked_and_undone_where_it_first_shows():
    register = Register(90000).feed(*[90000] * 120, 95000)
    register.guard.feed(95000, register.limit(), register.now + 60)
    register.guard.drop_rebookings()
    register.now += 3600
    register.show()
    assert register.by_hour == [0, 0, 0, 5000]
    assert register.feed(90000).by_hour == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("deaf", "read", "hours"),
    [
        pytest.param((3000, 3600), 4200, [300, 300], id="ten minutes, and half"),
        pytest.param((3000, 3599), 4000, [0, 600], id="shorter"),
        pytest.param((3000, 3600), 4201, [0, 600], id="less than half"),
        pytest.param((2400, 3600), 4200, [300, 300], id="from the last reading"),
        pytest.param((3300, 3900), 4200, [200, 400], id="from when we stopped"),
    ],
)
def test_use_is_spread_over_the_time_that_we_did_not_listen(deaf, read, hours):
    register = Register(90000, now=3000)
    register.guard.stop_listening(deaf[0])
    register.guard.listen_again(deaf[1])
    register.guard.listen_again(read)
    assert register.at((read, 90600)).by_hour == hours


def test_a_reading_ends_the_time_that_we_did_not_listen():
    register = Register(90000, now=0)
    register.guard.stop_listening(1)
    register.guard.listen_again(60)
    register.feed(90000).guard.stop_listening(3300)
    assert register.at((3900, 90600)).by_hour == [300, 300]


@pytest.mark.parametrize(
    ("at", "rise", "hours"),
    [
        pytest.param(4200, 1201, [0, 1201], id="a minute late"),
        pytest.param(4200, 1202, [601, 601], id="more than late"),
    ],
)
def test_a_catch_up_is_spread_over_a_long_freeze(at, rise, hours):
    register = Register(90000, now=3000).at((at - 60, 90000))
    assert register.feed(90000 + rise, 90000 + rise).by_hour == hours


@pytest.mark.parametrize(("at", "hours"), [(3839, [0, 3000]), (3840, [1800, 1200])])
def test_a_freeze_is_long_from_ten_minutes_on(at, hours):
    register = Register(90000, now=3240).at((at - 60, 90000))
    assert register.feed(93000, 93000).by_hour == hours


def hourly(*times):
    """Moves of 100, 200 and so on, at these hours, minutes and seconds."""
    register, count = Register(90000, now=120), 90000
    for number, time in enumerate(times, 1):
        parts = zip(time.split(":"), (3600, 60, 1), strict=False)
        count += 100 * number
        register.at((sum(int(part) * size for part, size in parts), count))
    return register


@pytest.mark.parametrize(
    ("times", "hours"),
    [
        pytest.param("1:10 2:10", [100, 200, 0], id="within ten minutes"),
        pytest.param("1:10 2:10:01", [0, 100, 200], id="later"),
        pytest.param("1:10 2:00", [100, 200, 0], id="fifty minutes apart"),
        pytest.param("1:02 2:10 3:30", [100, 200, 300, 0], id="read late"),
        pytest.param("1:02 2:02 3:30 4:02", [100, 200, 300, 400, 0], id="and on time"),
        pytest.param("1:02 2:02 3:30 4:30", [100, 200, 300, 0, 400], id="late twice"),
        pytest.param("1:02 2:02 2:05", [100, 200, 300], id="twice in an hour"),
        pytest.param("1:02 2:02 4:02", [100, 200, 0, 300, 0], id="an idle hour"),
    ],
)
def test_a_move_just_after_each_hour_is_that_hours_use(times, hours):
    assert hourly(*times.split()).by_hour == hours


def test_a_move_after_we_have_looked_in_that_hour_is_no_hourly_one():
    register = hourly("1:02", "2:02").at((11100, 90300), (12600, 90600))
    assert register.by_hour == [100, 200, 0, 300]


def test_an_hour_that_we_heard_to_its_end_gets_no_share_of_a_missed_one():
    register = hourly("1:02", "2:02").at((10799, 90300))
    register.guard.stop_listening(10799)
    assert register.at((14520, 90600)).by_hour == [100, 200, 0, 300, 0]


def test_a_register_that_falls_between_the_hours_is_no_hourly_one():
    register = Register(90000, counter="net")
    register.at((3720, 90100), (5400, 90000), (7320, 90200), (10920, 90500))
    assert register.by_hour == [0, 100, 200, 300]


def test_a_first_hourly_move_that_was_spread_stays_so():
    register = Register(90000, now=120)
    register.guard.stop_listening(120)
    register.guard.listen_again(3720)
    assert register.feed(90600, 90800, every=3600).by_hour == [580, 220, 0]


def remembered(*changes, last_after=None):
    """The sizes of the moves, once three single counts have followed these."""
    guard, now = Register(90000).guard, 10**7
    for number, change in enumerate([*changes, 1, 1, 1], -len(changes) - 2):
        now = 10**7 + 60 + last_after if last_after and not number else now + 60
        guard.advance(guard.count + change, now, now, used=0 if change < 0 else None)
    assert [each.age for each in guard.moves[-3:]] == [2, 1, 0]
    return [each.size for each in guard.moves[:-3]]


def test_the_two_largest_steep_rises_are_remembered_for_a_day():
    assert remembered(1, 1, 1) == []
    assert remembered(300, 1, 100, 1, 200, 1) == [300, 200]
    assert remembered(300, 1, 200, last_after=DAY - 1) == [300, 200]
    assert remembered(300, 1, 200, last_after=DAY) == [200]


def test_the_last_two_breaks_are_remembered_for_30_days():
    assert remembered(-700, -600, -500, 400) == [600, 500, 400]
    assert remembered(-700, -600, last_after=30 * DAY - 1) == [700, 600]
    assert remembered(-700, -600, last_after=30 * DAY) == [600]
