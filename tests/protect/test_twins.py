"""Never worse than leaving it alone: a true counter beside its unprotected twin.

TWIN_HOMES=20 tries more homes, each with 40 counters.
"""

from datetime import UTC, datetime
import os
import random
import time

import pytest

from simulator.metering import meter
from tests.integration.household import uses, with_recorder
from tests.past.counters import KINDS, counter, interrupt, runs
from tests.past.series import Cycle
from tests.user import booked, change_settings, errors_logged, statistics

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


# In home 12, a sensor lies between two restarts within five minutes.
@pytest.mark.parametrize("home", sorted({*range(HOMES), 12}))
async def test_a_counter_that_lies_books_what_its_true_twin_does(rig, home):
    hass, dice = rig.hass, random.Random(home)
    pairs = [
        [
            Sensor(hass, f"{name}_{number}", state_class=state_class)
            for name in ("liar", "twin")
        ]
        for number, state_class in enumerate(["total", "total_increasing"] * 8)
    ]
    totals = [round(dice.uniform(200, 40_000), 2) for _ in pairs]
    for pair, total in zip(pairs, totals, strict=True):
        for each in pair:
            each.say(total)
    await rig.advance(310)
    await protect(rig, *(liar.entity_id for liar, _ in pairs))
    for turn in range(150):
        for number, (liar, twin) in enumerate(pairs):
            total = totals[number] = round(totals[number] + dice.uniform(0, 0.05), 2)
            lies = (0, 0, "unavailable", total * 1000, total + 7000, total / 3)
            twin.say(total)
            liar.say(dice.choice(lies) if turn < 145 and dice.random() < 0.1 else total)
        if dice.random() < 0.05:
            await rig.advance(1)
            await rig.restart()
        await rig.advance(dice.choice((5, 60, 60, 200, 400)))
    await rig.advance(620)

    differing = {}
    for liar, twin in pairs:
        ours, twins = [await uses(rig, each.entity_id) for each in (liar, twin)]
        # The guard counts whole Wh, and a third of a total has more digits.
        if sum(ours) != pytest.approx(sum(twins), abs=1e-3) or min(ours) < -1e-6:
            differing[liar.entity_id] = sum(ours), sum(twins), min(ours)
    assert differing == {}


@pytest.mark.parametrize("home", range(HOMES))
async def test_a_true_counter_of_zhas_books_what_its_twin_does(rig, home):
    """ZHA's totals are never net, and know no `last_reset`."""
    dice, pairs = random.Random(home), []
    rig.zha_housekeeping = 900
    await rig.start_zha()
    for kind in KINDS[:3] * 2:
        states = counter(dice, kind, 26, use=runs(dice, 26)).states
        said = [
            [round(1000 * n) for n in e if not isinstance(n, Cycle)] for e in states
        ]
        nodes = [meter({0x0000: said[0][0], 0x0400: None}) for _ in range(2)]
        await rig.join(*nodes)
        pairs.append((nodes, said))
    await rig.add_integration()
    for (node, _), _ in pairs:
        await change_settings(rig, node, protect=True)
    for hour in range(26):
        for index, seconds in enumerate((20, 20, 3560)):
            await rig.advance(seconds)
            for nodes, said in pairs:
                for node in nodes if len(said[hour]) + index >= 3 else ():
                    node.metering.push({0x0000: said[hour][index - 3]})
        if dice.random() < 0.15:
            await rig.advance(1)
            await rig.restart()
    for nodes, _ in pairs:
        ours, twins = [await booked(rig, rig.zha_state(e).entity_id) for e in nodes]
        assert ours == pytest.approx(twins, abs=1e-6)
