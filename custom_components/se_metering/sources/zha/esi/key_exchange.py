"""Key establishment as responder, with any number of devices."""

import asyncio
from collections import Counter, deque
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
import hmac
import math
import secrets
import time
from typing import NamedTuple

from ....meter.link import MeterError
from ....protocol.cbke import Certificate, Credentials, Party
from ....protocol.datatypes import MalformedError
from ....protocol.key_establishment import Initiate, KeyCommand, KeyStatus, Terminate
from ....protocol.zcl import Frame
from ....util.tasks import Create, Tasks

ATTEMPTS = 5
ATTEMPT_WINDOW = 600.0
MAX_EXCHANGES = 2
OUR_SECONDS = 10
"""What we announce for each of our two calculations; a small host needs a few."""
SLACK = 10.0
OBJECTION_TIME = 1.0
"""How long the device has to reject our MAC, before its key is replaced."""
_RETRY_AFTER = 30
_LONGEST_WAIT = 254


class Peer(NamedTuple):
    ieee: str
    send: Callable[[Frame], Awaitable[None]]
    """Raises MeterError if the frame was not acknowledged."""
    tell: Callable[[Frame], None]
    """Sends in the background."""
    install: Callable[[bytes], Awaitable[None]]
    """Gives the radio its link key, or raises MeterError."""


class _RefusedError(Exception):
    def __init__(self, status: KeyStatus, wait: int = _RETRY_AFTER) -> None:
        self.status, self.wait = status, wait


class _AbandonedError(Exception):
    """The device has ended the exchange."""


class _Exchange:
    """The frames of one device, which must come one at a time and in order."""

    def __init__(self, first: Frame) -> None:
        self.latest = first
        self._unread: asyncio.Queue[Frame] = asyncio.Queue(2)

    def add(self, frame: Frame) -> None:
        # The second is enough to end the exchange.
        with suppress(asyncio.QueueFull):
            self._unread.put_nowait(frame)

    async def expect(self, step: KeyCommand | None, seconds: float) -> bytes:
        async with asyncio.timeout(seconds):
            self.latest = await self._unread.get()
        if self.latest.command == KeyCommand.TERMINATE:
            raise _AbandonedError
        if self.latest.command != step:
            raise _RefusedError(KeyStatus.BAD_MESSAGE)
        return self.latest.payload

    def answer(self, step: KeyCommand, payload: bytes) -> Frame:
        return self.latest.reply(step, payload, cluster_specific=True)


def random_key(order: int) -> int:
    return 1 + secrets.randbelow(order - 1)


