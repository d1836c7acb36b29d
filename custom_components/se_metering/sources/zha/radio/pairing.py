"""Opens the network for one meter, and follows it in."""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack, suppress
import logging

from zha.application.const import ZHA_GW_MSG_DEVICE_FULL_INIT
from zha.application.gateway import DeviceFullInitEvent
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64

from .endpoints import MeterEndpoint, meter_endpoints
from .gateway import Radio
from .install_codes import JoinKey
from .interviews import call_for_meters

_LOGGER = logging.getLogger(__name__)

JOIN_WINDOW = 180
INTERVIEW_TIMEOUT = 300
FIRST_READING_TIMEOUT = 30


class PairingError(Exception):
    """Its argument is the translated reason."""


class _Arrivals:
    """A listener for zigpy and ZHA."""

    def __init__(self, expected: EUI64 | None) -> None:
        self.joined = asyncio.Event()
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


async def pair(
    radio: Radio, join_key: JoinKey | None, on_joined: Callable[[], None]
) -> list[MeterEndpoint]:
    """Wait for a device to join and be interviewed, and return its meters."""
    if radio.gateway is None or (app := radio.app) is None:
        raise PairingError("zha_not_running")
    arrivals = _Arrivals(join_key.address if join_key else None)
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
                on_joined()
                deadline.reschedule(
                    asyncio.get_running_loop().time() + INTERVIEW_TIMEOUT
                )
                device = app.devices.get(await arrivals.ready.get())
        except TimeoutError:
            raise PairingError(
                "interview_failed" if arrivals.joined.is_set() else "nothing_joined"
            ) from None
        finally:
            await _close(radio.app or app, opening)
    if not isinstance(device, ZigbeeDevice) or not (
        endpoints := meter_endpoints(device)
    ):
        raise PairingError("not_a_meter")
    if interviews := radio.interviews:
        readings = [task for each in endpoints if (task := interviews.read_first(each))]
        if readings:
            await asyncio.wait(readings, timeout=FIRST_READING_TIMEOUT)
    return endpoints
