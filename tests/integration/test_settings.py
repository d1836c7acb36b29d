"""The settings form as the dialog sends it: in sections."""

from homeassistant.data_entry_flow import InvalidData
from homeassistant.helpers import (
    config_validation as cv,
    device_registry as dr,
    entity_registry as er,
)
from homeassistant.util.unit_system import METRIC_SYSTEM, US_CUSTOMARY_SYSTEM
import probatio
import pytest

from custom_components.se_metering.runtime.settings import SettingError, text
from simulator.household import plug, solar_home
from simulator.metering import meter
from tests.user import adopt, change_settings, number, subentry, submit_settings

WATER = {0x0000: 1_162_577, 0x0300: 1, 0x0302: 1000, 0x0306: 2}


async def open_form(rig, node):
    context = {"source": "reconfigure", "subentry_id": subentry(rig, node).subentry_id}
    flows = rig.hass.config_entries.subentries
    return await flows.async_init((rig.entry.entry_id, "meter"), context=context)


async def answer(rig, form, **answers):
    flows = rig.hass.config_entries.subentries
    return await flows.async_configure(form["flow_id"], answers)


def drawn(form):
    """Each field that the dialog draws, with the value that it starts with."""
    sections = probatio.to_field_list(
        form["data_schema"], custom_serializer=cv.custom_serializer
    )
    return {
        field["name"]: field["description"]["suggested_value"]
        for section in sections
        for field in section["schema"]
    }


async def test_the_form_names_the_meter_and_shows_its_count_and_scale(rig):
    node = await adopt(rig, meter())
    dr.async_get(rig.hass).async_update_device(
        rig.device_id(node), name_by_user="[Shed](x)"
    )
    assert (await open_form(rig, node))["description_placeholders"] == {
        "meter": r"\[Shed\](x)",
        "reading": "12345.678 kWh, 1.5 kW",
        "count": "12345678",
        "scale": "× 1 ÷ 1000",  # noqa: RUF001
        "divisor": "1000",
        "tenfold_divisor": "10000",
        "summary": "**\\[Shed\\](x)** reads **12345.678 kWh, 1.5 kW**.\n\n"
        "It sends a count of 12345678, which is scaled by × 1 ÷ 1000.",  # noqa: RUF001
    }


async def test_only_what_applies_is_drawn_and_nothing_stored_is_lost(rig):
    socket, house = plug(), solar_home()
    await adopt(rig, socket, house)
    of_a_house = {"reading", "unit", "export_price_per_unit", "allow_supply_control"}
    assert of_a_house & drawn(await open_form(rig, socket)).keys() == set()
    fields = drawn(await open_form(rig, house)).keys()
    assert of_a_house < fields
    assert not fields & {"all_entities", "credit_decimals"}

    stored = {"provider_id": 0, "of_a_tier_gone_quiet": "Night"}
    rig.hass.config_entries.async_update_subentry(
        rig.entry, subentry(rig, socket), data=stored
    )
    form = await open_form(rig, socket)
    assert drawn(form)["provider_id"] == 0
    await answer(rig, form, scale={"divisor": None}, advanced={"poll_interval": 60.0})
    assert subentry(rig, socket).data == {
        "poll_interval": 60,
        "of_a_tier_gone_quiet": "Night",
    }


async def test_a_refusal_names_its_field_and_keeps_what_was_typed(rig):
    node = await adopt(rig, meter())
    form = await open_form(rig, node)
    form = await answer(rig, form, scale={"divisor": -1}, advanced={"provider_id": 7})
    assert form["errors"] == {"scale": "out_of_range"}
    placeholders = form["description_placeholders"]
    assert [placeholders[key] for key in ("field", "least", "most")] == [
        "Divisor",
        "1",
        "1000000000",
    ]
    assert (drawn(form)["divisor"], drawn(form)["provider_id"]) == (-1, 7)
    for scale, reason in (
        ({"divisor": "ten"}, "not_a_number"),
        ({"unit": "furlong"}, "not_offered"),
    ):
        assert (await answer(rig, form, scale=scale))["errors"] == {"scale": reason}
    for nonsense in ({"divisor": 1}, {"scale": {"divsor": 1}}, {"scale": 5}):
        with pytest.raises(InvalidData):
            await answer(rig, form, **nonsense)
    assert subentry(rig, node).data == {}


