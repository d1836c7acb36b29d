"""Run Home Assistant with ZHA, a virtual stick, simulated meters and SE Metering."""

import argparse
import asyncio
from contextlib import suppress
from pathlib import Path
import signal
import sys

from simulator.recordings import Recording, RecordingError, load_recordings
from simulator.sticks import STICKS

from .errors import DemoError
from .folder import CHECKOUT
from .gateways import KINDS
from .launcher import Demo, free_port, say
from .state import claim


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 0xFFFF:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 65535")
    return int(text)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/demo", description=__doc__)
    option = parser.add_argument
    option("--port", type=_port, default=8123, help="default 8123; 0 takes a free one")
    option(
        "--config",
        type=Path,
        default=CHECKOUT / ".demo",
        metavar="FOLDER",
        help="where the demo keeps its data; default .demo in the checkout",
    )
    option(
        "--meter",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="also run a diagnostics download, device file or fault file; repeatable",
    )
    option(
        "--gateway",
        choices=KINDS,
        action="append",
        default=[],
        help="also read a utility's meter through this gateway; repeatable",
    )
    option("--radio", choices=STICKS, default="ziggurat", help="default ziggurat")
    option("--pcap", type=Path, metavar="FILE", help="write the frames for Wireshark")
    return parser.parse_args()


def _recordings(paths: list[Path]) -> list[Recording]:
    by_address: dict[str, Recording] = {}
    for path in paths:
        try:
            by_address |= {found.node.ieee: found for found in load_recordings(path)}
        except RecordingError as error:
            raise DemoError(f"Cannot run this meter: {error}") from error
    return list(by_address.values())


async def _run(arguments: argparse.Namespace) -> None:
    recordings = _recordings(arguments.meter)
    port = free_port(arguments.port)
    folder = arguments.config.absolute()
    with claim(folder) as state:
        for kind in arguments.gateway:
            state.gateway_ports.setdefault(kind, 0)
        demo = Demo(folder, state, port, arguments.radio, recordings, arguments.pcap)
        running = asyncio.create_task(demo.run())

        def stop() -> None:
            if not running.cancelling():
                running.cancel()
                with suppress(OSError):  # The terminal may be gone.
                    say("\nStopping")

        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, stop)
        with suppress(asyncio.CancelledError):
            await running


def main() -> int:
    """Run the demo, and return its exit code."""
    status = 0
    try:
        asyncio.run(_run(_arguments()))
    except* DemoError as errors:
        print(*errors.exceptions, sep="\n", file=sys.stderr)
        status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
