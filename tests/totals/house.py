"""One meter with only a total. The clock starts at noon."""

import time

from simulator.metering import meter
from tests.user import adopt, statistics

from .scenarios import uses

START = 5_000_000


class House:
    def __init__(self, rig):
        self.rig, self.noon = rig, time.time()
        self.node = meter({0x0000: START, 0x0400: None})

    async def start(self):
        self.rig.zha_housekeeping = 900
        await adopt(self.rig, self.node)
        return self

    async def until(self, minutes):
        await self.rig.advance(self.noon + 60 * minutes - time.time())

    async def say(self, *readings):
        """Each is the minutes since noon, and the Wh above the start."""
        for minutes, count in readings:
            await self.until(minutes)
            self.node.metering.push({0x0000: START + count})
        await self.rig.advance(1)

    async def hours(self, number, suffix=""):
        """Return the kWh of each hour, or its "_cost", once they are compiled."""
        await self.until(60 * number + 6)
        entity_id = self.rig.entity_id(self.node, 0x0000) + suffix
        assert min(uses(await statistics(self.rig, entity_id))) >= 0
        return uses(await statistics(self.rig, entity_id, "hour"))
