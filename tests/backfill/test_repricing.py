"""Today's price is applied to the past, and that is undone."""

from datetime import UTC, datetime

from homeassistant.components.recorder import get_instance
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
import pytest

from .house import (
    DAY,
    DELIVERED,
    DOMAIN,
    HOUR,
    NOON,
    adopt,
    advance_to,
    call,
    configure,
    hours,
    imported,
    iso,
    logging_meter,
    publish,
    statistic_id,
    truth,
)

pytestmark = pytest.mark.usefixtures("recorder_mock")

COST = f"{DELIVERED}_cost"
START, CHANGE, END = NOON - DAY, NOON + 26 * HOUR, NOON + 27 * HOUR


def costs(start, end, price):
    return {hour: round(kwh * price, 8) for hour, kwh in truth(start, end).items()}


BEFORE = costs(START, CHANGE, 0.3) | costs(CHANGE, END, 0.4)


async def skip_to(rig, node, at):
    await rig.restart(downtime=at - 900 - datetime.now(UTC).timestamp())
    await advance_to(rig, at)


async def home(rig, between=None):
    """It paid 0.30, then from one o'clock what `between` says, and pays 0.40 now."""
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    node.profile.days = 2
    configure(rig, node, price_per_unit=0.3)
    await advance_to(rig, NOON + HOUR)
    if between is not None:
        configure(rig, node, **between)
        await rig.advance(1)
    await skip_to(rig, node, CHANGE)
    configure(rig, node, price_per_unit=0.4)
    await advance_to(rig, END + 600)
    return node


async def reprice(rig, node, **data):
    return (await call(rig, "import_history", node, reprice=True, **data))["fix_id"]


async def undo(rig, fix_id):
    await rig.hass.services.async_call(
        DOMAIN, "undo_statistics_fix", {"fix_id": fix_id}, blocking=True
    )


async def test_it_is_undone_once_also_after_a_restart(rig):
    node = await home(rig)
    assert await hours(rig, node, COST) == BEFORE
    fix_id = await reprice(rig, node)
    assert await hours(rig, node, COST) == costs(START, END, 0.4)
    assert await reprice(rig, node) is None

    await rig.restart()
    await imported(rig, node)
    assert rig.state(node, "history_import").attributes["fix_id"] == fix_id
    await undo(rig, fix_id)
    assert await hours(rig, node, COST) == BEFORE
    assert await hours(rig, node) == truth(START, END)
    assert "fix_id" not in rig.state(node, "history_import").attributes
    with pytest.raises(ServiceValidationError, match="undone already"):
        await undo(rig, fix_id)


async def test_two_are_undone_latest_first(rig):
    node = await home(rig)
    first = await reprice(rig, node, start=iso(NOON))
    second = await reprice(rig, node)
    with pytest.raises(ServiceValidationError, match=second):
        await undo(rig, first)
    assert await hours(rig, node, COST) == costs(START, END, 0.4)

    await undo(rig, second)
    assert await hours(rig, node, COST) == BEFORE | costs(NOON, END, 0.4)
    await undo(rig, first)
    assert await hours(rig, node, COST) == BEFORE


async def test_a_later_price_and_an_adjustment_by_hand_stand(rig):
    node = await home(rig)
    fix_id, later = await reprice(rig, node), END + DAY
    get_instance(rig.hass).async_adjust_statistics(
        statistic_id(node, COST),
        datetime.fromtimestamp(NOON, UTC),
        5,
        rig.hass.config.currency,
    )
    await skip_to(rig, node, later)
    configure(rig, node, price_per_unit=0.5)
    await advance_to(rig, later + HOUR + 600)

    await undo(rig, fix_id)
    assert await hours(rig, node, COST) == pytest.approx(
        BEFORE
        | {NOON: costs(NOON, END, 0.4)[NOON] + 5}
        | costs(END, later, 0.4)
        | costs(later, later + HOUR, 0.5)
    )


async def test_hours_without_a_price_of_the_users_get_back_what_they_had(rig):
    """The meter named a price for two of them, and the others had no cost."""
    node = await home(rig, between={})
    span = NOON + 2 * HOUR, NOON + 4 * HOUR
    publish(rig, (*span, "0.1", 0))
    await rig.advance(60)
    before = (
        costs(START, NOON + HOUR, 0.3) | costs(*span, 0.1) | costs(CHANGE, END, 0.4)
    )
    assert await hours(rig, node, COST) == before

    fix_id = await reprice(rig, node, channel=DELIVERED)
    assert await hours(rig, node, COST) == costs(START, END, 0.4)
    await undo(rig, fix_id)
    assert await hours(rig, node, COST) == costs(START, END, 0) | before


async def test_a_call_that_fails_changes_no_cost(rig):
    node = await home(rig)
    node.online = False
    with pytest.raises(HomeAssistantError):
        await rig.run(reprice(rig, node, start=iso(NOON - 9 * DAY)))
    assert await hours(rig, node, COST) == BEFORE
