"""A request to a meter and the frames that answer it."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable, Mapping, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import replace
from typing import cast

from ...protocol import zcl
from ...protocol.attribute import Attribute
from ...protocol.attributes import ATTRIBUTES
from ...protocol.codec import Command
from ...protocol.makers import code_of
from ..link import (
    Link,
    LinkKind,
    MeterError,
    NoAnswerError,
    NotDeliveredError,
    RefusedError,
    UnreachableError,
)
from ..meter import Meter
from ..scheduler import Priority
from .link import BindingLink, ZclLink

MAX_UNREAD_FRAMES = 512
ATTEMPTS = 5
"""For a request that is safe to repeat."""
DELIVERIES = 5
"""Tries to get one request to a mirrored meter."""


class OperationError(MeterError):
    """The meter could not do as asked. `reason` is a translation key."""

    def __init__(self, reason: str, **details: object) -> None:
        super().__init__(reason)
        self.reason = reason
        self.details = {key: str(value) for key, value in details.items()}


class NotFoundError(RefusedError):
    """The meter has nothing of what was asked for, which is often an answer too."""


def askable_link(meter: Meter) -> Link:
    """The meter's link, if it can carry a request."""
    if meter.link is None or meter.link.kind is LinkKind.LOCAL:
        raise UnreachableError
    return meter.link


def require_link(meter: Meter) -> ZclLink:
    """The meter's link, if it can carry a frame."""
    if not isinstance(link := askable_link(meter), ZclLink):
        raise RefusedError(zcl.Status.UNSUP_CLUSTER_COMMAND)
    return link


class Replies:
    """What the meter has sent on a cluster since a request left."""

    def __init__(self, request: zcl.Frame, timeout: float) -> None:
        self.request = request
        self._timeout = timeout
        self._frames: asyncio.Queue[zcl.Frame] = asyncio.Queue(MAX_UNREAD_FRAMES)

    @property
    def empty(self) -> bool:
        return self._frames.empty()

    def add(self, frame: zcl.Frame) -> None:
        with suppress(asyncio.QueueFull):
            self._frames.put_nowait(frame)

    async def next(
        self, wanted: Callable[[zcl.Frame], bool], timeout: float | None = None
    ) -> zcl.Frame:
        """The next wanted frame. A Default Response that refuses the request raises."""
        try:
            async with asyncio.timeout(timeout or self._timeout):
                while True:
                    frame = await self._frames.get()
                    if (status := self.status_in(frame)) == zcl.Status.NOT_FOUND:
                        raise NotFoundError(status)
                    if status:
                        raise RefusedError(status)
                    if wanted(frame):
                        return frame
        except TimeoutError:
            raise NoAnswerError from None

    def status_in(self, frame: zcl.Frame) -> int | None:
        """The status, if `frame` is the Default Response to our request."""
        if frame.sequence != self.request.sequence:
            return None
        return frame.default_status(self.request.command)

    def is_response(self, frame: zcl.Frame, command: int | None) -> bool:
        """Whether it is our reply with this id or, for None, a plain acceptance."""
        if command is None:
            return self.status_in(frame) == zcl.Status.SUCCESS
        return (
            frame.sequence == self.request.sequence
            and frame.cluster_specific == self.request.cluster_specific
            and frame.command == command
        )


@asynccontextmanager
async def conversation(
    meter: Meter,
    frame: zcl.Frame,
    priority: Priority = Priority.USER,
    *,
    cluster: int = zcl.METERING_CLUSTER,
) -> AsyncIterator[Replies]:
    """Deliver `frame` at most once, and hold the meter's turn while replies are read.

    With a mirrored meter, this first waits for it to wake.
    """
    async with AsyncExitStack() as stack:
        for tries_left in reversed(range(DELIVERIES)):
            await require_link(meter).until_listening(cluster, frame)
            try:
                sending = _send(meter, frame, priority, cluster)
                replies = await stack.enter_async_context(sending)
                break
            except NotDeliveredError:
                if not tries_left:
                    raise
        yield replies


@asynccontextmanager
async def _send(
    meter: Meter, frame: zcl.Frame, priority: Priority, cluster: int
) -> AsyncIterator[Replies]:
    async with meter.scheduler.turn(meter.id.ieee, priority):
        # The link may have been replaced during the wait.
        link = require_link(meter)
        replies = Replies(
            replace(frame, sequence=link.next_sequence()), link.reply_timeout
        )

        def collect(from_cluster: int, reply: zcl.Frame) -> None:
            makers = (None, frame.manufacturer)
            if from_cluster == cluster and reply.manufacturer in makers:
                replies.add(reply)

        unsubscribe = meter.frames.subscribe(collect)
        meter.presence.asking = True
        try:
            async with link.keep_awake():
                try:
                    await link.send(cluster, replies.request)
                except NoAnswerError as error:
                    # Only the acknowledgement may have been lost.
                    if replies.empty or isinstance(error, NotDeliveredError):
                        raise
                yield replies
        finally:
            meter.presence.asking = False
            unsubscribe()


