"""Real quirks of zha-quirks that no recorded device exercises."""

from decimal import Decimal

from zhaquirks.builder import QuirkBuilder
from zhaquirks.schneiderelectric import outlet

from simulator.metering import Metering, meter
from tests.user import adopt, change_settings, number

# Newer releases of zha-quirks use the first name.
DividesDemand = getattr(outlet, "SEMeteringCluster", None) or outlet.MeteringCluster


def quirked(model):
    return QuirkBuilder("Simulated", model)


async def test_a_rescaled_value_is_corrected_once_by_report_and_by_poll(rig):
    quirked("Rescaled").replaces(DividesDemand).add_to_registry()
    node = meter({0x0400: 1_500_000}, model="Rescaled")
    node.metering.misbehaviour.reporting = "never_sent"
    await adopt(rig, node)
    assert number(rig, node, 0x0400) == Decimal("1.5")

    node.metering.report_records([(0x0400, 0x2A, 2_000_500)])
    await rig.advance(1)
    assert number(rig, node, 0x0400) == Decimal("2.0005")
    # zigpy gives up at the text; the demand behind it still goes through the quirk.
    node.metering.report_records([(0x0020, 0x42, "HC.."), (0x0400, 0x2A, 3_000_000)])
    await rig.advance(1)
    assert number(rig, node, 0x0400) == 3
    node.metering.report_records([(0x0400, 0x2A, -(2**23))])
    await rig.advance(1)
    assert number(rig, node, 0x0400) is None

    await rig.reload_zha()
    await rig.advance(1)
    assert number(rig, node, 0x0400) == Decimal("1.5")


async def test_the_user_wins_over_the_quirk_which_wins_over_the_wire(rig, shared):
    await rig.start_zha()
    node = (await rig.join_file(shared("meters/innr-sp-240.json"))).node
    await rig.add_integration()
    node.metering.push({0x0302: 100})
    await rig.advance(1)
    assert number(rig, node, 0x0000) == Decimal("0.143")
    await change_settings(rig, node, divisor=10)
    assert number(rig, node, 0x0000) == Decimal("14.3")


async def test_a_local_cluster_is_followed_and_sent_nothing(rig, shared):
    await rig.start_zha()
    node = (await rig.join_file(shared("meters/tze200-81isopgh-ts0601.json"))).node
    rig.log.clear()
    await rig.add_integration()
    await rig.advance(3700)
    rig.zigpy_device(node).endpoints[1].in_clusters[0x0702].update_attribute(
        "current_summ_delivered", 12
    )
    await rig.advance(1)
    assert number(rig, node, 0x0000) == 12
    assert not rig.log.where(node, cluster=0x0702).sent


async def test_a_removed_endpoint_keeps_its_meter_and_a_removed_cluster_does_not(rig):
    quirked("Hidden").removes_endpoint(2).removes(
        0x0702, endpoint_id=3
    ).add_to_registry()
    node = meter(model="Hidden")
    for endpoint in (2, 3):
        node.add_endpoint(endpoint, Metering({0x0000: 7, 0x0300: 0, 0x0401: 1}))
    await adopt(rig, node)
    assert 2 not in rig.zigpy_device(node).endpoints
    assert number(rig, node, 0x0000, 2) == 7
    assert rig.entity_id(node, 0x0000, 3) is None
    assert not node.cluster(0x0702, 2).reporting.rules
