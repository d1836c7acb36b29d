"""What the integration costs, beside stock ZHA in the same run.

These run on the tests' rig, so pytest starts them: see scripts/bench. All times are
processor time of the event loop's thread, which other programs do not add to.
"""

import asyncio
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
import gc
from itertools import batched, count
from random import Random
from statistics import fmean
import struct
from time import thread_time
import tracemalloc
from typing import Any
from unittest.mock import patch

from homeassistant.helpers.storage import Store
import pytest
import zigpy.types as t

from benchmarks.figures import Check
from simulator.household import full_meter
from simulator.metering import meter, on_off_cluster
from simulator.node import Node
from tests.harness.rig import Rig
from tests.harness.twins import leave_to_zha, recorder_rows, take_over
from tests.user import DOMAIN, adopt, number

pytest_plugins = ["tests.conftest", "benchmarks.figures"]

METERING, ON_OFF = 0x0702, 0x0006
FRAMES = 6000
STARTS = 5
FEW, HOUSE, MANY = 40, 200, 400


@pytest.fixture
def hass_storage() -> dict[str, Any]:
    """Real files: the plugin's stand-in keeps a copy of each write in memory."""
    return {}


def report(node: Node, cluster: int, sequence: int, record: bytes) -> t.ZigbeePacket:
    return t.ZigbeePacket(
        src=t.AddrModeAddress(addr_mode=t.AddrMode.NWK, address=node.nwk),
        src_ep=1,
        dst=t.AddrModeAddress(addr_mode=t.AddrMode.NWK, address=0),
        dst_ep=1,
        tsn=sequence % 256,
        profile_id=0x0104,
        cluster_id=cluster,
        data=t.SerializableBytes(bytes([0x18, sequence % 256, 0x0A]) + record),
        lqi=200,
        rssi=-50,
    )


def total(value: int) -> bytes:
    return b"\x00\x00\x25" + (20_000_000 + value).to_bytes(6, "little")


def today(value: int) -> bytes:
    return b"\x01\x04\x22" + value.to_bytes(3, "little")


def switched(value: int) -> bytes:
    return struct.pack("<HBB", 0x0000, 0x10, value % 2)


