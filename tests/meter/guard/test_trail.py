"""Learning how a counter counts. Counts come a minute apart."""

import random

import pytest

from ..register import DAY, Register

HOUR = 3600


def runs(*amounts):
    return [count for each in amounts for count in (0, each)]


@pytest.mark.parametrize(
    ("counts", "kind", "booked"),
    [
        pytest.param(runs(200, 195, 205, 198, 202), "restarts", 1000, id="valve"),
        pytest.param([7, *runs(8, 7, 8, 8)], "restarts", 31, id="one count less"),
        pytest.param([900, *[0, 50, 100] * 3], "restarts", 300, id="counts up"),
        pytest.param([900, *[20, 50, 100] * 3], "restarts", 300, id="no zero is seen"),
        pytest.param(runs(*[200] * 6), None, 200, id="equal runs"),
        pytest.param([400, *runs(409, 418, 427, 436)], None, 36, id="flips"),
        pytest.param([400, *runs(400, 399, 400, 401)], None, 1, id="with jitter"),
        pytest.param(
            [400, *runs(*range(409, 472, 9), 350, 359)], None, 72, id="and a rollback"
        ),
        pytest.param(
            [400, 410, 0, 400, 420, 0, 410, 430, 0, 420, 440],
            None,
            40,
            id="a zero and a rollback at each power cut",
        ),
        pytest.param(
            [10, 11, 500, 12, 13, 500, 14, 15, 500, 16, 17], None, 7, id="spikes"
        ),
        pytest.param(
            [500, 501, 9, 502, 503, 9, 504, 505, 9, 506, 507], None, 7, id="dips"
        ),
        pytest.param([90000, *runs(90010, 90020, 90030)], None, 30, id="false zeros"),
        pytest.param([900, 920, 890, 860, 830, 850], "net", 40, id="export"),
        pytest.param([30, 0, -30, -60, -40, -90, -80], "net", 30, id="below zero"),
        pytest.param([900, *range(890, 840, -10), 860], "net", 10, id="of 600 W"),
        pytest.param([900, 899, 898, 897, 896, 912], None, 12, id="creeping back"),
        pytest.param([900, 500, 499, 498, 910], None, 10, id="a dip with jitter"),
    ],
)
def test_what_is_learned(counts, kind, booked):
    register = Register(counts[0])
    for count in counts[1:]:
        register.feed(count).restart()
    assert (register.guard.kind, register.booked) == (kind, booked)


def test_an_idle_heater_that_creeps_back_for_a_day_exports_nothing():
    register = Register(90000).feed(*range(89990, 89700, -10), every=2400)
    assert register.guard.kind is None


@pytest.mark.parametrize("every", [HOUR, 4 * DAY])
def test_each_run_gets_its_own_hour_afterwards(every):
    register = Register(0).feed(*runs(200, 195, 205, 198, 202), every=every)
    assert [each for each in register.by_hour if each] == [200, 195, 205, 198, 202]


def test_the_setting_overrules():
    register = Register(0, counter="lifetime").feed(*runs(200, 195, 205, 198, 202))
    assert (register.guard.kind, register.guard.trail) == (None, None)


def test_the_users_answer_books_the_equal_runs_so_far():
    register = Register(0).feed(*runs(*[200] * 5), every=HOUR)
    assert register.guard.doubts.suggests == "restarts"
    register.counter = "restarts"
    register.guard.recount(register.limit())
    assert register.booked == 1000
    assert register.by_hour == [0, *[0, 200] * 5]


def test_the_export_from_before_it_was_known_is_kept():
    assert Register(900).feed(870, 840, 810, 800).guard.exported == 100


def test_a_trail_ends_with_a_reading_that_no_counter_explains_or_with_time():
    assert Register(90000).feed(0, 90010).guard.trail is None
    register = Register(90000).feed(0, *range(5, 500))
    assert len(register.guard.trail.marks) < 6
    assert register.feed(510, every=36 * DAY).guard.trail is None


@pytest.mark.parametrize("seed", range(60))
def test_a_daily_counter_is_booked_hour_by_hour(seed):
    rng = random.Random(seed)
    every, count = rng.choice([300, 900, 1800]), rng.randrange(5000)
    register = Register(count, kilowatts=70, now=700)
    hours = [0] * (6 * 24 + 1)
    while (now := register.now + every) < 6 * DAY:
        if now // DAY > register.now // DAY:
            count = 0
        used = int(every ** rng.random())
        count, hours[now // HOUR] = count + used, hours[now // HOUR] + used
        register.feed(count, every=every)
    assert register.guard.kind == "restarts"
    assert register.by_hour == hours[: len(register.by_hour)]
