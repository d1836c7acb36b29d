"""The Price cluster's commands, as far as a client needs them."""

from fractions import Fraction
from typing import Annotated

from .codec import U8, U16, U32, LengthPrefix, Octets, Struct, ToClient, ToServer, Utc
from .zcl import PRICE_CLUSTER

RECEIVER_ALWAYS_ON = 0x01
ACKNOWLEDGEMENT_REQUIRED = 0x01
TIER_COUNT = 48
"""The label of tier n is attribute n - 1."""

_NO_PRICE = 0xFFFF_FFFF
_TIERS_IN_A_NIBBLE = 15


class GetCurrentPrice(ToServer, cluster=PRICE_CLUSTER, id=0x00):
    command_options: U8


class GetScheduledPrices(ToServer, cluster=PRICE_CLUSTER, id=0x01):
    start_time: Utc
    number_of_events: U8


class PriceAcknowledgement(ToServer, cluster=PRICE_CLUSTER, id=0x02):
    provider_id: U32
    issuer_event_id: U32
    price_ack_time: Utc
    control: U8


class GetTierLabels(ToServer, cluster=PRICE_CLUSTER, id=0x0A):
    issuer_tariff_id: U32


class PublishPrice(ToClient, cluster=PRICE_CLUSTER, id=0x00):
    provider_id: U32
    rate_label: Octets
    issuer_event_id: U32
    current_time: Utc
    unit_of_measure: U8
    currency: U16
    price_trailing_digit_and_tier: U8
    number_of_price_tiers_and_register_tier: U8
    start_time: Utc
    duration: U16
    price: U32
    price_ratio: U8 | None = None
    generation_price: U32 | None = None
    generation_price_ratio: U8 | None = None
    alternate_cost_delivered: U32 | None = None
    alternate_cost_unit: U8 | None = None
    alternate_cost_trailing_digit: U8 | None = None
    number_of_block_thresholds: U8 | None = None
    price_control: U8 | None = None
    number_of_generation_tiers: U8 | None = None
    generation_tier: U8 | None = None
    extended_number_of_price_tiers: U8 | None = None
    extended_price_tier: U8 | None = None
    extended_register_tier: U8 | None = None

    @property
    def tier(self) -> int | None:
        tier = self.price_trailing_digit_and_tier & 0x0F
        if self.extended_price_tier:
            tier = _TIERS_IN_A_NIBBLE + self.extended_price_tier
        return tier if 1 <= tier <= TIER_COUNT else None

    @property
    def per_unit(self) -> Fraction | None:
        return self._scaled(self.price)

    @property
    def export_per_unit(self) -> Fraction | None:
        return self._scaled(self.generation_price)

    def _scaled(self, raw: int | None) -> Fraction | None:
        if raw is None or raw == _NO_PRICE:
            return None
        return Fraction(raw, 10 ** (self.price_trailing_digit_and_tier >> 4))


class TierLabel(Struct):
    tier_id: U8
    tier_label: Octets


class PublishTierLabels(ToClient, cluster=PRICE_CLUSTER, id=0x08):
    provider_id: U32
    issuer_event_id: U32
    issuer_tariff_id: U32
    command_index: U8
    total_commands: U8
    labels: Annotated[tuple[TierLabel, ...], LengthPrefix()]
