"""The endpoint on which other features serve clusters to meters."""

from contextlib import ExitStack

from .feature import Feature
from .hub import Hub
from .radio.esi import Esi


class EsiEndpoint(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.esi = Esi(hub.radio)

    async def async_start(self, stack: ExitStack) -> None:
        self.esi.start(stack)
