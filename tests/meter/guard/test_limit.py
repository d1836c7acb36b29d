"""The limit is 10 counts a second, and the ceiling 40."""

import pytest

from custom_components.se_metering.meter.guard import Break
from custom_components.se_metering.meter.guard.limit import classify_fall

from ..register import LIMIT


@pytest.mark.parametrize(
    ("seconds", "at_once", "at_most"), [(60, 601, 2401), (0, 1, 1201), (-5, 1, 1201)]
)
def test_a_rise_may_be_one_count_above_the_rate(seconds, at_once, at_most):
    for allows, most in ((LIMIT.allows, at_once), (LIMIT.might_allow, at_most)):
        rises = (-1, 0, most, most + 1)
        assert [each for each in rises if allows(each, seconds)] == [0, most]


def test_the_power_refutes_only_beyond_its_slack_and_two_counts():
    limit = LIMIT._replace(drawn=100, slack=50)
    assert (limit.power_refutes(152), limit.power_refutes(153)) == (False, True)


def test_a_fall_to_half_is_a_reset_and_a_smaller_one_a_rollback():
    assert classify_fall(1000, 500, LIMIT, 60, 0) == (Break.RESET, 0)
    assert classify_fall(1000, 501, LIMIT, 60, 0) == (Break.ROLLBACK, 0)


@pytest.mark.parametrize(
    ("top", "pace", "most"),
    [
        pytest.param(1000, 1, 181, id="three times the pace"),
        pytest.param(20000, 1, 2000, id="more, below a tenth of the top"),
        pytest.param(90000, 0.25, 920, id="there twenty times as much"),
        pytest.param(90000, 0, 120, id="or a twentieth of the ceiling"),
        pytest.param(90000, 1, 2401, id="never beyond the ceiling"),
    ],
)
def test_what_a_minute_can_have_counted_from_zero(top, pace, most):
    assert classify_fall(top, most, LIMIT, 60, pace) == (Break.RESET, most)
    assert classify_fall(top, most + 1, LIMIT, 60, pace) == (Break.RESET, 0)


@pytest.mark.parametrize(
    ("end", "left", "seconds"),
    [
        *((2**bits, 2**bits // 50, 2**bits) for bits in (16, 24, 31, 32, 48)),
        pytest.param(10**6, 1000, 10**6, id="a thousandth of a decimal end"),
    ],
)
def test_how_far_from_its_end_a_register_may_wrap(end, left, seconds):
    assert classify_fall(end - left, 0, LIMIT, seconds, 0) == (Break.WRAP, left)
    assert classify_fall(end - left - 1, 0, LIMIT, seconds, 0) == (Break.RESET, 0)


@pytest.mark.parametrize(
    ("end", "step", "pace"),
    [
        pytest.param(10**5, 181, 1, id="three times the pace"),
        pytest.param(10**4, 1000, 10, id="but no more than a tenth of the end"),
    ],
)
def test_a_step_may_cross_the_end_unless_it_lands_on_zero(end, step, pace):
    assert classify_fall(end - step + 1, 1, LIMIT, 60, pace) == (Break.WRAP, step)
    assert classify_fall(end - step, 1, LIMIT, 60, pace) == (Break.RESET, 1)
    assert classify_fall(end - step, 0, LIMIT, 60, pace) == (Break.RESET, 0)
