"""The sums behind a bill, and what a meter's settings say of its tariff."""

from datetime import date

import pytest

from custom_components.se_metering.features.tariffs.tariff import (
    converted,
    in_unit,
    price_per,
    unit_of,
)
from custom_components.se_metering.history.billing import Bill, billing_period, rounded
from custom_components.se_metering.history.prices import Price, Prices, costs
from custom_components.se_metering.meter import tariff
from custom_components.se_metering.protocol.enums import UnitOfMeasure
from custom_components.se_metering.protocol.scale import UNITS

from .meters import CUBIC_METRE, KWH, LITRE, MEGAJOULE, meter


def due(start, end, uses, booked, *prices, lacking=()):
    """Each register's prices are by the time from which they hold."""
    registers = [
        ([use], Prices([(since, Price(price)) for since, price in each.items()]))
        for use, each in zip(uses, prices, strict=False)
    ]
    known = {} if booked is None else {0: booked}
    return [each[0] for each in costs([start, end], registers, known, lacking)]


def test_a_row_in_which_the_price_changed_keeps_any_split_that_explains_it():
    def settled(amount, booked):
        return due(0, 300, [amount], booked, {100: 1, 200: 4})[0]

    assert [settled(3, booked) for booked in (0, 3, 12, 12.1, -1, None)] == (
        pytest.approx([0, 3, 12, 5, 5, 5])
    )
    assert settled(0, 7) == 0


def test_periods_and_cents():
    assert billing_period(date(2028, 2, 28), 28) == (
        date(2028, 2, 28),
        date(2028, 3, 28),
    )
    assert billing_period(date(2027, 1, 4), 5) == (date(2026, 12, 5), date(2027, 1, 5))
    assert billing_period(date(2026, 1, 31), 1) == (date(2026, 1, 1), date(2026, 2, 1))
    assert [str(rounded(each, 2)) for each in (1.005, 2.675, -0.001)] == [
        "1.01",
        "2.68",
        "0.00",
    ]


@pytest.mark.parametrize(
    ("row", "right"),
    [
        # A price holds from its first second, and not before.
        ((300, 600, [2], None), [2, 0, 0]),
        ((300, 600, [2], 5), [2, 0, 0]),
        ((600, 900, [2], 5), [8, 0, 0]),
        ((0, 300, [2], None), [0, 0, 2]),
        ((0, 600, [2], None), [1, 1, 1]),
        # What was booked by a price that we no longer know stands.
        ((0, 300, [2], 1), [1, 2, 0]),
        # Half of the time at 1, and half at 4.
        ((300, 900, [2], None), [5, 2, 0]),
        ((300, 900, [2], 1.9), [5, 2, 0]),
        # Within a hundredth of a cent of a split, it is that split.
        ((300, 900, [2], 1.99995), [2, 0, 0]),
        ((300, 900, [2], 8.00005), [8, 0, 0]),
        ((300, 900, [2], 8.00015), [5, 2, 0]),
        # Each register has its own price, or none.
        ((600, 900, [2, 10, 100], None), [13, 0, 100]),
    ],
)
def test_what_a_row_owes_and_how_much_is_estimated_and_unpriced(row, right):
    assert due(*row, {300: 1, 600: 4}, {600: 0.5}, {}) == right


def test_before_a_statistic_began_only_the_live_count_knows():
    assert due(600, 900, [0], 7, {0: 4}, lacking=[0])[0] == 7
    assert due(600, 900, [2], None, {0: 4}, lacking=[0])[0] == 8


def test_a_bill_is_the_cost_and_the_standing_charges_less_the_compensation():
    """The example of docs/bill.md."""
    start = date(2026, 6, 1)
    assert Bill(start, date(2026, 7, 1), start, 20, 1.4, 5, 0).total == 23.6


def test_tiers_and_export_count_once_their_registers_have():
    plain = meter()
    busy = meter(values={0x0001: 5, 0x0100: 7, 0x0102: 0, 0x015E: 9}, tier_1_name="Day")
    assert (tariff.tiers_in_use(plain), tariff.tiers_in_use(busy)) == ([], [1, 48])
    assert (tariff.counts_export(plain), tariff.counts_export(busy)) == (False, True)
    assert [tariff.tier_name(busy, tier) for tier in (1, 48)] == ["Day", None]


@pytest.mark.parametrize(
    ("unit", "gas", "per_base_unit"),
    [
        (KWH, {}, 0.5),
        (MEGAJOULE, {}, 1.8),
        (LITRE, {}, 500),
        (CUBIC_METRE, {}, 0.5),
        # 36 MJ are 10 kWh, and the price is then for a kWh.
        (CUBIC_METRE, {"calorific_value": 36}, 5),
        (LITRE, {"calorific_value": 36, "volume_correction": 1.1}, 5.5),
    ],
)
def test_what_the_users_price_of_a_half_is_for(unit, gas, per_base_unit):
    own = in_unit(gas, UnitOfMeasure(unit))
    found = converted(own, UNITS[unit].dimension, price_per(0.5, unit_of(own)))
    assert found.amount == pytest.approx(per_base_unit)


@pytest.mark.parametrize(
    ("counted", "priced"), [(KWH, CUBIC_METRE), (CUBIC_METRE, KWH)]
)
def test_a_price_for_something_else_is_no_price(counted, priced):
    assert converted({}, UNITS[counted].dimension, price_per(1, priced)) is None
