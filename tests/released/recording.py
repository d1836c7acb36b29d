"""A folder with what a home had stored: written by an old commit, opened by today's."""

from datetime import UTC, datetime
from functools import partial
import json
from pathlib import Path
import re
import shutil
import subprocess

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import (
    get_metadata,
    statistics_during_period,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_dumps
from homeassistant.util.dt import utc_from_timestamp
from pytest_homeassistant_custom_component.common import MockConfigEntry

TABLES = {"hour": Statistics, "5minute": StatisticsShortTerm}
_LONG_AGO = datetime(2020, 1, 1, tzinfo=UTC)


def require_checkout(commit):
    same = ["git", "diff", "--quiet", commit, "--", "custom_components", "simulator"]
    subprocess.run(same, check=True)


async def in_recorder(hass, work, *args):
    await get_instance(hass).async_block_till_done()
    return await get_instance(hass).async_add_executor_job(work, hass, *args)


async def rows_of(hass, statistic_id):
    """By table, as [start, state, sum], and the last reset if there is one."""
    tables = {}
    for period in TABLES:
        asked = {statistic_id}, period, None, {"state", "sum", "last_reset"}
        found = await in_recorder(
            hass, statistics_during_period, _LONG_AGO, None, *asked
        )
        tables[period] = [
            [row["start"], row["state"], row["sum"]]
            + ([row["last_reset"]] if row["last_reset"] else [])
            for row in found.get(statistic_id, ())
        ]
    return tables


async def sums_in(hass):
    """The number and the metadata of each statistic that has a sum, by its id."""
    return await in_recorder(hass, partial(get_metadata, statistic_type="sum"))


class Recording:
    """Its files are never edited."""

    def __init__(self, name):
        self.folder = Path(__file__).parent / name

    def read(self, name):
        """Return a file, such as "storage/se_metering.meters"."""
        return json.loads((self.folder / name).read_text())

    def write(self, name, data):
        """As JSON, with each innermost list on one line."""
        text = json.dumps(data, indent=1, ensure_ascii=False)
        text = re.sub(r"\[\n[^\[\]{}]*\]", lambda m: re.sub(r"\n *", "", m[0]), text)
        (self.folder / name).write_text(text + "\n")

    async def save(self, rig, hass_storage):
        """Stop the integration, and write all but the statistics."""
        assert await rig.hass.config_entries.async_unload(rig.entry.entry_id)
        await rig.flush_stores()
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(rig.hass.config.path(".storage"), self.folder / "storage")
        for key, content in hass_storage.items():
            if key.startswith("se_metering.") or key == "energy":
                self.write(f"storage/{key}", content)
        self.write("config_entry.json", json.loads(json_dumps(rig.entry.as_dict())))
        entities = {"zha": {}, "se_metering": {}}
        for each in er.async_get(rig.hass).entities.values():
            is_total = each.unique_id.endswith("-summation_delivered")
            if each.platform == "se_metering" or (is_total and each.disabled):
                was = [each.entity_id, each.disabled_by]
                entities[each.platform][each.unique_id] = was
        self.write("entities.json", entities)

    async def install(self, rig, hass_storage, home):
        """Pair the home's devices with ZHA, and put all but the statistics in place."""
        rig.zha_housekeeping = 1800
        client = home.british.mirror
        client.wants_mirror = False
        await rig.start_zha()
        await rig.join(*home.nodes)
        await rig.advance(1)
        client.wants_mirror = True
        mirrors = self.read("storage/se_metering.mirrors")["data"]["mirrors"]
        client.endpoint = mirrors[f"{home.gas.ieee}-1"]["endpoint"]

        stores = self._stores()
        hass_storage.update(stores)
        shutil.copytree(
            self.folder / "storage",
            rig.hass.config.path(".storage"),
            ignore=shutil.ignore_patterns(*stores),
            dirs_exist_ok=True,
        )
        self._add_entry(rig, home)
        await self._register_entities(rig, home)

    def _stores(self):
        """The files in the format of Home Assistant's `Store`, which tests mock."""
        names = [e.name for e in (self.folder / "storage").iterdir() if e.is_file()]
        files = {name: self.read(f"storage/{name}") for name in names}
        return {name: each for name, each in files.items() if "minor_version" in each}

    def _add_entry(self, rig, home):
        stored = self.read("config_entry.json")
        for each in stored["subentries"]:
            # A load names the House's device, which ZHA has given a new id.
            if "meter" in each["data"]:
                each["data"]["meter"] = rig.device_id(home.house)
        same = "data domain entry_id minor_version options source title unique_id"
        entry = MockConfigEntry(
            **{key: stored[key] for key in same.split()},
            version=stored["version"],
            subentries_data=stored["subentries"],
        )
        # The ids of repairs and of Green Button feeds follow from it.
        created_at = datetime.fromisoformat(stored["created_at"])
        object.__setattr__(entry, "created_at", created_at)
        entry.add_to_hass(rig.hass)

    async def _register_entities(self, rig, home):
        registry, entities = er.async_get(rig.hass), self.read("entities.json")
        for unique_id, (entity_id, disabled_by) in entities["zha"].items():
            # Disabled first, as a takeover does, so that its recorded states end.
            theirs = registry.async_get_entity_id("sensor", "zha", unique_id)
            disabler = er.RegistryEntryDisabler(disabled_by)
            registry.async_update_entity(theirs, disabled_by=disabler)
            await rig.advance(1)
            registry.async_update_entity(theirs, new_entity_id=entity_id)
        await rig.advance(1)
        devices = {node.ieee: rig.device_id(node) for node in home.nodes}
        meters = {each.unique_id: key for key, each in rig.entry.subentries.items()}
        for unique_id, (entity_id, disabled_by) in entities["se_metering"].items():
            # A meter's address and endpoint, or a load's subentry, come first.
            owner, endpoint, *_ = unique_id.split("-")
            domain, object_id = entity_id.split(".")
            entry = registry.async_get_or_create(
                domain,
                "se_metering",
                unique_id,
                suggested_object_id=object_id,
                config_entry=rig.entry,
                config_subentry_id=meters.get(f"{owner}-{endpoint}", owner),
                device_id=devices.get(owner),
                disabled_by=disabled_by and er.RegistryEntryDisabler(disabled_by),
            )
            assert entry.entity_id == entity_id


def import_statistics(hass, all_series):
    for series in all_series:
        metadata = series["metadata"]
        metadata["mean_type"] = StatisticMeanType(metadata["mean_type"])
        for period, table in TABLES.items():
            rows = [
                {
                    "start": utc_from_timestamp(at),
                    "state": state,
                    "sum": total,
                    "last_reset": utc_from_timestamp(*reset) if reset else None,
                }
                for at, state, total, *reset in series[period]
            ]
            get_instance(hass).async_import_statistics(metadata, rows, table)
