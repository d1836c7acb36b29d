"""Prices what the statistics have booked, for the audit, `get_costs` and an export."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
import math
from typing import NamedTuple

from homeassistant.const import UnitOfEnergy

from ...history.billing import BilledTotal
from ...history.prices import Costs, costs
from ...history.steps import at
from ...meter.tariff import GAS_IN_KWH, tier_register
from ...statistics.tables import Tables
from ...statistics.uses import Recorded, SourceStatistic, periods
from ...units import BASE_UNITS
from ..tariffs.tariff import has_tier_prices
from ..tariffs.terms import Pricer, Terms


class Reckoning(NamedTuple):
    times: list[float]
    """The others are by the periods between these."""
    uses: list[float]
    """Of the total."""
    costs: Costs
    booked: dict[int, float]
    """By the flow's own statistic, where it has rows."""
    own: Recorded
    fine_from: float
    known_from: float


@dataclass(frozen=True, slots=True)
class Basis:
    """What a meter's costs rest on. `reckon` blocks."""

    terms: Terms
    origins: Mapping[int, Sequence[SourceStatistic]]
    own: Mapping[BilledTotal, str]
    """The statistics of its sensors."""
    stale: Sequence[tuple[float, float]]
    logs: Mapping[BilledTotal, str]
    """Those of its log, whose costs were worked out from finer intervals."""

    def reckon(
        self, tables: Tables, pricer: Pricer, flow: BilledTotal, *, by_row: bool
    ) -> Reckoning | None:
        """Unless `by_row`, the rows between two changes of price are one period."""
        terms, start = self.terms, pricer.start
        total, unit = terms.totals[flow], BASE_UNITS[terms.dimension]
        pricer.tables = tables
        recorded = {total: Recorded(tables, self.origins[total], unit, start)}
        tiers = self._tiers(tables, start) if flow is BilledTotal.COST else {}
        firsts = (each.first_row[0] for each in tiers.values() if each.first_row)
        prices = pricer.by_register(terms, flow, min(firsts, default=math.inf))
        recorded |= tiers
        if GAS_IN_KWH in prices:
            kwh = UnitOfEnergy.KILO_WATT_HOUR
            recorded[GAS_IN_KWH] = Recorded(
                tables, self.origins[GAS_IN_KWH], kwh, start
            )
        first_rows = [each.first_row for each in recorded.values() if each.first_row]
        end = min(pricer.end, max(each.end for each in recorded.values()))
        if not first_rows or end <= start:
            return None

        own = _money(tables, self.own.get(flow), flow, start)
        fine_from = max(each.coarse_until for each in (own, *recorded.values()))
        edges = [since for each in prices.values() for since, _ in each.steps]
        for span in (*first_rows, *self.stale, own.first_row or (), (own.end, end - 1)):
            edges += span
        is_dense = by_row or recorded[total].is_net
        times = periods(start, end, fine_from, None if is_dense else edges)
        uses = {register: each.uses(times) for register, each in recorded.items()}

        booked, known = {}, {}
        if own.first_row and own.end > start:
            money, last = own.uses(times), bisect_right(times, own.end) - 1
            first = max(bisect_right(times, own.first_row[0]) - 1, 0)
            booked = dict(enumerate(money[first:last], first))
        if log := self.logs.get(flow):
            used = Recorded(tables, [SourceStatistic(log)], unit, start).uses(times)
            paid = _money(tables, f"{log}_cost", flow, start).uses(times)
            known = {
                index: uses[total][index] * paid[index] / used[index]
                for index, since in enumerate(times[:-1])
                # A log's first price reaches back further than the meter's sensors.
                if used[index] and (not by_row or at(terms.tariffs, since) is not None)
            }
        known_from = min(first_rows)[0]
        stale = set(within(times, ((max(a, known_from), b) for a, b in self.stale)))
        known |= {index: each for index, each in booked.items() if index not in stale}
        # A statistic lacks what came before its first state, which the readings knew.
        later = (each for each in first_rows if each[0] > known_from)
        lacking = booked.keys() & within(times, [(0, known_from), *later])
        registers = [(uses[e], prices[e]) for e in prices.keys() & uses.keys()]
        found = costs(times, registers, known, lacking - stale)
        return Reckoning(times, uses[total], found, booked, own, fine_from, known_from)

    def _tiers(self, tables: Tables, start: float) -> dict[int, Recorded]:
        """None, unless all that are in use are recorded."""
        terms = self.terms
        if not any(has_tier_prices(each or {}) for _, each in terms.tariffs):
            return {}
        used = {e: self.origins.get(e) for e in map(tier_register, terms.tiers)}
        if any(each is not None and not each for each in used.values()):
            return {}
        return {
            register: Recorded(tables, origins, BASE_UNITS[terms.dimension], start)
            for register, origins in used.items()
            if origins
        }


def _money(
    tables: Tables, name: str | None, flow: BilledTotal, start: float
) -> Recorded:
    if not (name and (statistic := tables.find(name))):
        return Recorded(tables, (), None, start)
    unit = (
        UnitOfEnergy.KILO_WATT_HOUR
        if flow is BilledTotal.GAS_ENERGY
        else statistic.unit
    )
    return Recorded(tables, [SourceStatistic(name)], unit, start)


def within(times: Sequence[float], spans: Iterable[tuple[float, float]]) -> list[int]:
    """The periods between some times that reach into any of some spans."""
    return [
        index
        for since, until in spans
        if since < until
        for index in range(
            max(bisect_right(times, since) - 1, 0),
            min(bisect_left(times, until), len(times) - 1),
        )
    ]
