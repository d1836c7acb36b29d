"""The power as a witness. 36 kW for 100 seconds is 1 kWh, and twice that may show."""

from math import inf

import pytest

from custom_components.se_metering.meter.guard import Witness

STEP = 0.125


def witness(demand=36, measured=0):
    """The total has moved at 5000 seconds."""
    found = Witness()
    found.feed(demand, measured, 5000)
    assert found.most(5000, may_idle=True) == inf
    found.moved(0, STEP, 5000)
    return found


@pytest.mark.parametrize("powers", [(36, 18), (18, 36)])
def test_the_higher_of_two_powers_counts(powers):
    seen = witness(*powers)
    assert (seen.most(5100, may_idle=False), seen.peak) == (2, 36)


def test_between_two_readings_the_higher_one_counts():
    seen = witness()
    seen.feed(0, 72, 5100)
    seen.feed(0, 0, 5300)
    assert (seen.most(5350, may_idle=False), seen.peak, seen.gap) == (12, 72, 200)
    seen.moved(6, STEP, 5350)
    assert (seen.peak, seen.gap) == (0, 30)


@pytest.mark.parametrize(("silence", "most"), [(1500, 30), (1501, inf)])
def test_a_power_speaks_for_25_minutes(silence, most):
    silent, heard = witness(), witness()
    heard.feed(36, 0, 5000 + silence)
    for seen in (silent, heard):
        assert seen.most(5000 + silence, may_idle=True) == most
    assert silent.gap == 1500


@pytest.mark.parametrize(
    ("power", "now", "may_idle", "most"),
    [
        (36, 5899, False, 17.98),
        (36, 5900, False, inf),
        (36, 5900, True, 18),
        (18, 5900, False, 10),
    ],
)
def test_only_a_plugs_power_may_stand_for_15_minutes(power, now, may_idle, most):
    seen = witness()
    seen.feed(power, 0, 5100)
    assert seen.most(now, may_idle=may_idle) == pytest.approx(most)


@pytest.mark.parametrize(
    ("rises", "most"),
    [
        pytest.param([0.25], 1.5, id="what is not counted yet may follow"),
        pytest.param([0.25, 0.25], 2, id="but only that of one move"),
        pytest.param([2.25], 0, id="twice the power and two steps agree"),
        pytest.param([2.26], inf, id="more does not"),
        pytest.param([0.25, 3.75], 0, id="with what was not counted"),
        pytest.param([0.25, 3.76], inf, id="and beyond it"),
    ],
)
def test_each_move_is_held_against_the_kwh_drawn_for_it(rises, most):
    seen, now = witness(), 5000
    for rise in rises:
        seen.moved(rise, STEP, now := now + 100)
    assert seen.most(now, may_idle=False) == most
