"""Finds the names that users rely on in the code at hand, as sets by group."""

from collections import defaultdict
from contextlib import redirect_stdout, suppress
import io
import os
from pathlib import Path
import re
import runpy
import sys
import time
from unittest.mock import patch
import warnings

from homeassistant.const import MATCH_ALL
from homeassistant.core import callback
from homeassistant.helpers import condition, entity_registry as er, trigger
from homeassistant.util.yaml import load_yaml
import voluptuous as vol

from simulator import household
from simulator.mirror.british import BritishGasMeter
from simulator.server import equip
from simulator.smart_energy import make_smart_energy
from tests.harness.commands import iso
from tests.user import subentry

DOMAIN = "se_metering"
ROOT = Path(__file__).parents[2]
SNAPSHOT = Path(__file__).with_name("names.yaml")

PROGRAMS = ("simulator.authority", "simulator.demo")
"""Those that the manual shows to users."""
OPTION_VALUES = {
    "alarm": "leak_detect",
    "behavior": "all",
    "for": {"seconds": 5},
    "limit": 9.2,
    "percent": 80,
    "status": "on",
    "tier": 1,
}
"""For triggers and conditions."""


def of_scripts():
    """The commands, the flags that their help shows, and the blueprints' inputs."""
    scripts = (ROOT / "scripts").iterdir()
    found = {
        "scripts": {e.name for e in scripts if e.is_file() and os.access(e, os.X_OK)}
    }
    for module in PROGRAMS:
        with (
            patch.object(sys, "argv", [module, "--help"]),
            redirect_stdout(io.StringIO()) as shown,
            warnings.catch_warnings(action="ignore", category=RuntimeWarning),
            suppress(SystemExit),
        ):
            runpy.run_module(module, run_name="__main__")
        found[f"flags {module}"] = set(re.findall(r"--\w[\w-]*", shown.getvalue()))
    for path in (ROOT / "custom_components" / DOMAIN / "blueprints").glob("*.yaml"):
        found[f"blueprint {path.stem}"] = set(_inputs(load_yaml(path)["blueprint"]))
    return found


def _inputs(section):
    for name, each in section["input"].items():
        yield from _inputs(each) if "input" in (each or ()) else [name]


def _fields(schema):
    """The keys of a schema, through any section or wrapper."""
    if isinstance(schema, dict):
        for key, value in schema.items():
            yield str(key)
            if hasattr(value, "schema"):
                yield from _fields(value)
    elif hasattr(schema, "validators"):
        for each in schema.validators:
            yield from _fields(each)
    elif hasattr(schema, "schema"):
        yield from _fields(schema.schema)


def _keys(value, prefix=""):
    """The path to each key of a response, such as `intervals.start`."""
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{prefix}{key}"
            yield from _keys(each, f"{prefix}{key}.")
    elif isinstance(value, list):
        for each in value:
            yield from _keys(each, prefix)


async def in_home_assistant(rig):
    """Run a meter that has everything and one that sleeps, and use every action."""
    hass, found = rig.hass, defaultdict(set)

    @callback
    def note(event):
        if event.event_type.startswith(DOMAIN):
            found[f"bus event {event.event_type}"].update(event.data)
        state = event.data.get("new_state")
        if state and state.domain == "event" and state.attributes.get("event_type"):
            own = state.attributes.keys() - {"event_types", "friendly_name"}
            found[f"event {state.attributes['event_type']}"].update(own)

    hass.bus.async_listen(MATCH_ALL, note)
    server = equip(make_smart_energy(household.full_meter(), "Hello"))
    british = BritishGasMeter()
    british.server.sampling.preconfigure(days=0.1)
    server.profile.days = 0.25
    server.node.metering.reporting.sample_interval = 300
    rig.zha_housekeeping = 1800
    await rig.start_zha()
    await rig.add_integration()
    await rig.join(server.node, british.node)
    await rig.settle(12)
    await rig.advance(120)
    allowed = {"allow_supply_control": True}
    hass.config_entries.async_update_subentry(
        rig.entry, subentry(rig, server.node), data=allowed
    )
    await rig.advance(1)

    found |= _entities(rig) | _interfaces(hass)
    found |= await _forms(rig, server.node, british.node)
    found |= await _automations(rig, server.node)
    found |= await _responses(rig, server, british)
    server.alarms.raise_alarm(0x05)
    await rig.advance(70)
    return found


