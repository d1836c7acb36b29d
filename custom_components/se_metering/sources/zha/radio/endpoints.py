"""The Metering endpoints of ZHA's devices."""

from dataclasses import dataclass
from typing import Any

from zigpy.const import SIG_ENDPOINTS, SIG_EP_INPUT, SIG_EP_OUTPUT, SIG_EP_PROFILE
from zigpy.device import ZigbeeDevice
from zigpy.endpoint import Endpoint
from zigpy.zcl import Cluster

from ....meter.link import MeterId
from ....protocol.attribute import FIRST_FREE_ID, Attribute
from ....protocol.clock import TIME_CLUSTER
from ....protocol.makers import MAKERS
from ....protocol.messaging import MESSAGING_CLUSTER
from ....protocol.zcl import METERING_CLUSTER, PRICE_CLUSTER

_SOCKETS = frozenset(
    {0x0009, 0x0010, 0x0051, *range(0x0100, 0x0103), *range(0x010A, 0x010E)}
)
"""The device types of outlets, plugs and lamps."""


@dataclass(frozen=True, slots=True)
class MeterEndpoint:
    id: MeterId
    device: ZigbeeDevice
    cluster: Cluster | None
    """None where a quirk has removed the whole endpoint."""
    profile: int
    servers: frozenset[int]
    clients: frozenset[int]
    is_first: bool
    one_of_several: bool

    @property
    def is_socket(self) -> bool:
        return bool(self.cluster and self.cluster.endpoint.device_type in _SOCKETS)

    @property
    def maker_rows(self) -> list[Attribute]:
        """The attributes that its maker has given this model."""
        maker = MAKERS.get(self.device.manufacturer_id or 0)
        if not (maker and self.is_first and maker.model == self.device.model):
            return []
        return [each for each in maker.rows if each.cluster in self.servers]

    def quirk_name(self, attribute: Attribute) -> str | None:
        """What the quirk calls a maker's attribute, on whichever of its models."""
        if not self.cluster or self.device.manufacturer_id != attribute.maker:
            return None
        names = (
            each.name
            for cluster in self.cluster.endpoint.in_clusters.values()
            if getattr(cluster, "SUBSTITUTION_FOR", cluster.cluster_id)
            == attribute.cluster
            for each in cluster.AttributeDefs
            if each.id == attribute.wire_id
            and (
                each.is_manufacturer_specific
                or each.manufacturer_code == attribute.maker
                or each.id >= FIRST_FREE_ID
            )
        )
        return next(names, None)

    def neighbours(self) -> dict[int, Endpoint]:
        """Where a device's first meter finds the clusters that its endpoint lacks."""
        if not self.is_first:
            return {}
        wanted = {TIME_CLUSTER, MESSAGING_CLUSTER}
        # Of several meters, nothing says which one a price is for.
        if not self.one_of_several:
            wanted.add(PRICE_CLUSTER)
        return {
            cluster: endpoint
            for endpoint in reversed(self.device.non_zdo_endpoints)
            if METERING_CLUSTER not in endpoint.in_clusters
            for cluster in (wanted - self.servers) & endpoint.in_clusters.keys()
        }


def meter_endpoints(device: ZigbeeDevice) -> list[MeterEndpoint]:
    """The meters of a device.

    An endpoint that a quirk hides still has its meter. A Metering cluster that a
    quirk takes off an endpoint is one that does not work, and stays off.
    """
    signatures: dict[int, dict[str, Any]] = {
        **(device.original_signature or {}).get(SIG_ENDPOINTS, {}),
        **device.get_signature().get(SIG_ENDPOINTS, {}),
    }
    numbers = sorted(
        n for n, each in signatures.items() if METERING_CLUSTER in each[SIG_EP_INPUT]
    )
    return [
        MeterEndpoint(
            MeterId(str(device.ieee), int(number)),
            device,
            live.in_clusters[METERING_CLUSTER]
            if isinstance(live := device.endpoints.get(number), Endpoint)
            else None,
            int(signatures[number][SIG_EP_PROFILE] or 0),
            frozenset(signatures[number][SIG_EP_INPUT]),
            frozenset(signatures[number][SIG_EP_OUTPUT]),
            is_first=number == numbers[0],
            one_of_several=len(numbers) > 1,
        )
        for number in numbers
    ]
