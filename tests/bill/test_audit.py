"""The check of an account against a past that is put into the real recorder."""

from itertools import accumulate

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.se_metering.features.bill.reckoning import Basis
from custom_components.se_metering.meter.tally import Tally, Verdict
from custom_components.se_metering.protocol.scale import Dimension
from tests.past.house import put, tables_of
from tests.past.series import Rows, use_by_hour
from tests.user import DOMAIN

from .books import NOON
from .household import HOUR, TIER_1, TIER_2, TOTAL, at
from .meters import CUBIC_METRE, GAS, meter

pytestmark = pytest.mark.usefixtures("recorder_mock")

NEW_YEAR = int(at("2026-01-01T00:00Z"))
MORNING = at("2026-06-15T08:00Z")


def jump(ours, at):
    """The total has leapt, and its row has yet to be corrected."""
    tally = ours.meter.known.tallies[TOTAL] = Tally(Dimension.ENERGY, 0, at, at)
    tally.add(Verdict(at, -1, None, at))


def since_new_year(ours):
    """Return the audit of an account whose tariff has held that long."""
    ours.date_back(NEW_YEAR)
    return ours.audit()


async def record(hass, key, hours=(), unit="kWh", minutes=(), **options):
    """Give one of the meter's sensors what it booked in these hours or five minutes."""
    entry = er.async_get(hass).async_get_or_create(
        "sensor", DOMAIN, f"meter-1-{key}", suggested_object_id=key, **options
    )
    tables = []
    for rows in (dict(hours), dict(minutes)):
        sums = list(accumulate(rows.values()))
        tables.append(Rows(list(rows), sums, sums))
    await put(hass, entry.entity_id, tables, unit)


async def booked(hass, key="cost", table=0):
    rows = (await tables_of(hass, f"sensor.{key}"))[table]
    return [round(each, 6) for each in use_by_hour(rows).values()]


async def check(ours, audit, since=NEW_YEAR):
    ours.account.check(since)
    await audit.run()


async def test_the_first_rows_of_a_day_have_63_days_checked_and_a_fix_any_day(
    books, hass
):
    """The book keeps the days since 7 March, and the cost runs on for ever."""
    audit = since_new_year(ours := books(price_per_unit=0.25))
    days = ("03-06", "03-07", "04-12", "04-13")
    hours = [at(f"2026-{day}T10:00Z") for day in days]
    await record(hass, "0x0000", zip(hours, (1, 2, 4, 8), strict=True))
    await record(hass, "cost", dict.fromkeys(hours, 0), "EUR")
    await audit.run()
    assert (await booked(hass), ours.cost) == ([0, 0, 0, 2], 2)

    await record(hass, "demand")
    for name in ("sensor.demand", "sensor.absent"):
        ours.bills.on_past_changed(name, NEW_YEAR)
    assert ours.book.check_from is None
    for _ in range(2):
        ours.told.clear()
        ours.bills.on_past_changed("sensor.0x0000", NEW_YEAR)
        await audit.run()
        assert (await booked(hass), ours.cost) == ([0.25, 0.5, 1, 2], 3.75)
        assert (min(ours.book.days), ours.told) == ("2026-03-07", ["changed"])


@pytest.mark.parametrize(
    ("now", "doubted_at", "cost"),
    [
        ("13:00:10", "12:00", 1),
        ("13:05:00", "12:00", 0),
        ("12:30:10", "12:25", 1),
        ("12:30:10", "12:24:59", 0),
    ],
)
async def test_later_rows_are_checked_each_hour_and_after_a_doubt(
    books, hass, now, doubted_at, cost
):
    audit = since_new_year(ours := books(price_per_unit=0.25))
    await audit.run()
    await ours.clock.advance(at(f"2026-06-15T{now}Z") - NOON)
    ours.account.doubted_at = at(f"2026-06-15T{doubted_at}Z")
    await record(hass, "0x0000", {MORNING: 4})
    await audit.run()
    assert ours.cost == cost


async def test_what_was_booked_before_the_account_or_its_price_stays(books, hass):
    ours = books(price_per_unit=0.25)
    ours.date_back(int(MORNING) + 360)
    minutes = [MORNING + 300 * each for each in range(3)]
    await record(hass, "0x0000", minutes=dict.fromkeys(minutes, 4))
    await record(hass, "cost", unit="EUR", minutes=dict.fromkeys(minutes, 7))
    audit = ours.audit()
    ours.account.check(NEW_YEAR)
    assert ours.book.check_from == MORNING + 360
    await audit.run()
    # The price held for four of the second row's five minutes.
    assert await booked(hass, table=1) == [7, 0.8, 1]


@pytest.mark.parametrize("trouble", ["jump", "disk"])
async def test_a_check_that_cannot_be_made_now_follows_the_next_rows(
    books, hass, monkeypatch, trouble
):
    def fail(*_, **__):
        raise OSError

    audit = since_new_year(ours := books(price_per_unit=0.25))
    await audit.run()
    await ours.clock.advance(900)
    await record(hass, "0x0000", minutes={NOON + 600: 4})
    # That of the running five minutes is in no row yet.
    jump(ours, NOON + 900)
    if trouble == "jump":
        jump(ours, NOON + 899)
    else:
        monkeypatch.setattr(Basis, "reckon", fail)
    await check(ours, audit)
    monkeypatch.undo()
    jump(ours, NOON + 900)
    await ours.clock.advance(5)
    assert ours.cost == 0
    await audit.run()
    assert (ours.cost, ours.book.check_from) == (1, None)


