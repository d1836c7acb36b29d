"""Overlapping prices, against a minute-by-minute model of the standard's rule."""

from fractions import Fraction
from itertools import pairwise
import random

from custom_components.se_metering.features.utility.feature import UtilityStore
from custom_components.se_metering.meter.link import MeterId
from custom_components.se_metering.meter.price_schedule import (
    OPEN_END,
    PricePeriod,
    Schedule,
)


def period(event_id, start, end, provider=1):
    price = Fraction(event_id, 3)
    return PricePeriod(provider, event_id, start, end, 0, 978, price, None, 1, None, 0)


def spans(*periods):
    schedule = Schedule()
    for each in periods:
        schedule.add(each)
    return [(each.event_id, each.start, each.end) for each in schedule.periods]


def test_the_higher_event_id_wins_in_any_order():
    dice = random.Random(7)
    for _ in range(300):
        events = [
            period(event_id, *sorted(dice.sample(range(40), 2)))
            for event_id in dice.sample(range(1, 50), 6)
        ]
        schedule = Schedule()
        for each in events * 2:
            schedule.add(each)
        assert all(a.end <= b.start for a, b in pairwise(schedule.periods))
        for minute in range(40):
            ids = [each.event_id for each in events if each.start <= minute < each.end]
            held = schedule.at(minute)
            assert (held and held.event_id) == max(ids, default=None)


def test_until_changed_does_not_come_back():
    first, second = period(1, 0, OPEN_END), period(2, 10, 20)
    assert spans(first, second) == spans(second, first) == [(1, 0, 10), (2, 10, 20)]


def test_a_repeated_event_or_another_provider_replaces():
    assert spans(period(1, 0, 30), period(1, 0, 20)) == [(1, 0, 20)]
    assert spans(period(9, 0, 30), period(1, 0, 30, provider=2)) == [(1, 0, 30)]


def test_an_old_price_cannot_reclaim_the_past():
    schedule = Schedule([period(2, 10, 20)])
    schedule.forget(25)
    schedule.add(period(1, 0, 40))
    assert [(each.start, each.end) for each in schedule.periods] == [(20, 40)]


def test_the_furthest_are_dropped():
    kept = spans(*(period(n, n, n + 1) for n in range(200, 0, -1)))
    assert [event_id for event_id, _, _ in kept] == list(range(1, 129))


async def test_a_damaged_record_costs_only_its_own_meter(hass, hass_storage):
    store, good, bad = UtilityStore(hass), MeterId("aa", 1), MeterId("bb", 1)
    for each in (good, bad):
        store.get(each).schedule.add(period(1, 0, 9))
    await store.async_save()
    records = hass_storage["se_metering.smart_energy"]["data"]["meters"]
    records["bb-1"]["schedule"]["periods"][0]["per_unit"] = "1/0"

    await (again := UtilityStore(hass)).async_load()
    assert again.get(good) == store.get(good)
    assert again.get(bad).schedule.periods == []
