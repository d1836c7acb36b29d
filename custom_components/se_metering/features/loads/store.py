"""What is kept of an entry's loads."""

from typing import Any

from homeassistant.core import HomeAssistant

from ...storage.codec import as_records, dump, load
from ...storage.records import FileStore
from .state import LoadState


class LoadStore(FileStore):
    NAME = "loads"

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        super().__init__(hass, scope)
        self.states: dict[str, LoadState] = {}
        """By the id of the load's subentry."""

    def restore(self, stored: Any) -> None:
        for key, record in as_records(stored, self.key).items():
            if "damaged" in key:
                self.damaged[key] = record
                continue
            with self.setting_aside(key, record):
                self.states[key] = load(LoadState, record)

    def content(self) -> dict[str, Any]:
        return self.damaged | {key: dump(each) for key, each in self.states.items()}
