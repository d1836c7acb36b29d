"""One meter's state. Everything that talks to it is a function elsewhere."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping
from contextlib import suppress
from enum import Enum, StrEnum, auto
from fractions import Fraction
from functools import partial
import logging
import time
from typing import Any

from ..protocol.attribute import Attribute, Pace, Quantity
from ..protocol.attributes import (
    ATTRIBUTES,
    DEMAND,
)
from ..protocol.codec import Command, decode_command
from ..protocol.datatypes import ZIGBEE_EPOCH, MalformedError
from ..protocol.enums import Commodity
from ..protocol.scale import UNITS, Scale
from ..protocol.values import Raw
from ..protocol.zcl import Frame
from ..util.signal import Signal, Unsubscribe
from ..util.tasks import Tasks
from .guard import Break, CounterKind, Question, Use
from .host_clock import HostClock
from .limits import ReadLimits
from .link import Link, LinkKind, MeterId
from .presence import Presence
from .protection import Protection, SensorTotal
from .registers import Registers
from .scaling import COUNTER, MAIN_SCALE, RULES, SCALE_INPUTS, Scaling
from .scheduler import Scheduler
from .settings import Settings
from .state import MeterState, Power, Seen
from .tally import Tally

_LOGGER = logging.getLogger(__name__)

SCALE_CHECK_INTERVAL = 300.0
"""Doubtful readings have the scale read again, at most this often."""
POWER = -1
"""Watched like an attribute, it tells of each `Meter.power`."""
MOST_UNSHOWN = 20
"""Corrections that wait for a sensor which may be disabled."""


class Origin(Enum):
    """How values reached us."""

    REPORT = auto()
    READ = auto()
    CACHE = auto()


class EventType(StrEnum):
    ALARM = auto()
    ALARM_CLEARED = auto()
    SUPPLY_CHANGED = auto()
    SUPPLY_CHANGE_MISSED = auto()
    TIER_CHANGED = auto()
    SNAPSHOT = auto()
    FAST_POLL_STARTED = auto()
    FAST_POLL_ENDED = auto()
    COUNTER_DISCONTINUITY = auto()
    ACTION_RESULT = auto()
    MESSAGE = auto()
    TUNNEL_DATA = auto()
    METER_SILENT = auto()
    METER_BACK = auto()


class Meter:
    """A Metering endpoint. It stays while links come and go."""

    def __init__(
        self,
        meter_id: MeterId,
        scheduler: Scheduler,
        settings: Settings,
        known: MeterState | None = None,
        presence: Presence | None = None,
        save: Callable[[], None] = lambda: None,
    ) -> None:
        self.id = meter_id
        self.scheduler = scheduler
        self.settings = settings
        self.known = known or MeterState()
        self.presence = presence or Presence()
        self.save = save
        """To be called when `known` has changed."""
        self.tasks = Tasks()
        """All that runs for this meter; it is cancelled when the meter is let go."""
        self.limits = ReadLimits()
        self.link: Link | None = None
        self.away = False
        self.registers = Registers(self.known, self.scale, lambda: self.scaling)
        self.power: Power | None = None
        """The latest from Electrical Measurement, which its source keeps fresh."""
        self.wanted: Counter[int] = Counter()
        """The attributes that somebody needs fresh."""
        self.protected: dict[int, str] = {}
        """Another integration's sensors whose statistics we keep true, by register."""
        self.stood_in_for: set[int] = set()
        """The registers that therefore need no sensor of ours."""
        self.unshown: set[int] = set()
        """The protected registers that have none."""
        self.to_read_once: set[int] = set(self.known.unconfirmed)

        self.frames: Signal[int, Frame] = Signal()
        """Every frame from its endpoint on a cluster that we follow."""
        self.commands: Signal[Command] = Signal()
        """What it says or publishes, whether that came in a frame or not."""
        self.events: Signal[EventType, Mapping[str, Any]] = Signal()
        self.changed: Signal[()] = Signal()
        """Its link, availability, scale, settings or attribute set is not as before."""
        self.broke: Signal[Attribute, Break] = Signal()
        self.jumped: Signal[()] = Signal()
        """A total has changed in a way that a crash must not lose."""
        self.needs_work: Signal[()] = Signal()
        """There may be something to ask sooner than planned."""

        self._watchers: dict[int, Signal[()]] = {}
        self._used: Signal[Mapping[int, Use]] = Signal()
        self._scales: dict[Quantity, Scale | None] = {}
        self._scale_checked_at = -SCALE_CHECK_INTERVAL
        self._host_clock = HostClock()
        self._drift: float | None = None

    @property
    def available(self) -> bool:
        return self.link is not None and not self.away

    @property
    def is_followed(self) -> bool:
        """Whether anything but the statistics depends on its single readings."""
        return bool(self._used or self.settings.data or len(self.unshown) != 1)

    def may_lag(self, attribute_id: int) -> bool:
        """Whether a total may be behind what was shown, and can be read at once."""
        link = self.link
        return (
            attribute_id in self.known.unconfirmed
            and link is not None
            and link.kind is LinkKind.LIVE
            and not link.sleepy
        )

    @property
    def scaling(self) -> Scaling:
        return Scaling(self.known.values, self.known.unsupported, self.settings)

    @property
    def commodity(self) -> Commodity:
        return self.scaling.commodity

    @property
    def holds_a_value(self) -> bool:
        """Empty slots for sub-meters hold nothing but non-values."""
        return any(
            seen > Seen.NON_VALUE and ATTRIBUTES[attribute_id].quantity in RULES
            for attribute_id, seen in self.known.seen.items()
        )

    def scale(self, quantity: Quantity = Quantity.SUMMATION) -> Scale | None:
        """The scale of a quantity, or None until all its parts are known."""
        if quantity not in self._scales:
            self._scales[quantity] = self.scaling.scale(quantity)
        return self._scales[quantity]

    def max_rate(self, attribute_id: int) -> Fraction:
        """The fastest believable growth of a register, in base units per hour.

        Zero while its scale is not known.
        """
        limit = self.registers.limit(attribute_id)
        if limit is None:
            return Fraction(0)
        return round(Fraction(limit.rate * Pace.HOURLY) * limit.step, 6)

    @property
    def clock_drift(self) -> float:
        """Seconds by which the meter's clock is ahead of ours; zero if unknown."""
        self._follow_host_clock()
        return self._drift or 0

    @clock_drift.setter
    def clock_drift(self, drift: float | None) -> None:
        self._follow_host_clock()
        self._drift = drift

    def to_unix(self, meter_time: int) -> float:
        """A time on the meter's clock, as Unix time on ours."""
        return meter_time + ZIGBEE_EPOCH - self.clock_drift

    def to_meter_time(self, unix_time: float) -> int:
        return round(unix_time + self.clock_drift) - ZIGBEE_EPOCH

    def watch(
        self, attribute_id: int, callback: Callable[[], object], *, poll: bool = True
    ) -> Unsubscribe:
        """Be told of each reading, repeated or not; with `poll`, keep it fresh too."""
        unsubscribe = self._watchers.setdefault(attribute_id, Signal()).subscribe(
            callback
        )
        if not poll:
            return unsubscribe
        self.wanted[attribute_id] += 1
        self.needs_work.emit()

        def release() -> None:
            unsubscribe()
            self.wanted -= Counter((attribute_id,))

        return release

    def watch_use(self, callback: Callable[[Mapping[int, Use]], object]) -> Unsubscribe:
        """Be told of each frame's believed readings by register, repeats too."""
        if not self._used:
            # It is not worked out while nobody listens, so it counts from now.
            self._take_uses(self.known.guards)
        return self._used.subscribe(callback)

    def set_link(self, link: Link | None) -> None:
        self.link = link
        self.registers.forget_limits()
        self.registers.listen(None if self.available else time.time())
        self.presence.failures = 0
        self.changed.emit()
        self.needs_work.emit()

    def set_away(self, away: bool) -> None:
        if away != self.away:
            _LOGGER.debug("%s is marked %s", self.id, "away" if away else "back")
            self.away = away
            self.registers.listen(None if self.available else self.presence.heard_at)
            self.changed.emit()

    def heard(self) -> None:
        """Any frame came from the device."""
        self.presence.heard(time.time())
        if self.away or self.presence.failures or (self.link and self.link.sleepy):
            self.set_away(False)
            self.needs_work.emit()

    def adopt(self, settings: Settings) -> None:
        """Take up the settings that the stored totals were kept under."""
        self.settings = settings
        self._forget_scales()
        if not self.known.adopted:
            self.known.adopted = True
            self.save()

    def apply_settings(self, settings: Settings) -> None:
        """Our own reading of the same counts changes, so totals follow at once."""
        before = {q: self.scale(q) for q in RULES}
        relimited = settings.max_rate != self.settings.max_rate
        self.settings = settings
        self._forget_scales()
        self.registers.reinterpret(before, relimited=relimited)
        self._announce_change()

    def realign(self) -> None:
        """Let every total show the number on the meter again."""
        for guard in self.known.guards.values():
            guard.realign()
        self._announce_change()

    def set_reading(self, attribute_id: int, amount: Fraction) -> None:
        """Let a total count on from the number on the dial, in the meter's unit.

        Raises LookupError if the register has no guarded reading yet.
        """
        guard = self.known.guards[attribute_id]
        scale = self.scale(ATTRIBUTES[attribute_id].quantity)
        if scale is None or scale.dimension is not guard.dimension:
            raise LookupError(attribute_id)
        guard.set_dial(amount * UNITS[scale.unit].size)
        self._announce_change()

    def receive_power(self, active: float | None, apparent: float | None) -> None:
        """Take in what the device measures beside its registers, in kW and kVA."""
        self.power = Power(active, apparent, time.time())
        if (power := apparent if active is None else active) is not None:
            self.registers.hear_power(None, power)
        if watchers := self._watchers.get(POWER):
            watchers.emit()

    def settle(self, attribute_id: int, question: Question, *, used: bool) -> None:
        """The user says whether a doubtful rise was use."""
        self.known.guards[attribute_id].settle(question, used=used)
        self._announce_change()
        if attribute_id in self.protected:
            self.protect(attribute_id, is_answer=True)

    def note_shown(self, attribute_id: int) -> None:
        """A total is being shown, so the statistics are about to book its change."""
        guard, tallies = self.known.guards[attribute_id], self.known.tallies
        tally, now = tallies.get(attribute_id), time.time()
        rebookings = guard.show(now)
        if attribute_id not in self.protected:
            # It would miss what is put right meanwhile.
            self.known.protections.pop(attribute_id, None)
        elif protection := self.known.protections.get(attribute_id):
            protection.count(guard, rebookings, now)
        if tally is None or not tally.fits(guard.dimension, now):
            # No statistic has seen what the guard would put right.
            tally, rebookings = (
                Tally.start(guard.dimension, float(guard.total), now),
                [],
            )
            tallies[attribute_id] = tally
        tally.note(guard, rebookings, now)
        if rebookings:
            self.jumped.emit()

    def see_sensor(self, attribute_id: int, state: SensorTotal | None) -> None:
        """A protected sensor has a new state, which the recorder is about to book."""
        protections, now = self.known.protections, time.time()
        protection = protections.get(attribute_id)
        if state and not (protection and protection.tally.fits(state.dimension, now)):
            tally = Tally.start(state.dimension, 0.0, now)
            tally.first_state = state.value
            protection = Protection(tally, self.protected[attribute_id])
            protections[attribute_id] = protection
        if protection:
            protection.see(state, now)

    def protect(self, attribute_id: int, *, is_answer: bool = False) -> None:
        """Compare a protected sensor's latest states with the guard."""
        known, now = self.known, time.time()
        guard = known.guards.get(attribute_id)
        protection = known.protections.get(attribute_id)
        if not (guard and protection) or guard.dimension is not protection.dimension:
            return
        if guard.count and known.seen.get(attribute_id) is not Seen.IN_USE:
            return  # It is the sum of the tiers, which have sensors of their own.
        if attribute_id in self.unshown:
            known.tallies.pop(attribute_id, None)
            protection.count(guard, guard.show(now), now)
        elif guard.jump or guard.rebookings:
            return  # Our own sensor has yet to show that.
        else:
            protection.count(guard, [], now)
        protection.is_refuted |= is_answer
        if protection.compare(guard, partial(self._rate_of_falls, attribute_id), now):
            self.jumped.emit()

    def _rate_of_falls(self, attribute_id: int) -> float | None:
        only_rises = self.settings.data.get(COUNTER) == CounterKind.LIFETIME
        return None if only_rises else float(self.max_rate(attribute_id))

    def receive_frame(self, cluster: int, frame: Frame) -> None:
        if frame.cluster_specific:
            with suppress(MalformedError):
                if command := decode_command(cluster, frame):
                    self.commands.emit(command)
        self.frames.emit(cluster, frame)

    def receive(
        self, values: Mapping[int, Raw], origin: Origin, at: float | None = None
    ) -> None:
        """Take in the values of one frame, with quirks already applied."""
        self._follow_host_clock()
        known, now = self.known, time.time() if at is None else at
        if known.unconfirmed and origin is not Origin.CACHE:
            known.unconfirmed -= values.keys()
        if origin is Origin.REPORT:
            known.reporting.update(values)
        rescaled, reshaped = known.take(values, now)
        if rescaled:
            self._rescale(fresh=values)
        if DEMAND in values and origin is not Origin.CACHE:
            self.registers.hear_demand()
        told: Iterable[int] = values
        uses = None
        if fresh := [each for each in values if ATTRIBUTES[each].lifetime]:
            for attribute_id in (judged := self.registers.affected(fresh)):
                reshaped |= self._judge(ATTRIBUTES[attribute_id], now)
                if attribute_id not in values:
                    told = [*told, attribute_id]
            uses = self._take_uses(judged) if self._used else None
        if rescaled or reshaped:
            self._announce_change()
        else:
            self.save()
        for attribute_id in told:
            if watchers := self._watchers.get(attribute_id):
                watchers.emit()
            if attribute_id in self.protected:
                self.protect(attribute_id)
        if uses:
            self._used.emit(uses)

    def refuse(self, attribute_ids: Iterable[int]) -> None:
        """The meter says that it does not support these."""
        known = self.known
        refused = set(attribute_ids) - known.unsupported
        # A meter that is starting up may disown what it had. Its scale stands.
        disowned = refused & known.seen.keys()
        known.heard_at.update(dict.fromkeys(disowned, time.time()))
        if lost := disowned - SCALE_INPUTS:
            self.receive(dict.fromkeys(lost), Origin.READ)
        if refused := refused - disowned:
            known.unsupported |= refused
            known.supported -= refused
            self._forget_scales()
            self.registers.start_waiting()
            self._announce_change()

    def read_once(self, attribute_id: int) -> None:
        """Have an attribute that is not kept fresh read in the background."""
        if time.time() - self.known.heard_at.get(attribute_id, 0) > Pace.SLOW:
            self.to_read_once.add(attribute_id)
            self.needs_work.emit()

    def expire(self, attribute_ids: Iterable[int]) -> None:
        """Have these read at the next chance."""
        for attribute_id in attribute_ids:
            self.known.heard_at.pop(attribute_id, None)
        self.needs_work.emit()

    def _announce_change(self) -> None:
        self.save()
        self.changed.emit()
        self.needs_work.emit()
        set_anew = [key for key, each in self.known.guards.items() if not each.told]
        if uses := self._take_uses(set_anew):
            self._used.emit(uses)

    def _take_uses(self, registers: Iterable[int]) -> dict[int, Use]:
        return {
            each: use
            for each in registers
            if (guard := self.known.guards.get(each))
            and not self.may_lag(each)
            and (use := guard.take_use())
        }

    def _forget_scales(self) -> None:
        self._scales.clear()
        self.registers.forget_limits()

    def _follow_host_clock(self) -> None:
        if step := self._host_clock.take_step():
            _LOGGER.debug("%s: our clock was set by %+.0f s", self.id, step)
            self._drift = None if self._drift is None else self._drift - step
            self.registers.step_clock(step)
            for each in self.known.protections.values():
                each.tally.resume(time.time())
            self._announce_change()

    def _rescale(self, fresh: Container[int]) -> None:
        """Drop counts that were read under another scale, and have them read again."""
        before = dict(self._scales)
        self._forget_scales()
        _LOGGER.debug(
            "%s: taking the scale %s", self.id, self.scaling.scale(Quantity.SUMMATION)
        )
        outdated = {
            quantity
            for quantity, old in before.items()
            if old
            and (new := self.scale(quantity))
            and (old.step, old.unit, old.bcd) != (new.step, new.unit, new.bcd)
        }
        self.known.drop(outdated, but=fresh)
        self.registers.start_waiting()

    def _judge(self, attribute: Attribute, now: float) -> bool:
        """Put a register's latest value before its guard; say if that is news."""
        guards = self.known.guards
        old = guards.get(attribute.id)
        before = old and old.condition
        offset, exported = (old.offset, old.exported) if old else (None, 0)
        broke = self.registers.judge(attribute, now)
        if (guard := guards.get(attribute.id)) is None:
            return False
        if len(guard.rebookings) > MOST_UNSHOWN and not self.wanted[attribute.id]:
            guard.drop_rebookings()
        if guard is old and guard.offset is not offset and guard.exported == exported:
            # A restart of the counter cannot be found again once it has counted on.
            self.jumped.emit()
        if broke:
            self.broke.emit(attribute, broke)
        if guard.doubts and (held := guard.suspect):
            _LOGGER.debug(
                "%s: holding back %s of %s", self.id, held.count, attribute.key
            )
            if time.monotonic() - self._scale_checked_at > SCALE_CHECK_INTERVAL:
                self._scale_checked_at = time.monotonic()
                self.expire(MAIN_SCALE)
        return guard is not old or guard.condition != before
