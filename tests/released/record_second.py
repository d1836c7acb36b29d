"""Writes `second_home/`. It runs only on a checkout of commit 30e8fc3.

Copy this folder into one, and run `scripts/test tests/released/record_second.py`.
"""

from datetime import UTC, datetime
import time
from unittest.mock import patch

from homeassistant.components.energy import data as energy_data
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
import pytest
from sqlalchemy.exc import OperationalError

from simulator.smart_energy import Offer
from tests.harness.commands import iso
from tests.integration.household import PRICE, with_recorder
from tests.past.house import put, until_now
from tests.smart_energy.helpers import credentials, submit_options
from tests.user import DOMAIN, change_settings, submit_settings

from .record import HOUR, NOON
from .recording import require_checkout, rows_of, sums_in
from .second_home import CHARGER, FIRST_COUNTS, OLD_HEATER, RECORDING, Home, add_helpers

pytestmark = with_recorder

_WRITES = "custom_components.se_metering.storage.tables.Statistic.shift"
_MOVES = "custom_components.se_metering.storage.reshaping.Merge.replaced_rows"
_FAILURE = OperationalError("UPDATE", (), Exception("database is locked"))


class Story:
    def __init__(self, rig):
        self.rig, self.hass, self.home = rig, rig.hass, Home(FIRST_COUNTS)
        self.told = {}
        """The ids that the user was given."""

    async def call(self, action, node=None, **data):
        data |= {"device_id": self.rig.device_id(node)} if node else {}
        return await self.rig.run(
            self.hass.services.async_call(
                DOMAIN, action, data, True, return_response=True
            )
        )

    async def count(self, **counts):
        """One reading of each of these meters, in a period of its own."""
        for name, each in counts.items():
            tier = {0x0100: each - 10_000} if name == "attic" else {}
            getattr(self.home, name).metering.push({0x0000: each} | tier)
        await self.rig.advance(300)

    async def price_on_the_dashboard(self, *totals):
        manager = await energy_data.async_get_manager(self.hass)
        grid = {"type": "grid", "number_energy_price": PRICE, "cost_adjustment_day": 0}
        sources = [grid | {"stat_energy_from": each} for each in totals]
        await manager.async_update(
            {"energy_sources": energy_data.ENERGY_SOURCE_SCHEMA(sources)}
        )
        await self.rig.advance(1)

    async def zha_alone(self):
        """ZHA's sensor for the Garage has booked its whole reading after a zero."""
        rig, home = self.rig, self.home
        rig.zha_housekeeping = 1800
        await add_helpers(self.hass, charger=100)
        await rig.start_zha()
        await rig.join(*(each for each in home.nodes if each is not home.gas))
        await put(self.hass, OLD_HEATER, until_now([70, 71, 72, 73]))
        garage = rig.zha_state(home.garage).entity_id
        readings = [4988 + hour / 2 for hour in range(25)]
        readings[20] = [0, readings[20]]
        await put(self.hass, garage, past := until_now(readings, fine_hours=1))
        paid = [[each * PRICE for each in rows.sums] for rows in past]
        costs = [(rows.starts, c, c) for rows, c in zip(past, paid, strict=True)]
        await put(self.hass, f"{garage}_cost", costs, self.hass.config.currency)
        await self.price_on_the_dashboard(garage)
        for each in (5_000_000, 5_000_500, 5_001_000, 5_001_500):
            await self.count(garage=each)

    async def set_up(self):
        rig, home = self.rig, self.home
        await rig.add_integration()
        await rig.join(home.gas)
        await rig.advance(400)
        ours = credentials(rig.network.settings.ieee)
        assert await submit_options(rig, ours, key_establishment=True) is None
        await change_settings(rig, home.garage, keep_history=True)
        await rig.advance(60)
        totals = (rig.entity_id(each, 0) for each in (home.garage, home.workshop))
        await self.price_on_the_dashboard(*totals)
        await change_settings(rig, home.shed, price_per_unit=0.3, standing_charge=0.5)
        await change_settings(rig, home.water, continuous_flow_hours=0.75)
        house = {"allow_supply_control": True, "demand_limit": 5, "demand_window": "15"}
        await change_settings(rig, home.house, **house)
        flows = self.hass.config_entries.subentries
        handler = rig.entry.entry_id, "load"
        form = await flows.async_init(handler, context={"source": "user"})
        load = {"entity_id": CHARGER, "meter": rig.device_id(home.house), "power": 2}
        await flows.async_configure(form["flow_id"], load)
        home.prices.publish(Offer(event_id=1, price=31, start=NOON - 3 * HOUR))
        home.messages.display(7, "Meter check on Friday", control=0x80)
        await rig.advance(300)

    async def an_ordinary_hour(self):
        rig, home = self.rig, self.home
        await self.count(water=90_010, shed=8000, workshop=800_500, old_fridge=400_500)
        await self.count(water=90_020, attic=30_500, old_fridge=401_000)
        home.old_fridge.online = False
        await self.count(water=90_030, house=12_346_000, garage=5_002_000)
        old = rig.entity_id(home.old_fridge, 0)
        await change_settings(rig, home.fridge, replaces=old)
        await self.count(water=90_040, heater=250)
        await self.count(water=90_050, shed=9000, workshop=801_000, fridge=500)
        await self.call("set_reading", home.house, reading=20_000)
        await self.count(water=90_060, attic=31_000)
        await self.count(water=90_070)
        await self.count(water=90_080)

    async def fix_the_spike(self):
        """The first fix is undone again."""
        (fault,) = (await self.call("check_statistics", self.home.garage))["faults"]
        for name in ("undone_fix", "fix"):
            done = await self.call(
                "fix_statistics", self.home.garage, faults=[fault["id"]]
            )
            self.told[name] = done["fix_id"]
            if name == "undone_fix":
                await self.call("undo_statistics_fix", fix_id=done["fix_id"])

    async def the_last_minutes(self):
        rig, home = self.rig, self.home
        asked = await self.call("read_attributes", home.gas, attributes=["divisor"])
        self.told["answered"] = asked["request_id"]
        await rig.run(home.british.mirror.wake())
        await self.count(water=90_090)
        await rig.advance(NOON - 240 - time.time())
        home.water.metering.push({0x0000: 90_100})
        cut = {"status": "off_armed", "at": iso(NOON + 6 * HOUR)}
        await self.call("change_supply", home.house, **cut)
        await self.call("limit_load", entity_id=CHARGER, level=40, end=iso(NOON + 900))
        await self.call("set_reading", home.shed, reading=4711)
        home.workshop.metering.push({0x0000: 801_500})
        await rig.advance(5)
        preview = await submit_settings(rig, home.workshop, divisor=10_000)
        flows = self.hass.config_entries.subentries
        await rig.run(flows.async_configure(preview["flow_id"], {"correct_past": True}))
        await rig.advance(NOON - 5 - time.time())

    async def the_database_fails(self):
        rig, home = self.rig, self.home
        with patch(_WRITES, side_effect=_FAILURE), patch(_MOVES, side_effect=_FAILURE):
            await rig.advance(25)
            await self.call("set_reading", home.attic, reading=2000)
            with pytest.raises(HomeAssistantError):
                await self.call(
                    "continue_history", home.heater, statistic_id=OLD_HEATER
                )
            self.told["queued"] = (await self.call("take_snapshot", home.gas))[
                "request_id"
            ]
            await rig.advance(NOON + 40 - time.time())


