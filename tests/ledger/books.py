"""Five-minute rows in the real recorder, by their number since noon."""

from datetime import UTC, datetime
from itertools import accumulate, pairwise

import pytest

from tests.past.house import put, tables_of

NOON = datetime(2026, 6, 15, 12, tzinfo=UTC).timestamp()
PLUG = "sensor.plug"

with_recorder = [
    pytest.mark.usefixtures("clock", "recorder_mock"),
    pytest.mark.parametrize("persistent_database", [True]),
]


def at(row):
    return NOON + 300 * row


async def book(hass, name, uses, unit="kWh", states=None, **metadata):
    """None is a hole. The states are the sums, unless they are given."""
    starts = [at(row) for row, use in enumerate(uses) if use is not None]
    sums = list(accumulate(use for use in uses if use is not None))
    tables = [(), (), ()], [starts, states or sums, sums]
    await put(hass, name, tables, unit, **metadata)


async def booked(hass, name):
    rows = (await tables_of(hass, name))[1]
    uses = (round(after - before, 7) for before, after in pairwise([0, *rows.sums]))
    found = dict(zip(rows.starts, uses, strict=True))
    return [found.get(start) for start in range(int(NOON), int(max(found)) + 1, 300)]
