"""What the optional parts of a Metering server have in common."""

from collections.abc import Callable

from custom_components.se_metering.protocol.codec import Command
from custom_components.se_metering.protocol.datatypes import ZIGBEE_EPOCH

from ..attributes import Source
from ..cluster import Cluster
from ..request import Request

type Register = Callable[[float], int]
"""Gives a raw value at a true Unix time."""


class Part:
    """Adds commands to a Metering server that is already on a node."""

    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster
        self.node = cluster.node

    def now(self) -> int:
        """Return Zigbee time by the meter's own clock."""
        return int(self.node.now()) - ZIGBEE_EPOCH

    def true_time(self, meter_time: int) -> float:
        """Return the Unix time at which the meter's clock shows this."""
        return meter_time + ZIGBEE_EPOCH - self.node.clock_error

    def handle[C: Command](
        self, kind: type[C], handler: Callable[[C, Request], Command | int | None]
    ) -> None:
        """Obey a command. The handler returns a reply or a status."""

        def run(request: Request) -> int | None:
            result = handler(kind.decode(request.payload), request)
            if not isinstance(result, Command):
                return result
            request.reply(result.ID, result.encode())
            return None

        self.cluster.commands[kind.ID] = run

    def support(self, defaults: dict[int, Source]) -> None:
        """Add those of these attributes that the meter does not have yet."""
        for attribute, source in defaults.items():
            if attribute not in self.cluster:
                self.cluster[attribute] = source

    def number(self, attribute: int, default: int = 0) -> int:
        """Return a numeric attribute's value."""
        return int(self.cluster[attribute]) if attribute in self.cluster else default
