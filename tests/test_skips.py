"""The last line of a run in a checkout that has no ../shared beside it."""

from pathlib import Path
import shutil
import subprocess
import sys

HARNESS = Path(__file__).parent / "harness"
FILES = {
    "conftest.py": "from harness.skips import pytest_unconfigure",
    "test_all.py": "from harness.shared import shared\nshared('spec')",
    "test_some.py": "from harness.shared import shared\n"
    "def test_a(): shared('a')\ndef test_b(): shared('b')\ndef test_c(): pass",
}


def test_it_says_how_many_were_skipped_and_why(tmp_path):
    tests = tmp_path / "checkout" / "tests"
    shutil.copytree(HARNESS, tests / "harness")
    for name, text in FILES.items():
        (tests / name).write_text(text)
    command = [sys.executable, "-m", "pytest", "-q", "--disable-plugin-autoload"]
    run = subprocess.run(command, cwd=tests, capture_output=True, text=True, check=True)
    assert run.stdout.splitlines()[-1] == (
        "Skipped 2 tests and 1 whole file because ../shared is absent."
    )
