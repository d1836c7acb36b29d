"""Setting a tariff, and where its prices come from. No recorder runs here."""

import time

from homeassistant.helpers import entity_registry as er

from simulator.metering import meter
from simulator.smart_energy import PRICE, Offer
from tests.smart_energy.helpers import smart_meter
from tests.user import change_settings, repairs, subentry, submit_settings

from .household import (
    EXPORTED,
    HOUR,
    TIER_1,
    TIER_2,
    last_bill,
    move_in,
    shows,
    use,
)

KEYS = ("cost", "compensation", "bill", "projected_bill", "gas_energy")


def present(rig, node):
    return {key for key in KEYS if rig.entity_id(node, key)}


def set_price(rig, value, unit=None, entity_id="sensor.spot"):
    rig.hass.states.async_set(entity_id, value, {"unit_of_measurement": unit})


async def test_entities_come_and_go_with_the_tariff(rig):
    node = await move_in(rig, meter({EXPORTED: 5, TIER_1: 7}))
    for settings, keys in (
        ({"tier_1_name": "Day"}, set()),
        ({"billing_day": 3}, set()),
        ({"export_price_per_unit": -0.01}, {"compensation"}),
        ({"price_per_unit": 0}, {"cost", "bill", "projected_bill"}),
        ({}, set()),
    ):
        await change_settings(rig, node, **settings)
        assert present(rig, node) == keys
        name = "Day" if "tier_1_name" in settings else "Tier 1"
        assert rig.state(node, TIER_1).name.endswith(f" {name} imported")

    await use(rig, node, 1000)
    await change_settings(rig, node, price_per_unit=0.3)
    await use(rig, node, 100)
    shows(rig, node, cost="0.03")


async def test_the_projection_and_the_days_that_nobody_watched(rig):
    node = await move_in(rig, meter())
    await change_settings(
        rig, node, price_per_unit=0.25, standing_charge=0.5, billing_day=20
    )
    set_at = time.time()
    await use(rig, node, 8000)
    await rig.restart(downtime=23 * HOUR)
    shows(rig, node, bill="3.00", projected_bill=None)
    await rig.advance(set_at + 24 * HOUR + 1 - time.time())
    await change_settings(
        rig, node, price_per_unit=0.25, standing_charge=0.6, billing_day=20
    )
    # 2.00 a day for 4.5 days; one day at 0.50, and four at 0.60.
    shows(rig, node, bill="3.10", projected_bill="11.90")
    assert rig.state(node, "bill").attributes["counted_from"] == "2026-06-15"

    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.restart(downtime=5 * 24 * HOUR)
    shows(rig, node, bill="1.20")
    assert last_bill(rig, node) == 4.9


async def test_a_price_entity_in_any_unit_that_is_renamed_or_falls_silent(rig):
    registry = er.async_get(rig.hass)
    spot = registry.async_get_or_create("sensor", "market", "spot").entity_id
    node = await move_in(rig, meter())
    set_price(rig, "unknown", "ct/kWh", spot)
    await change_settings(rig, node, price_entity=spot)
    for step, (value, unit) in enumerate(
        (
            (20, "ct/kWh"),
            (200, "€/MWh"),
            (0.2, None),
            (0.0002, "EUR/Wh"),
            ("nan", "EUR/kWh"),
            ("1e999", "EUR/kWh"),
            (9, "USD/kWh"),
            ("unavailable", None),
        ),
        1,
    ):
        set_price(rig, value, unit, spot)
        await rig.advance(60)
        await use(rig, node, 100)
        shows(rig, node, bill=f"{step * 0.02:.2f}")
    assert repairs(rig) == []
    await rig.advance(HOUR)
    await use(rig, node, 100)
    assert [each.translation_key for each in repairs(rig)] == ["price_entity_silent"]

    registry.async_update_entity(spot, new_entity_id="sensor.moved")
    set_price(rig, 1, None, "sensor.moved")
    await rig.advance(60)
    await use(rig, node, 100)
    assert subentry(rig, node).data["price_entity"] == "sensor.moved"
    shows(rig, node, bill="0.28")
    assert repairs(rig) == []


async def test_the_meters_own_price_holds_where_the_user_gives_none(rig):
    node = await move_in(rig, smart_meter())
    prices, now = node.cluster(PRICE), int(time.time())
    prices.publish(Offer(event_id=1, price=31, start=now - 60, minutes=61))
    prices.publish(Offer(event_id=2, price=12, start=now + HOUR))
    await rig.advance(60)
    assert present(rig, node) == set()
    await change_settings(rig, node, billing_day=1)
    await use(rig, node, 1000)
    await rig.advance(HOUR)
    await use(rig, node, 1000)
    shows(rig, node, cost="0.43")
    await change_settings(rig, node, price_per_unit=1)
    await use(rig, node, 10)
    shows(rig, node, cost="0.44")


async def test_what_cannot_be_a_tariff_is_refused(rig):
    node = await move_in(rig, meter({TIER_1: 7, TIER_2: 9}))
    set_price(rig, 1, "EUR/kWh")
    for name, unit in (("power", "kW"), ("dollars", "USD/kWh"), ("water", "EUR/m³")):
        set_price(rig, 1, unit, f"sensor.{name}")
    set_price(rig, 1, "EUR/day", "sensor.daily")
    for settings, error in (
        ({"billing_day": 29}, "out_of_range"),
        ({"price_per_unit": "nan"}, "not_a_number"),
        ({"price_entity": "sensor.spot", "tier_1_price": 1}, "price_given_twice"),
        ({"price_entity": "sensor.absent"}, "no_such_entity"),
        *(
            ({"price_entity": f"sensor.{name}"}, "not_a_price")
            for name in ("power", "dollars", "water", "daily")
        ),
    ):
        result = await submit_settings(rig, node, **settings)
        assert list(result["errors"].values()) == [error], settings
    assert subentry(rig, node).data == {}


async def test_what_cannot_turn_gas_into_kwh_is_refused(rig):
    node = await move_in(rig, meter({0x0300: 1, 0x0306: 1}))
    for settings, error in (
        ({"calorific_value": 11.1}, "out_of_range"),
        ({"calorific_value": 39, "commodity": "water"}, "not_a_gas_volume"),
        ({"volume_correction": 1.02}, "needs_calorific_value"),
    ):
        result = await submit_settings(rig, node, **settings)
        assert result["errors"] == {"tariff": error}, settings
    assert subentry(rig, node).data == {}


async def test_the_card_is_told_of_the_bill_and_the_named_tiers(rig, open_card):
    node = await move_in(rig, meter({TIER_1: 7, TIER_2: 9}))
    card = await open_card(node, chart=False)
    assert card.shown["meter"].keys().isdisjoint({"bills", "tiers"})
    await change_settings(rig, node, tier_2_name="<b>Peak", price_per_unit=0.3)
    await rig.advance(1)
    assert card.shown["meter"]["bills"] == {
        "bill": rig.entity_id(node, "bill"),
        "projected": rig.entity_id(node, "projected_bill"),
    }
    assert card.shown["meter"]["tiers"] == [
        {"number": 2, "name": "<b>Peak", "entity_id": rig.entity_id(node, TIER_2)}
    ]
