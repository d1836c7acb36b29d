"""Counters of every kind: true ones are left alone, and lies are listed.

COUNTER_TIMES=10 tries ten times as many.
"""

from itertools import pairwise
import os
import random

import pytest

from .counters import KINDS, counter, true_history
from .series import HOUR, START, Cycle, faults_of, recorded, use_by_hour

TIMES = int(os.environ.get("COUNTER_TIMES", "1"))
TRUE_COUNTERS = 10_000 * TIMES
SPOILED_OF_EACH = 100 * TIMES


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_fix_changes_no_sum_of_a_true_counter(kind):
    changed = []
    for seed in range(KINDS.index(kind), TRUE_COUNTERS, len(KINDS)):
        true, tables = true_history(seed)
        certain = [each for each in faults_of(tables, true.bounds) if each.certain]
        # A register that jumps and comes back to its own course is a false reading,
        # even if two meters made it. Then the fix must book what was used.
        if certain and not (true.came_back and is_use(true, tables[0], certain)):
            changed.append(seed)
    assert changed == []


def is_use(true, hours, faults):
    """Whether each fault's right amount is what one meter would have counted."""
    for fault in faults:
        before = hours.starts[hours.starts.index(fault.start) - 1]
        first, last = (int(at - START) // HOUR for at in (before, fault.end - HOUR))
        used = true.one_meter[last][-1] - true.one_meter[first][-1]
        if abs(fault.whole.right - used) > true.bounds.negligible:
            return False
    return True


# Each makes a counter lie from hour `first` on, and returns its rows. It returns None
# where the rows would be those of a true counter.


def showing(true, hours, false):
    states = list(true.states)
    for hour in hours:
        *said, last = states[hour]
        states[hour] = [*said, round(false(last), 3)]
    return recorded(states, true.state_class)


def within_a_cycle(true, first, length):
    """As many of these hours as lie before the last one of a cycle."""
    hours = range(first, min(first + length + 1, len(true.use)))
    end = next((each for each in hours if each in true.restarts), hours.stop)
    return range(first, end - 1)


def is_more_than_a_run(true, first):
    """Else a zero and its return are what a valve does that runs again."""
    reading = abs(true.states[first - 1][-1])
    falls = (true.states[h - 1][-1] - true.states[h][-1] for h in true.restarts)
    days = sum(each > true.bounds.negligible for each in falls)
    has_its_hour = true.kind == "daily" and days > 12
    return reading > max(
        true.bounds.negligible, 0 if has_its_hour else 3 * max(map(abs, true.use))
    )


def zero(dice, true, first):
    hours = within_a_cycle(true, first, dice.choice((1, 1, 3, 12)))
    return is_more_than_a_run(true, first) and showing(true, hours, lambda _: 0)


def blink(dice, true, first):
    states = list(true.states)
    states[first] = [*states[first], 0, states[first][-1]]
    is_seen = is_more_than_a_run(true, first) and first not in true.restarts
    return is_seen and recorded(states, true.state_class)


def old_total(dice, true, first):
    old = true.states[first - dice.choice((5, 50))][-1]
    hours = within_a_cycle(true, first, dice.choice((1, 3)))
    fall = true.states[first - 1][-1] - old
    is_seen = old and fall > true.bounds.negligible and is_more_than_a_run(true, first)
    return is_seen and showing(true, hours, lambda _: old)


def spike(dice, true, first):
    amount = 10 ** dice.uniform(3, 7)
    return showing(true, range(first, first + dice.choice((1, 3))), amount.__add__)


def all_ones(dice, true, first):
    hours = range(first, first + dice.choice((1, 3)))
    return showing(true, hours, lambda _: 4294967.295)


def leap(dice, true, first):
    amount = 10 ** dice.uniform(3.5, 6)
    end = min((h for h in true.restarts if h > first), default=len(true.use))
    return showing(true, range(first, end), amount.__add__)


def watt_hours(dice, true, first):
    """For three days it counts a thousand times too fast."""
    states, extra = list(true.states), 0
    for hour in range(first, len(states)):
        *said, last = states[hour]
        said = [each for each in said if isinstance(each, Cycle) or not each]
        extra *= hour not in true.restarts
        extra += 999 * true.use[hour] * (hour < first + 72)
        states[hour] = [*said, round(last + extra, 3)]
    # A few hours within what a home can use may be a new machine.
    used = [1000 * each for each in true.use[first : first + 72] if each]
    is_seen = len(used) > 24 or max(used, default=0) > 1.01 * true.bounds.impossible
    is_known = sum(map(bool, true.use[:first])) > 24
    return is_seen and is_known and recorded(states, true.state_class)


def no_last_reset(dice, true, first):
    states = [[s for s in said if not isinstance(s, Cycle)] for said in true.states]
    hours, fine = recorded(states, "total")
    # One that shows only the size of each run may as well be a net meter.
    least = true.bounds.negligible
    deep = [b < a / 2 for a, b in pairwise(hours.states) if b < a - least]
    return sum(deep) > len(deep) * 0.75 and (hours, fine)


def lost_sum(dice, true, first):
    hours, fine = true.tables()
    hours.sums[first:] = [each - hours.sums[first] for each in hours.sums[first:]]
    return first not in true.restarts and (hours, fine)


ANY = (spike, all_ones, leap, watt_hours, lost_sum)
LIES = {
    "lifetime": (*ANY, zero, blink, old_total),
    "each run": (*ANY, no_last_reset),
    "daily": (*ANY, zero, blink, old_total, no_last_reset),
    "monthly": (*ANY, zero, blink, old_total, no_last_reset),
    "net": (*ANY, zero),
}


def is_listed(kind, lie, seed):
    """None if the lie spoils nothing."""
    dice = random.Random(seed)
    true = counter(dice, kind, 1600 if kind == "monthly" else 600)
    if not (tables := lie(dice, true, dice.randrange(200, 500))):
        return None
    truth, booked = (use_by_hour(each[0]) for each in (true.tables(), tables))
    least = 1.01 * true.bounds.negligible
    wrong = [hour for hour in truth if abs(booked[hour] - truth[hour]) > least]
    faults = faults_of(tables, true.bounds)
    if not wrong:
        return None
    return any(each.start <= hour <= each.end for each in faults for hour in wrong)


@pytest.mark.parametrize(
    ("kind", "lie"), [(kind, lie) for kind, lies in LIES.items() for lie in lies]
)
def test_each_lie_of_each_kind_of_counter_is_listed(kind, lie):
    listed = {seed: is_listed(kind, lie, seed) for seed in range(SPOILED_OF_EACH)}
    assert [seed for seed, each in listed.items() if each is False] == []
    assert sum(map(bool, listed.values())) >= SPOILED_OF_EACH / 10
