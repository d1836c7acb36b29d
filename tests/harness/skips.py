"""Has a run end by saying what it skipped, and why."""

from collections import Counter


def _count(number, thing):
    return f"{number} {thing}{'s' * (number != 1)}"


def pytest_unconfigure(config):
    """No earlier hook comes after pytest's own last line."""
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    if not (skipped := terminal and terminal.stats.get("skipped")):
        return
    by_reason = {}
    for report in skipped:
        reason = report.longrepr[2].removeprefix("Skipped: ")
        thing = "whole file" if report.when == "collect" else "test"
        by_reason.setdefault(reason, Counter())[thing] += 1
    parts = [
        f"{' and '.join(_count(n, thing) for thing, n in sorted(counts.items()))}"
        f" because {reason}"
        for reason, counts in sorted(by_reason.items())
    ]
    terminal.write_line(f"Skipped {'; '.join(parts)}.", yellow=True)
