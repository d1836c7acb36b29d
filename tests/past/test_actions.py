"""The actions on the real recorder, for statistics of any integration."""

import asyncio
import os
import random
import re
import time
from types import SimpleNamespace

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.recorder import get_instance
from homeassistant.core import Context
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util.dt import utc_from_timestamp
from homeassistant.util.yaml import parse_yaml
import pytest

from custom_components.se_metering.history.sums import Rows
from scripts.generate import ROOT
from tests.test_examples import notifications
from tests.user import DOMAIN

from .house import act, hours_ago, put, tables_of, until_now
from .series import (
    HOUR,
    START,
    STATE_CLASSES,
    recorded,
    register,
    some_use,
    spoil,
    use_by_hour,
)

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("persistent_database", [True]),
]
PLUG = "sensor.plug"


@pytest.fixture
async def home(hass, clock, recorder_mock, enable_custom_integrations):
    assert await async_setup_component(hass, DOMAIN, {})
    return hass


def spoiled_plug(size=1):
    readings = [each * size for each in register([0.4] * 100, 5500)]
    readings[19] = [0, readings[19]]
    readings[60:] = [each + 60 * size for each in readings[60:]]
    return until_now(readings)


def same(tables, others):
    return all(
        a.starts == b.starts
        and a.states == b.states
        and a.sums == pytest.approx(b.sums, abs=1e-3)
        for a, b in zip(tables, others, strict=True)
    )


def restart(hass):
    """Both are one for each run of Home Assistant."""
    for name in ("auditor", "ledger"):
        del hass.data[f"{DOMAIN}.{name}"]


@pytest.mark.parametrize("restarted", [False, True])
async def test_an_adjustment_with_the_rows_of_a_fault_is_not_fixed(home, restarted):
    await put(home, PLUG, until_now(register([0.4] * 100, 5500)))
    await act(home, "check_statistics", statistic_id=PLUG)
    start = utc_from_timestamp(hours_ago(100 - 19))
    get_instance(home).async_adjust_statistics(PLUG, start, 5507.6, "kWh")
    adjusted = await tables_of(home, PLUG)
    if restarted:
        await asyncio.sleep(1)
        restart(home)

    (fault,) = (await act(home, "check_statistics", statistic_id=PLUG))["faults"]
    assert (fault["kind"], fault["certain"]) == ("lifetime_total", False)
    assert (await act(home, "fix_statistics", statistic_id=PLUG))["fix_id"] is None
    assert await tables_of(home, PLUG) == adjusted


