"""A gateway's meter gets the features of any other, judged by the real recorder."""

from datetime import UTC, datetime
import time

from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.user import (
    DOMAIN,
    booked,
    change_settings,
    errors_logged,
    repairs,
    statistics,
)

from .home import TOTAL, answers_for, set_up

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    # The evening, when the house imports the most.
    pytest.mark.parametrize("start_time", [datetime(2026, 6, 15, 18, 30, tzinfo=UTC)]),
]


async def assert_true_use(rig, entity_id, house, slack=0.05):
    """Each row ends with what the house had used, less what a poll lags behind."""
    await booked(rig, entity_id)
    first, *rows = await statistics(rig, entity_id)
    assert rows[-1]["sum"] > 4 * slack
    for row in rows:
        used = house.imported.between(first["end"], row["end"]) / 1000
        assert row["sum"] - first["sum"] == pytest.approx(used, abs=slack)


async def test_false_totals_are_not_booked(rig, emu2, house, caplog):
    shown = await set_up(rig, emu2)
    for false in (0, 4_000_000_000, 0xFFFF_FFFF_FFFF):
        await rig.advance(299 - time.time() % 300)
        tag, fields = emu2.summation()
        emu2.send(tag, fields | {"SummationDelivered": hex(false)})
        await rig.advance(2)
    await assert_true_use(rig, shown.entity_id(TOTAL), house)
    assert errors_logged(caplog) == repairs(rig) == []


async def test_a_meter_that_counts_whole_kwh_is_followed(rig, emu2, house):
    def whole_kwh(*_):
        count = house.imported.total(time.time()) // 1000
        fields = {"SummationDelivered": hex(count), "Multiplier": 1, "Divisor": 1}
        return "CurrentSummationDelivered", fields

    emu2.summation = whole_kwh
    shown = await set_up(rig, emu2)
    first = shown.number(TOTAL)
    for _ in range(12):
        await rig.advance(300)
        assert shown.number(TOTAL) >= house.imported.total(time.time() - 40) // 1000
    assert shown.number(TOTAL) >= first + 2
    assert repairs(rig) == []


async def test_history_goes_on_from_rainforest_eagle(rig, eagle, house):
    entries = rig.hass.config_entries
    form = await entries.flow.async_init("rainforest_eagle", context={"source": "user"})
    done = await entries.flow.async_configure(form["flow_id"], answers_for(eagle)[1])
    await rig.advance(900)
    (old,) = (e for e in rig.hass.states.async_entity_ids() if e.endswith("delivered"))
    began = (await statistics(rig, old))[0]["start"]

    shown = await set_up(rig, eagle)
    await rig.advance(300)
    await entries.async_remove(done["result"].entry_id)
    await shown.call("continue_history", statistic_id=old)
    await rig.advance(60)
    assert shown.entity_id(TOTAL) == old
    await assert_true_use(rig, old, house)
    assert (await statistics(rig, old))[0]["start"] == began


async def test_a_glows_rates_make_a_bill(rig, glow, house):
    await rig.hass.config.async_update(currency="GBP", time_zone="UTC")
    shown = await set_up(rig, glow)
    await change_settings(rig, shown, billing_day=1)
    await rig.advance(30)
    cost, total = shown.number("cost"), shown.number(TOTAL)
    await rig.advance(300)
    used = shown.number(TOTAL) - total
    assert used > 0
    standing = 0.5335 * 300 / 86_400
    spent = float(shown.number("cost") - cost)
    assert spent == pytest.approx(float(used) * house.cents / 100, abs=standing + 1e-4)
    assert shown.number("bill") > 0.5335


async def test_silence_fires_the_trigger(rig, eagle):
    shown = await set_up(rig, eagle)
    calls = async_mock_service(rig.hass, "test", "note")
    target = {"device_id": shown.device_id}
    trigger = {"trigger": f"{DOMAIN}.meter_silent", "target": target}
    automation = {"triggers": trigger, "actions": {"action": "test.note"}}
    assert await async_setup_component(
        rig.hass, "automation", {"automation": automation}
    )
    await shown.reload()
    await rig.advance(60)
    assert calls == []
    await eagle.stop()
    await rig.advance(600)
    assert len(calls) == 1
