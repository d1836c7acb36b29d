"""Tariffs that the recorded homes lack, in the formats of commit 30e8fc3."""

import json
from pathlib import Path
from zlib import crc32

from homeassistant.helpers.recorder import get_instance
from homeassistant.util.dt import utc_from_timestamp
import pytest

from simulator.metering import meter
from tests.bill.household import HOUR, TIER_1, TIER_2, TOTAL, at, move_in, until, use
from tests.integration.household import with_recorder
from tests.tariffs.home import booked_by_hour, costs, give_past, hours_since
from tests.user import booked, change_settings, errors_logged, subentry

pytestmark = with_recorder

FIRST = int(at("2026-06-01T00:00Z"))
GAS = {0x0300: 1, 0x0306: 1}
HOMES = {
    "a spot price, most of it filed": (
        {},
        {"price_entity": "sensor.spot"},
        lambda hour: {"cost": {"0": hour % 7 / 10 - 0.1}},
        2,
    ),
    "tiers": (
        {TIER_1: 1000, TIER_2: 1000},
        {"tier_1_price": 0.2, "tier_2_price": 0.4},
        lambda hour: {"cost": {"256": 0.1 if hour < 100 else 0.2, "258": 0.4}},
        0.2,
    ),
    "gas by the kWh": (
        GAS,
        {"price_per_unit": 0.1, "calorific_value": 36},
        lambda hour: {"gas_energy": {"0": 10}, "cost": {"0": 0.8 if hour < 100 else 1}},
        1,
    ),
}


def write_journal(path, records):
    lines = (json.dumps(each).encode() for each in records)
    header = b'71309a33 {"version":1}\n'
    path.parent.mkdir(parents=True)
    path.write_bytes(header + b"".join(b"%08x %b\n" % (crc32(e), e) for e in lines))


@pytest.mark.parametrize(
    ("values", "settings", "rates", "now"), HOMES.values(), ids=HOMES
)
async def test_the_costs_stay_and_a_fix_is_priced_as_then(
    rig, hass_storage, caplog, values, settings, rates, now
):
    """It has used 1 kWh or 1 m³ an hour since the first, on its first register."""
    rig.hass.states.async_set("sensor.spot", 2)
    node = await move_in(rig, meter(values))
    settings = settings | {"standing_charge": 0.7}
    await change_settings(rig, node, **settings)
    hours = [*hours_since("2026-06-01")]
    prices = {
        each: next(iter(rates(n)["cost"].values())) for n, each in enumerate(hours)
    }
    counting = {TOTAL, *values.keys() & {TIER_1}}
    for register in counting | values.keys() & {TIER_2}:
        await give_past(
            rig.hass,
            rig.entity_id(node, register),
            lambda _, r=register: int(r in counting),
            "2026-06-01",
        )
    cost, total = rig.entity_id(node, "cost"), sum(prices.values())
    await give_past(rig.hass, cost, lambda hour: prices[hour.timestamp()], "2026-06-01")
    name = subentry(rig, node).unique_id
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)

    terms = [
        [each, rates(n)]
        for n, each in enumerate(hours)
        if not n or rates(n) != rates(n - 1)
    ]
    folder = Path(rig.hass.config.path(".storage", "se_metering_tariffs"))
    filed = ({"since": since, "rates": each} for since, each in terms[:-20])
    write_journal(
        folder / name.replace(":", "").replace("-", "_") / "2026-06.log", filed
    )
    days = {
        f"2026-06-{day + 1:02}": {
            "standing_charge": 0.5 if day < 10 else 0.7,
            "amounts": {"cost": sum([*prices.values()][24 * day : 24 * day + 24])},
        }
        for day in range(15)
    }
    book = {
        "opened_at": FIRST,
        "billed_since": FIRST,
        "standing_charge": 0.7,
        "totals": {"cost": total},
        "days": days,
        "unrecorded": {},
        "counted": {},
        "terms": terms[-20:],
        "last_prices": {"published": {}, "standing_charge": None, "entities": {}},
        "check_from": None,
    }
    hass_storage["se_metering.bills"] |= {"version": 1, "data": {name: book}}
    del hass_storage["se_metering.tariffs"], hass_storage["se_metering.prices"]
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(620)
    await rig.restart()

    assert subentry(rig, node).data == settings
    assert await booked_by_hour(rig, cost) == pytest.approx(prices)
    assert float(rig.state(node, "bill").state) == pytest.approx(total + 8.5)
    (found,) = (await costs(rig, start="2026-06-01", end="2026-07-01")).values()
    assert [
        found[key] for key in ("cost", "standing_charges", "estimated", "unpriced")
    ] == (pytest.approx([total, 8.5, 0, 0]))

    await until(rig, "2026-06-15T12:30Z")
    await use(rig, node, 1000, *counting)
    fifth = FIRST + 5 * HOUR
    for entity_id in (rig.entity_id(node, each) for each in counting):
        unit = rig.hass.states.get(entity_id).attributes["unit_of_measurement"]
        get_instance(rig.hass).async_adjust_statistics(
            entity_id, utc_from_timestamp(fifth), 2, unit
        )
    assert await booked(rig, cost) == pytest.approx(total + now + 2 * prices[fifth])
    assert errors_logged(caplog) == []
