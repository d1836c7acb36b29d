"""When a mirrored meter is listening, and the flags that make it listen."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
import math
import time

from ....meter.link import UnreachableError
from ....protocol import commands
from ....protocol.codec import Command
from ....protocol.notifications import (
    FLAG_WORDS,
    FUNCTIONAL,
    STAY_AWAKE,
    CommandId,
    Flag,
)
from ....protocol.tunneling import DataToClient
from .mirror import PUSH_WAKES, Mirror, push_flags

LISTENS_FOR = 2.0
"""Seconds after a frame of the meter's in which another may be sent to it."""
END_OF_WAKE = 10.0
"""Seconds of silence after which what the meter said in a wake no longer holds."""


def command_id(command: type[Command]) -> CommandId:
    return CommandId(command.CLUSTER, command.ID)


SUPPLY_COMMANDS = frozenset(
    command_id(each)
    for each in (
        commands.ChangeSupply,
        commands.LocalChangeSupply,
        commands.SetSupplyStatus,
        commands.ResetLoadLimitCounter,
        commands.SetUncontrolledFlowThreshold,
    )
)
_ONLY_ON_REQUEST = SUPPLY_COMMANDS | {command_id(DataToClient)}


@dataclass(eq=False, slots=True)
class Transaction:
    """Work of several exchanges, for which the meter is asked to stay awake."""

    command: CommandId | None = None
    last_chance: float = math.inf
    """The Unix time after which `command` must not leave."""
    sent: bool = False
    """`command` has left, and may have arrived."""


class Wakes:
    """Nothing is to be sent to the meter unless `is_listening` says so."""

    def __init__(self, mirror: Mirror) -> None:
        self._mirror = mirror
        self._waiters: dict[asyncio.Future[None], CommandId | None] = {}
        self._transactions: list[Transaction] = []
        self._heard_at = -math.inf
        self._asked_at: dict[Flag, float] = {}
        self._told = self._told_to_stay = self._closed = False

    def flags(self) -> list[int]:
        """Every flag word."""
        words = [0] * FLAG_WORDS
        words[FUNCTIONAL] = push_flags(self._mirror.pushes)
        raised = {self._mirror.scheme.flag_of(each) for each in self._waiters.values()}
        for word, bit in raised | ({STAY_AWAKE} if self._transactions else set()):
            words[word] |= 1 << bit
        return words

    def heard(self) -> None:
        """Any frame came from the meter."""
        now = time.monotonic()
        if now - self._heard_at > END_OF_WAKE:
            self._asked_at.clear()
            self._told = self._told_to_stay = False
        self._heard_at = now
        self._release()

    def tell(self, *, functional: bool = True) -> list[int]:
        """The flags, for a meter that is about to be sent them."""
        mirror = self._mirror
        mirror.two_way = True
        if not functional:
            return self.flags()
        mirror.pushes = {
            name: max(told + (not self._told), 1)
            for name, told in mirror.pushes.items()
            if self._told or told < PUSH_WAKES
        }
        words = self.flags()
        self._told = True
        self._told_to_stay = bool(words[FUNCTIONAL] >> STAY_AWAKE.bit & 1)
        if not any(words):
            # It is going back to sleep.
            self._asked_at.clear()
        # The flags have to leave before what they announce.
        asyncio.get_running_loop().call_soon(self._release)
        return words

    def ask(self, word: int, bits: int) -> bool:
        """The meter asks for what these flags announce; say if there is any."""
        flags = {Flag(word, bit) for bit in range(bits.bit_length()) if bits >> bit & 1}
        self._asked_at |= dict.fromkeys(flags, time.monotonic())
        under_way = (each.command for each in self._transactions if each.command)
        found = flags.intersection(
            map(self._mirror.scheme.flag_of, (*self._waiters.values(), *under_way))
        )
        self._release()
        return bool(found)

    def has_asked_since(self, command: CommandId | None, since: float) -> bool:
        flag = self._mirror.scheme.flag_of(command)
        return self._asked_at.get(flag, -math.inf) > since

    def is_listening(self, command: CommandId | None) -> bool:
        if time.monotonic() - self._heard_at > LISTENS_FOR:
            return False
        # The only chance with a meter that knows no flags is just after its report.
        if not self._mirror.two_way:
            return True
        flag = self._mirror.scheme.flag_of(command)
        if flag == STAY_AWAKE:
            return self._told_to_stay or bool(self._asked_at)
        return flag in self._asked_at or (
            self._told_to_stay and command not in _ONLY_ON_REQUEST
        )

    async def until_listening(self, command: CommandId | None) -> None:
        """Raise the command's flag until the meter is ready for it."""
        if self._closed:
            raise UnreachableError
        if self.is_listening(command):
            return
        waiter: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiters[waiter] = command
        try:
            await waiter
        finally:
            del self._waiters[waiter]

    @contextmanager
    def running(self, transaction: Transaction) -> Iterator[None]:
        self._transactions.append(transaction)
        try:
            yield
        finally:
            self._transactions.remove(transaction)

    def sending(self, command: CommandId | None) -> None:
        """Call this last before a frame leaves. It raises if that is too late."""
        for transaction in self._transactions:
            if command and transaction.command == command:
                if time.time() > transaction.last_chance:
                    raise UnreachableError
                transaction.sent = True

    def close(self) -> None:
        self._closed = True
        for waiter in self._waiters:
            if not waiter.done():
                waiter.set_exception(UnreachableError())

    def _release(self) -> None:
        for waiter, command in self._waiters.items():
            if not waiter.done() and self.is_listening(command):
                waiter.set_result(None)
