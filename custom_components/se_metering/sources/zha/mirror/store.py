"""Who has a mirror, and the files for mirrors, tunnels, requests and results."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
import time
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers.json import json_bytes

from ....meter.link import MeterId
from ....meter.shown import shown_time
from ....protocol.zcl import SMART_ENERGY_PROFILE, decode_records, encode_records
from ....storage.codec import as_records, dump, load
from ....storage.records import FileStore, Record, RecordStore
from ....util.signal import Signal
from ..radio.esi import Route
from ..radio.profile import MAIN_ENDPOINT, SHARED_ENDPOINTS
from .capacity import DEFAULT_CAPACITY
from .mirror import PUSHES, Mirror, Reported, is_token
from .wakes import Wakes

MAX_PER_DEVICE = 4
MOST_RESULTS = 50
MOST_BYTES = 1_000_000
"""Of a meter's results. The latest is kept whatever its size."""


class Mirrors:
    """A mirror belongs to one endpoint of one device, known by its IEEE address."""

    def __init__(self) -> None:
        self.capacity = DEFAULT_CAPACITY
        self.own_endpoints: Sequence[int] = ()
        """Those that the radio has to spare. Other mirrors share the main one."""
        self.pending_removals: dict[MeterId, int] = {}
        """The endpoints of removed mirrors whose meters have yet to be told."""
        self.added: Signal[Mirror] = Signal()
        self.removed: Signal[Mirror] = Signal()
        self.updated: Signal[Mirror] = Signal()
        """Its values or its flags."""
        self.configured: Signal[()] = Signal()
        """Something has changed that the meter would not tell us again."""
        self._mirrors: dict[MeterId, Mirror] = {}
        self._wakes: dict[MeterId, Wakes] = {}

    def __iter__(self) -> Iterator[Mirror]:
        """The oldest first."""
        return iter(list(self._mirrors.values()))

    @property
    def are_unused(self) -> bool:
        return not (self._mirrors or self.pending_removals)

    def get(self, owner: MeterId) -> Mirror | None:
        return self._mirrors.get(owner)

    def wakes(self, mirror: Mirror) -> Wakes:
        return self._wakes[mirror.owner]

    def of_device(self, ieee: str) -> list[Mirror]:
        return [each for each in self if each.owner.ieee == ieee]

    def at(self, endpoint: int) -> Mirror | None:
        """The mirror that others see there: of several, always the oldest."""
        alike = SHARED_ENDPOINTS if endpoint in SHARED_ENDPOINTS else (endpoint,)
        return next((each for each in self if each.endpoint in alike), None)

    def has_room_for(self, owner: MeterId) -> bool:
        return owner in self._mirrors or (
            len(self._mirrors) < self.capacity
            and len(self.of_device(owner.ieee)) < MAX_PER_DEVICE
        )

    def grant(self, owner: MeterId, route: Route) -> Mirror | None:
        """The owner's mirror, new or not; None if there is no room."""
        if not self.has_room_for(owner):
            return None
        self.pending_removals.pop(owner, None)
        mirror = self._mirrors.get(owner)
        asked = route.our_endpoint
        shared = asked if asked in SHARED_ENDPOINTS else MAIN_ENDPOINT
        if mirror is None:
            mirror = Mirror(owner, route.profile, self._free_endpoint(shared))
            self.add(mirror)
        elif mirror.endpoint not in (shared, *self.own_endpoints):
            # The network has moved to another kind of radio, or this one has changed.
            mirror.endpoint = self._free_endpoint(shared)
        if mirror.profile == SMART_ENERGY_PROFILE != route.profile:
            # What came under the link key must not be given out under less.
            mirror.values.clear()
        mirror.profile = route.profile
        self.configured.emit()
        return mirror

    def secure(self, mirror: Mirror) -> None:
        """Its meter has turned out to be on the Smart Energy profile."""
        if mirror.profile != SMART_ENERGY_PROFILE:
            mirror.profile = SMART_ENERGY_PROFILE
            self.configured.emit()

    def add(self, mirror: Mirror) -> None:
        self._mirrors[mirror.owner] = mirror
        self._wakes[mirror.owner] = Wakes(mirror)
        self.added.emit(mirror)

    def remove(self, mirror: Mirror, *, tell: bool = False) -> None:
        """With `tell`, the meter learns of it when it next speaks."""
        del self._mirrors[mirror.owner]
        wakes = self._wakes.pop(mirror.owner)
        if tell:
            self.pending_removals[mirror.owner] = mirror.endpoint
        self.removed.emit(mirror)
        wakes.close()
        self.configured.emit()

    def forget(self, ieee: str) -> None:
        """The device is no longer on the network."""
        for mirror in self.of_device(ieee):
            self.remove(mirror)
        for owner in [each for each in self.pending_removals if each.ieee == ieee]:
            del self.pending_removals[owner]

    def _free_endpoint(self, shared: int) -> int:
        taken = {each.endpoint for each in self} | set(self.pending_removals.values())
        free = (each for each in self.own_endpoints if each not in taken)
        return next(free, shared)


