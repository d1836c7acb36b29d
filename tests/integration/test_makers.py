"""Makers' own attributes: a ZLinky, an OWON PC321 and a Develco ZHEMI101."""

from datetime import datetime, timedelta
from decimal import Decimal
import time
from zoneinfo import ZoneInfo

from homeassistant.helpers import entity_registry as er
from homeassistant.util.yaml import parse_yaml
import pytest
from zhaquirks.builder import QuirkBuilder
from zhaquirks.clusters import CustomCluster
import zigpy.types as t
from zigpy.zcl.clusters.smartenergy import Metering
from zigpy.zcl.foundation import DataTypeId, ZCLAttributeDef

from simulator.cluster import Cluster
from simulator.makers import DEVELCO, LINKY, LIXEE, OWON, pc321, zhemi101, zlinky
from simulator.metering import meter
from tests.automations.user import automate, on, restart, switch_automations
from tests.harness.manual import example
from tests.user import (
    adopt,
    booked,
    change_settings,
    enabled_keys,
    errors_logged,
    number,
    repairs,
    settings_form,
    subentry,
)

HOUR, TOMORROW = 3600, "tariff_tomorrow"
DEMAIN, PEJP, ADPS, STGE = 0x0001, 0x0004, 0x0005, 0x0217
# 8 and A are a peak's bits; 3 is a red day, and F one that is followed by another.
SAID = {
    0: (DEMAIN, {"unknown": "----", "blue": "BLEU", "white": "BLAN", "red": "ROUG"}),
    1: (
        STGE,
        {
            "unknown": "833AD501",
            "blue": "053A4401",
            "white": "093A4401",
            "red": "AF3A9100",
        },
    ),
}


def tempo(mode):
    return zlinky("     TEMPO      ", mode, 9) if mode else zlinky()


def announce(node, mode, colour):
    attribute, texts = SAID[mode]
    node.cluster(LINKY)[attribute] = texts[colour]


def until_hour(hour):
    now = datetime.now(ZoneInfo("Europe/Paris"))
    then = now.replace(hour=hour, minute=0, second=0)
    return (then + timedelta(days=then <= now)).timestamp() - time.time()


def asked(rig, node):
    return [each for each in rig.log.where(node).requests if each.cluster != 0x0000]


@pytest.mark.parametrize("reporting", ["works", "refused", "never_sent"])
@pytest.mark.parametrize("mode", [0, 1])
async def test_tomorrows_colour_is_fresh_within_half_an_hour(
    rig, caplog, mode, reporting
):
    node = tempo(mode)
    node.cluster(LINKY).misbehaviour.reporting = reporting
    await adopt(rig, node)
    assert type(rig.zigpy_device(node)).__module__ == "zhaquirks.lixee.zlinky"
    for colour in ("red", "unknown", "white", "blue"):
        await rig.advance(60)
        announce(node, mode, colour)
        await rig.advance(5 if reporting == "works" else 1800)
        assert rig.state(node, TOMORROW).state == colour
    assert errors_logged(caplog) == []
    assert [each for each in caplog.records if each.levelname == "ERROR"] == []


@pytest.mark.parametrize("mode", [0, 1])
async def test_one_notification_a_red_day(rig, mode):
    rig.zha_housekeeping = HOUR
    node = await adopt(rig, tempo(mode))
    (trigger,) = parse_yaml(example("devices.md", "triggers:"))["triggers"]
    plain = {key: each for key, each in trigger.items() if key != "not_from"}
    fired = await automate(rig, red={"triggers": trigger}, plain={"triggers": plain})

    for _ in range(2):
        assert await fired(until_hour(20)) == []
        announce(node, mode, "red")
        assert await fired(60) == ["plain", "red"]
        await restart(rig, 300)
        await rig.reload_zha()
        node.online = False
        assert await fired(4 * HOUR) == []
        node.online = True
        # The ZLinky sometimes garbles a text, and has none just after it starts.
        for garbled in ("002A\x00260", ""):
            node.cluster(LINKY).push({SAID[mode][0]: garbled})
            await rig.advance(7)
            announce(node, mode, "red")
        assert await fired(HOUR) == []
        await rig.restart()
        assert "red" not in await fired(until_hour(6))
        announce(node, mode, "unknown")

    assert await fired(until_hour(19)) == []
    await restart(rig, 2 * HOUR, lambda: announce(node, mode, "red"))
    assert await fired(1800) == ["plain", "red"], "announced while we were down"
    await restart(rig, 24 * HOUR)
    assert await fired(1800) == ["plain", "red"], "down until the next red evening"
    node.online = False
    await fired(until_hour(6) + 60)
    assert rig.state(node, TOMORROW).state == "unknown", "that day has begun"
    await switch_automations(rig, "turn_off")


