"""The power that ZHA gets from Electrical Measurement, as a witness of the total."""

from decimal import Decimal

from homeassistant.components.repairs import repairs_flow_manager
import pytest
from zigpy.zcl.foundation import DataTypeId

from custom_components.se_metering.meter.meter import POWER
from custom_components.se_metering.meter.power_checks import PowerOfTenCheck
from simulator.cluster import Cluster
from simulator.metering import meter, on_off_cluster
from tests.user import DOMAIN, adopt, fix, number, repairs

ELECTRICAL = 0x0B04
A, B, C, TOTAL, APPARENT, DIVISOR = 0x050B, 0x090B, 0x0A0B, 0x0304, 0x050F, 0x0605
TYPES = {
    TOTAL: DataTypeId.int32,
    APPARENT: DataTypeId.uint16,
    DIVISOR: DataTypeId.uint16,
}


def electrical(values):
    cluster = Cluster(ELECTRICAL)
    for attribute, value in values.items():
        cluster.define(attribute, TYPES.get(attribute, DataTypeId.int16), value)
    return cluster


async def test_power_is_the_sum_of_the_phases_in_zhas_scale(rig):
    cases = [
        ({A: 2300, DIVISOR: 10}, (0.23, None)),
        ({A: 1000, B: 2000, C: -500}, (2.5, None)),
        ({A: 1000, B: 2000, TOTAL: 3010}, (3.01, None)),
        ({A: 1000, B: -32768, TOTAL: 0}, (1.0, None)),
        ({APPARENT: 4200}, (None, 4.2)),
    ]
    nodes = [meter({0x0400: None}, electrical(values)) for values, _ in cases]
    await adopt(rig, *nodes)
    meters = {each.id.ieee: each for each in rig.entry.runtime_data.meters.values()}
    for node, (values, expected) in zip(nodes, cases, strict=True):
        told = []
        meters[node.ieee].watch(POWER, lambda told=told: told.append(1))
        node.cluster(ELECTRICAL).push(values)
        await rig.advance(1)
        assert meters[node.ieee].power[:2] == pytest.approx(expected)
        assert len(told) == 1


def switch(watts=None, device_type=0x010A):
    """A smart plug by its device type; 0x0002 is a relay."""
    clusters = [] if watts is None else [electrical({A: watts})]
    node = meter({0x0000: 1000, 0x0400: None}, on_off_cluster(), *clusters)
    node.endpoints[1].device_type = device_type
    return node


async def count(rig, nodes, *rises, every=60):
    """Return what each node's sensor has gained in Wh, after each rise."""
    shown = []
    for rise in rises:
        await rig.advance(every - 1)
        for node in nodes:
            node.metering.push({0x0000: node.metering[0x0000] + rise})
        await rig.advance(1)
        shown.append([number(rig, node, 0x0000) * 1000 - 1000 for node in nodes])
    return shown


async def test_a_car_at_11_kw_is_true_and_only_a_mute_socket_waits_for_proof(rig):
    nodes = [switch(device_type=0x0002), switch(11000), switch()]
    await adopt(rig, *nodes)
    assert await count(rig, nodes, 0, 183, 184, 183) == [
        [0, 0, 0],
        [183, 183, 0],
        [367, 367, 367],
        [550, 550, 550],
    ]
    assert not repairs(rig)


async def test_the_power_refutes_a_leap_that_the_socket_could_have_drawn(rig):
    nodes = [switch(33), switch(), switch(3300)]
    await adopt(rig, *nodes)
    await count(rig, nodes, 3, 3, every=300)
    assert (await count(rig, nodes, 280, 3, every=300))[-1] == [9, 289, 289]
    assert len(repairs(rig)) == 1


async def test_a_power_that_stays_zero_beside_a_running_total_is_not_believed(rig):
    node = await adopt(rig, switch(0))
    assert (await count(rig, [node], 1, 250, 250, 250, 10, every=300))[2:] == [
        [501],
        [751],
        [761],
    ]
    assert not repairs(rig)


async def test_a_power_of_ten_between_total_and_measured_power_is_a_repair(rig):
    rig.zha_housekeeping = 600
    nodes = [switch(150), switch(150), switch(1500)]
    await adopt(rig, *nodes)
    await count(rig, nodes, *[250] * 28, every=600)
    first, second = repairs(rig)
    words = {"factor": "10", "demand": "150 W", "corrected_demand": "1500 W"}
    assert words.items() <= first.translation_placeholders.items()
    await fix(rig, first, "total")
    flows = repairs_flow_manager(rig.hass)
    menu = await flows.async_init(DOMAIN, context={"issue_id": second.issue_id})
    await flows.async_configure(menu["flow_id"], {"next_step_id": "power"})
    assert sorted(number(rig, node, 0x0000) for node in nodes) == [Decimal("0.8"), 8, 8]
    assert [bool(each.dismissed_version) for each in repairs(rig)] == [True]


@pytest.mark.parametrize(("exponent", "found"), [(6, 10**6), (7, None), (-7, None)])
def test_a_total_that_runs_away_is_no_matter_of_a_divisor(exponent, found):
    check = PowerOfTenCheck()
    for minute in range(0, 241, 10):
        check.feed_demand(60, minute * 60)
        verdict = check.feed_total(minute * 10**exponent, 10**-9, minute * 60)
    assert verdict == found
