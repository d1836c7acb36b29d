"""The fixes that can be undone, and the faults that the user has left as they are."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ...storage.codec import DAMAGE, as_records, dump, load
from ...storage.records import FileStore


@dataclass(slots=True)
class Part:
    """What a fix has done to one statistic."""

    statistic_id: str
    series_key: int
    days: dict[int, float] = field(default_factory=dict)
    """What it added to each spoiled day, by its midnight, while the card shows that."""


@dataclass(slots=True)
class Remainder:
    """An amount for a period that the recorder has yet to write."""

    statistic_id: str
    series_key: int
    at: float
    amount: float


@dataclass(slots=True)
class Fix:
    at: float
    parts: list[Part] = field(default_factory=list)
    remainders: list[Remainder] = field(default_factory=list)


class FixStore(FileStore):
    """One for all entries, as a statistic may be anybody's."""

    NAME = "fixes"
    VERSION = 2

    fixes: dict[str, Fix]
    left: set[str]
    adjusted: dict[str, set[float]]
    """By statistic, the hours that somebody has adjusted while we ran."""

    def migrate(self, version: int, stored: Any) -> Any:
        """In version 1, the ledger had an id of its own for each part."""
        for record in stored.values() if isinstance(stored, dict) else ():
            with suppress(*DAMAGE):
                for part in record["parts"]:
                    del part["entry_id"]
        return stored

    def restore(self, stored: Any) -> None:
        self.fixes, self.left, self.adjusted = {}, set(), {}
        for name, record in as_records(stored, self.key).items():
            if "damaged" in name:
                self.damaged[name] = record
                continue
            with self.setting_aside(name, record):
                if name == "left":
                    self.left = load(set[str], record)
                elif name == "adjusted":
                    self.adjusted = load(dict[str, set[float]], record)
                else:
                    self.fixes[name] = load(Fix, record)

    def content(self) -> Any:
        adjusted = {"adjusted": dump(self.adjusted)} if self.adjusted else {}
        return self.damaged | dump(self.fixes) | {"left": dump(self.left)} | adjusted
