"""What is known of each meter, in one file that is written sparingly."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple
from fractions import Fraction
import logging
import time
from typing import Any

from homeassistant.core import CoreState, HomeAssistant

from ..const import DOMAIN
from ..meter.freshness import REPORT_PATIENCE
from ..meter.guard import Count, Guard, Suspect
from ..meter.knowledge import Discovery, Jump, Knowledge, Seen
from ..meter.link import MeterId
from ..meter.presence import Presence
from ..meter.scaling import SCALE_INPUTS
from ..protocol.attributes import ATTRIBUTES
from ..protocol.scale import Dimension
from ..protocol.values import Raw
from .damage import DAMAGE, as_records, checked, fraction
from .paced import PacedStore

_LOGGER = logging.getLogger(__name__)

VERSION = 1
KEY = f"{DOMAIN}.meters"

type Record = dict[str, Any]


class MeterStore:
    """Holds a record for every meter ever seen, so that pairing again loses nothing."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._store = PacedStore(hass, VERSION, KEY, self._data)
        self.save_later = self._store.save_in
        self.async_save = self._store.async_save_now
        self.async_remove = self._store.async_remove
        self._records: dict[str, Record] = {}
        self._live: dict[MeterId, tuple[Knowledge, Presence]] = {}
        self._closed = False

    async def async_load(self) -> None:
        self._records = as_records(await self._store.async_load(), KEY)

    def get(self, meter_id: MeterId) -> tuple[Knowledge, Presence]:
        """The meter's state; changes to it are written with the next save."""
        if meter_id not in self._live:
            state = Knowledge(), Presence()
            if record := self._records.pop(str(meter_id), None):
                try:
                    known, presence = _decode(record)
                    state = checked(known), checked(presence)
                    # From now on the record is no longer the last word.
                    self.save_later(0)
                except DAMAGE:
                    _LOGGER.exception(
                        "What was stored for %s is damaged and set aside", meter_id
                    )
                    self._records[f"{meter_id}-damaged-{time.time():.0f}"] = record
            self._live[meter_id] = state
        return self._live[meter_id]

    async def async_close(self) -> None:
        self._closed = True
        await self.async_save()

    def _data(self) -> dict[str, Record]:
        is_final = self._closed or self._store.hass.state is CoreState.final_write
        return self._records | {
            str(meter_id): _encode(known, presence)
            | {"unconfirmed": sorted(known.unconfirmed if is_final else known.guards)}
            for meter_id, (known, presence) in self._live.items()
        }


def _count(stored: int | str) -> Count:
    return stored if isinstance(stored, int) else fraction(stored)


def _plain(values: Iterable[object]) -> list[object]:
    """JSON has no exact fractions."""
    return [str(each) if isinstance(each, Fraction) else each for each in values]


def encode_guard(guard: Guard) -> Record:
    count, step, offset, jump = _plain(
        (guard.count, guard.step, guard.offset, guard.jump)
    )
    return {
        "count": count,
        "step": step,
        "dimension": guard.dimension.value,
        "read_at": guard.read_at,
        "changed_at": guard.changed_at,
        "offset": offset,
        "jump": jump,
        "proven": guard.proven,
        "cadence": guard.cadence,
        "broke_at": guard.broke_at,
        "suspect": guard.suspect and _plain(astuple(guard.suspect)),
    }


def decode_guard(record: Record) -> Guard:
    suspect = record["suspect"]
    return Guard(
        count=_count(record["count"]),
        step=fraction(record["step"]),
        dimension=Dimension(record["dimension"]),
        read_at=record["read_at"],
        changed_at=record["changed_at"],
        offset=fraction(record["offset"]),
        jump=fraction(record["jump"]),
        proven=record["proven"],
        cadence=record["cadence"],
        broke_at=record["broke_at"],
        suspect=Suspect(_count(suspect[0]), _count(suspect[1]), *suspect[2:])
        if suspect
        else None,
    )


def _encode(known: Knowledge, presence: Presence) -> Record:
    return {
        "adopted": known.adopted,
        "switches_load": known.switches_load,
        "one_of_several": known.one_of_several,
        "supported": sorted(known.supported),
        "unsupported": sorted(known.unsupported),
        "discovery": known.discovery.name.lower(),
        "listed_until": known.listed_until,
        "values": [
            [each, value, known.heard_at.get(each, 0)]
            for each, value in known.values.items()
        ],
        "seen": {
            level.name.lower(): sorted(k for k, v in known.seen.items() if v is level)
            for level in Seen
        },
        "reporting": sorted(known.reporting),
        "asked_to_report": sorted(known.asked_to_report),
        "guards": {
            str(each): encode_guard(guard) for each, guard in known.guards.items()
        },
        "jumps": [_plain(astuple(jump)) for jump in known.jumps],
        "currency": known.currency,
        "heard_at": presence.heard_at,
        "gaps": list(presence.gaps),
        "speaks_up": presence.speaks_up,
        "answers_asleep": presence.answers_asleep,
    }


def _still_holds(attribute_id: int, value: Raw, age: float) -> bool:
    """Last week's demand must not be shown as today's."""
    attribute = ATTRIBUTES[attribute_id]
    timeless = (
        attribute.lifetime or attribute_id in SCALE_INPUTS or isinstance(value, str)
    )
    return timeless or age < max(1.5 * attribute.pace, REPORT_PATIENCE)


def _decode(record: Mapping[str, Any]) -> tuple[Knowledge, Presence]:
    now = time.time()
    rows = [
        (each, value, at)
        for each, value, at in record["values"]
        if _still_holds(each, value, now - at)
    ]
    known = Knowledge(
        adopted=record["adopted"],
        switches_load=record["switches_load"],
        one_of_several=record["one_of_several"],
        supported={ATTRIBUTES[each].id for each in record["supported"]},
        unsupported=set(record["unsupported"]),
        discovery=Discovery[record["discovery"].upper()],
        listed_until=record["listed_until"],
        values={each: value for each, value, _ in rows},
        heard_at={each: at for each, _, at in rows if at},
        seen={
            ATTRIBUTES[each].id: level
            for level in Seen
            for each in record["seen"][level.name.lower()]
        },
        reporting=set(record["reporting"]),
        asked_to_report=set(record["asked_to_report"]),
        guards={
            ATTRIBUTES[int(each)].id: decode_guard(guard)
            for each, guard in record["guards"].items()
        },
        jumps=[
            Jump(each, at, fraction(amount), Dimension(dimension), sum_before)
            for each, at, amount, dimension, sum_before in record["jumps"]
        ],
        unconfirmed={ATTRIBUTES[each].id for each in record.get("unconfirmed", ())},
        currency=record["currency"],
    )
    presence = Presence(
        record["heard_at"],
        record["gaps"],
        record["speaks_up"],
        record["answers_asleep"],
    )
    return known, presence
