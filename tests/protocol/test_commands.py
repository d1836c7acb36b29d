"""The command declarations, held against the reference frames and tables."""

from dataclasses import fields, is_dataclass, replace
import itertools
import json
from typing import Annotated

import pytest

from custom_components.se_metering.protocol import alarms, commands, snapshots
from custom_components.se_metering.protocol.codec import (
    U8,
    U16,
    Octets,
    Struct,
    decode_command,
)
from custom_components.se_metering.protocol.datatypes import DataType, MalformedError
from custom_components.se_metering.protocol.enums import Commodity
from custom_components.se_metering.protocol.snapshots import (
    Blocks,
    Fragments,
    SnapshotSchedule,
    decode_payload,
)
from custom_components.se_metering.protocol.zcl import Frame
from simulator.server.snapshots import unpack_schedule
from tests.harness.shared import shared


def spec(name):
    return json.loads(shared("spec", name).read_text())


FRAMES = {each["name"]: each for each in spec("frames.json")["metering"]}
FRAMES |= {
    each["name"]: each
    for each in spec("frames.json")["neighbours"]
    if each["name"] == "Alarms.Alarm"
}
SPEC = spec("metering-commands.json")
ENUMS = spec("enums.json")["definitions"]
# The standard lists a list's length as a field; the declarations derive it.
COUNTS = {
    "intervals": "number_of_periods_delivered",
    "samples": "number_of_samples",
    "command_ids": "number_of_commands",
    "tier_summations": "number_of_tiers_in_use",
}


def as_json(value):
    """Give a structure the shape that frames.json uses."""
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, tuple):
        return [as_json(item) for item in value]
    if not is_dataclass(value):
        return value
    result = {}
    for field in fields(value):
        item = getattr(value, field.name)
        if field.name in COUNTS:
            result[COUNTS[field.name]] = len(item)
        result |= as_json(item) if is_dataclass(item) else {field.name: as_json(item)}
    return result


def decoded(name):
    frame = Frame.decode(bytes.fromhex(FRAMES[name]["hex"]))
    return decode_command(int(FRAMES[name]["cluster"], 16), frame)


@pytest.mark.parametrize("name", FRAMES)
def test_reference_frame(name):
    reference, command = FRAMES[name], decoded(name)
    assert type(command).__name__ == reference["command"]
    assert as_json(command) == reference["fields"]
    frame = command.frame(reference["tsn"], default_response=not command.TO_CLIENT)
    assert frame.encode().hex() == reference["hex"]

    if "sub_payload_fields" in reference:
        payload = decode_payload(command.snapshot_payload_type, command.sub_payload)
        assert (as_json(payload) or {}) == reference["sub_payload_fields"]
        assert (payload.encode() if payload else b"") == command.sub_payload
    if "signed_samples" in reference:
        assert command.values == reference["signed_samples"]


def test_every_command_is_declared_with_the_standards_fields():
    assert len(SPEC["commands"]) == 29
    for row in SPEC["commands"]:
        command = decoded(row["name"])
        assert int(row["id"], 16) == command.ID
        assert (row["direction"] == "server_to_client") == command.TO_CLIENT
        assert list(as_json(command)) == [field["name"] for field in row["fields"]]


def test_every_snapshot_payload_is_declared_with_the_standards_fields():
    assert len(SPEC["snapshot_sub_payloads"]) == 9
    for number, row in SPEC["snapshot_sub_payloads"].items():
        data = decoded(f"PublishSnapshot/type_{number}").sub_payload
        names = list(as_json(decode_payload(int(number), data)) or {})
        assert names == [field["name"] for field in row["fields"]]
        assert snapshots.SnapshotPayloadType(int(number)).flow == row.get("flow")


def test_a_cut_payload_is_malformed_and_extra_bytes_are_ignored():
    for row in SPEC["commands"]:
        if any(f.get("list") == "rest" or f["type"] == "bytes" for f in row["fields"]):
            continue
        command = decoded(row["name"])
        data = command.encode()
        assert command.decode(data + b"\x01\x02") == command
        for size in range(len(data)):
            with pytest.raises(MalformedError):
                command.decode(data[:size])


def test_an_open_list_that_ends_inside_an_item_is_malformed():
    with pytest.raises(MalformedError):
        commands.ScheduleSnapshot.decode(decoded("ScheduleSnapshot").encode()[:-1])


def test_a_value_that_does_not_fit_is_refused():
    with pytest.raises(ValueError, match="256 does not fit"):
        commands.RequestFastPollMode(256, 1).encode()


@pytest.mark.parametrize("data", ["19017f", "1d34120100", "180100"])
def test_unknown_manufacturer_and_general_commands_are_not_decoded(data):
    assert decode_command(0x0702, Frame.decode(bytes.fromhex(data))) is None


