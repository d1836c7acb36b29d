"""Passes on the power that ZHA gets from Electrical Measurement, at no airtime."""

import asyncio
from typing import cast

from zigpy.zcl import (
    AttributeReadEvent,
    AttributeReportedEvent,
    AttributeUpdatedEvent,
    Cluster,
)
from zigpy.zcl.clusters.homeautomation import ElectricalMeasurement

from ....meter.meter import Meter
from ....util.cleanup import Cleanup
from .endpoints import MeterEndpoint

# The total of all phases, and then each phase.
_ACTIVE = (
    "total_active_power",
    "active_power",
    "active_power_ph_b",
    "active_power_ph_c",
)
_APPARENT = tuple(name.replace("active", "apparent") for name in _ACTIVE)
_POWERS = frozenset(_ACTIVE + _APPARENT)
_NON_VALUES = (-(1 << 15), -(1 << 31), (1 << 16) - 1, (1 << 32) - 1)
_EVENTS = (AttributeReadEvent, AttributeReportedEvent, AttributeUpdatedEvent)


def follow_power(endpoint: MeterEndpoint, meter: Meter, stack: Cleanup) -> None:
    if (cluster := _cluster_of(endpoint)) is None:
        return
    follower = _Follower(cluster, meter)
    for event in _EVENTS:
        stack.callback(cluster.on_event(event.event_type, follower.on_event))
    stack.callback(follower.stop)


def _cluster_of(meter: MeterEndpoint) -> Cluster | None:
    """The one on the meter's endpoint, or the only one of a device with one meter."""
    found: dict[int, Cluster] = {
        each.endpoint_id: each.in_clusters[ElectricalMeasurement.cluster_id]
        for each in meter.device.non_zdo_endpoints
        if ElectricalMeasurement.cluster_id in each.in_clusters
    }
    if len(found) == 1 and not meter.one_of_several:
        return next(iter(found.values()))
    return found.get(meter.id.endpoint)


class _Follower:
    __slots__ = ("_cluster", "_meter", "_pending")

    def __init__(self, cluster: Cluster, meter: Meter) -> None:
        self._cluster = cluster
        self._meter = meter
        self._pending: asyncio.Handle | None = None

    def on_event(self, event: AttributeUpdatedEvent) -> None:
        # zigpy tells of a frame's values one by one, and the phases belong together.
        if event.attribute_name in _POWERS and self._pending is None:
            self._pending = asyncio.get_running_loop().call_soon(self._deliver)

    def stop(self) -> None:
        if self._pending:
            self._pending.cancel()

    def _deliver(self) -> None:
        self._pending = None
        self._meter.receive_power(self._sum(*_ACTIVE), self._sum(*_APPARENT))

    def _number(self, name: str) -> float | None:
        if name not in self._cluster.attributes_by_name:
            return None
        value = self._cluster.get(name)
        return cast(float, value) if isinstance(value, int | float) else None

    def _factor(self, name: str) -> float:
        """As ZHA's own sensors take it."""
        return self._number(f"ac_{name}") or self._number(name) or 1

    def _sum(self, total: str, *phases: str) -> float | None:
        """In kW or kVA. A phase without a value is one that the device lacks."""
        for names in ((total,), phases):
            values = [
                value
                for value in map(self._number, names)
                if value is not None and value not in _NON_VALUES
            ]
            # Some devices have the attribute for the total, and leave it at zero.
            if any(values) or (values and names is phases):
                factor = self._factor("power_multiplier") / self._factor(
                    "power_divisor"
                )
                return sum(values) * factor / 1000
        return 0.0 if self._number(total) == 0 else None
