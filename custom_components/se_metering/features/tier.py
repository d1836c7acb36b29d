"""The tariff tier as a number: from a number, a text or the register that moves."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
import re
import time
from typing import Any

from homeassistant.components.sensor import SensorEntity
from homeassistant.const import Platform

from ..meter.guard import Use
from ..meter.link import MeterId
from ..meter.linky import TIER_NAMES
from ..meter.meter import EventType, Meter
from ..meter.state import Seen
from ..meter.tariff import TIERS, tier_name, tier_register, tiers_in_use
from ..protocol import attributes as ids
from ..protocol.attributes import TIER_COUNT
from ..runtime.entity import EntityPlan, MeterEntity
from ..runtime.feature import Feature
from ..runtime.hub import Hub
from ..storage.records import Record, RecordStore
from ..util.cleanup import Cleanup
from ..util.signal import Signal

# The French customer interface, in its historic and its standard wording. A label's
# number is that of the register which counts during it.
_FRENCH = (
    ("TH", "BASE", "HC", "HEURE CREUSE", "HN", "HEURE NORMALE", "HCJB", "HC BLEU"),
    ("HP", "HEURE PLEINE", "PM", "HEURE POINTE", "HPJB", "HP BLEU"),
    ("HCJW", "HC BLANC"),
    ("HPJW", "HP BLANC"),
    ("HCJR", "HC ROUGE"),
    ("HPJR", "HP ROUGE"),
)
_NUMBERS = {
    label: number for number, labels in enumerate(_FRENCH, 1) for label in labels
} | {
    name.upper(): number
    for names in TIER_NAMES.values()
    for number, name in enumerate(names, 1)
}
_NUMBERED = re.compile(r"(?:T|TIER|TARIFF?|RATE)? ?0*([1-9][0-9]?)")

_RECENT = 3900.0
"""Seconds. A rise since an older reading may belong to a tier that has long ended."""
_LATE_REPORT = 1200.0
"""Seconds after a change in which the old register may still report its last rise."""

REGISTERS = {tier: tier_register(tier) for tier in TIERS}
_TIER_OF = {register: tier for tier, register in REGISTERS.items()}


def _plain_label(text: str) -> str:
    """Without the case, and the dots and spaces that pad it: "hc.." is "HC"."""
    return " ".join(re.findall(r"[^\W_]+", text.upper()))


def tier_of_label(text: str) -> int | None:
    label = _plain_label(text)
    if (match := _NUMBERED.fullmatch(label)) and int(match[1]) <= TIER_COUNT:
        return int(match[1])
    return _NUMBERS.get(label)


def tier_named(wanted: int | str, settings: Mapping[str, Any]) -> int | None:
    """A name that the user has given a tier comes before a meter's text."""
    if isinstance(wanted, int):
        return wanted
    user_names = {
        _plain_label(name): tier
        for tier in TIERS
        if (name := settings.get(f"tier_{tier}_name"))
    }
    return user_names.get(_plain_label(wanted)) or tier_of_label(wanted)


def is_among(
    tier: int | None,
    label: str | None,
    wanted: Iterable[int | str],
    settings: Mapping[str, Any],
) -> bool:
    """Whether a tier is one of these numbers, names of the user's or meter's texts."""
    return any(
        (tier is not None and tier == tier_named(each, settings))
        or (label is not None and _plain_label(str(each)) == _plain_label(label))
        for each in wanted
    )


@dataclass(slots=True)
class MovingRegister:
    """Which tier is active, told by the register that moves."""

    _left: int | None = None
    """The tier before this one, until its register has been read again."""
    _changed_at: float = 0.0

    def read(self, uses: Mapping[int, Use], present: int | None) -> int | None:
        """Take the registers of one frame, by tier. Return the one that counts now."""
        at = max(each.until for each in uses.values())
        rose = {
            tier
            for tier, use in uses.items()
            if (use.amount or 0) > 0 and at - use.since <= _RECENT
        }
        if self._left is not None and self._left in uses:
            if at - self._changed_at <= _LATE_REPORT:
                rose.discard(self._left)
            self._left = None
        if len(others := [tier for tier in rose if tier != present]) == 1:
            self._left, self._changed_at = None if present in uses else present, at
            return others[0]
        return rose.pop() if len(rose) == 1 else None


@dataclass(slots=True)
class Tier:
    """The last that was known, which outlasts any downtime."""

    number: int | None = None
    label: str | None = None
    """The meter's own text."""
    since: float = 0.0
    learnt: dict[str, int] = field(default_factory=dict)
    """For a text that we do not know, the register that moved during it."""


def names_its_tier(meter: Meter) -> bool:
    return meter.known.seen.get(ids.ACTIVE_TIER_DELIVERED) is Seen.IN_USE


def has_tiers(meter: Meter) -> bool:
    seen = meter.known.seen.get(ids.ACTIVE_TIER_DELIVERED)
    return bool(seen) or len(tiers_in_use(meter)) > 1


