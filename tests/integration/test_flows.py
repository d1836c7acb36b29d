"""Setting up, pairing, adding and removing meters, and their settings."""

from decimal import Decimal
from unittest.mock import AsyncMock

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType as Result
import pytest

from custom_components.se_metering.sources.zha.radio.install_codes import (
    InvalidCodeError,
    parse_join_key,
)
from simulator.metering import Metering, meter, on_off_cluster
from simulator.network import Interference
from simulator.node import Node
from tests.user import DOMAIN, adopt, change_settings, number, subentry, submit_settings

# The example of the Zigbee Base Device Behavior specification, section 10.1.
CODE = "83FED3407A939723A5C639B26916D505C3B5"
KEY = "66b6900981e1ee3ca4206b6b861c02bb"
ADDRESS = "00124B0001ABCDEF"
TOTAL = Decimal("12345.678")


async def begin(rig):
    return await rig.hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "user"}
    )


async def add_meter(rig):
    return await rig.hass.config_entries.subentries.async_init(
        (rig.entry.entry_id, "meter"), context={"source": "user"}
    )


async def follow_progress(rig, flows, result):
    """Return the messages shown while waiting, and the step after them."""
    shown = []
    while result["type"] is Result.SHOW_PROGRESS:
        shown.append(result["progress_action"])
        await rig.advance(0.25)
        result = await flows.async_configure(result["flow_id"])
    return list(dict.fromkeys(shown)), result


def choices(result, field):
    return {
        each["value"]: each["label"]
        for each in result["data_schema"].schema[field].config["options"]
    }


@pytest.mark.parametrize("radio", ["ziggurat", "deconz"])
async def test_without_zha_the_flow_leads_into_zhas(rig):
    await rig.configure_zha()
    menu = await begin(rig)
    assert menu["menu_options"][0] == "zha"
    form = await rig.hass.config_entries.flow.async_configure(
        menu["flow_id"], {"next_step_id": "zha"}
    )
    assert form["step_id"] == "no_zha"
    result = await rig.finish_flow(form)
    assert result["result"].state is ConfigEntryState.LOADED
    await rig.run_zha_flow(result["next_flow"][1])
    node = await rig.join(meter())
    await rig.settle()
    assert number(rig, node, 0x0000) == TOTAL
    assert "zha" not in (await begin(rig))["menu_options"]


# zigpy-znp raises in a task of its own when it is unloaded with a frame in the air.
@pytest.mark.not_on("znp")
async def test_meters_are_listed_with_readings_and_can_be_left_out(rig):
    house, shed = meter(model="House"), meter({0x0400: None}, model="Shed")
    shed.add_endpoint(2, Metering({0x0000: 2**48 - 1, 0x0300: 0xFF}))
    await rig.start_zha()
    await rig.join(house, shed)
    form = await begin(rig)
    assert choices(form, "meters") == {
        f"{house.ieee}-1": "Simulated House: 12345.678 kWh, 1.5 kW",
        f"{shed.ieee}-1": "Simulated Shed #1: 12345.678 kWh",
    }
    await rig.hass.config_entries.flow.async_configure(
        form["flow_id"], {"meters": [f"{house.ieee}-1"]}
    )
    await rig.restart()
    await rig.settle()
    assert [each.title for each in rig.entry.subentries.values()] == ["Simulated House"]

    # The empty slot becomes a meter when it holds a value.
    shed.cluster(0x0702, 2).update({0x0000: 7, 0x0300: 1})
    await rig.advance(3700)
    assert rig.state(shed, 0x0000, 2).name == "Simulated Shed Total"

    flows = rig.hass.config_entries.subentries
    first, second = await add_meter(rig), await add_meter(rig)
    assert list(choices(first, "meter")) == [f"{shed.ieee}-1", "pair"]
    assert (await flows.async_configure(first["flow_id"], {}))[
        "type"
    ] is Result.CREATE_ENTRY
    assert (await flows.async_configure(second["flow_id"], {}))[
        "reason"
    ] == "already_configured"
    await rig.settle()
    assert number(rig, shed, 0x0000) == TOTAL


async def test_with_zha_down_the_entry_waits_for_it(rig):
    await rig.start_zha()
    node = await rig.join(meter())
    await rig.unplug()
    form = await begin(rig)
    assert form["step_id"] == "zha_not_running"
    await rig.finish_flow(form)
    assert (await add_meter(rig))["reason"] == "zha_not_running"
    await rig.replug()
    await rig.settle()
    assert number(rig, node, 0x0000) == TOTAL