class TwoBytes:
    """A field that lays itself out, as a nested structure does."""

    @staticmethod
    def _read(data, start):
        if start + 2 > len(data):
            raise MalformedError("the field is cut short")
        return data[start : start + 2], start + 2

    @staticmethod
    def encode(value):
        return value


class Sample(Struct):
    key: TwoBytes
    label: Octets
    offset: Annotated[int, DataType.INT16]
    first: U8 | None = None
    second: U16 | None = None


@pytest.mark.parametrize(
    ("data", "value"),
    [
        ("aabb0141feff", Sample(b"\xaa\xbb", b"A", -2)),
        ("aabbff000007", Sample(b"\xaa\xbb", None, 0, 7)),
        ("aabb000000070201", Sample(b"\xaa\xbb", b"", 0, 7, 258)),
    ],
)
def test_strings_fixed_bytes_and_optional_fields(data, value):
    assert Sample.decode(bytes.fromhex(data)) == value
    assert value.encode().hex() == data


def test_odd_optional_and_fixed_fields():
    assert Sample(b"ab", b"", 0, None, 1).encode() == b"ab\0\0\0\xff\x01\0"
    for data in ("aa", "aabb0000000702"):
        with pytest.raises(MalformedError):
            Sample.decode(bytes.fromhex(data))


def test_fragments_join_in_any_order_and_with_repeats():
    parts = [decoded(f"PublishSnapshot/fragment_{index}") for index in range(3)]
    expected = FRAMES["PublishSnapshot/fragment_2"]["joined_sub_payload_fields"]
    for first, second, last in itertools.permutations(parts):
        fragments = Fragments()
        for part in (first, second, first, last):
            assert not fragments.complete
            fragments.add(part)
        assert fragments.complete
        (snapshot,) = fragments.join()
        assert as_json(snapshot.payload) == expected
    with pytest.raises(MalformedError):
        Fragments().add(replace(parts[0], command_index=3))


@pytest.mark.parametrize("numbering", [((0, 2), (1, 2)), ((0, 1), (0, 1))])
def test_two_payloads_under_one_id(numbering):
    fragments = Fragments()
    for kind, (index, total) in zip((4, 5), numbering, strict=True):
        part = decoded(f"PublishSnapshot/type_{kind}")
        fragments.add(replace(part, command_index=index, total_commands=total))
    assert fragments.complete
    totals = [each.payload.current_summation for each in fragments.join()]
    assert totals == [8600008111, 8600010111]


@pytest.mark.parametrize(
    ("byte", "labels"),
    [
        (0x21, [(1, 1), (1, 2), (2, 1), (2, 2)]),
        (0x03, [(0, 1), (0, 2), (0, 3), (0, 4)]),
        (0x04, [(0, 1), (0, 2), (0, 3), (0, 4)]),
        (0x32, [(None, None)] * 4),
    ],
)
def test_block_registers_are_labelled_by_their_count(byte, labels):
    blocks = Blocks(byte, (5, 6, 7, 8)).labelled()
    assert [block[:2] for block in blocks] == labels
    assert [block.summation for block in blocks] == [5, 6, 7, 8]


def test_schedule_bits():
    assert unpack_schedule(0x400002) == (2, 0, 1)
    assert SnapshotSchedule(3, 2, 2).pack() == 0xA00003


@pytest.mark.parametrize(
    "members",
    [
        commands.IntervalChannel,
        commands.SampleType,
        commands.GetProfileStatus,
        commands.LocalSupplyStatus,
        snapshots.SnapshotCause,
        snapshots.SnapshotPayloadType,
        snapshots.SnapshotConfirmation,
        snapshots.SnapshotScheduleConfirmation,
        snapshots.SnapshotFrequencyType,
        snapshots.SnapshotWildcard,
    ],
)
def test_enumeration(members):
    table = ENUMS[members.__name__]
    expected = {row["name"]: row["value"] for row in table.get("values", [])}
    expected |= {row["name"]: 1 << row["bit"] for row in table.get("bits", [])}
    assert {member.name.lower(): member.value for member in members} == expected


@pytest.mark.parametrize("commodity", Commodity)
def test_alarm_codes(commodity):
    table = ENUMS["AlarmCode"]
    variant = "heat_cooling" if commodity in ("heat", "cooling") else commodity
    rows = table["values"] + table["by_commodity"].get(variant, [])
    names = alarms.alarm_names(commodity)
    assert names == {row["value"]: row["name"] for row in rows}

    groups = {group["group"]: group for group in ENUMS["AlarmMask"]["groups"]}
    for row in rows:
        group = groups[row["group"]]
        bit = 1 << row["value"] - group["first_code"]
        assert alarms.mask_of(row["value"]) == (int(group["attribute"], 16), bit)
    assert set(itertools.chain(alarms.ENDS, *alarms.ENDS.values())) <= {*names.values()}
