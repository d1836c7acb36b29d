"""Reads a meter's clock, so that its times can be turned into ours."""

from collections.abc import Mapping
import time
from typing import Any

from ...protocol.clock import NEVER, TIME_CLUSTER, TimeAttribute
from ...protocol.datatypes import ZIGBEE_EPOCH, MalformedError
from ...protocol.zcl import Status
from ...util.cleanup import Cleanup
from ..link import RefusedError
from ..meter import EventType
from ..scheduler import Priority
from .client import ClusterClient
from .exchange import read_records, require_link

INTERVAL = 3600.0
THRIFTY_INTERVAL = 24 * 3600.0
"""For battery meters and plugs."""
TOLERANCE = 2
"""Seconds that a frame's way and rounding can explain."""


class MeterClock(ClusterClient):
    CLUSTER = TIME_CLUSTER

    def start(self, stack: Cleanup) -> None:
        self.meter.clock_drift = self.utility.drift
        stack.callback(self.meter.changed.subscribe(self._on_change))
        stack.callback(self.meter.events.subscribe(self._on_event))
        super().start(stack)

    async def ask(self, priority: Priority) -> float:
        meter = self.meter
        records = await read_records(
            meter, [TimeAttribute.TIME], priority, cluster=TIME_CLUSTER
        )
        if not records or records[0].id != TimeAttribute.TIME:
            raise MalformedError("the time is missing")
        if records[0].status != Status.SUCCESS:
            raise RefusedError(records[0].status)
        value, drift = records[0].value, None
        if isinstance(value, int) and 0 <= value < NEVER:
            drift = value + ZIGBEE_EPOCH - int(time.time())
        self._take(drift)
        thrifty = require_link(meter).sleepy or meter.known.switches_load
        return THRIFTY_INTERVAL if thrifty else INTERVAL

    def _take(self, drift: int | None) -> None:
        """Jitter must not move the times that are shown."""
        before = self.utility.drift
        if drift is not None:
            steady = (0, before or 0)
            drift = next((s for s in steady if abs(drift - s) <= TOLERANCE), drift)
        self.meter.clock_drift = drift
        if drift != before:
            self.utility.drift, self.utility.has_clock = drift, True
            self.meter.changed.emit()

    def _on_change(self) -> None:
        """The drift moves by itself only when the host's clock is set."""
        if self.meter.clock_drift != (self.utility.drift or 0):
            self.ask_soon()

    def _on_event(self, kind: EventType, data: Mapping[str, Any]) -> None:
        if kind is EventType.ALARM and data["alarm"].startswith("clock_"):
            self.ask_soon()
