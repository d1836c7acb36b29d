"""What a meter is charged by, and the prices that follow from that at any time."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache, partial
from itertools import pairwise
import math
import time

from homeassistant.util import dt as dt_util

from ...history.billing import BilledTotal
from ...history.prices import FREE, Price, Prices, bands_during
from ...history.series import HOUR
from ...history.steps import Steps, at, combined, during, filled, mapped, spans, tidy
from ...meter.link import MeterId
from ...meter.tariff import GAS_IN_KWH, tier_register
from ...protocol.scale import UNITS, Dimension
from ...statistics.tables import Tables
from ...statistics.uses import Recorded, SourceStatistic, periods
from ...units import BASE_UNITS
from . import tariff as keys
from .price_entity import recorded_prices
from .record import TIER, PriceRecord, series_of
from .tariff import Tariff, converted, local_date, midnight, price_per, unit_of

type _Part = Callable[[Tariff, float, float], Steps[Price]]
type _Mix = tuple[tuple[int, float], ...]
"""Each tier that has counted, with its share."""


@dataclass(frozen=True, slots=True)
class Terms:
    """All that pricing needs of a meter, so that any thread can do it."""

    meter: MeterId
    tariffs: Steps[Tariff]
    """Its own, and the home's where it has none."""
    digest: Steps[str]
    """It differs wherever the tariffs give other prices."""
    dimension: Dimension = Dimension.ENERGY
    totals: Mapping[BilledTotal, int] = field(default_factory=dict)
    """The register that each flow follows from."""
    counts_gas_in_kwh: bool = False
    pays_standing_charge: bool = False
    tiers: Mapping[int, Sequence[SourceStatistic]] = field(default_factory=dict)
    """Those that it has a register for, with the statistics of each that is in use."""
    tiered: Terms | None = None
    """The meter whose tier holds for this one, if that is another."""
    same_as: Mapping[str, Terms] = field(default_factory=dict)
    """By device id."""
    series: Mapping[str, str] = field(default_factory=dict)
    """By entity id, its name in the `PriceRecord`."""
    first_typed: tuple[float, Tariff] | None = None
    """Until then, this prices what has no other price in its log."""

    @property
    def digest_of_log(self) -> Steps[str]:
        until, first = self.first_typed or (0, {})
        return filled(self.digest, [(0, repr(sorted(first.items()))), (until, None)])

    @property
    def now(self) -> Tariff:
        return at(self.tariffs, time.time()) or {}

    def follows(self, series: str) -> bool:
        others = filter(None, (self.tiered, *self.same_as.values()))
        return (
            series.startswith(series_of(self.meter, ""))
            or series in self.series.values()
            or any(each.follows(series) for each in others)
        )


