"""Which meter pays what, in which unit, and what is refused."""

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.setup import async_setup_component
import pytest
import voluptuous as vol

from simulator.metering import meter
from simulator.smart_energy import PRICE, Offer
from tests.actions.test_rights import allow
from tests.bill.household import TIER_1, TIER_2, move_in, until
from tests.integration.household import with_recorder
from tests.past.house import act
from tests.protect.user import Sensor, protect
from tests.smart_energy.helpers import smart_meter
from tests.user import DOMAIN, booked, change_settings, submit_settings

from .home import (
    costs,
    house_and_fridge,
    list_on_dashboard,
    live_in,
    ours,
    remove_tariff,
    sensor,
    set_tariff,
)

pytestmark = with_recorder

DAY = {"start": "2026-06-10", "end": "2026-06-11"}
SINCE = "2026-06-01"
MONEY = ("cost", "compensation", "standing_charges", "unpriced")


async def test_the_dashboard_says_what_is_supply_export_and_solar(rig, hass_ws_client):
    await live_in(rig)
    names = {
        "Day": 2,
        "Night": 1,
        "Return": 0.5,
        "Solar": 3,
        "Kitchen": 0.2,
        "Oven": 0.1,
    }
    made = {
        name: await sensor(rig, name, lambda _, e=e: e, SINCE)
        for name, e in names.items()
    }
    ids = {name: each.entity_id for name, each in made.items()}
    grid = {"type": "grid", "cost_adjustment_day": 0}
    await list_on_dashboard(
        rig,
        grid | {"stat_energy_from": ids["Day"], "stat_energy_to": ids["Return"]},
        grid | {"stat_energy_from": ids["Night"]},
        {"type": "solar", "stat_energy_from": ids["Solar"]},
        devices=[
            {"stat_consumption": ids["Kitchen"]},
            {"stat_consumption": ids["Oven"], "included_in_stat": ids["Kitchen"]},
        ],
    )
    await protect(rig, *ids.values())
    await set_tariff(
        rig, SINCE, price_per_unit=0.25, export_price_per_unit=0.1, standing_charge=1
    )
    found = await costs(rig, **DAY)
    assert {name: [each[key] for key in MONEY] for name, each in found.items()} == {
        "Day": [12, 0, 1, 0],
        "Night": [6, 0, 0, 0],
        "Return": [0, 1.2, 0, 0],
        "Solar": [0, 0, 0, 72],
        "Kitchen": [1.2, 0, 0, 0],
        "Oven": [0.6, 0, 0, 0],
    }
    # None of them has the whole bill.
    keys = {"cost", "compensation", "bill"}
    assert [ours(rig, each.device_id).keys() & keys for each in made.values()] == [
        {"cost"},
        {"cost"},
        {"compensation"},
        *[set()] * 3,
    ]

    socket = await hass_ws_client(rig.hass)
    await socket.send_json_auto_id({"type": f"{DOMAIN}/list_meters"})
    listed = (await socket.receive_json())["result"]
    assert listed["has_solar"]
    assert [(each["role"], each["included_in"]) for each in listed["meters"]] == [
        *[("supply", None)] * 2,
        ("export", None),
        ("production", None),
        ("appliance", None),
        ("appliance", ids["Kitchen"]),
    ]
    await socket.close()


async def test_a_homes_price_is_per_cubic_metre_whatever_its_meters_show(rig):
    await live_in(rig)
    water, gas = {"device_class": "water"}, {"device_class": "gas"}
    made = [
        await sensor(rig, "Tap", lambda _: 10, SINCE, **water, unit_of_measurement="L"),
        await sensor(rig, "Gas", lambda _: 1, SINCE, **gas, unit_of_measurement="m³"),
        await sensor(rig, "House", lambda _: 500, SINCE, unit_of_measurement="Wh"),
    ]
    await protect(rig, *(each.entity_id for each in made))
    await set_tariff(rig, SINCE, price_per_unit=0.25)
    await set_tariff(rig, SINCE, commodity="water", price_per_unit=4)
    # 36 MJ are 10 kWh.
    await set_tariff(
        rig, SINCE, commodity="gas", price_per_unit=0.1, calorific_value=36
    )

    async def day(**data):
        return [
            (e["use"], e["unit"], e["cost"])
            for e in (await costs(rig, **DAY, **data)).values()
        ]

    assert await day() == [(0.24, "m³", 0.96), (24, "m³", 24), (12, "kWh", 3)]
    # A tariff that names nobody is for electricity.
    assert [each[2] for each in await day(tariff={"price_per_unit": 1})] == [
        0.96,
        24,
        12,
    ]
    other = {"price_per_unit": 0.01, "price_unit": "L"}
    assert await day(commodity="water", tariff=other) == [(0.24, "m³", 2.4)]


