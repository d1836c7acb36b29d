"""The one query for a statistic's rows. It blocks, and any thread's session will do."""

from collections.abc import Sequence
from functools import cache
from itertools import compress
import math
from typing import Any

from sqlalchemy import Select, bindparam, func, select
from sqlalchemy.orm import Session

from ..history.series import HOUR
from ..history.sums import FIVE_MINUTES, Rows
from .hooks import Statistics, StatisticsShortTerm

type Table = type[Statistics | StatisticsShortTerm]
TABLES: dict[int, Table] = {HOUR: Statistics, FIVE_MINUTES: StatisticsShortTerm}
"""By the length of their rows."""

_ROWS_AT_ONCE = 500
"""Few enough to be gone before the garbage collector, which stops all threads, runs."""
FAR = 1e11
"""Stands for infinity, which not every database takes."""


@cache
def _query(span: int, *, is_listed: bool = False) -> Select[Any]:
    """Built once, as that takes longer than reading a day."""
    table = TABLES[span]
    start, ours = table.start_ts, table.metadata_id == bindparam("key")
    query = select(start, table.state, table.sum, table.last_reset_ts).where(ours)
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


def read_rows(
    session: Session, key: int, span: int, since: float = 0, until: float = math.inf
) -> Rows:
    """The rows of a time, with one more on each side."""
    since, until = (min(max(each, -FAR), FAR) for each in (since - span, until))
    return _columns(session, _query(span), key=key, since=since, until=until)


def read_sums(session: Session, key: int, ends: Sequence[float]) -> list[float]:
    """The sum of the last hour that starts before each time, and none between them."""
    starts = [math.ceil(each / HOUR - 1) * float(HOUR) for each in ends]
    listed = _columns(session, _query(HOUR, is_listed=True), key=key, starts=starts)
    found = dict(zip(listed.starts, listed.sums, strict=True))

    def before(end: float) -> float:
        rows = read_rows(session, key, HOUR, end + HOUR - 1, end - 1)
        return rows.sums[0] if rows.starts and rows.starts[0] < end else 0.0

    return [
        found[start] if start in found else before(end)
        for start, end in zip(starts, ends, strict=True)
    ]
