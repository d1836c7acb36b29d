"""Reading the demand every few seconds, for a few minutes."""

import asyncio
from contextlib import suppress
import math
import time

from ...protocol import attributes as ids
from ...protocol.clock import TIME_CLUSTER
from ...protocol.commands import RequestFastPollMode, RequestFastPollModeResponse
from ...protocol.zcl import Status
from ..issued import FastPollRun, IssuedCommands
from ..link import MeterError, NoAnswerError, RefusedError
from ..meter import EventType, Meter
from ..scheduler import SPACING, Priority
from ..shown import shown_time
from .exchange import OperationError, ask, askable_link, read_records
from .link import ZclLink
from .reads import read_all

SHORTEST_OWN_PERIOD = 5
"""Seconds between reads of a meter that has granted nothing."""
_CLOCK_SLACK = 3
_LACKING = (Status.UNSUP_CLUSTER_COMMAND, Status.UNSUP_GENERAL_COMMAND, Status.FAILURE)


def describe(run: FastPollRun) -> dict[str, int | str | bool]:
    return {
        "period": run.period,
        "ends_at": shown_time(run.ends_at),
        "granted_by_meter": run.granted_until is not None,
    }


async def request_fast_poll(
    meter: Meter, issued: IssuedCommands, period: int, minutes: int, others: int = 0
) -> FastPollRun:
    """Ask for fast poll mode. `others` counts the meters that we poll fast already."""
    asked_at = time.time()
    if (grant := await _grant(meter, period, minutes)) is None:
        # Half of the background airtime stays free for the usual polls.
        fair = math.ceil(2 * SPACING * (others + 1))
        period = max(period, SHORTEST_OWN_PERIOD, fair)
        run = FastPollRun(period, time.time() + 60 * minutes, None)
    else:
        until = grant.fast_poll_mode_end_time
        if not (grant.applied_update_period and until):
            raise OperationError("fast_poll_unavailable")
        running = issued.fast_poll
        if running and running.granted_until == until:
            ends_at = running.ends_at
        else:
            ends_at = _granted_end(meter, until, asked_at, minutes)
        run = FastPollRun(grant.applied_update_period, ends_at, until)
    started = issued.fast_poll is None
    issued.fast_poll = run
    issued.changed.emit()
    if started:
        meter.events.emit(EventType.FAST_POLL_STARTED, describe(run))
    return run


async def _grant(
    meter: Meter, period: int, minutes: int
) -> RequestFastPollModeResponse | None:
    """Return None if the meter lacks the command. Not every such meter says so."""
    command = RequestFastPollMode(period, minutes)
    try:
        return await ask(meter, command, RequestFastPollModeResponse, attempts=3)
    except RefusedError as refusal:
        if refusal.status not in _LACKING:
            raise
    except NoAnswerError:
        await read_all(meter, (_polled(meter),))
    return None


def _polled(meter: Meter) -> int:
    has_demand = ids.DEMAND in meter.known.supported
    return ids.DEMAND if has_demand else ids.SUMMATION_DELIVERED


def _granted_end(meter: Meter, until: int, asked_at: float, minutes: int) -> float:
    """Believe an earlier end than we asked for only if the meter's clock seems right.

    It does if we can read that clock, or if the grant is whole minutes long.
    """
    now, end = time.time(), meter.to_unix(until)
    off_the_minute = (end - asked_at + _CLOCK_SLACK) % 60
    clock_is_right = (
        TIME_CLUSTER in askable_link(meter).clusters
        or off_the_minute <= now - asked_at + 2 * _CLOCK_SLACK
    )
    asked_for = now + 60 * minutes
    return end if clock_is_right and now + _CLOCK_SLACK < end < asked_for else asked_for


async def poll_fast(meter: Meter, issued: IssuedCommands) -> None:
    """Carry out `issued.fast_poll` to its end. Cancelled, it can be taken up again."""
    while (run := issued.fast_poll) and (began := time.time()) < run.ends_at:
        priority = Priority.POLL if run.granted_until is None else Priority.AWAKE
        # The next read is the retry.
        with suppress(MeterError):
            read = read_records if isinstance(meter.link, ZclLink) else read_all
            await read(meter, [_polled(meter)], priority)
        pause = min(began + run.period, run.ends_at) - time.time()
        await asyncio.sleep(min(max(pause, 0.01), run.period))
    issued.fast_poll = None
    issued.changed.emit()
    meter.events.emit(EventType.FAST_POLL_ENDED, {})
