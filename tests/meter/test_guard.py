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
