"""A device and its frames, such that it can be replayed and names nobody."""

from collections.abc import Mapping
import time
from typing import Any

from zigpy.const import SIG_ENDPOINTS, SIG_EP_INPUT, SIG_EP_OUTPUT, SIG_EP_PROFILE
from zigpy.device import ZigbeeDevice
from zigpy.zcl.clusters.general import Ota

from ...meter.link import LinkKind
from ...meter.meter import Meter
from ...meter.shown import redacted
from ...protocol import zcl
from ...protocol.attribute import Quantity, attribute_key
from ...protocol.attributes import ATTRIBUTES, IDENTIFYING, STANDARD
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


def describe_link(link: ZhaLink, meters: Mapping[Meter, ZhaLink]) -> dict[str, Any]:
    """`meters` are all those of the link's device."""
    device = _describe_device(link.endpoint.device)
    for meter, own in meters.items():
        if endpoint := device["endpoints"].get(str(meter.id.endpoint)):
            endpoint["metering"] = _describe_meter(meter, own)
    now = time.time()
    return {
        "quirk": {
            "cluster": type(link.endpoint.cluster).__name__,
            "constants": redacted(link.constants),
        },
        "device": device,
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


def _describe_device(device: ZigbeeDevice) -> dict[str, Any]:
    """What it takes to stand in for a device, as it was before any quirk."""
    signature = device.original_signature or device.get_signature()
    node = device.node_desc
    code = node and node.manufacturer_code
    return {
        "manufacturer": device.manufacturer,
        "model": device.model,
        "firmware_version": _firmware_version(device),
        "node_descriptor": {
            "logical_type": "end_device" if node and node.is_end_device else "router",
            "rx_on_when_idle": bool(node is None or node.is_receiver_on_when_idle),
            "manufacturer_code": code and int(code),
        },
        "endpoints": {
            str(number): {
                "profile": f"{each[SIG_EP_PROFILE] or 0:#06x}",
                "device_type": f"{each['device_type'] or 0:#06x}",
                "in_clusters": [f"{cluster:#06x}" for cluster in each[SIG_EP_INPUT]],
                "out_clusters": [f"{cluster:#06x}" for cluster in each[SIG_EP_OUTPUT]],
            }
            for number, each in signature.get(SIG_ENDPOINTS, {}).items()
        },
    }


def _firmware_version(device: ZigbeeDevice) -> int | None:
    for endpoint in device.non_zdo_endpoints:
        ota = endpoint.out_clusters.get(Ota.cluster_id)
        if ota and (version := ota.get("current_file_version")) is not None:
            return int(version)
    return None


def _describe_meter(meter: Meter, link: ZhaLink) -> dict[str, Any]:
    known, types = meter.known, link.wire_types.items()
    return {
        "attributes": redacted(known.values | link.before_quirk),
        "unsupported": [
            attribute_key(each)
            for each in sorted(known.unsupported)
            if each in STANDARD
        ],
        "makers": {
            each.key: known.values.get(each.id) for each in link.endpoint.maker_rows
        },
        "wire_types": {attribute_key(each): f"{kind:#04x}" for each, kind in types},
        "local_only": link.kind is LinkKind.LOCAL,
    }


def _masked(frame: zcl.Frame, record: zcl.AttributeRecord) -> zcl.AttributeRecord:
    """Text that the standard does not explain may be a serial number as well."""
    attribute, value = ATTRIBUTES.get(record.id), record.value
    if attribute is None or frame.manufacturer is not None:
        is_private = record.type.is_text or record.type.width >= 8
    else:
        is_odd_text = attribute.quantity is Quantity.TEXT and not record.type.is_text
        is_private = attribute.id in IDENTIFYING or is_odd_text
    mask = b"*" * len(value) if isinstance(value, bytes) else None
    return record._replace(value=mask) if is_private else record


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
        records = zcl.decode_records(frame.payload, with_status=with_status)
        masked = [_masked(frame, each) for each in records]
        payload = zcl.encode_records(masked, with_status=with_status)
    header = frame.encode().removesuffix(frame.payload)
    return {
        "data": (header + payload).hex(),
        "bytes_left_out": len(frame.payload) - len(payload),
    }
