"""Nodes from a device file, a fault file or a diagnostics download."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
import json
from pathlib import Path
from typing import Any
import zlib

from zigpy.zcl.foundation import DataTypeId

from custom_components.se_metering.protocol.attributes import ATTRIBUTES

from .attributes import Misbehaviour
from .cluster import Cluster
from .metering import ON_OFF, Metering, on_off_cluster
from .node import BASIC, METERING, Node, simulated_ieee
from .poll_control import POLL_CONTROL, PollControl
from .values import Value, encode_record

MAX_FILE_SIZE = 20_000_000
MAX_SECONDS = 10**9
MAX_REPEATS = 10_000
OTA = 0x0019
ELECTRICAL_MEASUREMENT, ACTIVE_POWER = 0x0B04, 0x050B
CURRENT_FILE_VERSION = 0x0002
SLEEPY_POLL_INTERVAL = 5

type Json = Mapping[str, Any]


class RecordingError(ValueError):
    """A file that describes no meter. The message says what is wrong, and where."""


@dataclass
class Recording:
    """A recorded device brought to life, with the steps of its fault, if any."""

    node: Node
    device: Json
    steps: list[Json] = field(default_factory=list)
    # By endpoint: the values of Metering clusters that exist only inside a quirk.
    local_values: dict[int, dict[int, Value]] = field(default_factory=dict)
    wire_types: dict[int, dict[int, int]] = field(default_factory=dict)

    def behave(self, behaviour: Json) -> None:
        """Replace the misbehaviour of every Metering server."""
        limit = behaviour.get("no_answer_above_attributes_per_read")
        for endpoint, wire_types in self.wire_types.items():
            self.node.cluster(METERING, endpoint).misbehaviour = Misbehaviour(
                no_answer_to_reads_of=set(
                    map(_number, behaviour.get("no_answer_to_reads_of", ()))
                ),
                no_answer_above_attributes_per_read=limit and _number(limit),
                wire_types=wire_types | _wire_types(behaviour),
            )

    def play(self, step: Json) -> None:
        """Do one step now. Its repeats follow on the node's timers."""
        if "behaviour" in step:
            self.behave(step["behaviour"])
        for endpoint, attribute, value in _settings(step):
            cluster = self.node.cluster(METERING, endpoint)
            cluster.define(attribute, _natural_type(attribute, value), value)
        if step.get("announce"):
            self.node.zdo.announce()
        if report := step.get("report"):
            self._report(report)
            for delay in _repeats(step):
                self.node.timers.later(delay, partial(self._report, report))

    def play_all(self) -> None:
        """Do each step when its time comes, counted from now."""
        for step in self.steps:
            self.node.timers.later(step["at"], partial(self.play, step))

    def seed_quirk(self, zigpy_device: Any) -> None:
        """Give a quirk's local clusters their values, once ZHA has the device."""
        for endpoint, values in self.local_values.items():
            cluster = zigpy_device.endpoints[endpoint].in_clusters[METERING]
            for attribute, value in values.items():
                # The public update_attribute takes names on Tuya's clusters.
                cluster._update_attribute(attribute, value)

    def _report(self, report: Json) -> None:
        cluster = self.node.cluster(METERING, report["endpoint"])
        records = _records(report)
        if (manufacturer := _manufacturer(report)) is None:
            for attribute, type_id, value in records:
                cluster.define(attribute, type_id, value)
            cluster.reporting.reported(record[0] for record in records)
        cluster.report_records(records, manufacturer)


def load_recordings(path: Path) -> list[Recording]:
    """Return a recording for each device in a file, or raise RecordingError."""
    with _reading(str(path)):
        if path.stat().st_size > MAX_FILE_SIZE:
            raise ValueError(f"it is larger than {MAX_FILE_SIZE // 1_000_000} MB")
        return parse_recordings(json.loads(path.read_bytes()), path.name)


def parse_recordings(content: Any, name: str = "") -> list[Recording]:
    """Do the same for parsed JSON. The name decides the nodes' addresses."""
    if not isinstance(content, dict) or not content.keys() & {
        "data",
        "device",
        "endpoints",
    }:
        raise RecordingError(
            "not a device file, a fault file or a diagnostics download"
        )
    address = 1 << 40 | zlib.crc32(name.encode()) << 8
    if "data" in content:
        with _reading("diagnostics"):
            devices = _devices_of(content["data"]["meters"])
        return [_recording(d, address + n) for n, d in enumerate(devices)]
    recording = _recording(content.get("device", content), address)
    with _reading("steps"):
        recording.steps = list(content.get("steps", ()))
        for step in recording.steps:
            _check_step(recording, step)
    with _reading("behaviour"):
        recording.behave(content.get("behaviour") or {})
    return [recording]


@contextmanager
def _reading(place: str) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise RecordingError(f"{place}: {error} is missing") from error
    except OSError as error:
        raise RecordingError(f"{place}: {error.strerror}") from error
    except json.JSONDecodeError as error:
        raise RecordingError(f"{place}: not JSON ({error})") from error
    except (TypeError, AttributeError) as error:
        raise RecordingError(
            f"{place}: a field has the wrong type ({error})"
        ) from error
    except (ValueError, OverflowError, RecursionError) as error:
        raise RecordingError(f"{place}: {error}") from error


def _devices_of(meters: list[Json]) -> list[Json]:
    """Merge the meters of each device, whose entries may each hold one endpoint."""
    if not meters:
        raise ValueError("it lists no meter")
    devices: dict[object, dict[str, Any]] = {}
    for meter in meters:
        described = meter["device"]
        device = devices.setdefault(
            meter["device_number"], {**described, "endpoints": {}}
        )
        for number, endpoint in described["endpoints"].items():
            if not device["endpoints"].get(number, {}).get("metering"):
                device["endpoints"][number] = endpoint
    return list(devices.values())


