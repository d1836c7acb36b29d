"""Keeps each meter's fast poll, pending changes and events going."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from .const import DOMAIN
from .feature import Feature
from .hub import Hub
from .meter.changes import Changes
from .meter.cleanup import Cleanup
from .meter.knowledge import Discovery
from .meter.link import LinkKind, MeterId, NoAnswerError
from .meter.meter import Meter
from .meter.operations.fast_poll import poll_fast
from .meter.operations.memory import FastPollRun, Memory
from .meter.operations.snapshots import Snapshots
from .meter.operations.supply import SupplyControl
from .meter.scheduler import Priority
from .protocol.alarms import ALARMS_CLUSTER
from .protocol.attributes import DEMAND
from .radio.alarms import bind_alarms
from .radio.endpoints import MeterEndpoint
from .storage.operations import OperationsStore

EVENT_SUPPLY_REQUEST = f"{DOMAIN}_supply_request"
BIND_RETRY = 3600


@dataclass(frozen=True)
class MeterOperations:
    memory: Memory
    snapshots: Snapshots
    supply: SupplyControl
    mask_lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    """A mask is read, changed and written, so two calls would undo each other."""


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
        stack.callback(self.hub.radio.found.subscribe(self._on_found))

    async def async_stop(self) -> None:
        await self._store.async_save()

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        memory = self._store.get(meter.id)
        snapshots, supply = Snapshots(meter), SupplyControl(meter, memory)
        self._meters[meter.id] = MeterOperations(memory, snapshots, supply)
        Changes(meter, stack)
        stack.callback(meter.frames.subscribe(snapshots.on_frame))
        stack.callback(meter.frames.subscribe(supply.on_frame))
        stack.callback(memory.changed.subscribe(self._store.save_soon))
        stack.callback(meter.watch(DEMAND, partial(self._share, meter), poll=False))
        for what, work in (
            (lambda: memory.fast_poll, partial(poll_fast, meter, memory)),
            (lambda: tuple(memory.pending), supply.follow_pending),
            (partial(self._unbound, meter), partial(self._bind_alarms, meter)),
        ):
            self._keep_running(meter, what, work, stack)

    def _share(self, meter: Meter) -> None:
        """On a plug, ZHA's sensor is the only one that shows the demand."""
        if self.fast_poll(meter) and (link := self.hub.zha_link(meter.id)):
            link.share_with_zha(DEMAND)

    def _on_found(self, endpoint: MeterEndpoint, fresh: bool) -> None:
        """A meter that joins anew has forgotten its bindings."""
        if fresh and ALARMS_CLUSTER in endpoint.servers:
            memory = self._store.get(endpoint.id)
            memory.alarms_bound = False
            memory.changed.emit()

    def _unbound(self, meter: Meter) -> MeterEndpoint | None:
        """The endpoint, if the time has come to bind its Alarms cluster."""
        link, zha_link = meter.link, self.hub.zha_link(meter.id)
        due = (
            link is not None
            and link.kind is LinkKind.LIVE
            and ALARMS_CLUSTER in link.clusters
            and meter.known.discovery is Discovery.DONE
            and not (meter.known.switches_load or self.of(meter).memory.alarms_bound)
        )
        return zha_link.endpoint if due and zha_link else None

    async def _bind_alarms(self, meter: Meter) -> None:
        memory = self.of(meter).memory
        while endpoint := self._unbound(meter):
            try:
                async with meter.scheduler.turn(meter.id.ieee, Priority.SETUP):
                    await bind_alarms(endpoint)
            except NoAnswerError:
                await asyncio.sleep(BIND_RETRY)
            else:
                memory.alarms_bound = True
                memory.changed.emit()

    def _keep_running(
        self,
        meter: Meter,
        what: Callable[[], object],
        work: Callable[[], Coroutine[Any, Any, None]],
        stack: Cleanup,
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
        for signal in (meter.changed, self.of(meter).memory.changed):
            stack.callback(signal.subscribe(follow))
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
