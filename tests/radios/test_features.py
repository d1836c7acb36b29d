"""Each feature on each radio. What a test sees must be what the manual says."""

from decimal import Decimal
import time

import pytest

from simulator.frames import General
from simulator.server import equip
from simulator.smart_energy import Offer, TimeClient, make_strict
from simulator.sticks import STICKS
from tests.harness.commands import Home
from tests.mirror.estate import British, Harness, Sleeper, display, list_mirrors
from tests.smart_energy.helpers import (
    HA,
    MESSAGING,
    METERING,
    PRICE,
    SE,
    TIME,
    credentials,
    insisting,
    pair_in_flow,
    start,
    submit_options,
)
from tests.user import errors_logged, number, repairs

from .helpers import (
    NO,
    WITH_LINES,
    YES,
    coded_meter,
    documented,
    follow_repair,
    old_smart_meter,
)

pytestmark = pytest.mark.parametrize("radio", STICKS)
TUNNELING, NOT_AUTHORIZED = 0x0704, 0x7E


def verdict(works):
    return YES if works else NO


async def once_repaired(rig, works):
    """Try a feature, and again after the repair if one is raised."""
    if await works():
        assert not repairs(rig)
        return YES
    if not repairs(rig):
        return NO
    await follow_repair(rig)
    assert not repairs(rig)
    return WITH_LINES if await works() else NO


async def takes_our_time(rig, node):
    node.clock_error = 3600
    try:
        await rig.run(node.endpoints[1].clients[TIME].synchronise())
    except ValueError:
        return False
    return abs(node.clock_error) < 2


async def pair_and_use(rig, node):
    """Return whether each thing that needs no discovery works."""
    home = Home(rig, equip(node))
    await start(rig)
    began = time.time()
    result = await pair_in_flow(rig, node)
    seen = {
        "Pairing with an install code": result.get("reason") == "paired"
        and time.time() - began < 10
        and not rig.network.permitting
    }
    # An EZSP stick has forgotten the key by then, unless we have had it kept.
    await rig.advance(400)
    await rig.restart()
    await home.configure(allow_supply_control=True)
    await rig.settle()

    node.metering[0x0000] = 12_345_700
    await rig.advance(60)
    seen["Readings"] = number(rig, node, 0x0000) == Decimal("12345.7")

    node.metering.misbehaviour.reporting = "never_sent"
    granted = await home.call("request_fast_poll", period=5, duration=1)
    node.metering[0x0400] = 2750
    await rig.advance(6)
    is_fresh = number(rig, node, 0x0400) == Decimal("2.75")
    seen["Fast poll"] = granted["granted_by_meter"] and is_fresh

    taken = await home.call("take_snapshot")
    seen["Snapshots"] = taken["snapshots"][0]["total"] == 12345.7

    await home.call("local_change_supply", status="off_armed")
    seen["Supply control"] = node.metering[0x0014] == 1
    return seen


async def test_a_zigbee_3_meter_needs_nothing(rig, radio, caplog):
    node = coded_meter()
    node.endpoints[1].add(TimeClient())
    seen = await pair_and_use(rig, node)
    seen["Time, for a Zigbee 3.0 meter"] = await takes_our_time(rig, node)

    assert {row: documented(row, radio) for row in seen} == {
        row: verdict(works) for row, works in seen.items()
    }
    assert not repairs(rig)
    assert 159 not in rig.app.get_device(nwk=0).endpoints
    assert not any(frame.encrypted for frame in rig.log)
    assert not errors_logged(caplog)


async def test_a_strict_smart_energy_meter(rig, radio, caplog):
    node = old_smart_meter()
    seen = await pair_and_use(rig, node)

    node.cluster(PRICE).publish(Offer(event_id=1, price=25))
    node.cluster(MESSAGING).display(1, "Hello")
    await rig.advance(5)
    shown = rig.state(node, "price").state, rig.state(node, "message").state
    seen["Prices and messages"] = shown == ("0.25", "Hello")

    to_it = rig.log.where(node).sent
    sent = {(f.profile, f.cluster, f.encrypted) for f in to_it if f.profile}
    seen["Encrypts what it sends"] = sent == {
        (SE, 0x0000, False),
        *((SE, each, True) for each in (TIME, PRICE, METERING, MESSAGING)),
    }
    node.metering.encrypted = False
    node.metering.report_records([(0x0400, 0x2A, 9000)])
    await rig.advance(1)
    seen["Refuses readings that came unencrypted"] = number(rig, node, 0x0400) != 9

    assert {row: documented(row, radio) for row in seen} == {
        row: verdict(works) for row, works in seen.items()
    }
    assert not repairs(rig)
    found = await once_repaired(rig, lambda: takes_our_time(rig, node))
    assert documented("Time, for a Smart Energy meter", radio) == found
    assert not errors_logged(caplog)


