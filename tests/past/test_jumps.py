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
        ([0, -0.2, 0], [(NEGATIVE, 1, 4, 0.3, 0.3, False)]),
        ([0, -0.2, 0, 0.1], [(NEGATIVE, -1, 2, 0.3, 0.3, False)]),
        # It climbs back by use.
        ([-3, *[0.5] * 5, 1.25], [lasting(0, -3)]),
        # It comes back to less than it was.
        ([500, -503], [lasting(0, 500), lasting(1, -503)]),
        # It is certain if it lands within a tenth of the jump.
        ([500, -455], [(SPIKE, 0, 2, 45, 45, True)]),
        ([500, -454], [(SPIKE, 0, 2, 46, 46, False)]),
        # Meanwhile a home uses 30 kWh an hour, for twelve hours at most.
        ([500, -440], [(SPIKE, 0, 2, 60, 60, False)]),
        ([500, -439], [lasting(0, 500), lasting(1, -439)]),
        ([500, 0.5, 0.5, -440], [(SPIKE, 0, 4, 61, 61, False)]),
        ([500, 0.5, 0.5, -439], [lasting(0, 500), lasting(3, -439)]),
        ([900, *[0] * 20, -540], [(SPIKE, 0, 22, 360, 360, False)]),
        ([900, *[0] * 20, -539], [lasting(0, 900), lasting(21, -539)]),
        # And no more than the jump itself.
        ([-20, 40], [(NEGATIVE, 0, 2, 20, 20, False)]),
        ([-20, 41], [lasting(0, -20), lasting(1, 41)]),
        # What it counts while it is away is use, if that is small beside the jump.
        ([500, 0.5, 140, 0.5, -500], [(SPIKE, 0, 5, 141, 141, True)]),
        ([500, 0.5, 250, 0.5, -750], [(SPIKE, 0, 5, 1, 1, True)]),
        # If it counted more there than it kept, these may be three meters.
        ([1000, 140, 0.5, -1138.5], [(SPIKE, 0, 4, 2, 2, False)]),
        ([500, *[3, 0.5] * 15, -500], [(SPIKE, 0, 32, 52.5, 52.5, True)]),
        # What happens just before or after it stays out of it.
        ([20, -500, 500], [(LIFETIME, 1, 3, 0, 0, True)]),
        ([20, 0.5, -500, 500], [(LIFETIME, 2, 4, 0, 0, True)]),
        ([-500, 501, 200], [(LIFETIME, 0, 2, 1, 1, True), lasting(2, 200)]),
        # Up to twice the peak is a step like any other.
        ([1, 0, 0, -1], [(NEGATIVE, 0, 4, 0, 0, False)]),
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
        ([0.5, -0.5, 0], (NEGATIVE, 1, 4, 9.5, 9.5, False)),
        ([0, -5, 4.5], (NEGATIVE, -1, 2, 5, 5, False)),
    ],
)
def test_on_a_busy_meter_a_small_fall_is_undone_by_the_hour_beside_it(steps, fault):
    assert said(steps, usual=10) == [fault]


@pytest.mark.parametrize(
    ("steps", "known", "certain"),
    [
        # A home gives back up to 30 kWh in an hour, and takes them in the next.
        ([-30, 30], 400, False),
        ([-31, 31], 400, True),
        ([30, -30], 400, False),
        ([31, -31], 400, True),
        # It takes 48 hours of use to know a meter, and until then over 150 kWh.
        ([-31, 31], 37, False),
        ([-31, 31], 38, True),
        ([-150, 150], 5, False),
        ([-151, 151], 5, True),
        # The jump is four times the most that an hour has used.
        ([8, 0.5, -31, 31], 400, False),
        ([7, 0.5, -31, 31], 400, True),
    ],
)
def test_a_return_proves_a_jump_that_is_beyond_the_meters_use(steps, known, certain):
    assert [each[-1] for each in said(steps, known=known)] == [certain]


