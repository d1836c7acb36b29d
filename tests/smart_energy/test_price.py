"""Prices, from the meter only."""

from dataclasses import replace

from homeassistant.components.energy import async_get_manager
from homeassistant.components.energy.validate import async_validate
from homeassistant.setup import async_setup_component
import pytest

from simulator.metering import meter, price_cluster
from simulator.smart_energy import Offer, PriceServer, make_smart_energy
from tests.backfill.house import DELIVERED, hours, logging_meter, truth
from tests.user import booked, errors_logged

from .helpers import (
    HOUR,
    NOON,
    PRICE,
    advance_to,
    diagnostics,
    smart_meter,
    start,
)

DAY_RATE = Offer(event_id=1, price=25, start=NOON - HOUR, minutes=120, tier=2)
PEAK = Offer(event_id=2, price=3875, decimals=4, start=NOON + HOUR, minutes=30, tier=3)
FLAT = Offer(event_id=10, price=20)


def shown(rig, node):
    return rig.state(node, "price").state, rig.state(node, "next_price").state


@pytest.mark.parametrize("clock_error", [0, 600])
async def test_it_changes_by_the_meters_clock_and_expires(rig, clock_error, caplog):
    node = smart_meter(DAY_RATE, replace(PEAK, label="Evening"))
    node.clock_error = clock_error
    node.cluster(PRICE).label(2, "Day")
    await start(rig, node)
    change = NOON + HOUR - clock_error

    assert shown(rig, node) == ("0.25", "0.3875")
    attributes = rig.state(node, "price").attributes
    assert dict(attributes) == {
        "state_class": "measurement",
        "unit_of_measurement": "EUR/kWh",
        "friendly_name": "Simulated Meter Price",
        "currency": "EUR",
        "tier": 2,
        "tier_label": "Day",
        "starts_at": f"2026-06-15T{'10:50' if clock_error else '11:00'}:00+00:00",
        "ends_at": f"2026-06-15T{'12:50' if clock_error else '13:00'}:00+00:00",
    }
    assert rig.state(node, "next_price").attributes["tier_label"] == "Evening"
    assert rig.state(node, "export_price") is None

    # From here on the meter says nothing of prices, and a reload loses none.
    node.filters.append(lambda frame: frame.cluster != PRICE)
    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    for at, expected in (
        (change - 0.1, ("0.25", "0.3875")),
        (change + 0.1, ("0.3875", "unknown")),
        (change + 1799.9, ("0.3875", "unknown")),
        (change + 1800.1, ("unknown", "unknown")),
    ):
        await advance_to(rig, at)
        assert shown(rig, node) == expected
    assert rig.state(node, "price").attributes["unit_of_measurement"] == "EUR/kWh"
    (described,) = (await diagnostics(rig))["meters"]
    assert described["price"]["clock_lead"] == clock_error
    assert not errors_logged(caplog)


async def test_what_the_meter_publishes_cancels_and_forgets(rig, caplog):
    node = await start(rig, smart_meter(FLAT))
    server = node.cluster(PRICE)
    since = rig.state(node, "price").attributes["starts_at"]
    await rig.advance(HOUR + 60)
    assert rig.state(node, "price").attributes["starts_at"] == since
    assert rig.state(node, "price").attributes["ends_at"] is None

    async def after(change, seconds=1):
        change()
        await rig.advance(seconds)
        return shown(rig, node)

    older = Offer(event_id=9, price=1)
    assert await after(lambda: server.publish(older)) == ("0.2", "unknown")

    event = Offer(event_id=11, price=90, start=NOON + 9 * HOUR, acknowledge=True)
    assert await after(lambda: server.publish(event)) == ("0.2", "0.9")
    await rig.advance(HOUR + 60)
    # On a slow stick, the hourly look at the schedule is acknowledged as well.
    told = {(each.issuer_event_id, each.control) for each in server.acknowledgements}
    assert told == {(11, 1)}
    assert len(server.acknowledgements) <= 1 + (rig.stick.radio_type == "deconz")
    assert await after(lambda: server.cancel(event), 30) == ("0.2", "unknown")
    assert rig.state(node, "price").attributes["ends_at"] is None

    paid = Offer(event_id=12, price=30, export_price=7, tier=1)
    assert await after(lambda: server.publish(paid)) == ("0.3", "unknown")
    assert rig.state(node, "export_price").state == "0.07"
    # Labels for tiers 1 and 99, a cut-off price, and a command that we do not know.
    server.send(0x08, bytes(12) + b"\x00\x01\x02\x01\x04N\x00<i\x63\x01x")
    server.send(0x00, bytes(9))
    server.send(0x01, bytes(20))
    await rig.advance(1)
    assert rig.state(node, "price").attributes["tier_label"] == "N <i"

    # After a reset it counts its events from 1 again, and after the next it has none.
    server.offers = [Offer(event_id=1, price=15)]
    assert await after(node.join, 30) == ("0.15", "unknown")
    server.offers = []
    assert await after(node.join, 30) == ("unknown", "unknown")
    assert not errors_logged(caplog)


