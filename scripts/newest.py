"""Run the tests on the newest Home Assistant, in an environment of its own.

Usage: scripts/test-newest [PYTEST ARGUMENTS]

Home Assistant pins every package, and an index may lack one of a new release's pins.
The nearest older version stands in then, and the last lines name each such pin.
"""

from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
import json
import os
from pathlib import Path
import subprocess
import sys
import sysconfig

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from .bootstrap import HOME, ROOT, index_options, say

FOLDER = HOME / "newest"
PYTHON = FOLDER / "bin" / "python"
PACKAGES = sysconfig.get_path("purelib", "venv", {"base": FOLDER})
CORE, PLUGIN = "homeassistant", "pytest-homeassistant-custom-component"
UV = (sys.executable, "-m", "uv", "--quiet")
ALL_TESTS = ("-q", "-n", "auto", "--maxprocesses", "4", "--dist", "loadgroup")


def install(*arguments: object) -> bool:
    command = [*UV, "pip", "install", "-p", PYTHON, *index_options(), *arguments]
    result = subprocess.run(list(map(str, command)), capture_output=True, check=False)
    return result.returncode == 0


def installed(name: str) -> Distribution | None:
    return next(iter(distributions(name=name, path=[PACKAGES])), None)


def is_met(requirement: Requirement) -> bool:
    found = installed(requirement.name)
    return found is not None and requirement.specifier.contains(found.version, True)


def requirements_of(name: str) -> list[Requirement]:
    found = installed(name)
    listed = map(Requirement, (found and found.requires) or ())
    return [each for each in listed if not each.marker or each.marker.evaluate()]


def integration_pins() -> list[Requirement]:
    """What the installed release's integrations want of the packages that we use."""
    ours = {canonicalize_name(each.name) for each in distributions(path=[PACKAGES])} - {
        CORE
    }
    pins = {
        Requirement(text)
        for manifest in Path(PACKAGES, CORE, "components").glob("*/manifest.json")
        for text in json.loads(manifest.read_bytes()).get("requirements", ())
    }
    return sorted((p for p in pins if canonicalize_name(p.name) in ours), key=str)


def meet(wanted: Iterable[Requirement], seen: set[Requirement]) -> None:
    """Install each alone, so that one pin that is not to be had stops no other."""
    for requirement in wanted:
        if requirement in seen or requirement.name == CORE:
            continue
        seen.add(requirement)
        if is_met(requirement):
            continue
        older = str(requirement).replace("==", "<=")
        if install("--no-deps", requirement) or install("--no-deps", "-U", older):
            meet(requirements_of(requirement.name), seen)


def unmet(wanted: Iterable[Requirement]) -> list[str]:
    return sorted(
        f"{each} (has {found.version if (found := installed(each.name)) else 'none'})"
        for each in wanted
        if not is_met(each)
    )


def set_up() -> set[Requirement]:
    """Return every pin that the newest release and the test plugin have."""
    venv = ("venv", "--clear", "--no-project", "-p", sys.executable, str(FOLDER))
    subprocess.run([*UV, *venv], check=True)
    if not (
        install("-r", ROOT / "requirements" / "dev.txt")
        and install("--no-deps", "-U", CORE, PLUGIN)
    ):
        sys.exit("The packages could not be installed. This needs PyPI.")
    seen: set[Requirement] = set()
    # Where the plugin lags behind, the release's own pins come last, and win.
    meet(requirements_of(PLUGIN), set())
    meet([*integration_pins(), *requirements_of(CORE)], seen)
    return seen | {each for each in requirements_of(PLUGIN) if each.name == CORE}


def main() -> int:
    say(f"Setting up {FOLDER}")
    pins = set_up()
    variables = {"PYTHONHASHSEED": "0", **os.environ, "SE_METERING_VENV": str(FOLDER)}
    pytest = (str(PYTHON), "-m", "pytest", "-p", "tests.newest")
    command = [*pytest, *(sys.argv[1:] or ALL_TESTS)]
    status = subprocess.run(command, cwd=ROOT, env=variables, check=False).returncode
    for name in (CORE, "zha", "zigpy"):
        say(f"{name} {(found := installed(name)) and found.version}")
    say("\n  ".join(["Pins that could not be met:", *(unmet(pins) or ["none"])]))
    return status


if __name__ == "__main__":
    sys.exit(main())
