"""Starting and stopping sampling sessions."""

from contextlib import suppress
from dataclasses import replace

from ...protocol import commands
from ...protocol.clock import NEVER
from ...protocol.zcl import Status
from ..issued import IssuedCommands
from ..link import MeterError, NoAnswerError, RefusedError
from ..meter import Meter
from .ask import ATTEMPTS, OperationError, ask
from .exchange import conversation

MAX_SESSIONS = 64


async def start_sampling(
    meter: Meter,
    issued: IssuedCommands,
    start: int,
    kind: int,
    interval: int,
    samples: int,
) -> int:
    """Return the new session's sample id."""
    command = commands.StartSampling(
        issued.next_event_id(), start, kind, interval, samples
    )
    try:
        # A meter ignores an event id that it has seen, so a repeat starts nothing.
        reply = await ask(meter, command, commands.StartSamplingResponse, attempts=2)
    except NoAnswerError:
        # A session whose id never reached us would take up room for good.
        with suppress(MeterError):
            await _cancel(meter, command)
        raise
    if reply.sample_id == commands.NO_SAMPLE_ID:
        raise OperationError("no_room_for_sampling")
    issued.sessions.pop(reply.sample_id, None)
    issued.sessions[reply.sample_id] = command
    if len(issued.sessions) > MAX_SESSIONS:
        del issued.sessions[next(iter(issued.sessions))]
    issued.changed.emit()
    return reply.sample_id


async def stop_sampling(meter: Meter, issued: IssuedCommands, sample_id: int) -> None:
    """Cancel one of `issued.sessions`."""
    command = issued.sessions[sample_id]
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            await _cancel(meter, command)
            break
        except NoAnswerError:
            if not attempts_left:
                raise
    issued.sessions.pop(sample_id, None)
    issued.changed.emit()


async def _cancel(meter: Meter, command: commands.StartSampling) -> None:
    cancel = replace(command, start_sampling_time=NEVER).frame()
    try:
        async with conversation(meter, cancel) as replies:
            await replies.next(
                lambda frame: (
                    replies.status_in(frame) == Status.SUCCESS
                    or (
                        commands.StartSamplingResponse.is_in(frame)
                        and frame.sequence == replies.request.sequence
                    )
                )
            )
    except RefusedError as refusal:
        if refusal.status != Status.NOT_FOUND:
            raise
