"""Asks a mirrored meter for the parts of a scale that it has not reported.

A factor that is missing may have been lost on the air, so it never counts as 1.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
import time

from ....meter.link import MeterError
from ....meter.meter import Meter
from ....meter.scaling import MAIN_SCALE, inputs_of
from ....meter.scheduler import Priority
from ....meter.zcl.exchange import read_records, require_link
from ....meter.zcl.reads import next_batch, read_price_numbers
from ....protocol import prepayment
from ....protocol.attribute import Pace, Quantity
from ....protocol.attributes import ATTRIBUTES
from ....protocol.zcl import PRICE_CLUSTER
from ....util.backoff import backoff
from .mirror import Mirror, Money

FIRST_PAUSE = 60.0
_ATTEMPTS = 2


def _missing(meter: Meter) -> list[int]:
    known = meter.known
    wanted = set(MAIN_SCALE).union(
        *(inputs_of(ATTRIBUTES[each]) for each in known.seen)
    )
    settled = known.heard_at.keys() | known.unsupported
    return sorted(wanted - settled - require_link(meter).constants.keys())


def _lacks_currency(meter: Meter) -> bool:
    known = meter.known
    return known.currency is None and any(
        ATTRIBUTES[each].quantity is Quantity.MONEY for each in known.seen
    )


def _needs_money(meter: Meter, mirror: Mirror) -> bool:
    """A new tariff may come with other decimals, so they are read every day."""
    return _lacks_currency(meter) or (
        prepayment.PREPAYMENT_CLUSTER in mirror.values
        and PRICE_CLUSTER in require_link(meter).clusters
        and (mirror.money is None or time.time() - mirror.money.read_at > Pace.DAILY)
    )


async def _read_money(meter: Meter) -> Money:
    wanted = [prepayment.PRICE_CURRENCY, prepayment.PRICE_TRAILING_DIGIT]
    numbers = await read_price_numbers(meter, wanted, Priority.AWAKE)
    digits = numbers.get(prepayment.PRICE_TRAILING_DIGIT)
    decimals = None if digits is None else digits >> 4 & 0x0F
    return Money(numbers.get(prepayment.PRICE_CURRENCY), decimals, time.time())


async def complete_scale(
    meter: Meter, mirror: Mirror, on_money: Callable[[], None]
) -> None:
    """Run for as long as the meter has a mirrored link."""
    woken, tries = asyncio.Event(), 0
    unsubscribe = meter.needs_work.subscribe(woken.set)
    try:
        while True:
            if mirror.last_report is None or not (
                _missing(meter) or _needs_money(meter, mirror)
            ):
                woken.clear()
                tries = 0
                await woken.wait()
                continue
            # Its reports may yet bring them, and asking costs its battery.
            tries += 1
            await asyncio.sleep(backoff(tries, FIRST_PAUSE, Pace.DAILY, 4))
            with suppress(MeterError):
                if _needs_money(meter, mirror):
                    mirror.money = money = await _read_money(meter)
                    meter.known.currency = (
                        money.currency
                        or mirror.number(
                            prepayment.PREPAYMENT_CLUSTER, prepayment.CURRENCY
                        )
                        or 0
                    )
                    meter.save()
                    meter.changed.emit()
                    on_money()
            with suppress(MeterError):
                if missing := _missing(meter):
                    batch = next_batch(meter, missing)
                    await read_records(meter, batch, Priority.AWAKE, attempts=_ATTEMPTS)
    finally:
        unsubscribe()
