"""Cutting and restoring the supply. No command here is ever sent twice."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from enum import StrEnum, auto
import time
from typing import NamedTuple

from ...protocol import attributes as ids
from ...protocol.attribute import Pace
from ...protocol.clock import NEVER, NOW
from ...protocol.codec import Command
from ...protocol.commands import (
    ACKNOWLEDGE_REQUIRED,
    ChangeSupply,
    LocalChangeSupply,
    SupplyStatusResponse,
)
from ...protocol.datatypes import MalformedError
from ...protocol.enums import SupplyStatus
from ...protocol.zcl import Frame
from ...util.signal import Signal
from ..issued import IssuedCommands
from ..link import LinkKind, MeterError, NoAnswerError, RefusedError, UnreachableError
from ..meter import EventType, Meter, Origin
from ..readings import PROPOSED, PROPOSED_STATUS, PROPOSED_TIME, RESERVED
from ..shown import shown_name, shown_time
from .exchange import NotFoundError, OperationError, conversation, tell
from .reads import read_all

MAX_PENDING = 8
"""With those that the meter does not list, which are kept to be cancelled."""

_SETTLING = 4.0
"""Seconds for a contactor to move, and for a command that is late to arrive."""
_SLOWEST_VALVE = 15.0
_OVERDUE = 300.0
"""Seconds by which a meter's clock may be behind without a word from us."""
_RECENT = 60.0
"""Seconds after which somebody may have undone a change that nobody saw."""


class SupplyChange(NamedTuple):
    status: str
    at: float | None
    """Unix time; None for as soon as the meter hears of it."""

    def describe(self) -> dict[str, str | None]:
        return {"status": self.status, "at": shown_time(self.at) if self.at else None}


class Missed(StrEnum):
    """Why a change did not happen, or may not have."""

    REPLACED = auto()
    NOT_DELIVERED = auto()
    NOT_CARRIED_OUT = auto()
    OVERDUE = auto()
    UNCONFIRMED = auto()


class AlreadyPendingError(MeterError):
    """Nothing was sent, as it would have taken the place of this change."""

    def __init__(self, change: SupplyChange) -> None:
        super().__init__(change)
        self.change = change


def tell_missed(meter: Meter, change: SupplyChange, reason: Missed) -> None:
    data = change.describe() | {"reason": reason.value, "supply": _supply(meter)}
    meter.events.emit(EventType.SUPPLY_CHANGE_MISSED, data)


