"""The recorder's two tables of statistics, read anywhere and written on its thread.

The recorder's own calls change one sum at a time, and swallow their errors. A
correction needs one transaction that falls between two of the recorder's compilations.
"""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import accumulate, batched, compress
import math
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.json import json_loads_object
from sqlalchemy import (
    ColumnElement,
    Select,
    bindparam,
    delete,
    func,
    insert,
    select,
    update,
)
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
    StateAttributes,
    States,
    StatesMeta,
    StatisticMetaData,
    Statistics,
    StatisticsShortTerm,
    cache_latest_short_term_statistic_id_for_metadata_id,
    get_instance,
    get_short_term_statistics_run_cache,
    session_scope,
)

PATIENCE = 120
"""Seconds after which the recorder counts as down."""
_TABLES: dict[int, type[Statistics | StatisticsShortTerm]] = {
    HOUR: Statistics,
    FIVE_MINUTES: StatisticsShortTerm,
}
"""By the length of their rows."""
_ROWS_AT_ONCE = 500
"""Few enough to be gone before the garbage collector, which stops all threads, runs."""
_LISTED_COST, _QUERY_COST = 3, 200
"""So many rows of a range are read in the time of a listed row, and of a query."""
_FAR = 1e11
"""Stands for infinity, which not every database takes."""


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


@cache
def _query(
    span: int, *, is_listed: bool = False, only_sums: bool = False
) -> Select[Any]:
    """Built once, as that takes longer than reading a day."""
    table = _TABLES[span]
    start, ours = table.start_ts, table.metadata_id == bindparam("key")
    query: Select[Any]
    query = select(start, table.state, table.sum, table.last_reset_ts).where(ours)
    if only_sums:
        query = select(start, table.sum).where(ours, table.sum.is_not(None))
    if is_listed:
        return query.where(start.in_(bindparam("starts"))).order_by(start)
    since, until = (bindparam(name, type_=start.type) for name in ("since", "until"))
    edge = select(start).where(ours, table.sum.is_not(None)).limit(1).correlate(None)
    first = edge.where(start <= since).order_by(start.desc()).scalar_subquery()
    last = edge.where(start > until).order_by(start).scalar_subquery()
    between = start.between(func.coalesce(first, since), func.coalesce(last, until))
    return query.where(between).order_by(start)


def _columns(session: Session, query: Select[Any], **values: object) -> Rows:
    # The recorder's own call makes a dict of each row, and converts its unit.
    columns: tuple[list[Any], ...] = ([], [], [], [])
    for rows in session.connection().execute(query, values).partitions(_ROWS_AT_ONCE):
        for column, more in zip(columns, zip(*rows, strict=True), strict=True):
            column.extend(more)
    if None not in columns[2]:
        return Rows(*columns)
    has_sum = [each is not None for each in columns[2]]
    empty = [at for at, has in zip(columns[0], has_sum, strict=True) if not has]
    starts, states, sums, resets = ([*compress(each, has_sum)] for each in columns)
    return Rows(starts, states, sums, resets, empty)


def _sums_by_start(
    session: Session, query: Select[Any], **values: object
) -> dict[float, float]:
    with session.connection().execute(query, values) as result:
        # SQLAlchemy's own rows would take as long again as the database does.
        return dict(iter(result.cursor.fetchone, None))


def read_rows(
    session: Session, key: int, span: int, since: float = 0, until: float = math.inf
) -> Rows:
    """The rows of a time, with one more on each side."""
    since, until = (min(max(each, -_FAR), _FAR) for each in (since - span, until))
    return _columns(session, _query(span), key=key, since=since, until=until)


