"""Cuts one input into a series of pieces, each a choice and some bytes."""

from collections import deque
import json
from pathlib import Path

SHARED = Path(__file__).parents[2] / "shared"

type Piece = tuple[int, bytes]


def split(data: bytes) -> deque[Piece]:
    pieces: deque[Piece] = deque()
    position = 0
    while position + 2 <= len(data):
        choice, size = data[position : position + 2]
        position += 2 + size
        pieces.append((choice, data[position - size : position]))
    return pieces


def join(*pieces: Piece) -> bytes:
    return b"".join(bytes([choice, len(data)]) + data for choice, data in pieces)


def reference_frames() -> list[tuple[int, bytes]]:
    """Each with its cluster. There are none where the shared material is absent."""
    if not (path := SHARED / "spec/frames.json").exists():
        return []
    groups = json.loads(path.read_text())
    return [
        (int(each["cluster"], 16), bytes.fromhex(each["hex"]))
        for each in groups["metering"] + groups["neighbours"]
    ]
