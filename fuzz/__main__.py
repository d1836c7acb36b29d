"""Fuzz the parsers with atheris, one target after the other."""

import argparse
from hashlib import sha1
from importlib import import_module
from pathlib import Path
import subprocess
import sys

from . import targets
from .limits import TooMuchWorkError, run_within_limits
from .world import world

HOME = Path(__file__).parents[1] / ".fuzz"
_SLOWEST_RUN = 60


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/fuzz", description=__doc__)
    option = parser.add_argument
    option("names", nargs="*", choices=targets.NAMES, help="default: all")
    option("--seconds", type=int, default=600, help="for each target; default 600")
    option("--replay", type=Path, metavar="FILE", help="run one saved input instead")
    option("--child", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.seconds < 1:
        parser.error("--seconds must be at least 1")
    if arguments.replay and not (
        len(arguments.names) == 1 and arguments.replay.is_file()
    ):
        parser.error("--replay needs one target and a file")
    return arguments


def _fuzz(name: str, seconds: int) -> None:
    """atheris ends the process, so this has one of its own."""
    atheris = import_module("atheris")
    with atheris.instrument_imports(
        include=["custom_components", "simulator"],
        exclude=["custom_components.se_metering.protocol.curves"],
    ):
        target = targets.load(name)
    (corpus := HOME / name).mkdir(parents=True, exist_ok=True)
    options = (
        f"-max_total_time={seconds}",
        f"-max_len={target.MAX_SIZE}",
        f"-timeout={_SLOWEST_RUN}",
        f"-artifact_prefix={HOME}/{name}-",
        "-entropic_scale_per_exec_time=1",
        "-print_final_stats=1",
    )
    with world():
        for seed in target.seeds():
            (corpus / sha1(seed).hexdigest()).write_bytes(seed)
        atheris.Setup([name, *options, str(corpus)], target.run)
        atheris.Fuzz()


def _replay(name: str, files: list[Path]) -> bool:
    """Instrumented code takes other steps, so the limits are checked afterwards."""
    target, passed = targets.load(name), True
    with world():
        for path in files:
            # Once unmeasured, for whatever is built on first use.
            target.run(data := path.read_bytes())
            try:
                run_within_limits(target, data)
            except TooMuchWorkError as error:
                print(f"{path}: {error}")
                passed = False
    print(f"{name}: {len(files)} inputs held against the limits")
    return passed


def main() -> int:
    arguments = _arguments()
    if arguments.child:
        _fuzz(arguments.names[0], arguments.seconds)
    if arguments.replay:
        return not _replay(arguments.names[0], [arguments.replay])
    failed = []
    for name in arguments.names or targets.NAMES:
        child = ("-m", "fuzz", "--child", f"--seconds={arguments.seconds}", name)
        crashed = subprocess.run([sys.executable, *child], check=False).returncode
        if crashed or not _replay(name, sorted((HOME / name).iterdir())):
            failed.append(name)
    print(f"Findings in: {', '.join(failed)}" if failed else "No findings")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(int(main()))
