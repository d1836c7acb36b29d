"""The script for mutation testing names code that exists, and really changes it."""

from importlib.util import module_from_spec, spec_from_file_location

import pytest

from scripts.mutation.__main__ import INTEGRATION, ROOT, TARGETS
from scripts.mutation.mutants import functions_of, mutants_of


@pytest.mark.parametrize("name", TARGETS)
def test_every_pattern_of_a_target_matches(name):
    modules, tests, _ = TARGETS[name]
    for folder, patterns in ((INTEGRATION, modules), (ROOT, tests)):
        assert [each for each in patterns.split() if not any(folder.glob(each))] == []


@pytest.mark.parametrize("name", ["cap", "cap[T]"])
def test_each_mutant_changes_a_function_that_is_already_imported(tmp_path, name):
    path = tmp_path / "sample.py"
    path.write_text(f"MOST = 5\ndef {name}(n):\n    return min(n + 1, MOST)\n")
    results = []
    for mutant in mutants_of(path):
        spec = spec_from_file_location("sample", path)
        spec.loader.exec_module(module := module_from_spec(spec))
        cap = module.cap
        mutant.apply(module, functions_of(module))
        results.append((cap(1), cap(20)))
    assert results == [(2, 10), (5, 21), (0, 5), (3, 5)]


def test_a_test_reaches_a_mutant_by_any_line_of_its_statement(tmp_path):
    path = tmp_path / "sample.py"
    path.write_text("MOST = 5\ndef more(n):\n    return abs(\n        -n\n    )\n")
    assert [each.statement for each in mutants_of(path)] == [None, range(3, 6)]
