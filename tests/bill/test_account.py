"""What an account makes of readings and prices as they come, with no recorder."""

from fractions import Fraction
import time

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.se_metering.meter.link import Link, Rates
from custom_components.se_metering.meter.meter import Origin
from custom_components.se_metering.meter.price_schedule import PricePeriod, Schedule

from .books import NOON
from .household import EXPORTED, HOUR, TIER_1, TIER_2, TOTAL
from .meters import CUBIC_METRE, GAS, KWH, LITRE, WATER, meter

DAY = 24 * HOUR
EURO, DOLLAR = 978, 840


async def test_a_rise_is_charged_at_once_and_noted_for_its_five_minutes(books):
    ours = books(price_per_unit=0.25)
    for counts, seconds in ((1000, 299), (0, 0), (200, 100), (400, 100)):
        await ours.use(counts, seconds=seconds)
    ours.account.refresh()
    assert ours.told == ["changed"] * 4
    assert ours.book.unrecorded == {
        NOON: {"cost": 0.25},
        NOON + 300: {"cost": pytest.approx(0.15)},
    }
    assert ours.cost == 0.4
    assert ours.account.doubted_at == NOON


async def test_the_first_reading_is_free_and_a_litre_is_priced_as_a_litre(books):
    ours = books(meter(LITRE, WATER), price_per_unit=0.25)
    assert ours.account.prices.keys() == {"cost"}
    ours.meter.receive({TOTAL: 5000}, Origin.REPORT)
    await ours.use(2000)
    assert ours.cost == 0.5


async def test_a_total_that_is_corrected_is_left_to_the_statistics(books):
    ours = books(price_per_unit=0.25)
    await ours.use(1000)
    for dial in (7, 4):
        await ours.clock.advance(60)
        ours.meter.set_reading(TOTAL, Fraction(dial))
        assert ours.account.doubted_at == time.time()
        await ours.use(1000)
    assert ours.cost == 0.75


@pytest.mark.parametrize(
    ("hours", "kwh", "cost"), [(2, 30, 7.5), (2, 31, 0), (-5, 10, 2.5), (-5, 10.001, 0)]
)
async def test_so_is_a_rise_beyond_the_highest_rate(books, hours, kwh, cost):
    """That is 10 kW, with an hour's grace. The host's clock may have been set back."""
    ours = books(price_per_unit=0.25, max_rate=10)
    ours.book.counted[TOTAL] = 5.5 - kwh, NOON + 600 - hours * HOUR
    await ours.use(500)
    assert ours.cost == cost


async def test_use_while_we_were_away_is_charged_with_the_next_reading(books):
    ours = books(price_per_unit=0.25)
    ours.stack.close()
    assert not ours.meter.wanted
    await ours.use(1000)
    ours.set(price_per_unit=0.5)
    assert (ours.cost, ours.prices) == (0, [(0, 0.25), (600, 0.5)])
    ours.open()
    await ours.use(1000)
    assert (ours.cost, ours.book.opened_at) == (1, NOON)


async def test_without_a_tariff_use_is_not_charged_and_days_owe_nothing(books):
    tariff = {"price_per_unit": 0.25, "standing_charge": 0.5}
    ours = books(**tariff)
    await ours.clock.advance(1)
    ours.set()
    assert not ours.meter.wanted
    await ours.use(1000, seconds=3 * DAY)
    ours.set(**tariff)
    await ours.use(1000)
    # The 15th and the 18th.
    assert ours.account.bill().total == 1.25


async def test_an_idle_tier_is_looked_at_and_kept_fresh_once_it_counts(books):
    metered = meter(values={TOTAL: 5000, TIER_1: 1000, TIER_2: 0})
    ours = books(metered, tier_1_price=0.1)
    for price in (0.3, 0.2):
        await ours.clock.advance(1)
        ours.set(tier_1_price=price)
    await ours.use(1000, TIER_1, seconds=2 * HOUR)
    ours.account.refresh()
    assert (set(metered.wanted), metered.to_read_once) == ({TIER_1}, {TIER_2})
    await ours.use(500, TIER_2)
    assert set(metered.wanted) == {TIER_1, TIER_2}
    ours.account.refresh()
    assert ours.repairs == [("price_missing", "error")]
    ours.set(tier_1_price=0.2, tier_2_price=0.6)
    await ours.use(1000, TIER_2)
    assert (ours.cost, ours.repairs) == (0.8, [])


async def test_a_price_is_stored_at_once_and_use_within_a_quarter_of_an_hour(
    books, hass_storage
):
    async def stored_after(seconds):
        await ours.clock.advance(seconds)
        tariffs = hass_storage["se_metering.tariffs"]["data"]["meter-1"]["tariffs"]
        book = hass_storage["se_metering.bills"]["data"]["meter-1"]
        return tariffs[-1][1]["price_per_unit"], book["totals"]

    ours = books(price_per_unit=0.25)
    assert await stored_after(1.5) == (0.25, {})
    await ours.use(1000)
    assert await stored_after(901) == (0.25, {"cost": 0.25})
    for price in (0.5, 1):
        ours.set(price_per_unit=price)
        assert (await stored_after(1.5))[0] == price