def _entities(rig):
    found = defaultdict(set)
    registry = er.async_get(rig.hass)
    for each in er.async_entries_for_config_entry(registry, rig.entry.entry_id):
        key = re.fullmatch(r"(?:\w\w:){7}\w\w-1-(.+)", each.unique_id)[1]
        found[f"unique ids {each.domain}"].add(key)
        if (state := rig.hass.states.get(each.entity_id)) and each.domain == "event":
            found["event types"].update(state.attributes["event_types"])
        elif state and (key == "0x0000" or "0x" not in key):
            found[f"attributes {key}"].update(map(str, state.attributes))
            found[f"attributes {key}"] -= {"friendly_name", "icon"}
    return found


def _interfaces(hass):
    actions = hass.services.async_services_for_domain(DOMAIN)
    routes = hass.http.app.router.routes()
    paths = {f"{each.method}:{each.resource.canonical}" for each in routes}
    return (
        {"actions": set(actions), "routes": {each for each in paths if DOMAIN in each}}
        | {
            f"fields {name}": set(_fields(each.schema))
            for name, each in actions.items()
        }
        | {
            f"websocket {name}": set(_fields(schema))
            for name, (_, schema) in hass.data["websocket_api"].items()
            if name.startswith(DOMAIN)
        }
    )


async def _forms(rig, *nodes):
    entries, entry_id = rig.hass.config_entries, rig.entry.entry_id
    options = await entries.options.async_init(entry_id)
    settings = set()
    for node in nodes:
        meter = subentry(rig, node).subentry_id
        context = {"source": "reconfigure", "subentry_id": meter}
        form = await entries.subentries.async_init((entry_id, "meter"), context=context)
        settings.update(_fields(form["data_schema"]))
    return {
        "entry options": set(_fields(options["data_schema"])),
        "meter settings": settings,
    }


async def _automations(rig, node):
    """An option counts if the editor offers it, and it is accepted."""
    hass, found = rig.hass, {}
    target = {"device_id": rig.device_id(node)}
    for kind, key, helper, validate in (
        ("trigger", "platform", trigger, trigger.async_validate_trigger_config),
        (
            "condition",
            "condition",
            condition,
            condition.async_validate_conditions_config,
        ),
    ):
        for name, described in (await helper.async_get_all_descriptions(hass)).items():
            if name.startswith(DOMAIN):
                offered = described["fields"].keys() & OPTION_VALUES.keys()
                options = {each: OPTION_VALUES[each] for each in offered}
                with suppress(vol.Invalid):
                    config = {key: name, "target": target, "options": options}
                    await validate(hass, [config])
                    found[f"{kind} {name}"] = offered
    return found


async def _responses(rig, server, british):
    found = defaultdict(set)

    async def call(node, action, **data):
        if not rig.hass.services.has_service(DOMAIN, action):
            return {}
        data |= {"device_id": rig.device_id(node)} if node else {}
        response = await rig.hass.services.async_call(
            DOMAIN, action, data, blocking=True, return_response=True
        )
        found[f"response {action}"].update(_keys(response))
        await rig.advance(1)
        return response

    node, gas = server.node, british.node
    await call(node, "read_attributes", attributes=["divisor"])
    await call(node, "request_fast_poll", period=30, duration=1)
    await call(node, "get_profile", count=2)
    await call(node, "take_snapshot")
    await call(node, "get_snapshots")
    await call(node, "schedule_snapshot", every=1, period_unit="month")
    sampling = {"sample_type": "consumption_delivered", "interval": 5, "max_samples": 9}
    session = await call(node, "start_sampling", **sampling)
    await rig.advance(20)
    await call(node, "get_samples", sample_id=session["sample_id"])
    await call(node, "stop_sampling", sample_id=session["sample_id"])
    await call(node, "set_alarm_mask", disable="low_battery")
    await call(node, "change_supply", status="off_armed")
    await call(node, "local_change_supply", status="on")
    await call(node, "change_supply", status="off", at=iso(time.time() + 9000))
    await call(node, "cancel_supply_change")
    causes = ("tamper", "depletion", "uncontrolled_flow", "load_limit")
    await call(node, "set_supply_policy", **dict.fromkeys(causes, "unchanged"))
    await call(node, "reset_load_limit_counter")
    flow = {"threshold": 2, "stabilisation_period": 1, "measurement_period": 60}
    await call(node, "set_uncontrolled_flow_threshold", **flow)
    await call(node, "confirm_message")
    await call(node, "import_history")
    await call(node, "export_green_button")

    await call(gas, "take_snapshot")
    await call(gas, "send_tunnel_data", data="01")
    await call(gas, "request_mirror_update")
    await call(None, "list_mirrors")
    british.tunnel.outbox.append(b"\x02")
    await rig.run(british.mirror.wake())
    await call(gas, "cancel_queued_action")
    await call(gas, "remove_mirror")
    return found
