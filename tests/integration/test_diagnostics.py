"""A diagnostics download names nobody, and runs again as a meter."""

from decimal import Decimal
import json

from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.components.diagnostics import (
    _get_diagnostics_for_config_entry,
)

from simulator.metering import meter
from simulator.recordings import parse_recordings
from tests.user import adopt, change_settings, number, repairs

SECRETS = {
    0x0206: "ID-SECRET",
    0x0307: "SITE-SECRET",
    0x0308: "SERIAL-SECRET",
    0x030E: "M-SECRET",
    0x0311: "C-SECRET",
}


async def test_download_is_scrubbed_and_replays(rig, hass_client):
    node = meter(SECRETS | {0x0100: 2**48 - 1, 0x0020: 1})
    node.metering.misbehaviour.wire_types = {0x0000: 0x23}
    await adopt(rig, node)
    await change_settings(rig, node, provider_id=424242)
    node.metering.report(0x0307, 0x0308)
    node.metering.report_records([(0x0206, 0x41, "SECRET")], manufacturer=0x1234)
    node.metering.report_records([(0x0020, 0x42, "HC.."), (0x0206, 0x41, "ID-SECRET")])
    node.metering.send_raw(b"\x19\x01\x7fSECRET")
    for count in (0, 2500):
        await rig.advance(100)
        node.metering.push({0x0000: count})
    await rig.advance(1)
    assert repairs(rig)

    assert await async_setup_component(rig.hass, "diagnostics", {})
    download = await _get_diagnostics_for_config_entry(rig.hass, hass_client, rig.entry)
    text = json.dumps(download).lower()
    address = bytes.fromhex(node.ieee.replace(":", ""))
    for secret in (
        "secret",
        b"SECRET".hex(),
        node.ieee,
        address.hex(),
        address[::-1].hex(),
        "424242",
    ):
        assert secret not in text
    (described,) = download["data"]["meters"]
    assert any(
        frame["data"].endswith("0a000023c4090000") for frame in described["frames"]
    )

    (recording,) = parse_recordings(download)
    copy = await rig.join(recording.node)
    await rig.settle()
    assert number(rig, copy, 0x0000) == Decimal("2.5")
    assert copy.metering.misbehaviour.wire_types[0x0000] == 0x23
    assert number(rig, copy, 0x0100) is None
