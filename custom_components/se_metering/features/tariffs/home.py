"""One home has one set of tariffs, whichever entries its meters belong to."""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum, auto
from functools import partial
import json
import shutil
import time
from typing import NamedTuple
from zlib import crc32

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ...const import DOMAIN
from ...history.billing import BilledTotal
from ...history.series import Channel
from ...history.steps import Steps, at, combined, spans, tidy
from ...meter import tariff as registers
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.state import Seen
from ...protocol.attributes import SUMMATION_DELIVERED, SUMMATION_RECEIVED
from ...protocol.enums import Commodity
from ...protocol.scale import Dimension
from ...runtime.hub import Hub
from ...statistics.dashboard import dashboard_lists
from ...statistics.recorder import has_recorder, is_recorded, sensor_id
from ...statistics.uses import SourceStatistic
from ...util.signal import Signal
from . import tariff as keys
from .following import PriceEntities
from .record import PriceRecord
from .store import TariffStore
from .tariff import Tariff, without
from .terms import Terms

_HOME = HassKey["Home"](f"{DOMAIN}.home")
CHANNELS = {
    SUMMATION_DELIVERED: Channel.CONSUMPTION_DELIVERED,
    SUMMATION_RECEIVED: Channel.CONSUMPTION_RECEIVED,
}
_OF_THE_SUPPLY = (keys.EXPORT_PRICE, keys.EXPORT_PRICE_ENTITY, keys.STANDING_CHARGE)
_OF_GAS = (keys.CALORIFIC_VALUE, keys.VOLUME_CORRECTION)


class Role(StrEnum):
    """What a meter's total counts. The Energy dashboard knows best."""

    SUPPLY = auto()
    EXPORT = auto()
    PRODUCTION = auto()
    """That of solar panels or a battery, which nobody charges for."""
    APPLIANCE = auto()
    UNLISTED = auto()
    """No plug, and not on the dashboard: the supply, or else a part of it."""


class _Supply(NamedTuple):
    main: Meter | None
    listed: list[Meter]
    """Those that the dashboard has as a source, or as a return to the grid."""


def log_id(meter_id: MeterId, channel: Channel) -> str:
    return f"{DOMAIN}:{meter_id.slug}_{channel}"


