"""Writes a Green Button (NAESB ESPI) feed."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, time, timedelta, tzinfo
from io import TextIOBase
from math import gcd
import re
from typing import NamedTuple
from uuid import UUID, uuid5
from xml.sax.saxutils import escape

from ..protocol.currencies import NUMBERS
from ..protocol.enums import Commodity, UnitOfMeasure as Unit
from ..protocol.scale import MAX_DECIMALS
from .export import ExportedChannel, Usage
from .local_time import local_time
from .series import Channel, IntervalReading, Quality

ATOM = "http://www.w3.org/2005/Atom"
ESPI = "http://naesb.org/espi"
_ROOT = "/espi/1_1/resource"
# Changing this changes every id that was ever exported.
_ID_NAMESPACE = UUID("0b0f6f0e-52f3-4c57-9d0c-6b1f4a7e0702")

_ENERGY, _VOLUME = 12, 58
_PER_INTERVAL, _NORMAL = 4, 12
_FORWARD, _REVERSE = 1, 19
_POWERS = (-12, -9, -6, -3, -2, -1, 0, 1, 2, 3, 6, 9, 12)
_MAX_VALUE = 2**47 - 1
_PER_COST = 100_000
"""A cost is in hundred-thousandths of its currency."""


class _Measure(NamedTuple):
    uom: int
    power: int
    """The meter's unit is ten to this power of ESPI's."""
    kind: int


MEASURES = {
    Unit.KWH: _Measure(72, 3, _ENERGY),
    Unit.KVARH: _Measure(73, 3, _ENERGY),
    Unit.BTU: _Measure(132, 0, _ENERGY),
    Unit.MEGAJOULE: _Measure(31, 6, _ENERGY),
    Unit.CUBIC_METRE: _Measure(42, 0, _VOLUME),
    Unit.CUBIC_FOOT: _Measure(119, 0, _VOLUME),
    Unit.CCF: _Measure(119, 2, _VOLUME),
    Unit.MCF: _Measure(119, 3, _VOLUME),
    Unit.US_GALLON: _Measure(128, 0, _VOLUME),
    Unit.IMPERIAL_GALLON: _Measure(130, 0, _VOLUME),
    Unit.LITRE: _Measure(134, 0, _VOLUME),
    Unit.UNITLESS: _Measure(111, 0, 0),
}
# ESPI has no service for cooling; heat is the nearest.
_SERVICE_KINDS = {
    Commodity.ELECTRICITY: 0,
    Commodity.GAS: 1,
    Commodity.WATER: 2,
    Commodity.HEAT: 4,
    Commodity.COOLING: 4,
}
_COMMODITIES = {
    Commodity.ELECTRICITY: 1,
    Commodity.GAS: 7,
    Commodity.WATER: 9,
    Commodity.HEAT: 12,
    Commodity.COOLING: 13,
    Commodity.OTHER: 0,
}
_QUALITIES = {
    Quality.MEASURED: 0,
    Quality.DERIVED: 11,
    Quality.ESTIMATED: 9,
    Quality.UNCERTAIN: 10,
}
_MARKS = {
    quality: f"<ReadingQuality><quality>{code}</quality></ReadingQuality>"
    for quality, code in _QUALITIES.items()
} | {Quality.MEASURED: ""}
_TITLES = {
    Channel.CONSUMPTION_DELIVERED: "Delivered",
    Channel.CONSUMPTION_RECEIVED: "Received",
    Channel.REACTIVE_CONSUMPTION_DELIVERED: "Reactive, delivered",
    Channel.REACTIVE_CONSUMPTION_RECEIVED: "Reactive, received",
}
_NOT_XML = re.compile(r"[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class _Survey(NamedTuple):
    """What must be known of a series before its first value can be written."""

    readings: int
    length: int
    quality: Quality
    power: int
    tick: int
    """The amount that a value of 1 stands for."""


def _survey(series: ExportedChannel) -> _Survey | None:
    lengths: Counter[int] = Counter()
    common, largest, best = series.step, 0, max(Quality)
    for start, end, amount, quality in series.readings():
        lengths[end - start] += 1
        common = gcd(common, amount)
        largest, best = max(largest, abs(amount)), min(best, quality)
    if not lengths:
        return None
    lowest = MEASURES[series.unit].power - MAX_DECIMALS
    ticks = {power: 10 ** (power - lowest) for power in _POWERS if power >= lowest}
    fitting = [power for power, tick in ticks.items() if largest // tick < _MAX_VALUE]
    exact = [power for power in fitting if power <= 0 and common % ticks[power] == 0]
    power = max(exact, default=fitting[0])
    length = lengths.most_common(1)[0][0]
    return _Survey(lengths.total(), length, best, power, ticks[power])


def _days(
    series: Iterable[IntervalReading], zone: tzinfo
) -> Iterator[list[IntervalReading]]:
    block: list[IntervalReading] = []
    midnight = 0.0
    for reading in series:
        if reading.start >= midnight:
            if block:
                yield block
            block = []
            day = datetime.fromtimestamp(reading.start, zone).date()
            midnight = datetime.combine(day + timedelta(1), time(), zone).timestamp()
        block.append(reading)
    yield block


def _markup_of(block: list[IntervalReading], tick: int, series: ExportedChannel) -> str:
    """Nearly all of a feed. It holds only whole numbers, so nothing needs escaping."""
    parts = [f"<interval>{_period(block[0].start, block[-1].end)}</interval>"]
    for reading in block:
        start, end, amount, quality = reading
        money = series.cost(reading) if series.cost else None
        cost = "" if money is None else f"<cost>{round(money * _PER_COST):d}</cost>"
        parts.append(
            f"<IntervalReading>{cost}{_MARKS[quality]}"
            f"<timePeriod>{_period(start, end)}</timePeriod>"
            f"<value>{(amount + tick // 2) // tick:d}</value></IntervalReading>"
        )
    return "".join(parts)


def _period(start: int, end: int) -> str:
    return f"<duration>{end - start:d}</duration><start>{start:d}</start>"


def _elements(**values: int | str) -> str:
    return "".join(
        f"<{name}>{escape(str(value))}</{name}>" for name, value in values.items()
    )


def _link(rel: str, href: str) -> str:
    return f'<link rel="{rel}" href="{href}"/>'


class _Feed:
    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self._name = _NOT_XML.sub("\ufffd", usage.name)
        self._id = uuid5(_ID_NAMESPACE, usage.meter)
        self._point = f"{_ROOT}/RetailCustomer/{self._id.hex[:8]}/UsagePoint/{self._id}"
        self._created = datetime.fromtimestamp(usage.created, UTC)
        self._stamp = f"{self._created:%Y-%m-%dT%H:%M:%SZ}"

    def head(self) -> Iterator[str]:
        usage = self._usage
        yield f'<?xml version="1.0" encoding="utf-8"?>\n<feed xmlns="{ATOM}">'
        yield _elements(id=self._id.urn, title=self._name, updated=self._stamp)
        yield "<author><name>SE Metering</name></author>"
        yield _link("self", f"{_ROOT}/Batch/{self._id}")
        rules = f"{_ROOT}/LocalTimeParameters/{self._id}"
        related, category = (f"{self._point}/MeterReading", rules), ""
        if (kind := _SERVICE_KINDS.get(usage.commodity)) is not None:
            category = f"<ServiceCategory>{_elements(kind=kind)}</ServiceCategory>"
        yield self._entry("UsagePoint", self._point, self._name, category, related)
        local = local_time(usage.zone, self._created.year)
        parameters = _elements(
            dstEndRule=f"{local.end_rule:08X}",
            dstOffset=local.saving,
            dstStartRule=f"{local.start_rule:08X}",
            tzOffset=local.offset,
        )
        yield self._entry("LocalTimeParameters", rules, str(usage.zone), parameters)

    def meter_reading(self, series: ExportedChannel, survey: _Survey) -> Iterator[str]:
        identifier = uuid5(self._id, series.channel)
        path = f"{self._point}/MeterReading/{identifier}"
        reading_type = f"{_ROOT}/ReadingType/{identifier}"
        blocks, title = f"{path}/IntervalBlock", _TITLES[series.channel]
        yield self._entry("MeterReading", path, title, "", (blocks, reading_type))
        currency = NUMBERS.get(self._usage.currency or "")
        description = _elements(
            accumulationBehaviour=_PER_INTERVAL,
            commodity=_COMMODITIES[self._usage.commodity],
            **{"currency": currency} if series.cost and currency else {},
            dataQualifier=_NORMAL,
            defaultQuality=_QUALITIES[survey.quality],
            flowDirection=_REVERSE if series.channel.is_received else _FORWARD,
            intervalLength=survey.length,
            kind=MEASURES[series.unit].kind,
            powerOfTenMultiplier=survey.power,
            uom=MEASURES[series.unit].uom,
        )
        yield self._entry("ReadingType", reading_type, title, description)
        for block in _days(series.readings(), self._usage.zone):
            day = datetime.fromtimestamp(block[0].start, self._usage.zone).date()
            href, content = (
                f"{blocks}/{day:%Y%m%d}",
                _markup_of(block, survey.tick, series),
            )
            yield self._entry("IntervalBlock", href, f"{title}, {day}", content, [path])

    def _entry(
        self, kind: str, href: str, title: str, markup: str, related: Sequence[str] = ()
    ) -> str:
        links = [_link("self", href), _link("up", href.rpartition("/")[0])]
        links += (_link("related", other) for other in related)
        return (
            f"\n<entry>{_elements(id=uuid5(self._id, href).urn)}"
            f"{''.join(links)}{_elements(title=title)}"
            f'<content><{kind} xmlns="{ESPI}">{markup}</{kind}></content>'
            f"{_elements(published=self._stamp, updated=self._stamp)}</entry>"
        )


def write_feed(out: TextIOBase, usage: Usage) -> int:
    """Write a feed to a UTF-8 text file, and return the number of readings."""
    feed, count = _Feed(usage), 0
    out.writelines(feed.head())
    for series in usage.series:
        # A MeterReading without readings would fail certification.
        if survey := _survey(series):
            out.writelines(feed.meter_reading(series, survey))
            count += survey.readings
    out.write("</feed>")
    return count
