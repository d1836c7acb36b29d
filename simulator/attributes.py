"""The attributes of a cluster, and the ways in which a device gets them wrong."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from .request import Request
from .station import Station
from .values import Value

type Source = Value | Callable[[], Value]


@dataclass
class Attribute:
    """An attribute's type, and its value or the function that gives it."""

    type: int
    source: Source
    writable: bool = False

    @property
    def value(self) -> Value:
        """The value now."""
        return self.source() if callable(self.source) else self.source


@dataclass(kw_only=True, slots=True)
class Misbehaviour:
    """The ways in which real devices fall short of the ZCL."""

    discovery: Literal["works", "refused", "silent"] = "works"
    reporting: Literal["works", "refused", "never_sent"] = "works"
    reporting_table_size: int | None = None
    no_answer_to_reads_of: set[int] = field(default_factory=set)
    no_answer_above_attributes_per_read: int | None = None
    wire_types: dict[int, int] = field(default_factory=dict)


class AttributeTable(ABC):
    """The part of a `Cluster` that holds values, and that reporting works on."""

    def __init__(self, manufacturer: int | None = None) -> None:
        self.manufacturer = manufacturer
        self.attributes: dict[int, Attribute] = {}
        self.misbehaviour = Misbehaviour()

    def define(
        self, attribute: int, type_id: int, source: Source, *, writable: bool = False
    ) -> None:
        """Support an attribute, with a value or a function that gives one."""
        self.attributes[attribute] = Attribute(type_id, source, writable)

    def __contains__(self, attribute: int) -> bool:
        return attribute in self.attributes

    def __getitem__(self, attribute: int) -> Value:
        return self.attributes[attribute].value

    def wire_type(self, attribute: int) -> int:
        """Return the type that an attribute is sent with."""
        standard = self.attributes[attribute].type
        return self.misbehaviour.wire_types.get(attribute, standard)

    def visible(self, request: Request) -> dict[int, Attribute]:
        """Return the attributes that a request can mean, by its manufacturer code."""
        is_meant = request.message.manufacturer == self.manufacturer
        return self.attributes if is_meant else {}

    @property
    @abstractmethod
    def node(self) -> Station: ...

    @abstractmethod
    def destinations(self) -> list[tuple[int, int]]: ...

    @abstractmethod
    def report(self, *attributes: int) -> None: ...
