"""When a register is back on a course that it had left.

Each row of a table is a state, the count that is a return, and the next that is not.
"""

import pytest

from custom_components.se_metering.meter.guard import Guard
from custom_components.se_metering.meter.guard.records import Move
from custom_components.se_metering.meter.guard.returns import (
    nearly_undone_fall,
    undone_fall,
    undone_rise,
)
from custom_components.se_metering.protocol.scale import Dimension

from ..register import LIMIT, WH

NOW = 100000


def after(
    start, end, count, *, used=0, ago=180, pace=0, was=0, lost=0, stood=60, **move
):
    """A move from a pace that `was`, and then a `count` that has `stood`."""
    course = Guard.start(count, WH, Dimension.ENERGY, NOW - stood)
    course.pace, course.offset = pace, 7 + (used - end + start + lost) * WH
    move = {"steep": True, "age": 1} | move
    course.moves = [Move(start, end, used, 7, was, NOW - ago, NOW - ago + 60, **move)]
    return course


def rise(count, **more):
    return after(10000, 11000, count, used=1000, **more)


def table(rows):
    return pytest.mark.parametrize(
        ("course", "back", "not_back"), rows.values(), ids=rows
    )


@table(
    {
        "up to the old number": (after(10000, 9000, 9010), 10000, 9999),
        "within the ceiling of it": (after(10000, 9000, 9010), 17201, 17202),
        "of one count": (after(10000, 9999, 9999), 10000, 9999),
        "a reset, sooner than use": (after(1000, 500, 510, was=5), 1412, 1411),
        "an old reset too": (after(1000, 0, 500, age=3, pace=7.5), 1852, 1851),
        "a rollback, at any pace": (after(1000, 501, 510, was=5), 1000, 999),
        "passed already": (after(10000, 9000, 10000), 10900, 10899),
        "old, a tenth above": (after(10000, 9000, 9500, age=3, pace=1), 10660, 10661),
        "old, a tenth below": (after(10000, 9000, 9500, age=3, pace=1), 10460, 10459),
        "large, by what use explains": (after(10**5, 0, 500, age=3), 101601, 101602),
        "at once": (after(10**5, 0, 500, age=3, stood=0), 101001, 101002),
        "in an hour, without that use": (
            after(10**5, 0, 5000, age=3, ago=3600),
            100000,
            99999,
        ),
        "later, only with it": (after(10**5, 0, 5000, age=3, ago=3601), 104399, 104398),
        "or with more": (after(10**5, 0, 5000, age=3, ago=3601), 110601, 110602),
    }
)
def test_a_rise_makes_a_fall_good(course, back, not_back):
    assert undone_fall(course, back, LIMIT, NOW, sure=False) is course.moves[0]
    assert undone_fall(course, not_back, LIMIT, NOW, sure=False) is None


@pytest.mark.parametrize(
    ("course", "count", "if_sure", "if_not"),
    [
        pytest.param(
            after(1000, 500, 510, was=5), 1000, True, False, id="use may pass"
        ),
        pytest.param(after(1000, 0, 1500, ago=3599), 2500, True, True, id="passed"),
        pytest.param(after(1000, 0, 1500, ago=3600), 2500, True, False, id="long ago"),
        pytest.param(
            after(1000, 900, 910, steep=False), 1000, False, False, id="export"
        ),
        pytest.param(after(1000, 900, 910, lost=-100), 1000, False, False, id="no gap"),
    ],
)
def test_a_rise_that_may_be_use_makes_less_good(course, count, if_sure, if_not):
    for sure, is_back in ((True, if_sure), (False, if_not)):
        assert bool(undone_fall(course, count, LIMIT, NOW, sure=sure)) is is_back


@table(
    {
        "short of the old number": (after(10000, 9000, 9010), 9999, 10000),
        "by less than a tenth": (after(10000, 9000, 9010), 9901, 9900),
        "with over half in one step": (after(10000, 9000, 9450), 9951, 9950),
        "a reset, sooner than use": (after(1000, 0, 50, was=5), 952, 951),
    }
)
def test_a_rise_makes_a_fall_nearly_good(course, back, not_back):
    assert nearly_undone_fall(course, back, NOW) is course.moves[0]
    assert nearly_undone_fall(course, not_back, NOW) is None


@table(
    {
        "down to the old number": (rise(11010), 10000, 9999),
        "below the new one": (rise(11010), 10999, 11000),
        "a usual rise too": (rise(11010, steep=False), 10999, 11000),
        "a steep one from zero": (after(0, 1000, 1010, used=1000), 1, 0),
        "a usual one, not nearly to zero": (
            after(10, 3000, 3010, used=2990, steep=False),
            300,
            299,
        ),
        "unless it is the last": (
            after(10, 3000, 3000, used=2990, steep=False, age=0),
            10,
            9,
        ),
        "within the ceiling": (after(10000, 30000, 30010), 17201, 17202),
        "old, by half or more": (rise(11100, age=3), 10600, 10601),
        "and a tenth more at most": (rise(11101, age=3), 10001, 10000),
        "passed, by its size": (rise(13000, age=3, pace=1, ago=3599), 12160, 12161),
        "a leap, a tenth above": (
            after(10000, 11000, 11500, age=3, pace=1),
            10660,
            10661,
        ),
        "a leap, a tenth below": (
            after(10000, 11000, 11500, age=3, pace=1),
            10460,
            10459,
        ),
        "a leap long ago": (after(10000, 11000, 13000, age=3, ago=7200), 12100, 12101),
        "nearer to it than to zero": (
            after(100, 10**6, 10**6 + 500, age=3, pace=1),
            360,
            359,
        ),
    }
)
def test_a_fall_shows_a_rise_to_be_false(course, back, not_back):
    assert undone_rise(course, back, LIMIT, NOW) is course.moves[0]
    assert undone_rise(course, not_back, LIMIT, NOW) is None


@pytest.mark.parametrize(
    ("course", "count"),
    [
        pytest.param(after(0, 100, 110, used=100, steep=False), 5, id="reset again"),
        pytest.param(rise(11100, age=3, steep=False), 10100, id="old and usual"),
        pytest.param(rise(11100, age=3, lost=50), 10100, id="before a break"),
        pytest.param(rise(13000, age=3, ago=3600), 12000, id="passed an hour ago"),
    ],
)
def test_a_rise_that_stays_true(course, count):
    assert undone_rise(course, count, LIMIT, NOW) is None
