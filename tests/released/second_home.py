"""A home as commit 30e8fc3 left it, in the middle of several corrections.

The files in `second_home/` are what that commit wrote; `record_second.py` tells the
story. Its database began to fail at noon, and it stopped 40 seconds later.
"""

from datetime import UTC, datetime

from homeassistant.setup import async_setup_component

from simulator.frames import HOME_AUTOMATION
from simulator.mirror.british import BritishGasMeter
from simulator.node import simulated_ieee
from simulator.server import equip
from simulator.smart_energy import MessagingServer, PriceServer, TimeServer

from .home import device
from .recording import Recording, import_statistics, sums_in

RECORDING = Recording("second_home")
recorded = RECORDING.read
OPENS_AT = datetime(2026, 6, 15, 12, 1, tzinfo=UTC)

CHARGER = "input_number.charger"
OLD_HEATER = "sensor.old_heater"
STATUS, LOW_BATTERY = 0x0200, 0x02
_LITRES_OF_WATER = {0x0300: 7, 0x0302: 1, 0x0306: 2, 0x0400: None}

FIRST_COUNTS = {
    "house": 12_345_000,
    "garage": 5_000_000,
    "shed": 7000,
    "workshop": 800_000,
    "attic": 30_000,
    "water": 90_000,
    "old_fridge": 400_000,
    "fridge": 0,
    "heater": 0,
}
LAST_COUNTS = FIRST_COUNTS | {
    "house": 12_346_000,
    "garage": 5_002_000,
    "shed": 9000,
    "workshop": 801_500,
    "attic": 31_000,
    "water": 90_100,
    "old_fridge": 401_000,
    "fridge": 500,
    "heater": 250,
}


class Home:
    def __init__(self, counts):
        def named(number, name, values=None, *clusters):
            model = name.replace("_", " ").capitalize()
            return device(number, model, {0: counts[name]} | (values or {}), *clusters)

        self.prices, self.messages = PriceServer(), MessagingServer()
        servers = self.prices, self.messages, TimeServer()
        self.house = named(0xA01, "house", {0x0400: 2000}, *servers)
        """Has an offset, a log, prices, a message, a pending cut and a load."""
        self.server = equip(self.house)
        self.server.profile.days = 0.125
        self.shed = named(0xA02, "shed")
        """Has a tariff. Taking back the jump to its dial is the pending entry."""
        self.garage = named(0xA03, "garage")
        """Has taken over ZHA's sensor, whose spike was then fixed, with its cost."""
        self.workshop = named(0xA04, "workshop")
        """Its divisor was corrected with the past. The jump and a remainder wait."""
        tiers = {0x0100: counts["attic"] - 10_000, 0x0102: 10_000}
        self.attic = named(0xA05, "attic", tiers)
        """Has two tiers. It jumped to its dial after the last row of the statistics."""
        self.water = named(0xA06, "water", _LITRES_OF_WATER | {STATUS: LOW_BATTERY})
        """Leaks, and its battery is low."""
        self.old_fridge = named(0xA07, "old_fridge")
        self.fridge = named(0xA08, "fridge")
        """Has replaced the old one."""
        self.heater = named(0xA09, "heater")
        """Was about to replace a sensor of which only the statistics are left."""
        self.british = BritishGasMeter(
            profile=HOME_AUTOMATION, ieee=simulated_ieee(0xA0A)
        )
        self.british.server.sampling.preconfigure(days=0.1)
        self.gas = self.british.node
        """Sleeps, and has a mirror, a queued action and the result of another."""
        self.nodes = (*(getattr(self, name) for name in counts), self.gas)


async def add_helpers(hass, charger):
    config = {"charger": {"name": "Charger", "min": 0, "max": 100, "initial": charger}}
    assert await async_setup_component(hass, "input_number", {"input_number": config})
    assert await async_setup_component(hass, "energy", {})


async def install_home(rig, hass_storage, *, committed=False):
    """Put the home in place, and return the devices. The clock is at OPENS_AT.

    `committed` says that the pending entry had reached the database after all.
    """
    home = Home(LAST_COUNTS)
    await RECORDING.install(rig, hass_storage, home)
    await add_helpers(rig.hass, charger=40)
    all_series = {each["number"]: each for each in recorded("statistics.json")}
    if committed:
        all_series |= {each["number"]: each for each in recorded("committed.json")}
    # Corrections name a statistic by its number, which the recorder counts up.
    numbers = range(1, max(all_series) + 1)
    import_statistics(rig.hass, (all_series.get(n) or _filler(n) for n in numbers))
    found = await sums_in(rig.hass)
    for number, series in all_series.items():
        assert found[series["metadata"]["statistic_id"]][0] == number
    await rig.advance(1)
    return home


def _filler(number):
    metadata = {
        "statistic_id": f"other:number_{number}",
        "source": "other",
        "name": None,
        "has_sum": False,
        "mean_type": 1,
        "unit_class": None,
        "unit_of_measurement": None,
    }
    return {"metadata": metadata, "hour": [], "5minute": []}
