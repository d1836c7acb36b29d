"""True homes, meters that lie about them, and what Home Assistant books of that."""

from collections import defaultdict
from itertools import accumulate
import math
from typing import NamedTuple

from custom_components.se_metering.history.faults.bookings import KILOWATT_HOURS
from custom_components.se_metering.history.faults.finder import find_faults
from custom_components.se_metering.history.sums import Rows

HOUR, FIVE = 3600, 300
START = 1_767_225_600
TOTAL, UP = STATE_CLASSES = ("total", "total_increasing")


def home(dice, hours, *, car=False, heat_pump=False):
    """The kWh of each hour."""
    use = [
        0.15 + dice.random() * (1.2 if 17 <= hour % 24 < 22 else 0.3)
        for hour in range(hours)
    ]
    power, habit = dice.choice((3.7, 11, 22)), dice.choice((0.02, 0.3, 1))
    for hour in range(hours):
        if heat_pump:
            cold = max(0, math.cos(hour / 8760 * math.tau)) + 0.1
            use[hour] += dice.choice((0, 2, 4, 9 if dice.random() < 0.05 else 1)) * cold
        if car and hour % 24 == 0 and dice.random() < habit:
            wanted = dice.uniform(3, 80)
            for each in range(hour, min(hour + 12, hours)):
                use[each] += (part := min(power, wanted))
                wanted -= part
    return use


def fridge(dice, hours):
    return [dice.uniform(0.02, 0.04) for _ in range(hours)]


def washer(dice, hours):
    return [dice.uniform(0.3, 1.5) if h % 50 in (9, 10) else 0 for h in range(hours)]


def register(use, reading, per_hour=1):
    """The reading at the end of each period, in whole Wh."""
    parts = (each / per_hour for each in use for _ in range(per_hour))
    return [round(reading + each, 3) for each in accumulate(parts)]


class Cycle(NamedTuple):
    """Among readings, that the next comes with another `last_reset`."""

    last_reset: float


