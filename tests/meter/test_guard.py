"""The guard alone. Counts are Wh, and the limit of 36 kW is 10 Wh a second."""

import pytest

from custom_components.se_metering.meter.guard import Break

from .register import WH, Register


@pytest.mark.parametrize(
    ("counts", "shown", "booked", "breaks"),
    [
        pytest.param([90000, 90600], 90600, 600, [], id="at the limit"),
        pytest.param([90000, 90602], 90000, 0, [], id="beyond the limit"),
        pytest.param([90000, 0, 0, 0, 90010], 90010, 10, [], id="zeros"),
        pytest.param([90000, 89990, 90010], 90010, 10, [], id="dip"),
        pytest.param([90000, 10**9, 10**9, 90010], 90010, 10, [], id="spike"),
        pytest.param([90000, *[95000] * 20], 90000, 0, [], id="stuck spike"),
        pytest.param(
            [90000, *[95000] * 20, 95005],
            90005,
            5,
            [Break.LEAP],
            id="idle after a leap",
        ),
        pytest.param([90000, 0, 10**9, 500, 90010], 90010, 10, [], id="noise"),
        pytest.param([90000, 0, 0, 5, 9], 90009, 9, [Break.RESET], id="reset"),
        pytest.param([90000, 80000, 80005], 90005, 5, [Break.ROLLBACK], id="rollback"),
        pytest.param([90000, 700000, 700005], 90005, 5, [Break.LEAP], id="replaced"),
        pytest.param([2**24 - 10, 5, 8], 2**24 + 8, 18, [Break.WRAP], id="binary wrap"),
        pytest.param([999990, 5, 8], 1000008, 18, [Break.WRAP], id="decimal wrap"),
        pytest.param([99700, 5, 8], 99708, 8, [Break.RESET], id="reset near a wrap"),
        pytest.param([90000, 0, 5, 90020], 90020, 20, [Break.RESET], id="comes back"),
        pytest.param([0, 0, 5], 5, 5, [], id="true first zero"),
        pytest.param([0, 0, 90000, 90005], 90005, 5, [], id="false first zero"),
        pytest.param([0, 90000, 0, 3], 3, 3, [], id="spike on a first zero"),
        pytest.param(range(1000, 8000, 1000), 7000, 6000, [], id="limit too low"),
        pytest.param(range(0, 10**6, 10**5), 0, 0, [], id="runaway"),
        pytest.param([90000, 90500, 90010, 90020], 90020, 20, [], id="small spike"),
        pytest.param([90000, 90500, 90000], 90000, 0, [], id="spike and idle"),
        pytest.param([90000, 90100, 90400, 90020, 90030], 90030, 30, [], id="spikes"),
        pytest.param(
            [90000, *range(90500, 90600, 10), 90110, 90120],
            90120,
            120,
            [],
            id="counts on from a spike",
        ),
        pytest.param(
            [90000, 0, 10, 89950, 89960],
            90010,
            10,
            [Break.RESET, Break.ROLLBACK],
            id="comes nearly back",
        ),
        pytest.param(
            [90000, 90010, *range(80000, 80100, 10), 90120, 90120],
            90120,
            120,
            [Break.ROLLBACK],
            id="comes back late and stands",
        ),
        pytest.param([90000, 166, 332], 90332, 332, [Break.RESET], id="reset in use"),
        pytest.param([10**7, 550, 551], 10**7 + 1, 1, [Break.RESET], id="new, low"),
        pytest.param([0, 500, 0, 502], 502, 2, [], id="first zero blinks again"),
        pytest.param(
            [7, 90000, 7, 90010, 7, 90020, 7, 90030], 90030, 30, [], id="two levels"
        ),
        pytest.param([7, 90000, 7, 90010, 7, 8], 8, 1, [], id="two like spikes"),
    ],
)
def test_kinds(counts, shown, booked, breaks):
    register = Register(counts[0]).feed(*counts[1:])
    assert (register.shown, register.booked, register.breaks) == (shown, booked, breaks)


def test_a_contradicted_first_zero_shows_nothing():
    assert not Register(0).guard.in_doubt
    assert Register(0).feed(90000).guard.in_doubt


def test_a_step_right_after_a_repeat_is_judged_by_half_a_minute():
    assert Register(90000).feed(90000).feed(90300, every=0).shown == 90300
    assert Register(90000).feed(90000).feed(90302, every=0).shown == 90000
    assert Register(90000).feed(90001).feed(90300, every=1).shown == 90001


