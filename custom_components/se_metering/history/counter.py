"""How a counter counts."""

from enum import StrEnum, auto


class CounterKind(StrEnum):
    """What a fall of a register means."""

    LIFETIME = auto()
    """A fault."""
    RESTARTS = auto()
    """A new use, or a new day."""
    NET = auto()
    """Export."""
