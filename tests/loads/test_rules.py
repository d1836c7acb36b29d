"""The pure rules, and a load's state on top of them. Times are in seconds."""

import json
import random

import pytest

from custom_components.se_metering.features.loads.rules import (
    NO_CALENDAR,
    CommandRejectedError,
    Controller,
    Level,
    LevelPeriod,
    Levels,
    Reason,
)
from custom_components.se_metering.features.loads.state import LoadState
from custom_components.se_metering.storage.codec import dump, load

DAY = 86400


def refusal(command, *arguments):
    with pytest.raises(CommandRejectedError) as refused:
        command(*arguments)
    return refused.value.reason


def random_period(dice, now):
    start = now + dice.choice((-900, -60, 0, 0, 0, 60, 600, 1800))
    length = dice.choice((-60, 0, 60, 600, 1800, 7200, DAY, DAY + 1))
    return LevelPeriod(
        start, start + length, dice.choice((0, 100, dice.uniform(-5, 105)))
    )


class Limits:
    """The limits that are in force, kept as the standard words it."""

    def __init__(self):
        self.periods = []

    def add(self, now, new):
        self.periods = [
            each
            for each in self.periods
            if each.start > now and each.start != new.start
        ] + [new]

    def at(self, now):
        levels = [level for start, end, level in self.periods if start <= now < end]
        return min(levels, default=100)


@pytest.mark.parametrize("seed", range(12))
def test_no_level_ever_exceeds_an_active_limit(seed):
    dice, now, limits, calendar = random.Random(seed), 1e9, Limits(), NO_CALENDAR
    state = LoadState(steps=Levels(dice.choice((100, 100 / 3, 10, 100 / 255))))
    state.appear(100, True)
    binding = 0
    for _ in range(250):
        now += dice.choice((0, 0, 1, 60, 60, 540, 600, 3600))
        if dice.random() < 0.1:
            calendar = Level(dice.uniform(0, 100), Reason.SCHEDULE)
        state.advance(now, calendar)
        before = dump(state)
        try:
            match dice.randrange(8):
                case 0 | 1:
                    state.limit(period := random_period(dice, now))
                    limits.add(now, period)
                case 2:
                    state.set_level(random_period(dice, now))
                case 3:
                    state.boost(dice.choice((-1, 0, 60, 3600)))
                case 4:
                    state.move_by_hand(dice.uniform(0, 100))
                case 5:
                    state.shed.cap = state.steps.floor(dice.uniform(0, 200))
                    state.meter_is_silent = dice.random() < 0.2
                case 6:
                    state = load(LoadState, json.loads(json.dumps(before)))
                    assert dump(state) == before
                    state.appear(dice.uniform(0, 100), False)
        except CommandRejectedError:
            assert dump(state) == before
        state.settle()
        assert max(state.level.percent, state.position) <= limits.at(now) + 1e-5
        binding += state.level.reason is Reason.LIMIT
    assert binding


@pytest.mark.parametrize("seed", range(6))
def test_the_level_does_not_depend_on_how_often_it_is_asked_for(seed):
    dice, often = random.Random(seed), Controller()
    for _ in range(6):
        often = often.with_setting(LevelPeriod(t := dice.randrange(1, 99), t + 40, t))
    for _ in range(3):
        often = often.with_limit(LevelPeriod(t := dice.randrange(1, 99), t + 9, t))
    once = often = often.with_boost(30)
    for now in range(150):
        often = often.at(now)
        assert once.at(now) == often


@pytest.mark.parametrize("add", [Controller.with_limit, Controller.with_setting])
def test_the_bounds_of_a_period(add):
    new = Controller()
    for level in (0, 100):
        assert add(new, LevelPeriod(0, DAY, level)).level().percent == level
    for period, reason in (
        (LevelPeriod(0, 9, -0.1), "load_bad_level"),
        (LevelPeriod(0, 9, 100.1), "load_bad_level"),
        (LevelPeriod(0, 9, float("nan")), "load_bad_level"),
        (LevelPeriod(9, 8.9, 50), "load_end_before_start"),
        (LevelPeriod(9, DAY + 9.1, 50), "load_period_too_long"),
    ):
        assert refusal(add, new, period) == reason


@pytest.mark.parametrize("add", [Controller.with_limit, Controller.with_setting])
def test_a_waiting_period_is_replaced_or_cancelled_by_its_start(add):
    waiting = add(Controller(), LevelPeriod(10, 20, 50))
    assert add(waiting, LevelPeriod(10, 30, 60)).at(25).level().percent == 60
    assert add(waiting, LevelPeriod(10, 30, 60)).at(15).level().percent == 60
    assert add(waiting, LevelPeriod(10, 10, 50)) == Controller()
    assert add(Controller(), LevelPeriod(-10, 0, 50)) == Controller()


