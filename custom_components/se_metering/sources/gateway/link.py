"""The link to a meter behind a gateway."""

from collections.abc import Sequence
import time

from ...meter.link import Link, Rates, UnreachableError
from ...meter.meter import Meter, Origin
from ...protocol import attributes as ids
from ...protocol.codec import Command
from ...protocol.currencies import currency_of
from ...util.tasks import Timer
from .base import Gateway
from .report import Price, Report, publish_price

PRICE_RENEWAL = 600
"""Seconds after which a price is published again, to show that it still holds."""


class GatewayLink(Link):
    judges_presence = True

    def __init__(self, gateway: Gateway, meter: Meter) -> None:
        self.kind = gateway.KIND
        self.clusters = gateway.CLUSTERS
        self.rates = Rates(currency=gateway.CURRENCY)
        self._gateway = gateway
        self._meter = meter
        self._silence = Timer(self.lose)
        self._silence.set(gateway.patience(meter.id.endpoint))
        self._price: Price | None = None
        self._priced_at = 0.0
        self._message: Command | None = None

    @property
    def polls_fast(self) -> bool:
        return self._gateway.POLLS_FAST

    def take_values(self, report: Report) -> None:
        meter, values = self._meter, dict(report.values)
        if not meter.available and ids.DEMAND in meter.known.values:
            # The power from before the outage must not pass for the present one.
            values.setdefault(ids.DEMAND, None)
        if values:
            meter.receive(values, Origin.REPORT)
        if report.readings:
            self._silence.set(self._gateway.patience(meter.id.endpoint))
            meter.heard()

    def take_news(self, report: Report) -> None:
        """Gateways repeat prices and messages every few seconds."""
        meter, rates, now = self._meter, self.rates, time.monotonic()
        if report.message and report.message != self._message:
            self._message = report.message
            meter.commands.emit(report.message)
        if price := report.price:
            currency = currency_of(price.currency)
            rates = rates._replace(price=price.per_kwh, currency=currency)
            if price != self._price or now - self._priced_at > PRICE_RENEWAL:
                self._price, self._priced_at = price, now
                meter.commands.emit(publish_price(price))
        if report.standing_charge is not None:
            rates = rates._replace(standing_charge=report.standing_charge)
        if rates != self.rates:
            self.rates = rates
            meter.changed.emit()

    def lose(self) -> None:
        self._meter.set_away(True)

    async def read(self, attribute_ids: Sequence[int]) -> None:
        meter = self._meter
        if meter.away:
            raise UnreachableError
        await self._gateway.read(meter.id.endpoint, attribute_ids)
        meter.refuse(set(attribute_ids) - meter.known.seen.keys())

    async def request(self, command: Command) -> Command | None:
        return await self._gateway.request(self._meter.id.endpoint, command)

    def close(self) -> None:
        self._silence.cancel()
