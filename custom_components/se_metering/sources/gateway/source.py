"""Hands what a gateway says to meters: briefly in a set-up, and then for an entry."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
import logging
import time
from typing import Any, ClassVar

from homeassistant.config_entries import SOURCE_REAUTH
from homeassistant.helpers import device_registry as dr

from ...meter.link import Link, MeterId, Rates, UnreachableError
from ...meter.meter import Meter, Origin
from ...meter.scheduler import Scheduler
from ...meter.settings import Settings
from ...meter.state import Discovery
from ...protocol import attributes as ids
from ...protocol.codec import Command
from ...protocol.currencies import currency_of
from ...runtime.contracts import OwnDevice
from ...runtime.feature import Source
from ...runtime.hub import Hub
from ...util.backoff import backoff
from ...util.tasks import Timer
from .base import Gateway, GatewayError, LoginError, NoMeterError, SetupError
from .report import ELECTRICITY, GatewayPrice, Report, publish_price

_LOGGER = logging.getLogger(__name__)

FIRST_READING = 30
"""Seconds that a gateway gets for a first reading in a set-up."""
FURTHER_READINGS = 5
FIRST_RETRY = 5.0
LONGEST_RETRY = 60.0
PRICE_RENEWAL = 600
"""Seconds after which a price is published again, to show that it still holds."""


async def probe(gateway: Gateway) -> list[Meter]:
    """Listen for a moment, and return the meters that had a reading or a price.

    Raises GatewayError.
    """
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


class GatewayLink(Link):
    """The link to a meter behind a gateway."""

    judges_presence = True

    def __init__(self, gateway: Gateway, meter: Meter) -> None:
        self.kind = gateway.KIND
        self.clusters = gateway.CLUSTERS
        self.rates = Rates(currency=gateway.CURRENCY)
        self._gateway = gateway
        self._meter = meter
        self._silence = Timer(self.lose)
        self._silence.set(gateway.patience(meter.id.endpoint))
        self._price: GatewayPrice | None = None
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
            rates = rates._replace(currency=currency_of(price.currency))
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


def meter_name(gateway: Gateway, endpoint: int) -> str:
    return f"{gateway.NAME} {'electricity' if endpoint == ELECTRICITY else 'gas'} meter"


class GatewaySource[G: Gateway](Source):
    """The entry loads without its gateway, so that history can still be had."""

    GATEWAY: ClassVar[type[Any]]

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.gateway: G = self.GATEWAY(hub.hass, hub.entry.data)
        self.heard_of: set[MeterId] = set()
        """With those that the user has removed."""
        self._data = hub.entry.data
        self._failures = 0
        self._problem: GatewayError | None = None

    def own_device(self, meter_id: MeterId) -> OwnDevice:
        gateway = self.gateway
        return OwnDevice(
            name=meter_name(gateway, meter_id.endpoint),
            manufacturer=gateway.MANUFACTURER,
            model=gateway.NAME,
        )

    def start_finding(self, stack: ExitStack) -> None:
        gateway, tasks = self.gateway, self.hub.tasks
        stack.callback(gateway.reported.subscribe(self._on_report))
        stack.callback(gateway.described.subscribe(self._describe_devices))
        stack.callback(gateway.lost.subscribe(self._note_problem))
        tasks.start(self._keep_connected(), self)
        stack.callback(tasks.cancel, self)

    def options_changed(self) -> None:
        entry = self.hub.entry
        if entry.data != self._data:
            self._data = entry.data
            self.hass.config_entries.async_schedule_reload(entry.entry_id)

    async def _keep_connected(self) -> None:
        while True:
            try:
                await self.gateway.run()
            except GatewayError as error:
                self._note_problem(error)
            except Exception:
                _LOGGER.exception("Unexpected error with %s", self.hub.entry.title)
                self._lose()
            self._failures += 1
            await asyncio.sleep(backoff(self._failures, FIRST_RETRY, LONGEST_RETRY))

    def _note_problem(self, error: GatewayError) -> None:
        entry, level = self.hub.entry, logging.DEBUG
        if self._problem is None or self._problem.key != error.key:
            level = logging.WARNING if isinstance(error, SetupError) else logging.INFO
        _LOGGER.log(level, "Cannot read %s: %s", entry.title, error)
        self._problem = error
        self._lose()
        if isinstance(error, LoginError):
            entry.async_start_reauth(self.hass)

    def _note_recovery(self) -> None:
        self._failures, self._problem = 0, None
        # A gateway that is starting up may refuse the right login, and one that is
        # announced at a second address may still answer at the first.
        for flow in self.hub.entry.async_get_active_flows(self.hass, {SOURCE_REAUTH}):
            self.hass.config_entries.flow.async_abort(flow["flow_id"])

    def _lose(self) -> None:
        for meter in self.hub.all_meters():
            if isinstance(meter.link, GatewayLink):
                meter.link.lose()

    def _on_report(self, report: Report) -> None:
        hub, meter_id = self.hub, MeterId(self.gateway.address, report.endpoint)
        if report.readings:
            self.heard_of.add(meter_id)
            self._note_recovery()
        if (meter := hub.offer(meter_id)) is None:
            return
        if report.endpoint == ELECTRICITY:
            self.gateway.poll_interval = meter.settings.poll_interval
        was_adopted = meter_id in hub.meters
        if not isinstance(link := meter.link, GatewayLink):
            link = GatewayLink(self.gateway, meter)
        link.take_values(report)
        if link is not meter.link:
            meter.known.discovery = Discovery.DONE
            hub.connect(meter_id, link)
        if meter_id in hub.meters:
            link.take_news(report)
            if not was_adopted:
                self._describe_devices()

    def _describe_devices(self) -> None:
        gateway = self.gateway
        for device in filter(None, map(self.device, self.hub.meters)):
            dr.async_get(self.hass).async_update_device(
                device.id,
                model_id=None if gateway.model == gateway.NAME else gateway.model,
                sw_version=gateway.software,
            )

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter:
            return {}
        gateway = self.gateway
        return {
            "gateway": {
                "kind": gateway.SOURCE,
                "model": gateway.model,
                "software": gateway.software,
                "failures": self._failures,
                "problem": self._problem and str(self._problem),
            }
        }
