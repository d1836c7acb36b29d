"""The background work on one meter: first reading, discovery, scan and polls."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from functools import partial
import logging
import math
import time
from typing import NamedTuple

from ...protocol import attributes as ids
from ...protocol.attributes import ATTRIBUTES
from ...protocol.prepayment import PRICE_CURRENCY
from ...util.cleanup import Cleanup
from ...util.token_bucket import TokenBucket
from ..defaults import is_scanned, shown_by_default
from ..link import Link, NoAnswerError, UnreachableError
from ..meter import Meter
from ..presence import FAILURES_UNTIL_AWAY, LONGEST_RETRY
from ..scaling import MAIN_SCALE, inputs_of
from ..scheduler import Priority
from ..state import Discovery
from . import discovery, freshness
from .exchange import require_link
from .link import BindingLink
from .reads import check_alive, next_batch, read_batch, read_price_numbers

_LOGGER = logging.getLogger(__name__)

FIRST_READ = (
    *MAIN_SCALE,
    ids.SUMMATION_DELIVERED,
    ids.DEMAND,
    ids.SUMMATION_FORMATTING,
    ids.DEMAND_FORMATTING,
)
URGENT = (
    ids.SUPPLY_STATUS,
    ids.STATUS,
    ids.EXTENDED_STATUS,
    ids.DEMAND,
    ids.ACTIVE_TIER_DELIVERED,
)
"""Read first after a start or an absence: a change was reported when nobody heard."""
SETUP_REQUESTS = 500
"""In a row. After that, a meter that keeps giving cause for more gets them slowly."""
SETUP_PACE = 30
RHYTHM_CHECK = 600
_BILLS = frozenset({0x0A00, 0x0A02, 0x0A10, 0x0A12})


class Job(NamedTuple):
    at: float
    priority: Priority
    run: Callable[[Priority], Awaitable[object]]


class Poller:
    """Does whatever is most needed next, one request or so at a time."""

    def __init__(self, meter: Meter, next_midnight: freshness.NextMidnight) -> None:
        self._meter = meter
        self._next_midnight = next_midnight
        self._woken = asyncio.Event()
        self._setup_requests = TokenBucket(SETUP_REQUESTS, SETUP_PACE)
        # A source's cache may be stale or corrupt, so these are always read once.
        self._unverified = (
            set(FIRST_READ) if meter.known.discovery is not Discovery.DONE else set()
        )
        self._returned_at = time.time()
        self._failed_at = meter.presence.failed_at

    def _on_rejoin(self) -> None:
        self._returned_at = time.time()
        self._woken.set()

    async def run(self) -> None:
        meter, stack = self._meter, Cleanup()
        stack.callback(meter.needs_work.subscribe(self._woken.set))
        if isinstance(meter.link, BindingLink):
            stack.callback(meter.link.announced.subscribe(self._on_rejoin))
        meter.presence.listen_anew()
        meter.scheduler.meter_count += 1
        try:
            while True:
                self._woken.clear()
                try:
                    pause = await self._step()
                except Exception:
                    _LOGGER.exception("Unexpected error while polling %s", meter.id)
                    await asyncio.sleep(LONGEST_RETRY)
                    continue
                with suppress(TimeoutError):
                    async with asyncio.timeout(None if pause == math.inf else pause):
                        await self._woken.wait()
        finally:
            meter.scheduler.meter_count -= 1
            stack.close()

    async def _step(self) -> float:
        """Run the next job if it is due; return the seconds until the one after."""
        meter, now = self._meter, time.time()
        if (link := meter.link) is None or link.judges_presence:
            return math.inf
        presence = meter.presence
        askable = freshness.is_askable(link)
        overdue_at = presence.heard_at + freshness.patience(meter, link)
        unanswered = presence.failures >= FAILURES_UNTIL_AWAY or not askable
        if now >= overdue_at and unanswered:
            meter.set_away(True)
        look_again = overdue_at if overdue_at > now else math.inf
        if not askable:
            # Its rhythm may turn out quicker than it seems now.
            return min(look_again - now, math.inf if meter.away else RHYTHM_CHECK)
        if presence.failed_at != self._failed_at:
            self._failed_at = self._returned_at = presence.failed_at
        job = self._next_job(now)
        if job.at > now >= overdue_at:
            job = Job(now, Priority.POLL, partial(check_alive, meter))
        start = self._earliest_start(link, job, now, overdue_at)
        if start > now:
            return max(min(start, look_again) - now, 0.01)
        if job.priority is Priority.SETUP and not self._setup_requests.take():
            return self._setup_requests.wait
        priority = (
            Priority.AWAKE if link.sleepy and presence.is_awake(now) else job.priority
        )
        try:
            await (
                check_alive(meter, priority) if presence.failures else job.run(priority)
            )
        except NoAnswerError:
            presence.failed(time.time())
            _LOGGER.debug("%s: no answer, %d in a row", meter.id, presence.failures)
        except UnreachableError:
            pass
        else:
            presence.failures = 0
        return 0

    def _earliest_start(
        self, link: Link, job: Job, now: float, overdue_at: float
    ) -> float:
        presence = self._meter.presence
        start = max(job.at, presence.retry_at(sleepy=link.sleepy))
        waits_for_waking = (
            link.sleepy
            and presence.speaks_up
            and not self._meter.settings.poll_interval
            # Set-up is tried blind too: most battery meters poll their parent.
            and (job.priority is not Priority.SETUP or presence.failures)
        )
        if waits_for_waking and not presence.is_awake(now):
            return max(start, overdue_at)
        return start

    def _next_job(self, now: float) -> Job:
        meter = self._meter
        self._unverified -= require_link(meter).constants.keys()
        first = self._read_job(
            (each for each in FIRST_READ if each in self._unverified), now
        )
        if first and first.at <= now:
            return first
        missed = self._read_job(self._missed(now), now)
        if missed and missed.at <= now:
            return missed
        poll = self._poll_job(now)
        if poll.at <= now:
            return poll
        jobs = (
            first,
            poll,
            self._setup_job(now)
            if meter.holds_a_value or ids.SUMMATION_DELIVERED in meter.known.unsupported
            else None,
        )
        return min((job for job in jobs if job), key=lambda job: job.at)

    def _missed(self, now: float) -> list[int]:
        meter = self._meter
        # The clock may have been set back.
        self._returned_at = min(self._returned_at, now)
        heard_at = meter.known.heard_at
        stale = [
            each
            for each in URGENT
            if each in meter.wanted and heard_at.get(each, now) < self._returned_at
        ]
        fresh = freshness.kept_fresh(meter) if stale else ()
        return [each for each in stale if each in fresh and each in meter.known.seen]

    def _poll_job(self, now: float) -> Job:
        times = freshness.due_times(self._meter, now, self._next_midnight)
        joining = sorted(
            (due, each) for each, (early, due) in times.items() if early <= now
        )
        at = min((due for _, due in times.values()), default=math.inf)
        # A value that has never been read belongs to setting up.
        priority = Priority.POLL if at else Priority.SETUP
        return Job(at, priority, partial(self._poll, [each for _, each in joining]))

    def _setup_job(self, now: float) -> Job | None:
        meter, known = self._meter, self._meter.known
        if known.discovery is Discovery.LISTING:
            return Job(0, Priority.SETUP, partial(discovery.list_page, meter))
        if known.discovery is Discovery.PROBING:
            probe = self._read_job(discovery.left_to_probe(meter), now, probing=True)
            if probe and probe.at <= now:
                return probe
            if not probe:
                known.discovery = Discovery.DONE
                meter.save()
                meter.changed.emit()
        else:
            probe = None
        if known.currency is None and known.supported & _BILLS:
            return Job(0, Priority.SETUP, self._read_currency)
        survey = self._read_job(self._left_to_survey(), now)
        if survey and survey.at <= now:
            return survey
        if unconfigured := freshness.left_to_configure(meter):
            configure = partial(freshness.configure_reporting, meter, unconfigured)
            return Job(0, Priority.SETUP, configure)
        return survey or probe

    def _left_to_survey(self) -> list[int]:
        """What must be read once to know which entities to show, the scan last."""
        meter, known = self._meter, self._meter.known
        unread = known.supported - known.seen.keys() - known.heard_at.keys()
        needed = {
            each for each in unread if shown_by_default(meter, ATTRIBUTES[each]) is None
        }
        # A sensor cannot even be registered before its unit is known.
        if unread:
            needed |= unread & {
                each
                for shown in known.supported
                for each in inputs_of(ATTRIBUTES[shown])
            }
        needed |= meter.to_read_once
        return sorted(needed, key=lambda each: (is_scanned(ATTRIBUTES[each]), each))

    def _read_job(
        self, attribute_ids: Iterable[int], now: float, *, probing: bool = False
    ) -> Job | None:
        pauses = {each: self._meter.limits.paused_until(each) for each in attribute_ids}
        if not pauses:
            return None
        ready = [each for each, until in pauses.items() if until <= now]
        return Job(
            min(pauses.values()),
            Priority.SETUP,
            partial(self._read, ready, probing=probing),
        )

    async def _read(
        self, attribute_ids: list[int], priority: Priority, *, probing: bool = False
    ) -> None:
        batch = next_batch(self._meter, attribute_ids, probing=probing)
        answered = await read_batch(self._meter, batch, priority)
        self._unverified -= answered
        self._meter.to_read_once -= answered

    async def _poll(self, attribute_ids: list[int], priority: Priority) -> None:
        known = self._meter.known
        before = {
            each: known.values[each] for each in attribute_ids if each in known.values
        }
        overdue = time.time() - freshness.MAX_INTERVAL * 1.25
        silent = {
            each for each in before if known.heard_at.get(each, math.inf) < overdue
        }
        await self._read(attribute_ids, priority)
        # Only a change that went unreported shows that reports have stopped.
        stopped = {each for each in silent if known.values.get(each) != before[each]}
        known.asked_to_report -= stopped & known.reporting
        known.reporting -= stopped

    async def _read_currency(self, priority: Priority) -> None:
        meter = self._meter
        numbers = await read_price_numbers(meter, [PRICE_CURRENCY], priority)
        meter.known.currency = numbers.get(PRICE_CURRENCY, 0)
        meter.save()
        meter.changed.emit()
