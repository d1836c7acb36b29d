"""Callbacks that are told of something, without Home Assistant's dispatcher."""

from collections.abc import Callable
from dataclasses import dataclass
import logging
from typing import Any

_LOGGER = logging.getLogger(__name__)

type Unsubscribe = Callable[[], None]


class Signal[*Args]:
    """Calls its subscribers in order. One that fails does not stop the others."""

    __slots__ = ("_subscribers",)

    def __init__(self) -> None:
        self._subscribers: tuple[Callable[[*Args], object], ...] = ()

    def __bool__(self) -> bool:
        return bool(self._subscribers)

    def subscribe(self, subscriber: Callable[[*Args], object]) -> Unsubscribe:
        self._subscribers += (subscriber,)
        return _Subscription(self, subscriber)

    def unsubscribe(self, subscriber: object) -> None:
        self._subscribers = tuple(
            other for other in self._subscribers if other is not subscriber
        )

    def catch_up(self, subscribe: Callable[[], object], *args: *Args) -> None:
        """From within `emit`: let more subscribe, and tell just those of it too."""
        earlier, latest = len(self._subscribers), Signal[*Args]()
        subscribe()
        latest._subscribers = self._subscribers[earlier:]
        latest.emit(*args)

    def emit(self, *args: *Args) -> None:
        for subscriber in self._subscribers:
            try:
                subscriber(*args)
            except Exception:
                _LOGGER.exception("Error in %s", subscriber)


@dataclass(frozen=True, slots=True)
class _Subscription:
    """Far smaller than a closure, and each meter has dozens."""

    signal: Signal[*tuple[Any, ...]]
    subscriber: object

    def __call__(self) -> None:
        self.signal.unsubscribe(self.subscriber)
