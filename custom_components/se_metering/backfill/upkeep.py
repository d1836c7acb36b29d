"""Stores a meter's prices and renews its statistics, at a pace that a disk can bear."""

import asyncio
from collections import deque
from collections.abc import Callable, Coroutine
from typing import Any

from ..history.prices import Price
from ..meter.allowance import Allowance
from .archive import Archive

MAX_WAITING_PRICES = 300
SECONDS_PER_LINE = 60
_LINES_PER_PUBLICATION = 5

type Spawn = Callable[[Coroutine[Any, Any, object]], asyncio.Task[None]]


class Upkeep:
    """However often a meter changes its price or its scale, this is one task."""

    def __init__(self, archive: Archive, spawn: Spawn) -> None:
        self._archive = archive
        self._spawn = spawn
        self._prices: deque[tuple[Price, str | None]] = deque(maxlen=MAX_WAITING_PRICES)
        self._publish = False
        self._allowance = Allowance(MAX_WAITING_PRICES, SECONDS_PER_LINE)
        self._working = False

    def add_price(self, price: Price, currency: str | None) -> None:
        self._prices.append((price, currency))
        self._start()

    def publish(self) -> None:
        self._publish = True
        self._start()

    def _start(self) -> None:
        if not self._working:
            self._working = True
            self._spawn(self._work())

    async def _work(self) -> None:
        archive, allowance = self._archive, self._allowance
        try:
            while self._prices or self._publish:
                await asyncio.sleep(allowance.wait)
                if self._prices:
                    price, currency = self._prices.popleft()
                    lines = await archive.add_price(price, currency)
                    allowance.spend(lines)
                    self._publish |= bool(lines) and archive.is_priced_by(price)
                if self._publish and (allowance.wait or not self._prices):
                    self._publish = False
                    allowance.spend(_LINES_PER_PUBLICATION)
                    await archive.publish()
        finally:
            self._working = False
