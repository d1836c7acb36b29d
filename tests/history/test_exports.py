"""Feeds and spreadsheets, read back by outside tools."""

import csv
from dataclasses import replace
from enum import Enum
from fractions import Fraction
from io import BytesIO, StringIO
from zoneinfo import ZoneInfo

from greenbutton_objects import enums
from greenbutton_objects.parse import parse_feed
import pytest

from custom_components.se_metering.history.export import write_csv
from custom_components.se_metering.history.local_time import local_time
from custom_components.se_metering.history.series import Channel, Run
from custom_components.se_metering.protocol.enums import (
    Commodity,
    UnitOfMeasure as Unit,
)
from custom_components.se_metering.protocol.scale import Scale

from .feeds import (
    EXAMPLES,
    START,
    WH,
    entries,
    find,
    number,
    parsed,
    schema,
    series,
    usage,
    values,
    written,
)

DELIVERED = Channel.CONSUMPTION_DELIVERED
EXPECTED = {
    "solar": {
        1: [(START + n * 900, 900, 100 + n, 0) for n in range(100)]
        + [(START + (104 + n) * 900, 900, 7 + n, 10) for n in range(100)],
        19: [(START + n * 900, 900, n % 2 * 250, 0) for n in range(200)],
    },
    "gas": {1: [(START + n * 1800, 1800, Fraction(n, 100), 0) for n in range(100)]},
    "water": {1: [(START + n * 3600, 3600, 5 * n, 0) for n in range(50)]},
}


@pytest.mark.parametrize(
    ("name", "service", "codes"),
    [("solar", 0, (1, 12, 72)), ("gas", 1, (7, 58, 42)), ("water", 2, (9, 58, 128))],
)
def test_a_feed_is_valid_and_holds_the_readings(name, service, codes):
    feed = parsed(EXAMPLES[name])
    schema().assertValid(feed)
    assert values(feed) == EXPECTED[name]
    assert number(entries(feed, "UsagePoint")[0], "kind") == service
    for kind in entries(feed, "ReadingType"):
        assert tuple(number(kind, n) for n in ("commodity", "kind", "uom")) == codes
    assert find(feed, ".//e:LocalTimeParameters/*/text()") == [
        "AE0E2000",
        "3600",
        "3E0E1000",
        "0",
    ]


@pytest.mark.parametrize("name", EXAMPLES)
def test_greenbutton_objects_reads_the_same_readings(name, monkeypatch):
    if name != "solar":
        # The package's list of kinds predates the schema's code for volume.
        monkeypatch.setattr(enums, "KindType", Enum("KindType", {"volume": 58}))
    (point,) = parse_feed(BytesIO(written(EXAMPLES[name])))
    assert {
        meter_reading.readingType.flowDirection.value: [
            (
                reading.timePeriod.start.timestamp(),
                reading.timePeriod.duration.seconds,
                Fraction(str(round(reading.value, 9))),
                max((q.quality.value for q in reading.readingQualities), default=0),
            )
            for reading in meter_reading.intervalReadings
        ]
        for meter_reading in point.meterReadings
    } == EXPECTED[name]


@pytest.mark.parametrize(
    ("scale", "count", "uom", "amount"),
    [
        (Scale(Unit.KWH, 1, 512), 3, 72, "5.859375"),
        (Scale(Unit.KWH, 1, 3), 2, 72, "666.666667"),
        (Scale(Unit.KWH, 0xFFFFFF, 1), 0xFFFFFE, 72, "281474926379010000"),
        (Scale(Unit.CCF, 1, 100), 7, 119, "7"),
        (Scale(Unit.MCF), 7, 119, "7000"),
        (Scale(Unit.CUBIC_FOOT), 7, 119, "7"),
        (Scale(Unit.MEGAJOULE, 1, 10), 7, 31, "700000"),
        (Scale(Unit.BTU), 7, 132, "7"),
        (Scale(Unit.LITRE, 1, 10), 7, 134, "0.7"),
        (Scale(Unit.IMPERIAL_GALLON), 7, 130, "7"),
        (Scale(Unit.KVARH, 1, 1000), 7, 73, "7"),
        (Scale(Unit.UNITLESS), 7, 111, "7"),
    ],
)
def test_units(scale, count, uom, amount):
    feed = parsed(
        usage(Commodity.OTHER, series(DELIVERED, Run(START, 900, [count], scale)))
    )
    schema().assertValid(feed)
    assert number(feed, "uom") == uom
    # The largest possible interval has more digits than a value can hold.
    assert values(feed)[1][0][2] == pytest.approx(Fraction(amount), rel=1e-10, abs=0)


