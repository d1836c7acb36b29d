"""What we send, counted at the stick."""

from decimal import Decimal
from itertools import pairwise

from homeassistant.const import EVENT_STATE_CHANGED
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from simulator.household import heat_meter, solar_home
from simulator.log import Fate
from simulator.metering import Metering, meter, on_off_cluster
from simulator.network import Interference
from tests.user import adopt, change_settings, number

READ, CONFIGURE, DISCOVER = 0x00, 0x06, 0x0C
HOUR, DAY = 3600, 86400


def ours(rig, node=None):
    """Return the Metering requests; ZHA's own pings go to the Basic cluster."""
    return [each for each in rig.log.where(node).requests if each.cluster != 0x0000]


def reads_of(rig, node, attribute_id):
    return [
        each
        for each in rig.log.where(node, general=READ, cluster=0x0702).requests
        if attribute_id in each.read_ids
    ]


def silent(values=None, *clusters, **options):
    node = meter(values, *clusters, **options)
    node.metering.misbehaviour.reporting = "never_sent"
    return node


def supported(rig):
    return rig.entry.runtime_data.all_meters()[0].known.supported


@pytest.mark.parametrize("discovery", [None, "refused", "silent"])
async def test_a_plug_is_adopted_in_eight_requests(rig, discovery):
    node = meter({}, on_off_cluster())
    node.metering.misbehaviour.discovery = discovery
    await adopt(rig, node)
    await rig.advance(120)
    assert number(rig, node, 0x0000) == Decimal("12345.678")
    assert rig.state(node, 0x0000).attributes["formatted"]
    assert len(ours(rig, node)) <= 8


@pytest.mark.parametrize("discovery", ["refused", "silent"])
async def test_probing_finds_what_discovery_would(rig, discovery):
    extra = (
        0x0023,
        *range(0x0100, 0x0114),
        0x0401,
        0x0464,
        0x0500,
        0x0710,
        0x0711,
        0x0730,
        0x0732,
        0x0D05,
        0x0D08,
    )
    node = meter(dict.fromkeys(extra, 1))
    node.metering.misbehaviour.discovery = discovery
    await adopt(rig, node)
    await rig.advance(60)
    assert supported(rig) == node.metering.attributes.keys() - {0xFFFD}
    assert len(ours(rig, node)) <= 30
    assert not reads_of(rig, node, 0x0150)


@pytest.mark.parametrize("build", [solar_home, heat_meter])
async def test_a_meter_that_reports_costs_six_requests_an_hour_at_most(rig, build):
    node = build()
    node.metering.reporting.sample_interval = 300
    await adopt(rig, node)
    configured = [
        each.zcl.payload for each in rig.log.where(node, general=CONFIGURE).requests
    ]
    assert configured
    assert not any(b"\x00\x00\x04\x2a" in payload for payload in configured), (
        "ZHA's demand"
    )
    await rig.advance(HOUR)
    for _ in range(3):
        rig.log.clear()
        await rig.advance(HOUR)
        assert len(ours(rig, node)) <= 6


async def test_fifty_silent_meters_stay_under_a_request_a_second(rig):
    nodes = [silent() for _ in range(5)]
    for node in nodes:
        for endpoint in range(2, 11):
            cluster = Metering({0x0000: 5, 0x0300: 0, 0x0302: 1000, 0x0400: 7})
            cluster.misbehaviour.reporting = "never_sent"
            node.add_endpoint(endpoint, cluster)
    await adopt(rig, *nodes)
    await rig.advance(240)
    times = [each.time for each in ours(rig) if each.node]
    assert len(ours(rig)) - len(times) == 1, "the search for Smart Energy meters"
    assert len(rig.entry.subentries) == 50
    assert len(times) > 200
    assert min(later - earlier for earlier, later in pairwise(times)) > 1
    for node in nodes:
        node.cluster(0x0702, 10)[0x0400] = 9
    await rig.advance(120)
    assert {number(rig, node, 0x0400, 10) for node in nodes} == {Decimal("0.009")}


async def test_each_family_has_its_pace_and_disabled_ones_none(rig):
    rig.zha_housekeeping = 900
    node = await adopt(rig, silent({0x0400: None, 0x0401: 1, 0x0403: 2, 0x0202: 3}))
    rig.log.clear()
    await rig.advance(DAY)
    counts = [
        len(reads_of(rig, node, each)) for each in (0x0000, 0x0401, 0x0403, 0x0202)
    ]
    assert counts == [pytest.approx(288, abs=2), pytest.approx(120, abs=25), 1, 0]
    # A few minutes after midnight in US/Pacific.
    assert 7 * HOUR < reads_of(rig, node, 0x0403)[0].time % DAY < 7.3 * HOUR

    await change_settings(rig, node, poll_interval=20)
    rig.log.clear()
    await rig.advance(200)
    assert len(reads_of(rig, node, 0x0000)) == pytest.approx(10, abs=1)


