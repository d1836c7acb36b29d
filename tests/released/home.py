"""A home as release 0.1.0 (commit 9bad106) left it, for tests of migrations.

    home = await open_home(rig, hass_storage)

To change something first, call `install_home`, and then `start`.

The files in `home/` are what that commit wrote; `record.py` tells the story. They
are never edited. The home stopped a minute before the default `start_time`.
"""

from datetime import UTC, datetime
import json
from pathlib import Path
import shutil

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from simulator import household
from simulator.frames import HOME_AUTOMATION
from simulator.metering import meter
from simulator.mirror.british import BritishGasMeter
from simulator.node import simulated_ieee
from simulator.server import equip
from simulator.smart_energy import MessagingServer, PriceServer, TimeServer

FOLDER = Path(__file__).parent / "home"
STORES = ("meters", "history", "mirrors", "smart_energy", "operations", "takeovers")
"""Those in Home Assistant's `Store` format. The seventh, `certificates`, is not."""
TABLES = {"hour": Statistics, "5minute": StatisticsShortTerm}


def recorded(name):
    """Return a file of `home/`, such as "storage/se_metering.meters"."""
    return json.loads((FOLDER / name).read_text())


class Home:
    """The devices. The counts default to those at which the recording ends."""

    def __init__(self, house=12_346_678, garage=1500, workshop=801_000):
        def electricity(number, model, values, *clusters):
            return meter(values, *clusters, model=model, ieee=simulated_ieee(number))

        self.prices, self.messages = PriceServer(), MessagingServer()
        self.house = electricity(
            0x901, "House", {0: house}, self.prices, self.messages, TimeServer()
        )
        """Has a log, prices, a message, a sampling session and a pending cut."""
        self.house.clock_error = 20
        self.server = equip(self.house)
        self.server.profile.days = 0.25
        self.garage = electricity(0x902, "Garage", {0: garage})
        """Has taken over ZHA's sensor, and has an offset since it was reset."""
        self.workshop = electricity(0x903, "Workshop", {0: workshop})
        """Its divisor was corrected, and the statistics have yet to see the jump."""
        self.shed = electricity(0x904, "Shed", {0: 7000})
        """The user left it out."""
        self.british = BritishGasMeter(
            profile=HOME_AUTOMATION, ieee=simulated_ieee(0x905)
        )
        self.british.server.sampling.preconfigure(days=0.1)
        self.gas = self.british.node
        """Sleeps, and has a mirror, a tunnel, credit and two queued actions."""
        self.plug = household.plug(ieee=simulated_ieee(0x906))
        """Has its whole long tail registered, of which the user enabled the events."""
        self.plug.metering.reporting.sample_interval = 300
        self.chosen = (self.house, self.garage, self.workshop, self.plug)
        self.nodes = (*self.chosen, self.shed, self.gas)


async def open_home(rig, hass_storage):
    """Put the home in place, start the integration on it, and return the devices."""
    home = await install_home(rig, hass_storage)
    await start(rig)
    return home


async def start(rig):
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    assert rig.entry.state is ConfigEntryState.LOADED, rig.entry.reason
    await rig.advance(5)


async def install_home(rig, hass_storage):
    """The same without `start`. Statistics come too if the test has a recorder."""
    hass, home = rig.hass, Home()
    rig.zha_housekeeping = 1800
    client = home.british.mirror
    client.wants_mirror = False
    await rig.start_zha()
    await rig.join(*home.nodes)
    await rig.advance(1)
    client.wants_mirror = True
    mirrors = recorded("storage/se_metering.mirrors")["data"]["mirrors"]
    client.endpoint = mirrors[f"{home.gas.ieee}-1"]["endpoint"]

    keys = [f"se_metering.{name}" for name in STORES]
    hass_storage.update({key: recorded(f"storage/{key}") for key in keys})
    shutil.copytree(
        FOLDER / "storage",
        hass.config.path(".storage"),
        ignore=shutil.ignore_patterns(*keys),
        dirs_exist_ok=True,
    )
    _add_entry(hass)
    await _register_entities(rig, home)
    if "recorder" in hass.config.components:
        _import_statistics(hass)
    await rig.advance(1)
    return home


def _add_entry(hass):
    stored = recorded("config_entry.json")
    same = ("data", "domain", "entry_id", "minor_version", "options", "source", "title")
    entry = MockConfigEntry(
        **{key: stored[key] for key in same},
        unique_id=stored["unique_id"],
        version=stored["version"],
        subentries_data=stored["subentries"],
    )
    # The ids of repairs and of Green Button feeds follow from it.
    created_at = datetime.fromisoformat(stored["created_at"])
    object.__setattr__(entry, "created_at", created_at)
    entry.add_to_hass(hass)


async def _register_entities(rig, home):
    registry, entities = er.async_get(rig.hass), recorded("entities.json")
    for unique_id, (entity_id, disabled_by) in entities["zha"].items():
        # Disabled first, as a takeover does, so that its recorded states end.
        theirs = registry.async_get_entity_id("sensor", "zha", unique_id)
        disabler = er.RegistryEntryDisabler(disabled_by)
        registry.async_update_entity(theirs, disabled_by=disabler)
        await rig.advance(1)
        registry.async_update_entity(theirs, new_entity_id=entity_id)
    await rig.advance(1)
    devices = {node.ieee: rig.device_id(node) for node in home.nodes}
    subentries = {each.unique_id: key for key, each in rig.entry.subentries.items()}
    for unique_id, (entity_id, disabled_by) in entities["se_metering"].items():
        ieee, endpoint, _ = unique_id.split("-", 2)
        domain, object_id = entity_id.split(".")
        entry = registry.async_get_or_create(
            domain,
            "se_metering",
            unique_id,
            suggested_object_id=object_id,
            config_entry=rig.entry,
            config_subentry_id=subentries[f"{ieee}-{endpoint}"],
            device_id=devices[ieee],
            disabled_by=disabled_by and er.RegistryEntryDisabler(disabled_by),
        )
        assert entry.entity_id == entity_id


def _import_statistics(hass):
    for series in recorded("statistics.json"):
        metadata = series["metadata"]
        metadata["mean_type"] = StatisticMeanType(metadata["mean_type"])
        for period, table in TABLES.items():
            rows = [
                {"start": datetime.fromtimestamp(at, UTC), "state": state, "sum": total}
                for at, state, total in series[period]
            ]
            get_instance(hass).async_import_statistics(metadata, rows, table)
