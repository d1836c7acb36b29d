"""Server cases on the load profile, fast polling and sampling.

Requests are packed, and replies unpacked, by hand and not by the project's codec.
"""

import struct

import pytest

from simulator.household import solar_home
from simulator.metering import meter
from simulator.server import equip
from tests.harness.commands import EPOCH, exchange, now

HALF_HOUR = 1800
DURATION_A = 60
NOT_FOUND = 0x8B


def uint24s(data):
    return [int.from_bytes(data[i : i + 3], "little") for i in range(0, len(data), 3)]


def status_of(reply):
    assert (reply.general, reply.command) == (True, 0x0B)
    return reply.payload[1]


@pytest.fixture
async def server(bare_client):
    server = equip(solar_home())
    await bare_client.join(server.node)
    await bare_client.clock.advance(100)
    return server


@pytest.fixture
def get_profile(bare_client, server):
    async def get_profile(channel, end, count=24):
        payload = struct.pack("<BIB", channel, end, count)
        reply = await bare_client.request(server.node, 0x00, payload)
        assert (reply.general, reply.command) == (False, 0x00)
        end, status, period, delivered = struct.unpack_from("<IBBB", reply.payload)
        intervals = uint24s(reply.payload[7:])
        assert (len(intervals), period) == (delivered, 2)
        return end, status, intervals

    return get_profile


def used(usage, end, count, step=HALF_HOUR):
    """The truth, newest first."""
    ends = (end + EPOCH - step * index for index in range(count))
    return [usage.between(at - step, at) for at in ends]


async def test_02s_newest_intervals(server, get_profile):
    newest = now() - 100
    truth = used(server.node.metering.delivered, newest, 24)
    assert await get_profile(0, 0) == (newest, 0, truth)


async def test_03s_known_past_interval(server, get_profile):
    newest, _, intervals = await get_profile(0, 0)
    oldest = newest - (len(intervals) - 1) * HALF_HOUR
    truth = used(server.node.metering.delivered, oldest, 24)
    assert await get_profile(0, oldest) == (oldest, 0, truth)
    assert truth[0] == intervals[-1]


async def test_04s_other_channels(server, get_profile):
    newest = now() - 100
    oldest = newest - 23 * HALF_HOUR
    received = server.node.metering.received
    # Steps 1 and 2
    assert await get_profile(1, 0) == (newest, 0, used(received, newest, 24))
    assert await get_profile(1, oldest) == (oldest, 0, used(received, oldest, 24))
    # Steps 3 to 6: this meter logs no reactive energy.
    for channel in (2, 3):
        for end in (0, oldest):
            assert (await get_profile(channel, end))[1:] == (0x02, [])
    # Step 7
    assert (await get_profile(254, 0))[1:] == (0x01, [])


async def test_05s_end_time_in_the_future(server, get_profile):
    newest = now() - 100
    truth = used(server.node.metering.delivered, newest, 1)
    assert await get_profile(0, now() + 2 * HALF_HOUR, 1) == (newest, 0, truth)


async def test_06s_intervals_not_captured(get_profile):
    assert (await get_profile(0, now() - 36 * 86400))[1:] == (0x05, [])


async def test_17s_more_periods_than_the_meter_delivers(
    bare_client, server, get_profile
):
    records = await bare_client.read_records(server.node, 0x0500)
    assert records == {0x0500: (0x20, 24)}
    end, _, intervals = await get_profile(0, 0, 0x24)
    assert (end, len(intervals)) == (now() - 100, 24)


@pytest.fixture
def fast_poll(bare_client, server):
    async def fast_poll(period, minutes):
        reply = await bare_client.request(server.node, 0x03, bytes([period, minutes]))
        assert (reply.general, reply.command) == (False, 0x03)
        return struct.unpack("<BI", reply.payload)

    return fast_poll


async def test_08s_fast_poll_not_supported(bare_client):
    node = await bare_client.join(meter())
    assert status_of(await bare_client.request(node, 0x03, bytes([2, 15]))) == 0x81


async def test_09s_fast_poll_too_fast_and_too_long(bare_client, server, fast_poll):
    assert await bare_client.read(server.node, 0x000B) == 5
    assert await fast_poll(2, 25) == (5, now() + 900)


async def test_10s_fast_poll_as_requested(fast_poll):
    assert await fast_poll(8, 10) == (8, now() + 600)


async def test_11s_fast_poll_is_not_extended(clock, fast_poll):
    assert await fast_poll(5, 15) == (5, now() + 900)
    await clock.advance(120)
    assert await fast_poll(5, 15) == (5, now() + 780)


async def test_12s_fast_poll_not_available(server, fast_poll):
    server.fast_poll.available = False
    assert await fast_poll(5, 15) == (0, 0)


