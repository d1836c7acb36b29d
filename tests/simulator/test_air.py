"""A node's bytes, worked out from the ZCL, and the ways the air can spoil them."""

from itertools import pairwise

import pytest

from simulator.frames import General
from simulator.household import full_meter
from simulator.log import Fate
from simulator.metering import meter
from simulator.network import Interference

READ_TOTAL = "00 01 00 0000"
# Demand: int24, at least 5 s and at most 60 s apart, on a change of 100.
REPORT_DEMAND = "00 01 06 00 0004 2a 0500 3c00 640000"


@pytest.fixture
def ask(bare_client, clock):
    async def ask(node, request, wait=0, **options):
        bare_client.frames.clear()
        bare_client.send(node, bytes.fromhex(request), **options)
        await clock.advance(wait)
        return [frame.data for frame in bare_client.frames]

    return ask


@pytest.mark.parametrize(
    ("misbehaviour", "request_", "reply"),
    [
        ({}, "00 07 00 0000 0100", "18 07 01 0000 00 25 4e61bc000000 0100 86"),
        ({}, "04 3412 07 00 0000", "1c 3412 07 01 0000 86"),
        ({}, "00 07 00 00", "18 07 0b 00 80"),
        ({}, "00 07", None),
        ({}, "00 07 0c 0203 02", "18 07 0d 00 0203 22 0303 18"),
        ({}, "00 07 0c 0403 09", "18 07 0d 01 0603 18 0004 2a"),
        ({}, "00 07 02 0003 30 01", "18 07 04 88 0003"),
        ({}, "00 07 06 00 0004 20 0500 3c00 01", "18 07 07 8d 00 0004"),
        ({}, "00 07 08 00 0004", "18 07 09 8b 00 0004"),
        ({}, "11 07 42", "18 07 0b 42 81"),
        ({}, "00 07 0b 0a 00", None),
        ({"discovery": "refused"}, "00 07 0c 0000 10", "18 07 0b 0c 82"),
        ({"discovery": "silent"}, "00 07 0c 0000 10", None),
        ({"reporting": "refused"}, REPORT_DEMAND, "18 01 0b 06 82"),
        ({"reporting_table_size": 0}, REPORT_DEMAND, "18 01 07 89 00 0004"),
        ({"no_answer_to_reads_of": {0x0302}}, "00 07 00 0000 0203", None),
        ({"no_answer_above_attributes_per_read": 1}, "00 07 00 0000 0203", None),
        ({"wire_types": {0x0000: 0x23}}, READ_TOTAL, "18 01 01 0000 00 23 4e61bc00"),
    ],
)
async def test_answers(bare_client, ask, misbehaviour, request_, reply):
    node = await bare_client.join(meter())
    for switch, setting in misbehaviour.items():
        setattr(node.metering.misbehaviour, switch, setting)
    assert await ask(node, request_, 30) == ([bytes.fromhex(reply)] if reply else [])


@pytest.mark.parametrize(("encrypted", "listed"), [(False, 26), (True, 23)])
async def test_replies_are_cut_to_one_frame(bare_client, ask, encrypted, listed):
    node = await bare_client.join(full_meter())
    tiers = range(0x0100, 0x0110)
    records = await bare_client.read_records(node, *tiers, encrypted=encrypted)
    assert list(records) == list(tiers[:7])
    (discovered,) = await ask(node, "00 01 0c 0000 ff", encrypted=encrypted)
    assert (discovered[3], len(discovered)) == (0, 4 + 3 * listed)


async def test_reports_follow_minimum_maximum_and_change(bare_client, ask, clock):
    node = await bare_client.join(meter())
    await bare_client.bind(node)
    assert await ask(node, REPORT_DEMAND) == [bytes.fromhex("18 01 07 00")]
    assert await ask(node, "00 02 08 00 0004") == [
        bytes.fromhex("18 02 09 00 00 0004 2a 0500 3c00 640000")
    ]
    start = node.now()

    for demand, wait in ((1600, 20), (1699, 10), (-1, 70)):
        node.metering[0x0400] = demand
        await clock.advance(wait)
    node.metering.misbehaviour.reporting = "never_sent"
    await clock.advance(600)

    reports = bare_client.network.log.where(general=General.REPORT)
    assert [(r.time - start, r.zcl.payload.hex()) for r in reports] == [
        (5, "00042a400600"),
        (30, "00042affffff"),
        (90, "00042affffff"),
    ]


async def test_a_sleepy_node_answers_at_its_next_poll(bare_client, ask, clock):
    node = await bare_client.join(meter(poll_interval=5))
    await clock.advance(101)
    assert not await ask(node, READ_TOTAL, 3.9)
    await clock.advance(0.2)
    assert len(bare_client.frames) == 1


async def test_a_deep_sleeper_hears_only_after_it_reports(bare_client, ask, clock):
    node = await bare_client.join(meter())
    await bare_client.bind(node)
    await ask(node, REPORT_DEMAND)
    node.sleep_deeply(wake_every=1800)

    assert not await ask(node, READ_TOTAL, 1799)
    assert node.sleep.frames_missed == 1
    await clock.advance(1)
    assert len(bare_client.messages(command=General.REPORT, general=True)) == 1
    assert await ask(node, READ_TOTAL, 10)
    assert not await ask(node, READ_TOTAL, 10)


async def test_interference_is_as_likely_as_asked_and_repeats(bare_client, clock):
    node = await bare_client.join(meter())
    network = bare_client.network

    async def arrivals(**chances):
        network.interference = Interference(seed=7, **chances)
        bare_client.frames.clear()
        for number in range(250):
            node.metering.send_raw(bytes([number]))
        await clock.advance(10)
        return [frame.data[0] for frame in bare_client.frames]

    assert await arrivals() == list(range(250))
    lossy = await arrivals(loss=0.2)
    assert 175 < len(lossy) < 225
    assert sum(frame.fate is Fate.LOST for frame in network.log) == 250 - len(lossy)
    assert await arrivals(loss=0.2) == lossy
    assert 275 < len(await arrivals(duplication=0.2)) < 325
    late = await arrivals(delay=0.2)
    assert sorted(late) == list(range(250))
    assert any(first > second for first, second in pairwise(late))
    assert await arrivals(drop=lambda frame: frame.data[0] > 1) == [0, 1]
