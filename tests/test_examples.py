"""Examples of the manual. test_manual.py says where each of the others is run."""

import csv
import json
from pathlib import Path
import re

from homeassistant.components.persistent_notification import (
    _async_get_or_create_notifications,
)
from homeassistant.components.zha.helpers import get_zha_data
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml
import pytest

from simulator.metering import meter
from tests.backfill.house import imported, logging_meter
from tests.harness.manual import example
from tests.mirror.estate import Sleeper, gas
from tests.smart_energy.helpers import (
    MESSAGING,
    SE,
    TIME,
    credentials,
    smart_meter,
    start,
    submit_options,
)
from tests.user import adopt, repairs


async def run_example(rig, page, node=None):
    """Start a page's one script, and return its run."""
    text = example(page, "sequence:")
    script = parse_yaml(text.replace("METER", rig.device_id(node)) if node else text)
    assert await async_setup_component(rig.hass, "persistent_notification", {})
    assert await async_setup_component(rig.hass, "script", {"script": {"it": script}})
    return rig.hass.async_create_background_task(
        rig.hass.services.async_call("script", "it", blocking=True), "example"
    )


def notifications(rig):
    found = _async_get_or_create_notifications(rig.hass).values()
    return [each["message"] for each in found]


async def test_history(rig):
    node = await adopt(rig, logging_meter(days=1))
    await imported(rig, node)
    await rig.run(await run_example(rig, "history.md", node))
    (message,) = notifications(rig)
    name = re.fullmatch(
        r'<a href="/api/se_metering/exports/([^?]+)\?\S+" target="_blank">'
        "Download 96 readings</a>",
        message,
    )[1]
    export = Path(rig.hass.config.path("se_metering/exports", name)).read_text()  # noqa: ASYNC240
    assert len(list(csv.DictReader(export.splitlines()))) == 96


async def test_mirrors(rig):
    home = await Sleeper.start(rig, gas(1_234_567))
    running = await run_example(rig, "mirrors.md", home.node)
    await rig.advance(60)
    assert not running.done()
    await home.wake()
    await rig.run(running)
    assert notifications(rig) == ["The snapshot says 1234.567 m³"]


async def test_smart_energy(rig):
    node = smart_meter()
    await start(rig, node)
    node.cluster(MESSAGING).display(7, "New tariff", control=0x80)
    await rig.advance(1)
    await rig.run(await run_example(rig, "smart-energy.md", node))
    assert len(node.cluster(MESSAGING).confirmations) == 1
    assert rig.state(node, "message").attributes["confirmed"]


async def test_certificate_file(rig):
    """The page cuts each value short, so ours go behind its labels."""
    await start(rig)
    ours = credentials(rig.network.settings.ieee)
    values = ours.authority, ours.certificate.data, ours.private_key.to_bytes(21)
    layout = re.sub(r"\w+…", "{}", example("smart-energy.md", "CA Public Key"))
    text = layout.format(*(each.hex() for each in values))
    assert await submit_options(rig, text.encode(), key_establishment=True) is None


@pytest.mark.parametrize("radio", ["ezsp"])
async def test_sticks(rig):
    del rig.zigpy_config["additional_endpoints"]
    node = await start(rig, smart_meter())
    assert await rig.run(node.zdo.match(SE, [TIME])) == []
    (repair,) = repairs(rig)
    lines = parse_yaml(example("smart-energy.md", "additional_endpoints"))
    shown = repair.translation_placeholders["configuration"]
    assert lines == parse_yaml(shown.strip("`").removeprefix("yaml"))

    get_zha_data(rig.hass).yaml_config["zigpy_config"] |= lines["zha"]["zigpy_config"]
    await rig.restart()
    await rig.settle()
    assert await rig.run(node.zdo.match(SE, [TIME])) == [159]
    assert repairs(rig) == []


async def test_frontend(rig, hass_ws_client):
    node = await adopt(rig, meter())
    text = example("architecture.md", "subscribe_meter")
    socket = await hass_ws_client(rig.hass)
    await socket.send_json(json.loads(text.replace("METER", rig.device_id(node))))
    result, *events = [await socket.receive_json() for _ in range(4)]
    await socket.close()
    assert result["success"]
    shown = {key: value for each in events for key, value in each["event"].items()}
    assert shown.keys() == {"meter", "live_seconds", "chart"}
    assert shown["meter"]["entities"]["total"] == rig.entity_id(node, 0)


async def test_simulator(rig):
    names = {"meter": meter}
    exec(example("contributing.md", "async def"), names)
    await names["test_the_total_follows_a_report"](rig)
