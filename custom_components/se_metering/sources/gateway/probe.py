"""Listens to a gateway for a moment, so that a set-up can show a reading."""

import asyncio
from contextlib import suppress

from ...meter.link import MeterId
from ...meter.meter import Meter, Origin
from ...meter.scheduler import Scheduler
from ...meter.settings import Settings
from ...protocol import attributes as ids
from .base import Gateway
from .errors import GatewayError, NoMeterError, SetupError
from .report import Report

FIRST_READING = 30
"""Seconds that it gets for a first reading."""
FURTHER_READINGS = 5


async def probe(gateway: Gateway) -> list[Meter]:
    """The meters that had a reading or a price. Raises GatewayError."""
    meters: dict[int, Meter] = {}
    deadline, loop = asyncio.timeout(None), asyncio.get_running_loop()

    def take(report: Report) -> None:
        if deadline.expired() or not (
            report.readings or (report.price and report.price.per_kwh is not None)
        ):
            return
        meter_id = MeterId(gateway.address, report.endpoint)
        meter = meters.setdefault(
            report.endpoint, Meter(meter_id, Scheduler(), Settings())
        )
        meter.receive(report.values, Origin.REPORT)
        values = meter.known.values
        if None not in (values.get(ids.SUMMATION_DELIVERED), values.get(ids.DEMAND)):
            deadline.reschedule(loop.time())
        elif report.readings:
            soon = loop.time() + FURTHER_READINGS
            deadline.reschedule(min(soon, deadline.when() or soon))

    await gateway.prepare()
    unsubscribe = gateway.reported.subscribe(take)
    try:
        with suppress(TimeoutError, NoMeterError):
            async with deadline:
                deadline.reschedule(loop.time() + FIRST_READING)
                await gateway.run()
    except GatewayError:
        if not meters:
            raise
    finally:
        unsubscribe()
    if not gateway.has_answered:
        raise SetupError(gateway.SILENCE, "it said nothing")
    return [meters[each] for each in sorted(meters)]
