"""Gives the radio one device's link key. zigpy has no call for that."""

import asyncio
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
import logging
from typing import Any

from zigpy.application import ControllerApplication
from zigpy.backups import NetworkBackup
from zigpy.device import ZigbeeDevice
from zigpy.state import Key
from zigpy.types import EUI64, KeyData, ZigbeePacket

from ....meter.link import UnreachableError
from ..hooks import RADIO_API
from .profile import is_smart_energy, library_of, may_be_smart_energy
from .repairs import StickRepairs

_LOGGER = logging.getLogger(__name__)

_BELOW_US = ("zigpy", "bellows", "aiospinel", "serialx")
TIME_TO_SWAP = 30
"""A swap takes 15 s at most, and the network may have been open for 254 of the 300."""
_OK = 0
_NO_ENTRY = 0xFF
_ANY_FREE_ENTRY = EUI64([0] * 8)
"""EZSP's way to ask `findKeyTableEntry` for the first empty entry."""
_WELL_KNOWN_KEY = b"ZigBeeAlliance09"
_ZIGBEE_3 = 21


async def _write_deconz(app: Any, ieee: EUI64, key: KeyData) -> None:
    from zigpy_deconz.api import LinkKey, NetworkParameter

    await app._api.write_parameter(
        NetworkParameter.link_key, LinkKey(ieee=ieee, key=key)
    )


async def _write_ziggurat(app: Any, ieee: EUI64, key: KeyData) -> None:
    from zigpy_ziggurat.zigbee import protocol

    wire: Any = protocol
    entry = wire.KeyEntry(key=key, tx_counter=0, rx_counter=0, seq=0, partner_ieee=ieee)
    await app._api.request(wire.LoadKeyTable(entries=[entry]))
    # This stick keeps nothing: each start gives it the keys of zigpy's latest backup.
    network = app.state.network_info
    others = [each for each in network.key_table if each.partner_ieee != ieee]
    network.key_table = [*others, Key(key=key, partner_ieee=ieee)]
    app.backups.add_backup(
        NetworkBackup(network_info=network, node_info=app.state.node_info)
    )


_WRITERS = {"zigpy_deconz": _write_deconz, "zigpy_ziggurat": _write_ziggurat}
"""bellows writes the table by position, which could replace another device's key."""


def takes_link_keys(app: ControllerApplication) -> bool:
    return library_of(app) in _WRITERS and hasattr(app, RADIO_API)


async def write_link_key(app: ControllerApplication, ieee: str, key: bytes) -> None:
    """Raises UnreachableError if the radio does not take it."""
    try:
        with _no_debug_logs():
            await _WRITERS[library_of(app)](app, EUI64.convert(ieee), KeyData(key))
    except Exception as error:
        # Its text may quote the request.
        _LOGGER.warning("The radio did not take a link key: %s", type(error).__name__)
        raise UnreachableError from None


@contextmanager
def _no_debug_logs() -> Iterator[None]:
    """The radio libraries log each request and each byte at that level."""

    def above_debug(record: logging.LogRecord) -> bool:
        return record.levelno > logging.DEBUG

    with ExitStack() as stack:
        for name, logger in list(logging.root.manager.loggerDict.items()):
            if name.startswith(_BELOW_US) and isinstance(logger, logging.Logger):
                logger.addFilter(above_debug)
                stack.callback(logger.removeFilter, above_debug)
        yield


def _stack_revision(device: ZigbeeDevice) -> int:
    return int(device.node_desc.server_mask or 0) >> 9 if device.node_desc else 0


class EzspKeys:
    """Keeps a Smart Energy meter's install-code key on an EZSP stick.

    bellows gives the stick that key as a transient one, which lasts 300 s. A Zigbee 3.0
    device swaps it at once. A Smart Energy meter goes on using it, and would go silent.
    The tasks are zigpy's: the key must be kept even if the dialog is closed.
    """

    def __init__(self, repairs: StickRepairs, app: Any) -> None:
        self._repairs = repairs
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
                with _no_debug_logs():
                    await self._keep(device)
        except Exception as error:
            # Older firmware has no such commands. The error's text may quote the key.
            _LOGGER.warning(
                "The stick did not keep the key of %s: %s", ieee, type(error).__name__
            )
            if _stack_revision(device) < _ZIGBEE_3:
                self._repairs.report_lost_key(device)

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
                self._repairs.clear_lost_key(device)
                return
        self._repairs.report_lost_key(device)

    async def _entry_of(self, ieee: EUI64) -> int:
        found = await self._run("findKeyTableEntry", address=ieee, linkKey=True)
        return int(found["index"])

    async def _run(self, command: str, **arguments: object) -> dict[str, Any]:
        """The answer by its fields' names, since their order differs by version."""
        ezsp = self._app._ezsp
        fields = ezsp._protocol.COMMANDS[command][2]
        answer = await getattr(ezsp, command)(**arguments)
        return dict(zip(fields, answer, strict=True))
