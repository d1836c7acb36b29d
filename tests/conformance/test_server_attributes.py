"""Cases 01G, 01S and 07S of the Metering test specification, on simulated meters."""

import csv
from fractions import Fraction

import pytest

from simulator.household import full_meter, plug
from simulator.metering import meter
from simulator.server.profile import LoadProfile

SUCCESS, UNSUPPORTED_ATTRIBUTE, READ_ONLY = 0x00, 0x86, 0x88
DEPRECATED = 0x0010
OCTET_STRING = 0x41
# The standard's limits, where they are narrower than the type.
RANGES = {
    0x0006: range(-100, 101),
    0x0201: range(101),
    0x0300: [*range(0x0E), *range(0x80, 0x8E)],
    0xFFFD: range(1, 0xFFFF),
    0xFFFE: range(2),
}


@pytest.fixture
def rows(shared):
    with shared("spec/metering-attributes.csv").open(encoding="utf-8") as file:
        return {
            attribute: row
            for row in csv.DictReader(file)
            if row["side"] == "server"
            and (attribute := int(row["id"], 16)) != DEPRECATED
        }


async def read_write_and_read_back(client, node, attribute, row):
    """Run steps 1 to 2b, which are also 3 to 4b. Return whether it is supported."""
    type_id = int(row["zcl_type_id"], 16)
    record = (await client.read_records(node, attribute))[attribute]
    if record is not None:
        assert record[0] == type_id, row["name"]
        assert record[1] in RANGES.get(attribute, [record[1]]), row["name"]

    # Unlike the default, another value shows whether the write took effect.
    other = b"other" if type_id == OCTET_STRING else int(not (record and record[1]))
    status = await client.write(node, attribute, type_id, other)

    read_back = await client.read(node, attribute)
    if record is None:
        assert (status, read_back) == (UNSUPPORTED_ATTRIBUTE, None), row["name"]
    elif "w" in row["access"]:
        assert (status, read_back) == (SUCCESS, other), row["name"]
    else:
        assert (status, read_back) == (READ_ONLY, record[1]), row["name"]
    return record is not None


async def supported(client, node, rows):
    await client.join(node)
    return {
        attribute
        for attribute, row in rows.items()
        if await read_write_and_read_back(client, node, attribute, row)
    }


async def test_01g_global_attributes(bare_client, rows):
    rows = {key: row for key, row in rows.items() if key >= 0xFF00}
    assert await supported(bare_client, full_meter(), rows) == {0xFFFD, 0xFFFE}
    assert await supported(bare_client, plug(), rows) == {0xFFFD}


async def test_01s_attributes_with_server_as_dut(bare_client, rows):
    rows = {key: row for key, row in rows.items() if key < 0xFF00}
    mandatory = {key for key, row in rows.items() if row["mandatory"] == "yes"}
    assert (len(rows), bool(mandatory)) == (886, True)

    assert await supported(bare_client, full_meter(), rows) == rows.keys()
    assert mandatory <= await supported(bare_client, plug(), rows) < rows.keys()


def display(amount, formatting):
    """Show an amount as the formatting byte says: digits are cut, never rounded."""
    left, right = formatting >> 3 & 0x0F, formatting & 0x07
    digits = f"{int(amount * 10**right) % 10 ** (left + right):0{left + right}}"
    whole = digits[:left]
    if formatting & 0x80:
        whole = whole.lstrip("0") or "0"
    return f"{whole}.{digits[left:]}" if right else whole


async def test_07s_formatting(bare_client):
    readings = {0x0000: 45784321, 0x0001: 2787578, 0x0002: 1311, 0x0401: 4126}
    formats = {0x0303: 0b0_0101_000, 0x0304: 0b1_0010_011, 0x0305: 0b1_0011_010}
    scale = {0x0300: 0, 0x0301: 3, 0x0302: 1000} | formats
    node = meter(readings | scale)
    LoadProfile(node.metering, {0: lambda when: int(when) // 1800 * 277})
    await bare_client.join(node)
    # GetProfile: delivered, the newest interval.
    profile = await bare_client.request(node, 0x00, bytes.fromhex("00 00000000 01"))
    interval = int.from_bytes(profile.payload[7:], "little")

    async def read(attributes):
        records = await bare_client.read_records(node, *attributes)
        return {attribute: value for attribute, (_, value) in records.items()}

    told = await read(scale)
    assert told == scale

    raw = await read(readings)
    factor = Fraction(told[0x0301], told[0x0302])
    assert display(raw[0x0000] * factor, told[0x0303]) == "37352"
    assert display(raw[0x0001] * factor, told[0x0303]) == "08362"
    # The document's 3.937 is an error of arithmetic.
    assert display(raw[0x0002] * factor, told[0x0304]) == "3.933"
    assert display(raw[0x0401] * factor, told[0x0305]) == "12.37"
    assert display(interval * factor, told[0x0305]) == "0.83"
