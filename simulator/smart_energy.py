"""A meter's Time, Price and Messaging clusters. Times are Unix seconds on its clock."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
import math

from zigpy.zcl.foundation import DataTypeId, Status

from custom_components.se_metering.protocol import messaging, price
from custom_components.se_metering.protocol.clock import (
    NEVER,
    NOW,
    TIME_CLUSTER,
    UNTIL_CHANGED,
)
from custom_components.se_metering.protocol.datatypes import ZIGBEE_EPOCH

from . import usage
from .cluster import SECURED, Cluster
from .frames import SMART_ENERGY, Frame
from .metering import EURO, PRICE, PRICE_CURRENCY
from .node import Node
from .registers import HouseholdMetering
from .request import Request

HOUR = 3600
NOT_USED = 0xFF
TIER_LABELS = {usage.OFF_PEAK: "Off-peak", usage.STANDARD: "Day", usage.PEAK: "Peak"}


class TimeServer(Cluster):
    """Tells the node's own time, which `node.clock_error` puts wrong."""

    def __init__(self) -> None:
        super().__init__(TIME_CLUSTER)
        self.define(0x0000, DataTypeId.UTC, lambda: int(self.node.now()) - ZIGBEE_EPOCH)
        self.define(0x0001, DataTypeId.map8, 0)


class TimeClient(Cluster):
    """Sets the node's clock from the coordinator's."""

    def __init__(self) -> None:
        super().__init__(TIME_CLUSTER, client=True)

    async def synchronise(self) -> None:
        """Find the time server and take its time, or raise if there is none."""
        (endpoint, *_) = await self.node.zdo.match(self.endpoint.profile, [self.id])
        told = int((await self.read(0x0000, to=(0, endpoint)))[0x0000])
        self.node.clock_error += told + ZIGBEE_EPOCH - int(self.node.now())


@dataclass(frozen=True, kw_only=True)
class Offer:
    """One price event. No start means "now", and no minutes "until changed"."""

    event_id: int
    price: int
    start: int | None = None
    minutes: int | None = None
    decimals: int = 2
    tier: int = 0
    label: str = ""
    unit: int = 0
    currency: int = EURO
    export_price: int = NEVER
    provider: int = 1
    acknowledge: bool = False

    @property
    def end(self) -> float:
        """When it expires, if that can be known."""
        if self.start is None or self.minutes is None:
            return math.inf
        return self.start + 60 * self.minutes


class PriceServer(Cluster):
    """Answers from `offers`, or from a tariff that makes them as time goes."""

    def __init__(
        self, *offers: Offer, tariff: Callable[[float], Iterator[Offer]] | None = None
    ) -> None:
        super().__init__(PRICE)
        self.offers = list(offers)
        self.acknowledgements: list[price.PriceAcknowledgement] = []
        self._tariff = tariff or self._unexpired
        self.define(PRICE_CURRENCY, DataTypeId.uint16, EURO)
        self.commands = {
            price.GetCurrentPrice.ID: self._get_current,
            price.GetScheduledPrices.ID: self._get_scheduled,
            price.PriceAcknowledgement.ID: lambda request: self.acknowledgements.append(
                price.PriceAcknowledgement.decode(request.payload)
            ),
        }

    def label(self, tier: int, text: str) -> None:
        """Give a tier its label attribute."""
        self.define(tier - 1, DataTypeId.octstr, text)

    def publish(self, offer: Offer) -> None:
        """Add an offer, and send it to whatever is bound."""
        self.offers.append(offer)
        self._push(offer)

    def cancel(self, offer: Offer) -> None:
        """Take an offer back."""
        self.offers.remove(offer)
        self._push(replace(offer, start=NEVER + ZIGBEE_EPOCH))

    def _push(self, offer: Offer) -> None:
        if self.destinations():
            self.send(price.PublishPrice.ID, self._encode(offer), default_response=True)

    def _unexpired(self, now: float) -> Iterator[Offer]:
        left = [each for each in self.offers if each.end > now]
        begun = [each for each in left if (each.start or 0) <= now]
        yield from sorted(begun, key=lambda each: each.event_id)[-1:]
        coming = (each for each in left if each not in begun)
        yield from sorted(coming, key=lambda each: each.start or 0)

    def _get_current(self, request: Request) -> int | None:
        now = self.node.now()
        first = islice(self._tariff(now), 1)
        return self._answer(
            request, [each for each in first if (each.start or 0) <= now]
        )

    def _get_scheduled(self, request: Request) -> int | None:
        count = price.GetScheduledPrices.decode(request.payload).number_of_events
        offers = islice(self._tariff(self.node.now()), count or NOT_USED)
        return self._answer(request, list(offers))

    def _answer(self, request: Request, offers: list[Offer]) -> int | None:
        for offer in offers:
            request.reply(price.PublishPrice.ID, self._encode(offer))
        return None if offers else Status.NOT_FOUND

    def _encode(self, offer: Offer) -> bytes:
        return price.PublishPrice(
            provider_id=offer.provider,
            rate_label=offer.label.encode(),
            issuer_event_id=offer.event_id,
            current_time=int(self.node.now()) - ZIGBEE_EPOCH,
            unit_of_measure=offer.unit,
            currency=offer.currency,
            price_trailing_digit_and_tier=offer.decimals << 4 | offer.tier,
            number_of_price_tiers_and_register_tier=0x30 | offer.tier,
            start_time=NOW if offer.start is None else offer.start - ZIGBEE_EPOCH,
            duration=UNTIL_CHANGED if offer.minutes is None else offer.minutes,
            price=offer.price,
            price_ratio=NOT_USED,
            generation_price=offer.export_price,
            generation_price_ratio=NOT_USED,
            alternate_cost_delivered=NEVER,
            alternate_cost_unit=NOT_USED,
            alternate_cost_trailing_digit=NOT_USED,
            number_of_block_thresholds=NOT_USED,
            price_control=offer.acknowledge,
        ).encode()


