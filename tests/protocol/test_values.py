"""Frames, records and scaling. The bytes are written out from the ZCL's layouts."""

from fractions import Fraction

from hypothesis import given, settings, strategies as st
import pytest

from custom_components.se_metering.protocol import zcl
from custom_components.se_metering.protocol.attributes import ATTRIBUTES
from custom_components.se_metering.protocol.datatypes import (
    DataType as Type,
    MalformedError,
    decode_value,
    encode_value,
)
from custom_components.se_metering.protocol.scale import (
    Formatting,
    display_precision,
    to_decimal,
)
from custom_components.se_metering.protocol.values import from_bcd, to_raw


def test_header_with_a_manufacturer_code():
    data = bytes.fromhex("1c 1510 2a 0a 0203")
    frame = zcl.Frame.decode(data)
    assert frame == zcl.Frame(0x0A, b"\x02\x03", False, True, 0x2A, 0x1015, True)
    assert frame.encode() == data
    assert frame.default_response(0x86).encode() == bytes.fromhex("14 1510 2a 0b 0a86")


@pytest.mark.parametrize("data", ["", "18", "182a", "1c15102a", "1a2a0a"])
def test_a_short_or_reserved_header_is_malformed(data):
    with pytest.raises(MalformedError):
        zcl.Frame.decode(bytes.fromhex(data))


@pytest.mark.parametrize(
    ("kind", "data", "value"),
    [
        (Type.UINT48, "010000000080", 0x800000000001),
        (Type.INT24, "effcff", -785),
        (Type.SINGLE, "0000c03f", 1.5),
        (Type.STRING, "024843", b"HC"),
        (Type.OCTSTR16, "0100ff", b"\xff"),
        (Type.OCTSTR, "ff", None),
        (Type.KEY128, "ff" * 16, b"\xff" * 16),
        (Type.NO_DATA, "", None),
    ],
)
def test_values(kind, data, value):
    assert decode_value(kind, bytes.fromhex(data)) == (value, len(data) // 2)
    assert encode_value(kind, value).hex() == data


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        (Type.UINT8, 256),
        (Type.UINT8, b"1"),
        (Type.STRING, 1),
        (Type.STRING, bytes(255)),
    ],
)
def test_a_value_that_does_not_fit_is_refused(kind, value):
    with pytest.raises(ValueError, match="does not fit"):
        encode_value(kind, value)


@pytest.mark.parametrize("tail", ["00042a01", "0004", "00044c0100", "200042054843"])
def test_records_before_a_bad_one_are_kept(tail):
    payload = bytes.fromhex("0000 25 390500000000" + tail)
    assert zcl.decode_records(payload) == [zcl.AttributeRecord(0, Type.UINT48, 1337)]


def test_general_payloads():
    entry = zcl.Reporting(0x0401, Type.UINT24, 30, 900)
    status = zcl.Reporting(0x0200, Type.MAP8, 1, 900)
    assert (
        zcl.encode_reporting([entry, status]).hex(" ", -11)
        == "000104221e008403010000 0000021801008403"
    )
    assert zcl.decode_discover_response(bytes.fromhex("01 000025 0004")) == (
        False,
        {0: 0x25},
    )
    assert zcl.decode_write_failures(bytes.fromhex("88 0008")) == {0x0800: 0x88}
    for decode in (zcl.decode_discover_response, zcl.decode_write_failures):
        with pytest.raises(MalformedError):
            decode(b"")


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.binary(max_size=40), st.booleans())
def test_any_bytes_decode_to_records_that_were_in_them(payload, with_status):
    for record in zcl.decode_records(payload, with_status=with_status):
        assert record.id.to_bytes(2, "little") in payload


@pytest.mark.parametrize(
    ("attribute_id", "value", "sent_as", "raw"),
    [
        (0x0000, 2**48 - 1, Type.UINT48, None),
        (0x0000, 2**32 - 1, Type.UINT32, None),
        (0x0000, 2**48 - 1, Type.UINT64, None),
        (0x0000, 2**32 - 1, Type.UINT48, 2**32 - 1),
        (0x0000, 7, Type.INT32, 7),
        (0x0000, -7, Type.INT32, None),
        (0x0000, 7.0, Type.SINGLE, 7),
        (0x0000, float("nan"), Type.SINGLE, None),
        (0x0400, -1, Type.INT24, -1),
        (0x0400, -(2**23), Type.INT32, None),
        (0x0400, 40000, Type.UINT16, 40000),
        (0x0400, 2**32 - 785, Type.UINT32, None),
        (0x0400, 2**24 - 785, Type.DATA24, -785),
        (0x0400, 2**23, Type.DATA24, None),
        (0x0200, 0xFF, Type.UINT8, 0xFF),
        (0x0306, 0xFF, Type.MAP8, None),
        (0x0020, b"HC..", Type.STRING, "HC.."),
        (0x0308, b"AB\0\0", Type.OCTSTR, "AB"),
        (0x0308, b"\xff\x01", Type.OCTSTR, "ff01"),
        (0x0308, b"a\nb", Type.OCTSTR, "610a62"),
    ],
)
def test_raw_values(attribute_id, value, sent_as, raw):
    assert to_raw(ATTRIBUTES[attribute_id], value, sent_as) == raw


def test_bcd():
    assert [from_bcd(each) for each in (0x001234, 0x12A4, -0x12, 1.5)] == [
        1234,
        None,
        None,
        None,
    ]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(3, 10), "0.3"),
        (Fraction(1000), "1000"),
        (Fraction(0), "0"),
        (Fraction(-2, 3), "-0.666666667"),
    ],
)
def test_decimals_are_plain(value, text):
    assert str(to_decimal(value)) == text


@pytest.mark.parametrize(
    ("byte", "value", "shown"),
    [
        (0x28, "137352.963", "37352"),
        (0x92, "12.378", "12.37"),
        (0x29, "-3.25", "-00003.2"),
        (0x00, "512.7", "512"),
    ],
)
def test_display(byte, value, shown):
    assert Formatting.decode(byte).display(Fraction(value)) == shown


@pytest.mark.parametrize(
    ("divisor", "byte", "decimals"),
    [(1, 0x00, 0), (100, 0xF8, 2), (10**6, 0x00, 3), (10**4, 0x05, 5), (3, 0, 3)],
)
def test_precision(divisor, byte, decimals):
    assert display_precision(Fraction(1, divisor), Formatting.decode(byte)) == decimals
