"""The endpoint on which other features serve clusters to meters."""

from contextlib import ExitStack

from ....runtime.feature import Feature
from ....runtime.hub import Hub
from ..source import ZhaSource
from .endpoint import Esi


class EsiEndpoint(Feature):
    def __init__(self, hub: Hub, source: ZhaSource) -> None:
        super().__init__(hub)
        self.source = source
        self.esi = Esi(source.radio)

    async def async_start(self, stack: ExitStack) -> None:
        self.esi.start(stack)


class EsiFeature(Feature):
    """A feature that works on that endpoint."""

    def __init__(self, hub: Hub, endpoint: EsiEndpoint) -> None:
        super().__init__(hub)
        self._esi = endpoint.esi
        self._radio = endpoint.source.radio
        self._zha_link = endpoint.source.links.get
