"""Follows one meter's tier, and tells of each change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
import time
from typing import Any

from ...meter.guard import Use
from ...meter.meter import EventType, Meter
from ...meter.state import Seen
from ...meter.tariff import TIERS, tier_register, tiers_in_use
from ...protocol import attributes as ids
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from .labels import plain_label, tier_of_label
from .registers import LAST_WORD, MovingRegister

REGISTERS = {tier: tier_register(tier) for tier in TIERS}
_TIER_OF = {register: tier for tier, register in REGISTERS.items()}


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
        self._is_current = time.time() - read_at < LAST_WORD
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
        if isinstance(value, int) and value <= ids.TIER_COUNT:
            self._take(value, None)
        elif isinstance(value, str) and (plain := plain_label(value)):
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
            if len(last.learnt) < ids.TIER_COUNT:
                last.learnt[plain_label(last.label)] = tier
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