def test_blocks_are_local_days_and_ids_are_stable():
    solar = EXAMPLES["solar"]
    feed = parsed(solar)
    days = find(feed, ".//e:interval/e:duration/text()")
    assert days[:2] == [str(24 * 3600), str(23 * 3600)]

    def ids(feed):
        return set(find(feed, ".//a:id/text()"))

    part = series(DELIVERED, Run(START + 90_000, 900, [5], WH))
    later = replace(solar, name="Renamed", created=START + 10**7, series=[part])
    assert ids(parsed(later)) < ids(feed)
    assert not ids(parsed(replace(solar, meter="other-1"))) & ids(feed)
    assert b"00:11:22" not in written(solar)


def test_a_name_stays_text_and_an_empty_channel_is_left_out():
    solar = EXAMPLES["solar"]
    empty = replace(solar.series[1], readings=lambda: iter(()))
    feed = parsed(
        replace(solar, name="</title><b>&\0é", series=[solar.series[0], empty])
    )
    schema().assertValid(feed)
    assert find(feed, "a:title/text()") == ["</title><b>&\ufffdé"]
    assert list(values(feed)) == [1]


@pytest.mark.parametrize(
    ("zone", "expected"),
    [
        ("America/Los_Angeles", (-28800, 3600, 0x360E2000, 0xB40E2000)),
        ("Europe/London", (0, 3600, 0x3E0E1000, 0xAE0E2000)),
        ("Europe/Dublin", (0, 3600, 0x3E0E1000, 0xAE0E2000)),
        ("Europe/Berlin", (3600, 3600, 0x3E0E2000, 0xAE0E3000)),
        ("Australia/Adelaide", (34200, 3600, 0xA40E2000, 0x440E3000)),
        ("Australia/Lord_Howe", (37800, 1800, 0xA40E2000, 0x440E2000)),
        # The Friday on or after 23 March.
        ("Asia/Jerusalem", (7200, 3600, 0x337A2000, 0xAE0E2000)),
        ("Pacific/Chatham", (45900, 3600, 0x9E0E2A8C, 0x440E3A8C)),
        ("Asia/Kolkata", (19800, 0, 0xFFFFFFFF, 0xFFFFFFFF)),
    ],
)
def test_local_time_rules(zone, expected):
    assert local_time(ZoneInfo(zone), 2026) == expected


def test_csv():
    runs = (
        Run(START + 86400, 1800, [1, 100_000], Scale(Unit.KWH, 1, 10**7)),
        Run(START + 93600, 1800, [20_000], WH, uncertain=True),
    )
    out = StringIO()
    assert write_csv(out, usage(Commodity.ELECTRICITY, series(DELIVERED, *runs))) == 3
    channel = "consumption_delivered"
    assert list(csv.reader(StringIO(out.getvalue()))) == [
        ["start", "end", "channel", "value", "unit", "quality", "cost"],
        [
            "2026-03-29T00:00:00+00:00",
            "2026-03-29T00:30:00+00:00",
            channel,
            "0.0000001",
            "kWh",
            "measured",
            "",
        ],
        [
            "2026-03-29T00:30:00+00:00",
            "2026-03-29T02:00:00+01:00",
            channel,
            "0.01",
            "kWh",
            "measured",
            "",
        ],
        [
            "2026-03-29T03:00:00+01:00",
            "2026-03-29T03:30:00+01:00",
            channel,
            "20",
            "kWh",
            "uncertain",
            "",
        ],
    ]