def test_a_text_is_one_short_line():
    assert text(9)(" Off\n peak ") == "Off peak"
    with pytest.raises(SettingError, match="too_long"):
        text(3)("Night")


async def test_the_preview_has_a_way_back_and_outlasts_a_reload(rig):
    node = await adopt(rig, meter())
    preview = await answer(rig, await open_form(rig, node), scale={"divisor": 10})
    form = await answer(rig, preview, back=True)
    assert drawn(form)["divisor"] == 10
    assert subentry(rig, node).data == {}

    preview = await answer(rig, form, scale={"divisor": 10_000})
    await rig.restart()
    await answer(rig, preview)
    await rig.advance(1)
    assert float(number(rig, node, 0x0000)) == 1234.5678

    preview = await submit_settings(rig, node, divisor=5)
    rig.hass.config_entries.async_remove_subentry(
        rig.entry, subentry(rig, node).subentry_id
    )
    assert (await answer(rig, preview))["reason"] == "not_loaded"


@pytest.mark.parametrize(
    ("system", "chosen", "unit", "words"),
    [
        (METRIC_SYSTEM, None, "litre", "1162.577 L = 1.162577 m³"),
        (METRIC_SYSTEM, "L", "litre", "1162.577 L"),
        (METRIC_SYSTEM, "L", "imperial_gallon", "1162.577 imp gal = 5285.17967393 L"),
        (US_CUSTOMARY_SYSTEM, None, "litre", "1162.577 L = 41.056019293 ft³"),
    ],
)
async def test_the_preview_and_the_sensor_agree(rig, system, chosen, unit, words):
    rig.hass.config.units = system
    node = await adopt(rig, meter(WATER))
    if chosen:
        er.async_get(rig.hass).async_update_entity_options(
            rig.entity_id(node, 0x0000), "sensor", {"unit_of_measurement": chosen}
        )
    preview = await submit_settings(rig, node, unit=unit)
    total = preview["description_placeholders"]["after"].split(", ")[0]
    assert total == words
    await answer(rig, preview)
    await rig.advance(1)
    state, (*_, amount, symbol) = rig.state(node, 0x0000), total.split()
    assert float(state.state) == pytest.approx(float(amount))
    assert state.attributes["unit_of_measurement"] == symbol


async def test_the_preview_includes_the_offset_from_the_dial(rig):
    node = await adopt(rig, meter({0x0000: 500}))
    await change_settings(rig, node, reading=1000)
    node.metering.push({0x0000: 510})
    await rig.advance(60)
    preview = await submit_settings(rig, node, divisor=100)
    assert preview["description_placeholders"]["after"].startswith("1000.1 kWh")
    await answer(rig, preview)
    assert float(number(rig, node, 0x0000)) == 1000.1


async def test_a_change_is_checked_again_when_it_is_confirmed(rig):
    node = await adopt(rig, meter(WATER))
    preview = await submit_settings(rig, node, commodity="water", divisor=100)
    node.metering.push({0x0300: 0})
    await rig.advance(1)
    assert (await answer(rig, preview))["errors"] == {"scale": "unit_does_not_fit"}


async def test_a_counter_without_a_unit_has_no_section_for_demand(rig):
    node = await adopt(rig, meter({0x0000: 42_000, 0x0300: 0x0B, 0x0400: None}))
    form = await open_form(rig, node)
    assert form["description_placeholders"]["reading"] == "42"
    assert "demand" not in form["data_schema"].schema