async def test_with_zha_disabled_the_gateways_are_offered(rig):
    await rig.start_zha()
    entries = rig.hass.config_entries
    (zha,) = entries.async_entries("zha")
    await entries.async_set_disabled_by(zha.entry_id, ConfigEntryDisabler.USER)
    menu = await begin(rig)
    assert "glow" in menu["menu_options"]
    form = await entries.flow.async_configure(menu["flow_id"], {"next_step_id": "zha"})
    assert form["step_id"] == "zha_not_running"


async def test_pairing_with_an_install_code_from_the_first_flow(rig):
    await rig.start_zha()
    node = rig.network.add(meter(install_code=bytes.fromhex(CODE), poll_interval=1))
    rig.network.interference = Interference(delay=1)
    flows = rig.hass.config_entries.flow
    form = await begin(rig)
    assert form["step_id"] == "no_meters"
    form = await flows.async_configure(form["flow_id"], {"pair": True})
    form = await flows.async_configure(
        form["flow_id"], {"install_code": CODE[:-1] + "4", "address": node.ieee}
    )
    assert form["errors"] == {"install_code": "wrong_checksum"}
    assert not rig.network.permitting

    result = await flows.async_configure(
        form["flow_id"], {"install_code": CODE, "address": node.ieee}
    )
    shown, form = await follow_progress(rig, flows, result)
    assert shown == ["waiting", "interviewing"]
    assert list(choices(form, "meters")) == [f"{node.ieee}-1"]
    assert not rig.network.permitting
    await rig.finish_flow(form)
    await rig.settle()
    assert number(rig, node, 0x0000) == TOTAL


async def test_another_device_that_joins_is_not_taken_for_the_expected_meter(rig):
    await rig.start_zha()
    await rig.add_integration()
    flows, code = (
        rig.hass.config_entries.subentries,
        {"install_code": CODE, "address": ADDRESS},
    )
    result = await flows.async_configure((await add_meter(rig))["flow_id"], code)
    await rig.advance(1)
    await rig.join(meter())
    assert (await follow_progress(rig, flows, result))[1]["errors"] == {
        "base": "nothing_joined"
    }


async def test_a_stick_that_does_not_open_the_network_is_named(rig, monkeypatch):
    await rig.start_zha()
    await rig.add_integration()
    monkeypatch.setattr(rig.app, "permit", AsyncMock(side_effect=[TimeoutError, None]))
    flows = rig.hass.config_entries.subentries
    result = await flows.async_configure((await add_meter(rig))["flow_id"], {})
    assert (await follow_progress(rig, flows, result))[1]["errors"] == {
        "base": "radio_failed"
    }


async def test_pairing_later_names_each_failure(rig):
    await rig.start_zha()
    await rig.add_integration()
    flows, options = rig.hass.config_entries.subentries, rig.hass.config_entries.options
    await options.async_configure(
        (await options.async_init(rig.entry.entry_id))["flow_id"],
        {"adopt_new_meters": False},
    )
    flow_id = (await add_meter(rig))["flow_id"]

    async def attempt():
        return (
            await follow_progress(rig, flows, await flows.async_configure(flow_id, {}))
        )[1]

    assert (await attempt())["errors"] == {"base": "nothing_joined"}
    switch = Node()
    switch.add_endpoint(1, on_off_cluster())
    rig.network.add(switch)
    assert (await attempt())["errors"] == {"base": "not_a_meter"}
    mute = rig.network.add(meter())
    mute.filters.append(lambda frame: False)
    assert (await attempt())["errors"] == {"base": "interview_failed"}
    await rig.unplug()
    assert (await attempt())["errors"] == {"base": "zha_not_running"}
    await rig.replug()

    node = rig.network.add(meter())
    result = await attempt()
    assert (result["reason"], result["description_placeholders"]) == (
        "paired",
        {"reading": "12345.678 kWh, 1.5 kW"},
    )
    await rig.settle()
    assert number(rig, node, 0x0000) == TOTAL


async def test_closing_the_dialog_closes_the_network(rig):
    await rig.start_zha()
    await rig.add_integration()
    flows = rig.hass.config_entries.subentries
    result = await flows.async_configure((await add_meter(rig))["flow_id"], {})
    await rig.until(lambda: rig.network.permitting)
    flows.async_abort(result["flow_id"])
    await rig.advance(2)
    assert not rig.network.permitting


