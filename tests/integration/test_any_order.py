"""Housekeeping in random order: no row is lost, and the sum is what was used.

SEEDS=300 in the environment runs more than the usual few, and SEEDS=48:49 just one.
"""

from itertools import accumulate
import os
import random
import time

from homeassistant.components.recorder import get_instance
from homeassistant.helpers import entity_registry as er
from homeassistant.util.dt import utc_from_timestamp
import pytest

from simulator.metering import meter
from tests.past.house import put
from tests.user import DOMAIN, change_settings, fix, repairs, statistics, subentry

from .household import (
    START,
    call,
    count,
    purge,
    rename,
    uses,
    with_recorder,
    zha_is_back,
    zha_then_us,
)
from .test_housekeeping import restore_stores, stores

pytestmark = with_recorder

STEPS = 16
KEPT = ("takeovers", "successions", "fixes")
HOUR = 3600
PAST, SPOILED = 365, 300
SEEDS = range(*map(int, os.environ.get("SEEDS", "6").split(":")))


class Home:
    """The history is under ZHA's id or, while we have taken that over, under ours."""

    def __init__(self, rig, node, hass_storage, chance):
        self.rig, self.node, self.storage, self.chance = rig, node, hass_storage, chance
        self.count, self.used = START + 1500, 1.5
        self.taken, self.divisor, self.backup = False, 1000, None
        self.replaced = self.fixed = False
        self.fix_id = None
        self.protect = False

    @property
    def is_ours(self):
        return self.taken or self.replaced

    @property
    def history(self):
        if self.is_ours:
            return self.rig.entity_id(self.node, 0x0000)
        return self.rig.zha_state(self.node).entity_id

    async def save(self):
        divisor = {} if self.divisor == 1000 else {"divisor": self.divisor}
        wishes = {"keep_history": self.taken, "protect": self.protect}
        await change_settings(self.rig, self.node, **wishes, **divisor)

    async def use(self):
        # Unless ZHA's is protected, both sensors have to agree on what a count is.
        if self.divisor != 1000 and not self.protect:
            await self.correct()
        # More than 400 Wh a minute would wait for the next reading.
        amount = self.chance.randrange(1, 400) * min(self.divisor, 1000) // 1000 or 1
        self.count += amount
        self.used += amount / self.divisor
        await self.rig.advance(60)
        if self.protect and self.count > START and self.chance.random() < 0.3:
            self.node.metering.push({0x0000: 0})
            await self.rig.advance(self.chance.choice((5, 310)))
        self.node.metering.push({0x0000: self.count})
        await self.rig.advance(self.chance.choice((1, 310)))

    async def take_over_or_undo(self):
        if self.replaced:
            return
        self.taken = not self.taken
        await self.save()
        await zha_is_back(self.rig)

    async def rename(self):
        name = self.chance.choice((self.history, self.rig.entity_id(self.node, 0x0000)))
        await rename(self.rig, name, f"sensor.name_{self.chance.randrange(10**6)}")

    async def correct(self):
        self.divisor = (
            self.chance.choice((100, 10_000)) if self.divisor == 1000 else 1000
        )
        await self.save()

    async def reset_and_realign(self):
        if not self.is_ours or self.divisor != 1000 or self.count < START:
            return
        await self.rig.advance(310)
        await count(self.rig, self.node, 0, 100, 200, 300)
        self.count, self.used = 300, self.used + 0.3
        for issue in repairs(self.rig):
            if issue.translation_key == "counter_discontinuity":
                await fix(self.rig, issue)

    async def delete_and_add_again(self):
        rig, entries = self.rig, self.rig.hass.config_entries
        if self.chance.random() < 0.5:
            entries.async_remove_subentry(
                rig.entry, subentry(rig, self.node).subentry_id
            )
            await rig.advance(1)
        await rig.run(entries.async_remove(rig.entry.entry_id))
        await zha_is_back(rig)
        await rig.add_integration(protect=self.protect)
        self.taken, self.divisor, self.backup = False, 1000, None

    async def restart(self):
        await self.rig.restart(downtime=self.chance.choice((0, 400)))
        await self.rig.advance(5)

    async def back_up_or_restore(self):
        """Our stores alone, as if the database and the registry were newer."""
        if self.backup is None:
            await self.rig.flush_stores()
            self.backup = stores(self.storage)
            return
        # What was used in the recorder's running period is known only to the store.
        await self.rig.advance(310)
        kept = {k: v for k, v in stores(self.storage).items() if k.endswith(KEPT)}
        await restore_stores(self.rig, self.storage, self.backup | kept)
        await self.rig.advance(5)
        self.backup = None

    async def purge(self):
        """Where the history is ours, the meter may have been away for all that time."""
        rig, node, name = self.rig, self.node, self.history
        await rig.advance(310)
        if self.is_ours and self.chance.random() < 0.5:
            node.online = False
            await rig.until(lambda: not is_available(rig, name), 3 * HOUR)
        await rig.advance(HOUR + 310)
        await purge(rig, time.time() // HOUR * HOUR - 300 * node.online)
        node.online = True
        node.metering.push({0x0000: self.count})
        await rig.advance(5)

    async def adjust(self):
        await self.rig.advance(310)
        if not (rows := await statistics(self.rig, self.history)):
            return
        start = utc_from_timestamp(self.chance.choice(rows)["start"])
        self.used += (amount := self.chance.choice((0.07, 3, 250)))
        recorder = get_instance(self.rig.hass)
        recorder.async_adjust_statistics(self.history, start, amount, "kWh")
        await self.rig.advance(1)

    async def fix_or_undo(self):
        if self.fixed:
            await call(self.rig, "undo_statistics_fix", fix_id=self.fix_id)
        else:
            done = await call(self.rig, "fix_statistics", statistic_id=self.history)
            self.fix_id = done["fix_id"]
        self.fixed = not self.fixed

    async def replace(self):
        """For good, or by mistake: then it is undone, and the old meter goes on."""
        rig, old, name = self.rig, self.node, self.history
        await rig.advance(310)
        old.online = False
        new = await rig.join(meter({0x0000: (first := START + 10**6)}))
        await count(rig, new, first, first)
        done = await call(
            rig, "continue_history", device_id=rig.device_id(new), statistic_id=name
        )
        await count(rig, new, first + 200)
        if self.chance.random() < 0.5:
            await call(rig, "undo_statistics_fix", fix_id=done["fix_id"])
            old.online = True
            await zha_is_back(rig)
            await count(rig, old, self.count)
        else:
            self.node, self.count, self.used = new, first + 200, self.used + 0.2
            self.replaced, self.taken, self.divisor = True, False, 1000


def is_available(rig, entity_id):
    return rig.hass.states.get(entity_id).state != "unavailable"


async def with_a_spoiled_past(rig, name):
    """Hours of 1 kWh, in one of which a false zero has booked the reading again."""
    starts = [(time.time() // HOUR - PAST + hour) * HOUR for hour in range(PAST)]
    states = [START / 1000 - PAST + 1 + hour for hour in range(PAST)]
    used = [0, *[1] * (PAST - 1)]
    used[SPOILED] = states[SPOILED]
    sums, now = list(accumulate(used)), utc_from_timestamp(starts[-1] + HOUR)
    get_instance(rig.hass).async_adjust_statistics(name, now, sums[-1], "kWh")
    await put(rig.hass, name, [(starts, states, sums), ((), (), ())])
    return used


@pytest.mark.parametrize("protect", [False, True], ids=["", "protected"])
@pytest.mark.parametrize("seed", SEEDS)
async def test_any_order(rig, hass_storage, seed, protect):
    home = Home(
        rig, await zha_then_us(rig), hass_storage, chance := random.Random(seed)
    )
    past = await with_a_spoiled_past(rig, home.history)
    if protect:
        home.protect = True
        await home.save()
    steps = chance.choices(
        [
            *[home.use, home.take_over_or_undo] * 3,
            home.rename,
            home.correct,
            home.reset_and_realign,
            home.delete_and_add_again,
            home.restart,
            home.back_up_or_restore,
            home.purge,
            home.adjust,
            home.fix_or_undo,
            home.replace,
        ],
        k=STEPS,
    )
    for step in steps:
        print(step.__name__, time.time() % (24 * HOUR))
        await step()
    await home.use()
    await rig.advance(620)
    if home.fixed:
        past[SPOILED] = 1
    hours = await uses(rig, home.history, "hour")
    assert hours[1:PAST] == pytest.approx(past[1:], abs=1e-6)
    rows = await statistics(rig, home.history)
    since = sum(hours[:PAST])
    assert rows[-1]["sum"] - since == pytest.approx(home.used, abs=1e-6)
    assert min(hours[PAST:], default=0) > -1e-6
    assert min((await uses(rig, home.history))[1:]) > -1e-6
    holder = er.async_get(rig.hass).async_get(home.history)
    assert holder.platform == (DOMAIN if home.is_ours else "zha")
