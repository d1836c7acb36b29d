"""Today's demo, on the folder that the released demo has left."""

import asyncio
from contextlib import closing
import json
import sqlite3
import subprocess

import pytest

from scripts.release import ROOT
from simulator.demo.api import DOMAIN, Api, until
from simulator.demo.past import DATABASE

from .running_demo import COMMAND, RunningDemo

pytestmark = pytest.mark.timeout(1200)

RELEASE = "9bad106"
ENTITIES = 900
SETTINGS = {"price_per_unit": 0.25, "poll_interval": 120}


@pytest.fixture
def released_checkout(tmp_path):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("the checkout lacks the history of the release")
    (checkout := tmp_path / "released").mkdir()
    subprocess.run(["tar", "x"], cwd=checkout, input=archive.stdout, check=True)
    return checkout


def stored(config, name):
    return json.loads((config / ".storage" / name).read_text())["data"]


def entities(config):
    kept = ("entity_id", "device_id", "unit_of_measurement")
    return {
        (each["platform"], each["unique_id"], *(each[key] for key in kept))
        for each in stored(config, "core.entity_registry")["entities"]
    }


def settings(config):
    entries = stored(config, "core.config_entries")["entries"]
    (entry,) = (each for each in entries if each["domain"] == DOMAIN)
    meters = {each["unique_id"]: each["data"] for each in entry["subentries"]}
    return entry["options"], meters, stored(config, "energy")


def hours(config):
    with closing(sqlite3.connect(config / DATABASE)) as database:
        return set(
            database.execute(
                "SELECT statistic_id, start_ts, ROUND(state, 6), ROUND(sum, 6), mean "
                "FROM statistics JOIN statistics_meta AS meta ON meta.id = metadata_id"
            )
        )


async def with_a_value(demo):
    async with Api.connect(demo.url) as api:

        async def is_discovered():
            return len(await api.command("config/entity_registry/list")) >= ENTITIES

        await until(is_discovered, "the discovery", 300)
        states = await api.states()
    return {
        key
        for key, each in states.items()
        if key.endswith("-0x0000") and each["state"] not in ("unknown", "unavailable")
    }


async def change_all_settings(demo):
    """In the release's form, since the demo itself changes none."""
    flows = "/api/config/config_entries/subentries/flow"
    async with Api.connect(demo.url) as api:
        entry = (await api.entry(DOMAIN))["entry_id"]
        for each in await api.command("config_entries/subentries/list", entry_id=entry):
            start = {"handler": [entry, "meter"], "subentry_id": each["subentry_id"]}
            step, answer = await api.rest(flows, start), SETTINGS
            while step["type"] == "form":
                assert not step["errors"]
                step, answer = await api.rest(f"{flows}/{step['flow_id']}", answer), {}


async def test_every_entity_setting_and_statistic_is_kept(released_checkout, tmp_path):
    demo, seen = RunningDemo(tmp_path), []
    for demo.command in (released_checkout / "scripts/demo", COMMAND):
        try:
            await asyncio.to_thread(demo.start)
            totals = await with_a_value(demo)
            if not seen:
                await change_all_settings(demo)
        finally:
            assert await asyncio.to_thread(demo.stop) == 0
        assert demo.problems == []
        config = demo.config
        seen.append((totals, entities(config), hours(config), settings(config)))

    (*before, (options, meters, energy)), (*after, now) = seen
    for old, new, least in zip(before, after, (8, ENTITIES, 5000), strict=True):
        assert len(old) >= least
        assert old - new == set()
    assert all(each.items() >= SETTINGS.items() for each in meters.values())
    assert now[0] == options
    assert {key: now[1][key] for key in meters} == meters
    for kind in ("energy_sources", "device_consumption"):
        assert [each for each in energy[kind] if each not in now[2][kind]] == []
