"""The link to a meter that hears us only when it wakes."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
import time

from zigpy.device import ZigbeeDevice
from zigpy.endpoint import Endpoint

from ....meter.link import LinkKind, NoAnswerError, NotDeliveredError
from ....meter.meter import Meter, Origin
from ....meter.zcl.link import ZclLink
from ....protocol.attributes import ATTRIBUTES
from ....protocol.notifications import CommandId
from ....protocol.values import Raw, to_raw
from ....protocol.zcl import METERING_CLUSTER, Frame, General
from ..radio.endpoints import MeterEndpoint, meter_endpoints
from ..radio.esi import Esi, Route
from ..radio.link import Traffic, ZhaLink
from ..radio.profile import MAIN_ENDPOINT, SHARED_ENDPOINTS
from .mirror import MIRRORED_CLUSTERS, Mirror
from .wakes import SUPPLY_COMMANDS, Transaction, Wakes

_UNASKED = (General.REPORT, General.READ)


class MirroredLink(ZclLink):
    """Sends from the mirror. What comes back goes through ZHA's link, as ever."""

    kind = LinkKind.MIRRORED
    sleepy = True
    # The radio has confirmed delivery by then, and the meter is awake.
    reply_timeout = 4.0

    def __init__(
        self, esi: Esi, mirror: Mirror, wakes: Wakes, meter: Meter, inner: ZhaLink
    ) -> None:
        self.frame_size = inner.frame_size
        self.clusters = inner.clusters
        self.constants = inner.constants
        self._esi = esi
        self._mirror = mirror
        self._wakes = wakes
        self._meter = meter
        self._inner = inner

    def share(self, attribute_id: int) -> None:
        self._inner.share(attribute_id)

    def close(self) -> None:
        self._inner.close()

    def next_sequence(self) -> int:
        return self._inner.next_sequence()

    async def until_listening(self, cluster: int, frame: Frame) -> None:
        await self._wakes.until_listening(CommandId.of(cluster, frame))

    @asynccontextmanager
    async def keep_awake(self) -> AsyncIterator[None]:
        with self._wakes.running(Transaction()):
            yield

    async def send(self, cluster: int, frame: Frame) -> None:
        command, wakes, mirror = CommandId.of(cluster, frame), self._wakes, self._mirror
        if not wakes.is_listening(command):
            raise NotDeliveredError
        is_its_own = cluster in MIRRORED_CLUSTERS or mirror.endpoint in SHARED_ENDPOINTS
        route = Route(
            mirror.owner.ieee,
            self._inner.endpoint_of(cluster),
            mirror.profile,
            mirror.endpoint if is_its_own else MAIN_ENDPOINT,
        )
        answered = asyncio.Event()

        def note_answer(from_cluster: int, other: Frame) -> None:
            is_same = from_cluster == cluster and other.sequence == frame.sequence
            if is_same and not any(map(other.is_general, _UNASKED)):
                answered.set()

        wakes.sending(command)
        sent_at = time.monotonic()
        self._inner.traffic.append(Traffic(time.time(), True, cluster, frame))
        unsubscribe = self._meter.frames.subscribe(note_answer)
        try:
            await self._esi.send(route, cluster, frame)
        except NoAnswerError:
            # Only the acknowledgement may have been lost. That a supply command never
            # arrived is believed only when the meter, too, asks for it again.
            is_supply = command in SUPPLY_COMMANDS
            if is_supply and not wakes.has_asked_since(command, sent_at):
                with suppress(TimeoutError):
                    await asyncio.wait_for(answered.wait(), self.reply_timeout)
            if answered.is_set():
                return
            if is_supply and not wakes.has_asked_since(command, sent_at):
                raise
            raise NotDeliveredError from None
        finally:
            unsubscribe()

    def catch_up(self) -> None:
        """Give the meter what was reported while it had no link."""
        view, heard_at = self._inner.view, self._meter.known.heard_at
        missed: dict[float, dict[int, Raw]] = {}
        for record, at in self._mirror.values.get(METERING_CLUSTER, {}).values():
            if (
                (attribute := ATTRIBUTES.get(record.id))
                and at > heard_at.get(record.id, 0) + 1
                and record.id not in self.constants
                and not (view and view.decides(record.id))
            ):
                raw = to_raw(attribute, record.value, record.type)
                missed.setdefault(at, {})[record.id] = raw
        for at, values in sorted(missed.items()):
            self._meter.receive(values, Origin.CACHE, at)


def unlisted_endpoint(device: ZigbeeDevice, mirror: Mirror) -> MeterEndpoint | None:
    """The meter behind a mirror, if its device does not list the Metering cluster."""
    number, listed = mirror.owner.endpoint, meter_endpoints(device)
    endpoint = device.endpoints.get(number)
    if not isinstance(endpoint, Endpoint) or any(
        each.id == mirror.owner for each in listed
    ):
        return None
    return MeterEndpoint(
        mirror.owner,
        device,
        None,
        mirror.profile,
        frozenset({METERING_CLUSTER, *endpoint.in_clusters}),
        frozenset(endpoint.out_clusters),
        is_first=not listed,
        one_of_several=bool(listed),
    )
