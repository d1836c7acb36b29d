"""Meters that lie, as files from bug reports and as rows of readings.

The tests play them to the integration, and benchmarks/totals.py to stock ZHA too.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
import json

from homeassistant.const import EVENT_STATE_CHANGED
from pytest_homeassistant_custom_component.common import async_capture_events

from simulator.metering import meter
from simulator.recordings import load_recordings
from tests.harness.shared import SHARED
from tests.user import change_settings, repairs, statistics

FILES = sorted(
    [*SHARED.glob("meters/faults/*.json"), *SHARED.glob("meters/totals/*.json")]
)
DAY = 86400
ZHA_KEYS = {
    "0x0000": "1794-summation_delivered",
    "0x0100": "1794-tier1_summation_delivered",
    "0x0102": "1794-tier2_summation_delivered",
}


@dataclass(frozen=True)
class Off:
    """Home Assistant is off, and comes back with its clock so many seconds wrong."""

    seconds: float
    count: int
    clock_error: float = 0


@dataclass(frozen=True)
class TimeSync:
    seconds: float


@dataclass(frozen=True)
class Row:
    """Counts in Wh, the first of them at pairing, and what was used in kWh."""

    readings: list
    used: float
    every: float = 300
    settings: dict = field(default_factory=dict)


ROWS = {
    "believable-spike": Row([5000000, 5000010, 5005000, 5000030, 5000040], 0.04),
    "spike-after-a-day-off": Row([300000, Off(DAY, 3000000), 300010, 300020], 0.02),
    "jitter": Row([100000, *[100001, 99999, 100000] * 20], 0, every=60),
    "zero-then-rollback": Row([10000, 0, 9950, 9960], 0.01),
    "zero-counts-on-and-returns": Row([10000, 0, 10, 10030, 10040], 0.04),
    "zero-then-load-above-max-rate": Row(
        [5000000, 5000001, 0, *(5000001 + round(183.4 * n) for n in range(1, 9))],
        1.468,
        every=60,
        settings={"max_rate": 10},
    ),
    "true-reset": Row([250000, 166, 332, 498], 0.498),
    "reset-and-near-the-old-number-after-an-outage": Row(
        [3700, 3850, 4000, 0, 150, Off(750, 3700), 3850, 3990], 4.29, every=30
    ),
    "boot-with-the-clock-behind": Row(
        [100000, Off(2 * DAY, 140000, -2 * DAY), 140010, TimeSync(2 * DAY), 140020],
        40.02,
        every=60,
    ),
}


def check(rig, node, endpoint, key, accepted, expected):
    state = rig.state(node, key, int(endpoint))
    if state is None or state.state in ("unknown", "unavailable"):
        assert None in accepted, (node.model, endpoint, key, state)
        return
    shown = state.state if expected["unit"] is None else Decimal(state.state)
    values = [
        each if isinstance(each, str) else Decimal(str(each))
        for each in accepted
        if each is not None
    ]
    assert shown in values, (node.model, endpoint, key)
    assert state.attributes.get("unit_of_measurement") == expected["unit"]
    if "device_class" in expected:
        assert state.attributes["device_class"] == expected["device_class"]


async def _begin(rig, node, settings, *, ours):
    if ours:
        await rig.add_integration()
        await rig.settle(quiet=10)
        if settings:
            await change_settings(rig, node, **settings)


async def _rows(rig, node, endpoint, key, *, ours):
    if ours:
        state = rig.state(node, key, endpoint)
    else:
        state = rig.zha_state(node, ZHA_KEYS[key], endpoint)
    return await statistics(rig, state.entity_id) if state else []


async def wait(rig, seconds, stride=None):
    """With a stride, timers fire only that often, which makes days cheap."""
    if stride and seconds > 600:
        # What has just happened gets its row of statistics first.
        await rig.advance(600)
        seconds -= 600
    while stride and seconds > 3 * 3600:
        rig.clock.skip(stride - 5)
        await rig.advance(5)
        seconds -= stride
    await rig.advance(seconds)


async def play_file(rig, path, *, ours=True, with_settings=True):
    """Return the rows of the statistic that the file judges, and their bounds."""
    rig.zha_housekeeping = 900
    await rig.start_zha()
    (recording,) = load_recordings(path)
    if recording.node.model == "SP 242":
        # Newer quirks set its divisor by the firmware's version, which the file lacks.
        recording.node.cluster(0x0000)[0x0005] = "SP 242 without a quirk"
    await rig.join(recording.node)
    recording.seed_quirk(rig.zigpy_device(recording.node))
    node, elapsed, judged = recording.node, 0, None
    settings = with_settings and json.loads(path.read_bytes()).get("settings")
    await _begin(rig, node, settings, ours=ours)
    for step in recording.steps:
        await wait(rig, max(0, step["at"] - elapsed), step.get("stride"))
        changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
        recording.play(step)
        await rig.advance(1)
        elapsed = step["at"] + 1
        for each in step.get("expect", ()) if ours else ():
            check(rig, node, each["endpoint"], each["attribute"], each["accept"], each)
        if ours:
            assert len(changes) <= step.get("expect_max_state_changes", len(changes))
            if "expect_repair" in step:
                assert bool(repairs(rig)) is step["expect_repair"]
        judged = step.get("expect_statistics_growth", judged)
    if judged is None:
        return None, None
    await rig.advance(900)
    rows = await _rows(rig, node, judged["endpoint"], judged["attribute"], ours=ours)
    return rows, judged


async def play_row(rig, row, *, ours=True):
    """Return the five-minute rows of the total's statistic."""
    rig.zha_housekeeping = 900
    await rig.start_zha()
    node = await rig.join(meter({0x0000: row.readings[0], 0x0400: None}))
    await _begin(rig, node, row.settings, ours=ours)
    await rig.advance(400)
    for each in row.readings[1:]:
        if isinstance(each, Off):
            await switch_off(rig, node, each)
        elif isinstance(each, TimeSync):
            rig.clock.step_wall_clock(each.seconds)
            continue
        else:
            node.metering.push({0x0000: each})
        await rig.advance(row.every)
    await rig.advance(900)
    return await _rows(rig, node, 1, "0x0000", ours=ours)


async def switch_off(rig, node, off):
    """No time passes for a host that is off: its clock is just later afterwards."""
    entries = rig.hass.config_entries
    loaded = list(filter(None, (rig.entry, rig.zha_entry)))
    for entry in loaded:
        assert await entries.async_unload(entry.entry_id)
    await rig.flush_stores()
    rig.clock.step_wall_clock(off.seconds + off.clock_error)
    node.metering[0x0000] = off.count
    for entry in reversed(loaded):
        await entries.async_setup(entry.entry_id)
    await rig.zha_ready()
    node.metering.push({0x0000: off.count})


def uses(rows):
    sums = [0, *(row["sum"] for row in rows)]
    return [round(after - before, 6) for before, after in pairwise(sums)]