async def test_a_clock_that_is_set_moves_the_prices_with_it(rig):
    node = await start(rig, smart_meter(DAY_RATE, PEAK))
    node.clock_error = 1800
    node.cluster(PRICE).publish(PEAK)
    await advance_to(rig, NOON + 1799)
    assert shown(rig, node) == ("0.25", "0.3875")
    await rig.advance(2)
    assert shown(rig, node) == ("0.3875", "unknown")


async def test_units_and_currencies(rig):
    node = await start(rig, smart_meter(FLAT))
    rig.hass.config.currency = "CHF"
    for number, (terms, expected) in enumerate(
        (
            ({"unit": 0x81, "currency": 826}, ("0.2", "GBP/m³")),
            # An imperial gallon is 4.54609 litres.
            ({"unit": 0x05, "price": 454609, "decimals": 7}, ("0.01", "EUR/L")),
            ({"currency": 0}, ("0.2", "CHF/kWh")),
            ({"currency": 1}, ("0.2", "XXX/kWh")),
            ({"price": 0}, ("0", "EUR/kWh")),
            ({"price": 0xFFFF_FFFF}, ("unknown", "EUR/kWh")),
            ({"unit": 0x55}, ("unknown", "EUR")),
        ),
        11,
    ):
        node.cluster(PRICE).publish(replace(FLAT, event_id=number, **terms))
        await rig.advance(2)
        state = rig.state(node, "price")
        assert (state.state, state.attributes["unit_of_measurement"]) == expected


async def test_a_price_on_another_endpoint_of_a_battery_meter(rig):
    node = meter(poll_interval=5)
    node.add_endpoint(2, PriceServer(FLAT))
    await start(rig, node)
    await rig.advance(300)
    assert rig.state(node, "price").state == "0.2"
    assert (2, PRICE, rig.network.settings.ieee, 1) in node.zdo.bindings


async def test_a_cluster_that_gives_no_price_is_left_in_peace(rig):
    refusing, mute = meter({}, price_cluster()), meter({}, price_cluster())
    mute.cluster(PRICE).commands[0x00] = lambda request: request.ignore()
    await start(rig, refusing, mute)
    await rig.advance(4 * HOUR)
    assert len(rig.log.where(mute, cluster=PRICE).requests) <= 10
    await rig.restart()
    await rig.settle()
    assert len(rig.log.where(refusing, cluster=PRICE).requests) == 1
    assert rig.state(refusing, "price") is None
    assert not [each for each in refusing.zdo.bindings if each.cluster == PRICE]


@pytest.mark.parametrize("enable_statistics", [True])
async def test_the_energy_dashboard_accepts_it(recorder_mock, rig):
    node = await start(rig, smart_meter(DAY_RATE, PEAK))
    assert await async_setup_component(rig.hass, "energy", {})
    total = rig.entity_id(node, 0x0000)
    source = {
        "type": "grid",
        "stat_energy_from": total,
        "entity_energy_price": rig.entity_id(node, "price"),
        "cost_adjustment_day": 0,
    } | dict.fromkeys(("stat_cost", "number_energy_price"))
    await (await async_get_manager(rig.hass)).async_update({"energy_sources": [source]})
    for at, counted in ((NOON + 1700, 12_345_698), (NOON + 4000, 12_345_708)):
        await advance_to(rig, at)
        node.metering.push({0x0000: counted})
    assert await booked(rig, total) == pytest.approx(0.03)

    assert float(rig.hass.states.get(f"{total}_cost").state) == pytest.approx(
        0.02 * 0.25 + 0.01 * 0.3875
    )
    assert (await async_validate(rig.hass)).as_dict()["energy_sources"] == [[]]


async def test_prices_seen_price_the_imported_history(recorder_mock, rig):
    rig.hass.config.currency = "EUR"
    node = make_smart_energy(logging_meter())
    node.cluster(PRICE).offers = [
        DAY_RATE,
        # 0.10 a megajoule is 0.36 a kWh.
        Offer(event_id=2, price=10, unit=0x0C, start=NOON + HOUR, minutes=60),
        Offer(event_id=3, price=99, unit=0x01, start=NOON + 2 * HOUR, minutes=60),
        Offer(event_id=4, price=50, start=NOON + 3 * HOUR, minutes=60),
    ]
    await start(rig, node)
    await rig.advance(120)
    await rig.restart(downtime=5 * HOUR)
    await rig.advance(900)

    used = truth(NOON - HOUR, NOON + 4 * HOUR)
    prices = {NOON - HOUR: 0.25, NOON: 0.25, NOON + HOUR: 0.36, NOON + 3 * HOUR: 0.5}
    assert await hours(rig, node, f"{DELIVERED}_cost") == pytest.approx(
        {hour: used[hour] * price for hour, price in prices.items()}
    )
