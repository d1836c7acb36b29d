"""The cases in which the mirror is under test: Home Assistant, through real ZHA."""

import asyncio
import struct
from types import SimpleNamespace

import pytest

from custom_components.se_metering.meter.zcl.exchange import request
from custom_components.se_metering.protocol.zcl import Frame
from simulator.cluster import Cluster
from tests.harness.commands import Home
from tests.mirror.estate import (
    BASIC,
    BOTH_STICKS,
    COMPLETE,
    METERING,
    Harness,
    display,
    gas,
    set_options,
    start,
)

SUCCESS, NOT_AUTHORIZED, INVALID_FIELD = 0x00, 0x7E, 0x85
UNSUPPORTED_ATTRIBUTE, READ_ONLY = 0x86, 0x88
FREE, FULL = (0x30, 1), (0x30, 0)
TOTAL = (0x0000, 0x25, 1_000_000)
BASICS = {0x0000: (0x20, 3), 0x0007: (0x30, 3)}
MANDATORY = {
    0x0000: (0x25, 1_000_000),
    0x0200: (0x18, 0),
    0x0300: (0x30, 1),
    0x0303: (0x18, 0x33),
    0x0306: (0x18, 1),
}
PRICE = 0x0700
# Provider, no label, event, time, m³, pounds, ...
PUBLISH_PRICE = struct.pack(
    "<IBIIBHBBIHI", 1, 0, 7, 0, 1, 826, 0x21, 0x11, 0, 0xFFFF, 115
)


@pytest.fixture
async def devices(rig):
    """Two meters and a display, on the Smart Energy profile."""
    nodes = gas(profile=0x0109), gas(7, profile=0x0109), display(0x0109)
    nodes[0].endpoints[1].add(Cluster(PRICE, client=True)).commands[0] = lambda _: None
    await start(rig, *nodes)
    await rig.advance(90)
    return [Harness(rig, node) for node in nodes]


async def load(meter):
    """Have a mirror with the mandatory attributes, and return its endpoint."""
    mirror = await meter.request_mirror()
    for cluster, held in ((BASIC, BASICS), (METERING, MANDATORY)):
        records = [(key, *each) for key, each in held.items()]
        assert await meter.report(mirror, *records, cluster=cluster) == SUCCESS
    return mirror


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_13c_request_mirror(devices):
    meter, *_ = devices
    assert await meter.match(0x0109, servers=[BASIC]) == [1]
    assert await meter.capacity() == FREE
    assert 1 <= await meter.request_mirror() <= 240
    assert [frame.encrypted for frame in meter.answers] == [True]


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_14s_reading_from_the_mirror(devices, radio):
    """Erratum: MeteringDeviceType is 0x0306."""
    meter, other, reader = devices
    mirror = await load(meter)
    assert await reader.match(0x0109, servers=[METERING]) == [mirror]
    assert await reader.read(mirror, 0x0306) == {0x0306: (0x18, 128)}
    assert await reader.read(mirror, *BASICS, cluster=BASIC) == BASICS
    assert await reader.read(mirror, *MANDATORY) == MANDATORY | {0x0306: (0x18, 128)}
    assert reader.answers[0].source_endpoint == mirror
    assert await reader.command(
        mirror, 0x00, b"\x01\x03", general=True, from_server=False
    ) == (0x01, bytes([0x01, 0x03, UNSUPPORTED_ATTRIBUTE]))

    # On endpoint 1, a second meter's report is its own, and is taken as that.
    status = await other.report(mirror, (0x0000, 0x25, 7))
    assert status == (SUCCESS if radio == "deconz" else NOT_AUTHORIZED)
    assert await reader.read(mirror, 0x0000) == {0x0000: MANDATORY[0x0000]}


async def test_14c_the_mirror_follows_its_meter(devices):
    """The document has only "TBD" here; this is the mirror's side of 14S."""
    meter, _, reader = devices
    mirror = await load(meter)
    assert await reader.read(mirror, 0x0401) == {0x0401: None}
    assert await meter.report(mirror, (0x0000, 0x25, 5), (0x0401, 0x22, 9)) == SUCCESS
    assert await reader.read(mirror, 0x0000, 0x0401, 0x0300) == {
        0x0000: (0x25, 5),
        0x0401: (0x22, 9),
        0x0300: (0x30, 1),
    }


async def test_15c_no_capacity(rig, devices):
    meter, other, _ = devices
    await set_options(rig, mirror_capacity=1)
    await meter.request_mirror()
    assert await other.capacity() == FULL
    assert await other.request_mirror() == 0xFFFF


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_16c_remove_mirror(rig, devices):
    meter, other, reader = devices
    await set_options(rig, mirror_capacity=1)
    assert await meter.capacity() == FREE
    mirror = await load(meter)
    assert await other.match(0x0109, servers=[METERING]) == [mirror]
    assert await other.command(mirror, 0x02) == NOT_AUTHORIZED
    assert await other.capacity() == FULL

    assert await meter.command(mirror, 0x02) == (0x02, struct.pack("<H", mirror))
    assert await other.capacity() == FREE
    assert await reader.match(0x0109, servers=[METERING]) == []
    assert await reader.read(mirror, 0x0306) is None


