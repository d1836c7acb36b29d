"""A price entity counts only in a unit that is known to be the home's money."""

import json

import pytest

from custom_components.se_metering.history.prices import Price
from custom_components.se_metering.protocol.scale import Dimension
from simulator.metering import meter
from tests.harness.shared import SHARED, shared
from tests.user import booked, change_settings, repairs, submit_settings

from . import meters
from .household import TOTAL, move_in, use

SPOT = "sensor.spot"
SAMPLES = sorted(path.name for path in SHARED.glob("prices/*.json"))
on_the_recorder = pytest.mark.parametrize("enable_statistics", [True])


def publish(hass, state, unit, entity_id=SPOT, **attributes):
    hass.states.async_set(entity_id, state, {"unit_of_measurement": unit, **attributes})


@on_the_recorder
@pytest.mark.parametrize("name", SAMPLES)
async def test_published_prices_are_booked_at_their_worth(recorder_mock, rig, name):
    text = await rig.hass.async_add_executor_job(shared("prices", name).read_text)
    sample = json.loads(text)
    node = await move_in(rig, meter(), currency=sample["currency"])
    due = 0
    for number, case in enumerate(sample["cases"]):
        entity_id = f"{SPOT}_{number}"
        publish(rig.hass, case["states"][0], case["unit"], entity_id)
        await change_settings(rig, node, price_entity=entity_id)
        await rig.advance(400)
        for state in case["states"]:
            publish(rig.hass, state, case["unit"], entity_id)
            await use(rig, node, 2000)
            await rig.advance(296)
            due += 2 * state * case["worth"]
        cost = await booked(rig, rig.entity_id(node, "cost"))
        assert cost == pytest.approx(due, abs=1e-5), case
    assert due


WORTH = {
    ("EUR", 1): "EUR/kWh, Eur/kwh, euro/kWh, €/KWh, € per kWh, €/kW·h",
    ("EUR", 0.01): "c/kWh, Cent/kWh, ct./kWh, c€/kWh, €ct/kWh, Euro cent/kWh, ¢/kWh, "
    "EUR ct/kWh, senti/kWh, s/kWh, centimes/kWh, céntimos/kWh, centų/kWh",
    ("EUR", 0.001): "€/MWh, EUR/mwh, EUR / MWh",
    ("EUR", 0.00001): "ct/MWh",
    ("EUR", 1000): "EUR/Wh",
    ("EUR", 0.0036): "€/GJ",
    ("GBP", 1): "GBP/kWH, £/kWh, gbp/kwh",
    ("GBP", 0.01): "p/kWh, GBp/kWh, GBX/kWh, pence per kWh",
    ("NOK", 1): "NOK/kWh, kr/kWh, kroner/kWh",
    ("NOK", 0.01): "øre/kWh, Øre/kWh, ore/kWh, NOK øre/kWh",
    ("DKK", 1): "kr./kWh, Dkr/kWh",
    ("SEK", 0.01): "öre/kWh, Öre/kWh, o\u0308re/kWh",
    ("CHF", 1): "Fr./kWh",
    ("CHF", 0.01): "Rp./kWh, Rappen/kWh, ct/kWh",
    ("IDR", 1): "Rp/kWh",
    ("PLN", 0.001): "zł/MWh, PLN/MWh",
    ("PLN", 0.01): "gr/kWh",
    ("CZK", 1): "Kč/kWh",
    ("HUF", 1): "Ft/kWh",
    ("RON", 0.01): "bani/kWh",
    ("UAH", 1): "грн/кВт·год",
    ("USD", 1): "$/kWh, US$/kWh",
    ("USD", 0.01): "¢/kWh, cents/kWh, US¢/kWh",
    ("CAD", 1): "$/kWh, C$/kWh",
    ("AUD", 0.01): "c/kWh",
    ("ZAR", 1): "R/kWh",
    ("JPY", 1): "円/kWh, ￥/kWh",
    ("KZT", 1): "KZT/kWh",
}
NO_PRICE = {
    "EUR": "°C, V, A, W, kWh, %, hPa, EUR, €, ct, €/h, €/d, EUR/kW, €/m³, €/100kWh, "
    "£/kWh, p/kWh, GBp/kWh, $/kWh, kr/kWh, öre/kWh, Rp/kWh, gr/kWh, zł/kWh, usd/kWh, "
    "g/kWh, gCO2eq/kWh, km/kWh, kWh/kWh, /kWh, k€/MWh, €/, €/kWh/h",
    "GBP": "€/kWh, c/kWh, ct/kWh, $/kWh",
    "SEK": "c/kWh, NOK/kWh, Dkr/kWh, €/MWh",
    "USD": "C$/kWh, A$/kWh, €ct/kWh, senti/kWh, p/kWh",
    "JPY": "c/kWh",
}


