"""Three popular meters with their makers' own attributes, by the public records.

The ids and types are from LiXee's manual and firmware, and zigbee-herdsman-converters.
"""

from zigpy.zcl.foundation import DataTypeId

from .cluster import Cluster
from .metering import Metering, meter
from .node import METERING, Node

LIXEE, OWON, DEVELCO = 0x1037, 0x113C, 0x1015
LINKY, METER_IDENTIFICATION = 0xFF66, 0x0B01
_POWER_CONFIGURATION, _IDENTIFY, _OTA, _ELECTRICAL = 0x0001, 0x0003, 0x0019, 0x0B04
_GREEN_POWER = 0x0021


def zlinky(contract: str = "BBR(", mode: int = 0, subscribed: int = 45) -> Node:
    """Bit 0 of `mode` is the standard mode, and bit 1 three phases."""
    node = Node("ZLinky_TIC", manufacturer="LiXee", manufacturer_code=LIXEE)
    tiers = dict.fromkeys(range(0x0100, 0x010C, 2), 1_000_000)
    linky, identification = Cluster(LINKY), Cluster(METER_IDENTIFICATION)
    identification.define(0x000D, DataTypeId.uint16, subscribed)
    # What its mode does not use stays empty.
    linky.define(0x0000, DataTypeId.string, contract)
    linky.define(0x0001, DataTypeId.string, "" if mode & 1 else "----")
    linky.define(0x0004, DataTypeId.uint8, 0)
    linky.define(0x0005, DataTypeId.uint16, 0)
    linky.define(0x0217, DataTypeId.octstr, "013A4401" if mode & 1 else "")
    linky.define(0x0300, DataTypeId.uint8, mode)
    others = map(Cluster, (_POWER_CONFIGURATION, _IDENTIFY, _ELECTRICAL))
    metering = Metering({0x0000: 6_000_000, 0x0300: 0, 0x0306: 0, **tiers})
    node.add_endpoint(
        1, metering, linky, identification, *others, Cluster(_OTA, client=True)
    )
    proxy = Cluster(_GREEN_POWER), Cluster(_GREEN_POWER, client=True)
    node.add_endpoint(242, *proxy, profile=0xA1E0, device_type=0x0061, basic=False)
    return node


def _own(node: Node, manufacturer: int) -> Cluster:
    own = node.metering.of_maker = Cluster(METERING, manufacturer=manufacturer)
    own.attach(node.metering.endpoint)
    return own


def pc321() -> Node:
    """Its phases have counted 100, 200 and 300 kWh, and draw 400, 500 and 600 W."""
    node = meter(
        {0x0000: 600_000, 0x0400: 1500},
        Cluster(_IDENTIFY),
        Cluster(_IDENTIFY, client=True),
        model="PC321",
        manufacturer="OWON Technology Inc.",
        manufacturer_code=OWON,
    )
    node.endpoints[1].device_type = 0x000D
    own = _own(node, OWON)
    for phase in range(3):
        own.define(0x2000 + phase, DataTypeId.int24, 400 + 100 * phase)
        own.define(0x4000 + phase, DataTypeId.uint48, 100_000 * (phase + 1))
    return node


def zhemi101() -> Node:
    """Its mode decides its unit and its kind."""
    node = meter(
        {0x0000: 952_099, 0x0400: 480},
        endpoint=2,
        model="ZHEMI101",
        manufacturer="Develco",
        manufacturer_code=DEVELCO,
        poll_interval=5,
    )
    own = _own(node, DEVELCO)
    own.define(0x0300, DataTypeId.uint16, 1000, writable=True)
    own.define(0x0302, DataTypeId.enum16, 0, writable=True)
    node.metering[0x0300] = lambda: int(own[0x0302] in (1, 2))
    node.metering[0x0306] = lambda: own[0x0302] if own[0x0302] in (1, 2) else 0
    return node
