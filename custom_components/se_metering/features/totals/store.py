"""Where each total's statistics may not join up, and what has been taken back."""

from dataclasses import dataclass, field
from typing import Self

from ...meter.state import Jump, MeterState
from ...protocol.scale import Dimension
from ...storage.records import RecordStore


@dataclass(slots=True)
class Seam:
    """A total is shown anew, beside statistics that may have ended on any number.

    Amounts are in the base unit of the dimension.
    """

    opened_at: float
    stored_at: float | None = None
    """When the guard that we started with had last read it."""
    checked_until: float = 0.0
    read_at: float | None = None
    """When the meter confirmed the total. Until then, a stored one may be shown."""
    total: float = 0.0
    """As it was then."""
    offset: float = 0.0
    jumped: float = 0.0
    """The jumps of that very moment that `total` includes."""
    gained: float = 0.0
    """The use that the guard has seen across the seam."""
    foreign: bool = False
    """The statistics were another meter's."""


@dataclass(slots=True)
class Booked:
    """A jump that has been taken back. A restored database may need it again."""

    at: float
    amount: float
    backdated: bool = False

    @classmethod
    def of(cls, jump: Jump) -> Self:
        return cls(jump.at, float(jump.amount), jump.backdated)


@dataclass(slots=True)
class Register:
    dimension: Dimension
    entity_id: str | None = None
    seam: Seam | None = None
    booked: list[Booked] = field(default_factory=list)


@dataclass(slots=True)
class Books:
    registers: dict[int, Register] = field(default_factory=dict)

    def not_use(self, known: MeterState, attribute_id: int, since: float) -> float:
        """The sum of a register's jumps from a time on, taken back or not."""
        register = self.registers.get(attribute_id)
        waiting = [
            Booked.of(each)
            for each in known.jumps
            if each.attribute_id == attribute_id and each.since is None
        ]
        booked = register.booked if register else []
        return sum(each.amount for each in (*waiting, *booked) if each.at >= since)


class BookStore(RecordStore[Books]):
    NAME = "books"
    KIND = Books
