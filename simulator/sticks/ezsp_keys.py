"""The link keys of an EmberZNet trust centre."""

from collections.abc import Callable
from typing import Any

import bellows.types as t

from simulator.network import Network
from simulator.node import Node
from simulator.timers import Timer

# The default of CONFIG_TRANSIENT_KEY_TIMEOUT_S, which bellows leaves alone.
TRANSIENT_KEY_LIFETIME = 300
# Since Zigbee 3.0, which is stack revision 21, a node asks for a new key as it joins.
_KEY_EXCHANGE_TIME = 3
_FIRST_REVISION_THAT_ASKS = 21
_NO_INDEX = 0xFF
_NOBODY = t.EUI64([0] * 8)
_NO_KEY = t.KeyData(bytes(16))
_ANY_METADATA = t.SecurityManagerAPSKeyMetadata.deserialize(bytes(12))[0]
_ANY_CONTEXT = t.SecurityManagerContextV13.deserialize(bytes(32))[0]

type Answer = tuple[Any, ...]


def _swaps_key(node: Node) -> bool:
    return node.swaps_key and node.stack_revision >= _FIRST_REVISION_THAT_ASKS


class Keys:
    """Transient keys, which a reset or five minutes end, and the lasting key table.

    The commands are those of the security manager, `zigbee-security-manager.h`.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._transient: dict[str, tuple[t.KeyData, Timer]] = {}
        self.table: dict[int, tuple[t.EUI64, t.KeyData]] = {}
        self.table_size = 4
        self.commands: dict[str, Callable[..., Answer]] = {
            "importTransientKey": self._import_transient,
            "exportTransientKeyByEui": self._export_transient,
            "importLinkKey": self._import,
            "exportLinkKeyByIndex": self._export,
            "findKeyTableEntry": self._find,
            "eraseKeyTableEntry": self._erase,
            "clearKeyTable": self._clear,
        }

    def reset(self) -> None:
        """Lose what is only in RAM."""
        for ieee in list(self._transient):
            self._expire(ieee)

    def node_joined(self, node: Node) -> None:
        """Give a Zigbee 3.0 node the hashed key, which needs no room in the table."""
        if _swaps_key(node):
            self._network.timers.later(
                _KEY_EXCHANGE_TIME, lambda: self._expire(node.ieee)
            )

    def shared_with(self, node: Node) -> bool:
        """Whether the stick would use the key that the node uses."""
        entry = self.table.get(self._index_of(node.ieee))
        if node.link_key is None or _swaps_key(node):
            return entry is None
        if transient := self._transient.get(node.ieee):
            return bytes(transient[0]) == node.link_key
        return entry is not None and bytes(entry[1]) == node.link_key

    def _import_transient(self, address: t.EUI64, key: t.KeyData, _: int) -> Answer:
        ieee = str(address)
        self._expire(ieee)
        self._transient[ieee] = (
            key,
            self._network.timers.later(
                TRANSIENT_KEY_LIFETIME, lambda: self._expire(ieee)
            ),
        )
        if ieee != str(t.EUI64.UNKNOWN):
            self._network.link_keys[ieee] = bytes(key)
        return (t.sl_Status.OK,)

    def _expire(self, ieee: str) -> None:
        if transient := self._transient.pop(ieee, None):
            transient[1].cancel()
            self._network.link_keys.pop(ieee, None)

    def _export_transient(self, address: t.EUI64) -> Answer:
        if transient := self._transient.get(str(address)):
            return _ANY_CONTEXT, transient[0], _ANY_METADATA, t.sl_Status.OK
        return _ANY_CONTEXT, _NO_KEY, _ANY_METADATA, t.sl_Status.NOT_FOUND

    def _import(self, index: int, address: t.EUI64, key: t.KeyData) -> Answer:
        if index >= self.table_size:
            return (t.sl_Status.INVALID_INDEX,)
        self.table[index] = address, key
        return (t.sl_Status.OK,)

    def _export(self, index: int) -> Answer:
        if index in self.table:
            return *self.table[index], _ANY_METADATA, t.sl_Status.OK
        return _NOBODY, _NO_KEY, _ANY_METADATA, t.sl_Status.NOT_FOUND

    def _find(self, address: t.EUI64, _is_link_key: bool) -> Answer:
        """All zeros find the first empty entry (the EZSP reference guide)."""
        if address != _NOBODY:
            return (self._index_of(str(address)),)
        empty = (at for at in range(self.table_size) if at not in self.table)
        return (next(empty, _NO_INDEX),)

    def _index_of(self, ieee: str) -> int:
        found = (at for at, (owner, _) in self.table.items() if str(owner) == ieee)
        return next(found, _NO_INDEX)

    def _erase(self, index: int) -> Answer:
        self.table.pop(index, None)
        return (t.EmberStatus.SUCCESS,)

    def _clear(self) -> Answer:
        self.table.clear()
        return (t.EmberStatus.SUCCESS,)
