"""Modelled on the California tests of a device on a utility meter's network.

Here the meter is on our network, and "the device" is Home Assistant with its stick.
test_utility_display.py has the tests of units and formatting.
"""

import asyncio
from collections import deque
from decimal import Decimal
import gc
import logging
import time

from homeassistant.helpers.storage import Store
import pytest

from simulator import household
from simulator.smart_energy import Offer, make_smart_energy
from tests.smart_energy.helpers import (
    HOUR,
    INSTALL_CODE,
    KEYS,
    MESSAGING,
    METERING,
    PRICE,
    SE,
    TIME,
    drift,
    enable_keys,
    insisting,
    pair_in_flow,
    smart_meter,
    start,
)
from tests.user import errors_logged, number

CODE = bytes.fromhex(INSTALL_CODE)
MINUTE = 60


def establishes_keys(rig):
    return rig.stick.radio_type in ("ziggurat", "deconz")


async def commission(rig, node=None):
    """Pair a meter that wants its install code and key establishment.

    On a stick that cannot do the latter, it goes on using the code's key.
    """
    if rig.entry is None:
        await start(rig)
    node = node or smart_meter(Offer(event_id=1, price=20), install_code=CODE)
    if establishes_keys(rig):
        await enable_keys(rig)
        node.initiator = insisting(node)
    else:
        node.stack_revision = 0
    assert (await pair_in_flow(rig, node))["reason"] == "paired"
    await rig.settle(12)
    return node


def move_on(node, seconds):
    """While nobody listens it counts 1 kW, loses time, and gets another price."""
    node.metering[0x0000] += seconds * 1000 // HOUR
    node.clock_error -= 30
    offers = node.cluster(PRICE).offers
    offers[:] = [Offer(event_id=offers[0].event_id + 1, price=offers[0].price + 1)]


async def assert_in_step(rig, node, within=45):
    """Total, time and price are the meter's, with no new pairing or key."""
    await rig.advance(within)
    assert number(rig, node, 0x0000) * 1000 == node.metering[0x0000]
    assert drift(rig, node) == node.clock_error
    assert number(rig, node, "price") * 100 == node.cluster(PRICE).offers[0].price
    assert not rig.network.permitting
    exchanges = rig.log.where(node, cluster=KEYS, command=0).received
    assert len(exchanges) == int(establishes_keys(rig))

    node.metering[0x0400] += 1
    await rig.advance(6)
    assert number(rig, node, 0x0400) * 1000 == node.metering[0x0400], "by a report"


async def device_outage(rig, node, seconds):
    async def meanwhile():
        await asyncio.sleep(seconds / 2)
        move_on(node, seconds)

    task = asyncio.create_task(meanwhile())
    await rig.restart(downtime=seconds)
    await task
    # A reading of a minute ago is still fresh, until the next report or poll.
    node.metering.report(0x0000)


async def test_join_the_meter(rig):
    await start(rig)
    stranger = rig.network.add(smart_meter(install_code=CODE))
    await rig.app.permit(10)
    await rig.advance(30)
    assert not stranger.joined, "not without its install code"

    await assert_in_step(rig, await commission(rig))


@pytest.mark.not_on("ezsp", "znp")
async def test_key_establishment_procedure(rig):
    node = await commission(rig)
    steps = [(f.from_stick, f.zcl.command) for f in rig.log.where(node, cluster=KEYS)]
    assert steps == [(ours, step) for step in range(3) for ours in (False, True)]
    assert rig.network.link_keys[node.ieee] == node.initiator.key != node.link_key


async def test_rejoin_after_device_soft_reset(rig):
    node = await commission(rig)
    node.clock_error = 45
    await rig.reload_zha()
    await assert_in_step(rig, node)

    await rig.unplug()
    node.clock_error = 90
    await rig.replug()
    await assert_in_step(rig, node)


@pytest.mark.parametrize(
    ("seconds", "cycles"), [(5 * MINUTE, 1), (MINUTE, 10), (24 * HOUR, 1)]
)
async def test_rejoin_after_device_power_outage(rig, seconds, cycles, caplog):
    node = await commission(rig)
    for _ in range(cycles):
        await device_outage(rig, node, seconds)
        await assert_in_step(rig, node)
    assert not errors_logged(caplog)


@pytest.mark.parametrize(
    ("seconds", "announces"),
    [(15 * MINUTE, True), (12 * HOUR, True), (12 * HOUR, False)],
)
async def test_rejoin_after_meter_power_outage(rig, seconds, announces):
    node = await commission(rig)
    node.online = False
    await rig.advance(seconds)
    if seconds > HOUR:
        assert rig.state(node, 0x0000).state == "unavailable"
    move_on(node, MINUTE)
    node.online = True
    if announces:
        node.join(nwk=0x1234)
    node.metering.report(0x0000)
    await assert_in_step(rig, node)


async def test_rejoin_after_meter_soft_reset(rig):
    node = await commission(rig)
    bound = set(node.zdo.bindings)
    assert {each.cluster for each in bound} == {METERING, PRICE, MESSAGING}
    node.zdo.bindings.clear()
    node.metering.reporting.clear()
    move_on(node, 0)
    node.join()
    await assert_in_step(rig, node)
    assert set(node.zdo.bindings) == bound


