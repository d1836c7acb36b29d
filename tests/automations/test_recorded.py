"""Every trigger, condition and blueprint, in real automations on the recorded devices.

`CAN` is the table of docs/devices.md. What a device cannot do must be a repair.
"""

from pathlib import Path
import shutil

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from zigpy.zcl.foundation import DataTypeId

from custom_components.se_metering.features.automations.blueprints import SHIPPED
from custom_components.se_metering.meter.link import MeterId
from custom_components.se_metering.protocol.attribute import Quantity
from tests.automations.test_install import made_from
from tests.automations.user import automate, on, switch_automations
from tests.harness.shared import SHARED
from tests.user import change_settings, errors_logged, repairs

DEVICES = sorted(SHARED.glob("meters/*.json"))
TOTAL, TIER, STATUS, DEMAND, ONE, TWO = 0, 0x20, 0x200, 0x400, 0x100, 0x102
GAS, VALVE, BASE = (
    "diy-esp32-gas-meter",
    "tze200-81isopgh-ts0601",
    "lixee-zlinky-tic-base",
)
WITH_REGISTERS = {"frient-a-s-emizb-151", "lixee-zlinky-tic", "lixee-zlinky-tic-tempo"}
WITHOUT_STATUS = {
    GAS,
    VALVE,
    BASE,
    "innr-sp-120",
    "lixee-zlinky-tic-tempo",
    "tz3000-amdymr7l-ts011f",
}
CAN = {
    "demand": lambda name: name not in (GAS, VALVE),
    "tier": lambda name: name in {*WITH_REGISTERS, BASE},
    "alarm": lambda name: name not in WITHOUT_STATUS - {GAS, VALVE},
    "fast_poll": lambda name: name != VALVE,
}


class Device:
    def __init__(self, rig, name, recording):
        self.rig, self.name, self.node = rig, name, recording.node
        self.endpoint = min(
            int(key)
            for key, each in recording.device["endpoints"].items()
            if "metering" in each
        )
        self.cluster = None
        if name != VALVE:
            self.cluster = self.node.cluster(0x0702, self.endpoint)
        self.total = self.cluster[TOTAL] if self.cluster else 0
        self.tier = ONE

    def can(self, what):
        return CAN[what](self.name)

    def counts(self, amount, quantity=Quantity.SUMMATION):
        meter_id = MeterId(self.node.ieee, self.endpoint)
        meter = self.rig.entry.runtime_data.meters[meter_id]
        return round(amount / meter.scale(quantity).step)

    def use(self, per_hour):
        """A minute of it, in kW or m³/h."""
        rise = self.counts(per_hour / 60)
        self.total += rise
        if self.cluster is None:
            device = self.rig.zigpy_device(self.node)
            device.endpoints[1].in_clusters[0x0702]._update_attribute(TOTAL, self.total)
            self.node.cluster(0x0000).report(0x0004)
            return
        values = {TOTAL: self.total}
        if DEMAND in self.cluster:
            values[DEMAND] = self.counts(per_hour, Quantity.DEMAND)
        if self.name in WITH_REGISTERS:
            values[self.tier] = self.cluster[self.tier] + rise
        self.cluster.push(values)

    def automations(self):
        rig, node, device_id = self.rig, self.node, self.rig.device_id(self.node)
        lasting = {"limit": 2, "for": 60}
        notify = [
            {"event": "fired", "event_data": {"name": f"{self.name} {{{{ message }}}}"}}
        ]
        configs = {
            "high": on(rig, node, "demand_near_limit", **lasting),
            "low": on(rig, node, "demand_back_below", **lasting),
            "window": on(rig, node, "demand_near_limit", limit=0.9, basis="window"),
            "tier": on(rig, node, "tier_changed", ("tier_is", {"tier": 2})),
            "supply": on(rig, node, "supply_changed", ("supply_is", {"status": "off"})),
            "alarm": on(rig, node, "alarm"),
            "silent": on(rig, node, "meter_silent"),
            "notify": made_from(
                "notify_supply_or_alarm", meters=[device_id], notify=notify
            ),
            "cheap": made_from(
                "run_in_cheap_tier",
                meter=device_id,
                tier="2",
                appliance=[self.load("boiler")],
            ),
            "fast": made_from(
                "fast_poll_while_running", meter=device_id, appliance="switch.washer"
            ),
        }
        if sensor := self.power_sensor:
            configs["shed"] = made_from(
                "shed_loads", power_sensor=sensor, limit=2, loads=[self.load("heater")]
            )
        return {f"{self.name} {key}": each for key, each in configs.items()}

    @property
    def power_sensor(self):
        if self.cluster is None or DEMAND not in self.cluster or self.name == GAS:
            return None
        return self.rig.entity_id(self.node, DEMAND, self.endpoint)

    def load(self, kind):
        return f"input_boolean.{kind}_{self.name.replace('-', '_')}"


