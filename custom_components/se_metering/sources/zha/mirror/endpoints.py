"""Which endpoints the radio has for mirrors, and how devices find them."""

from contextlib import ExitStack
import struct

from zigpy.application import ControllerApplication
from zigpy.config import CONF_ADDITIONAL_ENDPOINTS
from zigpy.device import ZigbeeDevice
from zigpy.types import ZigbeePacket
from zigpy.zdo.types import ZDOCmd

from ....protocol.zcl import METERING_CLUSTER, SMART_ENERGY_PROFILE
from ..esi.directory import MAIN_ENDPOINT, PROFILES, SHARED_ENDPOINTS
from ..esi.endpoint import Esi
from ..radio.gateway import Radio
from ..radio.profile import EZSP, library_of
from .capacity import MAX_CAPACITY
from .mirror import MIRRORED_CLUSTERS, Mirror
from .mirrors import Mirrors
from .pushes import BASIC_CLUSTER

# zigpy talks to a device's endpoint n from our endpoint n, so these are rare numbers.
_FIRST_ENDPOINT = 160
_METERING_DEVICE = 0x0501
_DESCRIPTIONS = (ZDOCmd.Active_EP_req, ZDOCmd.Simple_Desc_req)
_OF_COORDINATOR = b"\0\0"
_SUCCESS = b"\0"


def spare_endpoints(library: str, config: dict[str, object]) -> list[int]:
    """The endpoints that a radio library receives on and sends from."""
    if library == "zigpy_ziggurat":
        return list(range(_FIRST_ENDPOINT, _FIRST_ENDPOINT + MAX_CAPACITY))
    additional = config.get(CONF_ADDITIONAL_ENDPOINTS)
    if library != EZSP or not isinstance(additional, list):
        return []
    return [
        int(each.endpoint)
        for each in additional
        if METERING_CLUSTER in each.input_clusters
        and each.endpoint not in SHARED_ENDPOINTS
    ]


def profiles_of(mirror: Mirror) -> tuple[int, ...]:
    """What a meter sent under its link key is not given out under less."""
    return (mirror.profile,) if mirror.profile == SMART_ENERGY_PROFILE else PROFILES


class MirrorEndpoints:
    """Lists the mirrors in our answers to discovery; zigpy's coordinator is left be."""

    def __init__(self, radio: Radio, esi: Esi, mirrors: Mirrors) -> None:
        self._radio = radio
        self._esi = esi
        self._mirrors = mirrors
        self._advertised = ExitStack()

    def start(self, stack: ExitStack) -> None:
        stack.callback(self._advertised.close)
        stack.callback(self._mirrors.configured.subscribe(self._advertise))
        stack.callback(self._radio.attached.subscribe(self._on_attached))
        for request in _DESCRIPTIONS:
            stack.callback(self._radio.tap.add_zdo_filter(self._describe, request))
        stack.callback(
            self._esi.directory.advertise(
                servers=[BASIC_CLUSTER], clients=[METERING_CLUSTER]
            )
        )

    def _on_attached(self) -> None:
        if app := self._radio.app:
            self._mirrors.own_endpoints = spare_endpoints(library_of(app), app.config)
        self._advertise()

    def _advertise(self) -> None:
        self._advertised.close()
        for mirror in self._mirrors:
            # A meter that looks for our Basic cluster must find only the main one.
            servers = set(MIRRORED_CLUSTERS) - {BASIC_CLUSTER}
            self._advertised.callback(
                self._esi.directory.advertise(
                    servers=servers,
                    profiles=profiles_of(mirror),
                    endpoint=mirror.endpoint,
                )
            )

    def _describe(
        self, device: ZigbeeDevice, packet: ZigbeePacket
    ) -> ZigbeePacket | None:
        data, app = packet.data.serialize(), self._radio.app
        if app is None or data[1:3] != _OF_COORDINATOR:
            return packet
        if (answer := self._description(app, packet.cluster_id, data[3:])) is None:
            return packet
        response = data[:1] + _SUCCESS + _OF_COORDINATOR + bytes([len(answer)]) + answer
        self._esi.answer_zdo(device, packet.cluster_id, response)
        return None

    def _description(
        self, app: ControllerApplication, request: int, asked: bytes
    ) -> bytes | None:
        """None leaves the answer to the radio library."""
        coordinator = self._esi.device(str(app.state.node_info.ieee))
        stock = coordinator.endpoints.keys() - {0}
        ours = {
            each.endpoint: each
            for each in self._mirrors
            if each.endpoint not in (MAIN_ENDPOINT, *stock)
        }
        if request == ZDOCmd.Active_EP_req:
            return bytes(sorted(stock | ours.keys())) if ours else None
        if not asked or (mirror := ours.get(asked[0])) is None:
            return None
        head = (mirror.endpoint, mirror.profile, _METERING_DEVICE, 0)
        return struct.pack(
            "<BHHBB3HBH", *head, 3, *MIRRORED_CLUSTERS, 1, METERING_CLUSTER
        )
