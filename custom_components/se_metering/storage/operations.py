"""Each meter's fast poll, sampling sessions and pending supply changes."""

from dataclasses import asdict
import logging
import time
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..meter.link import MeterId
from ..meter.operations.memory import FastPollRun, Memory
from ..protocol.commands import CANCEL, ChangeSupply, StartSampling
from .damage import DAMAGE, as_records, checked

_LOGGER = logging.getLogger(__name__)

VERSION = 1
KEY = f"{DOMAIN}.operations"
_IDS_TO_SPARE = 1_000_000

type Record = dict[str, Any]


class OperationsStore:
    def __init__(self, hass: HomeAssistant) -> None:
        self._store: Store[dict[str, Record]] = Store(
            hass, VERSION, KEY, atomic_writes=True
        )
        self._records: dict[str, Record] = {}
        self._live: dict[MeterId, Memory] = {}

    async def async_load(self) -> None:
        self._records = as_records(await self._store.async_load(), KEY)

    def get(self, meter_id: MeterId) -> Memory:
        if meter_id not in self._live:
            self._live[meter_id] = Memory()
            if record := self._records.pop(str(meter_id), None):
                try:
                    self._live[meter_id] = checked(_decode(record))
                except DAMAGE:
                    _LOGGER.exception("Setting aside a damaged record of %s", meter_id)
                    self._records[f"{meter_id}-damaged-{time.time():.0f}"] = record
        return self._live[meter_id]

    @callback
    def save_soon(self) -> None:
        """Changes are rare, and a pending cut must outlast a crash."""
        self._store.async_delay_save(self._data)

    async def async_save(self) -> None:
        await self._store.async_save(self._data())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    def _data(self) -> dict[str, Record]:
        return self._records | {
            str(meter_id): _encode(memory) for meter_id, memory in self._live.items()
        }


def _encode(memory: Memory) -> Record:
    return {
        "last_event_id": memory.last_event_id,
        "fast_poll": memory.fast_poll and asdict(memory.fast_poll),
        "sessions": {str(key): asdict(each) for key, each in memory.sessions.items()},
        "pending": [asdict(each) for each in memory.pending],
        "alarms_bound": memory.alarms_bound,
    }


def _decode(record: Record) -> Memory:
    memory = Memory(
        int(record["last_event_id"]),
        record["fast_poll"] and FastPollRun(**record["fast_poll"]),
        {int(key): StartSampling(**each) for key, each in record["sessions"].items()},
        [ChangeSupply(**each) for each in record["pending"]],
        bool(record["alarms_bound"]),
    )
    # Each must fit a frame, to be withdrawn.
    for command in (*memory.sessions.values(), *memory.pending):
        command.encode()
    if not 0 <= memory.last_event_id < CANCEL - _IDS_TO_SPARE:
        raise ValueError("the event id is out of range")
    return memory
