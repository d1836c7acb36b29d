"""What each meter has come to, by day."""

from dataclasses import dataclass, field
from typing import Any

from ...history.billing import BilledTotal
from ...storage.codec import as_records
from ...storage.records import Record, RecordStore

_OF_VERSION_1 = ("billed_since", "standing_charge", "terms", "last_prices")


@dataclass(slots=True)
class Day:
    amounts: dict[BilledTotal, float] = field(default_factory=dict)
    unpriced: float = 0


@dataclass(slots=True)
class Book:
    opened_at: int = 0
    priced_from: float = 0
    """Earlier than that if a tariff has been set for the past."""
    known_from: float = 0
    """Since when the use is known."""
    totals: dict[BilledTotal, float] = field(default_factory=dict)
    days: dict[str, Day] = field(default_factory=dict)
    """By local date."""
    unrecorded: dict[int, dict[BilledTotal, float]] = field(default_factory=dict)
    """By five-minute slot, what the statistics may not have yet."""
    counted: dict[int, tuple[float, float]] = field(default_factory=dict)
    """Each register's last total, and when it came to that."""
    priced_by: list[tuple[float, str | None]] = field(default_factory=list)
    """The digest of its tariffs, when they were last seen."""
    stale: list[tuple[float, float]] = field(default_factory=list)
    """The times in which what the statistics have booked is no guide."""
    check_from: float | None = None
    """Since when the flows have yet to be held against the statistics."""
    earlier: Record | None = None
    """The prices of version 1, until they have become tariffs."""


class BillStore(RecordStore[Book]):
    NAME = "bills"
    VERSION = 2
    KIND = Book

    def migrate(self, version: int, stored: Any) -> Any:
        books = as_records(stored, self.key)
        for name, book in books.items():
            with self.setting_aside(name, book):
                days, opened_at = book["days"].items(), book["opened_at"]
                charges = {day: each.pop("standing_charge") for day, each in days}
                earlier = {key: book.pop(key) for key in _OF_VERSION_1}
                book["earlier"] = earlier | {"charges": charges}
                book["priced_from"] = book["known_from"] = opened_at
        return books