class Pricer:
    """The prices of a period. It blocks, unless that is now and there are no tables."""

    def __init__(self, record: PriceRecord, start: float, end: float) -> None:
        self.start, self.end = start, end
        self._record = record
        self.tables: Tables | None = None
        self._noted = cache(partial(record.read, start=start))
        self._of_entity = cache(self._read_entity)
        self._mixes: dict[MeterId, Steps[_Mix]] = {}
        self._shared: dict[Hashable, Prices] = {}

    def quoted(self, terms: Terms, flow: BilledTotal) -> Steps[Price]:
        """The price at each moment, in whichever dimension it is given."""
        return self._join(terms, partial(self._quoted, terms, flow))

    def of_log(
        self, terms: Terms, flow: BilledTotal, tables: Tables | None
    ) -> Steps[Price]:
        """For intervals, which know nothing of tiers."""
        self.tables = tables
        until, first = terms.first_typed or (0, {})
        price = _fixed(first, keys.FIXED[flow])
        past = [(0, price and converted(first, terms.dimension, price)), (until, None)]
        return filled(self._of_register(terms, flow, None, math.inf).steps, past)

    def by_register(
        self, terms: Terms, flow: BilledTotal, tiers_from: float = 0
    ) -> dict[int, Prices]:
        """Before `tiers_from` the tiers' use is not known, so the total is charged."""
        registers = [terms.totals[flow]]
        if flow is BilledTotal.COST:
            registers += map(tier_register, terms.tiers)
            registers += [GAS_IN_KWH] * terms.counts_gas_in_kwh
        found = {e: self._of_register(terms, flow, e, tiers_from) for e in registers}
        return {
            register: prices
            for register, prices in found.items()
            if prices.steps != [(self.start, FREE)]
        }

    def standing_charges(self, terms: Terms, *, only_billed: bool) -> dict[date, float]:
        """Each day that has begun owes that of its last tariff."""
        own = self._record.latest.get(series_of(terms.meter, keys.STANDING_CHARGE), [])
        own = own if terms.pays_standing_charge else []
        end, charges = min(self.end, time.time() + 1), {}
        for since, until, tariff in spans(terms.tariffs, self.start, end):
            given = (tariff or {}).get(keys.STANDING_CHARGE)
            if tariff is None if only_billed else given is None and not own:
                continue
            day = local_date(since)
            while day <= local_date(until - 1):
                published = at(own, midnight(day + timedelta(1)) - 1) or FREE
                charges[day] = published.amount if given is None else given
                day += timedelta(1)
        return charges

    def _of_register(
        self, terms: Terms, flow: BilledTotal, register: int | None, tiers_from: float
    ) -> Prices:
        # A home's plugs have the same prices, and so each hour is priced once.
        is_special = terms.tiers or series_of(terms.meter, flow) in self._record.latest
        key = (
            (flow, register, tiers_from, terms.dimension, terms.counts_gas_in_kwh),
            (*terms.digest, terms.meter if is_special else None),
        )
        if key not in self._shared:
            part = partial(self._charged, terms, flow, register, tiers_from)
            self._shared[key] = Prices(self._join(terms, part))
        return self._shared[key]

    def _join(self, terms: Terms, part: _Part) -> Steps[Price]:
        return tidy(
            step
            for start, end, tariff in spans(terms.tariffs, self.start, self.end)
            for step in during(part(tariff or {}, start, end), start, end)
        )

    def _charged(
        self,
        terms: Terms,
        flow: BilledTotal,
        register: int | None,
        tiers_from: float,
        tariff: Tariff,
        start: float,
        end: float,
    ) -> Steps[Price]:
        """For the base unit of a register or, for None, of the meter."""
        convert = partial(converted, tariff, terms.dimension)
        by_tier = (
            flow is BilledTotal.COST and terms.tiers and keys.has_tier_prices(tariff)
        )
        tiers_from = max(tiers_from, start) if by_tier else end
        if tier := next((e for e in terms.tiers if tier_register(e) == register), 0):
            fixed = [(start, _fixed(tariff, keys.TIER_PRICES[tier]))]
            steps = filled(fixed, self._untaxed(terms, flow, tariff, start, end))
            steps = mapped(_taxed(tariff, steps), convert)
            return tidy([(start, FREE), *during(steps, tiers_from)])

        def on_register(price: Price | None) -> Price | None:
            fitting = price and convert(price)
            is_in_kwh = terms.counts_gas_in_kwh and price and not fitting
            if register == GAS_IN_KWH:
                return price if is_in_kwh else FREE
            return FREE if is_in_kwh and register is not None else fitting

        steps = during(self._quoted(terms, flow, tariff, start, end), start)
        charged = ((since, on_register(price)) for since, price in steps)
        return tidy([*charged, (tiers_from, FREE)])

    def _quoted(
        self, terms: Terms, flow: BilledTotal, tariff: Tariff, start: float, end: float
    ) -> Steps[Price]:
        if flow is BilledTotal.GAS_ENERGY:
            kwh = keys.kwh_per_cubic_metre(tariff)
            return [(start, Price(kwh, Dimension.VOLUME) if kwh else None)]
        steps = self._untaxed(terms, flow, tariff, start, end)
        if flow is BilledTotal.COMPENSATION:
            return steps
        tiered = terms if terms.tiers else terms.tiered
        if tiered and keys.has_tier_prices(tariff):
            mixes = during(self._tiers(tiered), start, end)
            steps = combined(mixes, steps, partial(_mixed, tariff))
        return _taxed(tariff, steps)

    def _untaxed(
        self, terms: Terms, flow: BilledTotal, tariff: Tariff, start: float, end: float
    ) -> Steps[Price]:
        """That of use which no tier's price applies to."""
        is_import = flow is BilledTotal.COST
        if is_import and (other := terms.same_as.get(tariff.get(keys.SAME_AS, ""))):
            return self._join(other, partial(self._quoted, other, flow))
        if entity_id := tariff.get(keys.ENTITIES[flow]):
            steps = mapped(
                during(self._of_entity(entity_id, terms.series[entity_id]), start, end),
                lambda price: price if price.dimension else _in_unit(tariff, price),
            )
        elif fixed := _fixed(tariff, keys.FIXED[flow]):
            steps = [(start, fixed)]
        else:
            steps = self._noted(series_of(terms.meter, flow))
        if not (is_import and (bands := tariff.get(keys.BANDS))):
            return steps
        prices = [price_per(band["price"], unit_of(tariff)) for band in bands]
        numbers = bands_during(bands, dt_util.get_default_time_zone(), start, end)
        return filled(mapped(numbers, prices.__getitem__), steps)

    def _read_entity(self, entity_id: str, series: str) -> Steps[Price]:
        steps = self._noted(series)
        if self.tables and (gaps := [*self._gaps(steps)]):
            past = recorded_prices(self.tables, entity_id, gaps[0][0], gaps[-1][1])
            return filled(steps, past)
        return steps

    def _gaps[T](self, steps: Steps[T]) -> Iterator[tuple[float, float]]:
        for since, until, each in spans(steps, self.start, self.end):
            if each is None:
                yield since, until

    def _tiers(self, terms: Terms) -> Steps[_Mix]:
        """As we have seen them, and else as the meter's registers have counted."""
        if terms.meter not in self._mixes:
            mixes: Steps[_Mix] = mapped(
                self._noted(series_of(terms.meter, TIER)),
                lambda tier: ((int(tier.amount), 1.0),),
            )
            if self.tables and (gaps := [*self._gaps(mixes)]):
                # The tier of an idle time is the last that has counted.
                start, end = gaps[0][0] - 24 * HOUR, gaps[-1][1]
                mixes = filled(mixes, tidy(_counted(self.tables, terms, start, end)))
            self._mixes[terms.meter] = mixes
        return self._mixes[terms.meter]


