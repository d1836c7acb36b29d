"""What following another integration's sensor costs, beside one that is left alone.

These run on the tests' rig, so pytest starts them: see scripts/bench.
"""

from collections import Counter
from collections.abc import Callable
import gc
from time import process_time, thread_time
from typing import Any

from homeassistant.components.recorder import get_instance
from homeassistant.components.sensor import DATA_COMPONENT, SensorEntity
from homeassistant.setup import async_setup_component
import pytest
from sqlalchemy import event

from benchmarks.figures import Check
from custom_components.se_metering.sources.sensors import link
from custom_components.se_metering.statistics.recorder import committed
from custom_components.se_metering.util.tasks import Timer
from tests.harness.rig import Rig
from tests.protect.user import protect, put_on_dashboard

pytest_plugins = ["tests.conftest", "benchmarks.figures"]
pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]


class Total(SensorEntity):
    _attr_device_class: Any = "energy"
    _attr_state_class: Any = "total_increasing"
    _attr_native_unit_of_measurement = "kWh"
    _attr_should_poll = False

    def __init__(self, name: str) -> None:
        self._attr_name = self._attr_unique_id = name
        self.watt_hours = 5_000_000

    @property
    def native_value(self) -> float:
        return self.watt_hours / 1000

    def count(self, watt_hours: int) -> None:
        self.watt_hours += watt_hours
        self.async_write_ha_state()


async def totals(rig: Rig, name: str, number: int) -> list[Total]:
    assert await async_setup_component(rig.hass, "sensor", {})
    found = [Total(f"{name} {each}") for each in range(number)]
    await rig.hass.data[DATA_COMPONENT].async_add_entities(found)
    return found


@pytest.mark.parametrize(
    ("number", "every"), [(20, 1), (20, 60), (200, 60), (200, 600)]
)
async def measure_states(
    rig: Rig, check: Check, monkeypatch: pytest.MonkeyPatch, number: int, every: int
) -> None:
    """Processor time of the loop and the recorder, for the two groups in turn."""
    whole, loop = Counter[str](), Counter[str]()

    def timed(ring: Callable[[], object]) -> Timer:
        """What we put off until the end of a period counts too."""

        def run() -> None:
            started = thread_time()
            ring()
            loop["followed"] += thread_time() - started

        return Timer(run)

    monkeypatch.setattr(link, "Timer", timed)
    groups = {name: await totals(rig, name, number) for name in ("followed", "alone")}
    await protect(rig, *(each.entity_id for each in groups["followed"]))
    await rig.advance(620)
    turns = 6000 // number
    gc.collect()
    gc.freeze()
    for turn in range(turns):
        for name in sorted(groups, reverse=bool(turn % 2)):
            await committed(rig.hass)
            started, in_loop = process_time(), thread_time()
            for each in groups[name]:
                each.count(every)
            loop[name] += thread_time() - in_loop
            await committed(rig.hass)
            whole[name] += process_time() - started
        await rig.advance(every)
    gc.unfreeze()
    alone, ours = (
        1e6 * each / 6000 for each in (whole["alone"], loop["followed"] - loop["alone"])
    )
    detail = f"{ours:.0f} µs beside {alone:.0f}; in the loop {loop['alone'] / 6e-3:.0f}"
    label = f"{number} sensors, a state each {every} s / alone"
    check(label, 1 + ours / alone, 1.25, detail)


async def measure_writes(rig: Rig, check: Check) -> None:
    """For three hours with a restart. The recorder itself only inserts rows."""
    sound = await totals(rig, "sound", 200)
    await put_on_dashboard(rig, *(each.entity_id for each in sound[:10]))
    writes = []

    def note(_connection: Any, _cursor: Any, statement: str, *_: Any) -> None:
        if statement.startswith(("UPDATE statistics", "DELETE FROM statistics")):
            writes.append(statement)

    event.listen(get_instance(rig.hass).engine, "before_cursor_execute", note)
    await protect(rig, *(each.entity_id for each in sound))
    for minute in range(0, 180, 3):
        for index, each in enumerate(sound):
            each.count(index * minute % 97)
        await (rig.restart(180) if minute == 90 else rig.advance(180))
    check("Writes for 200 sound sensors", len(writes), 0, "")
    sound[0].count(10**9)
    await rig.advance(620)
    assert writes
