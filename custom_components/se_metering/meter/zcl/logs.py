"""The load profile and sampled data, fetched page by page, and sampling sessions.

Times are on the meter's clock.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
import time
from typing import NamedTuple

from ...protocol import commands
from ...protocol.clock import NEVER, NOW
from ...protocol.datatypes import DataType, MalformedError
from ...protocol.enums import ProfileIntervalPeriod
from ...protocol.zcl import Status
from ..issued import IssuedCommands
from ..link import MeterError, NoAnswerError, RefusedError
from ..meter import Meter
from ..scheduler import Priority
from .exchange import (
    ATTEMPTS,
    NotFoundError,
    OperationError,
    ask,
    askable_link,
    request,
)
from .link import ZclLink

MAX_VALUES = 10_000
MAX_PAGES = 1000
MAX_SESSIONS = 64
PRECONFIGURED_SAMPLES = 0
"""The session in which a meter without a load profile keeps its log."""

_PROFILE_HEAD, _SAMPLES_HEAD, _VALUE_SIZE = 7, 11, 3
_DAILY_SAMPLES = 0xFFFF
"""A day does not fit the interval field, so British meters send all ones."""
_NO_CHANNEL = (
    commands.GetProfileStatus.UNDEFINED_INTERVAL_CHANNEL,
    commands.GetProfileStatus.INTERVAL_CHANNEL_NOT_SUPPORTED,
)


class ChannelNotSupportedError(OperationError):
    def __init__(self) -> None:
        super().__init__("channel_not_supported")


class Interval(NamedTuple):
    start: int
    end: int
    raw: int | None

    @property
    def seconds(self) -> int:
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class Page:
    """Consecutive raw counts, oldest first and never empty. None is a gap."""

    start: int
    """When the first began. A sample is stamped with its end."""
    seconds: int
    values: tuple[int | None, ...]

    @property
    def end(self) -> int:
        return self.start + self.seconds * len(self.values)

    def intervals(self) -> list[Interval]:
        starts = range(self.start, self.end, self.seconds)
        return [
            Interval(start, start + self.seconds, raw)
            for start, raw in zip(starts, self.values, strict=True)
        ]


def _fitting(meter: Meter, head: int, wanted: int | None) -> int:
    """A response cannot be split, so never ask for more than one frame holds."""
    link = askable_link(meter)
    room = link.most_intervals
    if isinstance(link, ZclLink):
        room = (link.payload_size - head) // _VALUE_SIZE
    return min(wanted or room, room)


async def profile_page(
    meter: Meter,
    channel: int,
    end: int = NOW,
    count: int | None = None,
    priority: Priority = Priority.USER,
    *,
    strict: bool = False,
) -> Page | None:
    """The newest intervals that end by `end`, or None if there are none.

    The page before this one ends at its `start`. Some meters call a time before
    their log invalid, so that is an error only if `strict`.
    """
    count = _fitting(meter, _PROFILE_HEAD, count)
    while True:
        command = commands.GetProfile(channel, end, count)
        reply = await ask(meter, command, commands.GetProfileResponse, priority)
        too_many = (
            reply.status == commands.GetProfileStatus.MORE_PERIODS_THAN_CAN_BE_RETURNED
        )
        if reply.intervals or not too_many or count == 1:
            if reply.status == commands.GetProfileStatus.INVALID_END_TIME:
                if strict or end == NOW:
                    raise OperationError("invalid_end_time")
                return None
            return _checked_profile(reply, end)
        count //= 2


def _checked_profile(reply: commands.GetProfileResponse, end: int) -> Page | None:
    status = reply.status
    if status in _NO_CHANNEL:
        raise ChannelNotSupportedError
    if status == commands.GetProfileStatus.NO_INTERVALS_AVAILABLE or (
        status == commands.GetProfileStatus.SUCCESS and not reply.intervals
    ):
        return None
    if status not in commands.GetProfileStatus or not reply.intervals:
        raise OperationError("refused", status=f"{status:#04x}")
    if reply.profile_interval_period not in ProfileIntervalPeriod:
        raise MalformedError("the interval length is reserved")
    if reply.end_time == DataType.UTC.non_value:
        raise MalformedError("the intervals have no time")
    seconds = ProfileIntervalPeriod(reply.profile_interval_period).seconds
    start = reply.end_time - seconds * len(reply.intervals)
    values = [None if raw == commands.GAP else raw for raw in reversed(reply.intervals)]
    if end != NOW and not (values := values[: max(0, (end - start) // seconds)]):
        raise OperationError("paging_stuck")
    return Page(start, seconds, tuple(values))


async def samples_page(
    meter: Meter,
    sample_id: int,
    sample_type: int,
    earliest: int = 0,
    count: int | None = None,
    priority: Priority = Priority.USER,
) -> Page | None:
    """The oldest samples stamped `earliest` or later, or None if there are none.

    The page after this one begins at its `end` + 1.
    """
    command = commands.GetSampledData(
        sample_id, earliest, sample_type, _fitting(meter, _SAMPLES_HEAD, count)
    )
    try:
        reply = await ask(meter, command, commands.GetSampledDataResponse, priority)
    except NotFoundError:
        return None
    if not reply.samples:
        return None
    seconds, first = reply.sample_request_interval, reply.sample_start_time
    if (reply.sample_id, reply.sample_type) != (sample_id, sample_type):
        raise MalformedError("the samples are of another session")
    if not seconds or first == DataType.UTC.non_value:
        raise MalformedError("the samples have no time")
    if seconds == _DAILY_SAMPLES:
        seconds = ProfileIntervalPeriod.DAILY.seconds
    early = len(range(first, earliest, seconds))
    if not (values := reply.values[early:]):
        raise OperationError("paging_stuck")
    return Page(first + (early - 1) * seconds, seconds, tuple(values))


def _gap(start: int, end: int, seconds: int) -> list[Interval]:
    """A stretch that the meter leaves out keeps its time slots."""
    starts = range(start, end - seconds + 1, seconds)
    if len(starts) > MAX_VALUES:
        raise OperationError("too_much_data", limit=MAX_VALUES)
    return [Interval(at, at + seconds, None) for at in starts]


async def fetch_log(
    meter: Meter, channel: int, start: int | None, end: int, count: int | None
) -> list[Interval]:
    """The intervals that end after `start` and by `end`, oldest first.

    `count` counts from `start` or, without one, back from `end`.
    """
    try:
        return await _fetch_profile(meter, channel, start, end, count)
    except RefusedError as refusal:
        if refusal.status != Status.UNSUP_CLUSTER_COMMAND or not (
            oldest := await samples_page(meter, PRECONFIGURED_SAMPLES, channel, 0, 1)
        ):
            raise
    seconds, wanted = oldest.seconds, count
    if start is None:
        # The newest sample may be a whole interval old, or more if the meter is late.
        last = meter.to_meter_time(time.time()) if end == NOW else end
        start, wanted = max(last - ((count or 0) + 2) * seconds, 0), None
    if end != NOW:
        wanted = min(wanted or MAX_VALUES + 1, (end - start) // seconds + 1)
    found = await fetch_samples(
        meter, PRECONFIGURED_SAMPLES, channel, start + 1, wanted
    )
    return [each for each in found if end == NOW or each.end <= end][-(count or 0) :]


async def _fetch_profile(
    meter: Meter, channel: int, start: int | None, end: int, count: int | None
) -> list[Interval]:
    if start is not None and count:
        if (newest := await profile_page(meter, channel, end, 1, strict=True)) is None:
            return []
        end = min(newest.end, start + count * newest.seconds)
    found: list[Interval] = []
    for _ in range(MAX_PAGES):
        wanted = count - len(found) if count else None
        strict = not found and not (start and count)
        page = await profile_page(meter, channel, end, wanted, strict=strict)
        if page is None:
            break
        if found:
            page_end = page.end if start is None else max(page.end, start)
            skipped = (page_end - page.end) // page.seconds * page.seconds
            found[:0] = _gap(page.end + skipped, end, page.seconds)
        found[:0] = [i for i in page.intervals() if start is None or i.end > start]
        end = page.start
        if count and len(found) >= count:
            return found[-count:]
        if len(found) > MAX_VALUES:
            raise OperationError("too_much_data", limit=MAX_VALUES)
        if end <= (start or 0):
            break
    else:
        raise OperationError("too_much_data", limit=len(found))
    return found


async def fetch_samples(
    meter: Meter, sample_id: int, sample_type: int, earliest: int, count: int | None
) -> list[Interval]:
    """The first `count` samples stamped `earliest` or later, or all of them."""
    found: list[Interval] = []
    for _ in range(MAX_PAGES):
        wanted = count - len(found) if count else None
        page = await samples_page(meter, sample_id, sample_type, earliest, wanted)
        if page is None:
            return found
        if found:
            found += _gap(found[-1].end, page.start, page.seconds)
        found += page.intervals()
        earliest = page.end + 1
        if count and len(found) >= count:
            return found[:count]
        if len(found) > MAX_VALUES or earliest >= 1 << 32:
            break
    raise OperationError("too_much_data", limit=min(len(found), MAX_VALUES))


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
            await _cancel(meter, command, attempts=1)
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
    await _cancel(meter, issued.sessions[sample_id], ATTEMPTS)
    issued.sessions.pop(sample_id, None)
    issued.changed.emit()


async def _cancel(meter: Meter, command: commands.StartSampling, attempts: int) -> None:
    cancel = replace(command, start_sampling_time=NEVER).frame()
    # Meters accept it either with the command's own response or with a plain one.
    responses = commands.StartSamplingResponse.ID, None
    with suppress(NotFoundError):
        await request(meter, cancel, *responses, attempts=attempts)
