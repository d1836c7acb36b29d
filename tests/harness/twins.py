"""Meters of ours beside twins that only ZHA has."""

from collections import Counter

from homeassistant.components.recorder import get_instance
from homeassistant.helpers import entity_registry as er
from sqlalchemy import text

from simulator.metering import meter, on_off_cluster
from tests.user import adopt, change_settings, subentry


def leave_to_zha(rig, *nodes):
    for node in nodes:
        rig.hass.config_entries.async_remove_subentry(
            rig.entry, subentry(rig, node).subentry_id
        )


async def take_over(rig, *nodes):
    await rig.advance(60)
    for node in nodes:
        await change_settings(rig, node, keep_history=True)
    await rig.advance(900)
    assert all(rig.zha_state(node) is None for node in nodes)


def rows_by_entity(rig):
    """The recorder's rows of states, their attributes, and statistics."""
    states = "states JOIN states_meta AS m USING (metadata_id) GROUP BY m.entity_id"
    queries = [
        f"SELECT m.entity_id, COUNT(*) + COUNT(DISTINCT attributes_id) FROM {states}"
    ]
    queries += [
        f"SELECT statistic_id, COUNT(*) FROM {table} JOIN statistics_meta AS meta "
        "ON meta.id = metadata_id GROUP BY statistic_id"
        for table in ("statistics", "statistics_short_term")
    ]
    rows: Counter[str] = Counter()
    with get_instance(rig.hass).get_session() as session:
        for query in queries:
            rows.update(dict(session.execute(text(query)).all()))
    return rows


async def recorder_rows(rig, plugs, hours):
    """The rows of plugs under a takeover, and of as many that only ZHA has."""
    rig.zha_housekeeping = 600
    ours, stock = (
        [meter({}, on_off_cluster()) for _ in range(plugs)] for _ in range(2)
    )
    for node in (*ours, *stock):
        node.metering.reporting.sample_interval = 900
    await adopt(rig, *ours, *stock)
    leave_to_zha(rig, *stock)
    await take_over(rig, *ours)
    recorder, registry = get_instance(rig.hass), er.async_get(rig.hass)

    async def count_rows():
        await recorder.async_block_till_done()
        return await recorder.async_add_executor_job(rows_by_entity, rig)

    before = await count_rows()
    for step in range(hours * 6):
        for node in (*ours, *stock):
            node.metering.push({0x0000: 12_345_678 + 10 * step, 0x0400: 60 + step % 2})
        await rig.advance(600)
    rows = await count_rows() - before
    return tuple(
        sum(
            rows[entry.entity_id]
            for node in nodes
            for entry in er.async_entries_for_device(
                registry, rig.device_id(node), True
            )
        )
        for nodes in (ours, stock)
    )