async def test_reports_that_stop_are_asked_for_again(rig):
    node = await adopt(rig, meter({0x0401: 1}))
    await rig.advance(1000)
    del node.metering.reporting.rules[0x0401]
    node.metering[0x0401] = 2
    await rig.advance(1400)
    assert number(rig, node, 0x0401) == Decimal("0.002")
    assert 0x0401 in node.metering.reporting.rules


async def test_a_repeated_report_changes_no_state(rig):
    node = await adopt(rig, meter())
    changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
    for _ in range(5):
        node.metering.report(0x0000, 0x0400, 0x0200)
        await rig.advance(15)
    assert changes == []


async def test_a_meter_that_is_away_is_left_alone_and_welcomed_back(rig, caplog):
    node = await adopt(rig, silent())
    node.online = False
    await rig.advance(HOUR)
    assert rig.state(node, 0x0000).state == "unavailable"
    rig.log.clear()
    await rig.advance(HOUR)
    assert len(ours(rig, node)) <= 3
    node.online = True
    node.metering[0x0400] = 7
    node.metering.report(0x0200)
    await rig.advance(45)
    assert number(rig, node, 0x0400) == Decimal("0.007")
    assert [
        caplog.text.count(f"Meter is {news}") for news in ("unavailable", "back")
    ] == [1, 1]


async def test_a_daily_reporter_stays_available_and_is_asked_when_it_wakes(rig):
    rig.zha_housekeeping = 3600
    node = await adopt(rig, silent({0x0403: 1}, poll_interval=2))
    await rig.advance(60)
    node.sleep_deeply(wake_every=DAY)
    node.sleep.on_wake.append(lambda: node.metering.report(0x0000))
    changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
    await rig.advance(DAY + 30)
    rig.log.clear()
    for day in range(2, 6):
        node.metering[0x0403] = day
        await rig.advance(DAY + 30)
        assert number(rig, node, 0x0403) == Decimal(day) / 1000
    total = rig.entity_id(node, 0x0000)
    assert not [each for each in changes if each.data["entity_id"] == total]
    assert len(reads_of(rig, node, 0x0403)) == 4
    asked = rig.log.where(node, cluster=0x0702).requests
    assert {each.fate for each in asked} == {Fate.DELIVERED}

    node.online = False
    await rig.advance(3 * DAY)
    assert rig.state(node, 0x0000).state == "unavailable"


async def test_a_battery_meter_that_can_be_asked_is_missed_within_hours(rig):
    rig.zha_housekeeping = 3600
    node = await adopt(rig, silent(poll_interval=2))
    await rig.advance(HOUR)
    node.online = False
    await rig.advance(4 * HOUR)
    assert rig.state(node, 0x0000).state == "unavailable"


@pytest.mark.parametrize("most", [1, 2, 5])
async def test_reads_shrink_to_what_a_meter_takes(rig, most):
    node = silent(dict.fromkeys(range(0x0100, 0x0110), 1000))
    node.metering.misbehaviour.no_answer_above_attributes_per_read = most
    await adopt(rig, node)
    await rig.advance(900)
    assert {number(rig, node, each) for each in range(0x0100, 0x0110)} == {1}
    rig.log.clear()
    await rig.advance(400)
    assert max(len(each.read_ids) for each in ours(rig, node)) <= most


@pytest.mark.parametrize("poison", [0x0000, 0x0102, 0x0302])
async def test_a_timeout_is_not_unsupported_and_spares_the_neighbours(rig, poison):
    node = silent({0x0100: 1000, 0x0102: 2000, 0x0104: 3000})
    node.metering.misbehaviour.no_answer_to_reads_of = {poison}
    await adopt(rig, node)
    await rig.advance(600)
    assert number(rig, node, 0x0104) == (None if poison == 0x0302 else 3)
    await rig.restart()
    node.metering.misbehaviour.no_answer_to_reads_of = set()
    await rig.advance(900)
    assert [number(rig, node, each) for each in (0x0000, 0x0102)] == [
        Decimal("12345.678"),
        2,
    ]


async def test_adoption_survives_a_bad_link(rig):
    node = solar_home()
    node.metering.reporting.sample_interval = 300
    await rig.start_zha()
    await rig.join(node)
    rig.network.interference = Interference(
        loss=0.2, duplication=0.2, delay=0.2, seed=3
    )
    await rig.add_integration()
    await rig.advance(1800)
    assert supported(rig) >= node.metering.attributes.keys() - {0xFFFD}
    assert number(rig, node, 0x0403) == Decimal(node.metering[0x0403]) / 1000
