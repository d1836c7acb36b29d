"""Works out a correction for a total and its followers, and carries it out once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
import math

from homeassistant.const import UnitOfEnergy
from homeassistant.exceptions import HomeAssistantError

from ..const import DOMAIN
from ..history.series import HOUR
from ..history.sums import Sums, spread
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


@dataclass(frozen=True, slots=True)
class Spread:
    """True use that was booked `at` one time, and took place `since` an earlier one."""

    at: float
    amount: float
    since: float


@dataclass(slots=True)
class Shift:
    """Amounts by time, to add to one statistic."""

    statistic_id: str
    key: int
    unit: str | None
    amounts: list[tuple[float, float]]
    witness: tuple[float, float, float] = (0, 0, 0)
    """A time, and the sum there before and after: it tells whether this was done."""

    def find(self, tables: Tables) -> Statistic:
        """Also after a rename, but not another that has since got its name."""
        named = tables.find(self.statistic_id)
        found = (
            named if named and named.key == self.key else tables.find_by_key(self.key)
        )
        first = self.amounts[0][0]
        if found and found.unit == self.unit:
            rows = found.sums(first, first).rows
            if rows and rows[0].start <= first:
                return found
        raise LedgerError("statistic_changed")

    def note_witness(self, statistic: Statistic) -> None:
        """The row that moves most."""
        sums = statistic.sums(self.amounts[0][0], self.amounts[-1][0])
        moved, by_end = 0.0, {}
        for at, amount in self.amounts:
            moved += amount
            by_end[sums.rows[min(sums.index(at), len(sums.rows) - 1)].end] = moved
        end = max(by_end, key=lambda each: abs(by_end[each]))
        self.witness = (end, sums.sum_at(end), sums.sum_at(end) + by_end[end])

    def _is_done(self, statistic: Statistic) -> bool:
        at, before, after = self.witness
        now = statistic.sums(at, at).sum_at(at)
        return abs(now - after) <= abs(now - before)

    def apply(self, tables: Tables) -> None:
        statistic = self.find(tables)
        if not self._is_done(statistic):
            statistic.shift(dict(self.amounts))
            if not self._is_done(statistic):
                raise LedgerError("correction_waits")


@dataclass(slots=True)
class Rebooking:
    shifts: list[Shift] = field(default_factory=list)
    calibrations: dict[str, float] = field(default_factory=dict)
    """What to add to the state of each utility meter."""

    def add(self, statistic: Statistic, amounts: Mapping[float, float]) -> None:
        if real := sorted(each for each in amounts.items() if abs(each[1]) > NOISE):
            name = statistic.metadata["statistic_id"]
            self.shifts.append(
                shift := Shift(name, statistic.key, statistic.unit, real)
            )
            shift.note_witness(statistic)

    def reversed(self, tables: Tables) -> Rebooking:
        back = Rebooking(calibrations={k: -v for k, v in self.calibrations.items()})
        for shift in self.shifts:
            try:
                back.add(shift.find(tables), {at: -each for at, each in shift.amounts})
            except LedgerError:
                # A follower may have been deleted since.
                if shift is self.shifts[0]:
                    raise
        return back


@dataclass(frozen=True, slots=True)
class Request:
    statistic_id: str
    amounts: Mapping[float, float]
    spreads: Sequence[Spread]
    costs: Sequence[Cost]
    utility_meters: Sequence[UtilityMeter]
    calibrated_at: Sequence[float]
    """When we have set its utility meters, which their statistics took for use."""
    calibrations: Mapping[str, float]
    """By how much, if this is the request that deals with that row."""

    def plan(self, tables: Tables) -> Rebooking:
        total = tables.find(self.statistic_id)
        if total is None or not total.metadata["has_sum"]:
            raise LedgerError("statistic_changed")
        moves: list[tuple[float, float]] = []
        for each in self.spreads:
            moves += [
                (each.at, -each.amount),
                *spread(each.amount, each.since, each.at),
            ]
        holes = [at for at, amount in (*moves, *self.amounts.items()) if amount]
        times = [*self.amounts, *holes]
        window = min(times) - _AROUND, max(times) + _AROUND
        if holes:
            total.fill(holes)
        sums, plan = total.sums(*window), Rebooking()
        if sums.index(max(times)) == len(sums.rows):
            raise LedgerError("not_recorded_yet")
        by_row = _by_row(sums, [*self.amounts.items(), *moves])
        by_time: dict[float, float] = defaultdict(float)
        for at, amount in (*self.amounts.items(), *moves):
            # In a hole, the next row books it.
            by_time[max(at, sums.rows[sums.index(at)].start)] += amount
        if any(abs(each) > NOISE for each in by_row.values()):
            plan.add(total, by_time)
        kwh = unit_factor(total.unit, UnitOfEnergy.KILO_WATT_HOUR)
        for cost in self.costs:
            if statistic := tables.find(cost.statistic_id):
                if holes and cost.is_dashboards:
                    statistic.fill(holes)
                paid = statistic.sums(*window)
                plan.add(statistic, cost.corrections(sums, paid, by_row, kwh))
        for meter in self.utility_meters:
            statistic = tables.find(meter.statistic_id)
            if statistic and (factor := unit_factor(total.unit, statistic.unit)):
                self._follow(plan, meter, statistic, sums, factor)
        return plan

    def _follow(
        self,
        plan: Rebooking,
        meter: UtilityMeter,
        statistic: Statistic,
        sums: Sums,
        factor: float,
    ) -> None:
        counts = statistic.sums(sums.rows[0].start, sums.rows[-1].end)
        calibrated = {sums.index(at) for at in self.calibrated_at}
        amounts: dict[float, float] = {}
        excess, to_shown = 0.0, unit_factor(statistic.unit, meter.unit) or 1.0
        for index, amount in _by_row(sums, list(self.amounts.items())).items():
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
            plan.calibrations[meter.statistic_id] = excess * to_shown


def _by_row(sums: Sums, amounts: Sequence[tuple[float, float]]) -> dict[int, float]:
    rows: dict[int, float] = defaultdict(float)
    for at, amount in amounts:
        rows[sums.index(at)] += amount
    return rows
