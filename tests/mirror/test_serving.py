"""Who may read and change a mirror, and how much it holds."""

import struct

import pytest
from zigpy.config import cv_simple_descriptor

from custom_components.se_metering.sources.zha.mirror.server import spare_endpoints
from simulator.metering import Metering
from tests.mirror.estate import (
    BASIC,
    BOTH_STICKS,
    COMPLETE,
    METERING,
    PREPAYMENT,
    Harness,
    Sleeper,
    display,
    gas,
    list_mirrors,
    start,
)
from tests.user import errors_logged, number

NOT_AUTHORIZED, MALFORMED, INVALID_FIELD = 0x7E, 0x80, 0x85
INSUFFICIENT_SPACE, NOT_FOUND = 0x89, 0x8B


async def harnesses(rig, *nodes):
    await start(rig, *nodes)
    await rig.advance(90)
    return [Harness(rig, node) for node in nodes]


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_a_display_reads_exactly_what_was_reported(rig, radio):
    first, second, reader = await harnesses(rig, gas(), gas(), display())
    odd = {
        0x0000: (0x23, 77),
        0x0001: (0x25, 0xFFFFFFFFFFFF),
        0x0306: (0x18, 129),
        0x0400: (0x39, 1.5),
        0x0308: (0x41, b"\x00\xff"),
        0x7777: (0x29, -5),
    }
    mirror, other = await first.request_mirror(), await second.request_mirror()
    await first.report(mirror, *((key, *each) for key, each in odd.items()), COMPLETE)
    await first.report(mirror, (0x0001, 0x2B, -125), cluster=PREPAYMENT)
    await first.report(mirror, (0x0000, 0x25, 9), manufacturer=0x1234)
    await second.report(other, (0x0000, 0x25, 2))
    await rig.restart()

    assert await reader.read(mirror, *odd, 0xFFFE) == odd | {0xFFFE: None}
    assert await reader.read(mirror, 1, cluster=PREPAYMENT) == {1: (0x2B, -125)}
    if radio == "deconz":
        assert await reader.match(servers=[METERING]) == [1]
    else:
        assert await reader.match(servers=[METERING]) == [160, 161]
        assert await reader.read(other, 0, 1) == {0: (0x25, 2), 1: None}
    as_client = {"from_server": False}
    write = struct.pack("<HBI", 0, 0x23, 0)
    assert await reader.command(mirror, 0x02, write, general=True, **as_client) == (
        0x04,
        b"\x88\0\0",
    )
    listing = await reader.command(mirror, 0x0C, b"\0\0\x02", general=True, **as_client)
    assert listing == (0x0D, bytes.fromhex("00 000023 010025"))
    assert await reader.command(mirror, 0x00, bytes(6), **as_client) == 0x81
    assert (
        await reader.command(mirror, 0x08, bytes(3), general=True, **as_client) == 0x82
    )


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_only_the_owner_changes_a_mirror(rig, radio):
    node = gas()
    node.add_endpoint(2, Metering({0x0000: 5, 0x0300: 1, 0x0301: 1, 0x0302: 1}))
    owner, other, reader = await harnesses(rig, node, gas(7000), display())
    mirror = await owner.request_mirror()
    await owner.report(mirror, (0x0000, 0x25, 1_000_001))
    await owner.configure(mirror, 2)
    for stranger, total in ((other, 7001), (Harness(rig, node, 2), 6)):
        for command, payload in (
            (0x02, b""),
            (0x08, bytes(9)),
            (0x09, struct.pack("<IBI", 1, 1, 0x0FFFFFFF)),
            (0x0B, bytes(7)),
        ):
            assert await stranger.command(mirror, command, payload) == NOT_AUTHORIZED
        await stranger.report(mirror, (0x0000, 0x25, total))
        assert await stranger.flags(1, 0) == [0]
    assert await reader.read(mirror, 0) == {0: (0x25, 1_000_001)}
    assert (await list_mirrors(rig))[0]["scheme"] == "scheme_b"
    totals = [number(rig, node, 0), number(rig, node, 0, 2), number(rig, other.node, 0)]
    shared = radio == "deconz"
    assert list(map(float, totals)) == [1000.001, 5 + shared, 7.001 if shared else 7]


