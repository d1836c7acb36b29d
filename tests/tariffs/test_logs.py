"""A meter's log, its export, its cost sensor and `get_costs` all say the same."""

import pytest

from tests.backfill.house import (
    DAY,
    DELIVERED,
    HOUR,
    NOON,
    adopt,
    call,
    hours,
    imported,
    iso,
    logging_meter,
    register,
)
from tests.backfill.test_export import EXPORT, checked_feed, rows
from tests.integration.household import with_recorder

from .home import (
    booked_by_hour,
    costs,
    house_and_fridge,
    live_in,
    remove_tariff,
    set_tariff,
)

pytestmark = with_recorder

MIDNIGHT = NOON - DAY // 2
COST = f"{DELIVERED}_cost"
NIGHT = {"from": "00:30", "to": "04:30", "price": 0.1}


async def test_a_log_knows_how_an_hour_was_split(rig):
    def due(start):
        """That of a quarter of an hour."""
        price = 0.1 if 1800 <= start - MIDNIGHT < 4.5 * HOUR else 0.3
        return (register(start + 900) - register(start)) / 1000 * price

    await live_in(rig)
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    await set_tariff(rig, "2026-06-15", bands=[NIGHT], price_per_unit=0.3)
    quarters = {at: due(at) for at in range(MIDNIGHT, NOON, 900)}
    by_hour = {
        hour: sum(quarters[hour + each] for each in range(0, HOUR, 900))
        for hour in range(MIDNIGHT, NOON, HOUR)
    }
    assert await hours(rig, node, COST) == pytest.approx(by_hour)
    (found,) = (await costs(rig, start=iso(MIDNIGHT - HOUR), end=iso(NOON))).values()
    before = (register(MIDNIGHT) - register(MIDNIGHT - HOUR)) / 1000
    assert [found[key] for key in ("cost", "estimated", "unpriced")] == pytest.approx(
        [sum(by_hour.values()), 0, before]
    )
    await rig.advance(620)
    assert await booked_by_hour(rig, rig.entity_id(node, "cost")) == pytest.approx(
        by_hour
    )

    period = {"start": iso(MIDNIGHT - 900), "end": iso(NOON)}
    unpriced, *priced = rows(await call(rig, EXPORT, node, **period, format="csv"))
    assert unpriced["cost"] == ""
    assert [float(each["cost"]) for each in priced] == pytest.approx(
        [*quarters.values()]
    )
    feed = checked_feed(await call(rig, EXPORT, node, **period))
    assert [each.text for each in feed.iter("{*}currency")] == ["978"]
    assert [int(each.text) for each in feed.iter("{*}cost")] == [
        round(each * 100_000) for each in quarters.values()
    ]

    await remove_tariff(rig, "2026-06-15")
    assert await hours(rig, node, COST) == dict.fromkeys(by_hour, 0)
    feed = checked_feed(await call(rig, EXPORT, node, **period))
    assert not [*feed.iter("{*}cost", "{*}currency")]


async def test_a_plugs_export_has_the_homes_price(rig):
    _, fridge = await house_and_fridge(rig, "2026-06-01")
    await set_tariff(rig, "2026-06-10", bands=[NIGHT], price_per_unit=0.3)
    period = {"start": "2026-06-09 23:00", "end": "2026-06-10 02:00", "format": "csv"}
    exported = await rig.hass.services.async_call(
        "se_metering",
        EXPORT,
        {"device_id": fridge.device_id} | period,
        True,
        None,
        None,
        True,
    )
    assert [each["cost"] for each in rows(exported)] == ["", "0.01", "0.005"]