class Responder:
    def __init__(
        self,
        credentials: Callable[[], Mapping[int, Credentials]],
        create: Create,
        ephemeral_key: Callable[[int], int] = random_key,
    ) -> None:
        """`credentials` gives those that can be used just now, by suite."""
        self.outcomes: Counter[str] = Counter()
        self._credentials = credentials
        self._tasks = Tasks(create)
        self._ephemeral_key = ephemeral_key
        self._exchanges: dict[str, _Exchange] = {}
        self._attempts: dict[str, deque[float]] = {}

    @property
    def suites(self) -> int:
        return sum(self._credentials())

    def cancel(self) -> None:
        self._exchanges.clear()
        self._tasks.cancel_all()

    def receive(self, peer: Peer, frame: Frame) -> None:
        if running := self._exchanges.get(peer.ieee):
            running.add(frame)
        elif frame.command != KeyCommand.TERMINATE:
            exchange = _Exchange(frame)
            try:
                work = self._run(peer, exchange, *self._admit(peer, frame))
            except _RefusedError as refusal:
                self._refuse(peer, exchange, refusal)
            else:
                self._exchanges[peer.ieee] = exchange
                self._tasks.start(work)

    def _admit(
        self, peer: Peer, frame: Frame
    ) -> tuple[Initiate, Credentials, Certificate]:
        """Every check that costs nothing."""
        if frame.command != KeyCommand.INITIATE:
            raise _RefusedError(KeyStatus.BAD_MESSAGE)
        if len(self._exchanges) >= MAX_EXCHANGES or not self.suites:
            raise _RefusedError(KeyStatus.NO_RESOURCES)
        self._count_attempt(peer.ieee)
        try:
            request = Initiate.decode(frame.payload)
            if request.suite.bit_count() > 1:
                raise _RefusedError(KeyStatus.BAD_MESSAGE)
            if (ours := self._credentials().get(request.suite)) is None:
                raise _RefusedError(KeyStatus.UNSUPPORTED_SUITE)
            theirs = Certificate.parse(request.certificate)
        except MalformedError:
            raise _RefusedError(KeyStatus.BAD_MESSAGE) from None
        if theirs.suite.bit != request.suite:
            raise _RefusedError(KeyStatus.BAD_MESSAGE)
        if theirs.issuer != ours.certificate.issuer:
            raise _RefusedError(KeyStatus.UNKNOWN_ISSUER)
        if not theirs.is_usable(time.time()):
            raise _RefusedError(KeyStatus.INVALID_CERTIFICATE)
        if theirs.subject.hex(":") != peer.ieee:
            raise _RefusedError(KeyStatus.BAD_MESSAGE)
        return request, ours, theirs

    def _count_attempt(self, ieee: str) -> None:
        now = time.monotonic()
        self._attempts = {
            other: times
            for other, times in self._attempts.items()
            if now - times[-1] < ATTEMPT_WINDOW
        }
        times = self._attempts.setdefault(ieee, deque(maxlen=ATTEMPTS))
        if len(times) == ATTEMPTS and (wait := times[0] + ATTEMPT_WINDOW - now) > 0:
            wait = min(math.ceil(wait), _LONGEST_WAIT)
            raise _RefusedError(KeyStatus.NO_RESOURCES, wait)
        times.append(now)

    async def _run(
        self,
        peer: Peer,
        exchange: _Exchange,
        request: Initiate,
        ours: Credentials,
        theirs: Certificate,
    ) -> None:
        try:
            key = await self._agree(peer, exchange, request, ours, theirs)
            try:
                await peer.install(key)
            except MeterError:
                raise _RefusedError(KeyStatus.NO_RESOURCES) from None
        except _RefusedError as refusal:
            self._refuse(peer, exchange, refusal)
        except _AbandonedError:
            self.outcomes["ended_by_the_device"] += 1
        except TimeoutError, MeterError:
            self.outcomes["no_answer"] += 1
        else:
            self.outcomes["established"] += 1
        finally:
            if self._exchanges.get(peer.ieee) is exchange:
                del self._exchanges[peer.ieee]

    async def _agree(
        self,
        peer: Peer,
        exchange: _Exchange,
        request: Initiate,
        ours: Credentials,
        theirs: Certificate,
    ) -> bytes:
        ephemeral_key = self._ephemeral_key(theirs.suite.curve.order)
        party = await _calculate(
            lambda: Party(ours, theirs, ephemeral_key), KeyStatus.INVALID_CERTIFICATE
        )
        hello = Initiate(request.suite, OUR_SECONDS, OUR_SECONDS, ours.certificate.data)
        peer.tell(exchange.answer(KeyCommand.INITIATE, hello.encode()))

        their_data = await exchange.expect(
            KeyCommand.EPHEMERAL_DATA, request.ephemeral_data_seconds + SLACK
        )
        agreed = await _calculate(
            lambda: party.agree(their_data, initiator=False), KeyStatus.BAD_MESSAGE
        )
        peer.tell(exchange.answer(KeyCommand.EPHEMERAL_DATA, party.ephemeral_data))

        mac = await exchange.expect(
            KeyCommand.CONFIRM_KEY, request.confirm_key_seconds + SLACK
        )
        if len(mac) != len(agreed.their_mac):
            raise _RefusedError(KeyStatus.BAD_MESSAGE)
        if not hmac.compare_digest(mac, agreed.their_mac):
            raise _RefusedError(KeyStatus.BAD_KEY_CONFIRM)
        await peer.send(exchange.answer(KeyCommand.CONFIRM_KEY, agreed.our_mac))
        with suppress(TimeoutError):
            await exchange.expect(None, OBJECTION_TIME)
        return agreed.link_key

    def _refuse(self, peer: Peer, exchange: _Exchange, refusal: _RefusedError) -> None:
        self.outcomes[refusal.status.name.lower()] += 1
        terminate = Terminate(refusal.status, refusal.wait, self.suites)
        peer.tell(exchange.answer(KeyCommand.TERMINATE, terminate.encode()))


async def _calculate[T](work: Callable[[], T], on_bad_point: KeyStatus) -> T:
    try:
        return await asyncio.to_thread(work)
    except MalformedError:
        raise _RefusedError(on_bad_point) from None
