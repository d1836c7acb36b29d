"""How a feature plugs into the entry and its meters."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
import voluptuous as vol

from .entity import EntityPlan
from .meter.cleanup import Cleanup
from .meter.link import Link, MeterId
from .meter.meter import Meter

if TYPE_CHECKING:
    from homeassistant.components.repairs import RepairsFlow

    from .hub import Hub


class Feature:
    """Lives as long as the entry is loaded. Every hook is optional."""

    def __init__(self, hub: Hub) -> None:
        self.hub = hub
        self.hass = hub.hass

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        """Once per run of Home Assistant: register actions, views and commands."""

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """We are being removed: give back what is not ours, and delete the rest."""

    @classmethod
    def option_fields(cls) -> dict[vol.Marker, Any]:
        """Fields for the entry's options form."""
        return {}

    @classmethod
    async def async_check_options(
        cls, hass: HomeAssistant, entry: ConfigEntry, options: dict[str, Any]
    ) -> dict[str, str]:
        """Return errors by field. May take uploads out of `options`."""
        return {}

    async def async_start(self, stack: ExitStack) -> None:
        """Before any meter or radio: load and subscribe. `stack` closes at unload."""

    def ready(self, stack: ExitStack) -> None:
        """Every adopted meter and its entities are there. `stack` closes at unload."""

    async def async_stop(self) -> None:
        """After every meter and the radio have been let go: save."""

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        """An adopted meter, at each load. `stack` closes at unload or removal."""

    def meter_removed(self, meter_id: MeterId) -> None:
        """The user has deleted the meter's subentry."""

    def options_changed(self) -> None:
        """The entry has been updated. A meter's settings come by `Meter.changed`."""

    def wrap_link(self, meter: Meter, link: Link) -> Link:
        """The link that the meter should use; `Hub.relink` asks again."""
        return link

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        """The entities that the meter should have; asked after each `Meter.changed`."""
        return ()

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        """The flow for a fixable repair issue, if it is this feature's."""
        return None

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        """Facts about a meter or, for None, the entry. No address, name or key."""
        return {}
