"""Each California test has a test modelled on it, or a line that says why not."""

import ast
from pathlib import Path
import re

HERE = Path(__file__).parent
MANUAL = HERE.parents[1] / "docs" / "evidence.md"


def first_lines(text):
    """A test's title starts a line. Its objective may, too, and then starts "The"."""
    _, table = text.replace("\xa0", " ").split("Tests Test Objective")
    return re.findall(r"^(?!The )[A-Z]\w* .*", table, re.MULTILINE)


def real_tests():
    return {
        node.name
        for path in HERE.glob("test_utility_*.py")
        for node in ast.parse(path.read_text()).body
        if isinstance(node, ast.AsyncFunctionDef)
        and "assert" in (source := ast.unparse(node))
        and not re.search(r"\b(skip|skipif|xfail)\b", source)
    }


def left_out(lines, manual):
    section = manual.split("## California")[1].split("\n## ")[0]
    tests, covered = real_tests(), []
    for title, ours in re.findall(r"^\| (.+?) \| (.+) \|$", section, re.MULTILINE):
        named = set(re.findall(r"`(test_\w+)`", ours))
        if named <= tests and (named or ours.startswith("Needs real radios: ")):
            covered.append(title)
    return [line for line in lines if not line.startswith(tuple(covered))]


def test_no_utility_test_is_left_out(shared):
    lines = first_lines(shared("standards/utility-han-device-tests.txt").read_text())
    manual = MANUAL.read_text()
    assert len(lines) == 29
    assert left_out(lines, manual) == []

    for row, broken in (
        ("| HAN device leave |", "| Leaving |"),
        ("`test_leave`", "`test_that_is_gone`"),
        ("`test_leave`", "Later"),
    ):
        (missing,) = left_out(lines, manual.replace(row, broken))
        assert missing.startswith("HAN device leave")
