"""Intervals on disk."""

from datetime import UTC, datetime
from zlib import crc32

import pytest

from custom_components.se_metering.features.backfill.store import IntervalStore
from custom_components.se_metering.history.series import DAY, Channel, Run
from custom_components.se_metering.storage.journal import NewerFormatError

from .feeds import WH

CHANNEL = Channel.CONSUMPTION_DELIVERED
JUNE = int(datetime(2026, 6, 1, tzinfo=UTC).timestamp())


@pytest.fixture
def damaged():
    return []


@pytest.fixture
def store(tmp_path, damaged):
    return IntervalStore(tmp_path, damaged.append)


@pytest.fixture
def june(tmp_path):
    return tmp_path / CHANNEL / "2026-06.log"


def add(store, slot, *counts):
    return store.add(CHANNEL, [Run(JUNE + slot * 900, 900, counts, WH)])


def counts(store):
    return [count for run in store.runs(CHANNEL) for count in run.counts]


def line(text):
    return b"%08x %b\n" % (crc32(text), text)


def test_the_format_of_version_1(store, june):
    add(store, -1, 5, 6, 7)
    assert june.read_bytes() == line(b'{"version":1}') + line(
        b'{"start":1780272000,"seconds":900,"scale":["kwh",1,1000,false],"counts":[6,7]}'
    )
    assert list(store.sizes(CHANNEL)) == ["2026-05", "2026-06"]
    assert counts(store) == [5, 6, 7]


def test_a_new_interval_is_appended_and_a_known_one_writes_nothing(store, june):
    add(store, 0, *range(500))
    before, inode = june.read_bytes(), june.stat().st_ino
    assert add(store, 498, 498, 499) == []
    assert june.read_bytes() == before
    assert add(store, 499, 499, 500) == [Run(JUNE + 500 * 900, 900, [500], WH)]
    assert june.stat().st_ino == inode
    assert june.read_bytes().startswith(before)
    assert june.stat().st_size - len(before) < 100


def test_a_kill_at_any_byte_of_a_write_costs_only_that_write(store, june, damaged):
    add(store, 0, 1, 2)
    size = june.stat().st_size
    add(store, 2, 3, 4)
    whole = june.read_bytes()
    for cut in range(size, len(whole)):
        june.write_bytes(whole[:cut])
        assert counts(store) == [1, 2]
        add(store, 0, 1, 2, 3, 4)
        assert june.read_bytes() == whole
    assert not damaged


@pytest.mark.parametrize(
    ("spoil", "left"),
    [
        (lambda content: content.replace(b"[22]", b"[23]"), [11, 33]),
        (lambda content: b"\xff" + content[1:], [11, 22, 33]),
        (lambda content: content + line(b"[]"), [11, 22, 33]),
        (lambda content: bytes(len(content)), []),
        (lambda content: b"", []),
    ],
)
def test_a_damaged_file_is_set_aside_whole(store, june, damaged, spoil, left):
    for slot in range(3):
        add(store, slot, 11 * (slot + 1))
    spoiled = spoil(june.read_bytes())
    for _ in range(2):
        june.write_bytes(spoiled)
        assert counts(store) == left
        add(store, 0, 11, 22, 33)
        assert counts(store) == [11, 22, 33]
    assert [path.name for path in damaged] == ["2026-06.1.damaged", "2026-06.2.damaged"]
    assert [path.read_bytes() for path in damaged] == [spoiled, spoiled]


def test_a_newer_format_is_left_alone(store, june, damaged):
    add(store, 0, 1)
    june.write_bytes(content := line(b'{"version":2}') + b"anything")
    with pytest.raises(NewerFormatError):
        add(store, 1, 2)
    assert (june.read_bytes(), damaged) == (content, [])


def test_retention_is_ten_years(store):
    add(store, -1, 5, 6)
    store.prune(JUNE + 3650 * DAY)
    assert counts(store) == [5, 6]
    store.prune(JUNE + 3665 * DAY)
    assert counts(store) == [6]