async def test_a_zigbee_3_mirror(rig, radio):
    first, second = Sleeper.of(rig), Sleeper.of(rig)
    reader = Harness(rig, display())
    await start(rig, first.node, second.node, reader.node)
    await rig.advance(60)
    first.metering[0x0000] = 1_000_050
    await first.wake()
    request = await first.queue("take_snapshot")
    for _ in range(3):
        await first.wake()

    works = (
        number(rig, first.node, 0x0000) == Decimal("1000.05")
        and first.outcomes()[request] == "done"
    )
    assert documented("Mirror, for a Zigbee 3.0 meter", radio) == verdict(works)
    found = await reader.match(HA, [METERING])
    assert (await reader.read(found[0], 0x0301))[0x0301][1] == 1
    assert documented("A display can read each of several mirrors", radio) == verdict(
        len(found) == 2
    )
    asked_alone = await rig.run(first.node.zdo.match(HA, [TUNNELING]))
    row = "A Zigbee 3.0 device finds a tunnel or mirror by asking only the stick"
    assert documented(row, radio) == verdict(asked_alone)
    assert not repairs(rig)


async def test_a_british_mirror_and_its_tunnel(rig, radio, caplog):
    home = British.of(rig)
    home.server.sampling.preconfigure(days=0.1)
    plain, secured = Harness(rig, display()), Harness(rig, make_strict(display(SE)))
    await start(rig, make_strict(home.node), plain.node, secured.node)

    async def is_mirrored():
        await rig.advance(60)
        await home.wake()
        return bool(await list_mirrors(rig))

    found = await once_repaired(rig, is_mirrored)
    await rig.restart()
    await rig.advance(5)
    home.tunnel.outbox.append(b"up")
    await home.queue("send_tunnel_data", data=b"down".hex())
    await home.wake()

    assert documented("Mirror and tunnel, for a Smart Energy meter", radio) == found
    litres = home.metering[0x0000]
    assert number(rig, home.node, 0x0000) * 1000 == pytest.approx(litres, abs=5)
    assert b"up".hex() in [data.get("data") for _, data in home.took_events()]
    assert home.tunnel.received == [b"down"]
    assert await rig.run(secured.node.zdo.match(SE, [TUNNELING]))

    # Its readings came encrypted, and leave no other way.
    (mirror,) = await rig.run(secured.node.zdo.match(SE, [METERING]))
    rig.log.clear()
    assert (await secured.read(mirror, 0x0000))[0x0000][1] == pytest.approx(
        litres, abs=5
    )
    for endpoint in {1, 2, 159, mirror}:
        assert await plain.read(endpoint, 0x0000) in (NOT_AUTHORIZED, None, {0: None})
    secured.secured = False
    await secured.read(mirror, 0x0000)
    await secured.read(1, 0x0000)
    answers = rig.log.where(cluster=METERING, general=General.READ_RESPONSE).sent
    readings = [each for each in answers if each.zcl.payload[2] == 0]
    assert {(each.node, each.encrypted) for each in readings} == {(secured.node, True)}
    assert not errors_logged(caplog)


async def test_key_establishment(rig, radio):
    node = old_smart_meter()
    insisting(node)
    await start(rig)
    ours = credentials(rig.network.settings.ieee)
    errors = await submit_options(rig, ours, key_establishment=True)
    await rig.join(node)
    await rig.advance(120)

    works = number(rig, node, 0x0000) == Decimal("12345.678")
    assert documented("Key establishment (experimental)", radio) == verdict(works)
    assert bool(errors) != works
