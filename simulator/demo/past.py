"""Past days in the recorder, as if Home Assistant had watched the meters all along.

The rows go straight into the database. Home Assistant's import takes hourly rows
only, but a live sensor carries on from its last five-minute row.
"""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
import sqlite3
import time

from .api import Api, until
from .state import HOUR

DATABASE = "home-assistant_v2.db"
FIVE_MINUTES = 300
SHORT_TERM_SPAN = 48 * HOUR
# The recorder writes each period's rows ten seconds after its end.
RECORDER_DONE_AFTER = 15


@dataclass(frozen=True)
class Series:
    """One sensor's truth."""

    entity_id: str
    unit: str
    unit_class: str | None
    # The amount between two Unix times, or for a rate its mean.
    between: Callable[[int, int], float]
    # A total's state at a Unix time; None for a rate.
    state_at: Callable[[int], float] | None


async def fill_past(
    api: Api, folder: Path, start: int, series: Sequence[Series]
) -> None:
    """Write every period from `start` until now, over any that is there."""
    for one in series:
        metadata = {
            "statistic_id": one.entity_id,
            "source": "recorder",
            "name": None,
            "has_sum": one.state_at is not None,
            "mean_type": 0 if one.state_at else 1,
            "unit_class": one.unit_class,
            "unit_of_measurement": one.unit,
        }
        await api.command("recorder/import_statistics", metadata=metadata, stats=[])

    async def all_known() -> bool:
        known = await asyncio.to_thread(_numbers, folder / DATABASE)
        return all(one.entity_id in known for one in series)

    await until(all_known, "the recorder")
    await asyncio.sleep(max(0, RECORDER_DONE_AFTER - time.time() % FIVE_MINUTES))
    now = int(time.time())

    async def caught_up() -> bool:
        """It would drop all of a period's rows on finding one of ours there."""
        last = await asyncio.to_thread(_last_compiled, folder / DATABASE)
        return last + 2 * FIVE_MINUTES > now

    await until(caught_up, "the recorder to catch up")
    await asyncio.to_thread(_write, folder / DATABASE, start, now, series)


def _last_compiled(path: Path) -> float:
    with closing(sqlite3.connect(path, timeout=60)) as database:
        query = "SELECT strftime('%s', max(start)) FROM statistics_runs"
        return float(database.execute(query).fetchone()[0] or 0)


def _numbers(path: Path) -> dict[str, int]:
    with closing(sqlite3.connect(path, timeout=60)) as database:
        return dict(database.execute("SELECT statistic_id, id FROM statistics_meta"))


def _write(path: Path, start: int, now: int, series: Sequence[Series]) -> None:
    numbers = _numbers(path)
    recent = max(start, (now - SHORT_TERM_SPAN) // HOUR * HOUR)
    with closing(sqlite3.connect(path, timeout=60)) as database, database:
        for one in series:
            number = numbers[one.entity_id]
            for table, first, length in (
                ("statistics", start, HOUR),
                ("statistics_short_term", recent, FIVE_MINUTES),
            ):
                database.executemany(
                    f"INSERT INTO {table} (metadata_id, created_ts, start_ts, "
                    "state, sum, mean, min, max) VALUES (?, ?, ?, ?, ?, ?, ?, ?) "
                    "ON CONFLICT (metadata_id, start_ts) "
                    "DO UPDATE SET state = excluded.state, sum = excluded.sum",
                    (
                        (number, now, end - length, *_row(one, start, end, length))
                        for end in range(first + length, now + 1, length)
                    ),
                )


def _row(series: Series, start: int, end: int, length: int) -> list[float | None]:
    if series.state_at is None:
        return [None, None, *[series.between(end - length, end)] * 3]
    return [series.state_at(end), series.between(start, end), None, None, None]
