"""A download that can be replayed as a simulated meter, and names nobody."""

from collections.abc import Mapping
from importlib.metadata import version
import time
from typing import Any

from homeassistant.core import HomeAssistant

from .entity import attribute_key
from .hub import Hub, MeteringConfigEntry
from .meter.link import LinkKind
from .meter.meter import Meter
from .protocol.attribute import Quantity
from .protocol.attributes import ATTRIBUTES, IDENTIFYING
from .protocol.values import Raw
from .protocol.zcl import (
    METERING_CLUSTER,
    Frame,
    General,
    Record,
    decode_records,
    encode_records,
)
from .radio.endpoints import describe_device
from .radio.link import ZhaLink

REDACTED = "**REDACTED**"
_PRIVATE_SETTINGS = ("provider_id",)
_HARMLESS = (
    General.READ,
    General.DISCOVER,
    General.DISCOVER_RESPONSE,
    General.DEFAULT_RESPONSE,
    General.CONFIGURE_REPORTING,
    General.CONFIGURE_REPORTING_RESPONSE,
)
_WITH_RECORDS = (General.REPORT, General.READ_RESPONSE)


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: MeteringConfigEntry
) -> dict[str, Any]:
    versions = await hass.async_add_executor_job(
        lambda: {name: version(name) for name in ("zha", "zha-quirks", "zigpy")}
    )
    hub = entry.runtime_data
    meters = sorted(hub.all_meters(), key=lambda meter: meter.id)
    numbers = {
        ieee: number
        for number, ieee in enumerate(
            dict.fromkeys(meter.id.ieee for meter in meters), 1
        )
    }
    result: dict[str, Any] = {
        "versions": versions,
        "radio": hub.radio.app and type(hub.radio.app).__module__.partition(".")[0],
        "options": dict(entry.options),
        "meters": [
            {"device_number": numbers[meter.id.ieee]} | _describe_meter(hub, meter)
            for meter in meters
        ],
    }
    for feature in hub.features:
        result |= feature.diagnostics(None)
    return result


def _describe_meter(hub: Hub, meter: Meter) -> dict[str, Any]:
    known, now, link = meter.known, time.time(), hub.zha_link(meter.id)
    settings: Mapping[str, Any] = next(
        (
            each.data
            for each in hub.entry.subentries.values()
            if each.unique_id == str(meter.id)
        ),
        {},
    )
    scale = meter.scale()
    result: dict[str, Any] = {
        "endpoint": meter.id.endpoint,
        "adopted": meter.id in hub.meters,
        "available": meter.available,
        "link": meter.link and meter.link.kind,
        "settings": {
            key: REDACTED if key in _PRIVATE_SETTINGS else value
            for key, value in settings.items()
        },
        "scale": scale
        and {
            "unit": scale.unit.name.lower(),
            "factor": str(scale.factor),
            "commodity": scale.commodity,
            "bcd": scale.bcd,
        },
        "discovery": known.discovery.name.lower(),
        "supported": len(known.supported),
        "reporting": [attribute_key(each) for each in sorted(known.reporting)],
        "silent_for": round(now - meter.presence.heard_at),
        "failures": meter.presence.failures,
        "totals": {
            attribute_key(each): {
                "reading": float(guard.reading),
                "offset": float(guard.offset),
                "held_back": guard.suspect and float(guard.suspect.latest),
            }
            for each, guard in known.guards.items()
            if guard.count or guard.suspect
        },
    }
    if link:
        result["quirk"] = {
            "cluster": type(link.endpoint.cluster).__name__,
            "constants": _by_key(dict(link.constants)),
        }
        result["device"] = _describe_device(hub, link)
        result["frames"] = [
            {
                "age": round(now - at, 1),
                "direction": "out" if outgoing else "in",
                "cluster": f"{cluster:#06x}",
            }
            | _describe_frame(cluster, frame)
            for at, outgoing, cluster, frame in link.traffic
        ]
    else:
        result["attributes"] = _by_key(known.values)
    for feature in hub.features if meter.id in hub.meters else ():
        result |= feature.diagnostics(meter)
    return result


def _describe_device(hub: Hub, link: ZhaLink) -> dict[str, Any]:
    device = describe_device(link.endpoint.device)
    for meter in hub.all_meters():
        if (
            meter.id.ieee != link.endpoint.id.ieee
            or (own := hub.zha_link(meter.id)) is None
        ):
            continue
        values = meter.known.values | own.before_quirk
        metering = {
            "attributes": _by_key(values),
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


def _by_key(values: dict[int, Raw]) -> dict[str, Raw]:
    return {
        attribute_key(each): _scrub(each, value)
        for each, value in sorted(values.items())
        if value is not None or ATTRIBUTES[each].type.non_value is not None
    }


def _scrub(attribute_id: int, value: Raw) -> Raw:
    if value is None:
        return ATTRIBUTES[attribute_id].type.non_value
    if attribute_id in IDENTIFYING:
        return REDACTED if isinstance(value, str) else 0
    return value


def _is_private(frame: Frame, record: Record) -> bool:
    """Text that the standard does not explain may be a serial number as well."""
    attribute = ATTRIBUTES.get(record.id)
    if attribute is None or frame.manufacturer is not None:
        return record.type.is_text or record.type.width >= 8
    return attribute.id in IDENTIFYING or (
        attribute.quantity is Quantity.TEXT and not record.type.is_text
    )


def _describe_frame(cluster: int, frame: Frame) -> dict[str, Any]:
    """Only bytes that are understood are shown; others are counted."""
    payload = b""
    if not frame.cluster_specific and frame.command in _HARMLESS:
        payload = frame.payload
    elif (
        cluster == METERING_CLUSTER
        and not frame.cluster_specific
        and frame.command in _WITH_RECORDS
    ):
        with_status = frame.command == General.READ_RESPONSE
        records = [
            record._replace(
                value=b"*" * len(record.value)
                if isinstance(record.value, bytes)
                else None
            )
            if _is_private(frame, record)
            else record
            for record in decode_records(frame.payload, with_status=with_status)
        ]
        payload = encode_records(records, with_status=with_status)
    header = frame.encode().removesuffix(frame.payload)
    return {
        "data": (header + payload).hex(),
        "bytes_left_out": len(frame.payload) - len(payload),
    }
