"""A tariff is set, corrected and removed, and everything follows."""

import asyncio

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from custom_components.se_metering.statistics import ledger
from custom_components.se_metering.statistics.tables import RecorderError, Statistic
from simulator.metering import meter, on_off_cluster
from tests.bill.household import TOTAL, until, use
from tests.integration.household import with_recorder
from tests.past.house import act, tables_of
from tests.protect.user import change_meter, put_on_dashboard, sensors_entry
from tests.test_examples import notifications, run_example
from tests.user import booked, change_settings, enabled_keys, errors_logged, subentry

from .home import (
    booked_by_hour,
    booked_in,
    costs,
    give_past,
    house_and_fridge,
    live_in,
    local,
    ours,
    remove_tariff,
    set_tariff,
    shown,
)

pytestmark = with_recorder

MAY = {"start": "2026-05-01", "end": "2026-06-01"}
HOURS_THIS_YEAR = 165 * 24 + 12
"""It is noon on 15 June."""


async def tariffs(rig, **whose):
    return (await act(rig.hass, "get_tariffs", **whose))["tariffs"]


async def test_one_price_gives_a_whole_bill_and_a_plug_no_entity(rig, caplog):
    await live_in(rig)
    house, plug = meter({TOTAL: 9_000_000}), meter({TOTAL: 600_000}, on_off_cluster())
    await rig.start_zha()
    await rig.join(house, plug)
    await give_past(rig.hass, rig.zha_state(house).entity_id, lambda _: 1, "2026-01-01")
    await give_past(
        rig.hass, rig.zha_state(plug).entity_id, lambda _: 0.05, "2026-01-01"
    )
    await rig.add_integration(protect=True)
    await rig.advance(400)
    before = enabled_keys(rig, plug), enabled_keys(rig, house)
    await set_tariff(rig, "2026-01-01", price_per_unit=0.3, standing_charge=0.5)

    assert enabled_keys(rig, plug) == before[0]
    assert enabled_keys(rig, house) - before[1] == {"cost", "bill", "projected_bill"}
    bill = rig.state(house, "bill")
    # 14.5 days of 24 kWh, and 15 standing charges.
    assert float(bill.state) == pytest.approx(14.5 * 24 * 0.3 + 7.5)
    assert bill.attributes["counted_from"] == "2026-06-01"
    assert bill.attributes["last_bill"] == pytest.approx(31 * (24 * 0.3 + 0.5))
    assert float(rig.state(house, "projected_bill").state) == pytest.approx(
        231, abs=0.2
    )
    found = await act(rig.hass, "get_costs", device_id=rig.device_id(plug), **MAY)
    assert found == {
        "currency": "EUR",
        "meters": [
            {
                "device_id": rig.device_id(plug),
                "endpoint": 1,
                "name": "Simulated Meter",
                "use": 37.2,
                "unit": "kWh",
                "cost": 11.16,
                "compensation": 0,
                "standing_charges": 0,
                "estimated": 0,
                "unpriced": 0,
            }
        ],
    }

    await use(rig, house, 2000)
    await rig.restart()
    due = (HOURS_THIS_YEAR + 2) * 0.3
    assert await booked(rig, rig.entity_id(house, "cost")) == pytest.approx(due)
    assert float(rig.state(house, "cost").state) == pytest.approx(due)
    assert errors_logged(caplog) == []


