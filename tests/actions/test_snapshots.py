"""Snapshots through real ZHA."""

import json
import struct
import time

from simulator.household import solar_home
from simulator.metering import meter
from tests.harness.commands import EPOCH, Home, iso, now

SCHEDULE, TAKE, GET, PUBLISH = 0x04, 0x05, 0x06, 0x06
TEN_TIERS = {0x0023: 10} | {0x0100 + 2 * n: 1000 * n for n in range(10)}


def reference(shared, name):
    frames = json.loads(shared("spec/frames.json").read_text())["metering"]
    return next(bytes.fromhex(each["hex"]) for each in frames if each["name"] == name)


async def ids(home, **data):
    return [
        each["id"] for each in (await home.call("get_snapshots", **data))["snapshots"]
    ]


async def test_take_snapshot_of_a_solar_home(rig):
    home = await Home.start(rig, solar_home())
    assert await home.call("get_snapshots") == {"snapshots": []}

    response = await home.call("take_snapshot", causes="general")
    at, values = home.server.snapshots.stored[0][0].time + EPOCH, home.metering
    imported, exported = response["snapshots"]
    assert imported == {
        "id": 1,
        "time": iso(at),
        "causes": ["general", "manually_triggered_from_client"],
        "flow": "delivered",
        "unit": "kWh",
        "total": values.delivered.total(at) / 1000,
        "tiers": [values.delivered.in_tier(n).total(at) / 1000 for n in (1, 2, 3)],
        "tier_totals": [
            {"tier": n, "value": values.delivered.in_tier(n).total(at) / 1000}
            for n in (1, 2, 3)
        ],
        "blocks": [],
        "currency": "EUR",
        "bill_to_date": values[0x0A00] / 100,
        "projected_bill": values[0x0A02] / 100,
    }
    assert exported["flow"] == "received"
    assert exported["total"] == values.received.total(at) / 1000
    assert await home.call("get_snapshots") == response
    await rig.advance(10)
    assert home.took_events() == [("snapshot", imported), ("snapshot", exported)]

    # With many stored and a clock that is a year behind, it is still found.
    home.node.clock_error = -365 * 86400
    for _ in range(30):
        home.server.snapshots.take(0x400)
    rig.log.clear()
    assert [s["id"] for s in (await home.call("take_snapshot"))["snapshots"]] == [
        32,
        32,
    ]
    assert len(home.sent(GET)) <= 10

    debt = {"causes": ["debt_payment"]}
    assert await home.fails("take_snapshot", **debt) == "snapshot_cause_not_supported"
    assert await home.refuses("take_snapshot", causes=["boredom"]) == "schema"
    home.answer(TAKE, 0x05, "ffff0000 00")
    assert await home.fails("take_snapshot") == "snapshot_not_found"
    del home.metering.commands[GET]
    assert await home.fails("get_snapshots") == "not_supported"
    home.node.online = False
    rig.log.clear()
    assert await home.fails("take_snapshot") == "no_answer"
    assert len(home.sent(TAKE)) == 1
    assert await home.fails("get_snapshots") == "no_answer"


async def test_get_snapshots_pages_and_filters(rig):
    home = await Home.start(rig)
    store, began = home.server.snapshots, int(time.time())
    for cause in (0x01, 0x02, 0x01, 0x02):
        store.take(cause)
        await rig.advance(60)
    store.stored.reverse()
    assert await ids(home) == [1, 2, 3, 4]
    assert await ids(home, start=iso(began + 60), end=iso(began + 180)) == [2, 3]
    assert await ids(home, causes=["end_of_billing_period"]) == [2, 4]

    stock = home.metering.commands[GET]

    def while_paging(change):
        def handler(request):
            if request.payload[8] == 2:
                change()
            return stock(request)

        home.metering.commands[GET] = handler

    # A full store drops its oldest for a new one, in the middle of our paging.
    def rotate_once():
        if store.stored[0][0].id == 1:
            store.stored.popleft()
            store.take()

    store.stored.reverse()
    while_paging(rotate_once)
    assert await ids(home) == [2, 3, 4, 5]
    while_paging(store.take)
    assert await home.fails("get_snapshots") == "snapshots_changed"

    # Meters that never stop answering.
    head = "01000000 00000030 {:02x} 00 01 01000000 80"
    home.answer(GET, PUBLISH, head.format(200))
    rig.log.clear()
    assert await home.fails("get_snapshots") == "snapshots_changed"
    assert len(home.sent(GET)) == 4
    home.answer(GET, PUBLISH, head.format(255))
    assert await home.fails("get_snapshots") == "too_much_data"
    assert home.took_events() == []