class Recorder:
    """Home Assistant's arithmetic. test_actions.py holds it against the real one."""

    def __init__(self, state_class):
        self.state, self.sum, self.last_reset = None, 0.0, None
        self._state_class, self._is_new_cycle = state_class, False
        self._hours, self._fine = {}, []

    def hear(self, said):
        for state in said if isinstance(said, list) else [said]:
            if isinstance(state, Cycle):
                self.last_reset, self._is_new_cycle = state.last_reset, True
                continue
            if self._state_class == UP and state < 0:
                continue
            if self.state is not None:
                is_reset = self._is_new_cycle
                if self._state_class == UP:
                    is_reset = state < 0.9 * self.state
                self.sum += state if is_reset else state - self.state
            self.state, self._is_new_cycle = state, False

    def write(self, at, is_recent=False):
        row = self.state, self.sum, self.last_reset
        self._hours[at // HOUR * HOUR] = row
        if is_recent:
            self._fine.append((at, *row))

    def put(self, at, state, total):
        """A row as it is given, from which the next goes on unless it is empty."""
        self._hours[at] = state, total, self.last_reset
        if state is not None and total is not None:
            self.state, self.sum = state, total

    def tables(self):
        hours = ((at, *row) for at, row in self._hours.items())
        return as_rows(hours), as_rows(self._fine)


def recorded(readings, state_class, per_hour=1, fine_hours=0, start=START):
    """Hourly and five-minute rows. A reading may be None, or several in one period."""
    recorder = Recorder(state_class)
    for index, said in enumerate(readings):
        if said is not None:
            recorder.hear(said)
            is_recent = index >= len(readings) - fine_hours * per_hour
            recorder.write(start + index * HOUR // per_hour, is_recent)
    return recorder.tables()


def as_rows(rows):
    return Rows(*map(list, zip(*rows, strict=True)))


def faults_of(tables, bounds=KILOWATT_HOURS, told=None):
    return find_faults(*tables, bounds, told)


def summary(tables, since=0):
    """Each fault's kind, first and next hour, booked and right use, and certainty."""
    return [
        (
            each.kind,
            (each.start - START) // HOUR - since,
            (each.end - START) // HOUR - since,
            round(each.whole.booked, 1),
            round(each.whole.right, 1),
            each.certain,
        )
        for each in faults_of(tables)
    ]


def stepped(steps, reading=1000, booked=None):
    """The rows of a `total` that moves by these steps after its first hour.

    A step of None is an hour with no row. `booked` is what some hours book instead.
    """
    rows, total = [(START, reading, 0)], 0
    for hour, step in enumerate(steps, 1):
        if step is not None:
            reading += step
            total += (booked or {}).get(hour, step)
            rows.append((START + hour * HOUR, reading, total))
    return as_rows(rows), Rows()


def corrected(tables, faults):
    """The rows once each correction has been added to the use of its time."""
    result = []
    for rows, length in zip(tables, (HOUR, FIVE), strict=True):
        amounts = defaultdict(float)
        for fault in faults:
            for start, booked, right in fault.corrections:
                at = start // length * length
                amounts[max(at, rows.starts[0] if rows.starts else 0)] += right - booked
        shifts = accumulate(amounts[start] for start in rows.starts)
        sums = [a + b for a, b in zip(rows.sums, shifts, strict=True)]
        result.append(rows._replace(sums=sums))
    return result


def use_by_hour(rows):
    before = [0, *rows.sums]
    return {
        start: total - before[index]
        for index, (start, total) in enumerate(zip(rows.starts, rows.sums, strict=True))
    }


# Each spoils the readings from `first` on, and returns the last period it spoiled.


def zero(dice, readings, first, length):
    readings[first : first + length] = [0] * length
    return first + length


def blink(dice, readings, first, length):
    false = dice.choice((0, 0, readings[first] * dice.uniform(2, 900)))
    readings[first] = [false, readings[first]] * dice.randint(1, 3)
    return first


def spike(dice, readings, first, length):
    false = readings[first] + 10 ** dice.uniform(2.5, 7)
    readings[first : first + length] = [round(false, 3)] * length
    return first + length


def all_ones(dice, readings, first, length):
    false = (2 ** dice.choice((32, 48)) - 1) / 1000
    readings[first : first + length] = [false] * length
    return first + length


def offset(dice, readings, first, length):
    amount = round(10 ** dice.uniform(2.5, 5))
    readings[first : first + length] = [
        each + amount for each in readings[first : first + length]
    ]
    return first + length


def lasting_spike(dice, readings, first, length):
    amount = round(10 ** dice.uniform(3.5, 6))
    readings[first:] = [each + amount for each in readings[first:]]
    return first


def wrong_scale(dice, readings, first, length):
    factor = 10.0 ** dice.choice((-3, -2, -1, 1, 2, 3))
    readings[first : first + length] = [
        each * factor for each in readings[first : first + length]
    ]
    return first + length


SPOILERS = (zero, blink, spike, all_ones, offset, lasting_spike, wrong_scale)


def spoil(dice, readings, per_hour=1, count=None):
    """Spoil the readings in place, and return the spoiler of each spoiled hour."""
    spoiled, hours = {}, len(readings) // per_hour
    places = range(30, hours - 50, 60)
    for hour in sorted(
        dice.sample(places, count or dice.randint(1, min(4, len(places))))
    ):
        first = (hour + dice.randrange(10)) * per_hour + dice.randrange(per_hour)
        length = dice.randint(1, dice.choice((1, 3, 30)) * per_hour)
        spoiler = dice.choice(SPOILERS)
        for each in range(first, spoiler(dice, readings, first, length) + 1):
            spoiled[START + each // per_hour * HOUR] = spoiler
    return spoiled


def some_use(dice, hours):
    kind = dice.choice(("home", "home", "fridge", "washer"))
    if kind == "home":
        return home(dice, hours, car=dice.random() < 0.5, heat_pump=dice.random() < 0.5)
    return fridge(dice, hours) if kind == "fridge" else washer(dice, hours)
