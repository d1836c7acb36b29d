"""What a correction does to a total, its cost and its utility meters."""

import pytest

from custom_components.se_metering.statistics.followers import Cost, UtilityMeter
from custom_components.se_metering.statistics.rebooking import (
    LedgerError,
    RebookingRequest,
)
from custom_components.se_metering.statistics.tables import in_transaction

from .books import PLUG, at, book, booked, with_recorder

pytestmark = with_recorder


async def corrected(hass, name, amounts, **more):
    """The amounts are by row. Return what the utility meters' states have to gain."""
    nothing = {"moves": {}, "costs": (), "utility_meters": (), "calibrated_at": ()}
    amounts = {at(row): amount for row, amount in amounts.items()}
    request = RebookingRequest(name, amounts, **nothing | {"calibrations": {}} | more)

    def write(tables):
        (plan := request.plan(tables)).apply()
        return plan.calibrations

    return await in_transaction(hass, write)


async def test_amounts_go_to_the_rows_of_their_times(hass):
    moves = {at(1): 3, at(2): 3, at(3): -6}
    for name, (before, amounts, more, after) in {
        "in_the_first_row": ([5, 1], {0: -4}, {}, [1, 1]),
        "moved": ([1, 5, 1, 1], {1: -4, 2: 4}, {}, [1, 1, 5, 1]),
        "two_in_one_row": ([1, 5, 1], {1.2: -4, 1.4: 3}, {}, [1, 4, 1]),
        "cancelled_in_a_row": ([1, 5, 1], {0: 1, 1.2: 9, 1.4: -9}, {}, [2, 5, 1]),
        "in_a_hole": ([1, None, None, 1], {1: 2, 2: 0}, {}, [1, 2, None, 1]),
        "before_the_series": ([None, 1, 1], {0: 2}, {}, [None, 3, 1]),
        "spread": ([1, None, 0, 7], {}, {"moves": moves}, [1, 3, 3, 1]),
        "days_apart": ([1] * 700, {1: 2, 698: 3}, {}, [1, 3, *[1] * 696, 4, 1]),
    }.items():
        await book(hass, f"sensor.{name}", before)
        await corrected(hass, f"sensor.{name}", amounts, **more)
        assert await booked(hass, f"sensor.{name}") == after, name


async def test_only_sums_that_are_recorded_can_be_corrected(hass):
    await book(hass, PLUG, [1, 1])
    await book(hass, "sensor.power", [1, 1], has_sum=False)
    for name, amounts, why in (
        (PLUG, {0: 1, 2: 1}, "not_recorded_yet"),
        ("sensor.power", {1: 1}, "statistic_changed"),
        ("sensor.unknown", {1: 1}, "statistic_changed"),
    ):
        with pytest.raises(LedgerError) as error:
            await corrected(hass, name, amounts)
        assert error.value.translation_key == why
    assert await booked(hass, PLUG) == [1, 1]


async def test_amounts_that_are_hours_apart_each_get_their_cost(hass):
    await book(hass, PLUG, [2] * 100)
    await book(hass, "sensor.cost", [1] * 100, "EUR")
    await corrected(hass, PLUG, {2: 2, 97: 4}, costs=[Cost("sensor.cost", True)])
    assert await booked(hass, "sensor.cost") == [1, 1, 2, *[1] * 94, 3, 1, 1]


async def test_use_that_goes_into_a_hole_is_priced_only_by_the_dashboard(hass):
    for name, is_dashboards, after in (("a", True, [2, 6, 2]), ("b", False, None)):
        total, cost = f"sensor.{name}", Cost(f"sensor.{name}_cost", is_dashboards)
        await book(hass, total, [1, None, 1])
        await book(hass, cost.statistic_id, [2, None, 2], "EUR")
        await corrected(hass, total, {1: 3}, costs=[cost])
        assert await booked(hass, cost.statistic_id) == (after or [2, None, 2])


