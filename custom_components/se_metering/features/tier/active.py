"""Follows one meter's tier, and tells of each change."""

from collections.abc import Callable
from dataclasses import dataclass, field
import time
from typing import Any

from ...meter.meter import EventType, Meter
from ...meter.state import Seen
from ...meter.tariff import TIERS, tier_register, tiers_in_use
from ...protocol import attributes as ids
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from .labels import plain_label, tier_of_label
from .registers import LAST_WORD, MovingRegister

REGISTERS = {tier: tier_register(tier) for tier in TIERS}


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
    def __init__(self, meter: Meter, last: Tier, save: Callable[[], None]) -> None:
        self.last = last
        self.changed: Signal[()] = Signal()
        self.stack = Cleanup()
        self._meter = meter
        self._save = save
        self._moving = MovingRegister(
            {
                tier: (guard.read_at, guard.total)
                for tier, each in REGISTERS.items()
                if (guard := meter.known.guards.get(each))
            }
        )
        read_at = max((at for at, _ in self._moving.readings.values()), default=0)
        self._is_current = time.time() - read_at < LAST_WORD
        self._watched: set[int] = set()
        for unsubscribe in (
            meter.watch(ids.ACTIVE_TIER_DELIVERED, self._on_named, poll=False),
            meter.changed.subscribe(self._on_change),
        ):
            self.stack.callback(unsubscribe)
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
        meter = self._meter
        if meter.away:
            self._is_current = False
        if self.is_derived:
            for each in set(REGISTERS.values()) & meter.known.seen.keys():
                if each not in self._watched:
                    self._watched.add(each)
                    self.stack.callback(meter.watch(each, self._on_total, poll=False))

    def _on_named(self) -> None:
        meter = self._meter
        value = meter.known.values.get(ids.ACTIVE_TIER_DELIVERED)
        if not names_its_tier(meter) and self.is_derived:
            return
        if isinstance(value, int) and value <= ids.TIER_COUNT:
            self._take(value, None)
        elif isinstance(value, str) and (plain := plain_label(value)):
            number = tier_of_label(value) or self.last.learnt.get(plain)
            self._take(number, value)
            self._on_change()
            if number and meter.known.seen.get(REGISTERS[number]) is Seen.ZERO:
                meter.read_once(REGISTERS[number])
        else:
            self._is_current = False
            self.changed.emit()

    def _on_total(self) -> None:
        known, last = self._meter.known, self.last
        totals = {
            tier: guard.total
            for tier, each in REGISTERS.items()
            if (guard := known.guards.get(each))
            and not guard.suspect
            and guard.read_at != self._moving.readings.get(tier, (None,))[0]
        }
        if not totals:
            return
        at = max(known.guards[REGISTERS[tier]].read_at for tier in totals)
        if (rise := self._moving.read(at, totals, last.number)) is None:
            return
        if not names_its_tier(self._meter):
            self._take(rise.tier, None)
        elif last.label and last.number is None and rise.since >= last.since:
            if len(last.learnt) < ids.TIER_COUNT:
                last.learnt[plain_label(last.label)] = rise.tier
            last.number = rise.tier
            self._save()
            self.changed.emit()

    def _take(self, number: int | None, label: str | None) -> None:
        last = self.last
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
            self._meter.events.emit(EventType.TIER_CHANGED, data)
