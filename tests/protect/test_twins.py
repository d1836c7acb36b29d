"""Never worse than leaving it alone: a true counter beside its unprotected twin.

TWIN_HOMES=20 tries more homes, each with 40 counters.
"""

from datetime import UTC, datetime
import os
import random
import time

import pytest

from tests.integration.household import with_recorder
from tests.past.counters import KINDS, counter, interrupt
from tests.past.series import Cycle
from tests.user import errors_logged, statistics

from .user import Sensor, protect, register, sensors_entry

pytestmark = with_recorder

HOMES = int(os.environ.get("TWIN_HOMES", "1"))
COUNTERS, HOURS = 40, 56


class Twins:
    def __init__(self, hass, seed):
        dice = random.Random(seed)
        self.seed, self.kind = seed, KINDS[seed % len(KINDS)]
        true = counter(dice, self.kind, 760)
        # A month is too long to wait for, so its turn is in the hours that are played.
        turn = min(true.restarts, default=0) if self.kind == "monthly" else 0
        first = min(max(turn - dice.randrange(HOURS), 0), 760 - HOURS)
        states = true.states[first : first + HOURS]
        for _ in range(dice.choice((0, 0, 1, 2))):
            interrupt(dice, states)
        is_water = true.bounds.export == 0
        unit, size = dice.choice(
            [("m³", 1), ("L", 1000)] if is_water else [("kWh", 1), ("Wh", 1000)]
        )
        digits = dice.choice((2, 3))
        self.said = [
            (at, each if isinstance(each, Cycle | str) else round(each, digits) * size)
            for at, each in self._timed(dice, states, dice.choice((1, 1, 4, 12)))
        ]
        attributes = {
            "state_class": true.state_class,
            "unit_of_measurement": unit,
            "device_class": "water" if is_water else "energy",
        }
        self.sensors = [
            Sensor(hass, f"{name}_{seed}", f"{name} {seed}", **attributes)
            for name in ("protected", "twin")
        ]
        if max(map(abs, true.use)) < 3.6 and dice.random() < 0.5:
            register(hass, f"protected {seed}", "switch", f"relay_{seed}")

    @staticmethod
    def _timed(dice, states, per_hour):
        """An hour's last reading comes in even steps, after all else that it says."""
        last, phase = None, dice.uniform(0, 200)
        for hour, said in enumerate(states):
            start = 3600 * hour + phase
            if not said:
                last = None
                yield start, "unavailable"
                continue
            *early, final = said
            for number, each in enumerate(early):
                yield start + number, each
                last = 0 if isinstance(each, Cycle) else each
            steps = per_hour if last is not None and (final >= last or not early) else 1
            if steps > 1 and final < last and states[hour - 1] and last > 0 <= final:
                steps = 1
            for step in range(1, steps + 1):
                value = final if step == steps else last + (final - last) * step / steps
                yield start + 3390 * step / steps, value
            last = final

    def play(self, loop, start):
        def say(value):
            for sensor in self.sensors:
                if isinstance(value, Cycle):
                    now = datetime.now(UTC).replace(microsecond=0)
                    sensor.attributes["last_reset"] = now.isoformat()
                else:
                    sensor.say(value)

        say(next(each for _, each in self.said if not isinstance(each, Cycle)))
        for at, each in self.said:
            loop.call_later(start + at - time.time(), say, each)


@pytest.mark.parametrize("home", range(HOMES))
async def test_a_true_counter_books_what_its_twin_does(rig, caplog, home):
    hass, dice = rig.hass, random.Random(home)
    every = [Twins(hass, home * COUNTERS + each) for each in range(COUNTERS)]
    for each in every:
        each.play(hass.loop, time.time() + 10)
    await protect(rig, *(each.sensors[0].entity_id for each in every))
    entry, end = sensors_entry(rig), time.time() + 3600 * HOURS
    while (left := end - time.time()) > 0:
        await rig.advance(min(dice.uniform(0, 16 * 3600), left))
        await hass.config_entries.async_unload(entry.entry_id)
        await rig.advance(dice.choice((0, 40, 4000)))
        await hass.config_entries.async_setup(entry.entry_id)
    await rig.advance(620)

    differing = {}
    for each in every:
        rows = [await statistics(rig, sensor.entity_id) for sensor in each.sensors]
        ours, twins = (found[-1]["sum"] for found in rows)
        if ours != pytest.approx(twins, abs=1e-6):
            differing[each.seed] = each.kind, ours, twins
    assert differing == {}
    assert [e for e in errors_logged(caplog) if "total_increasing" not in e] == []