async def test_leave(rig, caplog):
    node = await commission(rig)
    await rig.remove(node)
    assert not node.joined
    rig.log.clear()
    await rig.advance(2 * HOUR)
    assert not rig.log.sent
    assert number(rig, node, 0x0000) is number(rig, node, "price") is None

    assert (await pair_in_flow(rig, node))["type"] == "abort"
    await assert_in_step(rig, node)

    node.leave()
    await rig.until(lambda: number(rig, node, 0x0000) is None, 6 * HOUR)
    assert number(rig, node, "price") is None
    assert not errors_logged(caplog)


async def test_commission_to_a_different_meter(rig):
    old = await commission(rig)
    await rig.remove(old)
    new = smart_meter(Offer(event_id=1, price=44), install_code=CODE)
    new.metering.update({0x0000: 70, 0x0302: 10})
    new.clock_error = 120
    await commission(rig, new)
    shown = [number(rig, new, key) for key in (0x0000, "price", "clock_drift")]
    assert shown == [7, Decimal("0.44"), 120]
    assert number(rig, old, 0x0000) is None


async def test_synchronize_time_after_join(rig):
    node = smart_meter(install_code=CODE)
    node.clock_error = -4000
    await commission(rig, node)
    assert drift(rig, node) == -4000
    await rig.run(node.endpoints[1].clients[TIME].synchronise())
    await rig.advance(15)
    assert node.clock_error == drift(rig, node) == 0


async def test_price_from_the_meter_only(rig):
    node = await commission(rig, smart_meter(install_code=CODE))
    await rig.advance(HOUR)
    assert rig.state(node, "price") is None
    node.cluster(PRICE).publish(Offer(event_id=1, price=1234, decimals=4, minutes=1))
    node.cluster(PRICE).offers.clear()
    await rig.advance(1)
    assert number(rig, node, "price") == Decimal("0.1234")
    await rig.advance(MINUTE)
    assert rig.state(node, "price").state == "unknown"


@pytest.mark.parametrize("radio", ["ziggurat", "deconz"])
async def test_secured_and_nothing_manufacturer_specific(rig):
    node = await commission(rig)
    node.cluster(MESSAGING).display(1, "Hello", control=0x80)
    node.cluster(PRICE).publish(Offer(event_id=2, price=9, acknowledge=True))
    await rig.run(node.endpoints[1].clients[TIME].synchronise())
    data = {"device_id": rig.device_id(node)}
    await rig.hass.services.async_call("se_metering", "confirm_message", data, True)
    await rig.advance(HOUR)

    sent = [frame for frame in rig.log.where(node).sent if not frame.is_zdo]
    assert {(frame.profile, frame.cluster, frame.encrypted) for frame in sent} == {
        (SE, cluster, True) for cluster in (TIME, PRICE, METERING, MESSAGING)
    } | {(SE, 0x0000, False), (SE, KEYS, False)}
    assert {frame.zcl.manufacturer for frame in sent} == {None}


async def test_change_channel(rig):
    """The simulated air has no channels, so the meter is made deaf on any other."""
    node = await commission(rig)
    node.channel = rig.network.settings.channel

    def follow(request):
        node.channel = int.from_bytes(request[:4], "little").bit_length() - 1

    def is_in_tune(_):
        return node.channel == rig.network.settings.channel

    node.zdo.handlers[0x0038] = follow
    node.filters.append(is_in_tune)
    node.outgoing_filters.append(is_in_tune)
    await rig.run(rig.app.move_network_to_channel(20))
    assert rig.network.settings.channel == 20
    await assert_in_step(rig, node)


def size_of_ours(root):
    """How many items the integration's objects hold, through plain containers."""
    seen, left = {}, [root]
    while left:
        each = left.pop()
        is_ours = type(each).__module__.startswith("custom_components.")
        is_plain = isinstance(each, dict | list | set | tuple | deque | bytearray)
        if id(each) not in seen and (is_ours or is_plain):
            seen[id(each)] = len(each) if is_plain else 1
            left += gc.get_referents(each)
    return sum(seen.values())


async def test_connection_lifetime_72_hours(rig, caplog):
    # Captured records would count as growth.
    caplog.set_level(logging.WARNING)
    node = make_smart_energy(household.solar_home(install_code=CODE))
    truth, loop = node.metering, asyncio.get_running_loop()
    truth.reporting.sample_interval = 300
    await commission(rig, node)
    await rig.advance(900)

    footprints = []
    for hour in range(1, 73):
        await rig.advance(HOUR)
        now = time.time()
        counted = number(rig, node, 0x0000) * 1000
        assert truth.delivered.total(now - 300) <= counted <= truth[0x0000]
        assert number(rig, node, "price") * 100 == truth.prices[truth.tier_at(now)]
        if hour % 24 == 0:
            # The rig's own records: of frames, and of each write to a store.
            rig.log.clear()
            Store._async_write_data.reset_mock()
            gc.collect()
            timers = sum(not each.cancelled() for each in loop._scheduled)
            size = size_of_ours(rig.entry.runtime_data)
            footprints.append(
                (timers, len(asyncio.all_tasks()), size, len(gc.get_objects()))
            )

    (timers, tasks, size, objects), _, last = footprints
    assert last[0] <= timers
    assert last[1] <= tasks
    assert last[2] <= size * 1.01
    assert last[3] <= objects * 1.005
    assert not errors_logged(caplog)
