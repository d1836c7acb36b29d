"""Runs the collected tests against each mutant, in a fork of its own."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
import gc
from importlib import import_module
import math
import os
from pathlib import Path
import pickle
import resource
import sys
import time
import traceback
from types import CodeType, FunctionType
from typing import NamedTuple

from _pytest.runner import runtestprotocol
import pytest

from .mutants import Mutant, functions_of

ROOT = Path(__file__).parents[2]
SURVIVED, UNTRIED = "survived", "untried"
MOST_MEMORY = 8 << 30


class _Run(NamedTuple):
    """One test, on the unchanged code."""

    passed: bool
    seconds: float
    lines: set[tuple[str, int]]

    def reaches(self, mutant: Mutant) -> bool:
        name, lines = str(mutant.path), mutant.statement
        return lines is None or any((name, each) in self.lines for each in lines)


@dataclass(eq=False)
class Trial:
    """A pytest plugin that runs the collected tests once for each mutant."""

    mutants: Sequence[Mutant]
    survivors: list[Mutant] = field(default_factory=list)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed or not session.items:
            pytest.exit("The tests could not be collected.", 2)
        paths = {each.path for each in self.mutants}
        functions = {
            path: functions_of(import_module(_module_name(path))) for path in paths
        }
        runs = _survey(session.items, {str(path) for path in paths})
        cpu_seconds = 3 * sum(each.seconds for each in runs.values()) + 5
        kills: Counter[str | None] = Counter()
        outcome = None
        for mutant in self.mutants:
            # Neighbouring changes are mostly noticed by the same test.
            items = sorted(
                (item for item, run in runs.items() if run.reaches(mutant)),
                key=lambda item: (
                    item.nodeid != outcome,
                    runs[item].seconds / (1 + kills[item.nodeid]),
                ),
            )
            work = partial(_first_failure, items, mutant, functions[mutant.path])
            outcome = _in_a_fork(work, cpu_seconds)
            kills[outcome] += 1
            if outcome == SURVIVED:
                self.survivors.append(mutant)
                print(_describe(mutant), *([] if items else ["(not run)"]), flush=True)
        tried = len(self.mutants) - kills[UNTRIED]
        print(f"The tests noticed {tried - len(self.survivors)} of {tried} changes.")
        if kills[UNTRIED]:
            print(f"{kills[UNTRIED]} more could not be made in a running program.")
        return True


def _module_name(path: Path) -> str:
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def _describe(mutant: Mutant) -> str:
    before, after = (each.split("\n")[0] for each in (mutant.before, mutant.after))
    place = f"{mutant.path.relative_to(ROOT)}:{mutant.line}:{mutant.column + 1}"
    return f"{place}: {before}  ->  {after}"


def _survey(
    items: Sequence[pytest.Item], files: Collection[str]
) -> dict[pytest.Item, _Run]:
    """Run the unchanged code, and load once what each fork would have to load."""
    # Each test collects garbage, which is quick once what is loaded is left out.
    gc.freeze()
    found = _in_a_fork(partial(_traced, items, files), 3600)
    if not isinstance(found, tuple):
        pytest.exit("The tests of the unchanged code did not finish.", 2)
    runs = dict(zip(items, found[0], strict=True))
    if failed := [item.nodeid for item, run in runs.items() if not run.passed]:
        pytest.exit(f"The unchanged code fails {failed[0]}", 2)
    for name in found[1]:
        with suppress(ImportError):
            import_module(name)
    gc.freeze()
    return runs


def _traced(
    items: Sequence[pytest.Item], files: Collection[str]
) -> tuple[list[_Run], list[str]]:
    """Return each test's run, and the modules that are loaded afterwards."""
    monitoring, runs = sys.monitoring, []
    lines: set[tuple[str, int]] = set()

    def on_line(code: CodeType, line: int) -> object:
        if code.co_filename in files:
            lines.add((code.co_filename, line))
        return monitoring.DISABLE

    monitoring.use_tool_id(tool := monitoring.PROFILER_ID, "mutation")
    monitoring.register_callback(tool, monitoring.events.LINE, on_line)
    monitoring.set_events(tool, monitoring.events.LINE)
    for item in items:
        lines.clear()
        monitoring.restart_events()
        began = time.process_time()
        # With no test to follow, a shared fixture is set up anew and counts for each.
        passed = _passes(item, None)
        runs.append(_Run(passed, time.process_time() - began, set(lines)))
    return runs, list(sys.modules)


def _in_a_fork[T](work: Callable[[], T], cpu_seconds: float) -> T | str | None:
    """Return the result, which is None after an endless loop."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        result: T | str = UNTRIED
        try:
            for kind, most in (
                (resource.RLIMIT_CPU, math.ceil(cpu_seconds)),
                (resource.RLIMIT_DATA, MOST_MEMORY),
            ):
                resource.setrlimit(kind, (most, most))
            result = work()
        except BaseException:
            traceback.print_exc()
        finally:
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump(result, pipe)
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        written = pipe.read()
    os.waitpid(child, 0)
    return pickle.loads(written) if written else None


def _first_failure(
    items: Sequence[pytest.Item], mutant: Mutant, functions: Sequence[FunctionType]
) -> str:
    try:
        mutant.apply(sys.modules[_module_name(mutant.path)], functions)
    except ValueError:
        return UNTRIED
    for item, following in zip(items, [*items[1:], None], strict=False):
        if not _passes(item, following):
            return item.nodeid
    return SURVIVED


def _passes(item: pytest.Item, following: pytest.Item | None) -> bool:
    reports = runtestprotocol(item, log=False, nextitem=following)
    return not any(each.failed for each in reports)
