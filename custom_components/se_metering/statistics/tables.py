"""The recorder's two tables of statistics, read anywhere and written on its thread.

The recorder's own calls change one sum at a time, and swallow their errors. A
correction needs one transaction that falls between two of the recorder's compilations.
"""

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, batched
import math
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from sqlalchemy import bindparam, delete, insert, update
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from ..const import DOMAIN
from ..history.series import HOUR
from ..history.sums import FIVE_MINUTES, Row, Rows, Sums, clusters
from .hooks import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
    CommitTask,
    Recorder,
    RecorderTask,
    StatisticMetaData,
    cache_latest_short_term_statistic_id_for_metadata_id,
    get_instance,
    get_short_term_statistics_run_cache,
    session_scope,
)
from .reader import FAR, TABLES as _TABLES, read_rows, read_sums

PATIENCE = 120
"""Seconds after which the recorder counts as down."""


class RecorderError(HomeAssistantError):
    """The database has failed, or the recorder does not answer."""

    def __init__(self) -> None:
        super().__init__(
            translation_domain=DOMAIN, translation_key="statistics_unreadable"
        )


@lru_cache
def unit_factor(source: str | None, target: str | None) -> float | None:
    """What turns amounts of one unit into the other; None if nothing does."""
    if source == target:
        return 1.0
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(source)
    if converter is None or target not in converter.VALID_UNITS:
        return None
    return converter.convert(1.0, source, target)


