"""What a guard learns of its meter, judged by what the real recorder has booked."""

from datetime import UTC, datetime
from itertools import accumulate
import time

from homeassistant.components.recorder.statistics import async_import_statistics
import pytest

from custom_components.se_metering.statistics.recorder import metadata_of
from simulator.metering import meter, on_off_cluster
from tests.user import adopt, booked, fix, number, repairs, statistics

from .house import START, House
from .scenarios import uses
from .test_counters import LITRES, play
from .test_power import ELECTRICAL, A, electrical, switch

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]


def kinds(rig):
    """But for the repair about what ZHA's own sensor has booked."""
    found = (each.translation_key for each in repairs(rig))
    return [each for each in found if each != "spoiled_statistics"]


async def test_a_valve_gets_each_run_in_its_hour(rig):
    valve = House(rig)
    valve.node = meter(LITRES | {0x0000: 0})
    await valve.start()
    for hour, litres in enumerate([200, 195, 205, 198, 202]):
        await valve.say((60 * hour + 20, -START), (60 * hour + 40, litres - START))
        if hour == 1:
            await rig.restart()
    assert await valve.hours(5) == pytest.approx([200, 195, 205, 198, 202])
    assert number(rig, valve.node, 0x0000) == 1000
    assert kinds(rig) == []


async def test_60_kwh_in_an_hourly_house_meter_are_a_question(house):
    rises = [400, 500, 600, 500, 400, 500, 60_000, 300]
    await house.say(*((60 * n + 2, c) for n, c in enumerate(accumulate(rises), 1)))
    assert await house.hours(8) == pytest.approx([each / 1000 for each in rises])
    (issue,) = (e for e in repairs(house.rig) if e.data and e.data.get("asks"))
    assert issue.translation_placeholders["booked"] == "60 kWh"
    await fix(house.rig, issue, "not_used")
    assert await house.hours(9) == pytest.approx(
        [0.4, 0.5, 0.6, 0.5, 0.4, 0.5, 0, 0.3, 0]
    )


@pytest.mark.parametrize(
    ("answer", "hours"), [("used", [1.5, 1.1]), ("not_used", [0.6, 1.1])]
)
async def test_what_a_power_cut_may_have_lost_is_a_question(house, answer, hours):
    counts = {10: 500, 20: 1000, 30: 1500, 40: 600, 70: 1100, 80: 1700}
    await house.say(*counts.items())
    (issue,) = (e for e in repairs(house.rig) if e.data and e.data.get("asks"))
    assert issue.translation_placeholders["amount"] == "0.9 kWh"
    await fix(house.rig, issue, answer)
    assert await house.hours(2) == pytest.approx(hours)
    assert number(house.rig, house.node, 0x0000) * 1000 == START + 1700


async def with_history(rig, node, states, used):
    """ZHA's sensor has had these hours, and then the integration is added."""
    rig.zha_housekeeping = 900
    await rig.start_zha()
    await rig.join(node)
    await rig.advance(320)
    theirs = rig.zha_state(node, "1794-summation_delivered").entity_id
    first = time.time() // 3600 - len(states)
    rows = [
        {"start": datetime.fromtimestamp(3600 * (first + n), UTC), "state": a, "sum": b}
        for n, (a, b) in enumerate(zip(states, accumulate(used), strict=True))
    ]
    async_import_statistics(rig.hass, (await metadata_of(rig.hass, theirs)), rows)
    await rig.add_integration()
    await rig.advance(320)
    return rig.entity_id(node, 0x0000)


async def test_the_statistics_show_a_valve_before_its_first_run(rig):
    node = meter(LITRES | {0x0000: 200})
    states = [each for n in (200, 180, 205, 150, 200) for each in (0, n, n, n)]
    used = [each for n in (200, 180, 205, 150, 200) for each in (0, n, 0, 0)]
    entity_id = await with_history(rig, node, states, used)
    await play(rig, node, 0, 200)
    assert await booked(rig, entity_id) == pytest.approx(200)


async def test_the_statistics_of_an_idle_plug_with_false_zeros_show_no_valve(rig):
    node = meter({0x0000: 400, 0x0400: None})
    entity_id = await with_history(rig, node, [0, 0.4, 0.4] * 6, [0, 0.4, 0] * 6)
    await play(rig, node, 0, 400)
    assert await booked(rig, entity_id) == 0


