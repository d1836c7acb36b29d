"""A gateway's own rates make a bill, once the user has given the billing day."""

from decimal import Decimal

import pytest

from .home import TOTAL, set_up


async def save(rig, shown, endpoint, **settings):
    flows = rig.hass.config_entries.subentries
    context = {
        "source": "reconfigure",
        "subentry_id": shown.registered(TOTAL, endpoint).config_subentry_id,
    }
    form = await flows.async_init((shown.entry.entry_id, "meter"), context=context)
    result = await flows.async_configure(form["flow_id"], {"tariff": settings})
    assert result["reason"] == "reconfigure_successful"
    await rig.advance(0)


async def test_a_glows_electricity_and_gas(rig, glow, house):
    await rig.hass.config.async_update(currency="GBP")
    shown = await set_up(rig, glow)
    await rig.until(lambda: shown.number(TOTAL, 2))
    assert shown.registered("bill") is None
    await save(rig, shown, 1, billing_day=1)
    await save(rig, shown, 2, billing_day=1, calorific_value=36)
    before = [shown.number(TOTAL, each) for each in (1, 2)]
    await rig.advance(1900)

    kwh, gas = (shown.number(TOTAL, each) - before[each - 1] for each in (1, 2))
    assert gas > 0
    assert shown.number("gas_energy", 2) == gas * 10
    for endpoint, cost, standing in (
        (1, kwh * house.cents / 100, "0.5335"),
        (2, gas * 10 * Decimal("0.06848"), "0.2962"),
    ):
        assert shown.number("cost", endpoint) == pytest.approx(cost, abs=1e-6)
        assert shown.number("bill", endpoint) == round(cost + Decimal(standing), 2)
