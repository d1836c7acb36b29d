"""Turns changes of supply, tier and status, and the meter's alarms, into events."""

from contextlib import suppress
from functools import partial
import time

from ..protocol import attributes as ids
from ..protocol.alarms import ENDS, Alarm, alarm_names
from ..protocol.datatypes import MalformedError
from ..protocol.enums import EXTENDED_STATUS_BITS, STATUS_BITS, Commodity, SupplyStatus
from ..protocol.zcl import METERING_CLUSTER, Frame
from ..util.cleanup import Cleanup
from .meter import EventType, Meter
from .zcl.alarm_masks import is_enabled

MAX_TIER = 48
REPEAT_WINDOW = 60.0
"""Seconds within which a status bit and an Alarm command are the same alarm."""

_WATCHED = (
    ids.SUPPLY_STATUS,
    ids.ACTIVE_TIER_DELIVERED,
    ids.STATUS,
    ids.EXTENDED_STATUS,
)
_NOT_FAULTS = ("bidirectional_operation", "active_power_received")
_ALARM_OF_BIT = {"current_with_no_voltage": "current_no_voltage"}


def _alarm_bits(attribute_id: int, commodity: Commodity) -> dict[int, str]:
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
        }
    )


class Changes:
    """Compares each reading with the last valid one, which outlasts a restart.

    So a first reading is no event, nor is a meter that comes back as it left.
    """

    def __init__(self, meter: Meter, stack: Cleanup) -> None:
        self._meter = meter
        self._last = {each: self._valid(each) for each in _WATCHED}
        self._raised_at: dict[str, float] = {}
        self._ended: set[str] = set()
        stack.callback(meter.frames.subscribe(self._on_frame))
        for each in _WATCHED:
            stack.callback(meter.watch(each, partial(self._compare, each), poll=False))

    def _valid(self, attribute_id: int) -> int | None:
        value = self._meter.known.values.get(attribute_id)
        if not isinstance(value, int):
            return None
        if attribute_id == ids.SUPPLY_STATUS and value not in SupplyStatus:
            return None
        if attribute_id == ids.ACTIVE_TIER_DELIVERED and value > MAX_TIER:
            return None
        return value

    def _compare(self, attribute_id: int) -> None:
        old, new = self._last[attribute_id], self._valid(attribute_id)
        if new is None or new == old:
            return
        self._last[attribute_id] = new
        if old is None:
            return
        emit = self._meter.events.emit
        if attribute_id == ids.SUPPLY_STATUS:
            before, after = (SupplyStatus(each).name.lower() for each in (old, new))
            emit(EventType.SUPPLY_CHANGED, {"status": after, "previous": before})
        elif attribute_id == ids.ACTIVE_TIER_DELIVERED:
            emit(EventType.TIER_CHANGED, {"tier": new, "previous": old})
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

    def _on_frame(self, cluster: int, frame: Frame) -> None:
        if cluster == Alarm.CLUSTER and Alarm.is_in(frame):
            with suppress(MalformedError):
                alarm = Alarm.decode(frame.payload)
                if alarm.cluster_id == METERING_CLUSTER:
                    self._on_alarm(alarm.alarm_code)

    def _on_alarm(self, code: int) -> None:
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
