"""How the latest queued actions ended, to be read by their request id."""

from collections.abc import Mapping
from dataclasses import dataclass, field
import time
from typing import Any

from homeassistant.helpers.json import json_bytes

from ....meter.shown import shown_time
from ....storage.records import RecordStore

MOST_RESULTS = 50
MOST_BYTES = 1_000_000
"""For a meter. The latest result is kept whatever its size."""


@dataclass(slots=True)
class Results:
    by_id: dict[str, dict[str, Any]] = field(default_factory=dict)

    def add(self, result: Mapping[str, Any]) -> None:
        by_id = self.by_id
        by_id[result["request_id"]] = {**result, "ended_at": shown_time(time.time())}
        while len(by_id) > MOST_RESULTS or (
            len(by_id) > 1 and len(json_bytes(by_id)) > MOST_BYTES
        ):
            del by_id[next(iter(by_id))]


class ResultStore(RecordStore[Results]):
    NAME = "results"
    KIND = Results
    PRIVATE = True
