"""Each rule for a jump, from both sides of its limit.

Unless a test says otherwise the meter counts 0.5 kWh an hour, so 2 kWh in an hour need
no explaining, and 150 cannot have been used. Hours count from the first odd step.
"""

import pytest

from .series import (
    HOUR,
    START,
    TOTAL,
    UP,
    faults_of,
    recorded,
    register,
    stepped,
    summary,
)

SPIKE, NEGATIVE, LIFETIME = "spike", "negative", "lifetime_total"


def said(steps, usual=0.5, known=400, booked=()):
    """Of these steps, after `known` usual hours and before ten more."""
    instead = dict(enumerate(booked, known + 1))
    tables = stepped([usual] * known + steps + [usual] * 10, booked=instead)
    return summary(tables, known + 1)


def lasting(hour, step):
    return (SPIKE if step > 0 else NEGATIVE, hour, hour + 1, step, 0, False)


@pytest.mark.parametrize(
    ("usual", "steps", "hour"),
    [
        # Twelve times what needs no explaining, but from 5 to 30 kWh.
        (0.5, [24], None),
        (0.5, [25], 0),
        (0.0625, [5], None),
        (0.0625, [5.5], 0),
        (1, [30], None),
        (1, [31], 0),
        # On a busy meter, four times its peak.
        (10, [1, 40, 1], None),
        (10, [1, 41, 1], 1),
        # Ten times the hours beside it.
        (0.5, [4, 40], None),
        (0.5, [40, 4], None),
        (0.5, [3.5, 40, 3.5], 1),
        (0.5, [4, 0.5, 40, 0.5, 4], 2),
        (0.5, [20, 150], None),
        (0.5, [20, 151], 1),
        # After three days without readings, it may hold four times their use.
        (0.5, [None] * 72 + [120], None),
        (0.5, [None] * 72 + [130], 72),
    ],
)
def test_a_rise_is_worth_a_look_if_it_is_high_and_alone(usual, steps, hour):
    assert said(steps, usual) == ([] if hour is None else [lasting(hour, steps[hour])])


@pytest.mark.parametrize(
    ("steps", "faults"),
    [
        ([0, -0.09, 0], []),
        ([0, -0.2, 0], [lasting(1, -0.2)]),
        # It climbs back by use.
        ([-3, *[0.5] * 5, 1.25], [lasting(0, -3)]),
        # It comes back to less than it was.
        ([500, -503], [lasting(0, 500), lasting(1, -503)]),
        # Meanwhile a home uses 30 kWh an hour, for twelve hours at most.
        ([500, -440], [(SPIKE, 0, 2, 60, 60, True)]),
        ([500, -439], [lasting(0, 500), lasting(1, -439)]),
        ([500, 0.5, 0.5, -440], [(SPIKE, 0, 4, 61, 61, True)]),
        ([500, 0.5, 0.5, -439], [lasting(0, 500), lasting(3, -439)]),
        ([900, *[0] * 20, -540], [(SPIKE, 0, 22, 360, 360, True)]),
        ([900, *[0] * 20, -539], [lasting(0, 900), lasting(21, -539)]),
        # And no more than the jump itself.
        ([-20, 40], [(NEGATIVE, 0, 2, 20, 20, True)]),
        ([-20, 41], [lasting(0, -20), lasting(1, 41)]),
        # What it counts while it is away is use, if that is small beside the jump.
        ([500, 0.5, 240, 0.5, -500], [(SPIKE, 0, 5, 241, 241, True)]),
        ([500, 0.5, 250, 0.5, -750], [(SPIKE, 0, 5, 1, 1, True)]),
        # It may count too fast there, by up to a quarter of the jump.
        ([1000, 240, 0.5, -1238.5], [(SPIKE, 0, 4, 2, 2, True)]),
        (
            [1000, 250, -1248],
            [lasting(0, 1000), lasting(1, 250), lasting(2, -1248)],
        ),
        ([500, *[3, 0.5] * 15, -500], [(SPIKE, 0, 32, 52.5, 52.5, True)]),
        # What happens just before or after it stays out of it.
        ([20, -500, 500], [(LIFETIME, 1, 3, 0, 0, True)]),
        ([20, 0.5, -500, 500], [(LIFETIME, 2, 4, 0, 0, True)]),
        ([-500, 501, 200], [(LIFETIME, 0, 2, 1, 1, True), lasting(2, 200)]),
        # Up to twice the peak is a step like any other.
        ([1, 0, 0, -1], [lasting(3, -1)]),
        ([1.5, 0, 0, -1.5], [(SPIKE, 0, 4, 0, 0, False)]),
        # Below nine tenths of its 1,200 kWh, Home Assistant starts a new cycle.
        ([-120, 121], [(NEGATIVE, 0, 2, 1, 1, True)]),
        ([-121, 122], [(LIFETIME, 0, 2, 1, 1, True)]),
    ],
)
def test_when_a_register_has_come_back_to_its_course(steps, faults):
    assert said(steps) == faults


