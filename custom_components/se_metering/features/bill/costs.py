"""`get_costs`: what any meter's use has cost in a period, or would have."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import partial
from itertools import pairwise
import math
import time
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, callback
from homeassistant.exceptions import Unauthorized
import voluptuous as vol

from ...history.billing import MONEY, BilledTotal, rounded
from ...history.hourly import hour_of
from ...history.series import DAY
from ...meter.meter import Meter
from ...protocol.enums import Commodity
from ...runtime.actions import ATTR_ENDPOINT, invalid
from ...runtime.fields import moment
from ...runtime.hub import Hub
from ...runtime.rights import Right, caller_may, register_action
from ...statistics.recorder import committed, has_recorder
from ...statistics.tables import Tables, reading
from ...units import shown_size
from ..tariffs import tariff as keys
from ..tariffs.actions import (
    COMMODITY,
    MOST_YEARS,
    WHOSE,
    Payer,
    checked,
    payer_of,
    running_home,
)
from ..tariffs.fields import TARIFF
from ..tariffs.home import Home
from ..tariffs.terms import Pricer
from .reckoning import Basis

type BasisOf = Callable[[Hub, Meter, keys.Tariff | None], Basis]

_SEASON = 92 * DAY
_SCHEMA = vol.Schema(
    {
        **WHOSE,
        vol.Required("start"): moment,
        vol.Required("end"): moment,
        vol.Optional("tariff"): vol.Schema(dict(TARIFF)),
    }
)


@callback
def register_get_costs(hass: HomeAssistant, basis_of: BasisOf) -> None:
    handler = partial(_get_costs, basis_of)
    register_action(hass, "get_costs", handler, _SCHEMA, needs=Right.READ)


async def _get_costs(basis_of: BasisOf, call: ServiceCall) -> ServiceResponse:
    hass, data = call.hass, call.data
    await _check_rights(call)
    start, end = (datetime.fromisoformat(data[e]).timestamp() for e in ("start", "end"))
    if start >= end:
        raise invalid("start_after_end")
    if end - start > (MOST_YEARS * 365 + 4) * DAY:
        raise invalid("period_too_long", years=MOST_YEARS)
    home = await running_home(hass)
    if not has_recorder(hass):
        raise invalid("no_statistics")
    meters = list(home.meters(data.get(COMMODITY)))
    payer = _usual_payer(home)
    if data.keys() & {COMMODITY, ATTR_DEVICE_ID}:
        payer = payer_of(hass, data)
    if payer.own:
        hub, first = payer.own
        on_device = hub.meters_of(data[ATTR_DEVICE_ID])
        meters = [
            (hub, each) for each in ([first] if ATTR_ENDPOINT in data else on_device)
        ]
    instead = checked(home, payer, data["tariff"]) if "tariff" in data else None
    end = max(min(end, time.time()), start)
    # Prices that move need every row, and each meter's lie on the same pages of the
    # database. Those of a season stay in its cache.
    is_moving = home.store.names or keys.PRICE_ENTITY in (instead or {})
    days = range(int(start) + _SEASON, int(end), _SEASON) if is_moving else ()
    cuts = [hour_of(keys.midnight(keys.local_date(each))) for each in days]
    rows: dict[Meter, dict[str, Any]] = {}
    sums: dict[Meter, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    await committed(hass)
    for period in pairwise((start, *cuts, end)):
        pricer = Pricer(home.record, *period)
        for hub, meter in meters:
            is_there = hub in home.hubs and meter.id in hub.meters
            device = hub.device(meter.id) if is_there else None
            if not (device and (scale := meter.scale())):
                rows.pop(meter, None)
                continue
            tariff = instead if meter.commodity is payer.commodity else None
            basis, (unit, size) = basis_of(hub, meter, tariff), shown_size(scale)
            if pricer.start == start:
                row = {"device_id": device.id, "endpoint": meter.id.endpoint}
                rows[meter] = row | {"name": hub.title(meter), "unit": unit}
            part = await reading(hass, partial(_sums, basis, pricer, size))
            for key, each in part.items():
                sums[meter][key] += each
    found: list[Any] = [
        row | {str(key): float(rounded(each)) for key, each in sums[meter].items()}
        for meter, row in rows.items()
    ]
    return {"currency": hass.config.currency, "meters": found}


async def _check_rights(call: ServiceCall) -> None:
    """Its answer would give away the prices that a tariff names."""
    tariff = call.data.get("tariff", {})
    named = dict.fromkeys(keys.ENTITIES.values(), ATTR_ENTITY_ID)
    for key, kind in (named | {keys.SAME_AS: ATTR_DEVICE_ID}).items():
        if key in tariff and not await caller_may(
            call.hass, call.context, Right.READ, {kind: tariff[key]}
        ):
            raise Unauthorized(context=call.context, permission=Right.READ)


def _usual_payer(home: Home) -> Payer:
    """Whose a tariff is that names neither a commodity nor a meter."""
    commodities = {meter.commodity for _, meter in home.meters()}
    return Payer(commodities.pop() if len(commodities) == 1 else Commodity.ELECTRICITY)


def _sums(basis: Basis, pricer: Pricer, size: float, tables: Tables) -> dict[str, Any]:
    """Amounts of use are those of the meter's main total, in a unit of this size."""
    terms = basis.terms
    found = dict.fromkeys(
        ("use", *MONEY, "standing_charges", "estimated", "unpriced"), 0.0
    )
    flows = [flow for flow in MONEY if flow in terms.totals]
    for flow in flows:
        if reckoning := basis.reckon(tables, pricer, flow, by_row=False):
            costs = reckoning.costs
            found[flow] = math.fsum(costs.amounts)
            if flow is flows[0]:
                found["use"] = math.fsum(reckoning.uses) / size
                found["estimated"] = math.fsum(costs.estimated) / size
                found["unpriced"] = math.fsum(costs.unpriced) / size
    if BilledTotal.COST in flows:
        charges = pricer.standing_charges(terms, only_billed=False).items()
        found["standing_charges"] = math.fsum(
            each for day, each in charges if keys.midnight(day) >= pricer.start
        )
    return found