async def test_the_past_of_a_price_without_statistics_outlasts_its_states(rig):
    _, fridge = await house_and_fridge(rig, SINCE)
    for hour, cents in ((13, 20), (14, 50)):
        await until(rig, f"2026-06-15T{hour}:00Z")
        rig.hass.states.async_set(
            "input_number.price", cents, {"unit_of_measurement": "ct"}
        )
        await rig.advance(1800)
        fridge.say(100_000 + (hour - 12) / 2)
    await until(rig, "2026-06-15T15:01Z")
    await set_tariff(rig, SINCE, price_entity="input_number.price")
    await rig.advance(1)
    await rig.hass.services.async_call(
        "recorder", "purge", {"keep_days": 0}, blocking=True
    )
    await rig.advance(1)
    found = (await costs(rig, start="2026-06-15", end="2026-06-16"))["Fridge"]
    assert [found[key] for key in ("cost", "estimated", "unpriced")] == [0.35, 0, 0.6]


BAND = {"from": "16:00", "to": "21:00", "price": 1}


async def test_what_makes_no_sense_is_refused_and_changes_nothing(rig):
    await live_in(rig)
    tap = await sensor(
        rig, "Tap", lambda _: 1, SINCE, device_class="water", unit_of_measurement="m³"
    )
    house = await sensor(rig, "House", lambda _: 1, SINCE)
    shed = await sensor(rig, "Shed", lambda _: 1, SINCE)
    await protect(rig, tap.entity_id, house.entity_id, shed.entity_id)
    await set_tariff(rig, SINCE, price_per_unit=0.3)
    await set_tariff(rig, SINCE, device_id=shed.device_id, same_as=house.device_id)
    for name, unit in (("gas", "EUR/m³"), ("pounds", "GBP/kWh"), ("spot", "EUR/kWh")):
        rig.hass.states.async_set(f"sensor.{name}", 1, {"unit_of_measurement": unit})
    before = await act(rig.hass, "get_tariffs"), await costs(rig, **DAY)

    own = {"device_id": house.device_id}
    for tariff, words in (
        ({"bands": [BAND | {"to": "16:00"}]}, "band 1 has no length"),
        ({"bands": [BAND | {"from": "25:00"}]}, "time of day"),
        ({"bands": [BAND | {"from": 960}]}, "in quotes"),
        ({"bands": [BAND, BAND | {"from": "17:00"}]}, "band 2 never holds"),
        ({"bands": [BAND | {"days": ["monday"]}]}, "one of"),
        ({"bands": [BAND | {"days": []}]}, "at least 1"),
        ({"bands": [BAND | {"months": [13]}]}, "from 1 to 12"),
        ({"bands": [{"from": "16:00", "to": "21:00"}]}, "required"),
        ({"bands": [BAND] * 101}, "at most 100"),
        ({"price_per_unit": "nan"}, "expected a number"),
        ({"price_per_unit": 1, "vat_percent": 121}, "from 0 to 100"),
        ({}, "is empty"),
        ({"price_per_unit": 1, "price_unit": "m³"}, "another unit"),
        ({**own, "price_per_unit": 1, "price_unit": "MJ"}, "another unit"),
        ({"price_entity": "sensor.gas"}, "does not hold a price"),
        ({"price_entity": "sensor.pounds"}, "does not hold a price"),
        ({"price_entity": "sensor.spot", "price_per_unit": 1}, "not both"),
        ({"price_per_unit": 1, "calorific_value": 39}, "only for a gas meter"),
        ({"same_as": tap.device_id}, "measures the same"),
        ({"same_as": house.device_id, "vat_percent": 21}, "not both"),
        ({**own, "same_as": shed.device_id}, "takes its price from this one"),
        ({**own, "same_as": house.device_id}, "takes its price from this one"),
    ):
        with pytest.raises((vol.Invalid, ServiceValidationError), match=words):
            await set_tariff(rig, SINCE, **tariff)
        whose = {key: tariff.pop(key) for key in own.keys() & tariff.keys()}
        with pytest.raises((vol.Invalid, ServiceValidationError), match=words):
            await costs(rig, **whose, tariff=tariff)
    for call, words in (
        (lambda: costs(rig, start="2026-02-01", end="2026-01-01"), "before the end"),
        (lambda: costs(rig, start="2015-12-01"), "more than 10 years"),
        (lambda: costs(rig, device_id="absent"), "not a meter"),
        (lambda: set_tariff(rig, "2015-12-31", price_per_unit=1), "more than 10 years"),
        (lambda: set_tariff(rig, **own, commodity="gas", price_per_unit=1), "either"),
        (lambda: remove_tariff(rig, "2026-06-02"), "No such tariff"),
    ):
        with pytest.raises(ServiceValidationError, match=words):
            await call()
    assert (await act(rig.hass, "get_tariffs"), await costs(rig, **DAY)) == before
    assert (await costs(rig, start="2016-01-01"))["House"]["use"] == 0
    assert (await costs(rig, start="2030-01-01", end="2031-01-01"))["House"][
        "cost"
    ] == 0