async def test_a_mistyped_price_is_corrected_and_a_wrong_tariff_removed(rig):
    house, _ = await house_and_fridge(rig)
    dashboards = await put_on_dashboard(rig, house.entity_id)
    await set_tariff(rig, "2026-01-01", price_per_unit=30)
    await rig.advance(620)
    cost = ours(rig, house.device_id)["cost"]
    helper = {"utility_meter": {"spent": {"source": cost}}}
    assert await async_setup_component(rig.hass, "utility_meter", helper)
    house.say(100_000.5)
    await rig.advance(300)
    house.say(100_001)
    await until(rig, "2026-06-15T13:01Z")
    others = [await booked_by_hour(rig, e) for e in (dashboards, house.entity_id)]
    counted = float(rig.hass.states.get("sensor.spent").state)

    async def assert_costs(until_april, since_may):
        may = (await costs(rig, **MAY))["House"]["cost"]
        assert (
            may
            == await booked_in(rig, cost, *MAY.values())
            == round(744 * since_may, 2)
        )
        due = 120 * 24 * until_april + (45.5 * 24 + 1) * since_may
        assert float(rig.hass.states.get(cost).state) == pytest.approx(due)
        assert await booked(rig, cost) == pytest.approx(due)

    await set_tariff(rig, "2026-01-01", price_per_unit=0.3)
    await assert_costs(0.3, 0.3)
    told = await set_tariff(rig, "2026-05-01", price_per_unit=0.9)
    assert told == {"changed_from": "2026-05-01T00:00:00+00:00", "changed_until": None}
    await assert_costs(0.3, 0.9)
    told = await set_tariff(rig, "2026-01-01", price_per_unit=0.2)
    assert told["changed_until"] == "2026-05-01T00:00:00+00:00"
    await assert_costs(0.2, 0.9)
    await remove_tariff(rig, "2026-05-01")
    await assert_costs(0.2, 0.2)
    assert await tariffs(rig) == [
        {
            "commodity": "electricity",
            "valid_from": "2026-01-01",
            "starts_at": "2026-01-01T00:00:00+00:00",
            "price_per_unit": 0.2,
            "price_unit": "kwh",
        }
    ]
    # What we did not make is not repriced, and takes no leap of the cost for use.
    for name, hours in zip((dashboards, house.entity_id), others, strict=True):
        assert (await booked_by_hour(rig, name)).items() >= hours.items()
    assert float(rig.hass.states.get("sensor.spent").state) == pytest.approx(counted)

    await remove_tariff(rig, "2026-01-01")
    assert ours(rig, house.device_id).keys().isdisjoint({"cost", "bill"})
    assert await booked(rig, cost) == pytest.approx(0, abs=1e-6)
    found = (await costs(rig, **MAY))["House"]
    assert (found["cost"], found["unpriced"]) == (0, 744)


async def test_a_cost_that_has_leapt_books_nothing_after_we_are_gone(rig):
    house, _ = await house_and_fridge(rig)
    await set_tariff(rig, "2026-06-15", price_per_unit=0.3)
    await rig.advance(620)
    cost = ours(rig, house.device_id)["cost"]
    await set_tariff(rig, "2026-01-01", price_per_unit=0.3)
    await rig.hass.config_entries.async_remove(sensors_entry(rig).entry_id)
    assert await booked(rig, cost) == pytest.approx(HOURS_THIS_YEAR * 0.3)


async def test_a_tariff_in_the_future_waits_and_then_shows_in_the_settings(rig):
    await live_in(rig)
    node = meter()
    node.metering.reporting.sample_interval = 900
    await rig.start_zha()
    await rig.join(node)
    await rig.add_integration()
    await change_settings(rig, node, price_per_unit=0.2)
    own = {"device_id": rig.device_id(node)}
    await set_tariff(rig, "2026-06-16", **own, price_per_unit=0.4, vat_percent=25)
    assert subentry(rig, node).data == {"price_per_unit": 0.2}
    await rig.advance(400)
    await use(rig, node, 1000)
    await rig.restart(downtime=local("2026-06-15 23:40") - local("2026-06-15 12:10"))
    await until(rig, "2026-06-16T00:10Z")
    await use(rig, node, 1000)
    assert await booked(rig, rig.entity_id(node, "cost")) == pytest.approx(0.2 + 0.5)
    assert subentry(rig, node).data == {"price_per_unit": 0.4, "vat_percent": 25}

    # Saving the form as it is adds nothing, and emptying it leaves it to the home's.
    await change_settings(rig, node, price_per_unit=0.4, vat_percent=25)
    assert [e["valid_from"] for e in await tariffs(rig, **own)] == [
        "2026-06-15",
        "2026-06-16",
    ]
    await set_tariff(rig, "2026-01-01", price_per_unit=1)
    await change_settings(rig, node)
    await rig.advance(400)
    await use(rig, node, 1000)
    assert await booked(rig, rig.entity_id(node, "cost")) == pytest.approx(1.7)


async def test_a_billing_day_of_its_own_adds_to_the_homes_tariff(rig):
    house, fridge = await house_and_fridge(rig)
    await set_tariff(rig, "2026-01-01", price_per_unit=0.25, standing_charge=1)
    await change_meter(rig, billing_day=10)
    assert float(shown(rig, house.device_id, "bill").state) == 5.5 * 24 * 0.25 + 6
    await set_tariff(rig, "2026-01-01", device_id=fridge.device_id, billing_day=1)
    assert float(shown(rig, fridge.device_id, "bill").state) == pytest.approx(
        14.5 * 24 * 0.05 * 0.25
    )


