"""A house as arithmetic, for running the shedder through many days quickly."""

from collections import Counter
from dataclasses import dataclass, field
import math

from custom_components.se_metering.features.loads.rules import Levels
from custom_components.se_metering.features.loads.shedding import (
    LimitStatus,
    Shed,
    Sheddable,
    Shedder,
)

TICK = 15


@dataclass
class Appliance:
    name: str
    kilowatts: float
    steps: Levels = field(default_factory=Levels)
    priority: int = 0
    is_stated: bool = True
    wanted: float = 100
    is_idle: bool = False
    shed: Shed = field(default_factory=Shed)

    @property
    def level(self):
        return self.steps.floor(min(self.wanted, self.shed.cap))

    @property
    def draw(self):
        lowest = self.steps.lowest_share
        share = lowest + (1 - lowest) * self.level / 100
        return 0 if self.is_idle else share * self.kilowatts

    def sheddable(self):
        stated = self.kilowatts if self.is_stated else None
        return Sheddable(
            self.name, self.priority, self.wanted, False, self.steps, stated, self.shed
        )


def charger(**options):
    """6 to 16 A."""
    return Appliance("charger", 3.68, Levels(10, 6 / 16), **options)


def boiler(**options):
    return Appliance("boiler", 2.0, **{"priority": 1, **options})


class House:
    """`rest` is what it draws besides the appliances: kW, or a function of time."""

    def __init__(self, limit, rest, *appliances, window=900, read_every=60):
        self.limit, self.rest, self.appliances = limit, rest, appliances
        self.window, self.read_every = window, read_every
        self.now = 86400
        self.averages = Counter()
        self.moves = []
        self._shedder = Shedder()

    @property
    def power(self):
        rest = self.rest(self.now) if callable(self.rest) else self.rest
        return rest + sum(each.draw for each in self.appliances)

    @property
    def levels(self):
        return [each.level for each in self.appliances]

    def run(self, seconds):
        """Return the levels afterwards."""
        for _ in range(seconds // TICK):
            if self.now % self.read_every == 0:
                self._read = self.now, self.power
            before = self.levels
            loads = [each.sheddable() for each in self.appliances]
            self._shedder.update(self.now, self._reading(), loads)
            self.moves += [
                (self.now - 86400, each.name, each.level)
                for each, level in zip(self.appliances, before, strict=True)
                if each.level != level
            ]
            length = self.window or 900
            self.averages[self.now // length] += self.power * TICK / length
            self.now += TICK
        return self.levels

    def _reading(self):
        at, power = self._read
        if not self.window:
            return LimitStatus(self.limit, power, self.limit - power, at)
        number, spent = divmod(self.now, self.window)
        left = self.window - spent
        allowed = (self.limit - self.averages[number]) * self.window / left
        return LimitStatus(self.limit, power, allowed - power, at, left)

    @property
    def highest(self):
        return max(self.averages.values(), default=-math.inf)