class Sampler:
    def __init__(self, bare_client, node):
        self.client, self.node = bare_client, node

    async def send_start(self, event_id, start, kind, count, **options):
        payload = struct.pack("<IIBHH", event_id, start, kind, DURATION_A, count)
        return await exchange(self.client, self.node, 0x07, payload, **options)

    async def start(self, event_id, count, kind=0, start=0):
        (reply,) = await self.send_start(event_id, start, kind, count, **QUIET)
        assert (reply.general, reply.command) == (False, 0x0D)
        (sample_id,) = struct.unpack("<H", reply.payload)
        assert sample_id != 0xFFFF
        return sample_id

    async def get(self, sample_id, count, kind=0):
        """Return the first time and the samples, or the status of a refusal."""
        payload = struct.pack("<HIBH", sample_id, 0, kind, count)
        reply = await self.client.request(self.node, 0x08, payload)
        if reply.general:
            return status_of(reply)
        echo, first, echoed_kind, step, size = struct.unpack_from(
            "<HIBHH", reply.payload
        )
        samples = uint24s(reply.payload[11:])
        assert (reply.command, echo, echoed_kind) == (0x07, sample_id, kind)
        assert (step, size) == (DURATION_A, len(samples))
        return first, samples


QUIET = {"no_default_response": True}


def sampled(usage, start, count):
    """The truth for a session that began at `start`, oldest first."""
    last = start + count * DURATION_A
    return start + DURATION_A, used(usage, last, count, DURATION_A)[::-1]


async def test_28s_sampling_sessions(bare_client, clock, server):
    sampler, metering = Sampler(bare_client, server.node), server.node.metering
    wait = 3 * DURATION_A + 20

    # Steps 1 and 2
    for kind, usage in enumerate((metering.delivered, metering.received)):
        start, sample_id = now(), await sampler.start(100 + kind, 3, kind)
        await clock.advance(wait)
        assert await sampler.get(sample_id, 3, kind) == sampled(usage, start, 3)
    for kind in (2, 3):
        (reply,) = await sampler.send_start(100 + kind, 0, kind, 3, **QUIET)
        assert status_of(reply) == 0x87
    start, sample_id = now(), await sampler.start(104, 3, kind=4)
    await clock.advance(wait)
    demands = [metering.demand_at(start + EPOCH + n * DURATION_A) for n in (1, 2, 3)]
    assert min(demands) < 0
    assert await sampler.get(sample_id, 3, kind=4) == (
        start + DURATION_A,
        [demand % (1 << 24) for demand in demands],
    )
    # Step 3
    assert await sampler.send_start(99, 0, 0, 1, **QUIET) == []
    assert len(server.sampling.sessions) == 3
    # Step 4
    start, sample_id = now(), await sampler.start(105, 10)
    await clock.advance(wait)
    assert await sampler.get(sample_id, 10) == sampled(metering.delivered, start, 3)
    # Step 5
    (reply,) = await sampler.send_start(105, 0xFFFFFFFF, 0, 10)
    assert status_of(reply) == 0
    assert await sampler.get(sample_id, 10) == NOT_FOUND
    # Step 6 expects five samples after the wait that gave three in step 4.
    start, sample_id = now(), await sampler.start(106, 10)
    await clock.advance(5 * DURATION_A + 20)
    assert await sampler.get(sample_id, 10) == sampled(metering.delivered, start, 5)
    # Step 7
    (reply,) = await sampler.send_start(107, now() - 86400, 0, 3, **QUIET)
    assert status_of(reply) == 0x87
    # Step 8
    sample_id = await sampler.start(108, 3, start=now() + 86400)
    await clock.advance(DURATION_A + 30)
    assert await sampler.get(sample_id, 3) == NOT_FOUND


async def test_29s_preconfigured_sampling(bare_client, server):
    sampler = Sampler(bare_client, server.node)
    assert await sampler.get(0, 3) == NOT_FOUND
    server.sampling.preconfigure(DURATION_A, days=1)
    start = now() // 60 * 60 - 86400
    truth = sampled(server.node.metering.delivered, start, 3)
    assert await sampler.get(0, 3) == truth
    # Erratum: instantaneous demand is sample type 4, not 3.
    server.sampling.preconfigure(DURATION_A, days=1, sample_type=4)
    first, samples = await sampler.get(0, 3, kind=4)
    assert (first, len(samples)) == (start + DURATION_A, 3)


async def test_30s_samples_follow_the_summation(bare_client, clock, server):
    """Erratum: samples are differences, so they add up to the total's rise."""
    sampler = Sampler(bare_client, server.node)
    await clock.advance(7 * 3600)
    kind, before = (await bare_client.read_records(server.node, 0x0000))[0x0000]
    assert kind == 0x25
    start, sample_id = now(), await sampler.start(1, 2)
    rises = []
    for count in (1, 2):
        await clock.advance(start + count * DURATION_A - now())
        rises.append(await bare_client.read(server.node, 0x0000) - before)
        await clock.advance(5)
        _, samples = await sampler.get(sample_id, count)
        assert (len(samples), sum(samples)) == (count, rises[-1])
    assert 0 < rises[0] < rises[1]
