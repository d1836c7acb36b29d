"""The link to a meter that hears us only when it wakes, and what we ask it for."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
import time

from zigpy.device import ZigbeeDevice
from zigpy.endpoint import Endpoint

from ....meter.link import LinkKind, MeterError, NoAnswerError, NotDeliveredError
from ....meter.meter import Meter, Origin
from ....meter.scaling import MAIN_SCALE, inputs_of
from ....meter.scheduler import Priority
from ....meter.zcl.exchange import read_records, require_link
from ....meter.zcl.link import ZclLink
from ....meter.zcl.reads import next_batch, read_price_numbers
from ....protocol import prepayment
from ....protocol.attribute import Pace, Quantity
from ....protocol.attributes import ATTRIBUTES
from ....protocol.notifications import CommandId
from ....protocol.prepayment import PREPAYMENT_CLUSTER
from ....protocol.values import Raw, to_raw
from ....protocol.zcl import METERING_CLUSTER, PRICE_CLUSTER, Frame, General
from ....util.backoff import backoff
from ..radio.endpoints import MeterEndpoint, meter_endpoints
from ..radio.esi import Esi, Route
from ..radio.link import Traffic, ZhaLink
from ..radio.profile import MAIN_ENDPOINT, SHARED_ENDPOINTS
from .mirror import MIRRORED_CLUSTERS, Mirror, Money
from .wakes import SUPPLY_COMMANDS, Transaction, Wakes

_UNASKED = (General.REPORT, General.READ)
FIRST_PAUSE = 60.0
_ATTEMPTS = 2


class MirroredLink(ZclLink):
    """Sends from the mirror. What comes back goes through ZHA's link, as ever."""

    kind = LinkKind.MIRRORED
    sleepy = True
    # The radio has confirmed delivery by then, and the meter is awake.
    reply_timeout = 4.0

    def __init__(
        self, esi: Esi, mirror: Mirror, wakes: Wakes, meter: Meter, inner: ZhaLink
    ) -> None:
        self.frame_size = inner.frame_size
        self.clusters = inner.clusters
        self.constants = inner.constants
        self._esi = esi
        self._mirror = mirror
        self._wakes = wakes
        self._meter = meter
        self._inner = inner

    def share(self, attribute_id: int) -> None:
        self._inner.share(attribute_id)

    def close(self) -> None:
        self._inner.close()

    def next_sequence(self) -> int:
        return self._inner.next_sequence()

    async def until_listening(self, cluster: int, frame: Frame) -> None:
        await self._wakes.until_listening(CommandId.of(cluster, frame))

    @asynccontextmanager
    async def keep_awake(self) -> AsyncIterator[None]:
        with self._wakes.running(Transaction()):
            yield

    async def send(self, cluster: int, frame: Frame) -> None:
        command, wakes, mirror = CommandId.of(cluster, frame), self._wakes, self._mirror
        if not wakes.is_listening(command):
            raise NotDeliveredError
        is_its_own = cluster in MIRRORED_CLUSTERS or mirror.endpoint in SHARED_ENDPOINTS
        route = Route(
            mirror.owner.ieee,
            self._inner.endpoint_of(cluster),
            mirror.profile,
            mirror.endpoint if is_its_own else MAIN_ENDPOINT,
        )
        answered = asyncio.Event()

        def note_answer(from_cluster: int, other: Frame) -> None:
            is_same = from_cluster == cluster and other.sequence == frame.sequence
            if is_same and not any(map(other.is_general, _UNASKED)):
                answered.set()

        wakes.sending(command)
        sent_at = time.monotonic()
        self._inner.traffic.append(Traffic(time.time(), True, cluster, frame))
        unsubscribe = self._meter.frames.subscribe(note_answer)
        try:
            await self._esi.send(route, cluster, frame)
        except NoAnswerError:
            # Only the acknowledgement may have been lost. That a supply command never
            # arrived is believed only when the meter, too, asks for it again.
            is_supply = command in SUPPLY_COMMANDS
            if is_supply and not wakes.has_asked_since(command, sent_at):
                with suppress(TimeoutError):
                    await asyncio.wait_for(answered.wait(), self.reply_timeout)
            if answered.is_set():
                return
            if is_supply and not wakes.has_asked_since(command, sent_at):
                raise
            raise NotDeliveredError from None
        finally:
            unsubscribe()

    def catch_up(self) -> None:
        """Give the meter what was reported while it had no link."""
        view, heard_at = self._inner.view, self._meter.known.heard_at
        missed: dict[float, dict[int, Raw]] = {}
        for record, at in self._mirror.values.get(METERING_CLUSTER, {}).values():
            if (
                (attribute := ATTRIBUTES.get(record.id))
                and at > heard_at.get(record.id, 0) + 1
                and record.id not in self.constants
                and not (view and view.decides(record.id))
            ):
                raw = to_raw(attribute, record.value, record.type)
                missed.setdefault(at, {})[record.id] = raw
        for at, values in sorted(missed.items()):
            self._meter.receive(values, Origin.CACHE, at)


def unlisted_endpoint(device: ZigbeeDevice, mirror: Mirror) -> MeterEndpoint | None:
    """The meter behind a mirror, if its device does not list the Metering cluster."""
    number, listed = mirror.owner.endpoint, meter_endpoints(device)
    endpoint = device.endpoints.get(number)
    if not isinstance(endpoint, Endpoint) or any(
        each.id == mirror.owner for each in listed
    ):
        return None
    return MeterEndpoint(
        mirror.owner,
        device,
        None,
        mirror.profile,
        frozenset({METERING_CLUSTER, *endpoint.in_clusters}),
        frozenset(endpoint.out_clusters),
        is_first=not listed,
        one_of_several=bool(listed),
    )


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
        PREPAYMENT_CLUSTER in mirror.values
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
    """Ask for the parts of a scale that the meter has not reported, until cancelled.

    A factor that is missing may have been lost on the air, so it never counts as 1.
    """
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
                    reported = mirror.number(PREPAYMENT_CLUSTER, prepayment.CURRENCY)
                    meter.known.currency = money.currency or reported or 0
                    meter.save()
                    meter.changed.emit()
                    on_money()
            with suppress(MeterError):
                if missing := _missing(meter):
                    batch = next_batch(meter, missing)
                    await read_records(meter, batch, Priority.AWAKE, attempts=_ATTEMPTS)
    finally:
        unsubscribe()