@dataclass(frozen=True, slots=True)
class Statistic:
    """One statistic, for as long as its transaction lasts."""

    tables: Tables
    key: int
    """The recorder's number for it, which outlasts a rename."""
    metadata: StatisticMetaData

    @property
    def unit(self) -> str | None:
        return self.metadata["unit_of_measurement"]

    def sums(self, since: float = 0, until: float = math.inf) -> Sums:
        """The rows of a time, with one more on each side."""
        hours, minutes = (self.rows(span, since, until) for span in _TABLES)
        return Sums(hours, minutes)

    def rows(self, span: int, since: float, until: float) -> list[Row]:
        return [*self.columns(span, since, until).each(span)]

    def columns(self, span: int, since: float = 0, until: float = math.inf) -> Rows:
        return read_rows(self.tables.session, self.key, span, since, until)

    def sums_before(self, times: Sequence[float]) -> list[float]:
        return read_sums(self.tables.session, self.key, times)

    def fill(self, times: Sequence[float]) -> None:
        """Give these times rows without use, where the series has a hole."""
        for span in _TABLES:
            # Reading the years between two times would hold the recorder up.
            for cluster in clusters(times):
                self._fill(span, cluster)

    def _fill(self, span: int, times: Sequence[float]) -> None:
        sums = self.sums(times[0], times[-1])
        table = Sums(sums.hours if span == HOUR else sums.minutes, ())
        if not sums.rows or (span == FIVE_MINUTES and not table.rows):
            return
        first = (sums if span == HOUR else table).rows[0].start
        # Anything later is the recorder's to compile.
        last = sums.rows[-1].end - span
        rows = [
            Row(start, start + span, None, sums.sum_at(start + span))
            for start in sorted({at // span * span for at in times})
            if first < start + span and start <= last and table.lacks(start, span)
        ]
        if rows:
            self._insert(span, rows)

    def shift(self, amounts: Mapping[float, float]) -> None:
        """Add each amount to the sum of every row that ends after its time."""
        times = sorted(amounts)
        totals = [*accumulate(amounts[at] for at in times)]
        for span, table in _TABLES.items():
            starts = read_rows(self.tables.session, self.key, span, 0, 0).starts
            # An imported series may start on the half hour, so no time is rounded.
            steps = [
                {"after": at - span, "until": until - span, "amount": total}
                for at, until, total in zip(
                    times, [*times[1:], FAR], totals, strict=True
                )
                if total and starts and until - span >= starts[0]
            ]
            if steps:
                self.tables.session.connection().execute(
                    update(table)
                    .where(
                        table.metadata_id == self.key,
                        table.start_ts > bindparam("after"),
                        table.start_ts <= bindparam("until"),
                    )
                    .values(sum=table.sum + bindparam("amount")),
                    steps,
                )

    def replace(self, sums: Sums, since: float = 0) -> None:
        """From a time on, have these rows and no others."""
        for span, rows in ((HOUR, sums.hours), (FIVE_MINUTES, sums.minutes)):
            table = _TABLES[span]
            self.tables.session.execute(
                delete(table).where(
                    table.metadata_id == self.key, table.start_ts > since - span
                ),
                execution_options={"synchronize_session": False},
            )
            self._insert(span, [row for row in rows if row.end > since])

    def write_hours(self, rows: Sequence[Row]) -> None:
        """In the place of any that start at the same times."""
        table = _TABLES[HOUR]
        for some in batched(rows, 500, strict=False):
            starts = table.start_ts.in_([row.start for row in some])
            self.tables.session.execute(
                delete(table).where(table.metadata_id == self.key, starts),
                execution_options={"synchronize_session": False},
            )
            self._insert(HOUR, some)

    def hand_rows_to(self, other: Statistic) -> None:
        for table in _TABLES.values():
            self.tables.session.execute(
                update(table)
                .where(table.metadata_id == self.key)
                .values(metadata_id=other.key),
                execution_options={"synchronize_session": False},
            )
        other._note_last_row()

    def drop(self) -> None:
        self.replace(Sums((), ()))
        self.tables.recorder.statistics_meta_manager.delete(
            self.tables.session, [self.metadata["statistic_id"]]
        )

    def _insert(self, span: int, rows: Sequence[Row]) -> None:
        if rows:
            values = [
                {
                    "metadata_id": self.key,
                    "start_ts": row.start,
                    "state": row.state,
                    "sum": row.sum,
                    "last_reset_ts": row.last_reset,
                }
                for row in rows
            ]
            self.tables.session.execute(insert(_TABLES[span]), values)
        self._note_last_row()

    def _note_last_row(self) -> None:
        """The recorder counts on from the row whose id it remembers."""
        cache = get_short_term_statistics_run_cache(self.tables.recorder.hass)
        self.tables.touched.add(self.key)
        # No row has the id -1, so a series without rows starts afresh.
        cache.set_latest_id_for_metadata_id(self.key, -1)
        cache_latest_short_term_statistic_id_for_metadata_id(
            cache, self.tables.session, self.key
        )


class Tables:
    """One transaction."""

    def __init__(self, recorder: Recorder, session: Session) -> None:
        self.recorder = recorder
        self.session = session
        self.touched: set[int] = set()

    def find(self, statistic_id: str) -> Statistic | None:
        found = self.recorder.statistics_meta_manager.get(self.session, statistic_id)
        return Statistic(self, *found) if found else None

    def find_by_key(self, key: int) -> Statistic | None:
        found = self.recorder.statistics_meta_manager.get_many(self.session).values()
        return next((Statistic(self, *each) for each in found if each[0] == key), None)

    def create(self, metadata: StatisticMetaData) -> Statistic:
        """One that is there already keeps its rows, and is given this metadata."""
        manager = self.recorder.statistics_meta_manager
        old = manager.get_many(self.session, {metadata["statistic_id"]})
        created = Statistic(
            self, manager.update_or_add(self.session, metadata, old)[1], metadata
        )
        created._note_last_row()
        return created

    def after_rollback(self) -> None:
        """What the recorder remembers must not outlive the rows that it was of."""
        self.recorder.statistics_meta_manager.reset()
        cache = get_short_term_statistics_run_cache(self.recorder.hass)
        with session_scope(session=self.recorder.get_session()) as session:
            for key in self.touched:
                cache_latest_short_term_statistic_id_for_metadata_id(
                    cache, session, key
                )


@dataclass(slots=True)
class _Transaction[T](RecorderTask):
    work: Callable[[Tables], T]
    outcome: asyncio.Future[T]

    def run(self, instance: Recorder) -> None:
        if self.outcome.cancelled():
            return
        tables = Tables(instance, instance.get_session())
        tell = instance.hass.loop.call_soon_threadsafe
        try:
            with session_scope(session=tables.session):
                result = self.work(tables)
        except Exception as error:
            tell(self._end, self.outcome.set_exception, error)
            if tables.touched:
                tables.after_rollback()
        else:
            tell(self._end, self.outcome.set_result, result)

    def _end(self, end: Callable[[Any], None], value: object) -> None:
        if not self.outcome.done():
            end(value)


async def _answer[T](outcome: Awaitable[T]) -> T:
    try:
        async with asyncio.timeout(PATIENCE):
            return await outcome
    except (SQLAlchemyError, TimeoutError) as error:
        raise RecorderError from error


async def in_transaction[T](hass: HomeAssistant, work: Callable[[Tables], T]) -> T:
    """After all that the recorder has queued. RecorderError stops it if not begun."""
    outcome: asyncio.Future[T] = hass.loop.create_future()
    recorder = get_instance(hass)
    # The recorder drops the task before which a commit fails. Let that be this one.
    recorder.queue_task(CommitTask())
    recorder.queue_task(_Transaction(work, outcome))
    return await _answer(outcome)


async def reading[T](hass: HomeAssistant, work: Callable[[Tables], T]) -> T:
    """Beside the recorder, which is not held up. It sees only what is committed."""
    recorder = get_instance(hass)

    def run() -> T:
        with session_scope(session=recorder.get_session(), read_only=True) as session:
            return work(Tables(recorder, session))

    return await _answer(recorder.async_add_executor_job(run))
