"""What a ConBee's firmware holds: network parameters and endpoint slots."""

import struct

from zigpy_deconz.api import NetworkParameter as Parameter

from simulator.frames import (
    COORDINATOR,
    HOME_AUTOMATION,
    ieee_from_bytes,
    ieee_to_bytes,
    u16,
)
from simulator.network import Network

from .base import WELL_KNOWN_KEY

_NO_PAN = 0xFFFF
_CONFIGURATION_TOOL = 0x0005


def _empty_endpoint(number: int) -> bytes:
    return struct.pack("<BHHBxx", number, HOME_AUTOMATION, _CONFIGURATION_TOOL, 1)


class Memory:
    """Parameters as bytes, of which the network's own live in its settings."""

    def __init__(self, network: Network) -> None:
        self._network = network
        # A simple descriptor in each slot.
        self.endpoints = [_empty_endpoint(number) for number in (1, 2, 3)]
        self._others: dict[int, bytes] = {
            Parameter.nwk_address: u16(COORDINATOR),
            Parameter.aps_designed_coordinator: b"\x01",
            Parameter.security_mode: b"\x03",
            Parameter.protocol_version: u16(0x010E),
        }

    def read(self, parameter: int, index: bytes) -> bytes | None:
        """Return a parameter, or None if the firmware has no such thing."""
        settings = self._network.settings
        match parameter:
            case Parameter.mac_address | Parameter.trust_center_address:
                return ieee_to_bytes(settings.ieee)
            case Parameter.nwk_extended_panid | Parameter.aps_extended_panid:
                return ieee_to_bytes(settings.extended_pan_id)
            case Parameter.nwk_panid:
                return u16(settings.pan_id if settings.formed else _NO_PAN)
            case Parameter.current_channel:
                return bytes([settings.channel])
            case Parameter.channel_mask:
                return struct.pack("<I", 1 << settings.channel)
            case Parameter.nwk_update_id:
                return bytes([settings.update_id])
            case Parameter.nwk_frame_counter:
                return struct.pack("<I", settings.frame_counter)
            case Parameter.network_key:
                return index + bytes.fromhex(settings.network_key)
            case Parameter.link_key:
                keys = self._network.link_keys
                return index + keys.get(ieee_from_bytes(index), WELL_KNOWN_KEY)
            case Parameter.configure_endpoint if index[0] < len(self.endpoints):
                return index + self.endpoints[index[0]]
        return self._others.get(parameter)

    def write(self, parameter: int, value: bytes) -> None:
        """Change a parameter."""
        settings, number = self._network.settings, int.from_bytes(value, "little")
        match parameter:
            case Parameter.mac_address:
                settings.ieee = ieee_from_bytes(value)
            case Parameter.aps_extended_panid:
                settings.extended_pan_id = ieee_from_bytes(value)
            case Parameter.nwk_panid:
                settings.pan_id, settings.formed = number, number != _NO_PAN
            case Parameter.channel_mask:
                settings.channel = max(number.bit_length() - 1, 0)
            case Parameter.nwk_update_id:
                settings.update_id = number
            case Parameter.nwk_frame_counter:
                settings.frame_counter = number
            case Parameter.network_key:
                settings.network_key = value[1:].hex()
            case Parameter.link_key if value[8:] != WELL_KNOWN_KEY:
                self._network.link_keys[ieee_from_bytes(value[:8])] = value[8:]
            case Parameter.permit_join:
                self._network.permit(number)
            case Parameter.configure_endpoint:
                self.endpoints[value[0]] = value[1:]
            case _:
                self._others[parameter] = value
