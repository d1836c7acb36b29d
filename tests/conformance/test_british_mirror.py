"""Each "shall" of GBCS 10.2.2.2, and the flags of 10.6.4."""

import struct

import pytest

from simulator.frames import Message
from simulator.mirror.british import BritishGasMeter
from tests.conformance.test_server_mirror import ScriptedEsi
from tests.mirror.estate import (
    BASIC,
    METERING,
    PREPAYMENT,
    TUNNELING,
    British,
    Harness,
    display,
    gas,
    start,
)
from tests.user import number

ALERT = bytes.fromhex("8f69")


class Hub(ScriptedEsi):
    """A hub that shows some flags at the first look, and has its say on tunnels."""

    def __init__(self, client, node):
        super().__init__(client, node, 2, sends_flags=True)
        self.words = [0] * 5
        self.tunnel_statuses = []

    def answer(self, cluster, message):
        if (cluster, message.command) == (TUNNELING, 0x00):
            status = self.tunnel_statuses.pop(0) if self.tunnel_statuses else 0
            return False, 0x00, struct.pack("<HBH", 0xFFFF if status else 7, status, 68)
        if (cluster, message.general, message.command) == (METERING, False, 0x0B):
            return True, 0x0B, b"\x0b\x8b"
        reply = super().answer(cluster, message)
        if reply[:2] == (False, 0x09):
            self.words = [0] * 5
        return reply

    def tunnel_commands(self):
        """Return the meter's since the last call."""
        found = [(m.command, m.payload) for m in self.client.messages(TUNNELING)]
        self.client.frames.clear()
        return found


OPEN = (0x00, bytes.fromhex("06ffff00dc05"))


@pytest.fixture
async def meter():
    return BritishGasMeter()


@pytest.fixture
async def hub(bare_client, meter):
    return Hub(bare_client, meter.node)


@pytest.fixture
async def wake(bare_client, clock, meter, hub):
    """Join, go through the first wake, and return a function for the next."""

    async def wake():
        meter.mirror.wake_soon()
        await clock.advance(120)

    await bare_client.join(meter.node)
    await clock.advance(60)
    bare_client.frames.clear()
    return wake


# The hub's side


async def test_the_meter_sets_up_its_mirror_and_tunnel(rig):
    home = British.of(rig)
    await start(rig, home.node)
    await home.wake()
    sent = [
        (frame.cluster, frame.zcl.command)
        for frame in rig.log.received
        if frame.zcl and not frame.zcl.general
    ]
    assert sent[:3] == [(METERING, 0x01), (METERING, 0x08), (TUNNELING, 0x00)]
    (configure,) = rig.log.where(cluster=METERING, command=0x08).received
    assert configure.zcl.payload[-1] == 2
    reports = rig.log.where(general=0x0A)
    assert {frame.cluster for frame in reports} == {BASIC, METERING, PREPAYMENT}
    data = [each for kind, each in home.took_events() if kind == "tunnel_data"]
    assert data == [{"tunnel_id": 0, "protocol": 6, "data": "8f69"}]


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_a_mirror_is_named_again_and_only_to_its_owner(rig):
    first, second = nodes = gas(), gas()
    await start(rig, *nodes)
    owner, other = Harness(rig, first), Harness(rig, second)
    mirror = await owner.request_mirror()
    await owner.report(mirror, (0x0000, 0x25, 1_000_001))
    assert await owner.request_mirror() == mirror
    assert await other.read(mirror, 0x0000) == {0x0000: (0x25, 1_000_001)}

    command, payload = await other.command(mirror, 0x01)
    assert (command, payload) == (0x01, struct.pack("<H", mirror + 1))
    answers = rig.log.where(cluster=METERING, command=0x01).sent
    assert [each.destination for each in answers] == [first.nwk, first.nwk, second.nwk]


async def test_each_configuration_succeeds_and_asks_for_static_data(rig):
    nodes = gas(), display()
    await start(rig, *nodes)
    await rig.advance(90)
    meter, reader = (Harness(rig, node) for node in nodes)
    mirror = await meter.request_mirror()
    assert await meter.flags(mirror, 0) == [0]
    for _ in range(2):
        assert await meter.configure(mirror, 2) == 0x00
        assert await meter.flags(mirror, 0) == [1 << 12 | 1 << 13 | 1 << 14]
        await meter.push_static_data(mirror)
        assert await meter.flags(mirror, 0) == [0]

    names = {0x0004: (0x42, b"Any maker"), 0x0005: (0x42, b"\xff\x00odd")}
    records = [(key, *each) for key, each in names.items()]
    assert await meter.report(mirror, *records, cluster=BASIC) == 0x00
    assert await reader.read(mirror, *names, cluster=BASIC) == names


