"""A meter's side of mirroring: wake, report, obey the flags, sleep."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from itertools import count
import struct

from zigpy.zcl.foundation import DataTypeId, Status

from custom_components.se_metering.protocol.notifications import (
    STANDARD_FLAGS,
    CommandId,
)

from ..cluster import Cluster
from ..frames import COORDINATOR, SMART_ENERGY, Frame, General, Message, payload_limit
from ..node import BASIC, METERING, Node
from ..request import Request
from ..values import decode_read_response, encode_record

TIME, PRICE, PREPAYMENT = 0x000A, 0x0700, 0x0705
PHYSICAL_ENVIRONMENT = 0x0011
ESI = (COORDINATOR, 1)
SCHEME_A, SCHEME_B = 1, 2
WORDS = {0: (0,), SCHEME_A: (0,), SCHEME_B: (0, 1, 2, 3, 4)}
EVERY_FLAG = (0xFFFFFFFF,) * 8

REQUEST_MIRROR, REMOVE_MIRROR, CONFIGURE_MIRROR, GET_NOTIFIED_MESSAGE = 1, 2, 8, 0x0B
MIRROR_RESPONSE, MIRROR_REMOVED, REPORT_RESPONSE = 1, 2, 9
TIME_SYNC, STAY_AWAKE, TUNNEL_MESSAGE = 1 << 2, 0b11 << 4, 1 << 21
PUSH_BITS = 0x7FC0
# The functional flags that GetNotifiedMessage fetches.
_COMMAND_BITS = 0x06FF0000
# A price has a request of its own: Get Current Price.
_NEW_PRICE = (1, 0x00000001)
_COMPLETE = encode_record(0xFFFE, DataTypeId.enum8, 1)
_DISCOVERY_TIME = 15.0
_EPOCH = 946_684_800

PATIENCE = 2.0
"""Seconds that it waits for an answer, and of quiet before it looks at the flags."""
TRIES = 5
LONGEST_WAKE = 90.0
SILENT_WAKES = 3
"""After so many wakes with no answer, it asks for a mirror again."""

type Step = Callable[[], Awaitable[object]]


class MirrorClient:
    """Makes a node a deep sleeper that wants a mirror. Add it before joining."""

    def __init__(
        self,
        node: Node,
        interval: int = 1800,
        *,
        scheme: int | None = SCHEME_B,
        flags_are_sent: bool = True,
        obeys: Sequence[int] = EVERY_FLAG,
    ) -> None:
        """With no scheme it only reports. `obeys` masks each word of flags."""
        self.node = node
        self.interval = interval
        self.scheme = scheme
        self.flags_are_sent = flags_are_sent
        self.obeys = obeys
        self.endpoint: int | None = None
        """The mirror's, on the coordinator."""
        self.wants_mirror = True
        self.may_report: Callable[[], bool] = lambda: True
        self.flags = [0] * 8
        """As last seen."""
        self.usual: dict[int, list[int]] = {METERING: [0x0000, 0x0014, 0x0200, 0x0400]}
        """What it reports at each wake, where it has it."""
        self.after_reports: list[Step] = []
        self.on_flags: list[Step] = []
        self._metering = node.metering
        self._home = self._metering.endpoint
        self._configured = self._loaded = self._awake = False
        self._silent_wakes = 0
        self._event_ids = count(1)
        self._commands_heard = 0
        self._served = [0] * 8
        """The flags whose command has come since it last looked at them."""
        for cluster in self._home.servers.values():
            cluster.encrypted = self._is_secured(cluster.id)
        self._metering.commands[MIRROR_REMOVED] = self._on_removed
        self._metering.commands[REPORT_RESPONSE] = lambda _: None
        node.sleep.listen_time = PATIENCE + 1
        node.sleep_deeply()
        node.filters.append(self._note_command)
        node.on_join.append(lambda: node.timers.later(5, self.wake_soon))
        node.on_leave.append(self._forget)
        node.timers.every(interval, self.wake_soon, first=interval + node.nwk % 29)

    def wake_soon(self) -> None:
        self.node.timers.spawn(self.wake())

    async def wake(self) -> None:
        """Go through one wake, unless one is under way."""
        if self._awake or not (self.node.joined and self.node.online):
            return
        self._awake = True
        try:
            if self.wants_mirror and await self._set_up():
                await self._visit()
        except TimeoutError:
            self._silent_wakes += 1
            if self._silent_wakes >= SILENT_WAKES:
                self._forget()
        finally:
            self._awake = False

    async def remove(self) -> Message:
        """Give the mirror up, and want no other."""
        reply = await self.ask(METERING, REMOVE_MIRROR)
        self.wants_mirror = False
        self._forget()
        return reply

    async def ask(
        self,
        cluster: int,
        command: int,
        payload: bytes = b"",
        *,
        general: bool = False,
        as_client: bool = False,
        to: tuple[int, int] | None = None,
    ) -> Message:
        """Send to the mirror until it answers, as the radio's own retries would."""
        message = Message(
            command=command,
            payload=payload,
            sequence=self.node.next_sequence(),
            general=general,
            from_server=not as_client,
        )

        def is_reply(frame: Frame) -> bool:
            reply = frame.zcl
            return (
                reply is not None
                and frame.cluster == cluster
                and (reply.sequence, reply.from_server) == (message.sequence, as_client)
                and not _is_command(frame)
            )

        for _ in range(TRIES):
            self._send(cluster, message, to)
            with suppress(TimeoutError):
                reply = (await self.node.expect(is_reply, PATIENCE)).zcl
                assert reply is not None
                return reply
        raise TimeoutError

    def _send(
        self, cluster: int, message: Message, to: tuple[int, int] | None = None
    ) -> None:
        if to is None:
            if self.endpoint is None:
                raise TimeoutError
            to = (COORDINATOR, self.endpoint)
        self.node.send(
            cluster,
            bytes(message),
            endpoint=self._home.id,
            to=to,
            encrypted=self._is_secured(cluster),
        )

    def _is_secured(self, cluster: int) -> bool:
        return self._home.profile == SMART_ENERGY and cluster != BASIC

    def _forget(self) -> None:
        self.endpoint = None
        self._configured = self._loaded = False
        self._silent_wakes = 0

    def _on_removed(self, request: Request) -> None:
        if request.payload == struct.pack("<H", self.endpoint or 0):
            self._forget()

    def _note_command(self, frame: Frame) -> bool:
        if _is_command(frame):
            self._commands_heard += 1
            assert frame.zcl
            command = CommandId(frame.cluster, frame.zcl.command)
            if not frame.zcl.general and (flag := STANDARD_FLAGS.get(command)):
                self._served[flag.word] |= 1 << flag.bit
        return True

    async def _set_up(self) -> bool:
        if self.endpoint is None:
            self.endpoint = await self._request_mirror()
        if self.endpoint is None:
            return False
        if not self._configured and self.scheme is not None:
            payload = (
                struct.pack("<I", next(self._event_ids))
                + self.interval.to_bytes(3, "little")
                + bytes([self.flags_are_sent, self.scheme])
            )
            reply = await self.ask(METERING, CONFIGURE_MIRROR, payload)
            self._configured = reply.payload == bytes([CONFIGURE_MIRROR, 0])
        return True

    async def _request_mirror(self) -> int | None:
        # zigpy repeats a lost answer by itself, some seconds apart.
        self.node.sleep.stay_awake(_DISCOVERY_TIME)
        found = await self.node.zdo.match(self._home.profile, servers=[BASIC])
        for esi in ((COORDINATOR, each) for each in found[:1]):
            reply = await self.ask(
                BASIC,
                General.READ,
                struct.pack("<H", PHYSICAL_ENVIRONMENT),
                general=True,
                as_client=True,
                to=esi,
            )
            if _numbers(reply).get(PHYSICAL_ENVIRONMENT) != 1:
                break
            reply = await self.ask(METERING, REQUEST_MIRROR, to=esi)
            if not reply.general and reply.payload != b"\xff\xff":
                return int.from_bytes(reply.payload, "little")
        return None

    async def _visit(self) -> None:
        end = asyncio.get_running_loop().time() + LONGEST_WAKE
        if not self._loaded and self.may_report():
            for cluster in self._mirrored():
                await self._report(cluster, cluster.attributes)
            self._loaded = True
        self._served = [0] * 8
        flags = await self._report_usual()
        self._silent_wakes = 0
        for step in self.after_reports:
            await step()
        obeyed = 0
        while self.scheme is not None and asyncio.get_running_loop().time() < end:
            self.flags = flags or await self._read_flags()
            first, *others = map(int.__and__, self.flags, self.obeys, strict=True)
            for step in self.on_flags:
                await step()
            await self._obey(first & ~obeyed)
            obeyed |= first & (PUSH_BITS | TIME_SYNC)
            waiting = [first & _COMMAND_BITS, *others]
            for word, bits in enumerate(waiting):
                if (word, bits) == _NEW_PRICE:
                    await self.ask(PRICE, 0x00, b"\0", as_client=True, to=ESI)
                elif bits:
                    await self._fetch(word, bits)
            if not (any(waiting) or first & STAY_AWAKE):
                return
            await self._until_quiet(end)
            flags, self._served = None, [0] * 8

    def _mirrored(self) -> list[Cluster]:
        servers = self._home.servers
        return [
            servers[each] for each in (BASIC, METERING, PREPAYMENT) if each in servers
        ]

    async def _report(
        self, cluster: Cluster, attributes: Iterable[int], last: bytes = b""
    ) -> Message | None:
        """Report in as many frames as it takes, and return the last one's answer."""
        room = payload_limit(self._is_secured(cluster.id)) - 3
        records = [
            encode_record(each, cluster.wire_type(each), cluster[each])
            for each in attributes
            if each in cluster and each < 0xFFFD and self.may_report()
        ]
        payloads = [b""]
        for record in (*records, last):
            if len(payloads[-1]) + len(record) > room:
                payloads.append(b"")
            payloads[-1] += record
        reply = None
        for payload in filter(None, payloads):
            reply = await self.ask(cluster.id, General.REPORT, payload, general=True)
            if reply.general and reply.payload[1] == Status.NOT_AUTHORIZED:
                self._forget()
        return reply

    async def _report_usual(self) -> list[int] | None:
        """Return the flags, if they come with the answer."""
        for cluster in self._mirrored():
            if cluster is not self._metering:
                await self._report(cluster, self.usual.get(cluster.id, ()))
        reply = await self._report(self._metering, self.usual[METERING], _COMPLETE)
        if reply is None or reply.general:
            return None
        words = (word for (word,) in struct.iter_unpack("<I", reply.payload[1:]))
        return self._as_flags(dict(zip(WORDS[reply.payload[0]], words, strict=True)))

    async def _read_flags(self) -> list[int]:
        ids = b"".join(struct.pack("<H", each) for each in WORDS[self.scheme or 0])
        reply = await self.ask(METERING, General.READ, ids, general=True)
        return self._as_flags(_numbers(reply))

    def _as_flags(self, words: dict[int, int]) -> list[int]:
        return [words.get(each, 0) for each in range(8)]

    async def _obey(self, flags: int) -> None:
        """Do what needs no command from the mirror."""
        if flags & TIME_SYNC:
            reply = await self.ask(
                TIME, General.READ, b"\0\0", general=True, as_client=True, to=ESI
            )
            if now := _numbers(reply).get(0x0000):
                self.node.clock_error += now + _EPOCH - int(self.node.now())
        for cluster in self._mirrored():
            static, history, first = {
                BASIC: (1 << 12, 0, None),
                METERING: (1 << 13, 7 << 6, 0x04),
                PREPAYMENT: (1 << 14, 7 << 9, 0x05),
            }[cluster.id]
            if flags & static:
                await self._report(cluster, cluster.attributes)
            elif flags & history:
                ids = [each for each in cluster.attributes if each >> 8 == first]
                await self._report(cluster, ids)

    async def _fetch(self, word: int, bits: int) -> None:
        """Ask for the waiting commands, and again for those that do not come."""
        for _ in range(TRIES):
            if not (bits := bits & ~self._served[word]):
                return
            message = Message(
                command=GET_NOTIFIED_MESSAGE,
                payload=struct.pack("<BHI", self.scheme, word, bits),
                sequence=self.node.next_sequence(),
                from_server=True,
                no_default_response=True,
            )
            self._send(METERING, message)
            with suppress(TimeoutError):
                await self.node.expect(_has_nothing, PATIENCE)
                return

    async def _until_quiet(self, end: float) -> None:
        heard = None
        while heard != self._commands_heard and asyncio.get_running_loop().time() < end:
            heard = self._commands_heard
            await asyncio.sleep(PATIENCE)


def _is_command(frame: Frame) -> bool:
    """Whether the coordinator wants something, and is not just answering."""
    if (message := frame.zcl) is None or message.is_general_response:
        return False
    return not message.no_default_response


def _has_nothing(frame: Frame) -> bool:
    """Whether the mirror refuses GetNotifiedMessage."""
    return (
        (message := frame.zcl) is not None
        and (message.general, message.command) == (True, General.DEFAULT_RESPONSE)
        and message.payload[:1] == bytes([GET_NOTIFIED_MESSAGE])
    )


def _numbers(reply: Message) -> dict[int, int]:
    if not reply.general or reply.command != General.READ_RESPONSE:
        return {}
    records = decode_read_response(reply.payload)
    return {key: int(record[1]) for key, record in records.items() if record}
