"""What a neighbouring cluster is asked after each join and outage, and regularly."""

from abc import ABC, abstractmethod
import logging
import math
import time
from typing import ClassVar

from ...protocol.codec import Command
from ...protocol.datatypes import MalformedError
from ...protocol.zcl import Status
from ...util.backoff import backoff
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from ...util.tasks import Timer
from ..link import Link, LinkKind, MeterError, RefusedError
from ..meter import Meter
from ..scheduler import Priority
from ..state import Discovery
from ..utility import UtilityData
from .exchange import bind, conversation
from .link import BindingLink, ZclLink

_LOGGER = logging.getLogger(__name__)

SHORTEST_PAUSE = 10.0
FIRST_RETRY = 30.0
LONGEST_RETRY = 6 * 3600.0
_UNSUPPORTED = (
    Status.UNSUP_CLUSTER_COMMAND,
    Status.UNSUP_GENERAL_COMMAND,
    Status.UNSUPPORTED_ATTRIBUTE,
    Status.UNSUPPORTED_CLUSTER,
)


class ClusterClient(ABC):
    """Our side of one cluster. It is idle on a meter that lacks the cluster."""

    CLUSTER: ClassVar[int]

    def __init__(self, meter: Meter, utility: UtilityData) -> None:
        self.meter = meter
        self.utility = utility
        self.updated: Signal[()] = Signal()
        """What there is to show, or to store, may have changed."""
        self._timer = Timer(self._plan)
        self._asking = False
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

    async def ask_to_publish(
        self, question: Command, priority: Priority, *answers: type[Command]
    ) -> None:
        """Wait for one of the answers, which `Meter.commands` has had by then."""
        async with conversation(
            self.meter, question.frame(), priority, cluster=self.CLUSTER
        ) as replies:
            # Some meters answer under a sequence number of their own.
            await replies.next(lambda frame: any(each.is_in(frame) for each in answers))

    async def subscribe(self, priority: Priority) -> None:
        """Have the meter send what it publishes to us."""
        if not self._bound:
            self._bound = await bind(self.meter, self.CLUSTER, priority)

    def start_over(self) -> None:
        """The meter may have been reset, or missed while we were away."""
        self._due, self._failures, self._bound = -math.inf, 0, False

    def _follow(self, link: Link | None) -> None:
        self._while_linked.close()
        self._timer.cancel()
        self.meter.tasks.cancel(self)
        self._link, self._asking = link, False
        if isinstance(link, BindingLink):
            self._while_linked.callback(link.announced.subscribe(self._on_rejoin))
        if link and self.meter.known.discovery is Discovery.LISTING:
            self.utility.unsupported.discard(self.CLUSTER)
        self.start_over()

    def _on_rejoin(self) -> None:
        self.utility.unsupported.discard(self.CLUSTER)
        self.start_over()
        self._not_before = min(self._not_before, time.monotonic() + SHORTEST_PAUSE)
        self._plan()

    def _plan(self) -> None:
        link, presence = self.meter.link, self.meter.presence
        if link is not self._link:
            self._follow(link)
        if (
            not isinstance(link, ZclLink)
            or self.CLUSTER not in link.clusters
            or self.CLUSTER in self.utility.unsupported
            or link.kind is not LinkKind.LIVE
            or self._asking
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
            self._timer.set(wait)
        elif awake or not (link.sleepy and presence.speaks_up and self._failures):
            self._due, self._asking = math.inf, True
            priority = Priority.AWAKE if awake else Priority.SETUP
            self.meter.tasks.start(self._run(priority), self)

    async def _run(self, priority: Priority) -> None:
        pause = SHORTEST_PAUSE
        try:
            interval = await self.ask(priority)
            self._failures = 0
        except Exception as error:
            expected = isinstance(error, MeterError | MalformedError)
            log = _LOGGER.debug if expected else _LOGGER.exception
            log(
                "%s: asking cluster %#06x failed: %r",
                self.meter.id,
                self.CLUSTER,
                error,
            )
            if isinstance(error, RefusedError) and error.status in _UNSUPPORTED:
                self.utility.unsupported.add(self.CLUSTER)
            self._failures += 1
            interval = pause = backoff(self._failures, FIRST_RETRY, LONGEST_RETRY)
        now = time.monotonic()
        self._due, self._not_before = min(self._due, now + interval), now + pause
        self._asking = False
        self.updated.emit()
        self._plan()
