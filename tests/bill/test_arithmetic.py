"""The sums behind a bill, and what a meter's settings say of its tariff."""

from datetime import date
from fractions import Fraction

import pytest

from custom_components.se_metering.history.billing import (
    Bill,
    Flow,
    Terms,
    Use,
    billing_period,
    due,
    rounded,
)
from custom_components.se_metering.meter import tariff

from .meters import CUBIC_METRE, GAS, KWH, LITRE, MEGAJOULE, NO_UNIT, WATER, meter


def test_a_row_in_which_the_price_changed_keeps_any_split_that_explains_it():
    history = [
        Terms(since, {Flow.COST: {0: price}}) for since, price in ((100, 1), (200, 4))
    ]

    def settled(amount, booked):
        return due(Use(0, 300, {0: amount}, booked), Flow.COST, history)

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
    ("use", "right"),
    [
        # A price holds from its first second, and not before.
        (Use(300, 600, {0: 2}, None), 2),
        (Use(300, 600, {0: 2}, 5), 2),
        (Use(600, 900, {0: 2}, 5), 8),
        (Use(0, 300, {0: 2}, 1), 0),
        # Half of the time at 1, and half at 4.
        (Use(300, 900, {0: 2}, None), 5),
        (Use(300, 900, {0: 2}, 1.9), 5),
        # Within a hundredth of a cent of a split, it is that split.
        (Use(300, 900, {0: 2}, 1.99995), 2),
        (Use(300, 900, {0: 2}, 8.00005), 8),
        (Use(300, 900, {0: 2}, 8.00015), 5),
        # Each register has its own price, or none.
        (Use(600, 900, {0: 2, 2: 10, 4: 100}, None), 13),
        # Before a register's statistics began, only the live count knows.
        (Use(600, 900, {}, 7, lacking=True), 7),
        (Use(600, 900, {0: 2}, None, lacking=True), 8),
    ],
)
def test_what_a_row_owes(use, right):
    history = [
        Terms(300, {Flow.COST: {0: 1}}),
        Terms(600, {Flow.COST: {0: 4, 2: 0.5}}),
    ]
    assert due(use, Flow.COST, history) == right


def test_a_bill_is_the_cost_and_the_standing_charges_less_the_compensation():
    """The example of docs/bill.md."""
    start = date(2026, 6, 1)
    assert Bill(start, date(2026, 7, 1), start, 20, 1.4, 5).total == 23.6


def test_tiers_and_export_count_once_their_registers_have():
    plain = meter()
    busy = meter(values={0x0001: 5, 0x0100: 7, 0x0102: 0, 0x015E: 9}, tier_1_name="Day")
    assert (tariff.tiers_in_use(plain), tariff.tiers_in_use(busy)) == ([], [1, 48])
    assert (tariff.counts_export(plain), tariff.counts_export(busy)) == (False, True)
    assert [tariff.tier_name(busy, tier) for tier in (1, 48)] == ["Day", None]


@pytest.mark.parametrize(
    ("priced", "per_base_unit", "per_meter_unit"),
    [
        (meter(), "0.5", "0.5"),
        (meter(MEGAJOULE), "1.8", "0.5"),
        (meter(LITRE, WATER), "500", "0.5"),
        (meter(CUBIC_METRE, GAS), "0.5", "0.5"),
        # 36 MJ are 10 kWh, and the price is then for a kWh.
        (meter(CUBIC_METRE, GAS, calorific_value=36), "5", "5"),
        (meter(LITRE, GAS, calorific_value=36, volume_correction=1.1), "5.5", "0.0055"),
        # Only a volume of gas has a calorific value.
        (meter(CUBIC_METRE, WATER, calorific_value=36), "0.5", "0.5"),
        (meter(MEGAJOULE, GAS, calorific_value=36), "1.8", "0.5"),
    ],
)
def test_what_the_users_price_of_a_half_is_for(priced, per_base_unit, per_meter_unit):
    price = tariff.own_price(priced, Fraction(1, 2))
    assert tariff.per_base_unit(priced, price) == Fraction(per_base_unit)
    assert tariff.per_meter_unit(priced, price) == Fraction(per_meter_unit)


@pytest.mark.parametrize(
    ("priced", "amount", "unit"),
    [
        (meter(), None, KWH),
        (meter(), 1, NO_UNIT),
        (meter(), 1, CUBIC_METRE),
        (meter(CUBIC_METRE, GAS), 1, KWH),
        (meter(None, calorific_value=36), 1, KWH),
    ],
)
def test_a_price_for_something_else_is_no_price(priced, amount, unit):
    assert tariff.per_meter_unit(priced, tariff.UnitPrice.per(amount, unit)) is None
