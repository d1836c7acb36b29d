"""What a meter tells its features was used, in kWh from counts of Wh."""

from fractions import Fraction
import time

import pytest

from custom_components.se_metering.meter.meter import Origin
from custom_components.se_metering.meter.settings import Settings
from tests.bill.meters import meter

TOTAL, TIER_1, TIER_2 = 0x0000, 0x0100, 0x0102


@pytest.fixture
def watch(clock):
    def watch(values, **settings):
        watched, began, told = meter(values=values, **settings), time.time(), []

        def note(uses):
            told.append(
                {
                    register: (
                        round((use.since - began) / 60),
                        round((use.until - began) / 60),
                        use.amount and round(use.amount, 6),
                    )
                    for register, use in uses.items()
                }
            )

        async def read(*counts):
            """One a minute. Return the minutes and the amount of each use."""
            for each in counts:
                await clock.advance(60)
                frame = each if isinstance(each, dict) else {TOTAL: each}
                watched.receive(frame, Origin.REPORT)
            heard, told[:] = list(told), []
            return [each.get(TOTAL, each) for each in heard]

        watched.watch_use(note)
        return watched, read

    return watch


async def test_a_rise_and_a_repeat_are_told_and_a_non_value_is_not(watch):
    _, read = watch({TOTAL: 5000})
    assert await read(5020, 5020, None, 5050) == [(0, 1, 0.02), (1, 2, 0), (2, 4, 0.03)]


async def test_a_lie_is_not_told_and_what_follows_reaches_back_to_the_last_rise(watch):
    _, read = watch({TOTAL: 5000})
    assert await read(5020, 5020, 900_000_000, 0) == [(0, 1, 0.02), (1, 2, 0)]
    assert await read(5100) == [(1, 5, 0.08)]


async def test_a_reset_is_no_use_and_what_is_counted_from_it_is(watch):
    _, read = watch({TOTAL: 5_000_000})
    told = await read(5_000_020, 0, 20, 40, 60)
    assert sum(amount for _, _, amount in told) == pytest.approx(0.08)


async def test_a_false_rise_is_taken_back(watch):
    _, read = watch({TOTAL: 5000})
    told = await read(5020, 5040, 5500, 5060, 5080, 5100)
    assert [amount for _, _, amount in told[:3]] == [0.02, 0.02, 0.46]
    assert sum(amount for _, _, amount in told) == pytest.approx(0.1)


async def test_a_first_zero_that_was_false_is_no_start_to_count_from(watch):
    _, read = watch({TOTAL: 0})
    told = await read(5_000_000, 5_000_020, 5_000_040)
    assert [amount for _, _, amount in told] == [None, 0.02]


async def test_the_dial_and_a_divisor_set_the_total_anew(watch):
    watched, read = watch({TOTAL: 5000})
    watched.set_reading(TOTAL, Fraction(7000))
    assert await read(5020) == [(0, 0, None), (0, 1, 0.02)]
    watched.apply_settings(Settings(divisor=100))
    assert await read(5021) == [(1, 1, None), (1, 2, 0.01)]


async def test_an_export_of_a_net_meter_is_no_import(watch):
    _, read = watch({TOTAL: 5000}, counter="net")
    assert await read(4980, 4990) == [(0, 1, 0), (1, 2, 0.01)]


async def test_the_registers_of_a_frame_are_told_together(watch):
    _, read = watch({TIER_1: 5000, TIER_2: 7000})
    told = await read({TIER_1: 5010, TIER_2: 7000})
    assert told == [{TIER_1: (0, 1, 0.01), TIER_2: (0, 1, 0)}]


async def test_use_counts_from_when_somebody_listens(clock):
    watched, told = meter(values={TOTAL: 5000}), []
    for count in (5020, 5050):
        await clock.advance(60)
        watched.receive({TOTAL: count}, Origin.REPORT)
        if count == 5020:
            watched.watch_use(told.append)
    ((since, until, amount, total),) = (each[TOTAL] for each in told)
    assert (until - since, amount, total) == pytest.approx((60, 0.03, 5.05))
