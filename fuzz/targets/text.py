"""What a user types or hands over: install codes, action fields and recordings."""

import asyncio
from collections.abc import Iterator
from contextlib import suppress
import json
from unittest.mock import patch

import voluptuous as vol

from custom_components.se_metering.protocol.attributes import find_attribute
from custom_components.se_metering.runtime import fields
from custom_components.se_metering.sources.zha.radio.install_codes import (
    InvalidCodeError,
    parse_join_key,
)
from simulator.network import Network
from simulator.recordings import RecordingError, parse_recordings

from ..edits import CHOICES, count_places, edited
from ..pieces import join, split
from ..world import play

MAX_SIZE = 600
STEPS = 30_000, 1000
MEMORY = 300_000, 2000

_CODE, _FIELD, _FAULT, _DIAGNOSTICS = _KINDS = range(4)
_ADDRESS = "025E000000004100"
_KEY = "DE30" * 8 + "3B67"
_DEVICE = {
    "model": "Meter",
    "manufacturer": "Maker",
    "firmware_version": "0x01",
    "node_descriptor": {
        "logical_type": "router",
        "rx_on_when_idle": True,
        "manufacturer_code": "0x1234",
    },
    "endpoints": {
        "1": {
            "profile": "0x0104",
            "device_type": "0x0053",
            "in_clusters": ["0x0000", "0x0006", "0x0020", "0x0702"],
            "out_clusters": ["0x0019"],
            "metering": {
                "attributes": {"0x0000": 5, "0x0308": "A1", "0x0400": -3},
                "assumed": {"0x0302": 1000},
                "wire_types": {"0x0400": "0x2b"},
                "local_only": False,
            },
        }
    },
}
_DOCUMENTS = {
    _FAULT: {
        "device": _DEVICE,
        "behaviour": {"no_answer_to_reads_of": ["0x0001"]},
        "steps": [
            {"at": 0, "behaviour": {"no_answer_above_attributes_per_read": 3}},
            {
                "at": 5,
                "report": {
                    "endpoint": 1,
                    "manufacturer_code": None,
                    "records": [{"id": "0x0000", "type": "0x25", "raw": 9}],
                },
                "repeat": {"times": 2, "every": 10},
            },
        ],
    },
    _DIAGNOSTICS: {"data": {"meters": [{"device_number": 1, "device": _DEVICE}]}},
}


def run(data: bytes) -> None:
    kind, rest = int.from_bytes(data[:1]) % len(_KINDS), data[1:]
    text = rest.decode(errors="replace")
    if kind == _CODE:
        code, _, address = text.partition("\n")
        with suppress(InvalidCodeError):
            parse_join_key(code, address)
    elif kind == _FIELD:
        _field(text)
    else:
        # A fault file may rightly ask for more work than its size explains.
        with patch("simulator.recordings.MAX_REPEATS", 10):
            play(lambda: _recording(edited(_DOCUMENTS[kind], split(rest))))


def _field(text: str) -> None:
    find_attribute(text)
    values: list[object] = [text]
    with suppress(ValueError):
        values.append(json.loads(text))
    for value in values:
        for validate in (fields.moment, fields.whole(0, 0xFFFF), fields.one_device):
            try:
                result = validate(value)
            except vol.Invalid:
                continue
            assert validate(result) == result


async def _recording(content: object) -> None:
    """What is accepted must also play."""
    try:
        recordings = parse_recordings(content)
    except RecordingError:
        return
    network = Network()
    for recording in recordings:
        network.add(recording.node)
        recording.play_all()
    await asyncio.sleep(20)
    network.close()


def seeds() -> Iterator[bytes]:
    for code in (
        f"{_KEY}\n{_ADDRESS}",
        "de:30 de:30 de:30 0x00\n02:5e:00:00:00:00:41:00",
        f"{_ADDRESS}|{_KEY}",
        f"Z:{_ADDRESS}$I:{_KEY}",
        f"G$M:1%Z$A:{_ADDRESS}$I:{_KEY}",
        f"RB01SG{'0' * 34}{_ADDRESS}DLK{_KEY}",
    ):
        yield bytes([_CODE]) + code.encode()
    times = "2026-06-16T23:00:00.5+02:00", "2026-06-16T24:0", "2026-02-30 1:0+99"
    for text in (*times, "0x0400", "1e3", '["a"]', "divisor"):
        yield bytes([_FIELD]) + text.encode()
    for kind, document in _DOCUMENTS.items():
        yield bytes([kind])
        for place in range(count_places(document)):
            yield bytes([kind]) + join((place % CHOICES, place.to_bytes(2)))
