"""Writes `home/`. It runs only on a checkout of commit 9bad106.

Copy this folder into one, and run `scripts/test tests/released/record.py`.
"""

from datetime import UTC, datetime
import time

from homeassistant.helpers import entity_registry as er
import pytest

from simulator.smart_energy import Offer
from tests.harness.commands import iso
from tests.smart_energy.helpers import credentials, submit_options
from tests.user import change_settings

from .home import RECORDING, Home
from .recording import require_checkout, rows_of, sums_in

NOON = 1_781_524_800
HOUR = 3600


async def live(rig, home):
    async def call(node, action, **data):
        data["device_id"] = rig.device_id(node)
        await rig.hass.services.async_call("se_metering", action, data, True)

    async def count(node, *counts):
        for each in counts:
            node.metering.push({0x0000: each})
            await rig.advance(310)

    rig.zha_housekeeping = 1800
    await rig.start_zha()
    await rig.join(*home.chosen, home.shed)
    await count(home.garage, 5_000_000, 5_001_000)
    flows = rig.hass.config_entries.flow
    form = await flows.async_init("se_metering", context={"source": "user"})
    chosen = [f"{each.ieee}-1" for each in home.chosen]
    await flows.async_configure(form["flow_id"], {"meters": chosen})
    await rig.join(home.gas)
    await rig.advance(400)
    events = rig.entity_id(home.plug, "events")
    er.async_get(rig.hass).async_update_entity(events, disabled_by=None)
    await rig.advance(60)

    ours = credentials(rig.network.settings.ieee)
    options = {"key_establishment": True, "mirror_capacity": 5}
    assert await submit_options(rig, ours, **options) is None
    await change_settings(
        rig, home.house, allow_supply_control=True, export_price_per_unit=0.08
    )
    await change_settings(rig, home.gas, price_per_unit=1.15)
    await change_settings(rig, home.garage, keep_history=True)
    now = Offer(event_id=1, price=31, start=NOON - 3 * HOUR, minutes=300, label="Day")
    home.prices.publish(now)
    home.prices.publish(Offer(event_id=2, price=12, start=NOON + 2 * HOUR))
    home.messages.display(7, "Meter check on Friday", control=0x80)
    await count(home.garage, 0, 500, 1500)
    await count(home.house, 12_346_678)
    await count(home.workshop, 801_000)

    await rig.advance(NOON - 240 - time.time())
    await call(home.house, "change_supply", status="off_armed", at=iso(NOON + 6 * HOUR))
    sampling = {"sample_type": "instantaneous_demand", "interval": 60, "max_samples": 9}
    await call(home.house, "start_sampling", **sampling)
    await call(home.gas, "take_snapshot")
    await call(home.gas, "read_attributes", attributes=["divisor"])
    await change_settings(rig, home.workshop, divisor=100, poll_interval=120)
    await rig.advance(NOON - 60 - time.time())


async def all_statistics(hass):
    for statistic_id, (_, metadata) in sorted((await sums_in(hass)).items()):
        entry = er.async_get(hass).async_get(statistic_id)
        if entry is None or entry.unique_id.endswith("-0x0000"):
            rows = await rows_of(hass, statistic_id)
            yield {"metadata": metadata} | rows | {"5minute": rows["5minute"][-2:]}


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize("persistent_database", [True])
@pytest.mark.parametrize("start_time", [datetime.fromtimestamp(NOON - 3 * HOUR, UTC)])
async def test_record_the_home(rig, hass_storage):
    require_checkout("9bad106")
    await live(rig, Home(house=12_345_678, garage=5_000_000, workshop=800_000))
    await RECORDING.save(rig, hass_storage)
    RECORDING.write("statistics.json", [e async for e in all_statistics(rig.hass)])
