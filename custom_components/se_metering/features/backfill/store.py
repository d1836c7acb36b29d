"""What is kept of a meter's log: how far it is imported, and its intervals."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum, auto
from itertools import groupby
from pathlib import Path
import re
from threading import RLock
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR

from ...const import DOMAIN
from ...history.log import LogClock, ScaleChange
from ...history.series import DAY, Channel, Run, joined, novel
from ...protocol.scale import Scale
from ...storage.codec import as_records, dump, load
from ...storage.journal import SUFFIX, Journal, JournalEntry
from ...storage.records import RecordStore
from ...util.pauses import with_pauses

RETENTION_YEARS = 10
RETENTION = RETENTION_YEARS * 366 * DAY
FOREVER = 2**40
_MARGIN = 3 * DAY
"""Reaches the neighbours that can change how an interval is read."""
_MONTH = re.compile(r"2\d{3}-(0[1-9]|1[0-2])")


class LogKind(StrEnum):
    PROFILE = auto()
    SAMPLES = auto()


@dataclass(slots=True)
class ChannelState:
    kind: LogKind | None = None
    """None until the meter has sent an interval."""
    refused: bool = False
    """The meter says that it keeps no such log."""
    seconds: int = 0
    complete_until: int = 0
    """All that the meter had before this time is stored."""
    checked_at: int = 0
    misses: int = 0
    """Looks in a row that failed or found no log."""
    published: dict[str, int] = field(default_factory=dict)
    """The size of each file when the statistics were last brought up to date."""
    published_as: str = ""
    """The settings that they were worked out with."""
    priced_by: list[tuple[float, str | None]] = field(default_factory=list)
    """The digest of the tariffs that its costs were worked out with."""
    check_from: float | None = None
    """Since when a price has turned out to be another."""
    priced_until: float = 0
    """Release 0.1.0 has priced the earlier hours, whose costs stand."""


@dataclass(slots=True)
class HistoryState:
    channels: dict[Channel, ChannelState] = field(default_factory=dict)
    clock: LogClock = field(default_factory=LogClock)
    scale: Scale | None = None
    scale_seen_at: int = 0
    scale_change: ScaleChange | None = None
    earlier: JournalEntry | None = None
    """The prices of version 1, until they have become tariffs."""


def history_folder(hass: HomeAssistant, scope: str = "") -> Path:
    return Path(hass.config.path(STORAGE_DIR, f"{DOMAIN}_history{scope}"))


class HistoryStore(RecordStore[HistoryState]):
    NAME = "history"
    VERSION = 3
    KIND = HistoryState

    def migrate(self, version: int, stored: Any) -> Any:
        records = as_records(stored, self.key)
        for name, record in records.items():
            with self.setting_aside(name, record):
                record.pop("repricings", None)
                record["earlier"] = {"prices": record.pop("prices", {})}
        return records


def _month(time: int) -> str:
    return f"{datetime.fromtimestamp(min(max(time, 0), 2**33), UTC):%Y-%m}"


def month_start(month: str) -> int:
    return int(datetime.fromisoformat(f"{month}-01T00:00Z").timestamp())


def _month_end(time: int) -> int:
    return month_start(_month(month_start(_month(time)) + 31 * DAY))


def _encode_run(run: Run) -> JournalEntry:
    record = {"start": run.start, "seconds": run.seconds, "scale": dump(run.scale)}
    return (
        record | {"counts": run.counts} | ({"uncertain": True} if run.uncertain else {})
    )


def _decode_run(record: JournalEntry) -> Run:
    run = load(Run, record)
    if not -FOREVER < run.start < run.end < FOREVER:
        raise ValueError("not a period of time")
    return run


def _by_month(runs: Iterable[Run]) -> Iterator[Run]:
    for run in runs:
        while run.counts:
            fitting = -((run.start - _month_end(run.start)) // run.seconds)
            yield (head := run._replace(counts=run.counts[:fitting]))
            run = run._replace(start=head.end, counts=run.counts[fitting:])


class IntervalStore:
    """A journal per channel and UTC month. It blocks, and belongs in an executor."""

    def __init__(self, folder: Path, on_damage: Callable[[Path], None]) -> None:
        self._folder = folder
        self._on_damage = on_damage
        self._lock = RLock()

    def runs(self, channel: Channel, start: int = 0, end: int = FOREVER) -> list[Run]:
        """Return at least the intervals of a period and their neighbours."""
        runs: list[Run] = []
        for month in with_pauses(self._months(channel, start - _MARGIN, end + _MARGIN)):
            with self._lock:
                runs += joined(self._journal(channel, month, _decode_run).read())
        return runs

    def add(self, channel: Channel, arriving: list[Run]) -> list[Run]:
        """Store the intervals that are new, and return them."""
        if not arriving:
            return []
        start = min(run.start for run in arriving)
        end = max(run.end for run in arriving)
        with self._lock:
            new = joined(novel(self.runs(channel, start, end), arriving))
            for month, runs in groupby(_by_month(new), lambda run: _month(run.start)):
                journal = self._journal(channel, month, _decode_run)
                journal.append(map(_encode_run, runs))
        return new

    def sizes(self, name: str) -> dict[str, int]:
        """Return each month's size: it changes whenever the content does."""
        with self._lock:
            return {
                month: self._path(name, month).stat().st_size
                for month in self._months(name)
            }

    def prune(self, now: int) -> None:
        """Delete the months that lie wholly beyond the retention."""
        with self._lock:
            for name in Channel:
                for month in self._months(name):
                    if month < _month(now - RETENTION):
                        self._path(name, month).unlink()

    def _path(self, name: str, month: str) -> Path:
        return self._folder / name / f"{month}{SUFFIX}"

    def _journal[T](
        self, name: str, month: str, decode: Callable[[JournalEntry], T]
    ) -> Journal[T]:
        return Journal(self._path(name, month), decode, self._on_damage)

    def _months(self, name: str, start: int = 0, end: int = FOREVER) -> list[str]:
        first, last = _month(start), _month(end)
        months = (path.stem for path in (self._folder / name).glob(f"*{SUFFIX}"))
        return sorted(m for m in months if _MONTH.fullmatch(m) and first <= m <= last)
