"""Client cases on snapshots, sampling and supply, against the integration."""

import struct

import pytest

from tests.harness.commands import EPOCH, Home, iso, now

PROVIDER = 0x0A0B0C0D
METERING = 0x0702
DISABLE_DEFAULT_RESPONSE = 0x10


@pytest.fixture
async def home(rig):
    home = await Home.start(rig, allow_supply_control=True, provider_id=PROVIDER)
    home.server.supply.provider_id = PROVIDER
    send = home.node.send

    def send_inviting_a_response(cluster, data, **options):
        """The simulator forbids one as a rule, so silence would prove nothing."""
        if cluster == METERING:
            data = bytes([data[0] & ~DISABLE_DEFAULT_RESPONSE]) + data[1:]
        send(cluster, data, **options)

    home.node.send = send_inviting_a_response
    return home


def sent(home, command, layout):
    """Unpack by hand, which also holds each payload to its length."""
    return [struct.unpack(layout, payload) for payload in home.sent(command)]


async def assert_no_reply(home, command):
    """The client "receives the command but does not respond" to the last answer."""
    await home.rig.advance(5)
    frames = home.rig.log.where(home.node, cluster=METERING)
    request = frames.where(command=command).sent[-1]
    first, *answers = (f for f in frames if f.zcl.sequence == request.zcl.sequence)
    assert first is request
    assert answers
    assert not any(each.zcl.no_default_response for each in answers)
    assert [each for each in answers if each.from_stick] == []


async def test_20c_get_snapshot(rig, home):
    window = now() - 3600, now() - 1
    period = {"start": iso(window[0] + EPOCH), "end": iso(window[1] + EPOCH)}
    assert await home.call("get_snapshots", **period) == {"snapshots": []}
    assert sent(home, 0x06, "<IIBI") == [(*window, 0x00, 0xFFFFFFFF)]
    await assert_no_reply(home, 0x06)

    home.server.snapshots.take(0x02)
    await rig.advance(10)
    end = now() - 1
    period |= {"end": iso(end + EPOCH), "causes": ["end_of_billing_period"]}
    assert len((await home.call("get_snapshots", **period))["snapshots"]) == 1
    assert sent(home, 0x06, "<IIBI")[1:] == [(window[0], end, 0x00, 0x02)]
    await assert_no_reply(home, 0x06)


async def test_23c_take_snapshot(home):
    await home.call("take_snapshot")
    await home.call("take_snapshot", causes=["general", "ota_firmware_download"])
    assert sent(home, 0x05, "<I") == [(0x00000400,), (0x00020401,)]
    await assert_no_reply(home, 0x05)


async def test_25c_schedule_snapshot(home):
    await home.call("schedule_snapshot", every=1, period_unit="week")
    await assert_no_reply(home, 0x04)
    await home.call(
        "schedule_snapshot",
        schedule_id=0x1A,
        every=2,
        period_unit="day",
        wildcard="end_of",
    )
    first, second = sent(home, 0x04, "<IBBBI3sBI")
    assert second[0] > first[0]
    assert (first[1:4], second[1:4]) == ((0, 1, 0x01), (0, 1, 0x1A))
    assert min(first[4], second[4]) > now()
    assert first[5:] == (bytes.fromhex("010010"), 4, 0x00010000)
    assert second[5:] == (bytes.fromhex("020040"), 4, 0x00010000)


async def test_29c_get_sampled_data(home):
    """Erratum: instantaneous demand is sample type 4."""
    home.server.sampling.preconfigure(sample_type=4)
    start = now() - 86400
    await home.call(
        "get_samples",
        sample_id=0,
        sample_type="instantaneous_demand",
        start=iso(start + EPOCH),
        count=3,
    )
    assert sent(home, 0x08, "<HIBH") == [(0, start, 4, 3)]


async def test_37c_change_supply(rig, home):
    asked, later = now(), now() + 300
    await home.call("change_supply", status="off_armed")
    await home.call("change_supply", status="on", at=iso(later + EPOCH))
    await rig.advance(30)
    await home.call("cancel_supply_change")
    at_once, scheduled, cancel = sent(home, 0x0B, "<IIIIBB")
    about_now = pytest.approx(asked, abs=1)
    assert at_once == (PROVIDER, at_once[1], about_now, 0x00000000, 0x01, 0x01)
    assert scheduled == (PROVIDER, scheduled[1], about_now, later, 0x02, 0x01)
    assert scheduled[1] > at_once[1]
    assert cancel == (*scheduled[:3], 0xFFFFFFFF, *scheduled[4:])


async def test_38c_local_change_supply(home):
    await home.call("local_change_supply", status="off_armed")
    await home.call("local_change_supply", status="on")
    assert sent(home, 0x0C, "B") == [(0x01,), (0x02,)]
