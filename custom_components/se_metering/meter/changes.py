"""Turns changes of supply and status, a meter's alarms and its silence into events."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
import time

from ..protocol import attributes as ids
from ..protocol.alarms import ALARMS_CLUSTER, ENDS, Alarm, alarm_names
from ..protocol.codec import Command
from ..protocol.enums import EXTENDED_STATUS_BITS, STATUS_BITS, Commodity, SupplyStatus
from ..protocol.makers import LINKY_STATUS
from ..protocol.zcl import METERING_CLUSTER
from ..util.cleanup import Cleanup
from ..util.tasks import Timer
from . import linky
from .link import Link, LinkKind
from .meter import EventType, Meter
from .readings import status_of
from .shown import shown_time
from .zcl.alarm_masks import is_enabled
from .zcl.freshness import patience

CONTINUOUS_FLOW, BURST_FLOW = FLOW_ALARMS = ("continuous_flow", "burst_flow")
REPEAT_WINDOW = 60.0
"""Seconds within which a status bit and an Alarm command are the same alarm."""

STATUSES = (ids.STATUS, ids.EXTENDED_STATUS)

_WATCHED = (ids.SUPPLY_STATUS, *STATUSES)
_NOT_FAULTS = ("bidirectional_operation", "active_power_received")
_ALARM_OF_BIT = {"current_with_no_voltage": "current_no_voltage"}


def _alarm_bits(attribute_id: int, commodity: Commodity) -> dict[int, str]:
    if attribute_id == LINKY_STATUS:
        return dict(enumerate(linky.ALARMS))
    table = STATUS_BITS if attribute_id == ids.STATUS else EXTENDED_STATUS_BITS
    return {
        bit: _ALARM_OF_BIT.get(name, name)
        for bit, name in table[commodity].items()
        if name not in _NOT_FAULTS
    }


def all_alarms() -> list[str]:
    """Every name that an alarm event can carry, those of reserved codes aside."""
    return sorted(
        {
            name
            for commodity in Commodity
            for names in (
                alarm_names(commodity),
                _alarm_bits(ids.EXTENDED_STATUS, commodity),
            )
            for name in names.values()
            if name not in ENDS
        }.union(FLOW_ALARMS, linky.ALARMS)
    )


def own_alarms(meter: Meter) -> set[str]:
    """Those that this meter has a way to raise."""
    names = {
        name
        for each in STATUSES
        if meter.known.seen.get(each)
        for name in _alarm_bits(each, meter.commodity).values()
    }.union(linky.alarm_inputs(meter))
    link = meter.link
    if link and (ALARMS_CLUSTER in link.clusters or link.kind is LinkKind.MIRRORED):
        names.update(alarm_names(meter.commodity).values())
    return names


@dataclass(slots=True)
class Announced:
    """What the events have told so far. It outlasts any downtime."""

    values: dict[int, int] = field(default_factory=dict)
    silent_since: float | None = None


class Changes:
    """Compares each reading with the last valid one, which outlasts a restart.

    So a first reading is no event, nor is a meter that comes back as it left.
    """

    def __init__(
        self, meter: Meter, told: Announced, save: Callable[[], None], stack: Cleanup
    ) -> None:
        self._meter = meter
        self._last = told.values
        self._save = save
        self._raised_at: dict[str, float] = {}
        self._ended: set[str] = set()
        stack.callback(meter.commands.subscribe(self._on_command))
        for each in _WATCHED:
            stack.callback(meter.watch(each, partial(self._compare, each), poll=False))
            self._compare(each)
        compare = partial(self._compare, LINKY_STATUS)
        for each in linky.ALARM_INPUTS:
            stack.callback(meter.watch(each, compare, poll=False))
        compare()

    def _valid(self, attribute_id: int) -> int | None:
        if attribute_id == LINKY_STATUS:
            return linky.alarm_bits(self._meter)
        value = status_of(self._meter, attribute_id)
        if attribute_id == ids.SUPPLY_STATUS and value not in SupplyStatus:
            return None
        return value

    def _compare(self, attribute_id: int) -> None:
        old, new = self._last.get(attribute_id), self._valid(attribute_id)
        if new is None or new == old:
            return
        self._last[attribute_id] = new
        self._save()
        if old is None:
            return
        if attribute_id == ids.SUPPLY_STATUS:
            before, after = (SupplyStatus(each).name.lower() for each in (old, new))
            data = {"status": after, "previous": before}
            self._meter.events.emit(EventType.SUPPLY_CHANGED, data)
        else:
            for bit, name in _alarm_bits(attribute_id, self._meter.commodity).items():
                if (old ^ new) >> bit & 1:
                    self._on_bit(name, is_set=bool(new >> bit & 1))

    def _on_bit(self, name: str, *, is_set: bool) -> None:
        names = alarm_names(self._meter.commodity)
        code = next((code for code in names if names[code] == name), None)
        if code is not None and is_enabled(self._meter, code) is False:
            return
        if is_set:
            self._raise(name, code)
        else:
            self._clear(name)

    def _on_command(self, command: Command) -> None:
        if not isinstance(command, Alarm) or command.cluster_id != METERING_CLUSTER:
            return
        code = command.alarm_code
        name = alarm_names(self._meter.commodity).get(code, f"code_{code}")
        if name in ENDS:
            raised = [each for each in ENDS[name] if each in self._raised_at]
            for each in raised or ENDS[name]:
                self._clear(each)
        else:
            self._raise(name, code)
        self._meter.expire((ids.STATUS, ids.EXTENDED_STATUS, ids.SUPPLY_STATUS))

    def _raise(self, name: str, code: int | None) -> None:
        now = time.time()
        if now - self._raised_at.get(name, 0) > REPEAT_WINDOW:
            self._raised_at[name] = now
            self._ended.discard(name)
            self._meter.events.emit(EventType.ALARM, {"alarm": name, "code": code})

    def _clear(self, name: str) -> None:
        self._raised_at.pop(name, None)
        if name not in self._ended:
            self._ended.add(name)
            self._meter.events.emit(EventType.ALARM_CLEARED, {"alarm": name})


class Silence:
    """Tells once that a meter has gone silent, and once that it is back.

    Only time in which we listened counts, so a restart makes no meter silent.
    """

    def __init__(
        self, meter: Meter, told: Announced, save: Callable[[], None], stack: Cleanup
    ) -> None:
        self._meter = meter
        self._told = told
        self._save = save
        self._link: Link | None = None
        self._listening_since = time.time()
        self._timer = Timer(self._check)
        stack.callback(self._timer.cancel)
        stack.callback(meter.changed.subscribe(self._check))
        self._check()

    def _check(self) -> None:
        meter, told, now = self._meter, self._told, time.time()
        heard_at = meter.presence.heard_at
        self._timer.cancel()
        if meter.link and meter.link is not self._link:
            self._link, self._listening_since = meter.link, now
        if told.silent_since is not None:
            if heard_at < told.silent_since:
                meter.set_away(True)
            elif meter.available:
                told.silent_since = None
                self._tell(EventType.METER_BACK, {})
        elif not meter.available:
            due = max(heard_at, self._listening_since) + patience(meter, self._link)
            if due > now:
                self._timer.set(due - now)
                return
            told.silent_since = now
            last_heard = shown_time(heard_at) if heard_at else None
            self._tell(EventType.METER_SILENT, {"last_heard": last_heard})

    def _tell(self, event_type: EventType, data: dict[str, str | None]) -> None:
        self._save()
        self._meter.events.emit(event_type, data)