async def test_bands_in_a_meters_form_are_checked_too(rig):
    node = await move_in(rig, meter())
    await set_tariff(rig, device_id=rig.device_id(node), bands=[BAND])
    await rig.advance(1)
    form = await submit_settings(rig, node, bands=[BAND, BAND])
    assert form["errors"] == {"tariff": "bad_bands"}
    assert "never holds" in form["description_placeholders"]["problem"]


async def test_a_tariff_gives_away_no_price_that_its_caller_may_not_read(
    rig, hass_read_only_user, hass_ws_client, hass_read_only_access_token
):
    node = await move_in(rig, meter())
    rig.hass.states.async_set("sensor.secret", 1)
    allow(rig.hass, hass_read_only_user, {"device_ids": {rig.device_id(node): True}})
    data = DAY | {"device_id": rig.device_id(node)}
    context = Context(user_id=hass_read_only_user.id)
    assert await act(
        rig.hass, "get_costs", context, **data, tariff={"price_per_unit": 1}
    )
    with pytest.raises(Unauthorized):
        await act(
            rig.hass,
            "get_costs",
            context,
            **data,
            tariff={"price_entity": "sensor.secret"},
        )
    socket = await hass_ws_client(rig.hass, hass_read_only_access_token)
    await socket.send_json_auto_id({"type": f"{DOMAIN}/list_meters"})
    assert (await socket.receive_json())["error"]["code"] == "unauthorized"
    await socket.close()


async def test_a_meters_card_is_told_the_price_that_its_bill_uses(rig, open_card):
    node = smart_meter()
    node.metering.update({TIER_1: 5, TIER_2: 5, 0x0020: 2})
    await move_in(rig, node)
    node.cluster(PRICE).publish(Offer(event_id=1, price=31))
    await rig.advance(60)
    card = await open_card(node, chart=False)
    assert "price" not in card.shown
    await change_settings(rig, node, tier_1_price=0.1, tier_2_price=0.5)
    assert card.shown["price"] == {"amount": 0.5, "unit": "kWh"}
    await change_settings(rig, node)
    await set_tariff(rig, bands=[BAND], vat_percent=100)
    await rig.advance(1)
    following = {"amount": 2, "at": "2026-06-15T16:00:00+00:00"}
    assert card.shown["price"] == {"amount": 0.62, "unit": "kWh", "next": following}


async def test_a_statistic_that_begins_within_an_hour_has_no_use_before_that(rig):
    await live_in(rig)
    assert await async_setup_component(rig.hass, "sensor", {})
    await until(rig, "2026-06-15 12:31")
    house = Sensor(rig.hass, "house", "House", friendly_name="House").say(100)
    await protect(rig, house.entity_id)
    band = {"from": "12:00", "to": "12:30", "price": 9}
    await set_tariff(rig, "2026-06-15", price_per_unit=0.3, bands=[band])
    await rig.advance(600)
    house.say(102)
    await rig.advance(3600)
    (found,) = (await costs(rig, start="2026-06-15", end="2026-06-16")).values()
    assert (found["use"], found["cost"]) == (2, 0.6)
    assert await booked(rig, ours(rig, found["device_id"])["cost"]) == pytest.approx(
        0.6
    )
