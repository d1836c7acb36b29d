"""TShark's opinion of the frames that went over the air."""

from pathlib import Path
import shutil
import subprocess
import tempfile
from xml.etree import ElementTree

import pytest

from simulator.pcap import write_pcap

_EXPERT_ERROR = str(0x00800000)


class Packet(dict):
    """Each field's shown values by its name: packet["zbee_zcl.cmd.id"] == ["0x00"]."""

    @property
    def malformed(self):
        severities = self.get("_ws.expert.severity", ())
        return "_ws.malformed" in self or _EXPERT_ERROR in severities

    def numbers(self, name):
        """Return a field's values as integers."""
        return [int(shown, 0) for shown in self.get(name, ())]


def dissect(frames, display_filter=None):
    """Return a Packet for each logged frame. One call takes about half a second."""
    if (tshark := shutil.which("tshark")) is None:
        pytest.skip("TShark is not installed")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "air.pcap")
        write_pcap(frames, path)
        command = [tshark, "-n", "-r", path, "-T", "pdml"]
        # Left on, these claim some unencrypted Zigbee frames for themselves.
        for protocol in ("6lowpan", "lwm", "zbee_nwk_gp"):
            command += ["--disable-protocol", protocol]
        if display_filter:
            command += ["-Y", display_filter]
        output = subprocess.run(command, capture_output=True, check=True).stdout
    packets = []
    for element in ElementTree.fromstring(output).iter("packet"):
        packet = Packet()
        for field in element.iter():
            if name := field.get("name"):
                packet.setdefault(name, []).append(field.get("show", ""))
        packets.append(packet)
    return packets
