"""Reading attributes and setting alarm masks, through real ZHA."""

import asyncio

from simulator.frames import General
from simulator.metering import meter
from tests.harness.commands import Home

VALUES = {
    0x0001: 0xFFFFFFFFFFFF,
    0x0008: 763819200,
    0x0017: 68500,
    0x030C: 1,
    0x0201: 86,
    0x0308: "E-1",
    0x0A00: 12345,
    0x0A04: 0x20,
    0x0C01: 500,
    0x0312: 0x55,
}


async def test_read_attributes(rig):
    home = await Home.start(rig, meter(VALUES))
    home.metering.misbehaviour.reporting = "never_sent"
    home.metering[0x0400] = -250
    names = ["CurrentSummationDelivered", "current_summation_received", 1024, "0x0400"]
    numbers = ["8", 0x0014, 0x0017, 0x0201, 0x0308, 0x0A00, 0x0C01, 0x0100]
    response = await home.call("read_attributes", attributes=names + numbers)
    assert response["unsupported"] == ["current_tier1_summation_delivered"]
    assert {
        name: tuple(each.values()) for name, each in response["attributes"].items()
    } == {
        "current_summation_delivered": ("0x0000", 12345678, 12345.678, "kWh"),
        "current_summation_received": ("0x0001", None, None, "kWh"),
        "instantaneous_demand": ("0x0400", -250, -0.25, "kW"),
        "current_max_demand_delivered_time": (
            "0x0008",
            763819200,
            "2024-03-15T12:00:00+00:00",
            None,
        ),
        "supply_status": ("0x0014", 2, "on", None),
        "inlet_temperature": ("0x0017", 68500, 68.5, "°C"),
        "remaining_battery_life": ("0x0201", 86, 86, "%"),
        "meter_serial_number": ("0x0308", "E-1", "E-1", None),
        "bill_to_date_delivered": ("0x0a00", 12345, 123.45, "EUR"),
        "current_day_alternative_consumption_delivered": ("0x0c01", 500, None, None),
    }
    assert rig.state(home.node, 0x0400).state == "-0.25"

    for unknown in ("power", 0x0FFF, 70000, "-1"):
        key = await home.refuses("read_attributes", attributes=unknown)
        assert key == "unknown_attribute"
    assert await home.refuses("read_attributes", attributes=[]) == "schema"
    # An earlier value is never passed off as the answer.
    home.metering.misbehaviour.no_answer_to_reads_of.add(0x0201)
    assert await home.fails("read_attributes", attributes=[0, 0x0201]) == "no_answer"


async def test_no_number_without_a_scale(rig):
    home = await Home.start(rig, meter({0x0300: 0x55}))
    for action in ("get_profile", "get_snapshots", "take_snapshot"):
        assert await home.fails(action) == "scale_unknown"
    home.server.snapshots.take(publish=True)
    await rig.advance(1)
    ((_, snapshot),) = home.took_events()
    assert (snapshot["total"], snapshot["unit"]) == (None, None)

    home.metering[0x0300] = 0x81
    profile = await home.call("get_profile", count=1)
    # 1800 counts are 0x708, which is 708 in BCD.
    assert (profile["unit"], profile["intervals"][0]["value"]) == ("m³", 0.708)


async def test_set_alarm_mask(rig):
    home = await Home.start(rig)
    masks = home.metering
    masks.update({0x0800: 0x8007, 0x0801: 0, 0x0806: 0})
    masks.update(dict.fromkeys((0x0802, 0x0803, 0x0804, 0x0805, 0x0807)))
    assert await home.call("set_alarm_mask") == {
        "enabled": ["check_meter", "low_battery", "tamper_detect", "nv_memory_error"]
    }
    assert not rig.log.where(general=General.WRITE)

    response = await home.call(
        "set_alarm_mask",
        enable=["power_failure", "ground_fault", "limit_threshold_exceeded"],
        disable=["low_battery", "check_meter", "nv_memory_error"],
    )
    assert response["enabled"] == [
        "tamper_detect",
        "power_failure",
        "ground_fault",
        "limit_threshold_exceeded",
    ]
    assert [masks[0x0800], masks[0x0801], masks[0x0806]] == [0x000C, 1 << 15, 1 << 22]

    assert (
        await home.refuses("set_alarm_mask", enable="low_pressure") == "unknown_alarm"
    )
    both = {"enable": "low_battery", "disable": "low_battery"}
    assert await home.refuses("set_alarm_mask", **both) == "alarm_enabled_and_disabled"
    partly = ["low_battery", "excess_flow"]
    assert await home.fails("set_alarm_mask", enable=partly) == "no_alarm_mask"
    assert masks[0x0800] == 0x000C
    await asyncio.gather(
        home.call("set_alarm_mask", enable="check_meter"),
        home.call("set_alarm_mask", disable="power_failure"),
    )
    assert masks[0x0800] == 0x0005
    masks.attributes[0x0800].writable = False
    assert await home.fails("set_alarm_mask", enable="low_battery") == "read_only"
    masks.general_commands[General.WRITE] = lambda request: request.reply(
        General.WRITE_RESPONSE, b"\x00", general=True
    )
    key = await home.fails("set_alarm_mask", enable="low_battery")
    assert key == "alarm_mask_unchanged"