async def test_the_usual_price_is_that_of_the_six_hours_on_each_side(hass):
    """A kWh costs 2 five hours before, 4 five hours after, and 9 two hours beyond."""
    rows = {0: 9, 1: 9, 2: 9, 3: 9, 27: 2, 87: 0, 147: 4, 170: 0, 171: 9, 172: 9}
    await book(hass, PLUG, [1 if row in rows else None for row in range(173)])
    await book(hass, "sensor.cost", [rows.get(row) for row in range(173)], "EUR")
    await corrected(hass, PLUG, {87: 1}, costs=[Cost("sensor.cost", True)])
    assert (await booked(hass, "sensor.cost"))[87] == 2 * 3


async def follow(hass, name, total, amounts, counted, **how):
    """Return a utility meter's rows after a correction, and what its state gains."""
    meter = UtilityMeter(
        f"sensor.{name}_monthly",
        how.get("shown_in", "kWh"),
        how.get("has_tariff", False),
        how.get("collecting", True),
        at(how.get("reset", -1)),
    )
    await book(hass, f"sensor.{name}", total)
    await book(
        hass, meter.statistic_id, counted, how.get("unit", "kWh"), how.get("states")
    )
    gains = await corrected(
        hass,
        f"sensor.{name}",
        amounts,
        utility_meters=[meter],
        calibrated_at=[at(row) for row in how.get("set_in", ())],
        calibrations={meter.statistic_id: how["set_by"]} if "set_by" in how else {},
    )
    gain = gains.get(meter.statistic_id)
    return await booked(hass, meter.statistic_id), gain and round(gain, 7)


async def test_a_utility_meter_loses_the_false_use_that_it_counted(hass):
    for name, (counted, how, after, gain) in {
        "plain": ([1, 5, 1], {}, [1, 1, 1], -4),
        "in_wh": ([0, 5000, 0], {"unit": "Wh"}, [0, 1000, 0], -4),
        "unavailable": ([1, 5, 1], {"shown_in": None}, [1, 1, 1], -4),
        "of_water": ([1, 5, 1], {"unit": "m³"}, [1, 5, 1], None),
        "new_cycle": ([1, 5, 1], {"reset": 2}, [1, 1, 1], None),
        "younger": ([None, None, 1], {}, [None, None, 1], None),
        "set_by_us_then": ([1, 5, 1], {"set_in": [1]}, [1, 5, 1], None),
        "other_tariff": ([1, 0, 1], {"has_tariff": True}, [1, 0, 1], None),
        "its_tariff": ([0, 5000], {"has_tariff": True, "unit": "Wh"}, [0, 1000], -4),
        "all_but_right": ([1, 1.0000015, 1], {}, [1, 1, 1], -0.0000015),
    }.items():
        found = await follow(hass, name, [1, 5, 1], {1: -4}, counted, **how)
        assert found == (after, gain), name


async def test_a_utility_meter_loses_what_it_counted_in_a_hole_of_its_total(hass):
    for name, (how, after, gain) in {
        "plain": ({}, [1, 0, 1], -4),
        "new_cycle": ({"reset": 2}, [1, 0, 1], -1),
        "tariff": ({"has_tariff": True}, [1, 3, 1], -1),
    }.items():
        found = await follow(hass, name, [1, None, 5], {2: -4}, [1, 3, 2], **how)
        assert found == (after, gain), name


async def test_the_row_in_which_we_set_a_utility_meter_books_only_the_use(hass):
    """It showed 10 and we took 4 off. With the row's 2 kWh it should show 8."""
    for name, (states, how, use, gain) in {
        "right": ([10, 8], {}, 2, None),
        "leapt_too": ([10, 58], {}, 2, -50),
        "in_wh": ([10000, 58000], {"unit": "Wh"}, 2000, -50),
        "paused": ([10, 6], {"collecting": False}, 0, None),
        "new_cycle": ([10, 2], {"reset": 1}, 2, None),
        "no_state": ([None, 58], {}, 2, None),
    }.items():
        how |= {"states": states, "set_by": -4, "set_in": [1]}
        found = await follow(hass, name, [1, 2], {1: 0}, [1, 8], **how)
        assert found == ([1, use], gain), name