@pytest.mark.parametrize("add", [Controller.with_limit, Controller.with_setting])
def test_no_more_than_48_periods_wait(add):
    full = Controller()
    for start in range(1, 49):
        full = add(full, LevelPeriod(start, 99, 50))
    assert refusal(add, full, LevelPeriod(0.5, 99, 50)) == "load_too_many_periods"
    assert add(full, LevelPeriod(0, 99, 40)).level().percent == 40


def test_the_bounds_of_a_boost():
    assert Controller().with_boost(DAY).level() == (100, "boost", DAY)
    assert Controller().with_boost(0) == Controller()
    for seconds in (-0.1, DAY + 0.1, float("nan")):
        assert refusal(Controller().with_boost, seconds) == "load_bad_duration"


def test_of_overlapping_limits_the_lowest_holds_and_the_longest_is_named():
    rules = Controller()
    for period in (
        LevelPeriod(1, 50, 60),
        LevelPeriod(2, 20, 40),
        LevelPeriod(3, 30, 40),
    ):
        rules = rules.with_limit(period)
    assert rules.at(3).level() == (40, "limit", 30)
    assert rules.at(30).level() == (60, "limit", 50)
    assert rules.at(30).level(Level(60, Reason.SCHEDULE)).reason == "limit"


def test_a_setting_that_starts_ends_the_one_before():
    rules = (
        Controller()
        .with_setting(LevelPeriod(1, 99, 60))
        .with_setting(LevelPeriod(5, 9, 40))
    )
    assert [rules.at(now).level().percent for now in (0, 1, 5, 9)] == [100, 60, 40, 100]


def test_a_limit_ends_a_setting_that_starts_with_it_but_not_a_later_one():
    rules = Controller().with_setting(LevelPeriod(5, 99, 10))
    assert rules.with_limit(LevelPeriod(5, 9, 40)).at(9).level() == NO_CALENDAR
    assert (
        rules.with_limit(LevelPeriod(4, 9, 40)).at(4).at(6).at(9).level().percent == 10
    )


def test_a_calendar_entry_ends_a_setting_only_within_a_limit():
    rules = Controller().with_setting(LevelPeriod(0, 99, 10))
    assert rules.with_calendar_entry() == rules


def test_a_clock_that_is_set_back_lifts_no_limit():
    rules = Controller(now=100).with_setting(LevelPeriod(110, 120, 10))
    rules = rules.with_limit(LevelPeriod(100, 105, 40)).with_boost(5).at(50)
    assert (rules.level(), rules.boost_left) == ((40, "limit", 105), 5)
    assert rules.at(110).level() == (10, "setting", 120)


def seen_at(position, **fields):
    state = LoadState(steps=Levels(10), **fields)
    state.appear(position, False)
    return state


def position_at(state, now, calendar=NO_CALENDAR):
    state.advance(now, calendar)
    state.settle()
    return state.position


def test_a_hand_holds_until_the_level_changes():
    state, low = seen_at(100), Level(30, Reason.SCHEDULE, 50)
    assert position_at(state, 0, low) == 30
    state.move_by_hand(75)
    assert position_at(state, 1, low._replace(until=60)) == 75
    assert state.is_delivered
    assert position_at(state, 2) == 100
    assert not state.is_delivered


def test_a_block_of_100_turns_a_load_on_but_its_end_does_not():
    state = seen_at(0)
    assert position_at(state, 1, Level(100, Reason.SCHEDULE)) == 100
    state.move_by_hand(0)
    assert position_at(state, 2) == 0


def test_each_setting_overrules_the_hand_once():
    state = seen_at(0)
    state.set_level(LevelPeriod(5, 9, 50))
    assert position_at(state, 0) == 0
    state.set_level(LevelPeriod(9, 20, 50))
    assert position_at(state, 5) == 50
    state.move_by_hand(0)
    assert [position_at(state, now) for now in (6, 9)] == [0, 50]
    state.move_by_hand(0)
    state.set_level(LevelPeriod(9, 20, 50))
    assert position_at(state, 9) == 50


def test_a_limit_turns_nothing_on():
    state = seen_at(100)
    state.set_level(LevelPeriod(0, 99, 50))
    state.move_by_hand(0)
    state.limit(LevelPeriod(0, 9, 70))
    assert [position_at(state, now) for now in (0, 9)] == [0, 0]
    assert not state.is_held_back


def test_a_boost_gives_way_to_the_hand_and_ends_where_it_began():
    state = seen_at(20)
    state.boost(10)
    assert [position_at(state, now) for now in (0, 10)] == [100, 20]
    state.boost(10)
    state.move_by_hand(40)
    assert [position_at(state, now) for now in (11, 20)] == [40, 40]


def test_a_boost_ends_on_the_schedule():
    state, low = seen_at(100), Level(30, Reason.SCHEDULE)
    position_at(state, 0, low)
    state.move_by_hand(70)
    state.boost(0)
    assert position_at(state, 0, low) == 70
    state.boost(10)
    assert [position_at(state, now, low) for now in (0, 10)] == [100, 30]


