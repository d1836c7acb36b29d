"""Works out a correction for a total and its followers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
import math

from homeassistant.const import UnitOfEnergy
from homeassistant.exceptions import HomeAssistantError

from ..const import DOMAIN
from ..history.series import HOUR
from ..history.sums import Sums, clusters
from .followers import Cost, UtilityMeter
from .tables import Statistic, Tables, unit_factor

NOISE = 1e-9
"""Less than this is the rounding of floats."""
_AROUND = 6 * HOUR
"""How far to look for the usual price."""


class LedgerError(HomeAssistantError):
    """Nothing was changed. `translation_key` says why."""

    def __init__(self, key: str) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key=key)


@dataclass(slots=True)
class RebookingPlan:
    """Amounts by time for a total and its followers, within one transaction."""

    amounts: dict[int, tuple[Statistic, dict[float, float]]] = field(
        default_factory=dict
    )
    calibrations: dict[str, float] = field(default_factory=dict)
    """What to add to the state of each utility meter."""

    def add(self, statistic: Statistic, amounts: Mapping[float, float]) -> None:
        if real := {at: each for at, each in amounts.items() if abs(each) > NOISE}:
            self.amounts.setdefault(statistic.key, (statistic, {}))[1].update(real)

    def apply(self) -> dict[str, float]:
        """Return from when each statistic has changed."""
        for statistic, amounts in self.amounts.values():
            statistic.shift(amounts)
        return {each.id: min(amounts) for each, amounts in self.amounts.values()}


@dataclass(frozen=True, slots=True)
class RebookingRequest:
    statistic_id: str
    amounts: Mapping[float, float]
    moves: Mapping[float, float]
    """True use that only changes its time, which a utility meter cannot follow."""
    costs: Sequence[Cost]
    utility_meters: Sequence[UtilityMeter]
    calibrated_at: Sequence[float]
    """When we have set its utility meters, which their statistics took for use."""
    calibrations: Mapping[str, float]
    """By how much, if this is the request that deals with that row."""

    def plan(self, tables: Tables) -> RebookingPlan:
        total = tables.find(self.statistic_id)
        if total is None or not total.metadata["has_sum"]:
            raise LedgerError("statistic_changed")
        plan = RebookingPlan()
        for times in clusters({*self.amounts, *self.moves}):
            amounts = {at: self.amounts[at] for at in times if at in self.amounts}
            moves = {at: self.moves[at] for at in times if at in self.moves}
            replace(self, amounts=amounts, moves=moves)._plan(plan, total)
        return plan

    def _plan(self, plan: RebookingPlan, total: Statistic) -> None:
        tables, both = total.tables, [*self.amounts.items(), *self.moves.items()]
        times = [at for at, _ in both]
        holes = [at for at, amount in both if abs(amount) > NOISE]
        window = min(times) - _AROUND, max(times) + _AROUND
        total.fill(holes)
        sums = total.sums(*window)
        if sums.index(max(times)) == len(sums.rows):
            raise LedgerError("not_recorded_yet")
        by_row = sums.by_row(both)
        # In a hole, the next row books it.
        plan.add(total, {sums.rows[index].start: by_row[index] for index in by_row})
        kwh = unit_factor(total.unit, UnitOfEnergy.KILO_WATT_HOUR)
        for cost in self.costs:
            if statistic := tables.find(cost.statistic_id):
                if cost.is_dashboards:
                    statistic.fill(holes)
                paid = statistic.sums(*window)
                plan.add(statistic, cost.corrections(sums, paid, by_row, kwh))
        for meter in self.utility_meters:
            statistic = tables.find(meter.statistic_id)
            if statistic and (factor := unit_factor(total.unit, statistic.unit)):
                self._follow(plan, meter, statistic, sums, factor)

    def _follow(
        self,
        plan: RebookingPlan,
        meter: UtilityMeter,
        statistic: Statistic,
        sums: Sums,
        factor: float,
    ) -> None:
        counts = statistic.sums(sums.rows[0].start, sums.rows[-1].end)
        calibrated = {sums.index(at) for at in self.calibrated_at}
        amounts: dict[float, float] = {}
        excess, to_shown = 0.0, unit_factor(statistic.unit, meter.unit) or 1.0
        for index, amount in sums.by_row(self.amounts.items()).items():
            row, booked = sums.rows[index], sums.use(index) * factor
            if (counted := counts.use_beside(row)) is None:
                continue
            right = booked + amount * factor
            if not meter.has_tariff:
                early = counts.use_in_hole(sums, index)
                amounts |= {at: -each for at, each in early.items()}
                excess -= sum(v for at, v in early.items() if at > meter.reset_at)
            if meter.statistic_id in self.calibrations:
                right *= meter.collecting
                amounts[row.end - 1] = right - counted
                added = self.calibrations[meter.statistic_id] / to_shown
                moved = counts.rise_beside(row) - added
                shown = (
                    right - moved
                    if meter.reset_at < row.start and not math.isnan(moved)
                    else 0
                )
            elif index in calibrated:
                continue
            else:
                shown = amounts[row.end - 1] = meter.correction(counted, booked, right)
            excess += shown if row.end > meter.reset_at else 0
        plan.add(statistic, amounts)
        if abs(excess) > 1e-6:
            before = plan.calibrations.get(meter.statistic_id, 0)
            plan.calibrations[meter.statistic_id] = before + excess * to_shown
