"""`scripts/demo` as a user runs it in a terminal."""

from importlib.metadata import packages_distributions, version
import json
import os
import re
import signal
import subprocess
import sysconfig
import time
import venv

from packaging.utils import canonicalize_name

from scripts.release import ROOT
from simulator.demo.loopback_hass import REFUSED
from simulator.recordings import load_recordings

COMMAND = ROOT / "scripts/demo"
STRANGER = "stranger"
PATIENCE = 400

HTML_NAME = "<img src=x onerror=alert(1)>"
HTML_TIER = "<b id=x>Peak</b>"
HTML_METER = {
    "manufacturer": "<script>alert(2)</script>",
    "model": HTML_NAME,
    "endpoints": {
        "1": {
            "profile": "0x0104",
            "device_type": "0x0053",
            "in_clusters": ["0x0000", "0x0702"],
            "out_clusters": [],
            "metering": {
                "attributes": {
                    "0x0000": 1_234_567,
                    "0x0020": HTML_TIER,
                    # Tampering
                    "0x0200": 0x04,
                    "0x0300": 0,
                    "0x0301": 1,
                    "0x0302": 1000,
                    # Six digits and two decimals, with leading zeros
                    "0x0303": 0x32,
                    "0x0306": 0,
                    "0x0308": "<a id=x href=/x>1</a>",
                    "0x0400": -1500,
                }
            },
        }
    },
}


def problems_in(log):
    """Errors, our own warnings, and any attempt to leave loopback."""
    problem = re.compile(
        rf" (ERROR|CRITICAL) |{REFUSED}|Detected (blocking|that)"
        r"| WARNING .*\[custom_components"
    )
    return [line for line in log.read_text().splitlines() if problem.search(line)]


def demo_environment(folder):
    """Ours, less the packages that `scripts/demo` does not install."""
    pins = (ROOT / "requirements/demo.txt").read_text()
    installed = set(re.findall(r"^([\w-]+)==", pins, re.MULTILINE))
    # A newer release needs packages that the pins do not know.
    is_pinned = f"homeassistant=={version('homeassistant')}" in pins
    hidden = [
        module
        for module, owners in packages_distributions().items()
        if is_pinned and installed.isdisjoint(map(canonicalize_name, owners))
    ]
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "demo.pth").write_text(
        f"{sysconfig.get_path('purelib')}\n"
        f"import sys; sys.modules.update(dict.fromkeys({hidden}))\n"
    )
    return os.environ | {"SE_METERING_VENV": str(folder)}


class RunningDemo:
    def __init__(self, folder):
        self.folder = folder
        self.config = folder / "config"
        self.environment = demo_environment(folder / "venv")
        self.html_file = folder / "html.json"
        self.html_file.write_text(json.dumps(HTML_METER))
        self.html_ieee = load_recordings(self.html_file)[0].node.ieee
        self.command = COMMAND
        self.process = self.radio = None

    @property
    def output(self):
        return (self.folder / "output").read_text()

    @property
    def problems(self):
        found = problems_in(self.config / "hass-output.log")
        # Home Assistant logs each refusal of the user whom a test has given no rights.
        return [each for each in found if f"(unauthorized) {STRANGER} " not in each]

    def start(self, *meters, flags=()):
        options = [*flags, "--port", "0", "--config", self.config]
        if self.radio:
            options += ["--radio", self.radio]
        for path in (self.html_file, *meters):
            options += ["--meter", path]
        with (self.folder / "output").open("w") as output:
            self.process = subprocess.Popen(
                [self.command, *options],
                cwd=self.folder,
                env=self.environment,
                stdout=output,
                stderr=output,
                process_group=0,
            )
        deadline = time.monotonic() + PATIENCE
        while "Ctrl-C" not in self.output:
            assert self.process.poll() is None, self.output
            assert time.monotonic() < deadline, self.output
            time.sleep(0.2)
        self.url = re.search(r"http://127\.0\.0\.1:\d+", self.output)[0]

    def stop(self):
        """Press Ctrl-C, which signals the whole group, and return the exit code."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGINT)
        try:
            return self.process.wait(90)
        finally:
            self.process.kill()