async def test_each_day_owes_its_standing_charge_and_a_hundred_are_kept(books):
    ours = books(standing_charge=1, price_per_unit=1, billing_day=16)
    assert ours.account.bill(previous=True) is None
    await ours.use(1000, seconds=13 * HOUR)
    this, last = ours.account.bill(), ours.account.bill(previous=True)
    assert (this.total, last.total, str(last.counted_from)) == (2, 1, "2026-06-15")
    ours.set(standing_charge=2)
    await ours.away_until("2026-09-24T12:00Z")
    # 24 days of September, and August.
    this, last = ours.account.bill(), ours.account.bill(previous=True)
    assert (this.total, last.total, str(last.counted_from)) == (48, 62, "2026-08-01")
    assert (min(ours.book.days), ours.book.days["2026-06-16"].amounts) == (
        "2026-06-16",
        {"cost": 1},
    )


async def test_the_projection_goes_by_the_last_week_less_export(books):
    metered = meter(values={TOTAL: 5000, EXPORTED: 5000})
    prices = {"price_per_unit": 1, "export_price_per_unit": 0.5}
    ours = books(metered, **prices, standing_charge=0.25, billing_day=15)
    await ours.use(1000)
    await ours.away_until("2026-06-16T11:59Z")
    assert ours.account.projection() is None
    await ours.away_until("2026-06-16T12:00Z")
    # 1.00 a day, and 30 standing charges.
    assert ours.account.projection() == pytest.approx(29.5 + 7.5)
    await ours.use(2000, seconds=DAY)
    await ours.use(1000, EXPORTED)
    await ours.away_until("2026-06-24T12:00Z")
    # 2.00 - 0.50 in the 7.5 days since the 17th began, and 20.5 days to come.
    assert ours.account.projection() == pytest.approx(2.5 + 4.1 + 7.5)
    ours.set()
    await ours.clock.advance(1)
    assert ours.account.projection() is None


async def test_there_is_no_projection_until_something_was_used(books):
    ours = books(price_per_unit=1, standing_charge=1)
    await ours.away_until("2026-06-17T12:00Z")
    assert ours.account.projection() is None


async def test_a_tariff_stands_while_the_scale_is_unknown(books):
    ours = books(price_per_unit=1)
    ours.stack.close()
    ours.meter = meter(None, price_per_unit=2)
    await ours.away_until("2026-06-15T13:00Z")
    ours.home.refresh()
    assert ours.prices == [(0, 1)]


def publish(ours, *periods, unit=KWH):
    ours.tariffs.take_schedule(
        ours.meter.id,
        Schedule(
            [
                PricePeriod(
                    1, 1, NOON + start, NOON + end, unit, money, price, None, 0, "", 0
                )
                for start, end, price, money in periods
            ]
        ),
    )


async def test_published_prices_in_our_currency_hold_from_their_start(books):
    """A short gap is bridged, and a price that has ended is none."""
    ours = books(billing_day=1)
    periods = [(-60, 90, 1, EURO), (100, 200, 2, EURO), (200, 300, 3, DOLLAR)]
    publish(ours, *periods)
    await ours.clock.advance(1000)
    for _ in range(2):
        publish(ours, *periods, (300, 400, 4, EURO), (1001, 2000, 5, EURO))
        assert ours.prices[:5] == [(0, 1), (100, 2), (200, None), (300, 4), (400, None)]
    await ours.use(1000, seconds=0)
    assert ours.repairs == [("price_missing", "error")]
    await ours.use(1000)
    bill = ours.account.bill()
    assert (bill.total, bill.unpriced) == (5, 1)


@pytest.mark.parametrize(
    ("unit", "currency", "bill"),
    [(KWH, "EUR", 20.5), (CUBIC_METRE, "EUR", 2.5), (KWH, "USD", 0)],
)
async def test_a_cubic_metre_of_ten_kwh_at_a_gateways_rates(
    books, unit, currency, bill
):
    metered = meter(CUBIC_METRE, GAS, {TOTAL: 5000})
    metered.link = Link()
    metered.link.rates = Rates(Fraction(1, 2), currency)
    ours = books(metered, billing_day=1, calorific_value=36)
    publish(ours, (0, DAY, 2, EURO if currency == "EUR" else DOLLAR), unit=unit)
    await ours.use(1000)
    assert ours.account.bill().total == bill


async def test_a_silent_entitys_price_holds_and_is_told_of_after_an_hour(books, hass):
    hass.states.async_set("sensor.spot", 0.5)
    ours = books(price_entity="sensor.spot")
    hass.states.async_set("sensor.spot", "unavailable")
    await ours.use(1000, seconds=HOUR)
    ours.account.refresh()
    assert ours.repairs == []
    await ours.use(1000)
    ours.account.refresh()
    assert ours.repairs == [("price_entity_silent", "error")]
    hass.states.async_set("sensor.spot", 2)
    await ours.use(1000)
    assert (ours.cost, ours.repairs) == (3, [])


async def test_an_entitys_last_price_follows_a_rename(books, hass):
    registry = er.async_get(hass)
    spot = registry.async_get_or_create("sensor", "market", "spot").entity_id
    hass.states.async_set(spot, 0.5)
    ours = books(price_entity=spot)
    registry.async_update_entity(spot, name="Spot price")
    hass.states.async_remove(spot)
    registry.async_update_entity(spot, new_entity_id="sensor.moved")
    await ours.clock.advance(1)
    settings = ours.hub.subentry(ours.meter.id).data
    assert settings == {"price_entity": "sensor.moved"}
    ours.set(**settings)
    await ours.use(1000)
    assert (ours.cost, ours.book.stale, ours.repairs) == (0.5, [], [])
