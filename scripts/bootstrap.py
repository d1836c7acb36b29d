"""Set up Python 3.14 and the pinned packages, then run that Python.

Usage: python3 scripts/bootstrap.py demo|dev [ARGUMENTS FOR PYTHON]

Needs only Python 3.11 with pip, and writes only to .venv/ in the checkout.
SE_METERING_VENV names a ready environment to use as it is instead.
"""

import fcntl
import hashlib
import os
from pathlib import Path
import shutil
import subprocess
import sys

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"
TOOLS = HOME / "tools"
VENV = HOME / "env"
UV = TOOLS / "bin" / "uv"

PYTHON_VERSIONS = ">=3.14.2,<3.15"
UV_PIN = "uv==0.13.5"
RATTLER_PIN = "py-rattler==0.28.0"

# Runs in a process of its own, which is ended hard: rattler's threads can crash an
# interpreter that is shutting down.
INSTALL_FROM_CONDA_FORGE = """
import asyncio, os, sys
from rattler import VirtualPackage, install, solve

async def main():
    records = await solve(
        ["conda-forge"], sys.argv[2:], virtual_packages=VirtualPackage.detect()
    )
    await install(records, target_prefix=sys.argv[1], show_progress=False)
    os._exit(0)

asyncio.run(main())
"""


def say(text: str) -> None:
    """Show progress without mixing it into the command's own output."""
    print(text, file=sys.stderr, flush=True)


def run(*command: str | Path, **variables: str) -> None:
    """Run one step of the set-up."""
    subprocess.run(command, check=True, env=os.environ | variables, stdout=sys.stderr)


def output_of(*command: str | Path) -> str:
    """Return what a command prints, or nothing when it fails."""
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    return result.stdout.strip() if result.returncode == 0 else ""


def install_tool(pin: str) -> None:
    """Install a tool beside the environment, leaving the system's Python alone."""
    pip = (sys.executable, "-m", "pip", "install", "--quiet", "--upgrade")
    run(*pip, "--target", TOOLS, pin, PIP_ROOT_USER_ACTION="ignore")


def find_python() -> str:
    """Return a Python that Home Assistant runs on, fetching one if there is none."""
    find = (UV, "python", "find", "--system", "--no-project", PYTHON_VERSIONS)
    if found := output_of(*find):
        return found
    say("Fetching Python 3.14 from conda-forge")
    prefix = HOME / "python"
    shutil.rmtree(prefix, ignore_errors=True)
    install_tool(RATTLER_PIN)
    specs = (f"python{PYTHON_VERSIONS}", "python_abi 3.14.* *_cp314")
    script = (sys.executable, "-c", INSTALL_FROM_CONDA_FORGE)
    run(*script, prefix, *specs, PYTHONPATH=str(TOOLS))
    return str(prefix / "bin" / "python")


def index_options() -> list[str]:
    """Point uv at the package index that pip is set to use."""
    index = os.environ.get("PIP_INDEX_URL") or output_of(
        sys.executable, "-m", "pip", "config", "get", "global.index-url"
    )
    return ["--default-index", index] if index else []


def prepare(group: str) -> None:
    """Bring the environment in line with a group's pins; instant when it is."""
    requirements = ROOT / "requirements" / f"{group}.txt"
    python = VENV / "bin" / "python"
    stamp = VENV / f"{group}.installed"
    digest = hashlib.sha256(requirements.read_bytes()).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    say(f"Setting up {HOME}; this takes a minute or two, once")
    if not UV.exists():
        install_tool(UV_PIN)
    if not python.exists():
        interpreter = find_python()
        run(UV, "venv", "-q", "--clear", "--no-project", "-p", interpreter, VENV)
    say("Installing Home Assistant and the other pinned packages")
    run(UV, "pip", "install", "-q", "-p", python, "-r", requirements, *index_options())
    stamp.write_text(digest)


def environment(group: str) -> Path:
    """Return the folder of an environment that has the group's packages."""
    if ready := os.environ.get("SE_METERING_VENV"):
        if not Path(ready, "bin", "python").exists():
            sys.exit(f"SE_METERING_VENV is set to {ready}, which has no bin/python.")
        return Path(ready).absolute()
    HOME.mkdir(exist_ok=True)
    # Container images set this. Without bytecode, each start compiles Home Assistant.
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(HOME / "bytecode"))
    with (HOME / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            prepare(group)
        except subprocess.CalledProcessError:
            sys.exit(
                "The set-up failed, for the reason above. It needs pip, PyPI, and "
                "either Python 3.14 or conda-forge. Run the command again to carry on."
            )
    return VENV


def main() -> None:
    """Replace this process by the environment's Python."""
    if len(sys.argv) < 2 or sys.argv[1] not in ("demo", "dev"):
        sys.exit(__doc__)
    try:
        programs = environment(sys.argv[1]) / "bin"
    except KeyboardInterrupt:
        sys.exit(130)
    os.environ["PATH"] = f"{programs}{os.pathsep}{os.environ.get('PATH', os.defpath)}"
    os.execv(programs / "python", [str(programs / "python"), *sys.argv[2:]])


if __name__ == "__main__":
    main()
