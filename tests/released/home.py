"""A home as release 0.1.0 (commit 9bad106) left it, for tests of migrations.

The files in `home/` are what that commit wrote; `record.py` tells the story. They
are never edited. The home stopped a minute before the default `start_time`.
"""

from simulator import household
from simulator.frames import HOME_AUTOMATION
from simulator.metering import meter
from simulator.mirror.british import BritishGasMeter
from simulator.node import simulated_ieee
from simulator.server import equip
from simulator.smart_energy import MessagingServer, PriceServer, TimeServer

from .recording import Recording, import_statistics

RECORDING = Recording("home")
recorded = RECORDING.read


def device(number, model, values, *clusters):
    return meter(values, *clusters, model=model, ieee=simulated_ieee(number))


class Home:
    """The devices. The counts default to those at which the recording ends."""

    def __init__(self, house=12_346_678, garage=1500, workshop=801_000):
        self.prices, self.messages = PriceServer(), MessagingServer()
        self.house = device(
            0x901, "House", {0: house}, self.prices, self.messages, TimeServer()
        )
        """Has a log, prices, a message, a sampling session and a pending cut."""
        self.house.clock_error = 20
        self.server = equip(self.house)
        self.server.profile.days = 0.25
        self.garage = device(0x902, "Garage", {0: garage})
        """Has taken over ZHA's sensor, and has an offset since it was reset."""
        self.workshop = device(0x903, "Workshop", {0: workshop})
        """Its divisor was corrected, and the statistics have yet to see the jump."""
        self.shed = device(0x904, "Shed", {0: 7000})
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


async def install_home(rig, hass_storage):
    """Put the home in place, with its statistics, and return the devices."""
    home = Home()
    await RECORDING.install(rig, hass_storage, home)
    import_statistics(rig.hass, recorded("statistics.json"))
    await rig.advance(1)
    return home
