"""The time that we serve, and the meter's own clock."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from custom_components.se_metering.sources.zha.esi.smart_energy import time_attributes
from simulator.cluster import Cluster
from simulator.metering import meter
from simulator.node import Node
from simulator.server import equip
from simulator.smart_energy import TimeClient, TimeServer
from tests.backfill.house import hours, imported, logging_meter, truth

from .helpers import (
    EPOCH,
    HOUR,
    NOON,
    SE,
    TIME,
    diagnostics,
    drift,
    smart_meter,
    start,
)

NEVER = 0xFFFF_FFFF


def zigbee(text):
    if text is None:
        return NEVER
    return int(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()) - EPOCH


# From each country's rule; the times are UTC.
@pytest.mark.parametrize(
    ("zone", "now", "standard", "local", "begins", "ends", "shift"),
    [
        ("Europe/Berlin", "2026-06-15", 1, 2, "2026-03-29T01", "2026-10-25T01", 1),
        ("Europe/Berlin", "2026-10-25T01", 1, 1, "2027-03-28T01", "2027-10-31T01", 1),
        ("Europe/Dublin", "2026-01-15", 0, 0, "2026-03-29T01", "2026-10-25T01", 1),
        ("US/Pacific", "2026-03-08T10", -8, -7, "2026-03-08T10", "2026-11-01T09", 1),
        ("Australia/Sydney", "2026-01-15", 10, 11, "2025-10-04T16", "2026-04-04T16", 1),
        ("Asia/Kolkata", "2026-06-15", 5.5, 5.5, None, None, 0),
        # It gave up daylight saving in 2016 by staying on summer time.
        ("Europe/Istanbul", "2016-08-01", 3, 3, None, None, 0),
        # It moved across the date line, in the middle of a summer.
        ("Pacific/Apia", "2011-12-01", -10, -10, None, None, 0),
    ],
)
def test_zones(zone, now, standard, local, begins, ends, shift):
    time = zigbee(now)
    served = time_attributes(time + EPOCH, ZoneInfo(zone))
    assert [served[each].value for each in range(8)] == [
        time,
        0b101,
        standard * HOUR,
        zigbee(begins),
        zigbee(ends),
        shift * HOUR,
        time + standard * HOUR,
        time + local * HOUR,
    ]


@pytest.mark.parametrize("radio", ["ziggurat", "deconz"])
async def test_meters_get_our_time_and_others_get_zigpys(rig):
    await rig.hass.config.async_set_time_zone("Europe/Berlin")
    smart, plain, lamp = smart_meter(), meter({}, TimeClient()), Node("Lamp")
    lamp.add_endpoint(1, TimeClient(), device_type=0x0100)
    await start(rig, smart, plain, lamp)
    assert await rig.run(smart.zdo.match(SE, [TIME])) == [1]

    for node in (smart, plain):
        client = node.endpoints[1].clients[TIME]
        rig.log.clear()
        told = await rig.run(client.read(0, 2, 3, 5))
        assert told == {
            0: int(node.now()) - EPOCH,
            2: HOUR,
            3: zigbee("2026-03-29T01"),
            5: HOUR,
        }
        (answer,) = rig.log.where(node, cluster=TIME).sent
        assert answer.encrypted == (node is smart)
        refusal = await rig.run(
            client.request(0x02, bytes.fromhex("0000e200000000"), general=True)
        )
        assert refusal.payload.hex() == "880000"

    told = await rig.run(lamp.endpoints[1].clients[TIME].read(2, 3, 9))
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert told == await rig.run(lamp.endpoints[1].clients[TIME].read(2, 3, 9))
    assert 9 not in told, "ValidUntilTime, which only we serve"


async def test_a_clock_that_was_never_set_and_then_takes_our_time(rig):
    node = smart_meter()
    node.clock_error = EPOCH + 1000 - NOON
    await start(rig, node)
    assert drift(rig, node) == node.clock_error

    await rig.run(node.endpoints[1].clients[TIME].synchronise())
    await rig.advance(15)
    assert drift(rig, node) == 0


async def test_drift_is_steady_kept_and_used_in_commands(rig):
    node = smart_meter()
    node.clock_error = 600
    equip(node)
    await start(rig, node)
    for error, shown in ((602, 600), (603, 603)):
        node.clock_error = error
        await rig.advance(HOUR)
        assert drift(rig, node) == shown

    node.clock_error = -300
    node.cluster(0x0009).send(0x00, bytes.fromhex("770207"))  # Clock adjusted backward
    await rig.advance(15)
    assert drift(rig, node) == -300

    node.filters.append(lambda frame: frame.cluster != TIME)
    await rig.restart()
    await rig.advance(60)
    assert drift(rig, node) == -300
    assert (await diagnostics(rig))["meters"][0]["clock_drift"] == -300
    rig.log.clear()
    data = {"device_id": rig.device_id(node), "end": "2026-06-15T10:00Z", "count": 1}
    await rig.hass.services.async_call("se_metering", "get_profile", data, True)
    asked = rig.log.where(node, cluster=0x0702, command=0x00).sent[0].zcl.payload
    assert int.from_bytes(asked[1:5], "little") == zigbee("2026-06-15T09:55")

    node.filters.clear()
    node.cluster(TIME)[0x0000] = NEVER
    await rig.advance(HOUR)
    assert rig.state(node, "clock_drift").state == "unknown"


async def test_the_log_of_a_slow_clock_lands_on_true_time(recorder_mock, rig):
    node = logging_meter(TimeServer())
    node.clock_error = -2 * HOUR
    await start(rig, node)
    await imported(rig, node)
    booked = await hours(rig, node)
    assert max(booked) == NOON - HOUR
    assert booked == pytest.approx(truth(min(booked), NOON))


async def test_a_time_cluster_with_no_time(rig):
    empty, garbled = meter({}, Cluster(TIME)), meter({}, TimeServer())
    garbled.cluster(TIME).general_commands[0x00] = lambda request: request.reply(
        0x01, b"\x00", general=True
    )
    await start(rig, empty, garbled)
    await rig.advance(2 * HOUR)
    assert len(rig.log.where(empty, cluster=TIME).requests) == 1
    assert rig.state(empty, "clock_drift") is rig.state(garbled, "clock_drift") is None
