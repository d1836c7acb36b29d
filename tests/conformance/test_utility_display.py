"""Modelled on the California utilities' formatting, unit and scale tests."""

from decimal import Decimal

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.energy.validate import async_validate
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from simulator.metering import meter
from tests.user import adopt, errors_logged, number

ELECTRIC, GAS, WATER, PRESSURE, HEAT, COOLING = 0, 1, 2, 4, 5, 6


def shown(rig, node, key):
    """Return the state, the meter's digits, and the decimals that the page shows."""
    state = rig.state(node, key)
    options = er.async_get(rig.hass).async_get(state.entity_id).options["sensor"]
    return (
        state.state,
        state.attributes["formatted"],
        options["suggested_display_precision"],
    )


async def test_summation_format_1_decimal_place(rig):
    node = await adopt(rig, meter({0x0000: 123456, 0x0302: 10, 0x0303: 0xA9}))
    assert shown(rig, node, 0x0000) == ("12345.6", "12345.6", 1)


async def test_demand_format_1_decimal_place(rig):
    node = await adopt(rig, meter({0x0400: 32, 0x0302: 10, 0x0304: 0x19}))
    assert shown(rig, node, 0x0400) == ("3.2", "003.2", 1)


async def test_historical_format_1_decimal_place(rig):
    node = await adopt(rig, meter({0x0403: 170, 0x0302: 10, 0x0305: 0x99}))
    assert shown(rig, node, 0x0403) == ("17", "17.0", 1)


async def test_summation_formatting(rig):
    node = await adopt(rig, meter({0x0000: 137_352_963, 0x0303: 0x28}))
    assert shown(rig, node, 0x0000) == ("137352.963", "37352", 3)
    node.metering.push({0x0303: 0x44})
    await rig.advance(1)
    assert shown(rig, node, 0x0000) == ("137352.963", "00137352.9630", 4)


@pytest.mark.parametrize(
    ("change", "total", "demand"),
    [
        pytest.param({0x0302: 100}, "123456.78", "15", id="change_divisor_attribute"),
        pytest.param({0x0301: 3}, "37037.034", "4.5", id="change_multiplier_attribute"),
    ],
)
async def test_change_divisor_or_multiplier_attribute(rig, change, total, demand):
    node = await adopt(rig, meter())
    node.metering.update(change)
    await rig.advance(3700)
    assert (number(rig, node, 0x0000), number(rig, node, 0x0400)) == (
        Decimal(total),
        Decimal(demand),
    )


# Code and device type; then class, unit and value for counts of 600 and of 120.
# Home Assistant's metric system shows gas and water of imperial units in m³ or L.
UNITS = [
    (0x00, ELECTRIC, "energy", "kWh", 600, "power", "kW", 120),
    (0x00, HEAT, "energy", "kWh", 600, "power", "kW", 120),
    (0x01, GAS, "gas", "m³", 600, "volume_flow_rate", "m³/h", 120),
    (0x01, WATER, "water", "m³", 600, "volume_flow_rate", "m³/h", 120),
    (0x01, ELECTRIC, "volume", "m³", 600, "volume_flow_rate", "m³/h", 120),
    (0x02, GAS, "gas", "m³", 16.990108, "volume_flow_rate", "ft³/min", 2),
    (0x03, GAS, "gas", "m³", 1699.0108, "volume_flow_rate", "ft³/min", 200),
    (0x04, WATER, "water", "L", 2271.2471, "volume_flow_rate", "gal/h", 120),
    (0x04, GAS, "gas", "L", 2271.2471, "volume_flow_rate", "gal/h", 120),
    (0x05, WATER, "water", "L", 2727.654, "volume_flow_rate", "L/h", 545.5308),
    (0x06, COOLING, "energy", "kJ", 633.03351, "power", "W", 35.168528),
    (0x07, WATER, "water", "L", 600, "volume_flow_rate", "L/h", 120),
    (0x08, PRESSURE, "pressure", "kPa", 600, "pressure", "kPa", 120),
    (0x09, PRESSURE, "pressure", "kPa", 600, "pressure", "kPa", 120),
    (0x0A, GAS, "gas", "m³", 16990.108, "volume_flow_rate", "ft³/min", 2000),
    (0x0B, ELECTRIC, None, None, 600, None, None, 120),
    (0x0C, GAS, "energy", "MJ", 600, "power", "MW", 120),
    (0x0D, ELECTRIC, "reactive_energy", "kvarh", 600, "reactive_power", "kvar", 120),
    (0x80, ELECTRIC, "energy", "kWh", 258, "power", "kW", 78),
]


@pytest.mark.usefixtures("recorder_mock")
async def test_unit_of_measure(rig, caplog):
    node = meter({0x0302: 1})
    for endpoint, (code, kind, *_) in enumerate(UNITS, 2):
        values = {0x0000: 600, 0x0400: 120, 0x0300: code, 0x0306: kind}
        node.add_endpoint(endpoint, type(node.metering)(values))
    await adopt(rig, node)
    await rig.advance(60)
    sources = []
    for endpoint, (_, kind, *expected) in enumerate(UNITS, 2):
        for key, (device_class, unit, value) in (
            (0x0000, expected[:3]),
            (0x0400, expected[3:]),
        ):
            state = rig.state(node, key, endpoint)
            assert state.attributes.get("device_class") == device_class, state
            shown = float(state.state), state.attributes.get("unit_of_measurement")
            # From 2026.12 on, the metric system converts these too.
            if shown[1] == "m³/min":
                shown = shown[0] / 0.3048**3, "ft³/min"
            elif (shown[1], unit) == ("L/h", "gal/h"):
                shown = shown[0] / 3.785411784, unit
            assert shown[1] == unit, state
            assert shown[0] == pytest.approx(value, rel=1e-7), state
        if kind in (GAS, WATER):
            total = rig.entity_id(node, 0x0000, endpoint)
            sources.append(
                {"type": "gas" if kind == GAS else "water", "stat_energy_from": total}
            )

    assert await async_setup_component(rig.hass, "energy", {})
    manager = await async_get_manager(rig.hass)
    devices = [
        {"stat_consumption": rig.entity_id(node, 0x0000, endpoint)}
        for endpoint in (2, 3, 12)
    ]
    await manager.async_update(
        {"energy_sources": sources, "device_consumption": devices}
    )
    validation = (await async_validate(rig.hass)).as_dict()
    issues = [
        issue["type"]
        for results in validation.values()
        for result in results
        for issue in result
    ]
    # No statistics have been compiled in this minute.
    assert set(issues) <= {"statistics_not_defined"}
    assert len(validation["energy_sources"]) == 10
    assert errors_logged(caplog) == []


async def test_unit_of_measure_changes_while_running(rig, caplog):
    node = await adopt(rig, meter())
    entity_id = rig.entity_id(node, 0x0000)
    node.metering.push({0x0300: 0x01, 0x0306: GAS})
    await rig.advance(10)
    state = rig.hass.states.get(entity_id)
    assert (state.state, state.attributes["unit_of_measurement"]) == ("12345.678", "m³")
    assert state.name.endswith("Gas used")
    assert rig.state(node, "0x0200-low_pressure").state == "off"
    assert rig.entity_id(node, "0x0200-power_quality") is None
    assert errors_logged(caplog) == []
