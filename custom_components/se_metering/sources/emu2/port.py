"""An EMU-2's serial port, and the Smart Energy commands in its words."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from fractions import Fraction
import os
import time
from xml.etree.ElementTree import Element

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant
import serialx

from ...const import DOMAIN, ZHA_DOMAIN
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
from ..gateway.base import GatewayError, RubbishError
from ..gateway.rainforest import XmlFields, command, number_of
from .fragments import (
    MAX_FRAGMENT,
    FragmentReader,
    Tag,
    address_of,
    to_address,
    to_profile,
)

BAUD_RATE = 115_200
ANSWER_TIME = 6.0
"""Seconds. The manual allows an answer four."""
LONGEST_SILENCE = 90
"""A port that brings no fragment for so long is opened anew."""
COMMANDS = frozenset(
    {
        "confirm_message",
        "get_current_price",
        "get_current_summation_delivered",
        "get_device_info",
        "get_fast_poll_status",
        "get_instantaneous_demand",
        "get_message",
        "get_meter_info",
        "get_meter_list",
        "get_network_info",
        "get_profile_data",
        "initialize",
        "set_fast_poll",
    }
)
"""All that is ever sent. Others would unpair it, or change its schedule for good."""
_OPENING_TIME = 10
_MAX_UNSENT = 4096
_PORT_USERS = (DOMAIN, ZHA_DOMAIN, "rainforest_raven")

SHORTEST_PERIOD = 4
_CHANNELS: dict[int, str] = {
    IntervalChannel.CONSUMPTION_DELIVERED: "Delivered",
    IntervalChannel.CONSUMPTION_RECEIVED: "Received",
}
_PROFILE_TIME = 15
_BETWEEN_PAGES = 1
_LATEST_ANSWER = 120


async def async_port_users(hass: HomeAssistant, path: str) -> list[ConfigEntry]:
    """The entries that use a port. Two readers would take each other's bytes."""
    devices = [
        (entry, str(device.get("path") if isinstance(device, dict) else device))
        for domain in _PORT_USERS
        for entry in hass.config_entries.async_entries(domain, include_disabled=False)
        if (device := entry.data.get(CONF_DEVICE))
    ]

    def matching() -> list[ConfigEntry]:
        real = os.path.realpath(path)
        return [entry for entry, each in devices if os.path.realpath(each) == real]

    return await hass.async_add_executor_job(matching)


class Port:
    def __init__(self, serial: serialx.AsyncSerial) -> None:
        self._serial = serial
        self._turn = asyncio.Lock()
        self._awaited: tuple[str, str | None, asyncio.Future[Element]] | None = None

    @classmethod
    @asynccontextmanager
    async def open(cls, path: str) -> AsyncIterator[Port]:
        serial = serialx.async_serial_for_url(path, baudrate=BAUD_RATE)
        try:
            async with asyncio.timeout(_OPENING_TIME):
                await serial.open()
        except (ImportError, OSError, ValueError, serialx.SerialException) as error:
            # The error's text has the port's address, which may hold a key.
            kind = type(error).__name__
            raise GatewayError(f"its port does not open ({kind})") from error
        try:
            yield cls(serial)
        finally:
            serial.abort()

    async def listen(self, take: Callable[[Element], None]) -> None:
        """Hand on each fragment, until a GatewayError."""
        reader, loop = FragmentReader(), asyncio.get_running_loop()
        try:
            async with asyncio.timeout(LONGEST_SILENCE) as silence:
                while data := await self._serial.read(MAX_FRAGMENT):
                    for fragment in reader.feed(data):
                        silence.reschedule(loop.time() + LONGEST_SILENCE)
                        take(fragment)
                        self._answer(fragment)
        except TimeoutError as error:
            raise GatewayError("it sends nothing that makes sense") from error
        except (OSError, serialx.SerialException) as error:
            raise GatewayError("its port has failed") from error
        raise GatewayError("it was unplugged")

    def send(self, name: str, fields: XmlFields) -> None:
        if name not in COMMANDS:
            raise ValueError(f"{name} must not be sent")
        serial = self._serial
        if not serial.is_open or serial.transport.get_write_buffer_size() > _MAX_UNSENT:
            raise NoAnswerError
        serial.write_nowait(f"{command(name, fields)}\r\n".encode())

    async def ask(
        self, name: str, fields: XmlFields, answer: str, timeout: float = ANSWER_TIME
    ) -> Element:
        """The next fragment of that name, since answers and reports look alike."""
        async with self._turn:
            self.send(name, fields)
            future = asyncio.Future[Element]()
            self._awaited = answer, to_address(str(fields.get("MeterMacId"))), future
            try:
                return await asyncio.wait_for(future, timeout)
            except TimeoutError:
                raise NoAnswerError from None
            finally:
                self._awaited = None

    def _answer(self, fragment: Element) -> None:
        if self._awaited is None:
            return
        tag, asked, future = self._awaited
        about = address_of(fragment, "metermacid")
        fits = fragment.tag == tag and (about == asked or None in (about, asked))
        if fits and not future.done():
            future.set_result(fragment)


async def confirm_message(port: Port, meter: XmlFields, message_id: int) -> None:
    """The command has no answer, so a question shows that the gateway listens."""
    port.send("confirm_message", {**meter, "Id": f"{message_id:#010x}"})
    await port.ask("get_message", meter, Tag.MESSAGE)


async def start_fast_poll(
    port: Port, meter: XmlFields, command: RequestFastPollMode
) -> RequestFastPollModeResponse:
    """Rainforest's manuals disagree on whether the duration is minutes or seconds."""
    period = max(command.fast_poll_update_period, SHORTEST_PERIOD)
    seconds = 60 * command.duration
    for duration in (command.duration, seconds):
        fields = {"Frequency": f"{period:#06x}", "Duration": f"{duration:#06x}"}
        port.send("set_fast_poll", {**meter, **fields})
        status = await port.ask("get_fast_poll_status", meter, Tag.FAST_POLL)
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
        self, port: Port, meter: XmlFields, command: GetProfile, step: Fraction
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
            answer = await port.ask(
                "get_profile_data", fields, Tag.PROFILE, _PROFILE_TIME
            )
            self._unanswered = owed
        try:
            return to_profile(answer, step)
        except RubbishError as error:
            raise MalformedError(str(error)) from error
