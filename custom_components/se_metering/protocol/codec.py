"""Command payloads, where the declaration is the codec.

A structure lists its fields in wire order, and their annotations give the layout:

    U8, U24, Utc, ...                  one value
    Octets, Text                       a string after its length; None is "invalid"
    bytes                              all that remains
    SomeStruct                         a nested structure
    tuple[U24, ...]                    a list that runs to the end
    Annotated[tuple[U24, ...], Count(DataType.UINT8)]      a list after its length
    U8 | None = None                   a trailing field that older devices leave out

Enumerations stay plain integers, since a peer may send a reserved value.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import (
    Annotated,
    Any,
    ClassVar,
    NamedTuple,
    Self,
    Union,
    dataclass_transform,
    get_args,
    get_origin,
    get_type_hints,
)

from .datatypes import DataType, decode_value, encode_value
from .zcl import Frame

U8 = Annotated[int, DataType.UINT8]
U16 = Annotated[int, DataType.UINT16]
U24 = Annotated[int, DataType.UINT24]
U32 = Annotated[int, DataType.UINT32]
U48 = Annotated[int, DataType.UINT48]
Utc = Annotated[int, DataType.UTC]
Bool = Annotated[bool, DataType.BOOL]
Octets = Annotated[bytes | None, DataType.OCTSTR]
Text = Annotated[bytes | None, DataType.STRING]


class LengthPrefix(NamedTuple):
    """Marks a list that follows its own length."""

    type: DataType = DataType.UINT8


class _Layout(NamedTuple):
    read: Callable[[bytes, int], tuple[Any, int]]
    write: Callable[[Any], bytes]
    optional: bool = False


@dataclass_transform(frozen_default=True)
class Struct:
    """A frozen dataclass that encodes and decodes itself."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    _layouts: ClassVar[dict[str, _Layout]]

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)
        hints = get_type_hints(cls, include_extras=True)
        cls._layouts = {field.name: _layout(hints[field.name]) for field in fields(cls)}

    @classmethod
    def decode(cls, data: bytes) -> Self:
        """Raise MalformedError if the data is cut short; ignore extra bytes."""
        return cls._read(data, 0)[0]

    @classmethod
    def _read(cls, data: bytes, position: int) -> tuple[Self, int]:
        values = {}
        for name, layout in cls._layouts.items():
            if layout.optional and position == len(data):
                break
            values[name], position = layout.read(data, position)
        return cls(**values), position

    def encode(self) -> bytes:
        """Raise ValueError if a value does not fit its field."""
        layouts = list(self._layouts.items())
        while layouts and layouts[-1][1].optional:
            if getattr(self, layouts[-1][0]) is not None:
                break
            layouts.pop()
        return b"".join(layout.write(getattr(self, name)) for name, layout in layouts)


_COMMANDS: dict[tuple[int, bool, int], type[Command]] = {}


class Command(Struct):
    """The payload of a cluster-specific command.

    Subclass `ToServer` or `ToClient`. A base class may give `cluster` for many.
    """

    CLUSTER: ClassVar[int]
    TO_CLIENT: ClassVar[bool]
    ID: ClassVar[int]

    def __init_subclass__(
        cls, *, id: int | None = None, cluster: int | None = None
    ) -> None:
        super().__init_subclass__()
        if cluster is not None:
            cls.CLUSTER = cluster
        if id is not None:
            cls.ID = id
            _COMMANDS[cls.CLUSTER, cls.TO_CLIENT, id] = cls

    @classmethod
    def is_in(cls, frame: Frame) -> bool:
        """Whether a frame of this command's cluster carries this command."""
        return (
            frame.cluster_specific
            and frame.manufacturer is None
            and (frame.to_client, frame.command) == (cls.TO_CLIENT, cls.ID)
        )

    def frame(self, sequence: int = 0, *, default_response: bool = True) -> Frame:
        return Frame(
            self.ID,
            self.encode(),
            cluster_specific=True,
            to_client=self.TO_CLIENT,
            sequence=sequence,
            disable_default_response=not default_response,
        )


class ToServer(Command):
    TO_CLIENT = False


class ToClient(Command):
    TO_CLIENT = True


def decode_command(cluster: int, frame: Frame) -> Command | None:
    """Decode a frame's command, or return None if no imported module declares it."""
    command = _COMMANDS.get((cluster, frame.to_client, frame.command))
    if command is None or not command.is_in(frame):
        return None
    return command.decode(frame.payload)


def _layout(hint: Any) -> _Layout:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Union:
        return _layout(arguments[0])._replace(optional=True)
    if origin is tuple:
        return _open_list(_layout(arguments[0]))
    if hint is bytes:
        return _Layout(lambda data, start: (data[start:], len(data)), bytes)
    if origin is not Annotated:
        return _Layout(hint._read, hint.encode)
    python_type, mark = arguments
    if isinstance(mark, LengthPrefix):
        return _counted_list(_layout(get_args(python_type)[0]), _value(mark.type))
    return _value(mark)


def _value(kind: DataType) -> _Layout:
    def read(data: bytes, start: int) -> tuple[Any, int]:
        value, end = decode_value(kind, data, start)
        return bool(value) if kind is DataType.BOOL else value, end

    return _Layout(read, lambda value: encode_value(kind, value))


def _open_list(item: _Layout) -> _Layout:
    def read(data: bytes, position: int) -> tuple[tuple[Any, ...], int]:
        items = []
        while position < len(data):
            value, position = item.read(data, position)
            items.append(value)
        return tuple(items), position

    return _Layout(read, lambda items: b"".join(map(item.write, items)))


def _counted_list(item: _Layout, count: _Layout) -> _Layout:
    def read(data: bytes, start: int) -> tuple[tuple[Any, ...], int]:
        length, position = count.read(data, start)
        items = []
        for _ in range(length):
            value, position = item.read(data, position)
            items.append(value)
        return tuple(items), position

    def write(items: tuple[Any, ...]) -> bytes:
        return count.write(len(items)) + b"".join(map(item.write, items))

    return _Layout(read, write)
