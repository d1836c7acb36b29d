"""Makes Home Assistant the mirror of meters that sleep."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from functools import partial
import time
from typing import Any

from homeassistant.helpers import selector
import voluptuous as vol
from zigpy.application import ControllerApplication
from zigpy.zdo.types import ZDOCmd

from ....features.commands.operations import Operations
from ....features.commands.supply import already_pending
from ....meter.link import Link, MeterId, UnreachableError
from ....meter.meter import Meter
from ....meter.zcl.supply import Missed
from ....protocol.prepayment import PREPAYMENT_CLUSTER
from ....protocol.zcl import SMART_ENERGY_PROFILE
from ....runtime.actions import ActionCall
from ....runtime.entity import EntityPlan
from ....runtime.hub import Hub
from ....util.cleanup import Cleanup
from ..radio.link import ZhaLink
from ..radio.profile import declared_profile, library_of
from ..source import ZhaFeature, ZhaSource
from .capacity import CONF_MIRROR_CAPACITY, DEFAULT_CAPACITY
from .entities import mirror_plans
from .link import MirroredLink, complete_scale, unlisted_endpoint
from .mirror import Mirror
from .queue import Queue, change_in
from .server import MirrorServer, spare_endpoints
from .store import MirrorStore, ResultStore


class Mirroring(ZhaFeature):
    def __init__(self, hub: Hub, source: ZhaSource, operations: Operations) -> None:
        super().__init__(hub, source)
        self._operations = operations
        self.store = hub.add_store(MirrorStore)
        self._results = hub.add_store(ResultStore)
        self.mirrors = self.store.mirrors
        self.queues: dict[MeterId, Queue] = {}
        """One for each adopted meter, mirrored or not."""
        self._prepayment_sizes: dict[MeterId, int] = {}

    @classmethod
    def option_fields(cls) -> dict[vol.Marker, Any]:
        # No range, which Home Assistant would enforce in words of its own.
        config = selector.NumberSelectorConfig(mode=selector.NumberSelectorMode.BOX)
        key = vol.Optional(CONF_MIRROR_CAPACITY, default=DEFAULT_CAPACITY)
        return {key: selector.NumberSelector(config)}

    def options_changed(self) -> None:
        capacity = self.hub.entry.options.get(CONF_MIRROR_CAPACITY, DEFAULT_CAPACITY)
        self.mirrors.capacity = int(capacity)

    async def async_start(self, stack: ExitStack) -> None:
        self.options_changed()
        radio, mirrors = self._radio, self.mirrors
        server = MirrorServer(self._esi, mirrors)
        server.start()
        for request in (ZDOCmd.Active_EP_req, ZDOCmd.Simple_Desc_req):
            radio.tap.zdo_filters[request] = server.describe
        mirrors.added.subscribe(lambda mirror: self._source.relink(mirror.owner))
        mirrors.removed.subscribe(self._on_removed)
        mirrors.updated.subscribe(self._on_updated)
        mirrors.configured.subscribe(self.store.save_soon)
        radio.attached.subscribe(self._on_attached)
        radio.removed.subscribe(mirrors.forget)

    def can_wait(self, meter: Meter) -> bool:
        return not self.mirrors.get(meter.id) and not self.store.requests.get(meter.id)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        queue = Queue(self.hub, meter, self.store, self._results)
        self.queues[meter.id] = queue
        link: Link | None = None

        def follow_link(*, at_start: bool = False) -> None:
            nonlocal link
            if meter.link is link and not at_start:
                return
            link, mirror = meter.link, queue.mirror
            meter.tasks.cancel(complete_scale)
            if mirror is None or not isinstance(link, MirroredLink):
                queue.resume(None)
                return
            queue.resume(self.mirrors.wakes(mirror))
            work = complete_scale(meter, mirror, partial(self._on_updated, mirror))
            meter.tasks.start(work, complete_scale)

        supply = self._operations.of(meter).supply

        def show_queued() -> None:
            if (queued := queue.supply_changes()) != supply.queued:
                supply.queued = queued
                supply.queue_changed.emit()

        stack.callback(self.queues.pop, meter.id)
        stack.callback(queue.changed.subscribe(show_queued))
        stack.callback(queue.pause)
        stack.callback(meter.changed.subscribe(follow_link))
        follow_link(at_start=True)
        show_queued()

    def meter_removed(self, meter_id: MeterId) -> None:
        """Its mirror stays, since a display may rely on it."""
        self._results.get(meter_id).by_id.clear()
        self.store.requests.pop(meter_id, None)
        self.store.save_soon()

    def link_to(self, meter: Meter, inner: ZhaLink) -> Link:
        """A meter that has a mirror is reached through it."""
        if (mirror := self.mirrors.get(meter.id)) is None:
            return inner
        wakes = self.mirrors.wakes(mirror)
        mirrored = MirroredLink(self._esi, mirror, wakes, meter, inner)
        mirrored.catch_up()
        return mirrored

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if queue := self.queues.get(meter.id):
            yield from mirror_plans(queue, self.hass.config.currency)

    async def async_queue(self, call: ActionCall) -> str | None:
        queue = self.queues[call.meter.id]
        if (mirror := queue.mirror) is None:
            return None
        if call.action.name == "cancel_supply_change":
            # A change that still waits here is taken back without the meter.
            withdrawn = queue.withdraw(lambda each: each.action == "change_supply")
            if not self._operations.of(call.meter).issued.pending:
                if not withdrawn:
                    raise call.invalid("nothing_pending")
                return await queue.add_done(call)
        elif call.action.name == "change_supply" and "at" in call.data:
            self._make_room(call, queue)
        return await queue.add(call, mirror)

    def _make_room(self, call: ActionCall, queue: Queue) -> None:
        """A second scheduled change is refused now, while its caller still listens."""
        if call.data.get("replace"):
            queue.withdraw(
                lambda each: each.action == "change_supply" and "at" in each.data,
                Missed.REPLACED,
            )
            return
        pending = self._operations.of(call.meter).supply.held
        for request in queue.requests:
            if request.action == "cancel_supply_change":
                pending = None
            elif (change := change_in(request)) and change.at:
                pending = change
        if pending:
            raise already_pending(call, pending)

    def _on_attached(self, app: ControllerApplication) -> None:
        mirrors = self.mirrors
        mirrors.own_endpoints = spare_endpoints(library_of(app), app.config)
        owners = [*(each.owner for each in mirrors), *mirrors.pending_removals]
        for ieee in {each.ieee for each in owners} - set(map(str, app.devices)):
            mirrors.forget(ieee)
        for mirror in mirrors:
            # Release 0.1.0 stored the profile that Z-Stack had labelled a request with.
            device = self._esi.device(mirror.owner.ieee)
            if declared_profile(device, mirror.owner.endpoint) == SMART_ENERGY_PROFILE:
                mirrors.secure(mirror)
            self._find_unlisted(mirror)

    def _find_unlisted(self, mirror: Mirror) -> None:
        radio, link = self._radio, self._source.links.get(mirror.owner)
        with suppress(UnreachableError):
            device = self._esi.device(mirror.owner.ieee)
            if (
                (link is None or link.endpoint.device is not device)
                and radio.gateway
                and device.ieee in radio.gateway.devices
                and (endpoint := unlisted_endpoint(device, mirror))
            ):
                radio.found.emit(endpoint, False)

    def _on_removed(self, mirror: Mirror) -> None:
        if queue := self.queues.get(mirror.owner):
            queue.abandon()
        self._prepayment_sizes.pop(mirror.owner, None)
        self._source.relink(mirror.owner)

    def _on_updated(self, mirror: Mirror) -> None:
        self.store.save_later()
        self._find_unlisted(mirror)
        if (queue := self.queues.get(mirror.owner)) is None:
            return
        queue.changed.emit()
        size = len(mirror.values.get(PREPAYMENT_CLUSTER, ()))
        if size != self._prepayment_sizes.get(mirror.owner, 0):
            self._prepayment_sizes[mirror.owner] = size
            queue.meter.changed.emit()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None:
            return {
                "mirrors": {
                    "capacity": self.mirrors.capacity,
                    "in_use": len(list(self.mirrors)),
                    "own_endpoints": bool(self.mirrors.own_endpoints),
                }
            }
        if (mirror := self.mirrors.get(meter.id)) is None:
            return {}
        flags = self.mirrors.wakes(mirror).flags()
        last = mirror.last_report
        return {
            "mirror": {
                "endpoint": mirror.endpoint,
                "scheme": mirror.scheme.id,
                "two_way": mirror.two_way,
                "sends_flags": mirror.sends_flags,
                "reporting_interval": mirror.reporting_interval,
                "last_report_age": last and round(time.time() - last),
                "flags": [f"{each:#010x}" for each in flags],
                "pending": [each["action"] for each in self.queues[meter.id].pending()],
                "attributes": {
                    f"{cluster:#06x}": [f"{each:#06x}" for each in sorted(held)]
                    for cluster, held in mirror.values.items()
                },
            }
        }
