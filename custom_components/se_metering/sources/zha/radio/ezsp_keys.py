"""Keeps a Smart Energy meter's install-code key on an EZSP stick.

bellows gives that key to the stick as a transient one, which lasts 300 s. A Zigbee 3.0
device swaps it at once. A Smart Energy meter goes on using it, and would fall silent.
"""

import asyncio
import logging
from typing import Any

from homeassistant.core import HomeAssistant
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64, ZigbeePacket

from .link_keys import no_debug_logs
from .profile import is_smart_energy, may_be_smart_energy
from .stick_issues import clear_lost_key, report_lost_key

_LOGGER = logging.getLogger(__name__)

TIME_TO_SWAP = 30
"""A swap takes 15 s at most, and the network may have been open for 254 of the 300."""
_OK = 0
_NO_ENTRY = 0xFF
_ANY_FREE_ENTRY = EUI64([0] * 8)
"""EZSP's way to ask `findKeyTableEntry` for the first empty entry."""
_WELL_KNOWN_KEY = b"ZigBeeAlliance09"
_ZIGBEE_3 = 21


def _stack_revision(device: ZigbeeDevice) -> int:
    return int(device.node_desc.server_mask or 0) >> 9 if device.node_desc else 0


class EzspKeys:
    """Its tasks are zigpy's: the key must be kept even if the dialog is closed."""

    def __init__(self, hass: HomeAssistant, app: Any) -> None:
        self._hass = hass
        self._app = app
        self._waiting: set[EUI64] = set()
        self._table = asyncio.Lock()

    def on_announcement(
        self, device: ZigbeeDevice, packet: ZigbeePacket
    ) -> ZigbeePacket:
        if may_be_smart_energy(device) and device.ieee not in self._waiting:
            self._waiting.add(device.ieee)
            self._app.create_task(self._keep_later(device.ieee))
        return packet

    def device_removed(self, device: ZigbeeDevice) -> None:
        """Called by zigpy. The table has four entries by default."""
        if isinstance(device, ZigbeeDevice) and is_smart_energy(device):
            self._app.create_task(self._app.cleanup_tc_link_key(device.ieee))

    def _meter(self, ieee: EUI64) -> ZigbeeDevice | None:
        device = self._app.devices.get(ieee)
        is_meter = isinstance(device, ZigbeeDevice) and is_smart_energy(device)
        return device if is_meter else None

    async def _keep_later(self, ieee: EUI64) -> None:
        # A restart loses the key too, so a meter too old to swap it is not waited for.
        for _ in range(TIME_TO_SWAP):
            await asyncio.sleep(1)
            if (device := self._meter(ieee)) and _stack_revision(device) < _ZIGBEE_3:
                break
        self._waiting.discard(ieee)
        if device is None:
            return
        try:
            async with self._table:
                with no_debug_logs():
                    await self._keep(device)
        except Exception as error:
            # Older firmware has no such commands. The error's text may quote the key.
            _LOGGER.warning(
                "The stick did not keep the key of %s: %s", ieee, type(error).__name__
            )
            if _stack_revision(device) < _ZIGBEE_3:
                report_lost_key(self._hass, device)

    async def _keep(self, device: ZigbeeDevice) -> None:
        if await self._entry_of(device.ieee) != _NO_ENTRY:
            return
        transient = await self._run("exportTransientKeyByEui", eui64=device.ieee)
        key = transient["plaintext_key"]
        # A lasting entry for the public key would let anybody rejoin as this meter.
        if transient["status"] != _OK or bytes(key) == _WELL_KNOWN_KEY:
            return
        if (free := await self._entry_of(_ANY_FREE_ENTRY)) != _NO_ENTRY:
            entry = {"index": free, "address": device.ieee, "key": key}
            if (await self._run("importLinkKey", **entry))["status"] == _OK:
                _LOGGER.info("The stick now keeps the key of %s", device.ieee)
                clear_lost_key(self._hass, device)
                return
        report_lost_key(self._hass, device)

    async def _entry_of(self, ieee: EUI64) -> int:
        found = await self._run("findKeyTableEntry", address=ieee, linkKey=True)
        return int(found["index"])

    async def _run(self, command: str, **arguments: object) -> dict[str, Any]:
        """The answer by its fields' names, since their order differs by version."""
        ezsp = self._app._ezsp
        fields = ezsp._protocol.COMMANDS[command][2]
        answer = await getattr(ezsp, command)(**arguments)
        return dict(zip(fields, answer, strict=True))
