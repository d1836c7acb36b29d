"""Credit and debt, and the blueprint that watches them."""

from decimal import Decimal
import json
from pathlib import Path
import shutil

from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.se_metering.protocol.prepayment import Amount, CreditBit
from tests.mirror.estate import British, start
from tests.user import change_settings, errors_logged, number

CREDIT, EMERGENCY, DEBT = "0x0705-0x0001", "0x0705-0x0002", "0x0705-0x0211"
LOW = "0x0705-0x0003-low_credit"
BLUEPRINTS = Path(__file__).parents[2] / "custom_components/se_metering/blueprints"


def unit(rig, home):
    return rig.state(home.node, CREDIT).attributes.get("unit_of_measurement")


async def set_credit(home, count):
    home.british.prepayment[0x0001] = count
    await home.wake()


async def test_credit_and_debt_are_sensors(rig, caplog):
    home = await British.start(rig)
    await set_credit(home, 12_34567)
    assert number(rig, home.node, CREDIT) == Decimal("12.34567")
    assert number(rig, home.node, EMERGENCY) == 10
    assert number(rig, home.node, DEBT) == Decimal("12.5")
    assert rig.state(home.node, CREDIT).attributes["device_class"] == "monetary"
    assert (unit(rig, home), rig.state(home.node, LOW).state) == ("GBP", "off")

    await set_credit(home, -1_25000)
    await rig.restart()
    assert number(rig, home.node, CREDIT) == Decimal("-1.25")
    assert rig.state(home.node, LOW).state == "on"
    await set_credit(home, 0x80000000)
    assert rig.state(home.node, CREDIT).state == "unknown"
    home.british.prepayment.misbehaviour.wire_types[0x0001] = 0x23
    await set_credit(home, 0xFFFFFF83)
    assert rig.state(home.node, CREDIT).state == "unknown"

    await home.call("remove_mirror")
    await rig.advance(0)
    assert rig.state(home.node, EMERGENCY).state == "unknown"
    assert not errors_logged(caplog)


async def test_no_number_is_shown_without_its_scale(rig):
    home = British.of(rig)
    home.server.sampling.preconfigure(days=0.1)
    del home.node.cluster(0x0700)[0x0617]
    await start(rig, home.node)
    await home.settle_in()
    await set_credit(home, 1234)
    assert rig.state(home.node, CREDIT).state == "unknown"
    assert rig.state(home.node, LOW).state == "on"

    home.british.prepayment[0x0000] |= 1 << 6
    await home.call("request_mirror_update", data="static_prepayment")
    await home.wake()
    assert (number(rig, home.node, CREDIT), unit(rig, home)) == (Decimal("1.234"), "m³")

    await change_settings(rig, home.node, credit_decimals=2)
    assert (number(rig, home.node, CREDIT), unit(rig, home)) == (
        Decimal("12.34"),
        "GBP",
    )


async def test_the_low_credit_blueprint(rig, tmp_path):
    hass, home = rig.hass, await British.start(rig)
    await set_credit(home, 9_00000)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints/automation/se_metering")
    hass.config.config_dir = str(tmp_path)
    notices = async_mock_service(hass, "persistent_notification", "create")
    blueprint = {
        "path": "se_metering/notify_low_credit.yaml",
        "input": {"credit": rig.entity_id(home.node, CREDIT)},
    }
    config = {"automation": {"use_blueprint": blueprint}}
    assert await async_setup_component(hass, "automation", config)
    for count in (5_00000, 4_99000, 3_00000):
        await set_credit(home, count)
    await rig.restart()
    for count in (2_00000, 20_00000, 1_00000):
        await set_credit(home, count)
    assert [each.data["message"] for each in notices] == [
        "Credit is running low: 4.99 GBP left.",
        "Credit is running low: 1.00 GBP left.",
    ]


def test_the_attributes_are_those_of_the_standard(shared):
    clusters = json.loads(shared("spec/neighbour-clusters.json").read_text())[
        "clusters"
    ]
    cluster = clusters["Prepayment"]
    rows = {int(each["id"], 16): each for each in cluster["attributes"]}
    for amount in Amount:
        row = rows[amount]
        assert row["name"].upper() == amount.name.replace("_", "")
        assert (row["type"], row["quantity"]) == (amount.type.name.lower(), "credit")
    bits = {
        each["name"]: each["bit"]
        for each in cluster["definitions"]["CreditStatus"]["bits"]
    }
    assert all(bits[each.name.lower()] == each for each in CreditBit)
