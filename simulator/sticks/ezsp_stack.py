"""The state of an EmberZNet stack: its configuration, endpoints and network.

Each command takes and returns the fields of bellows' table for version 13, in order.
"""

from collections.abc import Callable, Sequence
import struct
from typing import Any

import bellows.types as t

from simulator.frames import COORDINATOR
from simulator.network import Network

from .base import QUIET_CHANNEL_RSSI
from .ezsp_keys import Answer, Keys
from .firmware_zdo import simple_descriptor

_OK = (t.EmberStatus.SUCCESS,)
_NO_NODE = 0xFFFF
_NO_CHILD = t.EmberChildDataV10.deserialize(bytes(18))[0]
_NO_GROUP = t.EmberMulticastTableEntry.deserialize(bytes(4))[0]
# Build 0 of EmberZNet 7.4.4.0, a release.
_VERSION_INFO = struct.pack("<H5B", 0, 7, 4, 4, 0, 0xAA)
_HASHED_KEY_SEED = bytes(range(16))
_SECURITY = (
    t.EmberCurrentSecurityBitmask.GLOBAL_LINK_KEY
    | t.EmberCurrentSecurityBitmask.HAVE_TRUST_CENTER_LINK_KEY
    | t.EmberCurrentSecurityBitmask.TRUST_CENTER_USES_HASHED_LINK_KEY
)


