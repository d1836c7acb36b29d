"""The examples and tables of the pages on actions and automations."""

from pathlib import Path
import re

from homeassistant.components.persistent_notification import (
    _async_get_or_create_notifications,
)
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml

from custom_components.se_metering.features.commands import attributes, logs, supply
from simulator.metering import meter
from tests.harness.commands import Home
from tests.harness.manual import example, examples

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/actions.md").read_text()


async def test_examples(rig):
    hass = rig.hass
    home = await Home.start(
        rig, meter({0x0020: 3}), allow_supply_control=True, demand_limit=9
    )
    script, *automations = (
        parse_yaml(text.replace("METER", rig.device_id(home.node)))
        for text in (
            *examples("actions.md"),
            *examples("automations.md"),
            example("limit.md", "demand_near_limit"),
        )
    )
    assert len(automations) == 3, "Give the new example something to act on"
    for domain, config in (
        ("persistent_notification", {}),
        ("script", {"example": script}),
        ("automation", automations),
    ):
        assert await async_setup_component(hass, domain, {domain: config})

    await hass.services.async_call("script", "example", blocking=True)
    home.metering.push({0x0400: 7400})
    await rig.advance(185)
    assert [
        each["message"] for each in _async_get_or_create_notifications(hass).values()
    ] == ["86.4 kWh in 48 intervals", "Drawing 7.4 of 9.2 kW", "Drawing 7.4 of 9.0 kW"]

    home.server.alarms.raise_alarm(0x05)
    await rig.advance(5)
    assert rig.state(home.node, 0x0014).state == "off_armed"


def test_every_action_is_listed_with_its_fields():
    for family in (attributes, logs, supply):
        for action in family.ACTIONS:
            mark, fields = re.search(
                rf"^\| `{action.name}` ?([¹²]?) \|([^|]*)\|", PAGE, re.MULTILINE
            ).groups()
            assert mark == "¹" * action.admin + "²" * action.controls_supply
            assert all(f"`{name}`" in fields for name in action.fields), action.name
