"""Seeded lives of a register: true use, mixed with every kind of fault."""

import os
import random

import pytest

from .register import Register

SEEDS = int(os.environ.get("GUARD_SEEDS", "40"))
PASSING = ("spike", "spikes", "dip", "zeros", "flip", "excursion", "freeze", "outage")
LASTING = ("reset", "wrap", "leap", "rollback")
ANSWERS = {"freeze": True, "dip": True, "reset": False}
"""Whether a rise that is asked about after such a fault was use."""


class Life:
    """A meter whose load changes at random, and what it tells us."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.kilowatts = rng.choice([4.6, 15, 70])
        self.every = rng.choice([10, 60, 300, 900])
        self.count = rng.choice([rng.randrange(10**4, 10**5), rng.randrange(10**7)])
        self.register = Register(self.count, self.kilowatts)
        self.most = int(min(self.kilowatts, 11) * 0.8 * self.every / 3.6)
        self.load, self.used, self.asked = 1, 0, 0
        self.story, self.asked_in_vain = [], 0
        self.true(4)

    def use(self):
        rng = self.rng
        if rng.random() < 0.2:
            self.load = int(self.most ** rng.random())
        counts = max(1, round(self.load * rng.uniform(0.8, 1.2)))
        self.count, self.used = self.count + counts, self.used + counts
        return counts

    def say(self, count):
        self.story.append(count)
        self.register.feed(count, every=self.every)
        if self.rng.random() < 0.1:
            self.register.restart()

    def true(self, readings):
        for _ in range(readings):
            self.use()
            self.say(self.count)

    def lie(self, value, readings=1):
        for _ in range(readings):
            self.use()
            self.say(max(value(), 0))

    def any_size(self, most=10**12):
        return int(most ** self.rng.random())

    def spike(self):
        self.lie(lambda: self.count + self.any_size())

    def spikes(self):
        self.lie(lambda: self.count + self.any_size(), 2)

    def dip(self):
        self.lie(lambda: self.count - self.any_size(self.count), self.rng.randint(1, 2))

    def zeros(self):
        self.lie(lambda: 0, self.rng.randint(1, 6))

    def flip(self):
        other = self.rng.choice([0, self.count // 3, self.count * 7])
        for _ in range(self.rng.randint(2, 8)):
            self.lie(lambda: other)
            self.true(1)

    def excursion(self):
        """It counts on from a false number for a while, and comes back."""
        far = 500 * self.most + self.any_size(10**9)
        shift = self.rng.choice([far, -self.count] if self.count > far else [far])
        self.lie(lambda: self.count + shift, self.rng.randint(2, 30))

    def freeze(self):
        stuck = self.count
        self.lie(lambda: stuck, self.rng.randint(2, 100))

    def outage(self):
        for _ in range(self.rng.randint(2, 100)):
            self.use()
            self.register.now += self.every
        self.register.restart()

    def reset(self):
        if self.count > 100 * self.most:
            self.count = 0
            if self.rng.random() < 0.5:
                self.say(0)

    def leap(self):
        self.count += self.rng.randrange(10**7, 10**9)
        self.say(self.count)

    def wrap(self):
        if self.count < 2**32 - 10**8:
            self.count = 2**32 - 10 * self.most
            self.say(self.count)
            self.true(4)
            # The last counts before the end pass quickly, at the usual pace.
            while self.count < 2**32:
                self.load = self.most // 2
                self.use()
                self.say(self.count % 2**32)
            self.count %= 2**32

    def rollback(self):
        if self.count > 1000 * self.most:
            self.count -= self.rng.randint(200, 400) * self.most
            self.say(self.count)

    def answer(self, fault):
        """Say what was so, where the readings leave it to the user."""
        guard = self.register.guard
        for question in list(guard.questions):
            if question.is_lost:
                # No power cut of these lives loses so little.
                self.asked_in_vain += 1
                guard.settle(question, used=False)
            elif fault in ANSWERS and question.at > self.fault_at:
                self.asked += question.booked != ANSWERS[fault]
                guard.settle(question, used=ANSWERS[fault])

    def live(self, faults, number):
        for _ in range(number):
            self.story.append(fault := self.rng.choice(faults))
            self.fault_at = self.register.now
            getattr(self, fault)()
            self.true(self.rng.randint(4, 8))
            self.answer(fault)
            yield fault


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("faults", [PASSING, PASSING + LASTING], ids=["passing", "all"])
def test_after_each_fault_the_sum_is_true_again(seed, faults):
    life = Life(seed)
    for _ in life.live(faults, 60):
        assert life.register.booked == life.used, life.story[-45:]
        assert life.register.guard.count == life.count
    assert min(life.register.by_hour) >= 0
    assert life.asked <= 1
    assert life.asked_in_vain <= 4
    if faults is PASSING:
        assert life.register.shown == life.count


@pytest.mark.parametrize("seed", range(SEEDS))
def test_true_readings_are_never_held_or_changed(seed):
    life = Life(seed)
    for _ in range(300):
        life.true(1)
        assert life.register.shown == life.count
    assert (life.register.corrections, life.register.breaks) == (0, [])


@pytest.mark.parametrize("seed", range(SEEDS))
def test_use_during_an_outage_does_not_undo_a_reset_from_a_small_number(seed):
    rng = random.Random(seed)
    every, top = rng.choice([1, 10, 60]), rng.randrange(1500, 6000)
    register = Register(top - 12 * every, kilowatts=70)
    register.feed(top - 8 * every, top - 4 * every, top, every=every)
    register.feed(*range(0, rng.randint(2, 7) * 4 * every, 4 * every), every=every)

    # It comes back near the old number, or as far beyond it as it had counted.
    count = round(top * rng.uniform(0.9, 1.1)) + rng.choice([0, top])
    register.now += (count - register.guard.count) / rng.uniform(2, 10)
    register.restart()
    register.feed(count, count + 4 * every, count + 8 * every, every=every)

    assert register.booked == 12 * every + count + 8 * every


def test_nor_does_a_second_reset_undo_the_use_during_an_outage():
    register = Register(4563).feed(4568, 4573, 5, 10, every=1)
    register.now += 700
    register.restart()
    register.feed(3434, 3439, 7, 14, 21, every=1)
    assert register.booked == 10 + 3439 + 21