class Stack:
    """Everything but the frames. A reset stops the network and ends the endpoints."""

    def __init__(self, network: Network, notify: Callable[..., None]) -> None:
        self._network = network
        self._notify = notify
        self.keys = Keys(network)
        self.is_up = False
        self.endpoints: list[bytes] = []
        self.configuration: dict[int, int] = {}
        self._groups: dict[int, Any] = {}
        self._long_timeouts: dict[str, bool] = {}
        self._hashed_key_seed = _HASHED_KEY_SEED
        no_counts = ([0] * len(t.EmberCounterType),)
        self.commands: dict[str, Callable[..., Answer]] = {
            **self.keys.commands,
            "addEndpoint": self._add_endpoint,
            "formNetwork": self._form,
            "getAddressTableRemoteNodeId": lambda _: (_NO_NODE,),
            "getChildData": lambda _: (t.EmberStatus.NOT_JOINED, _NO_CHILD),
            "getConfigurationValue": self._get_configuration,
            "getCurrentSecurityState": lambda: (
                *_OK,
                t.EmberCurrentSecurityState(_SECURITY, self._address),
            ),
            "getEui64": lambda: (self._address,),
            "getExtendedTimeout": lambda ieee: (
                self._long_timeouts.get(str(ieee), False),
            ),
            "getMfgToken": lambda _: (b"\xff" * 8,),
            "getMulticastTableEntry": lambda at: (
                *_OK,
                self._groups.get(at, _NO_GROUP),
            ),
            "getNetworkKeyInfo": self._network_key_info,
            "getNetworkParameters": self._parameters,
            "getNodeId": lambda: (COORDINATOR,),
            "getValue": self._get_value,
            "exportKey": self._export_key,
            "leaveNetwork": self._leave,
            "lookupNodeIdByEui64": self._look_up,
            "networkInit": self._resume,
            "networkState": lambda: (
                t.EmberNetworkStatus.JOINED_NETWORK
                if self.is_up
                else t.EmberNetworkStatus.NO_NETWORK,
            ),
            "permitJoining": self._permit,
            "readAndClearCounters": lambda: no_counts,
            "readCounters": lambda: no_counts,
            "removeDevice": lambda *_: _OK,
            "replaceAddressTableEntry": self._replace_address,
            "setConcentrator": lambda *_: _OK,
            "setConfigurationValue": self._set_configuration,
            "setExtendedTimeout": self._set_timeout,
            "setInitialSecurityState": self._set_security,
            "setManufacturerCode": lambda _: (),
            "setMulticastTableEntry": self._set_group,
            "setPolicy": self._set_policy,
            "setRadioPower": lambda _: _OK,
            "setSourceRouteDiscoveryMode": lambda _: (0,),
            "setValue": self._set_value,
            "startScan": self._scan,
            "tokenFactoryReset": self._erase,
        }

    def reset(self) -> None:
        """Start again with what is in flash."""
        self.is_up = self._network.install_codes_only = False
        self.endpoints.clear()
        self.configuration.clear()
        self._groups.clear()
        self.keys.reset()

    @property
    def _address(self) -> t.EUI64:
        return t.EUI64.convert(self._network.settings.ieee)

    def _add_endpoint(
        self,
        endpoint: int,
        profile: int,
        device_type: int,
        _version: int,
        server_count: int,
        _client_count: int,
        clusters: Sequence[int],
        _rest: Sequence[int],
    ) -> Answer:
        # bellows turns this refusal into StackAlreadyRunning.
        if self.is_up:
            return (t.EzspStatus.ERROR_INVALID_CALL,)
        servers, clients = clusters[:server_count], clusters[server_count:]
        self.endpoints.append(
            simple_descriptor(endpoint, profile, device_type, servers, clients)
        )
        return _OK

    def _get_configuration(self, setting: int) -> Answer:
        return *_OK, self.configuration.get(setting, 0)

    def _set_configuration(self, setting: int, value: int) -> Answer:
        if self.is_up:
            return (t.EzspStatus.ERROR_INVALID_CALL,)
        self.configuration[setting] = value
        if setting == t.EzspConfigId.CONFIG_KEY_TABLE_SIZE:
            self.keys.table_size = value
        return _OK

    def _get_value(self, name: int) -> Answer:
        if name == t.EzspValueId.VALUE_VERSION_INFO:
            return *_OK, _VERSION_INFO
        return t.EzspStatus.ERROR_INVALID_ID, b""

    def _set_value(self, name: int, value: bytes) -> Answer:
        if name == t.EzspValueId.VALUE_NWK_FRAME_COUNTER:
            self._network.settings.frame_counter = int.from_bytes(value, "little")
        return _OK

    def _set_policy(self, policy: int, decision: int) -> Answer:
        if policy == t.EzspPolicyId.TRUST_CENTER_POLICY:
            only_codes = t.EzspDecisionBitmask.JOINS_USE_INSTALL_CODE_KEY
            self._network.install_codes_only = bool(decision & only_codes)
        return _OK

    def _set_group(self, index: int, entry: Any) -> Answer:
        self._groups[index] = entry
        return _OK

    def _set_timeout(self, ieee: t.EUI64, is_long: bool) -> Answer:
        self._long_timeouts[str(ieee)] = is_long
        return ()

    def _replace_address(
        self, _index: int, ieee: t.EUI64, _nwk: int, is_long: bool
    ) -> Answer:
        self._set_timeout(ieee, is_long)
        return *_OK, t.EUI64.UNKNOWN, _NO_NODE, False

    def _look_up(self, ieee: t.EUI64) -> Answer:
        node = self._network.nodes.get(str(ieee))
        return (node.nwk if node and node.joined else _NO_NODE,)

    def _permit(self, seconds: int) -> Answer:
        self._network.permit(seconds)
        return _OK

    def _resume(self, _options: int) -> Answer:
        if not self._network.settings.formed:
            return (t.EmberStatus.NOT_JOINED,)
        self.is_up = True
        self._notify("stackStatusHandler", t.EmberStatus.NETWORK_UP)
        return _OK

    def _form(self, parameters: Any) -> Answer:
        settings = self._network.settings
        settings.formed = True
        settings.extended_pan_id = str(parameters.extendedPanId)
        settings.pan_id = int(parameters.panId)
        settings.channel = int(parameters.radioChannel)
        # The stack ignores the update id that it is given (bellows).
        settings.update_id = 0
        return self._resume(0)

    def _erase(self, *_kept: bool) -> Answer:
        self._network.settings.formed = False
        return ()

    def _leave(self) -> Answer:
        self.is_up = self._network.settings.formed = False
        self._notify("stackStatusHandler", t.EmberStatus.NETWORK_DOWN)
        return _OK

    def _parameters(self) -> Answer:
        settings = self._network.settings
        parameters = t.EmberNetworkParameters(
            extendedPanId=t.ExtendedPanId.convert(settings.extended_pan_id),
            panId=settings.pan_id,
            radioTxPower=8,
            radioChannel=settings.channel,
            joinMethod=t.EmberJoinMethod.USE_MAC_ASSOCIATION,
            nwkManagerId=COORDINATOR,
            nwkUpdateId=settings.update_id,
            channels=t.Channels.ALL_CHANNELS,
        )
        status = t.EmberStatus.SUCCESS if self.is_up else t.EmberStatus.NOT_JOINED
        return status, t.EmberNodeType.COORDINATOR, parameters

    def _set_security(self, state: Any) -> Answer:
        self._network.settings.network_key = bytes(state.networkKey).hex()
        self._hashed_key_seed = bytes(state.preconfiguredKey)
        return _OK

    def _export_key(self, context: Any) -> Answer:
        if context.core_key_type == t.SecurityManagerKeyType.NETWORK:
            return bytes.fromhex(self._network.settings.network_key), t.sl_Status.OK
        return self._hashed_key_seed, t.sl_Status.OK

    def _network_key_info(self) -> Answer:
        counter = self._network.settings.frame_counter
        return *_OK, t.SecurityManagerNetworkKeyInfo(True, False, 0, 0, counter)

    def _scan(self, kind: int, channels: t.Channels, _duration: int) -> Answer:
        if kind == t.EzspNetworkScanType.ENERGY_SCAN:
            for channel in channels:
                self._notify("energyScanResultHandler", channel, QUIET_CHANNEL_RSSI)
        self._notify("scanCompleteHandler", 0, *_OK)
        return _OK
