"""The manual's examples, run as scripts. Those of actions.md are in tests/actions."""

import csv
from pathlib import Path
import re

from homeassistant.components.persistent_notification import (
    _async_get_or_create_notifications,
)
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml

from scripts.generate import ROOT
from tests.backfill.house import imported, logging_meter
from tests.mirror.estate import Sleeper, gas
from tests.smart_energy.helpers import MESSAGING, smart_meter, start
from tests.user import adopt


async def run_example(rig, page, node):
    """Start a page's one example, and return the script's run."""
    (text,) = re.findall(
        r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL
    )
    script = parse_yaml(text.replace("METER", rig.device_id(node)))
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
