"""Damages a JSON document in ways that leave it JSON."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
import json
from typing import Any

from homeassistant.util.json import json_loads

from .pieces import Piece

_ODD_VALUES = (
    *("null", "true", "0", "-1", "0.5", "255", "65536", "1e308", str(2**63)),
    *('""', '"x"', '"1/0"', '"1e999999"', '"0x0702"', '"nan"'),
    *("[]", "[0]", "[[]]", "[null,null,null]", "{}", '{"1":1}', '{"x":{}}'),
)
_REMOVE, _RENAME, _COPY, _OWN = range(len(_ODD_VALUES), len(_ODD_VALUES) + 4)
CHOICES = _OWN + 1


def _places(holder: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(holder, dict | list):
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            yield holder, key
            yield from _places(holder[key])


def count_places(document: object) -> int:
    return sum(1 for _ in _places([document]))


def edited(document: object, edits: Iterable[Piece]) -> Any:
    """Each piece's first two bytes name a place, and its choice what is done there."""
    root = json.loads(json.dumps([document]))
    for choice, data in edits:
        places = list(_places(root))
        holder, key = places[int.from_bytes(data[:2]) % len(places)]
        kind, rest = choice % CHOICES, data[2:]
        if kind < _REMOVE:
            holder[key] = json.loads(_ODD_VALUES[kind])
        elif kind == _REMOVE and holder is not root:
            del holder[key]
        elif kind == _RENAME and isinstance(holder, dict):
            holder[rest.decode(errors="replace")] = holder.pop(key)
        elif kind == _COPY:
            source, name = places[int.from_bytes(rest[:2]) % len(places)]
            if len(text := json.dumps(source[name])) < 1000:
                holder[key] = json.loads(text)
        else:
            holder[key] = rest.decode(errors="replace")
            with suppress(ValueError):
                holder[key] = json_loads(rest)
    return root[0]