async def test_an_hour_that_lies_on_two_days_is_shared_between_them(books, hass):
    """In Kathmandu, midnight is at 18:15 UTC."""
    await hass.config.async_set_time_zone("Asia/Kathmandu")
    audit = since_new_year(ours := books(price_per_unit=0.25))
    await record(hass, "0x0000", {at("2026-06-10T18:00Z"): 16})
    await check(ours, audit)
    days = ours.book.days
    assert [days[f"2026-06-{day}"].amounts["cost"] for day in (10, 11)] == [1, 3]


async def test_gas_energy_is_corrected_in_the_unit_of_its_statistics(books, hass):
    ours = books(meter(CUBIC_METRE, GAS, {TOTAL: 5000}), calorific_value=36)
    await record(hass, "0x0000", {MORNING: 2}, "m³")
    await record(hass, "gas_energy", {MORNING: 5000}, "Wh")
    await check(ours, since_new_year(ours))
    assert await booked(hass, "gas_energy") == [20_000]
    assert ours.book.totals == {"gas_energy": 20}


@pytest.mark.parametrize(
    ("recorder_config", "disabled_by", "counts", "cost"),
    [
        (None, None, 1000, 3.2),
        (None, er.RegistryEntryDisabler.USER, 1000, 0),
        ({"exclude": {"entities": ["sensor.0x0102"]}}, None, 1000, 0),
        (None, er.RegistryEntryDisabler.USER, 0, 0.8),
    ],
)
async def test_there_is_no_check_while_a_tier_in_use_is_not_recorded(
    books, hass, disabled_by, counts, cost
):
    metered = meter(values={TIER_1: 1000, TIER_2: counts})
    ours = books(metered, tier_1_price=0.2, tier_2_price=0.6)
    await record(hass, "0x0100", {MORNING: 4})
    await record(hass, "0x0102", {MORNING: 4}, disabled_by=disabled_by)
    await check(ours, since_new_year(ours))
    assert ours.cost == cost


async def test_use_that_the_recorder_has_yet_to_book_survives_a_check(books, hass):
    metered = meter(values={TOTAL: 5000, 1: 5000})
    ours = books(metered, price_per_unit=0.25, export_price_per_unit=0.1)
    await ours.use(400, seconds=100)
    await ours.use(200, seconds=300)
    await ours.use(200, 1, seconds=300)
    await record(hass, "0x0000", minutes={NOON: 0.2})
    await check(ours, ours.audit())
    assert ours.cost == 0.1


async def test_rows_after_the_costs_last_and_hundredths_of_cents_are_left(books, hass):
    audit = since_new_year(ours := books(price_per_unit=0.25))
    hours = [MORNING + each * HOUR for each in range(4)]
    await record(hass, "0x0000", dict.fromkeys(hours, 4))
    await record(hass, "cost", {hours[0]: 1.00005, hours[2]: 0.9998}, "EUR")
    await check(ours, audit)
    assert (await tables_of(hass, "sensor.cost"))[0].sums[-1] == pytest.approx(3.00005)
    assert ours.cost == 4


async def test_a_corrected_sensor_is_not_taken_for_use_at_a_new_price(books, hass):
    audit = since_new_year(ours := books(price_per_unit=0.25))
    await ours.clock.advance(450)
    ours.set(price_per_unit=0.75)
    await record(hass, "0x0000", minutes={NOON: 4})
    await check(ours, audit)
    assert (ours.cost, ours.account.doubted_at) == (1, pytest.approx(NOON + 450, abs=1))
    # The recorder books that 1.00 too, which some split of the 4 kWh would explain.
    await ours.clock.advance(300)
    await record(hass, "0x0000", minutes={NOON: 4, NOON + 300: 4})
    await record(hass, "cost", unit="EUR", minutes={NOON: 1, NOON + 300: 3})
    await check(ours, audit)
    assert await booked(hass, table=1) == [1, 2]
    doubted_at = ours.account.doubted_at
    await check(ours, audit)
    assert ours.account.doubted_at == doubted_at


@pytest.mark.parametrize("has_metadata", [False, True])
async def test_the_book_follows_a_fix_and_is_stored_though_the_cost_has_no_rows(
    books, hass, hass_storage, has_metadata
):
    async def stored_after(seconds):
        await ours.clock.advance(seconds)
        return hass_storage["se_metering.bills"]["data"]["meter-1"]

    audit = since_new_year(ours := books(price_per_unit=0.25))
    await record(hass, "0x0000", {MORNING: 4})
    er.async_get(hass).async_get_or_create("sensor", DOMAIN, "meter-1-cost")
    if has_metadata:
        await record(hass, "cost", unit="EUR")
    await ours.clock.advance(2)
    jump(ours, MORNING)
    ours.bills.on_past_changed("sensor.0x0000", MORNING)
    # A crash while it waits must not lose the check.
    assert (await stored_after(1.5))["check_from"] == MORNING
    ours.meter.known.tallies.clear()
    await audit.run()
    assert (await stored_after(125))["totals"] == {"cost": 1}
