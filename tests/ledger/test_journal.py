"""A journal's file. tests/history/test_storage.py cuts and spoils one."""

import os
from zlib import crc32

from custom_components.se_metering.storage.journal import Journal


def test_a_journal_is_private_and_its_records_reach_the_disk(tmp_path, monkeypatch):
    path, synced = tmp_path / "new" / "folder" / "a.log", []
    journal = Journal(path, dict, None)
    journal.append([{"n": 1}])
    assert path.stat().st_mode & 0o077 == 0
    monkeypatch.setattr(os, "fsync", lambda _: synced.append(journal.read()))
    journal.append([{"n": 2}])
    assert synced == [[{"n": 1}, {"n": 2}]]


def test_a_short_record_leaves_nothing_of_a_longer_one_that_was_cut_off(tmp_path):
    journal = Journal(path := tmp_path / "a.log", dict, None)
    journal.append([{"n": 1}])
    path.write_bytes(path.read_bytes() + b"x" * 100)
    journal.append([{"n": 2}])
    assert path.read_bytes().endswith(b' {"n":2}\n')


def test_an_odd_header_of_our_own_version_is_damage(tmp_path):
    path, header, damaged = tmp_path / "a.log", b'{"version": 1}', []
    path.write_bytes(b"%08x %b\n" % (crc32(header), header))
    Journal(path, dict, damaged.append).read()
    assert damaged == [tmp_path / "a.1.damaged"]
