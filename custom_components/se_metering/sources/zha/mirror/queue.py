"""Holds a mirrored meter's actions until it wakes, and tells how each ended."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from enum import StrEnum, auto
import logging
import math
import time
from typing import Any

from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now
import voluptuous as vol

from ....features.commands.operations import EVENT_ACTION_RESULT, logbook_subject
from ....history.series import HOUR
from ....meter.meter import EventType, Meter
from ....meter.shown import shown_time
from ....meter.zcl.supply import Missed, SupplyChange, tell_missed
from ....protocol import commands
from ....protocol.tunneling import DataToClient
from ....runtime.actions import ActionCall, Response, make_call, run
from ....runtime.hub import Hub
from ....util.signal import Signal
from .mirror import PUSHES, Mirror
from .store import MirrorStore, QueuedAction, ResultStore
from .wakes import SUPPLY_COMMANDS, Transaction, Wakes, command_id

_LOGGER = logging.getLogger(__name__)

UPDATE_ACTION = "request_mirror_update"
MAX_REQUESTS = 16
SUPPLY_LIFETIME = 2 * HOUR
LIFETIME, LONGEST_LIFETIME = 24 * HOUR, 7 * 24 * HOUR
WAKES_PER_LIFETIME = 3
SUPPLY_PATIENCE = SUPPLY_LIFETIME / 2
"""Seconds for which a supply command lets other actions hold it up."""
FETCH_PATIENCE = 5
"""Seconds for a meter that is awake to ask for the requests before the one it wants."""
LAST_CALL = 30
"""Seconds before its expiry by which a command has to leave: a parent may hold it."""
TIME_TO_FINISH = 120
"""Seconds for the answers to an action that began just before its expiry."""

# The command that an action stands for. Without one, the meter is asked to stay awake.
_COMMANDS = {
    action: command_id(command)
    for action, command in {
        "cancel_supply_change": commands.ChangeSupply,
        "change_supply": commands.ChangeSupply,
        "get_profile": commands.GetProfile,
        "get_samples": commands.GetSampledData,
        "get_snapshots": commands.GetSnapshot,
        "local_change_supply": commands.LocalChangeSupply,
        "reset_load_limit_counter": commands.ResetLoadLimitCounter,
        "schedule_snapshot": commands.ScheduleSnapshot,
        "send_tunnel_data": DataToClient,
        "set_supply_policy": commands.SetSupplyStatus,
        "set_uncontrolled_flow_threshold": commands.SetUncontrolledFlowThreshold,
        "start_sampling": commands.StartSampling,
        "stop_sampling": commands.StartSampling,
        "take_snapshot": commands.TakeSnapshot,
    }.items()
}
_SWITCHING = ("change_supply", "local_change_supply", "cancel_supply_change")
# These come to the same if a restart makes them begin again.
_REPEATABLE = frozenset(
    {
        "get_profile",
        "get_samples",
        "get_snapshots",
        "import_history",
        "read_attributes",
        "schedule_snapshot",
        "set_alarm_mask",
    }
)


class Outcome(StrEnum):
    DONE = auto()
    FAILED = auto()
    EXPIRED = auto()
    CANCELLED = auto()
    INTERRUPTED = auto()
    """It may or may not have been carried out, and is not sent again."""


def _is_supply(action: str) -> bool:
    return _COMMANDS.get(action) in SUPPLY_COMMANDS


def change_in(request: QueuedAction) -> SupplyChange | None:
    if request.action not in _SWITCHING or "status" not in request.data:
        return None
    at = dt_util.parse_datetime(str(request.data.get("at")))
    return SupplyChange(request.data["status"], at.timestamp() if at else None)


class Queue:
    """One meter's requests, which run in the order of their calls.

    One that the meter does not ask for is passed by those that it does.
    """

    def __init__(
        self, hub: Hub, meter: Meter, store: MirrorStore, results: ResultStore
    ) -> None:
        self.requests = store.requests.setdefault(meter.id, [])
        self.results = results.get(meter.id)
        self.changed: Signal[()] = Signal()
        """A report has come, or what waits is not as before."""
        self.meter = meter
        self._hub = hub
        self._store = store
        self._result_store = results
        self._wakes: Wakes | None = None
        self._transactions: dict[QueuedAction, Transaction] = {}
        self._ended = asyncio.Event()

    @property
    def mirror(self) -> Mirror | None:
        return self._store.mirrors.get(self.meter.id)

    def describe(self) -> list[dict[str, Any]]:
        return [
            {
                "request_id": each.id,
                "action": each.action,
                "expires_at": shown_time(each.expires_at),
            }
            for each in self.requests
        ]

    def pending(self) -> list[dict[str, Any]]:
        """Everything that waits for the meter."""
        if (mirror := self.mirror) is None:
            return self.describe()
        # Every meter is asked for prepayment data at first, and most have none.
        pushes = [
            name
            for name, told in mirror.pushes.items()
            if not told or PUSHES[name].cluster in mirror.values
        ]
        update = [{"action": UPDATE_ACTION, "data": pushes}] if pushes else []
        return self.describe() + update

    def supply_changes(self) -> list[SupplyChange]:
        """Those that wait. One without a time is expected at the next wake."""
        mirror, wake = self.mirror, None
        if mirror and mirror.last_report and mirror.reporting_interval:
            wake = mirror.last_report + mirror.reporting_interval
        changes = filter(None, map(change_in, self.requests))
        return [each._replace(at=each.at or wake) for each in changes]

    async def add(self, call: ActionCall, mirror: Mirror) -> str:
        name, data = call.action.name, dict(call.data)
        for each in self.requests:
            if call.routine and (each.action, each.data) == (name, data):
                return each.id
        # Reading, however much of it waits, never keeps a supply command out.
        alike = sum(
            _is_supply(each.action) == _is_supply(name) for each in self.requests
        )
        if alike >= MAX_REQUESTS:
            raise call.invalid("queue_full", limit=MAX_REQUESTS)
        request = QueuedAction(
            ulid_now(), name, data, _expiry(call, mirror), routine=call.routine
        )
        self.requests.append(request)
        self._start(request)
        self.changed.emit()
        await self._store.async_save()
        return request.id

    async def add_done(self, call: ActionCall) -> str:
        """For a call that has needed no meter. Its result follows its id."""
        request = QueuedAction(ulid_now(), call.action.name, {}, time.time())
        await self._store.async_save()
        result = self._announce_later(request, Outcome.DONE, {"response": {}})
        self.meter.tasks.start(result)
        return request.id

    def withdraw(
        self, wanted: Callable[[QueuedAction], bool], missed: Missed | None = None
    ) -> list[QueuedAction]:
        """Take back the wanted requests, but for those that may have arrived.

        With `missed`, nobody has asked to do without the supply changes among them.
        """
        found = [
            each for each in self.requests if wanted(each) and not self._in_doubt(each)
        ]
        for request in found:
            self._halt(request)
            self._finish(request, Outcome.CANCELLED, missed)
        return found

    def resume(self, wakes: Wakes | None) -> None:
        """Work with this mirror's meter. With None, requests can only expire."""
        self.pause()
        self._wakes = wakes
        for request in list(self.requests):
            self._start(request)

    def pause(self) -> None:
        for request in self.requests:
            self._halt(request)

    def abandon(self) -> None:
        """The mirror has gone."""
        self.withdraw(lambda _: True, Missed.NOT_DELIVERED)
        self.resume(None)

    def _in_doubt(self, request: QueuedAction) -> bool:
        if transaction := self._transactions.get(request):
            # Where the command is not known, neither is whether it has left.
            return request.in_doubt and (
                transaction.sent or transaction.command is None
            )
        return request.in_doubt

    def _halt(self, request: QueuedAction) -> None:
        request.in_doubt = self._in_doubt(request)
        self._transactions.pop(request, None)
        self.meter.tasks.cancel(request)

    def _start(self, request: QueuedAction) -> None:
        self.meter.tasks.start(self._carry_out(request), request)

    async def _carry_out(self, request: QueuedAction) -> None:
        await self._hub.started.wait()
        details: dict[str, Any] = {}
        try:
            if request.in_doubt:
                outcome = Outcome.INTERRUPTED
            else:
                details["response"] = await self._deliver(request)
                outcome = Outcome.DONE
        except TimeoutError:
            in_doubt = self._in_doubt(request)
            outcome = Outcome.INTERRUPTED if in_doubt else Outcome.EXPIRED
        except HomeAssistantError as error:
            outcome = Outcome.FAILED
            details = {"error": error.translation_key, "message": str(error)}
            if not self._in_doubt(request) and _is_late(request):
                outcome, details = Outcome.EXPIRED, {}
        except Exception as error:
            # A request stored by another release may name an unknown action or field.
            if not isinstance(error, KeyError | vol.Invalid):
                _LOGGER.exception("Unexpected error in %s", request.action)
            outcome = Outcome.FAILED
            details = {"error": "unknown", "message": repr(error)}
        self._transactions.pop(request, None)
        missed = _why_missed(request, outcome, str(details.get("error")))
        self._finish(request, outcome, missed, **details)

    async def _until_its_turn(self, request: QueuedAction) -> None:
        """The meter has asked for this one. Let the earlier ones go first."""
        is_supply = _is_supply(request.action)

        def goes_first(each: QueuedAction) -> bool:
            # Our own imports can take many wakes, and hold up only their like.
            return not (each.routine or request.routine)

        def is_under_way(each: QueuedAction) -> bool:
            return goes_first(each) and each in self._transactions

        with suppress(TimeoutError):
            async with asyncio.timeout(FETCH_PATIENCE):
                await self._until_ended(request, goes_first)
        left = request.expires_at - SUPPLY_LIFETIME + SUPPLY_PATIENCE - time.time()
        with suppress(TimeoutError):
            async with asyncio.timeout(left if is_supply else None):
                await self._until_ended(request, is_under_way)

    async def _until_ended(
        self, request: QueuedAction, blocks: Callable[[QueuedAction], bool]
    ) -> None:
        while any(map(blocks, self.requests[: self.requests.index(request)])):
            await self._ended.wait()

    async def _deliver(self, request: QueuedAction) -> dict[str, Any]:
        """Raises TimeoutError when the request expires."""
        call = make_call(self._hub, self.meter, request.action, request.data)
        command, loop = _COMMANDS.get(request.action), asyncio.get_running_loop()
        left = request.expires_at - time.time()
        async with asyncio.timeout(left - LAST_CALL) as limit:
            await self._until_ended(request, lambda each: _keep_order(each, request))
            if (wakes := self._wakes) is None:
                await asyncio.sleep(math.inf)
            assert wakes
            await wakes.until_listening(command)
            transaction = Transaction(command, request.expires_at - LAST_CALL)
            self._transactions[request] = transaction
            with wakes.running(transaction):
                await self._until_its_turn(request)
                await wakes.until_listening(command)
                if _is_late(request):
                    raise TimeoutError
                left = request.expires_at - time.time()
                limit.reschedule(loop.time() + max(left, TIME_TO_FINISH))
                if request.action not in _REPEATABLE:
                    # On disk first, so that not even a crash can have it sent twice.
                    request.in_doubt = True
                    await self._store.async_save()
                return await run(call)

    def _finish(
        self,
        request: QueuedAction,
        outcome: Outcome,
        missed: Missed | None,
        **details: Any,
    ) -> None:
        _LOGGER.debug("%s: %s is %s", self.meter.id, request.action, outcome)
        self.requests.remove(request)
        self._ended.set()
        self._ended.clear()
        self._store.save_soon()
        self.changed.emit()
        if missed and (change := change_in(request)):
            tell_missed(self.meter, change, missed)
        if self._hub.started.is_set():
            self._announce(request, outcome, details)
        else:
            self.meter.tasks.start(self._announce_later(request, outcome, details))

    async def _announce_later(
        self, request: QueuedAction, outcome: Outcome, details: Response
    ) -> None:
        """Automations would miss a result that came before they run."""
        await self._hub.started.wait()
        self._announce(request, outcome, details)

    def _announce(
        self, request: QueuedAction, outcome: Outcome, details: Response
    ) -> None:
        if request.routine:
            return
        asked = {"request_id": request.id, "action": request.action}
        result = asked | {"outcome": outcome.value} | details
        self.meter.events.emit(EventType.ACTION_RESULT, result)
        self.results.add(result)
        self._result_store.save_later(1)
        brief = {key: each for key, each in result.items() if key != "response"}
        subject = logbook_subject(self._hub, self.meter)
        self._hub.hass.bus.async_fire(EVENT_ACTION_RESULT, subject | brief)


