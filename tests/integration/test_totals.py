"""Lifetime totals through the real recorder's statistics."""

from decimal import Decimal

import pytest

from simulator.metering import meter
from tests.user import (
    adopt,
    booked,
    change_settings,
    errors_logged,
    fix,
    number,
    repairs,
    statistics,
)

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]

RESTART = "restart"
START = 5_000_000


async def play(rig, node, *counts, key=0x0000):
    for count in counts:
        if count == RESTART:
            await rig.restart(downtime=100)
        else:
            node.metering.push({key: count})
            await rig.advance(200)


async def started(rig, values=None):
    node = await adopt(rig, meter({0x0000: START} | (values or {})))
    await rig.advance(400)
    return node, rig.entity_id(node, 0x0000)


async def test_each_kind_of_lie_books_only_what_was_used(rig, caplog):
    top = 2**24
    kinds = {
        "zeros": ([0, 0, RESTART, 0, START + 100], START + 100, 100),
        "dip": ([START - 5000, START + 200], START + 200, 100),
        "spike": ([10**10, RESTART, 10**10, START + 300], START + 300, 100),
        "all ones": ([2**48 - 1, START + 400], START + 400, 100),
        "rollback": ([START - 9000, RESTART, START - 8900], START + 500, 100),
        "replaced": ([top - 150, top - 50], START + 600, 100),
        "wrap": ([20, RESTART, 50], START + 700, 100),
        "first reset": ([0, 7], START + 707, 7),
    }
    node, entity_id = await started(rig)
    used = 0
    for kind, (counts, shown, growth) in kinds.items():
        await play(rig, node, *counts)
        used += growth
        assert number(rig, node, 0x0000) == Decimal(shown) / 1000, kind
        assert await booked(rig, entity_id) == pytest.approx(used / 1000, abs=1e-9), (
            kind
        )
    sums = [row["sum"] for row in await statistics(rig, entity_id)]
    assert sums == sorted(sums)
    assert errors_logged(caplog) == []


async def test_a_reset_is_told_once_and_can_be_realigned(rig):
    node, entity_id = await started(rig, {0x0100: 4000})
    await play(rig, node, 0, 0)
    assert not repairs(rig)
    await play(rig, node, 10)
    event = rig.state(node, "events")
    told = {
        "event_type": "counter_discontinuity",
        "kind": "reset",
        "reading": 0.01,
        "total": 5000.01,
        "offset": 5000,
        "unit": "kWh",
    }
    assert told.items() <= event.attributes.items()
    await play(rig, node, 0, 10, key=0x0100)
    await play(rig, node, 20, RESTART, 30)
    assert rig.state(node, "events").state == event.state
    state = rig.state(node, 0x0000)
    assert (state.state, state.attributes["offset"], state.attributes["formatted"]) == (
        "5000.03",
        5000,
        "000000.030",
    )

    (issue,) = repairs(rig)
    await fix(rig, issue)
    assert "offset" not in rig.state(node, 0x0000).attributes
    await play(rig, node, RESTART, 40)
    assert number(rig, node, 0x0000) == Decimal("0.04")
    assert not repairs(rig)
    await rig.advance(3600)
    assert await booked(rig, entity_id) == pytest.approx(0.04, abs=1e-9)
    assert (await statistics(rig, entity_id, "hour"))[-1]["sum"] == pytest.approx(
        0.04, abs=1e-9
    )
    assert await booked(rig, rig.entity_id(node, 0x0100)) == pytest.approx(
        0.01, abs=1e-9
    )


@pytest.mark.parametrize("wait", [1, 700])
async def test_a_false_first_zero_books_nothing(rig, wait):
    node = await adopt(rig, meter({0x0000: 0}))
    await rig.advance(wait)
    for count in (START, START + 10):
        node.metering.push({0x0000: count})
        await rig.advance(20)
    assert number(rig, node, 0x0000) == Decimal("5000.01")
    assert await booked(rig, rig.entity_id(node, 0x0000)) == pytest.approx(
        0.01, abs=1e-9
    )
    assert not repairs(rig)


async def test_changes_of_scale_book_nothing(rig):
    node, entity_id = await started(rig)
    await change_settings(rig, node, divisor=100)
    assert number(rig, node, 0x0000) == 50000
    await play(rig, node, RESTART, START + 10)
    assert await booked(rig, entity_id) == pytest.approx(0.1, abs=1e-8)
    await change_settings(rig, node)

    # The meter converts its register, and does not say that its divisor has changed.
    node.metering[0x0302] = 10000
    await play(rig, node, 10 * START + 200)
    assert number(rig, node, 0x0000) == Decimal("5000.02")
    # Then it only relabels it, as megajoules.
    node.metering.push({0x0300: 0x0C})
    await play(rig, node, 10 * START + 200, 10 * START + 560)
    assert await booked(rig, entity_id) == pytest.approx(0.12, abs=1e-8)
    assert not repairs(rig)


async def test_max_rate_narrows_what_is_believed(rig):
    node, _ = await started(rig)
    await change_settings(rig, node, max_rate=3.6)
    await play(rig, node, START + 1, START + 300)
    assert number(rig, node, 0x0000) == Decimal("5000.001")


async def test_another_unit_class_offers_to_start_the_statistics_afresh(rig):
    node, entity_id = await started(rig)
    await change_settings(rig, node, unit="cubic_metre", commodity="gas")
    (issue,) = repairs(rig)
    assert await statistics(rig, entity_id)
    await fix(rig, issue)
    assert not await statistics(rig, entity_id)
    await rig.advance(600)
    await play(rig, node, START + 500)
    assert await booked(rig, entity_id) == pytest.approx(0.5)


async def test_a_unit_corrected_at_once_needs_no_repair(rig):
    node = await adopt(rig, meter({0x0000: START}))
    await change_settings(rig, node, unit="cubic_metre", commodity="gas")
    await rig.advance(400)
    await play(rig, node, START + 500)
    assert await booked(rig, rig.entity_id(node, 0x0000)) == pytest.approx(0.5)
    assert not repairs(rig)


@pytest.mark.parametrize(
    ("choice", "total", "demand"), [("total", "507.5", "1.5"), ("demand", "5075", "15")]
)
async def test_a_power_of_ten_between_total_and_demand_is_a_repair(
    rig, choice, total, demand
):
    rig.zha_housekeeping = 900
    honest = meter({0x0000: START})
    node = await adopt(rig, meter({0x0000: START}), honest)
    for step in range(1, 31):
        await rig.advance(600)
        node.metering.push({0x0000: START + 2500 * step})
        honest.metering.push({0x0000: START + 250 * step})
    await rig.advance(1)
    (issue,) = repairs(rig)
    assert issue.translation_placeholders["factor"] == "10"
    await fix(rig, issue, choice)
    assert (number(rig, node, 0x0000), number(rig, node, 0x0400)) == (
        Decimal(total),
        Decimal(demand),
    )
    assert not repairs(rig)
