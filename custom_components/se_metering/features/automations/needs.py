"""What each trigger and condition needs of a meter, and what to say if it lacks."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from homeassistant.const import Platform

from ...meter.changes import STATUSES, own_alarms
from ...meter.meter import Meter
from ...meter.tariff import tier_register, tiers_in_use
from ...protocol import attributes as ids
from ...protocol.attribute import attribute_key
from ...runtime.entity import registry_entry
from ...runtime.hub import Hub
from ..flow_alarms import thresholds
from ..tier import REGISTERS, Tiers, names_its_tier, tier_named


def _is_enabled(hub: Hub, meter: Meter, platform: Platform, key: str) -> bool:
    entry = registry_entry(hub.hass, meter.id, platform, key)
    return entry is not None and not entry.disabled


class Need:
    """That of a trigger on the event entity, unless a subclass says more."""

    def __init__(self, options: Mapping[str, Any], *, events: bool = True) -> None:
        self._options = options
        self._events = events

    def attributes(self, meter: Meter) -> Iterable[int]:
        """To be kept fresh, whether or not their entities are enabled."""
        return ()

    def lack(self, hub: Hub, meter: Meter) -> str | None:
        """The kind of problem, if the meter cannot meet the need."""
        if self._events and not _is_enabled(hub, meter, Platform.EVENT, "events"):
            return "events_disabled"
        return None


class SupplyNeed(Need):
    def attributes(self, meter: Meter) -> Iterable[int]:
        return (ids.SUPPLY_STATUS,)

    def lack(self, hub: Hub, meter: Meter) -> str | None:
        if ids.SUPPLY_STATUS not in meter.known.supported:
            return "no_supply_status"
        key = attribute_key(ids.SUPPLY_STATUS)
        if not (self._events or _is_enabled(hub, meter, Platform.SENSOR, key)):
            return "supply_sensor_disabled"
        return super().lack(hub, meter)


class AlarmNeed(Need):
    def attributes(self, meter: Meter) -> Iterable[int]:
        return (*STATUSES, *([ids.SUMMATION_DELIVERED] if thresholds(meter) else ()))

    def lack(self, hub: Hub, meter: Meter) -> str | None:
        possible = own_alarms(meter) | thresholds(meter).keys()
        if possible.isdisjoint(self._options.get("alarm") or possible):
            return "no_such_alarm"
        return super().lack(hub, meter)


class TierNeed(Need):
    def attributes(self, meter: Meter) -> Iterable[int]:
        if names_its_tier(meter):
            return (ids.ACTIVE_TIER_DELIVERED,)
        return (ids.ACTIVE_TIER_DELIVERED, *map(tier_register, tiers_in_use(meter)))

    def lack(self, hub: Hub, meter: Meter) -> str | None:
        if (active := hub.feature(Tiers).of(meter)) is None:
            return "no_tiers"
        for option in ("tier", "previous"):
            wanted = self._options.get(option)
            # A meter with texts may have one that it has not shown yet.
            if wanted and not active.last.label and not _may_come(meter, wanted):
                return "no_such_tier"
        return super().lack(hub, meter)


class FastPollNeed(Need):
    def lack(self, hub: Hub, meter: Meter) -> str | None:
        return None if meter.link and meter.link.polls_fast else "cannot_poll_fast"


def _may_come(meter: Meter, wanted: Sequence[int | str]) -> bool:
    numbers = {tier_named(each, meter.settings.data) for each in wanted}
    if meter.known.seen.get(ids.ACTIVE_TIER_DELIVERED):
        return numbers != {None}
    return any(REGISTERS.get(each or 0) in meter.known.supported for each in numbers)
