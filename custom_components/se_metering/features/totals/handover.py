"""Gives one of our totals the entity id and the statistics of another sensor.

The registry and the recorder are written at different moments, so a stop can leave
any mix of before and after. Each step looks at what is, loses no row, and can be run
again.
"""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from homeassistant.const import CONF_UNIT_OF_MEASUREMENT, Platform
from homeassistant.core import HomeAssistant, callback, split_entity_id
from homeassistant.helpers import entity_registry as er

from ...meter.link import MeterId
from ...statistics.ledger import async_get_ledger
from ...statistics.recorder import has_recorder, sensor_id
from ...statistics.reshaping import Merge, Reshaping
from ...statistics.tables import Tables, in_transaction
from ...storage.codec import dump, load
from ...storage.records import FileStore
from .references import (
    hand_over_costs,
    is_dashboard_source,
    move_dashboard,
    point_helpers,
)

_RELEASE_TIMEOUT = 10


@dataclass(slots=True)
class Handover:
    """Written before anything is changed, so that a stop half-way can be made good."""

    meter: str
    attribute_id: int
    entity_id: str
    """The id that the user's dashboard and automations know."""
    own_id: str
    """Our sensor's id before."""
    parked_id: str
    """Where the other sensor goes."""
    done: bool

    def our_id(self, hass: HomeAssistant) -> str | None:
        return sensor_id(hass, MeterId.parse(self.meter), self.attribute_id)


class HandoverStore[T: Handover](FileStore):
    KIND: ClassVar[type[Any]] = Handover

    def __init__(self, hass: HomeAssistant, scope: str = "") -> None:
        super().__init__(hass, scope)
        self.handovers: list[T] = []

    def restore(self, stored: Any) -> None:
        records = stored if isinstance(stored, list) else [stored] if stored else []
        for number, record in enumerate(records):
            with self.setting_aside(f"handover {number}", record):
                self.handovers.append(load(self.KIND, record))

    def content(self) -> list[Any]:
        return [*map(dump, self.handovers), *self.damaged.values()]


@callback
def free_id(hass: HomeAssistant, entity_id: str, suffix: str = "") -> str:
    registry = er.async_get(hass)
    # The recorder still has the states of a sensor that was parked and then deleted.
    gone = {each.entity_id for each in registry.deleted_entities.values() if suffix}
    return registry.async_get_available_entity_id(
        Platform.SENSOR,
        split_entity_id(entity_id)[1][:200] + suffix,
        reserved_entity_ids=gone,
    )


async def reshape(hass: HomeAssistant, *changes: Reshaping) -> None:
    if has_recorder(hass):
        ledger = await async_get_ledger(hass)
        for each in changes:
            await ledger.reshape(each)


async def released(hass: HomeAssistant, entity_id: str) -> None:
    """A renamed entity gives up its state a few turns of the loop later."""
    async with asyncio.timeout(_RELEASE_TIMEOUT):
        while not hass.states.async_available(entity_id):  # noqa: ASYNC110
            await asyncio.sleep(0.01)


async def first_row_at(hass: HomeAssistant, statistic_id: str) -> float | None:
    def read(tables: Tables) -> float | None:
        statistic = tables.find(statistic_id)
        rows = statistic.sums(0, 0).rows if statistic else ()
        return rows[0].start if rows else None

    return await in_transaction(hass, read) if has_recorder(hass) else None


async def take(
    hass: HomeAssistant, plan: Handover, by: er.RegistryEntryDisabler, *, ours_win: bool
) -> bool:
    """Say if the dashboard has followed our sensor. Raises ValueError if it is gone."""
    registry, wanted = er.async_get(hass), plan.entity_id
    if (ours := plan.our_id(hass)) is None:
        raise ValueError("our sensor is gone")
    if ours != wanted:
        await reshape(hass, Merge(wanted, ours, source_wins=ours_win))
        if has_recorder(hass):
            await (await async_get_ledger(hass)).recheck_followers(wanted)
        has_costs = await is_dashboard_source(hass, wanted)
        has_costs = has_costs or not await is_dashboard_source(hass, ours)
        if theirs := registry.async_get(wanted):
            # Disabled first, so that its recorded states end. The last one would
            # otherwise count as current when it comes back.
            registry.async_update_entity(wanted, disabled_by=theirs.disabled_by or by)
            await released(hass, wanted)
            registry.async_update_entity(wanted, new_entity_id=plan.parked_id)
        else:
            await reshape(hass, Merge(plan.parked_id, wanted, source_wins=True))
        entry = registry.async_update_entity(ours, new_entity_id=wanted)
        formers = (_deleted(hass, wanted), registry.async_get(plan.parked_id))
        names = [each.id for each in formers if each]
        for name in (wanted, *names) if has_costs else ():
            hand_over_costs(hass, name, entry.id)
        await point_helpers(hass, {plan.parked_id, *names}, wanted)
        if theirs:
            _show_in_the_same_unit(registry, theirs, entry)
    await reshape(hass, Merge(wanted, plan.parked_id, source_wins=True))
    if registry.async_is_registered(plan.own_id):
        return False
    await reshape(hass, Merge(wanted, plan.own_id, source_wins=ours_win))
    return await move_dashboard(hass, plan.own_id, wanted)


def _deleted(hass: HomeAssistant, entity_id: str) -> er.DeletedRegistryEntry | None:
    gone = er.async_get(hass).deleted_entities.values()
    held = [each for each in gone if each.entity_id == entity_id]
    return max(held, key=lambda each: each.modified_at, default=None)


def _show_in_the_same_unit(
    registry: er.EntityRegistry, theirs: er.RegistryEntry, ours: er.RegistryEntry
) -> None:
    """Automations compare the state with a number."""
    shown: Mapping[str, Any] = dict(theirs.options).get(Platform.SENSOR, {})
    if unit := shown.get(CONF_UNIT_OF_MEASUREMENT):
        kept: Mapping[str, Any] = dict(ours.options).get(Platform.SENSOR, {})
        registry.async_update_entity_options(
            ours.entity_id, Platform.SENSOR, {**kept, CONF_UNIT_OF_MEASUREMENT: unit}
        )
