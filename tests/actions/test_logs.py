"""The load profile and sampling, through real ZHA."""

import struct
import time

from simulator.household import gas_meter, solar_home
from tests.harness.commands import EPOCH, Home, iso, now, unix

GET_PROFILE, START_SAMPLING, GET_SAMPLES = 0x00, 0x07, 0x08


def truth(usage, first_start, count, step=1800):
    starts = [first_start + n * step for n in range(count)]
    return [
        {
            "start": iso(at),
            "end": iso(at + step),
            "value": usage.between(at, at + step) / 1000,
        }
        for at in starts
    ]


async def test_profile_is_paged_scaled_and_oldest_first(rig, start_time):
    home, noon = await Home.start(rig, solar_home()), start_time.timestamp()
    delivered = home.metering.delivered

    assert await home.call("get_profile") == {
        "unit": "kWh",
        "interval_seconds": 1800,
        "intervals": truth(delivered, noon - 86400, 48),
    }
    assert len(home.sent(GET_PROFILE)) == 2

    async def intervals(**data):
        return (await home.call("get_profile", **data))["intervals"]

    # Home Assistant is on Pacific time, seven hours behind.
    local = {"start": "2026-06-13 05:10:00", "end": "2026-06-14T12:20:00Z"}
    exported = truth(home.metering.received, noon - 2 * 86400, 48)
    assert await intervals(channel="consumption_received", **local) == exported
    start = noon - 3 * 86400
    assert await intervals(start=iso(start), count=30) == truth(delivered, start, 30)
    assert await intervals(end=iso(start), count=1) == truth(delivered, start - 1800, 1)
    last = truth(delivered, noon - 1800, 1)
    assert await intervals(start=iso(noon - 1800), end=iso(noon + 9999)) == last
    assert await intervals(start=iso(noon - 1800), count=5) == last

    home.server.profile.days = 1
    home.server.profile.gaps.add(noon - 1800)
    whole_log = truth(delivered, noon - 86400, 48)
    whole_log[-2]["value"] = None
    assert await intervals(start="2020-01-01") == whole_log
    assert await intervals(start="2020-01-01", end="2020-01-02", count=3) == []
    assert await home.call("get_profile", end="2020-01-01") == {
        "unit": "kWh",
        "interval_seconds": None,
        "intervals": [],
    }

    home.node.clock_error = home.meter.clock_drift = 600
    shifted = truth(delivered, noon - 600 - 3600, 2)
    home.server.profile.gaps.clear()
    assert await intervals(start=iso(noon - 4200), end=iso(noon - 600)) == shifted


async def test_profile_errors_name_their_cause(rig):
    home = await Home.start(rig)
    same = "2026-06-01 00:00"
    assert await home.refuses("get_profile", start=same, end=same) == "start_after_end"
    for bad in (
        {"count": 0},
        {"count": 2.5},
        {"count": True},
        {"count": "many"},
        {"start": "1999-12-30"},
        {"end": "soon"},
        {"channel": "gas"},
    ):
        assert await home.refuses("get_profile", **bad) == "schema"
    assert await home.refuses("get_profile", device_id="x") == "not_a_meter"
    assert await home.refuses("get_profile", endpoint=2) == "no_such_endpoint"
    exported = {"channel": "consumption_received"}
    assert await home.fails("get_profile", **exported) == "channel_not_supported"

    for payload, key in (
        ("00000000 03 02 00", "invalid_end_time"),
        ("00000000 04 02 00", "refused"),
        ("00000030 09 02 01 010000", "refused"),
        ("00000030 00 02 02 010000", "malformed_answer"),
        ("00000030 00 63 01 010000", "malformed_answer"),
        ("ffffffff 00 02 01 010000", "malformed_answer"),
        ("00000030 00 02 01 010000", "paging_stuck"),
    ):
        home.answer(GET_PROFILE, 0x00, payload)
        assert await home.fails("get_profile") == key, payload
    for status, key in ((0x7E, "not_authorized"), (0x01, "refused")):
        home.metering.commands[GET_PROFILE] = lambda _, status=status: status
        assert await home.fails("get_profile") == key
    del home.metering.commands[GET_PROFILE]
    assert await home.fails("get_profile") == "not_supported"
    home.node.online = False
    assert await home.fails("get_profile") == "no_answer"
    await rig.unplug()
    assert await home.fails("get_profile") == "unreachable"
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert await home.refuses("get_profile") == "not_loaded"


async def test_profile_of_meters_that_page_in_their_own_way(rig):
    home, newest = await Home.start(rig), now() // 1800 * 1800

    def serve(page):
        def handler(request):
            _, end, count = struct.unpack("<BIB", request.payload)
            end, status, values = page(end or newest, count)
            data = b"".join(value.to_bytes(3, "little") for value in values)
            request.reply(
                0x00, struct.pack("<IBBB", end, status, 2, len(values)) + data
            )

        home.metering.commands[GET_PROFILE] = handler

    async def values(**data):
        response = await home.call("get_profile", **data)
        return [each["value"] for each in response["intervals"]]

    # It refuses more than six at a time, and calls a time before its log invalid.
    def picky(end, count):
        if end <= newest - 12 * 1800:
            return 0, 3, []
        return (0, 4, []) if count > 6 else (end, 0, [1000] * count)

    serve(picky)
    assert await values() == [1] * 12

    # It was off for three intervals, and leaves them out.
    serve(lambda end, _: (end - 5400 * (end != newest), 0, [2000, 1000]))
    assert await values(count=7) == [1, 2, None, None, None, 1, 2]
    assert await values(start=iso(newest + EPOCH - 3 * 1800)) == [None, 1, 2]
    serve(lambda end, _: (end - 10**8 * (end != newest), 0, [1]))
    assert await home.fails("get_profile") == "too_much_data"

    # It never stops answering.
    serve(lambda end, count: (end, 0, [1] * count))
    rig.log.clear()
    assert await home.fails("get_profile", start="2001-01-01") == "too_much_data"
    assert len(home.sent(GET_PROFILE)) == 417


