"""The attribute table and its enumerations against the reference tables."""

import csv
import json

import pytest

from custom_components.se_metering.meter.scaling import RULES, trailing_digit_of
from custom_components.se_metering.protocol.attribute import AttributeSet, Quantity
from custom_components.se_metering.protocol.attributes import (
    ATTRIBUTES,
    STANDARD,
    find_attribute,
)
from custom_components.se_metering.protocol.enums import (
    EXTENDED_STATUS_BITS,
    OPTIONS,
    STATUS_BITS,
    Commodity,
    ProfileIntervalPeriod,
    commodity_of,
)
from custom_components.se_metering.protocol.scale import UNITS

VARIANTS = {Commodity.HEAT: "heat_cooling", Commodity.COOLING: "heat_cooling"}


@pytest.fixture
def rows(shared):
    with shared("spec/metering-attributes.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["side"] == "server"]


@pytest.fixture
def definitions(shared):
    return json.loads(shared("spec/enums.json").read_bytes())["definitions"]


def name_of(attribute_id):
    return "" if attribute_id is None else ATTRIBUTES[attribute_id].name


def test_table_has_every_server_row_but_the_deprecated_one(rows):
    assert set(STANDARD) == {int(row["id"], 16) for row in rows} - {0x0010}
    assert len(STANDARD) == 888


def test_each_row_agrees(rows):
    for row in (row for row in rows if row["id"] != "0x0010"):
        attribute = ATTRIBUTES[int(row["id"], 16)]
        quantity = ":".join(filter(None, (attribute.quantity, attribute.meaning)))
        assert attribute.name == row["name"]
        assert attribute.set.name.lower() == row["set"]
        assert attribute.type == int(row["zcl_type_id"], 16), row
        assert (attribute.set is AttributeSet.ALARMS) == ("w" in row["access"]), row
        assert quantity == row["quantity"], row
        if row["invalid_value"].startswith("0x"):
            bits = attribute.type.non_value % 256**attribute.type.width
            assert bits == int(row["invalid_value"], 16), row
        else:
            assert attribute.type.non_value is None, row

        if rule := RULES.get(attribute.quantity):
            assert (
                f"{name_of(rule.multiplier)}/{name_of(rule.divisor)}" == row["scaling"]
            )
            assert name_of(rule.formatting) == row["formatting"], row
            column = ":rate" if rule.is_rate else ":total"
            unit = UNITS[rule.fixed_unit].total if rule.fixed_unit is not None else None
            assert row["unit"] in (
                unit or name_of(rule.unit) + column,
                name_of(rule.unit),
            )
        elif attribute.quantity is Quantity.MONEY:
            assert name_of(trailing_digit_of(attribute)) == row["scaling"]
        else:
            assert row["scaling"] in ("", "1/100"), row


def test_client_rows_are_not_mistaken_for_the_servers(shared):
    with shared("spec/metering-attributes.csv").open(encoding="utf-8") as file:
        names = {
            row["name"] for row in csv.DictReader(file) if row["set"] == "notification"
        }
    assert len(names) == 8
    assert not any(map(find_attribute, names))


@pytest.mark.parametrize(
    ("attribute_id", "key"),
    [
        (0x0000, "current_summation_delivered"),
        (0x0004, "dft_summation"),
        (0x0100, "current_tier1_summation_delivered"),
        (0x0311, "customer_id_number"),
        (0x0D08, "current_reactive_summation_q4"),
    ],
)
def test_public_names(attribute_id, key):
    assert ATTRIBUTES[attribute_id].key == key
    assert find_attribute(key).id == attribute_id


def test_enumerations(definitions):
    for name, options in OPTIONS.items():
        assert options == {
            each["value"]: each["name"] for each in definitions[name]["values"]
        }
    for each in definitions["UnitOfMeasure"]["values"]:
        assert UNITS[each["value"] & 0x7F][2:] == (each["total"], each["rate"])
    for each in definitions["ProfileIntervalPeriod"]["values"]:
        assert ProfileIntervalPeriod(each["value"]).seconds == each["seconds"]
    for each in definitions["MeteringDeviceType"]["values"]:
        commodity = commodity_of(each["value"])
        assert VARIANTS.get(commodity, commodity) == each["commodity"]
    assert commodity_of(99) is Commodity.OTHER


@pytest.mark.parametrize("commodity", Commodity)
def test_status_bits(definitions, commodity):
    for name, ours in (
        ("Status", STATUS_BITS),
        ("ExtendedStatus", EXTENDED_STATUS_BITS),
    ):
        own = definitions[name]["by_commodity"].get(
            VARIANTS.get(commodity, commodity), []
        )
        assert ours[commodity] == {
            each["bit"]: each["name"] for each in definitions[name]["bits"] + own
        }