@pytest.mark.parametrize("paths", [DEVICES[:9], DEVICES[9:18], DEVICES[18:]])
async def test_recorded_devices(rig, shared, caplog, paths):
    shared("meters")
    hass, rig.zha_housekeeping = rig.hass, 3600
    shutil.copytree(
        SHIPPED, Path(hass.config.path("blueprints/automation/se_metering"))
    )
    await rig.start_zha()
    devices = [Device(rig, path.stem, await rig.join_file(path)) for path in paths]
    await rig.add_integration()
    await rig.advance(120)
    registry, loads = er.async_get(hass), {}
    for each in devices:
        each.use(0.6)
        if each.name == GAS:
            await change_settings(rig, each.node, each.endpoint, burst_flow=2)
        # On a plug, the user has to turn these on.
        for entity_id in (
            rig.entity_id(each.node, "events", each.endpoint),
            each.power_sensor,
        ):
            if entity_id:
                registry.async_update_entity(entity_id, disabled_by=None)
        for kind, initial in (("boiler", False), ("heater", True)):
            loads[each.load(kind).partition(".")[2]] = {"initial": initial}
    await rig.advance(60)
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "input_boolean", {"input_boolean": loads})
    fired = await automate(
        rig, **{k: v for d in devices for k, v in d.automations().items()}
    )

    async def use(per_hour, minutes):
        names = []
        for _ in range(minutes):
            names += await fired(60)
            for each in devices:
                each.use(per_hour)
        return sorted(names + await fired(1))

    def expected(**needs):
        return sorted(
            f"{each.name} {key}"
            for each in devices
            for key, need in needs.items()
            if need is None or each.can(need)
        )

    def those_with(kind, state):
        return {d.name for d in devices if hass.states.is_state(d.load(kind), state)}

    def those_that(can):
        return {each.name for each in devices if can(each)}

    assert await use(0.6, 10) == []
    for kind, lacks in {
        "no_supply_status": lambda _: True,
        "no_power": lambda each: not each.can("demand"),
        "no_tiers": lambda each: not each.can("tier"),
        "no_such_alarm": lambda each: not each.can("alarm"),
        "cannot_poll_fast": lambda each: not each.can("fast_poll"),
    }.items():
        found = [each for each in repairs(rig) if each.translation_key == kind]
        assert len(found) == len(those_that(lacks)), (kind, found)

    for each in devices:
        each.tier = TWO
        if each.name == BASE:
            each.cluster.report_records([(TIER, DataTypeId.string, "HP..")])
            each.cluster[TIER] = "HP.."
        elif each.cluster and STATUS in each.cluster and each.name != GAS:
            each.cluster.push({STATUS: 0x04})
    alarms = dict.fromkeys((GAS, VALVE), "burst flow")
    messages = [
        f"{each.name} Alarm: {alarms.get(each.name, 'tamper detect')}."
        for each in devices
        if each.can("alarm")
    ]
    assert await use(3, 8) == sorted(
        expected(high="demand", window="demand", tier="tier", alarm="alarm") + messages
    )
    assert those_with("boiler", "on") == those_that(lambda each: each.can("tier"))
    assert those_with("heater", "off") == those_that(lambda each: each.power_sensor)
    assert await use(0.6, 6) == expected(low="demand")
    assert those_with("heater", "off") == set()

    rig.log.clear()
    hass.states.async_set("switch.washer", "on")
    await use(0.6, 1)
    hass.states.async_set("switch.washer", "off")
    polled = those_that(lambda each: len(rig.log.where(each.node).requests) > 2)
    assert polled == those_that(lambda each: each.can("fast_poll"))

    for each in devices:
        each.node.online = False
    silent = "The meter has gone silent. The supply may be off."
    assert await fired(30 * 60) == expected(**{"silent": None, silent: None})
    await switch_automations(rig, "turn_off")
    assert errors_logged(caplog) == []