def test_a_register_that_moves_hourly_is_followed():
    register = Register(90000)
    for hour in range(1, 5):
        register.feed(*[90000 + 5000 * (hour - 1)] * 59, 90000 + 5000 * hour)
        assert register.booked == (0 if hour == 1 else 5000 * hour)
    assert register.breaks == []


@pytest.mark.parametrize(
    ("counts", "shown", "booked"),
    [
        pytest.param([9001], 90010, 3, id="converted"),
        pytest.param([9000], 90000, 0, id="converted, losing a part"),
        pytest.param([90009], 900090, 20, id="relabelled"),
        pytest.param([0], 90007, 0, id="with a false zero"),
        pytest.param([500, 502], 5020, 20, id="replaced"),
    ],
)
def test_the_meter_changes_its_scale(counts, shown, booked):
    register = Register(90007).feed(*counts, step=10 * WH)
    assert (register.shown, register.booked, register.breaks) == (shown, booked, [])


def test_correcting_and_realigning_book_nothing():
    register = Register(90000).feed(0, 5)
    register.guard.realign()
    assert (register.shown, register.booked) == (5, 5)
    register.guard.correct(10 * WH)
    assert (register.shown, register.booked) == (50, 5)


def test_the_number_before_a_small_move_is_not_shown_again():
    assert Register(90000).feed(90050).feed(90000, every=2).shown == 90050
    assert Register(90000).feed(90050).feed(90000, every=2).feed(90000).shown == 90000


def test_a_true_rise_that_a_dip_has_undone_is_believed_again():
    register = Register(90000).feed(130000, every=86400).feed(95000, 130010, 130020)
    assert (register.booked, register.breaks) == (40020, [])


def test_counts_that_came_before_their_scale_are_booked_by_it():
    register = Register(90000).feed(90001, 900020, 900030)
    register.feed(900040, step=WH / 10)
    assert (register.shown, register.booked) == (90004, 4)


def test_a_catch_up_that_nothing_follows_is_booked_by_its_repeat():
    register = Register(90000).feed(*[90000] * 120, 95000)
    assert register.booked == 0
    assert register.feed(95000).by_hour == [1240, 2479, 1281]


@pytest.mark.parametrize(("rise", "booked"), [(12000, True), (60000, False)])
def test_a_catch_up_far_beyond_the_pace_is_a_question(rise, booked):
    register = Register(90000).feed(*[90001] * 120, 90001 + rise, 90002 + rise)
    (question,) = register.guard.questions
    assert register.booked == 2 + rise * booked
    register.guard.settle(question, used=not booked)
    assert (register.booked, register.shown) == (2 + rise * (not booked), 90002 + rise)
    assert min(register.by_hour) >= 0


def test_of_many_leaps_none_is_forgotten():
    register = Register(90000)
    for leap in range(1, 16):
        register.feed(*range(10**5 * leap, 10**5 * leap + 5))
    assert len(register.guard.questions) == 10
    while register.guard.questions:
        register.guard.settle(register.guard.questions[0], used=True)
    assert register.booked == register.shown - 90000 == 1410004


def test_time_sync_before_the_second_reading_makes_the_first_believable():
    register = Register(90000)
    register.restart()
    register.feed(130000)
    register.now += 86400
    register.guard.step_clock(86400, register.limit())
    assert (register.feed(130010).booked, register.breaks) == (40010, [])


def test_a_silence_longer_than_ours_is_not_spread():
    for deaf, hours in ((900, [0, 0, 0, 600]), (7200, [100, 200, 200, 100])):
        register = Register(90000)
        register.guard.stop_listening(register.now)
        register.guard.listen_again(register.now + deaf)
        assert register.feed(90600, every=3 * 3600).by_hour == hours


def test_an_hourly_register_that_we_missed_fills_the_hours_that_ended():
    register = Register(90000, now=120).feed(90100, 90300, every=3600)
    register.guard.stop_listening(register.now)
    register.feed(90900, every=2 * 3600 + 1500)
    assert register.by_hour == [100, 200, 300, 300, 0]


def test_a_load_that_starts_on_each_hour_is_not_an_hourly_register():
    register = Register(90000, now=0)
    for hour in range(3):
        register.feed(*range(90010 + 30 * hour, 90040 + 30 * hour, 10))
        register.now += 3600 - 180
    assert register.by_hour == [30, 30, 30, 0]


def test_a_false_zero_is_no_restart_where_the_count_could_not_be_reached_again():
    register = Register(90000, counter="restarts").feed(90010, 0, 90020, 0, 15)
    assert register.booked == 35
