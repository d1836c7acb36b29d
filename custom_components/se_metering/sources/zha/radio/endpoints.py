"""The Metering endpoints of ZHA's devices."""

from dataclasses import dataclass
from typing import Any

from zigpy.const import SIG_ENDPOINTS, SIG_EP_INPUT, SIG_EP_OUTPUT, SIG_EP_PROFILE
from zigpy.device import ZigbeeDevice
from zigpy.endpoint import Endpoint
from zigpy.zcl import Cluster

from ....meter.link import MeterId
from ....protocol.zcl import METERING_CLUSTER

ON_OFF_CLUSTER = 0x0006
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
    def switches_load(self) -> bool:
        return ON_OFF_CLUSTER in self.servers

    @property
    def is_socket(self) -> bool:
        return bool(self.cluster and self.cluster.endpoint.device_type in _SOCKETS)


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


def describe_device(device: ZigbeeDevice) -> dict[str, Any]:
    """What it takes to stand in for a device, as it was before any quirk."""
    signature = device.original_signature or device.get_signature()
    node = device.node_desc
    return {
        "manufacturer": device.manufacturer,
        "model": device.model,
        "firmware_version": _firmware_version(device),
        "node_descriptor": {
            "logical_type": "end_device" if node and node.is_end_device else "router",
            "rx_on_when_idle": bool(node is None or node.is_receiver_on_when_idle),
            "manufacturer_code": node
            and node.manufacturer_code
            and int(node.manufacturer_code),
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
        ota = endpoint.out_clusters.get(0x0019)
        if ota and (version := ota.get("current_file_version")) is not None:
            return int(version)
    return None
