"""Sleeping meters on the rig, and devices that talk bytes to the mirror."""

import struct

from homeassistant.core import callback

from simulator.cluster import Cluster
from simulator.frames import COORDINATOR, General, Message
from simulator.log import Fate
from simulator.metering import meter
from simulator.mirror.british import BritishGasMeter
from simulator.mirror.client import MirrorClient
from simulator.node import Node
from simulator.server import equip
from simulator.values import decode_read_response, encode_record
from tests.harness.commands import Home

BASIC, METERING, TUNNELING, PREPAYMENT = 0x0000, 0x0702, 0x0704, 0x0705
GAS = {0x0300: 1, 0x0306: 1, 0x0400: None}
BOTH_STICKS = ("ziggurat", "deconz")
COMPLETE = (0xFFFE, 0x30, 1)


def gas(total=1_000_000, values=None, **options):
    return meter({0x0000: total, **GAS, **(values or {})}, **options)


def display(profile=0x0104):
    node = Node("Display")
    clients = (Cluster(each, client=True) for each in (METERING, PREPAYMENT))
    node.add_endpoint(1, *clients, profile=profile, device_type=0x0502)
    return node


async def start(rig, *nodes):
    """Have the integration running, then pair the nodes."""
    await rig.start_zha()
    await rig.add_integration()
    await rig.join(*nodes)
    await rig.advance(40)


async def list_mirrors(rig):
    response = await rig.hass.services.async_call(
        "se_metering", "list_mirrors", {}, True, return_response=True
    )
    return response["mirrors"]


async def set_options(rig, **options):
    flows = rig.hass.config_entries.options
    form = await flows.async_init(rig.entry.entry_id)
    result = await flows.async_configure(form["flow_id"], options)
    await rig.advance(0)
    return result


def sent_in_its_sleep(rig):
    return [frame for frame in rig.log.sent if frame.fate is Fate.ASLEEP]


class Sleeper(Home):
    """A mirrored meter that obeys every command."""

    def __init__(self, rig, server, client):
        super().__init__(rig, server)
        self.client = client

    @classmethod
    def of(cls, rig, node=None, interval=1800, **options):
        server = equip(node or gas())
        return cls(rig, server, MirrorClient(server.node, interval, **options))

    @classmethod
    async def start(cls, rig, node=None, settings=None, **options):
        home = cls.of(rig, node, **options)
        await start(rig, home.node)
        await home.settle_in(settings)
        return home

    async def settle_in(self, settings=None):
        """Let the first import of its history pass."""
        if settings:
            await self.configure(**settings)
        await self.rig.advance(60)
        await self.wake()
        self.rig.log.clear()
        self.took_events()

    @callback
    def _note_event(self, event):
        if event.data["entity_id"] == self.rig.entity_id(self.node, "events"):
            super()._note_event(event)

    async def wake(self):
        await self.rig.run(self.client.wake())
        await self.rig.advance(15)

    async def queue(self, action, **data):
        response = await self.call(action, **data)
        assert response.keys() == {"queued", "request_id", "result_from"}
        assert response["queued"] is True
        await self.rig.advance(0)
        return response["request_id"]

    def results(self):
        """Return the results since the last call, by request id."""
        found = [data for kind, data in self.took_events() if kind == "action_result"]
        by_id = {each["request_id"]: each for each in found}
        assert len(by_id) == len(found)
        return by_id

    def outcomes(self):
        return {key: each["outcome"] for key, each in self.results().items()}

    def pending(self):
        state = self.rig.state(self.node, "pending")
        assert int(state.state) == len(state.attributes["requests"])
        return [each["action"] for each in state.attributes["requests"]]


class British(Sleeper):
    """The British gas meter."""

    @classmethod
    def of(cls, rig, **options):
        british = BritishGasMeter(**options)
        home = cls(rig, british.server, british.mirror)
        home.british, home.tunnel = british, british.tunnel
        return home

    @classmethod
    async def start(cls, rig, settings=None, days=0.1):
        home = cls.of(rig)
        home.server.sampling.preconfigure(days=days)
        await start(rig, home.node)
        await home.settle_in(settings)
        return home


