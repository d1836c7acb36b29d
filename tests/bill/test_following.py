"""The money follows the statistics, whatever is done to them or to the meter."""

from copy import deepcopy

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_dumps
from homeassistant.helpers.recorder import get_instance
from homeassistant.util.dt import utc_from_timestamp
import pytest

from custom_components.se_metering.statistics.ledger import get_ledger
from simulator.metering import meter
from simulator.smart_energy import PRICE, Offer
from tests.smart_energy.helpers import diagnostics, smart_meter
from tests.user import booked, change_settings, errors_logged, repairs, submit_settings

from .household import (
    EXPORTED,
    HOUR,
    TIER_1,
    TIER_2,
    TOTAL,
    at,
    hours,
    priced,
    shows,
    until,
    use,
)

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
]


async def cost_booked(rig, node):
    return round(await booked(rig, rig.entity_id(node, "cost")), 6)


async def test_a_fix_of_the_past_is_priced_as_then_and_can_be_undone(rig):
    node = await priced(rig)
    await use(rig, node, 4000)
    await until(rig, "2026-06-15T13:10Z")
    await change_settings(rig, node, price_per_unit=0.5)
    await rig.advance(400)
    await use(rig, node, 1000)
    await until(rig, "2026-06-15T14:01Z")
    await rig.restart()

    ledger = get_ledger(rig.hass)
    await ledger.fix("a", rig.entity_id(node, TOTAL), {at("2026-06-15T12:12Z"): -3})
    await rig.advance(1)
    shows(rig, node, cost="0.75", bill="0.75")
    await until(rig, "2026-06-15T15:01Z")
    assert await hours(rig, node, "cost") == {"12": 0.25, "13": 0.5}

    await ledger.undo("a")
    assert await cost_booked(rig, node) == 1.5
    shows(rig, node, cost="1.5", bill="1.5")


async def test_an_adjustment_by_hand_reaches_the_bill(rig):
    node = await priced(rig)
    await use(rig, node, 4000)
    await rig.advance(400)
    get_instance(rig.hass).async_adjust_statistics(
        rig.entity_id(node, TOTAL),
        utc_from_timestamp(at("2026-06-15T12:05Z")),
        -1,
        "kWh",
    )
    await until(rig, "2026-06-15T13:01Z")
    shows(rig, node, bill="0.75")
    assert await cost_booked(rig, node) == 0.75


async def test_a_corrected_divisor_costs_nothing_even_for_a_moment(rig, caplog):
    node = await priced(rig)
    await use(rig, node, 1000)
    await rig.advance(400)
    shown = []
    stop = rig.hass.bus.async_listen(
        "state_changed", lambda _: shown.append(float(rig.state(node, "bill").state))
    )
    await change_settings(rig, node, price_per_unit=0.25, divisor=100)
    await rig.advance(700)
    await use(rig, node, 100)
    kwh = await booked(rig, rig.entity_id(node, TOTAL))
    assert await cost_booked(rig, node) == pytest.approx(kwh * 0.25)
    stop()
    assert 0.5 <= max(shown) == float(rig.state(node, "bill").state) < 3
    assert errors_logged(caplog) == []


@pytest.mark.parametrize(
    "recorder_config", [{"exclude": {"entities": ["sensor.not_recorded"]}}]
)
@pytest.mark.parametrize("persistent_database", [True])
async def test_the_bill_is_corrected_beside_an_export_that_is_not_recorded(rig):
    node = await priced(rig, meter({TOTAL: 5000, EXPORTED: 5000}))
    er.async_get(rig.hass).async_update_entity(
        rig.entity_id(node, EXPORTED), new_entity_id="sensor.not_recorded"
    )
    await change_settings(rig, node, price_per_unit=0.25, divisor=100)
    await rig.advance(700)
    for _ in range(8):
        await use(rig, node, 50)
        await rig.advance(150)
    assert await cost_booked(rig, node) == 1

    total = rig.entity_id(node, TOTAL)
    get_instance(rig.hass).async_adjust_statistics(
        total, utc_from_timestamp(at("2026-06-15T12:30Z")), -3, "kWh"
    )
    await until(rig, "2026-06-15T13:01Z")
    assert await booked(rig, total) == pytest.approx(1)
    assert await cost_booked(rig, node) == 0.25
    shows(rig, node, bill="0.25")


async def test_use_during_an_outage_is_priced_by_its_hours(rig):
    rig.hass.states.async_set("sensor.spot", "0.4")
    node = await priced(rig, price_entity="sensor.spot")
    await until(rig, "2026-06-15T13:00Z")
    await use(rig, node, 1)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    node.metering[TOTAL] += 6000
    await until(rig, "2026-06-15T16:02Z")
    rig.hass.states.async_set("sensor.spot", "0.1")
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await until(rig, "2026-06-15T16:30Z")
    await use(rig, node, 1000)
    await until(rig, "2026-06-15T17:01Z")
    kwh = await hours(rig, node, TOTAL)
    assert kwh["14"] == pytest.approx(2, abs=0.05)
    due = {hour: each * 0.4 for hour, each in kwh.items()}
    # The outage's last seconds have the mean price of their five minutes.
    due["16"] = 1 * 0.1 + (kwh["16"] - 1) * (2 * 0.4 + 3 * 0.1) / 5
    assert await hours(rig, node, "cost") == pytest.approx(due, abs=2e-4)
    shows(rig, node, bill=f"{sum(due.values()):.2f}")


