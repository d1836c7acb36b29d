"""Answers the general commands for a set of read-only attributes."""

from collections.abc import Mapping
import struct

from ....protocol import zcl

WRITE_UNDIVIDED = 0x03
QUESTIONS = (zcl.General.READ, zcl.General.WRITE, WRITE_UNDIVIDED, zcl.General.DISCOVER)


def is_question(frame: zcl.Frame) -> bool:
    """Whether `answer_question` has an answer to this."""
    return not frame.cluster_specific and frame.command in QUESTIONS


def answer_question(
    frame: zcl.Frame, held: Mapping[int, zcl.Record], room: int
) -> zcl.Frame:
    """Answer a read, a write or a discovery in at most `room` bytes of payload."""
    if frame.manufacturer is not None:
        held, room = {}, room - 2
    if frame.command == zcl.General.READ:
        return frame.reply(zcl.General.READ_RESPONSE, _read(frame.payload, held, room))
    if frame.command == zcl.General.DISCOVER:
        if len(frame.payload) < 3:
            return frame.default_response(zcl.Status.MALFORMED_COMMAND)
        listing = _discover(frame.payload, held, room)
        return frame.reply(zcl.General.DISCOVER_RESPONSE, listing)
    if not (written := zcl.decode_records(frame.payload)):
        return frame.default_response(zcl.Status.MALFORMED_COMMAND)
    refusals = (
        struct.pack(
            "<BH",
            zcl.Status.READ_ONLY
            if each.id in held
            else zcl.Status.UNSUPPORTED_ATTRIBUTE,
            each.id,
        )
        for each in written[: room // 3]
    )
    return frame.reply(zcl.General.WRITE_RESPONSE, b"".join(refusals))


def _read(payload: bytes, held: Mapping[int, zcl.Record], room: int) -> bytes:
    """As many records as fit; the reader asks again for the rest."""
    answer = b""
    for attribute_id in zcl.decode_ids(payload):
        absent = zcl.Record(attribute_id, status=zcl.Status.UNSUPPORTED_ATTRIBUTE)
        record = zcl.encode_records([held.get(attribute_id, absent)], with_status=True)
        if len(record) > room:
            too_long = zcl.Record(attribute_id, status=zcl.Status.INSUFFICIENT_SPACE)
            record = zcl.encode_records([too_long], with_status=True)
        if len(answer) + len(record) > room:
            break
        answer += record
    return answer


def _discover(payload: bytes, held: Mapping[int, zcl.Record], room: int) -> bytes:
    first, wanted = struct.unpack_from("<HB", payload)
    remaining = sorted(each for each in held if each >= first)
    listed = remaining[: min(wanted, (room - 1) // 3)]
    records = (struct.pack("<HB", each, held[each].type) for each in listed)
    return bytes([listed == remaining]) + b"".join(records)
