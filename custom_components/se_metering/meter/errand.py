"""What a neighbouring cluster is asked after each join and outage, and regularly."""

from abc import ABC, abstractmethod
import asyncio
from collections.abc import Callable, Coroutine
import math
import time
from typing import Any, ClassVar

from ..protocol.datatypes import MalformedError
from ..protocol.zcl import Status
from .binding import BindingLink, bind
from .cleanup import Cleanup
from .knowledge import Discovery
from .link import Link, LinkKind, MeterError, RefusedError
from .meter import Meter
from .notes import Notes
from .scheduler import Priority
from .signal import Signal

SHORTEST_PAUSE = 10.0
FIRST_RETRY = 30.0
LONGEST_RETRY = 6 * 3600.0
_UNSUPPORTED = (
    Status.UNSUP_CLUSTER_COMMAND,
    Status.UNSUP_GENERAL_COMMAND,
    Status.UNSUPPORTED_ATTRIBUTE,
    Status.UNSUPPORTED_CLUSTER,
)

type Spawn = Callable[[Coroutine[Any, Any, None]], asyncio.Task[None]]


class Alarm:
    """One timer, which each `set` replaces."""

    def __init__(self, ring: Callable[[], object]) -> None:
        self._ring = ring
        self._handle: asyncio.TimerHandle | None = None

    def set(self, seconds: float) -> None:
        self.cancel()
        if seconds < math.inf:
            # A timer may fire a hair early, and must not spin then.
            delay = max(seconds, 0.001)
            self._handle = asyncio.get_running_loop().call_later(delay, self._ring)

    def cancel(self) -> None:
        if self._handle:
            self._handle.cancel()
            self._handle = None


class Errand(ABC):
    """It has no task and no timer on a meter that lacks the cluster."""

    CLUSTER: ClassVar[int]

    def __init__(self, meter: Meter, notes: Notes, spawn: Spawn) -> None:
        self.meter = meter
        self.notes = notes
        self.updated: Signal[()] = Signal()
        """What there is to show, or to store, may have changed."""
        self._spawn = spawn
        self._alarm = Alarm(self._plan)
        self._task: asyncio.Task[None] | None = None
        self._link: Link | None = None
        self._while_linked = Cleanup()
        self._due = self._not_before = -math.inf
        self._outage_at = meter.presence.failed_at
        self._failures = 0
        self._bound = False

    @abstractmethod
    async def ask(self, priority: Priority) -> float:
        """Ask the meter, and return the seconds until it should be asked again."""

    def start(self, stack: Cleanup) -> None:
        stack.callback(self._follow, None)
        stack.callback(self.meter.needs_work.subscribe(self._plan))
        self._plan()

    def ask_soon(self, seconds: float = 0) -> None:
        self._due = min(self._due, time.monotonic() + seconds)
        self._plan()

    async def subscribe(self, priority: Priority) -> None:
        """Have the meter send what it publishes to us."""
        if not self._bound:
            self._bound = await bind(self.meter, self.CLUSTER, priority)

    def start_over(self) -> None:
        """The meter may have been reset, or missed while we were away."""
        self._due, self._failures, self._bound = -math.inf, 0, False

    def _follow(self, link: Link | None) -> None:
        self._while_linked.close()
        self._alarm.cancel()
        if self._task:
            self._task.cancel()
        self._link, self._task = link, None
        if isinstance(link, BindingLink):
            self._while_linked.callback(link.announced.subscribe(self._on_rejoin))
        if link and self.meter.known.discovery is Discovery.LISTING:
            self.notes.unsupported.discard(self.CLUSTER)
        self.start_over()

    def _on_rejoin(self) -> None:
        self.notes.unsupported.discard(self.CLUSTER)
        self.start_over()
        self._not_before = min(self._not_before, time.monotonic() + SHORTEST_PAUSE)
        self._plan()

    def _plan(self) -> None:
        link, presence = self.meter.link, self.meter.presence
        if link is not self._link:
            self._follow(link)
        if (
            link is None
            or self.CLUSTER not in link.clusters
            or self.CLUSTER in self.notes.unsupported
            or link.kind is not LinkKind.LIVE
            or self._task
        ):
            return
        if presence.failures and presence.heard_at < presence.failed_at:
            # The poller finds out when it is back.
            return
        if presence.failed_at != self._outage_at:
            self._outage_at, self._due = presence.failed_at, -math.inf
            self._not_before = min(self._not_before, time.monotonic() + FIRST_RETRY)
        awake = link.sleepy and presence.is_awake(time.time())
        if (wait := max(self._due, self._not_before) - time.monotonic()) > 0:
            self._alarm.set(wait)
        elif awake or not (link.sleepy and presence.speaks_up and self._failures):
            self._due = math.inf
            self._task = self._spawn(
                self._run(Priority.AWAKE if awake else Priority.SETUP)
            )

    async def _run(self, priority: Priority) -> None:
        pause = SHORTEST_PAUSE
        try:
            interval = await self.ask(priority)
            self._failures = 0
        except (MeterError, MalformedError) as error:
            if isinstance(error, RefusedError) and error.status in _UNSUPPORTED:
                self.notes.unsupported.add(self.CLUSTER)
            doublings = min(self._failures, 20)
            interval = pause = min(FIRST_RETRY * 2**doublings, LONGEST_RETRY)
            self._failures += 1
        now = time.monotonic()
        self._due, self._not_before = min(self._due, now + interval), now + pause
        self._task = None
        self.updated.emit()
        self._plan()
