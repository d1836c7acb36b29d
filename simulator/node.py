"""A simulated Zigbee device."""

from itertools import count
from typing import Any, ClassVar

from zigpy.util import convert_install_code
from zigpy.zcl.foundation import DataTypeId

from .cluster import Cluster, Endpoint
from .frames import ANY_ENDPOINT, HOME_AUTOMATION, Frame
from .zdo import ZigbeeDevice

BASIC = 0x0000
METERING = 0x0702
METER_INTERFACE = 0x0053
MAINS, BATTERY = 0x01, 0x03


class Node(ZigbeeDevice):
    """A device that joins, describes itself and hosts clusters."""

    _numbers: ClassVar[count[int]] = count(1)
    endpoints: dict[int, Endpoint]

    def __init__(
        self,
        model: str | None = "Meter",
        *,
        manufacturer: str | None = "Simulated",
        ieee: str | None = None,
        manufacturer_code: int = 0xFFF1,
        poll_interval: float | None = None,
        end_device: bool = False,
        install_code: bytes | None = None,
    ) -> None:
        """Make a node. With a poll_interval it is a sleepy end device."""
        ieee = ieee or simulated_ieee(next(self._numbers))
        super().__init__(ieee, poll_interval, manufacturer_code, end_device=end_device)
        self.model = model
        self.manufacturer = manufacturer
        # With its two checksum bytes. The node joins with this code's key only.
        self.install_code = install_code

    def __repr__(self) -> str:
        return f"<Node {self.model} {self.ieee}>"

    @classmethod
    def restart_numbering(cls) -> None:
        """Hand out default addresses from the first again."""
        Node._numbers = count(1)

    @property
    def link_key(self) -> bytes | None:
        """The key of the install code; None stands for the well-known key."""
        if self.install_code is None:
            return None
        if (key := convert_install_code(self.install_code)) is None:
            raise ValueError(f"The install code of {self} has a wrong checksum")
        return bytes(key)

    @property
    def metering(self) -> Cluster:
        """The first Metering server."""
        return self.cluster(METERING)

    def cluster(self, cluster: int, endpoint: int | None = None) -> Cluster:
        """Return a server cluster, by default from the first endpoint that has it."""
        for candidate in self.endpoints.values():
            if endpoint in (None, candidate.id) and cluster in candidate.servers:
                return candidate.servers[cluster]
        raise KeyError(f"{self} has no server cluster 0x{cluster:04x}")

    def add_endpoint(
        self,
        number: int = 1,
        *clusters: Cluster,
        profile: int = HOME_AUTOMATION,
        device_type: int = METER_INTERFACE,
        basic: bool = True,
    ) -> Endpoint:
        """Add an endpoint with these clusters and, unless told not to, Basic."""
        endpoint = self.endpoints[number] = Endpoint(self, number, profile, device_type)
        if basic:
            endpoint.add(self._basic())
        for cluster in clusters:
            endpoint.add(cluster)
        return endpoint

    def _basic(self) -> Cluster:
        basic = Cluster(BASIC)
        basic.define(0x0000, DataTypeId.uint8, 8)
        for attribute, text in ((0x0004, self.manufacturer), (0x0005, self.model)):
            if text is not None:
                basic.define(attribute, DataTypeId.string, text)
        basic.define(
            0x0007, DataTypeId.enum8, lambda: BATTERY if self.sleep.is_sleepy else MAINS
        )
        return basic

    def leave(self) -> None:
        """Leave the network, and forget bindings and reporting."""
        for cluster in self._servers().values():
            cluster.reporting.clear()
        super().leave()

    def handle(self, frame: Frame) -> None:
        """Pass a frame to the device object, or to its endpoints."""
        if frame.is_zdo:
            self.zdo.receive(frame)
        elif (message := frame.zcl) is not None:
            for endpoint in list(self.endpoints.values()):
                if frame.destination_endpoint in (endpoint.id, ANY_ENDPOINT):
                    endpoint.receive(frame, message)

    def _servers(self) -> dict[str, Cluster]:
        return {
            f"{endpoint.id}-0x{cluster.id:04x}": cluster
            for endpoint in self.endpoints.values()
            for cluster in endpoint.servers.values()
        }

    def save(self) -> dict[str, Any]:
        """Return membership, bindings and reporting as JSON."""
        return {
            "joined": self.joined,
            "nwk": self.nwk,
            "bindings": [list(binding) for binding in self.zdo.bindings],
            "reporting": {
                key: cluster.reporting.save()
                for key, cluster in self._servers().items()
            },
        }

    def restore(self, state: dict[str, Any]) -> None:
        """Take up what save() returned."""
        self.joined, self.nwk = state["joined"], state["nwk"]
        self.searching = self.searching and not self.joined
        self.zdo.restore(state["bindings"])
        for key, cluster in self._servers().items():
            cluster.reporting.restore(state["reporting"].get(key, []))


def simulated_ieee(number: int) -> str:
    """Return a locally administered address, which no real device has."""
    return (b"\x02\x5e" + number.to_bytes(6)).hex(":")
