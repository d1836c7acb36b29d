"""Counters of every kind that tell the truth, and what owners do to their rows."""

from dataclasses import dataclass
import math
import random

from custom_components.se_metering.history.faults.bookings import (
    CUBIC_METRES,
    KILOWATT_HOURS,
    Bounds,
)

from .series import HOUR, START, TOTAL, UP, Cycle, fridge, home, recorded, washer

KINDS = ("lifetime", "each run", "daily", "monthly", "net")
ADJUSTMENTS = ("round", "round", "any", "dial", "zero", "nothing", "late")


def runs(dice, hours):
    """A valve, a boiler or a charger: nothing for most of the time."""
    size, every = 10 ** dice.uniform(-1.5, 1.5), dice.choice((5, 24, 24, 72, 300))
    length, spread = dice.choice((1, 1, 2, 7)), dice.choice((0, 0, 0.1, 1))
    standby, is_timed = dice.choice((0, 0, 0.004)), dice.random() < 0.5
    use, at = [standby] * hours, dice.randrange(every)
    while at < hours:
        amount = round(size * 10 ** dice.uniform(-spread, spread / 3), 2)
        for hour in range(at, min(at + length, hours)):
            use[hour] += amount / length
        at += length - 1 + every if not is_timed and every == 5 else 0
        at += every if is_timed else dice.randint(1, 2 * every)
    return use


def any_use(dice, hours):
    match dice.choice(("home", "home", "fridge", "washer", "runs", "runs")):
        case "home":
            car, heat_pump = (dice.random() < 0.5 for _ in range(2))
            return home(dice, hours, car=car, heat_pump=heat_pump)
        case "fridge":
            return fridge(dice, hours)
        case "washer":
            return washer(dice, hours)
    return runs(dice, hours)


@dataclass
class Counter:
    kind: str
    state_class: str
    bounds: Bounds
    use: list[float]
    restarts: set[int]
    states: list
    """What the sensor said in each hour."""
    one_meter: list | None = None
    """What it would have said, had it never been replaced."""
    came_back: bool = False
    """Whether its last meter reads what its first would, to a hundredth."""

    def tables(self):
        return recorded(self.states, self.state_class)


def counter(dice, kind, hours, use=None):
    is_water = kind != "net" and not use and dice.random() < 0.25
    use = use or (runs if kind == "each run" else any_use)(dice, hours)
    if is_water:
        use = [each / 10 for each in use]
    if kind == "net":
        sun, cloudy = dice.choice((0.6, 3, 12)), dice.choice((0, 0.7, 0.97))
        days = [dice.random() >= cloudy for _ in range(hours // 24 + 1)]
        use = [
            each - dice.random() * sun * (9 < hour % 24 < 16) * days[hour // 24]
            for hour, each in enumerate(use)
        ]
    is_total = kind == "net" or dice.random() < 0.3
    restarts, reading = _restarts(dice, kind, use), 0.0
    if kind in ("lifetime", "net"):
        reading = dice.choice((0, dice.uniform(0, 60), dice.uniform(0, 40_000)))
    # Some counters say that they are at zero, and some only say their next reading.
    says_zero, states = is_total or dice.random() < 0.7, []
    for hour, amount in enumerate(use):
        said = []
        if hour in restarts:
            if kind == "each run" and dice.random() < 0.3:
                said.append(round(reading, 3))
            reading = 0.0
            said += [Cycle(START + hour * HOUR)] * is_total + [0] * says_zero
        reading += amount
        states.append([*said, round(reading, 3)])
    bounds = CUBIC_METRES if is_water else KILOWATT_HOURS
    return Counter(kind, TOTAL if is_total else UP, bounds, use, restarts, states)


def _restarts(dice, kind, use):
    hours = range(1, len(use))
    if kind == "each run":
        idle = min(use)
        if dice.random() < 0.5:
            return {h for h in hours if use[h] > idle >= use[h - 1]}
        return {h for h in hours if use[h - 1] > idle >= use[h]}
    every = {"daily": 24, "monthly": 720}.get(kind)
    if kind == "net" and dice.random() < 0.2:
        every = 24
    if not every:
        return set()
    first = dice.randrange(every)
    return {h for h in hours if h % every == first}


def interrupt(dice, states):
    """Home Assistant is down, or the sensor is silent, often across a restart."""
    first = dice.randrange(1, len(states))
    falls = [h for h, said in enumerate(states) if h and len(said or ()) > 1]
    length = dice.choice((1, 5, 30, 100, 400, 800))
    if falls and dice.random() < 0.6:
        first = max(1, dice.choice(falls) - dice.randrange(length))
    hours = range(first, min(first + length, len(states) - 1))
    cycles = [s for h in hours for s in states[h] or () if isinstance(s, Cycle)]
    last = next(each for each in states[first - 1 :: -1] if each)[-1]
    silence = dice.choice((None, None, [last]))
    states[hours.start : hours.stop] = [silence] * len(hours)
    if cycles:
        after = next(h for h in range(hours.stop, len(states)) if states[h])
        states[after] = [cycles[-1], *states[after]]


def replace(dice, states, factor):
    """Another meter, new or used, counts on."""
    first = dice.randrange(1, len(states))
    old = next(each for each in states[first - 1 :: -1] if each)[-1]
    new = dice.choice(
        (0, 0, dice.uniform(0, 9), dice.uniform(0, 90_000), old * factor, old + 900)
    )
    states[first:] = [
        said and [s if isinstance(s, Cycle) else round(s - old + new, 3) for s in said]
        for said in states[first:]
    ]


def adjust(dice, hours, how):
    """What the owner may type into Home Assistant's own dialog."""
    row = dice.randrange(1, len(hours.sums))
    booked = [b - a for a, b in zip([0, *hours.sums], hours.sums, strict=False)]
    worst = max(range(len(booked)), key=lambda each: abs(booked[each]))
    match how:
        case "round":
            amount = float(f"{10 ** dice.uniform(0, 4):.2g}") * dice.choice((1, -1))
        case "any":
            amount = round(10 ** dice.uniform(0, 4), 2) * dice.choice((1, -1))
        case "dial":
            amount = hours.states[row] - hours.sums[row]
        case "zero":
            amount = -hours.sums[row - 1]
        case "nothing":
            row = dice.choice((row, worst))
            amount = -booked[row]
        case "late":
            row = min(max(worst + dice.choice((-1, 1, 1, 24)), 1), len(booked) - 1)
            amount = -round(booked[worst])
    hours.sums[row:] = [each + amount for each in hours.sums[row:]]


def true_history(seed):
    """A counter, and its rows after gaps, replacements and adjustments."""
    dice = random.Random(seed)
    kind = KINDS[seed % len(KINDS)]
    lengths = (900, 1600, 2400) if kind == "monthly" else (5, 30, 100, 300, 700)
    true = counter(dice, kind, dice.choice(lengths))
    for _ in range(dice.choice((0, 0, 1, 1, 3))):
        interrupt(dice, true.states)
    replacements = dice.choice((0, 0, 1, 1, 2)) * (kind in ("lifetime", "net"))
    reading, true.one_meter = true.states[-1][-1], list(true.states)
    for _ in range(replacements):
        replace(dice, true.states, dice.choice((10, 0.1)))
    true.came_back = replacements > 1 and math.isclose(
        true.states[-1][-1], reading, rel_tol=0.01
    )
    hours, fine = true.tables()
    for how in dice.choices(ADJUSTMENTS, k=dice.choice((0, 0, 1, 1, 3))):
        adjust(dice, hours, how)
    return true, (hours, fine)