@pytest.mark.parametrize(("kilowatts", "is_socket"), [(480, False), (12, True)])
async def test_a_large_meter_with_a_history_is_never_held_back(
    rig, kilowatts, is_socket
):
    node = switch() if is_socket else meter({0x0000: 1000, 0x0400: None})
    used = [0, 0, kilowatts / 2, kilowatts, kilowatts, kilowatts / 2] * 4
    await with_history(rig, node, [*accumulate(used)], used)
    for minute in (1, 2, 3):
        await play(rig, node, count := 1000 + minute * kilowatts * 1000 // 60)
        assert number(rig, node, 0x0000) * 1000 == count
    assert kinds(rig) == []


async def test_a_plug_whose_history_is_at_a_wrong_scale_still_runs_away(rig):
    node = switch()
    await with_history(rig, node, [*range(0, 2400, 100)], [100] * 24)
    await play(rig, node, *range(20_000, 200_000, 20_000))
    assert kinds(rig) == ["total_runs_away"]


async def powered(rig, node, watts, *rises, minutes=15):
    """The power comes each half minute, and the total after so many minutes."""
    for rise in rises:
        for tick in range(2 * minutes):
            node.cluster(ELECTRICAL).push({A: watts + tick % 2})
            await rig.advance(30)
        node.metering.push({0x0000: node.metering[0x0000] + rise})
    await rig.advance(1)


async def metered(rig, watts):
    rig.zha_housekeeping = 900
    node = await adopt(
        rig, meter({0x0000: START, 0x0400: None}, electrical({A: watts}))
    )
    return node, rig.entity_id(node, 0x0000)


async def test_a_power_of_one_phase_refutes_nothing(rig):
    node, entity_id = await metered(rig, 300)
    await powered(rig, node, 300, 75, 75, 75, 5575, 75, 75)
    assert await booked(rig, entity_id) == pytest.approx(5.95)
    quarter = sorted(uses(await statistics(rig, entity_id)))[-4:]
    assert sum(quarter) >= 5.575
    (issue,) = repairs(rig)
    await fix(rig, issue, "used")
    await powered(rig, node, 300, 75, 75, 2000, 75)
    assert await booked(rig, entity_id) == pytest.approx(8.175)
    assert kinds(rig) == []


async def test_a_car_on_another_phase_is_no_question_once_it_goes_on(rig):
    node, entity_id = await metered(rig, 300)
    await powered(rig, node, 300, 75, 75, 75, 2800, 2800, 75)
    assert await booked(rig, entity_id) == pytest.approx(5.9)
    assert kinds(rig) == []


async def test_the_power_of_an_appliance_still_refutes_a_leap(rig):
    node, entity_id = await metered(rig, 32)
    await powered(rig, node, 32, 8, 8, 8, 2100, 8)
    assert await booked(rig, entity_id) == pytest.approx(0.032)
    assert kinds(rig) == ["counter_discontinuity"]


async def test_a_power_cut_keeps_the_use_that_the_power_bore_out(rig):
    node, entity_id = await metered(rig, 16)
    await powered(rig, node, 16, 4)
    await powered(rig, node, 22_000, 5500)
    await powered(rig, node, 16, -5500, 4, 4)
    assert await booked(rig, entity_id) == pytest.approx(5.512)


@pytest.mark.parametrize("is_socket", [False, True])
async def test_500_kw_that_the_power_bears_out_need_no_history(rig, is_socket):
    power = electrical({A: 480, 0x0604: 1000})
    node = meter({0x0000: START, 0x0400: None}, power, *[on_off_cluster()] * is_socket)
    node.endpoints[1].device_type = 0x010A if is_socket else 0x0053
    await adopt(rig, node)
    await powered(rig, node, 480, 8000, 8000, minutes=1)
    assert number(rig, node, 0x0000) == 5016


async def test_an_odd_factor_is_a_repair(rig):
    rig.zha_housekeeping = 600
    node = await adopt(rig, switch(60))
    for _ in range(28):
        await rig.advance(600)
        node.metering.push({0x0000: node.metering[0x0000] + 360})
    (issue,) = (e for e in repairs(rig) if e.translation_key == "power_of_ten")
    factor = float(issue.translation_placeholders["factor"])
    assert factor == pytest.approx(36, rel=0.05)
    await fix(rig, issue, "total")
    assert float(number(rig, node, 0x0000)) == pytest.approx(11.08 / factor, abs=1e-3)