@pytest.mark.parametrize(
    ("contract", "mode", "names"),
    [
        ("BASE", 0, ["Base", None]),
        ("HC..", 0, ["Heures creuses", "Heures pleines", None]),
        ("H PLEINE/CREUSE ", 1, ["Heures creuses", "Heures pleines", None]),
        ("EJP.", 0, ["Heures normales", "Pointe mobile", None]),
        (
            "BBR(",
            0,
            ["HC bleu", "HP bleu", "HC blanc", "HP blanc", "HC rouge", "HP rouge"],
        ),
        ("ZEN Flex", 1, [None, None]),
    ],
)
async def test_tiers_are_named_by_the_contract(rig, contract, mode, names):
    node = await adopt(rig, zlinky(contract, mode))

    def name_of(tier):
        return rig.state(node, 0x0100 + 2 * (tier - 1)).name

    for tier, name in enumerate(names, 1):
        assert (name or f"Tier {tier}") in name_of(tier)
    assert (TOMORROW in enabled_keys(rig, node)) == (contract == "BBR(")
    await change_settings(rig, node, tier_1_name="Night")
    assert "Night" in name_of(1)
    node.cluster(LINKY)[0x0000] = "TEMPO"
    await rig.advance(HOUR + 60)
    assert "Night" in name_of(1)
    assert "HP bleu" in name_of(2)
    assert rig.state(node, TOMORROW).state == "unknown"


@pytest.mark.parametrize(
    ("mode", "subscribed", "kva"), [(0, 30, 6), (2, 20, 12), (1, 9, 9), (7, 36, 36)]
)
async def test_the_subscribed_power_is_the_default_limit(rig, mode, subscribed, kva):
    node = await adopt(rig, zlinky("BASE", mode, subscribed))
    fired = await automate(rig, near=on(rig, node, "demand_near_limit"))
    assert await fired(120) == []
    assert repairs(rig) == []
    await change_settings(rig, node, demand_window="15")
    assert rig.state(node, "demand_headroom").attributes["limit"] == kva
    await change_settings(rig, node, demand_limit=5)
    assert rig.state(node, "demand_headroom").attributes["limit"] == 5
    await switch_automations(rig, "turn_off")


@pytest.mark.parametrize(
    ("mode", "alarm", "attribute", "quiet", "raised", "still"),
    [
        (0, "subscribed_power_exceeded", ADPS, 0, 47, 49),
        (0, "peak_day_notice", PEJP, 0, 30, 30),
        (1, "subscribed_power_exceeded", STGE, "003A4401", "003A4481", "003A0081"),
        (1, "peak_day_notice", STGE, "003A4401", "103A4401", "503A4401"),
    ],
)
async def test_warnings_are_alarms(rig, mode, alarm, attribute, quiet, raised, still):
    node = await adopt(rig, zlinky("EJP.", mode))
    fired = await automate(
        rig, chosen=on(rig, node, "alarm", alarm=[alarm]), any=on(rig, node, "alarm")
    )
    for _ in range(2):
        await rig.advance(200)
        node.cluster(LINKY)[attribute] = raised
        assert await fired(200) == ["any", "chosen"]
        node.cluster(LINKY)[attribute] = still
        await restart(rig, 60)
        assert await fired(1000) == []
        node.cluster(LINKY)[attribute] = quiet
        assert await fired(200) == []
        assert rig.state(node, "events").attributes["event_type"] == "alarm_cleared"
    assert repairs(rig) == []
    await switch_automations(rig, "turn_off")


