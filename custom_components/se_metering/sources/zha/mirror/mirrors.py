"""Who has a mirror, and on which of our endpoints."""

from collections.abc import Iterator, Sequence

from ....meter.link import MeterId
from ....protocol.zcl import SMART_ENERGY_PROFILE
from ....util.signal import Signal
from ..esi.directory import MAIN_ENDPOINT, SHARED_ENDPOINTS
from ..esi.endpoint import Route
from .capacity import DEFAULT_CAPACITY
from .mirror import Mirror
from .wakes import Wakes

MAX_PER_DEVICE = 4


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
