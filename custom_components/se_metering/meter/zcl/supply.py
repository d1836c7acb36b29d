"""Cutting and restoring the supply. No command here is ever sent twice."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
import time

from ...protocol import attributes as ids
from ...protocol.codec import Command
from ...protocol.commands import (
    ACKNOWLEDGE_REQUIRED,
    CANCEL,
    NOW,
    ChangeSupply,
    LocalChangeSupply,
    SupplyStatusResponse,
)
from ...protocol.datatypes import MalformedError
from ...protocol.enums import SupplyStatus
from ...protocol.zcl import METERING_CLUSTER, Frame, Status
from ..issued import IssuedCommands
from ..link import MeterError, NoAnswerError, RefusedError, UnreachableError
from ..meter import Meter, Origin
from ..readings import RESERVED
from ..shown import shown_name
from .ask import OperationError, read_all, tell
from .exchange import conversation

PROPOSED_TIME, PROPOSED_STATUS = 0x0B00, 0x0B01
MAX_PENDING = 8

_SETTLING = 4.0
"""Seconds for a contactor to move, and for a command that is late to arrive."""
_OVERDUE_CHECKS = 300.0


class SupplyControl:
    """One meter's supply. Give `on_frame` every frame that it sends."""

    def __init__(self, meter: Meter, issued: IssuedCommands) -> None:
        self._meter = meter
        self._issued = issued
        self._lock = asyncio.Lock()
        self._heard: deque[SupplyStatusResponse] = deque(maxlen=2 * MAX_PENDING)
        self._settled: deque[int] = deque(maxlen=2 * MAX_PENDING)
        """The event ids of changes whose response is no longer waited for."""

    def on_frame(self, cluster: int, frame: Frame) -> None:
        response = _response_in(frame) if cluster == METERING_CLUSTER else None
        # A late copy must not undo what has happened since.
        if response is None or response in self._heard:
            return
        self._heard.append(response)
        if response.issuer_event_id in self._settled or self._is_early(response):
            self._meter.expire((ids.SUPPLY_STATUS,))
            return
        self._forget(response.issuer_event_id)
        if response.supply_status in SupplyStatus:
            values = {ids.SUPPLY_STATUS: response.supply_status}
            self._meter.receive(values, Origin.READ)
        self._meter.expire((ids.DEMAND, ids.STATUS, PROPOSED_TIME))

    def _is_early(self, response: SupplyStatusResponse) -> bool:
        """Such a response may only promise the status, so the change stays pending."""
        due = self._meter.to_unix(response.implementation_date_time)
        return due > time.time() + _SETTLING

    @asynccontextmanager
    async def _commanding(self, *changes: int) -> AsyncIterator[None]:
        """Keep commands apart, and say what is known when one goes unanswered."""
        async with self._lock:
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
        return shown_name(SupplyStatus, meter.known.values.get(ids.SUPPLY_STATUS))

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
        async with self._commanding():
            command = self._command(status, provider_id, NOW)
            try:
                if response := await self._send(command):
                    return _status_in(response)
            finally:
                self._settled.append(command.issuer_event_id)
            await asyncio.sleep(_SETTLING)
            if (result := await self._read_back()) is None:
                raise OperationError("supply_unconfirmed")
            return result

    async def change_later(
        self, status: SupplyStatus, provider_id: int, at: int
    ) -> str | None:
        """Return None, or the status if the meter has carried it out at once."""
        async with self._commanding(PROPOSED_TIME, PROPOSED_STATUS):
            command = self._command(status, provider_id, at)
            # Noted first: it may reach the meter though no answer reaches us.
            self._issued.pending.append(command)
            self._issued.changed.emit()
            try:
                response = await self._send(command)
            except RefusedError, UnreachableError:
                self._forget(command.issuer_event_id)
                raise
            self._meter.expire((PROPOSED_TIME, PROPOSED_STATUS))
            if response is None or self._is_early(response):
                return None
            return _status_in(response)

    async def _send(self, command: ChangeSupply) -> SupplyStatusResponse | None:
        """Return None if the meter has only said that it accepts the command."""

        def answers(frame: Frame) -> bool:
            if response := _response_in(frame):
                return response.issuer_event_id == command.issuer_event_id
            return replies.status_in(frame) == Status.SUCCESS

        async with conversation(self._meter, command.frame()) as replies:
            return _response_in(await replies.next(answers))

    async def cancel(self) -> None:
        """Withdraw every pending change, even if withdrawing one of them fails."""
        async with self._commanding(PROPOSED_TIME, PROPOSED_STATUS):
            cancelled = False
            failure: MeterError | None = None
            for command in sorted(self._issued.pending, key=_due):
                try:
                    cancelled |= await self._withdraw(command)
                except (NoAnswerError, RefusedError) as error:
                    failure = error
                else:
                    self._forget(command.issuer_event_id)
            self._meter.expire((PROPOSED_TIME, PROPOSED_STATUS))
            if failure:
                raise failure
            if not cancelled:
                raise OperationError("nothing_pending_on_meter")

    async def _withdraw(self, command: ChangeSupply) -> bool:
        """Return whether the meter still had the change."""
        try:
            await tell(self._meter, replace(command, implementation_date_time=CANCEL))
        except RefusedError as refusal:
            if refusal.status != Status.NOT_FOUND:
                raise
            return False
        return True

    async def change_locally(self, status: SupplyStatus) -> str:
        """Do what the button on the meter does, and return the status that resulted."""
        async with self._commanding():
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
        async with self._commanding(*changes):
            await tell(self._meter, command)
            await self._read_back(changes)

    async def follow_pending(self) -> None:
        """See each pending change through, in case its response is lost."""
        meter, issued = self._meter, self._issued
        while issued.pending:
            command = min(issued.pending, key=_due)
            wait = meter.to_unix(_due(command)) + _SETTLING - time.time()
            if wait <= 0 and await self._is_over(command):
                self._forget(command.issuer_event_id)
            else:
                await asyncio.sleep(wait + 0.01 if wait > 0 else _OVERDUE_CHECKS)

    async def _is_over(self, command: ChangeSupply) -> bool:
        """A meter whose clock is behind still lists the change."""
        with suppress(MeterError):
            await read_all(self._meter, (ids.SUPPLY_STATUS, PROPOSED_TIME))
            values = self._meter.known.values
            return (
                values.get(PROPOSED_TIME) != _due(command)
                or values.get(ids.SUPPLY_STATUS) == command.proposed_supply_status
            )
        return False

    def _forget(self, event_id: int) -> None:
        pending = self._issued.pending
        kept = [each for each in pending if each.issuer_event_id != event_id]
        if kept != pending:
            pending[:] = kept
            self._settled.append(event_id)
            self._issued.changed.emit()


def _due(command: ChangeSupply) -> int:
    return command.implementation_date_time


def _status_in(response: SupplyStatusResponse) -> str:
    return shown_name(SupplyStatus, response.supply_status) or RESERVED


def _response_in(frame: Frame) -> SupplyStatusResponse | None:
    if SupplyStatusResponse.is_in(frame):
        with suppress(MalformedError):
            return SupplyStatusResponse.decode(frame.payload)
    return None