class Home:
    def __init__(self, hass: HomeAssistant) -> None:
        self.hass = hass
        self.store = TariffStore(hass)
        self.record = PriceRecord(hass)
        self.changed: Signal[()] = Signal()
        """A tariff, or a meter's role."""
        self.entities = PriceEntities(hass, self.store, self.record, self.save)
        self.hubs: list[Hub] = []
        self.priced_logs: set[str] = set()
        """The logs whose costs are those of today's tariffs."""
        self.parents: dict[str, str] = {}
        """The statistic in which the dashboard says that a device's use is included."""
        self.listed: dict[str, tuple[Role, str]] = {}
        """By statistic, with the kind of its source on the dashboard."""
        self._supplies: dict[Commodity, _Supply] = {}

    @callback
    def save(self) -> None:
        """A timeline has been changed."""
        self.store.save_at_once()
        self.entities.follow()
        self.refresh()

    @callback
    def refresh(self, *_: object) -> None:
        self._supplies.clear()
        self.changed.emit()

    async def async_read_dashboard(self) -> None:
        listed: dict[str, tuple[Role, str]] = {}
        parents = {}
        for name, items in (await dashboard_lists(self.hass)).items():
            for item in items:
                kind = item.get("type", name)
                is_own = kind in ("solar", "battery")
                for key, role in (
                    ("stat_consumption", Role.APPLIANCE),
                    ("stat_energy_from", Role.PRODUCTION if is_own else Role.SUPPLY),
                    ("stat_energy_to", Role.PRODUCTION if is_own else Role.EXPORT),
                ):
                    if item.get(key):
                        listed.setdefault(item[key], (role, kind))
                if item.get("included_in_stat"):
                    parents[item["stat_consumption"]] = item["included_in_stat"]
        if (listed, parents) != (self.listed, self.parents):
            self.listed, self.parents = listed, parents
            self.refresh()

    async def async_close(self) -> None:
        """Once the last entry has gone, nothing is followed any more."""
        if not self.hubs:
            await self.store.async_close()
            await self.record.async_close()
        if not self.hubs and self.hass.data.get(_HOME) is self:
            self.entities.close()
            del self.hass.data[_HOME]

    async def async_remove(self) -> None:
        await self.async_close()
        await self.store.async_remove()
        await self.record.async_remove()
        await self.hass.async_add_executor_job(
            partial(shutil.rmtree, self.record.folder, ignore_errors=True)
        )

    def meters(self, commodity: str | None = None) -> Iterator[tuple[Hub, Meter]]:
        for hub in self.hubs:
            for meter in hub.meters.values():
                if commodity in (None, meter.commodity):
                    yield hub, meter

    def origins(self, hub: Hub, meter: Meter, register: int) -> list[SourceStatistic]:
        """The statistics of a register: ours, its device's own sensor's, its log's."""
        hass, found = self.hass, []
        ours = sensor_id(hass, meter.id, register)
        if ours and (not has_recorder(hass) or is_recorded(hass, ours)):
            found.append(SourceStatistic(ours))
        is_net = register in CHANNELS and meter.registers.derives_export
        key, settings = SUMMATION_DELIVERED if is_net else register, meter.settings
        theirs = meter.protected.get(key)
        # Nothing carries a corrected scale into a sensor that is not protected.
        if not (theirs or settings.multiplier or settings.divisor or settings.unit):
            theirs = hub.source.sensors_of(meter).get(key)
        if theirs:
            found.append(
                SourceStatistic(theirs, is_net * (1 if key == register else -1))
            )
        if register in CHANNELS:
            found.append(SourceStatistic(log_id(meter.id, CHANNELS[register])))
        return found

    def role(self, hub: Hub, meter: Meter) -> Role:
        for each in (
            self.origins(hub, meter, SUMMATION_DELIVERED) if self.listed else ()
        ):
            if each.statistic_id in self.listed:
                return self.listed[each.statistic_id][0]
        return Role.APPLIANCE if meter.known.switches_load else Role.UNLISTED

    def _supply(self, commodity: Commodity) -> _Supply:
        if commodity not in self._supplies:
            roles = {each[1]: self.role(*each) for each in self.meters(commodity)}
            listed = [
                e for e, role in roles.items() if role in (Role.SUPPLY, Role.EXPORT)
            ]
            candidates = [e for e in listed if roles[e] is Role.SUPPLY] or [
                each for each, role in roles.items() if role is Role.UNLISTED
            ]
            main = max(candidates, key=_total, default=None)
            self._supplies[commodity] = _Supply(main, listed)
        return self._supplies[commodity]

    def is_main(self, meter: Meter) -> bool:
        """It pays the standing charge: the dashboard's, or else the largest total."""
        return self._supply(meter.commodity).main is meter

    def has_sensors(self, hub: Hub, meter: Meter) -> bool:
        """Of money. An appliance gets none from the home's tariff."""
        is_lesser = self.role(hub, meter) in (Role.APPLIANCE, Role.PRODUCTION)
        return not is_lesser or self._has_own(meter)

    def has_bill(self, meter: Meter, tariff: Tariff) -> bool:
        """Not if the supply is counted by several sensors, of which it is only one."""
        listed = self._supply(meter.commodity).listed
        is_whole = meter not in listed or len(listed) == 1 or self._has_own(meter)
        return is_whole and bool(without(tariff, keys.UNIT, *_OF_GAS))

    def _has_own(self, meter: Meter) -> bool:
        return at(self.store.tariffs(meter.id), time.time()) is not None

    def own_terms(self, meter_id: MeterId) -> Terms:
        """Those of its own tariffs alone."""
        return self._terms(meter_id, None, None, None, ())

    def terms(self, hub: Hub, meter: Meter, instead: Tariff | None = None) -> Terms:
        """`instead` stands in for all its tariffs, as one of the home's."""
        return self._terms(meter.id, meter.commodity, (hub, meter), instead, ())

    def _terms(
        self,
        meter_id: MeterId,
        commodity: Commodity | None,
        found: tuple[Hub, Meter] | None,
        instead: Tariff | None,
        askers: tuple[MeterId, ...],
    ) -> Terms:
        """A meter that is not there still has its tariffs and its noted prices."""
        store, own = self.store, [] if instead else self.store.tariffs(meter_id)
        role = self.role(*found) if found else Role.UNLISTED
        is_main = found is not None and self.is_main(found[1])
        tariffs = combined(
            own,
            [(0, instead)] if instead else store.tariffs(commodity),
            partial(_taken, role, is_main),
        )
        named = [each for _, each in tariffs if each]
        same_as = {
            device_id: self._terms(
                other, commodity, self._find(other), None, (*askers, meter_id)
            )
            for device_id in {e[keys.SAME_AS] for e in named if keys.SAME_AS in e}
            if device_id in store.names
            and (other := MeterId.parse(store.names[device_id]))
            not in (*askers, meter_id)
        }
        entities = {e[key] for e in named for key in keys.ENTITIES.values() if key in e}
        series = {each: store.names.get(each, each) for each in entities}
        digest = tidy(self._digest(tariffs, same_as, series))
        terms = Terms(meter_id, tariffs, digest, same_as=same_as, series=series)
        if own:
            terms = replace(terms, first_typed=store.timeline(meter_id).first_typed)
        if not (found and (scale := found[1].scale())):
            return replace(terms, tiered=terms)
        terms = self._of_meter(
            terms, *found, scale.dimension, role if not own else None
        )
        if not terms.tiers and any(map(keys.has_tier_prices, named)):
            tiered = (e for e in self.meters(commodity) if _has_tiers(e[1]))
            if other_meter := next(tiered, None):
                bare = Terms(other_meter[1].id, [], [])
                other_terms = self._of_meter(bare, *other_meter, scale.dimension, None)
                terms = replace(terms, tiered=other_terms)
        return replace(terms, pays_standing_charge=is_main or bool(own))

    def _of_meter(
        self,
        terms: Terms,
        hub: Hub,
        meter: Meter,
        dimension: Dimension,
        role: Role | None,
    ) -> Terms:
        totals = dict.fromkeys(
            (BilledTotal.COST, BilledTotal.GAS_ENERGY), SUMMATION_DELIVERED
        )
        if role is Role.EXPORT:
            totals = {BilledTotal.COMPENSATION: SUMMATION_DELIVERED}
        elif registers.counts_export(meter):
            totals[BilledTotal.COMPENSATION] = SUMMATION_RECEIVED
        # Idle registers are in it too, so that none is missed when it starts to count.
        tiers = {
            tier: self.origins(hub, meter, register) if seen is Seen.IN_USE else []
            for tier in (registers.TIERS if _has_tiers(meter) else ())
            if (seen := meter.known.seen.get(register := registers.tier_register(tier)))
        }
        return replace(
            terms,
            dimension=dimension,
            totals=totals,
            counts_gas_in_kwh=registers.counts_gas_in_kwh(meter),
            tiers=tiers,
        )

    def _find(self, meter_id: MeterId) -> tuple[Hub, Meter] | None:
        hubs = (hub for hub in self.hubs if meter_id in hub.meters)
        return next(((hub, hub.meters[meter_id]) for hub in hubs), None)

    def _digest(
        self, tariffs: Steps[Tariff], same_as: dict[str, Terms], series: dict[str, str]
    ) -> Iterator[tuple[float, str | None]]:
        for start, end, tariff in spans(tariffs, 0, float("inf")):
            if tariff is None:
                yield start, None
                continue
            other = same_as.get(tariff.get(keys.SAME_AS, ""))
            prices = without(tariff, keys.STANDING_CHARGE, keys.BILLING_DAY)
            prices |= {
                k: series[tariff[k]] for k in keys.ENTITIES.values() if k in tariff
            }
            zone = self.hass.config.time_zone if keys.BANDS in tariff else None
            for since, _, theirs in spans(other.digest if other else [], start, end):
                text = json.dumps([prices, zone, theirs], sort_keys=True)
                yield since, f"{crc32(text.encode()):08x}"


def _total(meter: Meter) -> float:
    guard = meter.known.guards.get(SUMMATION_DELIVERED)
    return float(guard.total) if guard else 0


def _has_tiers(meter: Meter) -> bool:
    return bool(registers.tiers_in_use(meter))


def _taken(
    role: Role, is_main: bool, own: Tariff | None, homes: Tariff | None
) -> Tariff | None:
    """An own tariff without a price, such as a billing day, adds to the home's."""
    if homes is None or role is Role.PRODUCTION or (own and keys.has_price(own)):
        return own
    if role is Role.APPLIANCE:
        homes = without(homes, *_OF_THE_SUPPLY)
    elif not is_main:
        homes = without(homes, keys.STANDING_CHARGE)
    if own and keys.has_price(own, BilledTotal.COMPENSATION):
        homes = without(homes, *keys.PRICES[BilledTotal.COMPENSATION])
    return homes | without(own or {}, keys.UNIT)


@singleton(_HOME, async_=True)
async def async_get_home(hass: HomeAssistant) -> Home:
    home = Home(hass)
    await home.store.async_load()
    await home.record.async_load()
    home.entities.follow()
    return home
