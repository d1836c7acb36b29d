"""Server cases on supply control, with requests packed and replies unpacked by hand."""

import struct

import pytest

from simulator.metering import meter
from simulator.server import equip
from tests.harness.commands import exchange, now

PROVIDER = 0x0A0B0C0D
OFF, ARMED, ON, UNCHANGED = range(4)
SUCCESS, NOT_AUTHORIZED, INVALID_VALUE = 0x00, 0x7E, 0x87
CANCEL = 0xFFFFFFFF
POLICY = (0x0607, 0x0608, 0x0609, 0x0605)


@pytest.fixture
async def server(bare_client):
    server = equip(meter())
    server.supply.provider_id = PROVIDER
    await bare_client.join(server.node)
    return server


@pytest.fixture
def send(bare_client, server):
    async def send(command, layout, *fields, **options):
        """Return a default response's status, a Supply Status Response, or None."""
        payload = struct.pack(layout, *fields)
        replies = await exchange(bare_client, server.node, command, payload, **options)
        if not replies:
            return None
        (reply,) = replies
        if reply.general:
            assert (reply.command, reply.payload[0]) == (0x0B, command)
            return reply.payload[1]
        assert reply.command == 0x0C
        return struct.unpack("<IIIB", reply.payload)

    return send


@pytest.fixture
def read(bare_client, server):
    async def read(*attributes):
        return [await bare_client.read(server.node, each) for each in attributes]

    return read


async def test_31s_reset_load_limit_counter(bare_client, clock, server, send):
    """Erratum: 0x0606 is LoadLimitCounter throughout. Steps 2b and 2c are 30S's."""
    server.supply.limit_load(1000, seconds=60)
    await clock.advance(90)
    assert server.supply.status == ARMED
    assert await bare_client.read_records(server.node, 0x0606) == {0x0606: (0x20, 1)}
    assert await send(0x0A, "<II", PROVIDER, 1) == SUCCESS
    assert await bare_client.read_records(server.node, 0x0606) == {0x0606: (0x20, 0)}


async def test_36s_change_supply(bare_client, clock, server, send, read):
    async def change(event_id, at, status, bits, provider=PROVIDER):
        return await send(0x0B, "<IIIIBB", provider, event_id, now(), at, status, bits)

    def responses():
        sent = bare_client.messages(command=0x0C)
        return [struct.unpack("<IIIB", each.payload) for each in sent]

    # Steps 1 and 2
    assert await change(1, 0, OFF, 1, provider=5) == NOT_AUTHORIZED
    assert await change(2, now() - 86400, OFF, 1) == INVALID_VALUE
    # Step 3
    later = now() + 300
    assert await change(3, later, OFF, 1) == SUCCESS
    assert await read(0x0014, 0x0B00, 0x0B01) == [ON, later, OFF]
    # Step 4
    assert await change(4, 0, OFF, 1) == (PROVIDER, 4, 0, OFF)
    assert await read(0x0014, 0x0400) == [OFF, 0]
    # Step 5
    await clock.advance(300)
    assert responses()[1:] == [(PROVIDER, 3, later, OFF)]
    # Step 6, both ways
    server.supply.allows_remote_reconnection = False
    assert await change(5, 0, ON, 0) == NOT_AUTHORIZED
    server.supply.allows_remote_reconnection = True
    assert await change(6, 0, ON, 0) == SUCCESS
    assert await read(0x0014, 0x0400) == [ON, 1500]
    # Steps 7 to 9
    assert await change(7, now() + 300, ARMED, 0) == SUCCESS
    assert await change(7, CANCEL, ARMED, 0) == SUCCESS
    assert await change(8, 0, OFF, 0) == SUCCESS
    # Step 10
    await clock.advance(310)
    assert len(responses()) == 2
    assert await read(0x0014) == [OFF]


async def test_39s_local_change_supply(server, send, read):
    assert await send(0x0C, "B", 0, no_default_response=True) == INVALID_VALUE
    for quiet, answer in ((True, None), (False, SUCCESS)):
        for status in (ARMED, ON):
            assert await send(0x0C, "B", status, no_default_response=quiet) == answer
            assert await read(0x0014) == [status]
    server.supply.switch(OFF)
    assert await send(0x0C, "B", ON, no_default_response=True) == NOT_AUTHORIZED
    assert await read(0x0014) == [OFF]


async def test_40s_set_supply_status(server, send, read):
    """Erratum: the steps name Local Change Supply, and mean SetSupplyStatus."""
    steps = ([ON, UNCHANGED, UNCHANGED, ON], [OFF, ARMED, OFF, ARMED])
    for event_id, states in enumerate(steps):
        assert await send(0x0D, "<IBBBB", event_id, *states) == SUCCESS
        assert await read(*POLICY) == states
    server.supply.tamper()
    assert await read(0x0014) == [OFF]


async def test_41s_set_uncontrolled_flow_threshold(bare_client, clock, send, read):
    """Errata: step 2 means SetSupplyStatus. Steps 3 to 8 are missing, so the last
    one's change and its cancellation are those of 36S.
    """
    # Step 1
    settings = [600, 1, 3, 1000, 25, 300]
    assert await send(0x0E, "<IIHBHHBH", PROVIDER, 1, *settings) == SUCCESS
    assert await read(*range(0x0B10, 0x0B16)) == settings
    assert await send(0x0E, "<IIHBHHBH", PROVIDER, 2, 1, 1, 1, 0, 1, 1) == INVALID_VALUE
    # Step 2
    states = [OFF, ARMED, OFF, ARMED]
    assert await read(*POLICY) != states
    assert await send(0x0D, "<IBBBB", 3, *states) == SUCCESS
    assert await read(*POLICY) == states
    # Steps 7 to 9
    for event_id, at, status, bits in (
        (4, now() + 300, ARMED, 1),
        (4, CANCEL, ARMED, 1),
        (5, 0, OFF, 0),
    ):
        fields = (PROVIDER, event_id, now(), at, status, bits)
        assert await send(0x0B, "<IIIIBB", *fields) == SUCCESS
    await clock.advance(310)
    assert bare_client.messages(command=0x0C) == []
    assert await read(0x0014) == [OFF]
