"""The folder of exported files. Everything here blocks, and belongs in an executor."""

from collections.abc import Callable
from io import TextIOBase
import os
from pathlib import Path
import re
from secrets import token_hex
import shutil
from tempfile import NamedTemporaryFile
import time
from typing import cast

FILE_NAME = re.compile(r"\w[\w .()-]{0,99}")
"""No separator and no leading dot, so a name cannot leave the folder."""
COPY_NAME = re.compile(r"(\d{1,12})-[0-9a-f]{16}")
"""The time at which the copy may go, and what tells it from others."""


def is_file_name(name: str) -> bool:
    return bool(FILE_NAME.fullmatch(name)) and len(name.encode()) < 200


def new_copy(folder: Path, life: float) -> Path:
    """Name a copy for a link to serve, and delete those whose links have expired."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    now = time.time()
    for path in folder.iterdir():
        if (name := COPY_NAME.fullmatch(path.name)) and int(name[1]) < now:
            path.unlink(missing_ok=True)
    return folder / f"{now + life + 1:.0f}-{token_hex(8)}"


def write_export(
    path: Path,
    write: Callable[[TextIOBase], int],
    on_written: Callable[[Path], object] = lambda _: None,
) -> int:
    """Put a file in place whole, unless `write` counts nothing in it."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with NamedTemporaryFile(
        "w",
        # Each write lets go of the interpreter's lock so briefly that the event
        # loop cannot take it, yet starts its wait anew. So write seldom.
        buffering=2**20,
        encoding="utf-8",
        newline="",
        dir=path.parent,
        prefix=".",
        delete_on_close=False,
    ) as file:
        if count := write(cast(TextIOBase, file.file)):
            file.flush()
            os.fsync(file.fileno())
            on_written(Path(file.name))
            Path(file.name).replace(path)
    return count


def keep_copy(written: Path, copy: Path) -> None:
    try:
        copy.hardlink_to(written)
    except OSError:  # Not every file system has hard links.
        shutil.copyfile(written, copy)
