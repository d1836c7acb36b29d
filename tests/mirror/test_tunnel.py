"""Opaque data between a meter and Home Assistant."""

import struct

from simulator.cluster import Cluster
from simulator.node import Node
from tests.harness.commands import Home
from tests.mirror.estate import (
    TUNNELING,
    British,
    Harness,
    gas,
    sent_in_its_sleep,
    set_options,
    start,
)
from tests.user import subentry


def transfers(home):
    return [each["data"] for kind, each in home.took_events() if kind == "tunnel_data"]


class Client(Harness):
    async def tunnel(self, command, payload=b"", **options):
        return await self.command(
            1, command, payload, cluster=TUNNELING, from_server=False, **options
        )

    async def open(self, protocol=6, flow_control=False, most=1500):
        payload = struct.pack("<BH?H", protocol, 0xFFFF, flow_control, most)
        _, reply = await self.tunnel(0x00, payload)
        return struct.unpack("<HBH", reply)[:2]


async def test_data_goes_both_ways_through_a_sleeping_meter_s_tunnel(rig):
    home = await British.start(rig)
    longest = bytes(range(68))
    home.tunnel.outbox.extend([b"<b>\x00", longest])
    first = await home.queue("send_tunnel_data", data=longest.hex(" ").upper())
    await rig.restart()
    rig.network.interference.duplication = 1
    home.client.obeys = (0,) * 8
    await home.wake()
    assert home.client.flags[0] == 1 << 21
    assert transfers(home) == ["3c623e00", longest.hex()]

    rig.network.interference.duplication = 0
    home.client.obeys = (1 << 21, *(0,) * 7)
    home.tunnel.lose_tunnel()
    await home.wake()
    assert home.results()[first]["response"] == {"tunnel_id": 0}
    assert home.tunnel.received == [longest]
    assert not sent_in_its_sleep(rig)
    for data in ("", "abc", "xyz!", 1234, "00" * 69, "00" * 9999):
        assert await home.refuses("send_tunnel_data", data=data) == "schema"

    # The meter holds another id than we do.
    home.tunnel.tunnel_id = 9
    request = await home.queue("send_tunnel_data", data="01")
    await home.wake()
    assert home.results()[request]["error"] == "no_tunnel"
    home.tunnel.outbox.append(b"\x02")
    await home.wake()
    assert (transfers(home), home.tunnel.tunnel_id) == (["02"], 0)


async def test_opening_closing_and_limits(rig):
    node = gas()
    cluster = node.endpoints[1].add(Cluster(TUNNELING, client=True))
    home = await Home.start(rig, node)
    other = await rig.join(gas())
    await rig.advance(5)
    client, stranger = Client(rig, node), Client(rig, other)
    assert await client.match(servers=[TUNNELING]) == [1]
    assert await client.read(1, 0, cluster=TUNNELING) == {0: (0x21, 0xFFFF)}
    assert await home.fails("send_tunnel_data", data="01") == "no_tunnel"

    assert await client.open(flow_control=True) == (0xFFFF, 4)
    assert [await client.open(each, most=2) for each in (6, 3, 6, 0)] == [
        (0, 0),
        (1, 0),
        (0, 0),
        (0xFFFF, 2),
    ]
    assert await stranger.tunnel(0x02, b"\0\0data") == (0x02, b"\0\0\x01")
    assert await stranger.tunnel(0x01, b"\0\0") == 0x7E
    assert await client.tunnel(0x01, b"\x01\0") == 0x00
    assert await client.tunnel(0x01, b"\x01\0") == 0x8B
    assert await client.tunnel(0x02, b"\x01\0data") == (0x02, b"\x01\0\x00")
    assert await client.tunnel(0x00, b"\x06") == 0x80
    assert await client.tunnel(0x06, b"\0") == 0x81
    assert await client.tunnel(0x06, b"\0", general=True) == 0x82

    cluster.commands[0x01] = lambda _: None
    assert await home.call("send_tunnel_data", data="0102") == {"tunnel_id": 0}
    assert await home.fails("send_tunnel_data", data="010203") == "tunnel_data_too_long"
    cluster.commands[0x01] = lambda request: request.reply(0x03, b"\0\0\x02")
    assert await home.fails("send_tunnel_data", data="01") == "refused"

    answers = [await client.tunnel(0x02, bytes([0, 0, n]), wait=0.1) for n in range(61)]
    assert answers == [0x00] * 60 + [(0x02, b"\0\0\x02")]
    assert transfers(home) == [f"{n:02x}" for n in range(60)]
    await rig.advance(60)
    assert await client.tunnel(0x02, b"\0\0x") == 0x00

    await rig.remove(node)
    assert await stranger.open() == (0, 0)

    # Data for a meter that was deleted while we were not running is not acknowledged.
    await stranger.request_mirror()
    entries = rig.hass.config_entries
    await entries.async_unload(rig.entry.entry_id)
    entries.async_remove_subentry(rig.entry, subentry(rig, other).subentry_id)
    await entries.async_setup(rig.entry.entry_id)
    assert await stranger.tunnel(0x02, b"\0\0x") == (0x02, b"\0\0\x02")


async def test_busy_until_the_meter_is_adopted_and_deaf_to_other_devices(rig):
    thermostat = Node("Thermostat")
    thermostat.add_endpoint(1, Cluster(TUNNELING, client=True), device_type=0x0301)
    await start(rig, thermostat)
    await set_options(rig, adopt_new_meters=False)
    home = British.of(rig)
    await rig.join(home.node)
    await rig.advance(30)
    (busy,) = rig.log.where(cluster=TUNNELING).sent
    assert busy.zcl.payload[:3] == b"\xff\xff\x01"
    await set_options(rig, adopt_new_meters=True)
    await rig.advance(30)
    await home.wake()
    assert transfers(home) == ["8f69"]

    answer = await Client(rig, thermostat).tunnel(0x00, bytes.fromhex("06ffff00dc05"))
    assert not isinstance(answer, tuple)
