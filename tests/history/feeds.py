"""Example exports, and an ESPI reader that shares nothing with the writer."""

from datetime import UTC, datetime
from fractions import Fraction
from functools import cache
from io import StringIO
from zoneinfo import ZoneInfo

from lxml import etree

from custom_components.se_metering.history.espi import write_feed
from custom_components.se_metering.history.export import ExportedChannel, Usage
from custom_components.se_metering.history.series import ONE, Channel, Run, readings
from custom_components.se_metering.protocol.enums import (
    Commodity,
    UnitOfMeasure as Unit,
)
from custom_components.se_metering.protocol.scale import Scale
from tests.harness.shared import shared

NS = {"a": "http://www.w3.org/2005/Atom", "e": "http://naesb.org/espi"}
# Local midnight, the day before London's clocks go forward.
START = int(datetime(2026, 3, 28, tzinfo=UTC).timestamp())


def series(channel, *runs):
    scale = runs[0].scale
    return ExportedChannel(
        channel,
        scale.unit,
        lambda: readings(runs, lambda scale: scale.factor),
        round(scale.factor * ONE),
    )


def usage(commodity, *series, name="Meter", created=START + 400_000):
    zone = ZoneInfo("Europe/London")
    return Usage("00:11:22:33:44:55:66:77-1", name, commodity, zone, created, series)


WH = Scale(Unit.KWH, 1, 1000)
EXAMPLES = {
    "solar": usage(
        Commodity.ELECTRICITY,
        series(
            Channel.CONSUMPTION_DELIVERED,
            Run(START, 900, range(100, 200), WH),
            Run(START + 104 * 900, 900, range(7, 107), WH, uncertain=True),
        ),
        series(Channel.CONSUMPTION_RECEIVED, Run(START, 900, [0, 250] * 100, WH)),
    ),
    "gas": usage(
        Commodity.GAS,
        series(
            Channel.CONSUMPTION_DELIVERED,
            Run(START, 1800, range(100), Scale(Unit.CUBIC_METRE, 1, 100)),
        ),
    ),
    "water": usage(
        Commodity.WATER,
        series(
            Channel.CONSUMPTION_DELIVERED,
            Run(START, 3600, range(50), Scale(Unit.US_GALLON, 5, 1)),
        ),
    ),
}


def written(usage):
    out = StringIO()
    write_feed(out, usage)
    return out.getvalue().encode()


def parsed(usage):
    return etree.fromstring(written(usage))


@cache
def schema():
    return etree.XMLSchema(etree.parse(str(shared("green-button/schema/feed.xsd"))))


def find(element, path):
    return element.xpath(path, namespaces=NS)


def entries(feed, kind):
    return find(feed, f"a:entry[a:content/e:{kind}]")


def links(entry, rel):
    return find(entry, f"a:link[@rel='{rel}']/@href")


def number(element, name):
    (text,) = find(element, f".//e:{name}/text()")
    return int(text)


def related(feed, entry, kind, rel="self"):
    """The entries of a kind whose `rel` link is one of this entry's related links."""
    targets = set(links(entry, "related"))
    return [other for other in entries(feed, kind) if targets & set(links(other, rel))]


def values(feed):
    """Return {flow direction: [(start, duration, amount in the uom, quality)]}."""
    result = {}
    for meter_reading in entries(feed, "MeterReading"):
        (kind,) = related(feed, meter_reading, "ReadingType")
        factor = Fraction(10) ** number(kind, "powerOfTenMultiplier")
        default = number(kind, "defaultQuality")
        result[number(kind, "flowDirection")] = [
            (
                number(reading, "start"),
                number(reading, "duration"),
                number(reading, "value") * factor,
                int(next(iter(find(reading, ".//e:quality/text()")), default)),
            )
            for block in related(feed, meter_reading, "IntervalBlock", "up")
            for reading in find(block, ".//e:IntervalReading")
        ]
    return result