async def test_new_meters_wait_while_adopting_is_off_and_deleted_ones_stay_away(rig):
    old = await adopt(rig, meter())
    entries = rig.hass.config_entries
    entries.async_remove_subentry(rig.entry, subentry(rig, old).subentry_id)
    entries.async_update_entry(rig.entry, options={"adopt_new_meters": False})
    new = await rig.join(meter())
    rig.log.clear()
    await rig.advance(4000)
    assert not rig.entry.subentries
    assert not rig.log.requests

    entries.async_update_entry(rig.entry, options={"adopt_new_meters": True})
    await rig.settle()
    assert number(rig, new, 0x0000) == TOTAL
    await rig.restart()
    await rig.settle()
    assert subentry(rig, old) is None
    assert rig.entity_id(old, 0x0000) is None


@pytest.mark.parametrize(
    ("code", "address"),
    [
        (CODE, ADDRESS),
        ("83fe d340 7a93 9723 a5c6 39b2 6916 d505 c3b5\n", "00:12:4b:00:01:ab:cd:ef"),
        ("83FE-D340-7A93-9723-A5C6-39B2-6916-D505-C3B5", "00-12-4B-00-01-AB-CD-EF"),
        ("0x" + CODE, "0x00124b0001abcdef"),
        ("\ufeff83FE\u2013D34O\u00a07A939723A5C639B269l6D5O5C3B5", "OO124B0001ABCDEF"),
        (f"Z:{ADDRESS}$I:{CODE}%G$M:Maker", ""),
        (f"G$M:1234$S:55$D:1%Z$A:{ADDRESS}$I:{CODE}", ""),
        (f" {ADDRESS}|{CODE} ".lower(), ADDRESS),
        (f"RB01SG{'0' * 34}{ADDRESS}DLK{CODE}", ""),
    ],
)
def test_ways_of_typing_a_code(code, address):
    parsed = parse_join_key(code, address)
    assert (str(parsed.address), parsed.key.serialize().hex()) == (
        "00:12:4b:00:01:ab:cd:ef",
        KEY,
    )


@pytest.mark.parametrize(
    ("code", "address", "reason"),
    [
        (CODE[:-4], ADDRESS, "wrong_length"),
        (CODE * 100, ADDRESS, "wrong_length"),
        ("9" + CODE[1:], ADDRESS, "wrong_checksum"),
        (f"Z:{ADDRESS}$I:9{CODE[1:]}", "", "wrong_checksum"),
        (f"RB01SG{'0' * 34}{ADDRESS}DLK9{CODE[1:]}", "", "wrong_checksum"),
        ("RB01SG00", "", "invalid_code"),
        ("https://example.invalid", "", "invalid_code"),
        (CODE, "", "address_required"),
        (CODE, ADDRESS[2:], "invalid_address"),
        (f"{ADDRESS}|{CODE}", "0" * 16, "address_mismatch"),
    ],
)
def test_a_bad_code_is_named(code, address, reason):
    with pytest.raises(InvalidCodeError, match=reason):
        parse_join_key(code, address)


async def test_settings_preview_then_apply_without_a_reload(rig):
    node = await adopt(rig, meter())
    hub, flows = rig.entry.runtime_data, rig.hass.config_entries.subentries
    for settings, errors in (
        ({"divisor": 2.5}, {"scale": "not_whole"}),
        ({"max_rate": float("nan")}, {"totals": "not_a_number"}),
        ({"commodity": "water"}, {"scale": "unit_does_not_fit"}),
    ):
        assert (await submit_settings(rig, node, **settings))["errors"] == errors

    preview = await submit_settings(
        rig, node, divisor=100, unit="cubic_metre", commodity="water"
    )
    assert preview["description_placeholders"] == {
        "meter": subentry(rig, node).title,
        "scale_before": "× 1 ÷ 1000",  # noqa: RUF001
        "scale_after": "× 1 ÷ 100",  # noqa: RUF001
        "before": "12345.678 kWh, 1.5 kW",
        "after": "123456.78 m³, 15 m³/h",
    }
    assert (await flows.async_configure(preview["flow_id"]))["step_id"] == "preview"
    assert number(rig, node, 0x0000) == TOTAL
    await flows.async_configure(preview["flow_id"], {})
    await rig.advance(1)
    state = rig.state(node, 0x0000)
    assert (state.state, state.attributes["device_class"]) == ("123456.78", "water")
    assert rig.entry.runtime_data is hub

    await change_settings(rig, node)
    assert number(rig, node, 0x0000) == TOTAL
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    context = {"source": "reconfigure", "subentry_id": subentry(rig, node).subentry_id}
    assert (await flows.async_init((rig.entry.entry_id, "meter"), context=context))[
        "reason"
    ] == "not_loaded"
