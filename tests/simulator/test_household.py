"""The household's meters tell one consistent, believable story."""

from datetime import UTC, datetime
import time

import pytest

from simulator.household import full_meter, household, solar_home
from tests.harness.tshark import dissect

DAY = 86400


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [
        ("solar_home", 4, 12),  # kWh a day
        ("gas_meter", 2, 7),  # m³
        ("water_meter", 0.2, 0.5),  # m³
        ("heat_meter", 20, 50),  # kWh
        ("plug", 0.4, 1.2),  # kWh
    ],
)
def test_a_day_is_believable_and_the_total_never_falls(name, least, most, start_time):
    usage = household()[name].metering.delivered
    start = start_time.timestamp()
    for day in range(8):
        used = usage.between(start + day * DAY, start + (day + 1) * DAY)
        assert least < used / 1000 < most
    totals = [usage.total(start + second) for second in range(0, 8 * DAY, 97)]
    assert totals == sorted(totals)


async def test_the_solar_homes_registers_agree_with_each_other(clock):
    metering = solar_home(utc_offset=3600).metering
    demands, tiers = [], []
    await clock.advance(11 * 3600)  # to midnight in the house
    assert metering[0x0401] == 0
    midnight, bill = metering[0x0000], metering[0x0A00]
    tiers_at_midnight = [metering[tier] for tier in (0x0100, 0x0102, 0x0104)]

    for minute in range(1440):
        demands.append(metering[0x0400])
        if minute % 60 == 0:
            tiers.append(metering[0x0020])
        assert metering[0x0401] == metering[0x0000] - midnight
        await clock.advance(60)

    assert tiers == [1] * 7 + [2] * 10 + [3] * 3 + [2] * 3 + [1]
    assert demands[13 * 60] < 0 < demands[3 * 60]
    imported = sum(demand for demand in demands if demand > 0) / 60
    assert metering[0x0403] == pytest.approx(imported, rel=0.01)
    assert metering[0x0403] == metering.delivered.between(
        time.time() - DAY, time.time()
    )
    cheap, standard, peak = (
        metering[tier] - before
        for tier, before in zip(
            (0x0100, 0x0102, 0x0104), tiers_at_midnight, strict=True
        )
    )
    assert cheap + standard + peak == pytest.approx(metering[0x0403], abs=3)
    cents = (12 * cheap + 25 * standard + 38 * peak) / 1000
    assert metering[0x0A00] - bill == pytest.approx(cents, abs=1)


async def test_the_full_meters_history_follows_the_calendar(clock):
    metering = full_meter().metering

    def used(start, end):
        start, end = (datetime(*day, tzinfo=UTC).timestamp() for day in (start, end))
        return metering.delivered.between(start, end)

    assert metering[0x0420] == used((2026, 6, 13), (2026, 6, 14))  # two days ago
    assert metering[0x0432] == used((2026, 6, 8), (2026, 6, 15))  # last week
    assert metering[0x044C] == used((2025, 12, 1), (2026, 1, 1))  # six months ago
    assert sum(metering[tier] > 0 for tier in range(0x0100, 0x0160, 2)) == 3
    assert sum(metering[block] > 0 for block in range(0x0700, 0x0800)) == 6


async def test_zha_reads_the_household_and_tshark_decodes_all_of_it(rig):
    await rig.start_zha()
    nodes = household()
    await rig.join(*nodes.values())
    await rig.advance(900)

    for name, node in nodes.items():
        truth = node.metering.delivered
        shown = float(rig.zha_state(node).state) * 1000
        assert truth.total(time.time() - 60) - 1 <= shown, name
        assert shown <= truth.total(time.time()) + 1, name

    packets = dissect(rig.log)
    assert len(packets) == len(rig.log)
    assert not [packet["frame.number"] for packet in packets if packet.malformed]
    assert all("zbee_zdp" in packet or "zbee_zcl" in packet for packet in packets)
    totals = [n for packet in packets for n in packet.numbers("zbee_zcl.attr.uint48")]
    assert round(float(rig.zha_state(nodes["heat_meter"]).state) * 1000) in totals
