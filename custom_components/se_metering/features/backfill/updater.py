"""Stores a meter's prices and renews its statistics, at a pace that a disk can bear."""

import asyncio
from collections import deque
from contextlib import suppress

from homeassistant.exceptions import HomeAssistantError

from ...history.prices import Price
from ...util.token_bucket import TokenBucket
from .archive import Archive

MAX_WAITING_PRICES = 300
SECONDS_PER_LINE = 60
_LINES_PER_PUBLICATION = 5


class StatisticsUpdater:
    """However often a meter changes its price or its scale, this is one task."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._prices: deque[tuple[Price, str | None]] = deque(maxlen=MAX_WAITING_PRICES)
        self._publish = False
        self._bucket = TokenBucket(MAX_WAITING_PRICES, SECONDS_PER_LINE)

    def add_price(self, price: Price, currency: str | None) -> None:
        self._prices.append((price, currency))
        self._start()

    def publish(self) -> None:
        self._publish = True
        self._start()

    def _start(self) -> None:
        if not (tasks := self._archive.meter.tasks).running(self):
            tasks.start(self._work(), self)

    async def _work(self) -> None:
        archive, bucket = self._archive, self._bucket
        # Nobody waits for this, and trouble with the files has raised a repair.
        with suppress(HomeAssistantError):
            while self._prices or self._publish:
                await asyncio.sleep(bucket.wait)
                if self._prices:
                    price, currency = self._prices.popleft()
                    lines = await archive.add_price(price, currency)
                    bucket.spend(lines)
                    self._publish |= bool(lines) and archive.is_priced_by(price)
                if self._publish and (bucket.wait or not self._prices):
                    self._publish = False
                    bucket.spend(_LINES_PER_PUBLICATION)
                    await archive.publish()
