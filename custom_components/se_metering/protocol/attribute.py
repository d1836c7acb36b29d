"""What the table says about one attribute."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum, auto
from functools import cached_property
import re

from .datatypes import DataType
from .zcl import METERING_CLUSTER


class Quantity(StrEnum):
    """What a value means, which decides its scale, unit and display."""

    SUMMATION = auto()
    CONSUMPTION = auto()
    INTERVAL = auto()
    DEMAND = auto()
    ALT_CONSUMPTION = auto()
    ALT_INTERVAL = auto()
    ALT_DEMAND = auto()
    CARRIER_SUMMATION = auto()
    CARRIER_DEMAND = auto()
    ACTIVE_ENERGY = auto()
    REACTIVE_ENERGY = auto()
    TEMPERATURE = auto()
    FLOW_THRESHOLD = auto()
    FLOW_LIMIT = auto()
    PRESSURE = auto()
    MONEY = auto()
    POWER_FACTOR = auto()
    PERCENT = auto()
    COUNT = auto()
    FACTOR = auto()
    DURATION_DS = auto()
    DURATION_S = auto()
    DURATION_MIN = auto()
    DURATION_H = auto()
    DURATION_D = auto()
    UTC_TIME = auto()
    TIME_OF_DAY = auto()
    TEXT = auto()
    ENUM = auto()
    BITMAP = auto()


class Pace(IntEnum):
    """Seconds after which a value that was not reported is worth a poll."""

    LIVE = 60
    TOTAL = 300
    SLOW = 900
    HOURLY = 3600
    DAILY = 86400


class AttributeSet(IntEnum):
    """The sets of the standard. A set's number is the high byte of its ids."""

    READING = 0x00
    TOU = 0x01
    STATUS = 0x02
    FORMATTING = 0x03
    HISTORICAL = 0x04
    LOAD_PROFILE = 0x05
    SUPPLY_LIMIT = 0x06
    BLOCK_DELIVERED = 0x07
    ALARMS = 0x08
    BLOCK_RECEIVED = 0x09
    BILLING = 0x0A
    SUPPLY_CONTROL = 0x0B
    ALTERNATIVE_HISTORICAL = 0x0C
    FOUR_QUADRANT = 0x0D
    GLOBAL = 0xFF
    MAKERS = 0x100
    """No set of the standard: all ids from `maker_id`."""


FIRST_FREE_ID = 0x1000
"""From here on, the standard leaves the Metering cluster's ids to the makers."""
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_PLACEHOLDER = re.compile(r"\{\w+\}")


def _snake_case(name: str) -> str:
    return _WORD_START.sub("_", name).lower()


@dataclass(frozen=True, eq=False)
class Attribute:
    """One row of the table."""

    id: int
    pattern: str
    """The standard's name, with placeholders where a family is numbered."""
    type: DataType
    quantity: Quantity
    pace: Pace = Pace.DAILY
    meaning: str | None = None
    """The enumeration or bitmap that explains the value."""
    lifetime: bool = False
    """A register that counts up for as long as the meter lives."""
    numbers: Mapping[str, int] = field(default_factory=dict)
    form: str | None = None
    """A regular expression. Text that does not match it is garbled, and no reading."""

    @property
    def maker(self) -> int:
        """The manufacturer code; 0 for the standard's."""
        return self.id >> 32

    @property
    def cluster(self) -> int:
        return self.id >> 16 & 0xFFFF or METERING_CLUSTER

    @property
    def wire_id(self) -> int:
        return self.id & 0xFFFF

    @property
    def name(self) -> str:
        """The name in the standard: CurrentTier1SummationDelivered."""
        return self.pattern.format(**self.numbers)

    @cached_property
    def key(self) -> str:
        """The public name: current_tier1_summation_delivered."""
        return _snake_case(self.name)

    @cached_property
    def family(self) -> str:
        """What numbered siblings share: current_tier_n_summation_delivered."""
        return _snake_case(_PLACEHOLDER.sub("N", self.pattern))

    @property
    def set(self) -> AttributeSet:
        return AttributeSet(min(self.id >> 8, AttributeSet.MAKERS))


def maker_id(manufacturer: int, cluster: int, wire_id: int) -> int:
    """The id of a maker's attribute, which no other attribute has."""
    return manufacturer << 32 | cluster << 16 | wire_id


def attribute_key(attribute_id: int) -> str:
    """An attribute as unique ids and diagnostics name it."""
    cluster, wire_id = attribute_id >> 16 & 0xFFFF, attribute_id & 0xFFFF
    if not cluster or (cluster == METERING_CLUSTER and wire_id >= FIRST_FREE_ID):
        return f"{wire_id:#06x}"
    return f"{cluster:#06x}-{wire_id:#06x}"
