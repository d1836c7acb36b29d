"""Reads a flow's statistics beside those of its registers. This blocks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from ...history.billing import Use
from ...history.hourly import hour_of
from ...history.series import HOUR
from ...statistics.tables import Statistic, Tables, unit_factor
from ...units import BASE_UNITS
from ...util.breathing import breathing
from .account import SLOT

type _Changes = dict[int, dict[str, float]]
"""By a row's start, the change of each statistic."""


def to_base(unit: str | None) -> float:
    """Money has no base unit, and stays as it is."""
    factors = (unit_factor(unit, base) for base in BASE_UNITS.values())
    return next(filter(None, factors), 1.0)


def _changes(
    statistics: Mapping[str, Statistic], span: int, start: int
) -> tuple[_Changes, set[str]]:
    """Also the statistics that had counted something before `start`."""
    changes: _Changes = defaultdict(dict)
    older = set()
    for name, statistic in statistics.items():
        rows, factor = statistic.columns(span, start), to_base(statistic.unit)
        if rows.starts and rows.starts[0] < start <= rows.starts[-1] and rows.sums[0]:
            older.add(name)
        for at, use in breathing(rows.uses(start), 500):
            changes[at][name] = use * factor
    return changes, older


def _finest(
    hours: _Changes, slots: _Changes
) -> Iterator[tuple[int, int, dict[str, float]]]:
    """An hour's five-minute rows, unless they are purged or do not add up to it."""
    for hour in sorted(hours.keys() | set(map(hour_of, slots))):
        parts = [each for each in range(hour, hour + HOUR, SLOT) if each in slots]
        if all(
            abs(sum(slots[each].get(name, 0) for each in parts) - change) < 1e-6
            for name, change in hours.get(hour, {}).items()
        ):
            yield from ((each, each + SLOT, slots[each]) for each in parts)
        else:
            yield hour, hour + HOUR, hours[hour]


def read_use(
    tables: Tables, sources: Mapping[str, int], own: str | None, start: int
) -> list[Use]:
    """`sources` has the register of each statistic; `own` is the flow's statistic."""
    names = {*sources, *filter(None, [own])}
    statistics = {name: each for name in names if (each := tables.find(name))}
    hours, older = _changes(statistics, HOUR, hour_of(start))
    slots, _ = _changes(statistics, SLOT, hour_of(start))
    uses: list[Use] = []
    begun = older & sources.keys()
    for since, until, changes in _finest(hours, slots):
        found = changes.keys() & sources.keys()
        # A statistic starts from its first state: it lacks what came before that.
        lacking = bool(found - begun) if begun else not found
        begun |= found
        amounts = {sources[name]: changes[name] for name in found}
        uses.append(Use(since, until, amounts, changes.get(own or ""), lacking))
    return uses if any(use.amounts for use in uses) else []
