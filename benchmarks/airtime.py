"""Requests beyond ZHA's own, counted at the stick. scripts/bench runs these."""

from math import ceil

from benchmarks.figures import Check
from simulator.household import full_meter, solar_home
from simulator.metering import meter, on_off_cluster
from tests.backfill.house import DELIVERED, call, logging_meter
from tests.harness.rig import Rig
from tests.user import adopt

pytest_plugins = ["tests.conftest", "benchmarks.figures"]

HOUR = 3600
BASIC = 0x0000
INTERVALS_PER_FRAME = 24


def sent(rig: Rig) -> int:
    """Since the last count. ZHA's own pings go to the Basic cluster."""
    requests = sum(each.cluster != BASIC for each in rig.log.requests)
    rig.log.clear()
    return requests


async def measure_adopting_a_plug(rig: Rig, check: Check) -> None:
    await adopt(rig, meter({}, on_off_cluster()))
    await rig.advance(120)
    check("Requests to adopt a plug", sent(rig), 8, "")


async def measure_adopting_the_full_meter(rig: Rig, check: Check) -> None:
    await adopt(rig, full_meter())
    await rig.advance(30)
    check("Requests to adopt the full meter", sent(rig), 140, "")


async def measure_a_meter_that_reports(rig: Rig, check: Check) -> None:
    await adopt(rig, solar_home())
    await rig.advance(HOUR)
    sent(rig)
    await rig.advance(6 * HOUR)
    check("Requests an hour to a meter that reports", sent(rig) / 6, 6, "")


async def measure_silent_meters(rig: Rig, check: Check) -> None:
    nodes = [meter() for _ in range(50)]
    for node in nodes:
        node.metering.misbehaviour.reporting = "never_sent"
    await adopt(rig, *nodes)
    await rig.advance(600)
    sent(rig)
    await rig.advance(HOUR)
    check("Requests a second to 50 silent meters", sent(rig) / HOUR, 1, "")


async def measure_an_import(rig: Rig, check: Check) -> None:
    node = await adopt(rig, logging_meter(days=10))
    sent(rig)
    count = (await call(rig, "import_history", node, channel=DELIVERED))["intervals"]
    bar = ceil(count / INTERVALS_PER_FRAME) + 2
    check(f"Requests to import {count} intervals", sent(rig), bar, "")
