"""The cases in which the sleeping meter is under test: the simulated one."""

import struct

import pytest

from simulator.frames import Message
from simulator.mirror.client import MirrorClient
from simulator.server import equip
from simulator.values import decode_records
from tests.harness.commands import now
from tests.mirror.estate import BASIC, METERING, Harness, Sleeper, gas, start

TIME, PRICE = 0x000A, 0x0700
TIME_SYNC, CHANGE_SUPPLY = 0x00000004, 0x00040000


async def joined(rig):
    home = Sleeper.of(rig, gas(profile=0x0109))
    await start(rig, home.node)
    return home


async def test_13s_request_mirror(rig):
    """Erratum: "MeterStatus" is Status."""
    home = await joined(rig)
    sent = rig.log.where(home.node).received
    (read,) = sent.where(cluster=BASIC, general=0x00)
    (request,) = sent.where(cluster=METERING, command=0x01)
    (response,) = rig.log.where(cluster=METERING, command=0x01).sent
    assert read.read_ids == [0x0011]
    assert sent.index(read) < sent.index(request)
    found = rig.log.where(home.node, cluster=0x8006).sent[0].data[5]
    assert (request.destination_endpoint, request.encrypted) == (found, True)
    (mirror,) = struct.unpack("<H", response.zcl.payload)
    assert 1 <= mirror <= 240
    for cluster in (BASIC, METERING):
        reports = sent.where(cluster=cluster, general=0x0A)
        assert {(f.destination_endpoint, f.zcl.from_server) for f in reports} == {
            (mirror, True)
        }
        ids = {each[0] for f in reports for each in decode_records(f.zcl.payload)}
        assert ids - {0xFFFE} == home.node.cluster(cluster).attributes.keys()
    assert ids >= {0x0000, 0x0200, 0x0300, 0x0303, 0x0306}


async def test_16s_remove_mirror(rig):
    home = await joined(rig)
    mirror = home.client.endpoint
    rig.log.clear()
    await rig.run(home.client.remove())
    request, response = rig.log.where(cluster=METERING, command=0x02)
    assert (request.destination_endpoint, request.zcl.payload) == (mirror, b"")
    assert response.zcl.payload == struct.pack("<H", mirror)
    await rig.advance(3600)
    assert rig.log.where(home.node).received.where(general=0x0A) == []
    assert rig.log.where(home.node).received.where(general=0x0B) == []


async def test_27s_client_attributes(rig):
    """The steps of 27C, from a meter that sleeps, with the stay-awake flag of P3."""
    home = await Sleeper.start(rig, flags_are_sent=False)
    await home.queue("read_attributes", attributes="status")
    meter, mirror = Harness(rig, home.node), home.client.endpoint
    for attribute in reversed(range(8)):
        value = 0 if attribute else 0x10
        write = struct.pack("<HBI", attribute, 0x1B, 0)
        assert await meter.command(mirror, 0x02, write, general=True) == (
            0x04,
            struct.pack("<BH", 0x88, attribute),
        )
        assert [each & 0xFF for each in await meter.flags(mirror, attribute)] == [value]
    assert list(home.outcomes().values()) == ["done"]


class ScriptedEsi:
    """The mirror of 34S, in bytes: each flag stays up until its step has been done."""

    def __init__(self, client, node, scheme, sends_flags):
        self.client, self.node = client, node
        self.scheme, self.sends_flags = scheme, sends_flags
        self.words = [TIME_SYNC | CHANGE_SUPPLY, 1, 0, 0, 0][: 1 if scheme == 1 else 5]
        client.frame_received = self.receive

    def receive(self, frame):
        self.client.frames.append(frame)
        if frame.cluster == 0x0006 and frame.is_zdo:
            data = frame.data[:1] + bytes([0, 0, 0, 1, 1])
            self.client.send(self.node, data, cluster=0x8006, endpoint=0)
        elif (message := frame.zcl) and not message.is_general_response:
            general, command, payload = self.answer(frame.cluster, message)
            is_command = (general, command) == (False, 0x0B)
            reply = Message(
                command=command,
                payload=payload,
                general=general,
                sequence=message.sequence + is_command,
                from_server=not message.from_server,
                no_default_response=not is_command,
            )
            self.client.send(self.node, bytes(reply), cluster=frame.cluster)

    def answer(self, cluster, message):
        words = self.words
        match cluster, message.general, message.command:
            case 0x0000, True, 0x00:
                return True, 0x01, bytes.fromhex("1100 00 30 01")
            case 0x0702, False, 0x01:
                return False, 0x01, b"\x01\x00"
            case 0x0702, True, 0x0A if (
                self.sends_flags and b"\xfe\xff\x30\x01" in bytes(message)
            ):
                return False, 0x09, struct.pack(f"<B{len(words)}I", self.scheme, *words)
            case 0x0702, True, 0x00:
                records = (
                    struct.pack("<HBBI", at, 0, 0x1B, w) for at, w in enumerate(words)
                )
                return True, 0x01, b"".join(records)
            case 0x000A, True, 0x00:
                words[0] &= ~TIME_SYNC
                return True, 0x01, struct.pack("<HBBI", 0, 0, 0xE2, now())
            case 0x0702, False, 0x0B:
                words[0] &= ~CHANGE_SUPPLY
                return False, 0x0B, struct.pack("<IIIIBB", 0, 1, now(), 0, 2, 0)
            case 0x0700, False, 0x00:
                words[1] = 0
                price = (1, 0, 7, now(), 1, 826, 0x21, 0x11, 0, 0xFFFF, 115)
                return False, 0x00, struct.pack("<IBIIBHBBIHI", *price)
        return True, 0x0B, bytes([message.command, 0])


@pytest.mark.parametrize("sends_flags", [True, False])
@pytest.mark.parametrize("scheme", [1, 2])
async def test_34s_acquiring_buffered_commands(bare_client, clock, scheme, sends_flags):
    """Errata: the functional flags are 0x0000, and step 10a names scheme B."""
    server = equip(gas())
    node = server.node
    node.clock_error = -500
    server.supply.switch(1)
    MirrorClient(node, scheme=scheme, flags_are_sent=sends_flags)
    esi = ScriptedEsi(bare_client, node, scheme, sends_flags)
    await bare_client.join(node)
    await clock.advance(60)

    (configure,) = bare_client.messages(command=0x08)
    assert configure.payload[4:] == bytes([0x08, 0x07, 0, sends_flags, scheme])
    report = bare_client.messages(command=0x0A, general=True)[-1]
    assert [each[0] for each in decode_records(report.payload)][::3] == [0x0000, 0xFFFE]
    # It reads the flags once more before it sleeps.
    reads = bare_client.messages(command=0x00, general=True)
    assert [each.payload[:2] for each in reads] == [b"\0\0"] * (2 - sends_flags)
    (time_sync,) = bare_client.messages(TIME, 0x00, general=True)
    assert (time_sync.payload, node.clock_error) == (b"\0\0", 0)
    (notified,) = bare_client.messages(command=0x0B)
    assert notified.payload == struct.pack("<BHI", scheme, 0, CHANGE_SUPPLY)
    assert server.supply.status == 2
    assert len(bare_client.messages(PRICE, 0x00)) == (scheme == 2)
    assert not any(esi.words)
    assert node.sleep.is_deaf
