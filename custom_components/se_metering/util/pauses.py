"""Lets the event loop run while a worker thread computes."""

from collections.abc import Iterable, Iterator
import time

_PAUSE = 0.0001


def with_pauses[T](items: Iterable[T], every: int = 1) -> Iterator[T]:
    """Pause after so many items. This blocks.

    A thread that lets go of the interpreter's lock only for an instant, as for each
    read of a file or a database, takes it back before the event loop has woken.
    """
    for count, item in enumerate(items, 1):
        yield item
        if count % every == 0:
            time.sleep(_PAUSE)
