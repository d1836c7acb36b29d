"""The flags by which a mirror tells a sleeping meter that something waits for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from .messaging import MESSAGING_CLUSTER
from .prepayment import PREPAYMENT_CLUSTER
from .tunneling import TUNNELING_CLUSTER
from .zcl import METERING_CLUSTER, PRICE_CLUSTER, Frame

FLAG_WORDS = 8
"""They are the client attributes 0x0000 to 0x0007."""
FUNCTIONAL = 0
REPORTING_STATUS, REPORTING_COMPLETE = 0xFFFE, 1

NO_SCHEME, SCHEME_A, SCHEME_B = 0, 1, 2
CUSTOM_SCHEMES = frozenset({NO_SCHEME, *range(0x81, 0xFF)})
PREDEFINED_ORDERS = {SCHEME_A: 0x0FFFFFFF, SCHEME_B: 0x01234FFF}
_EMPTY_SLOT = 0xF


class Functional(IntEnum):
    """The bits of the first word that stand for no one command."""

    STAY_AWAKE_HAN = 4
    PUSH_HISTORICAL_METERING = 6
    PUSH_HISTORICAL_PREPAYMENT = 9
    PUSH_STATIC_BASIC = 12
    PUSH_STATIC_METERING = 13
    PUSH_STATIC_PREPAYMENT = 14


class HistoricalPeriod(IntEnum):
    """The three bits that ask for historical data."""

    DAY = 1
    WEEK = 2
    MONTH = 6
    YEAR = 7


class Flag(NamedTuple):
    word: int
    bit: int


class CommandId(NamedTuple):
    """A command that travels towards the meter."""

    cluster: int
    command: int

    @classmethod
    def of(cls, cluster: int, frame: Frame) -> CommandId | None:
        """None for a frame that no flag can stand for."""
        meter_is_server = cluster in (METERING_CLUSTER, PREPAYMENT_CLUSTER)
        if frame.cluster_specific and frame.to_client != meter_is_server:
            return cls(cluster, frame.command)
        return None


STAY_AWAKE = Flag(FUNCTIONAL, Functional.STAY_AWAKE_HAN)

# By word and cluster: the command of each bit.
_STANDARD: dict[tuple[int, int], dict[int, int]] = {
    (0, MESSAGING_CLUSTER): {16: 0x00, 17: 0x03},
    (0, METERING_CLUSTER): {18: 0x0B, 19: 0x0C, 20: 0x0E, 22: 0x06, 23: 0x08},
    (0, TUNNELING_CLUSTER): {21: 0x01},
    (1, PRICE_CLUSTER): dict(enumerate((0, 1, 4, 2, 3, 7, 9, 10, 5, 6, 13)))
    | {12: 0x0C, 13: 0x0B, 14: 0x08, 15: 0x0E},
    (3, PREPAYMENT_CLUSTER): dict(enumerate((0, *range(2, 13)))),
}
STANDARD_FLAGS = {
    CommandId(cluster, command): Flag(word, bit)
    for (word, cluster), commands in _STANDARD.items()
    for bit, command in commands.items()
}


def words_in(order: int) -> tuple[int, ...] | None:
    """The flag words that a flag order names, or None if it uses a reserved slot."""
    slots = (order >> shift & 0xF for shift in range(28, -1, -4))
    words = tuple(slot for slot in slots if slot != _EMPTY_SLOT)
    return words if all(word < FLAG_WORDS for word in words) else None


@dataclass(frozen=True, slots=True)
class Scheme:
    """Which flag words a meter looks at, and what their bits mean."""

    id: int = NO_SCHEME
    order: int = PREDEFINED_ORDERS[SCHEME_A]
    allocations: Mapping[int, tuple[CommandId | None, ...]] = field(
        default_factory=dict
    )
    """By word, the command of each bit, in place of the standard's."""

    @property
    def words(self) -> tuple[int, ...]:
        return words_in(self.order) or ()

    def flag_of(self, command: CommandId | None) -> Flag:
        """The flag that announces a command; without one, the meter must stay awake."""
        if command is None:
            return STAY_AWAKE
        for word, commands in self.allocations.items():
            if word in self.words and command in commands:
                return Flag(word, commands.index(command))
        flag = STANDARD_FLAGS.get(command)
        if flag and flag.word in self.words and flag.word not in self.allocations:
            return flag
        return STAY_AWAKE
