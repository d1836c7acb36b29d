"""Follows the messages that a meter has for the household."""

from collections import deque
import math
import time
from typing import Any

from ...protocol import messaging
from ...protocol.clock import NEVER, NOW, UNTIL_CHANGED
from ...protocol.codec import Command
from ...protocol.values import plain_text
from ...util.cleanup import Cleanup
from ...util.tasks import Timer
from ..meter import EventType, Meter
from ..scheduler import Priority
from ..shown import shown_time
from ..utility import Message, UtilityData
from .client import ClusterClient
from .exchange import NotFoundError, tell

INTERVAL = 6 * 3600.0
EVENTS_PER_MINUTE = 10
_LOOK_AGAIN = 3600.0
_MESSAGES = (messaging.DisplayMessage, messaging.DisplayProtectedMessage)


class Messages(ClusterClient):
    CLUSTER = messaging.MESSAGING_CLUSTER

    def __init__(self, meter: Meter, utility: UtilityData) -> None:
        super().__init__(meter, utility)
        self._next_change = Timer(self._update)
        self._announced_at: deque[float] = deque([-math.inf], EVENTS_PER_MINUTE)

    def start(self, stack: Cleanup) -> None:
        stack.callback(self._next_change.cancel)
        stack.callback(self.meter.commands.subscribe(self._on_command))
        # Its clock may turn out to be wrong.
        stack.callback(self.meter.changed.subscribe(self._update_soon))
        super().start(stack)
        self._update_soon()

    @property
    def current(self) -> Message | None:
        now = time.time()
        begun = [each for each in self.utility.messages if self._start(each) <= now]
        if begun and not begun[-1].withdrawn and now < self._end(begun[-1]):
            return begun[-1]
        return None

    def describe(self, message: Message) -> dict[str, Any]:
        end = self._end(message)
        return {
            "message_id": message.id,
            "importance": message.importance,
            "confirmation_required": message.wants_confirmation,
            "answer_required": message.wants_answer,
            "confirmed": message.confirmed,
            "starts_at": shown_time(self._start(message)),
            "ends_at": shown_time(end) if end < math.inf else None,
        } | ({"protected": True} if message.is_hidden else {})

    async def confirm(
        self, message: Message, answer: str | None, response: str | None
    ) -> None:
        enhanced = answer is not None or response is not None
        await tell(
            self.meter,
            messaging.MessageConfirmation(
                message.id,
                min(max(self.meter.to_meter_time(time.time()), 0), NEVER),
                messaging.ANSWERS.get(answer or "", 0) if enhanced else None,
                (response or "").encode() if enhanced else None,
            ),
        )
        message.confirmed = True
        self._update()

    async def ask(self, priority: Priority) -> float:
        held = list(self.utility.messages)
        try:
            await self.ask_to_publish(messaging.GetLastMessage(), priority, *_MESSAGES)
        except NotFoundError:
            for message in held:
                message.withdrawn = True
        await self.subscribe(priority)
        return INTERVAL

    def _start(self, message: Message) -> float:
        if message.start is None:
            return message.received_at
        return self.meter.to_unix(message.start)

    def _end(self, message: Message) -> float:
        if message.minutes is None:
            return math.inf
        return self._start(message) + 60 * message.minutes

    def _on_command(self, command: Command) -> None:
        match command:
            case messaging.DisplayMessage() if command.start_time != NEVER:
                self._take(command)
            case messaging.CancelMessage() | messaging.DisplayMessage():
                for message in self.utility.messages:
                    message.withdrawn |= message.id == command.message_id
            case messaging.CancelAllMessages(implementation_date_time=at):
                self.utility.cancel_messages_at = None if at == NEVER else at
            case _:
                return
        self._update()

    def _take(self, command: messaging.DisplayMessage) -> None:
        messages, now = self.utility.messages, time.time()
        control = command.message_control
        new = Message(
            command.message_id,
            plain_text(command.message),
            command.importance,
            int(now),
            None if command.start_time == NOW else command.start_time,
            None if command.duration == UNTIL_CHANGED else command.duration,
            wants_confirmation=bool(
                control & (messaging.CONFIRMATION_REQUIRED | messaging.ANSWER_REQUIRED)
            ),
            wants_answer=bool(control & messaging.ANSWER_REQUIRED),
        )
        # Asked for its last message, a meter repeats one that we have had.
        known = [
            each for each in messages if (each.id, each.text) == (new.id, new.text)
        ]
        if not known:
            begun = [each for each in messages if self._start(each) <= now]
            messages[:] = [*begun[-1:], new]
        message = (known or [new])[0]
        is_marked = isinstance(command, messaging.DisplayProtectedMessage)
        message.protected = message.protected or is_marked
        if (command.extended_message_control or 0) & messaging.ALREADY_CONFIRMED:
            message.confirmed = True

    def _update_soon(self) -> None:
        """At a start, this gives the event entity the time to be there."""
        if self.utility.messages:
            self._next_change.set(1)

    def _update(self) -> None:
        utility, now = self.utility, time.time()
        edges = [
            edge
            for each in utility.messages
            for edge in (self._start(each), self._end(each))
        ]
        if (cancel_at := utility.cancel_messages_at) is not None:
            edges.append(self.meter.to_unix(cancel_at))
            if cancel_at == NOW or edges[-1] <= now:
                utility.cancel_messages_at = None
                for each in utility.messages:
                    each.withdrawn = True
        if ahead := [edge - now for edge in edges if now < edge < math.inf]:
            self._next_change.set(min(*ahead, _LOOK_AGAIN))
        self.updated.emit()
        if (message := self.current) and not message.announced:
            self._announce(message)

    def _announce(self, message: Message) -> None:
        message.announced, recent = True, self._announced_at
        if time.monotonic() - recent[0] >= 60:
            recent.append(time.monotonic())
            data = {"text": message.public_text} | self.describe(message)
            self.meter.events.emit(EventType.MESSAGE, data)