async def test_fragments_late_repeated_out_of_order_and_missing(rig, shared):
    home = await Home.start(rig)
    parts = [reference(shared, f"PublishSnapshot/fragment_{n}") for n in range(3)]

    def answer(*scripts):
        """Send these fragments, at these times, to the first request, the second..."""
        remaining = list(scripts)

        def handler(request):
            request.ignore()
            for delay, index in remaining.pop(0) if remaining else scripts[-1]:
                home.node.timers.later(
                    delay, lambda i=index: request.reply(PUBLISH, parts[i][3:])
                )

        home.metering.commands[GET] = handler

    async def check():
        (snapshot,) = (await home.call("get_snapshots"))["snapshots"]
        assert snapshot["total"] == 43000044.995
        assert snapshot["tiers"] == [(4300004000 + 111 * n) / 1000 for n in range(10)]

    answer([(0, 2), (1, 0), (2, 0), (7, 1), (20, 0), (20, 1), (20, 2)])
    await check()
    await rig.advance(30)
    answer([(0, 0), (0, 2)], [(0, 1)])
    await check()
    answer([(0, 0), (0, 2)])
    assert await home.fails("get_snapshots") == "snapshot_incomplete"

    def own_sequence_numbers(request):
        home.metering.send_raw(parts[2])
        request.reply(PUBLISH, parts[0][3:])
        home.metering.send_raw(parts[1])

    home.metering.commands[GET] = own_sequence_numbers
    await check()
    home.answer(GET, PUBLISH, "01000000 00000030 01 00 01 01000000 04 0102")
    assert await home.fails("get_snapshots") == "malformed_answer"
    await rig.advance(30)
    assert home.took_events() == []


async def test_unasked_snapshots_become_events(rig, shared):
    home = await Home.start(rig, meter(TEN_TIERS | {0x0302: 100}))

    async def publish(*frames):
        for frame in frames:
            home.metering.send_raw(frame)
        await rig.advance(1)
        return [data for _, data in home.took_events()]

    blocks = reference(shared, "PublishSnapshot/type_3")
    assert await publish(blocks, blocks[:10], blocks) == [
        {
            "id": 287453955,
            "time": "2024-03-15T12:00:00+00:00",
            "causes": ["general", "manually_triggered_from_client"],
            "flow": "received",
            "unit": "kWh",
            "total": 86000061.11,
            "tiers": [43000030.0, 43000031.11],
            "blocks": [
                {"tier": 1, "block": 1, "value": 700.0},
                {"tier": 1, "block": 2, "value": 710.01},
                {"tier": 2, "block": 1, "value": 720.02},
                {"tier": 2, "block": 2, "value": 730.03},
            ],
            "bill_to_date": 123.45,
            "projected_bill": 678.9,
            "currency": "EUR",
            "tier_totals": [
                {"tier": 1, "value": 43000030.0},
                {"tier": 2, "value": 43000031.11},
            ],
        }
    ]
    (empty,) = await publish(reference(shared, "PublishSnapshot/type_128"))
    assert (empty["flow"], empty["total"], empty["tiers"]) == (None, None, [])
    non_values = bytes.fromhex("190106 09000000 ffffffff 01 00 01 01000000 00")
    (unknown,) = await publish(non_values + b"\xff" * 22 + b"\x20\x00")
    assert [unknown[key] for key in ("time", "total", "bill_to_date")] == [None] * 3

    # Halves that are never completed are not kept for ever.
    def half(number, index):
        return struct.pack(
            "<3sIIBBBIB", b"\x19\x01\x06", number, 5, 1, index, 2, 1, 128
        )

    assert await publish(*(half(number, 0) for number in range(5))) == []
    assert [each["id"] for each in await publish(half(4, 1), half(0, 1))] == [4]

    assert await home.call("schedule_snapshot", every=1, period_unit="day") == {
        "schedule_id": 1
    }
    await rig.advance(0)
    home.server.snapshots.take(0x10000, publish=True)
    (scheduled,) = await publish()
    assert scheduled["causes"] == ["scheduled_snapshot"]
    assert scheduled["tiers"] == [10.0 * n for n in range(10)]


async def test_schedule_snapshot(rig):
    home = await Home.start(rig)
    start = now() + 120
    await home.call(
        "schedule_snapshot",
        schedule_id=7,
        every=3,
        period_unit="month",
        start=iso(start + EPOCH),
        causes=["general"],
    )
    expected = struct.pack("<BBBI", 0, 1, 7, start) + bytes.fromhex(
        "0300a0 04 01000000"
    )
    assert home.sent(SCHEDULE)[0][4:] == expected
    await rig.advance(121)
    ((kind, snapshot),) = home.took_events()
    assert (kind, snapshot["time"]) == ("snapshot", iso(start + EPOCH))

    daily = {"every": 1, "period_unit": "day"}
    for bad in (
        {"every": 0},
        {"schedule_id": 255},
        {"payload_type": "data_unavailable"},
    ):
        assert await home.refuses("schedule_snapshot", **daily | bad) == "schema"
    for confirmation, key in (
        ("0101", "snapshot_type_not_supported"),
        ("0102", "snapshot_cause_not_supported"),
        ("0103", "snapshot_schedule_not_currently_available"),
        ("0104", "snapshot_schedules_not_supported"),
        ("0105", "snapshot_insufficient_space"),
        ("0106", "malformed_answer"),
        ("0200", "malformed_answer"),
    ):
        home.answer(SCHEDULE, 0x04, "00000000" + confirmation)
        assert await home.fails("schedule_snapshot", **daily) == key
