"""Endpoints, and their clusters, which take pluggable command handlers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
import struct

from zigpy.zcl.foundation import Status

from .attributes import AttributeTable, Source
from .frames import (
    COORDINATOR,
    SMART_ENERGY,
    Frame,
    General,
    Message,
    payload_limit,
    u16,
)
from .reporting import Reporting
from .request import Request
from .values import (
    Value,
    decode_read_response,
    decode_records,
    encode_record,
    encode_value,
)
from .zdo import ZigbeeDevice

# Returns the status of the default response; None stands for success.
type Handler = Callable[[Request], int | None]

DEFAULT_DESTINATION = (COORDINATOR, 1)
# Time, and the Smart Energy clusters but for Key Establishment.
SECURED = frozenset({0x000A, *range(0x0700, 0x0800)})


@dataclass(eq=False)
class Endpoint:
    """An application on a node, with its server and client clusters by id."""

    node: ZigbeeDevice
    id: int
    profile: int
    device_type: int
    servers: dict[int, Cluster] = field(default_factory=dict)
    clients: dict[int, Cluster] = field(default_factory=dict)

    def add[C: Cluster](self, cluster: C) -> C:
        """Add a cluster, in place of any with the same id and side."""
        (self.clients if cluster.client else self.servers)[cluster.id] = cluster
        cluster.attach(self)
        return cluster

    def receive(self, frame: Frame, message: Message) -> None:
        """Pass a message to its cluster."""
        side = self.clients if message.from_server else self.servers
        request = Request(self, frame, message)
        if (cluster := side.get(frame.cluster)) is None:
            request.finish(Status.UNSUPPORTED_CLUSTER)
        else:
            cluster.receive(request)


class Cluster(AttributeTable):
    """One side of a cluster on an endpoint."""

    endpoint: Endpoint

    def __init__(
        self, cluster_id: int, *, client: bool = False, manufacturer: int | None = None
    ) -> None:
        super().__init__(manufacturer)
        # Serves the requests that carry its manufacturer code.
        self.of_maker: Cluster | None = None
        self.id = cluster_id
        self.client = client
        self.reporting = Reporting(self)
        # Whether what it sends unasked is APS-encrypted; replies follow the request.
        self.encrypted = False
        self.commands: dict[int, Handler] = {}
        self.general_commands: dict[int, Handler] = {
            General.READ: self._read,
            General.WRITE: self._write,
            General.DISCOVER: self._discover,
            General.CONFIGURE_REPORTING: self.reporting.configure,
            General.READ_REPORTING: self.reporting.read_configuration,
            General.REPORT: lambda _: None,
        }

    @property
    def node(self) -> ZigbeeDevice:
        """The node that the cluster is on."""
        return self.endpoint.node

    def attach(self, endpoint: Endpoint) -> None:
        """Become part of an endpoint. Endpoint.add calls this."""
        self.endpoint = endpoint
        self.encrypted |= endpoint.profile == SMART_ENERGY and self.id in SECURED
        endpoint.node.sleep.on_wake.append(self.reporting.report_all)

    def __setitem__(self, attribute: int, source: Source) -> None:
        """Change a value, which is then reported if reporting is configured."""
        self.attributes[attribute].source = source
        self.reporting.changed(attribute)

    def __delitem__(self, attribute: int) -> None:
        del self.attributes[attribute]
        self.reporting.rules.pop(attribute, None)

    def receive(self, request: Request) -> None:
        """Run a message's handler, then send the default response if one is due."""
        message = request.message
        if self.of_maker and message.manufacturer == self.of_maker.manufacturer:
            self.of_maker.receive(request)
            return
        handlers = self.general_commands if message.general else self.commands
        status: int | None
        if (handler := handlers.get(message.command)) is None:
            status = (
                Status.UNSUP_GENERAL_COMMAND
                if message.general
                else Status.UNSUP_CLUSTER_COMMAND
            )
        elif message.manufacturer is not None and not message.general:
            status = Status.UNSUP_MANUF_CLUSTER_COMMAND
        else:
            try:
                status = handler(request)
            except ValueError, struct.error:
                status = Status.MALFORMED_COMMAND
        request.finish(Status.SUCCESS if status is None else status)

    def destinations(self) -> list[tuple[int, int]]:
        """Return the address and endpoint of each binding."""
        return self.node.zdo.destinations(self.endpoint.id, self.id)

    def send_raw(self, data: bytes, to: tuple[int, int] | None = None) -> None:
        """Send any bytes: to `to`, or else the bindings, or else the coordinator."""
        for target in [to] if to else self.destinations() or [DEFAULT_DESTINATION]:
            self.node.send(
                self.id,
                data,
                endpoint=self.endpoint.id,
                to=target,
                encrypted=self.encrypted,
            )

    def send(
        self,
        command: int,
        payload: bytes = b"",
        *,
        to: tuple[int, int] | None = None,
        general: bool = False,
        manufacturer: int | None = None,
        default_response: bool = False,
    ) -> int:
        """Send a command unasked, and return its sequence number."""
        message = Message(
            command=command,
            payload=payload,
            sequence=self.node.next_sequence(),
            general=general,
            from_server=not self.client,
            no_default_response=not default_response,
            manufacturer=manufacturer,
        )
        self.send_raw(bytes(message), to)
        return message.sequence

    async def request(
        self,
        command: int,
        payload: bytes = b"",
        *,
        to: tuple[int, int] = DEFAULT_DESTINATION,
        general: bool = False,
        timeout: float = 10,
    ) -> Message:
        """Send a command; return the reply or default response, or time out."""
        sequence = self.send(
            command, payload, to=to, general=general, default_response=True
        )

        def is_reply(frame: Frame) -> bool:
            reply = frame.zcl
            return (
                reply is not None
                and (frame.source, frame.cluster) == (to[0], self.id)
                and reply.sequence == sequence
                and (reply.is_general_response or not reply.general)
            )

        reply = (await self.node.expect(is_reply, timeout)).zcl
        assert reply is not None
        return reply

    async def read(
        self, *attributes: int, to: tuple[int, int] = DEFAULT_DESTINATION
    ) -> dict[int, Value]:
        """Read the other side's attributes; refused ones are left out."""
        payload = b"".join(map(u16, attributes))
        reply = await self.request(General.READ, payload, to=to, general=True)
        if reply.command != General.READ_RESPONSE:
            return {}
        records = decode_read_response(reply.payload)
        return {key: record[1] for key, record in records.items() if record}

    def report(self, *attributes: int, to: tuple[int, int] | None = None) -> None:
        """Report these attributes now, in as many frames as they need."""
        room = payload_limit(self.encrypted) - (5 if self.manufacturer else 3)
        send = partial(
            self.send,
            General.REPORT,
            to=to,
            general=True,
            manufacturer=self.manufacturer,
        )
        payload = b""
        for attribute in attributes:
            record = encode_record(
                attribute, self.wire_type(attribute), self[attribute]
            )
            if payload and len(payload) + len(record) > room:
                send(payload)
                payload = b""
            payload += record
        if payload:
            send(payload)
        self.reporting.reported(attributes)

    def push(self, values: dict[int, Value]) -> None:
        """Change values and report them at once, whatever is configured."""
        for attribute, value in values.items():
            self[attribute] = value
        self.report(*values)

    def report_records(
        self, records: Iterable[tuple[int, int, Value]], manufacturer: int | None = None
    ) -> None:
        """Send one report of any ids, types and values, and change nothing."""
        payload = b"".join(encode_record(*record) for record in records)
        self.send(General.REPORT, payload, general=True, manufacturer=manufacturer)

    def _read(self, request: Request) -> None:
        ids = [attribute for (attribute,) in struct.iter_unpack("<H", request.payload)]
        limit = self.misbehaviour.no_answer_above_attributes_per_read
        too_many = limit is not None and len(ids) > limit
        if too_many or self.misbehaviour.no_answer_to_reads_of.intersection(ids):
            request.ignore()
            return
        payload = b""
        for attribute in ids:
            record = bytes([Status.UNSUPPORTED_ATTRIBUTE])
            if attribute in self.visible(request):
                type_id = self.wire_type(attribute)
                value = encode_value(type_id, self[attribute])
                record = bytes([Status.SUCCESS, type_id]) + value
            if not payload and 2 + len(record) > request.room:
                record = bytes([Status.INSUFFICIENT_SPACE])
            if len(payload) + 2 + len(record) > request.room:
                break
            payload += u16(attribute) + record
        request.reply(General.READ_RESPONSE, payload, general=True)

    def _write(self, request: Request) -> None:
        failures = b""
        for attribute, type_id, value in decode_records(request.payload):
            if (held := self.visible(request).get(attribute)) is None:
                status = Status.UNSUPPORTED_ATTRIBUTE
            elif type_id != self.wire_type(attribute):
                status = Status.INVALID_DATA_TYPE
            elif not held.writable:
                status = Status.READ_ONLY
            else:
                self[attribute] = value
                continue
            failures += bytes([status]) + u16(attribute)
        request.reply(General.WRITE_RESPONSE, failures or b"\x00", general=True)

    def _discover(self, request: Request) -> int | None:
        if self.misbehaviour.discovery == "refused":
            return Status.UNSUP_GENERAL_COMMAND
        if self.misbehaviour.discovery == "silent":
            request.ignore()
            return None
        start, wanted = struct.unpack("<HB", request.payload)
        remaining = sorted(key for key in self.visible(request) if key >= start)
        listed = remaining[: min(wanted, (request.room - 1) // 3)]
        records = (u16(key) + bytes([self.wire_type(key)]) for key in listed)
        payload = bytes([listed == remaining]) + b"".join(records)
        request.reply(General.DISCOVER_RESPONSE, payload, general=True)
        return None