def _counted(
    tables: Tables, terms: Terms, start: float, end: float
) -> Iterator[tuple[float, _Mix | None]]:
    unit = BASE_UNITS[terms.dimension]
    found = {
        tier: Recorded(tables, origins, unit, start)
        for tier, origins in terms.tiers.items()
        if origins
    }
    firsts = [each.first_row[0] for each in found.values() if each.first_row]
    if not firsts or len(firsts) < len(found) or min(firsts) >= end:
        return
    fine_from = max(each.coarse_until for each in found.values())
    times = periods(max(start // HOUR * HOUR, min(firsts)), end + HOUR, fine_from)
    rows = zip(*(each.uses(times) for each in found.values()), strict=True)
    for (since, _), uses in zip(pairwise(times), rows, strict=True):
        moved = {k: use for k, use in zip(found, uses, strict=True) if use > 1e-9}
        if whole := sum(moved.values()):
            yield since, tuple((tier, use / whole) for tier, use in moved.items())
    yield max(each.end for each in found.values()) + HOUR, None


def _fixed(tariff: Tariff, key: str) -> Price | None:
    return price_per(tariff[key], unit_of(tariff)) if key in tariff else None


def _in_unit(tariff: Tariff, price: Price) -> Price:
    return price_per(price.amount, unit_of(tariff))._replace(
        is_estimate=price.is_estimate
    )


def _mixed(tariff: Tariff, mix: _Mix | None, otherwise: Price | None) -> Price | None:
    amount, price = 0.0, None
    for tier, share in mix or ():
        price = _fixed(tariff, keys.TIER_PRICES.get(tier, "")) or otherwise
        if price is None:
            return None
        amount += share * price.amount
    return price and Price(amount, price.dimension, len(mix or ()) > 1)


def _taxed(tariff: Tariff, steps: Steps[Price]) -> Steps[Price]:
    if not tariff.keys() & {keys.SURCHARGE, keys.VAT}:
        return steps
    surcharge, vat = tariff.get(keys.SURCHARGE, 0), tariff.get(keys.VAT, 0)
    unit = UNITS[unit_of(tariff)]

    def taxed(price: Price) -> Price:
        size = float(unit.size) if price.dimension is unit.dimension else 1
        amount = (price.amount + surcharge / size) * (1 + vat / 100)
        return Price(amount, price.dimension, price.is_estimate)

    return mapped(steps, taxed)
