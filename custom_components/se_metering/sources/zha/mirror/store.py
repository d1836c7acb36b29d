"""The mirrors with their values, the queued actions, and the open tunnels."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from homeassistant.core import HomeAssistant

from ....meter.link import MeterId
from ....protocol.zcl import decode_records, encode_records
from ....storage.codec import as_records, dump, load
from ....storage.records import FileStore, Record
from .mirror import Mirror, Reported, is_token
from .mirrors import Mirrors
from .pushes import PUSHES
from .tunnels import Tunnel, Tunnels

SOON = 1


@dataclass(eq=False, slots=True)
class Request:
    """An action that waits for its meter."""

    id: str
    action: str
    data: dict[str, Any]
    expires_at: float
    in_doubt: bool = False
    """It may have reached the meter, and must not do so twice."""
    routine: bool = False
    """Nobody asked for it, so nobody is told how it ends."""


class MirrorStore(FileStore):
    NAME = "mirrors"
    PRIVATE = True

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        super().__init__(hass, scope)
        self.mirrors = Mirrors()
        self.tunnels = Tunnels()
        self.requests: dict[MeterId, list[Request]] = {}

    def save_soon(self) -> None:
        self.save_later(SOON)

    def restore(self, stored: Any) -> None:
        stored = as_records(stored, self.key)
        self.damaged = as_records(stored.get("damaged"), self.key)
        sections: dict[str, Callable[[MeterId, Any], object]] = {
            "mirrors": lambda owner, each: self.mirrors.add(_mirror(owner, each)),
            "farewells": lambda owner, each: self.mirrors.pending_removals.update(
                {owner: load(int, each)}
            ),
            "requests": lambda owner, each: self.requests.update(
                {owner: load(list[Request], each)}
            ),
            "tunnels": lambda owner, each: self.tunnels.restore(
                [load(Tunnel, [list(owner), *record]) for record in each]
            ),
        }
        for section, restore in sections.items():
            for key, record in as_records(stored.get(section), self.key).items():
                with self.setting_aside(f"{section}-{key}", record):
                    restore(MeterId.parse(key), record)

    def content(self) -> dict[str, Record]:
        tunnels: Record = {}
        for each in self.tunnels:
            tunnels.setdefault(str(each.owner), []).append(list(each[1:]))
        return {
            "mirrors": {str(each.owner): _encode(each) for each in self.mirrors},
            "farewells": dump(self.mirrors.pending_removals),
            "requests": dump({k: v for k, v in self.requests.items() if v}),
            "tunnels": tunnels,
            "damaged": self.damaged,
        }


def _encode(mirror: Mirror) -> Record:
    record: Record = dump(replace(mirror, values={}))
    del record["owner"]
    # The values are kept as the meter's own bytes, so any that decodes is sound.
    record["values"] = [
        [cluster, encode_records([value]).hex(), at]
        for cluster, held in mirror.values.items()
        for value, at in held.values()
    ]
    return record


def _mirror(owner: MeterId, record: Record) -> Mirror:
    pushes = {name: told for name, told in record["pushes"].items() if name in PUSHES}
    mirror = load(
        Mirror, record | {"owner": list(owner), "values": {}, "pushes": pushes}
    )
    for cluster, data, at in load(list[tuple[int, str, float]], record["values"]):
        (value,) = decode_records(bytes.fromhex(data))
        if not is_token(cluster, value):
            mirror.values.setdefault(cluster, {})[value.id] = Reported(value, at)
    return mirror
