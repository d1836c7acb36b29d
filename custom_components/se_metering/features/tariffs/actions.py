"""The actions that set, remove and list tariffs."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util
import voluptuous as vol

from ...history.steps import Steps, differing
from ...meter.meter import Meter
from ...meter.shown import shown_time
from ...protocol.enums import Commodity
from ...runtime.actions import ATTR_ENDPOINT, find_meter, invalid, require_hubs
from ...runtime.fields import Fields, choice, one_device, whole
from ...runtime.hub import Hub, loaded_hubs
from ...runtime.rights import Right, register_action
from ...statistics.rounds import get_rounds
from . import tariff as keys
from .checks import meter_on, refusal, usual_unit
from .fields import TARIFF
from .home import Home, async_get_home
from .tariff import Tariff, in_unit, local_date

COMMODITY, VALID_FROM = "commodity", "valid_from"
MOST_YEARS = 10
MOST_TARIFFS = 1000
WHOSE: Fields = {
    vol.Optional(COMMODITY): choice(Commodity),
    vol.Optional(ATTR_DEVICE_ID): one_device,
    vol.Optional(ATTR_ENDPOINT): whole(1, 254),
}


class Payer(NamedTuple):
    """The home, for a commodity, or else one meter."""

    commodity: Commodity
    own: tuple[Hub, Meter] | None = None

    @property
    def name(self) -> str:
        return str(self.own[1].id if self.own else self.commodity)


@callback
def register_actions(hass: HomeAssistant) -> None:
    for name, handler, fields, needs in (
        (
            "set_tariff",
            _set,
            {vol.Optional(VALID_FROM): cv.date, **TARIFF},
            Right.ADMIN,
        ),
        ("remove_tariff", _remove, {vol.Required(VALID_FROM): cv.date}, Right.ADMIN),
        ("get_tariffs", _get, {}, Right.READ),
    ):
        register_action(
            hass, name, handler, vol.Schema({**WHOSE, **fields}), needs=needs
        )


async def running_home(hass: HomeAssistant) -> Home:
    require_hubs(hass)
    return await async_get_home(hass)


def payer_of(hass: HomeAssistant, data: Mapping[str, Any]) -> Payer:
    if (COMMODITY in data) == (ATTR_DEVICE_ID in data):
        raise invalid("commodity_or_meter")
    if COMMODITY in data:
        return Payer(Commodity(data[COMMODITY]))
    hub, meter = find_meter(hass, data[ATTR_DEVICE_ID], data.get(ATTR_ENDPOINT))
    return Payer(meter.commodity, (hub, meter))


def checked(home: Home, payer: Payer, data: Mapping[str, Any]) -> Tariff:
    """The tariff among some fields, with its unit. Raises why it will not do."""
    tariff = {k: v for k, v in data.items() if k in keys.KEYS and v != []}
    if not tariff:
        raise invalid("empty_tariff")
    meters = [each for _, each in home.meters(payer.commodity)]
    unit = usual_unit(payer.commodity, meters)
    if payer.own:
        meters = [payer.own[1]]
        if (scale := meters[0].scale()) is None:
            raise invalid("tariff_no_scale", meter=payer.own[0].title(meters[0]))
        unit = scale.unit
    tariff = in_unit(tariff, unit)
    if payer.own and data.get(keys.UNIT, tariff[keys.UNIT]) != tariff[keys.UNIT]:
        raise invalid("other_unit", field=keys.UNIT)
    tariff[keys.UNIT] = data.get(keys.UNIT, tariff[keys.UNIT])
    found = refusal(
        home, tariff, payer.commodity, meters, is_own=bool(payer.own), before={}
    )
    for field, reason in found.items():
        raise invalid(reason, field=field)
    if other := meter_on(home, tariff.get(keys.SAME_AS, ""), payer.commodity):
        home.store.names[tariff[keys.SAME_AS]] = str(other.id)
    return tariff


async def _set(call: ServiceCall) -> ServiceResponse:
    home, payer = await running_home(call.hass), payer_of(call.hass, call.data)
    day, before = call.data.get(VALID_FROM), home.store.tariffs(payer.name)
    if day and abs(day.year - dt_util.now().year) > MOST_YEARS:
        raise invalid("period_too_long", years=MOST_YEARS)
    tariff = checked(home, payer, call.data)
    is_new_day = all(local_date(since) != day for since, _ in before)
    if len(before) >= MOST_TARIFFS and is_new_day:
        raise invalid("too_many_tariffs", most=MOST_TARIFFS)
    home.store.timeline(payer.name).set(tariff, day)
    names = {k: v for k, v in call.data.items() if k in keys.TIER_NAMES.values()}
    if payer.own and names:
        hub, meter = payer.own
        hub.store_settings(meter.id, hub.subentry(meter.id).data | names)
    return await _settle(home, before, home.store.tariffs(payer.name))


async def _remove(call: ServiceCall) -> ServiceResponse:
    home, payer = await running_home(call.hass), payer_of(call.hass, call.data)
    day, before = call.data[VALID_FROM], home.store.tariffs(payer.name)
    if all(local_date(since) != day for since, _ in before):
        raise invalid("no_such_tariff", date=day)
    home.store.timeline(payer.name).remove(day)
    return await _settle(home, before, home.store.tariffs(payer.name))


async def _settle(
    home: Home, before: Steps[Tariff], after: Steps[Tariff]
) -> ServiceResponse:
    await reprice(home)
    start, end = next(iter(differing(before, after)), (None, None))
    return {
        "changed_from": start and shown_time(start),
        "changed_until": shown_time(end) if end and end < float("inf") else None,
    }


async def reprice(home: Home) -> None:
    """A timeline has been changed. Return when the costs have followed."""
    home.save()
    await home.store.async_save()
    await get_rounds(home.hass).finish()


async def undo_repricing(hass: HomeAssistant, fix_id: str) -> bool:
    """Say if there was such a one."""
    if not loaded_hubs(hass):
        return False
    home = await async_get_home(hass)
    if found := any(each.undo(fix_id) for each in home.store.timelines.values()):
        await reprice(home)
    return found


async def _get(call: ServiceCall) -> ServiceResponse:
    home = await running_home(call.hass)
    payers = [
        *map(Payer, Commodity),
        *(Payer(e[1].commodity, e) for e in home.meters()),
    ]
    if call.data.keys() & {COMMODITY, ATTR_DEVICE_ID}:
        payers = [payer_of(call.hass, call.data)]
    found = [
        (since, {VALID_FROM: local_date(since).isoformat()} | _whose(payer) | tariff)
        for payer in payers
        for since, each in home.store.tariffs(payer.name)
        for tariff in [{"starts_at": shown_time(since)} | (each or {})]
    ]
    return {"tariffs": [each for _, each in sorted(found, key=lambda each: each[0])]}


def _whose(payer: Payer) -> dict[str, Any]:
    if payer.own is None:
        return {COMMODITY: payer.commodity.value}
    hub, meter = payer.own
    device = hub.device(meter.id)
    return {ATTR_DEVICE_ID: device and device.id, ATTR_ENDPOINT: meter.id.endpoint}
