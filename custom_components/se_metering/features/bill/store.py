"""What each meter has come to, by day, and the terms that it was worked out with."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
import logging
from pathlib import Path

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR
from homeassistant.util.dt import utc_from_timestamp

from ...const import DOMAIN
from ...history.billing import Flow, Terms
from ...meter.tariff import UnitPrice
from ...storage.codec import dump, load
from ...storage.journal import SUFFIX, Journal
from ...storage.records import RecordStore

_LOGGER = logging.getLogger(__name__)


@dataclass(slots=True)
class Day:
    standing_charge: float | None = None
    """None for a day without a tariff."""
    amounts: dict[Flow, float] = field(default_factory=dict)


@dataclass(slots=True)
class LastPrices:
    """They hold while their source is silent."""

    published: dict[Flow, UnitPrice] = field(default_factory=dict)
    standing_charge: float | None = None
    """As published."""
    entities: dict[str, UnitPrice] = field(default_factory=dict)


@dataclass(slots=True)
class Book:
    opened_at: int = 0
    billed_since: int | None = None
    standing_charge: float = 0
    totals: dict[Flow, float] = field(default_factory=dict)
    days: dict[str, Day] = field(default_factory=dict)
    """By local date."""
    unrecorded: dict[int, dict[Flow, float]] = field(default_factory=dict)
    """By five-minute slot, what the statistics may not have yet."""
    counted: dict[int, tuple[float, float]] = field(default_factory=dict)
    """Each register's last total, and when it came to that."""
    terms: list[Terms] = field(default_factory=list)
    """The latest, of which the last holds. Older ones are in the `TermsLog`."""
    last_prices: LastPrices = field(default_factory=LastPrices)
    check_from: float | None = None
    """Since when the flows have yet to be held against the statistics."""


class BillStore(RecordStore[Book]):
    NAME = "bills"
    KIND = Book


def terms_folder(hass: HomeAssistant, scope: str) -> Path:
    return Path(hass.config.path(STORAGE_DIR, f"{DOMAIN}_tariffs{scope}"))


def _month(time: float) -> str:
    return f"{utc_from_timestamp(time):%Y-%m}"


class TermsLog:
    """A dynamic tariff's past, a file a month. Everything here blocks."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def read(self, since: float) -> list[Terms]:
        """Return at least the terms that have held since a time."""
        months = sorted(path.stem for path in self._folder.glob(f"*{SUFFIX}"))
        earlier = sum(month < _month(since) for month in months)
        return [
            terms
            for month in months[max(earlier - 1, 0) :]
            for terms in self._journal(month).read()
        ]

    def append(self, history: Iterable[Terms]) -> None:
        for month, of_month in groupby(history, lambda terms: _month(terms.since)):
            journal = self._journal(month)
            known = {terms.since for terms in journal.read()}
            journal.append(
                dump(terms._asdict()) for terms in of_month if terms.since not in known
            )

    def _journal(self, month: str) -> Journal[Terms]:
        return Journal(
            self._folder / f"{month}{SUFFIX}",
            lambda record: load(Terms, record),
            lambda copy: _LOGGER.error("Setting aside the damaged %s", copy.name),
        )
