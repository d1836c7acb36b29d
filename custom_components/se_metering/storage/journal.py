"""Files that only grow: a header, then one checksummed JSON record per line.

Everything here blocks, and belongs in an executor.
"""

from collections.abc import Callable, Iterable
from itertools import count
import json
import os
from pathlib import Path
from typing import Any
from zlib import crc32

from homeassistant.util.file import write_utf8_file_atomic

from .codec import DAMAGE

VERSION = 1
SUFFIX = ".log"
DAMAGED = ".damaged"

type JournalEntry = dict[str, Any]


class NewerFormatError(Exception):
    """A later release wrote this file. It is left exactly as it is."""


def _line(record: JournalEntry) -> bytes:
    text = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %b\n" % (crc32(text), text)


def _parse(line: bytes) -> Any:
    checksum, _, text = line.partition(b" ")
    if int(checksum, 16) != crc32(text):
        raise ValueError("wrong checksum")
    return json.loads(text.decode())


_HEADER = _line({"version": VERSION})


def _replace(path: Path, content: bytes) -> None:
    write_utf8_file_atomic(str(path), content, private=True, mode="wb")


class Journal[T]:
    def __init__(
        self,
        path: Path,
        decode: Callable[[JournalEntry], T],
        on_damage: Callable[[Path], None],
    ) -> None:
        self._path = path
        self._decode = decode
        self._on_damage = on_damage

    def read(self) -> list[T]:
        """Return the records. A damaged file is set aside, its sound lines kept."""
        try:
            content = self._path.read_bytes()
        except FileNotFoundError:
            return []
        # What follows the last newline is a write that was cut off, not damage.
        lines = content.split(b"\n")[:-1]
        has_header = content.startswith(_HEADER)
        if lines and not has_header:
            self._refuse_newer(lines[0])
        records, sound = [], []
        for line in lines[has_header:]:
            try:
                records.append(self._decode(_parse(line)))
            except DAMAGE:
                continue
            sound.append(line + b"\n")
        if not has_header or len(sound) < len(lines) - 1:
            self._set_aside(content, sound)
        return records

    def write(self, records: Iterable[JournalEntry]) -> None:
        """Replace all records. A kill leaves either the old ones or the new."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        _replace(self._path, _HEADER + b"".join(map(_line, records)))

    def append(self, records: Iterable[JournalEntry]) -> None:
        """Add records durably. Call `read` first, which vets the file."""
        if not self._path.exists():
            self.write(records)
            return
        lines = b"".join(map(_line, records))
        with self._path.open("r+b") as file:
            file.truncate(file.seek(file.read().rfind(b"\n") + 1))
            file.write(lines)
            file.flush()
            os.fsync(file.fileno())

    def _refuse_newer(self, header: bytes) -> None:
        try:
            newer = _parse(header)["version"] > VERSION
        except ValueError, KeyError, TypeError:
            return
        if newer:
            raise NewerFormatError(f"{self._path} was written by a newer release")

    def _set_aside(self, content: bytes, sound: list[bytes]) -> None:
        names = (self._path.with_suffix(f".{n}{DAMAGED}") for n in count(1))
        aside = next(name for name in names if not name.exists())
        # In this order, a kill at any point leaves the damaged bytes on disk.
        _replace(aside, content)
        _replace(self._path, _HEADER + b"".join(sound))
        self._on_damage(aside)
