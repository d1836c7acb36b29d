"""Holds a meter's money against the statistics of its totals, and corrects it.

It compares what is with what should be, so it can be repeated or cut off at will.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
import logging
import math
import time

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.util.file import WriteError

from ...const import DOMAIN
from ...history.billing import NOISE, Flow, Terms, Use, due
from ...history.series import DAY, HOUR
from ...meter.state import Seen
from ...runtime.entity import first_enabled
from ...statistics.ledger import get_ledger
from ...statistics.recorder import is_recorded, metadata_of, tallies_of, total_id
from ...statistics.rounds import get_rounds
from ...statistics.tables import Tables, reading
from ...storage.journal import NewerFormatError
from ..backfill.store import slug_of
from .account import DAYS_KEPT, SLOT, Account, local_date, midnight
from .rows import read_use, to_base
from .store import TermsLog, terms_folder

_LOGGER = logging.getLogger(__name__)

TWO_PERIODS = 63 * DAY
TERMS_IN_STORE = 100
_SHIFTS_KEPT = 50
_TROUBLE = (HomeAssistantError, NewerFormatError, OSError, WriteError)


class Audit:
    def __init__(self, account: Account) -> None:
        hub, meter = account.hub, account.meter
        self._account = account
        self._hass = hub.hass
        self._meter = meter
        self._book = account.book
        self._log = TermsLog(terms_folder(hub.hass, hub.scope) / slug_of(meter.id))
        self._asked = False
        self._shifted: deque[int] = deque(maxlen=_SHIFTS_KEPT)
        """The slots in which a sensor's state was corrected."""
        self._reviewed_on = date.min

    async def run(self) -> None:
        """Its turn in a round. What cannot be checked now waits for the next."""
        book, now = self._book, time.time()
        if self._reviewed_on != (today := local_date(now)):
            # Nothing tells of an adjustment that the user makes by hand.
            self._reviewed_on = today
            self.check(now - TWO_PERIODS)
        elif (
            book.check_from
            or now % HOUR < SLOT
            or self._account.doubted_at >= (now // SLOT - 1) * SLOT
        ):
            self.check(now - HOUR - SLOT)
        if book.check_from is None:
            return
        self._asked = False
        try:
            if await self._audit(book.check_from) and not self._asked:
                book.check_from = None
        except _TROUBLE as error:
            _LOGGER.debug("%s: the bill's check waits: %r", self._meter.id, error)

    def on_past_changed(self, statistic_id: str, since: float) -> None:
        entry = er.async_get(self._hass).async_get(statistic_id)
        is_ours = entry and entry.unique_id.startswith(f"{self._meter.id}-0x")
        if is_ours or statistic_id in self._meter.protected.values():
            self.check(since)
            self._account.store.save_later(1)
            get_rounds(self._hass).request()

    def check(self, since: float) -> None:
        book = self._book
        book.check_from = max(min(since, book.check_from or since), book.opened_at)
        self._asked = True

    async def tidy(self) -> None:
        """Keep the store small, whatever becomes of the audits."""
        book, oldest = self._book, time.time() - 3 * HOUR
        book.unrecorded = {k: v for k, v in book.unrecorded.items() if k > oldest}
        if len(book.terms) > TERMS_IN_STORE:
            old = book.terms[:-1]
            try:
                await self._hass.async_add_executor_job(self._log.append, old)
            except _TROUBLE as error:
                _LOGGER.warning("The past prices cannot be filed yet: %s", error)
            else:
                del book.terms[: len(old)]

    def _unsettled_from(self, totals: Iterable[str]) -> float:
        """From then on, the rows of these totals may still be corrected."""
        tallies = filter(None, map(tallies_of(self._hass, self._meter).get, totals))
        return min((each.check_from or math.inf for each in tallies), default=math.inf)

    async def _audit(self, since: float) -> bool:
        """Say whether every flow could be checked."""
        account, book = self._account, self._book
        start, recent = midnight(local_date(since)), list(book.terms)
        filed = await self._hass.async_add_executor_job(self._log.read, start)
        history = sorted(
            {terms.since: terms for terms in (*filed, *recent)}.values(),
            key=lambda terms: terms.since,
        )
        is_done = True
        for flow in Flow:
            if priced := [terms for terms in history if flow in terms.rates]:
                first = max(start, priced[0].since // SLOT * SLOT)
                is_done &= await self._audit_flow(flow, first, history)
        account.store.save_later()
        account.changed.emit()
        return is_done

    def _recorded(self, name: str | None) -> str | None:
        return name if name and is_recorded(self._hass, name) else None

    async def _audit_flow(
        self, flow: Flow, start: int, history: Sequence[Terms]
    ) -> bool:
        hass, seen = self._hass, self._meter.known.seen
        if self._meter.unshown and self._meter.registers.derives_export:
            return True  # The sensor's statistics are of import less export.
        sources = {}
        for register in {
            each for terms in history for each in terms.rates.get(flow, ())
        }:
            if name := self._recorded(total_id(hass, self._meter, register)):
                sources[name] = register
            elif seen.get(register) is Seen.IN_USE:
                return True  # There is nothing to hold the live count against.
        own = self._recorded(first_enabled(hass, DOMAIN, [f"{self._meter.id}-{flow}"]))

        shifted = set(self._shifted)

        def work_out(tables: Tables) -> list[tuple[Use, float]]:
            return [
                (
                    use,
                    due(
                        use._replace(booked=None) if use.start in shifted else use,
                        flow,
                        history,
                    ),
                )
                for use in read_use(tables, sources, own, start)
                if use.end > start
            ]

        # Asked twice, as a total may be corrected, or jump, while its rows are read.
        unsettled = self._unsettled_from(sources)
        if not (rows := await reading(hass, work_out)):
            return True
        unsettled = min(unsettled, self._unsettled_from(sources))
        if any(use.amounts and use.end > unsettled for use, _ in rows):
            return False
        corrected = await self._rebook(own, rows) if own else {}
        self._enter(flow, start, rows, corrected)
        return True

    async def _rebook(
        self, own: str, rows: list[tuple[Use, float]]
    ) -> dict[float, float]:
        metadata = await metadata_of(self._hass, own)
        ends = [use.end for use, _ in rows if use.booked is not None]
        if metadata is None or not ends:
            return {}
        amounts = {
            float(use.start): right - (use.booked or 0)
            for use, right in rows
            if abs(right - (use.booked or 0)) > NOISE and use.end <= ends[-1]
        }
        factor = 1 / to_base(metadata["unit_of_measurement"])
        await get_ledger(self._hass).correct(
            own,
            {at: amount * factor for at, amount in amounts.items()},
        )
        return amounts

    def _enter(
        self,
        flow: Flow,
        start: int,
        rows: list[tuple[Use, float]],
        corrected: dict[float, float],
    ) -> None:
        """Bring the book's days, and with them the sensors, in line with the rows."""
        account, book = self._account, self._book
        first, recorded_until = local_date(start), rows[-1][0].end
        oldest = local_date(time.time()) - timedelta(DAYS_KEPT)
        days: dict[date, float] = defaultdict(float)
        for use, right in rows:
            for day, share in _by_day(use):
                days[day] += right * share
        for slot, amounts in book.unrecorded.items():
            if slot >= recorded_until:
                days[local_date(slot)] += amounts.get(flow, 0)
        before = book.totals.get(flow, 0)
        book.totals[flow] = before + sum(
            amount for at, amount in corrected.items() if local_date(at) < oldest
        )
        day, last = max(first, oldest), local_date(recorded_until)
        while day <= last:
            known = book.days.get(day.isoformat())
            if change := days[day] - (known.amounts.get(flow, 0) if known else 0):
                account.add(flow, day, change)
            day += timedelta(1)
        # The recorder takes a corrected state for use, which the next audit undoes.
        if abs(book.totals[flow] - before) > NOISE:
            account.doubted_at = now = time.time()
            self._shifted.append(int(now) // SLOT * SLOT)


def _by_day(use: Use) -> Iterator[tuple[date, float]]:
    """In some time zones an hour of the statistics lies on two days."""
    first, last = local_date(use.start), local_date(use.end - 1)
    share = 0 if first == last else (midnight(last) - use.start) / (use.end - use.start)
    yield first, share
    yield last, 1 - share
