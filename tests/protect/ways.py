"""Plays a file from a bug report to each kind of sensor, guarded or left alone.

benchmarks/totals.py prints the same runs.
"""

from dataclasses import dataclass
import json

from homeassistant.components.recorder import get_instance
from homeassistant.helpers import entity_registry as er

from simulator.gateways.zigbee2mqtt import Zigbee2MqttDevice
from tests.integration.household import PRICE
from tests.totals.scenarios import FILES, uses, wait
from tests.user import change_settings, statistics

from .user import change_meter, protect, put_on_dashboard

WAYS = ("ours", "zha", "mqtt")
TOTAL = "0x0000"
# These files judge states only. Their growth is their last total less their first.
_GROWTH = {
    "all-ones-summation": (2, 0.001, "kWh"),
    "demand-non-value": (2, 0.001, "kWh"),
    "divisor-arrives-late": (1, 0.002, "kWh"),
    "divisor-id-collision": (2, 0.01, "kWh"),
    "gas-meter-class": (1, 0.01, "m³"),
    "report-with-manufacturer-bit": (1, 0.02, "kWh"),
}
_SOCKETS = ("0x0051", "0x010a", "0x0100", "0x0010")


@dataclass(frozen=True)
class Scenario:
    path: object
    endpoint: int
    least: float
    most: float
    unit: str

    @property
    def file(self):
        return json.loads(self.path.read_bytes())


def _scenario(path):
    if path.stem in _GROWTH:
        endpoint, growth, unit = _GROWTH[path.stem]
        # Nothing can be counted before the scale is known.
        least = 0 if "late" in path.stem else growth
        return Scenario(path, endpoint, least, growth, unit)
    for step in json.loads(path.read_bytes())["steps"]:
        judged = step.get("expect_statistics_growth")
        if judged and judged["attribute"] == TOTAL:
            return Scenario(path, *map(judged.get, ("endpoint", "min", "max", "unit")))
    return None


SCENARIOS = {path.stem: each for path in FILES if (each := _scenario(path))}


def _forgive_identify(loop):
    """ZHA has a new device blink, and does not look at a Develco's silence."""
    usual = loop.get_exception_handler()

    def handle(loop, context):
        if not isinstance(context.get("exception"), TimeoutError) or "zigpy" not in str(
            context.get("future")
        ):
            usual(loop, context)

    loop.set_exception_handler(handle)


async def _through_zha(rig, scenario, way):
    rig.zha_housekeeping = 900
    await rig.start_zha()
    _forgive_identify(rig.hass.loop)
    recording = await rig.join_file(scenario.path)
    node, endpoint = recording.node, scenario.endpoint
    if way != "ours" and "late" in scenario.path.stem:
        # The dashboard takes ZHA's sensor only after it has read the scale.
        recording.behave({})
        await rig.reinterview(node)
        await rig.reload_zha()
        await rig.advance(620)
        # As Home Assistant offers, for statistics that began without a unit.
        get_instance(rig.hass).async_clear_statistics([rig.zha_state(node).entity_id])
    if way in WAYS:
        await rig.add_integration(protect=way == "zha")
        await rig.settle(quiet=10)
        if settings := scenario.file.get("settings"):
            await change_settings(rig, node, protect=way == "zha", **settings)
    if way == "ours":
        if not rig.state(node, TOTAL, endpoint):
            recording.behave({})
            await rig.until(lambda: rig.state(node, TOTAL, endpoint), 3600)
        state = rig.state(node, TOTAL, endpoint)
    else:
        state = rig.zha_state(node, endpoint=endpoint)

    async def play(step):
        recording.play(step)
        for each in step.get("report", {}).get("records", ()):
            if each["id"] == TOTAL and step["report"]["manufacturer_code"]:
                node.metering[0x0000] = each["raw"]

    return state and state.entity_id, play


async def _through_mqtt(rig, broker, scenario, way):
    """Zigbee2MQTT polls a plug that does not report, and keeps its first divisor."""
    name = str(scenario.endpoint)
    endpoint = scenario.file["device"]["endpoints"][name]
    values = endpoint["metering"]["attributes"]
    is_plug = (
        endpoint["device_type"] in _SOCKETS and "0x0006" in endpoint["in_clusters"]
    )
    device = Zigbee2MqttDevice(broker, unit=scenario.unit, is_plug=is_plug)
    step_size = values["0x0301"] / values["0x0302"]
    await device.announce()
    await device.publish(energy=values[TOTAL] * step_size)
    await rig.advance(5)
    entities = er.async_get(rig.hass).entities.values()
    (total,) = (each.entity_id for each in entities if "_energy_" in each.unique_id)
    if way in WAYS:
        assert (await protect(rig, total))["type"] == "create_entry"
        if settings := scenario.file.get("settings"):
            await change_meter(rig, **settings)

    async def play(step):
        raws = [step.get("set", {}).get(name, {}).get(TOTAL)]
        if (report := step.get("report")) and report["endpoint"] == scenario.endpoint:
            raws += [each["raw"] for each in report["records"] if each["id"] == TOTAL]
        for raw in raws:
            if raw is not None:
                await device.publish(energy=raw * step_size)

    return total, play


async def replay(rig, broker, scenario, way):
    """Return the use and the cost in units of each hour, or None without a sensor."""
    total, play = await (
        _through_mqtt(rig, broker, scenario, way)
        if way.startswith("mqtt")
        else _through_zha(rig, scenario, way)
    )
    if total is None:
        return None
    cost = await put_on_dashboard(rig, total)
    # The first state is then in a row of its own.
    await rig.advance(310 if "flips" not in scenario.path.stem else 1)
    elapsed = 0
    for step in scenario.file["steps"]:
        await wait(rig, max(0, step["at"] - elapsed), step.get("stride"))
        await play(step)
        await rig.advance(1)
        elapsed = step["at"] + 1
    await rig.advance(900)
    await rig.advance(3900)
    hours, paid = [uses(await statistics(rig, each, "hour")) for each in (total, cost)]
    per_unit = PRICE / 1000 if scenario.unit == "L" else PRICE
    return hours, [each / per_unit for each in paid]


def bounds(scenario, way):
    """A state of two decimals can be off by one of them."""
    slack = 0.01 if way.startswith("mqtt") and scenario.unit != "L" else 0
    return max(scenario.least - slack, 0) - 1e-6, scenario.most + slack + 1e-6
