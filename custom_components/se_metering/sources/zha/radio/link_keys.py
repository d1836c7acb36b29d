"""Gives the radio one device's link key. zigpy has no call for that.

Only where a library can write one key by its address: bellows writes the table by
position, which could replace another device's key.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
import logging
from typing import Any

from zigpy.application import ControllerApplication
from zigpy.backups import NetworkBackup
from zigpy.state import Key
from zigpy.types import EUI64, KeyData

from ....meter.link import UnreachableError
from ..hooks import RADIO_API
from .profile import library_of

_LOGGER = logging.getLogger(__name__)

_BELOW_US = ("zigpy", "bellows", "aiospinel", "serialx")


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


def takes_link_keys(app: ControllerApplication) -> bool:
    return library_of(app) in _WRITERS and hasattr(app, RADIO_API)


async def write_link_key(app: ControllerApplication, ieee: str, key: bytes) -> None:
    """Raises UnreachableError if the radio does not take it."""
    try:
        with no_debug_logs():
            await _WRITERS[library_of(app)](app, EUI64.convert(ieee), KeyData(key))
    except Exception as error:
        # Its text may quote the request.
        _LOGGER.warning("The radio did not take a link key: %s", type(error).__name__)
        raise UnreachableError from None


@contextmanager
def no_debug_logs() -> Iterator[None]:
    """The radio libraries log each request and each byte at that level."""

    def above_debug(record: logging.LogRecord) -> bool:
        return record.levelno > logging.DEBUG

    with ExitStack() as stack:
        for name, logger in list(logging.root.manager.loggerDict.items()):
            if name.startswith(_BELOW_US) and isinstance(logger, logging.Logger):
                logger.addFilter(above_debug)
                stack.callback(logger.removeFilter, above_debug)
        yield
