"""Alarms, and the masks that silence them."""

from custom_components.se_metering.protocol.alarms import (
    ALARMS_CLUSTER,
    MASKS,
    Alarm,
    mask_of,
)
from custom_components.se_metering.protocol.attributes import STATUS

from ..cluster import Cluster
from .part import Part

STATUS_CODES = range(8)


class Alarms(Part):
    """Adds the Alarms cluster beside the Metering server."""

    def __init__(self, cluster: Cluster) -> None:
        super().__init__(cluster)
        self.alarms = cluster.endpoint.add(Cluster(ALARMS_CLUSTER))
        self.support({mask: (1 << len(codes)) - 1 for mask, codes in MASKS.items()})

    def raise_alarm(self, code: int) -> None:
        """Send an alarm unless it is masked. The first eight also show in Status."""
        if code in STATUS_CODES:
            self.cluster[STATUS] = self.number(STATUS) | 1 << code
        mask, bit = mask_of(code)
        if self.number(mask) & bit:
            self.alarms.send(Alarm.ID, Alarm(code, self.cluster.id).encode())

    def clear(self, code: int) -> None:
        """Clear a bit of Status."""
        self.cluster[STATUS] = self.number(STATUS) & ~(1 << code)
