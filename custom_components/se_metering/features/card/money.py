"""What the cards are told of prices, and of how the home's meters hang together."""

from functools import partial
import time
from typing import Any

from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import (
    async_response,
    websocket_command,
)
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import Unauthorized
import voluptuous as vol

from ...const import DOMAIN
from ...history.billing import BilledTotal
from ...history.series import DAY
from ...history.steps import during
from ...meter.meter import Meter
from ...meter.shown import shown_time
from ...meter.tariff import tiers_in_use
from ...protocol.attributes import SUMMATION_DELIVERED
from ...protocol.enums import UnitOfMeasure
from ...protocol.scale import UNITS, Dimension
from ...runtime.hub import Hub
from ...runtime.rights import Right, is_allowed
from ...statistics.recorder import has_recorder
from ...statistics.tables import Tables, reading
from ...statistics.uses import Recorded, SourceStatistic
from ...units import BASE_UNITS, shown_size
from ..past.feature import Past
from ..tariffs.actions import running_home
from ..tariffs.home import Home, Role
from ..tariffs.tariff import UNIT, local_date, unit_of
from ..tariffs.terms import Pricer


def price_now(home: Home, hub: Hub, meter: Meter) -> dict[str, Any] | None:
    """The one that its bill uses, and the next. None for a meter without a tariff."""
    terms, now = home.terms(hub, meter), time.time()
    if UNIT not in terms.now:
        return None
    steps = Pricer(home.record, now, now + DAY).quoted(terms, BilledTotal.COST)
    (_, price), *later = during(steps, now)
    if price is None:
        return {}
    unit = UNITS[unit_of(terms.now)]
    if unit.dimension is not price.dimension:
        is_energy = price.dimension is Dimension.ENERGY
        unit = UNITS[UnitOfMeasure.KWH if is_energy else UnitOfMeasure.CUBIC_METRE]
    shown: dict[str, Any] = {"amount": price.amount * unit.size, "unit": unit.total}
    for since, following in later[:1]:
        if following:
            shown["next"] = {
                "amount": following.amount * unit.size,
                "at": shown_time(since),
            }
    return shown


@websocket_command({vol.Required("type"): f"{DOMAIN}/list_meters"})
@async_response
async def list_meters(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    """What `get_costs` does not say of each meter."""
    if not is_allowed(hass, connection.user, Right.READ, msg):
        raise Unauthorized
    home = await running_home(hass)
    meters = [*filter(None, (_describe(home, *each) for each in home.meters()))]
    if has_recorder(hass):
        await reading(hass, partial(_add_first_days, meters))
    has_solar = any(kind == "solar" for _, kind in home.listed.values())
    connection.send_result(msg["id"], {"meters": meters, "has_solar": has_solar})


def _add_first_days(meters: list[dict[str, Any]], tables: Tables) -> None:
    """A period that began earlier is none to compare another with."""
    for each in meters:
        found = Recorded(
            tables, map(SourceStatistic, each["statistics"]), each["base_unit"], 0
        )
        each["first_day"] = found.first_row and str(local_date(found.first_row[0]))


def _describe(home: Home, hub: Hub, meter: Meter) -> dict[str, Any] | None:
    if not ((scale := meter.scale()) and (device := hub.device(meter.id))):
        return None
    role = home.role(hub, meter)
    if role is Role.UNLISTED:
        role = Role.SUPPLY if home.is_main(meter) else Role.APPLIANCE
    names = [e.statistic_id for e in home.origins(hub, meter, SUMMATION_DELIVERED)]
    faults = (each["faults"] for each in hub.feature(Past).for_card(meter))
    return {
        "device_id": device.id,
        "endpoint": meter.id.endpoint,
        "commodity": meter.commodity,
        "role": role,
        "base_unit": BASE_UNITS[scale.dimension],
        "size": shown_size(scale)[1],
        "statistics": names,
        "included_in": next(filter(None, map(home.parents.get, names)), None),
        "tiers": tiers_in_use(meter),
        "faults": sum(len(e["ids"]) for each in faults for e in each if not e["left"]),
    }