@dataclass(frozen=True, slots=True)
class Statistic:
    """Its rows can be read and written for as long as its transaction lasts."""

    tables: Tables
    key: int
    """The recorder's number for it, which outlasts a rename."""
    metadata: StatisticMetaData

    @property
    def id(self) -> str:
        return self.metadata["statistic_id"]

    @property
    def unit(self) -> str | None:
        return self.metadata["unit_of_measurement"]

    def sums(self, since: float = 0, until: float = math.inf) -> Sums:
        """The rows of a time, with one more on each side."""
        hours, minutes = (self.columns(span, since, until) for span in _TABLES)
        return Sums([*hours.each(HOUR)], [*minutes.each(FIVE_MINUTES)])

    def columns(self, span: int, since: float = 0, until: float = math.inf) -> Rows:
        return read_rows(self.tables.session, self.key, span, since, until)

    def sums_of(self, span: int, starts: Sequence[float]) -> dict[float, float]:
        """Of the rows with these starts, and perhaps more, by start and oldest first.

        If one of them is missing, the rows on both sides of it are there.
        """
        run = partial(_sums_by_start, self.tables.session, key=self.key)
        if len(starts) * _LISTED_COST < (starts[-1] - starts[0]) / span:
            query = _query(span, is_listed=True, only_sums=True)
            found: dict[float, float] = {}
            for some in batched(starts, _ROWS_AT_ONCE, strict=False):
                found |= run(query, starts=list(some))
            missing = [each for each in starts if each not in found]
            if len(missing) * _QUERY_COST < (starts[-1] - starts[0]) / span:
                for each in missing:
                    found |= self.sums_of(span, [each])
                return dict(sorted(found.items()))
        return run(_query(span, only_sums=True), since=starts[0], until=starts[-1])

    def sums_before(self, ends: Sequence[float]) -> list[float]:
        """The sum of the last hour that starts before each time, and no other rows."""
        starts = [math.ceil(each / HOUR - 1) * float(HOUR) for each in ends]
        query = _query(HOUR, is_listed=True)
        listed = _columns(self.tables.session, query, key=self.key, starts=starts)
        found = dict(zip(listed.starts, listed.sums, strict=True))

        def before(end: float) -> float:
            rows = self.columns(HOUR, end + HOUR - 1, end - 1)
            return rows.sums[0] if rows.starts and rows.starts[0] < end else 0.0

        return [
            found[start] if start in found else before(end)
            for start, end in zip(starts, ends, strict=True)
        ]

    def means(self, span: int, since: float, until: float) -> list[tuple[float, float]]:
        """By the start of each row. That of a total has only its last state."""
        table = _TABLES[span]
        start, value = table.start_ts, func.coalesce(table.mean, table.state)
        query = select(start, value).where(
            table.metadata_id == self.key,
            start.between(since - span, until),
            value.is_not(None),
        )
        rows = self.tables.session.connection().execute(query.order_by(start))
        return [(at, mean) for at, mean in rows]

    def fill(self, times: Sequence[float]) -> None:
        """Give these times rows without use, where the series has a hole."""
        for span in _TABLES:
            # Reading the years between two times would hold the recorder up.
            for cluster in clusters(times):
                self._fill(span, cluster)

    def fill_since(self, times: Sequence[float], fine_from: float) -> None:
        """Also before its first row. Only the times from `fine_from` on get two."""
        self._fill(HOUR, times, first=0)
        if fine := [each for each in times if each >= fine_from]:
            self._fill(FIVE_MINUTES, fine, first=0)

    def _fill(
        self, span: int, times: Sequence[float], first: float | None = None
    ) -> None:
        sums = self.sums(times[0], times[-1])
        table = Sums(sums.hours if span == HOUR else sums.minutes, ())
        if not sums.rows or (span == FIVE_MINUTES and not table.rows):
            return
        if first is None:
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
            starts = self.columns(span, 0, 0).starts
            # An imported series may start on the half hour, so no time is rounded.
            steps = [
                {"after": at - span, "until": until - span, "amount": total}
                for at, until, total in zip(
                    times, [*times[1:], _FAR], totals, strict=True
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

    def restate(self, amount: float) -> None:
        """Add to the state that the recorder counts on from, so that no row has it."""
        table = StatisticsShortTerm
        for start in self.columns(FIVE_MINUTES, math.inf).starts:
            self.tables.session.connection().execute(
                update(table)
                .where(table.metadata_id == self.key, table.start_ts == start)
                .values(state=table.state + amount)
            )

    def replace(self, sums: Sums, since: float = 0) -> None:
        """From a time on, have these rows and no others."""
        for span, rows in ((HOUR, sums.hours), (FIVE_MINUTES, sums.minutes)):
            self._delete(span, _TABLES[span].start_ts > since - span)
            self._insert(span, [row for row in rows if row.end > since])

    def write_hours(self, rows: Sequence[Row]) -> None:
        """In the place of any that start at the same times."""
        for some in batched(rows, 500, strict=False):
            self._delete(HOUR, Statistics.start_ts.in_([row.start for row in some]))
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
        self.tables.manager.delete(self.tables.session, [self.id])

    def _delete(self, span: int, which: ColumnElement[bool]) -> None:
        table = _TABLES[span]
        self.tables.session.execute(
            delete(table).where(table.metadata_id == self.key, which),
            execution_options={"synchronize_session": False},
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
        self.manager = recorder.statistics_meta_manager
        self.session = session
        self.touched: set[int] = set()

    def find(self, statistic_id: str) -> Statistic | None:
        found = self.manager.get(self.session, statistic_id)
        return Statistic(self, *found) if found else None

    def find_all(self, statistic_ids: Collection[str] | None = None) -> list[Statistic]:
        ids = None if statistic_ids is None else set(statistic_ids)
        found = self.manager.get_many(self.session, ids)
        return [Statistic(self, *each) for each in found.values()]

    def find_by_key(self, key: int) -> Statistic | None:
        return next((each for each in self.find_all() if each.key == key), None)

    def states(
        self, entity_id: str, start: float, end: float
    ) -> list[tuple[float, str | None, Mapping[str, Any]]]:
        """Those that the purge has left, each with its time and its attributes."""
        at, key = States.last_updated_ts, select(StatesMeta.metadata_id)
        key = key.where(StatesMeta.entity_id == entity_id)
        ours = States.metadata_id == key.scalar_subquery()
        first = select(func.max(at)).where(ours, at <= start).correlate(None)
        query = (
            select(at, States.state, StateAttributes.shared_attrs)
            .outerjoin(
                StateAttributes, States.attributes_id == StateAttributes.attributes_id
            )
            .where(ours, at >= func.coalesce(first.scalar_subquery(), start), at < end)
        )
        rows = self.session.connection().execute(query.order_by(at))
        parse = lru_cache(json_loads_object)
        return [(since, state, parse(said or "{}")) for since, state, said in rows]

    def create(self, metadata: StatisticMetaData) -> Statistic:
        """One that is there already keeps its rows, and is given this metadata."""
        old = self.manager.get_many(self.session, {metadata["statistic_id"]})
        _, key = self.manager.update_or_add(self.session, metadata, old)
        created = Statistic(self, key, metadata)
        created._note_last_row()
        return created

    def after_rollback(self) -> None:
        """What the recorder remembers must not outlive the rows that it was of."""
        self.manager.reset()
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
