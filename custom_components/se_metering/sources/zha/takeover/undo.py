"""Gives ZHA's sensor its entity id back, with all the statistics so far."""

from collections.abc import Iterator
from contextlib import contextmanager
import time

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance

from ....const import DOMAIN, ZHA_DOMAIN
from ....features.totals.handover import free_id, released, reshape
from ....features.totals.references import (
    hand_over_costs,
    move_dashboard,
    point_helpers,
)
from ....history.sums import Row
from ....meter.meter import Meter
from ....meter.scaling import Scaling
from ....meter.settings import Settings
from ....protocol.attribute import Quantity, attribute_key
from ....statistics.ledger import async_get_ledger
from ....statistics.recorder import has_recorder, metadata_of
from ....statistics.reshaping import BringBack, CopySince, Merge, Restate
from ....statistics.tables import Tables, in_transaction, unit_factor
from ....units import BASE_UNITS
from .store import Takeover


def _our_entry(
    hass: HomeAssistant, takeover: Takeover
) -> er.RegistryEntry | er.DeletedRegistryEntry | None:
    registry = er.async_get(hass)
    if name := takeover.our_id(hass):
        return registry.async_get(name)
    unique_id = f"{takeover.meter}-{attribute_key(takeover.attribute_id)}"
    return registry.deleted_entities.get((Platform.SENSOR, DOMAIN, unique_id))


async def prepare(hass: HomeAssistant, takeover: Takeover, meter: Meter) -> None:
    """Note all that `give_back` needs, for the caller to store first."""
    if ours := _our_entry(hass, takeover):
        # The user may have renamed it since, and their dashboard with it.
        takeover.entity_id = ours.entity_id if takeover.done else takeover.entity_id
    if not ours or ours.entity_id != takeover.own_id or takeover.done:
        takeover.own_id = free_id(hass, takeover.own_id)
    takeover.restate = await _state_for_zha(hass, takeover, meter)
    takeover.undoing, takeover.done = True, False


async def _state_for_zha(
    hass: HomeAssistant, takeover: Takeover, meter: Meter
) -> tuple[float, str | None, float] | None:
    """ZHA knows no offset or correction, and would book the difference as use.

    So the last row's state is restated as ZHA would have shown it.
    """
    known, attribute_id, now = meter.known, takeover.attribute_id, time.time()
    scale = Scaling(known.values, known.unsupported, Settings()).scale(
        Quantity.SUMMATION
    )
    raw, guard = known.values.get(attribute_id), known.guards.get(attribute_id)
    count = scale.count(raw) if scale and isinstance(raw, int | float) else None
    count = guard.count if guard and count is None else count
    if not scale or count is None or not has_recorder(hass):
        return None
    unit, unbooked = BASE_UNITS[scale.dimension], 0.0

    def last_row(tables: Tables) -> Row | None:
        statistic = tables.find(takeover.entity_id)
        factor = statistic and unit_factor(statistic.unit, unit)
        rows = statistic.sums(now).scaled(factor).rows if statistic and factor else ()
        return rows[-1] if rows else None

    row = await in_transaction(hass, last_row)
    tally = known.tallies.get(attribute_id)
    if row and tally and tally.dimension is scale.dimension:
        unbooked = max(tally.used_since(max(row.end, tally.floor)), 0)
    return float(count * scale.step) - unbooked, unit, now


@contextmanager
def _zha_entry(
    hass: HomeAssistant, takeover: Takeover
) -> Iterator[er.RegistryEntry | None]:
    """Also while its device is out of ZHA: pairing again brings it back as it was."""
    registry, key = (
        er.async_get(hass),
        (Platform.SENSOR, ZHA_DOMAIN, takeover.zha_unique_id),
    )
    if (gone := registry.deleted_entities.get(key)) is None:
        yield takeover.zha_entry(hass)
        return
    owner = hass.config_entries.async_get_entry(gone.config_entry_id or "")
    try:
        yield registry.async_get_or_create(*key, config_entry=owner)
    finally:
        if entry := takeover.zha_entry(hass):
            registry.async_remove(entry.entity_id)


async def give_back(hass: HomeAssistant, takeover: Takeover, *, we_stay: bool) -> None:
    """If `we_stay`, our sensor goes on under its own id, with its own statistics."""
    registry, wanted, own = er.async_get(hass), takeover.entity_id, takeover.own_id
    ours, holder = _our_entry(hass, takeover), registry.async_get(wanted)
    if holder and holder.unique_id != takeover.zha_unique_id and holder != ours:
        # A device that has replaced this one carries the history on.
        with _zha_entry(hass, takeover) as theirs:
            if theirs:
                registry.async_update_entity(theirs.entity_id, disabled_by=None)
        return
    if has_recorder(hass):
        await (await async_get_ledger(hass)).recheck_followers(wanted)
    if holder and holder == ours:
        registry.async_update_entity(wanted, new_entity_id=own)
        await point_helpers(hass, {own}, wanted)
        await released(hass, wanted)
    elif not holder and has_recorder(hass):
        # Our sensor has gone with its meter: move its records as a rename would.
        await released(hass, wanted)
        await reshape(hass, Merge(own, wanted, source_wins=True))
        get_instance(hass).async_update_states_metadata(wanted, own)
    follows = we_stay and takeover.dashboard_followed
    with _zha_entry(hass, takeover) as theirs:
        if theirs:
            registry.async_update_entity(
                theirs.entity_id, new_entity_id=wanted, disabled_by=None
            )
            if ours and not follows:
                hand_over_costs(hass, ours.id, theirs.id)
    if has_recorder(hass):
        await _return_statistics(hass, takeover, we_stay=we_stay)
    if follows:
        await move_dashboard(hass, wanted, own)


async def _return_statistics(
    hass: HomeAssistant, takeover: Takeover, *, we_stay: bool
) -> None:
    wanted, own = takeover.entity_id, takeover.own_id
    ours = await metadata_of(hass, own)
    our_unit = ours["unit_of_measurement"] if ours else None
    unit = (takeover.restate and takeover.restate[1]) or our_unit
    await reshape(hass, Merge(wanted, takeover.parked_id, source_wins=True))
    # After a change from kWh to m³, what ZHA can count on is what was set aside.
    if unit_factor(our_unit, unit):
        await reshape(hass, Merge(wanted, own, source_wins=True))
        if we_stay:
            since = 0 if takeover.dashboard_followed else takeover.own_since
            await reshape(
                hass, CopySince(own, wanted, time.time() if since is None else since)
            )
    await reshape(hass, BringBack(wanted, unit, (wanted, *takeover.former_ids)))
    if takeover.restate:
        await reshape(hass, Restate(wanted, *takeover.restate))
