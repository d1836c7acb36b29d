"""Server cases on snapshots, with requests packed and replies unpacked by hand."""

import struct
from types import SimpleNamespace

import pytest

from simulator.household import full_meter
from simulator.metering import meter
from simulator.server import equip
from tests.harness.commands import exchange, now

ANY, MANUAL, SCHEDULED = 0xFFFFFFFF, 0x400, 0x10000
NOT_FOUND = 0x8B


@pytest.fixture
async def server(bare_client):
    server = equip(meter())
    await bare_client.join(server.node)
    return server


async def get_snapshot(bare_client, node, start, end, offset=0, cause=ANY):
    """Return the snapshot, after checking its fragments, or a refusal's status."""
    payload = struct.pack("<IIBI", start, end, offset, cause)
    replies = await exchange(bare_client, node, 0x06, payload)
    if replies[0].general:
        return replies[0].payload[1]
    heads = [struct.unpack_from("<IIBBBIB", reply.payload) for reply in replies]
    assert {reply.command for reply in replies} == {0x06}
    assert [head[3:5] for head in heads] == [(n, len(heads)) for n in range(len(heads))]
    (shared,) = {(*head[:3], *head[5:]) for head in heads}
    names = ("id", "time", "found", "cause", "kind")
    snapshot = SimpleNamespace(zip(names, shared, strict=True))
    assert snapshot.cause <= 0x3FFFF
    assert snapshot.kind in (*range(8), 0x80)
    snapshot.data = b"".join(reply.payload[16:] for reply in replies)
    return snapshot


async def test_21s_snapshots_available(bare_client, clock):
    server = equip(full_meter())
    node = await bare_client.join(server.node)
    expected = []
    # Bytes: total 6, bills 17, three tiers 19, six blocks 37.
    for kind, size in enumerate((42, 42, 79, 79, 25, 25, 62, 62)):
        server.snapshots.take(payload_types=[kind])
        total = node.metering[kind % 2].to_bytes(6, "little")
        expected.append((now(), kind, size, total))
        await clock.advance(60)
    server.snapshots.take(payload_types=[0x80])
    expected.append((now(), 0x80, 0, b""))
    await clock.advance(60)

    found = [
        await get_snapshot(bare_client, node, 0, now(), offset) for offset in range(9)
    ]
    assert {each.found for each in found} == {9}
    assert len({each.id for each in found}) == 9
    assert [(s.time, s.kind, len(s.data), s.data[:6]) for s in found] == expected


async def test_22s_snapshots_not_available(bare_client, server):
    async def get(*fields):
        return await get_snapshot(bare_client, server.node, *fields)

    assert await get(0, now()) == NOT_FOUND
    taken = now()
    server.snapshots.take(0x0002)
    snapshot = await get(0, now() + 60)
    assert (snapshot.time, snapshot.found, snapshot.cause) == (taken, 1, 0x0002)
    assert await get(0, taken - 1) == NOT_FOUND
    assert await get(taken + 1, taken + 60) == NOT_FOUND
    assert await get(0, now() + 60, 0, 0x0004) == NOT_FOUND
    assert await get(0, now() + 60, 0x80) == NOT_FOUND


async def test_24s_take_snapshot(bare_client, clock, server):
    async def take(cause):
        reply = await bare_client.request(server.node, 0x05, struct.pack("<I", cause))
        assert (reply.general, reply.command) == (False, 0x05)
        return struct.unpack("<IB", reply.payload)

    taken, (snapshot_id, confirmation) = now(), await take(MANUAL)
    assert confirmation == 0
    await clock.advance(30)
    snapshot = await get_snapshot(bare_client, server.node, 0, now(), 0, MANUAL)
    assert (snapshot.id, snapshot.time, snapshot.cause) == (snapshot_id, taken, MANUAL)
    assert snapshot.data == (12_345_678).to_bytes(6, "little") + b"\x00"
    debt_payment = 1 << 15
    assert (await take(MANUAL | debt_payment))[1] == 0x01


async def test_26s_schedule_snapshot(bare_client, clock, server):
    async def schedule(event_id, schedule_id, kind):
        payload = struct.pack("<IBBBI", event_id, 0, 1, schedule_id, now() + 60)
        payload += bytes.fromhex("020040") + struct.pack("<BI", kind, SCHEDULED)
        reply = await bare_client.request(server.node, 0x04, payload)
        assert (reply.general, reply.command) == (False, 0x04)
        return struct.unpack("<IBB", reply.payload)

    noon = now()
    assert await schedule(7, 0x1A, 4) == (7, 0x1A, 0x00)
    assert await schedule(8, 0x10, 2) == (8, 0x10, 0x01)

    # Every second day, at its end.
    await clock.advance(4 * 86400)
    published = bare_client.messages(command=0x06)
    times = [struct.unpack_from("<I", each.payload, 4)[0] - noon for each in published]
    assert times == [43199, 43199 + 2 * 86400]
