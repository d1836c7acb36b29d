"""What zigpy's cluster object, quirked or not, knows about a meter's values."""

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
from zigpy.zcl.clusters.smartenergy import Metering
from zigpy.zcl.foundation import ZCLAttributeDef

from ....meter.scaling import MAIN_SCALE
from ....protocol.attribute import Quantity
from ....protocol.attributes import ATTRIBUTES
from ....protocol.values import Raw, to_raw
from ....util.signal import Unsubscribe

_REWRITING_METHODS = (
    "_update_attribute",
    "deserialize",
    "handle_message",
    "handle_cluster_general_request",
)
# The cache has forgotten how wide a value was sent, so any of these may be a non-value.
_ALL_ONES = frozenset((1 << bits) - 1 for bits in range(16, 65, 8))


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
        """The quirk may change or drop values, so the wire is not the last word."""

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

    def cached(
        self, among: Container[int] = ATTRIBUTES
    ) -> Iterator[tuple[int, Raw, float | None]]:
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

    def listen(self, on_value: Callable[[int, Raw], None]) -> list[Unsubscribe]:
        """Be told of values that the wire does not show as they are meant."""

        def on_event(event: AttributeUpdatedEvent) -> None:
            definition = self._definitions.get(event.attribute_id)
            if definition is not None and definition.name == event.attribute_name:
                on_value(event.attribute_id, _plain(event.attribute_id, event.value))

        kinds = [AttributeUpdatedEvent.event_type]
        if self.rewrites:
            kinds += [AttributeReportedEvent.event_type, AttributeReadEvent.event_type]
        return [self._cluster.on_event(kind, on_event) for kind in kinds]
