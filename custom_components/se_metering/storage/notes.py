"""Each meter's clock drift, prices and messages."""

from dataclasses import asdict
import logging
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..meter.link import MeterId
from ..meter.notes import Message, Notes
from ..meter.schedule import Period, Schedule
from .damage import DAMAGE, as_records, checked, fraction

_LOGGER = logging.getLogger(__name__)

VERSION = 1
KEY = f"{DOMAIN}.smart_energy"
SAVE_DELAY = 60
_FRACTIONS = ("per_unit", "export_per_unit")

type Record = dict[str, Any]


class NotesStore:
    def __init__(self, hass: HomeAssistant) -> None:
        self.has_searched = False
        """Meters that joined before we were installed have been called for."""
        self._store: Store[Record] = Store(hass, VERSION, KEY, atomic_writes=True)
        self._notes: dict[str, Notes] = {}
        self._save_pending = False

    async def async_load(self) -> None:
        data = as_records(await self._store.async_load(), KEY)
        self.has_searched = data.get("has_searched", False)
        for key, record in as_records(data.get("meters"), KEY).items():
            try:
                self._notes[key] = checked(_decode(record))
            except DAMAGE:
                _LOGGER.warning("The stored prices of %s are damaged; asking anew", key)

    def get(self, meter_id: MeterId) -> Notes:
        return self._notes.setdefault(str(meter_id), Notes())

    @callback
    def save_later(self) -> None:
        # Asking again would put the save off, for ever on a talkative meter.
        if not self._save_pending:
            self._save_pending = True
            self._store.async_delay_save(self._data, SAVE_DELAY)

    async def async_save(self) -> None:
        await self._store.async_save(self._data())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    def _data(self) -> Record:
        self._save_pending, empty = False, Notes()
        meters = {
            key: _encode(notes) for key, notes in self._notes.items() if notes != empty
        }
        return {"has_searched": self.has_searched, "meters": meters}


def _encode(notes: Notes) -> Record:
    record = asdict(notes)
    for period in record["schedule"]["periods"]:
        period |= {
            key: str(period[key]) for key in _FRACTIONS if period[key] is not None
        }
    return record | {
        "unsupported": sorted(notes.unsupported),
        "tier_labels": list(notes.tier_labels.items()),
    }


def _decode(record: Record) -> Notes:
    periods = [
        Period(**each | {key: fraction(each[key]) for key in _FRACTIONS if each[key]})
        for each in record["schedule"]["periods"]
    ]
    decoded: Record = {
        "unsupported": set(record["unsupported"]),
        "schedule": Schedule(periods, record["schedule"]["settled_until"]),
        "priced_in": record["priced_in"] and tuple(record["priced_in"]),
        "tier_labels": dict(record["tier_labels"]),
        "messages": [Message(**each) for each in record["messages"]],
    }
    return Notes(**record | decoded)
