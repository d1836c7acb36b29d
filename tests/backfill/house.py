"""Meters with a log, and what Home Assistant has made of it."""

from datetime import UTC, datetime
from fractions import Fraction
import time

from homeassistant.components.recorder import get_instance, statistics

from custom_components.se_metering.features.tariffs.feature import Tariffs
from custom_components.se_metering.meter import price_schedule
from custom_components.se_metering.protocol.enums import ProfileIntervalPeriod as Period
from simulator.metering import meter
from simulator.server.profile import LoadProfile

DOMAIN = "se_metering"
HOUR, DAY = 3600, 86400
DELIVERED, RECEIVED = "consumption_delivered", "consumption_received"
METERING, GET_PROFILE, GET_SAMPLES = 0x0702, 0x00, 0x08
NOON = int(datetime(2026, 6, 15, 12, tzinfo=UTC).timestamp())


def register(at):
    """Wh used by a true time. No two hours of a week are alike."""
    minutes = int(at) // 60
    weeks, minute = divmod(minutes, 7 * 1440)
    return weeks * 1_016_064 + minute * minute // 100


def logging_meter(*clusters, values=None, period=Period.MINUTES_15, days=1, **options):
    node = meter(values or {}, *clusters, **options)
    node.metering.reporting.sample_interval = 900
    node.profile = LoadProfile(node.metering, {0: register}, period, days)
    return node


def truth(start, end, total=register, divisor=1000):
    return {h: (total(h + HOUR) - total(h)) / divisor for h in range(start, end, HOUR)}


def iso(at):
    return datetime.fromtimestamp(at, UTC).isoformat()


def statistic_id(node, channel=DELIVERED):
    return f"{DOMAIN}:{node.ieee.replace(':', '')}_1_{channel}"


async def adopt(rig, *nodes):
    rig.zha_housekeeping = 1800
    await rig.start_zha()
    await rig.join(*nodes)
    await rig.add_integration()
    return nodes[0]


async def imported(rig, node):
    """Wait for the routine import that follows adoption or an outage."""
    await rig.advance(65)
    await rig.until(
        lambda: getattr(rig.state(node, "history_import"), "state", "") == "up_to_date",
        3000,
    )


async def advance_to(rig, at):
    await rig.advance(at - time.time())


async def call(rig, action, node, context=None, **data):
    data["device_id"] = rig.device_id(node)
    return await rig.hass.services.async_call(
        DOMAIN, action, data, blocking=True, return_response=True, context=context
    )


def configure(rig, node, **settings):
    subentry = next(
        s for s in rig.entry.subentries.values() if s.unique_id == f"{node.ieee}-1"
    )
    rig.hass.config_entries.async_update_subentry(rig.entry, subentry, data=settings)


async def hours(rig, node, channel=DELIVERED):
    """Each hour's change, as the Energy dashboard gets it from the recorder."""
    await rig.advance(0)
    name, start = statistic_id(node, channel), datetime.fromtimestamp(0, UTC)
    found = await get_instance(rig.hass).async_add_executor_job(
        statistics.statistics_during_period,
        rig.hass,
        start,
        None,
        {name},
        "hour",
        None,
        {"change"},
    )
    return {int(row["start"]): round(row["change"], 8) for row in found.get(name, ())}


async def unit_of(rig, node, channel=DELIVERED):
    name = statistic_id(node, channel)
    (found,) = await statistics.async_list_statistic_ids(rig.hass, {name})
    return found["statistics_unit_of_measurement"], found["unit_class"]


def log_requests(rig, node):
    return [
        entry
        for entry in rig.log.where(node, cluster=METERING).requests
        if not entry.zcl.general and entry.zcl.command in (GET_PROFILE, GET_SAMPLES)
    ]


def publish(rig, *periods):
    """The only meter names these prices, each with its start, end and currency."""
    hub = rig.entry.runtime_data
    (meter_id,) = hub.meters
    schedule = [
        price_schedule.PricePeriod(
            1, 1, start, end, 0, currency, Fraction(price), None, 0, "", 0
        )
        for start, end, price, currency in periods
    ]
    hub.feature(Tariffs).take_schedule(meter_id, price_schedule.Schedule(schedule))
