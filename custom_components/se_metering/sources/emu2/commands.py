"""Smart Energy commands, in an EMU-2's words."""

import asyncio
from fractions import Fraction
import time

from ...meter.link import NoAnswerError
from ...protocol.clock import NEVER
from ...protocol.commands import (
    GetProfile,
    GetProfileResponse,
    GetProfileStatus,
    IntervalChannel,
    RequestFastPollMode,
    RequestFastPollModeResponse,
)
from ...protocol.datatypes import ZIGBEE_EPOCH, MalformedError
from ..gateway.errors import RubbishError
from ..gateway.rainforest import Fields, number_of
from .fragments import to_profile
from .port import Port
from .stream import FAST_POLL, MESSAGE, PROFILE

SHORTEST_PERIOD = 4
_CHANNELS: dict[int, str] = {
    IntervalChannel.CONSUMPTION_DELIVERED: "Delivered",
    IntervalChannel.CONSUMPTION_RECEIVED: "Received",
}
_PROFILE_TIME = 15
_BETWEEN_PAGES = 1
_LATEST_ANSWER = 120


async def confirm_message(port: Port, meter: Fields, message_id: int) -> None:
    """The command has no answer, so a question shows that the gateway listens."""
    port.send("confirm_message", {**meter, "Id": f"{message_id:#010x}"})
    await port.ask("get_message", meter, MESSAGE)


async def start_fast_poll(
    port: Port, meter: Fields, command: RequestFastPollMode
) -> RequestFastPollModeResponse:
    """Rainforest's manuals disagree on whether the duration is minutes or seconds."""
    period = max(command.fast_poll_update_period, SHORTEST_PERIOD)
    seconds = 60 * command.duration
    for duration in (command.duration, seconds):
        fields = {"Frequency": f"{period:#06x}", "Duration": f"{duration:#06x}"}
        port.send("set_fast_poll", {**meter, **fields})
        status = await port.ask("get_fast_poll_status", meter, FAST_POLL)
        end = (number_of(status, "endtime") or 0) & NEVER
        if end + ZIGBEE_EPOCH - time.time() > seconds / 2:
            break
    return RequestFastPollModeResponse(
        min(number_of(status, "frequency") or 0, 255), end
    )


class LoadProfile:
    """Fetches pages. An answer does not say which question it belongs to."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._unanswered: tuple[object, float] = None, 0.0

    async def page(
        self, port: Port, meter: Fields, command: GetProfile, step: Fraction
    ) -> GetProfileResponse:
        if (channel := _CHANNELS.get(command.interval_channel)) is None:
            refusal = GetProfileStatus.INTERVAL_CHANNEL_NOT_SUPPORTED
            return GetProfileResponse(0, refusal, 0, ())
        fields = {
            **meter,
            "NumberOfPeriods": f"{command.number_of_periods:#04x}",
            "EndTime": f"{command.end_time:#010x}",
            "IntervalChannel": channel,
        }
        async with self._turn:
            # A late answer about imports must not be taken for exports.
            log, until = self._unanswered
            if log != (meter, channel) and time.monotonic() < until:
                raise NoAnswerError
            await asyncio.sleep(_BETWEEN_PAGES)
            owed = self._unanswered
            self._unanswered = (meter, channel), time.monotonic() + _LATEST_ANSWER
            answer = await port.ask("get_profile_data", fields, PROFILE, _PROFILE_TIME)
            self._unanswered = owed
        try:
            return to_profile(answer, step)
        except RubbishError as error:
            raise MalformedError(str(error)) from error
