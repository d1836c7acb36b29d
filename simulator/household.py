"""The meters of one believable home. Options are those of Node."""

from collections.abc import Mapping
import time
from typing import Any

from custom_components.se_metering.protocol.attributes import STANDARD
from custom_components.se_metering.protocol.datatypes import ZIGBEE_EPOCH

from . import usage
from .attributes import Source
from .cluster import Cluster
from .frames import HOME_AUTOMATION
from .metering import on_off_cluster, price_cluster
from .node import METER_INTERFACE, Node, simulated_ieee
from .registers import HouseholdMetering
from .usage import Usage

KWH, CUBIC_METRES, MEGAJOULES = 0x00, 0x01, 0x0C
ELECTRIC, GAS, WATER, HEAT = 0, 1, 2, 5
SMART_PLUG = 0x0051
SUPPLY_ON = 2
CELSIUS = 1
# In cents per m³.
GAS_PRICE = 115
# Leading zeros suppressed, then the digits left and right of the point.
_FORMAT_6_3, _FORMAT_3_3, _FORMAT_3_1 = 0xB3, 0x9B, 0x99
_CENTS = 0x20
_BASICS = (0x0000, 0x0400, 0x0401, 0x0403)
_BILL = (0x0A00, 0x0A01, 0x0A02, 0x0A03)


def _description(unit: int, device_type: int, serial: str) -> dict[int, Source]:
    return {
        0x0200: 0,
        0x0300: unit,
        0x0301: 1,
        0x0302: 1000,
        0x0303: _FORMAT_6_3,
        0x0304: _FORMAT_3_3,
        0x0305: _FORMAT_3_3,
        0x0306: device_type,
        0x0308: serial,
        0xFFFD: 2,
    }


def _node(
    model: str,
    *clusters: Cluster,
    profile: int = HOME_AUTOMATION,
    device_type: int = METER_INTERFACE,
    **options: Any,
) -> Node:
    node = Node(**{"model": model, **options})
    node.add_endpoint(1, *clusters, profile=profile, device_type=device_type)
    return node


def _grid(utc_offset: int) -> tuple[Usage, Usage]:
    net = usage.solar_net()
    return (
        Usage([max(rate, 0) for rate in net], utc_offset),
        Usage([max(-rate, 0) for rate in net], utc_offset),
    )


def solar_home(utc_offset: int = 0, **options: Any) -> Node:
    """Return the grid meter of a home with solar panels and three tariff tiers."""
    export = (0x0001, 0x0402, 0x0404, 0x0A10, 0x0A11)
    tiers = (0x0020, 0x0100, 0x0102, 0x0104)
    metering = HouseholdMetering(
        *_grid(utc_offset),
        live=(*_BASICS, *export, *tiers, *_BILL, 0x0002, 0x0008, 0x0440, 0x0442),
        fixed={
            **_description(KWH, ELECTRIC, "E-204518"),
            0x0014: SUPPLY_ON,
            0x0023: 3,
            0x0204: 0,
            0x030F: "Three-rate saver",
            0x0A04: _CENTS,
            0x0A14: _CENTS,
        },
    )
    return _node("Solar home meter", metering, price_cluster(), **options)


def solar_panels(utc_offset: int = 0, **options: Any) -> Node:
    """Return the meter on the solar home's inverter."""
    metering = HouseholdMetering(
        Usage(usage.solar_production(), utc_offset),
        live=_BASICS,
        fixed=_description(KWH, ELECTRIC, "S-640233"),
    )
    return _node("Solar panels", metering, **options)


def gas_meter(utc_offset: int = 0, share: float = 1, **options: Any) -> Node:
    """Return a battery gas meter, which polls its parent every five seconds."""
    metering = HouseholdMetering(
        Usage([round(rate * share) for rate in usage.gas()], utc_offset),
        live=(*_BASICS, *_BILL),
        fixed=_description(CUBIC_METRES, GAS, "G-771092")
        | {0x0014: SUPPLY_ON, 0x0201: 86, 0x0A04: _CENTS},
        prices=dict.fromkeys(usage.TIER_PRICES, GAS_PRICE),
    )
    options.setdefault("poll_interval", 5)
    return _node("Gas meter", metering, price_cluster(), **options)


def water_meter(utc_offset: int = 0, **options: Any) -> Node:
    """Return a battery water meter, which polls its parent every five seconds."""
    metering = HouseholdMetering(
        Usage(usage.water(), utc_offset),
        live=_BASICS,
        fixed=_description(CUBIC_METRES, WATER, "W-330417") | {0x0201: 93},
    )
    options.setdefault("poll_interval", 5)
    return _node("Water meter", metering, **options)