@pytest.mark.parametrize("reporting", ["works", "refused", "never_sent"])
async def test_each_phase_has_its_energy_and_power(rig, reporting):
    node = pc321()
    own = node.metering.of_maker
    own.misbehaviour.reporting = reporting
    await adopt(rig, node)
    assert [number(rig, node, 0x4000 + n) for n in range(3)] == [100, 200, 300]
    assert [number(rig, node, 0x2000 + n) * 1000 for n in range(3)] == [400, 500, 600]
    assert rig.state(node, 0x4001).name.endswith("Phase 2 energy")
    assert rig.state(node, 0x2002).attributes["state_class"] == "measurement"
    own[0x2000], own[0x4000] = -250, 100_100
    await rig.advance(310)
    assert number(rig, node, 0x2000) == Decimal("-0.25")
    assert number(rig, node, 0x4000) == Decimal("100.1")
    node.metering.report_records([(0x2001, DataTypeId.int24, 7)])
    await rig.advance(0)
    assert number(rig, node, 0x2001) == Decimal("0.007"), "without the maker's code"
    read = await rig.run(
        rig.hass.services.async_call(
            "se_metering",
            "read_attributes",
            {
                "device_id": rig.device_id(node),
                "attributes": ["0x4001", "0x0000", "phase3_summation"],
            },
            blocking=True,
            return_response=True,
        )
    )
    assert [each["value"] for each in read["attributes"].values()] == [200, 600, 300]
    await change_settings(rig, node, divisor=100)
    await rig.restart()
    assert number(rig, node, 0x4001) == 2000


@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize("persistent_database", [True])
async def test_a_phase_is_guarded(rig, recorder_mock):
    node = await adopt(rig, pc321())
    await rig.advance(620)
    for count in (200_100, 0, 200_200, 9_000_000, 200_300, 200_400):
        node.metering.of_maker.push({0x4001: count})
        await rig.advance(100)
    assert await booked(rig, rig.entity_id(node, 0x4001)) == pytest.approx(0.4)


async def test_what_a_quirk_shows_gets_no_second_entity(rig):
    class OwonMetering(CustomCluster, Metering):
        class AttributeDefs(Metering.AttributeDefs):
            power_1 = ZCLAttributeDef(id=0x2000, type=t.int24s, manufacturer_code=OWON)

    node = pc321()
    node.manufacturer = "OWON with a quirk"
    node.cluster(0x0000)[0x0004] = node.manufacturer
    (
        QuirkBuilder(node.manufacturer, "PC321")
        .replaces(OwonMetering)
        .sensor("power_1", 0x0702, translation_key="power_1", fallback_name="Power 1")
        .add_to_registry()
    )
    await adopt(rig, node)
    assert rig.zha_state(node, "power_1")
    assert rig.entity_id(node, 0x2000) is None
    assert number(rig, node, 0x2001) == Decimal("0.5")


@pytest.mark.parametrize("build", [zlinky, pc321, zhemi101])
async def test_a_meter_that_reports_costs_six_requests_an_hour_at_most(rig, build):
    node = await adopt(rig, build())
    await rig.advance(HOUR)
    for _ in range(3):
        rig.log.clear()
        await rig.advance(HOUR)
        # ZHA itself polls a ZLinky's power, and its total with the first six tiers.
        ours = [
            each
            for each in asked(rig, node)
            if each.cluster != 0x0B04 and {0x0100, 0x010A}.isdisjoint(each.read_ids)
        ]
        assert len(ours) <= 6