async def test_the_flags_are_there_at_every_wake(rig):
    """Snapshots and samples come by their flags; a supply change is never fetched."""
    home = await British.start(rig, {"allow_supply_control": True})
    home.server.snapshots.take()
    supply = await home.queue("change_supply", status="off")
    snapshots = await home.queue("get_snapshots")
    samples = await home.queue("get_samples", sample_id=0, count=3)
    await rig.reload_zha()
    await home.wake()
    await home.wake()
    first, *_, last = rig.log.where(cluster=METERING, command=0x09).sent
    flags = 1 << 18 | 1 << 22 | 1 << 23
    assert first.zcl.payload == struct.pack("<B5I", 2, flags, 0, 0, 0, 0)
    assert last.zcl.payload == struct.pack("<B5I", 2, 1 << 18, 0, 0, 0, 0)
    results = home.results()
    assert len(results[snapshots]["response"]["snapshots"]) == 1
    assert len(results[samples]["response"]["samples"]) == 3
    await rig.advance(7200)
    assert home.outcomes() == {supply: "expired"}
    assert not rig.log.where(cluster=METERING, command=0x0B).sent


async def test_no_data_until_the_hub_is_in_the_device_log(rig):
    home = British.of(rig)
    home.british.hub_in_device_log = False
    await start(rig, home.node)
    await home.wake()
    reports = {frame.zcl.payload for frame in rig.log.where(general=0x0A)}
    assert reports == {bytes.fromhex("feff3001")}

    home.british.hub_in_device_log = True
    total = home.metering[0x0000]
    await home.wake()
    assert number(rig, home.node, 0x0000) * 1000 == total


# The meter's side


async def test_only_the_listed_flags_are_acted_on(bare_client, meter, hub, wake):
    hub.words = [0xFFFFFFFF] * 5
    await wake()
    fetched = {each.payload for each in bare_client.messages(command=0x0B)}
    assert fetched == {
        struct.pack("<BHI", 2, 0, sum(1 << bit for bit in (21, 22, 23, 25, 26))),
        struct.pack("<BHI", 2, 3, sum(1 << bit for bit in (6, 7, 9))),
    }
    assert not bare_client.messages(0x000A, general=True)
    assert not bare_client.messages(0x0700)
    assert bare_client.messages(BASIC, 0x0A, general=True)


async def test_commands_behind_other_flags_are_ignored(bare_client, clock, meter, wake):
    async def is_answered(cluster, command, payload=b"", from_server=False):
        bare_client.frames.clear()
        meter.node.sleep.stay_awake()
        message = Message(command=command, payload=payload, from_server=from_server)
        bare_client.send(meter.node, bytes(message), cluster=cluster)
        await clock.advance(0)
        return bool(bare_client.frames)

    assert not await is_answered(METERING, 0x0B, struct.pack("<4IBB", 0, 1, 0, 0, 0, 1))
    assert not await is_answered(METERING, 0x0C, b"\x01")
    assert meter.server.supply.status == 2
    for cluster in (0x0700, 0x0707, 0x0708):
        assert not await is_answered(cluster, 0x00, from_server=True)
    answered = [each for each in range(13) if await is_answered(PREPAYMENT, each)]
    assert answered == [0x07, 0x08, 0x0A]


async def test_a_tunnel_is_requested_when_one_is_needed(meter, hub, wake):
    meter.tunnel.lose_tunnel()
    await wake()
    assert hub.tunnel_commands() == []

    meter.tunnel.outbox.append(b"alert")
    await wake()
    assert hub.tunnel_commands() == [OPEN, (0x02, b"\x07\x00alert")]

    meter.tunnel.lose_tunnel()
    hub.words[0] = 1 << 21
    await wake()
    assert hub.tunnel_commands() == [OPEN]


async def test_a_busy_hub_is_asked_again_and_the_first_tunnel_has_its_alert(
    bare_client, clock, meter, hub
):
    hub.tunnel_statuses = [1]
    await bare_client.join(meter.node)
    await clock.advance(1700)
    assert hub.tunnel_commands() == [OPEN]
    await clock.advance(200)
    assert hub.tunnel_commands() == [OPEN, (0x02, b"\x07\x00" + ALERT)]


async def test_old_tunnels_are_closed_when_ids_run_out(meter, hub, wake):
    meter.tunnel.earlier_ids.append(3)
    meter.tunnel.lose_tunnel()
    meter.tunnel.outbox.append(b"x")
    hub.tunnel_statuses = [2]
    await wake()
    closes = [(0x01, b"\x03\x00"), (0x01, b"\x07\x00")]
    assert hub.tunnel_commands() == [OPEN, *closes, OPEN, (0x02, b"\x07\x00x")]


@pytest.mark.parametrize("bit", [25, 26])
async def test_sub_ghz_flags_are_checked_on_waking(bare_client, meter, hub, wake, bit):
    hub.words[0] = 1 << bit
    await wake()
    fetched = {each.payload for each in bare_client.messages(command=0x0B)}
    assert fetched == {struct.pack("<BHI", 2, 0, 1 << bit)}
    assert meter.takes_top_ups is (bit == 26)
    await wake()
    assert meter.takes_top_ups