async def test_encrypted_readings_are_not_given_out_in_plain(rig):
    meter, reader = await harnesses(rig, gas(profile=0x0109), display())
    mirror = await meter.request_mirror()
    await meter.report(mirror, (0x0000, 0x25, 1_000_001))
    assert await reader.read(mirror, 0) == NOT_AUTHORIZED
    assert await reader.match(servers=[METERING]) == []


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_what_one_device_can_store_is_bounded(rig, hass_storage):
    node = gas()
    for endpoint in range(2, 6):
        node.add_endpoint(endpoint)
    meter, reader = await harnesses(rig, node, display())
    granted = [await Harness(rig, node, each).request_mirror() for each in range(1, 6)]
    assert granted == [160, 161, 162, 163, 0xFFFF]

    assert await meter.report(160, (0x0308, 0x41, bytes(64))) == 0
    assert await meter.report(160, (0x0308, 0x41, bytes(65))) == INSUFFICIENT_SPACE
    assert await reader.read(160, 0x0308) == {0x0308: None}
    for first in range(0x1000, 0x1000 + 1200, 15):
        records = ((each, 0x20, 1) for each in range(first, first + 15))
        assert await meter.report(160, *records, cluster=PREPAYMENT, wait=0) == 0
    await meter.configure(160, 1)
    replies = await meter.send(
        160, 0x0A, b"\x00\x50\x20\x01\xfe\xff\x30\x01", general=True
    )
    assert [(each.command, each.payload[1]) for each in replies] == [
        (0x0B, INSUFFICIENT_SPACE),
        (0x09, 0),
    ]
    assert await meter.report(160, (0x1000, 0x20, 2), cluster=PREPAYMENT) == 0
    await rig.flush_stores()
    stored = hass_storage["se_metering.mirrors"]["data"]["mirrors"]
    assert sum(len(each["values"]) for each in stored.values()) == 1200


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_bad_frames_get_the_standard_refusal(rig, caplog):
    meter, other = await harnesses(rig, gas(), gas())
    mirror = await meter.request_mirror()
    for command in (0x08, 0x09, 0x0A, 0x0B):
        assert await meter.command(mirror, command, b"\x01") == MALFORMED
    assert await meter.command(mirror, 0x0A, b"\0\0\x25\x01", general=True) == MALFORMED
    for scheme, order in ((1, 0x01FFFFFF), (3, 0x0FFFFFFF), (0x81, 0x08FFFFFF)):
        payload = struct.pack("<IBI", 1, scheme, order)
        assert await meter.command(mirror, 0x09, payload) == INVALID_FIELD
    allocation = struct.pack("<IBHHHBB", 1, 2, 5, METERING, 0xFFFF, 1, 5)
    assert await meter.command(mirror, 0x0A, allocation) == INVALID_FIELD
    for word, status in ((8, INVALID_FIELD), (0, NOT_FOUND)):
        payload = struct.pack("<BHI", 2, word, 1 << 22)
        assert await meter.command(mirror, 0x0B, payload) == status

    # An endpoint without a mirror is silent.
    assert await other.report(mirror + 1, (0x0000, 0x25, 1)) is None
    assert await other.read(mirror + 1, 0, from_server=True) is None
    assert await other.command(mirror + 1, 0x02) is None
    assert not errors_logged(caplog)


async def test_a_custom_scheme_gives_commands_their_own_flags(rig):
    home = await Sleeper.start(rig, settings={"allow_supply_control": True})
    meter, mirror = Harness(rig, home.node), home.client.endpoint
    assert (
        await meter.command(mirror, 0x09, struct.pack("<IBI", 1, 0x81, 0x50FFFFFF)) == 0
    )
    theirs = struct.pack("<HHBB", METERING, 0x1234, 1, 0x05)
    ours = struct.pack("<HHB2B", METERING, 0xFFFF, 2, 0x0D, 0x05)
    head = struct.pack("<IBH", 2, 0x81, 5)
    assert await meter.command(mirror, 0x0A, head + theirs + ours) == 0
    assert await meter.configure(mirror, 2) == 0
    assert await meter.command(mirror, 0x0A, head + theirs + ours) == 0
    assert await meter.configure(mirror, 0x81) == 0
    await meter.push_static_data(mirror)
    await rig.restart()
    assert (await list_mirrors(rig))[0]["scheme"] == "custom"

    request = await home.queue("take_snapshot")
    await home.queue("change_supply", status="off")
    assert await meter.report(mirror, COMPLETE) == (
        0x09,
        struct.pack("<BII", 0x81, 0b100, 1 << 18),
    )
    await meter.send(mirror, 0x0B, struct.pack("<BHI", 0x81, 5, 0b100))
    assert len(home.server.snapshots.stored) == 1
    await meter.flags(mirror, 0)
    assert home.outcomes() == {request: "done"}
    # The meter has not asked for the other command.
    assert await meter.report(mirror, COMPLETE) == (
        0x09,
        struct.pack("<BII", 0x81, 0, 1 << 18),
    )
    assert home.server.supply.status == 2


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_the_coordinator_is_as_before_to_other_devices(rig):
    plain, reader = nodes = gas(), display()
    await rig.start_zha()
    await rig.join(*nodes)
    meter = Harness(rig, plain)

    async def ask():
        return [
            await meter.read(1, 0x0000, 0x0007, cluster=BASIC),
            await meter.read(1, 0x0000),
            await meter.match(servers=[0x0019]),
            await rig.run(reader.zdo.request(0x0004, b"\0\0\x01")),
        ]

    before, endpoints = await ask(), await rig.run(reader.zdo.request(0x0005, b"\0\0"))
    await rig.add_integration()
    assert await rig.run(reader.zdo.request(0x0005, b"\0\0")) == endpoints
    await rig.join(Sleeper.of(rig).node)
    await rig.advance(30)
    assert await ask() == before

    listed = await rig.run(reader.zdo.request(0x0005, b"\0\0"))
    assert (listed[3], set(listed[4:])) == (endpoints[3] + 1, {*endpoints[4:], 160})
    assert await rig.run(reader.zdo.request(0x0004, b"\0\0\xa0")) == bytes.fromhex(
        "00 0000 10 a0 0401 0105 00 03 0000 0207 0507 01 0207"
    )
    assert 160 not in rig.app._device.endpoints


def test_ezsp_uses_the_endpoints_that_it_was_started_with():
    def endpoint(number, cluster):
        return cv_simple_descriptor(
            {
                "endpoint": number,
                "profile": 0x0109,
                "device_type": 0x0501,
                "device_version": 0,
                "input_clusters": [cluster],
                "output_clusters": [],
            }
        )

    config = {"additional_endpoints": [endpoint(160, METERING), endpoint(9, 0x0006)]}
    assert spare_endpoints("bellows", config) == [160]
    assert spare_endpoints("zigpy_deconz", config) == []
