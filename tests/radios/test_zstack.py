"""The endpoint that we add to a Z-Stack stick, and the profile that it loses."""

from decimal import Decimal
from unittest.mock import patch

import pytest
import zigpy_znp.commands as c
from zigpy_znp.types import Status

from custom_components.se_metering.sources.zha import hooks
from simulator.cluster import Cluster
from simulator.frames import General
from simulator.metering import meter
from simulator.node import Node
from tests.mirror.estate import Harness, display, gas
from tests.smart_energy.helpers import HA, METERING, SE, smart_meter, start
from tests.user import errors_logged, number

pytestmark = pytest.mark.parametrize("radio", ["znp"])
NOT_AUTHORIZED = 0x7E


async def test_other_devices_see_no_change(rig):
    plug, thermostat = meter(), Node("Thermostat")
    load_control = Cluster(0x0701, client=True)
    thermostat.add_endpoint(1, load_control, profile=SE, device_type=0x0503)
    await start(rig, plug)

    async def answers_to_any_endpoint():
        return len(await Harness(rig, plug).send(0xFF, 0x00, b"\0\0", **read_time))

    read_time = {"cluster": 0x000A, "general": True, "from_server": False}
    before = await answers_to_any_endpoint()
    stock = set(rig.stick.endpoints)

    await rig.join(smart_meter())
    assert rig.stick.endpoints.keys() - stock == {159}
    await rig.join(thermostat)
    assert await answers_to_any_endpoint() == before > 0
    for node in (plug, thermostat):
        sent = [each for each in rig.log.where(node).sent if each.profile]
        assert {(f.source_endpoint, f.profile, f.encrypted) for f in sent} == {
            (1, HA, False)
        }

    app = rig.app
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert not vars(app).keys() & {"send_packet", "packet_received", "_find_endpoint"}


async def test_a_mirror_is_guarded_before_its_meter_has_been_interviewed(rig):
    reader, owner = Harness(rig, display()), Harness(rig, gas(profile=SE))
    await start(rig, reader.node)
    owner.node.filters.append(lambda frame: not frame.is_zdo)
    rig.network.add(owner.node)
    await rig.app.permit(10)
    await rig.advance(2)

    owner.secured = False
    assert await owner.request_mirror() == 1
    owner.secured = True
    await owner.report(1, (0x0000, 0x25, 777))

    assert [(f.profile, f.encrypted) for f in owner.answers] == [(SE, True)]
    assert await reader.read(1, 0x0000) == NOT_AUTHORIZED
    # zigpy cannot be unloaded in the middle of an interview without an error.
    await rig.advance(120)


async def test_a_mirror_that_was_stored_with_the_wrong_profile(rig, hass_storage):
    reader, owner = Harness(rig, display()), Harness(rig, gas(profile=SE))
    await start(rig, reader.node, owner.node)
    await owner.report(await owner.request_mirror(), (0x0000, 0x25, 777))
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.flush_stores()
    (stored,) = hass_storage["se_metering.mirrors"]["data"]["mirrors"].values()
    stored["profile"] = HA

    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    assert await reader.read(1, 0x0000) == NOT_AUTHORIZED
    assert not rig.log.where(
        reader.node, cluster=METERING, general=General.READ_RESPONSE
    )


async def test_a_stick_that_refuses_the_endpoint_still_encrypts(rig, caplog):
    await start(rig)
    rig.stick.commands[c.AF.Register.Req] = lambda _: (Status.MEM_ERROR,)
    node = await rig.join(meter(profile=SE))
    await rig.settle()

    assert number(rig, node, 0x0000) == Decimal("12345.678")
    assert all(each.encrypted for each in rig.log.where(node, cluster=METERING))
    (warning,) = errors_logged(caplog)
    assert "did not take endpoint 159" in warning


async def test_a_library_without_our_hook_still_reads_plain_meters(rig, caplog):
    await rig.start_zha()
    node = await rig.join(meter())
    with patch.dict(hooks._RADIO_HOOKS, zigpy_znp="_znp._renamed"):
        await rig.add_integration()

    assert number(rig, node, 0x0000) == Decimal("12345.678")
    assert errors_logged(caplog) == [
        "Smart Energy meters may not work: this version of zigpy_znp lacks "
        "_znp._renamed"
    ]
