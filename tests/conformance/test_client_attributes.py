"""Client cases 01C, 18C and 19C: the integration reads a simulated meter."""

import csv
from datetime import UTC, datetime, timedelta
from decimal import Decimal
import json

from homeassistant.helpers import entity_registry as er
import pytest

from simulator.household import full_meter
from simulator.metering import Metering, meter, price_cluster
from simulator.node import Node
from tests.user import errors_logged, number

READ = 0x00
# Each quantity's own unit differs, so that taking the wrong one shows.
DESCRIPTION = {
    0x0300: 0x00,  # kWh
    0x0301: 3,
    0x0302: 2000,
    0x0306: 0,
    0x0309: 0x07,  # litres
    0x030C: 0x01,  # Celsius
    0x0312: 0x0C,  # MJ
    0x0A04: 0x20,
    0x0A14: 0x30,
    0x0B11: 0x01,  # m³
    0x0B12: 7,
    0x0B13: 10,
}
UNITS = {
    "UnitOfMeasure:total": "kWh",
    "UnitOfMeasure:rate": "kW",
    "AlternativeUnitOfMeasure:total": "MJ",
    "AlternativeUnitOfMeasure:rate": "MW",
    "EnergyCarrierUnitOfMeasure:total": "L",
    "EnergyCarrierUnitOfMeasure:rate": "L/h",
    "UncontrolledFlowThresholdUnitOfMeasure:rate": "m³/h",
    "TemperatureUnitOfMeasure": "°C",
    "currency": "GBP",
    "0.1 s": "s",
    "": None,
}
FACTORS = {
    "Multiplier/Divisor": Decimal("0.0015"),
    "UncontrolledFlowMultiplier/UncontrolledFlowDivisor": Decimal("0.7"),
    "BillDeliveredTrailingDigit": Decimal("0.01"),
    "BillReceivedTrailingDigit": Decimal("0.001"),
    "1/100": Decimal("0.01"),
    "": 1,
}


def sample(row, enumerations):
    """Return a raw value for a row of the reference table, and the state it means."""
    attribute_id = int(row["id"], 16)
    kind, _, meaning = row["quantity"].partition(":")
    if kind == "enum":
        values = enumerations[meaning]["values"]
        raw = DESCRIPTION.get(attribute_id, values[attribute_id % len(values)]["value"])
        return raw, next(each["name"] for each in values if each["value"] == raw)
    if kind == "text":
        return f"<b>{row['id']}", f"<b>{row['id']}"
    if kind == "utc_time":
        moment = datetime(2000, 1, 1, tzinfo=UTC) + timedelta(
            seconds=8e8 + attribute_id
        )
        return 800_000_000 + attribute_id, moment.isoformat()
    if kind == "time_of_day":
        return 0x0D1E, "13:30"
    raw = DESCRIPTION.get(attribute_id) or (
        attribute_id % 97 + 1
        if row["zcl_type"].endswith("8") and row["zcl_type"] != "uint48"
        else attribute_id + 1000
    )
    raw = -raw if row["zcl_type"].startswith("int") else raw
    return raw, raw * (
        Decimal("0.1") if kind == "duration_ds" else FACTORS[row["scaling"]]
    )


@pytest.mark.usefixtures("all_entities_enabled")
async def test_01c_every_attribute_is_read_and_shown(rig, shared, caplog):
    enumerations = json.loads(shared("spec/enums.json").read_bytes())["definitions"]
    with shared("spec/metering-attributes.csv").open(encoding="utf-8") as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if row["side"] == "server"
            and row["set"] != "global"
            and row["id"] != "0x0010"
        ]
    samples = {int(row["id"], 16): sample(row, enumerations) for row in rows}
    node = Node()
    node.add_endpoint(
        1, Metering({key: raw for key, (raw, _) in samples.items()}), price_cluster(826)
    )
    await rig.start_zha()
    await rig.join(node)
    await rig.add_integration()
    await rig.advance(120)

    asked = {
        each
        for request in rig.log.where(node, general=READ).requests
        for each in request.read_ids
    }
    assert samples.keys() - asked == set()
    assert len(rows) == 886
    registry = er.async_get(rig.hass)
    for row in rows:
        unique_id = f"{node.ieee}-1-{row['id'].lower()}"
        state = rig.hass.states.get(
            registry.async_get_entity_id("sensor", "se_metering", unique_id)
        )
        expected = samples[int(row["id"], 16)][1]
        assert (
            state.state if isinstance(expected, str) else Decimal(state.state)
        ) == expected, row
        assert state.attributes.get("unit_of_measurement") == UNITS.get(
            row["unit"], row["unit"]
        ), row
    names = [state.name for state in rig.hass.states.async_all("sensor")]
    assert len(set(names)) == len(names)
    assert errors_logged(caplog) == []


async def test_01c_the_full_meter_is_adopted_within_its_budget(rig):
    node = full_meter()
    await rig.start_zha()
    await rig.join(node)
    # Emptied, so that ZHA's cache cannot help.
    cluster = rig.zigpy_device(node).endpoints[1].smartenergy_metering
    for attribute_id in (0x0400, 0x0301, 0x0302):
        cluster.update_attribute(attribute_id, None)
    rig.log.clear()
    adding = rig.hass.async_create_background_task(rig.add_integration(), "add")
    await rig.until(
        lambda: None not in (number(rig, node, 0x0000), number(rig, node, 0x0400))
    )
    assert len(rig.log.where(node).requests) <= 4
    await adding
    await rig.advance(30)
    known = rig.entry.runtime_data.all_meters()[0].known
    assert len(known.supported) == 888
    assert {
        *range(0x0100, 0x0160),
        *range(0x0700, 0x0800),
        *range(0x0900, 0x0A00),
    } <= known.seen.keys()
    assert len(rig.log.where(node).requests) <= 140


async def read_with_zero_divisor(rig, summation, multiplier):
    """Two departures from the document, which 18C and 19C share.

    Steps 1 and 2 are one Read Attributes, where the document has one for the
    formatting and another for the total. P2 is left out: no step uses its interval.
    """
    node = meter({0x0000: summation, 0x0303: 0x11})
    node.metering.misbehaviour.reporting = "never_sent"
    await rig.start_zha()
    await rig.join(node)
    # Set only now, so that the factors cannot come from what ZHA has read.
    node.metering.update({0x0301: multiplier, 0x0302: 0, 0x0303: 0x28})
    rig.log.clear()
    await rig.add_integration()
    first = rig.log.where(node, general=READ).requests[0]
    assert {0x0000, 0x0300, 0x0301, 0x0302, 0x0303} <= set(first.read_ids)
    state = rig.state(node, 0x0000)
    return (
        state.state,
        state.attributes["formatted"],
        state.attributes["unit_of_measurement"],
    )


async def test_18c_zero_multiplier_and_divisor(rig):
    """It departs from the document as `read_with_zero_divisor` says."""
    assert await read_with_zero_divisor(rig, 48735, 0) == ("48735", "48735", "kWh")


async def test_19c_zero_divisor(rig):
    assert await read_with_zero_divisor(rig, 873, 12) == ("10476", "10476", "kWh")
