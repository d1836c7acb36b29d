"""Every case of the Metering test specification has a test named after it."""

import ast
from pathlib import Path
import re

HERE = Path(__file__).parent
MANUAL = HERE.parents[1] / "docs" / "evidence.md"


def cases_in(shared):
    text = shared("standards/metering-test-specification.txt").read_text()
    return {
        f"{int(number):02}{side}"
        for number, side in re.findall(r"SEMT-TC-(\d+)([CGS])", text)
    }


def cases_tested_by(source):
    """A test counts if it is named test_<case>_…, asserts, and is never skipped."""
    return {
        match[1].upper()
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
        and (match := re.match(r"test_(\d\d[cgs])_", node.name))
        and any(isinstance(each, ast.Assert) for each in ast.walk(node))
        and not re.search(r"\b(skip|skipif|xfail)\b", ast.unparse(node))
    }


def test_no_case_is_without_a_test(shared):
    cases = cases_in(shared)
    assert len(cases) == 48
    sources = (path.read_text() for path in HERE.glob("test_*.py"))
    assert set().union(*map(cases_tested_by, sources)) == cases


def test_an_empty_or_skipped_test_does_not_count():
    source = (
        "def test_01g_real(): assert work()\n"
        "def test_02s_empty(): pass\n"
        "@pytest.mark.skip\ndef test_03s_skipped(): assert work()\n"
    )
    assert cases_tested_by(source) == {"01G"}


def test_the_manual_lists_every_case_and_only_tests_that_exist(shared):
    manual = MANUAL.read_text()
    assert set(re.findall(r"\b\d\d[CGS]\b", manual)) == cases_in(shared)
    sources = "".join(path.read_text() for path in HERE.parent.rglob("test_*.py"))
    defined = set(re.findall(r"def (test_\w+)", sources))
    assert set(re.findall(r"`(test_\w+)`", manual)) <= defined


def test_the_manual_says_which_cases_test_only_the_simulated_meter():
    manual = MANUAL.read_text()
    rows = (row for row in manual.splitlines() if row.endswith("| Simulated meter |"))
    listed = set(re.findall(r"\b\d\d[CGS]\b", "".join(rows)))
    sources = (path.read_text() for path in HERE.glob("test_server_*.py"))
    assert set().union(*map(cases_tested_by, sources)) == listed
    assert f"{len(listed)} of them test our simulated meter" in " ".join(manual.split())
