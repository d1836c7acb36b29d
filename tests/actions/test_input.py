"""Calls as people write them in YAML."""

import struct

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv, device_registry as dr
from homeassistant.helpers.script import Script
from homeassistant.util.yaml import parse_yaml
import pytest
import voluptuous as vol

from tests.harness.commands import EPOCH, Home, iso, key_of

CHANGE = 0x0B


@pytest.fixture
async def home(rig):
    await rig.hass.config.async_set_time_zone("Europe/Berlin")
    return await Home.start(rig, allow_supply_control=True)


async def run(home, action, text):
    """Run one step of a script, and return its response."""
    text = text.replace("METER", home.rig.device_id(home.node))
    step = {"action": f"se_metering.{action}", "response_variable": "answer"}
    steps = cv.SCRIPT_SCHEMA([step | parse_yaml(text)])
    result = await Script(home.hass, steps, "Test", "script").async_run({}, Context())
    return result.variables["answer"]


async def test_what_is_accepted(home):
    for text in (
        "data: {device_id: METER, status: off}",
        "data: {device_id: METER, status: 'OFF', provider_id: 0x0, endpoint: '1'}",
        "data: {device_id: METER, status: \"{{ 'off' }}\"}",
        "target: {device_id: METER}\ndata: {status: off}",
    ):
        assert await run(home, "change_supply", text) == {"status": "off"}

    for at, utc in (
        ("2026-06-16 23:00:00", "2026-06-16T21:00"),
        ("2026-12-16 23:00", "2026-12-16T22:00"),
        ("2026-06-17", "2026-06-16T22:00"),
        ("2026-06-16T23:00:00Z", "2026-06-16T23:00"),
        ("'2026-06-16T23:00-04:00'", "2026-06-17T03:00"),
        ("\"{{ today_at('23:30') }}\"", "2026-06-15T21:30"),
    ):
        text = f"data:\n  device_id: METER\n  status: on\n  at: {at}"
        assert await run(home, "change_supply", text) == {"status": None}
        (sent,) = struct.unpack_from("<I", home.sent(CHANGE)[-1], 12)
        assert iso(sent + EPOCH) == f"{utc}:00+00:00"
        await home.call("cancel_supply_change")

    text = "data: {device_id: METER, attributes: [0x0400, '0x0400', 1024, divisor]}"
    answer = await run(home, "read_attributes", text)
    assert list(answer["attributes"]) == ["instantaneous_demand", "divisor"]


async def test_what_is_refused_before_anything_is_sent(rig, home):
    for data in (
        "status: 0",
        "status: ''",
        "status: [off]",
        "status: off, at: 23:00",
        "status: off, at: '23:00'",
        "status: off, at: ''",
        "status: off, at: null",
        "status: off, at: tomorrow",
        "status: off, at: '2026-02-30 10:00'",
        "status: off, at: '2026-06-16 10:00+99:00'",
        "status: off, at: 2200-01-01",
        "status: off, time: 2026-06-17",
        "status: off, provider_id: -1",
        "status: off, endpoint: 1.5",
    ):
        with pytest.raises(vol.Invalid):
            await run(home, "change_supply", f"data: {{device_id: METER, {data}}}")
    for text in (
        "data: {status: off}",
        "target: {area_id: garage}\ndata: {status: off}",
        "target: {device_id: [METER, another]}\ndata: {status: off}",
    ):
        with pytest.raises(vol.Invalid):
            await run(home, "change_supply", text)

    registry = dr.async_get(rig.hass)
    devices = dr.async_entries_for_config_entry(registry, rig.zha_entry.entry_id)
    (stick,) = {each.id for each in devices} - {rig.device_id(home.node)}
    for wrong in (stick, rig.entity_id(home.node, 0x0014), home.node.ieee):
        text = f"data: {{device_id: '{wrong}', status: off}}"
        with pytest.raises(HomeAssistantError) as caught:
            await run(home, "change_supply", text)
        assert key_of(caught.value) == "not_a_meter"
    assert home.sent(CHANGE) == []