@pytest.mark.parametrize(
    ("steps", "fault"),
    [
        ([0, -5, 5.5], (NEGATIVE, 1, 3, 0.5, 0.5, False)),
        ([0, -0.5, 0.5], (NEGATIVE, 1, 3, 0, 0, False)),
        ([0.5, -0.5, 0], (SPIKE, 0, 2, 0, 0, False)),
        ([0, -5, 4.5], lasting(1, -5)),
    ],
)
def test_on_a_busy_meter_a_small_fall_is_undone_by_the_hour_beside_it(steps, fault):
    assert said(steps, usual=10) == [fault]


@pytest.mark.parametrize(
    ("steps", "known", "certain"),
    [
        ([-2, 4], 400, False),
        ([-2.5, 3], 400, True),
        # It takes 48 hours to know a meter, and until then more than 30 kWh.
        ([-3, 3], 35, False),
        ([-3, 3], 36, True),
        ([-30, 30], 5, False),
        ([-31, 31], 5, True),
    ],
)
def test_a_return_proves_a_jump_that_is_beyond_the_meters_use(steps, known, certain):
    assert [each[-1] for each in said(steps, known=known)] == [certain]


@pytest.mark.parametrize(
    ("usual", "known", "steps", "times", "reported"),
    [
        # Three falls that last are a counter that starts afresh.
        (0.5, 400, [-8], 2, 2),
        (0.5, 400, [-30], 3, 0),
        (0.5, 400, [-31], 3, 3),
        (10, 400, [0, -40, 0], 3, 0),
        (10, 400, [0, -41, 0], 3, 3),
        (0.0625, 400, [0.5, 0.0625] * 3 + [-8], 1, 1),
        # Three small ones, and one in fifty hours, are a meter that counts export.
        (0.5, 60, [-1, 2], 2, 2),
        (0.5, 60, [-5, 6], 3, 0),
        (0.5, 60, [-6, 7], 3, 3),
        (0.5, 130, [-1, 2], 3, 0),
        (0.5, 131, [-1, 2], 3, 3),
        (10, 60, [0, -41, 45, 10] * 3 + [0, -5, 0], 1, 4),
    ],
)
def test_falls_that_are_a_habit_are_no_faults(usual, known, steps, times, reported):
    assert len(said([*steps, usual] * times, usual, known)) == reported


@pytest.mark.parametrize(("size", "certain"), [(150, False), (151, True)])
def test_where_falls_are_a_habit_only_the_impossible_is_certain(size, certain):
    steps = [-size, size, *[0.5, -8] * 3]
    assert said(steps) == [(LIFETIME, 0, 2, 0, 0, certain)]


