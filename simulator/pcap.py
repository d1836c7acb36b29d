"""Frames as a capture file that Wireshark and TShark decode.

The file shows what a sniffer with every key would: IEEE 802.15.4, network and APS
headers around each payload, with no security headers.
"""

from collections.abc import Iterable
from pathlib import Path
import struct
from typing import BinaryIO

from .log import Fate, LoggedFrame

_IEEE_802_15_4_WITHOUT_CHECKSUM = 230
_MAC_DATA_WITH_SHORT_ADDRESSES = 0x8841
_NETWORK_DATA = 0x0008
_APS_BROADCAST = 0x08
_RADIUS = 30


class PcapWriter:
    """Writes frames as they come: `network.taps.append(PcapWriter(file))`."""

    def __init__(self, file: BinaryIO, pan_id: int = 0x5E01) -> None:
        self._file = file
        self._pan_id = pan_id
        self._count = 0
        link_type = _IEEE_802_15_4_WITHOUT_CHECKSUM
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 0xFFFF, link_type))

    def __call__(self, frame: LoggedFrame) -> None:
        """Append a frame, unless it was too long to be sent at all."""
        if frame.fate is Fate.TOO_LONG:
            return
        self._count = count = (self._count + 1) % 256
        mac = struct.pack(
            "<HBHHH",
            _MAC_DATA_WITH_SHORT_ADDRESSES,
            count,
            self._pan_id,
            0xFFFF if frame.is_broadcast else frame.destination,
            frame.source,
        )
        network = struct.pack(
            "<HHHBB", _NETWORK_DATA, frame.destination, frame.source, _RADIUS, count
        )
        aps = struct.pack(
            "<BBHHBB",
            _APS_BROADCAST if frame.is_broadcast else 0,
            frame.destination_endpoint,
            frame.cluster,
            frame.profile,
            frame.source_endpoint,
            count,
        )
        packet = mac + network + aps + frame.data
        stamp = divmod(round(frame.time * 1_000_000), 1_000_000)
        self._file.write(
            struct.pack("<IIII", *stamp, len(packet), len(packet)) + packet
        )
        self._file.flush()


def write_pcap(frames: Iterable[LoggedFrame], path: Path) -> None:
    """Write a log of frames to a file."""
    with path.open("wb") as file:
        writer = PcapWriter(file)
        for frame in frames:
            writer(frame)
