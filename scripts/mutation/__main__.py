"""Change the code in small ways, and list the changes that no test notices.

The tests are collected once, and each change is tried in a fork: importing Home
Assistant anew for each would take longer than the tests. The checkout is not changed.
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
import gc
from importlib import import_module
import math
import os
from pathlib import Path
import random
import resource
import sys
import traceback
from typing import NamedTuple

from _pytest.runner import runtestprotocol
import pytest

from .mutants import Mutant, mutants_of

ROOT = Path(__file__).parents[2]
INTEGRATION = ROOT / "custom_components" / "se_metering"
SURVIVED, UNTRIED = b"survived", b"untried"
MOST_MEMORY = 8 << 30


class Target(NamedTuple):
    """Patterns of modules in the integration, and of tests, the quickest first."""

    modules: str
    tests: str
    is_pure: bool = False
    """Its tests need no fixture of Home Assistant's, and are far quicker without."""


TARGETS = {
    "loads": Target(
        "features/loads/rules.py features/loads/state.py features/loads/steps.py",
        "tests/loads/test_rules.py",
        is_pure=True,
    ),
    "shedding": Target(
        "features/loads/shedding.py", "tests/loads/test_shedding.py", is_pure=True
    ),
    "guard": Target("meter/guard/*.py", "tests/meter tests/totals"),
    "journal": Target(
        "storage/journal.py storage/ledger.py storage/rebooking.py",
        "tests/integration/test_ledger.py tests/past/test_actions.py",
    ),
    "faults": Target("history/faults/*.py", "tests/past/test_finding.py"),
    "bill": Target(
        "history/billing.py meter/tariff.py features/bill/account.py"
        " features/bill/audit.py features/bill/pricing.py",
        "tests/bill",
    ),
}


@dataclass(eq=False)
class Trial:
    """A pytest plugin that runs the collected tests once for each mutant."""

    mutants: Sequence[Mutant]
    survivors: list[Mutant] = field(default_factory=list)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        items = session.items
        if session.testsfailed or not items:
            pytest.exit("The tests could not be collected.", 2)
        for path in {each.path for each in self.mutants}:
            import_module(_module_name(path))
        outcome, seconds = _in_a_fork(items, None, 3600)
        if outcome != SURVIVED:
            pytest.exit(f"The unchanged code fails {outcome.decode()}", 2)
        kills: Counter[str] = Counter()
        untried = 0
        for mutant in self.mutants:
            likeliest_first = sorted(items, key=lambda item: -kills[item.nodeid])
            outcome, _ = _in_a_fork(likeliest_first, mutant, 3 * seconds + 5)
            kills[outcome.decode()] += 1
            untried += outcome == UNTRIED
            if outcome == SURVIVED:
                self.survivors.append(mutant)
                print(_describe(mutant), flush=True)
        tried = len(self.mutants) - untried
        print(f"The tests noticed {tried - len(self.survivors)} of {tried} changes.")
        if untried:
            print(f"{untried} more could not be made in a running program.")
        return True


def _module_name(path: Path) -> str:
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def _describe(mutant: Mutant) -> str:
    before, after = (each.split("\n")[0] for each in (mutant.before, mutant.after))
    return f"{mutant.path.relative_to(ROOT)}:{mutant.line}: {before}  ->  {after}"


def _in_a_fork(
    items: Sequence[pytest.Item], mutant: Mutant | None, cpu_seconds: float
) -> tuple[bytes, float]:
    """Return the outcome, which is empty after an endless loop, and the CPU time."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            for kind, most in (
                (resource.RLIMIT_CPU, math.ceil(cpu_seconds)),
                (resource.RLIMIT_DATA, MOST_MEMORY),
            ):
                resource.setrlimit(kind, (most, most))
            os.write(writing, _first_failure(items, mutant))
        except BaseException:
            traceback.print_exc()
            os.write(writing, UNTRIED)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        outcome = pipe.read()
    usage = os.wait4(child, 0)[2]
    return outcome, usage.ru_utime + usage.ru_stime


def _first_failure(items: Sequence[pytest.Item], mutant: Mutant | None) -> bytes:
    if mutant:
        try:
            mutant.apply(sys.modules[_module_name(mutant.path)])
        except ValueError:
            return UNTRIED
    # Each test collects garbage, which is quick once what is loaded is left out.
    gc.freeze()
    for item, following in zip(items, [*items[1:], None], strict=True):
        reports = runtestprotocol(item, log=False, nextitem=following)
        if any(each.failed for each in reports):
            return item.nodeid.encode()
    return SURVIVED


def _matching(folder: Path, patterns: str) -> list[Path]:
    found = [path for each in patterns.split() for path in sorted(folder.glob(each))]
    if not found:
        sys.exit(f"Nothing matches {patterns}")
    return found


def main() -> int:
    parser = argparse.ArgumentParser("scripts/mutate", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--modules", help="patterns in place of the target's own")
    parser.add_argument("--tests", help="patterns in place of the target's own")
    parser.add_argument("--sample", type=int, help="try only so many, always the same")
    options = parser.parse_args()
    target = TARGETS[options.target]
    paths = _matching(INTEGRATION, options.modules or target.modules)
    mutants = [each for path in paths for each in mutants_of(path)]
    if options.sample is not None and 0 <= options.sample < len(mutants):
        chosen = random.Random(0).sample(range(len(mutants)), options.sample)
        mutants = [mutants[each] for each in sorted(chosen)]
    tests = map(str, _matching(ROOT, options.tests or target.tests))
    trial = Trial(mutants)
    flags = ["-qq", "--tb=no", "--no-summary", "-p", "no:cacheprovider"]
    if target.is_pure and not options.tests:
        flags += ["--noconftest", "--disable-plugin-autoload"]
    return int(pytest.main([*flags, *tests], [trial])) or bool(trial.survivors)


if __name__ == "__main__":
    sys.exit(main())
