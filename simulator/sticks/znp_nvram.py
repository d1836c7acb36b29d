"""The NVRAM of a Z-Stack 3 stick, made from the layouts that zigpy-znp declares."""

import struct
from typing import Any

from zigpy_znp import const
import zigpy_znp.commands as c
import zigpy_znp.types as t
from zigpy_znp.types.nvids import ExNvIds, OsalNvIds

from simulator.frames import ieee_from_bytes, ieee_to_bytes
from simulator.network import Network

type Item = tuple[int, int]


def _legacy(number: int) -> Item:
    return ExNvIds.LEGACY, number


def _blank(layout: Any) -> bytes:
    return bytes(layout.get_size(align=True))


_NIB = _legacy(OsalNvIds.NIB)
_ADDRESS = _legacy(OsalNvIds.EXTADDR)
_NETWORK_KEY = _legacy(OsalNvIds.NWK_ACTIVE_KEY_INFO)
_IS_FORMED = _legacy(OsalNvIds.BDBNODEISONANETWORK)
_START_UP = _legacy(OsalNvIds.STARTUP_OPTION)
_FRAME_COUNTER = (ExNvIds.NWK_SEC_MATERIAL_TABLE, 0)
_LONGEST_READ = 244
# Real tables have hundreds of rows, which would only slow a backup down.
_TABLE_ROWS = 4
_SETTINGS = (
    OsalNvIds.STARTUP_OPTION,
    OsalNvIds.LOGICAL_TYPE,
    OsalNvIds.CONCENTRATOR_ENABLE,
    OsalNvIds.CONCENTRATOR_DISCOVERY,
    OsalNvIds.CONCENTRATOR_RC,
    OsalNvIds.SRC_RTG_EXPIRY_TIME,
    OsalNvIds.NWK_CHILD_AGE_ENABLE,
    OsalNvIds.BCAST_DELIVERY_TIME,
    OsalNvIds.ZDO_DIRECT_CB,
)
_ROWS = {
    ExNvIds.ADDRMGR: const.EMPTY_ADDR_MGR_ENTRY_ZSTACK3.serialize(align=True),
    ExNvIds.TCLK_TABLE: _blank(t.TCLKDevEntry),
    ExNvIds.APS_KEY_DATA_TABLE: _blank(t.APSKeyDataTableEntry),
    ExNvIds.NWK_SEC_MATERIAL_TABLE: _blank(t.NwkSecMaterialDesc),
}
_FACTORY_ITEMS: dict[Item, bytes] = {
    **{_legacy(number): b"\x00" for number in _SETTINGS},
    **{(table, at): row for table, row in _ROWS.items() for at in range(_TABLE_ROWS)},
    _legacy(OsalNvIds.TCLK_SEED): bytes(range(16)),
    _legacy(OsalNvIds.APS_LINK_KEY_TABLE): bytes(2 + 6 * _TABLE_ROWS),
}


class Nvram:
    """Items as bytes, of which the network's own live in its settings."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._items = dict(_FACTORY_ITEMS)
        self.commands = {
            c.SYS.OSALNVLength.Req: lambda r: (len(self._read(_legacy(r.Id))),),
            c.SYS.OSALNVReadExt.Req: lambda r: self._part(_legacy(r.Id), r.Offset),
            c.SYS.OSALNVWriteExt.Req: lambda r: self._update(_legacy(r.Id), r),
            c.SYS.OSALNVItemInit.Req: lambda r: self._create(_legacy(r.Id), r.ItemLen),
            c.SYS.OSALNVDelete.Req: lambda r: self._delete(_legacy(r.Id)),
            c.SYS.NVLength.Req: lambda r: (len(self._read((r.ItemId, r.SubId))),),
            c.SYS.NVRead.Req: lambda r: self._part((r.ItemId, r.SubId), r.Offset),
            c.SYS.NVWrite.Req: lambda r: self._update((r.ItemId, r.SubId), r),
        }

    def boot(self) -> None:
        """Obey the start-up option, which is how a host erases the network."""
        if self._items[_START_UP][0] & t.StartupOptions.ClearState:
            self._items = dict(_FACTORY_ITEMS)
            self._network.settings.formed = False

    def form_network(self) -> None:
        """Start a network with the address and the key that the host has left here."""
        settings = self._network.settings
        settings.formed = True
        settings.network_key = self._read(_legacy(OsalNvIds.PRECFGKEY)).hex()
        settings.extended_pan_id = ieee_from_bytes(
            self._read(_legacy(OsalNvIds.APS_USE_EXT_PANID))
        )

    def _read(self, item: Item) -> bytes:
        """An item that does not exist is empty."""
        settings = self._network.settings
        if item == _ADDRESS:
            return ieee_to_bytes(settings.ieee)
        if item == _IS_FORMED:
            return bytes([settings.formed])
        if settings.formed and item == _NIB:
            return self._network_information()
        if settings.formed and item == _NETWORK_KEY:
            return b"\x00" + bytes.fromhex(settings.network_key)
        if settings.formed and item == _FRAME_COUNTER:
            network = ieee_to_bytes(settings.extended_pan_id)
            return struct.pack("<I8s", settings.frame_counter, network)
        return self._items.get(item, b"")

    def _write(self, item: Item, value: bytes) -> None:
        settings = self._network.settings
        if item == _ADDRESS:
            settings.ieee = ieee_from_bytes(value)
        elif item == _NIB:
            nib = t.NIB.deserialize(value, align=True)[0]
            settings.extended_pan_id = str(nib.extendedPANID)
            settings.pan_id = int(nib.nwkPanId)
            settings.channel = int(nib.nwkLogicalChannel)
            settings.update_id = int(nib.nwkUpdateId)
        elif item == _NETWORK_KEY:
            settings.network_key = value[1:].hex()
        elif item == _FRAME_COUNTER:
            settings.frame_counter = int.from_bytes(value[:4], "little")
        else:
            self._items[item] = value

    def _network_information(self) -> bytes:
        settings = self._network.settings
        nib = t.NIB.deserialize(_blank(t.NIB), align=True)[0].replace(
            SecurityLevel=5,
            nwkLogicalChannel=settings.channel,
            nwkPanId=settings.pan_id,
            channelList=t.Channels.from_channel_list([settings.channel]),
            extendedPANID=t.EUI64.convert(settings.extended_pan_id),
            nwkKeyLoaded=True,
            nwkUpdateId=settings.update_id,
        )
        return bytes(nib.serialize(align=True))

    def _part(self, item: Item, offset: int) -> tuple[int, bytes]:
        value = self._read(item)[offset : offset + _LONGEST_READ]
        return t.Status.SUCCESS if value else t.Status.INVALID_PARAMETER, value

    def _update(self, item: Item, request: Any) -> tuple[int]:
        old, end = self._read(item), request.Offset + len(request.Value)
        if end > len(old):
            return (t.Status.NV_OPER_FAILED,)
        self._write(item, old[: request.Offset] + request.Value + old[end:])
        return (t.Status.SUCCESS,)

    def _create(self, item: Item, length: int) -> tuple[int]:
        self._items[item] = bytes(length)
        return (t.Status.NV_ITEM_UNINIT,)

    def _delete(self, item: Item) -> tuple[int]:
        self._items.pop(item, None)
        return (t.Status.SUCCESS,)
