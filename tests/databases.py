"""A pytest plugin for a database server, which `scripts/databases` turns on."""

import os
from unittest.mock import patch

import pytest
from sqlalchemy import make_url

MICROSECOND = 1e-6
REPLAYS = ("tests/protect/test_files.py", "tests/protect/test_twins.py")
"""They judge the guard, on SQLite. The tests beside them make the same queries."""


def pytest_configure(config):
    # Each test creates and drops the database, so each worker needs its own.
    url = make_url(config.option.dburl)
    name = f"{url.database}_{os.environ.get('PYTEST_XDIST_WORKER', 'main')}"
    config.option.dburl = url.set(database=name).render_as_string(hide_password=False)


def pytest_collection_modifyitems(config, items):
    def is_wanted(item):
        is_replay = item.nodeid.startswith(REPLAYS)
        return "recorder_db_url" in item.fixturenames and not is_replay

    config.hook.pytest_deselected(items=[e for e in items if not is_wanted(e)])
    items[:] = filter(is_wanted, items)


@pytest.fixture(autouse=True)
def _states_in_order():
    """Record no two states of an entity at one time, as on a real clock.

    Virtual time stands still between them, and PostgreSQL returns a tie in any order.
    """
    # Not before the plugin for Home Assistant has patched the recorder.
    from homeassistant.components.recorder.db_schema import States

    from_event, latest = States.from_event, {}

    def in_order(event):
        row, entity_id = from_event(event), event.data["entity_id"]
        if 0 <= latest.get(entity_id, 0) - row.last_updated_ts < 1000 * MICROSECOND:
            row.last_updated_ts = latest[entity_id] + MICROSECOND
        latest[entity_id] = row.last_updated_ts
        return row

    with patch.object(States, "from_event", in_order):
        yield
