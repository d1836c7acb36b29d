"""Fast polling through real ZHA."""

from itertools import pairwise
import struct
import time

import pytest

from simulator.frames import General
from simulator.metering import meter, on_off_cluster
from tests.harness.commands import Home, iso, now, unix

FAST_POLL = 0x03


def read_times(home, attribute=0x0400, node=None):
    reads = home.rig.log.where(node or home.node, general=General.READ).requests
    return [each.time for each in reads if each.read_ids == [attribute]]


def paces(times):
    return {round(later - earlier) for earlier, later in pairwise(times)}


async def test_demand_is_read_at_the_granted_pace_until_the_granted_end(rig):
    home = await Home.start(rig)
    home.metering.misbehaviour.reporting = "never_sent"
    end = time.time() + 180
    response = await home.call("request_fast_poll", period=2, duration=3)
    assert response == {
        "period": 5,
        "ends_at": response["ends_at"],
        "granted_by_meter": True,
    }
    assert unix(response["ends_at"]) == pytest.approx(end, abs=1.5)
    assert home.sent(FAST_POLL) == [b"\x02\x03"]
    await rig.advance(31)
    home.metering[0x0400] = 2750
    await rig.advance(5)
    assert rig.state(home.node, 0x0400).state == "2.75"
    assert paces(read_times(home)) == {5}

    # Asking again does not move the end, and neither a reload nor a restart loses it.
    assert await home.call("request_fast_poll") == response
    assert home.took_events() == [("fast_poll_started", response)]
    for interruption in (home.reload, rig.reload_zha, rig.restart):
        await interruption()
        await rig.advance(5)
        rig.log.clear()
        await rig.advance(16)
        assert len(read_times(home)) >= 3
        assert paces(read_times(home)) == {5}
    await rig.advance(end - 2 - time.time())
    assert home.took_events() == []
    await rig.advance(3)
    assert home.took_events() == [("fast_poll_ended", {})]
    rig.log.clear()
    await rig.advance(50)
    assert len(read_times(home)) <= 1
    assert home.sent(FAST_POLL) == []


async def test_a_wrong_clock_does_not_matter(rig):
    home = await Home.start(rig)

    async def seconds_granted():
        began = time.time()
        response = await home.call("request_fast_poll", period=60, duration=5)
        await rig.advance(unix(response["ends_at"]) - began + 1)
        assert [kind for kind, _ in home.took_events()][-1] == "fast_poll_ended"
        return pytest.approx(unix(response["ends_at"]) - began, abs=1.5)

    for error in (-26 * 365 * 86400, -3600, -200, 200, 86400):
        home.node.clock_error, home.server.fast_poll.end_time = error, 0
        assert await seconds_granted() == 300, error

    # A meter whose clock is right may grant less.
    home.answer(FAST_POLL, 0x03, struct.pack("<BI", 60, now() + 120).hex())
    assert await seconds_granted() == 120
    home.meter.clock_drift = 7200
    home.answer(FAST_POLL, 0x03, struct.pack("<BI", 60, now() + 7260).hex())
    assert await seconds_granted() == 60


async def test_meters_without_the_command_are_polled_from_our_side(rig):
    home = await Home.start(rig, meter({0x0400: None}))
    plugs = [meter({}, on_off_cluster()) for _ in range(4)]
    await rig.join(*plugs)
    await rig.settle()
    assert rig.entity_id(home.node, "fast_poll") is None
    assert rig.state(plugs[0], "fast_poll") is None

    home.server.fast_poll.available = False
    assert await home.fails("request_fast_poll") == "fast_poll_unavailable"
    home.metering.commands[FAST_POLL] = lambda _: 0x7E
    assert await home.fails("request_fast_poll") == "not_authorized"
    for bad in ({"period": 0}, {"duration": 16}):
        assert await home.refuses("request_fast_poll", **bad) == "schema"

    del home.metering.commands[FAST_POLL]
    rig.log.clear()
    assert await home.call("request_fast_poll", period=1, duration=2) == {
        "period": 5,
        "ends_at": iso(time.time() + 120),
        "granted_by_meter": False,
    }
    await rig.advance(20)
    assert paces(read_times(home, 0x0000)) == {5}

    periods = [
        (await home.call("request_fast_poll", device_id=rig.device_id(plug)))["period"]
        for plug in plugs
    ]
    assert periods == [5, 7, 9, 11]
    rig.log.clear()
    await rig.advance(90)
    assert len(rig.log.requests) < 90
    for plug, period in zip(plugs, periods, strict=True):
        assert len(read_times(home, node=plug)) >= 90 // period - 3


async def test_meters_that_lack_the_command_without_saying_so(rig):
    home = await Home.start(rig)
    for answer in (lambda request: request.ignore(), lambda _: 0x00, lambda _: 0x01):
        home.metering.commands[FAST_POLL] = answer
        response = await home.call("request_fast_poll", period=10)
        assert (response["period"], response["granted_by_meter"]) == (10, False)
    home.node.online = False
    assert await home.fails("request_fast_poll") == "no_answer"


async def test_button_starts_it(rig):
    home = await Home.start(rig)
    await home.press("fast_poll")
    assert home.sent(FAST_POLL) == [b"\x05\x0f"]
    home.node.online = False
    await rig.advance(910)
    assert [kind for kind, _ in home.took_events()] == [
        "fast_poll_started",
        "meter_silent",
        "fast_poll_ended",
    ]


async def test_on_a_plug_it_shows_in_zhas_sensor(rig):
    home = await Home.start(rig, meter({}, on_off_cluster()))
    home.metering.misbehaviour.reporting = "never_sent"
    assert rig.state(home.node, 0x0400) is None
    await home.call("request_fast_poll", duration=1)
    home.metering[0x0400] = 2750
    await rig.advance(6)
    assert float(rig.zha_state(home.node, "1794").state) == 2750
