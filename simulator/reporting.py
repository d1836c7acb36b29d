"""Attribute reporting by minimum interval, maximum interval and change."""

import asyncio
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
import math
import struct
from typing import Any

from zigpy.zcl.foundation import Status

from .attributes import AttributeTable
from .frames import General, u16
from .request import Request
from .timers import Timer
from .values import Value, decode_value, encode_value, is_analog

_STOP_REPORTING = 0xFFFF
_ROUNDING = 1e-5


@dataclass
class Rule:
    """How one attribute is reported, and what was last said about it."""

    minimum: int
    maximum: int
    change: float
    last_value: Value
    last_time: float

    def due_at(self, value: Value) -> float:
        """Return when a report is due if the value stays as it is."""
        if isinstance(value, int | float) and isinstance(self.last_value, int | float):
            step = abs(value - self.last_value)
            changed = step > 0 and step >= self.change
        else:
            changed = value != self.last_value
        if changed:
            return self.last_time + self.minimum
        return self.last_time + self.maximum if self.maximum else math.inf


class Reporting:
    """A cluster's reporting table and its one timer."""

    def __init__(self, cluster: AttributeTable) -> None:
        self._cluster = cluster
        self.rules: dict[int, Rule] = {}
        # How often values that are functions are looked at for a change.
        self.sample_interval = 10.0
        self._timer: Timer | None = None

    def set_rule(
        self, attribute: int, minimum: int, maximum: int, change: float
    ) -> None:
        """Start reporting an attribute to whatever is bound."""
        value = self._cluster[attribute]
        self.rules[attribute] = Rule(minimum, maximum, change, value, _now())
        self.changed(attribute)

    def clear(self) -> None:
        """Forget every rule."""
        self.rules.clear()

    def changed(self, attribute: int) -> None:
        """Look again at what is due, once the caller has made all its changes."""
        if attribute in self.rules:
            self._check_in(0)

    def reported(self, attributes: Iterable[int]) -> None:
        """Restart the intervals of attributes that have just been reported."""
        for attribute in attributes:
            if (rule := self.rules.get(attribute)) is not None:
                rule.last_value, rule.last_time = self._cluster[attribute], _now()

    def report_all(self) -> None:
        """Report everything configured, as a deep sleeper does on waking."""
        self._send(list(self.rules))

    def configure(self, request: Request) -> int | None:
        """Handle Configure Reporting."""
        if self._cluster.misbehaviour.reporting == "refused":
            return Status.UNSUP_GENERAL_COMMAND
        failures = b""
        for direction, attribute, rule in list(_parse_rules(request.payload)):
            status = self._apply(request, attribute, rule)
            if status != Status.SUCCESS:
                failures += bytes([status, direction]) + u16(attribute)
        request.reply(
            General.CONFIGURE_REPORTING_RESPONSE, failures or b"\x00", general=True
        )
        return None

    def read_configuration(self, request: Request) -> None:
        """Handle Read Reporting Configuration."""
        payload = b""
        for direction, attribute in struct.iter_unpack("<BH", request.payload):
            status, body = Status.SUCCESS, b""
            if attribute not in self._cluster.visible(request):
                status = Status.UNSUPPORTED_ATTRIBUTE
            elif direction or (rule := self.rules.get(attribute)) is None:
                status = Status.NOT_FOUND
            else:
                type_id = self._cluster.wire_type(attribute)
                body = struct.pack("<BHH", type_id, rule.minimum, rule.maximum)
                if is_analog(type_id):
                    body += encode_value(type_id, rule.change)
            record = bytes([status, direction]) + u16(attribute) + body
            if len(payload) + len(record) > request.room:
                break
            payload += record
        request.reply(General.READ_REPORTING_RESPONSE, payload, general=True)

    def save(self) -> list[list[float]]:
        """Return the rules as JSON."""
        return [[key, r.minimum, r.maximum, r.change] for key, r in self.rules.items()]

    def restore(self, saved: list[list[Any]]) -> None:
        """Take up what save() returned."""
        for attribute, minimum, maximum, change in saved:
            if attribute in self._cluster:
                self.set_rule(attribute, minimum, maximum, change)

    def _apply(self, request: Request, attribute: int, rule: _Wanted | None) -> int:
        if rule is None or attribute not in self._cluster.visible(request):
            return Status.UNSUPPORTED_ATTRIBUTE
        type_id, minimum, maximum, change = rule
        if type_id != self._cluster.wire_type(attribute):
            return Status.INVALID_DATA_TYPE
        if maximum == _STOP_REPORTING:
            self.rules.pop(attribute, None)
            return Status.SUCCESS
        if 0 < maximum < minimum:
            return Status.INVALID_VALUE
        size = self._cluster.misbehaviour.reporting_table_size
        if size is not None and attribute not in self.rules and len(self.rules) >= size:
            return Status.INSUFFICIENT_SPACE
        self.set_rule(attribute, minimum, maximum, change)
        return Status.SUCCESS

    def _send(self, attributes: list[int]) -> None:
        cluster = self._cluster
        if cluster.misbehaviour.reporting == "works" and cluster.destinations():
            cluster.report(*attributes)
        else:
            self.reported(attributes)

    def _check_in(self, seconds: float) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = self._cluster.node.timers.later(seconds, self._check)

    def _check(self) -> None:
        cluster, now = self._cluster, _now()
        if cluster.node.sleep.deep:
            return
        self._send(
            [
                attribute
                for attribute, rule in self.rules.items()
                if rule.due_at(cluster[attribute]) <= now + _ROUNDING
            ]
        )
        next_check = math.inf
        for attribute, rule in self.rules.items():
            next_check = min(next_check, rule.due_at(cluster[attribute]))
            if callable(cluster.attributes[attribute].source):
                next_check = min(next_check, now + self.sample_interval)
        if next_check < math.inf:
            self._check_in(max(next_check - now, _ROUNDING))


# Type, minimum interval, maximum interval and reportable change.
type _Wanted = tuple[int, int, int, float]


def _parse_rules(payload: bytes) -> Iterator[tuple[int, int, _Wanted | None]]:
    """Yield direction, attribute and rule; a rule about receiving is None."""
    while payload:
        direction, attribute = struct.unpack_from("<BH", payload)
        if direction:
            payload = payload[5:]
            yield direction, attribute, None
            continue
        type_id, minimum, maximum = struct.unpack_from("<BHH", payload, 3)
        payload = payload[8:]
        change: Value = 0
        if is_analog(type_id):
            change, payload = decode_value(type_id, payload)
        assert isinstance(change, int | float)
        yield direction, attribute, (type_id, minimum, maximum, abs(change))


def _now() -> float:
    return asyncio.get_running_loop().time()