@pytest.mark.parametrize(
    ("false", "certain"),
    [
        ([0, 20.2], True),
        ([[0, 20.1], 20.2], True),
        # After hours without rows, a counter that restarted may have got as far.
        ([0, *[None] * 5, 20.7], False),
        # A new meter at 3 kWh, and long after the first charge of a car.
        ([3, 20.2], True),
        ([*[3] * 13, 20.2], False),
        ([0, 25], False),
    ],
)
def test_a_small_total_that_is_booked_again(false, certain):
    readings = [*register([0.1] * 200, 0), *false, *register([0.1] * 9, false[-1])]
    assert [each[-1] for each in summary(recorded(readings, UP))] == [certain]


@pytest.mark.parametrize(
    ("gap", "used", "new_sum", "certain"),
    [
        (24, 0, 0, True),
        # Within a day nothing is purged, so somebody has taken it off.
        (23, 0, 0, False),
        (0, 0, 0, False),
        # It may hold the use of its own hour, but not that of the gap.
        (24, 9, 0.43, True),
        (24, 0.43, 0.43, False),
        (24, 9, 2.43, False),
        (24, 9, -0.43, False),
        # That is 60 kWh less, as a person would type it.
        (24, 0.5, 0.25, False),
    ],
)
def test_a_sum_that_starts_again_after_a_gap(gap, used, new_sum, certain):
    steps = [0.5] * 119 + [0.25] + [None] * gap + [used] + [0.5] * 9
    tables = stepped(steps, booked={121 + gap: new_sum - 59.75})
    ((kind, *_, is_certain),) = summary(tables)
    assert (kind, is_certain) == (NEGATIVE, certain)


