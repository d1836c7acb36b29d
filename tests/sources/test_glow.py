"""A Glow on a real broker: its gas, its prices, its faults and its set-up."""

from decimal import Decimal
import time

from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo
import pytest

from custom_components.se_metering.diagnostics import async_get_config_entry_diagnostics
from simulator.gateways.glow import Broker, Glow
from tests.user import DOMAIN, errors_logged

from .home import POWER, TOTAL, begin, fill_in, finish, set_up, submit

ELECTRICITY, GAS = "SENSOR/electricitymeter", "SENSOR/gasmeter"


def changed(message, price=None, power=None, **imported):
    (meter,) = message.values()
    meter["energy"]["import"] |= imported
    meter["energy"]["import"]["price"] |= price or {}
    if power is not None:
        meter["power"]["value"] = power
    return message


def discovered(rig):
    return rig.hass.config_entries.flow.async_progress_by_handler(DOMAIN)


async def by_hand(rig, glow):
    """Set it up, and return a function that sends one message in its place."""
    shown = await set_up(rig, glow)
    await rig.advance(7)
    await glow.stop()

    async def send(topic, content, **options):
        await glow.publish(topic, content, **options)
        await rig.advance(6)

    return shown, send


@pytest.mark.usefixtures("all_entities_enabled")
async def test_gas_periods_and_rates(rig, glow, house):
    shown, _ = await by_hand(rig, glow)
    now = time.time()
    assert shown.number(TOTAL, 2) * 1000 == house.gas.total(now // 1800 * 1800)
    gas = glow.gas()["gasmeter"]["energy"]["import"]
    electricity = glow.electricity()["electricitymeter"]["energy"]["import"]
    for period, key in (("day", 0x0401), ("week", 0x0430), ("month", 0x0440)):
        assert float(shown.number(f"{key:#06x}")) == electricity[period] > 0
        in_kwh = shown.state(f"{key + 0x800:#06x}", 2)
        assert float(in_kwh.state) == gas[period] > 0
        assert in_kwh.attributes["unit_of_measurement"] == "kWh"
        assert shown.registered(f"{key:#06x}", 2) is None
    assert shown.number("standing_charge") == Decimal("0.5335")
    charge = shown.state("standing_charge", 2)
    assert (charge.state, charge.attributes["unit_of_measurement"]) == (
        "0.2962",
        "GBP/d",
    )
    await glow.publish("STATE", glow.state())
    await rig.advance(1)
    assert dr.async_get(rig.hass).async_get(shown.device_id).sw_version == "v1.8.13"


async def test_passing_zeros_and_nulls_change_nothing(rig, glow, caplog):
    shown, send = await by_hand(rig, glow)
    keys = [(k, e) for k in (TOTAL, "price", "standing_charge") for e in (1, 2)]
    before = [shown.number(*each) for each in keys]
    for nothing in (0, None):
        price = {"unitrate": nothing, "standingcharge": nothing}
        amounts = {"cumulative": nothing, "cumulativevol": nothing, "day": nothing}
        await send(GAS, changed(glow.gas(), price, **amounts))
        await send(ELECTRICITY, changed(glow.electricity(), price, **amounts))
        assert [shown.number(*each) for each in keys] == before
    # Nor does gas go back to kWh, even after a restart.
    await shown.reload()
    await rig.advance(1)
    await send(GAS, changed(glow.gas(), cumulativevol=0))
    await send(GAS, glow.gas())
    assert shown.state(TOTAL, 2).attributes["unit_of_measurement"] == "m³"
    assert shown.number(TOTAL, 2) == before[1]
    assert errors_logged(caplog) == []


async def test_electricity_can_be_free_or_pay(rig, glow, caplog):
    shown, send = await by_hand(rig, glow)
    await send(ELECTRICITY, changed(glow.electricity(), {"unitrate": -0.0215}))
    assert shown.number("price") == Decimal("-0.0215")
    for _ in range(22):
        await send(ELECTRICITY, changed(glow.electricity(), {"unitrate": 0}))
    assert shown.number("price") == 0
    assert errors_logged(caplog) == []


@pytest.mark.parametrize(
    ("sent", "kilowatts"), [(16775.716, -1.5), (4294965.796, -1.5), (99999.0, None)]
)
async def test_an_export_with_unsigned_bits(rig, glow, sent, kilowatts):
    shown, send = await by_hand(rig, glow)
    await send(ELECTRICITY, changed(glow.electricity(), power=sent))
    assert shown.number(POWER) == kilowatts


async def test_rubbish_is_silence(rig, glow, caplog):
    shown, send = await by_hand(rig, glow)
    padded = glow.electricity() | {"pad": "x" * 5000}
    for _ in range(4):
        for rubbish in (
            b"\xff{",
            b"[" * 4000,
            [],
            {"electricitymeter": 1},
            padded,
            b"",
        ):
            await send(ELECTRICITY, rubbish)
    assert not shown.available
    assert shown.state(TOTAL, 2).state == "unavailable"
    await send(ELECTRICITY, glow.electricity())
    assert shown.available
    assert errors_logged(caplog) == []


async def test_a_retained_reading_is_not_taken_for_a_new_one(rig, glow):
    shown, send = await by_hand(rig, glow)
    await send(ELECTRICITY, glow.electricity(), retain=True)
    await shown.reload(downtime=60)
    await rig.advance(10)
    assert not shown.available


async def test_it_recovers_when_the_broker_or_mqtt_restarts(rig, glow, broker):
    shown = await set_up(rig, glow)
    await broker.stop()
    await rig.until(lambda: not shown.available, 10)
    await broker.start()
    await rig.until(lambda: shown.available, 60)
    (mqtt,) = rig.hass.config_entries.async_entries("mqtt")
    await rig.hass.config_entries.async_reload(mqtt.entry_id)
    await rig.advance(200)
    assert shown.available


async def test_each_glow_is_discovered_once(rig, glow, house, broker, power_up):
    await rig.advance(30)
    (found,) = discovered(rig)
    first = await finish(rig, await submit(rig, found, {}))
    await rig.advance(30)
    assert discovered(rig) == []
    assert (await fill_in(rig, glow))["errors"] == {"base": "no_glow"}

    other = await power_up(Glow(house, broker, "025E00006102"))
    second = await set_up(rig, other)
    await glow.stop()
    await rig.advance(130)
    assert (first.available, second.available) == (False, True)
    assert second.registered(TOTAL).unique_id == "02:5e:00:00:61:02-1-0x0000"

    foreign = MqttServiceInfo("glow/1/SENSOR/x", "{}", 0, False, "glow/+/SENSOR/+", 0)
    assert (await begin(rig, "mqtt", foreign))["reason"] == "not_a_gateway"


async def test_another_prefix_keeps_the_meter(rig, glow):
    shown = await set_up(rig, glow)
    entity_id, glow.prefix = shown.entity_id(TOTAL), "home/meters"
    await rig.until(lambda: not shown.available)
    form = await begin(rig, "reconfigure", entry_id=shown.entry.entry_id)
    form = await submit(rig, form, {"prefix": "home/#"})
    assert form["errors"] == {"prefix": "invalid_prefix"}
    done = await submit(rig, form, {"prefix": "home/meters/"})
    assert done["reason"] == "gateway_updated"
    await rig.until(lambda: shown.available, 10)
    assert shown.entity_id(TOTAL) == entity_id


async def test_without_mqtt_the_form_says_so(rig, house):
    assert (await fill_in(rig, Glow(house, Broker())))["errors"] == {"base": "no_mqtt"}


async def test_its_diagnostics_name_the_problem(rig, glow, broker):
    async def problem():
        download = await async_get_config_entry_diagnostics(rig.hass, shown.entry)
        return download["gateway"]["problem"]

    shown = await set_up(rig, glow)
    await broker.stop()
    for _ in range(2):
        await rig.advance(200)
        assert await problem() == "the MQTT broker is not connected"
        await shown.reload()
    await broker.start()
    await rig.until(lambda: shown.available, 200)
    assert await problem() is None
    await glow.stop()
    await rig.advance(130)
    assert await problem() == "it is silent"
