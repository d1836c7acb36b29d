"""The record of each sensor whose place one of our totals has taken."""

from dataclasses import dataclass
from typing import Any

from homeassistant.core import HomeAssistant

from ...const import DOMAIN
from ...meter.link import MeterId
from ...protocol.attribute import attribute_key
from ...storage.codec import dump, load
from ...storage.records import FileStore
from .seats import Owner


@dataclass(slots=True)
class Handover:
    """Written before anything is changed, so that a stop half-way can be made good."""

    meter: str
    attribute_id: int
    entity_id: str
    """The id that the user's dashboard and automations know, or that of an import."""
    own_id: str
    """Our sensor's id before."""
    parked_id: str
    """Where the other sensor goes."""
    done: bool
    theirs: Owner | None = None
    fix_id: str | None = None
    """A replacement has one. A takeover lasts for as long as its setting."""
    seat: str | None = None
    """The registry's id for the entry that we hold. Version 2 renamed ours instead."""
    own_since: float | None = None
    """When our sensor's own statistics began."""
    recorded: bool = True
    dashboard_followed: bool = False
    dashboard: dict[str, Any] | None = None
    """Its lists, as they were before a replacement."""
    former_ids: tuple[str, ...] = ()
    """The ids under which the history may have been set aside."""
    undoing: bool = False
    left_at: float = 0.0
    parted: bool = False
    """The rows of a replacement have been put back."""

    @property
    def meter_id(self) -> MeterId:
        return MeterId.parse(self.meter)

    @property
    def ours(self) -> Owner:
        return DOMAIN, f"{self.meter}-{attribute_key(self.attribute_id)}"

    @property
    def is_import(self) -> bool:
        """It has no entity id to hand on, and stays as it is."""
        return ":" in self.entity_id


class HandoverStore(FileStore):
    NAME = "takeovers"
    VERSION = 3

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        super().__init__(hass, scope)
        self.handovers: list[Handover] = []

    def restore(self, stored: Any) -> None:
        records = stored if isinstance(stored, list) else [stored] if stored else []
        for number, record in enumerate(records):
            with self.setting_aside(f"handover {number}", record):
                self.handovers.append(load(Handover, record))

    def content(self) -> list[Any]:
        return [*map(dump, self.handovers), *self.damaged.values()]

    def migrate(self, version: int, stored: Any) -> Any:
        for record in stored if isinstance(stored, list) else ():
            if not isinstance(record, dict):
                continue
            if "zha_unique_id" in record:
                record["theirs"] = ["zha", record.pop("zha_unique_id")]
            match record.pop("restate", None), record.pop("last_row", None):
                case [_, _, float() | int() as at], _:
                    record["left_at"] = at
                case _, [float() | int() as start, _, _]:
                    record["left_at"] = start + 300
            # Version 1 did not note when a step was done, and ran it at every start.
            record.setdefault("done", "left_at" not in record)
        return stored


class SuccessionStore(HandoverStore):
    """Replacements that were under way, from before they had a `fix_id`."""

    NAME = "successions"
    VERSION = 1
