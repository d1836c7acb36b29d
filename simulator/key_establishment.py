"""A meter that says nothing on the secured clusters until it has established a key."""

import asyncio
from collections.abc import Callable
import random

from zigpy.zcl.foundation import DataTypeId

from custom_components.se_metering.protocol.cbke import Certificate, Credentials, Party
from custom_components.se_metering.protocol.key_establishment import (
    KEY_ESTABLISHMENT_CLUSTER,
    SUITES_ATTRIBUTE,
    Initiate,
    KeyCommand,
    KeyStatus,
    Terminate,
)

from .cluster import SECURED, Cluster, Endpoint
from .frames import COORDINATOR, Frame

RETRY_AFTER = 150


class TerminatedError(Exception):
    """An exchange has failed. No status means that there is no responder."""

    def __init__(self, status: int | None = None) -> None:
        super().__init__(status)
        self.status = status


class Initiator(Cluster):
    """Starts after each join that finds it without a key, and tries until it has one.

    Frames are not really encrypted: they pass if the stick holds the same key.
    """

    def __init__(self, credentials: Credentials, *, automatic: bool = True) -> None:
        super().__init__(KEY_ESTABLISHMENT_CLUSTER, client=True)
        self.credentials = credentials
        self.key: bytes | None = None
        self.ephemeral_key: Callable[[int], int] = random.randrange
        # Sees each payload before it is sent, and returns what to send instead.
        self.tamper: Callable[[KeyCommand, bytes], bytes] = lambda _, payload: payload
        self._automatic = automatic
        self._trying: asyncio.Task[None] | None = None
        suite = credentials.certificate.suite.bit
        self.define(SUITES_ATTRIBUTE, DataTypeId.enum16, suite)

    def attach(self, endpoint: Endpoint) -> None:
        """Become part of an endpoint, and guard its node both ways."""
        super().attach(endpoint)
        self.node.filters.append(self._passes)
        self.node.outgoing_filters.append(self._passes)
        self.node.on_join.append(self._on_join)
        self.node.on_leave.append(lambda: setattr(self, "key", None))

    @property
    def is_secured(self) -> bool:
        """Whether the stick has the key that was established."""
        held = self.node.network.link_keys.get(self.node.ieee)
        return self.key is not None and self.key == held

    async def establish(self) -> None:
        """Run one exchange, or raise TerminatedError or TimeoutError."""
        ours = self.credentials
        suite = ours.certificate.suite
        if not await self.node.zdo.match(self.endpoint.profile, [self.id]):
            raise TerminatedError
        hello = Initiate(suite.bit, 3, 6, ours.certificate.data)
        reply = Initiate.decode(await self.step(KeyCommand.INITIATE, hello.encode()))
        theirs = Certificate.parse(reply.certificate)
        if theirs.subject.hex(":") != self.node.network.coordinator_ieee:
            raise self.terminate(KeyStatus.BAD_MESSAGE)
        party = Party(ours, theirs, self.ephemeral_key(suite.curve.order))
        their_data = await self.step(KeyCommand.EPHEMERAL_DATA, party.ephemeral_data)
        agreed = party.agree(their_data, initiator=True)
        if await self.step(KeyCommand.CONFIRM_KEY, agreed.our_mac) != agreed.their_mac:
            raise self.terminate(KeyStatus.BAD_KEY_CONFIRM)
        self.key = agreed.link_key

    async def step(self, step: KeyCommand, payload: bytes) -> bytes:
        """Send one step, and return the payload of its answer."""
        reply = await self.request(step, self.tamper(step, payload), timeout=20)
        if reply.general:
            raise TerminatedError
        if reply.command == KeyCommand.TERMINATE:
            raise TerminatedError(Terminate.decode(reply.payload).status)
        return reply.payload

    def terminate(self, status: KeyStatus) -> TerminatedError:
        """Tell the responder that the exchange is over."""
        suite = self.credentials.certificate.suite.bit
        payload = Terminate(status, 0, suite).encode()
        self.send(KeyCommand.TERMINATE, payload, to=(COORDINATOR, 1))
        return TerminatedError(status)

    def _passes(self, frame: Frame) -> bool:
        if frame.is_zdo or frame.cluster not in SECURED:
            return True
        return frame.encrypted and self.is_secured

    def _on_join(self) -> None:
        if self._automatic and (self._trying is None or self._trying.done()):
            self._trying = self.node.timers.spawn(self._keep_trying())

    async def _keep_trying(self) -> None:
        while self.node.joined and self.key is None:
            try:
                await self.establish()
            except TerminatedError, TimeoutError:
                await asyncio.sleep(RETRY_AFTER)
