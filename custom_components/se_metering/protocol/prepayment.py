"""The attributes of the Prepayment cluster that tell a home its credit and debt."""

from enum import IntEnum

from .datatypes import DataType

PREPAYMENT_CLUSTER = 0x0705

PAYMENT_CONTROL = 0x0000
CREDIT_STATUS = 0x0003
CURRENCY = 0x0503
UNIT_BASED = 1 << 6
"""In PAYMENT_CONTROL: the account is kept in the meter's unit, not in money."""
TOKENS = frozenset({0x0080, *range(0x0103, 0x0144, 0x10)})
"""The id of the payment card, and the codes of the five latest top-ups."""

PRICE_CURRENCY, PRICE_TRAILING_DIGIT = 0x0616, 0x0617
"""Attributes of the Price cluster, which gives the credit its scale."""


class Amount(IntEnum):
    CREDIT_REMAINING = 0x0001
    EMERGENCY_CREDIT_REMAINING = 0x0002
    ACCUMULATED_DEBT = 0x0005
    LOW_CREDIT_WARNING_LEVEL = 0x0031
    DEBT_AMOUNT_1 = 0x0211
    DEBT_AMOUNT_2 = 0x0221
    DEBT_AMOUNT_3 = 0x0231

    @property
    def type(self) -> DataType:
        return DataType.INT32 if self <= Amount.ACCUMULATED_DEBT else DataType.UINT32


class CreditBit(IntEnum):
    """Bits of CREDIT_STATUS."""

    LOW_CREDIT = 1
    EMERGENCY_CREDIT_IN_USE = 5
    CREDIT_EXHAUSTED = 6