async def test_27c_client_attributes(devices):
    """All eight are optional, and read-only."""
    meter, *_ = devices
    mirror = await meter.request_mirror()
    await meter.configure(mirror, 2)
    for attribute, value in enumerate([0x7000, 0, 0, 0, 0, 0, 0, 0]):
        assert await meter.flags(mirror, attribute) == [value]
        write = struct.pack("<HBI", attribute, 0x1B, 0)
        assert await meter.command(mirror, 0x02, write, general=True) == (
            0x04,
            struct.pack("<BH", READ_ONLY, attribute),
        )
        assert await meter.flags(mirror, attribute) == [value]
    assert await meter.read(mirror, 8, 0xFFFD, from_server=True) == {
        8: None,
        0xFFFD: (0x21, 2),
    }


@pytest.mark.parametrize(("scheme", "words"), [(1, 1), (2, 5)])
async def test_32c_two_way_reporting(rig, devices, scheme, words):
    meter, _, reader = devices
    mirror = await meter.request_mirror()
    assert 1 <= mirror <= 0xF0
    assert await meter.report(mirror, TOTAL) == SUCCESS
    assert await reader.read(mirror, 0) == {0: TOTAL[1:]}
    flags = [0x7000] + [0] * (words - 1)

    assert await meter.configure(mirror, scheme) == SUCCESS
    await rig.advance(60)
    assert await meter.report(mirror, TOTAL, (0xFFFE, 0x30, 0)) == SUCCESS
    assert await meter.report(mirror, TOTAL, COMPLETE) == (
        0x09,
        struct.pack(f"<B{words}I", scheme, *flags),
    )

    assert await meter.configure(mirror, scheme, sends_flags=False) == SUCCESS
    await rig.advance(60)
    assert await meter.report(mirror, TOTAL, COMPLETE) == SUCCESS
    assert await meter.flags(mirror, *range(words)) == flags
    for unknown in (0x03, 0x81, 0xFF):
        assert await meter.configure(mirror, unknown) == INVALID_FIELD


async def test_33c_flags_are_read(rig, devices):
    """Erratum: 30 minutes is 0x708."""
    meter, *_ = devices
    mirror = await meter.request_mirror()
    assert await meter.report(mirror, TOTAL) == SUCCESS
    assert (
        await meter.configure(mirror, 2, sends_flags=False, interval=0x708) == SUCCESS
    )
    await rig.advance(1800)
    assert await meter.report(mirror, COMPLETE, no_default_response=True) is None
    assert await meter.flags(mirror, 0) == [0x7000]


async def test_35c_configure_notification_scheme(rig, devices):
    """Provisional. The pending price is put on the link here, as no action sends one.

    Step 10's report ends with AttributeReportingStatus, as those of steps 3 and 6 do.
    """
    meter, *_ = devices
    home = Home(rig, SimpleNamespace(node=meter.node))
    mirror = await load(meter)
    await meter.configure(mirror, 0)
    await meter.push_static_data(mirror)

    async def define(scheme, order):
        payload = struct.pack("<IBI", 1, scheme, order)
        assert await meter.command(mirror, 0x09, payload) == SUCCESS

    await define(1, 0x0FFFFFFF)
    await home.call("request_mirror_update", data="static_basic")
    assert await meter.report(mirror, COMPLETE) == (0x09, struct.pack("<BI", 1, 0x1000))
    await meter.report(mirror, (0x0000, 0x20, 3), cluster=BASIC)

    for scheme, order, flags in (
        (2, 0x01234FFF, (0, 1, 0, 0, 0)),
        (0, 0x01234123, (0, 1, 0, 0, 0, 1, 0, 0)),
    ):
        await define(scheme, order)
        await rig.advance(30)
        price = Frame(0x00, PUBLISH_PRICE, cluster_specific=True, to_client=True)
        pending = asyncio.create_task(request(home.meter, price, None, cluster=PRICE))
        await rig.advance(0)
        assert await meter.report(mirror, TOTAL, COMPLETE) == (
            0x09,
            struct.pack(f"<B{len(flags)}I", scheme, *flags),
        )
        assert not pending.done()
        await meter.send(mirror, 0x0B, struct.pack("<BHI", scheme, 1, 1))
        assert [
            (each.cluster, each.zcl.command, each.zcl.payload) for each in meter.answers
        ] == [(PRICE, 0x00, PUBLISH_PRICE)]
        await pending
