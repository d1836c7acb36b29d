"""Works out the rates that hold now: the user's where given, else the meter's."""

from collections.abc import Mapping
from fractions import Fraction

from ...history.billing import Flow
from ...meter import tariff
from ...meter.meter import Meter
from ...protocol import attributes as ids
from .settings import EXPORT_PRICE, PRICE, has_tier_prices, is_costed
from .store import LastPrices

ENTITY_KEYS = {
    Flow.COST: tariff.PRICE_ENTITY,
    Flow.COMPENSATION: tariff.EXPORT_PRICE_ENTITY,
}
_PRICE_KEYS = {Flow.COST: PRICE, Flow.COMPENSATION: EXPORT_PRICE}

type Quote = Mapping[Flow, Mapping[int, Fraction | None]]
"""By register, the rate for a kWh or m³. None is a register that lacks its price."""


def quote(meter: Meter, last: LastPrices) -> Quote:
    rates: dict[Flow, dict[int, Fraction | None]] = {}
    data = meter.settings.data
    if kwh := tariff.kwh_per_cubic_metre(meter):
        rates[Flow.GAS_ENERGY] = {ids.SUMMATION_DELIVERED: kwh}
    if not is_costed(meter):
        return rates
    price = _price(meter, last, Flow.COST)
    total, rate = tariff.rated(meter, price)
    if has_tier_prices(meter):
        rates[Flow.COST] = _by_tier(meter, tariff.per_base_unit(meter, price))
    elif rate is not None or data.keys() & {
        tariff.PRICE_ENTITY,
        tariff.STANDING_CHARGE,
    }:
        rates[Flow.COST] = {total: rate}
    paid = tariff.per_base_unit(meter, _price(meter, last, Flow.COMPENSATION))
    if tariff.counts_export(meter) and (
        paid is not None or tariff.EXPORT_PRICE_ENTITY in data
    ):
        rates[Flow.COMPENSATION] = {ids.SUMMATION_RECEIVED: paid}
    return rates


def standing_charge(meter: Meter, last: LastPrices) -> float:
    own = meter.settings.data.get(tariff.STANDING_CHARGE)
    return float((last.standing_charge or 0) if own is None else own)


def _own(meter: Meter, key: str) -> tariff.UnitPrice | None:
    return tariff.own_price(meter, tariff.number_setting(meter, key))


def _price(meter: Meter, last: LastPrices, flow: Flow) -> tariff.UnitPrice | None:
    if entity_id := meter.settings.data.get(ENTITY_KEYS[flow]):
        return last.entities.get(entity_id)
    return _own(meter, _PRICE_KEYS[flow]) or last.published.get(flow)


def _by_tier(meter: Meter, otherwise: Fraction | None) -> dict[int, Fraction | None]:
    """Idle registers are in it too, so that none is missed when it starts to count."""
    prices = {}
    for tier in tariff.TIERS:
        if (register := tariff.tier_register(tier)) in meter.known.seen:
            own = tariff.per_base_unit(meter, _own(meter, f"tier_{tier}_price"))
            prices[register] = otherwise if own is None else own
    return prices
