"""What is known of each meter, in one file that is written sparingly."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
import time
from typing import Any

from homeassistant.core import CoreState

from ..meter.guard import Guard
from ..meter.presence import Presence
from ..meter.scaling import SCALE_INPUTS
from ..meter.state import Discovery, MeterState, Seen
from ..meter.tally import Tally, Verdict
from ..meter.zcl.freshness import REPORT_PATIENCE
from ..protocol.attributes import ATTRIBUTES
from ..protocol.values import Raw
from .codec import DAMAGE, dump, load
from .records import Record, RecordStore

_PRESENCE = ("heard_at", "gaps", "speaks_up", "answers_asleep")


@dataclass(slots=True)
class StoredMeter:
    known: MeterState = field(default_factory=MeterState)
    presence: Presence = field(default_factory=Presence)


class MeterStore(RecordStore[StoredMeter]):
    NAME = "meters"
    KIND = StoredMeter
    VERSION = 3
    _closed = False

    def migrate(self, version: int, stored: Any) -> Any:
        for record in stored.values() if isinstance(stored, dict) else ():
            # What is damaged is set aside when it is decoded.
            with suppress(*DAMAGE):
                if version < 2:
                    _forget_suspects(record)
                _tally_jumps(record)
        return stored

    def decode(self, record: Record) -> StoredMeter:
        # Saved again as not final, so that the next start can tell a crash from a stop.
        self.save_later(0)
        now = time.time()
        rows = [row for row in record["values"] if _still_holds(now, *row)]
        known = {key: each for key, each in record.items() if key not in _PRESENCE} | {
            "discovery": Discovery[record["discovery"].upper()],
            "values": {each: value for each, value, _ in rows},
            "heard_at": {each: at for each, _, at in rows if at},
            "seen": {
                each: level
                for level in Seen
                for each in record["seen"][level.name.lower()]
            },
        }
        state = load(MeterState, known)
        if {
            *state.supported,
            *state.seen,
            *state.guards,
            *state.unconfirmed,
        } - ATTRIBUTES.keys():
            raise LookupError("unknown attribute")
        return StoredMeter(state, load(Presence, [record[key] for key in _PRESENCE]))

    def encode(self, state: StoredMeter) -> Record:
        known, presence = state.known, state.presence
        is_final = self._closed or self.hass.state is CoreState.final_write
        record: Record = dump(replace(known, values={}, heard_at={}, seen={}))
        for guard in record["guards"].values():
            guard["moves"] = [list(each.values()) for each in guard["moves"]]
        return (
            record
            | {key: dump(getattr(presence, key)) for key in _PRESENCE}
            | {
                "discovery": known.discovery.name.lower(),
                "values": [
                    [each, value, known.heard_at.get(each, 0)]
                    for each, value in known.values.items()
                ],
                "seen": {
                    level.name.lower(): sorted(
                        k for k, v in known.seen.items() if v is level
                    )
                    for level in Seen
                },
                "listened_until": time.time(),
                "unconfirmed": sorted(known.unconfirmed if is_final else known.guards),
            }
        )

    async def async_close(self) -> None:
        self._closed = True
        await super().async_close()


def _forget_suspects(record: Record) -> None:
    """A guard of version 1 knew no past. What it held back is judged anew."""
    for guard in record["guards"].values():
        del guard["suspect"]
    for jump in record["jumps"]:
        del jump[4:5]


def _tally_jumps(record: Record) -> None:
    """Until version 3, only the corrections that were still waiting were kept."""
    tallies = {}
    for key, guard in load(dict[int, Guard], record["guards"]).items():
        until = record.get("listened_until") or guard.read_at
        total = float(guard.total - guard.jump)
        tallies[key] = Tally(guard.dimension, total, until, until)
    for key, at, text, dimension, *rest in record["jumps"]:
        since, amount = rest[0] if rest else None, float(load(Fraction, text))
        if (tally := tallies.get(key)) and tally.dimension.value == dimension:
            tally.add(Verdict(at, amount if since else -amount, since, tally.since))
    record["tallies"] = dump(tallies)
    del record["jumps"]


def _still_holds(now: float, attribute_id: int, value: Raw, at: float) -> bool:
    """Last week's demand must not be shown as today's."""
    attribute = ATTRIBUTES[attribute_id]
    timeless = (
        attribute.lifetime or attribute_id in SCALE_INPUTS or isinstance(value, str)
    )
    return timeless or now - at < max(1.5 * attribute.pace, REPORT_PATIENCE)
