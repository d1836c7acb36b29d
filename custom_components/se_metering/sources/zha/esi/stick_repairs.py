"""Asks for the lines in ZHA's configuration once a meter has searched in vain."""

from contextlib import ExitStack

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ....runtime.hub import Hub
from ..radio import stick_issues
from ..radio.profile import EZSP, is_smart_energy, library_of
from .feature import EsiEndpoint, EsiFeature


class StickRepairs(EsiFeature):
    def __init__(self, hub: Hub, endpoint: EsiEndpoint) -> None:
        super().__init__(hub, endpoint)
        self._searchers: set[str] = set()

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        stick_issues.clear(hass)

    async def async_start(self, stack: ExitStack) -> None:
        radio = self._radio
        for unsubscribe in (
            self._esi.searched.subscribe(self._on_search),
            # A meter may search before its interview has shown what it is.
            radio.found.subscribe(lambda found, _: self._report(found.id.ieee)),
            radio.attached.subscribe(self._clear_settled),
            radio.removed.subscribe(self._on_removed),
            radio.detaching.subscribe(self._searchers.clear),
        ):
            stack.callback(unsubscribe)

    def _on_search(self, ieee: str) -> None:
        if self._radio.app and library_of(self._radio.app) == EZSP:
            self._searchers.add(ieee)
            self._report(ieee)

    def _report(self, ieee: str) -> None:
        if ieee in self._searchers and is_smart_energy(self._esi.device(ieee)):
            stick_issues.report_missing_endpoint(self.hass, self._esi.device(ieee))

    def _on_removed(self, ieee: str) -> None:
        self._searchers.discard(ieee)
        stick_issues.clear(self.hass, ieee)

    def _clear_settled(self) -> None:
        if app := self._radio.app:
            stick_issues.clear_settled(self.hass, app)
