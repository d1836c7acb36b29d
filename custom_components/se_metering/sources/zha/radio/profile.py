"""The Smart Energy profile, which stock zigpy drops, and the encryption it demands."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import (
    AddrMode,
    AddrModeAddress,
    SerializableBytes,
    TransmitOptions,
    ZigbeePacket,
)
from zigpy.zdo.types import SimpleDescriptor

from ....protocol import zcl
from ....protocol.clock import TIME_CLUSTER
from ....protocol.datatypes import MalformedError
from ....protocol.messaging import MESSAGING_CLUSTER
from ....protocol.prepayment import PREPAYMENT_CLUSTER
from ....protocol.tunneling import TUNNELING_CLUSTER
from ....util.signal import Unsubscribe
from ....util.tasks import Tasks

EZSP, Z_STACK = "bellows", "zigpy_znp"
_MARKING_LIBRARIES = (EZSP, Z_STACK)
_PLAIN_LIBRARIES = ("zigpy_xbee", "zigpy_zigate")
# A meter that only pushes to a mirror may list no Metering cluster.
_METER_DEVICE_TYPES = (0x0053, 0x0501)
UNICAST = (AddrMode.NWK, AddrMode.IEEE)

MAIN_ENDPOINT = 1
"""The one endpoint of ours that every radio has."""
LISTED_ENDPOINT = 159
"""Ours for EZSP and Z-Stack, which answer a meter's search from their own list."""
SHARED_ENDPOINTS = (MAIN_ENDPOINT, LISTED_ENDPOINT)
"""Both serve everything, to every device that speaks to them."""
BASIC_CLUSTER = 0x0000
_ENERGY_SERVICE_INTERFACE = 0x0500
_SERVERS = [
    BASIC_CLUSTER,
    TIME_CLUSTER,
    zcl.METERING_CLUSTER,
    TUNNELING_CLUSTER,
    PREPAYMENT_CLUSTER,
]
CLIENTS = [TIME_CLUSTER, zcl.PRICE_CLUSTER, zcl.METERING_CLUSTER, MESSAGING_CLUSTER]
DESCRIPTOR = SimpleDescriptor(
    endpoint=LISTED_ENDPOINT,
    profile=zcl.SMART_ENERGY_PROFILE,
    device_type=_ENERGY_SERVICE_INTERFACE,
    device_version=0,
    input_clusters=_SERVERS,
    output_clusters=CLIENTS,
)
CONFIGURATION = f"""\
zha:
  zigpy_config:
    additional_endpoints:
      - endpoint: {LISTED_ENDPOINT}
        profile: {zcl.SMART_ENERGY_PROFILE}
        device_type: {_ENERGY_SERVICE_INTERFACE}
        device_version: 0
        input_clusters: {_SERVERS}
        output_clusters: {CLIENTS}"""
"""EZSP takes an endpoint only before its network starts, so only from ZHA's YAML."""


def library_of(app: ControllerApplication) -> str:
    return type(app).__module__.partition(".")[0]


def device_at(
    app: ControllerApplication, address: AddrModeAddress | None
) -> ZigbeeDevice | None:
    if address is None or address.addr_mode not in UNICAST:
        return None
    try:
        device = app.get_device_with_address(address)
    except KeyError:
        return None
    return device if isinstance(device, ZigbeeDevice) else None


def is_smart_energy(device: ZigbeeDevice) -> bool:
    """A meter or a display on this profile. Any other device is left to zigpy."""
    return any(
        endpoint.profile_id == zcl.SMART_ENERGY_PROFILE
        and (
            endpoint.device_type in _METER_DEVICE_TYPES
            or zcl.METERING_CLUSTER in endpoint.in_clusters
            or zcl.METERING_CLUSTER in endpoint.out_clusters
        )
        for endpoint in device.non_zdo_endpoints
    )


def may_be_smart_energy(device: ZigbeeDevice) -> bool:
    """A meter asks for its key and the time before it has been interviewed."""
    return is_smart_energy(device) or not device.all_endpoints_init


def is_listed(app: ControllerApplication) -> bool:
    """Whether the firmware names our endpoint to the meters that search for it."""
    coordinator = app.devices.get(app.state.node_info.ieee)
    return (
        library_of(app) in (EZSP, Z_STACK)
        and isinstance(coordinator, ZigbeeDevice)
        and declared_profile(coordinator, LISTED_ENDPOINT) == zcl.SMART_ENERGY_PROFILE
    )


def needs_encryption(profile: int, cluster: int) -> bool:
    return profile == zcl.SMART_ENERGY_PROFILE and cluster in zcl.ENCRYPTED_CLUSTERS


