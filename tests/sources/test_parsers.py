"""Odd values that no capture has."""

from fractions import Fraction

import pytest

from custom_components.se_metering.sources.eagle.answers import read_meter
from custom_components.se_metering.sources.emu2.fragments import (
    FragmentReader,
    Meters,
    to_profile,
    to_report,
)
from custom_components.se_metering.sources.gateway.base import RubbishError
from custom_components.se_metering.sources.glow.payloads import MeterReader
from simulator.gateways.house import as_xml

SCALE = {"Multiplier": "0x1", "Divisor": "0x3e8"}


def fragment(tag, **fields):
    (whole,) = FragmentReader().feed(as_xml(tag, fields).encode())
    return whole


@pytest.mark.parametrize(
    ("fields", "watts"),
    [
        ({"Demand": "0xfffa24", **SCALE}, -1500),
        ({"Demand": "0xfffffa24", **SCALE}, -1500),
        ({"Demand": "", **SCALE}, None),
        ({"Demand": "0x10", "Multiplier": "0x1"}, None),
        ({"Demand": "0x10", "Multiplier": "0xffffff", "Divisor": "0x1"}, None),
    ],
)
def test_an_emu2s_demand(fields, watts):
    report = to_report(fragment("INSTANTANEOUSDEMAND", **fields), 1)
    assert (report and report.values[0x0400]) == watts


def test_halves_of_two_fragments_are_not_joined():
    whole = as_xml("InstantaneousDemand", {"Demand": "0x10", **SCALE})
    head, tail = whole.partition("<Divisor>")[0], whole.partition("</Demand>")[2]
    assert FragmentReader().feed((head + tail).encode()) == []


def test_a_load_profile_is_scaled_and_keeps_its_gaps():
    head = {"Status": "0x00", "EndTime": "0x100", "ProfileIntervalPeriod": "2"}
    page = fragment("ProfileData", **head, IntervalData=["0x3", "0xffffff", "0x0"])
    assert to_profile(page, Fraction(1, 10)).intervals == (300, 0xFFFFFF, 0)
    with pytest.raises(RubbishError):
        to_profile(fragment("ProfileData", Status="0x00", IntervalData="0x3"), 1)


def test_without_a_list_the_first_meter_heard_is_kept():
    meters = Meters()
    heard = [fragment("PriceCluster", MeterMacId=mac) for mac in ("0x1", "0x2", "0x1")]
    assert list(map(meters.endpoint_of, heard)) == [1, None, 1]
    # Of two, one that has not said what it counts may be the gas meter.
    meters.take_list(fragment("MeterList", MeterMacId=["0x1", "0x2"]))
    assert meters.endpoint_of(heard[0]) is None
    assert meters.endpoint_of(fragment("PriceCluster")) is None


@pytest.mark.parametrize(
    ("value", "watts"),
    [("1500 W", 1500), ("16775.716", -1500), ("-8388.608", None), ("1.5 kVA", None)],
)
def test_an_eagles_demand(value, watts):
    variable = {"Name": "zigbee:InstantaneousDemand", "Value": value}
    answer = read_meter(as_xml("Device", {"Variable": variable}))
    assert answer.report.values[0x0400] == watts


def test_a_glows_gas_periods_can_be_true_volumes():
    payload = (
        b'{"gasmeter":{"energy":{"import":{"cumulativevol":10.5,"day":11.2,'
        b'"dayvol":1.0,"dayweekmonthvolunits":"m3"}}}}'
    )
    values = MeterReader("gasmeter").read(payload, 0).values
    assert (values[0x0000], values[0x0401], values[0x0C01]) == (10_500, 1000, 11_200)
