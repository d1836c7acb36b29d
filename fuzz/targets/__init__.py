"""Each target is a module with `run(data)` and `seeds()`. `run` raises on a finding."""

from collections.abc import Iterable
from importlib import import_module
from typing import Protocol, cast

NAMES = ("frames", "text", "meter", "stored", "esi", "gateways")


class Target(Protocol):
    MAX_SIZE: int
    """Bytes of input worth trying."""
    STEPS: tuple[int, int]
    """The calls and loop turns allowed: a fixed number, and so many for each byte."""
    MEMORY: tuple[int, int]
    """The same for the bytes allocated at the peak."""

    def run(self, data: bytes) -> None: ...

    def seeds(self) -> Iterable[bytes]: ...


def load(name: str) -> Target:
    return cast(Target, import_module(f"{__name__}.{name}"))
