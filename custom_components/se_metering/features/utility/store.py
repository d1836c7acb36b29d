"""Each meter's clock drift, prices and messages."""

from typing import Any

from ...meter.utility import UtilityData
from ...storage.codec import as_records
from ...storage.records import Record, RecordStore


class UtilityStore(RecordStore[UtilityData]):
    NAME = "smart_energy"
    VERSION = 2
    """Version 1 opens as it is: its messages only lack `protected`."""
    PRIVATE = True
    KIND = UtilityData
    has_searched = False
    """Meters that joined before we were installed have been called for."""

    def restore(self, stored: Any) -> None:
        data = as_records(stored, self.key)
        self.has_searched = data.get("has_searched", False)
        super().restore(data.get("meters"))

    def content(self) -> Record:
        return {"has_searched": self.has_searched, "meters": super().content()}

    def encode(self, state: UtilityData) -> Record:
        return super().encode(state) | {"tier_labels": list(state.tier_labels.items())}
