"""A device and its frames, such that it can be replayed and names nobody."""

from collections.abc import Mapping
import time
from typing import Any

from ...meter.link import LinkKind, MeterId
from ...meter.shown import redacted
from ...protocol import zcl
from ...protocol.attribute import Quantity, attribute_key
from ...protocol.attributes import ATTRIBUTES, IDENTIFYING
from ...runtime.hub import Hub
from .radio.endpoints import describe_device
from .radio.link import ZhaLink

_HARMLESS = (
    zcl.General.READ,
    zcl.General.DISCOVER,
    zcl.General.DISCOVER_RESPONSE,
    zcl.General.DEFAULT_RESPONSE,
    zcl.General.CONFIGURE_REPORTING,
    zcl.General.CONFIGURE_REPORTING_RESPONSE,
)
_WITH_RECORDS = (zcl.General.REPORT, zcl.General.READ_RESPONSE)


def describe_link(
    hub: Hub, links: Mapping[MeterId, ZhaLink], link: ZhaLink
) -> dict[str, Any]:
    now = time.time()
    return {
        "quirk": {
            "cluster": type(link.endpoint.cluster).__name__,
            "constants": redacted(link.constants),
        },
        "device": _describe_device(hub, links, link),
        "frames": [
            {
                "age": round(now - at, 1),
                "direction": "out" if outgoing else "in",
                "cluster": f"{cluster:#06x}",
            }
            | _describe_frame(cluster, frame)
            for at, outgoing, cluster, frame in link.traffic
        ],
    }


def _describe_device(
    hub: Hub, links: Mapping[MeterId, ZhaLink], link: ZhaLink
) -> dict[str, Any]:
    device = describe_device(link.endpoint.device)
    for meter in hub.all_meters():
        own = links.get(meter.id)
        if meter.id.ieee != link.endpoint.id.ieee or own is None:
            continue
        values = meter.known.values | own.before_quirk
        metering = {
            "attributes": redacted(values),
            "unsupported": [
                attribute_key(each) for each in sorted(meter.known.unsupported)
            ],
            "wire_types": {
                attribute_key(each): f"{kind:#04x}"
                for each, kind in own.wire_types.items()
            },
            "local_only": own.kind is LinkKind.LOCAL,
        }
        device["endpoints"].get(str(meter.id.endpoint), {})["metering"] = metering
    return device


def _is_private(frame: zcl.Frame, record: zcl.Record) -> bool:
    """Text that the standard does not explain may be a serial number as well."""
    attribute = ATTRIBUTES.get(record.id)
    if attribute is None or frame.manufacturer is not None:
        return record.type.is_text or record.type.width >= 8
    return attribute.id in IDENTIFYING or (
        attribute.quantity is Quantity.TEXT and not record.type.is_text
    )


def _describe_frame(cluster: int, frame: zcl.Frame) -> dict[str, Any]:
    """Only bytes that are understood are shown; others are counted."""
    payload = b""
    if not frame.cluster_specific and frame.command in _HARMLESS:
        payload = frame.payload
    elif (
        cluster == zcl.METERING_CLUSTER
        and not frame.cluster_specific
        and frame.command in _WITH_RECORDS
    ):
        with_status = frame.command == zcl.General.READ_RESPONSE
        records = [
            record._replace(
                value=b"*" * len(record.value)
                if isinstance(record.value, bytes)
                else None
            )
            if _is_private(frame, record)
            else record
            for record in zcl.decode_records(frame.payload, with_status=with_status)
        ]
        payload = zcl.encode_records(records, with_status=with_status)
    header = frame.encode().removesuffix(frame.payload)
    return {
        "data": (header + payload).hex(),
        "bytes_left_out": len(frame.payload) - len(payload),
    }