@dataclass(eq=False, slots=True)
class QueuedAction:
    """An action that waits for its meter."""

    id: str
    action: str
    data: dict[str, Any]
    expires_at: float
    in_doubt: bool = False
    """It may have reached the meter, and must not do so twice."""
    routine: bool = False
    """Nobody asked for it, so nobody is told how it ends."""


class Tunnel(NamedTuple):
    owner: MeterId
    id: int
    protocol: int
    manufacturer: int
    most: int
    """The bytes that the meter can take in one transfer."""


class MirrorStore(FileStore):
    NAME = "mirrors"
    PRIVATE = True

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        super().__init__(hass, scope)
        self.mirrors = Mirrors()
        self.tunnels: dict[int, Tunnel] = {}
        """By id, the oldest first."""
        self.requests: dict[MeterId, list[QueuedAction]] = {}

    def save_soon(self) -> None:
        self.save_later(1)

    def restore(self, stored: Any) -> None:
        stored = as_records(stored, self.key)
        self.damaged = as_records(stored.get("damaged"), self.key)
        for section in ("mirrors", "farewells", "requests", "tunnels"):
            for key, record in as_records(stored.get(section), self.key).items():
                with self.setting_aside(f"{section}-{key}", record):
                    self._restore_record(section, MeterId.parse(key), record)

    def _restore_record(self, section: str, owner: MeterId, record: Any) -> None:
        if section == "mirrors":
            self.mirrors.add(_mirror(owner, record))
        elif section == "farewells":
            self.mirrors.pending_removals[owner] = load(int, record)
        elif section == "requests":
            self.requests[owner] = load(list[QueuedAction], record)
        else:
            tunnels = [load(Tunnel, [list(owner), *each]) for each in record]
            self.tunnels |= {each.id: each for each in tunnels}

    def content(self) -> dict[str, Record]:
        tunnels: Record = {}
        for each in self.tunnels.values():
            tunnels.setdefault(str(each.owner), []).append(list(each[1:]))
        return {
            "mirrors": {str(each.owner): _encode(each) for each in self.mirrors},
            "farewells": dump(self.mirrors.pending_removals),
            "requests": dump({k: v for k, v in self.requests.items() if v}),
            "tunnels": tunnels,
            "damaged": self.damaged,
        }


@dataclass(slots=True)
class Results:
    """How a meter's latest queued actions ended, by request id."""

    by_id: dict[str, dict[str, Any]] = field(default_factory=dict)

    def add(self, result: Mapping[str, Any]) -> None:
        by_id = self.by_id
        by_id[result["request_id"]] = {**result, "ended_at": shown_time(time.time())}
        while len(by_id) > MOST_RESULTS or (
            len(by_id) > 1 and len(json_bytes(by_id)) > MOST_BYTES
        ):
            del by_id[next(iter(by_id))]


class ResultStore(RecordStore[Results]):
    NAME = "results"
    KIND = Results
    PRIVATE = True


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