def trimmed_mean(times: list[float]) -> float:
    """Without the slowest twentieth, where a garbage collection has struck."""
    return fmean(sorted(times)[: len(times) * 19 // 20])


async def measure_frames(rig: Rig, check: Check) -> None:
    """Twins take turns, frame by frame: ours, and one that we never see."""
    values = {0x0000: 20_000_000, 0x0401: 0}
    ours, stock = meter(values), meter(values)
    our_plug, stock_plug = (meter(values, on_off_cluster()) for _ in range(2))
    taken = meter(values)
    await adopt(rig, ours, stock, our_plug, stock_plug, taken)
    leave_to_zha(rig, stock, stock_plug)
    await take_over(rig, taken)
    # They answer polls as healthy meters do, but their reports are made here.
    for node in (ours, stock, our_plug, stock_plug, taken):
        node.metering.misbehaviour.reporting = "never_sent"
    wrapped = rig.app.packet_received
    unwrapped = partial(type(rig.app).packet_received, rig.app)
    cases = {
        "both": (wrapped, ours, METERING, total),
        "zha": (unwrapped, stock, METERING, total),
        "taken": (wrapped, taken, METERING, total),
        "only ours": (wrapped, ours, METERING, today),
        "other": (wrapped, our_plug, ON_OFF, switched),
        "zha other": (unwrapped, stock_plug, ON_OFF, switched),
    }
    times, sequence, dice = {name: [] for name in cases}, count(), Random(0)
    for value in range(1, FRAMES + 1):
        # What ran just before decides how warm the caches are.
        for name in dice.sample(list(cases), len(cases)):
            receive, node, cluster, record = cases[name]
            packet = report(node, cluster, next(sequence), record(value))
            started = thread_time()
            receive(packet)
            times[name].append(thread_time() - started)
        ours.metering[0x0000], ours.metering[0x0401] = 20_000_000 + value, value
        taken.metering[0x0000] = 20_000_000 + value
        if value == FRAMES:
            # Before the loop has had a turn: the timed call has written the states.
            assert number(rig, ours, 0x0000) * 1000 == 20_000_000 + value
            assert number(rig, taken, 0x0000) * 1000 == 20_000_000 + value
            assert number(rig, ours, 0x0401) * 1000 == value
            assert float(rig.zha_state(stock).state) == 20_000 + value / 1000
        await rig.advance(2)
    micros = {name: trimmed_mean(each) * 1e6 for name, each in times.items()}
    for label, name, baseline, bar in (
        ("A report that both show / ZHA alone", "both", "zha", 1.25),
        ("A report under a takeover / ZHA alone", "taken", "zha", 0.95),
        ("A report that only we show / one of ZHA's", "only ours", "zha", 1.0),
        ("A frame of another cluster / ZHA alone", "other", "zha other", 1.02),
    ):
        detail = f"{micros[name]:.0f} / {micros[baseline]:.0f} µs"
        check(label, micros[name] / micros[baseline], bar, detail)


def heap(rig: Rig) -> int:
    """Bytes allocated since tracing began, leaving out the simulated meters."""
    rig.log.clear()
    gc.collect()
    by_file = tracemalloc.take_snapshot().statistics("filename")
    return sum(
        each.size
        for each in by_file
        if not any(
            part in each.traceback[0].filename
            for part in ("/simulator/", "/tests/harness/", "pytest")
        )
    )


@contextmanager
def own_garbage_only() -> Iterator[None]:
    """A full collection walks all of Home Assistant, whoever happens to set it off."""
    gc.collect()
    gc.freeze()
    yield
    gc.unfreeze()


async def start_up(rig: Rig) -> list[float]:
    """Seconds to load ZHA's entry, and then ours, up to the first states."""
    entries, times = rig.hass.config_entries, []
    for entry in (rig.entry, rig.zha_entry):
        await entries.async_unload(entry.entry_id)
    for entry in (rig.zha_entry, rig.entry):
        with own_garbage_only():
            started = thread_time()
            await entries.async_setup(entry.entry_id)
            await rig.advance(0)
            times.append(thread_time() - started)
    await rig.zha_ready()
    return times


async def plugs_in_zha(rig: Rig, plugs: int, *, traced: bool) -> list[Node]:
    """Pair them while our entry is unloaded."""
    rig.zha_housekeeping = 3600
    nodes = [meter({}, on_off_cluster()) for _ in range(plugs)]
    for node in nodes:
        node.metering.reporting.sample_interval = 900
    await rig.start_zha()
    # The first pair of each loads code and translations, which no later meter needs.
    await rig.join(meter({}, on_off_cluster()))
    await rig.add_integration()
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    if traced:
        tracemalloc.start()
    for some in batched(nodes, 10, strict=True):
        await rig.join(*some)
    await rig.advance(60)
    return nodes


PER_METER: dict[str, float] = {}


def check_growth(check: Check, label: str, plugs: int, each: float, unit: str) -> None:
    """The house of FEW runs first."""
    few = PER_METER.setdefault(label, each)
    if plugs == MANY:
        label = f"{label} per meter, at {MANY} / at {FEW}"
        check(label, each / few, 1.1, f"{each:.1f} / {few:.1f} {unit}")


@pytest.mark.parametrize("plugs", [FEW, HOUSE, MANY])
async def measure_the_heap(rig: Rig, check: Check, plugs: int) -> None:
    # Traced from the start, or what ZHA merely replaces later would count as ours.
    nodes = await plugs_in_zha(rig, plugs, traced=True)
    theirs = heap(rig)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(plugs * 5)
    assert all(number(rig, node, 0x0000) for node in nodes)
    both = heap(rig)
    tracemalloc.stop()
    check_growth(check, "Heap", plugs, (both - theirs) / plugs / 1e3, "kB")
    if plugs == HOUSE:
        detail = f"{both / 1e6:.1f} / {theirs / 1e6:.1f} MB"
        check(f"Heap, {plugs} plugs / ZHA alone", both / theirs, 1.25, detail)


@pytest.mark.parametrize("plugs", [FEW, HOUSE, MANY])
async def measure_starting(rig: Rig, check: Check, plugs: int) -> None:
    nodes = await plugs_in_zha(rig, plugs, traced=False)
    with own_garbage_only():
        started = thread_time()
        await rig.hass.config_entries.async_setup(rig.entry.entry_id)
        await rig.advance(0)
        adopting = thread_time() - started
    assert all(number(rig, node, 0x0000) for node in nodes)
    check_growth(check, "Adopting", plugs, adopting / plugs * 1e3, "ms")
    await rig.advance(plugs * 5)
    runs = [await start_up(rig) for _ in range(STARTS)]
    assert all(number(rig, node, 0x0000) for node in nodes)
    theirs, ours = map(min, zip(*runs, strict=True))
    check_growth(check, "Start-up", plugs, ours / plugs * 1e3, "ms")
    if plugs == HOUSE:
        detail = f"{theirs + ours:.2f} / {theirs:.2f} s"
        check(f"Loading, {plugs} plugs / ZHA alone", 1 + ours / theirs, 1.25, detail)


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("enable_statistics", [True])
async def measure_recorder_rows(rig: Rig, check: Check) -> None:
    with_us, alone = await recorder_rows(rig, plugs=20, hours=24)
    detail = f"{with_us} / {alone} in a day"
    check("Recorder rows under a takeover / ZHA alone", with_us / alone, 1, detail)


async def measure_the_longest_hold(rig: Rig, check: Check) -> None:
    await rig.start_zha()
    node = await rig.join(full_meter())
    loop, holds = asyncio.get_running_loop(), []
    run_once = loop._run_once

    def timed() -> None:
        started = thread_time()
        run_once()
        holds.append(thread_time() - started)

    with own_garbage_only(), patch.object(loop, "_run_once", timed):
        await rig.add_integration()
        await rig.advance(60)
    assert rig.entity_id(node, 0x0D08)
    detail = f"of {len(holds)} turns"
    check("Longest hold adopting the full meter, ms", max(holds) * 1000, 50, detail)


async def measure_storage_writes(rig: Rig, check: Check) -> None:
    nodes = [meter() for _ in range(20)]
    await adopt(rig, *nodes)
    await rig.advance(600)
    writes, write = Counter(), Store._async_write_data

    async def counted(store: Store[Any], *args: Any) -> None:
        writes[store.key] += store.key.startswith(DOMAIN)
        await write(store, *args)

    with patch.object(Store, "_async_write_data", counted):
        for step in range(180):
            for node in nodes:
                node.metering.push({0x0000: 12_345_678 + step, 0x0400: step})
            await rig.advance(10)
    detail = f"{writes.total()} in 30 min, 20 meters reporting every 10 s"
    check("Storage writes a minute", writes.total() / 30, 1, detail)