class ActiveTier:
    """Follows one meter's tier, and tells of each change."""

    def __init__(
        self, meter: Meter, last: Tier, save: Callable[[], None], stack: Cleanup
    ) -> None:
        self.last = last
        self.changed: Signal[()] = Signal()
        self._meter = meter
        self._save = save
        self._moving = MovingRegister()
        guards = (each for key, each in meter.known.guards.items() if key in _TIER_OF)
        read_at = max((each.read_at for each in guards), default=0)
        self._is_current = time.time() - read_at < _LATE_REPORT
        for unsubscribe in (
            meter.watch(ids.ACTIVE_TIER_DELIVERED, self._on_named, poll=False),
            meter.changed.subscribe(self._on_change),
            meter.watch_use(self._on_used),
        ):
            stack.callback(unsubscribe)
        self._on_change()
        self._on_named()

    @property
    def now(self) -> Tier | None:
        known = self.last.number is not None or self.last.label is not None
        return (
            self.last if known and self._is_current and self._meter.available else None
        )

    @property
    def is_derived(self) -> bool:
        """The meter gives no number, and has several registers to tell apart."""
        meter = self._meter
        numbered = names_its_tier(meter) and self.last.label is None
        return not numbered and len(tiers_in_use(meter)) > 1

    def _on_change(self) -> None:
        if self._meter.away:
            self._is_current = False

    def _on_named(self) -> None:
        meter = self._meter
        value = meter.known.values.get(ids.ACTIVE_TIER_DELIVERED)
        if not names_its_tier(meter) and self.is_derived:
            return
        if isinstance(value, int) and value <= TIER_COUNT:
            self._take(value, None)
        elif isinstance(value, str) and (plain := _plain_label(value)):
            number = tier_of_label(value) or self.last.learnt.get(plain)
            self._take(number, value)
        else:
            self._is_current = False
            self.changed.emit()

    def _on_used(self, uses: Mapping[int, Use]) -> None:
        last = self.last
        by_tier = {_TIER_OF[key]: use for key, use in uses.items() if key in _TIER_OF}
        if not (by_tier and self.is_derived):
            return
        if (tier := self._moving.read(by_tier, last.number)) is None:
            return
        if not names_its_tier(self._meter):
            self._take(tier, None)
        elif last.label and last.number is None and by_tier[tier].since >= last.since:
            if len(last.learnt) < TIER_COUNT:
                last.learnt[_plain_label(last.label)] = tier
            last.number = tier
            self._save()
            self.changed.emit()

    def _take(self, number: int | None, label: str | None) -> None:
        meter, last = self._meter, self.last
        register = REGISTERS.get(number or 0)
        if register and meter.known.seen.get(register) is Seen.ZERO:
            # A tier may come into use long after the scan, such as a winter rate.
            meter.read_once(register)
        before, was_current = (last.number, last.label), self._is_current
        self._is_current = True
        if before == (number, label):
            if not was_current:
                self.changed.emit()
            return
        is_new = number is None or number != last.number
        last.number, last.label = number, label
        if is_new:
            last.since = time.time()
        self._save()
        self.changed.emit()
        if is_new and before != (None, None):
            data: dict[str, Any] = {"tier": number, "previous": before[0]}
            if label or before[1]:
                data |= {"label": label, "previous_label": before[1]}
            meter.events.emit(EventType.TIER_CHANGED, data)


class TierStore(RecordStore[Tier]):
    NAME = "tiers"
    KIND = Tier

    def decode(self, record: Record) -> Tier:
        tier = super().decode(record)
        if not all(1 <= each <= TIER_COUNT for each in tier.learnt.values()):
            raise ValueError("no such tier")
        return tier


class Tiers(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(TierStore)
        self._active: dict[MeterId, ActiveTier] = {}

    def of(self, meter: Meter) -> ActiveTier | None:
        """None for a meter without tiers."""
        if meter.id not in self._active and has_tiers(meter):
            save = partial(self._store.save_later, 1)
            last, stack = self._store.get(meter.id), self.hub.stack_of(meter)
            self._active[meter.id] = ActiveTier(meter, last, save, stack)
            stack.callback(self._active.pop, meter.id)
        return self._active.get(meter.id)

    def meter_removed(self, meter_id: MeterId) -> None:
        last = self._store.get(meter_id)
        last.number = last.label = None

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if active := self.of(meter):
            build = partial(TierSensor, meter, active) if active.is_derived else None
            enabled = not meter.known.switches_load
            yield EntityPlan(Platform.SENSOR, "tier", build, enabled)


class TierSensor(MeterEntity, SensorEntity):
    _attr_translation_key = "tier"

    def __init__(self, meter: Meter, active: ActiveTier) -> None:
        super().__init__(meter, active.changed)
        self._active = active

    @property
    def native_value(self) -> int | None:
        tier = self._active.now
        return tier.number if tier else None

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        name = tier_name(self.meter, self.native_value or 0)
        return {"name": name} if name else {}
