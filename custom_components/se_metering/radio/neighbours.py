"""Clusters that belong to a meter although they sit on another endpoint."""

from zigpy.endpoint import Endpoint

from ..protocol.clock import TIME_CLUSTER
from ..protocol.messaging import MESSAGING_CLUSTER
from ..protocol.zcl import METERING_CLUSTER, PRICE_CLUSTER
from .endpoints import MeterEndpoint


def neighbours_of(meter: MeterEndpoint) -> dict[int, Endpoint]:
    """Where a device's first meter finds the clusters that its own endpoint lacks."""
    if not meter.is_first:
        return {}
    wanted = {TIME_CLUSTER, MESSAGING_CLUSTER}
    # Of several meters, nothing says which one a price is for.
    if not meter.one_of_several:
        wanted.add(PRICE_CLUSTER)
    return {
        cluster: endpoint
        for endpoint in reversed(meter.device.non_zdo_endpoints)
        if METERING_CLUSTER not in endpoint.in_clusters
        for cluster in (wanted - meter.servers) & endpoint.in_clusters.keys()
    }