class Harness:
    """A node that sends what a test tells it to, and keeps what comes back."""

    def __init__(self, rig, node, endpoint=1):
        self.rig, self.node, self.endpoint = rig, node, endpoint
        self.secured = node.endpoints[endpoint].profile == 0x0109

    async def send(
        self, to, command, payload=b"", *, cluster=METERING, wait=1, **header
    ):
        """Return the ZCL messages that the coordinator sends back in a second."""
        header = {"from_server": True, "sequence": self.node.next_sequence(), **header}
        message = Message(command=command, payload=payload, **header)
        first = len(self.rig.log)
        self.node.send(
            cluster,
            bytes(message),
            endpoint=self.endpoint,
            to=(COORDINATOR, to),
            encrypted=self.secured and cluster != BASIC,
        )
        await self.rig.advance(wait)
        self.answers = [
            frame
            for frame in self.rig.log[first:]
            if frame.from_stick and frame.node is self.node and frame.zcl
        ]
        return [
            frame.zcl
            for frame in self.answers
            if frame.zcl.sequence == message.sequence
            and (frame.zcl.no_default_response or frame.zcl.is_general_response)
        ]

    async def command(self, to, command, payload=b"", **options):
        """Return the one answer: a default response's status, or id and payload."""
        replies = await self.send(to, command, payload, **options)
        if not replies:
            return None
        (reply,) = replies
        if reply.general and reply.command == General.DEFAULT_RESPONSE:
            assert reply.payload[0] == command
            return reply.payload[1]
        return reply.command, reply.payload

    async def read(self, to, *ids, cluster=METERING, from_server=False):
        """Return (type, value) by id, None for a refused one; None for no answer."""
        payload = struct.pack(f"<{len(ids)}H", *ids)
        answer = await self.command(
            to, 0x00, payload, cluster=cluster, general=True, from_server=from_server
        )
        if not isinstance(answer, tuple):
            return answer
        assert answer[0] == General.READ_RESPONSE
        return decode_read_response(answer[1])

    async def flags(self, to, *words):
        held = await self.read(to, *words, from_server=True)
        assert {kind for kind, _ in held.values()} == {0x1B}
        return [held[each][1] for each in words]

    async def report(self, to, *records, **options):
        payload = b"".join(encode_record(*each) for each in records)
        return await self.command(to, 0x0A, payload, general=True, **options)

    async def capacity(self):
        return (await self.read(1, 0x0011, cluster=BASIC))[0x0011]

    async def request_mirror(self):
        command, payload = await self.command(1, 0x01)
        assert command == 0x01
        return struct.unpack("<H", payload)[0]

    async def configure(self, to, scheme, *, sends_flags=True, interval=60):
        payload = struct.pack("<I", 1) + interval.to_bytes(3, "little")
        return await self.command(to, 0x08, payload + bytes([sends_flags, scheme]))

    async def push_static_data(self, to):
        """Do what a newly configured mirror asks for, which lowers its flags."""
        await self.flags(to, 0)
        await self.report(to, (0x0000, 0x20, 8), cluster=BASIC)
        await self.report(to, (0x0300, 0x30, 1))
        await self.report(to, (0x0000, 0x19, 0), cluster=PREPAYMENT)

    async def match(self, profile=0x0104, servers=()):
        """Ask every device that is always on; return the coordinator's endpoints."""
        first, count = len(self.rig.log), len(servers)
        data = struct.pack(f"<BHHB{count}HB", 1, 0xFFFD, profile, count, *servers, 0)
        self.node.send(0x0006, data, endpoint=0, to=(0xFFFD, 0), profile=0)
        await self.rig.advance(1)
        answers = (
            f for f in self.rig.log[first:] if f.from_stick and f.cluster == 0x8006
        )
        return [endpoint for frame in answers for endpoint in frame.data[5:]]