class SupplyControl:
    """One meter's supply. Give `on_command` every command that it sends."""

    def __init__(self, meter: Meter, issued: IssuedCommands) -> None:
        self._meter = meter
        self._issued = issued
        self.queued: list[SupplyChange] = []
        """What waits for a sleeping meter. Its mirror keeps this up to date."""
        self.queue_changed: Signal[()] = Signal()
        self._lock = asyncio.Lock()
        """Keeps commands apart."""
        self._heard: deque[SupplyStatusResponse] = deque(maxlen=2 * MAX_PENDING)
        self._settled: deque[int] = deque(maxlen=2 * MAX_PENDING)
        """The event ids of changes whose response is no longer waited for."""
        self._told_overdue: ChangeSupply | None = None

    @property
    def held(self) -> SupplyChange | None:
        """Our change that the meter lists or, if it lists none ever, our latest."""
        for command in reversed(self._issued.pending):
            if self._is_listed(command) or not self._has_list:
                return self._change_in(command)
        return None

    @property
    def _has_list(self) -> bool:
        return PROPOSED_TIME in self._meter.known.values

    def _is_listed(self, command: ChangeSupply) -> bool:
        values = self._meter.known.values
        return values.get(PROPOSED_TIME) == _due(command) and (
            values.get(PROPOSED_STATUS) in (command.proposed_supply_status, None)
        )

    def _list(self, command: ChangeSupply) -> None:
        """Take the meter's word until it is read, which may be a wake away."""
        listed = _due(command), command.proposed_supply_status
        values = {
            each: value
            for each, value in zip(PROPOSED, listed, strict=True)
            if each in self._meter.known.supported
        }
        self._meter.receive(values, Origin.READ)

    def _unlist(self, command: ChangeSupply) -> None:
        if self._is_listed(command):
            self._meter.receive({PROPOSED_TIME: None}, Origin.READ)

    def _change_in(self, command: ChangeSupply) -> SupplyChange:
        status = _name(command.proposed_supply_status)
        return SupplyChange(status, self._meter.to_unix(_due(command)))

    def on_command(self, response: Command) -> None:
        # A late copy must not undo what has happened since.
        if not isinstance(response, SupplyStatusResponse) or response in self._heard:
            return
        self._heard.append(response)
        if response.issuer_event_id in self._settled or self._is_early(response):
            self._meter.expire((ids.SUPPLY_STATUS,))
            return
        status = response.supply_status
        if status in SupplyStatus:
            self._meter.receive({ids.SUPPLY_STATUS: status}, Origin.READ)
        self._meter.expire((ids.DEMAND, ids.STATUS))
        for command in list(self._issued.pending):
            if command.issuer_event_id == response.issuer_event_id:
                self._unlist(command)
                obeyed = status == command.proposed_supply_status
                self._forget(command, None if obeyed else Missed.NOT_CARRIED_OUT)

    def _is_early(self, response: SupplyStatusResponse) -> bool:
        """Such a response may only promise the status, so the change stays pending."""
        due = self._meter.to_unix(response.implementation_date_time)
        return due > time.time() + _SETTLING

    @asynccontextmanager
    async def _explaining_silence(self, *changes: int) -> AsyncIterator[None]:
        """Say what is known when a command goes unanswered."""
        try:
            yield
        except NoAnswerError:
            await asyncio.sleep(_SETTLING)
            if (status := await self._read_back(changes)) is None:
                raise OperationError("outcome_unknown") from None
            raise OperationError(f"outcome_unknown_{status}") from None

    async def _read_back(self, also: Iterable[int] = ()) -> str | None:
        """The supply status as the meter gives it now, or None if it does not."""
        meter = self._meter
        wanted = [ids.SUPPLY_STATUS, *(set(also) - meter.known.unsupported)]
        try:
            await read_all(meter, wanted)
        except MeterError:
            meter.expire(wanted)
            return None
        return _supply(meter)

    def _command(self, status: int, provider_id: int, at: int) -> ChangeSupply:
        return ChangeSupply(
            provider_id,
            self._issued.next_event_id(),
            self._meter.to_meter_time(time.time()),
            at,
            status,
            ACKNOWLEDGE_REQUIRED,
        )

    async def change_now(self, status: SupplyStatus, provider_id: int) -> str:
        """Return the status that resulted: some meters only arm when told "on"."""
        async with self._lock, self._explaining_silence():
            command = self._command(status, provider_id, NOW)
            try:
                if response := await self._send(command):
                    return _name(response.supply_status)
            finally:
                self._settled.append(command.issuer_event_id)
            await asyncio.sleep(_SETTLING)
            if (result := await self._read_back()) is None:
                raise OperationError("supply_unconfirmed")
            return result

    async def change_later(
        self,
        status: SupplyStatus,
        provider_id: int,
        at: int,
        *,
        overwrite: bool = False,
    ) -> tuple[str | None, SupplyChange | None]:
        """Return the status if it was carried out at once, and what it replaced.

        The standard gives a meter room for one change, and the next overwrites it.
        """
        async with self._lock:
            if (replaced := await self._in_the_way()) and not overwrite:
                raise AlreadyPendingError(replaced)
            earlier = list(self._issued.pending) if overwrite else []
            command = self._command(status, provider_id, at)
            # Noted first: it may reach the meter though no answer reaches us.
            self._issued.pending.append(command)
            self._issued.changed.emit()
            async with self._explaining_silence(*PROPOSED):
                try:
                    response = await self._send(command)
                except RefusedError, UnreachableError:
                    self._forget(command)
                    raise
            if command in self._issued.pending:
                self._list(command)
            # Only now, so that a refusal costs nothing. A meter may keep several.
            for each in earlier:
                with suppress(MeterError):
                    await self._withdraw(each)
                    is_same = self._change_in(each) == self._change_in(command)
                    self._forget(each, None if is_same else Missed.REPLACED)
            if response is None or self._is_early(response):
                return None, replaced
            return _name(response.supply_status), replaced

    async def _in_the_way(self) -> SupplyChange | None:
        """The change that the meter holds, be it ours or the supplier's."""
        meter, values = self._meter, self._meter.known.values
        # A mirrored meter hears only us, and is waiting for the command right now.
        if meter.link and meter.link.kind is LinkKind.LIVE:
            await read_all(meter, sorted(meter.known.supported & set(PROPOSED)))
        if held := self.held:
            return held
        at = values.get(PROPOSED_TIME)
        if isinstance(at, int) and at < NEVER and meter.to_unix(at) > time.time():
            return SupplyChange(_name(values.get(PROPOSED_STATUS)), meter.to_unix(at))
        return None

    async def _send(self, command: ChangeSupply) -> SupplyStatusResponse | None:
        """Return None if the meter has only said that it accepts the command."""

        def answers(frame: Frame) -> bool:
            if response := _response_in(frame):
                return response.issuer_event_id == command.issuer_event_id
            return replies.is_response(frame, None)

        async with conversation(self._meter, command.frame()) as replies:
            return _response_in(await replies.next(answers))

    async def cancel(self) -> None:
        """Withdraw every pending change, even if withdrawing one of them fails."""
        async with self._lock, self._explaining_silence(*PROPOSED):
            cancelled = False
            failure: MeterError | None = None
            for command in sorted(self._issued.pending, key=_due):
                try:
                    cancelled |= await self._withdraw(command)
                except (NoAnswerError, RefusedError) as error:
                    failure = error
                else:
                    self._unlist(command)
                    self._forget(command)
            if failure:
                raise failure
            if not cancelled:
                raise OperationError("nothing_pending_on_meter")

    async def _withdraw(self, command: ChangeSupply) -> bool:
        """Return whether the meter still had the change."""
        try:
            await tell(self._meter, replace(command, implementation_date_time=NEVER))
        except NotFoundError:
            return False
        return True

    async def change_locally(self, status: SupplyStatus) -> str:
        """Do what the button on the meter does, and return the status that resulted."""
        async with self._lock, self._explaining_silence():
            await tell(self._meter, LocalChangeSupply(status))
            wanted = status.name.lower()
            if (result := await self._read_back()) not in (wanted, None):
                await asyncio.sleep(_SETTLING)
                result = await self._read_back() or result
            self._meter.expire((ids.DEMAND, ids.STATUS))
            # For this command, success means "done".
            return result or wanted

    async def configure(self, command: Command, changes: Iterable[int]) -> None:
        """Send a command that sets these attributes."""
        async with self._lock, self._explaining_silence(*changes):
            await tell(self._meter, command)
            await self._read_back(changes)

    async def follow_pending(self) -> None:
        """See each change through: the meter may lose it, or the air its response."""
        meter, pending = self._meter, self._issued.pending
        while pending:
            # A command that is under way comes first.
            async with self._lock:
                wanted = {ids.SUPPLY_STATUS, *PROPOSED} - meter.known.unsupported
            with suppress(MeterError):
                await read_all(meter, sorted(wanted) if pending else ())
                for command in list(pending):
                    self._judge(command)
            await asyncio.sleep(self._until_next_look())

    def _lateness(self, command: ChangeSupply) -> float:
        return time.time() - self._meter.to_unix(_due(command))

    def _until_next_look(self) -> float:
        late = [self._lateness(each) for each in self._issued.pending]
        link = self._meter.link
        thrifty = link and link.sleepy and all(each < 0 for each in late)
        looks = [
            mark - each + 0.01
            for each in late
            for mark in (_SETTLING, _SLOWEST_VALVE, _OVERDUE)
            if each < mark
        ]
        return min([*looks, Pace.HOURLY if thrifty else _OVERDUE])

    def _judge(self, command: ChangeSupply) -> None:
        """By what has just been read. A meter whose clock is behind still lists it."""
        late, supply = self._lateness(command), _supply(self._meter)
        patience = _SLOWEST_VALVE if self._has_list else _OVERDUE
        if late >= _SETTLING and supply == _name(command.proposed_supply_status):
            self._forget(command)
        elif self._is_listed(command):
            if late >= _OVERDUE and command != self._told_overdue:
                self._told_overdue = command
                tell_missed(self._meter, self._change_in(command), Missed.OVERDUE)
        elif late >= patience:
            sure = supply and late < patience + _RECENT
            self._forget(
                command, Missed.NOT_CARRIED_OUT if sure else Missed.UNCONFIRMED
            )

    def _forget(self, command: ChangeSupply, missed: Missed | None = None) -> None:
        if command in self._issued.pending:
            self._issued.pending.remove(command)
            self._settled.append(command.issuer_event_id)
            self._issued.changed.emit()
            if missed:
                tell_missed(self._meter, self._change_in(command), missed)


def _due(command: ChangeSupply) -> int:
    return command.implementation_date_time


def _name(status: object) -> str:
    return shown_name(SupplyStatus, status) or RESERVED


def _supply(meter: Meter) -> str | None:
    return shown_name(SupplyStatus, meter.known.values.get(ids.SUPPLY_STATUS))


def _response_in(frame: Frame) -> SupplyStatusResponse | None:
    if SupplyStatusResponse.is_in(frame):
        with suppress(MalformedError):
            return SupplyStatusResponse.decode(frame.payload)
    return None
