"""Starting and stopping sampling sessions."""

from contextlib import suppress
from dataclasses import replace

from ...protocol.commands import (
    CANCEL,
    NO_SAMPLE_ID,
    StartSampling,
    StartSamplingResponse,
)
from ...protocol.zcl import Status
from ..exchange import conversation
from ..link import MeterError, NoAnswerError, RefusedError
from ..meter import Meter
from .ask import ATTEMPTS, OperationError, ask
from .memory import Memory

MAX_SESSIONS = 64


async def start_sampling(
    meter: Meter, memory: Memory, start: int, kind: int, interval: int, samples: int
) -> int:
    """Return the new session's sample id."""
    command = StartSampling(memory.next_event_id(), start, kind, interval, samples)
    try:
        # A meter ignores an event id that it has seen, so a repeat starts nothing.
        reply = await ask(meter, command, StartSamplingResponse, attempts=2)
    except NoAnswerError:
        # A session whose id never reached us would take up room for good.
        with suppress(MeterError):
            await _cancel(meter, command)
        raise
    if reply.sample_id == NO_SAMPLE_ID:
        raise OperationError("no_room_for_sampling")
    memory.sessions.pop(reply.sample_id, None)
    memory.sessions[reply.sample_id] = command
    if len(memory.sessions) > MAX_SESSIONS:
        del memory.sessions[next(iter(memory.sessions))]
    memory.changed.emit()
    return reply.sample_id


async def stop_sampling(meter: Meter, memory: Memory, sample_id: int) -> None:
    """Cancel one of `memory.sessions`."""
    command = memory.sessions[sample_id]
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            await _cancel(meter, command)
            break
        except NoAnswerError:
            if not attempts_left:
                raise
    memory.sessions.pop(sample_id, None)
    memory.changed.emit()


async def _cancel(meter: Meter, command: StartSampling) -> None:
    cancel = replace(command, start_sampling_time=CANCEL).frame()
    try:
        async with conversation(meter, cancel) as replies:
            await replies.next(
                lambda frame: (
                    replies.status_in(frame) == Status.SUCCESS
                    or (
                        StartSamplingResponse.is_in(frame)
                        and frame.sequence == replies.request.sequence
                    )
                )
            )
    except RefusedError as refusal:
        if refusal.status != Status.NOT_FOUND:
            raise
