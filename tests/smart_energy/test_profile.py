"""Meters on profile 0x0109, which stock ZHA never shows."""

from homeassistant.data_entry_flow import FlowResultType
import pytest

from simulator.cluster import Cluster
from simulator.frames import General
from simulator.metering import meter
from simulator.node import Node
from simulator.smart_energy import make_strict

from .helpers import (
    BIND,
    HA,
    INSTALL_CODE,
    MATCH,
    METERING,
    SE,
    deliver,
    diagnostics,
    pair_in_flow,
    start,
)


def total(rig, node):
    return rig.state(node, 0x0000).state


@pytest.mark.parametrize("radio", ["ziggurat", "deconz"])
async def test_the_first_flow_pairs_it_and_we_do_what_zha_skips(rig):
    await rig.start_zha()
    node = meter(profile=SE, install_code=bytes.fromhex(INSTALL_CODE))
    result = await pair_in_flow(rig, node)
    (offered,) = result["data_schema"].schema["meters"].config["options"]
    assert offered["label"] == "Simulated Meter: 12345.678 kWh, 1.5 kW"
    assert (await rig.finish_flow(result))["type"] is FlowResultType.CREATE_ENTRY
    await rig.settle()

    assert total(rig, node) == "12345.678"
    assert rig.zha_state(node) is None
    assert node.zdo.bindings == [(1, METERING, rig.network.settings.ieee, 1)]
    assert node.metering.reporting.rules.keys() == {0x0000, 0x0200, 0x0400}

    rig.log.clear()
    node.metering[0x0400] = 2750
    await rig.advance(6)
    assert rig.state(node, 0x0400).state == "2.75"
    await rig.advance(3600)
    assert len(rig.log.requests) <= 6

    # A reset makes it forget both, and all that we learn of it is an announcement.
    node.zdo.bindings.clear()
    node.metering.reporting.clear()
    node.join()
    await rig.settle()
    assert len(node.zdo.bindings) == 1
    assert node.metering.reporting.rules.keys() == {0x0000, 0x0200, 0x0400}

    rig.log.clear()
    await rig.restart()
    await rig.settle()
    assert total(rig, node) == "12345.678"
    to_zdo = [each.cluster for each in rig.log.requests if not each.profile]
    assert {BIND, MATCH}.isdisjoint(to_zdo)
    assert not rig.log.where(node, general=General.DISCOVER)


@pytest.mark.parametrize("radio", ["ziggurat", "deconz"])
async def test_only_what_the_standard_names_is_encrypted(rig):
    node, other = meter(profile=SE), meter()
    await start(rig, node, other)
    # zigpy itself acknowledges this report.
    node.metering.send(
        General.REPORT,
        bytes.fromhex("00042a010000"),
        general=True,
        default_response=True,
    )
    await rig.advance(1)
    assert rig.log.where(node, general=General.DEFAULT_RESPONSE).sent

    sent = {(f.profile, f.cluster, f.encrypted) for f in rig.log.where(node).sent}
    assert {each for each in sent if each[0]} == {
        (SE, 0x0000, False),
        (SE, METERING, True),
    }
    assert not any(frame.encrypted for frame in rig.log.where(other))
    assert len(rig.log.where(other, cluster=BIND).sent) == 1, "ZHA's own"

    app = rig.app
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert not vars(app).keys() & {"send_packet", "packet_received"}


@pytest.mark.parametrize("restarted", [False, True])
async def test_a_meter_that_joined_before_we_were_installed(rig, restarted):
    await rig.start_zha()
    node = rig.network.add(make_strict(meter(profile=SE)))
    await rig.app.permit(10)
    await rig.advance(300)
    if restarted:
        await rig.reload_zha()
    assert node.joined
    assert rig.device_id(node) is None

    await rig.add_integration()
    await rig.until(lambda: rig.state(node, 0x0000))
    assert total(rig, node) == "12345.678"
    assert rig.zigpy_device(node).model == "Meter"
    assert not rig.network.permitting


async def test_a_meter_that_was_off_is_recovered_when_it_speaks(rig):
    await rig.start_zha()
    node = rig.network.add(make_strict(meter(profile=SE, poll_interval=5)))
    await rig.app.permit(10)
    await rig.advance(300)
    node.online = False
    await rig.add_integration()
    await rig.advance(600)
    assert rig.device_id(node) is None

    node.online = True
    node.metering.report(0x0000)
    await rig.until(lambda: rig.state(node, 0x0000))
    assert total(rig, node) == "12345.678"


async def test_a_device_that_is_no_meter_is_left_to_zigpy(rig, radio):
    await start(rig)
    thermostat = Node("Thermostat")
    load_control = Cluster(0x0701, client=True)
    thermostat.add_endpoint(1, load_control, profile=SE, device_type=0x0503)
    rig.network.add(make_strict(thermostat))
    await rig.app.permit(10)
    await rig.advance(300)
    rig.log.clear()
    load_control.send(0x01, bytes(5), default_response=True)
    await rig.advance(300)
    assert rig.device_id(thermostat) is None
    # zigpy-znp takes every frame for Home Automation's, and so acknowledges it.
    assert [each.profile for each in rig.log.sent] == ([HA] if radio == "znp" else [])


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_a_radio_that_marks_frames_has_plain_ones_refused(rig):
    node, other = meter(profile=SE), meter()
    await start(rig, node, other)

    async def report(sender, sequence, watts, **how):
        rig.log.clear()
        data = f"18{sequence:02x}0a00042a{watts.to_bytes(3, 'little').hex()}"
        deliver(rig, sender, METERING, data, **how)
        await rig.advance(0.1)
        answers = [(f.data.hex(), f.encrypted) for f in rig.log.where(sender).sent]
        return rig.state(sender, 0x0400).state, answers

    said = (await diagnostics(rig))["aps_encryption"]["received_frames"]
    assert said.startswith("not checked")
    assert await report(node, 1, 100, encrypted=True) == ("0.1", [])
    said = (await diagnostics(rig))["aps_encryption"]["received_frames"]
    assert said == "refused unless encrypted"
    assert await report(node, 2, 200, encrypted=False) == (
        "0.1",
        [("10020b0a01", False)],
    )
    assert await report(node, 3, 300, encrypted=False, profile=HA) == (
        "0.1",
        [("10030b0a01", False)],
    )
    assert await report(node, 4, 400, encrypted=False, broadcast=True) == ("0.1", [])
    assert await report(other, 5, 500, encrypted=False, profile=HA) == ("0.5", [])

    # Neither a refusal nor half a header is answered, and a flood only once.
    rig.log.clear()
    for data in ("18060b0001", "18"):
        deliver(rig, node, METERING, data, encrypted=False)
        await rig.advance(0.1)
    assert not rig.log.sent
    for sequence in range(50):
        deliver(rig, node, METERING, f"18{sequence:02x}0a", encrypted=False)
    await rig.advance(0.1)
    assert len(rig.log.sent) == 1


async def test_a_meter_that_ignores_binding_is_polled(rig):
    node = meter(profile=SE)
    node.filters.append(lambda frame: not (frame.is_zdo and frame.cluster == BIND))
    await start(rig, node)
    node.metering[0x0400] = 900
    await rig.advance(1800)
    assert rig.state(node, 0x0400).state == "0.9"
    set_ups = rig.log.where(node, general=General.CONFIGURE_REPORTING).sent
    assert len(rig.log.where(node, cluster=BIND)) == 2 * len(set_ups) <= 4