def declared_profile(device: ZigbeeDevice, endpoint: int) -> int | None:
    """None until the interview has come to that endpoint."""
    return getattr(device.endpoints.get(endpoint), "profile_id", None)


def with_real_profile(device: ZigbeeDevice, packet: ZigbeePacket) -> ZigbeePacket:
    """The packet under the profile of a Smart Energy meter's own endpoint.

    A packet's label proves nothing: a sender can claim another, and Z-Stack reports
    that of our endpoint. There, only the encryption tells before the interview.
    """
    if packet.profile_id == zcl.SMART_ENERGY_PROFILE:
        return packet
    if (declared := declared_profile(device, packet.src_ep or 0)) is None:
        is_mislabelled = (
            TransmitOptions.APS_Encryption in packet.tx_options
            and packet.cluster_id in zcl.ENCRYPTED_CLUSTERS
            and library_of(device.application) == Z_STACK
        )
    else:
        is_declared = declared == zcl.SMART_ENERGY_PROFILE
        is_mislabelled = is_declared and is_smart_energy(device)
    if is_mislabelled:
        return packet.replace(profile_id=zcl.SMART_ENERGY_PROFILE)
    return packet


def for_zigpy(device: ZigbeeDevice, packet: ZigbeePacket) -> ZigbeePacket:
    """The packet under a profile that zigpy knows. Its replies keep the real one."""
    if packet.profile_id == zcl.SMART_ENERGY_PROFILE and is_smart_energy(device):
        return packet.replace(profile_id=zcl.HOME_AUTOMATION_PROFILE)
    return packet


def replace_method(
    owner: object, name: str, replacement: Callable[..., Any]
) -> Unsubscribe:
    """Set a method on one object. If it is wrapped in turn, undoing leaves it there."""
    own = vars(owner)
    before = own.get(name)
    own[name] = replacement

    def undo() -> None:
        if own.get(name) is replacement:
            del own[name]
            if before is not None:
                own[name] = before

    return undo


class Encryption:
    """Encrypts what leaves, zigpy's own replies too, and refuses what came plain."""

    def __init__(self) -> None:
        self.can_send = True
        self.is_marked = False
        """The radio says which received frames were encrypted."""
        self.refused = 0
        self._send_plain: Callable[[ZigbeePacket], Awaitable[None]]
        self.refusals = Tasks()

    def wrap(self, app: ControllerApplication) -> Unsubscribe:
        self.can_send = library_of(app) not in _PLAIN_LIBRARIES
        self.is_marked = library_of(app) in _MARKING_LIBRARIES
        self._send_plain = stock = app.send_packet

        async def send_packet(packet: ZigbeePacket) -> None:
            if (
                needs_encryption(packet.profile_id, packet.cluster_id)
                and (device := device_at(app, packet.dst))
                and is_smart_energy(device)
            ):
                options = packet.tx_options | TransmitOptions.APS_Encryption
                packet = packet.replace(tx_options=options)
            await stock(packet)

        return replace_method(app, "send_packet", send_packet)

    def refuses(self, device: ZigbeeDevice, packet: ZigbeePacket) -> bool:
        """Whether a Smart Energy packet lacks its encryption. It is then answered."""
        if packet.cluster_id not in zcl.ENCRYPTED_CLUSTERS or not is_smart_energy(
            device
        ):
            return False
        if TransmitOptions.APS_Encryption in packet.tx_options:
            self.is_marked = True
            return False
        if not self.is_marked:
            return False
        self.refused += 1
        if not self.refusals.running(device.ieee):
            self.refusals.start(self._answer_failure(packet), device.ieee)
        return True

    async def _answer_failure(self, packet: ZigbeePacket) -> None:
        try:
            frame = zcl.Frame.decode(packet.data.serialize())
        except MalformedError:
            return
        if frame.is_general(zcl.General.DEFAULT_RESPONSE) or not (
            packet.dst and packet.dst.addr_mode in UNICAST
        ):
            return
        # Under the network key alone: the sender may have no link key to read it with.
        refusal = ZigbeePacket(
            src=packet.dst,
            src_ep=packet.dst_ep,
            dst=packet.src,
            dst_ep=packet.src_ep,
            tsn=packet.tsn,
            profile_id=packet.profile_id,
            cluster_id=packet.cluster_id,
            data=SerializableBytes(frame.default_response(zcl.Status.FAILURE).encode()),
        )
        # Each radio library has its own errors for a lost frame or stick.
        with suppress(Exception):
            await self._send_plain(refusal)
