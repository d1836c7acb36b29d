"""Housekeeping in random order: no row is lost, and the sum is what was used.

SEEDS=200 in the environment runs more than the usual few.
"""

import os
import random

from homeassistant.helpers import entity_registry as er
import pytest

from tests.user import DOMAIN, change_settings, statistics, subentry

from .household import (
    START,
    count,
    rename,
    uses,
    with_recorder,
    zha_is_back,
    zha_then_us,
)
from .test_housekeeping import restore_stores, stores, with_a_year_of_history

pytestmark = with_recorder

STEPS = 14


class Home:
    """The history is under ZHA's id or, while we have taken that over, under ours."""

    def __init__(self, rig, node, hass_storage, chance):
        self.rig, self.node, self.storage, self.chance = rig, node, hass_storage, chance
        self.count, self.used = START + 1500, 1.5
        self.taken, self.divisor, self.backup = False, 1000, None

    @property
    def history(self):
        if self.taken:
            return self.rig.entity_id(self.node, 0x0000)
        return self.rig.zha_state(self.node).entity_id

    async def save(self):
        divisor = {} if self.divisor == 1000 else {"divisor": self.divisor}
        await change_settings(self.rig, self.node, keep_history=self.taken, **divisor)

    async def use(self):
        # Both sensors count this, so they have to agree on what a count is.
        if self.divisor != 1000:
            await self.correct()
        self.count += (amount := self.chance.randrange(1, 400))
        self.used += amount / 1000
        await self.rig.advance(60)
        self.node.metering.push({0x0000: self.count})
        await self.rig.advance(self.chance.choice((1, 310)))

    async def take_over_or_undo(self):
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
        if not self.taken or self.divisor != 1000 or self.count < START:
            return
        await self.rig.advance(310)
        await count(self.rig, self.node, 0, 100, 200, 300)
        self.count, self.used = 300, self.used + 0.3
        next(iter(self.rig.entry.runtime_data.meters.values())).realign()
        await self.rig.advance(1)

    async def delete_and_add_again(self):
        rig, entries = self.rig, self.rig.hass.config_entries
        if self.chance.random() < 0.5:
            entries.async_remove_subentry(
                rig.entry, subentry(rig, self.node).subentry_id
            )
            await rig.advance(1)
        await rig.run(entries.async_remove(rig.entry.entry_id))
        await zha_is_back(rig)
        await rig.add_integration()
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
        kept = {k: v for k, v in stores(self.storage).items() if "takeovers" in k}
        await restore_stores(self.rig, self.storage, self.backup | kept)
        await self.rig.advance(5)
        self.backup = None


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "4"))))
async def test_any_order(rig, hass_storage, seed):
    home = Home(
        rig, await zha_then_us(rig), hass_storage, chance := random.Random(seed)
    )
    year = await with_a_year_of_history(rig, home.history)
    steps = chance.choices(
        [
            *[home.use, home.take_over_or_undo] * 3,
            home.rename,
            home.correct,
            home.reset_and_realign,
            home.delete_and_add_again,
            home.restart,
            home.back_up_or_restore,
        ],
        k=STEPS,
    )
    for step in steps:
        await step()
    await home.use()
    await rig.advance(620)
    told = [each.__name__ for each in steps]
    assert (await statistics(rig, home.history, "hour"))[:365] == year, told
    rows = await uses(rig, home.history)
    assert sum(rows) == pytest.approx(home.used, abs=1e-6), (told, rows)
    assert min(rows) > -1e-6, (told, rows)
    entries = er.async_get(rig.hass).entities.values()
    holder = next(each for each in entries if each.entity_id == home.history)
    assert holder.platform == (DOMAIN if home.taken else "zha")
