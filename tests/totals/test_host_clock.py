"""The host's clock is set while we run."""

from decimal import Decimal
import time

from simulator.metering import meter
from simulator.server import equip
from tests.harness.commands import iso
from tests.smart_energy.helpers import EPOCH, TIME, smart_meter, start
from tests.user import DOMAIN, adopt, change_settings, number

HOURS = 3 * 3600


async def test_no_time_passes_for_a_total(rig):
    node = await adopt(rig, meter({0x0000: 1000, 0x0400: None}))
    for step, count, shown in ((HOURS, 50_000, "1"), (-2 * HOURS, 2000, "2")):
        await rig.advance(60)
        rig.clock.step_wall_clock(step)
        node.metering.push({0x0000: count})
        await rig.advance(1)
        assert number(rig, node, 0x0000) == Decimal(shown)


async def test_a_supply_change_is_sent_for_the_right_time(rig):
    node = smart_meter()
    node.clock_error = HOURS
    equip(node)
    await start(rig, node)
    await change_settings(rig, node, allow_supply_control=True)
    # The meter was right, and now the host is too. Nothing more is heard of its clock.
    rig.clock.step_wall_clock(HOURS)
    node.clock_error = 0
    node.filters.append(lambda frame: frame.cluster != TIME)
    rig.log.clear()
    at = round(time.time()) + 600
    data = {"device_id": rig.device_id(node), "status": "off", "at": iso(at)}
    await rig.run(rig.hass.services.async_call(DOMAIN, "change_supply", data, True))
    sent = rig.log.where(node, cluster=0x0702, command=0x0B).sent[0].zcl.payload
    # Provider, event and request time come before the time of implementation.
    assert int.from_bytes(sent[12:16], "little") + EPOCH == at
