"""Keeps each meter's fast poll, pending changes and events going."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from .const import DOMAIN
from .feature import Feature
from .hub import Hub
from .meter.changes import Changes
from .meter.link import MeterId
from .meter.meter import Meter
from .meter.operations.fast_poll import poll_fast
from .meter.operations.memory import FastPollRun, Memory
from .meter.operations.snapshots import Snapshots
from .meter.operations.supply import SupplyControl
from .protocol.alarms import ALARMS_CLUSTER
from .storage.operations import OperationsStore

EVENT_SUPPLY_REQUEST = f"{DOMAIN}_supply_request"


@dataclass(frozen=True)
class MeterOperations:
    memory: Memory
    snapshots: Snapshots
    supply: SupplyControl


class Operations(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = OperationsStore(hub.hass)
        self._meters: dict[MeterId, MeterOperations] = {}

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        await OperationsStore(hass).async_remove()

    def of(self, meter: Meter) -> MeterOperations:
        return self._meters[meter.id]

    def fast_poll(self, meter: Meter) -> FastPollRun | None:
        """The running fast poll. `of(meter).memory.changed` tells of each change."""
        return self.of(meter).memory.fast_poll

    async def async_start(self, stack: ExitStack) -> None:
        await self._store.async_load()
        self.hub.radio.tap.follow(ALARMS_CLUSTER)

    async def async_stop(self) -> None:
        await self._store.async_save()

    def meter_added(self, meter: Meter, stack: ExitStack) -> None:
        memory = self._store.get(meter.id)
        snapshots, supply = Snapshots(meter), SupplyControl(meter, memory)
        self._meters[meter.id] = MeterOperations(memory, snapshots, supply)
        Changes(meter, stack)
        stack.callback(meter.frames.subscribe(snapshots.on_frame))
        stack.callback(meter.frames.subscribe(supply.on_frame))
        stack.callback(memory.changed.subscribe(self._store.save_soon))
        for what, work in (
            (lambda: memory.fast_poll, partial(poll_fast, meter, memory)),
            (lambda: tuple(memory.pending), supply.follow_pending),
        ):
            self._keep_running(memory, what, work, stack)

    def _keep_running(
        self,
        memory: Memory,
        what: Callable[[], object],
        work: Callable[[], Coroutine[Any, Any, None]],
        stack: ExitStack,
    ) -> None:
        """Run `work` while there is something to do, and afresh when that changes."""
        task: asyncio.Task[None] | None = None
        current: object = None

        def stop() -> None:
            if task:
                task.cancel()

        def follow() -> None:
            nonlocal task, current
            previous, current = current, what()
            if current and current != previous:
                stop()
                task = self.hub.entry.async_create_background_task(
                    self.hass, work(), "meter operation", eager_start=False
                )

        stack.callback(stop)
        stack.callback(memory.changed.subscribe(follow))
        follow()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None or meter.id not in self._meters:
            return {}
        memory = self.of(meter).memory
        return {
            "fast_poll_period": memory.fast_poll and memory.fast_poll.period,
            "sampling_sessions": list(memory.sessions),
            "pending_supply_changes": len(memory.pending),
        }
