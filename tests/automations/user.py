"""Real automations, and what they did."""

from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.user import repairs


def on(rig, node, kind, condition=None, **options):
    """An automation's trigger on a device, with a (kind, options) condition."""
    target = {"device_id": rig.device_id(node)}
    config = {
        "triggers": {
            "trigger": f"se_metering.{kind}",
            "target": target,
            "options": options,
        }
    }
    if condition:
        config["conditions"] = {
            "condition": f"se_metering.{condition[0]}",
            "target": target,
            "options": condition[1],
        }
    return config


async def automate(rig, **automations):
    """Return a function that waits, and names those that ran since its last call."""
    configs = [
        each
        if "use_blueprint" in each
        else {
            "actions": {"event": "fired", "event_data": {"name": name}},
            "mode": "queued",
            **each,
        }
        for name, each in automations.items()
    ]
    hass = rig.hass
    assert await async_setup_component(hass, "automation", {"automation": configs})
    assert {each.state for each in hass.states.async_all("automation")} == {"on"}
    events = async_capture_events(hass, "fired")

    async def fired(seconds=5):
        await rig.advance(seconds)
        names = sorted(event.data["name"] for event in events)
        events.clear()
        return names

    return fired


async def switch_automations(rig, service):
    await rig.hass.services.async_call(
        "automation", service, {"entity_id": "all"}, blocking=True
    )


async def restart(rig, downtime, meanwhile=lambda: None):
    """As Home Assistant does it: meters are read well before automations are armed."""
    hass, entries = rig.hass, rig.hass.config_entries
    await switch_automations(rig, "turn_off")
    for entry in (rig.entry, rig.zha_entry):
        assert await entries.async_unload(entry.entry_id)
    meanwhile()
    await rig.advance(downtime)
    hass.set_state(CoreState.starting)
    for entry in (rig.zha_entry, rig.entry):
        await entries.async_setup(entry.entry_id)
    await rig.advance(15)
    await switch_automations(rig, "turn_on")
    hass.set_state(CoreState.running)
    hass.bus.async_fire("homeassistant_started")


def problems(rig):
    return sorted(each.translation_key for each in repairs(rig))
