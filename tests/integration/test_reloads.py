"""Anybody may reload the entry, also in the middle of our own work."""

import asyncio
import os
import random

from homeassistant.helpers import entity_registry as er
import pytest

from tests.user import change_settings, errors_logged, subentry

from .household import (
    START,
    assert_booked,
    count,
    with_recorder,
    zha_is_back,
    zha_then_us,
)

pytestmark = with_recorder

SEEDS = range(*map(int, os.environ.get("SEEDS", "2").split(":")))
CHANGES = {
    "protect": ({}, {"protect": True}),
    "end the protection": ({"protect": True}, {}),
    "take over": ({}, {"keep_history": True}),
    "give back": ({"keep_history": True}, {}),
    "correct": ({"keep_history": True}, {"keep_history": True, "multiplier": 2}),
}


async def reload_soon(rig, chance):
    """Within the same instant, while our tasks are half-way, or within a minute."""

    async def reload():
        if chance.random() < 0.25:
            await asyncio.sleep(chance.uniform(0, 60))
        for _ in range(int(2 ** chance.uniform(0, 7))):
            await asyncio.sleep(0)
        assert await rig.hass.config_entries.async_reload(rig.entry.entry_id)

    await rig.run(reload())


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("change", CHANGES)
async def test_during_a_change_of_settings(rig, caplog, change, seed):
    chance, (before, after) = random.Random(f"{change}{seed}"), CHANGES[change]
    node = await zha_then_us(rig)
    history = rig.zha_state(node).entity_id
    await change_settings(rig, node, **before)
    await rig.advance(chance.uniform(60, 400))
    node.metering.push({0x0000: START + 1700})
    await rig.advance(chance.choice((0, 20)))
    entries = rig.hass.config_entries
    entries.async_update_subentry(rig.entry, subentry(rig, node), data=after)
    await reload_soon(rig, chance)
    await zha_is_back(rig)
    await count(rig, node, START + 1800, START + 2000, START + 2000)
    await assert_booked(rig, history, 1.7 + 0.3 * after.get("multiplier", 1))
    owner = er.async_get(rig.hass).async_get(history).platform
    assert owner == ("se_metering" if after.get("keep_history") else "zha")
    assert errors_logged(caplog) == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wish", ["protect", "keep_history"])
async def test_after_any_reading(rig, wish, seed):
    chance = random.Random(f"{wish}{seed}")
    node = await zha_then_us(rig)
    history = rig.zha_state(node).entity_id
    await change_settings(rig, node, **{wish: True})
    for reading in (1600, -START, 1700, 9 * START, 1800, 1900, 2000):
        await rig.advance(chance.uniform(61, 200))
        node.metering.push({0x0000: START + reading})
        await reload_soon(rig, chance)
    await count(rig, node, START + 2000, START + 2000)
    await assert_booked(rig, history, 2)


@pytest.mark.parametrize("seed", SEEDS)
async def test_when_a_register_comes_into_use(rig, seed):
    chance = random.Random(seed)
    node = await zha_then_us(rig, {0x0001: 0})
    hub = rig.entry.runtime_data
    await count(rig, node, 100, key=0x0001)
    assert rig.entry.runtime_data is hub, "enabling its sensor is no cause for one"
    for reading in (400, 600, 1100):
        node.metering.push({0x0001: reading})
        await reload_soon(rig, chance)
        await rig.advance(chance.uniform(61, 200))
    await rig.advance(620)
    await assert_booked(rig, rig.entity_id(node, 0x0001), 1)