@pytest.mark.parametrize("code", [LIXEE, OWON, DEVELCO])
async def test_a_makers_other_devices_are_asked_nothing_more(rig, code):
    node = meter({}, Cluster(LINKY), Cluster(0x0B01), manufacturer_code=code)
    plain = meter()
    await adopt(rig, node, plain)
    await rig.advance(2 * HOUR)
    node.metering.report_records([(0x4000, DataTypeId.uint48, 5)], code)
    await rig.advance(1)
    first, second = (
        {(each.cluster, each.zcl.manufacturer) for each in asked(rig, device)}
        for device in (node, plain)
    )
    assert first == second == {(0x0702, None)}
    assert enabled_keys(rig, node) == enabled_keys(rig, plain)


def shown(form):
    fields = form["data_schema"].schema["scale"].schema.schema
    values = {str(key): key.description["suggested_value"] for key in fields}
    return {key: each for key, each in values.items() if each is not None}


async def test_a_pulse_counter_is_set_from_its_settings(rig):
    node = await adopt(rig, zhemi101())
    own = node.metering.of_maker
    await rig.advance(600)
    form = await settings_form(rig, node, 2)
    as_it_came = {"pulses_per_unit": 1000, "interface_mode": "electricity_pulses"}
    assert shown(form) == as_it_came
    assert "leave **Divisor** empty" in form["description_placeholders"]["summary"]

    rig.log.clear()
    await change_settings(rig, node, 2, **as_it_came)
    await rig.advance(60)
    assert not rig.log.where(node, general=0x02).requests

    node.online = False
    wanted = {"pulses_per_unit": 100, "interface_mode": "gas_pulses"}
    await change_settings(rig, node, 2, **wanted)
    await rig.advance(600)
    await rig.restart()
    assert shown(await settings_form(rig, node, 2)) == wanted
    node.online = True
    await rig.until(lambda: not subentry(rig, node, 2).data, 2 * HOUR)
    await rig.advance(HOUR)
    assert (own[0x0300], own[0x0302]) == (100, 1)
    assert shown(await settings_form(rig, node, 2)) == wanted
    total = rig.state(node, 0x0000, 2)
    assert (total.state, total.attributes["unit_of_measurement"]) == ("952.099", "m³")


async def test_a_refused_setting_is_a_repair(rig):
    node = await adopt(rig, zhemi101())
    node.metering.of_maker.attributes[0x0300].writable = False
    await change_settings(rig, node, 2, pulses_per_unit=500)
    (issue,) = await rig.until(lambda: repairs(rig), HOUR)
    assert issue.translation_key == "setting_refused"
    await rig.advance(600)
    assert shown(await settings_form(rig, node, 2))["pulses_per_unit"] == 1000


@pytest.mark.parametrize("flaw", ["answers without its code", "overlooks the code"])
async def test_a_makers_id_never_passes_for_the_standards(rig, flaw):
    node = zhemi101()
    own = node.metering.of_maker
    own[0x0302] = 0x0104
    if flaw == "overlooks the code":
        node.metering.of_maker = None
        node.metering.visible = lambda _: node.metering.attributes
    else:
        own.general_commands[0x00] = lambda request: (
            request.ignore(),
            own.send_raw(
                bytes([0x18, request.message.sequence, 0x01])
                + bytes.fromhex("0003 00 21 e803 0203 00 31 0401")
            ),
        )[0]
    await adopt(rig, node)
    await rig.advance(600)
    assert number(rig, node, 0x0000, 2) == Decimal("952.099")
    found = shown(await settings_form(rig, node, 2))
    assert found == (
        {}
        if flaw == "overlooks the code"
        else {"pulses_per_unit": 1000, "interface_mode": "dsmr_4_0"}
    )


async def test_the_form_points_to_zhas_pulse_setting(rig, shared):
    await rig.start_zha()
    node = (await rig.join_file(shared("meters/frient-a-s-emizb-141.json"))).node
    await rig.add_integration()
    await rig.advance(120)
    form = await settings_form(rig, node, 2)
    (setting,) = (
        each.entity_id
        for each in er.async_get(rig.hass).entities.values()
        if each.translation_key == "pulse_configuration"
    )
    assert setting in form["description_placeholders"]["summary"]
    assert "pulses_per_unit" not in form["data_schema"].schema["scale"].schema.schema