def _keep_order(first: QueuedAction, second: QueuedAction) -> bool:
    """A cut that followed its reconnection would leave the supply off."""
    return first.action == second.action or (
        first.action in _SWITCHING and second.action in _SWITCHING
    )


def _why_missed(request: QueuedAction, outcome: Outcome, error: str) -> Missed | None:
    if outcome is Outcome.DONE:
        return None
    if outcome is Outcome.EXPIRED:
        return Missed.NOT_DELIVERED
    unknown = error.startswith(("outcome_unknown", "supply_unconfirmed"))
    if outcome is Outcome.INTERRUPTED or unknown:
        # A scheduled change that may have arrived is followed until its time.
        return None if "at" in request.data else Missed.UNCONFIRMED
    return Missed.NOT_CARRIED_OUT


def _is_late(request: QueuedAction) -> bool:
    return time.time() > request.expires_at - LAST_CALL


def _expiry(call: ActionCall, mirror: Mirror) -> float:
    if call.action.controls_supply:
        return min(
            time.time() + SUPPLY_LIFETIME, (call.time("at") or math.inf) + LAST_CALL
        )
    a_few_wakes = WAKES_PER_LIFETIME * (mirror.reporting_interval or 0)
    return time.time() + min(max(LIFETIME, a_few_wakes), LONGEST_LIFETIME)
