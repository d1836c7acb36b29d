"""Stores what each meter was asked to do, and keeps that going."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID, ATTR_NAME, Platform
from homeassistant.helpers import entity_registry as er

from ...const import DOMAIN
from ...meter.issued import FastPollRun, IssuedCommands
from ...meter.link import LinkKind, MeterId, UnreachableError
from ...meter.meter import Meter
from ...meter.scheduler import Priority
from ...meter.state import Discovery
from ...meter.zcl.exchange import bind
from ...meter.zcl.fast_poll import poll_fast
from ...meter.zcl.link import BindingLink
from ...meter.zcl.snapshots import Snapshots
from ...meter.zcl.supply import SupplyControl
from ...protocol.alarms import ALARMS_CLUSTER
from ...protocol.attributes import DEMAND
from ...protocol.clock import NEVER
from ...runtime.actions import ActionCall
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...storage.records import Record, RecordStore
from ...util.cleanup import Cleanup

EVENT_SUPPLY_REQUEST = f"{DOMAIN}_supply_request"
EVENT_SUPPLY_FAILURE = f"{DOMAIN}_supply_failure"
EVENT_ACTION_RESULT = f"{DOMAIN}_action_result"
BIND_RETRY = 3600
_IDS_TO_SPARE = 1_000_000


class OperationsStore(RecordStore[IssuedCommands]):
    NAME = "operations"
    KIND = IssuedCommands

    def decode(self, record: Record) -> IssuedCommands:
        issued = super().decode(record)
        # Each must fit a frame, to be withdrawn.
        for command in (*issued.sessions.values(), *issued.pending):
            command.encode()
        if not 0 <= issued.last_event_id < NEVER - _IDS_TO_SPARE:
            raise ValueError("the event id is out of range")
        return issued


@dataclass(frozen=True)
class MeterOperations:
    issued: IssuedCommands
    snapshots: Snapshots
    supply: SupplyControl
    mask_lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    """A mask is read, changed and written, so two calls would undo each other."""


class Operations(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(OperationsStore)
        self._meters: dict[MeterId, MeterOperations] = {}

    def of(self, meter: Meter) -> MeterOperations:
        if meter.id not in self._meters:
            self.hub.wake(meter)
        return self._meters[meter.id]

    def fast_poll(self, meter: Meter) -> FastPollRun | None:
        """The running fast poll. `of(meter).issued.changed` tells of each change."""
        operations = self._meters.get(meter.id)
        return operations.issued.fast_poll if operations else None

    def has_pending(self, meter: Meter) -> bool:
        """Whether a supply change is due later."""
        return meter.id in self._meters and bool(self.of(meter).issued.pending)

    def can_wait(self, meter: Meter) -> bool:
        return not self._store.has(meter.id)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        issued = self._store.get(meter.id)
        stack.callback(self._meters.pop, meter.id)
        snapshots, supply = (
            Snapshots(meter, lambda: self.hass.config.currency),
            SupplyControl(meter, issued),
        )
        self._meters[meter.id] = MeterOperations(issued, snapshots, supply)
        stack.callback(meter.frames.subscribe(snapshots.on_frame))
        stack.callback(meter.commands.subscribe(supply.on_command))
        stack.callback(issued.changed.subscribe(self._store.save_at_once))
        stack.callback(meter.changed.subscribe(partial(self._note_rejoin, meter)))
        stack.callback(meter.watch(DEMAND, partial(self._share, meter), poll=False))

        def to_follow() -> object:
            """A meter that is within reach again is asked at once what it holds."""
            changes = tuple(issued.pending)
            return changes and (changes, meter.link, meter.away)

        for what, work in (
            (lambda: issued.fast_poll, partial(poll_fast, meter, issued)),
            (to_follow, supply.follow_pending),
            (partial(self._unbound, meter), partial(self._bind_alarms, meter)),
        ):
            self._keep_running(meter, what, work, stack)

    def meter_removed(self, meter_id: MeterId) -> None:
        self._store.get(meter_id).alarms_bound = False

    def _share(self, meter: Meter) -> None:
        """On a plug, only its own integration's sensor shows the demand."""
        if self.fast_poll(meter) and meter.link:
            meter.link.share(DEMAND)

    def _note_rejoin(self, meter: Meter) -> None:
        """A meter that joins anew has forgotten its bindings."""
        issued = self.of(meter).issued
        if issued.alarms_bound and meter.known.discovery is Discovery.LISTING:
            issued.alarms_bound = False
            issued.changed.emit()

    def _unbound(self, meter: Meter) -> BindingLink | None:
        """The link, if the time has come to bind the Alarms cluster; no source does."""
        link = meter.link
        if (
            isinstance(link, BindingLink)
            and link.kind is LinkKind.LIVE
            and ALARMS_CLUSTER in link.clusters
            and meter.known.discovery is Discovery.DONE
            and not (meter.known.switches_load or self.of(meter).issued.alarms_bound)
        ):
            return link
        return None

    async def _bind_alarms(self, meter: Meter) -> None:
        issued = self.of(meter).issued
        while self._unbound(meter):
            with suppress(UnreachableError):
                issued.alarms_bound = await bind(
                    meter, ALARMS_CLUSTER, Priority.SETUP, 1
                )
            if issued.alarms_bound:
                issued.changed.emit()
            else:
                await asyncio.sleep(BIND_RETRY)

    def _keep_running(
        self,
        meter: Meter,
        what: Callable[[], object],
        work: Callable[[], Coroutine[Any, Any, None]],
        stack: Cleanup,
    ) -> None:
        """Run `work` while there is something to do, and afresh when that changes."""
        current: object = None

        def follow() -> None:
            nonlocal current
            previous, current = current, what()
            if current and current != previous:
                meter.tasks.start(work(), follow)

        for signal in (meter.changed, self.of(meter).issued.changed):
            stack.callback(signal.subscribe(follow))
        follow()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None or meter.id not in self._meters:
            return {}
        issued = self.of(meter).issued
        return {
            "fast_poll_period": issued.fast_poll and issued.fast_poll.period,
            "sampling_sessions": list(issued.sessions),
            "pending_supply_changes": len(issued.pending),
        }


def operations_of(call: ActionCall) -> MeterOperations:
    return call.feature(Operations).of(call.meter)


def logbook_subject(hub: Hub, meter: Meter) -> dict[str, Any]:
    """What puts a bus event into the logbook of a meter's device."""
    device = hub.device(meter.id)
    entity_id = er.async_get(hub.hass).async_get_entity_id(
        Platform.EVENT, DOMAIN, f"{meter.id}-events"
    )
    return {
        ATTR_DEVICE_ID: device and device.id,
        ATTR_ENTITY_ID: entity_id,
        ATTR_NAME: hub.title(meter),
    }
