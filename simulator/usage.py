"""What a household uses, as a function of time alone.

Amounts are in thousandths of the meter's unit (Wh, litres) and rates in the same
per hour. The week repeats, so a total is exact at any instant and never falls.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate
import math
import random

MINUTES_A_DAY = 1440
MINUTES_A_WEEK = 7 * MINUTES_A_DAY
# Monday 2018-01-01, when every meter stood at zero.
INSTALLED = 1_514_764_800

OFF_PEAK, STANDARD, PEAK = 1, 2, 3
# In cents per kWh.
TIER_PRICES = {OFF_PEAK: 12, STANDARD: 25, PEAK: 38}
EXPORT_PRICE = 8


def tier_of_hour(hour: int) -> int:
    """Return the time-of-use tier for an hour of the house's day."""
    if hour < 7 or hour == 23:
        return OFF_PEAK
    return PEAK if 17 <= hour < 20 else STANDARD


class Usage:
    """One register. Times are Unix times."""

    def __init__(self, rates: Sequence[int], utc_offset: int = 0) -> None:
        """Take a rate for each minute of the week, from Monday 00:00 house time."""
        self._rates = rates
        self._sums = [0, *accumulate(rates)]
        self.utc_offset = utc_offset

    def total(self, when: float) -> int:
        """Return what the register shows."""
        minutes, seconds = self._age(when)
        weeks, minute = divmod(minutes, MINUTES_A_WEEK)
        whole_minutes = weeks * self._sums[-1] + self._sums[minute]
        return (whole_minutes * 60 + self._rates[minute] * seconds) // 3600

    def between(self, start: float, end: float) -> int:
        """Return the true consumption between two instants."""
        return self.total(end) - self.total(start)

    def rate(self, when: float) -> int:
        """Return the demand."""
        return self._rates[self._age(when)[0] % MINUTES_A_WEEK]

    def peak(self, start: float, end: float) -> tuple[int, int]:
        """Return the highest demand in a period, and when it first came."""
        first = self._age(start)[0]
        count = min(math.ceil((end - start) / 60), MINUTES_A_WEEK)
        minutes = range(first, first + max(count, 1))
        best = max(minutes, key=lambda minute: self._rates[minute % MINUTES_A_WEEK])
        return self._rates[best % MINUTES_A_WEEK], int(start) + 60 * (best - first)

    def in_tier(self, tier: int) -> Usage:
        """Return the register that counts only during one tier's hours."""
        rates = [
            rate if tier_of_hour(minute // 60 % 24) == tier else 0
            for minute, rate in enumerate(self._rates)
        ]
        return Usage(rates, self.utc_offset)

    def _age(self, when: float) -> tuple[int, int]:
        return divmod(max(0, int(when) + self.utc_offset - INSTALLED), 60)


# Hour of the day, minutes, rate.
type _Habit = tuple[float, int, int]


def _week(
    seed: int, base: Callable[[int], float], habits: Sequence[_Habit]
) -> list[int]:
    """Lay daily habits, each a little early or late, over a base load."""
    dice = random.Random(seed)
    rates = [round(base(minute)) for minute in range(MINUTES_A_WEEK)]
    for day in range(7):
        for hour, minutes, rate in habits:
            start = day * MINUTES_A_DAY + round(hour * 60 + dice.random() * 40 - 20)
            for minute in range(start, start + round(minutes * (0.7 + dice.random()))):
                rates[minute % MINUTES_A_WEEK] += rate
    return rates


def _sun(minute: int) -> float:
    cloud_cover = (1.0, 0.85, 0.45, 0.95, 0.7, 1.0, 0.6)
    day, clock = divmod(minute, MINUTES_A_DAY)
    daylight = max(0.0, math.sin((clock / 60 - 6.5) / 13 * math.pi))
    passing_clouds = 0.9 + 0.1 * math.sin(minute / 7)
    return 3400 * daylight**2 * cloud_cover[day] * passing_clouds


@cache
def solar_production() -> list[int]:
    """Return what a home's 4 kW of solar panels make, in W."""
    return [round(_sun(minute)) for minute in range(MINUTES_A_WEEK)]


@cache
def solar_net() -> list[int]:
    """Return that home's load less its solar production, in W."""

    def base(minute: int) -> float:
        fridge = 110 if minute % 50 < 18 else 0
        return 210 + fridge - _sun(minute)

    kettle, toaster, washer, oven, evening = 2200, 900, 1900, 2400, 380
    habits = [
        (2.0, 60, 1200),  # the dishwasher, in the cheap hours
        (7.0, 4, kettle),
        (7.3, 5, toaster),
        (10.5, 35, washer),
        (16.0, 4, kettle),
        (18.3, 45, oven),
        (18.5, 210, evening),
    ]
    return _week(1, base, habits)


@cache
def without_solar() -> list[int]:
    """Return the load of such a home that has no panels, in W."""
    return [net + sun for net, sun in zip(solar_net(), solar_production(), strict=True)]


@cache
def gas() -> list[int]:
    """Return a pilot light, a boiler and a hob, in litres per hour."""
    habits = [(6.3, 80, 1100), (12.3, 15, 220), (17.5, 130, 900), (18.5, 30, 300)]
    return _week(2, lambda _: 12, habits)


@cache
def water() -> list[int]:
    """Return showers, flushes, taps and a washing machine, in litres per hour."""
    showers = [(6.9, 7, 520), (7.5, 6, 520), (21.5, 6, 520)]
    flushes = [(hour, 1, 360) for hour in (6.7, 8, 10, 12, 14, 16, 18, 20, 22.5)]
    return _week(3, lambda _: 0, [*showers, *flushes, (10.5, 8, 400), (19.3, 5, 300)])


@cache
def heat() -> list[int]:
    """Return district heat, turned down at night, in W."""

    def base(minute: int) -> float:
        daytime = 6 <= minute // 60 % 24 < 22
        return (1500 if daytime else 500) + 200 * math.sin(minute / 23)

    return _week(4, base, [(6.3, 50, 3200), (17.3, 90, 1400)])


@cache
def fridge() -> list[int]:
    """Return a compressor that runs a third of the time, in W."""
    return _week(5, lambda minute: 92 if minute % 45 < 15 else 2, [])
