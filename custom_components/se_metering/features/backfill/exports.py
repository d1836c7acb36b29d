"""The folder of exported files. Everything here blocks, and belongs in an executor."""

from collections.abc import Callable
from io import TextIOBase
import os
from pathlib import Path
import re
from tempfile import NamedTemporaryFile
from typing import cast

FILE_NAME = re.compile(r"\w[\w .()-]{0,99}")
"""No separator and no leading dot, so a name cannot leave the folder."""


def is_file_name(name: str) -> bool:
    return bool(FILE_NAME.fullmatch(name)) and len(name.encode()) < 200


def write_export(path: Path, write: Callable[[TextIOBase], int]) -> int:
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
            Path(file.name).replace(path)
    return count
