"""Change the code in small ways, and list the changes that no test notices.

The tests are collected once, and each change is tried in a fork: importing Home
Assistant anew for each would take longer than the tests. Only the tests that reach a
change are run for it. The checkout is not changed.
"""

import argparse
from pathlib import Path
import random
import sys
from typing import NamedTuple

import pytest

from .mutants import mutants_of
from .trial import ROOT, Trial

INTEGRATION = ROOT / "custom_components" / "se_metering"


class Target(NamedTuple):
    """Patterns of modules in the integration, and of tests, the quickest first."""

    modules: str
    tests: str
    is_pure: bool = False
    """Its tests need no fixture of Home Assistant's, and are far quicker without."""


TARGETS = {
    "loads": Target(
        "features/loads/rules.py features/loads/state.py",
        "tests/loads/test_rules.py",
        is_pure=True,
    ),
    "shedding": Target(
        "features/loads/shedding.py", "tests/loads/test_shedding.py", is_pure=True
    ),
    "guard": Target(
        "meter/guard/*.py", "tests/meter/test_guard.py tests/meter/guard", is_pure=True
    ),
    "journal": Target(
        "storage/journal.py statistics/ledger.py"
        " statistics/files.py statistics/rebooking.py",
        "tests/ledger tests/history/test_storage.py",
    ),
    "faults": Target(
        "history/faults/*.py",
        "tests/past/test_bookings.py tests/past/test_counting.py"
        " tests/past/test_jumps.py"
        " tests/past/test_scales.py tests/past/test_finding.py",
        is_pure=True,
    ),
    "bill": Target(
        "history/billing.py history/prices.py",
        "tests/bill/test_arithmetic.py",
        is_pure=True,
    ),
    "account": Target(
        "features/bill/account.py",
        "tests/bill/test_account.py",
    ),
    "audit": Target("features/bill/audit.py", "tests/bill/test_audit.py"),
}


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
