"""The journal of ZHA's sensors whose place we have taken."""

from dataclasses import asdict, dataclass
from typing import Any

from homeassistant.core import HomeAssistant

from ....storage.codec import load
from ....storage.records import FileStore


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


class TakeoverStore(FileStore):
    NAME = "takeovers"

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        super().__init__(hass, scope)
        self.takeovers: list[Takeover] = []

    def restore(self, stored: Any) -> None:
        records = stored if isinstance(stored, list) else [stored] if stored else []
        for number, record in enumerate(records):
            with self.setting_aside(f"takeover {number}", record):
                self.takeovers.append(load(Takeover, record))

    def content(self) -> list[Any]:
        return [*map(asdict, self.takeovers), *self.damaged.values()]
