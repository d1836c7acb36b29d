"""A series of frames from one meter, unasked or as the answers to our requests."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

from homeassistant.helpers.json import json_bytes

from custom_components.se_metering.features.commands.operations import OperationsStore
from custom_components.se_metering.features.utility.feature import UtilityStore
from custom_components.se_metering.meter.changes import Announced, Changes
from custom_components.se_metering.meter.link import MeterError, MeterId
from custom_components.se_metering.meter.meter import Meter, Origin
from custom_components.se_metering.meter.readings import guarded_total, reading
from custom_components.se_metering.meter.scheduler import Priority, Scheduler
from custom_components.se_metering.meter.settings import Settings
from custom_components.se_metering.meter.shown import shown_meter_time
from custom_components.se_metering.meter.zcl import (
    alarm_masks,
    fast_poll,
    logs,
    reads,
    snapshots,
)
from custom_components.se_metering.meter.zcl.clock import MeterClock
from custom_components.se_metering.meter.zcl.link import ZclLink
from custom_components.se_metering.meter.zcl.messages import Messages
from custom_components.se_metering.meter.zcl.prices import PriceClient
from custom_components.se_metering.meter.zcl.supply import SupplyControl
from custom_components.se_metering.protocol import zcl
from custom_components.se_metering.protocol.attributes import ATTRIBUTES, STANDARD
from custom_components.se_metering.protocol.datatypes import DataType, MalformedError
from custom_components.se_metering.protocol.enums import SupplyStatus
from custom_components.se_metering.protocol.scale import to_decimal
from custom_components.se_metering.protocol.snapshots import ANY_CAUSE
from custom_components.se_metering.protocol.values import to_raw
from custom_components.se_metering.storage.meters import MeterStore
from custom_components.se_metering.util.cleanup import Cleanup

from ..pieces import Piece, join, reference_frames, split
from ..world import FILES, NO_HASS, play

MAX_SIZE = 1000
# Two short pages can stand for a gap of 10,000 intervals, the most that is returned.
STEPS = 60_000, 600
MEMORY = 3_000_000, 2000

METER_ID = MeterId("02:5e:00:00:00:00:00:01", 1)
# A piece's choice: one of these clusters, then a pause, then a request.
_CLUSTERS = (0x0702, 0x0700, 0x0703, 0x0009, 0x000A)
_PAUSES = (1, 600, 86400)
_FIRST_PAUSE = len(_CLUSTERS)
_FIRST_REQUEST = _FIRST_PAUSE + len(_PAUSES)
_SCALE = {0x0300: 0, 0x0301: 1, 0x0302: 1000, 0x0306: 0}

type Request = Callable[[Scene], Awaitable[object]]


class Stores:
    def __init__(self) -> None:
        self.meters = MeterStore(NO_HASS)
        self.operations = OperationsStore(NO_HASS)
        self.utility = UtilityStore(NO_HASS)

    async def load(self) -> None:
        for store in (self.meters, self.operations, self.utility):
            await store.async_load()

    async def save(self) -> None:
        for store in (self.meters, self.operations, self.utility):
            await store.async_save()


class Scene(ZclLink):
    """A meter with all that listens to it, and a link that answers from the input."""

    def __init__(self, stores: Stores, pieces: deque[Piece]) -> None:
        self.pieces = pieces
        self.stores = stores
        kept = stores.meters.get(METER_ID)
        self.meter = meter = Meter(
            METER_ID, Scheduler(), Settings(), kept.known, kept.presence
        )
        self.issued = stores.operations.get(METER_ID)
        utility = stores.utility.get(METER_ID)
        self.snapshots = snapshots.Snapshots(meter, lambda: "EUR")
        self.supply = SupplyControl(meter, self.issued)
        self.clock = MeterClock(meter, utility)
        self.prices = PriceClient(meter, utility)
        self.messages = Messages(meter, utility)
        self._sequences = count()

    def next_sequence(self) -> int:
        return next(self._sequences) % 256

    async def send(self, cluster: int, frame: zcl.Frame) -> None:
        """The frames up to the next pause or request are the answer."""
        while self.pieces and self.pieces[0][0] % _CHOICES < _FIRST_PAUSE:
            self.hear(cluster, self.pieces.popleft()[1], frame.sequence)
        if self.pieces and self.pieces[0][0] % _CHOICES < _FIRST_REQUEST:
            self.pieces.popleft()

    def hear(self, cluster: int, data: bytes, sequence: int | None = None) -> None:
        try:
            frame = zcl.Frame.decode(data)
        except MalformedError:
            return
        if sequence is not None:
            frame = replace(frame, sequence=sequence)
        is_answer = frame.is_general(zcl.General.READ_RESPONSE)
        if cluster == zcl.METERING_CLUSTER and (
            is_answer or frame.is_general(zcl.General.REPORT)
        ):
            self._take(zcl.decode_records(frame.payload, with_status=is_answer))
        self.meter.receive_frame(cluster, frame)

    def _take(self, records: list[zcl.AttributeRecord]) -> None:
        meter, ours = self.meter, [each for each in records if each.id in ATTRIBUTES]
        meter.refuse(each.id for each in ours if each.status)
        values = {
            each.id: to_raw(ATTRIBUTES[each.id], each.value, each.type)
            for each in ours
            if not each.status
        }
        meter.receive(values, Origin.REPORT)
        show(meter, list(values))

    async def act(self) -> None:
        meter = self.meter
        meter.receive(_SCALE, Origin.READ)
        meter.set_link(self)
        meter.events.subscribe(lambda _, data: json_bytes(data))
        meter.frames.subscribe(self.snapshots.on_frame)
        meter.commands.subscribe(self.supply.on_command)
        with closing(Cleanup()) as stack:
            Changes(meter, Announced(), lambda: None, stack)
            for client in (self.clock, self.prices, self.messages):
                client.start(stack)
            while self.pieces:
                choice, data = self.pieces.popleft()
                if (choice := choice % _CHOICES) < _FIRST_PAUSE:
                    self.hear(_CLUSTERS[choice], data)
                elif choice < _FIRST_REQUEST:
                    await asyncio.sleep(_PAUSES[choice - _FIRST_PAUSE])
                else:
                    with suppress(MeterError, MalformedError):
                        await _REQUESTS[choice - _FIRST_REQUEST](self)
        show(meter, list(meter.known.values))
        await self.stores.save()


def show(meter: Meter, attribute_ids: list[int]) -> None:
    for attribute in (ATTRIBUTES[each] for each in attribute_ids):
        total = guarded_total(meter, attribute) if attribute.lifetime else None
        for value in (reading(meter, attribute), total):
            if isinstance(value, Fraction):
                to_decimal(value)


async def _log(scene: Scene, fetch: Awaitable[list[logs.Interval]]) -> None:
    found = await fetch
    assert len(found) <= 2 * logs.MAX_VALUES
    for each in (*found[:1], *found[-1:]):
        shown_meter_time(scene.meter, each.start)
        shown_meter_time(scene.meter, each.end)


async def _snapshots(scene: Scene, fetch: Awaitable[list[Any]]) -> None:
    json_bytes([scene.snapshots.describe(each) for each in await fetch])


_REQUESTS: tuple[Request, ...] = (
    lambda s: _log(s, logs.fetch_log(s.meter, 0, None, 0, 48)),
    lambda s: _log(s, logs.fetch_log(s.meter, 0, 1, 0, None)),
    lambda s: _log(s, logs.fetch_samples(s.meter, 1, 0, 0, None)),
    lambda s: _snapshots(s, s.snapshots.get(0, snapshots.OPEN_END, ANY_CAUSE)),
    lambda s: _snapshots(s, s.snapshots.take()),
    lambda s: logs.start_sampling(s.meter, s.issued, 0, 0, 60, 10),
    lambda s: fast_poll.request_fast_poll(s.meter, s.issued, 5, 15),
    lambda s: s.supply.change_now(SupplyStatus.OFF, 0),
    lambda s: s.supply.change_later(SupplyStatus.OFF, 0, 0x4000_0000),
    lambda s: s.supply.cancel(),
    lambda s: alarm_masks.set_alarm_masks(s.meter, [0], [1]),
    lambda s: reads.read_all(s.meter, [0x0000, 0x0400, 0x0308]),
    lambda s: s.clock.ask(Priority.USER),
    lambda s: s.prices.ask(Priority.USER),
    lambda s: s.messages.ask(Priority.USER),
)
_CHOICES = _FIRST_REQUEST + len(_REQUESTS)


def run(data: bytes) -> None:
    FILES.clear()

    async def scene() -> None:
        await Scene(Stores(), split(data)).act()
        # What was just written must be found sound.
        utility = FILES["se_metering.smart_energy"]
        await (stores := Stores()).load()
        Scene(stores, deque())
        await stores.save()
        assert FILES["se_metering.smart_energy"] == utility
        assert not [key for each in FILES.values() for key in each if "damaged" in key]

    play(scene)


def _report(attribute_id: int, value: int, kind: DataType | None = None) -> Piece:
    kind = kind or ATTRIBUTES[attribute_id].type
    record = zcl.AttributeRecord(attribute_id, kind, b"text" if kind.is_text else value)
    return 0, b"\x18\x00\x0a" + zcl.encode_records([record])


def _command(cluster: int, command: int, payload: str) -> Piece:
    return _CLUSTERS.index(cluster), bytes([0x19, 0, command]) + bytes.fromhex(payload)


def a_full_day() -> bytes:
    """Leaves something in every part of the stores."""
    price = "01000000 0141 01000000 00000000 00 d203 41 11 00000000 ffff b80b0000"
    return join(
        *(_report(0x0000, total) for total in (1000, 1001, 5)),
        _report(0x0400, 7),
        _report(0x0308, 0),
        _command(0x0700, 0x00, price),
        _command(0x0700, 0x08, "01000000 01000000 01000000 00 01 01 01 0141"),
        _command(0x0703, 0x00, "01000000 80 00000000 ffff 024869"),
        (_FIRST_REQUEST + 5, b""),
        _command(0x0702, 0x0D, "0200"),
        (_FIRST_REQUEST + 6, b""),
        _command(0x0702, 0x03, "05 00000040"),
        (_FIRST_REQUEST + 8, b""),
        (0, b"\x18\x00\x0b\x0b\x00"),
    )


def seeds() -> Iterator[bytes]:
    yield a_full_day()
    pause = _FIRST_PAUSE, b""
    one_of_each = {each.quantity: each.id for each in STANDARD.values()}
    for each in (*one_of_each.values(), *_SCALE, 0x0000, 0x0014, 0x0020, 0x0200):
        for value in (2, 10**300):
            yield join(_report(each, 1), pause, _report(each, value, DataType.DOUBLE))
    answers = [
        _command(0x0702, 0x00, "00000030 00 02 02 010000 ffffff"),
        _command(0x0702, 0x07, "0100 00000030 00 0807 0200 010000 020000"),
        _command(0x0702, 0x06, "01000000 00000030 01 00 01 01000000 06" + "01" * 20),
        (0, b"\x18\x00\x01\x00\x00\x00\xe2\x00\x00\x00\x30"),
    ]
    answers += (
        (_CLUSTERS.index(cluster), data)
        for cluster, data in reference_frames()
        if cluster in _CLUSTERS and data[0] & 0x08
    )
    for number, answer in enumerate(answers):
        yield join(answer)
        for request in range(_FIRST_REQUEST, _CHOICES):
            if number < 4 or request % 4 == number % 4:
                yield join((request, b""), answer, pause, answer)