async def test_a_price_that_was_published_while_we_were_away_holds_from_its_start(rig):
    node = await priced(rig, smart_meter(), billing_day=1)
    prices, noon = node.cluster(PRICE), int(at("2026-06-15T12:00Z"))
    prices.publish(Offer(event_id=1, price=31, start=noon, minutes=120))
    prices.publish(Offer(event_id=2, price=12, start=noon + 2 * HOUR, minutes=180))
    await until(rig, "2026-06-15T13:00Z")
    await use(rig, node, 1)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    node.metering[TOTAL] += 6000
    await until(rig, "2026-06-15T15:30Z")
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await until(rig, "2026-06-15T16:01Z")
    kwh = await hours(rig, node, TOTAL)
    assert kwh["14"] > 2
    due = {hour: each * (0.31 if hour == "13" else 0.12) for hour, each in kwh.items()}
    assert await hours(rig, node, "cost") == pytest.approx(due, abs=2e-4)


async def test_adding_the_integration_again_takes_nothing_from_the_cost(rig):
    node = await priced(rig)
    await use(rig, node, 4000)
    assert await cost_booked(rig, node) == 1
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    await rig.add_integration()
    await rig.advance(400)
    await change_settings(rig, node, price_per_unit=0.5)
    await rig.advance(400)
    await use(rig, node, 1000)
    assert await cost_booked(rig, node) == 1.5


async def test_the_bill_stays_right_with_renamed_and_disabled_sensors(rig):
    node = await priced(rig)
    registry = er.async_get(rig.hass)
    for key in (TOTAL, "cost"):
        registry.async_update_entity(
            rig.entity_id(node, key), new_entity_id=f"sensor.renamed_{key}"
        )
    await rig.advance(400)
    await use(rig, node, 2000)
    assert await cost_booked(rig, node) == 0.5
    for key, bill in (("cost", "1.00"), (TOTAL, "1.50")):
        registry.async_update_entity(
            rig.entity_id(node, key), disabled_by=er.RegistryEntryDisabler.USER
        )
        await rig.advance(400)
        await use(rig, node, 2000)
        await rig.advance(HOUR)
        shows(rig, node, bill=bill)


async def test_a_register_that_starts_counting_without_a_price_is_told_of(rig):
    node = await priced(rig, meter({TIER_1: 1000, TIER_2: 0}), tier_1_price=0.2)
    node.metering[TIER_2] = 500
    await rig.advance(HOUR)
    assert [each.translation_key for each in repairs(rig)] == ["price_missing"]
    await change_settings(rig, node, tier_1_price=0.2, tier_2_price=0.6)
    assert repairs(rig) == []
    await rig.advance(400)
    await use(rig, node, 1000, TIER_2)
    assert await cost_booked(rig, node) == 0.6


async def test_the_first_use_of_a_priced_register_counts(rig):
    node = meter({TIER_1: 1000, TIER_2: 0})
    await priced(rig, node, tier_1_price=0.2, price_per_unit=0.6)
    await use(rig, node, 500, TIER_2)
    await rig.advance(HOUR)
    shows(rig, node, bill="0.30")
    assert await cost_booked(rig, node) == 0.3


async def test_a_takeover_and_a_store_from_before_a_crash_change_no_money(
    rig, hass_storage
):
    node = await priced(rig)
    await use(rig, node, 1000)
    await change_settings(rig, node, price_per_unit=0.25, keep_history=True)
    await rig.advance(600)
    await rig.flush_stores()
    older = deepcopy(hass_storage["se_metering.bills"])
    await use(rig, node, 2000)
    assert await cost_booked(rig, node) == 0.75

    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    hass_storage["se_metering.bills"] = older
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(400)
    await use(rig, node, 1000)
    await until(rig, "2026-06-15T14:01Z")
    assert sum((await hours(rig, node, "cost")).values()) == 1
    shows(rig, node, cost="1", bill="1")
    assert '"price_per_unit":0.25' in json_dumps(await diagnostics(rig))


async def test_a_deleted_price_entity_does_not_block_other_settings(rig):
    rig.hass.states.async_set("sensor.spot", "0.4")
    node = await priced(rig, price_entity="sensor.spot")
    rig.hass.states.async_remove("sensor.spot")
    await change_settings(rig, node, price_entity="sensor.spot", poll_interval=60)
    refused = await submit_settings(rig, node, price_entity="sensor.never")
    assert refused["errors"] == {"tariff": "no_such_entity"}
