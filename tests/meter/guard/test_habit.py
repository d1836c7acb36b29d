"""A rise that some meter could have, and this one never had. Counts are Wh."""

from itertools import accumulate

import pytest

from ..register import DAY, Register

HOUR = 3600


def house(*rises, every=HOUR, now=1800):
    register = Register(10**6, kilowatts=70, now=now)
    return register.feed(*(10**6 + n for n in accumulate(rises)), every=every)


@pytest.mark.parametrize(
    ("rises", "every", "asked"),
    [
        pytest.param([500] * 8 + [60000, 500], HOUR, [60], id="60 kWh in an hour"),
        pytest.param([500] * 8 + [22000, 500], HOUR, [], id="a car"),
        pytest.param([500] * 2 + [60000, 500], HOUR, [], id="too little history"),
        pytest.param([15000] * 8 + [60000, 500], HOUR, [], id="a workshop"),
        pytest.param([500] * 8 + [60000, 50000], HOUR, [], id="kept up"),
        pytest.param([500] * 8 + [60000, 500] * 2, HOUR, [60, 60], id="twice"),
        pytest.param([500] * 8 + [60000, 500] * 4, HOUR, [], id="a new habit"),
        pytest.param([500] * 8 + [60000, -59000], HOUR, [], id="undone"),
        pytest.param([9000] * 8 + [900000, 9000], DAY, [900], id="read daily"),
        pytest.param([9000] * 8 + [40000, 9000], DAY, [], id="a cold day"),
    ],
)
def test_what_is_booked_and_asked_about(rises, every, asked):
    register = house(*rises, every=every)
    assert [each.amount for each in register.guard.questions] == asked
    assert register.booked == sum(rises)


def test_a_week_of_ordinary_use_in_one_step_is_spread_and_no_question():
    register = house(*[500] * 8).feed(10**6 + 4000 + 84000, every=7 * DAY)
    assert not register.guard.questions
    assert register.by_hour[9:-1] == [500] * (7 * 24 - 1)


@pytest.mark.parametrize(
    ("now", "hour", "is_moved"), [(1800, 9, False), (120, 8, True)]
)
def test_the_answer_finds_the_hour_that_had_it(now, hour, is_moved):
    register = house(*[500] * 8, 60000, 500, now=now)
    before, (question,) = register.by_hour, register.guard.questions
    assert before[hour] == 60000
    register.guard.settle(question, used=False)
    (rebooking,) = register.guard.rebookings
    assert rebooking.seen == (now + 9 * HOUR if is_moved else None)
    register.show()
    assert register.by_hour == [*before[:hour], 0, *before[hour + 1 :]]


def test_what_the_user_calls_use_is_not_asked_again():
    register = house(*[500] * 8, 60000, 500)
    register.guard.settle(register.guard.questions[0], used=True)
    register.feed(register.guard.count + 60000, every=HOUR)
    assert not register.guard.questions


def test_a_jump_that_only_looked_like_a_return_is_put_right():
    register = Register(100000).feed(100010, 80000, *range(80010, 80100, 10))
    register.feed(99700, 99710, 99720, 80130, 80140)
    assert register.booked == 10 + 140


@pytest.mark.parametrize(
    ("rises", "asked"),
    [
        pytest.param([500] * 5 + [-900, 500, 500], [900], id="two readings lost"),
        pytest.param([500] * 5 + [-400, 500, 500], [400], id="passed at once"),
        pytest.param([50] * 5 + [2000] * 2 + [-3900, 50], [3900], id="a car"),
        pytest.param([500] * 5 + [-500, 1500, 500], [], id="a stale number"),
        pytest.param([500] * 5 + [-900, 0, 2400, 500], [], id="a dip that stood"),
        pytest.param([500] * 5 + [-900, 500, 2400], [], id="a dip that counted"),
        pytest.param([50] * 5 + [4000, -3900, 50], [], id="a spike"),
        pytest.param([50] * 5 + [4000, 50, -3900, 50], [], id="a long spike"),
        pytest.param([50] * 5 + [-90, 50, 50], [], id="too little"),
    ],
)
def test_a_fall_into_its_last_use_may_be_a_power_cut(rises, asked):
    register = house(*rises, every=300)
    assert register.booked == sum(rises)
    assert [1000 * each.amount for each in register.guard.questions] == asked
    for each in register.guard.questions:
        register.guard.settle(each, used=True)
    assert register.booked == sum(rises) + sum(asked)


@pytest.mark.parametrize(("answers", "asks"), [("nnn", False), ("nnyn", True)])
def test_after_three_false_alarms_in_a_row_nobody_is_asked(answers, asks):
    register = house(*[500] * 5, every=300)
    guard = register.guard
    for answer in (*answers, None):
        register.feed(
            *accumulate([500] * 3 + [-900, 500, 500], initial=guard.count), every=300
        )
        if answer:
            (question,) = guard.questions
            guard.settle(question, used=answer == "y")
    assert bool(guard.questions) is asks


def test_a_plug_that_was_reset_three_times_is_no_valve_after_five_weeks():
    register = Register(900).feed(*[0, 100, 200, 300] * 3, every=HOUR)
    assert register.guard.kind == "restarts"
    for day in range(1, 38):
        register.feed(300 + 100 * day, every=DAY)
    booked = register.booked
    register.feed(0, 4001, every=HOUR)
    assert (register.guard.kind, register.booked) == (None, booked + 1)


@pytest.mark.parametrize("days", [31, 200], ids=["monthly", "a valve in winter"])
def test_a_counter_that_goes_on_restarting_stays_what_it_is(days):
    register = Register(900).feed(*[0, 100, 200, 300] * 3, every=HOUR)
    for _ in range(3):
        register.feed(0).feed(100, every=days * DAY if days > 31 else 60)
        register.feed(*range(200, 3200, 100), every=DAY)
    assert register.guard.kind == "restarts"
