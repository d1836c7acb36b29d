"""The virtual sticks, driven by their unmodified radio libraries."""

import json

import pytest
from zigpy.exceptions import DeliveryError
import zigpy.types as t

from simulator.cluster import Cluster
from simulator.frames import General
from simulator.log import Fate
from simulator.metering import meter
from simulator.network import Network
from simulator.poll_control import PollControl
from simulator.sticks import STICKS

pytestmark = pytest.mark.parametrize("radio", STICKS)

# An install code with its checksum, and its hash.
INSTALL_CODE = bytes.fromhex("83FED3407A939723A5C639B26916D505C3B5")
LINK_KEY = bytes.fromhex("66B6900981E1EE3CA4206B6B861C02BB")


async def send(rig, node, size=3, source_endpoint=1, options=t.TransmitOptions.ACK):
    """Send a default response of any size, which the node does not answer."""
    await rig.app.send_packet(
        t.ZigbeePacket(
            src_ep=source_endpoint,
            dst=t.AddrModeAddress(t.AddrMode.NWK, node.nwk),
            dst_ep=1,
            tsn=1,
            profile_id=0x0104,
            cluster_id=0x0702,
            data=t.SerializableBytes(b"\x10\x01\x0b".ljust(size, b"\x00")),
            tx_options=options,
        )
    )
    return rig.log[-1]


async def test_zhas_own_config_flow_forms_a_network(rig, radio):
    rig.network.settings.formed = False
    old_key = rig.network.settings.network_key

    await rig.run_zha_flow()

    assert rig.zha_entry.data["radio_type"] == radio
    assert rig.network.settings.formed
    assert rig.network.settings.network_key != old_key
    assert rig.zha_state(await rig.join(meter())).state == "12345.678"


async def test_joining_takes_a_permit_and_the_right_key(rig, radio):
    await rig.start_zha()
    plain = rig.network.add(meter())
    secured = rig.network.add(meter(install_code=INSTALL_CODE))
    await rig.advance(120)
    assert not plain.joined

    ieee = t.EUI64.convert(secured.ieee)
    await rig.app.permit_with_link_key(ieee, t.KeyData(bytes(16)))
    await rig.advance(120)
    # These two libraries have the firmware admit only nodes with an install code.
    assert (plain.joined, secured.joined) == (radio not in ("ezsp", "znp"), False)

    code = {"source_ieee": secured.ieee, "install_code": INSTALL_CODE.hex()}
    await rig.hass.services.async_call("zha", "permit", code)
    await rig.until(lambda: rig.is_configured(secured))
    assert rig.network.link_keys == {secured.ieee: LINK_KEY}
    await rig.advance(60)


async def test_what_the_radio_sends_and_refuses(rig, radio):
    await rig.start_zha()
    node = await rig.join(meter())
    encrypt = t.TransmitOptions.ACK | t.TransmitOptions.APS_Encryption

    assert not (await send(rig, node, 82)).encrypted
    assert (await send(rig, node, 73, options=encrypt)).encrypted
    for too_long in ({"size": 83}, {"size": 74, "options": encrypt}):
        with pytest.raises(DeliveryError):
            await send(rig, node, **too_long)
    frame = await send(rig, node, source_endpoint=9)
    assert frame.source_endpoint == (1 if radio in ("deconz", "znp") else 9)

    node.online = False
    # bellows stops waiting before the firmware's last try has ended.
    with pytest.raises(TimeoutError if radio == "ezsp" else DeliveryError):
        await send(rig, node)
    assert rig.log[-1].fate is Fate.UNREACHABLE
    node.online = True

    await rig.app.move_network_to_channel(20)
    assert rig.network.settings.channel == 20
    await rig.reload_zha()
    assert rig.app.state.network_info.channel == 20
    assert (await send(rig, node)).fate is Fate.DELIVERED

    copy = Network()
    twin = copy.add(meter(ieee=node.ieee))
    copy.restore(json.loads(json.dumps(rig.network.save())))
    copy.close()
    assert copy.settings == rig.network.settings
    assert (twin.joined, twin.zdo.bindings) == (True, node.zdo.bindings)
    assert twin.metering.reporting.rules[0x0400].maximum == 900


async def test_a_sleepy_node_checks_in_and_asks_questions(rig):
    await rig.start_zha()
    clock = Cluster(0x000A, client=True)
    node = await rig.join(meter({}, clock, PollControl(), poll_interval=5))

    assert await node.zdo.match(0x0104, servers=[0x000A]) == [1]
    assert (await node.zdo.request(0x0005, b"\x00\x00"))[4] == 1  # Active_EP
    since_2000 = node.now() - 946_684_800
    assert (await clock.read(0x0000))[0x0000] == pytest.approx(since_2000, abs=1)

    rig.log.clear()
    await rig.advance(3600)
    check_ins = rig.log.where(node, cluster=0x0020, command=0x00)
    assert [frame.from_stick for frame in check_ins] == [False, True]
    assert len(rig.log.where(node, general=General.REPORT)) >= 4
