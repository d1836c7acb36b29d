"""One frame: its header, its attribute records, and every declared command."""

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pkgutil import iter_modules

from custom_components.se_metering import protocol
from custom_components.se_metering.protocol import zcl
from custom_components.se_metering.protocol.attributes import ATTRIBUTES
from custom_components.se_metering.protocol.codec import _COMMANDS, decode_command
from custom_components.se_metering.protocol.commands import PublishSnapshot
from custom_components.se_metering.protocol.datatypes import DataType, MalformedError
from custom_components.se_metering.protocol.snapshots import decode_payload
from custom_components.se_metering.protocol.values import MAX_TEXT, plain_text, to_raw
from custom_components.se_metering.sources.zha.radio.esi import (
    MatchRequest,
    answer_question,
    is_question,
)

from ..pieces import reference_frames

MAX_SIZE = 1500
STEPS = 500, 60
MEMORY = 20_000, 500

# A module's commands are known once it is imported.
for module in iter_modules(protocol.__path__):
    import_module(f"{protocol.__name__}.{module.name}")
_CLUSTERS = sorted({cluster for cluster, _, _ in _COMMANDS})
_ROOM = zcl.FRAME_SIZE - zcl.HEADER_SIZE


def run(data: bytes) -> None:
    with suppress(MalformedError):
        MatchRequest.decode(data)
    try:
        frame = zcl.Frame.decode(data)
    except MalformedError:
        return
    assert zcl.Frame.decode(frame.encode()) == frame
    if frame.cluster_specific:
        for cluster in _CLUSTERS:
            with suppress(MalformedError):
                _command(cluster, frame)
    else:
        _general(frame)


def _command(cluster: int, frame: zcl.Frame) -> None:
    if (command := decode_command(cluster, frame)) is None:
        return
    for name in dir(type(command)):
        if isinstance(getattr(type(command), name, None), property):
            getattr(command, name)
    for value in vars(command).values():
        if isinstance(value, bytes):
            assert plain_text(value).isprintable()
    if isinstance(command, PublishSnapshot):
        payload = decode_payload(command.snapshot_payload_type, command.sub_payload)
        if blocks := getattr(payload, "blocks", None):
            assert len(blocks.labelled()) == len(blocks.tier_block_summations)
    assert len(command.encode()) <= len(frame.payload)


def _general(frame: zcl.Frame) -> None:
    with_status = frame.command == zcl.General.READ_RESPONSE
    records = zcl.decode_records(frame.payload, with_status=with_status)
    assert len(zcl.encode_records(records, with_status=with_status)) <= len(
        frame.payload
    )
    for record in records:
        if attribute := ATTRIBUTES.get(record.id):
            raw = to_raw(attribute, record.value, record.type)
            if isinstance(raw, str):
                assert raw.isprintable()
                assert len(raw) <= MAX_TEXT
    if is_question(frame):
        answer = answer_question(frame, {each.id: each for each in records}, _ROOM)
        assert len(answer.encode()) <= zcl.FRAME_SIZE
    with suppress(MalformedError):
        zcl.decode_discover_response(frame.payload)
    with suppress(MalformedError):
        zcl.decode_write_failures(frame.payload)


def seeds() -> Iterator[bytes]:
    yield from (data for _, data in reference_frames())
    for _, to_client, command in _COMMANDS:
        for filler in (b"\x01", b"\xff"):
            yield bytes([0x01 | to_client << 3, 0, command]) + filler * 60
    for kind in DataType:
        yield bytes([0x18, 0, zcl.General.REPORT, 0, 4, kind, 2, *bytes(16)])
    for command in zcl.General:
        yield bytes([0x00, 0, command, 0, 0, 0, DataType.UINT8, 1, 0, 3, 0x86])
