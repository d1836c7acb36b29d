"""What keeps a well-formed tariff from being set."""

from collections.abc import Iterable, Sequence

from ...history.billing import BilledTotal
from ...history.prices import Price
from ...history.steps import at
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.tariff import counts_gas_in_kwh, measures_gas_volume
from ...protocol.enums import Commodity, UnitOfMeasure
from ...protocol.scale import UNITS, Dimension
from . import tariff as keys
from .home import Home
from .price_entity import holds_text, unit_size
from .tariff import Tariff, converted

_USUAL_UNITS = {
    Commodity.GAS: UnitOfMeasure.CUBIC_METRE,
    Commodity.WATER: UnitOfMeasure.CUBIC_METRE,
}


def usual_unit(commodity: Commodity, meters: Iterable[Meter]) -> UnitOfMeasure:
    """That of a home's tariff which names none: a kWh or a m³."""
    dimensions = {scale.dimension for each in meters if (scale := each.scale())}
    if commodity is Commodity.GAS and dimensions == {Dimension.ENERGY}:
        return UnitOfMeasure.KWH
    return _USUAL_UNITS.get(commodity, UnitOfMeasure.KWH)


def refusal(
    home: Home,
    tariff: Tariff,
    commodity: Commodity,
    meters: Sequence[Meter],
    *,
    is_own: bool,
    before: Tariff,
) -> dict[str, str]:
    """The first field that will not do for any of these meters, and why."""
    if keys.VOLUME_CORRECTION in tariff and keys.CALORIFIC_VALUE not in tariff:
        return {keys.CALORIFIC_VALUE: "needs_calorific_value"}
    scaled = [each for each in meters if each.scale()]
    is_gas = all(map(measures_gas_volume, scaled)) if is_own else commodity == "gas"
    if keys.CALORIFIC_VALUE in tariff and not is_gas:
        return {keys.CALORIFIC_VALUE: "not_a_gas_volume"}
    for key, others in (
        (keys.SAME_AS, keys.PRICES[BilledTotal.COST] | {keys.SURCHARGE, keys.VAT}),
        (keys.PRICE_ENTITY, keys.PRICES[BilledTotal.COST] - {keys.BANDS}),
        (keys.EXPORT_PRICE_ENTITY, keys.PRICES[BilledTotal.COMPENSATION]),
    ):
        if key in tariff and len(others & tariff.keys()) > 1:
            return {key: "price_given_twice"}

    def fits(dimension: Dimension) -> bool:
        if not scaled:
            usual = UNITS[usual_unit(commodity, ())].dimension
            return is_own or dimension is usual or commodity is Commodity.GAS
        return any(_can_apply(home, tariff, Price(1, dimension), e) for e in scaled)

    for key in tariff.keys() & keys.ENTITIES.values():
        state = home.hass.states.get(tariff[key])
        if state is None:
            # One that has been deleted since must not block the other settings.
            if tariff[key] == before.get(key):
                continue
            return {key: "no_such_entity"}
        size = not holds_text(state) and unit_size(home.hass, state)
        if not size or (size.dimension and not fits(size.dimension)):
            return {key: "not_a_price"}
    is_named = tariff.keys() & {keys.SAME_AS, keys.PRICE_ENTITY}
    if not (is_named or is_own or fits(UNITS[keys.unit_of(tariff)].dimension)):
        return {keys.UNIT: "other_unit"}
    if keys.SAME_AS in tariff:
        other = meter_on(home, tariff[keys.SAME_AS], commodity)
        if other is None:
            return {keys.SAME_AS: "not_a_like_meter"}
        if is_own and meters[0].id in _reached(home, other.id, set()):
            return {keys.SAME_AS: "same_as_itself"}
    return {}


def meter_on(home: Home, device_id: str, commodity: Commodity) -> Meter | None:
    meters = (each for hub in home.hubs for each in hub.meters_of(device_id))
    return next((each for each in meters if each.commodity is commodity), None)


def _can_apply(home: Home, tariff: Tariff, price: Price, meter: Meter) -> bool:
    scale, own = meter.scale(), at(home.store.tariffs(meter.id), float("inf")) or {}
    known = tariff if keys.has_price(own) else own | tariff
    return bool(scale and converted(known, scale.dimension, price)) or (
        price.dimension is Dimension.ENERGY and counts_gas_in_kwh(meter)
    )


def _reached(home: Home, meter_id: MeterId, found: set[MeterId]) -> set[MeterId]:
    """The meter, and all whose prices its own tariffs have ever taken."""
    found.add(meter_id)
    for _, tariff in home.store.tariffs(meter_id):
        name = home.store.names.get((tariff or {}).get(keys.SAME_AS, ""))
        if name and MeterId.parse(name) not in found:
            _reached(home, MeterId.parse(name), found)
    return found