def _recording(device: Json, address: int) -> Recording:
    with _reading("device"):
        descriptor = device.get("node_descriptor") or {}
        always_on = descriptor.get("rx_on_when_idle", True)
        node = Node(
            device["model"],
            manufacturer=device["manufacturer"],
            ieee=simulated_ieee(address),
            manufacturer_code=_number(descriptor.get("manufacturer_code") or 0),
            end_device=descriptor.get("logical_type") == "end_device",
            poll_interval=None if always_on else SLEEPY_POLL_INTERVAL,
        )
        recording = Recording(node, device)
        for number, endpoint in device["endpoints"].items():
            with _reading(f"endpoint {number}"):
                _add_endpoint(recording, _number(number, 0xFE), endpoint)
        if not recording.wire_types and not recording.local_values:
            raise ValueError("no endpoint has a Metering cluster")
        recording.behave({})
    return recording


def _add_endpoint(recording: Recording, number: int, described: Json) -> None:
    servers = [_number(cluster) for cluster in described["in_clusters"]]
    endpoint = recording.node.add_endpoint(
        number,
        profile=_number(described["profile"]),
        device_type=_number(described["device_type"]),
        basic=BASIC in servers,
    )
    metering = described.get("metering") or {}
    listed = {**metering.get("assumed", {}), **metering.get("attributes", {})}
    values = {_number(key): raw for key, raw in listed.items() if raw is not None}
    if metering.get("local_only"):
        recording.local_values[number] = values
        values = {}
    for cluster_id in servers:
        if cluster_id == METERING:
            recording.wire_types[number] = wire_types = _wire_types(metering)
            endpoint.add(_metering(values, wire_types))
        elif cluster_id == ON_OFF:
            endpoint.add(on_off_cluster())
        elif cluster_id == POLL_CONTROL:
            endpoint.add(PollControl())
        elif cluster_id == ELECTRICAL_MEASUREMENT and "watts" in recording.device:
            watts = _number(recording.device["watts"], 0x7FFF)
            power = endpoint.add(Cluster(cluster_id))
            power.define(ACTIVE_POWER, DataTypeId.int16, watts)
        elif cluster_id != BASIC:
            endpoint.add(Cluster(cluster_id))
    for cluster_id in map(_number, described["out_clusters"]):
        client = endpoint.add(Cluster(cluster_id, client=True))
        version = recording.device.get("firmware_version")
        if cluster_id == OTA and version is not None:
            version = _number(version, 0xFFFF_FFFF)
            client.define(CURRENT_FILE_VERSION, DataTypeId.uint32, version)


def _metering(values: Mapping[int, Value], wire_types: Mapping[int, int]) -> Cluster:
    cluster = Metering()
    for attribute, value in values.items():
        with _reading(f"attribute 0x{attribute:04x}"):
            type_id = wire_types.get(attribute) or _natural_type(attribute, value)
            encode_record(attribute, type_id, value)
        cluster.define(attribute, type_id, value, writable=attribute >> 8 == 0x08)
    return cluster


def _natural_type(attribute: int, value: Value) -> int:
    if (row := ATTRIBUTES.get(attribute)) is None:
        raise ValueError("it is not standard, so wire_types must give its type")
    if isinstance(value, str) and not row.type.is_text:
        return DataTypeId.string
    return DataTypeId.double if isinstance(value, float) else row.type


def _check_step(recording: Recording, step: Json) -> None:
    _seconds(step["at"])
    recording.behave(step.get("behaviour", {}))
    for endpoint, attribute, value in _settings(step):
        if endpoint not in recording.wire_types:
            raise ValueError(f"endpoint {endpoint} has no Metering cluster")
        encode_record(attribute, _natural_type(attribute, value), value)
    if report := step.get("report"):
        if report["endpoint"] not in recording.wire_types:
            raise ValueError(f"endpoint {report['endpoint']!r} has no Metering cluster")
        for record in _records(report):
            encode_record(*record)
        _manufacturer(report)
        _repeats(step)


def _settings(step: Json) -> list[tuple[int, int, Value]]:
    """Return what later reads are to give, by endpoint and attribute."""
    return [
        (_number(endpoint), _number(attribute), value)
        for endpoint, values in step.get("set", {}).items()
        for attribute, value in values.items()
    ]


def _seconds(written: float) -> float:
    if not 0 <= written <= MAX_SECONDS:
        raise ValueError(f"{written!r} is not a time")
    return written


def _repeats(step: Json) -> list[float]:
    """Return the delay of each repeat of a step's report."""
    repeat = step.get("repeat") or step["report"].get("repeat") or {}
    times = _number(repeat.get("times", 0), MAX_REPEATS)
    return [number * _seconds(repeat["every"]) for number in range(1, times + 1)]


def _manufacturer(report: Json) -> int | None:
    code = report.get("manufacturer_code")
    return None if code is None else _number(code)


def _records(report: Json) -> list[tuple[int, int, Value]]:
    return [
        (_number(record["id"]), _number(record["type"], 0xFF), record["raw"])
        for record in report["records"]
    ]


def _wire_types(holder: Json) -> dict[int, int]:
    listed = holder.get("wire_types") or {}
    return {_number(key): _number(type_id, 0xFF) for key, type_id in listed.items()}


def _number(written: str | int, highest: int = 0xFFFF) -> int:
    try:
        number = written if isinstance(written, int) else int(written, 0)
    except ValueError:
        number = -1
    if not 0 <= number <= highest:
        raise ValueError(f"{written!r} is not a number from 0 to 0x{highest:x}")
    return number
