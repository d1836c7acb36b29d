"""Typed records to JSON and back. Damage shows on loading, not later on use."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import is_dataclass
from enum import Enum
from fractions import Fraction
from functools import cache, partial, reduce
import logging
from operator import or_
import re
import time
from types import NoneType
from typing import Any, TypeAliasType, Union, cast, get_args, get_origin, get_type_hints

from ..protocol.enums import UnitOfMeasure
from ..protocol.scale import Scale

_LOGGER = logging.getLogger(__name__)

DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""What decoding a damaged record can raise."""

_FRACTION = re.compile(r"-?\d{1,4000}(/\d{1,4000})?")

type _Loader = Callable[[Any], Any]


def as_records(stored: object, name: str) -> dict[str, Any]:
    """A file's content by key. Anything else is kept under a key that nothing uses."""
    if stored is None or isinstance(stored, dict):
        return stored or {}
    _LOGGER.error("What was stored in %s is damaged and set aside", name)
    return {f"damaged-{time.time():.0f}": stored}


def dump(value: Any) -> Any:
    """A dataclass becomes an object, and any tuple or set a list."""
    if value is None or type(value) in (int, float, str, bool):
        return value
    match value:
        case Enum():
            return value.value
        case Fraction():
            return str(value)
        case Scale():
            return [value.unit.name.lower(), value.multiplier, value.divisor, value.bcd]
        case Mapping():
            return {str(key): dump(each) for key, each in value.items()}
        case list() | tuple() | set():
            return [*map(dump, sorted(value) if isinstance(value, set) else value)]
        case _ if is_dataclass(value):
            return {each: dump(getattr(value, each)) for each in _fields(type(value))}
    return value


def load[T](kind: type[T], stored: object) -> T:
    """Undo `dump`. Raises one of DAMAGE unless every field has its declared type."""
    return cast(T, _loader(cast(Any, kind))(stored))


def _fraction(text: str) -> Fraction:
    """Only as we write it: Fraction would also take "1e999999999", for hours."""
    if not _FRACTION.fullmatch(text):
        raise ValueError("not a fraction")
    return Fraction(text)


def _scale(stored: Any) -> Scale:
    unit, multiplier, divisor, bcd = load(tuple[str, int, int, bool], stored)
    if min(multiplier, divisor) < 1:
        raise ValueError("a factor is not positive")
    return Scale(UnitOfMeasure[unit.upper()], multiplier, divisor, bcd=bcd)


def _as_it_is(kinds: Any, stored: Any) -> Any:
    # Past 64 bits, a number could not be written again.
    if not isinstance(stored, kinds) or (
        isinstance(stored, int | float) and not -(1 << 63) <= stored < 1 << 64
    ):
        raise TypeError(f"not of the type {kinds}")
    return stored


def _fields(kind: Any) -> tuple[str, ...]:
    return cast(tuple[str, ...], kind.__match_args__)


def _record(kind: Any, loaders: dict[str, _Loader], stored: Any) -> Any:
    if not isinstance(stored, dict):
        stored = dict(zip(loaders, _as_it_is(list, stored), strict=False))
    return kind(**{name: loaders[name](each) for name, each in stored.items()})


def _first_fitting(loaders: list[_Loader], stored: Any) -> Any:
    for each in loaders[:-1]:
        with suppress(*DAMAGE):
            return each(stored)
    return loaders[-1](stored)


@cache
def _loader(hint: Any) -> _Loader:
    if isinstance(hint, TypeAliasType):
        return _loader(hint.__value__)
    if special := {Any: lambda each: each, Fraction: _fraction, Scale: _scale}.get(
        hint
    ):
        return special
    if origin := get_origin(hint):
        return _generic_loader(origin, get_args(hint))
    if hasattr(hint, "__match_args__"):
        hints = get_type_hints(hint)
        return partial(_record, hint, {n: _loader(hints[n]) for n in _fields(hint)})
    if issubclass(hint, Enum):
        return cast(_Loader, hint)
    return partial(_as_it_is, (int, float) if hint is float else hint)


def _generic_loader(origin: Any, hints: tuple[Any, ...]) -> _Loader:
    if origin is Union and NoneType in hints:
        rest = _loader(reduce(or_, (each for each in hints if each is not NoneType)))
        return lambda stored: None if stored is None else rest(stored)
    loaders = [_loader(each) for each in hints if each is not ...]
    if origin is Union:
        return partial(_first_fitting, loaders)
    if origin in (dict, Mapping):
        key = int if hints[0] is int else str
        return lambda stored: {
            loaders[0](key(name)): loaders[1](each)
            for name, each in dict(stored).items()
        }
    if origin is tuple and ... not in hints:
        return lambda stored: tuple(
            loader(each) for loader, each in zip(loaders, stored, strict=True)
        )
    build = list if origin is Sequence else origin
    return lambda stored: build(map(loaders[0], _as_it_is(list, stored)))
