"""A mirrored meter's queue keeps its order and its answers."""

import time

from homeassistant.components.logbook.helpers import (
    async_determine_event_types,
    async_filter_entities,
)
from homeassistant.components.logbook.processor import EventProcessor
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.se_metering.sources.zha.mirror.store import Results
from tests.harness.commands import Home, iso
from tests.mirror.estate import British, Sleeper

ALLOWED = {"allow_supply_control": True}


async def test_order_and_results(recorder_mock, rig):
    hass, start = rig.hass, dt_util.utcnow()
    home = await Sleeper.start(rig, settings=ALLOWED)
    hass.config.components.add("frontend")
    assert await async_setup_component(hass, "logbook", {})
    queued = await home.call("take_snapshot")
    assert queued["result_from"] == "se_metering.get_action_result"
    requests = [
        queued["request_id"],
        await home.queue("get_snapshots"),
        await home.queue(
            "get_samples", sample_id=77, sample_type="consumption_delivered"
        ),
        await home.queue("change_supply", status="off_armed"),
        await home.queue("read_attributes", attributes="supply_status"),
    ]

    async def results():
        return [await home.call("get_action_result", request_id=id) for id in requests]

    assert {each["outcome"] for each in await results()} == {"waiting"}
    await home.wake()
    assert list(home.results()) == requests
    await rig.restart()
    taken, fetched, failed, _, read = await results()
    assert taken["response"]["snapshots"][0] in fetched["response"]["snapshots"]
    assert read["response"]["attributes"]["supply_status"]["value"] == "off_armed"
    assert failed["outcome"] == "failed"
    assert await home.refuses("get_action_result", request_id="x") == "no_such_request"

    await async_wait_recording_done(hass)
    last_report = rig.entity_id(home.node, "last_report")
    shown = [rig.entity_id(home.node, "events"), last_report]
    on_device = async_filter_entities(hass, shown), [rig.device_id(home.node)]
    kinds = async_determine_event_types(hass, *on_device)
    rows = await recorder_mock.async_add_executor_job(
        EventProcessor(hass, kinds, *on_device).get_events, start, dt_util.utcnow()
    )
    assert last_report not in {each.get("entity_id") for each in rows}
    messages = {each.get("message") for each in rows}
    assert f"Take snapshot: done (request {requests[0]})" in messages
    assert (
        f"Get samples: failed (request {requests[2]}). {failed['message']}" in messages
    )


async def test_an_action_that_is_never_fetched_does_not_keep_a_cut_out(rig):
    home = await Sleeper.start(rig, settings=ALLOWED)
    home.client.obeys = (~(1 << 22), *home.client.obeys[1:])
    await home.queue("get_snapshots")
    cut = await home.queue("change_supply", status="off")
    await rig.advance(3600)
    await home.wake()
    assert home.outcomes() == {cut: "done"}


def test_results_are_bounded():
    results = Results()
    for number in range(60):
        results.add({"request_id": str(number)})
    assert list(results.by_id) == [str(each) for each in range(10, 60)]
    results.add({"request_id": "large", "response": "x" * 1_000_000})
    assert list(results.by_id) == ["large"]


async def test_a_scheduled_cut_shows_until_it_is_over(rig):
    home = await Home.start(rig, **ALLOWED)
    at = iso(time.time() + 600)
    await home.call("change_supply", status="off", at=at)
    await rig.restart()
    pending = rig.state(home.node, "pending_supply_change")
    assert (pending.state, pending.attributes["status"]) == (at, "off")
    await rig.advance(610)
    assert rig.state(home.node, "pending_supply_change").state == "unknown"


async def test_the_profile_of_a_meter_that_has_only_samples(rig):
    home = await British.start(rig, days=2)
    now = time.time()
    start, end = iso(now - 5 * 3600), iso(now - 3 * 3600)
    asked = [{}, {"count": 3}, {"start": start, "end": end}, {"end": end, "count": 2}]
    found = []
    for data in (*asked, {"start": start, "count": 1}):
        request = await home.queue("get_profile", **data)
        await home.wake()
        found.append(home.results()[request]["response"]["intervals"])
    request = await home.queue("get_samples", sample_id=0)
    await home.wake()
    samples = home.results()[request]["response"]["samples"]
    log = [(each["time"], each["value"]) for each in samples]
    between = [each for each in log if start < each[0] <= end]
    assert len(between) == 4
    assert [[(e["end"], e["value"]) for e in each] for each in found] == [
        log[-48:],
        log[-3:],
        between,
        between[-2:],
        between[:1],
    ]
