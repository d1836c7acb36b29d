"""Makes tariffs of the prices that 0.1.0 kept for a meter's bill and its log."""

from bisect import bisect_left
from collections import ChainMap
from contextlib import ExitStack
from datetime import date
from fractions import Fraction
from functools import partial
import logging
from pathlib import Path
import shutil
import time

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR

from ..const import DOMAIN, SUBENTRY_METER
from ..history.billing import MONEY, BilledTotal
from ..history.hourly import hour_of
from ..history.prices import Price
from ..history.series import Channel
from ..history.steps import Steps, combined, during, filled, tidy
from ..meter.meter import Meter
from ..meter.settings import Settings
from ..meter.tariff import GAS_IN_KWH, tier_register
from ..protocol.scale import UNITS, Dimension, Scale
from ..runtime.feature import Feature
from ..runtime.hub import Hub
from ..storage.codec import load
from ..storage.journal import SUFFIX, Journal, JournalEntry
from .backfill.feature import History
from .backfill.store import history_folder
from .bill.feature import Bills
from .tariffs import tariff as keys
from .tariffs.feature import Tariffs, typed
from .tariffs.home import CHANNELS
from .tariffs.record import series_of
from .tariffs.tariff import MEGAJOULES_IN_KWH, Tariff, in_unit, midnight, price_per

_LOGGER = logging.getLogger(__name__)

_MOST_FIXED = 20
"""Prices that have changed more often than this were not typed."""
_IN_KWH = GAS_IN_KWH, Dimension.ENERGY

type _Rates = dict[BilledTotal, dict[int, float]]
"""What a kWh or m³ on each register has added to each flow."""


class EarlierPrices(Feature):
    """The costs that are booked stay as they are."""

    def __init__(
        self, hub: Hub, tariffs: Tariffs, bills: Bills, history: History
    ) -> None:
        super().__init__(hub)
        self._tariffs = tariffs
        self._books = bills.store
        self._logs = history.store
        self._folder = Path(
            hub.hass.config.path(STORAGE_DIR, f"{DOMAIN}_tariffs{hub.scope}")
        )

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        remove = partial(shutil.rmtree, self._folder, ignore_errors=True)
        await hass.async_add_executor_job(remove)

    async def async_start(self, stack: ExitStack) -> None:
        hub, home, books, logs = self.hub, self._tariffs.home, self._books, self._logs
        due = {key for key, each in books.all().items() if each.earlier}
        due |= {key for key, each in logs.all().items() if each.earlier}
        subentries = hub.entry.get_subentries_of_type(SUBENTRY_METER)
        settings = {each.unique_id: each.data for each in subentries}
        for meter_id in due:
            given = Settings.from_data(settings.get(str(meter_id), {}))
            meter = Meter(meter_id, hub.scheduler, given, hub.store.get(meter_id).known)
            book, log = books.get(meter_id), logs.get(meter_id)
            # A kill may have come after the tariffs were saved.
            if (scale := meter.scale()) and str(meter_id) not in home.store.timelines:
                with books.setting_aside(str(meter_id), [book.earlier, log.earlier]):
                    await self._convert(
                        meter, scale, book.earlier or {}, log.earlier or {}
                    )
            terms = home.own_terms(meter_id)
            if book.earlier:
                book.priced_by = terms.digest
            for channel in log.channels.values():
                if channel.kind:
                    channel.priced_by = terms.digest_of_log
                    channel.priced_until = hour_of(channel.complete_until)
        if due:
            await home.record.async_file()
            await home.record.async_save()
            await home.store.async_save()
        for meter_id in due:
            books.get(meter_id).earlier = logs.get(meter_id).earlier = None
            books.save_later(0)
            logs.save_later(0)

    async def _convert(
        self, meter: Meter, scale: Scale, bill: JournalEntry, log: JournalEntry
    ) -> None:
        hass, home, slug = self.hass, self._tariffs.home, meter.id.slug
        folder = history_folder(hass, self.hub.scope) / slug / "prices"
        seen = await hass.async_add_executor_job(_read, folder)
        filed = await hass.async_add_executor_job(_read, self._folder / slug)
        lines = [(each["since"], each["rates"]) for each in filed]
        lines += bill.get("terms", ())
        terms = load(list[tuple[float, _Rates]], sorted(map(list, dict(lines).items())))
        settings = typed(meter) or {}
        # A price that has moved by itself becomes a series, and not many tariffs.
        moving = [
            flow
            for flow, key in keys.FIXED.items()
            if len(terms) > _MOST_FIXED or key not in settings
        ]

        for flow in keys.FIXED:
            steps = (
                _seen(seen, scale, hass.config.currency)
                if flow is BilledTotal.COST
                else []
            )
            if terms and flow in moving:
                charged = [
                    (since, _price(each.get(flow), scale)) for since, each in terms
                ]
                steps = filled([*charged, (time.time(), None)], steps)
            if steps:
                home.record.note(series_of(meter.id, flow), steps)

        own = _of_log(log.get("prices", {}), scale)
        billed = [(at, _of_rates(each, scale, settings, moving)) for at, each in terms]
        charges: Steps[float] = [
            (midnight(date.fromisoformat(day)), load(float, charge or 0))
            for day, charge in sorted(bill.get("charges", {}).items())
        ]
        if tariffs := combined(tidy([*own, *billed]), charges, _with_charge):
            timeline = home.store.timeline(meter.id)
            timeline.tariffs, timeline.typed = tariffs, tariffs[-1][1]
            if own:
                first = ChainMap(*(each or {} for _, each in own))
                timeline.first_typed = int(own[0][0]), dict(first)


