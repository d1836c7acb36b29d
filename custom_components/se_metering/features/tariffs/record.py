"""The prices that change by themselves: an entity's, a meter's own, and its tier."""

import asyncio
from itertools import groupby
import logging
import math
from pathlib import Path
import time
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR
from homeassistant.util.dt import utc_from_timestamp
from homeassistant.util.file import WriteError

from ...const import DOMAIN
from ...history.prices import Price
from ...history.series import DAY, HOUR
from ...history.steps import Steps, differing, during, tidy
from ...meter.link import MeterId
from ...storage.codec import as_records, dump, load
from ...storage.journal import SUFFIX, Journal, NewerFormatError
from ...storage.records import FileStore, Record
from ...util.signal import Signal
from .tariff import STANDING_CHARGE

_LOGGER = logging.getLogger(__name__)

TIER = "tier"
IN_STORE = 100
"""Of a series' prices. Older ones are filed each hour."""
FILE_TROUBLE = (NewerFormatError, OSError, WriteError)
_STEPS = list[tuple[float, Price | None]]


def series_of(meter_id: MeterId, what: str) -> str:
    return f"{meter_id.slug}_{what}"


class PriceRecord(FileStore):
    """The latest of each series are in the store, and the others in a file a year."""

    NAME = "prices"

    def __init__(self, hass: HomeAssistant) -> None:
        super().__init__(hass)
        self.changed: Signal[str, float] = Signal()
        """A series is not as it was, from a time on."""
        self.latest: dict[str, Steps[Price]] = {}
        """Each list is replaced and never changed, so that any thread can read it."""
        self._filed: dict[str, float] = {}
        """Until when a series is in the files, which cannot be changed."""
        self._filing = asyncio.Lock()

    @property
    def folder(self) -> Path:
        return Path(self.hass.config.path(STORAGE_DIR, f"{DOMAIN}_prices"))

    def restore(self, stored: Any) -> None:
        for name, record in as_records(stored, self.key).items():
            with self.setting_aside(name, record):
                filed, self.latest[name] = load(tuple[float, _STEPS], record)
                self._filed[name] = filed

    def content(self) -> Record:
        return self.damaged | {
            name: [self._filed.get(name, 0), dump(steps)]
            for name, steps in self.latest.items()
        }

    def note(self, name: str, steps: Steps[Price], until: float = math.inf) -> None:
        """They take the place of what was noted, from the first of them on."""
        old = self.latest.get(name, [])
        # A source that never rests is followed to the minute.
        grain = 60 if len(old) > 2 * IN_STORE else 1
        steps = during(steps, max(steps[0][0], self._filed.get(name, 0)), until)
        rounded = ((since // grain * grain, each) for since, each in steps)
        new = tidy([*old, *rounded, *(during(old, until) if until < math.inf else ())])
        if new != old:
            self.latest[name] = new
            self.save_later(1)
            self.changed.emit(name, differing(old, new)[0][0])

    def note_now(self, name: str, price: Price | None) -> None:
        self.note(name, [(time.time(), price)])

    def read(self, name: str, start: float) -> Steps[Price]:
        """At least those from a time on. This blocks if they are filed."""
        latest, filed = self.latest.get(name, []), self._filed.get(name, 0)
        if start >= filed:
            return latest
        years = sorted(path.stem for path in (self.folder / name).glob(f"*{SUFFIX}"))
        earlier = sum(year < _year(start) for year in years)
        steps = [
            step
            for year in years[max(earlier - 1, 0) :]
            for batch in self._journal(name, year).read()
            for step in batch
        ]
        return tidy([*steps, (filed, None), *latest])

    async def async_file(self) -> None:
        """Keep the store small."""
        async with self._filing:
            for name, steps in list(self.latest.items()):
                until = _due_until(name, steps, int(time.time()))
                if not (old := [each for each in steps if each[0] < until]):
                    continue
                try:
                    await self.hass.async_add_executor_job(self._append, name, old)
                except FILE_TROUBLE as error:
                    _LOGGER.warning("The past prices cannot be filed yet: %s", error)
                    return
                self._filed[name] = until
                self.latest[name] = tidy(during(self.latest[name], until))
                self.save_later(1)

    def _append(self, name: str, steps: Steps[Price]) -> None:
        for year, batch in groupby(steps, lambda step: _year(step[0])):
            journal = self._journal(name, year)
            journal.read()
            journal.append([{"prices": dump(list(batch))}])

    def _journal(self, name: str, year: str) -> Journal[Steps[Price]]:
        return Journal(
            self.folder / name / f"{year}{SUFFIX}",
            lambda record: load(_STEPS, record["prices"]),
            lambda copy: _LOGGER.error("Setting aside the damaged %s", copy.name),
        )


def _due_until(name: str, steps: Steps[Price], now: int) -> float:
    """Once a day, all that came before the latest price."""
    if len(steps) > IN_STORE:
        return min(steps[-IN_STORE // 2][0], now)
    # The bill needs months of standing charges at hand.
    if now % DAY >= HOUR or name.endswith(STANDING_CHARGE):
        return 0
    return max((since for since, each in steps if each and since <= now), default=0)


def _year(at: float) -> str:
    return f"{utc_from_timestamp(at):%Y}"
