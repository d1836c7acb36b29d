"""A tariff's fields, in an action and in a meter's settings, and what is refused."""

from collections.abc import Iterator
from datetime import time
from itertools import product
import re
from typing import Any

from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.selector import (
    DeviceSelector,
    EntitySelector,
    EntitySelectorConfig,
    ObjectSelector,
)
import voluptuous as vol

from ...history.prices import WEEKDAYS, Band, day_of_bands
from ...meter import tariff as registers
from ...meter.meter import Meter
from ...protocol.enums import UnitOfMeasure
from ...protocol.scale import UNITS
from ...runtime import fields
from ...runtime.settings import Setting, SettingError, number, text, whole_number
from . import tariff as keys
from .price_entity import MAX_PRICE

MAX_BANDS = 100
_MONTHS = range(1, 13)
_TIME = re.compile(r"([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)(:00)?")
_SYMBOLS = {facts.total: unit.name for unit, facts in UNITS.items()}
_PRICE = fields.number(-MAX_PRICE, MAX_PRICE)
_DOMAINS = ["sensor", "input_number", "number"]


def _time_of_day(value: object) -> str:
    found = _TIME.fullmatch(str(value)) if isinstance(value, str | time) else None
    if not found:
        raise vol.Invalid('expected a time of day in quotes, such as "16:30"')
    return f"{found[1]:0>2}:{found[2]}"


def _some(item: Any) -> Any:
    return vol.All(fields.several(item, 12), vol.Length(min=1))


_BAND = vol.Schema(
    {
        vol.Required("from"): _time_of_day,
        vol.Required("to"): _time_of_day,
        vol.Optional("days"): _some(vol.All(vol.Lower, vol.In(WEEKDAYS))),
        vol.Optional("months"): _some(fields.whole(1, 12)),
        vol.Required("price"): _PRICE,
    }
)


def _bands(value: object) -> list[Band]:
    bands: list[Band] = fields.several(_BAND, MAX_BANDS)(value)
    days = product(range(len(WEEKDAYS)), _MONTHS)
    holding = {number for day in days for _, number in day_of_bands(bands, *day)}
    for index, band in enumerate(bands):
        if band["from"] == "24:00" or band["from"] == band["to"] != "00:00":
            raise vol.Invalid(
                f"band {index + 1} has no length; a whole day is from 00:00 to 00:00"
            )
        if index not in holding:
            raise vol.Invalid(f"band {index + 1} never holds, as earlier ones cover it")
    return bands


def _unit(value: Any) -> str:
    return fields.choice(UnitOfMeasure)(_SYMBOLS.get(str(value), value))


class _Bands(ObjectSelector):
    def __call__(self, data: Any) -> list[Band]:
        try:
            return _bands(data)
        except vol.Invalid as error:
            raise SettingError("bad_bands", problem=error.msg) from error


TARIFF: fields.Fields = {
    vol.Optional(key): check
    for key, check in {
        keys.PRICE: _PRICE,
        keys.PRICE_ENTITY: cv.entity_domain(_DOMAINS),
        keys.BANDS: _bands,
        keys.SAME_AS: fields.one_device,
        keys.SURCHARGE: _PRICE,
        keys.VAT: fields.number(0, 100),
        **dict.fromkeys(keys.TIER_PRICES.values(), _PRICE),
        **dict.fromkeys(keys.TIER_NAMES.values(), text()),
        keys.EXPORT_PRICE: _PRICE,
        keys.EXPORT_PRICE_ENTITY: cv.entity_domain(_DOMAINS),
        keys.STANDING_CHARGE: _PRICE,
        keys.BILLING_DAY: fields.whole(1, 28),
        keys.CALORIFIC_VALUE: fields.number(15, 150),
        keys.VOLUME_CORRECTION: fields.number(0.5, 10),
        keys.UNIT: _unit,
    }.items()
}
STORED = vol.Schema(
    {
        **{marker: check for marker, check in TARIFF.items() if marker != keys.UNIT},
        vol.Required(keys.UNIT): _unit,
        vol.Optional(keys.AS_RECORDED): True,
    }
)


def tariff_settings(meter: Meter, currency: str) -> Iterator[Setting]:
    scale, is_gas = meter.scale(), registers.measures_gas_volume(meter)
    # A gas's price changes its unit when a calorific value is given in this form.
    unit = None if is_gas or scale is None else UNITS[scale.unit].total
    price = number(-MAX_PRICE, MAX_PRICE, f"{currency}/{unit}" if unit else currency)
    entity = EntitySelector(EntitySelectorConfig(domain=_DOMAINS))
    exports, tiers = registers.counts_export(meter), registers.tiers_in_use(meter)
    yield Setting("tariff", keys.PRICE, price)
    yield Setting("tariff", keys.PRICE_ENTITY, entity)
    # Only `set_tariff` sets these four.
    yield Setting("tariff", keys.BANDS, _Bands(), applies=False)
    yield Setting("tariff", keys.SAME_AS, DeviceSelector(), applies=False)
    yield Setting("tariff", keys.SURCHARGE, price, applies=False)
    yield Setting("tariff", keys.VAT, number(0, 100, "%"), applies=False)
    for tier in registers.TIERS:
        yield Setting("tariff", keys.TIER_NAMES[tier], text(), tier in tiers)
        yield Setting("tariff", keys.TIER_PRICES[tier], price, tier in tiers)
    yield Setting("tariff", keys.EXPORT_PRICE, price, exports)
    yield Setting("tariff", keys.EXPORT_PRICE_ENTITY, entity, exports)
    charge = number(-MAX_PRICE, MAX_PRICE, currency)
    yield Setting("tariff", keys.STANDING_CHARGE, charge)
    yield Setting("tariff", keys.BILLING_DAY, whole_number(1, 28))
    yield Setting("tariff", keys.CALORIFIC_VALUE, number(15, 150, "MJ/m³"), is_gas)
    yield Setting("tariff", keys.VOLUME_CORRECTION, number(0.5, 10), is_gas)