def _read(folder: Path) -> list[JournalEntry]:
    on_damage = partial(_LOGGER.error, "Setting aside the damaged %s")
    paths = sorted(folder.glob(f"*{SUFFIX}"))
    return [line for path in paths for line in Journal(path, dict, on_damage).read()]


def _seen(lines: list[JournalEntry], scale: Scale, currency: str) -> Steps[Price]:
    """Each line holds in the place of the earlier ones, until its end."""
    steps: Steps[Price] = []
    for line in (each for each in lines if each["currency"] in (None, currency)):
        price = price_per(float(load(Fraction, line["price"])), scale.unit)
        cut = bisect_left(steps, line["start"], key=lambda step: step[0])
        steps[cut:] = (line["start"], price), *during(steps, line["end"])
    return steps


def _price(rates: dict[int, float] | None, scale: Scale) -> Price | None:
    for register, dimension in ((0, scale.dimension), (1, scale.dimension), _IN_KWH):
        if rates and register in rates:
            return Price(rates[register], dimension)
    return None


def _of_log(stored: JournalEntry, scale: Scale) -> Steps[Tariff]:
    def join(price: Fraction | None, paid: Fraction | None) -> Tariff | None:
        given = zip(keys.FIXED.values(), (price, paid), strict=True)
        tariff = {key: float(each) for key, each in given if each is not None}
        return in_unit(tariff, scale.unit) if tariff else None

    prices = load(dict[Channel, list[tuple[float, Fraction | None]]], stored)
    charged, paid = (tidy(prices.get(each, ())) for each in CHANNELS.values())
    return combined(charged, paid, join)


def _of_rates(
    rates: _Rates, scale: Scale, settings: Tariff, moving: list[BilledTotal]
) -> Tariff | None:
    if not rates:
        return None
    tariff, size = in_unit({}, scale.unit), float(UNITS[scale.unit].size)
    names = {tier_register(tier): key for tier, key in keys.TIER_PRICES.items()}
    names |= {
        key: keys.FIXED[flow] for key, flow in enumerate(MONEY) if flow not in moving
    }
    for flow in MONEY:
        for register in rates.get(flow, {}).keys() & names.keys():
            tariff[names[register]] = round(rates[flow][register] * size, 12)
    if keys.has_price(settings) and not keys.has_price(tariff):
        tariff[keys.AS_RECORDED] = True
    for kwh in rates.get(BilledTotal.GAS_ENERGY, {}).values():
        value = tariff[keys.CALORIFIC_VALUE] = min(
            max(kwh * MEGAJOULES_IN_KWH, 15), 150
        )
        tariff[keys.VOLUME_CORRECTION] = round(kwh * MEGAJOULES_IN_KWH / value, 12)
    return tariff | {k: settings[k] for k in settings.keys() & {keys.BILLING_DAY}}


def _with_charge(tariff: Tariff | None, charge: float | None) -> Tariff | None:
    return tariff | {keys.STANDING_CHARGE: charge} if tariff and charge else tariff