@pytest.mark.parametrize(
    ("steps", "booked", "faults"),
    [
        # A sum that fell alone is certain beyond what anybody could have used.
        ([0.5], [-150], [(NEGATIVE, 0, 1, -150, 0.5, False)]),
        ([0.5], [-151], [(NEGATIVE, 0, 1, -151, 0.5, True)]),
        ([0], [-0.5], [(NEGATIVE, 0, 1, -0.5, 0, False)]),
        ([150], [1350], [(LIFETIME, 0, 1, 1350, 150, True)]),
        ([151], [1351], [(SPIKE, 0, 1, 1351, 0, False)]),
        # Somebody has put it right to within the use, or half of the jump.
        ([-500, 501], [0, 1.5], []),
        ([-500, 501], [0, 2], [(LIFETIME, 0, 2, 2, 1, True)]),
        ([-20, 40], [0, 20], []),
        ([-20, 40], [-1, 21], [(NEGATIVE, 0, 2, 20, 20, True)]),
    ],
)
def test_a_sum_that_does_not_follow_its_register(steps, booked, faults):
    assert said(steps, booked=booked) == faults


@pytest.mark.parametrize(
    ("readings", "faults"),
    [
        # A counter that started afresh, and has passed its old reading since.
        ([0.5, 1, [0, 2], 2.5, 3], []),
        ([0.5, 1, 1.5, [0, 2], 2.5], [(LIFETIME, 3, 4, 2, 0.5, False)]),
        ([0.25, 0.5, [0, 0.75], 1, 1.25], [(LIFETIME, 2, 3, 0.8, 0.2, False)]),
        ([0, [500, 0.5], 1, 1.5, 2], [(SPIKE, 1, 2, 500.5, 0.5, True)]),
        ([0, [25, 0.5], 1, 1.5, 2], [(SPIKE, 1, 2, 25.5, 0.5, False)]),
        ([10, 20, 30, 40, 50, [0, 60], 70], [(LIFETIME, 5, 6, 60, 10, True)]),
        # After a zero, only what nobody could have used is surely the total again.
        ([0, 150, 150.5, 151, 151.5], [(LIFETIME, 1, 2, 150, 0, False)]),
        ([0, 151, 151.5, 152, 152.5], [(LIFETIME, 1, 2, 151, 0, True)]),
        ([[0, 900], 900.5, 901, 901.5], [(SPIKE, 0, 1, 900, 0, False)]),
        ([[0, 20], 140, 140.5, 141, 141.5], []),
        # A fall in the first hours, and in the last.
        ([900, 900.5, 900, 900.5, 901, 901.5], [(SPIKE, 1, 3, 0, 0, False)]),
        ([900, 0, 901, 901.5, 902, 902.5], [(LIFETIME, 1, 3, 901, 1, True)]),
        ([900, 900.5, 901, 901.5, 899.5], [lasting(4, -2)]),
    ],
)
def test_a_young_register(readings, faults):
    assert summary(recorded(readings, UP)) == faults


@pytest.mark.parametrize(
    ("off", "lump", "kind"),
    [
        (-900, 0, LIFETIME),
        (900, 0, SPIKE),
        # The hour's own use explains a fall of up to 2.4 kWh, or twice that use.
        (-2.4, 0, None),
        (-2.5, 0, LIFETIME),
        (-20, 9.2, LIFETIME),
        (-20, 9.3, None),
    ],
)
def test_a_false_reading_within_an_hour_spoils_only_five_minute_rows(off, lump, kind):
    readings = register([0.6] * 60, 1000, 12)
    readings[-18] += off
    readings[-15:] = [each + lump for each in readings[-15:]]
    faults = faults_of(recorded(readings, TOTAL, 12, 3))
    assert [(each.kind, each.certain) for each in faults] == [(kind, True)] * bool(kind)
    for fault in faults:
        assert (fault.start, fault.end) == (START + 58 * HOUR, START + 59 * HOUR)
        right = [each.right for each in fault.corrections]
        assert right == pytest.approx([0.05] * 9 + [0.05 + lump, 0.05, 0.05])
