"""What version 1 of the meters' store held opens whole."""

import json
from pathlib import Path

from custom_components.se_metering.meter.link import MeterId
from custom_components.se_metering.storage.meters import MeterStore

RELEASED = Path(__file__).parents[1] / "released/home/storage/se_metering.meters"


async def test_a_held_reading_and_a_waiting_jump_of_version_1(hass, hass_storage):
    stored = hass_storage["se_metering.meters"] = json.loads(RELEASED.read_bytes())
    name, record = next(iter(stored["data"].items()))
    record["guards"]["0"] |= {"suspect": [0, 0, 1.0, 2.0, 0], "offset": "7/2"}
    record["jumps"] = [[0, 1781524115.0, "-5001", "energy", 12.5]]
    totals = {
        key: {int(n): each["count"] for n, each in meter["guards"].items()}
        for key, meter in stored["data"].items()
    }
    store = MeterStore(hass)
    await store.async_load()
    for key, counts in totals.items():
        guards = store.get(MeterId.parse(key)).known.guards
        assert {n: each.count for n, each in guards.items()} == counts
    known = store.get(MeterId.parse(name)).known
    assert known.guards[0].offset == 3.5
    assert [each[:3] for each in known.tallies[0].verdicts] == [
        (1781524115, 5001, None)
    ]
    await store.async_close()
    assert (hass_storage["se_metering.meters"]["version"], store.damaged) == (3, {})