async def all_statistics(hass):
    """Without those of ZHA's own sensors, and the gas meter's."""
    found = []
    for statistic_id, (number, metadata) in sorted((await sums_in(hass)).items()):
        entry = er.async_get(hass).async_get(statistic_id)
        if not (entry and entry.platform == "zha") and "gas_meter" not in statistic_id:
            rows = await rows_of(hass, statistic_id)
            found.append({"number": number, "metadata": metadata} | rows)
    return found


@pytest.mark.parametrize("start_time", [datetime.fromtimestamp(NOON - 5100, UTC)])
async def test_record_the_home(rig, hass_storage):
    require_checkout("30e8fc3")
    story = Story(rig)
    await story.zha_alone()
    await story.set_up()
    await story.an_ordinary_hour()
    await story.fix_the_spike()
    await story.the_last_minutes()
    await story.the_database_fails()
    await RECORDING.save(rig, hass_storage)
    entities = RECORDING.read("entities.json")
    ours = entities[DOMAIN].items()
    entities[DOMAIN] = {key: was for key, was in ours if was[1] != "integration"}
    RECORDING.write("entities.json", entities)
    fixes = hass_storage[f"{DOMAIN}.fixes"]["data"]
    (story.told["correct_past"],) = fixes.keys() - {"left", story.told["fix"]}
    RECORDING.write("told.json", story.told)
    RECORDING.write("statistics.json", before := await all_statistics(rig.hass))

    await rig.run(rig.hass.data[f"{DOMAIN}.ledger"].finish_pending())
    after = await all_statistics(rig.hass)
    RECORDING.write("committed.json", [each for each in after if each not in before])
