"""The power that ZHA gets from Electrical Measurement, as a meter is told of it."""

import pytest
from zigpy.zcl.foundation import DataTypeId

from simulator.cluster import Cluster
from simulator.metering import meter
from tests.user import adopt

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
        meters[node.ieee].power_read.subscribe(lambda told=told: told.append(1))
        node.cluster(ELECTRICAL).push(values)
        await rig.advance(1)
        assert meters[node.ieee].power[:2] == pytest.approx(expected)
        assert len(told) == 1
