"""The tariffs of the home and of its meters, each from a time on."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
import time
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util.ulid import ulid_now
import voluptuous as vol

from ...history.series import DAY
from ...history.steps import Steps, at, combined, during, mapped
from ...runtime.actions import invalid
from ...storage.codec import as_records, dump, load
from ...storage.records import FileStore, Record
from .fields import STORED
from .tariff import (
    CALORIFIC_VALUE,
    FIXED,
    UNIT,
    VOLUME_CORRECTION,
    Tariff,
    local_date,
    midnight,
    without,
)

_FIXED_KEYS = (*FIXED.values(), UNIT, CALORIFIC_VALUE, VOLUME_CORRECTION)


@dataclass(slots=True)
class Repricing:
    id: str
    before: list[tuple[float, Tariff | None]]
    after: list[tuple[float, Tariff | None]]


@dataclass(slots=True)
class Timeline:
    """The home's for a commodity, or a meter's own."""

    tariffs: list[tuple[float, Tariff | None]] = field(default_factory=list)
    """Replaced and never changed, so that any thread can read it."""
    typed: Tariff | None = None
    """What a meter's settings held when they were last seen."""
    first_typed: tuple[float, Tariff] | None = None
    """The first fixed prices in its settings, which also cover its log's past."""
    repricings: list[Repricing] = field(default_factory=list)

    def set(self, tariff: Tariff | None, day: date | None = None) -> None:
        """From now on, or in the place of those that begin on a day."""
        since = int(time.time()) if day is None else midnight(day)
        if day is not None:
            self.remove(day)
        self.tariffs = sorted((dict(self.tariffs) | {since: tariff}).items())

    def remove(self, day: date) -> None:
        self.tariffs = [each for each in self.tariffs if local_date(each[0]) != day]
        if self.first_typed and day <= local_date(self.first_typed[0]):
            self.first_typed = None

    def take_typed(self, typed: Tariff | None) -> None:
        """The settings have changed, by the user's hand or by ours."""
        now, self.typed = time.time(), typed
        if typed == at(self.tariffs, now):
            return
        if typed and typed.keys() & FIXED.values():
            first, earlier = self.first_typed, (each or {} for _, each in self.tariffs)
            fixed = {key: typed[key] for key in _FIXED_KEYS if key in typed}
            if first and now - first[0] < DAY:  # That was a slip.
                self.first_typed = first[0], fixed
            elif not any(each.keys() & FIXED.values() for each in earlier):
                self.first_typed = int(now), fixed
        self.set(typed)

    def reprice(self, since: float, keys: Collection[str]) -> str | None:
        """Let these keys be as now from a time on. Return the id to undo that."""
        now, before = time.time(), self.tariffs
        current = at(before, now) or {}
        prices = {key: current[key] for key in (*keys, UNIT) if key in current}
        replaced: Steps[Tariff] = [
            (start, without(each or {}, *keys) | prices)
            for start, each in during(before, since, now)
        ]
        if all(each == at(before, start) for start, each in replaced):
            return None
        self.tariffs = sorted((dict(before) | dict(replaced)).items())
        self.repricings.append(Repricing(ulid_now(), before, self.tariffs))
        return self.repricings[-1].id

    def undo(self, fix_id: str) -> bool:
        """Say if it had such a repricing. What has been changed since then stays."""
        if all(each.id != fix_id for each in self.repricings):
            return False
        if (done := self.repricings[-1]).id != fix_id:
            raise invalid("history_repriced_again", fix_id=done.id)
        self.tariffs = combined(
            combined(self.tariffs, done.after, lambda *both: both),
            done.before,
            lambda both, before: both[0] if both and both[0] != both[1] else before,
        )
        self.repricings.pop()
        return True


class TariffStore(FileStore):
    NAME = "tariffs"

    def __init__(self, hass: HomeAssistant) -> None:
        super().__init__(hass)
        self.timelines: dict[str, Timeline] = {}
        """By commodity, or by the id of a meter."""
        self.names: dict[str, str] = {}
        """What outlasts an id in a tariff: a device's meter, an entity's series."""

    def restore(self, stored: Any) -> None:
        records = as_records(stored, self.key)
        for name, record in records.items():
            with self.setting_aside(name, record):
                if name == "names":
                    self.names = load(dict[str, str], record)
                else:
                    self.timelines[name] = _decode(record)

    def content(self) -> Record:
        return {**self.damaged, **dump(self.timelines), "names": self.names}

    def tariffs(self, whose: object) -> Steps[Tariff]:
        timeline = self.timelines.get(str(whose))
        return timeline.tariffs if timeline else []

    def timeline(self, whose: object) -> Timeline:
        return self.timelines.setdefault(str(whose), Timeline())


def _decode(record: Record) -> Timeline:
    timeline = load(Timeline, record)
    try:
        mapped(timeline.tariffs, STORED)
    except vol.Invalid as error:
        raise ValueError(str(error)) from error
    return timeline
