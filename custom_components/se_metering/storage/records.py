"""The one kind of store: versioned, proof against damage, and written sparingly."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
import logging
import time
from typing import Any, ClassVar, cast

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..meter.link import MeterId
from ..util.token_bucket import TokenBucket
from .codec import DAMAGE, as_records, dump, load

_LOGGER = logging.getLogger(__name__)

USUAL_DELAY = 120
QUICK_WRITES = 20
"""In a row. After that, one is earned each USUAL_DELAY."""

type Record = dict[str, Any]


class _File(Store[Any]):
    migrate: Callable[[int, Any], Any]

    async def _async_migrate_func(self, major: int, minor: int, data: Any) -> Any:
        return self.migrate(major, data)


class FileStore(ABC):
    """One file in `.storage`. `scope` tells the files of several entries apart."""

    NAME: ClassVar[str]
    VERSION: ClassVar[int] = 1
    PRIVATE: ClassVar[bool] = False

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        self.hass = hass
        self.key = f"{DOMAIN}.{self.NAME}{scope}"
        self.damaged: Record = {}
        """What could not be read. It is written back as it was."""
        self._file = _File(
            hass, self.VERSION, self.key, self.PRIVATE, atomic_writes=True
        )
        self._file.migrate = self.migrate
        self._due_in: float | None = None
        self._quick_writes = TokenBucket(QUICK_WRITES, USUAL_DELAY)

    @abstractmethod
    def restore(self, stored: Any) -> None:
        """Take up the file's content, which is None at first and may be anything."""

    @abstractmethod
    def content(self) -> Any:
        """What to write."""

    def migrate(self, version: int, stored: Any) -> Any:
        """Turn what an older version wrote into today's format."""
        return stored

    async def async_load(self) -> None:
        """Raises UnsupportedStorageVersionError for a newer release's file."""
        self.restore(await self._file.async_load())

    @callback
    def save_later(self, delay: float = USUAL_DELAY) -> None:
        """No device can make this write without end."""
        # Asking again would put the write off, for ever under steady reports.
        if self._due_in is not None and self._due_in <= delay:
            return
        if delay < USUAL_DELAY and not self._quick_writes.take():
            self.save_later()
            return
        self._due_in = delay
        self._file.async_delay_save(self._take_content, delay)

    @callback
    def save_at_once(self) -> None:
        """For rare changes that must outlast a crash."""
        self._due_in = 0
        self._file.async_delay_save(self._take_content)

    async def async_save(self) -> None:
        await self._file.async_save(self._take_content())

    async def async_close(self) -> None:
        await self.async_save()

    async def async_remove(self) -> None:
        await self._file.async_remove()

    @contextmanager
    def setting_aside(self, name: str, record: object) -> Iterator[None]:
        """Decode a record in here, so that damage costs no more than that record."""
        try:
            yield
        except DAMAGE:
            _LOGGER.exception("Setting aside the damaged %s of %s", name, self.key)
            self.damaged[f"{name}-damaged-{time.time():.0f}"] = record

    def _take_content(self) -> Any:
        self._due_in = None
        return self.content()


class RecordStore[T](FileStore):
    """A record for every meter ever seen, so that pairing again loses nothing."""

    KIND: type[T]
    """A dataclass with defaults. A record that is still as new is not written."""

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        super().__init__(hass, scope)
        self._unread: Record = {}
        self._live: dict[MeterId, T] = {}

    def decode(self, record: Record) -> T:
        return load(self.KIND, record)

    def encode(self, state: T) -> Record:
        return cast(Record, dump(state))

    def get(self, meter_id: MeterId) -> T:
        """A meter's state. Changes to it are written with the next save."""
        if meter_id not in self._live:
            self._live[meter_id] = self.KIND()
            if record := self._unread.pop(str(meter_id), None):
                with self.setting_aside(str(meter_id), record):
                    self._live[meter_id] = self.decode(record)
        return self._live[meter_id]

    def all(self) -> dict[MeterId, T]:
        """Also of the meters that are gone."""
        for name in list(self._unread):
            with suppress(ValueError):
                self.get(MeterId.parse(name))
        return self._live

    def has(self, meter_id: MeterId) -> bool:
        """Whether there is anything to keep for a meter."""
        state = self._live.get(meter_id)
        return str(meter_id) in self._unread if state is None else state != self.KIND()

    def restore(self, stored: Any) -> None:
        self._unread = dict(as_records(stored, self.key))

    def content(self) -> Record:
        new = self.KIND()
        live = {str(k): self.encode(v) for k, v in self._live.items() if v != new}
        return self._unread | self.damaged | live