@pytest.mark.parametrize("state_class", STATE_CLASSES)
async def test_a_spoiled_series_is_fixed_and_undone(home, state_class):
    undone = 0
    for seed in range(int(os.environ.get("PAST_SEEDS", "150")) // 50):
        dice, name = random.Random(seed), f"sensor.meter_{seed}"
        true = register(some_use(dice, 170), dice.uniform(500, 20_000), 12)
        readings = list(true)
        spoiled = spoil(dice, readings, 12)
        await put(
            home, name, recorded(readings, state_class, 12, (85, 0, 40)[seed % 3])
        )
        truth = use_by_hour(recorded(true, state_class, 12)[0])
        before = await tables_of(home, name)

        found = await act(home, "check_statistics", statistic_id=name)
        assert await tables_of(home, name) == before
        ticked = found["faults"]
        ids = [each["id"] for each in ticked]
        fix = await act(home, "fix_statistics", statistic_id=name, faults=ids)

        assert fix["faults"] == ticked
        hours, fine = await tables_of(home, name)
        leeway = sum(truth[hour] for hour in spoiled) + 0.02
        assert hours.sums[-1] == pytest.approx(sum(truth.values()), abs=leeway)
        assert hours.sums[-1] - before[0].sums[-1] == pytest.approx(
            sum(each["right"] - each["booked"] for each in fix["faults"]), abs=0.01
        )
        was, now = use_by_hour(before[0]), use_by_hour(hours)
        for hour in now.keys() - spoiled:
            assert now[hour] == pytest.approx(was[hour], abs=0.002)
        ends = dict(zip(hours.starts, hours.sums, strict=True))
        for start, total in list(zip(fine.starts, fine.sums, strict=True))[11::12]:
            assert total == pytest.approx(ends[start // HOUR * HOUR], abs=0.002)
        assert min(list(use_by_hour(fine).values())[1:], default=0) > -0.002

        # A false reading that is gone within five minutes leaves a `total` unspoiled.
        if fix["fix_id"]:
            restart(home)
            await act(home, "undo_statistics_fix", fix_id=fix["fix_id"])
            undone += 1
        assert same(await tables_of(home, name), before)
    assert undone >= 2


async def test_a_sum_that_starts_again_after_an_empty_row(home):
    hours, fine = until_now(register([0.4] * 100, 800))
    hours.sums[61:] = [each - hours.sums[61] for each in hours.sums[61:]]
    hours.states[60] = hours.sums[60] = None
    await put(home, PLUG, (hours, fine))
    await act(home, "fix_statistics", statistic_id=PLUG)
    assert (await tables_of(home, PLUG))[0].sums[-1] == pytest.approx(39.6)


@pytest.mark.parametrize("enable_statistics", [True])
@pytest.mark.parametrize("state_class", STATE_CLASSES)
async def test_what_the_recorder_itself_spoils_is_fixed_with_its_cost(
    home, clock, state_class
):
    attributes = {
        "device_class": "energy",
        "state_class": state_class,
        "unit_of_measurement": "kWh",
    }
    home.states.async_set(PLUG, "5500", attributes)
    for domain in ("sensor", "energy"):
        assert await async_setup_component(home, domain, {})
    home.states.async_set("sensor.price", "0.25", {"unit_of_measurement": "EUR/kWh"})
    source = {
        "type": "grid",
        "stat_energy_from": PLUG,
        "stat_energy_to": None,
        "stat_cost": None,
        "stat_compensation": None,
        "entity_energy_price": "sensor.price",
        "number_energy_price": None,
        "entity_energy_price_export": None,
        "number_energy_price_export": None,
        "cost_adjustment_day": 0,
    }
    await (await async_get_manager(home)).async_update({"energy_sources": [source]})

    readings = register([1.2] * 7, 5499.9, 12)
    readings[15] = [0, readings[15]]
    readings[33:39] = [0] * 6
    readings[59:62] = [4294967.295] * 3
    start = hours_ago(0)
    for period, shown in enumerate(readings):
        await clock.advance(100)
        if period == 36:
            home.states.async_set(
                "sensor.price", "0.5", {"unit_of_measurement": "EUR/kWh"}
            )
        for state in shown if isinstance(shown, list) else [shown]:
            home.states.async_set(PLUG, str(state), attributes)
            await clock.advance(1)
        await clock.advance(start + (period + 1) * 300 - time.time())
    await clock.advance(30)
    cost = er.async_get(home).async_get_entity_id(
        "sensor", "energy", f"{PLUG}_grid_cost"
    )
    before = await tables_of(home, PLUG), await tables_of(home, cost)
    assert same(before[0], recorded(readings, state_class, 12, 7, start))

    fix = await act(home, "fix_statistics", statistic_id=PLUG)

    hours = (await tables_of(home, PLUG))[0]
    assert list(use_by_hour(hours).values()) == pytest.approx([1.1] + [1.2] * 6)
    paid = list(use_by_hour((await tables_of(home, cost))[0]).values())
    assert paid[:2] + paid[4:] == pytest.approx([0.275, 0.3, 0.6, 0.6, 0.6], abs=0.001)
    # While the total stood at zero, nothing recorded which of the prices it had.
    assert all(0.299 < each < 0.601 for each in paid[2:4])
    await act(home, "undo_statistics_fix", fix_id=fix["fix_id"])
    assert same(await tables_of(home, PLUG), before[0])
    assert same(await tables_of(home, cost), before[1])


@pytest.mark.parametrize(
    ("name", "unit", "size"),
    [(PLUG, "kWh", 1), (PLUG, "Wh", 1000), ("other:water", "L", 1000)],
)
async def test_the_response_and_the_choice_of_faults(home, name, unit, size):
    await home.config.async_set_time_zone("Europe/Amsterdam")
    await put(home, name, spoiled_plug(size), unit)
    certain, doubtful = (await act(home, "check_statistics", statistic_id=name))[
        "faults"
    ]
    assert certain == {
        "id": certain["id"],
        "statistic_id": name,
        "kind": "lifetime_total",
        "start": "2026-06-12T05:00:00+02:00",
        "end": "2026-06-12T06:00:00+02:00",
        "booked": 5508 * size,
        "right": 0.4 * size,
        "unit": unit,
        "certain": True,
    }
    assert (doubtful["kind"], doubtful["certain"]) == ("spike", False)
    for period, fault in (
        ({"start": certain["end"]}, doubtful),
        ({"end": doubtful["start"]}, certain),
    ):
        found = await act(home, "check_statistics", statistic_id=name, **period)
        assert found["faults"] == [fault]

    nothing = {"fix_id": None, "faults": []}
    assert await act(home, "fix_statistics", statistic_id=name, faults=[]) == nothing
    assert (
        await act(home, "fix_statistics", statistic_id=name, start=certain["end"])
        == nothing
    )
    first = await act(home, "fix_statistics", statistic_id=name, faults=doubtful["id"])
    twice = [act(home, "fix_statistics", statistic_id=name) for _ in range(2)]
    # Either may come first.
    again, second = sorted(
        await asyncio.gather(*twice), key=lambda each: len(each["faults"])
    )
    assert (first["faults"], second["faults"], again) == (
        [doubtful],
        [certain],
        nothing,
    )
    assert (await tables_of(home, name))[0].sums[-1] == pytest.approx(39.2 * size)

    await act(home, "undo_statistics_fix", fix_id=first["fix_id"])
    assert (await act(home, "check_statistics", statistic_id=name))["faults"] == [
        doubtful
    ]


async def test_each_mistake_gets_a_clear_error_and_changes_nothing(
    home, hass_read_only_user
):
    await put(home, PLUG, spoiled_plug())
    await put(
        home,
        "sensor.power",
        (Rows([START], [None], [None]), Rows()),
        "W",
        has_sum=False,
    )
    await put(home, "sensor.cost", spoiled_plug(), "EUR")
    certain, doubtful = (await act(home, "check_statistics", statistic_id=PLUG))[
        "faults"
    ]
    undone = (await act(home, "fix_statistics", statistic_id=PLUG))["fix_id"]
    await act(home, "undo_statistics_fix", fix_id=undone)
    standing = (await act(home, "fix_statistics", statistic_id=PLUG))["fix_id"]
    before = await tables_of(home, PLUG)

    which = {
        "There is no statistic sensor.typo": {"statistic_id": "sensor.typo"},
        "sensor.power holds mean values": {"statistic_id": "sensor.power"},
        "sensor.cost does not count energy, gas or water": {
            "statistic_id": "sensor.cost"
        },
        "but not both": {"statistic_id": PLUG, "device_id": "x"},
        "must be before": {
            "statistic_id": PLUG,
            "start": "2026-02-02",
            "end": "2026-02-01",
        },
    }
    mistakes = [
        *(
            (a, *each)
            for a in ("check_statistics", "fix_statistics")
            for each in which.items()
        ),
        (
            "fix_statistics",
            f"There is no fault {certain['id']}",
            {"statistic_id": PLUG, "faults": [doubtful["id"], certain["id"]]},
        ),
        ("undo_statistics_fix", "undone already", {"fix_id": undone}),
        ("undo_statistics_fix", "no such fix", {"fix_id": "left"}),
    ]
    for action, message, data in mistakes:
        with pytest.raises(ServiceValidationError, match=message):
            await act(home, action, **data)
    guest = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await act(
            home, "fix_statistics", guest, statistic_id=PLUG, faults=doubtful["id"]
        )
    with pytest.raises(Unauthorized):
        await act(home, "undo_statistics_fix", guest, fix_id=standing)
    assert await tables_of(home, PLUG) == before


async def test_an_undo_follows_a_rename_and_spares_a_statistic_that_took_the_name(home):
    recorder = get_instance(home)
    await put(home, PLUG, spoiled_plug())
    fix = await act(home, "fix_statistics", statistic_id=PLUG)
    recorder.async_update_statistics_metadata(PLUG, new_statistic_id="sensor.fridge")
    await put(home, PLUG, other := until_now(register([1] * 100, 0)))
    await act(home, "undo_statistics_fix", fix_id=fix["fix_id"])
    assert same(await tables_of(home, "sensor.fridge"), spoiled_plug())
    assert same(await tables_of(home, PLUG), other)

    fix = await act(home, "fix_statistics", statistic_id="sensor.fridge")
    recorder.async_clear_statistics(["sensor.fridge"])
    with pytest.raises(HomeAssistantError, match="has been deleted"):
        await act(home, "undo_statistics_fix", fix_id=fix["fix_id"])


@pytest.mark.parametrize("cut_off", ["before", "after"])
async def test_a_fix_that_was_cut_off_can_be_undone_if_it_was_done(
    home, hass_storage, cut_off
):
    await put(home, PLUG, spoiled_plug())
    fix_id = (await act(home, "fix_statistics", statistic_id=PLUG))["fix_id"]
    stored = hass_storage[f"{DOMAIN}.fixes"]
    if cut_off == "before":
        await act(home, "undo_statistics_fix", fix_id=fix_id)
    stored["data"]["other"] = {"at": "damaged"}
    hass_storage[f"{DOMAIN}.fixes"] = stored
    restart(home)
    if cut_off == "before":
        with pytest.raises(ServiceValidationError, match="no such fix"):
            await act(home, "undo_statistics_fix", fix_id=fix_id)
    else:
        await act(home, "undo_statistics_fix", fix_id=fix_id)
    assert same(await tables_of(home, PLUG), spoiled_plug())


async def test_the_manuals_script(home):
    page = (ROOT / "docs/spikes.md").read_text(encoding="utf-8")
    script = parse_yaml(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    await put(home, PLUG, spoiled_plug())
    assert await async_setup_component(home, "persistent_notification", {})
    assert await async_setup_component(home, "script", {"script": {"it": script}})
    await home.services.async_call("script", "it", blocking=True)
    (message,) = notifications(SimpleNamespace(hass=home))
    fix_id = re.fullmatch(r"Faults fixed: 1\. To undo: (\w+)", message)[1]
    await act(home, "undo_statistics_fix", fix_id=fix_id)
    assert same(await tables_of(home, PLUG), spoiled_plug())
