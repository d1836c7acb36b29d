"""Opens the network for one meter and follows it in, in either dialog."""

from abc import ABC, abstractmethod
import asyncio
from contextlib import ExitStack, suppress
from functools import partial
import logging
from typing import Any, cast

from homeassistant.data_entry_flow import FlowContext, FlowHandler, FlowResult
from homeassistant.helpers.selector import TextSelector
import voluptuous as vol
from zha.application.const import ZHA_GW_MSG_DEVICE_FULL_INIT
from zha.application.gateway import DeviceFullInitEvent
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64

from ..radio.endpoints import MeterEndpoint, meter_endpoints
from ..radio.gateway import Radio, call_for_meters
from ..radio.install_codes import InvalidCodeError, JoinKey, parse_join_key
from ..registry import zha_hub
from ..source import ZhaSource

_LOGGER = logging.getLogger(__name__)

SCHEMA = vol.Schema(
    {
        vol.Optional("install_code"): TextSelector(),
        vol.Optional("address"): TextSelector(),
    }
)
JOIN_WINDOW = 180
INTERVIEW_TIMEOUT = 300
FIRST_READING_TIMEOUT = 30


class PairingSteps[Context: FlowContext, Result: FlowResult[Any, Any], Handler](
    FlowHandler[Context, Result, Handler], ABC
):
    """Asks for the code, then shows the wait for the join and for the interview."""

    _typed: dict[str, Any] | None = None
    _pairing: asyncio.Task[list[MeterEndpoint] | str] | None = None
    _joined: asyncio.Task[bool] | None = None
    _paired: list[MeterEndpoint]
    _failure: str | None = None

    @abstractmethod
    async def async_step_paired(
        self, user_input: dict[str, Any] | None = None
    ) -> Result:
        """Go on with `_paired`."""

    async def async_step_pair(self, user_input: dict[str, Any] | None = None) -> Result:
        errors = {}
        if self._failure:
            errors["base"], self._failure = self._failure, None
        elif user_input is not None:
            self._typed = user_input
            try:
                join_key = parse_join_key(
                    user_input.get("install_code", ""), user_input.get("address", "")
                )
            except InvalidCodeError as error:
                errors[error.field] = error.reason
            else:
                self._start(join_key)
                return await self.async_step_joining()
        schema = self.add_suggested_values_to_schema(SCHEMA, self._typed)
        return self.async_show_form(step_id="pair", data_schema=schema, errors=errors)

    async def async_step_joining(
        self, user_input: dict[str, Any] | None = None
    ) -> Result:
        assert self._pairing and self._joined  # noqa: PT018
        if not self._pairing.done():
            waiting = not self._joined.done()
            return self.async_show_progress(
                step_id="joining",
                progress_action="waiting" if waiting else "interviewing",
                progress_task=self._joined if waiting else self._pairing,
                description_placeholders={"minutes": str(JOIN_WINDOW // 60)},
            )
        outcome = self._pairing.result()
        if isinstance(outcome, str):
            self._failure = outcome
            return self.async_show_progress_done(next_step_id="pair")
        self._paired = outcome
        return self.async_show_progress_done(next_step_id="paired")

    def async_remove(self) -> None:
        """Closing the dialog closes the network."""
        if self._pairing:
            self._pairing.cancel()

    def _start(self, join_key: JoinKey | None) -> None:
        joined = asyncio.Event()
        create = partial(self.hass.async_create_background_task, eager_start=False)
        self._joined = create(joined.wait(), "se_metering join")
        self._pairing = create(self._pair(join_key, joined), "se_metering pairing")

    async def _pair(
        self, join_key: JoinKey | None, joined: asyncio.Event
    ) -> list[MeterEndpoint] | str:
        with ExitStack() as stack:
            stack.callback(joined.set)
            if hub := zha_hub(self.hass):
                radio = cast(ZhaSource, hub.source).radio
            else:
                radio = Radio(self.hass)
                radio.start(stack)
            try:
                return await _pair_with(radio, join_key, joined)
            except PairingError as error:
                return str(error)


class PairingError(Exception):
    """Its argument is the translated reason."""


class _Arrivals:
    """A listener for zigpy and ZHA."""

    def __init__(self, expected: EUI64 | None, joined: asyncio.Event) -> None:
        self.joined = joined
        self.ready: asyncio.Queue[EUI64] = asyncio.Queue()
        self._expected = expected

    def device_joined(self, device: ZigbeeDevice) -> None:
        if self._expected in (None, device.ieee):
            self.joined.set()

    def device_announce(self, device: ZigbeeDevice) -> None:
        """A known meter that comes back at its old address is no news to ZHA."""
        self.joined.set()
        self.ready.put_nowait(device.ieee)

    def on_ready(self, event: DeviceFullInitEvent) -> None:
        if self._expected in (None, event.device_info.ieee):
            self.joined.set()
            self.ready.put_nowait(event.device_info.ieee)

    async def wait_for_join(self, opening: asyncio.Task[None]) -> None:
        """Raises the error of an opening that fails first."""
        joined = asyncio.create_task(self.joined.wait())
        try:
            await asyncio.wait((opening, joined), return_when=asyncio.FIRST_COMPLETED)
            if not joined.done():
                opening.result()
                await joined
        finally:
            joined.cancel()


async def _open(app: ControllerApplication, join_key: JoinKey | None) -> None:
    try:
        if join_key:
            await app.permit_with_link_key(join_key.address, join_key.key, JOIN_WINDOW)
        else:
            await app.permit(JOIN_WINDOW)
    except Exception as error:
        _LOGGER.warning("The radio did not open the network: %s", type(error).__name__)
        raise PairingError("radio_failed") from error


async def _close(app: ControllerApplication, opening: asyncio.Task[None]) -> None:
    """An open network lets anybody in."""
    if not opening.done():
        # Z-Stack demands an install code only until the opening ends, and would go on
        # demanding one if that were cut off in its first steps. So close first.
        with suppress(Exception):
            await app.permit(0)
        opening.cancel()
    await asyncio.gather(opening, return_exceptions=True)
    with suppress(Exception):
        await app.permit(0)


async def _pair_with(
    radio: Radio, join_key: JoinKey | None, joined: asyncio.Event
) -> list[MeterEndpoint]:
    """Wait for a device to join and be interviewed, and return its meters."""
    if radio.gateway is None or (app := radio.app) is None:
        raise PairingError("zha_not_running")
    arrivals = _Arrivals(join_key.address if join_key else None, joined)
    with ExitStack() as stack:
        app.add_listener(arrivals)
        stack.callback(app.remove_listener, arrivals)
        stack.callback(
            radio.gateway.on_event(ZHA_GW_MSG_DEVICE_FULL_INIT, arrivals.on_ready)
        )
        if join_key and (known := radio.gateway.get_device(join_key.address)):
            known.device.zdo.add_listener(arrivals)
            stack.callback(known.device.zdo.remove_listener, arrivals)
        # zigpy-znp returns from this only when the network closes again.
        opening = asyncio.create_task(_open(app, join_key))
        try:
            async with asyncio.timeout(JOIN_WINDOW) as deadline:
                # A meter that ZHA has forgotten thinks it has joined, and stays quiet.
                await call_for_meters(app)
                await arrivals.wait_for_join(opening)
                now = asyncio.get_running_loop().time()
                deadline.reschedule(now + INTERVIEW_TIMEOUT)
                device = app.devices.get(await arrivals.ready.get())
        except TimeoutError:
            reason = "interview_failed" if joined.is_set() else "nothing_joined"
            raise PairingError(reason) from None
        finally:
            await _close(radio.app or app, opening)
    endpoints = meter_endpoints(device) if isinstance(device, ZigbeeDevice) else []
    if not endpoints:
        raise PairingError("not_a_meter")
    if readings := [task for each in endpoints if (task := radio.read_first(each))]:
        await asyncio.wait(readings, timeout=FIRST_READING_TIMEOUT)
    return endpoints