async def test_sampling_from_start_to_stop(rig):
    home = await Home.start(rig, solar_home())
    began = int(time.time())
    energy = await home.call(
        "start_sampling",
        sample_type="consumption_delivered",
        interval=10,
        max_samples=50,
    )
    power = await home.call(
        "start_sampling",
        sample_type="instantaneous_demand",
        interval=60,
        max_samples=3,
        start=iso(began + 30),
    )
    assert await home.call("get_samples", **power) == {
        "unit": "kW",
        "interval_seconds": 60,
        "samples": [],
    }

    home.server.sampling.gaps.add(began + 20)
    await rig.restart(downtime=600)
    expected = [
        {"time": each["end"], "value": each["value"]}
        for each in truth(home.metering.delivered, began, 50, 10)
    ]
    expected[1]["value"] = None
    assert await home.call("get_samples", **energy) == {
        "unit": "kWh",
        "interval_seconds": 10,
        "samples": expected,
    }
    some = await home.call("get_samples", **energy, start=iso(began + 45), count=23)
    assert some["samples"] == expected[4:27]
    samples = (await home.call("get_samples", **power))["samples"]
    times = [began + 90, began + 150, began + 210]
    assert [unix(each["time"]) for each in samples] == times
    demands = [home.metering.demand_at(at) / 1000 for at in times]
    assert [each["value"] for each in samples] == demands
    assert max(demands) < 0

    wrong = {"sample_type": "consumption_received"}
    assert await home.refuses("get_samples", **power, **wrong) == "other_sample_type"
    assert await home.call("stop_sampling", **energy) == {}
    assert list(home.server.sampling.sessions) == [power["sample_id"]]
    assert await home.refuses("stop_sampling", **energy) == "sampling_not_ours"
    assert await home.fails("get_samples", **energy) == "no_samples"

    # The meter has lost it, so it is as good as stopped.
    home.server.sampling.sessions.clear()
    assert await home.call("stop_sampling", **power) == {}


async def test_sampling_errors(rig):
    home = await Home.start(rig)
    sampling = home.server.sampling
    start = {"sample_type": "consumption_delivered", "interval": 60, "max_samples": 5}
    past = iso(time.time() - 60)
    assert await home.refuses("start_sampling", **start, start=past) == (
        "time_in_the_past"
    )
    exported = start | {"sample_type": "consumption_received"}
    assert await home.fails("start_sampling", **exported) == "invalid_value"
    sampling.capacity = 0
    assert await home.fails("start_sampling", **start) == "no_room_for_sampling"
    sampling.capacity = 100

    # The id of a session is lost on its way, so the session is withdrawn.
    rig.network.interference.drop = lambda frame: frame.zcl.command == 0x0D
    assert await home.fails("start_sampling", **start) == "no_answer"
    assert sampling.sessions == {}
    rig.network.interference.drop = None

    started = [await home.call("start_sampling", **start) for _ in range(65)]
    assert await home.refuses("stop_sampling", **started[0]) == "sampling_not_ours"
    home.node.online = False
    assert await home.fails("stop_sampling", **started[1]) == "no_answer"
    home.node.online = True
    home.metering.commands[START_SAMPLING] = lambda _: 0x7E
    assert await home.fails("stop_sampling", **started[1]) == "not_authorized"
    home.answer(START_SAMPLING, 0x0D, "0300")
    assert await home.call("stop_sampling", **started[1]) == {}

    for payload, key in (
        ("0000 00000030 00 3c00 0000", "no_samples"),
        ("0900 00000030 00 3c00 0100 010000", "malformed_answer"),
        ("0000 00000030 00 0000 0100 010000", "malformed_answer"),
        ("0000 00000030 00 3c00 0100 010000", "paging_stuck"),
    ):
        home.answer(GET_SAMPLES, 0x07, payload)
        assert await home.fails("get_samples", sample_id=0) == key, payload
    del home.metering.commands[GET_SAMPLES]
    assert await home.fails("get_samples", sample_id=0) == "not_supported"

    def endless(request):
        earliest = struct.unpack_from("<I", request.payload, 2)[0]
        head = struct.pack("<HIBHH", 0, earliest + 59, 0, 60, 22)
        request.reply(0x07, head + bytes(66))

    home.metering.commands[GET_SAMPLES] = endless
    rig.log.clear()
    assert await home.fails("get_samples", sample_id=0) == "too_much_data"
    assert len(home.sent(GET_SAMPLES)) == 455


async def test_daily_log_of_a_battery_gas_meter(rig, start_time):
    home = await Home.start(rig, gas_meter())
    home.server.sampling.preconfigure(86400, days=30, sample_id=1)
    midnight = start_time.timestamp() - 43200
    days = truth(home.metering.delivered, midnight - 30 * 86400, 30, 86400)
    assert await home.call("get_samples", sample_id=1) == {
        "unit": "m³",
        "interval_seconds": 86400,
        "samples": [{"time": day["end"], "value": day["value"]} for day in days],
    }
