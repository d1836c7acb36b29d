"""The journal of ZHA's sensors whose place we have taken."""

from dataclasses import asdict, dataclass
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from ..const import DOMAIN

VERSION = 1
KEY = f"{DOMAIN}.takeovers"


@dataclass(slots=True)
class Takeover:
    """Written before anything is changed, so that a stop half-way can be made good."""

    meter: str
    attribute_id: int
    zha_unique_id: str
    entity_id: str
    """The id that the user's dashboard and automations know."""
    own_id: str
    """Our sensor's id without the takeover."""
    parked_id: str
    """The id of ZHA's sensor during it."""
    undoing: bool = False
    last_row: list[float] | None = None
    """Start, state and sum of the row from which ZHA's sensor will count on."""


class TakeoverStore:
    def __init__(self, hass: HomeAssistant) -> None:
        self._store: Store[list[dict[str, Any]]] = Store(
            hass, VERSION, KEY, atomic_writes=True
        )
        self.takeovers: list[Takeover] = []

    async def async_load(self) -> None:
        self.takeovers = [
            Takeover(**each) for each in await self._store.async_load() or ()
        ]

    async def async_save(self) -> None:
        await self._store.async_save([asdict(each) for each in self.takeovers])

    async def async_remove(self) -> None:
        await self._store.async_remove()
