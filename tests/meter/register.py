"""A guard with statistics of its own, for what is too long for the real recorder."""

from collections import Counter
from fractions import Fraction
import json
import math

from custom_components.se_metering.history.sums import spread
from custom_components.se_metering.meter.guard import CounterKind, Guard, Limit
from custom_components.se_metering.protocol.scale import Dimension
from custom_components.se_metering.storage.codec import dump, load

WH = Fraction(1, 1000)
HALF_PAST = 1800
DAY = 86400
LIMIT = Limit(WH, 10, 40)


class Register:
    """Counts are Wh. The default limit of 36 kW is 10 Wh a second."""

    def __init__(self, count, kilowatts=36, counter=None, now=HALF_PAST):
        self.now, self.kilowatts, self.counter = now, kilowatts, counter
        self.guard = Guard.start(count, WH, Dimension.ENERGY, now)
        self.breaks = []
        self.hours = Counter()
        self.corrections = 0
        self.drawn = math.inf
        self._state = self.guard.total

    def limit(self, step=WH):
        rate = max(self.kilowatts, self.guard.peak) / 3600 / step
        ceiling = 4 * self.kilowatts / 3600 / step
        known = self.counter or self.guard.kind
        counter = CounterKind(known or "lifetime")
        learns = () if known else (CounterKind.RESTARTS, CounterKind.NET)
        return Limit(step, rate, ceiling, counter, self.drawn, learns=learns)

    def feed(self, *counts, step=WH, every=60):
        for count in counts:
            self.now += every
            if found := self.guard.feed(count, self.limit(step), self.now):
                self.breaks.append(found)
            self.show()
        return self

    def at(self, *readings):
        """Each is a time and a count."""
        for now, count in readings:
            self.feed(count, every=now - self.now)
        return self

    def show(self):
        if self.guard.in_doubt:
            return
        self.hours[self.now // 3600] += (self.guard.total - self._state) / WH
        self._state = self.guard.total
        for at, amount, since, _ in self.guard.show(self.now):
            self.corrections += 1
            shares = [(at, 1)] if since is None else spread(1, since, at)
            for when, share in shares:
                self.hours[when // 3600] += share * amount / WH

    def restart(self):
        self.guard = load(Guard, json.loads(json.dumps(dump(self.guard))))
        self.guard.resume()

    @property
    def booked(self):
        self.show()
        return round(sum(self.hours.values()), 3)

    @property
    def by_hour(self):
        return [round(self.hours[each]) for each in range(self.now // 3600 + 1)]

    @property
    def shown(self):
        return self.guard.total / WH