async def test_another_tariff_is_tried_and_nothing_is_stored(rig):
    house, fridge = await house_and_fridge(rig)
    await set_tariff(rig, "2026-01-01", price_per_unit=0.3)
    await rig.advance(620)
    cost = ours(rig, house.device_id)["cost"]
    before = await tariffs(rig), await tables_of(rig.hass, cost)
    night = {"from": "23:00", "to": "07:00", "price": 0.1}
    other = {"bands": [night], "price_per_unit": 0.4, "standing_charge": 0.2}
    found = await costs(rig, **MAY, tariff=other)
    day = 8 * 0.1 + 16 * 0.4
    assert [(each["cost"], each["standing_charges"]) for each in found.values()] == [
        (pytest.approx(31 * day), pytest.approx(6.2)),
        (pytest.approx(31 * day * 0.05), 0),
    ]
    assert (await costs(rig, **MAY, device_id=fridge.device_id, tariff=other)) == {
        "Fridge": found["Fridge"]
    }
    assert (await tariffs(rig), await tables_of(rig.hass, cost)) == before


@pytest.mark.parametrize("turn", [1, 2, 4])
async def test_a_repricing_that_is_cut_off_is_finished_after_a_start(
    rig, monkeypatch, turn
):
    house, _ = await house_and_fridge(rig)
    await set_tariff(rig, "2026-01-01", price_per_unit=0.3)
    await rig.advance(620)
    cost, turns, shift = ours(rig, house.device_id)["cost"], [], Statistic.shift

    def failing(self, amounts):
        turns.append(len(amounts))
        if len(turns) >= turn:
            raise RecorderError
        shift(self, amounts)

    monkeypatch.setattr(Statistic, "shift", failing)
    await set_tariff(rig, "2026-01-01", price_per_unit=0.5)
    monkeypatch.undo()
    assert max(turns) <= ledger.ROWS_AT_ONCE + 1
    await rig.hass.config_entries.async_reload(sensors_entry(rig).entry_id)
    assert await booked(rig, cost) == pytest.approx(HOURS_THIS_YEAR * 0.5)
    assert {round(e, 6) for e in (await booked_by_hour(rig, cost)).values()} == {0.5}


async def test_tariffs_that_are_set_at_once_all_hold(rig):
    house, _ = await house_and_fridge(rig)
    await set_tariff(rig, price_per_unit=9)
    await rig.advance(620)
    calls = (
        act(
            rig.hass,
            "set_tariff",
            commodity="electricity",
            valid_from=day,
            price_per_unit=price,
        )
        for day, price in (
            ("2026-03-01", 0.3),
            ("2026-01-01", 0.1),
            ("2026-02-01", 0.2),
        )
    )
    await rig.run(asyncio.gather(*calls))
    due = 24 * (31 * 0.1 + 28 * 0.2 + 106.5 * 0.3)
    assert await booked(rig, ours(rig, house.device_id)["cost"]) == pytest.approx(due)


async def test_a_cost_sensor_that_was_off_gets_its_past_when_it_is_on(rig):
    house, _ = await house_and_fridge(rig)
    await set_tariff(rig, price_per_unit=0.3)
    registry, cost = er.async_get(rig.hass), ours(rig, house.device_id)["cost"]
    registry.async_update_entity(cost, disabled_by=er.RegistryEntryDisabler.USER)
    await rig.advance(60)
    await set_tariff(rig, "2026-01-01", price_per_unit=0.3)
    await rig.advance(620)
    registry.async_update_entity(cost, disabled_by=None)
    await rig.advance(620)
    assert await booked(rig, cost) == pytest.approx(HOURS_THIS_YEAR * 0.3)


async def test_the_manuals_script(rig):
    await house_and_fridge(rig)
    await rig.run(await run_example(rig, "bill.md"))
    # 31 days of 16 hours at 0.35 and 8 at 0.15.
    assert notifications(rig) == ["House: 210.8. Fridge: 10.54."]
    assert [each["price_per_unit"] for each in await tariffs(rig)] == [0.3]