async def request(
    meter: Meter,
    frame: zcl.Frame,
    *responses: int | None,
    priority: Priority = Priority.USER,
    cluster: int = zcl.METERING_CLUSTER,
    attempts: int = 1,
) -> zcl.Frame:
    """Send a request, and return the first reply with one of these command ids.

    None is a Default Response that accepts it. Use `attempts` only if it may repeat.
    """
    for _ in range(attempts):
        with suppress(NoAnswerError):
            async with conversation(meter, frame, priority, cluster=cluster) as replies:
                return await replies.next(
                    lambda reply: any(replies.is_response(reply, r) for r in responses)
                )
    raise NoAnswerError


async def read_records(
    meter: Meter,
    attribute_ids: Iterable[int],
    priority: Priority,
    *,
    cluster: int = zcl.METERING_CLUSTER,
    attempts: int = 1,
) -> list[zcl.AttributeRecord]:
    """Send one Read Attributes, and return the records of its response."""
    frame = zcl.Frame(zcl.General.READ, zcl.encode_ids(attribute_ids))
    reply = await request(
        meter,
        frame,
        zcl.General.READ_RESPONSE,
        priority=priority,
        cluster=cluster,
        attempts=attempts,
    )
    return zcl.decode_records(reply.payload, with_status=True)


def frame_about(
    attribute: Attribute, command: zcl.General, payload: bytes
) -> zcl.Frame:
    """A request for attributes of this one's cluster and maker."""
    return zcl.Frame(command, payload, manufacturer=code_of(attribute))


def shares_frame(first: int, second: int) -> bool:
    """Whether two attributes are of one cluster and one maker."""
    return first >> 16 == second >> 16


async def read_statuses(
    meter: Meter, attribute_ids: Sequence[int], priority: Priority
) -> dict[int, int]:
    """Read attributes that share a frame. Their values reach the meter by its link."""
    rows = [ATTRIBUTES[each] for each in attribute_ids]
    by_wire_id = {each.wire_id: each.id for each in rows}
    reply = await request(
        meter,
        frame_about(rows[0], zcl.General.READ, zcl.encode_ids(by_wire_id)),
        zcl.General.READ_RESPONSE,
        priority=priority,
        cluster=rows[0].cluster,
    )
    return {
        by_wire_id[each.id]: each.status
        for each in zcl.decode_records(reply.payload, with_status=True)
        if each.id in by_wire_id
    }


async def write_attributes(
    meter: Meter,
    values: Mapping[int, int],
    priority: Priority = Priority.USER,
    attempts: int = 1,
) -> None:
    """Write attributes that share a frame. Raises RefusedError if any is not taken."""
    rows = [ATTRIBUTES[each] for each in values]
    records = (
        zcl.AttributeRecord(each.wire_id, each.type, values[each.id]) for each in rows
    )
    reply = await request(
        meter,
        frame_about(rows[0], zcl.General.WRITE, zcl.encode_records(records)),
        zcl.General.WRITE_RESPONSE,
        priority=priority,
        cluster=rows[0].cluster,
        attempts=attempts,
    )
    for status in zcl.decode_write_failures(reply.payload).values():
        raise RefusedError(status)


async def ask[R: Command](
    meter: Meter,
    command: Command,
    response: type[R],
    priority: Priority = Priority.USER,
    *,
    attempts: int = ATTEMPTS,
) -> R:
    """Send a command and decode its response. Raises MalformedError too."""
    if meter.link and not isinstance(meter.link, ZclLink):
        return cast(R, await meter.link.request(command))
    reply = await request(
        meter,
        command.frame(),
        response.ID,
        priority=priority,
        cluster=command.CLUSTER,
        attempts=attempts,
    )
    return response.decode(reply.payload)


async def tell(meter: Meter, command: Command) -> None:
    """Send a command once, and wait for the Default Response that accepts it."""
    if meter.link and not isinstance(meter.link, ZclLink):
        await meter.link.request(command)
    else:
        await request(meter, command.frame(), None, cluster=command.CLUSTER)


async def bind(
    meter: Meter, cluster: int, priority: Priority, attempts: int = 2
) -> bool:
    """Have a cluster's reports and commands sent to us. Say if the meter answered."""
    for _ in range(attempts):
        async with meter.scheduler.turn(meter.id.ieee, priority):
            if not isinstance(link := require_link(meter), BindingLink):
                break
            meter.presence.asking = True
            try:
                await link.bind(cluster)
            except NoAnswerError:
                continue
            finally:
                meter.presence.asking = False
            return True
    return False
