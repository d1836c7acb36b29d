"""Days of a total beside a power, in kWh and kW, that may or may not be a repair."""

import math
import random

import pytest

from custom_components.se_metering.meter.power_checks import (
    PowerOfTenCheck,
    StandstillCheck,
)


def told(load, *, days=7, every=10, is_whole=False):
    """`load` gives an hour's power and true use. The total comes `every` minutes."""
    ratios, stands = PowerOfTenCheck(), StandstillCheck()
    total, found = 0.0, set()
    for minute in range(0, days * 1440, 10):
        now = 60 * minute
        if not minute % every:
            shown = round(total, 2)
            found.add(ratios.feed_total(shown, 0.01, now, is_whole=is_whole))
            stands.feed_total(shown, 0.01, now)
        if not minute % 60:
            power, used = load(minute // 60)
        ratios.feed_demand(power, now)
        stands.feed_demand(power, now)
        total += used / 6
        found.add("stands" if stands.is_behind(now) else None)
    return found - {None, 1}


def sun(hour):
    return max(0, -4 * math.cos(hour * math.pi / 12))


@pytest.mark.parametrize("seed", range(20))
def test_true_homes_raise_nothing(seed):
    rng = random.Random(seed)

    def use():
        return 0.05 * 30 ** rng.random()

    def one_phase(hour):
        return (power := use()), power + use() + use() + 11 * (hour % 24 < 6)

    assert not told(one_phase)
    assert not told(lambda _: (0.03, 0.3))
    assert not told(lambda hour: (use(), sun(hour + seed)))
    assert not told(lambda _: (use(), 0))
    assert not told(lambda _: (power := use(), power), every=1440, is_whole=True)


@pytest.mark.parametrize("is_whole", [True, False])
@pytest.mark.parametrize("factor", [6, 10, 60, 3600, 1 / 60])
def test_any_large_factor_is_found(factor, is_whole):
    def load(hour):
        return (power := 1 + hour % 5), power * factor

    found = told(load, days=2, is_whole=is_whole)
    assert [min(found), max(found)] == pytest.approx([factor] * 2, rel=0.05)


@pytest.mark.parametrize(("power", "found"), [(0.6, {"stands"}), (0.002, set())])
def test_a_standstill_needs_a_power_that_would_have_moved_it(power, found):
    assert told(lambda hour: (0.6, 0.6) if hour < 2 else (power, 0), days=1) == found
