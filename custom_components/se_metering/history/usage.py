"""What goes into an export, whatever its format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo

from ..protocol.enums import Commodity, UnitOfMeasure
from .series import Channel, Reading


@dataclass(frozen=True, slots=True)
class Series:
    channel: Channel
    unit: UnitOfMeasure
    readings: Callable[[], Iterator[Reading]]
    """Starts a pass over the readings, which are never all in memory at once."""
    step: int
    """The meter's resolution, as an amount."""


@dataclass(frozen=True, slots=True)
class Usage:
    meter: str
    """Ids derive from this, but it does not appear in the file."""
    name: str
    commodity: Commodity
    zone: tzinfo
    created: int
    series: Sequence[Series]
