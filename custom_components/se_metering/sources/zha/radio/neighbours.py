"""The clusters beside Metering, which may sit on any of a meter's endpoints."""

from zigpy.device import ZigbeeDevice
from zigpy.endpoint import Endpoint
from zigpy.zcl.clusters.general import Time

from ....protocol.clock import TIME_CLUSTER
from ....protocol.messaging import MESSAGING_CLUSTER
from ....protocol.zcl import METERING_CLUSTER, PRICE_CLUSTER, SMART_ENERGY_PROFILE
from .endpoints import MeterEndpoint
from .profile import may_be_smart_energy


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


def takes_our_time(device: ZigbeeDevice, profile: int) -> bool:
    """Meters do. Other devices, and a quirk's own idea of time, are left to zigpy."""
    if profile == SMART_ENERGY_PROFILE:
        return may_be_smart_energy(device)
    clusters = [
        cluster for each in device.non_zdo_endpoints for cluster in each.clusters
    ]
    return any(each.cluster_id == METERING_CLUSTER for each in clusters) and all(
        type(each) is Time for each in clusters if each.cluster_id == TIME_CLUSTER
    )
