"""The demo's totals against what its meters have counted, on the stick of --radio.

It runs first, since later tests add the entry anew, which drops the mirror.
"""

import json
import time

import pytest

from simulator.demo.api import Api, until
from simulator.demo.home import demo_meters

pytestmark = [
    pytest.mark.xdist_group("demo"),
    pytest.mark.timeout(600),
]
OLDEST_READING = 900


async def test_every_demo_meter_shows_its_own_total(demo, radio):
    offset = json.loads((demo.config / "demo.json").read_text())["utc_offset"]
    nodes = [meter.node for meter in demo_meters(offset)]
    (sleeper,) = (node for node in nodes if node.model == "Prepayment gas meter")

    async with Api.connect(demo.url) as api:

        async def with_the_mirror():
            states = await api.states()
            report = states.get(f"{sleeper.ieee}-1-last_report")
            return states if report and report["state"][0].isdigit() else None

        states = await until(with_the_mirror, "a report to the mirror")
        settings = await api.command("zha/network/settings")
        issues = (await api.command("repairs/list_issues"))["issues"]

    assert settings["radio_type"] == radio
    now = time.time()
    for node in nodes:
        metering = node.metering
        counts = float(states[f"{node.ieee}-1-0x0000"]["state"]) * metering[0x0302]
        least, most = map(metering.delivered.total, (now - OLDEST_READING, now))
        assert least <= round(counts / metering[0x0301]) <= most, node
    assert not [each for each in issues if each["issue_id"].startswith("stick_")]
    assert demo.problems == []
