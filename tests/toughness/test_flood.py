"""One device sends without end. The others, the log and the disk must not notice."""

from collections import Counter
from decimal import Decimal
from itertools import count, cycle
from pathlib import Path
from random import Random
import struct
import time

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.storage import Store
import pytest
from zhaquirks.builder import QuirkBuilder
from zhaquirks.clusters import CustomCluster
from zigpy.zcl.clusters.smartenergy import Metering

from simulator.cluster import Cluster
from simulator.metering import meter, on_off_cluster
from simulator.node import Node
from simulator.smart_energy import MessagingServer, Offer, PriceServer
from tests.backfill.house import DAY, NOON, call, hours, logging_meter, truth
from tests.user import adopt, number

DOMAIN, ALARMS, METERING = "se_metering", 0x0009, 0x0702
REQUEST_MIRROR, REMOVE_MIRROR = 1, 2


class Costs:
    """What the integration has written since this was made."""

    def __init__(self, rig, caplog):
        self.states = 0
        self._rig, self._caplog = rig, caplog
        self._saves = Store._async_write_data
        self._saves.reset_mock()
        rig.hass.bus.async_listen(EVENT_STATE_CHANGED, self._on_state)
        rig.log.clear()
        caplog.clear()

    @callback
    def _on_state(self, event):
        entry = er.async_get(self._rig.hass).async_get(event.data["entity_id"])
        self.states += entry is not None and entry.platform == DOMAIN

    @property
    def saves(self):
        keys = (each.args[0].key for each in self._saves.call_args_list)
        return Counter(key for key in keys if key.startswith(DOMAIN))

    @property
    def log(self):
        """From every logger, since zigpy's lines fill the same file."""
        return [
            each.getMessage() for each in self._caplog.records if each.levelno >= 30
        ]


def reports(node):
    for n in count():
        yield node.metering.push({0x0400: n})


def alarms(node):
    for code in cycle(range(256)):
        payload = struct.pack("<BH", code, METERING)
        yield node.cluster(ALARMS).send(0, payload, default_response=True)


def commands(node):
    for n in count(1):
        node.cluster(0x0700).publish(Offer(event_id=n, price=n))
        yield
        yield node.cluster(0x0703).display(n, f"Message {n}")
        for command in (REQUEST_MIRROR, REMOVE_MIRROR):
            yield node.metering.send(command, default_response=True)


def rubbish(node):
    dice = Random(0)
    while True:
        head = bytes(
            [dice.choice((0x08, 0x09)), dice.randrange(256), dice.randrange(16)]
        )
        data = head + dice.randbytes(dice.randrange(40))
        yield node.metering.report_records([(0x0020, 0x42, "text for a number")])
        yield node.metering.send_raw(data[: dice.choice((1, 2, 99, 99, 99))])


def flooder(**options):
    return logging_meter(Cluster(ALARMS), PriceServer(), MessagingServer(), **options)


def start(node, frames, per_second):
    return node.timers.every(1 / per_second, lambda: next(frames))


@pytest.mark.parametrize("flood", [reports, alarms, commands, rubbish])
async def test_a_flood_is_shut_out_until_it_ends(rig, caplog, flood):
    node, other = flooder(), meter()
    await adopt(rig, node, other)
    await rig.advance(120)
    timer = start(node, flood(node), 100)
    await rig.advance(4)
    (warning,) = (each for each in caplog.messages if "frames a second" in each)
    assert node.ieee in warning

    costs = Costs(rig, caplog)
    for watts in range(1, 8):
        other.metering.push({0x0400: watts})
        await rig.advance(1)
        assert number(rig, other, 0x0400) == Decimal(watts) / 1000
    asked = time.monotonic()
    for each in (other, node):
        await call(rig, "read_attributes", each, attributes=[0])
    assert time.monotonic() - asked < 0.5
    assert len(rig.log.where(node).received) > 600
    assert len(rig.log.where(node).sent) < 20
    assert costs.states < 7 + 15
    assert costs.saves.total() <= 3
    assert costs.log == []

    timer.cancel()
    await rig.advance(11)
    for watts in (1000, 2000, 3000):
        node.metering.push({0x0400: watts})
        await rig.advance(0.3)
        assert number(rig, node, 0x0400) == watts // 1000


