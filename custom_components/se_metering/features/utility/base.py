"""What the features of the Smart Energy clusters share."""

from functools import partial

from homeassistant.components.sensor import SensorEntity

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.zcl.client import ClusterClient
from ...runtime.entity import MeterEntity
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...util.cleanup import Cleanup
from .store import UtilityStore

SAVE_DELAY = 60


class Utility(Feature):
    """Keeps the store that the clock, the prices and the messages share."""

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.store = hub.add_store(UtilityStore)


class ClientFeature[E: ClusterClient](Feature):
    """Gives each meter a client of one cluster."""

    client: type[E]

    def __init__(self, hub: Hub, utility: Utility) -> None:
        super().__init__(hub)
        self.clients: dict[MeterId, E] = {}
        self._store = utility.store

    def can_wait(self, meter: Meter) -> bool:
        listed = meter.link and self.client.CLUSTER in meter.link.clusters
        return not listed and not self._store.has(meter.id)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        client = self.clients[meter.id] = self.client(meter, self._store.get(meter.id))
        stack.callback(self.clients.pop, meter.id)
        stack.callback(
            client.updated.subscribe(partial(self._store.save_later, SAVE_DELAY))
        )
        self.prepare(client, stack)
        client.start(stack)

    def prepare(self, client: E, stack: Cleanup) -> None:
        """Before a client starts."""


class ClientSensor[E: ClusterClient](MeterEntity, SensorEntity):
    def __init__(self, client: E) -> None:
        super().__init__(client.meter, client.updated)
        self.client = client