@pytest.mark.parametrize(("cap", "left"), [(0, 10), (50, 0)])
def test_a_boost_is_paused_only_while_the_meter_leaves_it_nothing(cap, left):
    state = seen_at(100)
    state.boost(10)
    state.shed.cap = cap
    assert [position_at(state, now) for now in (0, 99)] == [cap, cap]
    assert (state.controller.boost_left, state.level) == (left, (cap, "shed", None))


@pytest.mark.parametrize(
    ("command", "returns_at", "position"),
    [
        (lambda state: None, 30, 30),
        (lambda state: state.set_level(LevelPeriod(0, 9, 50)), 30, 50),
        (lambda state: state.boost(9), 30, 100),
        (lambda state: state.limit(LevelPeriod(0, 9, 50)), 30, 50),
        (lambda state: state.limit(LevelPeriod(0, 9, 50)), 0, 0),
    ],
)
def test_a_load_that_returns_gets_its_level_if_we_had_set_it(
    command, returns_at, position
):
    state = seen_at(80)
    command(state)
    position_at(state, 0)
    state.is_delivered = True
    state.appear(returns_at, False)
    assert position_at(state, 1) == position
    assert state.is_delivered == (position == returns_at)


@pytest.mark.parametrize(
    ("steps", "level", "floor", "ceil"),
    [
        (Levels(), 99.9, 0, 100),
        (Levels(), 100, 100, 100),
        (Levels(10), 0, 0, 0),
        (Levels(10), 30 - 1e-9, 30, 30),
        (Levels(10), 30 + 1e-9, 30, 30),
        (Levels(30), 95, 90, 100),
        (Levels(30), 100 - 1e-9, 100, 100),
        (Levels(10), -5, 0, 0),
    ],
)
def test_steps(steps, level, floor, ceil):
    assert (steps.floor(level), steps.ceil(level)) == (floor, ceil)


def test_a_charger_of_6_to_16_amperes_draws_6_at_level_0():
    steps = Levels(10, lowest_share=6 / 16)
    assert steps.share(59) == pytest.approx(5 / 16)
    assert steps.level_for(5.9 / 16) == 50


def test_what_refuses_a_command():
    period = LevelPeriod(0, 9, 50)
    limited, boosted = Controller().with_limit(period), Controller().with_boost(9)
    assert refusal(limited.with_setting, period) == "load_is_limited"
    assert refusal(boosted.with_setting, period) == "load_is_boosted"
    assert refusal(LoadState(is_input=True).boost, 9) == "load_is_input"


@pytest.mark.parametrize("add", [Controller.with_limit, Controller.with_setting])
def test_a_period_that_began_this_instant_is_ended_by_the_next(add):
    rules = add(add(Controller(), LevelPeriod(0, 9, 10)), LevelPeriod(5, 9, 50))
    assert rules.level() == NO_CALENDAR


def test_each_command_takes_effect_without_time_passing():
    state = seen_at(100)
    state.set_level(LevelPeriod(0, 9, 20))
    assert state.wanted == 20
    state.boost(5)
    state.boost(0)
    assert state.wanted == 20
    state.limit(LevelPeriod(0, 9, 70))
    assert state.allowed == 70


def test_within_a_limit_only_a_new_block_ends_a_setting():
    state, block = seen_at(100), Level(80, Reason.SCHEDULE, 50)
    state.set_level(LevelPeriod(1, 99, 10))
    state.limit(LevelPeriod(0, 99, 50))
    assert position_at(state, 0, block) == 50
    assert position_at(state, 1, block._replace(until=60)) == 10
    assert position_at(state, 2, block) == 10
    assert position_at(state, 3) == 50


def test_a_silent_meter_lets_a_load_fall_but_not_rise():
    state = seen_at(50, meter_is_silent=True)
    assert position_at(state, 0, Level(80, Reason.SCHEDULE)) == 50
    assert state.level == (50, "meter_silent", None)
    assert position_at(state, 1, Level(20, Reason.SCHEDULE)) == 20
    assert position_at(state, 2) == 20


def test_a_load_that_was_never_seen_has_a_level_but_no_position():
    state = LoadState(meter_is_silent=True)
    state.limit(LevelPeriod(0, 9, 50))
    assert (position_at(state, 0), state.level) == (None, (50, "limit", 9))


def test_a_released_load_goes_where_the_user_had_it_or_to_the_maximum():
    state = seen_at(40)
    assert state.released == 40
    state.set_level(LevelPeriod(0, 9, 20))
    assert state.released == 100


def test_a_load_that_returns_elsewhere_is_left_there_once_nothing_is_planned():
    state = seen_at(100)
    state.set_level(LevelPeriod(0, 9, 20))
    for now, returns_at, position in ((9, 30, 30), (10, 60, 60)):
        position_at(state, now)
        state.is_delivered = True
        state.appear(returns_at, False)
        assert position_at(state, now) == position
