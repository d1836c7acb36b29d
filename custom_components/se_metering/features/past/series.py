"""All rows of one statistic of energy, gas or water, in its own unit."""

from collections.abc import Collection
from dataclasses import dataclass

from homeassistant.const import UnitOfEnergy, UnitOfReactiveEnergy, UnitOfVolume
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError

from ...const import DOMAIN
from ...history.counter import CounterKind
from ...history.faults.bookings import CUBIC_METRES, KILOWATT_HOURS, Bounds
from ...history.series import HOUR
from ...history.sums import FIVE_MINUTES, Rows
from ...meter.meter import Meter
from ...meter.scaling import COUNTER
from ...meter.tally import Tally
from ...protocol.attributes import SUMMATION_DELIVERED
from ...runtime.hub import Hub, loaded_hubs
from ...statistics.recorder import has_recorder, sensor_id, tallies_of
from ...statistics.tables import Statistic, Tables, in_transaction, unit_factor
from ...units import BASE_UNITS

_BOUNDS = {
    UnitOfEnergy.KILO_WATT_HOUR: KILOWATT_HOURS,
    UnitOfReactiveEnergy.KILO_VOLT_AMPERE_REACTIVE_HOUR: KILOWATT_HOURS,
    UnitOfVolume.CUBIC_METERS: CUBIC_METRES,
}


def refusal(key: str, **placeholders: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders=placeholders,
    )


@dataclass(frozen=True, slots=True)
class Series:
    statistic_id: str
    key: int
    """The recorder's number for it, which outlasts a rename."""
    unit: str
    bounds: Bounds

    def read(self, tables: Tables) -> tuple[Rows, Rows]:
        """The hourly and the five-minute rows."""
        if (statistic := tables.find(self.statistic_id)) is None:
            return Rows(), Rows()
        return statistic.columns(HOUR), statistic.columns(FIVE_MINUTES)


def statistics_of(hub: Hub, meter: Meter) -> list[str]:
    """Those of a meter's totals, and of its source's own sensors for them."""
    totals = sorted({SUMMATION_DELIVERED, *meter.known.guards})
    ours = (sensor_id(hub.hass, meter.id, each) for each in totals)
    return [*filter(None, ours), *hub.source.sensors_of(meter).values()]


def statistics_in(hub: Hub) -> set[str]:
    return {name for meter in hub.meters.values() for name in statistics_of(hub, meter)}


def counter_of(hass: HomeAssistant, statistic_id: str) -> CounterKind | None:
    """What the user has said of its meter, if anything."""
    told = (
        CounterKind(kind)
        for hub in loaded_hubs(hass)
        for meter in hub.meters.values()
        if (kind := meter.settings.data.get(COUNTER))
        and statistic_id in statistics_of(hub, meter)
    )
    return next(told, None)


def tally_of(
    hass: HomeAssistant, statistic_id: str, unit: str
) -> tuple[Tally, float] | None:
    """If we keep it true. Also what turns the statistic's unit into the tally's."""
    found = (
        (tally, factor)
        for hub in loaded_hubs(hass)
        for meter in hub.meters.values()
        if (tally := tallies_of(hass, meter).get(statistic_id))
        and (factor := unit_factor(unit, BASE_UNITS[tally.dimension]))
    )
    return next(found, None)


def _series(statistic: Statistic) -> Series | None:
    unit, has_sum = statistic.unit, statistic.metadata["has_sum"]
    for base, bounds in _BOUNDS.items():
        if unit and has_sum and (factor := unit_factor(base, unit)):
            return Series(statistic.id, statistic.key, unit, bounds.times(factor))
    return None


async def _find(hass: HomeAssistant, names: Collection[str]) -> list[Statistic]:
    if not has_recorder(hass):
        raise refusal("no_statistics")
    return await in_transaction(hass, lambda t: t.find_all(names)) if names else []


async def series_among(hass: HomeAssistant, names: Collection[str]) -> list[Series]:
    """Those that exist and can be checked."""
    found = sorted(await _find(hass, set(names)), key=lambda each: each.id)
    return [*filter(None, map(_series, found))]


async def series_named(hass: HomeAssistant, statistic_id: str) -> Series:
    """Raises why it cannot be checked."""
    found = [e for e in await _find(hass, [statistic_id]) if e.id == statistic_id]
    if not found:
        raise refusal("unknown_statistic", statistic_id=statistic_id)
    if series := _series(found[0]):
        return series
    has_sum = found[0].metadata["has_sum"]
    key = "not_a_use_statistic" if has_sum else "statistic_without_sum"
    raise refusal(key, statistic_id=statistic_id)
