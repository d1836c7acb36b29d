"""Tariffs come and go in random order, and each hour costs what the last ones say.

SEEDS=300 in the environment runs more than the usual few.
"""

from collections import Counter
from datetime import date, timedelta
import random
import time

from homeassistant.util import dt as dt_util
import pytest

from simulator.metering import meter
from tests.bill.household import TOTAL
from tests.integration.household import purge, with_recorder
from tests.integration.test_any_order import SEEDS
from tests.user import errors_logged

from .home import (
    HOUR,
    booked_by_hour,
    costs,
    give_past,
    hours_since,
    live_in,
    remove_tariff,
    set_tariff,
)

pytestmark = with_recorder

FIRST = date(2026, 6, 13)
STEPS = 14


class Owner:
    """Keeps an account on paper: the use by hour, and the tariffs by first day."""

    def __init__(self, rig, node, chance):
        self.rig, self.node, self.chance = rig, node, chance
        self.used = Counter(dict.fromkeys(hours_since(str(FIRST)), 1))
        self.homes, self.own = {}, {}

    def tariff_on(self, day):
        for tariffs in (self.own, self.homes):
            if begun := [each for each in tariffs if each <= day]:
                return tariffs[max(begun)]
        return {}

    def price(self, hour):
        clock = dt_util.as_local(dt_util.utc_from_timestamp(hour))
        tariff = self.tariff_on(clock.date())
        for band in tariff.get("bands", ()):
            if band["from"] <= f"{clock:%H:%M}" < band["to"]:
                return band["price"]
        return tariff.get("price_per_unit", 0)

    def whose(self):
        if self.chance.random() < 0.7:
            return self.homes, {"commodity": "electricity"}
        return self.own, {"device_id": self.rig.device_id(self.node)}

    async def set(self, day=None):
        chance, (tariffs, whose) = self.chance, self.whose()
        day = day or FIRST + timedelta(chance.randrange(5))
        tariff = {"price_per_unit": chance.randrange(-5, 60) / 100}
        tariff["standing_charge"] = chance.randrange(100) / 100
        if chance.random() < 0.5:
            start, end = (f"{e:02}:00" for e in sorted(chance.sample(range(24), 2)))
            tariff["bands"] = [{"from": start, "to": end, "price": 0.9}]
        tariffs[day] = tariff
        await set_tariff(self.rig, day, **whose, **tariff)

    async def remove(self):
        tariffs, whose = self.whose()
        if tariffs:
            del tariffs[day := self.chance.choice(sorted(tariffs))]
            await remove_tariff(self.rig, day, **whose)

    async def use(self):
        rig, chance, metering = self.rig, self.chance, self.node.metering
        await rig.advance(chance.randrange(120, 900))
        total = metering[TOTAL] + (amount := chance.randrange(1, 400))
        if chance.random() < 0.3:
            metering.push({TOTAL: 0})
            await rig.advance(chance.choice((5, 310)))
        await rig.advance(2 * (time.time() % HOUR > HOUR - 2))
        metering.push({TOTAL: total})
        self.used[time.time() // HOUR * HOUR] += amount / 1000
        await rig.advance(chance.choice((1, 310)))

    async def wait(self):
        await self.rig.advance(self.chance.randrange(5 * HOUR))

    async def restart(self):
        await self.rig.advance(310)
        await self.rig.restart(downtime=self.chance.choice((0, 400)))
        await self.rig.advance(5)

    async def purge(self):
        await self.rig.advance(HOUR + 310)
        await purge(self.rig, time.time() // HOUR * HOUR - 300)


@pytest.mark.parametrize("seed", SEEDS)
async def test_each_hour_costs_what_its_tariff_says(rig, caplog, seed):
    chance = random.Random(seed)
    await live_in(rig, chance.choice(("UTC", "America/Denver", "Asia/Tokyo")))
    await rig.start_zha()
    node = await rig.join(meter({TOTAL: 9_000_000}))
    await give_past(rig.hass, rig.zha_state(node).entity_id, lambda _: 1, str(FIRST))
    owner = Owner(rig, node, chance)
    await rig.advance(chance.randrange(HOUR))
    await rig.add_integration(protect=True)
    steps = [owner.set, owner.use] * 3
    steps += [owner.remove, owner.remove, owner.wait, owner.restart, owner.purge]
    done = chance.choices(steps, k=STEPS)
    for step in done:
        await step()
    story = [each.__name__ for each in done]
    if not owner.tariff_on(today := dt_util.now().date()):
        await owner.set(today)
    await rig.advance(HOUR + 600)

    hours = {hour: use * owner.price(hour) for hour, use in owner.used.items()}
    booked = await booked_by_hour(rig, rig.entity_id(node, "cost"))
    for hour in hours.keys() | booked.keys():
        right = pytest.approx(hours.get(hour, 0), abs=2e-4)
        assert booked.get(hour, 0) == right, (hour, story)
    cost = sum(hours.values())
    days = range((dt_util.now().date() - FIRST).days + 1)
    tariffs = [owner.tariff_on(FIRST + timedelta(each)) for each in days]
    charges = sum(each.get("standing_charge", 0) for each in tariffs)
    (found,) = (await costs(rig, start=FIRST, end="2026-07-01")).values()
    shown = [float(rig.state(node, key).state) for key in ("cost", "bill")]
    assert [*shown, found["cost"], found["standing_charges"]] == pytest.approx(
        [cost, cost + charges, cost, charges], abs=0.0051
    ), story
    assert errors_logged(caplog) == []
