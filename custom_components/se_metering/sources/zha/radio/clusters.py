"""What zigpy's cluster objects, quirked or not, know about a meter's values."""

import asyncio
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, cast

from zhaquirks import LocalDataCluster
from zigpy.zcl import (
    AttributeReadEvent,
    AttributeReportedEvent,
    AttributeUpdatedEvent,
    Cluster,
)
from zigpy.zcl.clusters.homeautomation import ElectricalMeasurement
from zigpy.zcl.clusters.smartenergy import Metering
from zigpy.zcl.foundation import ZCLAttributeDef

from ....meter.meter import Meter
from ....meter.scaling import MAIN_SCALE
from ....protocol.attribute import Quantity
from ....protocol.attributes import ATTRIBUTES
from ....protocol.values import Raw, to_raw
from ....util.cleanup import Cleanup
from .endpoints import MeterEndpoint

_REWRITING_METHODS = (
    "_update_attribute",
    "deserialize",
    "handle_message",
    "handle_cluster_general_request",
)
# The cache has forgotten how wide a value was sent, so any of these may be a non-value.
_ALL_ONES = frozenset((1 << bits) - 1 for bits in range(16, 65, 8))
# The total of all phases, and then each phase.
_ACTIVE = (
    "total_active_power",
    "active_power",
    "active_power_ph_b",
    "active_power_ph_c",
)
_APPARENT = tuple(name.replace("active", "apparent") for name in _ACTIVE)
_POWERS = frozenset(_ACTIVE + _APPARENT)
_NO_POWER = (-(1 << 15), -(1 << 31), (1 << 16) - 1, (1 << 32) - 1)
_EVENTS = (AttributeReadEvent, AttributeReportedEvent, AttributeUpdatedEvent)


@cache
def _definitions(cluster_type: type[Cluster]) -> dict[int, ZCLAttributeDef]:
    """The standard attributes that a cluster class defines, by id."""
    stock = {each.name: each.id for each in Metering.AttributeDefs}
    return {
        each.id: each
        for each in cluster_type.AttributeDefs
        if each.id in ATTRIBUTES
        and (
            not each.is_manufacturer_specific
            or (each.id in MAIN_SCALE and stock.get(each.name) == each.id)
        )
    }


def _plain(attribute_id: int, value: object) -> Raw:
    if not isinstance(value, int | float | str | bytes):
        return None
    return to_raw(ATTRIBUTES[attribute_id], value)


class ClusterView:
    """A Metering cluster of zigpy, in our terms."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._definitions = _definitions(cast(Any, type(cluster)))
        self.is_local = isinstance(cluster, LocalDataCluster)
        self.rewrites = any(
            getattr(type(cluster), name) is not getattr(Cluster, name)
            for name in _REWRITING_METHODS
        )
        """The quirk may change or drop values, so those on the wire do not count."""

    def constants(self) -> dict[int, Raw]:
        """What the quirk fixes, or reads from an attribute of the manufacturer."""
        fixed: dict[int, Any] = (
            getattr(self._cluster, "_CONSTANT_ATTRIBUTES", None) or {}
        )
        borrowed = {
            attribute_id: value
            for attribute_id, definition in self._definitions.items()
            if definition.is_manufacturer_specific
            and (value := self._cluster.get(definition.name)) is not None
        }
        return {
            attribute_id: _plain(attribute_id, value)
            for attribute_id, value in (borrowed | fixed).items()
            if attribute_id in ATTRIBUTES
        }

    def cached(self, among: Container[int]) -> Iterator[tuple[int, Raw, float | None]]:
        """ZHA's last value of each attribute, with its time unless it is a default."""
        for attribute_id, definition in self._definitions.items():
            if (
                attribute_id not in among
                or (value := self._cluster.get(definition.name)) is None
            ):
                continue
            raw = _plain(attribute_id, value)
            if (
                raw in _ALL_ONES
                and ATTRIBUTES[attribute_id].quantity is not Quantity.BITMAP
            ):
                continue
            at = None
            with suppress(Exception):
                at = self._cluster._attr_cache.get_last_updated(definition).timestamp()
            yield attribute_id, raw, at

    def lacks(self, attribute_id: int) -> bool:
        definition = self._definitions.get(attribute_id)
        if definition is None:
            return self.is_local
        if self.is_local:
            return self._cluster.get(definition.name) is None
        return self._cluster.is_attribute_unsupported(definition)

    def decides(self, attribute_id: int) -> bool:
        """Whether this attribute's value must come from the quirk."""
        return self.rewrites and attribute_id in self._definitions

    def offer(self, attribute_id: int, value: Raw) -> None:
        """Hand the quirk a value that zigpy has not; it comes back as an event."""
        self._cluster._update_attribute(attribute_id, value)

    def share(self, attribute_id: int, value: Raw) -> None:
        """Put a value that only we have read into ZHA's cache."""
        definition = self._definitions.get(attribute_id)
        if (
            definition is not None
            and isinstance(value, int)
            and not self.rewrites
            and self._cluster.get(definition.name) != value
        ):
            self.offer(attribute_id, value)

    def listen(self, on_value: Callable[[int, Raw], None], stack: Cleanup) -> None:
        """Be told of values that the wire does not show as they are meant."""

        def on_event(event: AttributeUpdatedEvent) -> None:
            definition = self._definitions.get(event.attribute_id)
            if definition is not None and definition.name == event.attribute_name:
                on_value(event.attribute_id, _plain(event.attribute_id, event.value))

        for kind in _EVENTS if self.rewrites else (AttributeUpdatedEvent,):
            stack.callback(self._cluster.on_event(kind.event_type, on_event))


def follow_power(endpoint: MeterEndpoint, meter: Meter, stack: Cleanup) -> None:
    """Pass on the power that ZHA gets from Electrical Measurement, at no airtime."""
    found: dict[int, Cluster] = {
        each.endpoint_id: each.in_clusters[ElectricalMeasurement.cluster_id]
        for each in endpoint.device.non_zdo_endpoints
        if ElectricalMeasurement.cluster_id in each.in_clusters
    }
    # A device's only meter may have its power measured on another endpoint.
    is_only_one = len(found) == 1 and not endpoint.one_of_several
    if cluster := found.get(min(found) if is_only_one else endpoint.id.endpoint):
        follower = _PowerFollower(cluster, meter)
        for kind in _EVENTS:
            stack.callback(cluster.on_event(kind.event_type, follower.on_event))
        stack.callback(follower.stop)


class _PowerFollower:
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
        return self._number(f"ac_power_{name}") or self._number(f"power_{name}") or 1

    def _sum(self, total: str, *phases: str) -> float | None:
        """In kW or kVA. A phase without a value is one that the device lacks."""
        for names in ((total,), phases):
            values = [
                value
                for value in map(self._number, names)
                if value is not None and value not in _NO_POWER
            ]
            # Some devices have the attribute for the total, and leave it at zero.
            if any(values) or (values and names is phases):
                factor = self._factor("multiplier") / self._factor("divisor")
                return sum(values) * factor / 1000
        return 0.0 if self._number(total) == 0 else None
