"""A store that no device can make write without end."""

from collections.abc import Callable
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..meter.allowance import Allowance

USUAL_DELAY = 120
QUICK_WRITES = 20
"""In a row. After that, one is earned each USUAL_DELAY."""


class PacedStore(Store[dict[str, Any]]):
    def __init__(
        self,
        hass: HomeAssistant,
        version: int,
        key: str,
        content: Callable[[], dict[str, Any]],
        *,
        private: bool = False,
    ) -> None:
        super().__init__(hass, version, key, private, atomic_writes=True)
        self._content = content
        self._due_in: float | None = None
        self._quick_writes = Allowance(QUICK_WRITES, USUAL_DELAY)

    @callback
    def save_in(self, delay: float = USUAL_DELAY) -> None:
        # Asking again would put the write off, for ever under steady reports.
        if self._due_in is not None and self._due_in <= delay:
            return
        if delay < USUAL_DELAY and not self._quick_writes.take():
            self.save_in(USUAL_DELAY)
            return
        self._due_in = delay
        self.async_delay_save(self._take_content, delay)

    async def async_save_now(self) -> None:
        await self.async_save(self._take_content())

    def _take_content(self) -> dict[str, Any]:
        self._due_in = None
        return self._content()
