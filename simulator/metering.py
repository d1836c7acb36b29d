"""The Metering server, and a meter with fixed values."""

from collections.abc import Mapping
from typing import Any

from zigpy.zcl.foundation import DataTypeId

from custom_components.se_metering.protocol.attributes import ATTRIBUTES

from .attributes import Source
from .cluster import Cluster
from .frames import HOME_AUTOMATION
from .node import METERING, Node

ON_OFF = 0x0006
PRICE = 0x0700
PRICE_CURRENCY = 0x0616
EURO = 978
_ALARM_MASKS = range(0x0800, 0x0808)

ELECTRICITY_METER: Mapping[int, Source] = {
    0x0000: 12_345_678,  # 12345.678 kWh
    0x0200: 0,
    0x0300: 0,
    0x0301: 1,
    0x0302: 1000,
    0x0303: 0x33,  # six digits and three decimals
    0x0306: 0,
    0x0400: 1500,  # 1.5 kW
}


class Metering(Cluster):
    """A Metering server. Setting a standard attribute makes it supported."""

    def __init__(self, values: Mapping[int, Source] | None = None) -> None:
        super().__init__(METERING)
        self.update(values or {})

    def __setitem__(self, attribute: int, source: Source) -> None:
        if attribute in self:
            super().__setitem__(attribute, source)
        else:
            type_id = ATTRIBUTES[attribute].type
            self.define(attribute, type_id, source, writable=attribute in _ALARM_MASKS)

    def update(self, values: Mapping[int, Source | None]) -> None:
        """Set several attributes; None makes one unsupported."""
        for attribute, source in values.items():
            if source is not None:
                self[attribute] = source
            elif attribute in self:
                del self[attribute]


def price_cluster(currency: int = EURO) -> Cluster:
    """Return a Price server that knows its ISO 4217 currency and nothing else."""
    cluster = Cluster(PRICE)
    cluster.define(PRICE_CURRENCY, DataTypeId.uint16, currency)
    return cluster


def on_off_cluster(on: bool = True) -> Cluster:
    """Return an On/Off server that obeys Off, On and Toggle."""
    cluster = Cluster(ON_OFF)
    cluster.define(0x0000, DataTypeId.bool_, int(on))
    cluster.commands[0x00] = lambda _: cluster.__setitem__(0x0000, 0)
    cluster.commands[0x01] = lambda _: cluster.__setitem__(0x0000, 1)
    cluster.commands[0x02] = lambda _: cluster.__setitem__(0x0000, int(not cluster[0]))
    return cluster


def meter(
    values: Mapping[int, Source | None] | None = None,
    *clusters: Cluster,
    endpoint: int = 1,
    profile: int = HOME_AUTOMATION,
    **node_options: Any,
) -> Node:
    """Return a node with ELECTRICITY_METER's values, changed by those given."""
    node = Node(**node_options)
    metering = Metering(ELECTRICITY_METER)
    metering.update(values or {})
    node.add_endpoint(endpoint, metering, *clusters, profile=profile)
    return node
