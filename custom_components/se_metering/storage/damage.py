"""Finds the damage in a stored record when it is loaded, not when it is used."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import is_dataclass
from fractions import Fraction
from functools import cache
import logging
import re
import time
from typing import Any, TypeAliasType, Union, get_args, get_origin, get_type_hints

_LOGGER = logging.getLogger(__name__)

DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""What decoding a damaged record can raise."""

_FRACTION = re.compile(r"-?\d{1,4000}(/\d{1,4000})?")

type _Test = Callable[[Any], bool]


def as_records(stored: object, name: str) -> dict[str, Any]:
    """A file's content by key. Anything else is kept under a key that nothing uses."""
    if stored is None or isinstance(stored, dict):
        return stored or {}
    _LOGGER.error("What was stored in %s is damaged and set aside", name)
    return {f"damaged-{time.time():.0f}": stored}


def fraction(text: str) -> Fraction:
    """Only as we write it: Fraction would also take "1e999999999", for hours."""
    if not _FRACTION.fullmatch(text):
        raise ValueError("not a fraction")
    return Fraction(text)


def checked[T](record: T) -> T:
    """Raise TypeError unless each field, at any depth, has the type it declares."""
    kind: type = type(record)
    if not _test(kind)(record):
        raise TypeError(f"a field of {kind.__name__} has the wrong type")
    return record


@cache
def _test(hint: Any) -> _Test:
    if isinstance(hint, TypeAliasType):
        return _test(hint.__value__)
    if hint is Any:
        return lambda _: True
    if hint in (int, float):
        # Past 64 bits it could not be written again.
        kinds = (int, hint)
        return lambda value: isinstance(value, kinds) and -(1 << 63) <= value < 1 << 64
    if origin := get_origin(hint):
        return _test_of_generic(origin, get_args(hint))
    if is_dataclass(hint) or hasattr(hint, "_fields"):
        fields = {
            name: _test(each)
            for name, each in get_type_hints(hint).items()
            if name in getattr(hint, "__match_args__", ())
        }
        return lambda value: (
            type(value) is hint
            and all(test(getattr(value, name)) for name, test in fields.items())
        )
    return lambda value: isinstance(value, hint)


def _test_of_generic(origin: Any, arguments: tuple[Any, ...]) -> _Test:
    if origin not in (Union, dict, Mapping, list, set, Sequence, tuple):
        return _test(origin)
    tests = [_test(each) for each in arguments if each is not ...]
    if origin is Union:
        return lambda value: any(test(value) for test in tests)
    if origin in (dict, Mapping):
        return lambda value: (
            isinstance(value, dict)
            and all(map(tests[0], value))
            and all(map(tests[1], value.values()))
        )
    if origin is tuple and ... not in arguments:
        return lambda value: (
            isinstance(value, tuple)
            and len(value) == len(tests)
            and all(test(each) for test, each in zip(tests, value, strict=True))
        )
    kinds = (list, tuple) if origin is Sequence else origin
    return lambda value: isinstance(value, kinds) and all(map(tests[0], value))
