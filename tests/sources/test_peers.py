"""Home Assistant's own Rainforest integrations read the simulated gateways as we do."""

from datetime import UTC, datetime

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.service_info.usb import UsbServiceInfo
import pytest

from .home import EXPORTED, POWER, TOTAL, answers_for, fill_in, set_up

# At night the house imports, and with a steady load.
pytestmark = pytest.mark.parametrize(
    "start_time", [datetime(2026, 6, 15, 4, 10, tzinfo=UTC)]
)


def their_values(hass, entry):
    entries = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    states = (hass.states.get(each.entity_id) for each in entries)
    return {state.entity_id: state.state for state in states if state}


def assert_agreement(shown, theirs, names):
    for key, ending in names.items():
        (state,) = (value for name, value in theirs.items() if name.endswith(ending))
        # The two are read some seconds apart.
        slack = 0.01 if key == TOTAL else 0
        assert float(state) == pytest.approx(float(shown.number(key)), abs=slack), key


async def test_rainforest_eagle_agrees(rig, eagle):
    flows = rig.hass.config_entries.flow
    form = await flows.async_init("rainforest_eagle", context={"source": "user"})
    done = await flows.async_configure(form["flow_id"], answers_for(eagle)[1])
    shown = await set_up(rig, eagle)
    names = {
        TOTAL: "delivered",
        EXPORTED: "received",
        POWER: "demand",
        "price": "price",
    }
    assert_agreement(shown, their_values(rig.hass, done["result"]), names)


async def test_rainforest_raven_agrees(rig, emu2):
    entries = rig.hass.config_entries
    usb = UsbServiceInfo(
        device=emu2.path,
        vid="04B4",
        pid="0003",
        serial_number="1",
        manufacturer="Rainforest Automation, Inc.",
        description="EMU-2",
    )
    form = await entries.flow.async_init(
        "rainforest_raven", context={"source": "usb"}, data=usb
    )
    done = await entries.flow.async_configure(
        form["flow_id"], {"mac": ["025e000000006210"]}
    )
    await rig.advance(1)
    theirs = their_values(rig.hass, done["result"])

    assert (await fill_in(rig, emu2))["errors"] == {"base": "port_in_use"}
    await entries.async_set_disabled_by(
        done["result"].entry_id, ConfigEntryDisabler.USER
    )
    shown = await set_up(rig, emu2)
    names = {
        TOTAL: "delivered",
        EXPORTED: "received",
        POWER: "demand",
        "price": "price",
    }
    assert_agreement(shown, theirs, names)