def household_prices(metering: HouseholdMetering) -> PriceServer:
    """Return a Price server with the tariff that the meter's bill follows."""

    def tariff(now: float) -> Iterator[Offer]:
        local = datetime.fromtimestamp(now, metering.zone)
        start = int(local.replace(minute=0, second=0, microsecond=0).timestamp())
        while metering.tier_at(start - HOUR) == metering.tier_at(start):
            start -= HOUR
        while True:
            tier, end = metering.tier_at(start), start
            while metering.tier_at(end) == tier:
                end += HOUR
            yield Offer(
                event_id=start - ZIGBEE_EPOCH,
                price=metering.prices[tier],
                export_price=usage.EXPORT_PRICE,
                start=start,
                minutes=(end - start) // 60,
                tier=tier,
            )
            start = end

    server = PriceServer(tariff=tariff)
    for tier, text in TIER_LABELS.items():
        server.label(tier, text)
    return server


class MessagingServer(Cluster):
    """Holds the last message, and notes the confirmations."""

    def __init__(self) -> None:
        super().__init__(messaging.MESSAGING_CLUSTER)
        self.last: messaging.DisplayMessage | None = None
        self.confirmations: list[messaging.MessageConfirmation] = []
        self.commands = {
            messaging.GetLastMessage.ID: self._get_last,
            messaging.MessageConfirmation.ID: lambda request: self.confirmations.append(
                messaging.MessageConfirmation.decode(request.payload)
            ),
        }

    def display(
        self,
        message_id: int,
        text: str | bytes,
        *,
        control: int = 0,
        start: int | None = None,
        minutes: int = UNTIL_CHANGED,
    ) -> None:
        """Keep a message, and send it to whatever is bound."""
        self.last = messaging.DisplayMessage(
            message_id,
            control,
            NOW if start is None else start - ZIGBEE_EPOCH,
            minutes,
            text.encode() if isinstance(text, str) else text,
        )
        if self.node.joined and self.destinations():
            self.send(self.last.ID, self.last.encode(), default_response=True)

    def _get_last(self, request: Request) -> int | None:
        if self.last is None:
            return Status.NOT_FOUND
        request.reply(self.last.ID, self.last.encode())
        return None


def make_smart_energy(node: Node, message: str | None = None) -> Node:
    """Put a meter on profile 0x0109 with a clock, prices and messages."""
    metering = node.metering
    endpoint = metering.endpoint
    endpoint.profile = SMART_ENERGY

    endpoint.add(
        household_prices(metering)
        if isinstance(metering, HouseholdMetering)
        else PriceServer()
    )
    endpoint.add(TimeServer())
    endpoint.add(TimeClient())
    messages = endpoint.add(MessagingServer())
    if message:
        messages.display(1, message, control=messaging.CONFIRMATION_REQUIRED)
    for cluster in (*endpoint.servers.values(), *endpoint.clients.values()):
        cluster.encrypted = cluster.id in SECURED
    return make_strict(node)


def make_strict(node: Node) -> Node:
    """Have a Smart Energy node drop frames of another profile, or wrongly plain."""

    def accepts(frame: Frame) -> bool:
        endpoint = node.endpoints.get(frame.destination_endpoint)
        if endpoint is None or endpoint.profile != SMART_ENERGY:
            return True
        is_safe = frame.encrypted or frame.cluster not in SECURED
        return frame.profile == SMART_ENERGY and is_safe

    node.filters.insert(0, accepts)
    return node