@pytest.mark.parametrize(("currency", "worth"), WORTH)
async def test_spellings_of_the_homes_money(books, hass, currency, worth):
    await hass.config.async_update(currency=currency)
    ours = books(price_entity=SPOT)
    for number, unit in enumerate(WORTH[currency, worth].split(", "), 1):
        publish(hass, number, unit)
        before = ours.cost
        await ours.use(1000)
        assert ours.cost - before == pytest.approx(number * worth), unit


@pytest.mark.parametrize(
    ("unit", "worth"), [("€/m³", 1), ("EUR/m3", 1), ("ct/l", 10), ("€/ccf", 0.353147)]
)
async def test_a_price_for_a_volume(books, hass, unit, worth):
    publish(hass, 1, unit)
    water = meters.meter(meters.CUBIC_METRE, meters.WATER, {TOTAL: 5000})
    ours = books(water, price_entity=SPOT)
    await ours.use(1000)
    assert ours.cost == worth


@pytest.mark.parametrize("currency", NO_PRICE)
async def test_the_form_refuses_any_other_unit(rig, currency):
    node = await move_in(rig, meter({0x0001: 5}), currency=currency)
    for unit in NO_PRICE[currency].split(", "):
        publish(rig.hass, 21, unit)
        for field in ("price_entity", "export_price_entity"):
            form = await submit_settings(rig, node, **{field: SPOT})
            assert list(form.get("errors", {}).values()) == ["not_a_price"], unit


async def test_the_form_heeds_what_else_the_entity_says(rig):
    node = await move_in(rig, meter(), currency="DKK")
    for state, unit, attributes in (
        (80, "Øre/kWh", {"currency": "NOK"}),
        (0.9, None, {"device_class": "power_factor"}),
        (12, None, {"state_class": "total_increasing"}),
        ("cheap", None, {}),
    ):
        publish(rig.hass, state, unit, **attributes)
        form = await submit_settings(rig, node, price_entity=SPOT)
        assert list(form.get("errors", {}).values()) == ["not_a_price"], state
    publish(rig.hass, 80, "Øre/kWh", currency="DKK", state_class="total")
    await change_settings(rig, node, price_entity=SPOT)


async def test_a_number_that_the_user_types_needs_no_per(books, hass):
    publish(hass, 30, "ct", "input_number.price")
    ours = books(price_entity="input_number.price")
    await ours.use(1000)
    assert ours.cost == 0.3


async def test_a_unit_that_turns_foreign_leaves_the_last_price(books, hass):
    publish(hass, 20, "ct/kWh")
    ours = books(price_entity=SPOT)
    publish(hass, 230, "öre/kWh")
    await ours.use(1000)
    await ours.use(1000, seconds=3600)
    assert (ours.cost, ours.repairs) == (0.4, [("price_entity_silent", "error")])
    publish(hass, 300, "€/MWh")
    await ours.use(1000)
    assert (ours.cost, ours.repairs) == (0.7, [])


@on_the_recorder
@pytest.mark.parametrize(
    ("unit", "cost", "told"),
    [("senti/kWh", 0.0924, []), ("£/kWh", 0, ["price_entity_silent"])],
)
async def test_a_price_that_was_guessed_and_stored_does_not_hold(
    recorder_mock, rig, monkeypatch, unit, cost, told
):
    node = await move_in(rig, meter())
    publish(rig.hass, 9.24, unit)
    with monkeypatch.context() as earlier:
        # The last release took any word before the slash for the home's money.
        for module in ("price_entity", "checks"):
            earlier.setattr(
                f"custom_components.se_metering.features.tariffs.{module}.unit_size",
                lambda *_: Price(1, Dimension.ENERGY),
            )
        await change_settings(rig, node, price_entity=SPOT)
        await rig.advance(400)
        await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(400)
    await use(rig, node, 1000)
    assert await booked(rig, rig.entity_id(node, "cost")) == pytest.approx(cost)
    assert [each.translation_key for each in repairs(rig)] == told
