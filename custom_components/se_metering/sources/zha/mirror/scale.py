"""Asks a mirrored meter for the parts of a scale that it has not reported.

A factor that is missing may have been lost on the air, so it never counts as 1.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
import time

from ....meter.link import MeterError, RefusedError
from ....meter.meter import Meter
from ....meter.scaling import MAIN_SCALE, inputs_of
from ....meter.scheduler import Priority
from ....meter.zcl.exchange import read_records, require_link
from ....meter.zcl.reads import next_batch
from ....protocol import prepayment
from ....protocol.attribute import Pace, Quantity
from ....protocol.attributes import ATTRIBUTES
from ....protocol.zcl import METERING_CLUSTER, PRICE_CLUSTER, Record, Status
from ....util.backoff import backoff
from .mirror import Mirror, Money, number_in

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


async def _read(meter: Meter, cluster: int, attribute_ids: list[int]) -> list[Record]:
    return await read_records(
        meter, attribute_ids, Priority.AWAKE, cluster=cluster, attempts=_ATTEMPTS
    )


async def _read_money(meter: Meter) -> Money:
    if PRICE_CLUSTER not in require_link(meter).clusters:
        return Money(None, None, time.time())
    numbers = {}
    with suppress(RefusedError):
        wanted = [prepayment.PRICE_CURRENCY, prepayment.PRICE_TRAILING_DIGIT]
        numbers = {
            each.id: number_in(each)
            for each in await _read(meter, PRICE_CLUSTER, wanted)
            if each.status == Status.SUCCESS
        }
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
                    await _read(meter, METERING_CLUSTER, next_batch(meter, missing))
    finally:
        unsubscribe()
