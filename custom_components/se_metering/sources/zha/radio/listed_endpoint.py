"""Our Smart Energy endpoint, for the radios whose firmware has to be told of it.

EZSP and Z-Stack answer a meter's search themselves, from the endpoints on their list.
"""

from zigpy.application import ControllerApplication
from zigpy.zdo.types import SimpleDescriptor

from ....protocol.clock import TIME_CLUSTER
from ....protocol.messaging import MESSAGING_CLUSTER
from ....protocol.prepayment import PREPAYMENT_CLUSTER
from ....protocol.tunneling import TUNNELING_CLUSTER
from ....protocol.zcl import METERING_CLUSTER, PRICE_CLUSTER, SMART_ENERGY_PROFILE
from .profile import EZSP, Z_STACK, library_of

LISTED_ENDPOINT = 159
_ENERGY_SERVICE_INTERFACE = 0x0500
_BASIC_CLUSTER = 0x0000
_SERVERS = (
    _BASIC_CLUSTER,
    TIME_CLUSTER,
    METERING_CLUSTER,
    TUNNELING_CLUSTER,
    PREPAYMENT_CLUSTER,
)
_CLIENTS = (TIME_CLUSTER, PRICE_CLUSTER, METERING_CLUSTER, MESSAGING_CLUSTER)

DESCRIPTOR = SimpleDescriptor(
    endpoint=LISTED_ENDPOINT,
    profile=SMART_ENERGY_PROFILE,
    device_type=_ENERGY_SERVICE_INTERFACE,
    device_version=0,
    input_clusters=list(_SERVERS),
    output_clusters=list(_CLIENTS),
)
CONFIGURATION = f"""\
zha:
  zigpy_config:
    additional_endpoints:
      - endpoint: {LISTED_ENDPOINT}
        profile: {SMART_ENERGY_PROFILE}
        device_type: {_ENERGY_SERVICE_INTERFACE}
        device_version: 0
        input_clusters: {list(_SERVERS)}
        output_clusters: {list(_CLIENTS)}"""
"""EZSP takes an endpoint only before its network starts, so only from ZHA's YAML."""


def is_listed(app: ControllerApplication) -> bool:
    """Whether the firmware names the endpoint to the meters that search for it."""
    coordinator = app.devices.get(app.state.node_info.ieee)
    endpoint = getattr(coordinator, "endpoints", {}).get(LISTED_ENDPOINT)
    return (
        library_of(app) in (EZSP, Z_STACK)
        and endpoint is not None
        and endpoint.profile_id == SMART_ENERGY_PROFILE
    )
