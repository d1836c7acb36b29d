"""A home whose meters have a past, and what its owner asks about its costs."""

from datetime import datetime
from itertools import accumulate
import time

from homeassistant.components.energy.data import ENERGY_SOURCE_SCHEMA, async_get_manager
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from sqlalchemy import insert

from custom_components.se_metering.statistics.tables import in_transaction
from tests.integration.household import dashboard
from tests.past.house import act, put, tables_of
from tests.past.series import Rows, use_by_hour
from tests.protect.user import Sensor, protect, register
from tests.user import DOMAIN

HOUR = 3600
LAST_YEAR = {"start": "2025-01-01", "end": "2026-01-01"}


def local(text):
    return dt_util.as_local(datetime.fromisoformat(text)).timestamp()


def hours_since(text):
    """Each whole hour until now, with its local time."""
    starts = range(int(local(text)) // HOUR * HOUR, int(time.time()) - HOUR + 1, HOUR)
    return {at: dt_util.as_local(dt_util.utc_from_timestamp(at)) for at in starts}


async def write(hass, name, unit, hours, slots=()):
    """Straight into the tables, as the recorder's import takes a minute a year."""
    await put(hass, name, (Rows(), Rows()), unit, has_sum="sum" in hours[0])

    def add(tables):
        key = {"metadata_id": tables.find(name).key}
        for table, rows in ((Statistics, hours), (StatisticsShortTerm, slots)):
            if rows:
                tables.session.execute(insert(table), [each | key for each in rows])
        tables.find(name)._note_last_row()

    await in_transaction(hass, add)


async def give_past(hass, name, used, since="2025-01-01"):
    """`used` gives the use of a local hour. The recorder counts on from the state."""
    state, hours = hass.states.get(name), hours_since(since)
    sums = list(accumulate(map(used, hours.values())))
    offset = float(state.state) - sums[-1]
    rows = [
        {"start_ts": at, "state": total + offset, "sum": total}
        for at, total in zip(hours, sums, strict=True)
    ]
    last = rows[-1] | {"start_ts": rows[-1]["start_ts"] + HOUR - 300}
    await write(hass, name, state.attributes["unit_of_measurement"], rows, [last])


async def live_in(rig, zone="UTC", currency="EUR"):
    await rig.hass.config.async_update(time_zone=zone, currency=currency)


async def sensor(rig, name, used, since="2025-01-01", *, plug=False, **attributes):
    made = Sensor(rig.hass, name.lower(), name, friendly_name=name, **attributes).say(
        100_000
    )
    if plug:
        register(rig.hass, name, "switch", f"{name.lower()}_switch")
    await give_past(rig.hass, made.entity_id, used, since)
    made.device_id = er.async_get(rig.hass).async_get(made.entity_id).device_id
    return made


async def house_and_fridge(rig, since="2026-01-01"):
    """They use 1 kWh and 0.05 kWh an hour."""
    await live_in(rig)
    house = await sensor(rig, "House", lambda _: 1, since)
    fridge = await sensor(rig, "Fridge", lambda _: 0.05, since, plug=True)
    await protect(rig, house.entity_id, fridge.entity_id)
    return house, fridge


async def list_on_dashboard(rig, *sources, devices=()):
    await dashboard(rig)
    manager = await async_get_manager(rig.hass)
    await manager.async_update(
        {
            "energy_sources": ENERGY_SOURCE_SCHEMA(list(sources)),
            "device_consumption": list(devices),
        }
    )
    await rig.advance(1)


async def set_tariff(rig, valid_from=None, **tariff):
    whose = (
        {}
        if tariff.keys() & {"device_id", "commodity"}
        else {"commodity": "electricity"}
    )
    dated = {"valid_from": valid_from} if valid_from else {}
    return await rig.run(act(rig.hass, "set_tariff", **whose, **dated, **tariff))


async def remove_tariff(rig, valid_from, **whose):
    whose = whose or {"commodity": "electricity"}
    return await rig.run(act(rig.hass, "remove_tariff", valid_from=valid_from, **whose))


async def costs(rig, **data):
    """By the meter's name."""
    found = await rig.run(act(rig.hass, "get_costs", **LAST_YEAR | data))
    return {each["name"]: each for each in found["meters"]}


def ours(rig, device_id):
    """Our enabled entities on a device, by key."""
    entries = er.async_entries_for_device(er.async_get(rig.hass), device_id)
    return {
        each.unique_id.split("-", 2)[2]: each.entity_id
        for each in entries
        if each.platform == DOMAIN
    }


def shown(rig, device_id, key):
    return rig.hass.states.get(ours(rig, device_id)[key])


async def booked_by_hour(rig, name):
    return use_by_hour((await tables_of(rig.hass, name))[0])


async def booked_in(rig, name, start="2025-01-01", end="2026-01-01"):
    hours, start, end = await booked_by_hour(rig, name), local(start), local(end)
    return round(sum(each for at, each in hours.items() if start <= at < end), 2)
