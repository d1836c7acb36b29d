"""However pairing ends, the network is closed and ordinary devices can join later."""

import asyncio

from homeassistant.data_entry_flow import FlowResultType
import pytest

from simulator.metering import meter
from simulator.sticks import STICKS
from tests.smart_energy.helpers import start

from .helpers import begin_pairing, coded_meter


@pytest.mark.parametrize("radio", STICKS)
async def test_every_exit_closes_the_network(rig):
    await start(rig)
    flows, absent = rig.hass.config_entries.subentries, coded_meter()

    # The dialog is closed at each step of opening, and then long after.
    for turns in (*range(0, 30, 2), None):
        result = await begin_pairing(rig, absent)
        if turns is None:
            await rig.advance(20)
            assert rig.network.permitting
        for _ in range(turns or 0):
            await asyncio.sleep(0)
        flows.async_abort(result["flow_id"])
        await rig.advance(3)
        assert not rig.network.permitting, turns
        assert not rig.network.install_codes_only, turns

    result = await begin_pairing(rig, absent)
    await rig.advance(185)
    result = await flows.async_configure(result["flow_id"])
    assert result["type"] is FlowResultType.FORM
    assert result["errors"] == {"base": "nothing_joined"}
    assert not rig.network.permitting
    assert rig.is_configured(await rig.join(meter()))
