"""An answer that arrives twice, or late, is not a new reading."""

import pytest

from simulator.metering import meter
from tests.user import adopt

from .helpers import METERING


def demand(rig, node):
    return rig.state(node, 0x0400).state


def read(rig, node):
    data = {"device_id": rig.device_id(node), "attributes": [0x0400]}
    return rig.hass.async_create_task(
        rig.hass.services.async_call("se_metering", "read_attributes", data, True)
    )


@pytest.mark.parametrize("reader", ["us", "ZHA"])
async def test_a_second_copy(rig, reader):
    node = await adopt(rig, meter())
    node.metering.misbehaviour.reporting = "never_sent"
    node.metering[0x0400] = 1000
    cluster = rig.zigpy_device(node).endpoints[1].smartenergy_metering
    await rig.run(
        read(rig, node) if reader == "us" else cluster.read_attributes([0x0400])
    )
    assert demand(rig, node) == "1"
    answer = rig.log.where(node, general=0x01)[-1]

    node.metering.push({0x0400: 2000})
    await rig.advance(30)
    node.send(METERING, answer.data)
    await rig.advance(1)
    assert demand(rig, node) == "2"


async def test_an_answer_that_was_held_up(rig):
    node = await adopt(rig, meter())
    node.metering.misbehaviour.reporting = "never_sent"
    held = []

    async def held_read(watts):
        node.metering[0x0400] = watts
        node.outgoing_filters.append(held.append)
        reading = read(rig, node)
        await rig.advance(1)
        node.outgoing_filters.clear()
        return reading

    async def release():
        node.send(METERING, held.pop().data)
        await rig.advance(1)

    # Overtaken by a report, within the time that the request waits.
    reading = await held_read(1000)
    node.metering.push({0x0400: 2000})
    await release()
    await reading
    assert demand(rig, node) == "2"

    # Overtaken by the answer to the next try.
    reading = await held_read(3000)
    node.metering[0x0400] = 4000
    await rig.run(reading)
    await release()
    assert demand(rig, node) == "4"

    # Late, but with nothing newer.
    reading = await held_read(5000)
    await release()
    await reading
    assert demand(rig, node) == "5"