def heat_meter(utc_offset: int = 0, **options: Any) -> Node:
    """Return a district heat meter whose water leaves 25 K cooler than it came."""
    heat = Usage(usage.heat(), utc_offset)
    wh_per_litre = 29

    def carrier() -> int:
        return heat.total(time.time()) // wh_per_litre

    def flow() -> int:
        return heat.rate(time.time()) // wh_per_litre

    metering = HouseholdMetering(
        heat,
        live=_BASICS,
        fixed={
            **_description(KWH, HEAT, "H-118265"),
            0x0015: carrier,
            0x0017: 68_500,
            0x0018: 43_500,
            0x001A: flow,
            0x0309: CUBIC_METRES,
            0x030A: _FORMAT_6_3,
            0x030B: _FORMAT_3_3,
            0x030C: CELSIUS,
            0x030D: _FORMAT_3_1,
        },
    )
    return _node("Heat meter", metering, **options)


def plug(utc_offset: int = 0, **options: Any) -> Node:
    """Return a plain smart plug with a fridge on it."""
    metering = HouseholdMetering(
        Usage(usage.fridge(), utc_offset),
        live=(0x0000, 0x0400),
        fixed=_description(KWH, ELECTRIC, ""),
    )
    metering.update(dict.fromkeys((0x0305, 0x0308)))
    return _node("Plug", metering, on_off_cluster(), device_type=SMART_PLUG, **options)


# What the full meter holds that does not follow from usage. The rest is zero.
_FULL_METER: Mapping[int, Source] = {
    0x0006: 97,
    0x000A: 30,
    0x000B: 5,
    0x000D: 9000,
    0x000E: 2,
    0x000F: 2,
    0x0012: 100,
    0x0014: SUPPLY_ON,
    0x0015: 412_345,
    0x0016: 412_301,
    0x0017: 68_500,
    0x0018: 43_500,
    0x0019: 45_000,
    0x001A: 120,
    0x001B: 119,
    0x001E: 1,
    0x0022: lambda: int(time.time()) // 86400 * 86400 - ZIGBEE_EPOCH,
    0x0023: 3,
    0x0201: 100,
    0x0202: lambda: int(time.time() - usage.INSTALLED) // 3600,
    0x0203: 2,
    0x0205: 3650,
    0x0206: "MTR-0001",
    0x0207: 1,
    0x0307: "SITE-4711",
    0x0309: CUBIC_METRES,
    0x030A: _FORMAT_6_3,
    0x030B: _FORMAT_3_3,
    0x030C: CELSIUS,
    0x030D: _FORMAT_3_1,
    0x030E: "M-550021",
    0x030F: "Three-rate saver",
    0x0310: "Solar feed-in",
    0x0311: "C-0042",
    0x0312: MEGAJOULES,
    0x0313: _FORMAT_3_3,
    0x0314: _FORMAT_6_3,
    **dict.fromkeys((0x0409, 0x040B, 0x0C09, 0x0C0B), 104),
    **dict.fromkeys((0x040A, 0x040C, 0x0C0A, 0x0C0C), 99),
    **dict.fromkeys((0x0411, 0x0412, 0x0413, 0x0415), 180),
    **dict.fromkeys((0x0414, 0x0416), 15),
    0x0500: 24,
    0x0601: 9200,
    0x0602: 30,
    0x0603: 3,
    0x0604: 60,
    0x0605: 1,
    **dict.fromkeys((0x0607, 0x0608, 0x0609), 3),
    **dict.fromkeys((0x0800, 0x0802, 0x0803, 0x0804, 0x0805, 0x0807), 0xFFFF),
    0x0801: 0xFFFF_FFFF,
    0x0806: 0xFFFF_FFFF_FFFF,
    0x0A04: _CENTS,
    0x0A14: _CENTS,
    0x0B00: 0xFFFF_FFFF,
    0x0B01: SUPPLY_ON,
    0x0B10: 25,
    0x0B11: KWH,
    0x0B12: 1,
    0x0B13: 1,
    0x0B14: 50,
    0x0B15: 60,
    0x0D05: 1_204_311,
    0x0D06: 88_102,
    0x0D07: 301_457,
    0x0D08: 512_900,
    0xFFFE: 1,
}


def full_meter(utc_offset: int = 0, **options: Any) -> Node:
    """Return a meter with every attribute: three tiers of two blocks are in use."""
    delivered, received = _grid(utc_offset)
    metering = HouseholdMetering(
        delivered,
        received,
        live=(),
        fixed=_description(KWH, ELECTRIC, "F-900001") | dict(_FULL_METER),
    )
    metering[0x0D01] = lambda: delivered.total(time.time())
    metering[0x0D03] = lambda: received.total(time.time())
    for attribute in STANDARD.keys() - metering.attributes.keys():
        metering[attribute] = metering.live_source(attribute) or 0
    return _node("Full meter", metering, price_cluster(), **options)


def household(utc_offset: int = 0) -> dict[str, Node]:
    """Return the demo's meters by name, with the same addresses every time."""
    makers = (solar_home, gas_meter, water_meter, heat_meter, plug, full_meter)
    return {
        make.__name__: make(utc_offset, ieee=simulated_ieee(0x4000 + number))
        for number, make in enumerate(makers, 1)
    }
