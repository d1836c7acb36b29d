"""The guard alone. Counts are Wh, and the limit of 36 kW is 10 Wh a second."""

from fractions import Fraction
import json
import random

import pytest

from custom_components.se_metering.meter.guard import Break, Guard
from custom_components.se_metering.protocol.scale import Dimension
from custom_components.se_metering.storage.codec import dump, load

WH = Fraction(1, 1000)
MAX_RATE = Fraction(36)


class Register:
    """Feeds a guard, and books its total the way the statistics do."""

    def __init__(self, count):
        self.now = 0
        self.guard = Guard.start(count, WH, Dimension.ENERGY, 0)
        self._first = self.guard.total
        self.breaks = []

    def feed(self, *counts, step=WH, every=60):
        for count in counts:
            self.now += every
            if found := self.guard.feed(count, step, MAX_RATE, self.now):
                self.breaks.append(found)
        return self

    def restart(self):
        self.guard = load(Guard, json.loads(json.dumps(dump(self.guard))))

    @property
    def booked(self):
        return (self.guard.total - self._first - self.guard.jump) / WH

    @property
    def shown(self):
        return self.guard.total / WH


@pytest.mark.parametrize(
    ("counts", "shown", "booked", "breaks"),
    [
        pytest.param([90000, 90600], 90600, 600, [], id="at the limit"),
        pytest.param([90000, 90602], 90000, 0, [], id="beyond the limit"),
        pytest.param([90000, 0, 0, 0, 90010], 90010, 10, [], id="zeros"),
        pytest.param([90000, 89990, 90010], 90010, 10, [], id="dip"),
        pytest.param([90000, 10**9, 10**9, 90010], 90010, 10, [], id="spike"),
        pytest.param([90000, *[95000] * 20], 90000, 0, [], id="stuck spike"),
        pytest.param(
            [90000, *[95000] * 20, 95005],
            90005,
            5,
            [Break.LEAP],
            id="idle after a leap",
        ),
        pytest.param([90000, 0, 10**9, 500, 90010], 90010, 10, [], id="noise"),
        pytest.param([90000, 0, 0, 5, 9], 90009, 9, [Break.RESET], id="reset"),
        pytest.param([90000, 80000, 80005], 90005, 5, [Break.ROLLBACK], id="rollback"),
        pytest.param([90000, 700000, 700005], 90005, 5, [Break.LEAP], id="replaced"),
        pytest.param([2**24 - 10, 5, 8], 2**24 + 8, 18, [Break.WRAP], id="binary wrap"),
        pytest.param([999990, 5, 8], 1000008, 18, [Break.WRAP], id="decimal wrap"),
        pytest.param([99700, 5, 8], 99703, 3, [Break.RESET], id="reset near a wrap"),
        pytest.param([90000, 0, 5, 90020], 90020, 20, [Break.RESET], id="comes back"),
        pytest.param([0, 0, 5], 5, 5, [], id="true first zero"),
        pytest.param([0, 0, 90000, 90005], 90005, 5, [], id="false first zero"),
        pytest.param([0, 90000, 0, 3], 3, 3, [], id="spike on a first zero"),
        pytest.param(range(1000, 8000, 1000), 7000, 6000, [], id="limit too low"),
    ],
)
def test_kinds(counts, shown, booked, breaks):
    register = Register(counts[0]).feed(*counts[1:])
    assert (register.shown, register.booked, register.breaks) == (shown, booked, breaks)


def test_a_contradicted_first_zero_shows_nothing():
    assert not Register(0).guard.in_doubt
    assert Register(0).feed(90000).guard.in_doubt


def test_a_step_right_after_a_repeat_is_judged_by_half_a_minute():
    assert Register(90000).feed(90000).feed(90300, every=0).shown == 90300
    assert Register(90000).feed(90000).feed(90302, every=0).shown == 90000
    assert Register(90000).feed(90001).feed(90300, every=1).shown == 90001


def test_a_register_that_moves_hourly_is_followed():
    register = Register(90000)
    for hour in range(1, 5):
        register.feed(*[90000 + 5000 * (hour - 1)] * 59, 90000 + 5000 * hour)
        assert register.booked == (0 if hour == 1 else 5000 * hour)
    assert register.breaks == []


@pytest.mark.parametrize(
    ("counts", "shown", "booked"),
    [
        pytest.param([9001], 90010, 3, id="converted"),
        pytest.param([9000], 90000, 0, id="converted, losing a part"),
        pytest.param([90009], 900090, 20, id="relabelled"),
        pytest.param([0], 90007, 0, id="with a false zero"),
        pytest.param([500, 502], 5020, 20, id="replaced"),
    ],
)
def test_the_meter_changes_its_scale(counts, shown, booked):
    register = Register(90007).feed(*counts, step=10 * WH)
    assert (register.shown, register.booked, register.breaks) == (shown, booked, [])


def test_correcting_and_realigning_book_nothing():
    register = Register(90000).feed(0, 5)
    register.guard.realign()
    assert (register.shown, register.booked) == (5, 5)
    register.guard.correct(10 * WH)
    assert (register.shown, register.booked) == (50, 5)


def live(rng, faults):
    """Run a meter through faults. Return the register, the use, and the two bounds."""
    step, count = WH, rng.choice([5_000_000, 2**24 - 3000, 9_997_000])
    top = 2**24 if count > 10**7 else 10**7
    register, used, may_lose, may_gain = Register(count), 0, 0, 0

    def use(shown=True):
        nonlocal count, used
        counts = rng.randint(1, int(300 * WH / step))
        used += counts * step / WH
        wrapped = count < top <= count + counts
        count = (count + counts) % top if wrapped else count + counts
        if shown:
            register.feed(count, step=step)
        if rng.random() < 0.2:
            register.restart()

    for _ in range(25):
        match rng.choice(faults):
            case "zeros" | "dip" | "spike" as kind:
                lie = {
                    "zeros": 0,
                    "dip": rng.randrange(count + 1),
                    "spike": count + 10**9,
                }[kind]
                for _ in range(rng.randint(1, 5)):
                    use(shown=False)
                    register.feed(lie, step=step)
            case "small spike":
                register.feed(count + rng.randint(1, int(600 * WH / step)), step=step)
                may_gain += 600
            case "rollback":
                back = min(count, rng.choice([rng.randint(1, 500), 10**5]))
                count -= back
                register.feed(count, step=step)
                # One that the next reading makes good cannot be told from a dip.
                may_lose += back * step / WH if back * step <= 300 * WH else 0
            case "replacement":
                count = rng.choice([0, rng.randrange(10**6, 10**8)])
                register.feed(count, step=step)
            case "scale" if count > 10**5 and not register.guard.offset:
                new = rng.choice([WH, 10 * WH])
                count = rng.choice([count, int(count * step / new)])
                step, may_lose, may_gain = new, may_lose + 10, may_gain + 10
        for _ in range(3):
            use()
        if count * step < 300 * WH:
            use()  # It may only just have wrapped.
        assert register.guard.count == count, "frozen"
    return register, used, may_lose, may_gain


@pytest.mark.parametrize("seed", range(40))
def test_lies_that_pass_cost_nothing(seed):
    register, used, _, _ = live(random.Random(seed), ["zeros", "dip", "spike"])
    assert register.booked == used


@pytest.mark.parametrize("seed", range(60))
def test_booked_use_stays_within_the_bound(seed):
    faults = [
        "zeros",
        "dip",
        "spike",
        "small spike",
        "rollback",
        "replacement",
        "scale",
    ]
    register, used, may_lose, may_gain = live(random.Random(seed), faults)
    assert used - may_lose <= register.booked <= used + may_gain
