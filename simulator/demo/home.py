"""The demo's meters, and where each appears in the dashboards."""

from dataclasses import dataclass
from typing import Literal

from simulator import household, server
from simulator.frames import HOME_AUTOMATION
from simulator.mirror.british import BritishGasMeter
from simulator.node import BASIC, Node, simulated_ieee
from simulator.smart_energy import make_smart_energy

MODEL = 0x0005
# A month from each meter would keep the air busy for the first quarter of an hour.
LOG_DAYS = 3
# The last group is the checksum.
SPARE_INSTALL_CODE = "DE30 DE30 DE30 DE30 DE30 DE30 DE30 DE30 3B67"


@dataclass(frozen=True)
class DemoMeter:
    """A node, and what the demo does with it."""

    node: Node
    # Its place in the Energy dashboard, if it has one.
    energy: Literal["grid", "solar", "gas", "water", "device"] | None = None
    # Per kWh or m³, where the meter announces no price.
    price: float | None = None
    # The card's own limit, for a meter that states none.
    demand_limit: float | None = None


def demo_meters(utc_offset: int) -> list[DemoMeter]:
    """Return the paired meters, in the order of the dashboard."""
    nodes = household.household(utc_offset)
    panels = household.solar_panels(utc_offset, ieee=simulated_ieee(0x4101))
    # A real one wakes every half hour, which is too long to watch.
    sleeper = BritishGasMeter(
        utc_offset, interval=30, ieee=simulated_ieee(0x4102), profile=HOME_AUTOMATION
    )
    # The others obey no commands, to show what is done without them.
    for name in ("solar_home", "gas_meter", "water_meter", "full_meter"):
        server.equip(nodes[name]).profile.days = LOG_DAYS
    make_smart_energy(nodes["solar_home"], "Power is cheapest at night")
    return [
        DemoMeter(nodes["solar_home"], "grid", demand_limit=9.2),
        DemoMeter(nodes["gas_meter"], "gas", price=household.GAS_PRICE / 100),
        DemoMeter(nodes["water_meter"], "water", price=2.1),
        DemoMeter(panels, "solar"),
        DemoMeter(sleeper.node),
        DemoMeter(nodes["heat_meter"]),
        DemoMeter(nodes["plug"], "device"),
        DemoMeter(nodes["full_meter"]),
    ]


def spare_meter(utc_offset: int) -> Node:
    """Return a meter that is left for the user to pair."""
    node = household.water_meter(
        utc_offset,
        ieee=simulated_ieee(0x4100),
        install_code=bytes.fromhex(SPARE_INSTALL_CODE),
    )
    node.model = node.cluster(BASIC)[MODEL] = "Garden water meter"
    return node
