"""Writes a Green Button (NAESB ESPI) feed."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, time, timedelta, tzinfo
from io import TextIOBase
from math import gcd
import re
from typing import NamedTuple
from uuid import UUID, uuid5
from xml.sax.saxutils import XMLGenerator
from xml.sax.xmlreader import AttributesImpl

from ..protocol.enums import Commodity, UnitOfMeasure as Unit
from ..protocol.scale import MAX_DECIMALS
from .local_time import local_time
from .series import Channel, Quality, Reading
from .usage import Series, Usage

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
_NO_ATTRIBUTES = AttributesImpl({})


class _Survey(NamedTuple):
    """What must be known of a series before its first value can be written."""

    readings: int
    length: int
    quality: Quality
    power: int
    tick: int
    """The amount that a value of 1 stands for."""


def _survey(series: Series) -> _Survey | None:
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


def _days(series: Iterable[Reading], zone: tzinfo) -> Iterator[list[Reading]]:
    block: list[Reading] = []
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


def _markup_of(block: list[Reading], tick: int) -> str:
    """Nearly all of a feed. It holds only whole numbers, so nothing needs escaping."""
    parts = [f"<interval>{_period(block[0].start, block[-1].end)}</interval>"]
    for start, end, amount, quality in block:
        parts.append(
            f"<IntervalReading>{_MARKS[quality]}"
            f"<timePeriod>{_period(start, end)}</timePeriod>"
            f"<value>{(amount + tick // 2) // tick:d}</value></IntervalReading>"
        )
    return "".join(parts)


def _period(start: int, end: int) -> str:
    return f"<duration>{end - start:d}</duration><start>{start:d}</start>"


class _Feed:
    def __init__(self, out: TextIOBase, usage: Usage) -> None:
        self._xml = XMLGenerator(out, "utf-8", short_empty_elements=True)
        self._usage = usage
        self._name = _NOT_XML.sub("\ufffd", usage.name)
        self._id = uuid5(_ID_NAMESPACE, usage.meter)
        self._points = f"{_ROOT}/RetailCustomer/{self._id.hex[:8]}/UsagePoint"
        self._point = f"{self._points}/{self._id}"
        self._created = datetime.fromtimestamp(usage.created, UTC)
        self._stamp = f"{self._created:%Y-%m-%dT%H:%M:%SZ}"

    def write(self) -> int:
        count = 0
        self._xml.startDocument()
        with self._element("feed", xmlns=ATOM):
            self._leaf("id", self._id.urn)
            self._leaf("title", self._name)
            self._leaf("updated", self._stamp)
            with self._element("author"):
                self._leaf("name", "SE Metering")
            self._link("self", f"{_ROOT}/Batch/{self._id}")
            self._usage_point()
            for series in self._usage.series:
                # A MeterReading without readings would fail certification.
                if survey := _survey(series):
                    self._meter_reading(series, survey)
                    count += survey.readings
        self._xml.endDocument()
        return count

    def _usage_point(self) -> None:
        usage = self._usage
        rules = f"{_ROOT}/LocalTimeParameters/{self._id}"
        related = (f"{self._point}/MeterReading", rules)
        with self._entry("UsagePoint", self._point, self._name, related):
            if usage.commodity in _SERVICE_KINDS:
                with self._element("ServiceCategory"):
                    self._leaf("kind", _SERVICE_KINDS[usage.commodity])
        local = local_time(usage.zone, self._created.year)
        with self._entry("LocalTimeParameters", rules, str(usage.zone)):
            self._leaf("dstEndRule", f"{local.end_rule:08X}")
            self._leaf("dstOffset", local.saving)
            self._leaf("dstStartRule", f"{local.start_rule:08X}")
            self._leaf("tzOffset", local.offset)

    def _meter_reading(self, series: Series, survey: _Survey) -> None:
        identifier = uuid5(self._id, series.channel)
        path = f"{self._point}/MeterReading/{identifier}"
        reading_type = f"{_ROOT}/ReadingType/{identifier}"
        blocks, title = f"{path}/IntervalBlock", _TITLES[series.channel]
        measure = MEASURES[series.unit]
        with self._entry("MeterReading", path, title, (blocks, reading_type)):
            pass
        with self._entry("ReadingType", reading_type, title):
            self._leaf("accumulationBehaviour", _PER_INTERVAL)
            self._leaf("commodity", _COMMODITIES[self._usage.commodity])
            self._leaf("dataQualifier", _NORMAL)
            self._leaf("defaultQuality", _QUALITIES[survey.quality])
            self._leaf(
                "flowDirection", _REVERSE if series.channel.is_received else _FORWARD
            )
            self._leaf("intervalLength", survey.length)
            self._leaf("kind", measure.kind)
            self._leaf("powerOfTenMultiplier", survey.power)
            self._leaf("uom", measure.uom)
        for block in _days(series.readings(), self._usage.zone):
            day = datetime.fromtimestamp(block[0].start, self._usage.zone).date()
            href = f"{blocks}/{day:%Y%m%d}"
            with self._entry("IntervalBlock", href, f"{title}, {day}", (path,)):
                # The generator's only way to write text as it is.
                self._xml.ignorableWhitespace(_markup_of(block, survey.tick))

    @contextmanager
    def _entry(
        self, kind: str, href: str, title: str, related: Sequence[str] = ()
    ) -> Iterator[None]:
        self._xml.ignorableWhitespace("\n")
        with self._element("entry"):
            self._leaf("id", uuid5(self._id, href).urn)
            self._link("self", href)
            self._link("up", href.rpartition("/")[0])
            for other in related:
                self._link("related", other)
            self._leaf("title", title)
            with self._element("content"), self._element(kind, xmlns=ESPI):
                yield
            self._leaf("published", self._stamp)
            self._leaf("updated", self._stamp)

    @contextmanager
    def _element(self, name: str, **attributes: str) -> Iterator[None]:
        self._xml.startElement(name, AttributesImpl(attributes))
        yield
        self._xml.endElement(name)

    def _link(self, rel: str, href: str) -> None:
        with self._element("link", rel=rel, href=href):
            pass

    def _leaf(self, name: str, value: int | str) -> None:
        self._xml.startElement(name, _NO_ATTRIBUTES)
        self._xml.characters(str(value))
        self._xml.endElement(name)


def write_feed(out: TextIOBase, usage: Usage) -> int:
    """Write a feed to a UTF-8 text file, and return the number of readings."""
    return _Feed(out, usage).write()
