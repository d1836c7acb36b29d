"""A coordinator that talks bytes to a node, with no Home Assistant."""

from itertools import count
import struct

from simulator.frames import COORDINATOR, Frame, General, Message, ieee_to_bytes, u16
from simulator.node import METERING
from simulator.values import decode_read_response, encode_record

BIND = 0x0021
# Longer than a sleepy node takes to poll its parent.
PATIENCE = 10


class BareClient:
    """The test harness of the conformance cases. Options are those of send()."""

    def __init__(self, network, clock):
        self.network = network
        self.clock = clock
        # Every frame that arrived, asked for or not.
        self.frames = []
        self._sequence = count(1)
        network.coordinator = self

    def frame_received(self, frame):
        self.frames.append(frame)

    def node_joined(self, node):
        pass

    def node_left(self, node):
        pass

    async def join(self, node):
        """Put a node on the network, and return it."""
        self.network.add(node).join()
        await self.clock.advance(0)
        return node

    def messages(self, cluster=METERING, command=None, general=False):
        """Return the ZCL messages that arrived on a cluster."""
        return [
            message
            for frame in self.frames
            if frame.cluster == cluster
            and (message := frame.zcl)
            and message.general == general
            and command in (None, message.command)
        ]

    def send(self, node, data, *, cluster=METERING, endpoint=1, encrypted=False):
        """Send any bytes. Endpoint 0 is the ZDO."""
        self.network.transmit(
            Frame(
                source=COORDINATOR,
                destination=node.nwk,
                source_endpoint=min(endpoint, 1),
                destination_endpoint=endpoint,
                profile=node.endpoints[endpoint].profile if endpoint else 0,
                cluster=cluster,
                data=data,
                encrypted=encrypted,
            )
        )

    async def exchange(
        self, node, command, payload=b"", *, general=False, wait=None, **options
    ):
        """Send a command and return every reply: after `wait` s, or the first burst."""
        sequence = next(self._sequence) % 256
        message = Message(
            command=command, payload=payload, sequence=sequence, general=general
        )
        first = len(self.frames)
        self.send(node, bytes(message), **options)

        def replies():
            return [
                reply
                for frame in self.frames[first:]
                if frame.source == node.nwk
                and (reply := frame.zcl)
                and reply.sequence == sequence
                and (reply.is_general_response or not reply.general)
            ]

        if wait is None:
            await self.clock.until(replies, PATIENCE)
        else:
            await self.clock.advance(wait)
        return replies()

    async def request(self, node, command, payload=b"", **options):
        """Send a command and return its one reply, which may be a default response."""
        replies = await self.exchange(node, command, payload, **options)
        assert len(replies) == 1, f"Command 0x{command:02x} was answered by {replies}"
        return replies[0]

    async def read_records(self, node, *attributes, **options):
        """Return (type, value) by id, with None for an unsupported attribute."""
        payload = b"".join(map(u16, attributes))
        reply = await self.request(node, General.READ, payload, general=True, **options)
        assert reply.command == General.READ_RESPONSE, reply
        return decode_read_response(reply.payload)

    async def read(self, node, attribute, **options):
        """Return one attribute's value, or None if it is unsupported."""
        record = (await self.read_records(node, attribute, **options))[attribute]
        return record and record[1]

    async def write(self, node, attribute, type_id, value, **options):
        """Write one attribute, and return the status."""
        record = encode_record(attribute, type_id, value)
        reply = await self.request(node, General.WRITE, record, general=True, **options)
        assert reply.command == General.WRITE_RESPONSE, reply
        return reply.payload[0]

    async def zdo(self, node, command, payload):
        """Make a ZDO request, and return the response's payload."""
        sequence, first = bytes([next(self._sequence) % 256]), len(self.frames)
        self.send(node, sequence + payload, cluster=command, endpoint=0)
        replies = await self.clock.until(
            lambda: [f for f in self.frames[first:] if f.cluster == command | 0x8000],
            PATIENCE,
        )
        assert replies, f"No answer to ZDO request 0x{command:04x}"
        return replies[0].data[1:]

    async def bind(self, node, cluster=METERING, endpoint=1):
        """Bind a node's cluster to the client."""
        source, target = map(ieee_to_bytes, (node.ieee, self.network.settings.ieee))
        payload = struct.pack("<8sBHB8sB", source, endpoint, cluster, 3, target, 1)
        assert await self.zdo(node, BIND, payload) == b"\x00"
