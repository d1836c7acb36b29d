"""What a Glow, an EMU-2 or an Eagle sends."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
import json
from xml.etree.ElementTree import tostring

from custom_components.se_metering.protocol.attributes import ATTRIBUTES
from custom_components.se_metering.protocol.messaging import DisplayMessage
from custom_components.se_metering.sources.eagle.answers import (
    connected_meter,
    read_meter,
)
from custom_components.se_metering.sources.emu2.fragments import (
    FragmentReader,
    Meters,
    to_profile,
    to_report,
)
from custom_components.se_metering.sources.gateway.base import (
    GatewayError,
    RubbishError,
)
from custom_components.se_metering.sources.gateway.report import (
    NO_TOTAL,
    Report,
    publish_price,
)
from custom_components.se_metering.sources.glow.payloads import (
    METERS,
    MeterReader,
    read_state,
)
from simulator.gateways import eagle, emu2, glow
from simulator.gateways.house import House, Message, as_xml

MAX_SIZE = 5000
STEPS = 5000, 40
MEMORY = 100_000, 300

_GLOW, _EMU2, _EAGLE = _KINDS = range(3)


def run(data: bytes) -> None:
    read = (_glow, _emu2, _eagle)[int.from_bytes(data[:1]) % len(_KINDS)]
    for report in read(data[1:]):
        assert report.values.keys() <= ATTRIBUTES.keys()
        for count in report.readings.values():
            assert isinstance(count, int)
            assert abs(count) < NO_TOTAL
        if report.price:
            assert report.price.label.isprintable()
            publish_price(report.price)
        if isinstance(message := report.message, DisplayMessage):
            # Its text is shown and never sent, so it may be longer than a frame's.
            assert message.message
            assert message.message.decode().isprintable()
            replace(message, message=b"").encode()


def _glow(payload: bytes) -> Iterator[Report]:
    with suppress(RubbishError):
        read_state(payload)
    for name in METERS:
        with suppress(RubbishError):
            yield MeterReader(name).read(payload, 0)


def _emu2(data: bytes) -> Iterator[Report]:
    fragments, reader, meters = FragmentReader().feed(data), FragmentReader(), Meters()
    # A serial port cuts anywhere, which must change nothing.
    pieces = (data[at : at + 97] for at in range(0, len(data), 97))
    again = [each for piece in pieces for each in reader.feed(piece)]
    assert list(map(tostring, again)) == list(map(tostring, fragments))
    for fragment in fragments:
        meters.take_info(fragment)
        meters.take_list(fragment)
        with suppress(RubbishError):
            to_profile(fragment, Fraction(1, 1000))
        if report := to_report(fragment, meters.endpoint_of(fragment) or 1):
            yield report


def _eagle(data: bytes) -> Iterator[Report]:
    text = data.decode(errors="replace")
    with suppress(RubbishError):
        connected_meter(text)
    with suppress(GatewayError):
        yield read_meter(text).report


def seeds() -> Iterator[bytes]:
    house = House()
    house.message = Message(1, "Rates & dates")
    display = glow.Glow(house, glow.Broker())
    for message in (display.state(), display.electricity(), display.gas()):
        yield bytes([_GLOW]) + json.dumps(message).encode()
    stick = emu2.Emu2(house)
    page = {"EndTime": "0x0", "NumberOfPeriods": "0x3", "IntervalChannel": "Received"}
    for fragment in (
        *(stick.demand(), stick.summation(), stick.price(), stick.message()),
        ("ProfileData", stick.profile(emu2.METER, page)),
        ("MeterInfo", {"MeterMacId": emu2.GAS_METER, "MeterType": "gas"}),
    ):
        yield bytes([_EMU2]) + as_xml(*fragment).encode()
    for name in ("device_list", "device_query"):
        answer = eagle.Eagle(house).respond(name, eagle.METER)
        yield bytes([_EAGLE]) + str(answer.text).encode()