@pytest.mark.parametrize(
    ("steps", "booked", "faults"),
    [
        # Somebody may have taken it off.
        ([0.5], [-15_000], [(NEGATIVE, 0, 1, -15_000, 0.5, False)]),
        # The reading of 1,200 kWh once more, and a figure that is only near it.
        ([0.5], [1200.5], [(LIFETIME, 0, 1, 1200.5, 0.5, True)]),
        ([0.5], [1200.75], [(LIFETIME, 0, 1, 1200.8, 0.5, True)]),
        ([0.5], [1202], [(SPIKE, 0, 1, 1202, 0.5, False)]),
        # Nobody adds 150 MWh.
        ([0.5], [150_000], [(SPIKE, 0, 1, 150_000, 0.5, False)]),
        ([0.5], [150_101], [(SPIKE, 0, 1, 150_101, 0.5, True)]),
        ([0], [-0.5], [(NEGATIVE, 0, 1, -0.5, 0, False)]),
        ([150], [1350], [(LIFETIME, 0, 1, 1350, 150, False)]),
        ([151], [1351], [(SPIKE, 0, 1, 1351, 0, False)]),
        # Somebody has put it right to within the use, or half of the jump.
        ([-500, 501], [0, 1.5], []),
        ([-500, 501], [0, 2], []),
        # Half of it is put right. That figure stands, and the rest is still certain.
        ([-500, 501], [0.25, 501], [(LIFETIME, 0, 2, 501.2, 1, True)]),
        ([-500, 501], [-90, 501], [(LIFETIME, 0, 2, 411, 1, False)]),
        ([-20, 40], [0, 20], []),
        ([-20, 40], [-1, 21], [(NEGATIVE, 0, 2, 20, 20, False)]),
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
        ([0, [500, 0.5], 1, 1.5, 2], [(SPIKE, 1, 2, 500.5, 0, False)]),
        ([0, [25, 0.5], 1, 1.5, 2], [(SPIKE, 1, 2, 25.5, 0, False)]),
        ([10, 20, 30, 40, 50, [0, 60], 70], [(LIFETIME, 5, 6, 60, 10, False)]),
        # Its owner may have set it to the use so far.
        ([0, 9000, 9000.5, 9001, 9001.5], [(LIFETIME, 1, 2, 9000, 0, False)]),
        ([[0, 900], 900.5, 901, 901.5], [(SPIKE, 0, 1, 900, 0, False)]),
        ([[0, 20], 140, 140.5, 141, 141.5], []),
        # A fall in the first hours, and in the last.
        ([900, 900.5, 900, 900.5, 901, 901.5], [(NEGATIVE, 2, 4, 0, 0, False)]),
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
        # Export explains a fall of up to 30 kWh, or twice the hour's own use.
        (-30, 0, None),
        (-30.1, 0, LIFETIME),
        (-40, 9.2, LIFETIME),
        (-40, 19.3, None),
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


@pytest.mark.parametrize(
    ("first", "gap", "step", "added", "certain"),
    [
        (1000.25, 0, 0.5, 1200.25, True),
        (1000.25, 0, 0.5, 1200.75, True),
        # Somewhere within the hour's use, if that is a hundredth of the reading.
        (1000.25, 0, 0.5, 1200.5, True),
        (1000.25, 0, 11.9, 1200.5, True),
        (1000.25, 0, 12.5, 1200.5, False),
        (1000.25, 3, 0.5, 1200.5, False),
        (1000.25, 3, 0.5, 1200.25, True),
        # A person would type 1,200.
        (999.75, 0, 0.5, 1200, False),
    ],
)
def test_an_excess_that_is_the_reading_again(first, gap, step, added, certain):
    steps = [0.5] * 400 + [None] * gap + [step] + [0.5] * 9
    tables = stepped(steps, first, {401 + gap: step + added})
    assert [each[-1] for each in summary(tables)] == [certain]


def test_a_user_who_made_the_sum_the_number_on_the_meter():
    idle = [0] * 9
    assert summary(stepped(idle, 1234.5, {5: 1234.5}))[0][-1] is False
    assert summary(stepped(idle, 1234.5, {2: 7, 5: 1234.5}))[-1][-1] is False
    replaced = stepped([-765.5, *idle], 2000, {1: 0, 5: 1234.5})
    assert summary(replaced)[-1][-1] is False


def test_a_five_minute_row_proves_a_spike_within_the_hour():
    readings = register([0.6] * 60, 1000, 12)
    readings[-18] += 4321
    assert [(e[0], e[-1]) for e in summary(recorded(readings, UP, 12, 3))] == [
        (SPIKE, True)
    ]
    assert [(e[0], e[-1]) for e in summary(recorded(readings, UP, 12))] == [
        (SPIKE, False)
    ]


@pytest.mark.parametrize(("added", "certain"), [(14, True), (16, False)])
def test_a_lost_sum_that_the_user_made_up_for_by_a_quarter(added, certain):
    steps = [0.5] * 120 + [None] * 24 + [0] + [0.5] * 9
    faults = summary(stepped(steps, booked={145: -60, 148: 0.5 + added}))
    assert faults == [(NEGATIVE, 145, 146, -60, 0, certain)]


def test_a_sum_that_starts_again_after_a_row_without_one():
    hours, fine = stepped([0.5] * 120 + [None, 0] + [0.5] * 9, booked={122: -60})
    hours = hours._replace(without_sum=[hours.starts[121] - 3600])
    assert summary((hours, fine)) == [(NEGATIVE, 122, 123, -60, 0, True)]


@pytest.mark.parametrize("jumps", [[400, -440], [-440, 400], [400, 500, -940]])
def test_jumps_of_a_net_meter_that_nearly_cancel_are_no_wrong_scale(jumps):
    days = ([0.3] * 10 + [-2] * 6 + [0.9] * 8) * 9
    faults = summary(stepped([*days, *jumps, *days]))
    assert {each[0] for each in faults} == {SPIKE, NEGATIVE}
    assert not any(each[-1] for each in faults)


@pytest.mark.parametrize(("counted", "lands", "certain"), [(0, 4, True), (1, 4, False)])
def test_two_meters_that_both_counted_must_meet_closely(counted, lands, certain):
    assert [each[-1] for each in said([-900, counted, 900 + lands])] == [certain]
