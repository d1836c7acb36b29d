"""The finding of faults on whole homes. PAST_SEEDS=5000 tries more of them."""

import os
import random

from lxml import etree
import pytest

from custom_components.se_metering.history.faults.bookings import (
    CUBIC_METRES,
    KILOWATT_HOURS,
    Rows,
)

from .series import (
    HOUR,
    START,
    STATE_CLASSES,
    all_ones,
    as_rows,
    corrected,
    faults_of,
    home,
    lasting_spike,
    recorded,
    register,
    some_use,
    spike,
    spoil,
    use_by_hour,
    zero,
)

SEEDS = range(int(os.environ.get("PAST_SEEDS", "150")))
both_classes = pytest.mark.parametrize("state_class", STATE_CLASSES)


def check_a_spoiled_series(seed, state_class):
    dice = random.Random(seed)
    per_hour = dice.choice((1, 12))
    true = register(some_use(dice, 400), dice.uniform(500, 20_000), per_hour)
    readings = list(true)
    spoiled = spoil(dice, readings, per_hour)
    fine_hours = dice.choice((0, 240)) if per_hour > 1 else 0
    tables = recorded(readings, state_class, per_hour, fine_hours)
    truth = use_by_hour(recorded(true, state_class, per_hour)[0])

    faults = faults_of(tables)
    for each in faults:
        assert each.start in spoiled
        spoiler, error = spoiled[each.start], abs(each.summary.booked)
        is_seen = each.end - each.start > HOUR and error > 30_000
        if spoiler in (zero, all_ones, lasting_spike) or (spoiler is spike and is_seen):
            assert each.certain is (spoiler is not lasting_spike)
    fixed = corrected(tables, faults)

    before, after = use_by_hour(tables[0]), use_by_hour(fixed[0])
    assert abs(fixed[0].sums[-1] - sum(truth.values())) <= 0.02 + sum(
        truth[hour] for hour in spoiled
    )
    for hour, amount in after.items():
        if hour in spoiled:
            assert -0.02 <= amount <= 0.1 + sum(truth[each] for each in spoiled)
        else:
            assert amount == pytest.approx(before[hour], abs=0.002)
    assert min(list(use_by_hour(fixed[1]).values())[1:], default=0) > -0.02
    assert faults_of(fixed) == []


def failing(check, *arguments):
    seeds = {}
    for seed in SEEDS:
        try:
            check(seed, *arguments)
        except AssertionError as error:
            seeds[seed] = str(error).splitlines()[0]
    return seeds


@both_classes
def test_the_listed_faults_put_a_series_right(state_class):
    assert failing(check_a_spoiled_series, state_class) == {}


def check_a_true_home(seed, state_class):
    dice = random.Random(seed)
    hours = dice.choice((5, 30, 100, 700, 3000))
    use = home(dice, hours, car=True, heat_pump=dice.random() < 0.7)
    readings = register(use, dice.choice((0, 40, 30_000)))
    at = dice.randrange(1, hours)
    match dice.choice(("plain", "down", "frozen", "replaced", "daily", "net")):
        case "down":
            readings[at : at + 72] = [None] * len(readings[at : at + 72])
        case "frozen":
            readings[at : at + 72] = [readings[at - 1]] * len(readings[at : at + 72])
        case "replaced":
            old = readings[at - 1]
            new = dice.choice((0, 3, 2000, old + dice.uniform(0, 90_000), 10 * old))
            readings[at:] = register(use[at:], new)
        case "daily":
            state_class = "total_increasing"
            days = (register(use[day : day + 24], 0) for day in range(0, hours, 24))
            readings = [each for first, *day in days for each in ([0, first], *day)]
        case "net":
            state_class = "total"
            sun = (dice.random() * 8 * (9 < h % 24 < 16) for h in range(hours))
            readings = register([a - b for a, b in zip(use, sun, strict=True)], 900)
    faults = faults_of(recorded(readings, state_class))
    assert [each.kind for each in faults if each.certain] == []
    assert len(faults) <= (1 if hours > 48 else 3)


@both_classes
def test_nothing_is_certain_in_homes_with_a_car_and_a_heat_pump(state_class):
    assert failing(check_a_true_home, state_class) == {}


@pytest.mark.parametrize("hour_by_hour", [False, True])
@pytest.mark.parametrize(
    "name", ["electric-15min", "gas-monthly", "water-monthly", "gas-utility-download"]
)
def test_the_green_button_samples_are_clean(shared, name, hour_by_hour):
    feed = etree.parse(shared(f"green-button/samples/{name}.xml"))
    amounts = sorted(
        (int(float(each.findtext(".//{*}start"))), float(each.findtext("{*}value")))
        for each in feed.iter("{*}IntervalReading")
    )
    power = 10 ** int(feed.findtext(".//{*}ReadingType/{*}powerOfTenMultiplier") or 0)
    # Wh, therms and US gallons.
    size, bounds = {
        "72": (0.001, KILOWATT_HOURS),
        "169": (29.3, KILOWATT_HOURS),
        "128": (0.003785, CUBIC_METRES),
    }[feed.findtext(".//{*}ReadingType/{*}uom")]
    rows, total = {}, 0
    for index, (start, amount) in enumerate(amounts):
        total += amount * power * size
        rows[START + index * HOUR if hour_by_hour else start // HOUR * HOUR] = total
    assert len(rows) >= 2
    hours = as_rows((start, total, total) for start, total in rows.items())
    assert faults_of((hours, Rows()), bounds) == []