class DividesDemand(CustomCluster, Metering):
    def _update_attribute(self, key, value):
        super()._update_attribute(key, value / 1000 if key == 0x0400 else value)


async def test_a_flood_through_a_quirk_is_shut_out_too(rig, caplog):
    QuirkBuilder("Simulated", "Flooding").replaces(DividesDemand).add_to_registry()
    node = await adopt(rig, meter(model="Flooding"))
    start(node, reports(node), 100)
    await rig.advance(7)
    costs = Costs(rig, caplog)
    await rig.advance(6)
    assert costs.states <= 4


async def test_zha_still_gets_every_frame(rig):
    node = await adopt(rig, meter())
    for watts in range(1, 401):
        node.metering.push({0x0400: watts})
    await rig.advance(1)
    assert float(rig.zha_state(node, "1794").state) == 400
    assert number(rig, node, 0x0400) < Decimal("0.4")


async def test_switching_is_not_taken_for_the_zdo_request_of_the_same_id(rig, caplog):
    node = await adopt(rig, meter({0x0000: 1000}, switch := on_off_cluster()))
    for turn in range(400):
        switch.push({0x0000: turn % 2})
    node.metering.push({0x0000: 1001})
    await rig.advance(1)
    assert number(rig, node, 0x0000) == Decimal("1.001")
    assert "frames a second" not in caplog.text


async def test_a_device_that_is_no_meter_gets_no_more_than_its_share(rig):
    node = Node()
    node.add_endpoint(1, display := Cluster(METERING, client=True))
    await adopt(rig, meter(), node)
    node.timers.every(0.02, lambda: display.send_raw(bytes((0x09, 0, REMOVE_MIRROR))))
    for seconds, is_answered in ((2, True), (10, True), (4, False)):
        rig.log.clear()
        await rig.advance(seconds)
        assert (len(rig.log.where(node).sent) > 5) == is_answered


def new_meters(node):
    """Each third frame proves that the register has been replaced."""
    for base in cycle((10**9, 10**6)):
        for step in range(3):
            yield node.metering.push({0x0000: base + step})


def new_scales(node):
    for n in count():
        yield node.metering.push({0x0300: n % 2, 0x0302: 1000})


def prices(node):
    for n in count(1):
        node.cluster(0x0700).offers.clear()
        yield node.cluster(0x0700).publish(Offer(event_id=n, price=n))


@pytest.mark.usefixtures("recorder_mock")
@pytest.mark.parametrize("flood", [alarms, new_meters, new_scales, prices])
async def test_costly_frames_just_below_the_limit(rig, caplog, monkeypatch, flood):
    # Smaller bursts, so that the lasting pace shows within a minute.
    for name, burst in (
        ("meter.zcl.poller.SETUP_REQUESTS", 20),
        ("features.backfill.archive.QUICK_PUBLICATIONS", 4),
    ):
        monkeypatch.setattr(f"custom_components.{DOMAIN}.{name}", burst)
    node, other = flooder(), logging_meter(days=0)
    await adopt(rig, node, other)
    await rig.advance(90)
    start(node, flood(node), 4)
    await rig.advance(25)

    def on_disk():
        folder = Path(rig.hass.config.path(".storage"))
        return sum(each.stat().st_size for each in folder.rglob("*.log"))

    costs, before, began = Costs(rig, caplog), on_disk(), time.monotonic()
    other.profile.days = 5
    await call(rig, "import_history", other, channel="consumption_delivered")
    assert time.monotonic() - began < 30
    assert await hours(rig, other) == truth(NOON - 5 * DAY, NOON)
    await rig.advance(began + 60 - time.monotonic())
    assert len(rig.log.where(node).requests) <= 5
    assert max(costs.saves.values()) <= 2
    # The other meter's five days take 5 kB.
    assert on_disk() - before < 6000
    assert costs.log == []
