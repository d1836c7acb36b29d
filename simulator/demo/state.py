"""What the demo remembers between starts, and its claim on the folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
import fcntl
import json
from pathlib import Path
import time
from typing import Any

from homeassistant.util.file import write_utf8_file_atomic

from .errors import DemoError

VERSION = 1
STATE_FILE = "demo.json"
LOCK_FILE = "demo.lock"
HOUR = 3600
PAST_DAYS = 14


def _start_of_history() -> int:
    return int(time.time()) // HOUR * HOUR - PAST_DAYS * 24 * HOUR


@dataclass
class State:
    """Saved as JSON in the configuration folder."""

    version: int = VERSION
    # The meters' totals follow from this, so it stays when the machine's zone changes.
    utc_offset: int = field(default_factory=lambda: time.localtime().tm_gmtoff)
    history_start: int = field(default_factory=_start_of_history)
    network: dict[str, Any] | None = None
    # The meters that got their card; one that the user then removed stays removed.
    on_dashboard: list[str] = field(default_factory=list)
    energy_set_up: bool = False
    # By kind. Home Assistant has stored them, so each gateway keeps its port.
    gateway_ports: dict[str, int] = field(default_factory=dict)
    # Only once, or a start would undo the user's fix.
    plug_spoiled: bool = False

    def save(self, folder: Path) -> None:
        """Write the state, whole or not at all."""
        write_utf8_file_atomic(str(folder / STATE_FILE), json.dumps(asdict(self)))


@contextmanager
def claim(folder: Path) -> Iterator[State]:
    """Take a folder that is new, empty or an earlier demo's, and no other."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()) and not (folder / LOCK_FILE).exists():
            raise DemoError(
                f"{folder} holds files that are not the demo's, and was left alone. "
                "Give --config a new or empty folder."
            )
        lock = (folder / LOCK_FILE).open("w")
    except OSError as error:
        raise DemoError(
            f"Cannot use {folder} as a folder: {error.strerror}."
        ) from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise DemoError(
                f"Another demo is running in {folder}. Stop it, or choose another "
                "folder with --config."
            ) from error
        yield _load(folder / STATE_FILE)


def _load(path: Path) -> State:
    if not path.exists():
        return State()
    try:
        state = State(**json.loads(path.read_bytes()))
        if state.version != VERSION:
            raise ValueError(f"it has version {state.version}")
    except (OSError, TypeError, ValueError) as error:
        raise DemoError(
            f"Cannot read {path} ({error}). Delete its folder to start afresh, or "
            "choose another with --config."
        ) from error
    return state
