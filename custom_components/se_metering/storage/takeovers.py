"""The journal of ZHA's sensors whose place we have taken."""

from dataclasses import asdict, dataclass
import logging
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from .damage import DAMAGE, checked

_LOGGER = logging.getLogger(__name__)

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
        self._damaged: list[Any] = []

    async def async_load(self) -> None:
        stored = await self._store.async_load() or []
        self.takeovers, self._damaged = [], []
        for each in stored if isinstance(stored, list) else [stored]:
            try:
                self.takeovers.append(checked(Takeover(**each)))
            except DAMAGE:
                _LOGGER.error("A stored takeover is damaged, and is left as it is")
                self._damaged.append(each)

    async def async_save(self) -> None:
        await self._store.async_save([*map(asdict, self.takeovers), *self._damaged])

    async def async_remove(self) -> None:
        await self._store.async_remove()
