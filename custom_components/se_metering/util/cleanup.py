"""What has to be undone when a meter is let go."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial


class Cleanup:
    """ExitStack's `callback` and `close`, without its 700 bytes for each callback."""

    __slots__ = ("_callbacks",)

    def __init__(self) -> None:
        self._callbacks: list[Callable[[], object]] = []

    def callback[*Args](self, undo: Callable[[*Args], object], *args: *Args) -> None:
        self._callbacks.append(partial(undo, *args) if args else undo)

    def close(self) -> None:
        """Run the callbacks, the latest first, even if one of them fails."""
        callbacks, self._callbacks = self._callbacks, []
        with ExitStack() as stack:
            for each in callbacks:
                stack.callback(each)
